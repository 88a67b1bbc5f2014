#include "factorize/tables/join.h"

#include "common/limits.h"
#include "common/memory.h"
#include "common/path.h"
#include "factorize/tables/readings.h"

#include <string.h>

static bool check_parts(brdf_source *const *parts, size_t count, size_t *total, brdf_error *error) {
    for (size_t k = 0; k < count; k++) {
        if (!parts[k]->samples)
            return BRDF_BAD_INPUT(
                error, parts[k]->name, 0,
                "only files of samples can be joined into one material, and this is a whole "
                "BRDF (%s); to fit several materials, use batch",
                parts[k]->format);
        *total += parts[k]->sample_count;
    }
    return *total <= BRDF_MAX_SAMPLES ||
           BRDF_BAD_INPUT(error, NULL, 0, "the files together are " BRDF_TOO_MANY_SAMPLES);
}

static bool take_facts(brdf_source *whole, brdf_source *part, bool with_notes, brdf_error *error) {
    for (int k = 0; k < part->note_count && with_notes; k++)
        brdf_source_note(whole, "%s", part->notes[k]);
    for (int k = 0; k < part->warning_count; k++)
        brdf_source_warn(whole, "%s: %s", brdf_path_name(part->name), part->warnings[k]);
    for (int reason = 0; reason < BRDF_SKIP_REASON_COUNT; reason++)
        whole->skipped[reason] += part->skipped[reason];
    whole->negative_by_conversion += part->negative_by_conversion;
    whole->settings.heeded |= part->settings.heeded;
    if (part->isotropy != whole->isotropy)
        whole->isotropy = BRDF_ISOTROPY_UNKNOWN;
    if (!*whole->instrument)
        memcpy(whole->instrument, part->instrument, sizeof whole->instrument);
    if (!*whole->date)
        memcpy(whole->date, part->date, sizeof whole->date);
    if (!whole->columns) {
        whole->columns = part->columns;
        whole->column_count = part->column_count;
        part->columns = NULL;
    }
    if (!whole->description && part->description &&
        !(whole->description = brdf_copy_string(part->description, error)))
        return false;
    whole->files[whole->file_count] = brdf_copy_string(part->path ? part->path : part->name, error);
    return whole->files[whole->file_count++];
}

static bool have_the_same_bands(brdf_source *const *parts, size_t count) {
    const brdf_bands *first = &parts[0]->bands;
    for (size_t k = 1; k < count; k++) {
        if (parts[k]->bands.count != first->count)
            return false;
        for (size_t b = 0; b < first->count; b++)
            if (parts[k]->bands.nanometres[b] != first->nanometres[b])
                return false;
    }
    return true;
}

static bool concatenate(brdf_source *whole, brdf_source *const *parts, size_t count, size_t total,
                        brdf_error *error) {
    size_t bands = have_the_same_bands(parts, count) ? parts[0]->bands.count : 0;
    if (bands) {
        whole->bands = parts[0]->bands;
        if (!(whole->bands.values = brdf_allocate(total, bands * sizeof(float), error)))
            return false;
    }
    if (!(whole->samples = brdf_allocate_aligned(total, sizeof *whole->samples, error)))
        return false;
    for (size_t k = 0; k < count; whole->sample_count += parts[k++]->sample_count) {
        size_t size = parts[k]->sample_count;
        memcpy(whole->samples + whole->sample_count, parts[k]->samples, size * sizeof *whole->samples);
        if (bands)
            memcpy(whole->bands.values + whole->sample_count * bands, parts[k]->bands.values,
                   size * bands * sizeof(float));
    }
    return true;
}

static bool are_bands_of_one_spectrum(brdf_source *const *parts, size_t count) {
    for (size_t k = 0; k < count; k++)
        if (parts[k]->bands.count != 1)
            return false;
    return !have_the_same_bands(parts, count);
}

static void store_angles(const float w[3], float angles[2]) {
    double x = w[0], y = w[1];
    angles[0] = (float)(atan2(hypot(x, y), w[2]) / BRDF_RADIANS_PER_DEGREE);
    angles[1] = angles[0] > 0 ? (float)(atan2(y, x) / BRDF_RADIANS_PER_DEGREE) : 0;
}

