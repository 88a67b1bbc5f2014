/* Advice that has been tried. The table is read again under other options, by a best-first search: each doubt
 * offers its cures, guesses.h adds other meanings, and plausibility.h ranks the results. */
#ifndef BRDF_TABLES_ADVICE_H
#define BRDF_TABLES_ADVICE_H

#include "factorize/tables/trial.h"

enum { BRDF_MAX_SUGGESTIONS = 3 };

typedef struct brdf_advice {
    char arguments[BRDF_MAX_SUGGESTIONS][240]; /* for a shell, the likeliest first */
    size_t count;
    const char *guessed_flag; /* an option of the first that no doubt asked for; or NULL */
    bool guesses_detector_at_light;
} brdf_advice;

/* For the attempt under the user's own options, which was `read` or has given up. Fails only on memory. */
bool brdf_find_advice(const brdf_attempt *attempt, const brdf_outcome *outcome, bool read,
                      brdf_advice *advice);

#endif
