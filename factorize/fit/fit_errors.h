/* How far a finished fit is from the truth, as far as its source can tell (docs/accuracy.md). */
#ifndef BRDF_FIT_FIT_ERRORS_H
#define BRDF_FIT_FIT_ERRORS_H

#include "factorize/completion/held_out.h"
#include "factorize/fit/strategy.h"

typedef struct brdf_fit_errors {
    double log_rms, sphere_psnr, expected_log_rms;
    brdf_fold_error incidences[BRDF_INCIDENCE_FOLDS]; /* of a completed measurement, each left out in turn */
} brdf_fit_errors;

bool brdf_find_fit_errors(brdf_fit_errors *errors, const brdf_material *material,
                          const brdf_measurement *measurement, brdf_judging judging, double log_rms_of_search,
                          brdf_pool *pool, brdf_error *error);

/* Maps that were fitted to a measurement, and their error where it was measured. */
typedef struct brdf_expectation {
    brdf_evaluator maps;
    const brdf_measurement *measurement;
    double log_rms;
} brdf_expectation;

/* The square of the error to expect at one pair of unit directions. `expected_log_rms` is its root mean. */
double brdf_expected_square(const brdf_expectation *job, vec3 wi, vec3 wo);

#endif
