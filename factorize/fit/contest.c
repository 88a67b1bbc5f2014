#include "factorize/fit/contest.h"

#include "common/error.h"

#include <string.h>

/* The number of trials is not known ahead, so progress creeps toward its end, halfway after this many. */
enum { HALFWAY_TRIALS = 8 };

/* One odd sample can decide a close result, so a recipe must do better in all folds but one, unless it lowers
 * the error to this share. */
#define DECISIVE 0.8

typedef struct trial {
    const brdf_contest *contest;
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

brdf_samples brdf_contest_samples(const brdf_contest *contest) {
    return limited(contest->folds->fitted[0], contest->sample_limit);
}

static void run_fold(void *context, size_t fold, int worker) {
    (void)worker;
    trial *t = context;
    const brdf_contest *contest = t->contest;
    brdf_pool *pool = contest->folds->count == 1 ? contest->pool : NULL;
    brdf_factors *fit = &t->folds[fold].fit;
    brdf_error *error = &t->folds[fold].error;
    brdf_regression regression = t->recipe->regression;
    regression.resumes = t->start == BRDF_FROM_BEST;
    *fit = (brdf_factors){.layout = t->recipe->layout, .offset = t->recipe->offset};
    t->folds[fold].done =
        (!regression.resumes || brdf_factors_resample(fit, &contest->fits[fold], error)) &&
        brdf_regress(&regression, limited(contest->folds->fitted[fold], contest->sample_limit), fit, pool,
                     error) &&
        brdf_factors_add_error(fit, limited(contest->folds->held_out[fold], 2 * contest->sample_limit),
                               &t->folds[fold].squares, &t->folds[fold].weight, pool, error);
}

static double collect_error(brdf_contest *contest, const trial *t) {
    double squares = 0, weight = 0;
    for (int fold = 0; fold < contest->folds->count; fold++) {
        squares += rgb4_sum(t->folds[fold].squares);
        weight += 3 * t->folds[fold].weight;
        if (!t->folds[fold].done && !contest->failed && contest->error)
            *contest->error = t->folds[fold].error;
        contest->failed |= !t->folds[fold].done;
    }
    return weight > 0 ? sqrt(squares / weight) : 0;
}

static bool beats_best(const brdf_contest *contest, const trial *t, double log_rms, double bar) {
    int folds_lost = 0;
    for (int fold = 0; fold < contest->folds->count; fold++)
        folds_lost += rgb4_sum(t->folds[fold].squares) > contest->fold_squares[fold];
    return log_rms < bar * contest->log_rms && (folds_lost <= 1 || log_rms < DECISIVE * contest->log_rms);
}

bool brdf_contest_try(brdf_contest *contest, const brdf_recipe *recipe, brdf_start start, double bar) {
    double fraction = 0.1 + 0.8 * contest->trials / (contest->trials + HALFWAY_TRIALS);
    contest->failed = contest->failed || !brdf_report_progress(contest->progress, contest->user, fraction,
                                                               "choosing the maps", contest->error);
    if (contest->failed)
        return false;
    trial t = {.contest = contest, .recipe = recipe, .start = start};
    brdf_pool_run(contest->pool, (size_t)contest->folds->count, run_fold, &t);
    double log_rms = collect_error(contest, &t);
    bool wins =
        !contest->failed && (!contest->trials++ || isinf(bar) || beats_best(contest, &t, log_rms, bar));
    for (int fold = 0; fold < contest->folds->count; fold++) {
        brdf_factors_release(wins ? &contest->fits[fold] : &t.folds[fold].fit);
        if (!wins)
            continue;
        contest->fits[fold] = t.folds[fold].fit;
        contest->fold_squares[fold] = rgb4_sum(t.folds[fold].squares);
    }
    if (wins) {
        contest->best = *recipe;
        contest->log_rms = log_rms;
    }
    return wins;
}

brdf_contest brdf_contest_restart(brdf_contest *contest) {
    const brdf_contest earlier = *contest;
    memset(contest->fits, 0, sizeof contest->fits);
    contest->log_rms = INFINITY;
    return earlier;
}

void brdf_contest_release(brdf_contest *contest) {
    for (int fold = 0; fold < BRDF_MAX_FOLDS; fold++)
        brdf_factors_release(&contest->fits[fold]);
}
