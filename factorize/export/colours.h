/* What the exports turn linear sRGB into. */
#ifndef BRDF_EXPORT_COLOURS_H
#define BRDF_EXPORT_COLOURS_H

#include "common/srgb.h"

#include <stdbool.h>

static inline bool brdf_is_grey(vec3 f, float floor) {
    const float tolerance = 1e-3f;
    return fabsf(f.x - f.y) + fabsf(f.z - f.y) <= tolerance * (f.y + floor);
}

enum { BRDF_FLAT_BANDS = 3, BRDF_FLAT_BAND_ENDS = 2 * BRDF_FLAT_BANDS };

/* A spectrum of three flat bands with ramps between them. The edges are where the bands' levels stay furthest
 * from negative, and the levels undo the bands' colours under D65, as factorize/parsing/colour.c finds them.
 */
static const float brdf_flat_band_ends[BRDF_FLAT_BAND_ENDS] = {360, 482, 502, 581, 601, 830};
static const vec3 brdf_flat_band_weights[BRDF_FLAT_BANDS] = {
    {0.018020f, 0.044081f, 0.937899f}, {0.012422f, 0.964412f, 0.023166f}, {0.978201f, 0.009827f, 0.011972f}};

#endif
