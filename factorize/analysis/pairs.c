#include "factorize/analysis/pairs.h"

#include "common/quad.h"
#include "common/random.h"
#include "factorize/analysis/floor.h"

#define FITTED_COSINE 0.01f

/* A quarter of the pairs are drawn where both cosines are under this. */
#define CORNER_COSINE 0.3f
#define CORNER_DRAWS 0.25f

/* Of uniform directions above the judged cosine, for independent and for mirrored pairs (the latter by Monte
 * Carlo): the mean of the weight that makes them cosine-distributed, and the share in the corner. */
static const struct { float mean_weight, corner_share; } kinds[2] = {{0.2756f, 0.0693f}, {0.541f, 0.1306f}};

/* Both a disc point and a pair are drawn until one is accepted. Branches on that would be mispredicted, so a
 * batch is drawn in rounds, each of which lists what must be drawn again. */
enum { BATCH = 256 };

typedef struct batch {
    size_t count, place[BATCH]; /* in the caller's samples */
    uint64_t state[BATCH];
    int32_t mirrored[BATCH];
    float highest[BATCH], disc[2][2][BATCH], wi[3][BATCH], wo[3][BATCH], weight[BATCH];
} batch;

static void draw_disc_points(batch *b, int which) {
    uint16_t again[BATCH] = {0};
    for (size_t k = 0; k < b->count; k++)
        again[k] = (uint16_t)k;
    for (size_t count = b->count, left; count; count = left) {
        left = 0;
        for (size_t j = 0; j < count; j++) {
            size_t k = again[left] = again[j];
            uint64_t bits = random_bits(&b->state[k]);
            float x = b->disc[which][0][k] = (float)(int32_t)(bits >> 40) * 0x1p-23f - 1;
            float y = b->disc[which][1][k] = (float)(int32_t)(bits & 0xffffff) * 0x1p-23f - 1;
            left += (x * x + y * y >= 1) | (x * x + y * y <= 0);
        }
    }
}

/* Uniform on a zone of the sphere, where z is uniform (Archimedes), as is a disc point's squared radius. */
static vec3 uniform_direction(float x, float y, float lowest, float highest) {
    float square = x * x + y * y, z = mix_float(highest, lowest, square), scale = sqrtf((1 - z * z) / square);
    return (vec3){x * scale, y * scale, z};
}

/* Up to pi / 2, where the series' first dropped term is 6e-8. Unlike sinf, it compiles to vector code. */
static float sine(float x) {
    float s = x * x;
    return x + x * s *
                   (-1 / 6.0f +
                    s * (1 / 120.0f + s * (-1 / 5040.0f + s * (1 / 362880.0f - s * (1 / 39916800.0f)))));
}

/* theta_h = u^2 pi / 2 for a uniform u, which crowds the highlight however sharp it is. */
static vec3 half_vector(float x, float y) {
    float square = x * x + y * y, theta = 0.5f * BRDF_PI_F * square * square;
    float scale = sine(theta) / sqrtf(square), half_sine = sine(0.5f * theta);
    return (vec3){x * scale, y * scale, 1 - 2 * half_sine * half_sine};
}

static float weight_of(vec3 wi, vec3 wo, bool mirrored) {
    float corner_share = mirrored ? kinds[1].corner_share : kinds[0].corner_share;
    float density =
        1 - CORNER_DRAWS + (max_float(wi.z, wo.z) <= CORNER_COSINE ? CORNER_DRAWS / corner_share : 0);
    return wi.z * (mirrored ? 1 : wo.z) /
           ((mirrored ? kinds[1].mean_weight : kinds[0].mean_weight) * density);
}

BRDF_ALSO_FOR_AVX2 static void find_directions(batch *b, float lowest) {
    for (size_t k = 0; k < b->count; k++) {
        float x = b->disc[1][0][k], y = b->disc[1][1][k];
        vec3 wi = uniform_direction(b->disc[0][0][k], b->disc[0][1][k], lowest, b->highest[k]);
        vec3 near = vec3_reflect(wi, half_vector(x, y)), any = uniform_direction(x, y, lowest, b->highest[k]);
        b->wi[0][k] = wi.x;
        b->wi[1][k] = wi.y;
        b->wi[2][k] = wi.z;
        vec3 wo = b->mirrored[k] ? near : any;
        b->wo[0][k] = wo.x;
        b->wo[1][k] = wo.y;
        b->wo[2][k] = wo.z;
        b->weight[k] = weight_of(wi, wo, b->mirrored[k]);
    }
}

