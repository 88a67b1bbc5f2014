#include "factorize/tables/guesses.h"

#include "common/memory.h"

enum { MOST_ANGLE_COLUMNS = 7, MOST_VALUE_COLUMNS = 3 };

/* What it costs to give a column a role: one that has no name, or only a guessed one; one whose name is that
 * of a like angle; and one whose name says otherwise. A guess is not made past MOST_COST. */
static const double OF_UNNAMED = 0.03, OF_LIKE_ANGLE = 0.2, OF_OTHER_ANGLE = 0.35, OF_DROPPING = 0.5,
                    MOST_COST = 1.5;
static const double OF_ELEVATION = 0.15, OF_COSINE = 0.4;

typedef struct guesser {
    const brdf_schema *schema;
    const brdf_angle_system *system;
    const brdf_column *pool[MOST_ANGLE_COLUMNS], *values;
    size_t pool_size;
    const brdf_column *of_role[BRDF_ANGLE_ROLES];
    brdf_guess_taker take;
    void *user;
} guesser;

static bool is_numeric(const brdf_column *column) {
    return column->range->numbers > 4 * (column->range->words + column->range->codes);
}

static bool is_unnamed(const brdf_column *column) {
    return !brdf_is_angle(column->meaning.role) || column->meaning.rank == BRDF_RANK_GUESS;
}

static bool is_free(const brdf_column *column) {
    int role = column->meaning.role;
    bool is_lone_channel = role >= BRDF_ROLE_RED && role <= BRDF_ROLE_SERIES; /* "b", "x" or "col1" */
    return is_numeric(column) && !column->is_used && !brdf_was_told(column) &&
           (role == BRDF_ROLE_NONE || is_lone_channel);
}

static bool counts_rows(const brdf_column *column) {
    const brdf_range *range = column->range;
    return !range->has_fractions && (range->least == 0 || range->least == 1) &&
           range->last == range->greatest && range->changes + 1 == range->numbers &&
           range->greatest + 1 >= (double)range->numbers;
}

bool brdf_may_be_lost_azimuth(const brdf_column *column) {
    const brdf_range *range = column->range;
    return is_free(column) && !counts_rows(column) && range->greatest - range->least >= 90 &&
           range->least >= -180 && range->least <= 90 && range->greatest <= 360;
}

/* Whole numbers may be hundredths of a degree. */
static bool can_be(const brdf_column *column, int role) {
    const brdf_range *range = column->range;
    double size = fmax(-range->least, range->greatest) / (range->has_fractions ? 1 : 100);
    if (role == BRDF_ROLE_BOTH_THETAS)
        return column->meaning.role == BRDF_THETA_I || column->meaning.role == role;
    if (!range->changes && role != BRDF_THETA_I && role != BRDF_THETA_O)
        return false;
    bool only_drifts =
        range->changes && range->least > 2 * BRDF_PI && range->greatest - range->least < range->least / 4;
    if (is_unnamed(column) && (only_drifts || (counts_rows(column) && range->least == 1)))
        return false;
    if (role == BRDF_ROLE_BETA)
        return range->has_fractions && size <= 2;
    if (role == BRDF_ROLE_PHASE || role == BRDF_ROLE_THETA_H || role == BRDF_ROLE_THETA_D)
        return range->least >= 0 && size <= 180;
    return role != BRDF_ROLE_DELTA_PHI && size <= (1U << role & AZIMUTH_ROLES ? 720 : 180);
}

/* Reciprocity cannot tell the light from the detector, but the light moves less often. */
static double cost_of(const brdf_column *column, int role) {
    const brdf_range *range = column->range;
    double moving = role == BRDF_THETA_I ? 0.03 * (double)range->changes / (double)range->numbers : 0;
    if (column->meaning.role == role)
        return 0;
    if (!is_unnamed(column))
        return column->meaning.role < BRDF_ANGLE_ROLES && brdf_group_of(column->meaning.role) & 1U << role
                   ? OF_LIKE_ANGLE
                   : OF_OTHER_ANGLE;
    bool is_named_constant = !range->changes && !brdf_is_empty(column->name);
    bool may_be_sines =
        range->has_fractions && range->least < 0 && can_be(column, BRDF_ROLE_BETA) && role != BRDF_ROLE_BETA;
    return (counts_rows(column) || is_named_constant || may_be_sines ? OF_DROPPING : OF_UNNAMED) + moving;
}

