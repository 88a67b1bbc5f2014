/* Telling the user how a table's columns were understood, what is in doubt, and what to type. */
#ifndef BRDF_TABLES_EXPLAIN_H
#define BRDF_TABLES_EXPLAIN_H

#include "factorize/tables/advice.h"

/* Gives the source its columns and warnings; or returns false with the refusal, where the table was not
 * `read` or a doubt is grave. */
bool brdf_explain(brdf_attempt *attempt, const brdf_outcome *outcome, bool read, const brdf_advice *advice);

#endif
