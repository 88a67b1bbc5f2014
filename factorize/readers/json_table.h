/* What the readers of JSON share, to supply a table's cells. */
#ifndef BRDF_READERS_JSON_TABLE_H
#define BRDF_READERS_JSON_TABLE_H

#include "factorize/readers/lenient_json.h"
#include "factorize/tables/read.h"

/* Empty where the key has no text. */
static inline brdf_slice brdf_words_at(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return brdf_slice_of(text ? text : "");
}

/* Anything but a number, a text or a truth value is a gap. */
static inline brdf_cell brdf_json_cell(const json_t *value) {
    if (json_is_string(value))
        return (brdf_cell){.text = brdf_slice_trim(brdf_slice_of(json_string_value(value)))};
    double number = json_is_number(value)  ? json_number_value(value)
                    : json_is_true(value)  ? 1
                    : json_is_false(value) ? 0
                                           : NAN;
    return (brdf_cell){.number = number, .is_number = true};
}

/* The unit counts as if it stood in brackets after the name. */
static inline brdf_heading brdf_heading_with_unit(const char *name, const char *unit) {
    char whole[256];
    brdf_format(whole, sizeof whole, *unit ? "%s (%s)" : "%s%s", name, unit);
    brdf_heading heading = brdf_heading_of(brdf_slice_of(whole));
    heading.name = brdf_slice_of(name);
    return heading;
}

/* Reads a table that has its header, as one block. */
static inline bool brdf_read_json_rows(brdf_source *source, brdf_input *input, brdf_table *table,
                                       size_t rows) {
    brdf_titles titles = brdf_no_titles();
    if (!brdf_add_block(table, &titles, 0, rows, input))
        return false;
    brdf_complete_table(table, input->file->name, "");
    return brdf_read_table(source, input, table);
}

#endif
