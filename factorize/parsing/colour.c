#include "factorize/parsing/colour.h"

#include "common/memory.h"
#include "factorize/parsing/reader.h"

#include <string.h>

enum { FIRST_NM = 380, LAST_NM = 780, STEP_NM = 5 };
/* Instruments for colour may measure this far past what can be seen. */
enum { SHORTEST_SEEN = 340, LONGEST_SEEN = 850 };

/* The CIE 1931 2-degree observer x, y, z, and the power of illuminant D65 (CIE 15:2004). */
/* clang-format off */
static const double CIE[(LAST_NM - FIRST_NM) / STEP_NM + 1][4] = {
    {0.001368, 3.9e-05, 0.00645, 49.98}, {0.002236, 6.4e-05, 0.01055, 52.31}, {0.004243, 0.00012, 0.02005, 54.65},
    {0.00765, 0.000217, 0.03621, 68.7}, {0.01431, 0.000396, 0.06785, 82.75}, {0.02319, 0.00064, 0.1102, 87.12},
    {0.04351, 0.00121, 0.2074, 91.49}, {0.07763, 0.00218, 0.3713, 92.46}, {0.1344, 0.004, 0.6456, 93.43},
    {0.2148, 0.0073, 1.039, 90.06}, {0.2839, 0.0116, 1.386, 86.68}, {0.3285, 0.01684, 1.623, 95.77},
    {0.3483, 0.023, 1.747, 104.9}, {0.3481, 0.0298, 1.783, 110.9}, {0.3362, 0.038, 1.772, 117},
    {0.3187, 0.048, 1.744, 117.4}, {0.2908, 0.06, 1.669, 117.8}, {0.2511, 0.0739, 1.528, 116.3},
    {0.1954, 0.09098, 1.288, 114.9}, {0.1421, 0.1126, 1.042, 115.4}, {0.09564, 0.139, 0.813, 115.9},
    {0.05795, 0.1693, 0.6162, 112.4}, {0.03201, 0.208, 0.4652, 108.8}, {0.0147, 0.2586, 0.3533, 109.1},
    {0.0049, 0.323, 0.272, 109.4}, {0.0024, 0.4073, 0.2123, 108.6}, {0.0093, 0.503, 0.1582, 107.8},
    {0.0291, 0.6082, 0.1117, 106.3}, {0.06327, 0.71, 0.07825, 104.8}, {0.1096, 0.7932, 0.05725, 106.2},
    {0.1655, 0.862, 0.04216, 107.7}, {0.2257, 0.9149, 0.02984, 106}, {0.2904, 0.954, 0.0203, 104.4},
    {0.3597, 0.9803, 0.0134, 104.2}, {0.4334, 0.995, 0.00875, 104}, {0.5121, 1, 0.00575, 102},
    {0.5945, 0.995, 0.0039, 100}, {0.6784, 0.9786, 0.00275, 98.17}, {0.7621, 0.952, 0.0021, 96.33},
    {0.8425, 0.9154, 0.0018, 96.06}, {0.9163, 0.87, 0.00165, 95.79}, {0.9786, 0.8163, 0.0014, 92.24},
    {1.026, 0.757, 0.0011, 88.69}, {1.057, 0.6949, 0.001, 89.35}, {1.062, 0.631, 0.0008, 90.01},
    {1.046, 0.5668, 0.0006, 89.8}, {1.003, 0.503, 0.00034, 89.6}, {0.9384, 0.4412, 0.00024, 88.65},
    {0.8544, 0.381, 0.00019, 87.7}, {0.7514, 0.321, 0.0001, 85.49}, {0.6424, 0.265, 5e-05, 83.29},
    {0.5419, 0.217, 3e-05, 83.49}, {0.4479, 0.175, 2e-05, 83.7}, {0.3608, 0.1382, 1e-05, 81.86},
    {0.2835, 0.107, 0, 80.03}, {0.2187, 0.0816, 0, 80.12}, {0.1649, 0.061, 0, 80.21},
    {0.1212, 0.04458, 0, 81.25}, {0.0874, 0.032, 0, 82.28}, {0.0636, 0.0232, 0, 80.28},
    {0.04677, 0.017, 0, 78.28}, {0.0329, 0.01192, 0, 74}, {0.0227, 0.00821, 0, 69.72},
    {0.01584, 0.005723, 0, 70.67}, {0.01136, 0.004102, 0, 71.61}, {0.008111, 0.002929, 0, 72.98},
    {0.00579, 0.002091, 0, 74.35}, {0.004109, 0.001484, 0, 67.98}, {0.002899, 0.001047, 0, 61.6},
    {0.002049, 0.00074, 0, 65.74}, {0.00144, 0.00052, 0, 69.89}, {0.0009999, 0.0003611, 0, 72.49},
    {0.0006901, 0.0002492, 0, 75.09}, {0.000476, 0.0001719, 0, 69.34}, {0.0003323, 0.00012, 0, 63.59},
    {0.0002348, 8.48e-05, 0, 55.01}, {0.0001662, 6e-05, 0, 46.42}, {0.0001174, 4.24e-05, 0, 56.61},
    {8.308e-05, 3e-05, 0, 66.81}, {5.871e-05, 2.12e-05, 0, 65.09}, {4.151e-05, 1.499e-05, 0, 63.38}};