static bool are_polarizations(brdf_source *const *parts, size_t count) {
    bool differ = false;
    for (size_t k = 0; k < count; k++)
        differ |= parts[k]->polarization && parts[k]->polarization != parts[0]->polarization;
    return differ && parts[0]->polarization;
}

/* Files of one wavelength each are grey, and give one channel. */
static bool list_readings(brdf_readings *readings, brdf_source *const *parts, size_t count,
                          brdf_input *input) {
    for (size_t k = 0; k < count; k++)
        for (const brdf_sample *s = parts[k]->samples; s < parts[k]->samples + parts[k]->sample_count; s++) {
            float *reading = brdf_add_reading(readings, input);
            if (!reading)
                return false;
            store_angles(s->wi, reading + BRDF_THETA_I);
            store_angles(s->wo, reading + BRDF_THETA_O);
            reading[BRDF_SLOT_WEIGHT] = s->weight;
            reading[BRDF_SLOT_WAVELENGTH] = readings->channels == 1 ? parts[k]->bands.nanometres[0] : 0;
            reading[BRDF_SLOT_POLARIZATION] = (float)parts[k]->polarization;
            memcpy(reading + BRDF_SLOT_VALUES, s->value, readings->channels * sizeof(float));
        }
    return true;
}

/* Warns of the first file that measures an earlier one's geometries again, and finds other values. */
static bool compare_files(brdf_source *whole, brdf_source *const *parts, size_t count,
                          const brdf_readings *readings, brdf_error *error) {
    uint32_t *first = brdf_find_repeats(readings, error);
    double darkest = brdf_darkest(readings, 1);
    for (size_t k = 0, start = 0; first && k < count; start += parts[k++]->sample_count) {
        double sum = 0, pairs = 0;
        for (size_t row = start; row < start + parts[k]->sample_count; row++) {
            double amount = first[row] < start ? brdf_disagreement(readings, row, first[row], darkest) : NAN;
            sum += isnan(amount) ? 0 : amount;
            pairs += !isnan(amount);
        }
        if (4 * pairs >= (double)parts[k]->sample_count && sum > BRDF_OTHER_SCAN * pairs) {
            brdf_source_warn(
                whole,
                "%.100s repeats the geometries of an earlier file, with values that differ by %.0f%% on "
                "average; files named together are fitted as one material, so for several, use batch",
                brdf_path_name(parts[k]->name), 200 * sum / pairs);
            break;
        }
    }
    bool compared = first;
    free(first);
    return compared;
}

bool brdf_join_sources(brdf_source *whole, brdf_source *const *parts, size_t count, brdf_error *error) {
    size_t total = 0;
    if (!check_parts(parts, count, &total, error) ||
        !(whole->files = brdf_allocate(count, sizeof *whole->files, error)) ||
        (parts[0]->path && !(whole->path = brdf_copy_string(parts[0]->path, error))))
        return false;
    whole->format = parts[0]->format;
    whole->cosine = parts[0]->cosine;
    whole->isotropy = parts[0]->isotropy;
    brdf_source_note(whole, "%zu files were joined.", count);
    /* The notes of a file of one wavelength or polarization say that it stands for all. */
    bool is_spectrum = are_bands_of_one_spectrum(parts, count),
         must_gather = is_spectrum || are_polarizations(parts, count);
    for (size_t k = 0; k < count; k++)
        if (!take_facts(whole, parts[k], !must_gather, error))
            return false;
    brdf_input input = {.file = &(brdf_file){.name = whole->name}, .error = error};
    brdf_readings readings = {.channels = is_spectrum ? 1 : 3,
                              .kind = is_spectrum ? BRDF_CHANNELS_GREY : BRDF_CHANNELS_RGB};
    bool joined = list_readings(&readings, parts, count, &input) &&
                  compare_files(whole, parts, count, &readings, error) &&
                  (must_gather ? brdf_gather(&readings, whole, &input) &&
                                     brdf_keep_measurements(whole, BRDF_COSINE_BY_OPTION, error)
                               : concatenate(whole, parts, count, total, error));
    free(readings.numbers);
    return joined;
}
