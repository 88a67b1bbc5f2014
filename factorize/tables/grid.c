#include "factorize/tables/grid.h"

#include "common/memory.h"

bool brdf_grid_add_row(brdf_grid *grid, size_t start, size_t line, bool is_hidden, brdf_error *error) {
    if (!brdf_reserve(&grid->rows, &grid->row_capacity, grid->row_count + 1, sizeof *grid->rows, error))
        return false;
    grid->rows[grid->row_count++] = (brdf_grid_row){start, grid->cell_count, (uint32_t)line, is_hidden};
    return true;
}

bool brdf_grid_add_cell(brdf_grid *grid, size_t end, brdf_error *error) {
    if (!brdf_reserve(&grid->cell_ends, &grid->cell_capacity, grid->cell_count + 1, sizeof(uint32_t), error))
        return false;
    grid->cell_ends[grid->cell_count++] = (uint32_t)(end - grid->rows[grid->row_count - 1].start);
    return true;
}

static bool is_blank(brdf_slice line, char delimiter) {
    line = brdf_slice_trim(line);
    while (line.at < line.end && (*line.at == delimiter || *line.at == '"' || *line.at == ' '))
        line.at++;
    return brdf_is_empty(line);
}

bool brdf_split_text(brdf_grid *grid, brdf_text text, char delimiter, size_t most_lines, brdf_error *error) {
    *grid = (brdf_grid){.text = text.rest.at, .delimiter = delimiter};
    for (brdf_slice row, cell; text.line < most_lines && brdf_next_row(&text, delimiter, &row);) {
        if (is_blank(row, delimiter))
            continue;
        if (!brdf_grid_add_row(grid, (size_t)(row.at - grid->text), text.line, false, error))
            return false;
        while (brdf_next_raw_cell(&row, delimiter, &cell))
            if (!brdf_grid_add_cell(grid, (size_t)(cell.end - grid->text), error))
                return false;
    }
    return true;
}

void brdf_grid_release(brdf_grid *grid) {
    free(grid->rows);
    free(grid->cell_ends);
    *grid = (brdf_grid){0};
}

size_t brdf_grid_width(const brdf_grid *grid, size_t row) {
    size_t next = row + 1 < grid->row_count ? grid->rows[row + 1].first_cell : grid->cell_count;
    return next - grid->rows[row].first_cell;
}

brdf_slice brdf_grid_cell(const brdf_grid *grid, size_t row, size_t column) {
    if (column >= brdf_grid_width(grid, row))
        return grid->sheet_width ? brdf_slice_of("") : (brdf_slice){0};
    const char *start = grid->text + grid->rows[row].start;
    const uint32_t *end = grid->cell_ends + grid->rows[row].first_cell + column;
    brdf_slice cell = {column ? start + end[-1] + 1 : start, start + *end};
    return grid->sheet_width ? cell : brdf_unquote(cell);
}

brdf_slice brdf_grid_line(const brdf_grid *grid, size_t row) {
    const char *start = grid->text + grid->rows[row].start;
    size_t last_cell = grid->rows[row].first_cell + brdf_grid_width(grid, row) - 1;
    return (brdf_slice){start, start + grid->cell_ends[last_cell]};
}

brdf_cell_counts brdf_grid_count(const brdf_grid *grid, size_t row) {
    brdf_cell_counts counts = {0};
    for (size_t k = 0; k < brdf_grid_width(grid, row); k++)
        if (!brdf_count_cell(&counts, brdf_grid_cell(grid, row, k)))
            break;
    counts.all = grid->sheet_width ? grid->sheet_width : counts.all;
    return counts;
}
