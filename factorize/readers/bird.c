/* The JSON of the BiRD project, in version 1.0 and in the layout that came before it. Either is a long table,
 * with a row for each geometry, wavelength and polarization, so it is written out as one and read as one. */
#include "common/memory.h"
#include "factorize/parsing/words.h"
#include "factorize/readers/lenient_json.h"

#include <string.h>

extern const brdf_reader brdf_table_reader;

enum { MOST_COLUMNS = 64 };

typedef struct column {
    const char *name, *unit;
    json_t *values; /* an array; or letters, one a row */
} column;

typedef struct bird {
    brdf_input *input;
    column columns[MOST_COLUMNS];
    size_t column_count, rows;
    brdf_buffer table;
} bird;

static bool recognizes(const brdf_input *input) {
    return brdf_json_mentions(input, "\"theta_i\"");
}

static brdf_slice words_at(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return brdf_slice_of(text ? text : "");
}

static bool add_column(bird *file, const char *key, column added, bool required) {
    size_t length =
        json_is_string(added.values) ? json_string_length(added.values) : json_array_size(added.values);
    if (!added.values && !required)
        return true;
    if (!length)
        return BRDF_REFUSE(file->input, "data.%.60s: expected a list of values, as BiRD's files have", key);
    if (file->column_count && length != file->rows)
        return BRDF_REFUSE(file->input, "data.%.60s has %zu values, and theta_i has %zu", key, length,
                           file->rows);
    if (file->column_count == MOST_COLUMNS)
        return BRDF_REFUSE(file->input, "data: past the limit of %d variables", MOST_COLUMNS);
    file->rows = length;
    file->columns[file->column_count++] = added;
    return true;
}

static bool add_variable(bird *file, const json_t *data, const char *key, const char *name, bool required) {
    json_t *variable = json_object_get(data, key);
    return add_column(file, key,
                      (column){name, words_at(variable, "unit").at, json_object_get(variable, "values")},
                      required);
}

/* The file's words cannot end a cell or a row. */
static void print_words(brdf_buffer *table, const char *words, size_t length) {
    for (size_t k = 0; k < length; k++)
        brdf_buffer_add(table, (unsigned char)words[k] < ' ' || strchr(",;|\"#", words[k]) ? "_" : &words[k],
                        1);
}

/* Of Stokes vectors, (1, 1, 0, 0) is s and (1, -1, 0, 0) is p. Others are joined into one word. */
static void print_stokes(brdf_buffer *table, const json_t *vector) {
    double s[4];
    for (size_t k = 0; k < 4; k++)
        s[k] = json_number_value(json_array_get(vector, k));
    if (s[2] == 0 && s[3] == 0 && (s[1] == 0 || fabs(s[1]) == s[0]))
        brdf_buffer_print(table, "%c", s[1] > 0 ? 's' : s[1] < 0 ? 'p' : 'u');
    else
        brdf_buffer_print(table, "%g_%g_%g_%g", s[0], s[1], s[2], s[3]);
}

static void print_cell(brdf_buffer *table, const json_t *values, size_t row, char after) {
    const json_t *cell = json_array_get(values, row);
    if (json_is_string(values))
        print_words(table, json_string_value(values) + row, 1);
    else if (json_is_string(cell))
        print_words(table, json_string_value(cell), json_string_length(cell));
    else if (json_is_array(cell))
        print_stokes(table, cell);
    else
        brdf_buffer_print(table, "%.10g",
                          json_is_number(cell)    ? json_number_value(cell)
                          : json_is_boolean(cell) ? (double)json_is_true(cell)
                                                  : NAN);
    brdf_buffer_add(table, &after, 1);
}

static void print_header(bird *file, const char *end) {
    for (const column *c = file->columns; c < file->columns + file->column_count; c++) {
        brdf_buffer_add(&file->table, ",", c > file->columns);
        print_words(&file->table, c->name, strlen(c->name));
        if (!*c->unit)
            continue;
        brdf_buffer_print(&file->table, " (");
        print_words(&file->table, c->unit, strlen(c->unit));
        brdf_buffer_print(&file->table, ")");
    }
    brdf_buffer_print(&file->table, "%s\n", end);
}

