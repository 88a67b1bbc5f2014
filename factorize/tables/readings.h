/* A table's numbers on their way to being samples: a reading is a geometry and what was measured there. */
#ifndef BRDF_TABLES_READINGS_H
#define BRDF_TABLES_READINGS_H

#include "factorize/tables/names.h"

/* A reading is a row of floats: the four angles, these, and a value for each channel. NaN is a gap. */
enum {
    BRDF_SLOT_WEIGHT = BRDF_ANGLE_COUNT,
    BRDF_SLOT_WAVELENGTH, /* 0 if there is none; -1, -2 and -3 stand for red, green and blue */
    BRDF_SLOT_POLARIZATION,
    BRDF_SLOT_DEVIATION,
    BRDF_SLOT_VALUES
};

typedef struct brdf_readings {
    float *numbers;
    size_t count, capacity, channels;
    brdf_channel_kind kind;
    const double
        *nanometres; /* of each channel, rising, and borrowed; NULL unless the channels are a spectrum */
} brdf_readings;

static inline float *brdf_reading(const brdf_readings *readings, size_t index) {
    return readings->numbers + index * (BRDF_SLOT_VALUES + readings->channels);
}

static inline vec3 brdf_light_of(const float *reading) {
    const double unit = BRDF_RADIANS_PER_DEGREE;
    return vec3_from_angles(reading[BRDF_THETA_I] * unit, reading[BRDF_PHI_I] * unit);
}

static inline vec3 brdf_view_of(const float *reading, bool from_mirror) {
    const double unit = BRDF_RADIANS_PER_DEGREE, turn = from_mirror ? 180 : 0;
    return vec3_from_angles(reading[BRDF_THETA_O] * unit, (reading[BRDF_PHI_O] + turn) * unit);
}

/* A new reading to fill, whose values are gaps; or NULL. */
float *brdf_add_reading(brdf_readings *readings, brdf_input *input);

/* The mean of a reading's channels, of those that are no gap. */
double brdf_brightness(const brdf_readings *readings, size_t index);

/* Sorts the numbers, of which there is at least one. Medians of a table come from BRDF_MEDIAN_PROBES. */
double brdf_median(double *numbers, size_t count);
enum { BRDF_MEDIAN_PROBES = 1001 };

/* The value below which noise rules, for values that are in 1/sr once multiplied by `scale`. */
double brdf_darkest(const brdf_readings *readings, double scale);

/* For each reading, the first one whose angles round to the same multiples of `step` degrees, and which has
 * the same wavelength and polarization if `same_light`. The caller frees the result. */
uint32_t *brdf_match_geometries(const brdf_readings *readings, float step, bool same_light,
                                brdf_error *error);

size_t brdf_count_geometries(const uint32_t *first, size_t count);

/* In degrees: finer than any instrument steps, and coarser than a float's rounding. */
#define BRDF_SAME_ANGLE 0.0002f

/* The same for readings that repeat a geometry and its light. Their angles may differ by an encoder's jitter,
 * unless the table was scanned in steps as fine as that. */
uint32_t *brdf_find_repeats(const brdf_readings *readings, brdf_error *error);

/* |a - b| / (a + b + 2 darkest) of two readings. NaN if they are one, or if either has no value or weight. */
double brdf_disagreement(const brdf_readings *readings, size_t first, size_t second, double darkest);

/* Means of that. Past the first, repeats differ by more than a good goniometer's noise of 5% in each. Past
 * the second they are different things: it is a factor of 1.35, which noise of 25% does not reach. */
#define BRDF_OTHER_SCAN 0.03
#define BRDF_OTHER_MATERIAL 0.15

/* Makes the source's samples from readings in degrees and 1/sr. The wavelengths of one geometry become its
 * spectrum, and its polarizations are averaged. Afterwards the readings' numbers may only be freed. */
bool brdf_gather(brdf_readings *readings, brdf_source *source, brdf_input *input);

#endif
