/* The JSON of the BiRD project, in version 1.0 and in the layout that came before it. Either is a long table,
 * with a row for each geometry, wavelength and polarization. */
#include "common/memory.h"
#include "factorize/parsing/words.h"
#include "factorize/readers/json_table.h"

enum { MOST_COLUMNS = 64 };

typedef struct variable {
    const char *name, *unit;
    json_t *values; /* an array; or letters, one a row */
} variable;

typedef struct bird {
    brdf_input *input;
    variable variables[MOST_COLUMNS];
    size_t count, length;
    /* The early layout lists its geometries once, and spectra[wavelength] has a value for each. */
    const json_t *wavelengths, *spectra;
} bird;

static bool recognizes(const brdf_input *input) {
    return brdf_json_mentions(input, "\"theta_i\"");
}

/* Of Stokes vectors, (1, 1, 0, 0) is s and (1, -1, 0, 0) is p. Others are joined into one word. */
static json_t *name_of_stokes(const json_t *vector) {
    double s[4];
    for (size_t k = 0; k < 4; k++)
        s[k] = json_number_value(json_array_get(vector, k));
    if (s[2] == 0 && s[3] == 0 && (s[1] == 0 || fabs(s[1]) == s[0]))
        return json_string(s[1] > 0 ? "s" : s[1] < 0 ? "p" : "u");
    char word[128];
    brdf_format(word, sizeof word, "%g_%g_%g_%g", s[0], s[1], s[2], s[3]);
    return json_string(word);
}

static bool add_variable(bird *file, const char *key, variable added, bool required) {
    size_t length =
        json_is_string(added.values) ? json_string_length(added.values) : json_array_size(added.values);
    if (!added.values && !required)
        return true;
    if (!length)
        return BRDF_REFUSE(file->input, "data.%.60s: expected a list of values, as BiRD's files have", key);
    if (file->count && length != file->length)
        return BRDF_REFUSE(file->input, "data.%.60s has %zu values, and theta_i has %zu", key, length,
                           file->length);
    if (file->count == MOST_COLUMNS)
        return BRDF_REFUSE(file->input, "data: past the limit of %d variables", MOST_COLUMNS);
    for (size_t k = 0; k < length; k++)
        if (json_is_array(json_array_get(added.values, k)) &&
            json_array_set_new(added.values, k, name_of_stokes(json_array_get(added.values, k))))
            return BRDF_OUT_OF_MEMORY(file->input->error);
    file->length = length;
    file->variables[file->count++] = added;
    return true;
}

static bool add_member(bird *file, const json_t *data, const char *key, const char *name, bool required) {
    json_t *member = json_object_get(data, key);
    return add_variable(file, key,
                        (variable){name, brdf_words_at(member, "unit").at, json_object_get(member, "values")},
                        required);
}

/* Each variable has a unit and a value for every row. */
static bool list_version_1(bird *file, const json_t *data) {
    bool lit_in_bands = json_object_get(data, "wavelength_i");
    const char *variables[][2] = {{"theta_i", "theta_i"},
                                  {"phi_i", "phi_i"},
                                  {"theta_r", "theta_o"},
                                  {"phi_r", "phi_o"},
                                  {"BRDF", "BRDF"},
                                  {"uBRDF", "uncertainty"},
                                  {"wavelength_i", "wavelength"},
                                  {"wavelength_r", lit_in_bands ? "detected" : "wavelength"},
                                  {"polarization_i", "polarization"},
                                  {"polarization_r", "analyser"}};
    const size_t required = 5;
    for (size_t k = 0; k < BRDF_COUNT(variables); k++)
        if (!add_member(file, data, variables[k][0], variables[k][1], k < required))
            return false;
    json_t *others = json_object_get(data, "adhoc_variables");
    for (void *at = json_object_iter(others); at; at = json_object_iter_next(others, at))
        if (!add_member(file, others, json_object_iter_key(at), json_object_iter_key(at), false))
            return false;
    return true;
}

