#include "factorize/completion/place.h"

/* Where these two logarithms level off, in radians and in sine. */
#define RETRO_OFFSET 0.01f
#define HALF_VECTOR_OFFSET 0.06f

/* Rounds off the crease of an absolute value, in its own units. */
#define APART_ROUNDING 0.1f

/* From 0 at x = 0 to 1 at x = `end`. */
static struct brdf_warp prepare(float offset, float end) {
    return (struct brdf_warp){1 / offset, 1 / logf(1 + end / offset)};
}

static inline float logarithmic(float x, struct brdf_warp warp) {
    return logf(1 + x * warp.inverse_offset) * warp.scale;
}

brdf_warps brdf_prepare_warps(const brdf_prior *prior, bool isotropic, float highlight_width) {
    return (brdf_warps){prepare(prior->half_offset + prior->highlight_share * highlight_width, BRDF_PI_F / 2),
                        prepare(prior->fresnel_offset, 1),
                        prepare(prior->grazing_offset, 1),
                        prepare(RETRO_OFFSET, 1),
                        prior->logarithmic_share_of_half,
                        isotropic};
}

static inline float rounded(float x, float radius) {
    return sqrtf(x * x + radius * radius) - radius;
}

static float around_highlight(const brdf_warps *warps, float half_angle) {
    const float angle = rounded(half_angle, 1 / (8 * warps->half.inverse_offset));
    return mix_float(angle / (BRDF_PI_F / 2), logarithmic(angle, warps->half),
                     warps->logarithmic_share_of_half);
}

static float magnified(float component) {
    return 0.5f + 0.5f * asinhf(component / HALF_VECTOR_OFFSET) / asinhf(1 / HALF_VECTOR_OFFSET);
}

brdf_place brdf_find_place(const brdf_warps *warps, vec3 wi, vec3 wo) {
    vec3 sum = vec3_add(wi, wo), line = vec3_scale(vec3_sub(wi, wo), 0.5f);
    float length = vec3_length(sum) + 1e-20f, flat = sqrtf(sum.x * sum.x + sum.y * sum.y);
    float in = 1 - logarithmic(wi.z, warps->grazing), out = 1 - logarithmic(wo.z, warps->grazing);
    float apart = rounded(in - out, APART_ROUNDING);
    return (brdf_place){{
        [BRDF_PLACE_HALF] = around_highlight(warps, atan2f(flat, sum.z)),
        [BRDF_PLACE_FRESNEL] = 1 - logarithmic(length / 2, warps->fresnel),
        [BRDF_PLACE_RETRO] = logarithmic(rounded(vec3_length(line), RETRO_OFFSET / 4), warps->retro),
        [BRDF_PLACE_GRAZING] = (in + out) / 2,
        [BRDF_PLACE_LOWEST] = (in + out + apart) / 2,
        [BRDF_PLACE_APART] = apart,
        [BRDF_PLACE_HALF_X] = warps->isotropic ? 0 : magnified(sum.x / length),
        [BRDF_PLACE_HALF_Y] = warps->isotropic ? 0 : magnified(sum.y / length),
        [BRDF_PLACE_SPREAD_X] = 0.5f + 0.5f * (line.x * line.x - line.y * line.y),
        [BRDF_PLACE_SPREAD_Y] = 0.5f + line.x * line.y,
        [BRDF_PLACE_SKEW] = max_float(in - out, 0),
    }};
}

static int bin(float share, int count) {
    return (int)clamp_float(share * (float)count, 0, (float)count - 1);
}

int brdf_sample_cell(const brdf_warps *warps, const brdf_sample *sample) {
    const brdf_place place = brdf_find_place(warps, vec3_load(sample->wi), vec3_load(sample->wo));
    const float *at = place.at;
    float azimuth = warps->isotropic ? 0 : atan2f(at[BRDF_PLACE_HALF_Y] - 0.5f, at[BRDF_PLACE_HALF_X] - 0.5f);
    int sector = bin(azimuth / BRDF_PI_F + (azimuth < 0 ? 1.0f : 0), 6);
    return ((sector * 5 + bin(at[BRDF_PLACE_APART], 5)) * 8 +
            bin(sqrtf(max_float(at[BRDF_PLACE_FRESNEL], 0)), 8)) *
               16 +
           bin(at[BRDF_PLACE_HALF], 16);
}
