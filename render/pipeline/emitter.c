#include "render/pipeline/emitter.h"

/* A light that is a line is given this share of its length as a width. */
#define THINNEST 0.02f

/* A side under this share of the centre's distance from the origin would be lost to rounding. */
#define SMALLEST 1e-4f

/* The rectangle is moved by this share of its sides, so that its corner is in line with no edge of a tidy
 * scene. */
static const float skew[2] = {1.37e-4f, 2.19e-4f};

brdf_cell_blend brdf_blend_cells(const brdf_emitter *emitter, const brdf_light *light) {
    vec3 point = emitter->directional
                     ? vec3_scale(light->vector, 1 / vec3_dot(light->vector, emitter->normal))
                     : light->vector;
    brdf_cell_blend blend;
    int cell[2];
    float part[2];
    for (int k = 0; k < 2; k++) {
        const float cells = vec3_dot(vec3_sub(point, emitter->corner), emitter->to_cells[k]),
                    at = clamp_float(cells - 0.5f, 0, BRDF_CELL_ROWS - 1);
        blend.place[k] = clamp_float(cells * (2.0f / BRDF_CELL_ROWS) - 1, -1, 1);
        cell[k] = (int)min_float(at, BRDF_CELL_ROWS - 2);
        part[k] = at - (float)cell[k];
    }
    for (int k = 0; k < 4; k++) {
        blend.cells[k] = (cell[1] + k / 2) * BRDF_CELL_ROWS + cell[0] + k % 2;
        blend.weights[k] = (k % 2 ? part[0] : 1 - part[0]) * (k / 2 ? part[1] : 1 - part[1]);
    }
    return blend;
}

static void soften(brdf_emitter *emitter, const brdf_light *lights) {
    const brdf_rectangle *rectangle = &lights->rectangle;
    float longer = max_float(rectangle->size[0], rectangle->size[1]), size[2];
    if (longer <= SMALLEST * vec3_length(rectangle->centre))
        return;
    emitter->is_soft = true;
    emitter->light_count = (size_t)rectangle->count;
    emitter->centre = emitter->corner = rectangle->centre;
    emitter->normal = vec3_cross(rectangle->axes[0], rectangle->axes[1]);
    for (int k = 0; k < 2; k++) {
        size[k] = max_float(rectangle->size[k], THINNEST * longer);
        emitter->sides[k] = vec3_scale(rectangle->axes[k], size[k]);
        emitter->to_cells[k] = vec3_scale(rectangle->axes[k], BRDF_CELL_ROWS / size[k]);
        emitter->centre = vec3_add(emitter->centre, vec3_scale(emitter->sides[k], skew[k]));
        emitter->corner = vec3_add(emitter->corner, vec3_scale(emitter->sides[k], skew[k] - 0.5f));
    }
    const float count = (float)rectangle->count,
                spacing = max_float(sqrtf(size[0] * size[1] / count), longer / count);
    for (int k = 0; k < 2; k++)
        emitter->spacing[k] = 2 * min_float(spacing / size[k], 1);
    emitter->radius = 0.5f * hypotf(size[0], size[1]);
    emitter->width = min_float(size[0], size[1]);
    for (int k = 0; k < rectangle->count; k++) {
        brdf_cell_blend blend = brdf_blend_cells(emitter, &lights[k]);
        for (int j = 0; j < 4; j++)
            emitter->cell_shares[blend.cells[j]] += blend.weights[j] / (float)rectangle->count;
    }
}

size_t brdf_find_emitters(const brdf_scene *scene, brdf_emitter *emitters) {
    size_t count = 0;
    uint32_t next_bit = 1;
    for (size_t k = 0; k < scene->light_count; k += emitters[count++].light_count) {
        const brdf_light *light = &scene->lights[k];
        emitters[count] = (brdf_emitter){.first_light = k,
                                         .light_count = 1,
                                         .directional = light->directional,
                                         .shadows = light->shadows,
                                         .bit = light->shadows ? next_bit : 0,
                                         .centre = light->vector};
        next_bit = (next_bit << light->shadows) % (1U << BRDF_SHADOW_SLOTS);
        if (light->rectangle.count > 1)
            soften(&emitters[count], light);
    }
    return count;
}
