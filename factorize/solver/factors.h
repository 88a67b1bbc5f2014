/* A fit in the making: a material, with the logarithms as floats. */
#ifndef BRDF_SOLVER_FACTORS_H
#define BRDF_SOLVER_FACTORS_H

#include "factorize/solver/design.h"

typedef struct brdf_factors {
    brdf_layout layout;
    rgb4 offset;
    float floor; /* the e of ln(f + e), in its errors */
    rgb4 *logs;  /* in the order of brdf_design, and one more for the solver; NULL before the first solve */
} brdf_factors;

typedef struct brdf_samples {
    const brdf_sample *at;
    size_t count;
} brdf_samples;

/* Noise can make a measurement negative; f is not, so that counts as 0. */
static inline rgb4 brdf_sample_value(const brdf_sample *sample) {
    return rgb4_clamp(rgb4_load(sample->value), 0, 1e20f);
}

/* Gives `factors` the offset of `from` and, as a first guess, each map that `from` has too, resampled. */
bool brdf_factors_resample(brdf_factors *factors, const brdf_factors *from, brdf_error *error);

/* Adds the weighted squares of ln(fit + floor) - ln(value + floor) and the weights to the two sums. */
bool brdf_factors_add_error(const brdf_factors *factors, brdf_samples samples, rgb4 *squares, double *weight,
                            brdf_pool *pool, brdf_error *error);

/* Rounds the maps to 16 bits. A constant can move between factors; here all but the first of a product get a
 * mean of 0. */
brdf_material *brdf_factors_to_material(const brdf_factors *factors, brdf_error *error);

/* An angle about a point has no value at that point. Where a map pairs one with the distance from it, this
 * gives the texels at distance 0 their mean, so that f has one value at the mirror direction and along the
 * normal. */
void brdf_factors_close_poles(brdf_factors *factors);

void brdf_factors_release(brdf_factors *factors);

#endif