/* clang-format on */

/* IEC 61966-2-1. Row k is what X, Y or Z adds to red, green and blue. */
static const double FROM_XYZ[3][3] = {{3.2404542, -0.9692660, 0.0556434},
                                      {-1.5371385, 1.8760108, -0.2040259},
                                      {-0.4985314, 0.0415560, 1.0572252}};

static bool allocate(brdf_channels *channels, size_t count, brdf_error *error) {
    *channels =
        (brdf_channels){.count = count, .weights = brdf_allocate(count, sizeof *channels->weights, error)};
    return channels->weights;
}

bool brdf_channels_of_kind(brdf_channels *channels, brdf_channel_kind kind, brdf_source *source,
                           brdf_error *error) {
    if (!allocate(channels, kind == BRDF_CHANNELS_GREY ? 1 : 3, error))
        return false;
    for (size_t k = 0; k < channels->count; k++)
        for (size_t c = 0; c < 3; c++)
            channels->weights[k][c] =
                kind == BRDF_CHANNELS_XYZ ? FROM_XYZ[k][c] : kind == BRDF_CHANNELS_GREY || k == c;
    channels->converts = kind == BRDF_CHANNELS_XYZ;
    if (channels->converts)
        brdf_source_note(source, "XYZ was converted to linear sRGB, with D65 as white.");
    return true;
}

/* The colour of D65's light at one wavelength. */
static void light_at(double nanometres, double rgb[3]) {
    double position = (nanometres - FIRST_NM) / STEP_NM, cie[4];
    size_t k = (size_t)fmin(position, (LAST_NM - FIRST_NM) / (double)STEP_NM - 1);
    for (int j = 0; j < 4; j++)
        cie[j] = CIE[k][j] + (CIE[k + 1][j] - CIE[k][j]) * (position - (double)k);
    for (int c = 0; c < 3; c++)
        rgb[c] = cie[3] * (cie[0] * FROM_XYZ[0][c] + cie[1] * FROM_XYZ[1][c] + cie[2] * FROM_XYZ[2][c]);
}

/* Adds the integral of the light times a ramp that is 1 at `own` and 0 at `neighbour`. An infinite
 * neighbour keeps the ramp at 1, and a step keeps it at 1 until half way. */
static void add_ramp(double own, double neighbour, bool step, double weight[3]) {
    double end = step ? (own + neighbour) / 2 : neighbour;
    double from = fmax(fmin(own, end), FIRST_NM), to = fmin(fmax(own, end), LAST_NM);
    int steps = to > from ? (int)ceil(to - from) : 0;
    for (int k = 0; k < steps; k++) {
        double width = (to - from) / steps, at = from + (k + 0.5) * width, rgb[3];
        light_at(at, rgb);
        for (int c = 0; c < 3; c++)
            weight[c] += rgb[c] * width * (step ? 1 : 1 - (at - own) / (neighbour - own));
    }
}

