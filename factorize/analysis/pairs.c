#include "factorize/analysis/pairs.h"

#include "common/random.h"

#include <stdbool.h>

#define FITTED_COSINE 0.01f

/* A quarter of the pairs are drawn where both cosines are under this. */
#define CORNER_COSINE 0.3f
#define CORNER_DRAWS 0.25f

/* Of uniform directions above the judged cosine, for independent and for mirrored pairs (the latter by Monte
 * Carlo): the mean of the weight that makes them cosine-distributed, and the share in the corner. */
static const struct { float mean_weight, corner_share; } kinds[2] = {{0.2756f, 0.0693f}, {0.541f, 0.1306f}};

static vec3 disc_point(uint64_t *state) {
    for (;;) {
        uint64_t bits = random_bits(state);
        float x = (float)(int32_t)(bits >> 40) * 0x1p-23f - 1, y = (float)(bits & 0xffffff) * 0x1p-23f - 1;
        float square = x * x + y * y;
        if (square < 1 && square > 0)
            return (vec3){x, y, square};
    }
}

/* Uniform on a zone of the sphere, where z is uniform (Archimedes), as is a disc point's squared radius. */
static vec3 uniform_direction(uint64_t *state, float lowest, float highest) {
    vec3 point = disc_point(state);
    float z = mix_float(highest, lowest, point.z), scale = sqrtf((1 - z * z) / point.z);
    return (vec3){point.x * scale, point.y * scale, z};
}

/* theta_h = u^2 pi / 2 for a uniform u, which crowds the highlight however sharp it is. */
static vec3 half_vector(uint64_t *state) {
    vec3 point = disc_point(state);
    float theta = 0.5f * BRDF_PI_F * point.z * point.z, scale = sinf(theta) / sqrtf(point.z);
    return (vec3){point.x * scale, point.y * scale, cosf(theta)};
}

float brdf_direction_pair(brdf_pair_sequence sequence, size_t index, vec3 *wi, vec3 *wo) {
    uint64_t state = (uint64_t)sequence << 48 | index;
    bool mirrored = index % 2;
    float lowest = sequence == BRDF_PAIRS_TO_FIT ? FITTED_COSINE : BRDF_JUDGED_COSINE;
    float highest = index / 2 % 4 == 3 ? CORNER_COSINE : 1;
    do {
        *wi = uniform_direction(&state, lowest, highest);
        *wo = mirrored ? vec3_reflect(*wi, half_vector(&state)) : uniform_direction(&state, lowest, highest);
    } while (!(wo->z >= lowest && wo->z <= highest));
    float density = 1 - CORNER_DRAWS;
    if (max_float(wi->z, wo->z) <= CORNER_COSINE)
        density += CORNER_DRAWS / kinds[mirrored].corner_share;
    return wi->z * (mirrored ? 1 : wo->z) / (kinds[mirrored].mean_weight * density);
}
