/* From the numbers in a table to values in 1/sr, and weights. */
#include "factorize/tables/rows.h"

#include "common/limits.h"
#include "factorize/parsing/colour.h"

/* In 1/sr: noise does not take a measurement as far below 0 as the first, and nothing is as dark as the
 * second. */
static const double DEEPEST_NOISE = -0.1, DARKEST_LOG10 = -30;
/* The cosine of 20 degrees, within which a detector may stand in the beam. */
static const float BLIND_SPOT = 0.94f;
/* A deviation of this share of the value gives the weight 1 of a row that states none: it is about what a
 * good goniometer claims. No row counts as more than MOST_PRECISE times as precise as the median row. */
static const double USUAL_DEVIATION = 0.02, MOST_PRECISE = 10, LEAST_PRECISE_DEVIATION = 1e3;

static bool is_usual_fill(const brdf_rows *rows, float value) {
    return value == -32768 || fabsf(value) == 32767 || value == 65535 ||
           (rows->schema.quantity.unit.per_decade == 0 && (value == -1 || value == -9)) ||
           ((value <= -99 || value >= 999) && brdf_is_nines(fabsf(value)));
}

/* A round number that no measurement gives. */
static bool is_impossible(const brdf_source *source, const brdf_rows *rows, float value) {
    if (rows->schema.quantity.unit.per_decade > 0)
        return value / rows->schema.quantity.unit.per_decade < DARKEST_LOG10;
    return value * rows->schema.quantity.unit.factor * source->settings.scale < DEEPEST_NOISE &&
           (value == floorf(value) || (value < -9 && brdf_is_nines(-value)));
}

static float *values_of(const brdf_rows *rows, size_t row) {
    return brdf_reading(&rows->readings, row) + BRDF_SLOT_VALUES;
}

/* Such a number is a fill value if no other value of its sign comes within a factor of 2 of it. Where most
 * values are negative they are logarithms that nobody declared, and none is impossible. */
static void remove_marks(brdf_source *source, brdf_rows *rows) {
    size_t count = rows->readings.count, channels = rows->readings.channels, negative = 0, removed = 0;
    for (size_t row = 0; row < count; row++)
        negative += *values_of(rows, row) < 0;
    bool knows_range = rows->schema.quantity.unit.per_decade > 0 || 2 * negative <= count;
    float reach[2] = {0}, example = 0;
    for (int pass = 0; pass < 2; pass++)
        for (size_t row = 0; row < count; row++)
            for (float *value = values_of(rows, row), *end = value + channels; value < end; value++) {
                float *others = &reach[*value < 0];
                bool is_stated = *value == (float)rows->schema.block->titles.fill;
                if (!is_stated && !is_usual_fill(rows, *value) &&
                    !(knows_range && is_impossible(source, rows, *value))) {
                    *others = fabsf(*value) > *others ? fabsf(*value) : *others;
                } else if (pass && (is_stated || fabsf(*value) > 2 * *others)) {
                    example = *value;
                    *value = NAN;
                    removed++;
                }
            }
    if (removed)
        brdf_source_note(source, "%zu cells hold a fill value, such as %g, and count as missing.", removed,
                         (double)example);
}

static bool is_zero(const brdf_rows *rows, size_t row) {
    for (size_t c = 0; c < rows->readings.channels; c++)
        if (values_of(rows, row)[c] != 0)
            return false;
    return brdf_reading(&rows->readings, row)[BRDF_SLOT_WEIGHT] > 0;
}

static bool faces_light(const brdf_source *source, const brdf_rows *rows, size_t row) {
    const float *angles = brdf_reading(&rows->readings, row);
    return vec3_dot(brdf_light_of(angles), brdf_view_of(angles, source->settings.from_mirror)) > BLIND_SPOT;
}

/* A dark material has zeros all over. One that has them only back toward the light was not measured there. */
static void remove_blind_spot(brdf_source *source, brdf_rows *rows) {
    size_t zeros = 0;
    for (size_t row = 0; row < rows->readings.count; row++) {
        if (is_zero(rows, row) && !faces_light(source, rows, row))
            return;
        zeros += is_zero(rows, row);
    }
    if (zeros < 2 || 2 * zeros > rows->readings.count)
        return;
    for (size_t row = 0; row < rows->readings.count; row++)
        for (size_t c = is_zero(rows, row) ? rows->readings.channels : 0; c--;)
            values_of(rows, row)[c] = NAN;
    brdf_source_note(
        source, "%zu values of 0, all where the detector would hide the light, count as missing.", zeros);
}