static bool group_into_bands(brdf_channels *channels, const double *nanometres, brdf_error *error) {
    size_t count = channels->count, bands = count < BRDF_MAX_BANDS ? count : BRDF_MAX_BANDS;
    if (!(channels->band_of = brdf_allocate(count, 1, error)))
        return false;
    double sums[BRDF_MAX_BANDS] = {0};
    for (size_t k = 0; k < count; k++) {
        size_t shorter = 0;
        for (size_t j = 0; j < count; j++)
            shorter += nanometres[j] < nanometres[k];
        size_t band = channels->band_of[k] = (unsigned char)(shorter * bands / count);
        sums[band] += nanometres[k];
        channels->bands.nanometres[band] = (float)(sums[band] / ++channels->band_sizes[band]);
    }
    channels->bands.count = bands;
    channels->bands.wavelengths = count;
    return channels->converts = true;
}

/* To within the six digits that a source's info gives them with. */
static bool is_same_wavelength(double a, double b) {
    return fabs(a - b) <= 1e-5 * b;
}

static bool add_wavelength(brdf_source *source, double nanometres, brdf_error *error) {
    size_t count = source->wavelength_count, capacity = count, low = 0, high = count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (is_same_wavelength(source->wavelengths[middle], nanometres))
            return true;
        if (source->wavelengths[middle] < nanometres)
            low = middle + 1;
        else
            high = middle;
    }
    if (!brdf_reserve(&source->wavelengths, &capacity, count + 1, sizeof nanometres, error))
        return false;
    memmove(source->wavelengths + low + 1, source->wavelengths + low, (count - low) * sizeof nanometres);
    source->wavelengths[low] = nanometres;
    source->wavelength_count++;
    return true;
}

bool brdf_add_wavelengths(brdf_source *source, const double *nanometres, size_t count, brdf_error *error) {
    for (size_t k = 0; k < count; k++)
        if (!add_wavelength(source, nanometres[k], error))
            return false;
    return true;
}

static void list_wavelengths(const double *nanometres, size_t count, char *text, size_t capacity) {
    const size_t most_listed = 8;
    brdf_format(text, capacity, "%g", *nanometres);
    for (size_t k = 1; k < count && count <= most_listed; k++)
        brdf_append(text, capacity, ", %g", nanometres[k]);
    brdf_append(text, capacity, count > most_listed ? " to %g nm" : " nm", nanometres[count - 1]);
}

/* Makes the band of --wavelength a grey. Between bands that are close, the spectrum is linear. */
static bool take_one_band(brdf_channels *channels, const double *nanometres, brdf_source *source,
                          brdf_error *error) {
    const double wanted = source->settings.nanometres, widest_gap = 0.05 * wanted;
    size_t count = channels->count, below = count, above = count;
    for (size_t k = 0; k < count; k++) {
        if (nanometres[k] <= wanted && (below == count || nanometres[k] > nanometres[below]))
            below = k;
        if (nanometres[k] >= wanted && (above == count || nanometres[k] < nanometres[above]))
            above = k;
    }
    bool is_between = below < count && above < count && nanometres[above] - nanometres[below] <= widest_gap;
    size_t nearest =
        above == count || (below < count && wanted - nanometres[below] < nanometres[above] - wanted) ? below
                                                                                                     : above;
    if (!is_between && !brdf_is_same_band(nanometres[nearest], wanted)) {
        char list[120];
        list_wavelengths(nanometres, count, list, sizeof list);
        return BRDF_BAD_INPUT(error, NULL, 0,
                              "--wavelength: there is no band at %g nm, nor two close ones about it; the "
                              "bands are %s" BRDF_SUGGESTION_MARK "--wavelength %g",
                              wanted, list, nanometres[nearest]);
    }
    if (!is_between || is_same_wavelength(nanometres[nearest], wanted))
        below = above = nearest;
    double share =
        below == above ? 0 : (wanted - nanometres[below]) / (nanometres[above] - nanometres[below]);
    channels->is_one_band = true;
    memset(channels->weights, 0, count * sizeof *channels->weights);
    for (int c = 0; c < 3; c++) {
        channels->weights[below][c] = 1 - share;
        channels->weights[above][c] += share;
    }
    brdf_source_note(source,
                     below == above ? "The values at %g nm are shown as grey."
                                    : "The values at %g nm, between two bands, are shown as grey.",
                     wanted);
    return brdf_source_heeds(source, BRDF_OPTION_WAVELENGTH);
}

