/* The most probable lobes, given the samples. */
#ifndef BRDF_COMPLETION_LOBE_FIT_H
#define BRDF_COMPLETION_LOBE_FIT_H

#include "factorize/completion/lobes.h"
#include "factorize/completion/place.h"
#include "factorize/solver/least_squares.h"

/* For at least one sample. */
bool brdf_fit_lobes(brdf_lobes *lobes, const brdf_prior *prior, const brdf_completion_input *input,
                    brdf_pool *pool, brdf_error *error);

/* What that minimizes. The unknowns are the parameters of each term in turn. */
typedef struct brdf_lobe_problem {
    brdf_bounded_problem problem;
    brdf_lobes lobes;
    float least[BRDF_MAX_UNKNOWNS], most[BRDF_MAX_UNKNOWNS];
    float misfit;
    size_t count;
    brdf_sample
        samples[BRDF_CELL_COUNT]; /* with the logarithms of their values, and the roots of their weights */
} brdf_lobe_problem;

void brdf_lobe_problem_create(brdf_lobe_problem *fit, const brdf_prior *prior,
                              const brdf_completion_input *input);

/* One of four places to start from. */
void brdf_lobe_problem_start(const brdf_lobe_problem *fit, size_t number, float *x);

#endif
