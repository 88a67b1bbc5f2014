#include "factorize/tables/header.h"

#include "common/limits.h"
#include "common/memory.h"
#include "factorize/tables/told.h"

/* A header scores for each role that it names, for having as many cells as the numbers under it, and for not
 * being a comment. */
enum { ROLE_SCORE = 2, FIT_SCORE = 5, PLAIN_SCORE = 1, SURE_ROLES = 4 };
/* The numbers are looked for this many rows under a header, and namesakes this many columns to each side. */
enum { ROWS_TO_NUMBERS = 50, NEIGHBOURS = 8 };

#define UNIT_TERMS                                                                                           \
    (ANGLE_UNIT_TERMS | VALUE_UNIT_TERMS | TERM(ODD_UNIT) | TERM(COSINE) | TERM(I_OVER_F) | TERM(LENGTH) |   \
     TERM(NANOMETRES) | TERM(MICROMETRES) | TERM(ANGSTROMS))

bool brdf_is_units_row(brdf_slice line, char delimiter) {
    bool found = false;
    for (brdf_slice cell; brdf_next_cell(&line, delimiter, &cell);) {
        brdf_phrase phrase = brdf_read_phrase(cell);
        if (phrase.terms & ANGLE_TERMS)
            return false;
        found |= phrase.terms && !(phrase.terms & ~ANGLE_UNIT_TERMS) && !phrase.number_count;
    }
    return found;
}

typedef struct first_numbers {
    size_t row;
    brdf_cell_counts counts; /* all 0 if more than comments and one other row come first */
    bool follow_directly;    /* only comments and units come first */
} first_numbers;

static first_numbers find_numbers(const brdf_grid *grid, size_t from) {
    first_numbers found = {from, .follow_directly = true};
    for (int others = 0; found.row < grid->row_count && found.row < from + ROWS_TO_NUMBERS && others < 2;
         found.row++) {
        brdf_slice line = brdf_grid_line(grid, found.row);
        found.counts = brdf_grid_count(grid, found.row);
        bool has_code =
            found.counts.numbers == 1 &&
            __builtin_popcount(
                brdf_read_code(brdf_grid_cell(grid, found.row, found.counts.first), NULL).roles) > 1;
        if ((found.counts.numbers >= 2 || has_code) &&
            !brdf_slice_skip(&(brdf_slice){line.at, line.end}, "# "))
            return found;
        if (*line.at != '#') {
            others++;
            found.follow_directly &= brdf_is_units_row(line, grid->delimiter);
        }
    }
    return (first_numbers){.row = grid->row_count};
}

/* A header may be written as a comment, and a column may be named just "#". */
static brdf_slice without_mark(brdf_slice line, char delimiter) {
    static const char *const preambles[] = {"columns:", "columns =", "fields:", "format:", "variables ="};
    brdf_slice names = line;
    while (names.at < names.end && strchr("#%/", *names.at))
        names.at++;
    brdf_slice rest = brdf_slice_trim(names);
    for (size_t k = 0; k < BRDF_COUNT(preambles); k++)
        if (brdf_slice_skip(&rest, preambles[k]))
            return rest;
    bool mark_is_a_name = names.at < names.end && *names.at == delimiter && delimiter != ' ';
    return mark_is_a_name ? line : names;
}

/* The different angles that are named, and one more for any values beside them. */
static int count_roles(brdf_slice names, char delimiter, const char *told) {
    unsigned angle_roles = 0;
    int numbered = 0, told_names = 0;
    bool has_values = false;
    brdf_slice name;
    for (int k = 0; k < BRDF_MAX_COLUMNS && brdf_next_cell(&names, delimiter, &name); k++) {
        brdf_phrase phrase = brdf_read_phrase(name);
        int role = brdf_meaning_of(&phrase).role;
        if (brdf_is_told(told, name))
            told_names++;
        else if (brdf_is_angle(role))
            angle_roles |= 1U << role;
        else if (role == BRDF_ROLE_SERIES && phrase.number_count)
            numbered++;
        else if (brdf_is_value(role))
            has_values = true;
    }
    int angles = __builtin_popcount(angle_roles), roles = angles + told_names;
    bool has_series = numbered > angles; /* "AOI,30,Azimuth,0" has none: it is a title */
    return roles && (has_values || has_series) ? roles + 1 : roles;
}

