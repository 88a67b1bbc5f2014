#include "factorize/parsing/collector.h"

#include "common/limits.h"
#include "common/memory.h"

bool brdf_check_row_count(brdf_input *input) {
    const size_t shortest_row = sizeof "0\n" - 1, size = (size_t)(input->text.rest.end - input->text.rest.at);
    if (size / shortest_row <= BRDF_MAX_SAMPLES)
        return true;
    return brdf_count_filled_lines(input->text.rest) <= BRDF_MAX_SAMPLES ||
           BRDF_REFUSE(input, "its rows are " BRDF_TOO_MANY_SAMPLES);
}

/* Bands serve only the report, so a huge file goes without them. */
static const size_t MOST_BAND_VALUES = ((size_t)256 << 20) / sizeof(float);

static bool keep_bands(brdf_collector *collector, const double *values, size_t count) {
    const brdf_channels *channels = &collector->channels;
    brdf_bands *bands = &collector->source->bands;
    size_t index = collector->source->sample_count;
    if (!index)
        *bands = channels->bands;
    if ((index + 1) * bands->count > MOST_BAND_VALUES) {
        free(bands->values);
        *bands = (brdf_bands){0};
    }
    if (!bands->count)
        return true;
    if (!brdf_reserve(&bands->values, &collector->band_capacity, index + 1, bands->count * sizeof(float),
                      collector->input->error))
        return false;
    double sums[BRDF_MAX_BANDS] = {0};
    for (size_t k = 0; k < count; k++)
        sums[channels->band_of[k]] += values[k];
    for (size_t b = 0; b < bands->count; b++)
        bands->values[index * bands->count + b] = brdf_narrow(sums[b] / channels->band_sizes[b]);
    return true;
}

static bool count_outside_gamut(brdf_collector *collector, const double *values, size_t count,
                                const double rgb[3]) {
    brdf_source *source = collector->source;
    if (!brdf_reserve(&source->outside_gamut, &collector->gamut_capacity, source->sample_count + 1, 1,
                      collector->input->error))
        return false;
    int negatives = (rgb[0] < 0) + (rgb[1] < 0) + (rgb[2] < 0);
    for (size_t k = 0; negatives && k < count; k++)
        negatives = values[k] < 0 ? 0 : negatives;
    source->outside_gamut[source->sample_count] = (unsigned char)negatives;
    return true;
}

bool brdf_collect(brdf_collector *collector, vec3 wi, vec3 wo, const double *values, double weight) {
    brdf_source *source = collector->source;
    if (source->sample_count == BRDF_MAX_SAMPLES)
        return BRDF_REFUSE_LINE(collector->input, BRDF_TOO_MANY_SAMPLES);
    if (!brdf_reserve(&source->samples, &collector->capacity, source->sample_count + 1, sizeof(brdf_sample),
                      collector->input->error))
        return false;
    size_t count = collector->channels.count;
    double rgb[3], converted[BRDF_MAX_CHANNELS];
    if (source->settings.given & BRDF_OPTION_UNIT && !collector->unit_applied) {
        for (size_t k = 0; k < count; k++)
            converted[k] = brdf_from_unit(source->settings.unit, values[k]);
        values = converted;
    }
    brdf_channels_convert(&collector->channels, values, rgb);
    if (collector->channels.converts &&
        !(keep_bands(collector, values, count) && count_outside_gamut(collector, values, count, rgb)))
        return false;
    source->samples[source->sample_count++] =
        (brdf_sample){{wi.x, wi.y, wi.z},
                      {wo.x, wo.y, wo.z},
                      {brdf_narrow(rgb[0]), brdf_narrow(rgb[1]), brdf_narrow(rgb[2])},
                      brdf_narrow(weight)};
    return true;
}

bool brdf_collect_angles(brdf_collector *collector, const double angles[BRDF_ANGLE_COUNT],
                         const double *values, double weight) {
    for (int k = 0; k < BRDF_ANGLE_COUNT; k++)
        if (fabs(angles[k]) > collector->greatest_angle[k])
            collector->greatest_angle[k] = fabs(angles[k]);
    return brdf_collect(
        collector, (vec3){brdf_narrow(angles[BRDF_THETA_I]), brdf_narrow(angles[BRDF_PHI_I]), 0},
        (vec3){brdf_narrow(angles[BRDF_THETA_O]), brdf_narrow(angles[BRDF_PHI_O]), 0}, values, weight);
}

void brdf_resolve_angles(brdf_source *source, const double radians_per_unit[BRDF_ANGLE_COUNT]) {
    const double *unit = radians_per_unit;
    for (size_t k = 0; k < source->sample_count; k++) {
        float *wi = source->samples[k].wi, *wo = source->samples[k].wo;
        vec3_store(wi, vec3_from_angles(wi[0] * unit[BRDF_THETA_I], wi[1] * unit[BRDF_PHI_I]));
        vec3_store(wo, vec3_from_angles(wo[0] * unit[BRDF_THETA_O], wo[1] * unit[BRDF_PHI_O]));
    }
}
