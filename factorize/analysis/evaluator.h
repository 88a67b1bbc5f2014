/* Any reflectance function: a source, a material, or a step of a fit. */
#ifndef BRDF_ANALYSIS_EVALUATOR_H
#define BRDF_ANALYSIS_EVALUATOR_H

#include "brdf.h"
#include "common/vector.h"

/* Gives f for unit directions, from many threads, and returns whether that is a measurement. */
typedef struct brdf_evaluator {
    bool (*value)(const void *context, vec3 wi, vec3 wo, float rgb[3]);
    const void *context;
} brdf_evaluator;

brdf_evaluator brdf_source_evaluator(const brdf_source *source);
brdf_evaluator brdf_material_evaluator(const brdf_material *material);

static inline float brdf_brightness(const float rgb[3]) {
    return (rgb[0] + rgb[1] + rgb[2]) / 3;
}

/* What a fit can show of a reading, whose colour may lie outside sRGB. */
static inline float brdf_clipped_brightness(const float rgb[3]) {
    return (max_float(rgb[0], 0) + max_float(rgb[1], 0) + max_float(rgb[2], 0)) / 3;
}

static inline bool brdf_are_grey(const brdf_sample *samples, size_t count) {
    for (const brdf_sample *s = samples; s < samples + count; s++)
        if (s->value[0] != s->value[1] || s->value[1] != s->value[2])
            return false;
    return true;
}

#endif
