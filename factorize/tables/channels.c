/* Choosing a table's columns of values: a colour, a spectrum or one grey value, or a curve of them for each
 * angle or polarization that the header names. */
#include "common/limits.h"
#include "common/memory.h"
#include "factorize/tables/schema.h"

typedef struct choice {
    brdf_attempt *attempt;
    brdf_schema *schema;
    int sweep;
} choice;

static bool are_of_one_curve(const brdf_column *a, const brdf_column *b) {
    for (int role = 0; role < BRDF_ANGLE_ROLES; role++)
        if (a->code.degrees[role] != b->code.degrees[role])
            return false;
    return a->phrase.nanometres == b->phrase.nanometres &&
           brdf_polarization_of(a->phrase.terms) == brdf_polarization_of(b->phrase.terms);
}

static void add_to_curves(const choice *c, brdf_column *column, size_t channel) {
    if (column->phrase.number_count && !column->code.roles && c->sweep != BRDF_ROLE_NONE)
        brdf_set_angle(&column->code, c->sweep, column->phrase.number);
    column->curve = c->schema->curves;
    column->channel = channel;
    for (const brdf_column *other = c->schema->columns.at; other < column; other++) {
        if (!other->is_used || !are_of_one_curve(other, column))
            continue;
        column->curve = other->curve;
        if (other->channel != channel)
            continue;
        brdf_raise_grave_doubt(
            c->attempt, c->schema->block->header->line,
            "the columns '%.*s' and '%.*s' hold the same thing; leave one out with --columns ignore=COLUMN",
            BRDF_SHOW(other->name), BRDF_SHOW(column->name));
        brdf_offer(c->attempt, 0, "--columns", "ignore=%zu", column->index + 1);
        return;
    }
    column->is_used = true;
    if (column->curve == c->schema->curves)
        c->schema->curves++;
}

static bool has_own_geometry(const choice *c, const brdf_column *column) {
    return column->code.roles || (column->meaning.swept != BRDF_ROLE_NONE && c->sweep != BRDF_ROLE_NONE);
}

/* Does nothing unless all three columns are there. */
static bool take_colour(const choice *c, int first) {
    unsigned found = 0;
    bool is_repeated = false;
    FOR_EACH (column, c->schema->columns)
        if (column->meaning.role >= first && column->meaning.role < first + 3) {
            found |= 1U << (column->meaning.role - first);
            is_repeated |= has_own_geometry(c, column);
        }
    if (found != 7)
        return false;
    FOR_EACH (column, c->schema->columns)
        if (is_repeated && column->meaning.role >= first && column->meaning.role < first + 3 &&
            has_own_geometry(c, column))
            add_to_curves(c, column, (size_t)(column->meaning.role - first));
    for (size_t k = 0; !is_repeated && k < 3; k++) {
        brdf_column *column = brdf_choose_column(c->attempt, c->schema, first + (int)k, 0);
        column->is_used = true;
        column->channel = k;
    }
    c->schema->channels = 3;
    c->schema->kind = first == BRDF_ROLE_RED ? BRDF_CHANNELS_RGB : BRDF_CHANNELS_XYZ;
    c->schema->is_lab = first == BRDF_ROLE_L_STAR;
    return true;
}

static bool take_grey(const choice *c, int least_rank) {
    brdf_column *column = brdf_choose_column(c->attempt, c->schema, BRDF_ROLE_VALUE, least_rank);
    if (column) {
        column->is_used = true;
        c->schema->channels = 1;
    }
    return column;
}

static bool is_band(const brdf_column *column, int rank) {
    return column->meaning.role == BRDF_ROLE_BAND && column->meaning.rank == rank;
}

static bool take_bands(const choice *c, int rank) {
    FOR_EACH (column, c->schema->columns)
        if (is_band(column, rank)) {
            column->phrase.nanometres = brdf_band_of(&column->phrase);
            column->is_used = true;
            column->channel = c->schema->channels++;
        }
    return c->schema->channels;
}

/* An azimuth of 330 looks like a wavelength. */
static bool is_in_series(const brdf_column *column, bool numbered) {
    bool is_series = column->meaning.role == BRDF_ROLE_SERIES ||
                     (is_band(column, BRDF_RANK_LOOSE) && column->phrase.number <= 360);
    return is_series && numbered == (column->phrase.number_count || column->code.roles);
}

/* A lone "S" is no polarization, and "BRDF 1, BRDF 2" are no angles. */
static bool take_series(const choice *c, bool numbered) {
    size_t count = 0;
    bool only_counts = true, has_codes = false;
    brdf_terms terms = 0;
    FOR_EACH (column, c->schema->columns)
        if (is_in_series(column, numbered)) {
            only_counts &= column->phrase.number == (double)++count;
            has_codes |= column->code.roles != 0;
            terms |= column->phrase.terms;
        }
    bool are_angles =
        c->sweep != BRDF_ROLE_NONE && (!only_counts || terms & (ANGLE_TERMS | ANGLE_UNIT_TERMS));
    if (numbered ? !are_angles && !has_codes : count < 2 && !(terms & QUANTITY_TERMS))
        return false;
    FOR_EACH (column, c->schema->columns)
        if (is_in_series(column, numbered) && (column->code.roles || !has_codes))
            add_to_curves(c, column, 0);
    c->schema->channels = 1;
    return true;
}

