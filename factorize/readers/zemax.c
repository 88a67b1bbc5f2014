/* Zemax tabular BSDF: a value for each rotation of the sample, incidence, and azimuth and radial angle about
 * the mirror direction. There are too few incidences to interpolate blindly, so the cells become samples. */
#include "common/limits.h"
#include "common/memory.h"
#include "factorize/parsing/words.h"
#include "factorize/readers/formats.h"
#include "factorize/readers/polar_table.h"

#include <stdint.h>
#include <string.h>

enum { ROTATION, INCIDENCE, AZIMUTH, RADIAL, AXES };

static const char *const AXIS_NAMES[AXES] = {"SampleRotation", "AngleOfIncidence", "ScatterAzimuth",
                                             "ScatterRadial"};

/* Factors between a table's integral and its TIS, the total that the file states. Past the first, the user
 * should hear of it. Past the second, the values are likely to be only relative: sound files of a dozen rings
 * differ by up to 1.4 through their writers' quadrature. */
static const double TIS_AGREEMENT = 1.1, TIS_OF_OTHER_SCALE = 1.5;

typedef struct zemax {
    brdf_input *input;
    const brdf_settings *settings;
    brdf_words words;
    bool plane_symmetrical, tristimulus;
    size_t counts[AXES], cells, blocks;
    double *degrees[AXES];
    float *values;  /* a plane of cells per channel */
    double *totals; /* the TIS of each block, likewise */
} zemax;

static bool recognizes(const brdf_input *input) {
    return brdf_text_has_keyword(input, "SpectralContent") || brdf_text_has_keyword(input, "ScatterAzimuth");
}

static bool expect_word(zemax *file, const char *what, brdf_slice *word) {
    return brdf_expect_word(&file->words, file->input, what, word);
}

static bool read_axis(zemax *file, int axis) {
    brdf_input *input = file->input;
    if (file->degrees[axis])
        return BRDF_REFUSE_LINE(input, "%s is given twice", AXIS_NAMES[axis]);
    if (!brdf_next_count(&file->words, input, AXIS_NAMES[axis], BRDF_MAX_AXIS_ANGLES, &file->counts[axis]) ||
        !(file->degrees[axis] = brdf_allocate(file->counts[axis], sizeof(double), input->error)))
        return false;
    for (size_t k = 0; k < file->counts[axis]; k++) {
        if (!brdf_next_number(&file->words, input, "an angle", &file->degrees[axis][k]))
            return false;
        if (!(fabs(file->degrees[axis][k]) <= 720))
            return BRDF_REFUSE_LINE(input, "%s: an angle is out of range", AXIS_NAMES[axis]);
    }
    return true;
}

static bool read_setting(zemax *file, brdf_slice key) {
    brdf_input *input = file->input;
    brdf_slice value;
    if (!expect_word(file, "a setting", &value))
        return false;
    if (brdf_slice_is(value, "BTDF"))
        return BRDF_REFUSE_LINE(input, "this is " BRDF_TRANSMISSION);
    file->plane_symmetrical |= brdf_slice_is(value, "PlaneSymmetrical");
    file->tristimulus |= brdf_slice_is(value, "XYZ");
    static const char *const known[] = {"PlaneSymmetrical", "Asymmetrical", "Asymmetrical4D",
                                        "Monochrome",       "XYZ",          "BRDF"};
    for (size_t k = 0; k < BRDF_COUNT(known); k++)
        if (brdf_slice_is(value, known[k]))
            return true;
    return BRDF_REFUSE_LINE(input, "%.*s: '%.*s' is not known", BRDF_SHOW(key), BRDF_SHOW(value));
}

/* Stops before the word that opens the first section of values. */
static bool read_header(zemax *file) {
    for (brdf_slice word; expect_word(file, "DataBegin", &word);) {
        int axis = 0;
        while (axis < AXES && !brdf_slice_is(word, AXIS_NAMES[axis]))
            axis++;
        double number;
        if (axis < AXES) {
            if (!read_axis(file, axis))
                return false;
        } else if (brdf_slice_is(word, "Symmetry") || brdf_slice_is(word, "SpectralContent") ||
                   brdf_slice_is(word, "ScatterType")) {
            if (!read_setting(file, word))
                return false;
        } else if (brdf_slice_is(word, "Monochrome") || brdf_slice_is(word, "DataBegin") ||
                   brdf_slice_skip(&(brdf_slice){word.at, word.end}, "Tristimulus")) {
            file->words.line.at = word.at;
            return true;
        } else if (file->degrees[INCIDENCE] && brdf_measured_number(word, &number)) {
            return BRDF_REFUSE_LINE(file->input, "there are more angles than their count says");
        } else {
            file->words.line.at = file->words.line.end;
        }
    }
    return false;
}

