#include "factorize/tables/rows.h"

#include "common/memory.h"
#include "factorize/tables/rules.h"
#include "factorize/tables/told.h"

/* Of a thinned table no more than this many blocks are read, since each needs a schema. */
enum { MOST_THINNED_BLOCKS = 64 };

/* Where a cell stands in the file, and its column's name. */
typedef struct place {
    size_t line;
    char name[100];
} place;

typedef struct reader {
    brdf_attempt *attempt;
    brdf_rows *rows;
    brdf_condition conditions[BRDF_MAX_CONDITIONS];
    brdf_cell_above *above; /* for each column */
    double *numbers;        /* of the row at hand */
    bool has_blanks;        /* among its cells that are used */
    size_t row, line;
    char point; /* the decimal mark; 0 until a number has shown it */
    size_t not_chosen, hidden;
    struct {
        size_t empty_cells;
        place first_empty;
        double least, greatest; /* in titles */
    } angles[BRDF_ANGLE_ROLES];
} reader;

static place place_of(const reader *r, const brdf_column *column, brdf_slice name) {
    const brdf_table *table = r->attempt->table;
    place found = {r->line, ""};
    brdf_format(found.name, sizeof found.name, "%.*s", BRDF_SHOW(name));
    if (table->is_sideways) {
        found.line = ((const brdf_grid *)table->cells)->rows[column->index].line;
        brdf_append(found.name, sizeof found.name, ", in column %zu", r->row + 1);
    }
    return found;
}

BRDF_PRINTF(3) static bool refuse_cell(const reader *r, const brdf_column *column, const char *format, ...) {
    char cause[200];
    va_list arguments;
    va_start(arguments, format);
    brdf_vformat(cause, sizeof cause, format, arguments);
    va_end(arguments);
    place at = place_of(r, column, column->name);
    return BRDF_REFUSE_AT(r->attempt, at.line, "%s: %s", at.name, cause);
}

static brdf_cell cell_of(reader *r, const brdf_schema *schema, size_t row, const brdf_column *column) {
    const brdf_table *table = r->attempt->table;
    return brdf_may_be_merged(column)
               ? brdf_merged_cell(table, schema->block, row, column->index, &r->above[column->index])
               : brdf_cell_at(table, row, column->index);
}

static bool is_hidden(const brdf_table *table, size_t row) {
    return table->grid && table->grid->rows[row].is_hidden;
}

static brdf_cell tested_cell(reader *r, const brdf_schema *schema, size_t row, ptrdiff_t column) {
    const brdf_table *table = r->attempt->table;
    if (column == BRDF_OF_BLOCK)
        return (brdf_cell){.number = (double)(schema->block - table->blocks + 1), .is_number = true};
    if (column == BRDF_OF_HIDING)
        return (brdf_cell){.text = brdf_slice_of(is_hidden(table, row) ? "yes" : "no")};
    return cell_of(r, schema, row, &schema->columns.at[column]);
}

/* Conditions on one column are alternatives. */
static bool is_chosen(reader *r, const brdf_schema *schema, size_t row) {
    const brdf_condition *end = r->conditions + r->attempt->source->options.where_count;
    for (const brdf_condition *condition = r->conditions; condition < end; condition++) {
        brdf_cell cell = tested_cell(r, schema, row, condition->column);
        const brdf_condition *met = r->conditions;
        while (met < end && !(met->column == condition->column && brdf_meets(cell, met)))
            met++;
        if (met == end)
            return false;
    }
    return true;
}

