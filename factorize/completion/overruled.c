#include "factorize/completion/overruled.h"

/* A reading is overruled if the completion misses it by a factor of 1.35, and by more than noise would. */
#define LARGE_MISS 0.3
#define NOISE_DEVIATIONS 4

/* Scatter beyond this is no noise, but detail that was smoothed over. */
#define MOST_NOISE 0.1

static double log_ratio(const brdf_completion *completion, const brdf_basis_row *row,
                        const brdf_sample *sample) {
    float rgb[3];
    brdf_basis_value(&completion->basis, row, completion->posterior.coefficients, rgb);
    return brdf_log_ratio(brdf_brightness(rgb), brdf_clipped_brightness(sample->value),
                          completion->basis.lobes.floor);
}

void brdf_count_overruled(const brdf_completion *completion, brdf_overruled counts[BRDF_OBJECTIONS]) {
    const brdf_observations *all = &completion->observations;
    for (int k = 0; k < BRDF_OBJECTIONS; k++)
        counts[k] =
            (brdf_overruled){k == BRDF_FALSE_COLOUR ? completion->false_colours : 0, INFINITY, -INFINITY};
    for (size_t k = 0; k < all->count; k++) {
        const brdf_sample *sample = &all->samples[k];
        brdf_basis_row row;
        brdf_basis_evaluate(&completion->basis, vec3_load(sample->wi), vec3_load(sample->wo), &row);
        const double miss = log_ratio(completion, &row, sample);
        const double variance = brdf_noise_variance(all, k) * fmin(MOST_NOISE * MOST_NOISE / all->noise, 1);
        if (fabs(miss) < fmax(LARGE_MISS, NOISE_DEVIATIONS * sqrt(variance)))
            continue;
        brdf_basis_evaluate_reading(&completion->basis, sample, &row);
        const bool is_spill = fabs(log_ratio(completion, &row, sample)) < fabs(miss) / 2;
        brdf_overruled *own = &counts[is_spill   ? BRDF_NOT_RECIPROCAL
                                      : miss > 0 ? BRDF_FAR_BELOW
                                                 : BRDF_FAR_ABOVE];
        const float degrees = acosf(min_float(sample->wi[2], 1)) / (float)BRDF_RADIANS_PER_DEGREE;
        own->readings++;
        own->least_incidence = min_float(degrees, own->least_incidence);
        own->most_incidence = max_float(degrees, own->most_incidence);
    }
}
