/* Spectra down the rows, under one or more rows that give each column its geometry. */
#include "factorize/tables/blocks.h"

/* With no name, a first column of numbers past this is of wavelengths and not of angles. */
static const double GREATEST_ANGLE = 360;

/* A column's name is looked for this far down and across. */
enum { NAME_ROWS = 20, NAME_COLUMNS = 32 };
/* The spectra start within this many rows. */
enum { MOST_HEAD_ROWS = 200 };

/* The column of the wavelengths and of the rows' names: the one that is named so, or else the first in use.
 */
static size_t label_column(const brdf_grid *grid) {
    for (size_t row = 0; row < grid->row_count && row < NAME_ROWS; row++)
        for (size_t k = 0; k < brdf_grid_width(grid, row) && k < NAME_COLUMNS; k++) {
            brdf_slice cell = brdf_grid_cell(grid, row, k);
            if (brdf_cell_number(cell, &(double){0}) || grid->delimiter == ' ')
                continue;
            brdf_phrase name = brdf_read_phrase(cell);
            if (name.terms & TERM(WAVELENGTH) && brdf_meaning_of(&name).role == BRDF_ROLE_WAVELENGTH &&
                brdf_cell_number(brdf_grid_cell(grid, grid->row_count - 1, k), &(double){0}))
                return k;
        }
    return brdf_grid_count(grid, grid->row_count - 1).first;
}

static brdf_cell turned_cell(const void *cells, size_t row, size_t column) {
    brdf_slice text = brdf_grid_cell(cells, column, row);
    return (brdf_cell){.text = text.at ? text : brdf_slice_of("")};
}

static bool names_angle(const brdf_heading *heading) {
    return brdf_is_angle(heading->meaning.role) || brdf_guess_angle(&heading->phrase) != BRDF_ROLE_NONE;
}

static bool is_number_at(const brdf_grid *grid, size_t row, size_t column, double *number) {
    return row < grid->row_count && brdf_cell_number(brdf_grid_cell(grid, row, column), number) &&
           *number > 0;
}

size_t brdf_find_spectra(const brdf_grid *grid) {
    size_t labels = grid->row_count ? label_column(grid) : 0, row = 0;
    unsigned coded_roles = 0;
    bool has_angle_row = false, names_wavelength = false;
    double first, second;
    for (; row < grid->row_count && !is_number_at(grid, row, labels, &first); row++) {
        brdf_cell_counts counts = brdf_grid_count(grid, row);
        brdf_heading label = brdf_heading_of(brdf_grid_cell(grid, row, labels));
        if (row == MOST_HEAD_ROWS)
            return 0;
        names_wavelength |= label.meaning.role == BRDF_ROLE_WAVELENGTH;
        if (counts.filled < 2 || counts.used < 3)
            continue;
        has_angle_row |= names_angle(&label) && counts.numbers >= 2 && 2 * counts.numbers > counts.filled;
        size_t codes = 0;
        unsigned roles = 0;
        for (size_t k = 0; k < counts.used && k < NAME_COLUMNS; k++) {
            brdf_slice cell = brdf_grid_cell(grid, row, k);
            if (k != labels && brdf_is_angle(brdf_heading_of(cell).meaning.role))
                return 0; /* this is an ordinary header */
            unsigned own = brdf_read_code(cell, NULL).roles;
            roles |= own;
            codes += own != 0;
        }
        coded_roles |= codes >= 2 && counts.filled > 2 ? roles : 0;
    }
    if (row == grid->row_count || !is_number_at(grid, row + 1, labels, &second) || first == second)
        return 0;
    bool has_wavelengths =
        names_wavelength || first > GREATEST_ANGLE ||
        (is_number_at(grid, grid->row_count - 1, labels, &second) && first >= 200 && second > GREATEST_ANGLE);
    return has_wavelengths && (has_angle_row || __builtin_popcount(coded_roles) >= 2) ? row : 0;
}

/* A row over the spectra may say what they are, as "BRF i=30 e=0" or "%" do. */
static brdf_terms quantity_in(brdf_slice cell) {
    brdf_terms terms = brdf_heading_of(cell).phrase.terms;
    return terms & TERM(UNKNOWN) ? 0
                                 : terms & (VALUE_UNIT_TERMS | TERM(BRDF) | TERM(REFLECTANCE) |
                                            TERM(I_OVER_F) | TERM(RADIANCE_FACTOR) | TERM(COSINE));
}

/* Each run of columns that hold spectra is a block. A column of remarks has no number at its top or its
 * middle. */
static bool add_spectra(brdf_table *table, const brdf_grid *grid, size_t first_wavelength,
                        const brdf_titles *titles, brdf_input *input) {
    size_t labels = label_column(grid), middle = (first_wavelength + grid->row_count) / 2, start = 0;
    size_t width = grid->sheet_width ? grid->sheet_width : brdf_grid_width(grid, middle);
    for (size_t k = 0; k <= width; k++) {
        if (k < width && k != labels &&
            (brdf_cell_number(brdf_grid_cell(grid, first_wavelength, k), &(double){0}) ||
             brdf_cell_number(brdf_grid_cell(grid, middle, k), &(double){0})))
            continue;
        if (k > start && !brdf_add_block(table, titles, start, k - start, input))
            return false;
        start = k + 1;
    }
    return table->block_count ||
           BRDF_REFUSE(input, "there are no usable samples: no column beside the wavelengths holds numbers");
}

bool brdf_turn_sideways(brdf_table *table, const brdf_grid *grid, size_t first_wavelength,
                        brdf_source *source, brdf_input *input) {
    *table = (brdf_table){turned_cell, grid, .is_sideways = true};
    brdf_header *header = brdf_add_header(table, grid->row_count, 0, input);
    brdf_titles titles = brdf_no_titles();
    brdf_phrase wavelength_name = {0};
    brdf_terms quantity = 0;
    size_t labels = label_column(grid);
    for (size_t row = 0; header && row < grid->row_count; row++) {
        brdf_heading *heading = &header->headings[row];
        brdf_slice line = brdf_grid_line(grid, row), name = brdf_grid_cell(grid, row, labels);
        const brdf_heading unused = {name.at ? name : brdf_slice_of(""),
                                     .meaning = {BRDF_ROLE_NONE, .swept = BRDF_ROLE_NONE}};
        *heading = brdf_heading_of(unused.name);
        if (row >= first_wavelength) {
            double nanometres = brdf_wavelength_in((brdf_cell){.text = name}, &wavelength_name);
            *heading = unused;
            heading->phrase = (brdf_phrase){quantity, .nanometres = nanometres > 0 ? nanometres : 0};
            if (nanometres > 0)
                heading->meaning = (brdf_meaning){BRDF_ROLE_BAND, BRDF_RANK_USUAL, BRDF_ROLE_NONE};
            continue;
        }
        size_t filled = brdf_grid_count(grid, row).filled;
        if (filled > 2)
            quantity |= quantity_in(
                brdf_grid_cell(grid, row, labels + 1 < brdf_grid_width(grid, row) ? labels + 1 : 0));
        if (heading->meaning.role == BRDF_ROLE_WAVELENGTH) {
            wavelength_name = heading->phrase;
            *heading = unused;
        } else if (filled <= 2) {
            brdf_read_title(&titles, line, grid->delimiter, source);
            if (!brdf_describe_by_title(source, line, grid->delimiter, input->error))
                return false;
            *heading = unused;
        }
    }
    brdf_source_note(source, "The spectra run down the rows, so the file's rows are listed as columns.");
    return header && add_spectra(table, grid, first_wavelength, &titles, input);
}
