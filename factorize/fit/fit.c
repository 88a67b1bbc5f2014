/* A whole fit: sample, complete, search, solve, round to 16 bits, measure. */
#include "common/clock.h"
#include "common/error.h"
#include "common/memory.h"
#include "common/options.h"
#include "factorize/fit/axis.h"
#include "factorize/fit/final_solve.h"
#include "factorize/fit/fit_report.h"
#include "factorize/fit/search.h"
#include "factorize/solver/lapack.h"
#include "material/material.h"

/* How many pairs are tried for the gaps. */
enum { GAP_PAIRS = 20000 };

typedef struct fitting {
    const brdf_source *source;
    brdf_fit_options options;
    brdf_fit_settings plan;
    brdf_pool *pool;
    brdf_error *error;

    brdf_measurement measurement;
    brdf_strategy strategy;
    brdf_training completed; /* drawn from the completion: everywhere, or only in the gaps */
    brdf_training *training; /* what the maps are chosen on: the measurement's samples, or those */
    brdf_anisotropy_axis axis;
    float turn;
    brdf_copies copies;
    brdf_folds folds;
    brdf_validation validation;
    brdf_recipe recipe;
    bool used_gaps;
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

static bool value_in_gap(const void *context, vec3 wi, vec3 wo, float rgb[3]) {
    const fitting *f = context;
    const brdf_evaluator completed = brdf_completion_evaluator(f->measurement.completion);
    return (f->training == &f->completed || !brdf_source_value(f->source, wi, wo, rgb)) &&
           completed.value(completed.context, wi, wo, rgb);
}

static bool complete(fitting *f) {
    const brdf_training *readings = &f->measurement.training;
    const bool everywhere = f->strategy.filling == BRDF_FILL_EVERYWHERE;
    f->training = everywhere ? &f->completed : &f->measurement.training;
    if (f->strategy.filling == BRDF_FILL_BY_SMOOTHING)
        return true;
    if (!brdf_report_progress(f->options.progress, f->options.user, 0.03, "completing the measurement",
                              f->error) ||
        !brdf_measurement_complete(&f->measurement, f->pool, f->error) ||
        !brdf_training_collect(&f->completed, &(brdf_source){.evaluate = value_in_gap, .state = f},
                               everywhere ? f->plan.completed_samples : GAP_PAIRS, readings->floor, f->pool,
                               f->error))
        return false;
    if (everywhere)
        brdf_training_revisit(&f->completed, readings, brdf_completion_evaluator(f->measurement.completion));
    return true;
}

/* Maps over |x| and |y| hold a mirror symmetry at a quarter of the size, but only in the frame of its plane.
 */
static bool turn_to_axis(fitting *f) {
    if (f->measurement.isotropic)
        return true;
    f->axis = brdf_find_axis(brdf_measurement_evaluator(&f->measurement), f->training->floor, f->pool);
    if (!f->strategy.turns_to_axis || f->axis.mirror_plane == 0)
        return true;
    f->turn = f->axis.mirror_plane;
    brdf_turn_samples(f->completed.samples, f->completed.count, -f->turn);
    if (f->training != &f->completed)
        brdf_turn_samples(f->training->samples, f->training->count, -f->turn);
    return true;
}

static bool sample(fitting *f) {
    return begin_stage(f, 0, "sampling") &&
           brdf_measurement_collect(&f->measurement, f->source, f->plan.samples, (float)f->options.floor,
                                    f->pool, f->error) &&
           brdf_choose_strategy(&f->strategy, &f->plan, &f->measurement, f->error) && complete(f) &&
           turn_to_axis(f) && end_stage(f, &f->seconds.sample);
}

static bool search(fitting *f) {
    const brdf_fit_settings *plan = &f->plan;
    bool maps_are_isotropic =
        plan->layout.count ? brdf_layout_is_isotropic(&plan->layout) : f->measurement.isotropic;
    f->copies = brdf_copies_for(f->training, f->measurement.isotropic, maps_are_isotropic);
    if (!f->strategy.searches) {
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

static bool solve(fitting *f) {
    const brdf_final_solve job = {
        .strategy = &f->strategy,
        .recipe = f->recipe,
        .start = f->strategy.searches ? &f->validation.fits[0] : NULL,
        .training = f->training,
        .copies = f->copies,
        .in_gaps = {f->completed.samples, f->training == &f->completed ? 0 : f->completed.count}};
    if (!begin_stage(f, 0.9, "solving"))
        return false;
    f->material = brdf_solve_finally(&job, &f->used_gaps, f->pool, f->error);
    if (f->material)
        f->material->turn = f->turn;
    return f->material && end_stage(f, &f->seconds.solve);
}

static bool measure(fitting *f) {
    brdf_fit_record record = {.measurement = &f->measurement,
                              .strategy = &f->strategy,
                              .layout = &f->recipe.layout,
                              .layout_name = f->plan.name,
                              .smoothness = f->options.smoothness < 0 ? 0 : f->recipe.regression.smoothness,
                              .grain = f->axis.grain,
                              .completed = f->used_gaps || f->training == &f->completed};
    return begin_stage(f, 0.97, "measuring") &&
           brdf_find_fit_errors(&record.errors, f->material, &f->measurement, f->strategy.judging,
                                f->validation.log_rms, f->pool, f->error) &&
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
    brdf_validation_release(&f.validation);
    free(f.folds.storage);
    free(f.completed.samples);
    brdf_measurement_release(&f.measurement);
    brdf_pool_free(f.pool);
    return f.material;
}