/* One decimal mark holds for the whole file: 1,234 beside 0.5 could be either of two numbers. */
static bool read_number(reader *r, const brdf_schema *schema, const brdf_column *column, brdf_slice cell,
                        double *number) {
    bool is_value = brdf_is_value(column->meaning.role),
         wants_percent = is_value && schema->quantity.has_percent_cells;
    brdf_slice rest = cell;
    if (r->point && !wants_percent && brdf_slice_take_number(&rest, r->point, number) && brdf_is_empty(rest))
        return true;
    *number = NAN;
    if (brdf_is_empty(cell) || (is_value && brdf_is_gap_mark(cell)))
        return true;
    bool is_percent = cell.end[-1] == '%';
    if (!brdf_cell_number(cell, number) || (is_percent && !is_value))
        return refuse_cell(r, column, "'%.*s' is not a number", BRDF_SHOW(cell));
    if (is_percent ? !column->range->has_percent_signs && !(column->phrase.terms & TERM(PERCENT))
                   : wants_percent && fabs(*number) > 0)
        return refuse_cell(r, column,
                           "some values are written with %% and some without; write them all alike");
    size_t length = (size_t)(cell.end - cell.at);
    const char *mark = memchr(cell.at, ',', length);
    if (isnan(*number) || (!mark && !(mark = memchr(cell.at, '.', length))))
        return true;
    if (r->point && r->point != *mark)
        return refuse_cell(r, column, "'%.*s' is ambiguous, since the decimal mark has been '%c' so far",
                           BRDF_SHOW(cell), r->point);
    r->point = *mark;
    return true;
}

static bool read_cell(reader *r, const brdf_schema *schema, const brdf_column *column, brdf_cell cell,
                      double *number) {
    int role = column->meaning.role;
    if (role == BRDF_ROLE_DEVIATION) {
        if (!brdf_number_in(cell, number))
            *number = NAN;
        return true;
    }
    bool may_be_short =
        schema->curves > 1 &&
        (brdf_is_value(role) || (column > schema->columns.at && brdf_is_value(column[-1].meaning.role)));
    if (!cell.is_number && !cell.text.at && !may_be_short)
        return refuse_cell(r, column, "the row ends before this column");
    if (role == BRDF_ROLE_POLARIZATION || role == BRDF_ROLE_ANALYSER) {
        brdf_shown shown = brdf_show(cell);
        *number = *shown.text ? brdf_polarization_in(brdf_slice_of(shown.text)) : BRDF_UNPOLARIZED;
        return *number != BRDF_POLARIZATION_COUNT ||
               refuse_cell(r, column, "'%s' is not s, p, ss, sp, ps, pp or u; choose rows with --where",
                           shown.text);
    }
    if (role == BRDF_ROLE_GEOMETRY || (role == BRDF_ROLE_WEIGHT && brdf_is_blank_cell(cell))) {
        *number = 1;
        return true;
    }
    if (role == BRDF_ROLE_WAVELENGTH && !isnan(*number = brdf_wavelength_in(cell, &column->phrase)))
        return true;
    *number = cell.number;
    if (!cell.is_number && !read_number(r, schema, column, cell.text, number))
        return false;
    if (role == BRDF_ROLE_WAVELENGTH || brdf_is_fill_number(*number, brdf_is_angle(role)))
        *number = NAN;
    return true;
}

/* What holds for one reading, by role: its angles as they are written, its weight and its light. */
typedef struct conditions {
    double of[BRDF_ROLE_ANALYSER + 1];
} conditions;

static void take_code(conditions *c, const brdf_schema *schema, const brdf_geometry *code,
                      brdf_origin origin) {
    for (int role = 0; code->roles >> role; role++)
        if (code->roles >> role & 1 && schema->angles[role].origin == origin)
            c->of[role] = code->degrees[role];
}

static conditions stated_conditions(const reader *r, const brdf_schema *schema) {
    const brdf_titles *titles = &schema->block->titles;
    conditions c = {.of[BRDF_ROLE_WEIGHT] = 1, .of[BRDF_ROLE_POLARIZATION] = titles->polarization};
    for (int role = 0; role < BRDF_ANGLE_COUNT; role++)
        c.of[role] = schema->angles[role].origin == BRDF_IN_TITLE ? schema->angles[role].least : 0;
    double nanometres = isnan(titles->nanometres.number) ? r->attempt->table->hints.nanometres.number
                                                         : titles->nanometres.number;
    c.of[BRDF_ROLE_WAVELENGTH] = schema->channels == 1 && !isnan(nanometres) ? nanometres : 0;
    return c;
}

