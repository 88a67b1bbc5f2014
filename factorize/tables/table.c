#include "factorize/tables/table.h"

#include "common/limits.h"
#include "common/memory.h"
#include "common/path.h"
#include "common/random.h"

/* Ranges come from this many rows, or fewer of a table that is so wide. */
enum { PROBED_ROWS = 4096, PROBED_CELLS = 1 << 18 };

brdf_header *brdf_add_header(brdf_table *table, size_t count, size_t line, brdf_input *input) {
    if (count > BRDF_MAX_COLUMNS) {
        (void)BRDF_BAD_INPUT(input->error, input->file->name, line, "past the limit of %d columns",
                             BRDF_MAX_COLUMNS);
        return NULL;
    }
    brdf_header *header = brdf_allocate(1, sizeof *header + count * sizeof *header->headings, input->error);
    if (header) {
        *header = (brdf_header){table->last_header, line, count, true};
        table->last_header = header;
    }
    return header;
}

/* What stands beside a code, as in "L* 45as15", says what the column holds at that geometry. */
brdf_heading brdf_heading_of(brdf_slice name) {
    brdf_slice span;
    brdf_heading heading = {.name = name, .code = brdf_read_code(name, &span)};
    char rest[256];
    if (__builtin_popcount(heading.code.roles) < 2)
        heading.code.roles = 0;
    else
        brdf_format(rest, sizeof rest, "%.*s %.*s", (int)(span.at - name.at), name.at,
                    (int)(name.end - span.end), span.end);
    heading.phrase = brdf_read_phrase(heading.code.roles ? brdf_slice_of(rest) : name);
    heading.meaning = brdf_meaning_of(&heading.phrase);
    bool is_channel = heading.meaning.role >= BRDF_ROLE_RED && heading.meaning.role < BRDF_ROLE_VALUE;
    if (heading.code.roles && !is_channel && heading.meaning.role != BRDF_ROLE_DEVIATION)
        heading.meaning = (brdf_meaning){BRDF_ROLE_SERIES, BRDF_RANK_USUAL, BRDF_ROLE_NONE};
    if (brdf_is_angle(heading.meaning.role)) /* the 0 of "beta - beta0" */
        heading.phrase.number_count = 0;
    return heading;
}

bool brdf_add_block(brdf_table *table, const brdf_titles *titles, size_t first_row, size_t row_count,
                    brdf_input *input) {
    if (table->block_count == BRDF_MAX_BLOCKS)
        return BRDF_REFUSE(input, "past the limit of %d blocks of rows", BRDF_MAX_BLOCKS);
    if (!brdf_reserve(&table->blocks, &table->block_capacity, table->block_count + 1, sizeof *table->blocks,
                      input->error))
        return false;
    table->blocks[table->block_count++] = (brdf_block){table->last_header, *titles, first_row, row_count};
    return true;
}

brdf_cell brdf_merged_cell(const brdf_table *table, const brdf_block *block, size_t row, size_t column,
                           brdf_cell_above *above) {
    brdf_cell own = brdf_cell_at(table, row, column), found = own;
    if (!own.is_number && !own.text.at)
        return own;
    for (size_t up = row; brdf_is_blank_cell(found) && up > block->first_row && up > above->next_row;)
        found = brdf_cell_at(table, --up, column);
    above->next_row = row + 1;
    if (!brdf_is_blank_cell(found))
        above->cell = found;
    return brdf_is_blank_cell(above->cell) ? own : above->cell;
}

bool brdf_number_in(brdf_cell cell, double *number) {
    *number = cell.number;
    return cell.is_number || brdf_cell_number(cell.text, number);
}

brdf_shown brdf_show(brdf_cell cell) {
    brdf_shown shown = {""};
    if (cell.is_number)
        brdf_format(shown.text, sizeof shown.text, "%.10g", cell.number);
    else if (!brdf_is_empty(cell.text))
        brdf_format(shown.text, sizeof shown.text, "%.*s", BRDF_SHOW(cell.text));
    return shown;
}

