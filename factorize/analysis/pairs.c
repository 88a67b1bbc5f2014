#include "factorize/analysis/pairs.h"

#include "common/random.h"

#include <stdbool.h>

#define FITTED_COSINE 0.01f

/* The mean of z over the directions that are kept; near the horizon more mirror images fall below it. */
#define MEAN_HEIGHT 0.525f
#define MEAN_MIRRORED_HEIGHT 0.541f

/* Uniform on the hemisphere: a uniform point of the unit disc, by Lambert's equal-area projection. Weighted
 * by z, such directions count as cosine-distributed ones. */
static vec3 uniform_direction(uint64_t *state) {
    for (;;) {
        uint64_t bits = random_bits(state);
        float x = (float)(int32_t)(bits >> 40) * 0x1p-23f - 1, y = (float)(bits & 0xffffff) * 0x1p-23f - 1;
        float flat = x * x + y * y;
        if (flat < 1 && flat > 0)
            return (vec3){x * sqrtf(2 - flat), y * sqrtf(2 - flat), 1 - flat};
    }
}

/* theta_h = u^2 pi / 2 for a uniform u, which crowds the highlight however sharp it is. */
static vec3 half_vector(uint64_t *state) {
    float u = random_float(state), theta = 0.5f * BRDF_PI_F * u * u;
    vec3 around = uniform_direction(state);
    float scale = sinf(theta) / sqrtf(around.x * around.x + around.y * around.y);
    return (vec3){around.x * scale, around.y * scale, cosf(theta)};
}

float brdf_direction_pair(brdf_pair_sequence sequence, size_t index, vec3 *wi, vec3 *wo) {
    float lowest = sequence == BRDF_PAIRS_TO_FIT ? FITTED_COSINE : BRDF_JUDGED_COSINE;
    uint64_t state = (uint64_t)sequence << 48 | index;
    bool mirrored = index % 2;
    do {
        *wi = uniform_direction(&state);
        *wo = mirrored ? vec3_reflect(*wi, half_vector(&state)) : uniform_direction(&state);
    } while (!(wi->z > lowest && wo->z > lowest));
    return mirrored ? wi->z / MEAN_MIRRORED_HEIGHT : wi->z * wo->z / (MEAN_HEIGHT * MEAN_HEIGHT);
}