/* Each variable has a unit and a value for every row. */
static bool print_version_1(bird *file, const json_t *data) {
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
        if (!add_variable(file, data, variables[k][0], variables[k][1], k < required))
            return false;
    json_t *others = json_object_get(data, "adhoc_variables");
    for (void *at = json_object_iter(others); at; at = json_object_iter_next(others, at))
        if (!add_variable(file, others, json_object_iter_key(at), json_object_iter_key(at), false))
            return false;
    print_header(file, "");
    for (size_t row = 0; row < file->rows; row++)
        for (size_t k = 0; k < file->column_count; k++)
            print_cell(&file->table, file->columns[k].values, row, k + 1 < file->column_count ? ',' : '\n');
    return true;
}

/* The angles are listed once, and data[wavelength] has a value for each geometry. */
static bool print_early_layout(bird *file, const json_t *data) {
    static const char *const variables[][3] = {{"theta_i", "theta_i", "deg"},
                                               {"phi_i", "phi_i", "deg"},
                                               {"theta_v", "theta_o", "deg"},
                                               {"phi_v", "phi_o", "deg"},
                                               {"pol", "polarization", ""}};
    for (size_t k = 0; k < BRDF_COUNT(variables); k++)
        if (!add_column(file, variables[k][0],
                        (column){variables[k][1], variables[k][2], json_object_get(data, variables[k][0])},
                        *variables[k][2]))
            return false;
    const json_t *wavelengths = json_object_get(data, "wavelengths"), *values = json_object_get(data, "data");
    print_header(file, ",wavelength (nm),BRDF");
    if (!json_array_size(values) || json_array_size(values) != json_array_size(wavelengths))
        return BRDF_REFUSE(file->input, "data.data: expected a list for each of data.wavelengths");
    for (size_t band = 0; band < json_array_size(values); band++) {
        if (json_array_size(json_array_get(values, band)) != file->rows)
            return BRDF_REFUSE(file->input, "data.data[%zu]: expected %zu values, one for each theta_i", band,
                               file->rows);
        for (size_t row = 0; row < file->rows; row++) {
            for (size_t k = 0; k < file->column_count; k++)
                print_cell(&file->table, file->columns[k].values, row, ',');
            print_cell(&file->table, wavelengths, band, ',');
            print_cell(&file->table, json_array_get(values, band), row, '\n');
        }
    }
    return true;
}

static bool read_as_table(brdf_source *source, const bird *file) {
    brdf_error *error = file->input->error;
    brdf_file bytes = {.name = file->input->file->name,
                       .bytes = (unsigned char *)file->table.bytes,
                       .size = file->table.size};
    brdf_input input = {.file = &bytes, .error = error};
    bool read = brdf_buffer_check(&file->table, error) && brdf_text_open(&input.text, &bytes, error) &&
                brdf_table_reader.read(source, &input);
    brdf_text_close(&input.text);
    if (!read && error)
        error->line = 0;
    return read;
}

static bool read_bird(brdf_source *source, brdf_input *input) {
    json_t *document = brdf_parse_lenient_json(input);
    if (!document)
        return false;
    const json_t *data = json_object_get(document, "data"), *about = json_object_get(document, "metadata");
    brdf_copy_credit(source->instrument, words_at(json_object_get(about, "instrumentation"), "name"));
    brdf_copy_credit(source->date, words_at(about, "timestamp"));
    brdf_copy_credit(source->date, words_at(json_object_get(document, "head"), "date"));
    bool early = json_is_array(json_object_get(data, "theta_i"));
    if (early)
        brdf_source_note(source,
                         "This early layout states no units: degrees, nanometres and 1/sr are assumed.");
    bird file = {.input = input};
    bool read =
        brdf_source_describe(source, words_at(json_object_get(about, "sample"), "name"), input->error) &&
        (early ? print_early_layout(&file, data) : print_version_1(&file, data));
    json_decref(document);
    read = read && read_as_table(source, &file);
    brdf_buffer_release(&file.table);
    return read;
}

const brdf_reader brdf_bird_reader = {"bird", recognizes, read_bird};
