/* Reading a table under some options, whole or in part, and judging the result. */
#ifndef BRDF_TABLES_TRIAL_H
#define BRDF_TABLES_TRIAL_H

#include "factorize/tables/plausibility.h"
#include "factorize/tables/rows.h"

typedef struct brdf_outcome {
    brdf_rows rows;
    brdf_plausibility judged;
    bool is_unphysical; /* by the size or the sign of its values */
} brdf_outcome;

/* A `stride` of 0 reads every row, and gives the attempt's source its samples. Any other reads about one row
 * in so many, and only judges them. Release the outcome's rows after a failure too. */
bool brdf_try_table(brdf_attempt *attempt, size_t stride, brdf_outcome *outcome);

#endif
