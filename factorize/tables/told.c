#include "factorize/tables/told.h"

static size_t length_of(brdf_slice text) {
    return (size_t)(text.end - text.at);
}

static bool same_but_for_case(brdf_slice a, brdf_slice b) {
    char word[256];
    if (length_of(a) != length_of(b) || length_of(b) >= sizeof word)
        return false;
    *(char *)mempcpy(word, b.at, length_of(b)) = '\0';
    return brdf_slice_is(a, word);
}

/* 3 for the very name, 2 in other letter case, 1 without its unit, and otherwise 0. */
static int likeness(brdf_slice name, brdf_slice typed) {
    if (!length_of(name))
        return 0;
    if (brdf_is_same(name, typed))
        return 3;
    brdf_slice bare = {name.at, name.at};
    while (bare.end < name.end && *bare.end != '(' && *bare.end != '[')
        bare.end++;
    return same_but_for_case(name, typed) ? 2 : same_but_for_case(brdf_slice_trim(bare), typed) ? 1 : 0;
}

static void split_pair(brdf_slice pair, brdf_slice *left, brdf_slice *right) {
    brdf_slice_split(&pair, '=', left);
    *right = pair.at ? brdf_slice_trim(pair) : (brdf_slice){left->end, left->end};
    *left = brdf_slice_trim(*left);
}

/* A comma ends a pair only if another = follows, so that a column's name may have commas. */
bool brdf_next_pair(brdf_slice *rest, brdf_slice *ours, brdf_slice *theirs) {
    brdf_slice pair, more;
    if (!brdf_slice_split(rest, ',', &pair))
        return false;
    for (brdf_slice after = *rest;
         brdf_slice_split(&after, ',', &more) && !memchr(more.at, '=', length_of(more)); *rest = after)
        pair.end = length_of(more) ? more.end : pair.end;
    split_pair(pair, ours, theirs);
    return true;
}

static brdf_slice pairs_of(const char *told) {
    return told ? brdf_slice_of(told) : (brdf_slice){0};
}

bool brdf_is_told(const char *told, brdf_slice name) {
    for (brdf_slice rest = pairs_of(told), ours, theirs; brdf_next_pair(&rest, &ours, &theirs);)
        if (likeness(name, theirs) && !brdf_slice_number(name, &(double){0}))
            return true;
    return false;
}

size_t brdf_find_column(const brdf_header *header, brdf_slice typed) {
    size_t best = header->count;
    int most = 0;
    for (size_t k = 0; k < header->count; k++)
        if (likeness(header->headings[k].name, typed) > most) {
            most = likeness(header->headings[k].name, typed);
            best = k;
        }
    double number;
    bool is_index = brdf_slice_number(typed, &number) && number >= 1 && number <= (double)header->count &&
                    number == floor(number);
    return !most && is_index ? (size_t)number - 1 : best;
}

/* The file's name still gives the unit. */
static void tell(brdf_column *column, const brdf_heading *told) {
    brdf_phrase *phrase = &column->phrase;
    phrase->terms &= ~(LETTER_TERMS | TERM(UNKNOWN) | TERM(SP) | TERM(PS));
    phrase->terms |= told->phrase.terms & ~QUANTITY_TERMS;
    if (told->phrase.nanometres > 0 || told->meaning.role == BRDF_ROLE_BAND)
        phrase->nanometres = brdf_band_of(&told->phrase);
    phrase->number = told->phrase.number;
    phrase->number_count = told->phrase.number_count;
    column->code = told->code;
    column->meaning = (brdf_meaning){told->meaning.role, BRDF_RANK_TOLD, told->meaning.swept};
}

bool brdf_follow_columns_option(brdf_attempt *attempt, const brdf_block *block, brdf_columns columns) {
    brdf_error *error = attempt->input->error;
    for (brdf_slice rest = pairs_of(attempt->source->options.columns), ours, theirs;
         brdf_next_pair(&rest, &ours, &theirs);) {
        brdf_heading told = brdf_heading_of(ours);
        if (told.meaning.role == BRDF_ROLE_NONE && !brdf_slice_is(ours, "ignore"))
            return BRDF_BAD_ARGUMENT(
                error,
                "--columns: '%.*s' is not one of theta_i, phi_i, theta_o, phi_o, delta_phi, phase, "
                "aspecular, "
                "off_specular, beta, from_beam, theta_h, phi_h, theta_d, phi_d, geometry, value, r, g, b, X, "
                "Y, Z, L, a*, "
                "b*, a band such as 550nm, wavelength, polarization, weight, deviation or ignore",
                BRDF_SHOW(ours));
        brdf_column *column = columns.at + brdf_find_column(block->header, theirs);
        if (column == columns.end)
            return BRDF_GIVE_UP(attempt, block->header->line, "--columns: there is no column '%.*s'",
                                BRDF_SHOW(theirs));
        uint64_t both = (uint64_t)1 << column->meaning.role | (uint64_t)1 << told.meaning.role;
        if (brdf_was_told(column) && both != (1U << BRDF_THETA_I | 1U << BRDF_THETA_O))
            return BRDF_BAD_ARGUMENT(error, "--columns: the column '%.*s' is named twice", BRDF_SHOW(theirs));
        if (brdf_was_told(column))
            told.meaning.role = BRDF_ROLE_BOTH_THETAS;
        tell(column, &told);
    }
    return true;
}

static const brdf_column *find_by_meaning(brdf_columns columns, brdf_slice typed) {
    int role = brdf_heading_of(typed).meaning.role;
    FOR_EACH (column, columns)
        if (column->meaning.role == role && role < BRDF_ROLE_DEVIATION)
            return column;
    return NULL;
}

bool brdf_bind_conditions(brdf_attempt *attempt, const brdf_block *block, brdf_columns columns,
                          brdf_condition *conditions) {
    const brdf_source_options *options = &attempt->source->options;
    for (size_t k = 0; k < options->where_count; k++) {
        brdf_condition *condition = &conditions[k];
        split_pair(brdf_slice_of(options->where[k]), &condition->name, &condition->wanted);
        const brdf_column *column = columns.at + brdf_find_column(block->header, condition->name);
        if (column < columns.end || (column = find_by_meaning(columns, condition->name)))
            condition->column = (ptrdiff_t)column->index;
        else if (brdf_slice_is(condition->name, "block"))
            condition->column = BRDF_OF_BLOCK;
        else if (brdf_slice_is(condition->name, "hidden"))
            condition->column = BRDF_OF_HIDING;
        else
            return BRDF_GIVE_UP(attempt, block->header->line, "--where: there is no column '%.*s'",
                                BRDF_SHOW(condition->name));
    }
    return true;
}

bool brdf_meets(brdf_cell cell, const brdf_condition *condition) {
    double wanted, found;
    if (condition->column == BRDF_OF_HIDING && brdf_slice_is(condition->wanted, "any"))
        return true;
    if (brdf_cell_number(condition->wanted, &wanted) && brdf_number_in(cell, &found))
        return fabs(found - wanted) <= 1e-12 * fabs(wanted);
    return same_but_for_case(cell.text, condition->wanted);
}

void brdf_offer_choice(brdf_attempt *attempt, const brdf_column *column, brdf_cell cell) {
    brdf_shown name = brdf_show((brdf_cell){.text = column->name});
    if (!*name.text || strpbrk(name.text, "='\r\n") || strlen(name.text) < length_of(column->name))
        brdf_format(name.text, sizeof name.text, "%zu", column->index + 1);
    brdf_offer(attempt, 0, "--where", "%s=%s", name.text, brdf_show(cell).text);
}
