#include "factorize/fit/fit_errors.h"

#include "factorize/analysis/pairs.h"
#include "factorize/fit/folds.h"

enum { BATCHES = 64, PAIRS_PER_BATCH = 64 };

typedef struct expectation_job {
    brdf_expectation expectation;
    bool crowds_backscatter;
    brdf_fold_error batches[BATCHES];
} expectation_job;

/* Where a dense source was measured, its own error holds. Elsewhere the truth scatters about the completion,
 * so the maps' squared error is its variance plus their squared distance from it. */
double brdf_expected_square(const brdf_expectation *job, vec3 wi, vec3 wo) {
    const brdf_completion *completion = job->measurement->completion;
    float fitted[3], completed[3];
    if (!brdf_is_left_to_completion(job->measurement, wi, wo))
        return job->log_rms * job->log_rms;
    job->maps.value(job->maps.context, wi, wo, fitted);
    brdf_completion_evaluator(completion).value(completion, wi, wo, completed);
    double square = pow(brdf_completion_deviation(completion, wi, wo), 2);
    for (int c = 0; c < 3; c++)
        square += pow(brdf_log_ratio(fitted[c], completed[c], job->measurement->training.floor), 2) / 3;
    return square;
}

static void expect_batch(void *context, size_t batch, int worker) {
    (void)worker;
    expectation_job *job = context;
    brdf_sample pairs[PAIRS_PER_BATCH];
    brdf_direction_pairs(BRDF_PAIRS_TO_JUDGE, batch * PAIRS_PER_BATCH, PAIRS_PER_BATCH, pairs);
    if (job->crowds_backscatter)
        brdf_crowd_backscatter(BRDF_PAIRS_TO_JUDGE, batch * PAIRS_PER_BATCH, PAIRS_PER_BATCH, pairs);
    for (const brdf_sample *pair = pairs; pair < pairs + PAIRS_PER_BATCH; pair++) {
        job->batches[batch].squares +=
            pair->weight * brdf_expected_square(&job->expectation, vec3_load(pair->wi), vec3_load(pair->wo));
        job->batches[batch].weight += pair->weight;
    }
}

static bool hold_out_of_completion(brdf_fit_errors *errors, brdf_evaluator maps,
                                   const brdf_measurement *measurement, brdf_pool *pool, brdf_error *error) {
    const brdf_training *readings = &measurement->training;
    const brdf_holding_out at_random = {brdf_random_fold, BRDF_MAX_FOLDS,     readings->samples,
                                        readings->count,  BRDF_ENOUGH_JUDGES, maps},
                           by_incidence = {brdf_incidence_fold,
                                           BRDF_INCIDENCE_FOLDS,
                                           readings->samples,
                                           readings->count,
                                           SIZE_MAX,
                                           maps};
    brdf_fold_error folds[BRDF_MAX_FOLDS];
    if (!brdf_hold_out(measurement->completion, &at_random, folds, pool, error))
        return false;
    errors->log_rms = brdf_log_rms_of_folds(folds, BRDF_MAX_FOLDS);
    return brdf_hold_out(measurement->completion, &by_incidence, errors->incidences, pool, error);
}

bool brdf_find_fit_errors(brdf_fit_errors *errors, const brdf_material *material,
                          const brdf_measurement *measurement, brdf_judging judging, double log_rms_of_search,
                          brdf_pool *pool, brdf_error *error) {
    const brdf_evaluator maps = brdf_material_evaluator(material),
                         truth = brdf_source_evaluator(measurement->source);
    const float floor = measurement->training.floor;
    *errors = (brdf_fit_errors){.log_rms = log_rms_of_search, .sphere_psnr = NAN};
    if (judging == BRDF_BY_FRESH_PAIRS) {
        errors->log_rms = brdf_log_rms(maps, truth, floor, pool);
        errors->sphere_psnr = brdf_sphere_psnr(maps, truth, pool);
    }
    if (judging == BRDF_BY_FOLDS_OF_THE_COMPLETION &&
        !hold_out_of_completion(errors, maps, measurement, pool, error))
        return false;
    errors->expected_log_rms = errors->log_rms;
    if (measurement->coverage != BRDF_WHOLE) {
        expectation_job job = {.expectation = {maps, measurement, errors->log_rms},
                               .crowds_backscatter = brdf_has_backscatter_peak(maps, floor)};
        brdf_pool_run(pool, BATCHES, expect_batch, &job);
        errors->expected_log_rms = brdf_log_rms_of_folds(job.batches, BATCHES);
    }
    return true;
}
