/* The angles of incidence at which a source of samples was measured. */
#ifndef BRDF_REPORT_INCIDENCES_H
#define BRDF_REPORT_INCIDENCES_H

#include "factorize/source/source.h"

/* One at every degree. */
enum { BRDF_MOST_INCIDENCES = 91 };

/* Of 5 degrees, by which some instruments pass over the plane of incidence so as not to shade the light. */
#define BRDF_SINE_OFF_PLANE 0.088f

typedef struct brdf_incidence {
    double degrees, least, most; /* the median and the range of its samples' theta_i */
    const brdf_sample **samples;
    size_t count;
    bool in_plane; /* the light is oblique, and next to no sample lies outside its plane */
} brdf_incidence;

typedef struct brdf_incidences {
    brdf_incidence at[BRDF_MOST_INCIDENCES]; /* rising */
    int count;
    const brdf_sample **storage;
} brdf_incidences;

/* Samples within a degree share an incidence; within 5 degrees, if the angles are many and scattered. A
 * function, or no source, has none. False if memory ran out. Free `storage`. */
bool brdf_find_incidences(brdf_incidences *incidences, const brdf_source *source);

static inline double degrees_from_normal(vec3 w) {
    return atan2f(hypotf(w.x, w.y), w.z) / BRDF_RADIANS_PER_DEGREE;
}

/* In radians. */
static inline float azimuth_of(vec3 w) {
    return atan2f(w.y, w.x);
}

/* The same direction, with azimuths counted from `azimuth`. */
static inline vec3 seen_from_azimuth(vec3 w, float azimuth) {
    return turn_about_normal(w, cosf(azimuth), -sinf(azimuth));
}

/* x and y on a disc whose radius is the angle from the normal, in degrees. */
static inline vec3 on_disc(vec3 w) {
    float flat = hypotf(w.x, w.y), scale = flat > 0 ? (float)degrees_from_normal(w) / flat : 0;
    return (vec3){w.x * scale, w.y * scale, 0};
}

#endif