static brdf_header_row judge_names(const brdf_grid *grid, size_t row, char between, const char *told) {
    const brdf_header_row none = {0};
    brdf_slice line = brdf_grid_line(grid, row), names = without_mark(line, between);
    brdf_cell_counts own = grid->sheet_width ? brdf_grid_count(grid, row) : brdf_count_cells(names, between);
    if (own.filled < 2)
        return none;
    first_numbers under = find_numbers(grid, row + 1);
    bool labels_a_matrix = own.filled == 2 && under.counts.filled > 2 && under.counts.first > own.first;
    bool fits = under.counts.numbers && under.counts.used <= own.all && own.used <= under.counts.all;
    int roles = count_roles(names, between, told);
    bool is_header = roles > 2 || (roles == 2 && under.counts.numbers) ||
                     (fits && under.follow_directly && !brdf_is_units_row(names, between));
    if (labels_a_matrix || !is_header)
        return none;
    int score = ROLE_SCORE * roles + (fits ? FIT_SCORE : 0) + (*line.at == '#' ? 0 : PLAIN_SCORE);
    bool has_no_names = !roles && own.numbers == own.all;
    return (brdf_header_row){row, has_no_names ? row : under.row, between, roles, fits, score};
}

/* In a header that is aligned by blanks, a name may have several words. */
brdf_header_row brdf_judge_header(const brdf_grid *grid, size_t row, const char *told) {
    brdf_header_row plain = judge_names(grid, row, grid->delimiter, told);
    if (grid->delimiter != ' ')
        return plain;
    brdf_header_row aligned = judge_names(grid, row, BRDF_WIDE_GAP, told);
    return aligned.score > plain.score ? aligned : plain;
}

/* Of rows with one score, the one nearest to the numbers is the header. Numbers under a row that names little
 * may be a preamble, so the search goes on past them, for a header that is better. */
brdf_header_row brdf_find_header(const brdf_grid *grid, const char *told) {
    brdf_header_row best = {0};
    bool is_past_numbers = false;
    for (size_t row = 0; row < grid->row_count && grid->rows[row].line <= BRDF_HEADER_LINES; row++) {
        brdf_cell_counts counts = brdf_grid_count(grid, row);
        bool has_numbers = best.score && counts.numbers >= 2 && *brdf_grid_line(grid, row).at != '#';
        if (has_numbers && (best.roles >= SURE_ROLES || brdf_is_sure_header(best)))
            break;
        is_past_numbers |= has_numbers;
        if (has_numbers && counts.numbers == counts.all)
            continue;
        brdf_header_row header = brdf_judge_header(grid, row, told);
        if (is_past_numbers ? header.roles >= 2 && header.score > best.score : header.score >= best.score)
            best = header;
    }
    return best;
}

static void add_phrase(brdf_heading *heading, brdf_phrase more) {
    brdf_phrase *name = &heading->phrase;
    if (!*name->key)
        memcpy(name->key, more.key, sizeof name->key);
    name->terms |= more.terms;
    name->multiple = more.multiple > 0 ? more.multiple : name->multiple;
    name->nanometres = more.nanometres > 0 ? more.nanometres : name->nanometres;
    name->number = more.number_count ? more.number : name->number;
    name->number_count += more.number_count;
    heading->meaning = brdf_meaning_of(name);
}

static bool has_namesake(const brdf_header *header, size_t k) {
    for (size_t j = k > NEIGHBOURS ? k - NEIGHBOURS : 0; j <= k + NEIGHBOURS && j < header->count; j++)
        if (j != k && brdf_is_same(header->headings[j].name, header->headings[k].name))
            return true;
    return false;
}

static bool is_bare_number(const brdf_heading *heading) {
    return heading->phrase.number_count == 1 &&
           !(heading->phrase.terms & ~(ANGLE_UNIT_TERMS | VALUE_UNIT_TERMS));
}

/* Whether words in another row of the header are part of this column's name, and not just its unit. */
static bool completes_name(const brdf_header *header, size_t k, brdf_phrase more) {
    const brdf_heading *heading = &header->headings[k];
    int role = heading->meaning.role;
    if (more.terms & TERM(UNKNOWN))
        return false;
    if (brdf_is_empty(heading->name))
        return role == BRDF_ROLE_NONE && !more.number_count;
    if (is_bare_number(heading))
        return !more.number_count;
    if (brdf_is_angle(role))
        return !more.number_count && more.terms & (TERM(LIGHT) | TERM(VIEW)) && has_namesake(header, k);
    return role == BRDF_ROLE_VALUE && has_namesake(header, k);
}

