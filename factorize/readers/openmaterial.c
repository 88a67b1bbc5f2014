/* The BRDF look-up table of ASAM OpenMATERIAL 3D (.xompt). By its material_brdf_schema.json, each row has a
 * wavelength in metres, the two zeniths and the relative azimuth in radians, and f; any may be null. */
#include "common/memory.h"
#include "factorize/parsing/words.h"
#include "factorize/readers/json_table.h"

static const char *const COLUMNS[][2] = {
    {"wavelength", "nm"}, {"theta_i", "rad"}, {"theta_o", "rad"}, {"delta_phi", "rad"}, {"BRDF", "1/sr"}};

static bool recognizes(const brdf_input *input) {
    return brdf_json_mentions(input, "\"lookupTable\"");
}

static brdf_cell cell_of(const void *rows, size_t row, size_t column) {
    brdf_cell cell = brdf_json_cell(json_array_get(json_array_get(rows, row), column));
    cell.number *= column ? 1 : 1e9;
    return cell;
}

static bool check_rows(const json_t *rows, brdf_input *input) {
    if (!json_array_size(rows))
        return BRDF_REFUSE(input, "brdf.lookupTable: expected a list of rows; of OpenMATERIAL's files, only "
                                  "those of a BRDF are read");
    for (size_t k = 0; k < json_array_size(rows); k++)
        if (json_array_size(json_array_get(rows, k)) != BRDF_COUNT(COLUMNS))
            return BRDF_REFUSE(input,
                               "brdf.lookupTable[%zu]: expected a wavelength, three angles and a value", k);
    return true;
}

static bool read_openmaterial(brdf_source *source, brdf_input *input) {
    json_t *document = brdf_parse_lenient_json(input);
    const json_t *about = json_object_get(document, "metadata"),
                 *rows = json_object_get(json_object_get(document, "brdf"), "lookupTable");
    brdf_copy_credit(source->date, brdf_words_at(about, "creationDate"));
    brdf_table table = {cell_of, .cells = rows};
    brdf_header *header =
        document && check_rows(rows, input) ? brdf_add_header(&table, BRDF_COUNT(COLUMNS), 0, input) : NULL;
    for (size_t k = 0; header && k < BRDF_COUNT(COLUMNS); k++)
        header->headings[k] = brdf_heading_with_unit(COLUMNS[k][0], COLUMNS[k][1]);
    bool read = header && brdf_source_describe(source, brdf_words_at(about, "name"), input->error) &&
                brdf_read_json_rows(source, input, &table, json_array_size(rows));
    brdf_table_release(&table);
    json_decref(document);
    return read;
}

const brdf_reader brdf_openmaterial_reader = {"openmaterial", recognizes, read_openmaterial};