static bool allocate_values(zemax *file) {
    brdf_input *input = file->input;
    if (!file->degrees[ROTATION] &&
        !(file->degrees[ROTATION] = brdf_allocate(file->counts[ROTATION] = 1, sizeof(double), input->error)))
        return false;
    uint64_t cells = 1, channels = file->tristimulus ? 3 : 1;
    for (int axis = 0; axis < AXES; axis++) {
        if (!file->degrees[axis])
            return BRDF_REFUSE_LINE(input, "the header lacks %s", AXIS_NAMES[axis]);
        cells *= file->counts[axis];
    }
    if (cells > BRDF_MAX_SAMPLES)
        return BRDF_REFUSE(input, "the header promises %.0f cells, past the limit of %d samples",
                           (double)cells, BRDF_MAX_SAMPLES);
    file->cells = (size_t)cells;
    if (2 * cells * channels > (uint64_t)(input->text.rest.end - file->words.line.at))
        return BRDF_REFUSE(input, "the header promises %zu cells, more than the file holds; is it cut short?",
                           file->cells);
    file->blocks = file->counts[ROTATION] * file->counts[INCIDENCE];
    return (file->values = brdf_allocate(file->cells, (size_t)channels * sizeof(float), input->error)) &&
           (file->totals = brdf_allocate(file->blocks, (size_t)channels * sizeof(double), input->error));
}

static bool read_section(zemax *file, size_t channel) {
    float *values = file->values + channel * file->cells;
    double *totals = file->totals + channel * file->blocks;
    brdf_input *input = file->input;
    size_t block = file->counts[AZIMUTH] * file->counts[RADIAL];
    brdf_slice word;
    for (size_t k = 0; k < file->cells; k++) {
        double value;
        if (k % block == 0) {
            if (!expect_word(file, "TIS", &word))
                return false;
            if (!brdf_slice_is(word, "TIS"))
                return BRDF_REFUSE_LINE(input, "expected TIS and %zu values, not '%.*s'", block,
                                        BRDF_SHOW(word));
            if (!brdf_next_number(&file->words, input, "the value of TIS", &totals[k / block]))
                return false;
        }
        if (!brdf_next_number(&file->words, input, "a value", &value))
            return false;
        values[k] = brdf_narrow(brdf_from_unit(file->settings->unit, value));
    }
    return !brdf_next_word(&file->words, &word) || brdf_slice_is(word, "DataEnd") ||
           BRDF_REFUSE_LINE(input, "expected DataEnd, not '%.*s': there are more values than angles",
                            BRDF_SHOW(word));
}

static bool read_sections(zemax *file) {
    static const char *const labels[] = {"TristimulusX", "TristimulusY", "TristimulusZ"};
    bool seen[3] = {false};
    for (size_t section = 0; section < (file->tristimulus ? 3U : 1U); section++) {
        size_t channel = section;
        brdf_slice word;
        do {
            if (!expect_word(file, "DataBegin", &word))
                return false;
            for (size_t k = 0; k < 3 && file->tristimulus; k++)
                channel = brdf_slice_is(word, labels[k]) ? k : channel;
        } while (!brdf_slice_is(word, "DataBegin"));
        if (seen[channel])
            return BRDF_REFUSE_LINE(file->input, "%s is given twice", labels[channel]);
        seen[channel] = true;
        if (!read_section(file, channel))
            return false;
    }
    return true;
}

/* Zemax measures the rotation from +x to the normal of the plane of incidence, and it is the sample that
 * turns counter-clockwise. With one rotation there is no tangent to place. */
static brdf_polar_table block_at(const zemax *file, size_t block) {
    const size_t *counts = file->counts;
    double incidence = file->degrees[INCIDENCE][block % counts[INCIDENCE]];
    double rotation = file->degrees[ROTATION][block / counts[INCIDENCE]];
    return (brdf_polar_table){.incidence = incidence,
                              .light_azimuth = counts[ROTATION] > 1 ? 270 - rotation : 0,
                              .tilt = incidence,
                              .cosine = file->settings->cosine,
                              .azimuth_count = counts[AZIMUTH],
                              .polar_count = counts[RADIAL],
                              .azimuths = file->degrees[AZIMUTH],
                              .polars = file->degrees[RADIAL],
                              .values = file->values + block * counts[AZIMUTH] * counts[RADIAL],
                              .channel_stride = file->cells};
}