static bool is_taken(const guesser *g, const brdf_column *column) {
    for (int role = 0; role < BRDF_ANGLE_ROLES; role++)
        if (g->of_role[role] == column)
            return true;
    return column == g->values;
}

/* Names only what changes, and what was a guess. */
static bool offer(const guesser *g, double cost) {
    brdf_cure cure = {"--columns", .cost = cost};
    for (int role = 0; role < BRDF_ANGLE_ROLES; role++) {
        const brdf_column *column = g->of_role[role];
        if (!column || (column->meaning.role == role && !is_unnamed(column)))
            continue;
        if (role == BRDF_ROLE_BOTH_THETAS)
            brdf_append(cure.value, sizeof cure.value, ",theta_i=%zu,theta_o=%zu", column->index + 1,
                        column->index + 1);
        else
            brdf_append(cure.value, sizeof cure.value, ",%s=%zu", brdf_role_name(role), column->index + 1);
    }
    if (g->values)
        brdf_append(cure.value, sizeof cure.value, ",value=%zu", g->values->index + 1);
    for (size_t k = 0; k < g->pool_size; k++)
        if (!is_taken(g, g->pool[k]) && !is_unnamed(g->pool[k]) &&
            (g->pool[k]->is_used || !g->schema->system)) {
            cure.cost += OF_DROPPING;
            brdf_append(cure.value, sizeof cure.value, ",ignore=%zu", g->pool[k]->index + 1);
        }
    for (size_t k = 0; k < g->pool_size; k++)
        cure.cost += !is_taken(g, g->pool[k]) && brdf_may_be_lost_azimuth(g->pool[k]) ? OF_DROPPING : 0;
    if (!*cure.value || cure.cost > MOST_COST)
        return true;
    memmove(cure.value, cure.value + 1, strlen(cure.value));
    return g->take(g->user, &cure);
}

/* Gives each of the roles that are left a column in turn, unless a title or the header has it. */
static bool assign(guesser *g, unsigned left, double cost) {
    if (!left)
        return offer(g, cost);
    int role = __builtin_ctz(left);
    brdf_origin origin = g->schema->angles[role].origin;
    left &= left - 1;
    if (origin != BRDF_NOWHERE && origin != BRDF_IN_COLUMN)
        return assign(g, left, cost);
    if (!(g->system->needed >> role & 1) && !assign(g, left, cost))
        return false;
    for (size_t k = 0; k < g->pool_size; k++) {
        const brdf_column *column = g->pool[k];
        bool keeps_role = column->meaning.role == role;
        bool turns_light = role == BRDF_PHI_I && !keeps_role;
        if (is_taken(g, column) || !(keeps_role || can_be(column, role)) ||
            (turns_light && !(g->system->needed & ANGLE(PHI_O))))
            continue;
        g->of_role[role] = column;
        bool goes_on = assign(g, left, cost + cost_of(column, role) + (turns_light ? OF_LIKE_ANGLE : 0));
        g->of_role[role] = NULL;
        if (!goes_on)
            return false;
    }
    return true;
}

static bool guess_angles(guesser *g, double cost) {
    g->pool_size = 0;
    for (int pass = 0; pass < 2; pass++) /* the named angles first */
        FOR_EACH (column, g->schema->columns) {
            bool is_angle = brdf_is_angle(column->meaning.role) && is_numeric(column);
            bool may_be_angle =
                is_free(column) && (can_be(column, BRDF_PHI_O) || can_be(column, BRDF_THETA_I));
            if ((pass ? may_be_angle : is_angle) && column != g->values && g->pool_size < MOST_ANGLE_COLUMNS)
                g->pool[g->pool_size++] = column;
        }
    for (g->system = brdf_angle_systems; g->system->needed; g->system++)
        if (!assign(g, g->system->needed | g->system->optional, cost + g->system->rarity))
            return false;
    return true;
}

