/* A whole fit: sample, complete, search, solve, round to 16 bits, measure. */
#include "common/clock.h"
#include "common/error.h"
#include "common/memory.h"
#include "common/options.h"
#include "factorize/fit/axis.h"
#include "factorize/fit/fit_report.h"
#include "factorize/fit/search.h"
#include "factorize/solver/lapack.h"
#include "material/material.h"

#define FINAL_TOLERANCE 3e-4f

/* The completion's samples in the gaps of a dense source: how many pairs are tried, and a weight so light
 * that a measured sample nearby prevails. */
enum { GAP_PAIRS = 20000 };
#define GAP_WEIGHT 0.1f

typedef struct fitting {
    const brdf_source *source;
    brdf_fit_options options;
    brdf_fit_settings plan;
    brdf_pool *pool;
    brdf_error *error;

    brdf_measurement measurement;
    brdf_training completed; /* drawn from the completion: everywhere, or only in the gaps */
    brdf_training *training; /* what the maps are chosen on: the measurement's samples, or those */
    brdf_anisotropy_axis axis;
    float turn;
    brdf_copies copies;
    brdf_folds folds;
    brdf_validation validation;
    brdf_recipe recipe;
    brdf_factors factors;
    brdf_material *material;

    brdf_fit_seconds seconds;
    double stage_start;
} fitting;

static bool begin_stage(fitting *f, double fraction, const char *stage) {
    f->stage_start = clock_seconds();
    return brdf_report_progress(f->options.progress, f->options.user, fraction, stage, f->error);
}

static bool end_stage(const fitting *f, double *seconds) {
    *seconds = clock_seconds() - f->stage_start;
    return true;
}

static bool check_direct_fit(const fitting *f) {
    const size_t count = f->measurement.training.count;
    return !f->plan.direct || (!f->source->in_plane && count >= BRDF_LEAST_SAMPLES) ||
           BRDF_BAD_INPUT(f->error, f->source->name, 0,
                          "too few samples for a direct fit, which needs %d and some outside the plane of "
                          "incidence: there are %zu%s; "
                          "without --layout they are completed first",
                          BRDF_LEAST_SAMPLES, count, f->source->in_plane ? ", all in that plane" : "");
}

static bool value_in_gap(const void *context, vec3 wi, vec3 wo, float rgb[3]) {
    const fitting *f = context;
    const brdf_evaluator completed = brdf_completion_evaluator(f->measurement.completion);
    return (f->measurement.sparse || !brdf_source_value(f->source, wi, wo, rgb)) &&
           completed.value(completed.context, wi, wo, rgb);
}

/* A direct fit of samples takes nothing from the completion but the error to expect in the gaps. */
static bool complete(fitting *f) {
    const bool sparse = f->measurement.sparse;
    f->training = &f->measurement.training;
    if (!brdf_measurement_has_gaps(&f->measurement) || (f->plan.direct && !f->source->samples))
        return true;
    if (!brdf_report_progress(f->options.progress, f->options.user, 0.03, "completing the measurement",
                              f->error) ||
        !brdf_measurement_complete(&f->measurement, f->pool, f->error))
        return false;
    if (f->plan.direct)
        return true;
    if (sparse)
        f->training = &f->completed;
    return brdf_training_collect(&f->completed, &(brdf_source){.evaluate = value_in_gap, .state = f},
                                 sparse ? f->plan.completed_samples : GAP_PAIRS, BRDF_USUAL_FLOOR, f->pool,
                                 f->error);
}

/* Maps over |x| and |y| hold a mirror symmetry at a quarter of the size, but only in the frame of its plane.
 */
static bool turn_to_axis(fitting *f) {
    if (f->measurement.isotropic)
        return true;
    f->axis = brdf_find_axis(f->measurement.sparse ? brdf_completion_evaluator(f->measurement.completion)
                                                   : brdf_source_evaluator(f->source),
                             f->pool);
    if (f->plan.direct || f->axis.mirror_plane == 0)
        return true;
    f->turn = f->axis.mirror_plane;
    brdf_turn_samples(f->completed.samples, f->completed.count, -f->turn);
    if (f->training != &f->completed)
        brdf_turn_samples(f->training->samples, f->training->count, -f->turn);
    return true;
}

static bool sample(fitting *f) {
    return begin_stage(f, 0, "sampling") &&
           brdf_measurement_collect(&f->measurement, f->source, f->plan.samples, f->pool, f->error) &&
           check_direct_fit(f) && complete(f) && turn_to_axis(f) && end_stage(f, &f->seconds.sample);
}

