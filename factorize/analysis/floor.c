#include "factorize/analysis/floor.h"

#include "common/error.h"
#include "factorize/analysis/albedo.h"
#include "factorize/analysis/pairs.h"
#include "factorize/source/interpolation.h"
#include "material/material.h"

#include <stdlib.h>

enum { PROBES = 2048 };

/* Floats hold the squares of a fit between these. */
#define LEAST_FLOOR 1e-20f
#define MOST_FLOOR 1e6f

/* The floor is a fifth of the level that all but the darkest twentieth reach, so it hides none of them. */
#define DARK_SHARE 0.05f
#define FLOOR_PER_DARK_LEVEL 0.2f

/* A dim source is fitted as a paint would be, whose floor is about this share of its mean. A source is dim if
 * it reflects less than black velvet. Samples are dim if four fifths are under the tail of polished metal. */
#define FLOOR_PER_MEAN 0.01f
#define BRIGHT_SHARE 0.2f
#define DIM_READING 3e-4f
#define DIM_MEAN (0.005f / BRDF_PI_F)

/* A Gaussian lobe falls without end, and no instrument follows it further than this under its mean. */
#define GREATEST_DEPTH 1e-9f

/* Noise then moves the logarithm of a dark reading by a fifth at most. */
#define FLOOR_PER_NOISE 5

/* Dark readings are good if half of them are this close to their neighbours, in the logarithm. Cornell's dark
 * paints are not. A grey table may be of one laser line, whose speckle is allowed for. */
#define GOOD_AGREEMENT 0.1f
#define GOOD_AGREEMENT_OF_GREY 0.3f

/* A floor over this would change little, and the usual one keeps errors comparable between materials. */
#define WORTH_LOWERING (0.15f * BRDF_USUAL_FLOOR)

typedef struct probe {
    float brightness;
    size_t index;
} probe;

/* The positive values of a source, or some of them, darkest first. */
typedef struct levels {
    probe at[PROBES];
    size_t count;
} levels;

static int compare_probes(const void *a, const void *b) {
    const probe *first = a, *second = b;
    if (first->brightness != second->brightness)
        return first->brightness < second->brightness ? -1 : 1;
    return (first->index > second->index) - (first->index < second->index);
}

static void find_levels(const brdf_source *source, levels *found) {
    const size_t count = source->samples && source->sample_count < PROBES ? source->sample_count : PROBES;
    found->count = 0;
    for (size_t k = 0; k < count; k++) {
        const size_t index =
            source->samples ? (size_t)((double)k / (double)count * (double)source->sample_count + 0.5) : k;
        brdf_sample sample = source->samples ? source->samples[index] : (brdf_sample){0};
        if (!source->samples) {
            brdf_direction_pairs(BRDF_PAIRS_TO_JUDGE, index, 1, &sample);
            brdf_source_fill(source, &sample, 1);
        }
        if (sample.weight > 0 && brdf_brightness(sample.value) > 0)
            found->at[found->count++] = (probe){brdf_brightness(sample.value), index};
    }
    qsort(found->at, found->count, sizeof *found->at, compare_probes);
}

static float quantile(const levels *of, float share) {
    return of->at[(size_t)(share * (float)(of->count - 1))].brightness;
}

/* Only noise makes all of a reading negative; a colour outside sRGB keeps a positive brightness. A few wild
 * readings must not set it, so it comes from the geometric mean, which for Gaussian noise is 0.53 deviations,
 * and is never over half the usual reading. */
float brdf_dark_noise(const brdf_sample *samples, size_t count) {
    double logs[2] = {0}, counts[2] = {0};
    for (size_t k = 0; k < count; k++) {
        const float brightness = brdf_brightness(samples[k].value);
        logs[brightness < 0] += brightness != 0 ? logf(fabsf(brightness)) : 0;
        counts[brightness < 0] += brightness != 0;
    }
    return counts[0] > 0 && counts[1] > 0
               ? (float)fmin(exp(logs[1] / counts[1]) / 0.53, exp(logs[0] / counts[0]) / 2)
               : 0;
}

/* Whether the readings between two levels lie near the geometric mean of their two nearest neighbours, which
 * along a scan cancels its slope. */
static bool are_good(const brdf_source *source, const levels *found, float low, float high) {
    const float tolerance =
        brdf_are_grey(source->samples, source->sample_count) ? GOOD_AGREEMENT_OF_GREY : GOOD_AGREEMENT;
    size_t near = 0, count = 0;
    for (const probe *p = found->at; p < found->at + found->count && p->brightness < high; p++) {
        if (p->brightness < low)
            continue;
        const brdf_sample *others[2];
        brdf_nearest_other_samples(source, p->index, others);
        const double squared_ratio = (double)brdf_brightness(others[0]->value) *
                                     brdf_brightness(others[1]->value) / pow(p->brightness, 2);
        near += squared_ratio > 0 && fabs(log(squared_ratio)) / 2 < tolerance;
        count++;
    }
    return 2 * near > count;
}

/* Samples crowd a peak, so their own mean says little, and their median stands in. */
static float mean_value(const brdf_source *source, const levels *found) {
    float albedo[3];
    if (source->samples)
        return quantile(found, 0.5f);
    brdf_integrate_scatter(brdf_source_evaluator(source), 0.5f, 0, (brdf_quadrature){48, 8, 1}, albedo);
    return brdf_brightness(albedo) / BRDF_PI_F;
}

static float to_one_digit(double value) {
    const double power = pow(10, floor(log10(value)));
    return (float)(round(value / power) * power);
}

/* A dense table or a formula does not tell how good its tails are, so it keeps the usual floor unless it is
 * dim as a whole, or is made to describe such tails. */
float brdf_find_floor(const brdf_source *source) {
    if (source->material && json_object_get(source->material->report, "floor"))
        return brdf_material_floor(source->material);
    levels found;
    find_levels(source, &found);
    if (!found.count)
        return BRDF_USUAL_FLOOR;
    const float mean = mean_value(source, &found);
    const float noise =
        source->samples ? FLOOR_PER_NOISE * brdf_dark_noise(source->samples, source->sample_count) : 0;
    const bool is_dim = source->samples ? quantile(&found, 1 - BRIGHT_SHARE) < DIM_READING : mean < DIM_MEAN;
    const float of_paint = is_dim ? max_float(FLOOR_PER_MEAN * mean, noise) : BRDF_USUAL_FLOOR;
    const float of_tails = max_float(
        max_float(FLOOR_PER_DARK_LEVEL * quantile(&found, DARK_SHARE), GREATEST_DEPTH * mean), noise);
    const bool has_good_tails =
        of_tails < of_paint &&
        (source->samples ? are_good(source, &found, of_tails, of_paint) : source->has_true_tails);
    const float floor = has_good_tails ? of_tails : of_paint;
    return floor < WORTH_LOWERING ? to_one_digit(max_float(floor, LEAST_FLOOR)) : BRDF_USUAL_FLOOR;
}

float brdf_material_floor(const brdf_material *material) {
    const double stated = json_number_value(json_object_get(material->report, "floor"));
    return stated > 0 ? clamp_float((float)fmin(stated, MOST_FLOOR), LEAST_FLOOR, MOST_FLOOR)
                      : BRDF_USUAL_FLOOR;
}

bool brdf_check_floor(double floor, brdf_error *error) {
    return floor == 0 || (floor >= LEAST_FLOOR && floor <= MOST_FLOOR) ||
           BRDF_BAD_ARGUMENT(error, "a floor of %g is outside the limits, %g to %g", floor,
                             (double)LEAST_FLOOR, (double)MOST_FLOOR);
}
