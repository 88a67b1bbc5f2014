/* How a fit goes about its source. It is decided once, and each later stage reads only this. */
#ifndef BRDF_FIT_STRATEGY_H
#define BRDF_FIT_STRATEGY_H

#include "factorize/fit/fit_settings.h"
#include "factorize/fit/measurement.h"

/* What shapes the maps where nothing was measured. */
typedef enum brdf_filling {
    BRDF_FILL_BY_SMOOTHING,  /* there are hardly any gaps */
    BRDF_FILL_UP_TO_A_BOUND, /* smoothing, as in the paper, but no far brighter than the completion */
    BRDF_FILL_THE_GAPS,      /* the completion does, and the source does elsewhere */
    BRDF_FILL_EVERYWHERE     /* the maps see only the completion */
} brdf_filling;

/* Where the error near the measurements comes from. */
typedef enum brdf_judging {
    BRDF_BY_FRESH_PAIRS,
    BRDF_BY_FOLDS_OF_THE_SEARCH,
    BRDF_BY_FOLDS_OF_THE_COMPLETION
} brdf_judging;

typedef struct brdf_strategy {
    brdf_filling filling;
    brdf_judging judging;
    bool turns_to_axis;  /* of an anisotropic source */
    bool searches;       /* there is something to choose, or the search's folds give the error */
    bool stays_positive; /* a value of 0 would be wrong by many decades */
} brdf_strategy;

/* Refuses a direct fit of too few samples. */
bool brdf_choose_strategy(brdf_strategy *strategy, const brdf_fit_settings *plan,
                          const brdf_measurement *measurement, brdf_error *error);

#endif
