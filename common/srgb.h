/* The primaries and the transfer curve of sRGB (IEC 61966-2-1). */
#ifndef BRDF_COMMON_SRGB_H
#define BRDF_COMMON_SRGB_H

#include "common/vector.h"

/* What red, green and blue add to X, Y and Z. */
static const vec3 brdf_xyz_weights[3] = {{0.4124564f, 0.3575761f, 0.1804375f},
                                         {0.2126729f, 0.7151522f, 0.0721750f},
                                         {0.0193339f, 0.1191920f, 0.9503041f}};

/* Clamps to [0, 1] first. */
static inline float srgb_encode(float linear) {
    float x = clamp_float(linear, 0, 1);
    return x <= 0.0031308f ? 12.92f * x : 1.055f * powf(x, 1 / 2.4f) - 0.055f;
}

static inline float srgb_decode(float encoded) {
    return encoded <= 0.04045f ? encoded / 12.92f : powf((encoded + 0.055f) / 1.055f, 2.4f);
}

#endif
