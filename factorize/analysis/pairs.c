#include "factorize/analysis/pairs.h"

#include "common/random.h"

#define FITTED_COSINE 0.01f

/* A uniform point of the unit disc, lifted to the hemisphere, is cosine-distributed (Malley 1988). */
static vec3 cosine_direction(uint64_t *state) {
    for (;;) {
        uint64_t bits = random_bits(state);
        float x = (float)(int32_t)(bits >> 40) * 0x1p-23f - 1, y = (float)(bits & 0xffffff) * 0x1p-23f - 1;
        float flat = x * x + y * y;
        if (flat < 1 && flat > 0)
            return (vec3){x, y, sqrtf(1 - flat)};
    }
}

/* theta_h = u^2 pi / 2 for a uniform u, which crowds the highlight however sharp it is. */
static vec3 half_vector(uint64_t *state) {
    float u = random_float(state), theta = 0.5f * BRDF_PI_F * u * u;
    vec3 around = cosine_direction(state);
    float scale = sinf(theta) / sqrtf(around.x * around.x + around.y * around.y);
    return (vec3){around.x * scale, around.y * scale, cosf(theta)};
}

void brdf_direction_pair(brdf_pair_sequence sequence, size_t index, vec3 *wi, vec3 *wo) {
    float lowest = sequence == BRDF_PAIRS_TO_FIT ? FITTED_COSINE : BRDF_JUDGED_COSINE;
    uint64_t state = (uint64_t)sequence << 48 | index;
    do {
        *wi = cosine_direction(&state);
        *wo = index % 2 ? vec3_reflect(*wi, half_vector(&state)) : cosine_direction(&state);
    } while (!(wi->z > lowest && wo->z > lowest));
}
