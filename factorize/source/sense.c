#include "factorize/source/sense.h"

#include "factorize/source/builder.h"

enum { BIN_DEGREES = 10, BINS = 90 / BIN_DEGREES };

/* The cosine of 6 degrees from the mirror direction, and the sine of 2 out of the plane of incidence. */
static const float AT_MIRROR = 0.9945f, IN_PLANE = 0.035f;
/* Past what the measured files that we have reach. */
static const float FADING = 2;

/* The greatest value at the mirror direction in a range of incidences; 0 where there is no sample. */
typedef struct highlight {
    float value, degrees_off;
} highlight;

static void find_highlights(const brdf_source *source, highlight bins[BINS]) {
    for (const brdf_sample *s = source->samples; s < source->samples + source->sample_count; s++) {
        int index = (int)(acosf(min_float(s->wi[2], 1)) / BRDF_RADIANS_PER_DEGREE + 0.5) / BIN_DEGREES;
        highlight *bin = &bins[index < BINS ? index : BINS - 1];
        float value = (s->value[0] + s->value[1] + s->value[2]) / 3;
        float to_mirror = s->wi[2] * s->wo[2] - s->wi[0] * s->wo[0] - s->wi[1] * s->wo[1];
        if (to_mirror > AT_MIRROR && value > bin->value &&
            fabsf(s->wi[0] * s->wo[1] - s->wi[1] * s->wo[0]) <= IN_PLANE * hypotf(s->wi[0], s->wi[1]))
            *bin = (highlight){value, (float)(acosf(min_float(to_mirror, 1)) / BRDF_RADIANS_PER_DEGREE)};
    }
}

/* By Fresnel's law and by foreshortening, a highlight grows toward grazing incidence. Elevations keep each
 * highlight at its mirror direction and reverse their order, so they make one that fades grow. */
void brdf_check_sense(brdf_source *source) {
    if (source->file_count < 2 || source->warning_count)
        return;
    highlight bins[BINS] = {{0}};
    find_highlights(source, bins);
    int first = 0, last = BINS - 1;
    while (first < last && bins[first].value == 0)
        first++;
    while (last > first && bins[last].value == 0)
        last--;
    if (last - first >= 2 && bins[last].degrees_off < bins[first].degrees_off + 0.5f &&
        bins[first].value > FADING * bins[last].value)
        brdf_source_warn(source, "the highlight fades toward grazing incidence, where it should grow%s",
                         source->options.elevation ? "; leave out --elevation"
                                                   : BRDF_SUGGESTION_MARK "--elevation");
}
