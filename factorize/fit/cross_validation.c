#include "factorize/fit/cross_validation.h"

#include "common/error.h"

/* The number of trials is not known ahead, so progress creeps toward its end, halfway after this many. */
enum { HALFWAY_TRIALS = 8 };

/* One odd sample can decide a close result, so a recipe must do better in all folds but one, unless it lowers
 * the error to this share. */
#define DECISIVE 0.8

typedef struct trial {
    const brdf_validation *validation;
    const brdf_recipe *recipe;
    brdf_start start;
    struct {
        brdf_factors fit;
        rgb4 squares;
        double weight;
        bool done;
        brdf_error error;
    } folds[BRDF_MAX_FOLDS];
} trial;

static brdf_samples limited(brdf_samples samples, size_t limit) {
    return (brdf_samples){samples.at, samples.count < limit ? samples.count : limit};
}

brdf_samples brdf_validation_samples(const brdf_validation *validation) {
    return limited(validation->folds->fitted[0], validation->sample_limit);
}

static void run_fold(void *context, size_t fold, int worker) {
    (void)worker;
    trial *t = context;
    const brdf_validation *validation = t->validation;
    brdf_pool *pool = validation->folds->count == 1 ? validation->pool : NULL;
    brdf_factors *fit = &t->folds[fold].fit;
    brdf_error *error = &t->folds[fold].error;
    brdf_regression regression = t->recipe->regression;
    regression.resumes = t->start == BRDF_FROM_BEST;
    *fit = brdf_factors_of(t->recipe);
    t->folds[fold].done =
        (!regression.resumes || brdf_factors_resample(fit, &validation->fits[fold], error)) &&
        brdf_regress(&regression, limited(validation->folds->fitted[fold], validation->sample_limit), fit,
                     pool, error) &&
        brdf_factors_add_error(fit, limited(validation->folds->held_out[fold], 2 * validation->sample_limit),
                               &t->folds[fold].squares, &t->folds[fold].weight, pool, error);
}

static double collect_error(brdf_validation *validation, const trial *t) {
    double squares = 0, weight = 0;
    for (int fold = 0; fold < validation->folds->count; fold++) {
        squares += rgb4_sum(t->folds[fold].squares);
        weight += 3 * t->folds[fold].weight;
        if (!t->folds[fold].done && !validation->failed && validation->error)
            *validation->error = t->folds[fold].error;
        validation->failed |= !t->folds[fold].done;
    }
    return weight > 0 ? sqrt(squares / weight) : 0;
}

static bool beats_best(const brdf_validation *validation, const trial *t, double log_rms, double bar) {
    int folds_lost = 0;
    for (int fold = 0; fold < validation->folds->count; fold++)
        folds_lost += rgb4_sum(t->folds[fold].squares) > validation->fold_squares[fold];
    return log_rms < bar * validation->log_rms &&
           (folds_lost <= 1 || log_rms < DECISIVE * validation->log_rms);
}

bool brdf_validation_try(brdf_validation *validation, const brdf_recipe *recipe, brdf_start start,
                         double bar) {
    double fraction = 0.1 + 0.8 * validation->trials / (validation->trials + HALFWAY_TRIALS);
    validation->failed =
        validation->failed || !brdf_report_progress(validation->progress, validation->user, fraction,
                                                    "choosing the maps", validation->error);
    if (validation->failed)
        return false;
    trial t = {.validation = validation, .recipe = recipe, .start = start};
    brdf_pool_run(validation->pool, (size_t)validation->folds->count, run_fold, &t);
    double log_rms = collect_error(validation, &t);
    bool wins = !validation->failed &&
                (!validation->trials++ || isinf(bar) || beats_best(validation, &t, log_rms, bar));
    for (int fold = 0; fold < validation->folds->count; fold++) {
        brdf_factors_release(wins ? &validation->fits[fold] : &t.folds[fold].fit);
        if (!wins)
            continue;
        validation->fits[fold] = t.folds[fold].fit;
        validation->fold_squares[fold] = rgb4_sum(t.folds[fold].squares);
    }
    if (wins) {
        validation->best = *recipe;
        validation->log_rms = log_rms;
    }
    return wins;
}

void brdf_validation_release(brdf_validation *validation) {
    for (int fold = 0; fold < BRDF_MAX_FOLDS; fold++)
        brdf_factors_release(&validation->fits[fold]);
}
