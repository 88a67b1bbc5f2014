#include "factorize/tables/blocks.h"

#include "common/limits.h"
#include "factorize/tables/told.h"

/* A row has this many numbers unless it has fewer columns; a title seldom has. */
enum { NUMBERS_OF_A_ROW = 4 };

typedef enum column_kind { OTHER, KNOWN, ANGLE } column_kind;

typedef struct cutter {
    brdf_table *table;
    const brdf_grid *grid;
    brdf_source *source;
    brdf_input *input;
    brdf_titles titles;
    brdf_header_row header;
    bool is_under_header; /* no row has come since */
    size_t passed_over, first_passed_over;
    unsigned char kinds[BRDF_MAX_COLUMNS];
} cutter;

static bool looks_numeric(brdf_slice cell) {
    if (brdf_is_empty(cell))
        return false;
    bool has_prefix = cell.end - cell.at > 1 && (*cell.at == '+' || *cell.at == '-' || *cell.at == '.');
    const char *digit = cell.at + has_prefix;
    return (*digit >= '0' && *digit <= '9') ||
           (cell.end[-1] != '-' && brdf_cell_number(cell, &(double){0})) ||
           __builtin_popcount(brdf_read_code(cell, NULL).roles) > 1;
}

/* Where the names may not give all the angles, any column that starts with a number may be one. */
static bool take_header(cutter *c, brdf_header_row found) {
    const brdf_header *header = brdf_read_header(c->table, &found, c->input);
    if (!header)
        return false;
    size_t angles = 0;
    for (size_t k = 0; k < header->count; k++) {
        int role = header->headings[k].meaning.role;
        c->kinds[k] = brdf_is_angle(role) ? ANGLE : role == BRDF_ROLE_NONE ? OTHER : KNOWN;
        angles += brdf_is_angle(role);
    }
    bool may_lack_angles = angles < 2 || c->source->options.columns;
    for (size_t k = 0; may_lack_angles && found.first_numbers < c->grid->row_count && k < header->count; k++)
        if (c->kinds[k] == OTHER && looks_numeric(brdf_grid_cell(c->grid, found.first_numbers, k)))
            c->kinds[k] = ANGLE;
    c->header = found;
    c->is_under_header = true;
    return true;
}

/* A first cell may start with # too: a row's number, or a spreadsheet's #DIV/0! or #N/A. */
static bool is_comment(const cutter *c, size_t row) {
    brdf_slice line = brdf_slice_trim(brdf_grid_line(c->grid, row));
    if (brdf_slice_skip(&line, "%") || brdf_slice_skip(&line, "//"))
        return c->kinds[0] != OTHER || brdf_grid_count(c->grid, row).all != c->table->last_header->count;
    if (!brdf_slice_skip(&line, "#"))
        return false;
    brdf_slice first = brdf_grid_cell(c->grid, row, 0);
    if (brdf_grid_width(c->grid, row) == 1 || brdf_slice_skip(&line, " "))
        return true;
    return c->kinds[0] != OTHER && !brdf_is_empty(first) && !strchr("!?", first.end[-1]) &&
           !brdf_slice_is(first, "#N/A");
}

static bool has_another_delimiter(const cutter *c, brdf_slice line) {
    for (const char *tried = BRDF_DELIMITERS; *tried; tried++) {
        brdf_cell_counts counts = brdf_count_cells(line, *tried);
        if (*tried != c->grid->delimiter && counts.numbers >= 3 && 2 * counts.numbers > counts.filled)
            return true;
    }
    return false;
}

/* Whatever might be a damaged row counts as one, so that it is refused and not passed over. A title may have
 * a number in the place of an angle, as "AOI, 30" and "30 deg incidence" do. */
static bool is_row(const cutter *c, size_t row) {
    brdf_slice first = brdf_grid_cell(c->grid, row, 0), line = brdf_grid_line(c->grid, row);
    bool starts_with_words = c->kinds[0] == ANGLE && !brdf_is_empty(first) && !looks_numeric(first);
    bool expects_angle = false, has_angle = false;
    size_t known = 0, numbers = 0;
    for (size_t k = 0; k < c->table->last_header->count; k++) {
        if (c->kinds[k] == OTHER)
            continue;
        known++;
        expects_angle |= c->kinds[k] == ANGLE;
        if (!looks_numeric(brdf_grid_cell(c->grid, row, k)))
            continue;
        numbers++;
        has_angle |= c->kinds[k] == ANGLE;
        if (has_angle && numbers >= 2 && !starts_with_words)
            return true;
    }
    if (!expects_angle)
        return numbers >= 2 || looks_numeric(first);
    if (!has_angle)
        return has_another_delimiter(c, line);
    if (starts_with_words)
        return numbers + 1 >= known || numbers >= NUMBERS_OF_A_ROW;
    brdf_titles scratch = brdf_no_titles();
    return !brdf_read_conditions(&scratch, line, c->grid->delimiter);
}

