#include "render/scene/studio.h"

#include "common/memory.h"
#include "render/scene/lamps.h"

#define FIELD_OF_VIEW (28 * BRDF_RADIANS_PER_DEGREE)
#define FILLED_SHARE 0.86

enum { BOX_SIDES = 6, FRUSTUM_SIDES = 4 };

static vec3 world_position(const brdf_object *object, vec3 p) {
    float out[3];
    for (int row = 0; row < 3; row++)
        out[row] = vec3_dot(vec3_load(object->transform[row]), p) + object->transform[row][3];
    return vec3_load(out);
}

/* How many objects from `first` on are together all of one mesh; 0 if some of it is hidden. */
static size_t count_whole_mesh(const brdf_scene *scene, size_t first) {
    const brdf_object *objects = scene->objects + first;
    size_t count = 0, triangles = 0;
    while (first + count < scene->object_count && objects[count].whole == objects->whole &&
           objects[count].mesh == objects->mesh && objects[count].first_triangle == triangles)
        triangles += objects[count++].triangle_count;
    return triangles == objects->mesh->triangle_count ? count : 0;
}

/* Calls `visit` with each visible vertex in world space, once or more. */
static inline void visit_vertices(const brdf_scene *scene, void (*visit)(void *, vec3), void *context) {
    for (size_t o = 0; o < scene->object_count;) {
        const brdf_object *object = &scene->objects[o];
        const brdf_mesh *mesh = object->mesh;
        const size_t parts = count_whole_mesh(scene, o);
        for (size_t k = 0; parts && k < mesh->vertex_count; k++)
            visit(context, world_position(object, mesh->positions[k]));
        for (size_t k = 0; !parts && k < 3 * object->triangle_count; k++)
            visit(context,
                  world_position(object,
                                 mesh->positions[mesh->triangles[object->first_triangle + k / 3][k % 3]]));
        o += parts ? parts : 1;
    }
}

/* How far the vertices reach along each of some directions. */
typedef struct reach {
    int count;
    vec3 along[BOX_SIDES];
    float most[BOX_SIDES];
} reach;

static void extend_reach(void *context, vec3 p) {
    reach *r = context;
    for (int k = 0; k < r->count; k++)
        r->most[k] = max_float(r->most[k], vec3_dot(r->along[k], p));
}

static void measure_reach(const brdf_scene *scene, reach *r) {
    for (int k = 0; k < r->count; k++)
        r->most[k] = scene->object_count ? -INFINITY : 1;
    visit_vertices(scene, extend_reach, r);
}

static void find_box(const brdf_scene *scene, vec3 *centre, vec3 *half) {
    reach r = {BOX_SIDES, {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {-1, 0, 0}, {0, -1, 0}, {0, 0, -1}}, {0}};
    measure_reach(scene, &r);
    *centre = vec3_scale(vec3_sub(vec3_load(r.most), vec3_load(r.most + 3)), 0.5f);
    *half = vec3_scale(vec3_add(vec3_load(r.most), vec3_load(r.most + 3)), 0.5f);
}

static float longest(vec3 v) {
    return max_float(max_float(v.x, v.y), v.z);
}

void brdf_scene_normalize(brdf_scene *scene) {
    vec3 centre, half;
    find_box(scene, &centre, &half);
    float shift[3], scale = longest(half) > 1e-30f ? 1 / longest(half) : 1;
    vec3_store(shift, centre);
    for (size_t k = 0; k < scene->object_count; k++)
        for (int row = 0; row < 3; row++) {
            scene->objects[k].transform[row][3] -= shift[row];
            for (int column = 0; column < 4; column++)
                scene->objects[k].transform[row][column] *= scale;
        }
}

typedef struct view {
    vec3 right, up, back;
    float slopes[2]; /* of the sides of the pyramid that the objects are to fill */
} view;

static view view_along(vec3 back, vec3 up) {
    vec3 right = vec3_unit(vec3_cross(up, back));
    return (view){.right = right, .up = vec3_cross(back, right), .back = back};
}

static vec3 in_view(const view *v, float right, float up, float back) {
    return vec3_add(vec3_add(vec3_scale(v->right, right), vec3_scale(v->up, up)), vec3_scale(v->back, back));
}

/* From an eye at (x, z), a point p is in view if |p.x - x| <= k (z - p.z). With A and B the greatest of
 * k p.z + p.x and of k p.z - p.x, the nearest such eye is at x = (A - B) / 2, z = (A + B) / 2k. */
