/* The numbers of one lobe: the fit's curve, and the samples that lie along it. All angles are in degrees. An
 * incidence may be NULL, and then has no samples. */
#ifndef BRDF_REPORT_LOBE_ROWS_H
#define BRDF_REPORT_LOBE_ROWS_H

#include "report/report_parts.h"

enum { BRDF_LAST_VIEW = 89 };

typedef struct brdf_plane {
    const brdf_subject *subject;
    double azimuth;   /* of the light, from the tangent */
    double tolerance; /* within which a sample counts as lying in it */
} brdf_plane;

/* Whether the sample lies in the plane. Gives wo with the light toward +x. */
bool brdf_place_in_plane(const brdf_plane *cut, const brdf_incidence *incidence, const brdf_sample *sample,
                         vec3 *wo);

/* Of such a wo: positive on the mirror side. */
double brdf_angle_in_plane(vec3 placed);

/* From 0 up to 360. */
double brdf_azimuth_in_degrees(vec3 w);

/* The samples whose light lies in the plane, and those whose detector does too. */
size_t brdf_count_lit(const brdf_plane *cut, const brdf_incidence *incidence);
size_t brdf_count_in_plane(const brdf_plane *cut, const brdf_incidence *incidence);

/* Rows of the angle in the plane, red, green, blue, and the error to expect. */
json_t *brdf_trace_fit(const brdf_plane *cut, double theta_i);

/* Rows by rising angle in the plane: that angle; red, green, blue; the sample's own theta_i, phi_i, theta_o
 * and phi_o; the fit's red, green and blue there; and the bands. Past `most_rows`, the darkest and the
 * brightest of each run of neighbours stand for it. */
json_t *brdf_list_samples(const brdf_plane *cut, const brdf_incidence *incidence, size_t most_rows);

/* The same rows, for a source that is a function. */
json_t *brdf_trace_source(const brdf_plane *cut, double theta_i);

/* What keeps the page small enough to open. SIZE_MAX if every sample fits. */
size_t brdf_most_rows_of_a_lobe(const brdf_plane *planes, int count);

/* Rows of x and y on the disc of brdf_report_gaps, for the samples that are lit; thinned if there are many.
 */
json_t *brdf_list_directions(const brdf_plane *cut, const brdf_incidence *incidence);

#endif
