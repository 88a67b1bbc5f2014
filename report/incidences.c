#include "report/incidences.h"

#include "common/memory.h"

enum { BINS_PER_DEGREE = 20, BINS = 90 * BINS_PER_DEGREE + 1 };

/* How far a group reaches from its least angle, in bins. The second keeps multiples of 5 degrees apart. */
enum { NARROW = BINS_PER_DEGREE - 1, WIDE = 5 * BINS_PER_DEGREE - 1 };

/* Every 5 degrees and two more near the horizon; and the fewest samples that make a curve. */
enum { FEW_INCIDENCES = 20, LEAST_IN_A_SCAN = 5 };

/* In degrees: a stage returns to one setting far better than this. */
#define SPREAD_OF_A_SCAN 0.25

static size_t bin_of(const brdf_sample *sample) {
    return (size_t)lround(degrees_from_normal(vec3_load(sample->wi)) * BINS_PER_DEGREE);
}

/* A counting sort. Bin b is left at ends[b - 1] up to ends[b]. */
static void sort_by_bin(const brdf_source *source, const brdf_sample **sorted, size_t ends[BINS + 1]) {
    for (size_t k = 0; k < source->sample_count; k++)
        ends[bin_of(&source->samples[k]) + 1]++;
    for (size_t bin = 0; bin < BINS; bin++)
        ends[bin + 1] += ends[bin];
    for (size_t k = 0; k < source->sample_count; k++)
        sorted[ends[bin_of(&source->samples[k])]++] = &source->samples[k];
}

/* Rounded, so that a float's 29.999998 is 30 again. */
static double degrees_of(const brdf_sample *sample) {
    return rint(degrees_from_normal(vec3_load(sample->wi)) * 1000) / 1000;
}

static bool lies_in_plane(const brdf_incidence *incidence) {
    size_t outside = 0;
    for (size_t k = 0; k < incidence->count; k++) {
        const brdf_sample *sample = incidence->samples[k];
        const vec3 wo = seen_from_azimuth(vec3_load(sample->wo), azimuth_of(vec3_load(sample->wi)));
        outside += fabsf(wo.y) > BRDF_SINE_OFF_PLANE;
    }
    return incidence->most >= 1 && outside <= incidence->count / 100;
}

static void group(brdf_incidences *incidences, const size_t ends[BINS + 1], size_t width) {
    incidences->count = 0;
    for (size_t first = 0; first < ends[BINS];) {
        const brdf_sample **samples = incidences->storage + first;
        const size_t last_bin = bin_of(*samples) + width,
                     count = ends[last_bin < BINS ? last_bin : BINS] - first;
        brdf_incidence *at = &incidences->at[incidences->count++];
        *at = (brdf_incidence){.degrees = degrees_of(samples[count / 2]),
                               .least = degrees_of(samples[0]),
                               .most = degrees_of(samples[count - 1]),
                               .samples = samples,
                               .count = count};
        at->in_plane = lies_in_plane(at);
        first += count;
    }
}

/* Whether the groups are many, and most of them no scan at one setting of the light. */
static bool are_scattered(const brdf_incidences *incidences) {
    int scans = 0;
    for (const brdf_incidence *at = incidences->at; at < incidences->at + incidences->count; at++)
        scans += at->count >= LEAST_IN_A_SCAN && at->most - at->least <= SPREAD_OF_A_SCAN;
    return incidences->count > FEW_INCIDENCES && 2 * scans < incidences->count;
}

bool brdf_find_incidences(brdf_incidences *incidences, const brdf_source *source) {
    *incidences = (brdf_incidences){0};
    if (!source || !source->samples)
        return true;
    size_t ends[BINS + 1] = {0};
    incidences->storage = brdf_allocate(source->sample_count + 1, sizeof(const brdf_sample *), NULL);
    if (!incidences->storage)
        return false;
    sort_by_bin(source, incidences->storage, ends);
    group(incidences, ends, NARROW);
    if (are_scattered(incidences))
        group(incidences, ends, WIDE);
    return true;
}
