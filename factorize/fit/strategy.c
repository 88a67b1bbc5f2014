#include "factorize/fit/strategy.h"

#include "common/error.h"

static bool check_direct_fit(const brdf_measurement *measurement, brdf_error *error) {
    const size_t count = measurement->training.count;
    const bool in_plane = measurement->source->in_plane;
    return (!in_plane && count >= BRDF_LEAST_SAMPLES) ||
           BRDF_BAD_INPUT(error, NULL, 0,
                          "too few samples for a direct fit, which needs %d and some outside the plane of "
                          "incidence: there are %zu%s; without --layout they are completed first",
                          BRDF_LEAST_SAMPLES, count, in_plane ? ", all in that plane" : "");
}

bool brdf_choose_strategy(brdf_strategy *strategy, const brdf_fit_settings *plan,
                          const brdf_measurement *measurement, brdf_error *error) {
    const bool has_readings = measurement->training.scattered,
               is_given = plan->layout.count && plan->smoothness > 0;
    const bool is_direct = is_given || !plan->has_offset; /* the paper's fit, to the samples as they are */
    const brdf_filling filling = measurement->coverage == BRDF_WHOLE    ? BRDF_FILL_BY_SMOOTHING
                                 : is_direct                            ? BRDF_FILL_UP_TO_A_BOUND
                                 : measurement->coverage == BRDF_GAPPED ? BRDF_FILL_THE_GAPS
                                                                        : BRDF_FILL_EVERYWHERE;
    *strategy =
        (brdf_strategy){.filling = filling,
                        .judging = filling == BRDF_FILL_EVERYWHERE ? BRDF_BY_FOLDS_OF_THE_COMPLETION
                                   : has_readings                  ? BRDF_BY_FOLDS_OF_THE_SEARCH
                                                                   : BRDF_BY_FRESH_PAIRS,
                        .turns_to_axis = !is_direct,
                        .searches = has_readings || plan->has_offset || !is_given,
                        .stays_positive = has_readings || measurement->training.floor != BRDF_USUAL_FLOOR};
    return !is_direct || check_direct_fit(measurement, error);
}
