/* Delimited text, as spreadsheets and scripts save it. */
#ifndef BRDF_TABLES_CELLS_H
#define BRDF_TABLES_CELLS_H

#include "common/text.h"

#include <string.h>

/* The delimiters that are tried, in order. A space stands for any run of blanks. */
#define BRDF_DELIMITERS ";\t|, "

/* As a delimiter: a tab, or two blanks or more. */
#define BRDF_WIDE_GAP '\x01'

static inline bool brdf_is_empty(brdf_slice cell) {
    return cell.at == cell.end;
}

static inline bool brdf_is_same(brdf_slice a, brdf_slice b) {
    return a.end - a.at == b.end - b.at && (brdf_is_empty(a) || !memcmp(a.at, b.at, (size_t)(a.end - a.at)));
}

/* It plainly has no blank or quote at either end, as nearly every cell of a large table. */
static inline bool brdf_is_bare(brdf_slice cell) {
    return !brdf_is_empty(cell) && (signed char)*cell.at > '"' && (signed char)cell.end[-1] > '"';
}

/* Takes the next cell off `row` as it is written; false after the last. */
bool brdf_next_raw_cell(brdf_slice *row, char delimiter, brdf_slice *cell);
/* Without its blanks, and any quotes around all of it. */
brdf_slice brdf_unquote(brdf_slice cell);
/* Both in one. */
bool brdf_next_cell(brdf_slice *row, char delimiter, brdf_slice *cell);

/* The next line, and as many more as a quoted cell runs over. */
bool brdf_next_row(brdf_text *text, char delimiter, brdf_slice *row);

/* A number with either decimal mark, and perhaps °, deg or % after it. A mark for a missing value gives NaN.
 */
bool brdf_cell_number(brdf_slice cell, double *number);

/* Other ways to write that there is no value, such as #DIV/0! or ***, which in an angle would be damage. */
bool brdf_is_gap_mark(brdf_slice cell);

/* Such as 999 or 9999.9, which programs write where they have no value. */
bool brdf_is_nines(double size);

typedef struct brdf_cell_counts {
    size_t all, first, used; /* the filled cells lie from `first` to before `used` */
    size_t filled, numbers;
} brdf_cell_counts;

/* False at a comment, which ends the row. */
bool brdf_count_cell(brdf_cell_counts *counts, brdf_slice cell);
brdf_cell_counts brdf_count_cells(brdf_slice row, char delimiter);

#endif
