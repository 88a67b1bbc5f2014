#include "factorize/tables/readings.h"

#include "common/limits.h"
#include "common/memory.h"

#include <string.h>

enum { KEY_SIZE = BRDF_ANGLE_COUNT + 2 };

float *brdf_add_reading(brdf_readings *readings, brdf_input *input) {
    if (readings->count == BRDF_MAX_SAMPLES) {
        (void)BRDF_REFUSE_LINE(input, BRDF_TOO_MANY_SAMPLES);
        return NULL;
    }
    if (!brdf_reserve(&readings->numbers, &readings->capacity, readings->count + 1,
                      (BRDF_SLOT_VALUES + readings->channels) * sizeof(float), input->error))
        return NULL;
    float *reading = brdf_reading(readings, readings->count++);
    for (size_t c = 0; c < readings->channels; c++)
        reading[BRDF_SLOT_VALUES + c] = NAN;
    return reading;
}

double brdf_brightness(const brdf_readings *readings, size_t index) {
    const float *values = brdf_reading(readings, index) + BRDF_SLOT_VALUES;
    double sum = 0, count = 0;
    for (size_t c = 0; c < readings->channels; c++)
        if (!isnan(values[c])) {
            sum += values[c];
            count++;
        }
    return count > 0 ? sum / count : NAN;
}

static int compare_doubles(const void *a, const void *b) {
    return *(const double *)a < *(const double *)b ? -1 : *(const double *)a > *(const double *)b ? 1 : 0;
}

double brdf_median(double *numbers, size_t count) {
    qsort(numbers, count, sizeof *numbers, compare_doubles);
    return numbers[count / 2];
}

/* An ordinary instrument resolves 0.001/sr. One that measured a far darker table resolves more, down to the
 * noise that its negative values show. */
double brdf_darkest(const brdf_readings *readings, double scale) {
    double positive[BRDF_MEDIAN_PROBES], negative[BRDF_MEDIAN_PROBES];
    size_t positives = 0, negatives = 0;
    for (size_t k = 0; k < readings->count; k += readings->count / BRDF_MEDIAN_PROBES + 1) {
        double value = brdf_brightness(readings, k);
        if (value > 0)
            positive[positives++] = value;
        else if (value < 0)
            negative[negatives++] = -value;
    }
    double ordinary = 1e-3 / scale, noise = negatives ? brdf_median(negative, negatives) : 0;
    return positives ? fmin(ordinary, fmax(brdf_median(positive, positives) / 10, 10 * noise)) : ordinary;
}

double brdf_disagreement(const brdf_readings *readings, size_t first, size_t second, double darkest) {
    const float *a = brdf_reading(readings, first), *b = brdf_reading(readings, second);
    double difference = 0, sum = 0;
    for (size_t c = BRDF_SLOT_VALUES; a != b && c < BRDF_SLOT_VALUES + readings->channels; c++)
        if (!isnan(a[c] + b[c])) {
            difference += fabsf(a[c] - b[c]);
            sum += fabsf(a[c]) + fabsf(b[c]) + 2 * darkest;
        }
    return sum > 0 && a[BRDF_SLOT_WEIGHT] > 0 && b[BRDF_SLOT_WEIGHT] > 0 ? difference / sum : NAN;
}

static uint64_t make_key(const float *reading, float step, bool same_light, uint32_t key[KEY_SIZE]) {
    /* Adding 0 makes one number of -0 and 0. */
    float rounded[KEY_SIZE] = {0};
    for (int k = 0; k < BRDF_ANGLE_COUNT; k++)
        rounded[k] = rintf(reading[k] / step) + 0.0f;
    if (same_light) {
        rounded[BRDF_ANGLE_COUNT] = reading[BRDF_SLOT_WAVELENGTH];
        rounded[BRDF_ANGLE_COUNT + 1] = reading[BRDF_SLOT_POLARIZATION];
    }
    memcpy(key, rounded, sizeof rounded);
    uint64_t hash = 0;
    for (int k = 0; k < KEY_SIZE; k++) {
        hash = (hash ^ key[k]) * 0x9e3779b97f4a7c15U;
        hash ^= hash >> 32;
    }
    return hash;
}

