#include "factorize/fit/measurement.h"

#include "common/error.h"
#include "factorize/analysis/survey.h"
#include "factorize/fit/isotropy.h"

#include <stdlib.h>

/* A multi-angle colorimeter has five geometries or more, and fewer cannot tell a base from a lobe's height
 * and width.
 */
enum { LEAST_GEOMETRIES = 5 };

/* In degrees of the half angle, which is half the distance from the mirror direction. */
#define LEAST_HALF_ANGLE_RANGE 1.0

/* The search needs this many samples to see where texels are lacking, and with incidences more than 6 degrees
 * or so apart it learns their grid. */
enum { DENSE_SAMPLES = 24000, DENSE_INCIDENCES = 13 };

/* Where maps are fitted to the samples themselves, the completion serves only the gaps, and needs no more. */
enum { SAMPLES_FOR_GAPS = 12000 };

/* Smoothness alone bridges a smaller share of the pairs. */
#define LEAST_GAPS 0.02

static size_t count_incidences(const brdf_training *training) {
    bool seen[91] = {0};
    size_t count = 0;
    for (size_t k = 0; k < training->count && count < DENSE_INCIDENCES; k++) {
        long degrees = lround(acosf(clamp_float(training->samples[k].wi[2], 0, 1)) / BRDF_RADIANS_PER_DEGREE);
        count += !seen[degrees];
        seen[degrees] = true;
    }
    return count;
}

static bool check_enough(const brdf_training *training, bool isotropic, brdf_error *error) {
    uint64_t keys[LEAST_GEOMETRIES];
    size_t geometries = 0;
    double least = INFINITY, most = 0;
    for (const brdf_sample *sample = training->samples; sample < training->samples + training->count;
         sample++) {
        if (geometries == LEAST_GEOMETRIES && most - least >= LEAST_HALF_ANGLE_RANGE)
            return true;
        size_t same = 0;
        const uint64_t key = brdf_geometry_key(sample, isotropic);
        while (same < geometries && keys[same] != key)
            same++;
        if (same == geometries && geometries < LEAST_GEOMETRIES)
            keys[geometries++] = key;
        const vec3 sum = vec3_add(vec3_load(sample->wi), vec3_load(sample->wo));
        const double half = atan2f(hypotf(sum.x, sum.y), sum.z) / BRDF_RADIANS_PER_DEGREE;
        least = fmin(least, half);
        most = fmax(most, half);
    }
    if (geometries < LEAST_GEOMETRIES)
        return BRDF_BAD_INPUT(
            error, NULL, 0,
            "too few samples to fit: they have %zu %s of light and detector, and at least %d are "
            "needed; 'brdf-factorize plan' lists geometries to measure",
            geometries, geometries == 1 ? "geometry" : "different geometries", LEAST_GEOMETRIES);
    return most - least >= LEAST_HALF_ANGLE_RANGE ||
           BRDF_BAD_INPUT(
               error, NULL, 0,
               "too few samples to fit: all lie about %.0f degrees from the mirror direction, so the "
               "highlight's shape is unknown; measure at other distances from it",
               least + most);
}

bool brdf_measurement_collect(brdf_measurement *measurement, const brdf_source *source, size_t wanted,
                              float floor, brdf_pool *pool, brdf_error *error) {
    *measurement = (brdf_measurement){.source = source, .unmeasured = brdf_unmeasured_share(source)};
    const brdf_training *training = &measurement->training;
    if (!brdf_training_collect(&measurement->training, source, wanted,
                               floor > 0 ? floor : brdf_find_floor(source), pool, error))
        return false;
    const bool is_sparse = training->scattered &&
                           (training->count < DENSE_SAMPLES || count_incidences(training) < DENSE_INCIDENCES);
    measurement->coverage = is_sparse                              ? BRDF_SPARSE
                            : measurement->unmeasured > LEAST_GAPS ? BRDF_GAPPED
                                                                   : BRDF_WHOLE;
    return check_enough(training, source->isotropy == BRDF_ISOTROPIC, error) &&
           brdf_find_isotropy(source, pool, &measurement->isotropic, error);
}

bool brdf_measurement_complete(brdf_measurement *measurement, brdf_pool *pool, brdf_error *error) {
    if (measurement->coverage == BRDF_WHOLE)
        return true;
    const brdf_training *training = &measurement->training;
    const bool takes_all = measurement->coverage == BRDF_SPARSE || training->count < SAMPLES_FOR_GAPS;
    const brdf_completion_input input = {training->samples, takes_all ? training->count : SAMPLES_FOR_GAPS,
                                         training->floor, measurement->isotropic};
    measurement->completion = brdf_complete(&input, &brdf_calibrated_prior, pool, error);
    return measurement->completion;
}

bool brdf_is_left_to_completion(const brdf_measurement *measurement, vec3 wi, vec3 wo) {
    return measurement->coverage == BRDF_SPARSE ||
           (measurement->coverage == BRDF_GAPPED &&
            !brdf_source_value(measurement->source, wi, wo, (float[3]){0}));
}

static bool best_known_value(const void *context, vec3 wi, vec3 wo, float rgb[3]) {
    const brdf_measurement *measurement = context;
    if (!brdf_is_left_to_completion(measurement, wi, wo))
        return brdf_source_value(measurement->source, wi, wo, rgb);
    brdf_completion_evaluator(measurement->completion).value(measurement->completion, wi, wo, rgb);
    return measurement->coverage == BRDF_SPARSE;
}

brdf_evaluator brdf_measurement_evaluator(const brdf_measurement *measurement) {
    return (brdf_evaluator){best_known_value, measurement};
}

void brdf_measurement_release(brdf_measurement *measurement) {
    brdf_completion_free(measurement->completion);
    free(measurement->training.samples);
}