static bool read_cells(reader *r, const brdf_schema *schema, size_t row, conditions *c) {
    bool ends_block = row + 1 == schema->block->first_row + schema->block->row_count;
    r->has_blanks = false;
    FOR_EACH (column, schema->columns) {
        if (!column->is_used)
            continue;
        brdf_cell cell = brdf_cell_at(r->attempt->table, row, column->index);
        r->has_blanks |= brdf_is_blank_cell(cell);
        if (brdf_is_blank_cell(cell) || ends_block) /* a merged cell may go on in the next block */
            cell = cell_of(r, schema, row, column);
        if (!read_cell(r, schema, column, cell, &r->numbers[column->index]))
            return false;
        if (column->meaning.role == BRDF_ROLE_GEOMETRY) {
            brdf_geometry code = brdf_read_code(cell.text, NULL);
            take_code(c, schema, &code, BRDF_IN_CODE);
            if (column->range->code_roles & ~code.roles & ~AZIMUTH_ROLES) /* as for a sphere's "d/8" */
                c->of[BRDF_THETA_I] = NAN;
        } else if (column->meaning.role <= BRDF_ROLE_ANALYSER) {
            c->of[column->meaning.role] = r->numbers[column->index];
        }
    }
    return c->of[BRDF_ROLE_WEIGHT] >= 0 || isnan(c->of[BRDF_ROLE_WEIGHT]) ||
           BRDF_REFUSE_AT(r->attempt, r->line, "weight: %g is negative", c->of[BRDF_ROLE_WEIGHT]);
}

/* A row of weight 0, or with no value, may hold any numbers. */
static bool check_numbers(reader *r, const brdf_schema *schema, size_t row, double weight) {
    bool has_value = false;
    FOR_EACH (column, schema->columns)
        has_value |=
            column->is_used && brdf_is_value(column->meaning.role) && !isnan(r->numbers[column->index]);
    FOR_EACH (column, schema->columns) {
        int role = column->meaning.role;
        double number = r->numbers[column->index];
        if (!has_value || weight == 0 || !column->is_used || role == BRDF_ROLE_DEVIATION)
            continue;
        if (fabs(number) > BRDF_MAX_VALUE)
            return refuse_cell(r, column, "%g is past the limit of %g", number, (double)BRDF_MAX_VALUE);
        if (role >= BRDF_ANGLE_ROLES)
            continue;
        if (fabs(number * schema->angles[role].degrees_per_unit) >
            (1U << role & AZIMUTH_ROLES ? 720.01 : 180.01))
            return BRDF_GIVE_UP(r->attempt, r->line, "%s: %g is out of range for an angle",
                                brdf_role_name(role), number);
        if (!r->has_blanks)
            continue;
        bool curve_has_ended = schema->curves > 1 && column + 1 < schema->columns.end && column[1].is_used &&
                               isnan(r->numbers[column->index + 1]);
        if (!curve_has_ended && brdf_is_blank_cell(brdf_cell_at(r->attempt->table, row, column->index)) &&
            !r->angles[role].empty_cells++)
            r->angles[role].first_empty = place_of(r, column, brdf_slice_of(brdf_role_name(role)));
    }
    return true;
}

static brdf_directions find_directions(const reader *r, const brdf_schema *schema, const conditions *c) {
    double degrees[BRDF_ANGLE_ROLES] = {0};
    for (unsigned left = schema->system->needed | schema->system->optional; left; left &= left - 1) {
        int role = __builtin_ctz(left);
        const brdf_angle *angle = &schema->angles[role];
        degrees[role] = c->of[role] * angle->degrees_per_unit;
        if (1U << role & AZIMUTH_ROLES)
            degrees[role] +=
                angle->terms & TERM(MIRROR) && !r->attempt->source->options.azimuth_from ? 180 : 0;
        else if (angle->terms & TERM(FROM_BELOW)) /* a negative theta turns the azimuth round too */
            degrees[role] -= 180;
        else if (angle->terms & TERM(ELEVATION))
            degrees[role] = 90 - degrees[role];
    }
    return schema->system->directions(degrees);
}