/* Stores every pair, and keeps in the batch those whose wo is out of bounds. */
static void store_pairs(batch *b, float lowest, brdf_sample *samples) {
    size_t left = 0;
    for (size_t k = 0; k < b->count; k++) {
        brdf_sample *sample = &samples[b->place[k]];
        for (int c = 0; c < 3; c++) {
            sample->wi[c] = b->wi[c][k];
            sample->wo[c] = b->wo[c][k];
        }
        sample->weight = b->weight[k];
        b->place[left] = b->place[k];
        b->state[left] = b->state[k];
        b->mirrored[left] = b->mirrored[k];
        b->highest[left] = b->highest[k];
        left += (b->wo[2][k] < lowest) | (b->wo[2][k] > b->highest[k]);
    }
    b->count = left;
}

static float lowest_cosine(brdf_pair_sequence sequence) {
    return sequence == BRDF_PAIRS_TO_FIT ? FITTED_COSINE : BRDF_JUDGED_COSINE;
}

void brdf_direction_pairs(brdf_pair_sequence sequence, size_t first, size_t count, brdf_sample *samples) {
    const float lowest = lowest_cosine(sequence);
    batch b;
    b.count = 0;
    for (size_t next = 0; next < count || b.count;) {
        for (; next < count && b.count < BATCH; next++, b.count++) {
            size_t index = first + next;
            b.place[b.count] = next;
            b.state[b.count] = (uint64_t)sequence << 48 | index;
            b.mirrored[b.count] = index % 2;
            b.highest[b.count] = index / 2 % 4 == 3 ? CORNER_COSINE : 1;
        }
        draw_disc_points(&b, 0);
        draw_disc_points(&b, 1);
        find_directions(&b, lowest);
        store_pairs(&b, lowest, samples);
    }
}

float brdf_direction_pair(brdf_pair_sequence sequence, size_t index, vec3 *wi, vec3 *wo) {
    brdf_sample pair = {0};
    brdf_direction_pairs(sequence, index, 1, &pair);
    *wi = vec3_load(pair.wi);
    *wo = vec3_load(pair.wo);
    return pair.weight;
}

/* About `angle` radians from w, at `bearing` around it. */
static vec3 beside(vec3 w, float angle, float bearing) {
    const vec3 level = vec3_unit((vec3){-w.y, w.x + 1e-20f, 0}), rising = vec3_cross(w, level);
    return vec3_unit(vec3_add(
        w, vec3_add(vec3_scale(level, angle * cosf(bearing)), vec3_scale(rising, angle * sinf(bearing)))));
}

/* How much ln f rises and falls as wo leaves wi. The mean of both sides cancels the slope of a broad lobe. */
static float variation_about(brdf_evaluator function, float floor, vec3 wi) {
    enum { STEPS = 24 };
    const float furthest = 0.2f, shrinking = 0.75f;
    float variation = 0, last = NAN;
    for (int step = 0; step < STEPS; step++) {
        const float angle = furthest * powf(shrinking, (float)step);
        float left[3], right[3];
        if (!function.value(function.context, wi, beside(wi, angle, 0), left) ||
            !function.value(function.context, wi, beside(wi, -angle, 0), right))
            continue;
        const float level = (brdf_floored_log(brdf_brightness(left), floor) +
                             brdf_floored_log(brdf_brightness(right), floor)) /
                            2;
        variation += isnan(last) ? 0 : fabsf(level - last);
        last = level;
    }
    return variation;
}

/* A peak changes f by a factor of 2 at most incidences; the edge of a lobe does at a few. */
bool brdf_has_backscatter_peak(brdf_evaluator function, float floor) {
    enum { LIGHTS = 7, FIRST_DEGREES = 18, STEP_DEGREES = 6 };
    int peaks = 0;
    for (int k = 0; k < LIGHTS; k++)
        peaks +=
            variation_about(function, floor,
                            vec3_from_angles((FIRST_DEGREES + STEP_DEGREES * k) * BRDF_RADIANS_PER_DEGREE,
                                             k + 0.3)) > logf(2);
    return 2 * peaks > LIGHTS;
}

/* The angle from wi is u^3 / 2 for a uniform u, which crowds a peak however sharp it is. */
void brdf_crowd_backscatter(brdf_pair_sequence sequence, size_t first, size_t count, brdf_sample *samples) {
    for (size_t index = first; index < first + count; index++) {
        if (index % 8 != 1 && index % 8 != 4) /* one pair of each kind, and none in the corner */
            continue;
        brdf_sample *sample = &samples[index - first];
        uint64_t state = (uint64_t)sequence << 56 | index;
        const float u = random_float(&state);
        const vec3 wo = beside(vec3_load(sample->wi), u * u * u / 2, 2 * BRDF_PI_F * random_float(&state));
        if (wo.z > lowest_cosine(sequence))
            vec3_store(sample->wo, wo);
    }
}