/* A merged cell has its words in its first column only. Under the header, any cell may be a unit. */
void brdf_add_to_names(brdf_header *header, const brdf_grid *grid, size_t row, bool is_under) {
    brdf_cell_counts counts = brdf_grid_count(grid, row);
    bool is_aligned = counts.all == header->count, is_title = counts.used <= 1;
    bool has_units =
        brdf_is_units_row(brdf_grid_line(grid, row), grid->delimiter) && (is_under || is_aligned);
    bool has_names = !is_title && (is_aligned || grid->delimiter != ' ');
    brdf_slice words = brdf_slice_of("");
    for (size_t k = 0; k < header->count && k < counts.all; k++) {
        brdf_heading *heading = &header->headings[k];
        brdf_slice cell = brdf_grid_cell(grid, row, k);
        if (!brdf_is_empty(cell) || is_under || is_title)
            words = cell;
        brdf_heading more = brdf_heading_of(words);
        brdf_terms terms = more.phrase.terms;
        if (has_names && more.code.roles && brdf_is_value(heading->meaning.role)) {
            heading->code = more.code;
            if (heading->meaning.role == BRDF_ROLE_VALUE)
                heading->meaning.role = BRDF_ROLE_SERIES;
        } else if (has_names && completes_name(header, k, more.phrase)) {
            add_phrase(heading, more.phrase);
            heading->name = brdf_is_empty(heading->name) ? cell : heading->name;
        } else if (!brdf_is_empty(cell) && (has_units || (is_under && !(terms & TERM(LIGHT))))) {
            bool is_surely_a_unit = has_units || (is_aligned && counts.first);
            if (is_surely_a_unit && terms & (TERM(UNKNOWN) | TERM(UNKNOWN_UNIT) | TERM(V) | TERM(A)))
                heading->phrase.terms |= TERM(UNKNOWN_UNIT);
            heading->phrase.terms |= terms & UNIT_TERMS;
            heading->phrase.multiple =
                more.phrase.multiple > 0 ? more.phrase.multiple : heading->phrase.multiple;
        }
    }
}

/* Before the numbers of a matrix's header may stand "theta_o \ phi_o", which names the rows and then the
 * columns; or nothing, over an angle. */
static void read_corner(brdf_header *header) {
    brdf_heading *corner = header->headings, *end = corner + header->count;
    bool follows_angle = false;
    for (; corner + 2 < end && !corner[1].phrase.number_count; corner++)
        follows_angle |= brdf_is_angle(corner->meaning.role);
    if (corner + 2 >= end || !corner[2].phrase.number_count)
        return;
    if (brdf_is_empty(corner->name) && corner->meaning.role == BRDF_ROLE_NONE && !follows_angle)
        corner->meaning = (brdf_meaning){BRDF_ROLE_THETA, BRDF_RANK_LOOSE, BRDF_ROLE_NONE};
    const char *slash = corner->name.at;
    while (slash < corner->name.end && *slash != '/' && *slash != '\\')
        slash++;
    if (slash == corner->name.end)
        return;
    brdf_heading rows = brdf_heading_of((brdf_slice){corner->name.at, slash}),
                 columns = brdf_heading_of((brdf_slice){slash + 1, corner->name.end});
    if (!brdf_is_angle(rows.meaning.role) || !brdf_is_angle(columns.meaning.role))
        return;
    corner->phrase = rows.phrase;
    corner->meaning = rows.meaning;
    for (brdf_heading *heading = corner + 1; heading < end; heading++)
        if (is_bare_number(heading))
            add_phrase(heading, columns.phrase);
}

brdf_header *brdf_read_header(brdf_table *table, const brdf_header_row *found, brdf_input *input) {
    const brdf_grid *grid = table->grid;
    size_t row = found->row, line = grid->rows[row].line;
    brdf_slice names = without_mark(brdf_grid_line(grid, row), found->between_names), name;
    size_t count = grid->sheet_width ? grid->sheet_width : brdf_count_cells(names, found->between_names).all;
    brdf_header *header = brdf_add_header(table, count, line, input);
    if (!header)
        return NULL;
    header->is_named = found->first_numbers != row;
    for (size_t k = 0; k < count; k++) {
        bool has_name = header->is_named && brdf_next_cell(&names, found->between_names, &name);
        header->headings[k] = brdf_heading_of(has_name ? name : brdf_slice_of(""));
    }
    bool follows_rows = table->block_count && table->blocks[table->block_count - 1].first_row +
                                                      table->blocks[table->block_count - 1].row_count ==
                                                  row;
    if (row && (size_t)grid->rows[row - 1].line + 1 == line && !follows_rows)
        brdf_add_to_names(header, grid, row - 1, false);
    read_corner(header);
    return header;
}
