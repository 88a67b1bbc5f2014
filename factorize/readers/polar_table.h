/* What Zemax and Speos files are made of: for one direction of the light, values of f on rings about a pole.
 */
#ifndef BRDF_READERS_POLAR_TABLE_H
#define BRDF_READERS_POLAR_TABLE_H

#include "factorize/parsing/collector.h"

/* Angles are degrees. With the light at (sin i, 0, cos i), tilt t, polar angle p and azimuth a give
 *
 *     wo = cos p (-sin t, 0, cos t) + sin p (cos a (cos t, 0, sin t) + sin a (0, 1, 0)),
 *
 * and then both directions are turned about the normal by `light_azimuth`. */
typedef struct brdf_polar_table {
    double incidence, light_azimuth;
    double tilt; /* 0 for a pole on the normal, and the incidence for one on the mirror direction */
    size_t azimuth_count, polar_count;
    double *azimuths, *polars;
    float *values; /* [channel][azimuth][polar] */
    size_t channel_stride;
    brdf_cosine cosine;        /* that the values hold */
    bool is_filled_with_zeros; /* beyond the last ring that was measured, which may be one about another pole
                                */
} brdf_polar_table;

/* The integral of one channel's f times cos(theta_o), as far as the rings reach. Azimuths that span half a
 * turn or less stand for both sides of the plane of incidence. */
double brdf_polar_albedo(const brdf_polar_table *table, size_t channel);

/* Collects the cells as samples, and counts padding and copies as left out. `mirror` adds each sample's image
 * in the plane of incidence. */
bool brdf_collect_polar(const brdf_polar_table *table, bool mirror, brdf_collector *collector);

#endif
