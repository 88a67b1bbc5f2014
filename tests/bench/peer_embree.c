/* Races the renderer's tree against Embree, on the shadow rays of fifteen spheres and a wall under four
 * lights. Both run on one thread with eight lanes of AVX2, and are timed by that thread's clock. Prints a
 * Markdown table. */
#define BRDF_KERNEL_AVX2
#include "render/pipeline/kernel/rays.h"
#include "tests/pipeline/fixtures.h"

#include <embree3/rtcore.h>
#include <stdio.h>
#include <time.h>

enum { WIDTH = 1920, HEIGHT = 1080, TURNS = 3 };

typedef struct race {
    fixture *scene;
    brdf_occluders tree;
    RTCScene embree;
    vec3 *points; /* from which rays start */
    size_t count;
} race;

/* Traces up to BLOCK_VECTORS, and leaves their `clear` lanes. */
typedef void (*tracer)(const race *r, rays *all, int count);

static double thread_ms(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return 1e3 * (double)now.tv_sec + 1e-6 * (double)now.tv_nsec;
}

static RTCScene build_with_embree(RTCDevice device, const brdf_occluders *tree) {
    RTCScene scene = rtcNewScene(device);
    rtcSetSceneFlags(scene, RTC_SCENE_FLAG_ROBUST); /* as ours is: no ray slips between two triangles */
    RTCGeometry mesh = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_TRIANGLE);
    vec3 *corners = rtcSetNewGeometryBuffer(mesh, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3, sizeof(vec3),
                                            3 * (size_t)tree->count);
    for (size_t k = 0; k < tree->count; k++)
        memcpy(corners + 3 * k, tree->triangles[k].corners, 3 * sizeof *corners);
    uint32_t *indices = rtcSetNewGeometryBuffer(mesh, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3,
                                                3 * sizeof *indices, tree->count);
    for (uint32_t k = 0; k < 3 * tree->count; k++)
        indices[k] = k;
    rtcCommitGeometry(mesh);
    rtcAttachGeometry(scene, mesh);
    rtcReleaseGeometry(mesh);
    rtcCommitScene(scene);
    return scene;
}

static bool find_point(const race *r, int x, int y, vec3 *point) {
    const brdf_camera *camera = &r->scene->scene.camera;
    float per_pixel = tanf(0.5f * camera->fov) / (0.5f * HEIGHT);
    vec3 d = {((float)x - 0.5f * WIDTH) * per_pixel, (0.5f * HEIGHT - (float)y) * per_pixel, -1};
    struct RTCIntersectContext context;
    struct RTCRayHit seen = {
        .ray =
            {.org_z = camera->eye.z, .dir_x = d.x, .dir_y = d.y, .dir_z = d.z, .tfar = INFINITY, .mask = ~0U},
        .hit.geomID = RTC_INVALID_GEOMETRY_ID};
    rtcInitIntersectContext(&context);
    rtcIntersect1(r->embree, &context, &seen);
    *point = vec3_add(camera->eye, vec3_scale(d, 0.9999f * seen.ray.tfar));
    return seen.hit.geomID != RTC_INVALID_GEOMETRY_ID;
}

/* In the order of a band: down each column, and then `step` columns to the right. */
static void find_points(race *r, int step) {
    r->count = 0;
    for (int top = 0; top + COLUMN <= HEIGHT; top += COLUMN)
        for (int x = 0; x < WIDTH; x += step)
            for (int row = 0; row < COLUMN; row++)
                r->count += find_point(r, x, top + row, &r->points[r->count]);
    r->count -= r->count % BLOCK_PIXELS;
}

static void trace_with_ours(const race *r, rays *all, int count) {
    KERNEL(trace_rays)(&r->tree, all, count);
}

static void trace_with_embree(const race *r, rays *all, int count, enum RTCIntersectContextFlags flags,
                              bool singly) {
    struct RTCIntersectContext context;
    rtcInitIntersectContext(&context);
    context.flags = flags;
    for (rays *own = all; own < all + count; own++) {
        struct RTCRay8 packet = {0};
        float *const fields[] = {packet.org_x, packet.org_y, packet.org_z, packet.dir_x,
                                 packet.dir_y, packet.dir_z, packet.tfar};
        const vf values[] = {own->origin.x,    own->origin.y,    own->origin.z,      own->direction.x,
                             own->direction.y, own->direction.z, v_splat(own->reach)};
        for (size_t k = 0; k < BRDF_COUNT(fields); k++)
            v_store(fields[k], values[k]);
        vu_store(packet.mask, vu_splat(~0U));
        vmask valid = v_mask_of(own->clear);
        if (!singly)
            rtcOccluded8((const int *)&valid, r->embree, &context, &packet);
        for (int k = 0; singly && k < LANES; k++) {
            struct RTCRay ray = {packet.org_x[k],
                                 packet.org_y[k],
                                 packet.org_z[k],
                                 0,
                                 packet.dir_x[k],
                                 packet.dir_y[k],
                                 packet.dir_z[k],
                                 0,
                                 own->reach,
                                 ~0U,
                                 0,
                                 0};
            rtcOccluded1(r->embree, &context, &ray);
            packet.tfar[k] = ray.tfar;
        }
        own->clear = v_mask_bits(v_positive(v_load(packet.tfar)));
    }
}

