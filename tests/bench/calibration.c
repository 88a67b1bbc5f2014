/* What calibrate.py calls: one completion with a trial prior, scored against the truth. */
#include "factorize/completion/completion.h"

#include <stddef.h>

#define SCALE(field, value) offsetof(brdf_prior, field),
#define SHIFT(field, value, step) offsetof(brdf_prior, field),
#define FIXED(field, value) offsetof(brdf_prior, field),
static const size_t offsets[] = {
#include "factorize/completion/calibrated.h"
};

/* The expected error is smooth, and slow to find. */
enum { PAIRS_TO_EXPECT = 300 };

BRDF_API bool brdf_score_prior(const float *values, const brdf_sample *samples, size_t count,
                               const brdf_sample *truth, size_t truth_count, double *log_rms,
                               double *expected);

/* `values` are in the order of calibrated.h. `expected` may be NULL. */
bool brdf_score_prior(const float *values, const brdf_sample *samples, size_t count, const brdf_sample *truth,
                      size_t truth_count, double *log_rms, double *expected) {
    brdf_prior prior = {0};
    for (size_t k = 0; k < sizeof offsets / sizeof *offsets; k++)
        *(float *)((char *)&prior + offsets[k]) = values[k];
    if (!brdf_lapack_open(NULL))
        return false;
    const brdf_completion_input input = {samples, count, BRDF_USUAL_FLOOR, true};
    brdf_completion *completion = brdf_complete_as_rough(&input, &prior, NULL, NULL);
    if (completion)
        *log_rms =
            brdf_log_rms_at_samples(brdf_completion_evaluator(completion), truth, truth_count, input.floor);
    if (completion && expected) {
        double squares = 0;
        for (size_t k = 0; k < PAIRS_TO_EXPECT; k++) {
            const brdf_sample *pair = &truth[k * truth_count / PAIRS_TO_EXPECT];
            squares +=
                pow(brdf_completion_deviation(completion, vec3_load(pair->wi), vec3_load(pair->wo)), 2);
        }
        *expected = sqrt(squares / PAIRS_TO_EXPECT);
    }
    const bool done = completion;
    brdf_completion_free(completion);
    brdf_lapack_close();
    return done;
}
