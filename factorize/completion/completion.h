/* A measurement completed: the most probable BRDF at every pair of directions, measured or not, and how sure
 * that is (docs/sparse-data.md). */
#ifndef BRDF_COMPLETION_COMPLETION_H
#define BRDF_COMPLETION_COMPLETION_H

#include "factorize/analysis/measures.h"
#include "factorize/completion/observations.h"

typedef struct brdf_completion {
    brdf_basis basis;
    brdf_posterior posterior;
    double doubt_scale; /* what the posterior's variances are multiplied by, to be those of real errors */
    double unresolved;  /* the mean squared error from detail that the basis cannot hold */

    /* What the posterior was made from, so that some of it can be left out again. */
    brdf_observations observations;
    brdf_normal_equations equations;

    /* If readings held false colour: how many, and a copy of all the samples without it. */
    size_t false_colours;
    brdf_sample *recoloured;
} brdf_completion;

/* The input's samples and the prior must outlive it. With no samples, it is what is known of materials in
 * general. Call between brdf_lapack_open and brdf_lapack_close, as with all else in this folder that takes a
 * pool. */
brdf_completion *brdf_complete(const brdf_completion_input *input, const brdf_prior *prior, brdf_pool *pool,
                               brdf_error *error);

/* The same, taking the surface as rough with no trial of the other explanations. */
brdf_completion *brdf_complete_as_rough(const brdf_completion_input *input, const brdf_prior *prior,
                                        brdf_pool *pool, brdf_error *error);
void brdf_completion_free(brdf_completion *completion);

brdf_evaluator brdf_completion_evaluator(const brdf_completion *completion);

/* The error to expect of ln(f + floor) at one pair of unit directions: its root mean square. */
float brdf_completion_deviation(const brdf_completion *completion, vec3 wi, vec3 wo);

#endif
