#include "render/pipeline/shadows/sky_maps.h"

#include "common/memory.h"
#include "render/pipeline/spans.h"

/* In pixels. Where no map of the largest side has texels within the second, every patch casts rays. */
#define WANTED_TEXEL 2.5f
#define WIDEST_TEXEL 4.0f

/* A patch with more of all the light, such as the sun, casts rays: its shadow would show as a step. */
#define BRIGHTEST_SHARE 0.01f

/* The crowd reaches this many times as far as most triangles do. */
#define CROWD_REACH 2.0f
#define MOST_TRIANGLES 0.9f

/* All maps of the largest side take 100 MB. The border keeps the outermost texels empty. */
enum { SMALLEST_SIDE = 96, LARGEST_SIDE = 512, BORDER = 3, NEARNESS_STEPS = 65000 };

static float reach_of(const brdf_occluder *triangle, vec3 centre) {
    float square = 0;
    for (int k = 0; k < 3; k++) {
        const vec3 offset = vec3_sub(triangle->corners[k], centre);
        square = max_float(vec3_dot(offset, offset), square);
    }
    return sqrtf(square);
}

static vec3 middle_of(const brdf_box *box) {
    return vec3_scale(vec3_add(vec3_load(box->low), vec3_load(box->high)), 0.5f);
}

static bool part_occluders(const brdf_occluders *all, brdf_sky_maps *sky, brdf_error *error) {
    const vec3 centre = brdf_usual_place(all);
    const float reach = CROWD_REACH * brdf_polled_distance(all, centre, MOST_TRIANGLES);
    size_t inside = 0;
    for (uint32_t t = 0; t < all->count; t++)
        inside += reach_of(&all->triangles[t], centre) <= reach;
    if (!brdf_start_subset(all, inside, &sky->crowd, error) ||
        !brdf_start_subset(all, all->count - inside, &sky->outskirts, error))
        return false;
    for (uint32_t t = 0; t < all->count; t++)
        brdf_add_occluder(reach_of(&all->triangles[t], centre) <= reach ? &sky->crowd : &sky->outskirts,
                          all->triangles[t]);
    return true;
}

static void aim(const brdf_sky_maps *sky, vec3 direction, brdf_sky_map *map) {
    vec3 x, y;
    brdf_complete_axes(direction, &x, &y);
    vec3_store(map->to_map[0], vec3_scale(x, 1 / sky->texel_width));
    vec3_store(map->to_map[1], vec3_scale(y, 1 / sky->texel_width));
    vec3_store(map->to_map[2], vec3_scale(direction, sky->nearness_per_texel / sky->texel_width));
    map->to_map[0][3] = map->to_map[1][3] = 0.5f * (float)(sky->side - 1);
    map->to_map[2][3] = 0.5f * UINT16_MAX;
}

static float power_of(const brdf_patch *patch) {
    return patch->irradiance[0] + patch->irradiance[1] + patch->irradiance[2];
}

/* The patches of an even sky lie in rows, whose shadows would end together. So each is moved within its own
 * extent, by Roberts's additive recurrence (2018). */
static vec3 scatter(const brdf_patch *patch, int number) {
    vec3 x, y;
    brdf_complete_axes(patch->direction, &x, &y);
    x = vec3_scale(x, patch->extent * (float)remainder(0.754878 * number, 1));
    y = vec3_scale(y, patch->extent * (float)remainder(0.569840 * number, 1));
    return vec3_unit(vec3_add(patch->direction, vec3_add(x, y)));
}

static void aim_maps(const brdf_environment_light *light, brdf_sky_maps *sky) {
    const float rotation = light->scene->environment->rotation, cosine = cosf(rotation),
                sine = sinf(rotation);
    float power = 0;
    for (int k = 0; k < BRDF_PATCHES; k++)
        power += power_of(&light->patches[k]);
    for (int k = 0; k < BRDF_PATCHES; k++) {
        const vec3 d = scatter(&light->patches[k], k);
        if (!(vec3_length(d) > 0) || power_of(&light->patches[k]) > BRIGHTEST_SHARE * power)
            continue;
        aim(sky, (vec3){cosine * d.x + sine * d.z, d.y, cosine * d.z - sine * d.x}, &sky->maps[k]);
        sky->maps[k].texels = sky->texels + (size_t)k * (size_t)sky->side * (size_t)sky->side;
    }
}

typedef struct painting {
    const brdf_sky_maps *sky;
    brdf_sky_painter paint;
    float *scratch;
    size_t scratch_length; /* for each thread */
} painting;

static void paint_map(void *context, size_t index, int worker) {
    const painting *job = context;
    if (job->sky->maps[index].texels)
        job->paint(job->sky, &job->sky->maps[index], job->scratch + (size_t)worker * job->scratch_length);
}

static void release_subset(brdf_occluders *subset) {
    subset->cutouts = NULL;
    brdf_occluders_release(subset);
}

bool brdf_draw_sky_maps(const brdf_occluders *occluders, const brdf_environment_light *light,
                        brdf_onlooker onlooker, brdf_sky_painter paint, brdf_pool *pool, brdf_sky_maps *sky,
                        brdf_error *error) {
    if (!part_occluders(occluders, sky, error))
        return false;
    float width = 0;
    sky->centre = middle_of(&sky->crowd.bounds);
    for (uint32_t t = 0; t < sky->crowd.count; t++)
        width = max_float(2 * reach_of(&sky->crowd.triangles[t], sky->centre), width);
    const float pixels = width / (onlooker.pixel_angle * brdf_polled_distance(occluders, onlooker.eye, 0.5f));
    if (!(pixels > 0 && pixels < WIDEST_TEXEL * LARGEST_SIDE)) {
        brdf_sky_maps_release(sky);
        return true;
    }
    sky->side = (int)clamp_float(pixels / WANTED_TEXEL, SMALLEST_SIDE, LARGEST_SIDE);
    sky->texel_width = width / (float)(sky->side - 2 * BORDER);
    sky->nearness_per_texel = NEARNESS_STEPS / (float)sky->side;
    const size_t texels = (size_t)sky->side * (size_t)sky->side;
    painting job = {sky, paint, NULL, texels + BRDF_MAX_LANES};
    /* A vector load reads past the last texel. */
    sky->texels = brdf_allocate(BRDF_PATCHES * texels + BRDF_MAX_LANES, sizeof *sky->texels, error);
    job.scratch =
        brdf_allocate((size_t)brdf_pool_size(pool), job.scratch_length * sizeof *job.scratch, error);
    const bool is_ready = sky->texels && job.scratch &&
                          (!sky->outskirts.count || brdf_build_tree(&sky->outskirts, pool, error));
    if (is_ready) {
        aim_maps(light, sky);
        brdf_pool_run(pool, BRDF_PATCHES, paint_map, &job);
    }
    free(job.scratch);
    release_subset(&sky->crowd);
    return is_ready;
}

void brdf_sky_maps_release(brdf_sky_maps *sky) {
    release_subset(&sky->crowd);
    release_subset(&sky->outskirts);
    free(sky->texels);
    *sky = (brdf_sky_maps){0};
}