static bool repeats_header(const cutter *c, size_t row) {
    return c->table->last_header->is_named &&
           brdf_is_same(brdf_slice_trim(brdf_grid_line(c->grid, row)),
                        brdf_slice_trim(brdf_grid_line(c->grid, c->header.row))) &&
           brdf_grid_count(c->grid, row).first == brdf_grid_count(c->grid, c->header.row).first;
}

static bool read_words(cutter *c, size_t row, bool is_remark) {
    const brdf_grid *grid = c->grid;
    brdf_header *current = c->table->last_header;
    if (repeats_header(c, row)) {
        brdf_header_row again = c->header;
        again.row = row;
        return take_header(c, again);
    }
    brdf_header_row header = brdf_judge_header(grid, row, c->source->options.columns);
    bool is_prose = is_remark && brdf_grid_count(grid, row).all > current->count + 1;
    if (!c->is_under_header && brdf_is_sure_header(header) && !is_prose)
        return take_header(c, header);
    brdf_slice line = brdf_grid_line(grid, row);
    if (c->is_under_header && (!is_remark || brdf_is_units_row(line, grid->delimiter)))
        brdf_add_to_names(current, grid, row, true);
    else if (!is_remark && !c->passed_over++)
        c->first_passed_over = grid->rows[row].line;
    brdf_read_title(&c->titles, line, grid->delimiter, c->source);
    return true;
}

static bool check_width(const cutter *c, size_t row) {
    size_t count = c->table->last_header->count;
    for (size_t k = count; k < brdf_grid_width(c->grid, row); k++) {
        brdf_slice cell = brdf_grid_cell(c->grid, row, k);
        if (!brdf_is_empty(cell))
            return *cell.at == '#' ||
                   BRDF_BAD_INPUT(c->input->error, c->input->file->name, c->grid->rows[row].line,
                                  "the row has more cells than the header's %zu%s", count,
                                  c->grid->delimiter == ',' ? "; are there decimal commas?" : "");
    }
    return true;
}

static bool add_row(cutter *c, size_t row, bool starts_block) {
    if (starts_block && !brdf_add_block(c->table, &c->titles, row, 0, c->input))
        return false;
    if (starts_block)
        brdf_age_titles(&c->titles);
    c->table->blocks[c->table->block_count - 1].row_count++;
    c->is_under_header = false;
    return check_width(c, row);
}

bool brdf_cut_blocks(brdf_table *table, const brdf_grid *grid, const brdf_header_row *header,
                     brdf_source *source, brdf_input *input) {
    *table = (brdf_table){.grid = grid};
    cutter c = {table, grid, source, input, .titles = brdf_no_titles()};
    for (size_t row = 0; row < header->row; row++) {
        brdf_read_title(&c.titles, brdf_grid_line(grid, row), grid->delimiter, source);
        if (!brdf_describe_by_title(source, brdf_grid_line(grid, row), grid->delimiter, input->error))
            return false;
    }
    if (!take_header(&c, *header))
        return false;
    bool follows_row = false;
    for (size_t row = table->last_header->is_named ? header->row + 1 : header->row; row < grid->row_count;
         row++) {
        bool is_remark = is_comment(&c, row), has_numbers = !is_remark && is_row(&c, row);
        /* A matrix's header has numbers too. */
        has_numbers =
            has_numbers && !(brdf_is_empty(brdf_grid_cell(grid, row, 0)) && repeats_header(&c, row));
        if (!(has_numbers ? add_row(&c, row, !follows_row) : read_words(&c, row, is_remark)))
            return false;
        follows_row = has_numbers;
    }
    if (c.passed_over)
        brdf_source_note(source, "Lines of text among the rows: %zu, from line %zu on.", c.passed_over,
                         c.first_passed_over);
    return table->block_count || brdf_add_block(table, &c.titles, 0, 0, input);
}