static vec3 nearest_eye(const brdf_scene *scene, const view *v) {
    const float *k = v->slopes;
    reach r = {
        FRUSTUM_SIDES,
        {in_view(v, 1, 0, k[0]), in_view(v, -1, 0, k[0]), in_view(v, 0, 1, k[1]), in_view(v, 0, -1, k[1])},
        {0}};
    measure_reach(scene, &r);
    return in_view(v, (r.most[0] - r.most[1]) / 2, (r.most[2] - r.most[3]) / 2,
                   max_float((r.most[0] + r.most[1]) / (2 * k[0]), (r.most[2] + r.most[3]) / (2 * k[1])));
}

typedef struct orbit {
    vec3 centre, sides[FRUSTUM_SIDES];
    float slopes[2], distance;
} orbit;

/* As above with the eye on the axis, where each point sweeps a circle about y. */
static void widen_orbit(void *context, vec3 p) {
    orbit *o = context;
    p = vec3_sub(p, o->centre);
    float radius = sqrtf(p.x * p.x + p.z * p.z);
    for (int k = 0; k < FRUSTUM_SIDES; k++) {
        vec3 side = o->sides[k];
        float most = side.y * p.y + radius * sqrtf(side.x * side.x + side.z * side.z);
        o->distance = max_float(o->distance, most / o->slopes[k / 2]);
    }
}

static float orbit_distance(const brdf_scene *scene, const view *v, vec3 centre) {
    const float *k = v->slopes;
    orbit o = {
        centre,
        {in_view(v, 1, 0, k[0]), in_view(v, -1, 0, k[0]), in_view(v, 0, 1, k[1]), in_view(v, 0, -1, k[1])},
        {k[0], k[1]},
        0};
    visit_vertices(scene, widen_orbit, &o);
    return o.distance;
}

void brdf_scene_frame(brdf_scene *scene, double aspect, bool whole_orbit) {
    vec3 centre, half, up = {0, 1, 0};
    find_box(scene, &centre, &half);
    /* Something flat or long is seen from its broad side. */
    float size = longest(half);
    double elevation = (half.y < 0.2f * size ? 50 : 18) * BRDF_RADIANS_PER_DEGREE;
    double azimuth = (half.x < 0.7f * half.z ? 75 : 25) * BRDF_RADIANS_PER_DEGREE;
    vec3 back = vec3_from_angles(BRDF_PI / 2 - elevation, azimuth);
    view v = view_along((vec3){back.y, back.z, back.x}, up);
    v.slopes[1] = (float)(FILLED_SHARE * tan(FIELD_OF_VIEW / 2));
    v.slopes[0] = (float)aspect * v.slopes[1];
    vec3 eye = whole_orbit ? vec3_add(centre, vec3_scale(v.back, orbit_distance(scene, &v, centre)))
                           : nearest_eye(scene, &v);
    float depth = vec3_dot(vec3_sub(eye, centre), v.back);
    vec3 target = vec3_sub(eye, vec3_scale(v.back, depth));
    float least = max_float(size > 0 ? size : 1, 1e-4f * vec3_length(target));
    scene->camera = (brdf_camera){vec3_add(target, vec3_scale(v.back, max_float(depth, least))), target, up,
                                  (float)FIELD_OF_VIEW};
}

bool brdf_scene_light(brdf_scene *scene, bool shadows, brdf_error *error) {
    /* Right, up and toward the eye. The lights are white, so that the colours seen are the material's. */
    static const struct {
        vec3 direction;
        float irradiance;
    } rig[] = {{{-0.68f, 0.62f, 0.52f}, 2.7f},
               {{0.8f, 0.1f, 0.6f}, 0.45f},
               {{0.65f, 0.5f, -0.7f}, 1.4f},
               {{-0.7f, 0.1f, -0.7f}, 0.6f},
               {{-0.15f, -0.75f, 0.6f}, 0.2f}};
    view v = view_along(vec3_unit(vec3_sub(scene->camera.eye, scene->camera.target)), scene->camera.up);
    for (size_t k = 0; k < BRDF_COUNT(rig); k++) {
        const vec3 d = vec3_unit(in_view(&v, rig[k].direction.x, rig[k].direction.y, rig[k].direction.z));
        const double e = rig[k].irradiance;
        if (!brdf_add_lamp(
                scene,
                (brdf_lamp){
                    .place = {d.x, d.y, d.z}, .power = {e, e, e}, .distant = true, .shadows = shadows && !k},
                error))
            return false;
    }
    return true;
}

/* Rodrigues' formula. */
brdf_camera brdf_camera_orbit(const brdf_camera *camera, double turns) {
    float sine = (float)sin(2 * BRDF_PI * turns), versine = (float)(1 - cos(2 * BRDF_PI * turns));
    vec3 axis = vec3_unit(camera->up), side = vec3_cross(axis, vec3_sub(camera->eye, camera->target));
    brdf_camera turned = *camera;
    turned.eye =
        vec3_add(camera->eye, vec3_add(vec3_scale(side, sine), vec3_scale(vec3_cross(axis, side), versine)));
    return turned;
}