/* The two halves of unpolarized light that an analyser parts add up, as ss and sp do. */
static brdf_polarization through_analyser(brdf_polarization light, brdf_polarization analyser) {
    if (analyser == BRDF_UNPOLARIZED || analyser == light)
        return light;
    return light == BRDF_P ? BRDF_PS : analyser == BRDF_S ? BRDF_S : BRDF_SP;
}

static void store_conditions(const reader *r, const brdf_schema *schema, const brdf_column *column,
                             conditions c, float *reading) {
    take_code(&c, schema, &column->code, BRDF_IN_HEADER);
    brdf_directions d = find_directions(r, schema, &c);
    bool has_band = schema->channels == 1 && column->phrase.nanometres > 0;
    brdf_polarization named = column->meaning.role == BRDF_ROLE_SERIES
                                  ? brdf_polarization_of(column->phrase.terms)
                                  : BRDF_POLARIZATION_COUNT;
    if (named == BRDF_POLARIZATION_COUNT)
        named = through_analyser((brdf_polarization)c.of[BRDF_ROLE_POLARIZATION],
                                 (brdf_polarization)c.of[BRDF_ROLE_ANALYSER]);
    const double slots[BRDF_SLOT_VALUES] = {d.theta_i,
                                            d.phi_i,
                                            d.theta_o,
                                            d.phi_o,
                                            c.of[BRDF_ROLE_WEIGHT],
                                            has_band ? column->phrase.nanometres : c.of[BRDF_ROLE_WAVELENGTH],
                                            named,
                                            NAN};
    for (int slot = 0; slot < BRDF_SLOT_VALUES; slot++)
        reading[slot] = brdf_narrow(slots[slot]);
}

/* The mean of the deviations that follow a curve's column, or of all if there is one curve. */
static float find_deviation(const reader *r, const brdf_schema *schema, const brdf_column *values) {
    double sum = 0, count = 0;
    for (const brdf_column *column = schema->curves > 1 ? values : schema->columns.at;
         column < schema->columns.end; column++) {
        if (column->is_used && brdf_is_value(column->meaning.role) && column->curve != values->curve)
            break;
        if (column->is_used && column->meaning.role == BRDF_ROLE_DEVIATION &&
            r->numbers[column->index] >= 0) {
            sum += r->numbers[column->index];
            count++;
        }
    }
    return count > 0 ? brdf_narrow(sum / count) : NAN;
}

static bool add_readings(reader *r, const brdf_schema *schema, size_t row, conditions c) {
    brdf_rows *rows = r->rows;
    size_t first = rows->readings.count;
    if (!brdf_reserve(&rows->row_of, &rows->capacity, first + schema->curves, sizeof *rows->row_of,
                      r->attempt->input->error))
        return false;
    FOR_EACH (column, schema->columns) {
        int role = column->meaning.role;
        if (column->is_used && role < BRDF_ANGLE_ROLES) /* each curve may have its own */
            c.of[role] = r->numbers[column->index];
        if (!column->is_used || !brdf_is_value(role))
            continue;
        if (first + column->curve == rows->readings.count) {
            rows->row_of[rows->readings.count] = (uint32_t)row;
            float *added = brdf_add_reading(&rows->readings, r->attempt->input);
            if (!added)
                return false;
            store_conditions(r, schema, column, c, added);
            if (schema->has_deviations)
                added[BRDF_SLOT_DEVIATION] = find_deviation(r, schema, column);
        }
        brdf_reading(&rows->readings, first + column->curve)[BRDF_SLOT_VALUES + column->channel] =
            brdf_narrow(r->numbers[column->index]);
    }
    return true;
}

static bool agree(const brdf_schema *a, const brdf_schema *b) {
    return a->quantity.unit.factor == b->quantity.unit.factor &&
           a->quantity.unit.per_decade == b->quantity.unit.per_decade &&
           a->quantity.cosine == b->quantity.cosine && a->has_deviations == b->has_deviations &&
           a->deviation_share == b->deviation_share && a->channels == b->channels && a->kind == b->kind &&
           a->is_lab == b->is_lab &&
           (!a->nanometres || !memcmp(a->nanometres, b->nanometres, a->channels * sizeof(double)));
}