/* CIE 15:2004, with the white of D65 as 1. */
static void lab_to_xyz(float values[3]) {
    const double white[] = {0.95047, 1, 1.08883}, knee = 6.0 / 29, y = (values[0] + 16) / 116.0;
    const double roots[] = {y + values[1] / 500.0, y, y - values[2] / 200.0};
    bool is_colour = values[0] >= 0;
    for (int c = 0; c < 3; c++)
        values[c] = is_colour
                        ? brdf_narrow(white[c] * (roots[c] > knee ? pow(roots[c], 3)
                                                                  : 3 * knee * knee * (roots[c] - 4.0 / 29)))
                        : NAN;
}

/* The deviation of the value's logarithm, which is its deviation as a share of it; NaN if it is not known. */
static double deviation_of_logarithm(const brdf_rows *rows, size_t row, double darkest) {
    const brdf_unit *unit = &rows->schema.quantity.unit;
    double deviation = brdf_reading(&rows->readings, row)[BRDF_SLOT_DEVIATION], sum = 0, count = 0;
    if (!(deviation > 0))
        return NAN;
    if (rows->schema.deviation_share > 0)
        return deviation * rows->schema.deviation_share;
    if (unit->per_decade > 0)
        return deviation * M_LN10 / unit->per_decade;
    for (size_t c = 0; c < rows->readings.channels; c++)
        if (!isnan(values_of(rows, row)[c])) {
            sum += fabsf(values_of(rows, row)[c]);
            count++;
        }
    return count > 0 ? deviation * unit->factor / fmax(sum / count, darkest) : NAN;
}

/* A deviation of 0 means that none was found, as from one reading, so that row counts as a usual one. */
static void weigh_by_deviations(brdf_source *source, brdf_rows *rows) {
    double probes[BRDF_MEDIAN_PROBES], darkest = brdf_darkest(&rows->readings, source->settings.scale);
    size_t count = rows->readings.count, known = 0;
    for (size_t row = 0; row < count; row += count / BRDF_MEDIAN_PROBES + 1)
        if (!isnan(probes[known] = deviation_of_logarithm(rows, row, darkest)))
            known++;
    double median = known ? fmax(brdf_median(probes, known), 1e-6) : USUAL_DEVIATION;
    for (size_t row = 0; row < count; row++) {
        double own = deviation_of_logarithm(rows, row, darkest);
        own = fmin(isnan(own) ? median : fmax(own, median / MOST_PRECISE), LEAST_PRECISE_DEVIATION);
        brdf_reading(&rows->readings, row)[BRDF_SLOT_WEIGHT] = (float)pow(USUAL_DEVIATION / own, 2);
    }
    brdf_source_note(source, "Deviations became weights; their median is %.2g%% of the value.", 100 * median);
}

static bool list_bands(brdf_source *source, const brdf_readings *readings, brdf_error *error) {
    for (size_t row = 0; row < readings->count && source->wavelength_count < BRDF_MAX_CHANNELS; row++) {
        double nanometres = brdf_reading(readings, row)[BRDF_SLOT_WAVELENGTH];
        if (nanometres >= 10 && nanometres <= 1e6 && !brdf_add_wavelengths(source, &nanometres, 1, error))
            return false;
    }
    return true;
}

/* Rows at the very wavelength that is wanted need no others, which may have been measured at other angles. */
static void keep_wanted_band(const brdf_source *source, brdf_rows *rows) {
    brdf_readings *readings = &rows->readings;
    size_t kept = 0;
    for (size_t row = 0; row < readings->count; row++)
        if (brdf_reading(readings, row)[BRDF_SLOT_WAVELENGTH] == (float)source->settings.nanometres) {
            memmove(brdf_reading(readings, kept), brdf_reading(readings, row),
                    (BRDF_SLOT_VALUES + readings->channels) * sizeof(float));
            rows->row_of[kept++] = rows->row_of[row];
        }
    readings->count = kept ? kept : readings->count;
}

bool brdf_choose_band(brdf_source *source, brdf_rows *rows, brdf_error *error) {
    if (!source->options.wavelength)
        return true;
    if (!list_bands(source, &rows->readings, error))
        return false;
    keep_wanted_band(source, rows);
    return true;
}

void brdf_convert_values(brdf_source *source, brdf_rows *rows) {
    brdf_unit unit = rows->schema.quantity.unit;
    if (!rows->schema.is_lab)
        remove_marks(source, rows);
    if (unit.per_decade == 0)
        remove_blind_spot(source, rows);
    for (size_t row = 0; row < rows->readings.count; row++) {
        float *values = values_of(rows, row);
        if (rows->schema.is_lab)
            lab_to_xyz(values);
        for (size_t c = 0; c < rows->readings.channels; c++)
            values[c] = brdf_narrow(brdf_from_unit(unit, values[c]));
    }
    if (rows->schema.has_deviations)
        weigh_by_deviations(source, rows);
}
