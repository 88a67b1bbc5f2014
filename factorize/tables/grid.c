#include "factorize/tables/grid.h"

#include "common/error.h"
#include "common/memory.h"

bool brdf_grid_add_row(brdf_grid *grid, size_t start, size_t line, bool is_hidden, brdf_error *error) {
    if (grid->cell_count > UINT32_MAX)
        return BRDF_BAD_INPUT(error, NULL, line, "past the limit of %u cells", UINT32_MAX);
    if (!brdf_reserve(&grid->rows, &grid->row_capacity, grid->row_count + 1, sizeof *grid->rows, error))
        return false;
    grid->rows[grid->row_count++] =
        (brdf_grid_row){start, (uint32_t)grid->cell_count, line & INT32_MAX, is_hidden};
    return true;
}

bool brdf_grid_add_cell(brdf_grid *grid, size_t end, brdf_error *error) {
    if (grid->cell_count == grid->cell_capacity &&
        !brdf_reserve(&grid->cell_ends, &grid->cell_capacity, grid->cell_count + 1, sizeof(uint32_t), error))
        return false;
    grid->cell_ends[grid->cell_count++] = (uint32_t)(end - grid->rows[grid->row_count - 1].start);
    return true;
}

static bool is_blank(brdf_slice line, char delimiter) {
    line = brdf_is_bare(line) ? line : brdf_slice_trim(line);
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
