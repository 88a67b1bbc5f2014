/* The first stage: a text or a sheet as rows of cells. Rows with nothing in them are left out. */
#ifndef BRDF_TABLES_GRID_H
#define BRDF_TABLES_GRID_H

#include "factorize/tables/cells.h"

#include <stdint.h>

typedef struct brdf_grid_row {
    size_t start;        /* in the grid's text */
    uint32_t first_cell; /* in `cell_ends` */
    unsigned line : 31, is_hidden : 1;
} brdf_grid_row;

typedef struct brdf_grid {
    const char *text; /* borrowed; one character stands between the cells of a row */
    char delimiter;
    size_t sheet_width; /* a sheet's rows all have this many cells, with no quotes; 0 for delimited text */
    brdf_grid_row *rows;
    uint32_t *cell_ends; /* from the start of their row */
    size_t row_count, row_capacity, cell_count, cell_capacity;
} brdf_grid;

/* Splits the first `most_lines` of the text. Release the grid even after a failure. */
bool brdf_split_text(brdf_grid *grid, brdf_text text, char delimiter, size_t most_lines, brdf_error *error);
void brdf_grid_release(brdf_grid *grid);

/* For a supplier of cells. A row has at least one, which ends at `end` in the grid's text. */
bool brdf_grid_add_row(brdf_grid *grid, size_t start, size_t line, bool is_hidden, brdf_error *error);
bool brdf_grid_add_cell(brdf_grid *grid, size_t end, brdf_error *error);

static inline size_t brdf_grid_width(const brdf_grid *grid, size_t row) {
    size_t next = row + 1 < grid->row_count ? grid->rows[row + 1].first_cell : grid->cell_count;
    return next - grid->rows[row].first_cell;
}

/* Without quotes and blanks. `at` is NULL past the end of the row. */
static inline brdf_slice brdf_grid_cell(const brdf_grid *grid, size_t row, size_t column) {
    if (column >= brdf_grid_width(grid, row))
        return grid->sheet_width ? brdf_slice_of("") : (brdf_slice){0};
    const char *start = grid->text + grid->rows[row].start;
    const uint32_t *end = grid->cell_ends + grid->rows[row].first_cell + column;
    brdf_slice cell = {column ? start + end[-1] + 1 : start, start + *end};
    return grid->sheet_width || brdf_is_bare(cell) ? cell : brdf_unquote(cell);
}

/* The whole row, for a title. */
brdf_slice brdf_grid_line(const brdf_grid *grid, size_t row);
brdf_cell_counts brdf_grid_count(const brdf_grid *grid, size_t row);

#endif
