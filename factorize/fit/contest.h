/* Recipes for a fit, tried in turn on held-out samples. The best so far is kept, and starts the next solve.
 */
#ifndef BRDF_FIT_CONTEST_H
#define BRDF_FIT_CONTEST_H

#include "factorize/fit/folds.h"
#include "factorize/fit/regression.h"

typedef struct brdf_recipe {
    brdf_layout layout;
    rgb4 offset;
    brdf_regression regression;
} brdf_recipe;

/* Starts zeroed but for its settings. After a failure every call returns false at once. */
typedef struct brdf_contest {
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
} brdf_contest;

typedef enum brdf_start { BRDF_FROM_SCRATCH, BRDF_FROM_BEST } brdf_start;

/* Returns whether `recipe` became the best: the first does, and any whose error is under `bar` times the
 * best's. */
bool brdf_contest_try(brdf_contest *contest, const brdf_recipe *recipe, brdf_start start, double bar);

/* What the first fold's fits are made on. */
brdf_samples brdf_contest_samples(const brdf_contest *contest);

/* Lets the next trial win, and returns the contest as it was, for the caller to release. */
brdf_contest brdf_contest_restart(brdf_contest *contest);

void brdf_contest_release(brdf_contest *contest);

#endif