static bool have_one_key(const float *a, const float *b, float step, bool same_light) {
    uint32_t key[KEY_SIZE], other[KEY_SIZE];
    make_key(a, step, same_light, key);
    make_key(b, step, same_light, other);
    return !memcmp(key, other, sizeof key);
}

/* By a hash table with linear probing. A slot holds a geometry's first reading plus one, under some bits of
 * its hash. Cache misses rule here: those bits spare looking at most other readings, and since the hashes are
 * made first, a slot can be fetched ahead. */
uint32_t *brdf_match_geometries(const brdf_readings *readings, float step, bool same_light,
                                brdf_error *error) {
    enum { INDEX_BITS = 26, INDEX_MASK = (1 << INDEX_BITS) - 1, AHEAD = 16 };
    _Static_assert(BRDF_MAX_SAMPLES < (int)INDEX_MASK, "a slot holds any reading's index");
    uint64_t count = readings->count, size = count + count / 2 + 1;
    uint32_t *table = brdf_allocate(size, sizeof *table, error);
    uint32_t *first = table ? brdf_allocate(count, sizeof *first, error) : NULL;
    for (uint32_t k = 0, key[KEY_SIZE]; first && k < count; k++)
        first[k] = (uint32_t)make_key(brdf_reading(readings, k), step, same_light, key);
    for (uint32_t k = 0; first && k < count; k++) {
        if (k + AHEAD < count)
            __builtin_prefetch(&table[first[k + AHEAD] * size >> 32]);
        uint32_t tag = first[k] << INDEX_BITS, *slot = &table[first[k] * size >> 32];
        while (*slot && !((*slot & ~(uint32_t)INDEX_MASK) == tag &&
                          have_one_key(brdf_reading(readings, k),
                                       brdf_reading(readings, (*slot & INDEX_MASK) - 1), step, same_light)))
            slot = slot + 1 < table + size ? slot + 1 : table;
        if (!*slot)
            *slot = tag | (k + 1);
        first[k] = (*slot & INDEX_MASK) - 1;
    }
    free(table);
    return first;
}

size_t brdf_count_geometries(const uint32_t *first, size_t count) {
    size_t geometries = 0;
    for (size_t k = 0; k < count; k++)
        geometries += first[k] == k;
    return geometries;
}

/* Where repeats are few, this saves matching a large table again. */
static uint32_t *keep_exact_repeats(const brdf_readings *readings, uint32_t *first) {
    for (uint32_t k = 0; k < readings->count; k++)
        for (int angle = 0; first[k] != k && angle < BRDF_ANGLE_COUNT; angle++)
            if (fabsf(brdf_reading(readings, k)[angle] - brdf_reading(readings, first[k])[angle]) >
                BRDF_SAME_ANGLE)
                first[k] = k;
    return first;
}

/* Jitter gives most geometries a few readings, far from the next geometry's. A fine scan gives many to a few
 * geometries at its peak, or has neighbours just beyond the jitter too. */
uint32_t *brdf_find_repeats(const brdf_readings *readings, brdf_error *error) {
    const float jitter = 0.1f;
    uint32_t *first = brdf_match_geometries(readings, jitter, true, error);
    size_t geometries = first ? brdf_count_geometries(first, readings->count) : 0, repeated = 0;
    if (!first || 4 * (readings->count - geometries) < geometries)
        return first ? keep_exact_repeats(readings, first) : NULL;
    uint32_t *coarse = brdf_match_geometries(readings, 3 * jitter, true, error);
    bool is_crowded = coarse && 5 * brdf_count_geometries(coarse, readings->count) < 4 * geometries;
    for (uint32_t k = 0; coarse && k < readings->count; k++) { /* now it marks the geometries that repeat */
        coarse[k] = 0;
        if (first[k] != k && !coarse[first[k]]++)
            repeated++;
    }
    bool is_jitter = coarse && !is_crowded && 4 * repeated >= geometries, has_failed = !coarse;
    free(coarse);
    if (is_jitter)
        return first;
    free(first);
    return has_failed ? NULL : brdf_match_geometries(readings, BRDF_SAME_ANGLE, true, error);
}
