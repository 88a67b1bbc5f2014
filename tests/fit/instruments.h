/* Instruments that measure a known material, with noise. */
#ifndef BRDF_TESTS_FIT_INSTRUMENTS_H
#define BRDF_TESTS_FIT_INSTRUMENTS_H

#include "tests/fit/fixtures.h"

typedef struct instrument {
    const brdf_source *truth;
    float noise, noise_floor; /* deviations: relative, and in 1/sr */
    bool sees_backscatter;    /* through a beam splitter */
    uint64_t seed;
    brdf_sample *samples;
    size_t count, capacity;
} instrument;

/* In degrees. The detector sees nothing past 80, nor as a rule within 4 of the light. */
void measure_at(instrument *device, double theta_i, double phi_i, double theta_o, double phi_o);

/* A camera under a dome, at four incidences. */
void measure_by_imaging(instrument *device);
/* Rings about the mirror direction, at four incidences and at each of `rotations` of the specimen. */
void measure_by_scatterometer(instrument *device, int rotations);
void measure_in_plane(instrument *device);
/* A dozen readings of a multi-angle colorimeter. */
void measure_by_hand(instrument *device);

/* A source of the samples so far, which the caller frees. */
brdf_source *source_of_instrument(const instrument *device);

/* The fit of those. */
brdf_material *fit_instrument(const instrument *device, brdf_fit_options options);

/* The sum of two models, each turned about the normal by some degrees. It must outlive its source. */
typedef struct blend {
    const char *models[2];
    double degrees[2];
    brdf_source *terms[2];
} blend;

brdf_source *open_blend(blend *sum);
void close_blend(blend *sum, brdf_source *source);

#endif
