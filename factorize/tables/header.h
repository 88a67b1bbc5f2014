/* Finding the row that names a grid's columns, among titles and comments that may name them too. */
#ifndef BRDF_TABLES_HEADER_H
#define BRDF_TABLES_HEADER_H

#include "factorize/tables/table.h"

typedef struct brdf_header_row {
    size_t row, first_numbers; /* the same row if the numbers start at once, with no names */
    char between_names;
    int roles; /* how many it names */
    bool fits; /* it has as many cells as the numbers under it */
    int score; /* 0 if this is no header */
} brdf_header_row;

/* `told` is the text of --columns, or NULL. */
brdf_header_row brdf_find_header(const brdf_grid *grid, const char *told);
brdf_header_row brdf_judge_header(const brdf_grid *grid, size_t row, const char *told);

static inline bool brdf_is_sure_header(brdf_header_row header) {
    return header.roles >= 2 && header.fits;
}

/* Adds that header to the table, with what the row above it says. */
brdf_header *brdf_read_header(brdf_table *table, const brdf_header_row *found, brdf_input *input);

/* Adds to the names what a row above or under the header says: units, or an angle for each. */
void brdf_add_to_names(brdf_header *header, const brdf_grid *grid, size_t row, bool is_under);
bool brdf_is_units_row(brdf_slice line, char delimiter);

#endif