/* Of luminance, and averaged over the rotations. A TIS of 0 states nothing. */
static bool record_totals(const zemax *file, brdf_source *source) {
    const size_t incidences = file->counts[INCIDENCE], channel = file->tristimulus;
    if (!(source->totals = brdf_allocate(incidences, sizeof *source->totals, file->input->error)))
        return false;
    for (size_t k = 0; k < incidences; k++) {
        brdf_stated_total total = {.degrees = file->degrees[INCIDENCE][k]};
        for (size_t block = k; block < file->blocks; block += incidences) {
            brdf_polar_table table = block_at(file, block);
            total.stated += file->totals[channel * file->blocks + block] / (double)file->counts[ROTATION];
            total.integrated += brdf_polar_albedo(&table, channel) / (double)file->counts[ROTATION];
        }
        if (total.stated > 0 && total.integrated > 0)
            source->totals[source->total_count++] = total;
    }
    return true;
}

static void warn_of_worst_total(brdf_source *source) {
    const brdf_stated_total *worst = NULL;
    double most = TIS_AGREEMENT;
    for (size_t k = 0; k < source->total_count; k++) {
        const brdf_stated_total *total = &source->totals[k];
        double factor = fmax(total->stated / total->integrated, total->integrated / total->stated);
        worst = factor > most ? total : worst;
        most = fmax(most, factor);
    }
    if (worst)
        brdf_source_warn(
            source,
            "At %g degrees the file states a TIS of %.3g, but its values integrate to %.3g. The "
            "values are used; to follow the stated totals, give --scale tis." BRDF_SUGGESTION_MARK
            "--scale tis",
            worst->degrees, worst->stated, worst->integrated);
}

/* Scales each block to its TIS if the option asks for that, and otherwise warns where the two disagree. */
static void hold_against_totals(zemax *file, brdf_source *source) {
    bool rescale = brdf_source_heeds(source, BRDF_OPTION_TIS);
    size_t block_cells = file->cells / file->blocks;
    double least = INFINITY, most = 0;
    for (size_t k = 0; k < file->blocks * (file->tristimulus ? 3 : 1); k++) {
        brdf_polar_table table = block_at(file, k % file->blocks);
        double ratio = brdf_polar_albedo(&table, k / file->blocks) / file->totals[k];
        if (!(ratio > 0 && ratio < INFINITY))
            continue;
        least = fmin(least, ratio);
        most = fmax(most, ratio);
        for (float *value = file->values + k * block_cells, *end = value + block_cells;
             rescale && value < end; value++)
            *value = brdf_narrow(*value / ratio);
    }
    if (rescale && most > 0)
        brdf_source_note(source, "Each incidence was scaled to its TIS, by %.3g to %.3g.", 1 / most,
                         1 / least);
    else if (rescale)
        brdf_source_warn(
            source, "The file states no TIS above 0, so --scale tis changed nothing; try --scale NUMBER.");
    else if (!source->options.scale && (most > TIS_OF_OTHER_SCALE || least < 1 / TIS_OF_OTHER_SCALE))
        brdf_source_warn(
            source,
            "The table reflects %.2g to %.2g times its TIS, the total that the file states. If the "
            "values are only relative, scale them to it." BRDF_SUGGESTION_MARK "--scale tis",
            least, most);
    else if (!source->options.scale)
        warn_of_worst_total(source);
}

/* A rotation of 360 degrees may repeat that of 0. */
static bool repeats_first_rotation(const zemax *file, size_t block) {
    size_t rotation = block / file->counts[INCIDENCE], bytes = file->cells / file->blocks * sizeof(float);
    const float *own = block_at(file, block).values,
                *first = block_at(file, block % file->counts[INCIDENCE]).values;
    bool same = file->degrees[ROTATION][rotation] == file->degrees[ROTATION][0] + 360;
    for (size_t c = 0; same && c < (file->tristimulus ? 3U : 1U); c++)
        same = !memcmp(own + c * file->cells, first + c * file->cells, bytes);
    return same;
}

