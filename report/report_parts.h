/* The figures of the report, as the JSON that the scripts in page/ draw. Each is NULL if memory ran out. */
#ifndef BRDF_REPORT_REPORT_PARTS_H
#define BRDF_REPORT_REPORT_PARTS_H

#include "common/json.h"
#include "factorize/fit/fit_errors.h"
#include "material/material.h"
#include "report/incidences.h"

/* Curves over the angle of incidence have a value at each of these steps, in degrees, from 0. */
enum { BRDF_CURVE_STEP = 5, BRDF_CURVE_ANGLES = 18 };

typedef struct brdf_subject {
    const brdf_material *material;
    const brdf_source *source; /* or NULL */
    float floor;               /* of the fit */
    bool isotropic;
    brdf_incidences incidences;
    const brdf_expectation *expectation; /* for a source of samples; otherwise NULL */
    brdf_pool *pool;
} brdf_subject;

/* The lights and the exposure, and under them the spheres; the half/difference slices; the maps. */
json_t *brdf_report_pictures(const brdf_subject *subject);

/* A hemisphere of outgoing directions, opaque where the source has no data for light from these radians.
 * If that was scanned `in_plane`, the rest is a gap, whatever other incidences may suggest. */
json_t *brdf_report_gaps(const brdf_subject *subject, double theta_i, double phi_i, bool in_plane);

/* For each plane of incidence that is shown: its lobes, and the directions measured at each. */
json_t *brdf_report_planes(const brdf_subject *subject);

/* Both by the angle of incidence. */
json_t *brdf_report_errors(const brdf_subject *subject);
json_t *brdf_report_albedo(const brdf_subject *subject);

/* `bytes` after `prefix`, in base 64. */
json_t *brdf_report_base64(const char *prefix, const brdf_buffer *bytes);

/* Takes the reference to `item`. A failure leaves NULL in `list`, so a builder checks once, at the end. */
static inline void append_item(json_t **list, json_t *item) {
    if (json_array_append_new(*list, item)) {
        json_decref(*list);
        *list = NULL;
    }
}

static inline json_t *list_of_figures(const double *values, size_t count) {
    json_t *list = json_array();
    for (size_t k = 0; k < count; k++)
        append_item(&list, brdf_json_figure(values[k]));
    return list;
}

static inline double radians(double degrees) {
    return degrees * BRDF_RADIANS_PER_DEGREE;
}

#endif
