/* Cross-validation of a completion: how well it predicts samples that it is not given. */
#ifndef BRDF_COMPLETION_HELD_OUT_H
#define BRDF_COMPLETION_HELD_OUT_H

#include "factorize/completion/completion.h"

/* Incidences within about 5 degrees of one multiple of 10 share a fold. */
enum { BRDF_INCIDENCE_FOLDS = 10 };
int brdf_incidence_fold(const brdf_sample *sample, bool isotropic);

/* The square of a small miss. A large one counts for less, so that no explanation wins by fitting a few
 * dropouts. */
static inline double brdf_tempered_square(double miss) {
    const double large = 0.5;
    return large * large * log1p(miss * miss / (large * large));
}

/* Sums over samples, each by its weight. */
typedef struct brdf_fold_error {
    size_t samples;
    double weight, squares;    /* of the errors that the log-RMS is made of */
    double brightness_squares; /* tempered, of the mean of the channels */
    double degrees;            /* of incidence */
} brdf_fold_error;

/* Of all of them together; NaN if none was judged. */
double brdf_log_rms_of_folds(const brdf_fold_error *errors, int count);

typedef struct brdf_holding_out {
    brdf_fold_rule fold_of;
    int fold_count;
    const brdf_sample *judges; /* some or all of the completion's samples, as they were read */
    size_t judge_count;
    size_t enough; /* no further fold is left out once so many are judged */
    /* Its errors are those of these maps, which were fitted to the whole completion, moved as the completion
     * moves without the fold. */
    brdf_evaluator maps;
} brdf_holding_out;

/* Leaves out each fold in turn. A fold that holds every judge is not judged. */
bool brdf_hold_out(const brdf_completion *completion, const brdf_holding_out *plan, brdf_fold_error *errors,
                   brdf_pool *pool, brdf_error *error);

#endif
