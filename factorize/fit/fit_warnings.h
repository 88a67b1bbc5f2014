/* What a user should be told of a finished fit. */
#ifndef BRDF_FIT_FIT_WARNINGS_H
#define BRDF_FIT_FIT_WARNINGS_H

#include "factorize/fit/fit_report.h"

/* Appends to the report's lists "warnings" and "overruled". False if memory ran out. */
bool brdf_add_fit_warnings(json_t *report, const brdf_material *material, const brdf_fit_record *record,
                           brdf_pool *pool);

#endif
