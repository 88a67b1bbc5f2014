/* The last solve of a fit: the chosen recipe, on all the samples and on what fills their gaps. */
#ifndef BRDF_FIT_FINAL_SOLVE_H
#define BRDF_FIT_FINAL_SOLVE_H

#include "factorize/fit/cross_validation.h"
#include "factorize/fit/strategy.h"

typedef struct brdf_final_solve {
    const brdf_strategy *strategy;
    brdf_recipe recipe;
    const brdf_factors *start; /* a fit of the recipe to go on from, or NULL */
    const brdf_training *training;
    brdf_copies copies;
    brdf_samples in_gaps; /* values of the completion, as the strategy's filling asks */
} brdf_final_solve;

/* Sets `used_gaps` to whether any of `in_gaps` shaped the maps. */
brdf_material *brdf_solve_finally(const brdf_final_solve *job, bool *used_gaps, brdf_pool *pool,
                                  brdf_error *error);

#endif