static void trace_coherent_packets(const race *r, rays *all, int count) {
    trace_with_embree(r, all, count, RTC_INTERSECT_CONTEXT_FLAG_COHERENT, false);
}

static void trace_packets(const race *r, rays *all, int count) {
    trace_with_embree(r, all, count, RTC_INTERSECT_CONTEXT_FLAG_INCOHERENT, false);
}

static void trace_singly(const race *r, rays *all, int count) {
    trace_with_embree(r, all, count, RTC_INTERSECT_CONTEXT_FLAG_INCOHERENT, true);
}

/* Returns nanoseconds a ray. */
static double time_tracer(const race *r, tracer trace, size_t *clear) {
    const brdf_scene *scene = &r->scene->scene;
    double start = thread_ms();
    *clear = 0;
    for (const vec3 *block = r->points; block < r->points + r->count; block += BLOCK_PIXELS)
        for (size_t light = 0; light < scene->light_count; light++) {
            rays all[BLOCK_VECTORS];
            for (int v = 0; v < BLOCK_VECTORS; v++) {
                uint32_t lanes[LANES];
                vf columns[4];
                vu_store(lanes, vu_lanes());
                v_load_rows(block + v * LANES, sizeof *block, lanes, 1, columns);
                all[v] = aim_rays((v3){columns[0], columns[1], columns[2]},
                                  v3_splat(scene->lights[light].vector), false, first_lanes(LANES));
            }
            trace(r, all, BLOCK_VECTORS);
            for (int v = 0; v < BLOCK_VECTORS; v++)
                *clear += (size_t)__builtin_popcount(all[v].clear);
        }
    return 1e6 * (thread_ms() - start) / (double)(r->count * scene->light_count);
}

/* Embree gets the quickest of its three ways. */
static void print_row(race *r, const char *what, int step) {
    static const tracer tracers[] = {trace_with_ours, trace_coherent_packets, trace_packets, trace_singly};
    double best[2] = {INFINITY, INFINITY};
    size_t clear[2];
    find_points(r, step);
    for (size_t k = 0; k < TURNS * BRDF_COUNT(tracers); k++) {
        size_t way = k % BRDF_COUNT(tracers), side = way > 0;
        best[side] = fmin(time_tracer(r, tracers[way], &clear[side]), best[side]);
    }
    printf("| %u | %s, ns a ray | %.1f | %.1f | %.2f | %zu, %zu |\n", r->tree.count, what, best[1], best[0],
           best[1] / best[0], clear[1], clear[0]);
}

static bool run_race(RTCDevice device, brdf_pool *pool, int columns) {
    race r = {.scene = create_sphere_grid(WIDTH, HEIGHT, columns, NULL),
              .points = calloc((size_t)WIDTH * HEIGHT + 1, sizeof(vec3))};
    brdf_object *wall = add_object(r.scene, make_square(r.scene, 1), 9, (vec3){0, 0, -1.5f});
    wall->transform[1][1] = wall->transform[2][2] = 0;
    wall->transform[1][2] = wall->transform[2][1] = 5;
    size_t triangles = 0;
    for (size_t k = 0; k < r.scene->scene.object_count; k++)
        triangles += r.scene->objects[k].triangle_count;
    double start = thread_ms();
    bool built = r.points && brdf_gather_occluders(&r.scene->scene, &r.tree, NULL) &&
                 brdf_build_tree(&r.tree, pool, NULL);
    if (built) {
        double middle = thread_ms();
        r.embree = build_with_embree(device, &r.tree);
        double ours = middle - start, theirs = thread_ms() - middle;
        printf("| %zu | building, ms | %.0f | %.0f | %.2f | |\n", triangles, theirs, ours, theirs / ours);
        print_row(&r, "every pixel", 1);
        print_row(&r, "every 32nd column", WIDEST_GAP);
        rtcReleaseScene(r.embree);
    }
    brdf_occluders_release(&r.tree);
    free(r.points);
    free_fixture(r.scene);
    return built;
}

int main(void) {
    RTCDevice device = rtcNewDevice("threads=1,max_isa=avx2");
    brdf_pool *pool = brdf_pool_create(1, NULL);
    puts("| triangles | work | Embree | ours | ratio | clear rays of each |\n|---|---|---|---|---|---|");
    bool ran = device && pool && run_race(device, pool, 80) && run_race(device, pool, 256);
    brdf_pool_free(pool);
    rtcReleaseDevice(device);
    return !ran;
}