static bool begin_block(reader *r, brdf_schema *schema, size_t row) {
    brdf_rows *rows = r->rows;
    if (!brdf_make_schema(r->attempt, schema, row))
        return false;
    for (int role = 0; role < BRDF_ANGLE_COUNT; role++)
        if (schema->angles[role].origin == BRDF_IN_TITLE) {
            double degrees = schema->angles[role].least * fabs(schema->angles[role].degrees_per_unit);
            r->angles[role].least = fmin(r->angles[role].least, degrees);
            r->angles[role].greatest = fmax(r->angles[role].greatest, degrees);
        }
    if (!rows->count)
        rows->readings = (brdf_readings){
            .channels = schema->channels, .kind = schema->kind, .nanometres = schema->nanometres};
    if (!rows->count || agree(schema, &rows->schema))
        return true;
    ptrdiff_t number = schema->block - r->attempt->table->blocks + 1;
    brdf_offer(r->attempt, 0, "--where", "block=%td", rows->schema.block - r->attempt->table->blocks + 1);
    brdf_offer(r->attempt, 0.1, "--where", "block=%td", number);
    return BRDF_GIVE_UP(
        r->attempt, r->line,
        "block %td has other columns or units than the rows above it; choose with --where block=%td, "
        "or name each block as a file of its own",
        number, number);
}

static bool read_block(reader *r, brdf_schema *schema, size_t stride) {
    const brdf_block *block = schema->block;
    if (!brdf_apply_rules(r->attempt, block, &schema->columns) ||
        !brdf_bind_conditions(r->attempt, block, schema->columns, r->conditions))
        return false;
    if (!block->row_count)
        return brdf_make_schema(r->attempt, schema, block->first_row) &&
               BRDF_REFUSE_AT(r->attempt, block->header->line, "%s",
                              brdf_grave_doubt(r->attempt)
                                  ? brdf_grave_doubt(r->attempt)->text
                                  : "there are no usable samples: no row of numbers follows the header");
    for (size_t row = block->first_row; row < block->first_row + block->row_count;
         row = brdf_next_probe(row, stride)) {
        if (!is_chosen(r, schema, row)) {
            r->not_chosen++;
            continue;
        }
        r->row = row;
        r->line = r->attempt->table->grid ? r->attempt->table->grid->rows[row].line : 0;
        if (!schema->system && !begin_block(r, schema, row))
            return false;
        conditions c = stated_conditions(r, schema);
        r->rows->count++;
        r->hidden += is_hidden(r->attempt->table, row);
        if (!read_cells(r, schema, row, &c) || !check_numbers(r, schema, row, c.of[BRDF_ROLE_WEIGHT]) ||
            !add_readings(r, schema, row, c))
            return false;
    }
    return true;
}

/* Lists what the tested columns do hold. */
static bool refuse_conditions(reader *r) {
    enum { LIST_SIZE = 200 };
    const brdf_table *table = r->attempt->table;
    const brdf_block *block = r->rows->schema.block;
    char text[600] = "";
    for (const brdf_condition *c = r->conditions; c < r->conditions + r->attempt->source->options.where_count;
         c++) {
        char values[LIST_SIZE] = "";
        for (size_t row = block->first_row;
             row < block->first_row + block->row_count && strlen(values) < LIST_SIZE - 80; row++) {
            char quoted[80];
            brdf_format(quoted, sizeof quoted, "'%s'",
                        brdf_show(tested_cell(r, &r->rows->schema, row, c->column)).text);
            if (!strstr(values, quoted))
                brdf_append(values, sizeof values, "%s%s", *values ? ", " : "", quoted);
        }
        if (c->column == BRDF_OF_BLOCK)
            brdf_format(values, sizeof values, "1 to %zu", table->block_count);
        brdf_append(text, sizeof text, "; '%.*s' has %s", BRDF_SHOW(c->name), values);
    }
    return BRDF_REFUSE_AT(r->attempt, 0, "--where leaves none of the %zu rows%s", r->not_chosen, text);
}