/* Where the other bands give no colour either, one band is all that the user can have meant. */
static void warn_of_unseen_bands(const double *nanometres, size_t count, brdf_source *source) {
    size_t unseen = 0, seen = 0;
    for (size_t k = 0; k < count; k++) {
        unseen += nanometres[k] < SHORTEST_SEEN || nanometres[k] > LONGEST_SEEN;
        seen += nanometres[k] >= FIRST_NM && nanometres[k] <= LAST_NM;
    }
    if (count < 2 || !unseen)
        return;
    char list[120], warning[BRDF_NOTE_SIZE / 2];
    list_wavelengths(nanometres, count, list, sizeof list);
    brdf_format(
        warning, sizeof warning,
        "sRGB cannot show %zu of the %zu bands (%s); --wavelength takes any one band as a grey material",
        unseen, count, list);
    for (size_t k = 0; seen < 2 && k < count && k < 4; k++)
        brdf_append(warning, sizeof warning, BRDF_SUGGESTION_MARK "--wavelength %g", nanometres[k]);
    brdf_source_warn(source, "%s", warning);
}

/* The spectrum is linear between its wavelengths and constant beyond them. Three bands are joined by steps
 * instead: a pigment's edge is far steeper than a ramp between them, which would turn red to orange. Each of
 * red, green and blue is scaled so that a flat spectrum gives exactly grey. */
bool brdf_channels_of_spectrum(brdf_channels *channels, const double *nanometres, size_t count,
                               brdf_source *source, brdf_error *error) {
    if (!allocate(channels, count, error))
        return false;
    double white[3] = {0}, shortest = INFINITY, longest = 0;
    for (size_t k = 0; k < count; k++) {
        double own = nanometres[k], below = -INFINITY, above = INFINITY;
        bool repeated = false;
        for (size_t j = 0; j < count; j++) {
            repeated |= j != k && nanometres[j] == own;
            below = nanometres[j] < own && nanometres[j] > below ? nanometres[j] : below;
            above = nanometres[j] > own && nanometres[j] < above ? nanometres[j] : above;
        }
        if (repeated || !(own >= 10 && own <= 1e6)) {
            brdf_channels_release(channels);
            return BRDF_BAD_INPUT(error, NULL, 0, "wavelength %g %s", own,
                                  repeated ? "is listed twice" : "is not that of light, in nanometres");
        }
        add_ramp(own, below, count == 3, channels->weights[k]);
        add_ramp(own, above, count == 3, channels->weights[k]);
        for (int c = 0; c < 3; c++)
            white[c] += channels->weights[k][c];
        shortest = fmin(shortest, own);
        longest = fmax(longest, own);
    }
    for (size_t k = 0; k < 3 * count; k++)
        channels->weights[k / 3][k % 3] /= white[k % 3];
    /* A file of one band may be joined with others, so it is not refused for being another than the one
     * wanted. */
    bool takes_one = source->options.wavelength && count > 1;
    if (count == 1 && brdf_is_same_band(*nanometres, source->settings.nanometres))
        brdf_source_heeds(source, BRDF_OPTION_WAVELENGTH);
    if (!brdf_add_wavelengths(source, nanometres, count, error) ||
        !(takes_one ? take_one_band(channels, nanometres, source, error)
                    : group_into_bands(channels, nanometres, error))) {
        brdf_channels_release(channels);
        return false;
    }
    if (takes_one)
        return true;
    warn_of_unseen_bands(nanometres, count, source);
    if (count == 1 || shortest >= LAST_NM || longest <= FIRST_NM)
        brdf_source_note(source, "The values at %g nm are shown as grey.",
                         shortest >= LAST_NM ? shortest : longest);
    else
        brdf_source_note(source,
                         "%zu wavelengths from %g to %g nm became linear sRGB through the CIE 1931 observer "
                         "under D65.",
                         count, shortest, longest);
    return true;
}

void brdf_channels_release(brdf_channels *channels) {
    free(channels->weights);
    free(channels->band_of);
    *channels = (brdf_channels){0};
}

void brdf_channels_convert(const brdf_channels *channels, const double *values, double rgb[3]) {
    double sum[3] = {0};
    for (size_t k = 0; k < channels->count; k++)
        for (int c = 0; c < 3; c++)
            sum[c] += channels->is_one_band && channels->weights[k][c] == 0
                          ? 0
                          : channels->weights[k][c] * values[k];
    memcpy(rgb, sum, sizeof sum);
}
