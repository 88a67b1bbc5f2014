#include "factorize/tables/read.h"

#include "factorize/tables/blocks.h"
#include "factorize/tables/explain.h"

/* Most headers are within so many lines. Only where none is sure are more lines split. */
enum { FIRST_LINES = 100 };

bool brdf_read_table(brdf_source *source, brdf_input *given, const brdf_table *table) {
    source->settings.heeded |=
        BRDF_OPTION_COLUMNS | BRDF_OPTION_WHERE | BRDF_OPTION_ELEVATION | BRDF_OPTION_ANGLE_SCALE;
    brdf_error error = {0};
    brdf_input input = {given->file, .error = &error};
    brdf_attempt attempt = {table, source, .input = &input};
    brdf_outcome outcome;
    brdf_advice advice;
    bool read = brdf_try_table(&attempt, 0, &outcome);
    if ((read || attempt.has_given_up) && brdf_find_advice(&attempt, &outcome, read, &advice))
        read = brdf_explain(&attempt, &outcome, read, &advice);
    else
        read = false;
    brdf_rows_release(&outcome.rows);
    if (!read && given->error)
        *given->error = error;
    return read;
}

bool brdf_read_grid(brdf_source *source, brdf_input *input, const brdf_grid *grid, const char *sheet) {
    size_t first_wavelength = brdf_find_spectra(grid);
    brdf_header_row header = brdf_find_header(grid, source->options.columns);
    if (!first_wavelength && !header.score)
        return BRDF_REFUSE(input, "there is no table: no line is followed by rows of numbers");
    brdf_table table;
    bool read = first_wavelength ? brdf_turn_sideways(&table, grid, first_wavelength, source, input)
                                 : brdf_cut_blocks(&table, grid, &header, source, input);
    if (read)
        brdf_complete_table(&table, input->file->name, sheet);
    read = read && brdf_read_table(source, input, &table);
    brdf_table_release(&table);
    return read;
}

/* The one that gives the best header. */
bool brdf_find_delimiter(const brdf_source *source, brdf_input *input, char *delimiter) {
    brdf_header_row best = {0};
    *delimiter = 0;
    for (size_t lines = FIRST_LINES; lines <= BRDF_HEADER_LINES && !brdf_is_sure_header(best); lines *= 10)
        for (const char *tried = BRDF_DELIMITERS; *tried; tried++) {
            brdf_grid grid;
            bool is_split = brdf_split_text(&grid, input->text, *tried, lines + FIRST_LINES, input->error);
            brdf_header_row header =
                is_split ? brdf_find_header(&grid, source->options.columns) : (brdf_header_row){0};
            if (is_split && brdf_find_spectra(&grid))
                header = (brdf_header_row){.roles = 2, .fits = true, .score = 1000};
            brdf_grid_release(&grid);
            if (!is_split)
                return false;
            if (header.score > best.score) {
                best = header;
                *delimiter = *tried;
            }
        }
    return true;
}

bool brdf_read_delimited(brdf_source *source, brdf_input *input, char delimiter) {
    brdf_grid grid = {0};
    bool read = brdf_check_row_count(input) &&
                brdf_split_text(&grid, input->text, delimiter, SIZE_MAX, input->error) &&
                brdf_read_grid(source, input, &grid, "");
    brdf_grid_release(&grid);
    return read;
}