static bool sum_up(reader *r, bool is_whole) {
    brdf_source *source = r->attempt->source;
    size_t count = r->rows->count;
    if (!count)
        return refuse_conditions(r);
    if (r->not_chosen)
        brdf_source_note(source, "--where chose %zu of %zu rows.", count, count + r->not_chosen);
    for (int role = 0; role < BRDF_ANGLE_ROLES; role++) {
        const char *name = brdf_role_name(role);
        size_t empty = r->angles[role].empty_cells;
        if (empty && 2 * empty < count && is_whole)
            return BRDF_REFUSE_AT(r->attempt, r->angles[role].first_empty.line,
                                  "%s: the cell is empty; fill it in, or write NaN to leave the row out",
                                  r->angles[role].first_empty.name);
        if (empty)
            brdf_source_note(source, "Most cells of %s are empty, and take the angle above them.", name);
        char range[64];
        brdf_format(range, sizeof range, r->angles[role].least < r->angles[role].greatest ? "%g to %g" : "%g",
                    r->angles[role].least, r->angles[role].greatest);
        if (r->angles[role].least <= r->angles[role].greatest)
            brdf_source_note(source, "%s was taken from a title, a comment or the file's name: %s degrees.",
                             name, range);
    }
    for (size_t k = 0; k < source->options.where_count; k++)
        r->hidden = r->conditions[k].column == BRDF_OF_HIDING ? 0 : r->hidden;
    if (r->hidden) {
        brdf_raise_doubt(
            r->attempt,
            "%zu of the %zu rows are hidden in the sheet, and were read with the rest; leave them out with "
            "--where hidden=no, or keep them with --where hidden=any",
            r->hidden, count);
        brdf_offer(r->attempt, 0, "--where", "hidden=no");
        brdf_offer(r->attempt, 1.5, "--where", "hidden=any");
    }
    return true;
}

static bool read_blocks(reader *r, size_t stride) {
    const brdf_table *table = r->attempt->table;
    bool skips_blocks = stride > 1 && !r->attempt->source->options.where_count;
    size_t block_stride = skips_blocks ? 1 + table->block_count / MOST_THINNED_BLOCKS : 1;
    for (size_t k = 0; k < table->block_count; k = brdf_next_probe(k, block_stride)) {
        brdf_schema schema = {.block = &table->blocks[k]};
        bool is_first = !r->rows->count, read = read_block(r, &schema, stride / block_stride);
        if (is_first || !read) {
            brdf_schema_release(&r->rows->schema);
            r->rows->schema = schema;
        } else {
            brdf_schema_release(&schema);
        }
        if (!read)
            return false;
    }
    return true;
}

bool brdf_read_rows(brdf_attempt *attempt, brdf_rows *rows, size_t stride) {
    size_t width = 0;
    for (const brdf_header *header = attempt->table->last_header; header; header = header->earlier)
        width = header->count > width ? header->count : width;
    *rows = (brdf_rows){0};
    reader r = {attempt, rows, .above = brdf_allocate(width, sizeof *r.above, attempt->input->error),
                .numbers = brdf_allocate(width, sizeof *r.numbers, attempt->input->error)};
    for (int role = 0; role < BRDF_ANGLE_ROLES; role++)
        r.angles[role].least = r.angles[role].greatest = NAN;
    bool read = r.above && r.numbers && read_blocks(&r, stride) && sum_up(&r, stride == 1) &&
                brdf_choose_band(attempt->source, rows, attempt->input->error);
    if (read)
        brdf_convert_values(attempt->source, rows);
    free(r.above);
    free(r.numbers);
    return read;
}

void brdf_rows_release(brdf_rows *rows) {
    brdf_schema_release(&rows->schema);
    free(rows->readings.numbers);
    free(rows->row_of);
}
