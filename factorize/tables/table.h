/* A table with its parts found, and nothing yet decided of what it means. It goes one way:
 *
 *     grid.h     a text or a sheet becomes rows of cells
 *     table.h    the rows become blocks, each with a header and titles (blocks.c; sideways.c for spectra)
 *     rules.h    each column gets a role
 *     schema.h   the roles give an angle system, a quantity and channels
 *     rows.h     the schema turns rows into readings, which readings.h gathers into samples
 *
 * No stage changes what an earlier one made, so advice.h can run the last three again under other options. A
 * format that is no grid, such as BiRD's, supplies a table of its own. */
#ifndef BRDF_TABLES_TABLE_H
#define BRDF_TABLES_TABLE_H

#include "factorize/tables/codes.h"
#include "factorize/tables/grid.h"
#include "factorize/tables/title.h"

enum { BRDF_MAX_BLOCKS = 1000000 };

/* What a column holds, as far as some thousand of its cells show. */
typedef struct brdf_range {
    double least, greatest;
    size_t numbers, words, codes;
    double last;
    size_t changes;      /* from one number to the next */
    size_t past_90;      /* numbers of a greater size */
    unsigned code_roles; /* a bit for each angle that its codes have */
    bool has_fractions, has_percent_signs, has_degree_signs;
} brdf_range;

typedef struct brdf_heading {
    brdf_slice name;
    brdf_phrase phrase; /* with what the lines above and under it add */
    brdf_meaning meaning;
    brdf_geometry code; /* in its name */
    brdf_range range;
} brdf_heading;

typedef struct brdf_header {
    struct brdf_header *earlier;
    size_t line, count;
    bool is_named; /* false if the numbers start at once */
    brdf_heading headings[];
} brdf_header;

/* A run of rows between titles, comments and headers. */
typedef struct brdf_block {
    const brdf_header *header;
    brdf_titles titles;
    size_t first_row, row_count;
} brdf_block;

/* `text.at` is NULL past the end of a row. A format that has numbers of its own gives no text for them. */
typedef struct brdf_cell {
    brdf_slice text;
    double number;
    bool is_number;
} brdf_cell;

typedef struct brdf_table {
    brdf_cell (*cell)(const void *cells, size_t row, size_t column);
    const void *cells;
    const brdf_grid *grid; /* in place of those two, where the table's rows are the grid's */
    bool is_sideways;      /* `cells` is a grid with spectra down its rows, which are the table's columns */
    brdf_header *last_header;
    brdf_block *blocks;
    size_t block_count, block_capacity;
    bool states_positive_incidence; /* in the titles of some block */
    brdf_titles hints;              /* from the name of the file or the sheet */
} brdf_table;

/* For a supplier. Each returns NULL, or false, after a failure. */
brdf_header *brdf_add_header(brdf_table *table, size_t count, size_t line, brdf_input *input);
brdf_heading brdf_heading_of(brdf_slice name);
bool brdf_add_block(brdf_table *table, const brdf_titles *titles, size_t first_row, size_t row_count,
                    brdf_input *input);
/* Takes the hints, and the columns' ranges. */
void brdf_complete_table(brdf_table *table, const char *file, const char *sheet);
void brdf_table_release(brdf_table *table);

static inline brdf_cell brdf_cell_at(const brdf_table *table, size_t row, size_t column) {
    if (table->grid)
        return (brdf_cell){.text = brdf_grid_cell(table->grid, row, column)};
    return table->cell(table->cells, row, column);
}

static inline bool brdf_is_blank_cell(brdf_cell cell) {
    return !cell.is_number && brdf_is_empty(cell.text);
}

/* The last cell that was not empty, as a column is read downward. Starts zeroed. */
typedef struct brdf_cell_above {
    size_t next_row;
    brdf_cell cell;
} brdf_cell_above;

/* The cell, or if that is empty the one above it, as merged cells leave a column. */
brdf_cell brdf_merged_cell(const brdf_table *table, const brdf_block *block, size_t row, size_t column,
                           brdf_cell_above *above);

bool brdf_number_in(brdf_cell cell, double *number);

/* A cell as words, for a message or a comparison. */
typedef struct brdf_shown {
    char text[64];
} brdf_shown;
brdf_shown brdf_show(brdf_cell cell);

/* In nanometres, by the unit in the column's `name`; -1, -2 and -3 for red, green and blue; otherwise NaN. */
double brdf_wavelength_in(brdf_cell cell, const brdf_phrase *name);

/* Whether programs write this number where they have no value, and no angle could be it. The first range has
 * the marks of netCDF and of SCPI instruments. */
static inline bool brdf_is_fill_number(double number, bool is_angle) {
    double size = fabs(number);
    return size >= 999 &&
           ((size >= 1e20 && size <= 3.5e38) || size >= 1e99 || (is_angle && brdf_is_nines(size)));
}

/* The row after `row`, among about one in `stride`. The steps vary, so as not to keep time with a scan. */
size_t brdf_next_probe(size_t row, size_t stride);

#endif