static bool take_told(const choice *c) {
    FOR_EACH (column, c->schema->columns) {
        int role = column->meaning.role;
        if (!brdf_was_told(column) || !brdf_is_value(role))
            continue;
        if (role < BRDF_ROLE_VALUE)
            return take_colour(c, role >= BRDF_ROLE_L_STAR ? BRDF_ROLE_L_STAR
                                  : role >= BRDF_ROLE_X    ? BRDF_ROLE_X
                                                           : BRDF_ROLE_RED);
        if (role == BRDF_ROLE_SERIES)
            return take_series(c, column->phrase.number_count || column->code.roles);
        return role == BRDF_ROLE_BAND ? take_bands(c, BRDF_RANK_TOLD) : take_grey(c, BRDF_RANK_TOLD);
    }
    return false;
}

static int compare_bands(const void *a, const void *b) {
    double first = (*(brdf_column *const *)a)->phrase.nanometres,
           second = (*(brdf_column *const *)b)->phrase.nanometres;
    return first < second ? -1 : first > second ? 1 : 0;
}

static bool sort_bands(brdf_attempt *attempt, brdf_schema *schema) {
    if (schema->channels > BRDF_MAX_CHANNELS)
        return BRDF_REFUSE_AT(attempt, schema->block->header->line, "past the limit of %d wavelengths",
                              BRDF_MAX_CHANNELS);
    if (!(schema->nanometres = brdf_allocate(schema->channels, sizeof(double), attempt->input->error)))
        return false;
    brdf_column *bands[BRDF_MAX_CHANNELS];
    FOR_EACH (column, schema->columns)
        if (column->is_used)
            bands[column->channel] = column;
    qsort((void *)bands, schema->channels, sizeof(brdf_column *), compare_bands);
    for (size_t k = 0; k < schema->channels; k++) {
        bands[k]->channel = k;
        schema->nanometres[k] = bands[k]->phrase.nanometres;
    }
    return true;
}

/* X, Y and Z may be a position after all; and of "BRF red" and "BRF NIR" the choice of one is a guess. */
static void check_rivals(brdf_attempt *attempt, const brdf_schema *schema) {
    const brdf_column *guess = NULL, *rival = NULL, *unknown = NULL;
    FOR_EACH (column, schema->columns)
        if (column->is_used && column->meaning.rank == BRDF_RANK_GUESS)
            guess = column;
        else if (!column->is_used && brdf_is_value(column->meaning.role) &&
                 column->phrase.terms & QUANTITY_TERMS)
            rival = column;
        else if (column->meaning.role == BRDF_ROLE_NONE && column->range->has_fractions &&
                 column->range->changes > 1)
            unknown = column;
    if (guess && rival) {
        brdf_raise_doubt(
            attempt,
            "the values are taken from '%.*s', and not from '%.*s'; choose with --columns value=COLUMN",
            BRDF_SHOW(guess->name), BRDF_SHOW(rival->name));
        brdf_offer(attempt, 0, "--columns", "value=%zu", guess->index + 1);
        brdf_offer(attempt, 0.2, "--columns", "value=%zu", rival->index + 1);
    } else if (unknown && schema->kind == BRDF_CHANNELS_XYZ && !schema->is_lab &&
               !attempt->source->options.columns) {
        brdf_raise_doubt(attempt, "X, Y and Z are taken as a colour; if they are a position, name the column "
                                  "of values with --columns");
        brdf_offer(attempt, 0.2, "--columns", "value=%zu", unknown->index + 1);
        brdf_offer(attempt, 0, "--columns", "ignore=%zu", unknown->index + 1);
    }
}

bool brdf_choose_channels(brdf_attempt *attempt, brdf_schema *schema, int sweep) {
    const choice c = {attempt, schema, sweep};
    /* The surest names come first. */
    if (!(take_told(&c) || take_colour(&c, BRDF_ROLE_RED) || take_bands(&c, BRDF_RANK_USUAL) ||
          take_grey(&c, BRDF_RANK_FAIR) || take_series(&c, true) || take_series(&c, false) ||
          take_bands(&c, BRDF_RANK_LOOSE) || take_colour(&c, BRDF_ROLE_X) ||
          take_colour(&c, BRDF_ROLE_L_STAR) || take_grey(&c, 0) || take_bands(&c, BRDF_RANK_GUESS)))
        return true;
    check_rivals(attempt, schema);
    schema->curves = schema->curves ? schema->curves : 1;
    bool is_spectrum = schema->channels > 1 && schema->kind == BRDF_CHANNELS_GREY;
    return !is_spectrum || sort_bands(attempt, schema);
}
