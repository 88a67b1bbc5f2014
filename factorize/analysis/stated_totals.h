/* The TIS that a file states for each incidence, beside what its own values give and what a fit gives. */
#ifndef BRDF_ANALYSIS_STATED_TOTALS_H
#define BRDF_ANALYSIS_STATED_TOTALS_H

#include "factorize/source/source.h"

/* Each returns nonzero if memory ran out, as Jansson does, and adds nothing where the file states no totals.
 */

/* Adds "stated_tis" to a source's description. */
int brdf_add_stated_totals(json_t *description, const brdf_source *source);

/* Adds the material's "fitted" to each of those. */
int brdf_add_fitted_totals(json_t *description, const brdf_material *material);

#endif