double brdf_wavelength_in(brdf_cell cell, const brdf_phrase *name) {
    /* A wavelength with no unit is in metres below the first of these, and in micrometres below the second.
     */
    const double metres_below = 1e-4, micrometres_below = 100;
    double number;
    if (!brdf_number_in(cell, &number)) {
        brdf_phrase words = brdf_read_phrase(cell.text);
        if (words.nanometres > 0)
            return words.nanometres;
        return words.terms == TERM(R) ? -1 : words.terms == TERM(G) ? -2 : words.terms == TERM(B) ? -3 : NAN;
    }
    bool is_bare_a = name->terms & (TERM(ODD_UNIT) | TERM(A)) && number >= 1000; /* "wavelength (A)" */
    if (name->terms & TERM(MICROMETRES))
        number *= 1e3;
    else if (name->terms & TERM(ANGSTROMS) || (is_bare_a && !(name->terms & TERM(NANOMETRES))))
        number /= 10;
    else if (!(name->terms & TERM(NANOMETRES)) && number < micrometres_below)
        number *= name->terms & TERM(CHANNEL) && !(name->terms & TERM(WAVELENGTH)) ? NAN /* a band's number */
                  : number < metres_below                                          ? 1e9
                                                                                   : 1e3;
    return number >= 0 ? round(100 * number) / 100 : NAN;
}

size_t brdf_next_probe(size_t row, size_t stride) {
    uint64_t seed = row;
    return row + 1 + (stride > 1 ? random_bits(&seed) % (2 * stride - 1) : 0);
}

static void extend(brdf_range *range, brdf_cell cell) {
    double number;
    if (!brdf_number_in(cell, &number)) {
        unsigned roles = brdf_read_code(cell.text, NULL).roles;
        range->code_roles |= roles;
        range->codes += roles != 0;
        range->words += !roles && !brdf_is_gap_mark(cell.text);
        return;
    }
    if (isnan(number) || brdf_is_fill_number(number, true))
        return;
    range->least = range->numbers && range->least < number ? range->least : number;
    range->greatest = range->numbers && range->greatest > number ? range->greatest : number;
    range->changes += range->numbers && number != range->last;
    range->last = number;
    range->numbers++;
    range->past_90 += fabs(number) > 90;
    range->has_fractions |= number != floor(number);
    int last = brdf_is_empty(cell.text) ? 0 : cell.text.end[-1];
    range->has_percent_signs |= last == '%';
    range->has_degree_signs |= last == '\xb0' || last == 'g';
}

/* Columns that repeat the first header's share its ranges. */
static brdf_range *range_of(const brdf_table *table, const brdf_header *header, size_t column) {
    const brdf_header *first = table->blocks->header;
    bool repeats =
        column < first->count && brdf_is_same(first->headings[column].name, header->headings[column].name);
    return (brdf_range *)&(repeats ? first : header)->headings[column].range;
}

void brdf_complete_table(brdf_table *table, const char *file, const char *sheet) {
    table->hints = brdf_no_titles();
    brdf_read_conditions(&table->hints, brdf_slice_of(brdf_path_name(file)), ',');
    brdf_age_titles(&table->hints);
    brdf_read_conditions(&table->hints, brdf_slice_of(sheet), ',');
    const brdf_block *end = table->blocks + table->block_count;
    size_t rows = end[-1].first_row + end[-1].row_count;
    size_t stride = 1 + rows / PROBED_ROWS + rows * end[-1].header->count / PROBED_CELLS;
    for (const brdf_block *block = table->blocks; block < end; block++)
        for (size_t row = block->first_row; row < block->first_row + block->row_count;
             row = brdf_next_probe(row, stride))
            for (size_t k = 0; k < block->header->count; k++)
                extend(range_of(table, block->header, k), brdf_cell_at(table, row, k));
    for (const brdf_block *block = table->blocks; block < end; block++)
        table->states_positive_incidence |= block->titles.angles[BRDF_THETA_I].number > 0;
    for (brdf_header *header = table->last_header; header; header = header->earlier)
        for (size_t k = 0; k < header->count; k++)
            header->headings[k].range = *range_of(table, header, k);
}

void brdf_table_release(brdf_table *table) {
    for (brdf_header *header = table->last_header, *earlier; header; header = earlier) {
        earlier = header->earlier;
        free(header);
    }
    free(table->blocks);
}