/* Some writers start each list of values with its wavelength. */
static bool list_early_layout(bird *file, const json_t *data) {
    static const char *const variables[][3] = {{"theta_i", "theta_i", "deg"},
                                               {"phi_i", "phi_i", "deg"},
                                               {"theta_v", "theta_o", "deg"},
                                               {"phi_v", "phi_o", "deg"},
                                               {"pol", "polarization", ""}};
    for (size_t k = 0; k < BRDF_COUNT(variables); k++)
        if (!add_variable(
                file, variables[k][0],
                (variable){variables[k][1], variables[k][2], json_object_get(data, variables[k][0])},
                *variables[k][2]))
            return false;
    file->wavelengths = json_object_get(data, "wavelengths");
    file->spectra = json_object_get(data, "data");
    if (!json_array_size(file->spectra) ||
        json_array_size(file->spectra) != json_array_size(file->wavelengths))
        return BRDF_REFUSE(file->input, "data.data: expected a list for each of data.wavelengths");
    for (size_t band = 0; band < json_array_size(file->spectra); band++) {
        const json_t *values = json_array_get(file->spectra, band);
        bool is_labelled = json_array_size(values) == file->length + 1 &&
                           json_number_value(json_array_get(values, 0)) ==
                               json_number_value(json_array_get(file->wavelengths, band));
        if (json_array_size(values) != file->length && !is_labelled)
            return BRDF_REFUSE(file->input, "data.data[%zu]: expected %zu values, one for each theta_i", band,
                               file->length);
    }
    return true;
}

static brdf_cell cell_of(const void *cells, size_t row, size_t column) {
    const bird *file = cells;
    size_t band = row / file->length, index = row % file->length;
    if (column == file->count)
        return brdf_json_cell(json_array_get(file->wavelengths, band));
    if (column > file->count) {
        const json_t *values = json_array_get(file->spectra, band);
        return brdf_json_cell(json_array_get(values, json_array_size(values) - file->length + index));
    }
    const json_t *values = file->variables[column].values;
    const char *letters = json_string_value(values);
    return letters ? (brdf_cell){.text = {letters + index, letters + index + 1}}
                   : brdf_json_cell(json_array_get(values, index));
}

static bool read_variables(brdf_source *source, const bird *file) {
    brdf_table table = {cell_of, .cells = file};
    brdf_header *header =
        brdf_add_header(&table, file->spectra ? file->count + 2 : file->count, 0, file->input);
    for (size_t k = 0; header && k < file->count; k++)
        header->headings[k] = brdf_heading_with_unit(file->variables[k].name, file->variables[k].unit);
    if (header && file->spectra) {
        header->headings[file->count] = brdf_heading_with_unit("wavelength", "nm");
        header->headings[file->count + 1] = brdf_heading_with_unit("BRDF", "");
    }
    bool read =
        header && brdf_read_json_rows(source, file->input, &table,
                                      file->length * (file->spectra ? json_array_size(file->spectra) : 1));
    brdf_table_release(&table);
    return read;
}

static bool read_bird(brdf_source *source, brdf_input *input) {
    json_t *document = brdf_parse_lenient_json(input);
    if (!document)
        return false;
    const json_t *data = json_object_get(document, "data"), *about = json_object_get(document, "metadata"),
                 *head = json_object_get(document, "head");
    brdf_copy_credit(source->instrument, brdf_words_at(json_object_get(about, "instrumentation"), "name"));
    brdf_copy_credit(source->date, brdf_words_at(about, "timestamp"));
    brdf_copy_credit(source->date, brdf_words_at(head, "date"));
    bool early = json_is_array(json_object_get(data, "theta_i"));
    if (early)
        brdf_source_note(source, "In this early layout, degrees, nanometres and 1/sr are assumed.");
    bird file = {.input = input};
    bool read =
        brdf_source_describe(source, brdf_words_at(early ? head : json_object_get(about, "sample"), "name"),
                             input->error) &&
        (early ? list_early_layout(&file, data) : list_version_1(&file, data)) &&
        read_variables(source, &file);
    json_decref(document);
    return read;
}

const brdf_reader brdf_bird_reader = {"bird", recognizes, read_bird};
