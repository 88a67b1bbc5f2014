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

#endif