static bool collect_blocks(const zemax *file, brdf_collector *collector) {
    const double *rotations = file->degrees[ROTATION];
    bool turned = file->counts[ROTATION] > 1;
    if (turned && rotations[1] != rotations[0] + 360)
        collector->source->isotropy = BRDF_ANISOTROPIC;
    for (size_t block = 0; block < file->blocks; block++) {
        brdf_polar_table table = block_at(file, block);
        if (repeats_first_rotation(file, block))
            collector->source->skipped[BRDF_SKIP_PADDING] += file->cells / file->blocks;
        /* Only an isotropic source is mirrored later. */
        else if (!brdf_collect_polar(&table, file->plane_symmetrical && turned, collector))
            return false;
    }
    return true;
}

/* Such as 4/25/2025 or 2025-04-25. */
static bool is_date(brdf_slice line) {
    double part;
    for (int k = 0; k < 2; k++)
        if (!brdf_slice_take_number(&line, '.', &part) ||
            !(brdf_slice_skip(&line, "/") || brdf_slice_skip(&line, "-")))
            return false;
    return brdf_slice_take_number(&line, '.', &part);
}

/* The format has no field for it. A comment says "Wavelength: 633 nm" or "Wavelength (nm) = 633". */
static void read_wavelength(brdf_slice line, double *nanometres) {
    if (!brdf_slice_skip(&line, "Wavelength"))
        return;
    line = brdf_slice_trim(line);
    bool has_unit = brdf_slice_skip(&line, "(nm)");
    line = brdf_slice_trim(line);
    if (!brdf_slice_skip(&line, ":"))
        brdf_slice_skip(&line, "=");
    line = brdf_slice_trim(line);
    double number;
    if (!brdf_slice_take_number(&line, '.', &number))
        return;
    line = brdf_slice_trim(line);
    if (line.at == line.end ? has_unit : brdf_slice_is(line, "nm"))
        *nanometres = number >= 10 && number <= 1e6 ? number : 0;
}

/* The title is the comment that names the sample, or else the first that has words in it. */
static bool read_comments(brdf_source *source, const brdf_input *input, double *nanometres) {
    brdf_text text = input->text;
    brdf_slice title = {0};
    for (brdf_slice line; brdf_text_line(&text, &line) && brdf_slice_skip(&line, "#");) {
        line = brdf_slice_trim(line);
        read_wavelength(line, nanometres);
        if (brdf_slice_skip(&line, "Sample:") || (!title.at && line.at < line.end && *line.at >= 'A'))
            title = line;
        if (brdf_slice_skip(&line, "Scatterometer:") || brdf_slice_skip(&line, "Instrument:") ||
            brdf_slice_skip(&line, "Data Generated by"))
            brdf_copy_credit(source->instrument, line);
        else if (brdf_slice_skip(&line, "Date(s) measured:") || brdf_slice_skip(&line, "Date:") ||
                 is_date(line))
            brdf_copy_credit(source->date, line);
    }
    return brdf_source_describe(source, title, input->error);
}

/* A comment is a weak sign, so only --wavelength makes files that are joined the bands of a spectrum. */
static bool choose_channels(const zemax *file, double nanometres, brdf_collector *collector) {
    brdf_source *source = collector->source;
    brdf_error *error = file->input->error;
    bool is_band = !file->tristimulus && nanometres > 0;
    if (is_band && source->options.wavelength)
        return brdf_channels_of_spectrum(&collector->channels, &nanometres, 1, source, error);
    return brdf_add_wavelengths(source, &nanometres, is_band, error) &&
           brdf_channels_of_kind(&collector->channels,
                                 file->tristimulus ? BRDF_CHANNELS_XYZ : BRDF_CHANNELS_GREY, source, error);
}

static bool read_zemax(brdf_source *source, brdf_input *input) {
    zemax file = {.input = input, .settings = &source->settings, .words = {.text = &input->text}};
    brdf_collector collector = {.source = source, .input = input, .unit_applied = true};
    double nanometres = 0;
    bool read = read_comments(source, input, &nanometres) && read_header(&file) && allocate_values(&file) &&
                read_sections(&file) && choose_channels(&file, nanometres, &collector);
    read = read && record_totals(&file, source);
    if (read)
        hold_against_totals(&file, source);
    read = read && collect_blocks(&file, &collector);
    for (int axis = 0; axis < AXES; axis++)
        free(file.degrees[axis]);
    free(file.values);
    free(file.totals);
    brdf_channels_release(&collector.channels);
    return read && brdf_finish_samples(source, BRDF_COSINE_BY_OPTION, input->error);
}

const brdf_reader brdf_zemax_reader = {"zemax", recognizes, read_zemax};
