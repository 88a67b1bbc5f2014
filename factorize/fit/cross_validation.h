/* Recipes for a fit, tried in turn on held-out samples. The best so far is kept, and starts the next solve.
 */
#ifndef BRDF_FIT_CROSS_VALIDATION_H
#define BRDF_FIT_CROSS_VALIDATION_H

#include "factorize/fit/folds.h"
#include "factorize/solver/regression.h"

typedef struct brdf_recipe {
    brdf_layout layout;
    rgb4 offset;
    float floor;
    brdf_regression regression;
} brdf_recipe;

static inline brdf_factors brdf_factors_of(const brdf_recipe *recipe) {
    return (brdf_factors){.layout = recipe->layout, .offset = recipe->offset, .floor = recipe->floor};
}

/* Starts zeroed but for its settings. After a failure every call returns false at once. */
typedef struct brdf_validation {
    const brdf_folds *folds;
    size_t sample_limit; /* of each fold's fitted samples, a trial takes at most so many */
    brdf_pool *pool;
    brdf_progress progress;
    void *user;
    brdf_error *error;

    bool failed;
    int trials;
    brdf_recipe best;
    brdf_factors fits[BRDF_MAX_FOLDS]; /* the best recipe's, one for each fold */
    float fold_squares[BRDF_MAX_FOLDS];
    double log_rms; /* and their error */
} brdf_validation;

typedef enum brdf_start { BRDF_FROM_SCRATCH, BRDF_FROM_BEST } brdf_start;

/* Returns whether `recipe` became the best: the first does, and any whose error is under `bar` times the
 * best's. */
bool brdf_validation_try(brdf_validation *validation, const brdf_recipe *recipe, brdf_start start,
                         double bar);

/* What the first fold's fits are made on. */
brdf_samples brdf_validation_samples(const brdf_validation *validation);

void brdf_validation_release(brdf_validation *validation);

#endif
