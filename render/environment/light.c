#include "render/environment/light.h"

#include "common/memory.h"
#include "common/quad.h"
#include "render/environment/filter.h"

#include <string.h>

/* A patch starts to be a light where the look-ups are this many times its extent apart. Under 0.6, an even
 * sky shows ripples in a metal; over 1, the edges of windows blur. */
#define FIRST_SPACING 0.7f

enum { MOST_LEVELS = 9, LEVEL_TEXELS = BRDF_LEVEL_WIDTH * BRDF_LEVEL_HEIGHT };

static void rank_patches(brdf_environment_light *light) {
    for (int k = 0; k < BRDF_PATCHES; k++) {
        float level = log2f(FIRST_SPACING * light->patches[k].extent / BRDF_FINEST_SPACING);
        light->patch_levels[k] = clamp_float(level, 0, MOST_LEVELS - 2);
        light->last_level = (int)max_float(ceilf(light->patch_levels[k]) + 1, (float)light->last_level);
    }
}

static brdf_radiance level_picture(const brdf_environment_light *light, int level) {
    const int width = BRDF_LEVEL_WIDTH >> level, height = BRDF_LEVEL_HEIGHT >> level;
    return (brdf_radiance){width, height, light->levels.texels + (LEVEL_TEXELS - width * height) / 3 * 4};
}

/* Gives each level what a patch's light leaves of it. */
static void add_rest(const brdf_environment_light *light, const brdf_radiance *whole, int index) {
    const brdf_patch *patch = &light->patches[index];
    for (int level = 0; (float)level < light->patch_levels[index] + 1; level++) {
        const brdf_radiance to = level_picture(light, level);
        float share = min_float(light->patch_levels[index] + 1 - (float)level, 1);
        for (int row = patch->low[1]; row < patch->high[1]; row++) {
            float weight = share * (float)(brdf_texel_solid_angle(whole, row) /
                                           brdf_texel_solid_angle(&to, row >> level));
            float(*from)[4] = whole->texels + row * whole->width,
            (*sums)[4] = to.texels + (row >> level) * to.width;
            for (int column = patch->low[0]; column < patch->high[0]; column++) {
                quad sum = quad_load(sums[column >> level]) + quad_load(from[column]) * weight;
                memcpy(sums[column >> level], &sum, sizeof sum);
            }
        }
    }
}

/* Uses `whole` up. */
static bool make_levels(brdf_environment_light *light, const brdf_radiance *whole, brdf_error *error) {
    light->levels.texels = brdf_allocate(LEVEL_TEXELS / 3 * 4 + 4, sizeof *whole->texels, error);
    if (!light->levels.texels)
        return false;
    for (int k = 0; k < BRDF_PATCHES; k++)
        add_rest(light, whole, k);
    for (int level = 0; level < light->last_level; level++) {
        const brdf_radiance picture = level_picture(light, level);
        brdf_blur_radiance(&picture, whole->texels);
    }
    return true;
}

static bool split_picture(brdf_environment_light *light, brdf_error *error) {
    brdf_radiance whole = {0};
    if (!brdf_radiance_allocate(&whole, BRDF_LEVEL_WIDTH, BRDF_LEVEL_HEIGHT, NULL, error))
        return false;
    brdf_resize_radiance(&light->scene->environment->picture, &whole);
    bool done = brdf_cut_patches(&whole, light->patches, error);
    if (done)
        rank_patches(light);
    done = done && make_levels(light, &whole, error);
    free(whole.texels);
    return done;
}

bool brdf_find_lobes(brdf_environment_light *light, brdf_error *error) {
    const brdf_scene *scene = light->scene;
    size_t count = 0, capacity = 0;
    free(light->lobes);
    free(light->lobe_of_object);
    light->lobes = NULL;
    light->lobe_of_object = brdf_allocate(scene->object_count, sizeof *light->lobe_of_object, error);
    for (size_t k = 0; light->lobe_of_object && k < scene->object_count; k++) {
        size_t lobe = 0;
        while (lobe < count && !brdf_reflect_alike(light->lobes[lobe].object, &scene->objects[k]))
            lobe++;
        light->lobe_of_object[k] = lobe;
        if (lobe < count)
            continue;
        if (!brdf_reserve(&light->lobes, &capacity, ++count, sizeof *light->lobes, error))
            return false;
        brdf_find_lobe(&scene->objects[k], ldexpf(BRDF_FINEST_SPACING, light->last_level),
                       &light->lobes[lobe]);
    }
    return light->lobe_of_object;
}

brdf_environment_light *brdf_prepare_environment(const brdf_scene *scene, brdf_error *error) {
    brdf_environment_light *light = brdf_allocate(1, sizeof *light, error);
    if (!light)
        return NULL;
    light->scene = scene;
    if (split_picture(light, error))
        return light;
    brdf_environment_light_free(light);
    return NULL;
}

void brdf_environment_light_free(brdf_environment_light *light) {
    if (!light)
        return;
    free(light->levels.texels);
    free(light->lobes);
    free(light->lobe_of_object);
    free(light);
}