/* Scattered samples always go through cross-validation, since their reported error comes from it. */
static bool search(fitting *f) {
    const brdf_fit_settings *plan = &f->plan;
    bool maps_are_isotropic =
        plan->layout.count ? brdf_layout_is_isotropic(&plan->layout) : f->measurement.isotropic;
    f->copies = brdf_copies_for(f->training, f->measurement.isotropic, maps_are_isotropic);
    if (!plan->has_offset && plan->smoothness > 0 && !f->training->scattered) {
        f->recipe = brdf_first_recipe(plan, f->training);
        return true;
    }
    f->validation = (brdf_validation){.folds = &f->folds,
                                      .pool = f->pool,
                                      .progress = f->options.progress,
                                      .user = f->options.user,
                                      .error = f->error};
    f->stage_start = clock_seconds();
    if (!brdf_folds_create(&f->folds, f->training, f->measurement.isotropic, f->copies, f->error) ||
        !brdf_search(&f->validation, plan, f->training,
                     (brdf_symmetry){f->measurement.isotropic, f->axis.has_two_mirrors}))
        return false;
    f->recipe = f->validation.best;
    return end_stage(f, &f->seconds.search);
}

static bool regress_on_all(fitting *f) {
    const brdf_training *training = f->training;
    const brdf_regression *settings = &f->recipe.regression;
    const size_t images = brdf_copy_count(f->copies),
                 in_gaps = training == &f->completed ? 0 : f->completed.count;
    if (images == 1 && !in_gaps)
        return brdf_regress(settings, (brdf_samples){training->samples, training->count}, &f->factors,
                            f->pool, f->error);
    const size_t count = training->count * images;
    brdf_sample *samples = brdf_allocate_aligned(count + in_gaps, sizeof *samples, f->error);
    if (!samples)
        return false;
    for (size_t k = 0; k < training->count; k++)
        brdf_write_copies(&training->samples[k], k, f->copies, samples + k * images);
    for (size_t k = 0; k < in_gaps; k++) {
        samples[count + k] = f->completed.samples[k];
        samples[count + k].weight *= GAP_WEIGHT;
    }
    bool done =
        brdf_regress(settings, (brdf_samples){samples, count + in_gaps}, &f->factors, f->pool, f->error);
    free(samples);
    return done;
}

static bool solve(fitting *f) {
    f->factors = (brdf_factors){.layout = f->recipe.layout, .offset = f->recipe.offset};
    f->recipe.regression.tolerance = FINAL_TOLERANCE;
    f->recipe.regression.resumes = f->validation.trials > 0;
    if (!begin_stage(f, 0.9, "solving") ||
        (f->validation.trials && !brdf_factors_resample(&f->factors, &f->validation.fits[0], f->error)) ||
        !regress_on_all(f))
        return false;
    brdf_factors_close_poles(&f->factors);
    f->material = brdf_factors_to_material(&f->factors, f->error);
    if (f->material)
        f->material->turn = f->turn;
    return f->material && end_stage(f, &f->seconds.solve);
}

static bool measure(fitting *f) {
    brdf_fit_record record = {.source = f->source,
                              .measurement = &f->measurement,
                              .layout = &f->recipe.layout,
                              .layout_name = f->plan.name,
                              .smoothness = f->options.smoothness < 0 ? 0 : f->recipe.regression.smoothness,
                              .grain = f->axis.grain,
                              .completed = f->completed.count > 0};
    return begin_stage(f, 0.97, "measuring") &&
           brdf_find_fit_errors(&record.errors, f->material, f->source, &f->measurement,
                                f->training->scattered ? f->validation.log_rms : NAN, f->pool, f->error) &&
           brdf_attach_fit_report(f->material, &record, f->pool, f->error) &&
           end_stage(f, &f->seconds.measure) && begin_stage(f, 1, "done");
}

brdf_material *brdf_fit(const brdf_source *source, const brdf_fit_options *options, brdf_error *error) {
    fitting f = {.source = source, .error = error};
    if (!source) {
        brdf_set_error(error, BRDF_ERROR_ARGUMENT, NULL, 0, "there is no source to fit");
        return NULL;
    }
    if (!brdf_copy_options(&f.options, sizeof f.options, options, error) ||
        !brdf_fit_settings_create(&f.plan, &f.options, source->samples != NULL, error))
        return NULL;
    if (!brdf_lapack_open(error))
        return NULL;
    f.pool = brdf_pool_create(f.options.threads, error);
    if (f.pool && sample(&f) && search(&f) && solve(&f) && measure(&f)) {
        f.material->seconds = f.seconds;
    } else {
        brdf_blame_file(error, source->name);
        brdf_material_free(f.material);
        f.material = NULL;
    }
    brdf_lapack_close();
    brdf_factors_release(&f.factors);
    brdf_validation_release(&f.validation);
    free(f.folds.storage);
    free(f.completed.samples);
    brdf_measurement_release(&f.measurement);
    brdf_pool_free(f.pool);
    return f.material;
}
