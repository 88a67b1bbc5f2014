/* What an export to an optical tool says of its table: its totals, and its error against the material. */
#ifndef BRDF_EXPORT_TABLE_CHECKS_H
#define BRDF_EXPORT_TABLE_CHECKS_H

#include "factorize/export/polar_grid.h"

/* Whether every cell is grey, so that one channel holds the table. */
bool brdf_grid_is_grey(const brdf_polar_grid *grid);

/* What a table holds or integrates to, against the material's TIS. Starts zeroed. */
typedef struct brdf_tis_check {
    double worst_miss, worst_incidence;
    double greatest, greatest_incidence;
} brdf_tis_check;

/* For one incidence, in degrees, and one channel of the file. */
void brdf_check_tis(brdf_tis_check *check, double incidence, double of_material, double of_table);

/* Notes "tis_error", and warns of a miss or of a TIS above 1. */
bool brdf_note_tis_check(brdf_export_job *job, const brdf_tis_check *check);

/* The same for every block in each of `count` channels, given as weights of RGB. Also notes "tis". */
bool brdf_note_grid_totals(brdf_export_job *job, const brdf_polar_grid *grid, const vec3 *channels,
                           size_t count);

/* Notes the error between the cells, and only at the job's incidences if it has any. A file that holds
 * luminances gives them one `colour`; otherwise that is NULL. `ignores_colour` takes the material as grey
 * too. */
bool brdf_note_grid_cost(brdf_export_job *job, const brdf_polar_grid *grid, const vec3 *colour,
                         bool ignores_colour);

#endif