/* Values have fractions, differ from row to row, and may be named as a signal. */
static double cost_as_values(const brdf_column *column) {
    const brdf_range *range = column->range;
    bool is_named =
        column->phrase.terms & (TERM(SIGNAL) | QUANTITY_TERMS | VALUE_UNIT_TERMS | TERM(ODD_UNIT));
    return (is_named ? 0 : 0.2) + (range->has_fractions ? 0 : 0.4) +
           (range->least < 0 && range->greatest > 1 ? 0.3 : 0) +
           0.5 * (1 - (double)(range->changes + 1) / (double)range->numbers);
}

bool brdf_guess_columns(const brdf_schema *schema, brdf_guess_taker take, void *user) {
    guesser g = {schema, .take = take, .user = user};
    if (schema->channels)
        return guess_angles(&g, 0);
    const brdf_column *tried[MOST_VALUE_COLUMNS] = {0};
    for (size_t k = 0; k < MOST_VALUE_COLUMNS; k++) {
        FOR_EACH (column, schema->columns)
            if (is_free(column) && column->range->changes && column != tried[0] && column != tried[1] &&
                (!g.values || cost_as_values(column) < cost_as_values(g.values)))
                g.values = column;
        if (!(tried[k] = g.values))
            break;
        if (!guess_angles(&g, cost_as_values(g.values) - cost_as_values(tried[0])))
            return false;
        g.values = NULL;
    }
    return true;
}

/* Nothing is measured along the surface, and much along the normal. */
static bool runs_like_elevation(const brdf_schema *schema) {
    for (int role = BRDF_THETA_I; role <= BRDF_THETA_O; role += BRDF_THETA_O) {
        const brdf_angle *angle = &schema->angles[role];
        if (fabs(angle->greatest * angle->degrees_per_unit - 90) < 0.01 &&
            angle->least * angle->degrees_per_unit >= 3)
            return true;
    }
    return false;
}

bool brdf_guess_conventions(const brdf_schema *schema, const brdf_source *source, brdf_guess_taker take,
                            void *user) {
    brdf_cure guesses[8];
    size_t count = 0;
    unsigned needed = schema->system->needed;
    bool has_thetas = needed & ANGLE(THETA_O), may_be_i_over_f = false;
    if (has_thetas && !(needed & ROLE(PHASE)))
        guesses[count++] = source->settings.from_mirror ? (brdf_cure){"--azimuth-from", "light", 0}
                                                        : (brdf_cure){"--azimuth-from", "mirror", 0};
    if (has_thetas && !source->options.elevation)
        guesses[count++] =
            (brdf_cure){"--elevation", "", runs_like_elevation(schema) ? -2 * OF_ELEVATION : OF_ELEVATION};
    FOR_EACH (column, schema->columns) {
        int role = column->meaning.role;
        may_be_i_over_f |= column->is_used && column->phrase.terms & TERM(RADIANCE_FACTOR);
        if (!column->is_used || (role != BRDF_THETA_I && role != BRDF_THETA_O) || source->options.elevation ||
            count >= 4)
            continue;
        guesses[count] = (brdf_cure){"--columns", .cost = 2 * OF_ELEVATION};
        brdf_format(guesses[count++].value, sizeof guesses->value, "%s=%zu",
                    role == BRDF_THETA_I ? "elevation_i" : "elevation_o", column->index + 1);
    }
    if (!(source->settings.given & BRDF_OPTION_COSINE) && !schema->quantity.cosine) {
        guesses[count++] = (brdf_cure){"--cosine", "incident", may_be_i_over_f ? -0.1 : OF_COSINE};
        guesses[count++] = (brdf_cure){"--cosine", "scattered", OF_COSINE};
    }
    for (size_t k = 0; k < count; k++)
        if (!take(user, &guesses[k]))
            return false;
    return true;
}
