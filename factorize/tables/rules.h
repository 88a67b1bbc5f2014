/* The third stage: each column gets its role. A name proposes one (names.h), --columns overrules it, and then
 * an ordered list of rules looks at the column's neighbours and its numbers. */
#ifndef BRDF_TABLES_RULES_H
#define BRDF_TABLES_RULES_H

#include "factorize/tables/column.h"

/* The caller frees `columns->at`, after a failure too. */
bool brdf_apply_rules(brdf_attempt *attempt, const brdf_block *block, brdf_columns *columns);

/* Whether aspecular angles over this range are the standard ones of ASTM E2194 and E2539. */
bool brdf_are_meter_angles(double least, double greatest);

#endif
