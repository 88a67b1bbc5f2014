/* Powers and logarithms of vectors. */
#ifndef BRDF_PIPELINE_KERNEL_POWERS_H
#define BRDF_PIPELINE_KERNEL_POWERS_H

#include "render/pipeline/lanes/lanes.h"

/* The minimax cubic on [0, 1]: within 7.5e-5 of the result. */
LANE_FUNCTION vf power_of_two(vf x) {
    vf f = x - v_floor(x);
    return v_scale(0.99992531f + f * (0.69583303f + f * (0.22606759f + f * 0.07802466f)), x);
}

/* For x >= 1, to 0.008: the exponent, and a parabola in the mantissa. */
LANE_FUNCTION vf rough_log2(vf x) {
    vu bits = v_bits(x);
    vf mantissa = v_to_float(bits & 0x7fffff) * 0x1p-23f;
    return v_to_float(bits >> 23) - 127.0f + mantissa + 0.346f * mantissa * (1.0f - mantissa);
}

/* For a normal x > 0, to 2e-6: with x = 2^e m and m near 1, ln m = 2 atanh((m - 1) / (m + 1)). */
LANE_FUNCTION vf fine_log2(vf x) {
    vf exponent = v_to_float(v_bits(x * (float)M_SQRT2) >> 23) - 127.0f, m = v_scale(x, -exponent);
    vf z = (m - 1.0f) / (m + 1.0f), square = z * z;
    return exponent + (float)(2 * M_LOG2E) * z * (1.0f + square * (1.0f / 3 + square * (1.0f / 5)));
}

#endif
