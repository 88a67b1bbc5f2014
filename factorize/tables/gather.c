/* From readings to samples: one for each reading, or for each geometry where its light takes several. */
#include "common/limits.h"
#include "common/memory.h"
#include "factorize/tables/readings.h"

#include <string.h>

/* Angles that an encoder reads back differ a little between the scans of one geometry. These steps, in
 * degrees, are tried in turn until most geometries have all their readings. */
static const float STEPS[] = {BRDF_SAME_ANGLE, 0.1f, 0.5f};
static const double MOSTLY_COMPLETE = 0.75, TOO_INCOMPLETE = 0.55;

enum { SHED_PARTS = 5 };

typedef struct mean {
    double sum, weight;
} mean;

typedef struct gathering {
    brdf_readings *readings;
    brdf_collector collector;
    const double *spectrum; /* each channel's wavelength, or NULL */
    unsigned polarizations; /* a bit for each that occurs */
    size_t wavelength_count, filled_gaps;
    double wavelengths[BRDF_MAX_CHANNELS], values[BRDF_MAX_CHANNELS];
    mean means[BRDF_MAX_CHANNELS][BRDF_POLARIZATION_COUNT];
} gathering;

/* Where the reading's wavelength is, or belongs, among those found. */
static size_t find_wavelength(const gathering *g, const float *reading) {
    size_t low = 0, high = g->wavelength_count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (g->wavelengths[middle] < reading[BRDF_SLOT_WAVELENGTH])
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool survey_light(gathering *g) {
    for (size_t k = 0; k < g->readings->count; k++) {
        const float *reading = brdf_reading(g->readings, k);
        g->polarizations |= 1U << (int)reading[BRDF_SLOT_POLARIZATION];
        size_t at = find_wavelength(g, reading);
        if (isnan(reading[BRDF_SLOT_WAVELENGTH]) ||
            (at < g->wavelength_count && g->wavelengths[at] == reading[BRDF_SLOT_WAVELENGTH]))
            continue;
        if (g->wavelength_count == BRDF_MAX_CHANNELS)
            return BRDF_REFUSE(g->collector.input, "past the limit of %d wavelengths", BRDF_MAX_CHANNELS);
        memmove(g->wavelengths + at + 1, g->wavelengths + at, (g->wavelength_count++ - at) * sizeof(double));
        g->wavelengths[at] = reading[BRDF_SLOT_WAVELENGTH];
    }
    return true;
}

static bool choose_channels(gathering *g) {
    brdf_collector *collector = &g->collector;
    size_t count = g->wavelength_count;
    brdf_channel_kind kind = g->readings->kind;
    g->spectrum = g->readings->nanometres;
    if (count > 1 && g->wavelengths[0] < 0) {
        if (count != 3 || g->wavelengths[0] != -3 || g->wavelengths[1] != -2 || g->wavelengths[2] != -1)
            return BRDF_REFUSE(collector->input,
                               "the rows' channels are neither wavelengths nor red, green and "
                               "blue; choose one with --where");
        kind = BRDF_CHANNELS_RGB;
    } else if (count > 1 || (count == 1 && g->wavelengths[0] >= 10 && g->wavelengths[0] <= 1e6)) {
        g->spectrum = g->wavelengths;
    }
    if (!g->spectrum)
        return brdf_channels_of_kind(&collector->channels, kind, collector->source, collector->input->error);
    return brdf_channels_of_spectrum(&collector->channels, g->spectrum,
                                     g->readings->nanometres ? g->readings->channels : count,
                                     collector->source, collector->input->error);
}

/* A spectrum is linear between its wavelengths and constant beyond, so a few gaps need not cost the sample.
 */
static void fill_gaps(gathering *g) {
    size_t count = g->collector.channels.count, gaps = 0;
    for (size_t k = 0; k < count; k++)
        gaps += isnan(g->values[k]) != 0;
    if (!gaps || 3 * gaps >= count)
        return;
    g->filled_gaps += gaps;
    for (size_t k = 0, next = 0; k < count; k++) {
        while (next < k || (next < count && isnan(g->values[next])))
            next++;
        if (next == k)
            continue;
        size_t low = k ? k - 1 : next, high = next < count ? next : low;
        double share =
            low == high ? 0 : (g->spectrum[k] - g->spectrum[low]) / (g->spectrum[high] - g->spectrum[low]);
        g->values[k] = g->values[low] + share * (g->values[high] - g->values[low]);
    }
}

static bool collect(gathering *g, const float *angles, double weight) {
    if (g->spectrum && !g->collector.channels.is_one_band)
        fill_gaps(g);
    return brdf_collect(&g->collector, brdf_light_of(angles), brdf_view_of(angles, false), g->values, weight);
}

/* Keeps only `count` readings, from `first` on. */
static void shed(brdf_readings *readings, size_t first, size_t count) {
    size_t size = count * (BRDF_SLOT_VALUES + readings->channels) * sizeof(float);
    memmove(readings->numbers, brdf_reading(readings, first), size);
    float *smaller = realloc(readings->numbers, size);
    readings->numbers = smaller ? smaller : readings->numbers;
}

/* The readings give back their memory as the samples take it. */
static bool collect_each(gathering *g) {
    size_t count = g->readings->count, part = count / SHED_PARTS + 1;
    for (size_t k = 0, at = 0; k < count; k++, at++) {
        if (at == part) {
            shed(g->readings, at, count - k);
            at = 0;
        }
        const float *reading = brdf_reading(g->readings, at);
        for (size_t c = 0; c < g->readings->channels; c++)
            g->values[c] = reading[BRDF_SLOT_VALUES + c];
        if (!collect(g, reading, reading[BRDF_SLOT_WEIGHT]))
            return false;
    }
    return true;
}

/* The mean of two polarizations, of those that the table has; 0 if it has neither, and NaN for a gap. */
static double mean_of_pair(const mean means[BRDF_POLARIZATION_COUNT], unsigned present, int first) {
    double sum = 0, count = 0;
    for (int state = first; state < first + 2; state++)
        if (present >> state & 1) {
            sum += means[state].weight > 0 ? means[state].sum / means[state].weight : NAN;
            count++;
        }
    return count > 0 ? sum / count : 0;
}

/* Unpolarized light is half s and half p, and a detector takes both: f = (ss + pp) / 2 + (sp + ps) / 2. */
static double unpolarized(const mean means[BRDF_POLARIZATION_COUNT], unsigned present) {
    if (means[BRDF_UNPOLARIZED].weight > 0)
        return means[BRDF_UNPOLARIZED].sum / means[BRDF_UNPOLARIZED].weight;
    return present > 1 ? mean_of_pair(means, present, BRDF_S) + mean_of_pair(means, present, BRDF_SP) : NAN;
}

static bool collect_geometry(gathering *g, uint32_t first, const uint32_t *next) {
    const brdf_readings *readings = g->readings;
    size_t channels = g->collector.channels.count;
    memset(g->means, 0, channels * sizeof g->means[0]);
    double weight = 0;
    uint32_t k = first;
    do {
        const float *reading = brdf_reading(readings, k);
        size_t at = g->wavelength_count > 1 ? find_wavelength(g, reading) : 0;
        at = g->wavelength_count > 1 && !g->spectrum ? channels - 1 - at : at;
        weight += reading[BRDF_SLOT_WEIGHT] > 0 ? reading[BRDF_SLOT_WEIGHT] : 0;
        for (size_t c = 0; c < readings->channels && !isnan(reading[BRDF_SLOT_WAVELENGTH]); c++) {
            double term = (double)reading[BRDF_SLOT_WEIGHT] * reading[BRDF_SLOT_VALUES + c];
            mean *m = &g->means[at + c][(int)reading[BRDF_SLOT_POLARIZATION]];
            if (!isnan(term))
                *m = (mean){m->sum + term, m->weight + reading[BRDF_SLOT_WEIGHT]};
        }
    } while ((k = next[k]));
    for (size_t c = 0; c < channels; c++)
        g->values[c] = unpolarized(g->means[c], g->polarizations);
    double readings_of_one =
        (double)channels / (double)readings->channels * __builtin_popcount(g->polarizations);
    return collect(g, brdf_reading(readings, first), weight / readings_of_one);
}

static uint32_t *match_scans(gathering *g) {
    const brdf_readings *readings = g->readings;
    brdf_input *input = g->collector.input;
    unsigned polarized = g->polarizations & ~(1U << BRDF_UNPOLARIZED);
    double expected = fmax((double)g->wavelength_count, 1) * fmax(__builtin_popcount(polarized), 1);
    for (size_t tried = 0; tried < BRDF_COUNT(STEPS); tried++) {
        uint32_t *first = brdf_match_geometries(readings, STEPS[tried], false, input->error);
        double geometries = first ? (double)brdf_count_geometries(first, readings->count) : 0;
        double least = tried + 1 < BRDF_COUNT(STEPS) ? MOSTLY_COMPLETE : TOO_INCOMPLETE;
        if (!first || (double)readings->count >= least * geometries * expected)
            return first;
        free(first);
    }
    const char *differs = g->wavelength_count > 1 ? "wavelength" : "polarization";
    if (g->wavelength_count > 1 && g->spectrum)
        (void)BRDF_REFUSE(input,
                          "each wavelength was measured at other angles, so they cannot be combined; fit one "
                          "with --wavelength NM, or each with --wavelength all" BRDF_SUGGESTION_MARK
                          "--wavelength %.7g",
                          *g->wavelengths);
    else
        (void)BRDF_REFUSE(input,
                          "each %s was measured at other angles, so they cannot be combined; fit one at a "
                          "time, as with --where %s=VALUE",
                          differs, differs);
    return NULL;
}

static bool collect_geometries(gathering *g) {
    size_t count = g->readings->count;
    uint32_t *first = match_scans(g);
    uint32_t *next = first ? brdf_allocate(count, sizeof *next, g->collector.input->error) : NULL;
    /* A list of each geometry's readings, which starts at its first and ends at 0. */
    for (uint32_t k = 0; next && k < count; k++)
        if (first[k] != k) {
            next[k] = next[first[k]];
            next[first[k]] = k;
        }
    bool collected = next;
    for (uint32_t k = 0; collected && k < count; k++)
        collected = first[k] != k || collect_geometry(g, k, next);
    free(first);
    free(next);
    return collected;
}

static void note_what_was_done(const gathering *g, brdf_source *source) {
    const unsigned both = 1U << BRDF_S | 1U << BRDF_P, crossed = 1U << BRDF_SP | 1U << BRDF_PS;
    if (g->polarizations & crossed && g->polarizations & both)
        brdf_source_note(source,
                         "The polarizations were combined for unpolarized light: (ss + sp + ps + pp) / 2.");
    else if ((g->polarizations & both) == both)
        brdf_source_note(source, "The s and p polarizations were averaged.");
    else if (g->polarizations > 1 && !(g->polarizations & 1))
        brdf_source_note(source, "One polarization stands for unpolarized light.");
    if (g->filled_gaps)
        brdf_source_note(source, "%zu gaps in spectra were filled from the wavelengths beside them.",
                         g->filled_gaps);
}

bool brdf_gather(brdf_readings *readings, brdf_source *source, brdf_input *input) {
    gathering *g = brdf_allocate(1, sizeof *g, input->error);
    if (!g)
        return false;
    g->readings = readings;
    g->collector = (brdf_collector){.source = source, .input = input, .unit_applied = true};
    bool gathered =
        survey_light(g) && choose_channels(g) &&
        (g->wavelength_count > 1 || __builtin_popcount(g->polarizations) > 1 ? collect_geometries(g)
                                                                             : collect_each(g));
    note_what_was_done(g, source);
    source->polarization = __builtin_popcount(g->polarizations) == 1 ? __builtin_ctz(g->polarizations) : 0;
    brdf_channels_release(&g->collector.channels);
    free(g);
    return gathered;
}
