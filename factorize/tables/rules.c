#include "factorize/tables/rules.h"

#include "common/memory.h"
#include "factorize/tables/angle_systems.h"
#include "factorize/tables/told.h"

_Static_assert(BRDF_ROLE_NONE < 64, "a bit for each role");

typedef struct context {
    brdf_attempt *attempt;
    const brdf_block *block;
    brdf_columns columns;
    uint64_t roles;  /* that columns and codes had before this rule */
    unsigned stated; /* the angles in the block's titles */
    const char *why; /* of this rule */
} context;

/* No rule overrules the user. */
static void recast(const context *c, brdf_column *column, int role) {
    if (brdf_was_told(column))
        return;
    column->meaning.role = role;
    column->why = c->why;
}

static void recast_all(const context *c, int from, int to) {
    FOR_EACH (column, c->columns)
        if (column->meaning.role == from)
            recast(c, column, to);
}

static bool has(const context *c, int role) {
    return c->roles >> role & 1;
}

/* Of the highest rank; or NULL. */
static brdf_column *column_of(const context *c, int role) {
    brdf_column *best = NULL;
    FOR_EACH (column, c->columns)
        if (column->meaning.role == role && (!best || column->meaning.rank > best->meaning.rank))
            best = column;
    return best;
}

static double degrees_per_unit(const context *c, const brdf_column *column) {
    const brdf_source *source = c->attempt->source;
    bool is_radians = column->phrase.terms & ANGLE_UNIT_TERMS ? (column->phrase.terms & TERM(RADIANS)) != 0
                                                              : source->options.radians != 0;
    return source->options.angle_scale ? source->settings.angle_scale
           : is_radians                ? 1 / BRDF_RADIANS_PER_DEGREE
                                       : 1;
}

static double greatest_size(const context *c, const brdf_column *column) {
    return fmax(-column->range->least, column->range->greatest) * degrees_per_unit(c, column);
}

static bool varies(const brdf_column *column) {
    return column->range->least < column->range->greatest;
}

/* The other angles win over codes, which may only repeat them. */
static void find_codes(const context *c) {
    bool has_directions = (c->roles | c->stated) & LIGHT_ROLES && c->roles & (VIEW_ROLES | ROLE(THETA));
    FOR_EACH (column, c->columns) {
        const brdf_range *range = column->range;
        bool is_coded = range->codes > range->words + range->numbers;
        bool names_specimens = brdf_names_specimen(column) && __builtin_popcount(range->code_roles) < 2;
        if (is_coded && !names_specimens && (!has_directions || brdf_is_angle(column->meaning.role)))
            recast(c, column, BRDF_ROLE_GEOMETRY);
        else if (column->meaning.role == BRDF_ROLE_GEOMETRY)
            recast(c, column, range->numbers > range->words ? BRDF_ROLE_THETA : BRDF_ROLE_NONE);
    }
}

static void find_vectors(const context *c) {
    for (brdf_column *column = c->columns.at + 1; column < c->columns.end; column++)
        if (brdf_is_angle(column->meaning.role) &&
            (column->phrase.terms ^ column[-1].phrase.terms) == (TERM(Y) | TERM(Z)))
            recast(c, column, BRDF_ROLE_NONE);
}

static void find_sun(const context *c) {
    bool has_theta_v = false;
    FOR_EACH (column, c->columns)
        has_theta_v |= column->meaning.role == BRDF_THETA_O && column->phrase.terms & TERM(V);
    FOR_EACH (column, c->columns) {
        int role = column->meaning.role;
        if (has_theta_v && !has(c, BRDF_THETA_I) && column->phrase.terms & TERM(S) &&
            (role == BRDF_THETA_O || role == BRDF_PHI_O))
            recast(c, column, role == BRDF_THETA_O ? BRDF_THETA_I : BRDF_PHI_I);
    }
}

static void find_difference_angles(const context *c) {
    if (!has(c, BRDF_ROLE_THETA_H)) {
        recast_all(c, BRDF_ROLE_THETA_D, BRDF_ROLE_NONE);
        recast_all(c, BRDF_ROLE_PHI_D, BRDF_ROLE_NONE);
    } else if (!has(c, BRDF_ROLE_PHI_D) && !has(c, BRDF_THETA_I)) {
        recast_all(c, has(c, BRDF_ROLE_DELTA_PHI) ? BRDF_ROLE_DELTA_PHI : BRDF_ROLE_PHI, BRDF_ROLE_PHI_D);
    }
}

static unsigned angles_stated_in(const brdf_titles *titles) {
    unsigned angles = 0;
    for (int angle = 0; angle < BRDF_ANGLE_COUNT; angle++)
        angles |= isnan(titles->angles[angle].number) ? 0 : 1U << angle;
    return angles;
}

static void guess_short_names(const context *c) {
    uint64_t taken = c->roles | c->stated | angles_stated_in(&c->attempt->table->hints);
    taken |= has(c, BRDF_ROLE_THETA) ? ANGLE(THETA_O) : 0;
    taken |= has(c, BRDF_ROLE_PHI) ? ANGLE(PHI_O) : 0;
    FOR_EACH (column, c->columns) {
        int role = brdf_guess_angle(&column->phrase);
        bool is_green = column->meaning.role == BRDF_ROLE_GREEN && has(c, BRDF_ROLE_BLUE);
        if (role == BRDF_ROLE_NONE || brdf_was_told(column) || is_green ||
            column->range->words > column->range->numbers ||
            taken & brdf_group_of(role) & ~(role == BRDF_PHI_O ? ROLE(PHASE) : 0))
            continue;
        taken |= 1U << role;
        recast(c, column, role);
        column->meaning.rank = BRDF_RANK_GUESS;
        column->phrase = (brdf_phrase){.terms = column->phrase.terms & ANGLE_UNIT_TERMS};
    }
}

bool brdf_are_meter_angles(double least, double greatest) {
    return (fabs(least) == 15 || least == 25) && (greatest == 75 || greatest == 110);
}

static void find_meter_angles(const context *c) {
    double least = INFINITY, greatest = -INFINITY;
    FOR_EACH (column, c->columns) {
        const brdf_range *range = column->range;
        bool is_of_meter =
            has(c, BRDF_ROLE_L_STAR)
                ? has(c, BRDF_ROLE_A_STAR) && brdf_are_meter_angles(range->least, range->greatest)
                : fabs(range->least) == 15 && range->greatest == 110 &&
                      3 * range->past_90 <= range->numbers && range->numbers <= 6 * range->past_90;
        if (column->meaning.role == BRDF_ROLE_THETA && is_of_meter && !(c->roles & VIEW_ROLES))
            recast(c, column, BRDF_ROLE_ASPECULAR);
        if (column->meaning.role == BRDF_ROLE_SERIES && column->phrase.number_count) {
            least = fmin(least, column->phrase.number);
            greatest = fmax(greatest, column->phrase.number);
        }
    }
    FOR_EACH (column, c->columns)
        if (fabs(least) == 15 && greatest == 110 && column->meaning.role == BRDF_ROLE_SERIES &&
            column->meaning.swept >= BRDF_ANGLE_ROLES && !(c->roles & (VIEW_ROLES | ROLE(THETA))))
            column->meaning.swept = BRDF_ROLE_ASPECULAR;
}

/* Numbers on both sides of the normal are angles of view, and not of incidence. */
static bool header_gives_view(const context *c) {
    double least = 0, greatest = 0;
    FOR_EACH (column, c->columns) {
        int swept = column->meaning.swept;
        if (swept < BRDF_ANGLE_ROLES && 1U << swept & VIEW_ROLES && column->phrase.number_count)
            return true;
        if (column->meaning.role == BRDF_ROLE_SERIES && swept == BRDF_ROLE_NONE) {
            least = fmin(least, column->phrase.number);
            greatest = fmax(greatest, column->phrase.number);
        }
    }
    return least < 0 && least >= -90 && greatest > 0;
}

static void place_bare_angles(const context *c) {
    bool has_light = (c->roles | c->stated) & LIGHT_ROLES;
    bool has_view = (c->roles | c->stated) & VIEW_ROLES || header_gives_view(c);
    int theta = has_view && !has_light ? BRDF_THETA_I : BRDF_THETA_O;
    int phi = has(c, BRDF_PHI_O) ? BRDF_PHI_I : BRDF_PHI_O;
    bool lacks_phi = phi == BRDF_PHI_I ? !has(c, phi) : !has(c, BRDF_ROLE_DELTA_PHI);
    FOR_EACH (column, c->columns) {
        int *role = &column->meaning.role; /* which the user may have told as bare, too */
        if (*role == BRDF_ROLE_THETA && !(c->roles & brdf_group_of(theta)))
            *role = theta;
        else if (*role == BRDF_ROLE_PHI && lacks_phi)
            *role = phi;
        else if (*role == BRDF_PHI_O && column->phrase.terms & (TERM(RELATIVE) | TERM(MIRROR)))
            *role = BRDF_ROLE_DELTA_PHI;
    }
}

/* In degrees, from the column or else from the titles. */
static double angle_at(const context *c, const brdf_column *column, int angle, size_t row) {
    double number = NAN;
    if (!column)
        return angle < BRDF_ANGLE_COUNT ? c->block->titles.angles[angle].number : NAN;
    return brdf_number_in(brdf_cell_at(c->attempt->table, row, column->index), &number)
               ? number * degrees_per_unit(c, column)
               : NAN;
}

/* A lock-in amplifier has a phase too. One that fits the thetas confirms them, if they were guesses. */
static void check_phase(const context *c) {
    const size_t probes = 64;
    brdf_column *phase = column_of(c, BRDF_ROLE_PHASE), *light = column_of(c, BRDF_THETA_I),
                *view = column_of(c, BRDF_THETA_O);
    size_t fitting = 0, tried = 0, end = c->block->first_row + c->block->row_count;
    for (size_t row = c->block->first_row; phase && row < end;
         row = brdf_next_probe(row, c->block->row_count / probes)) {
        double theta_i = angle_at(c, light, BRDF_THETA_I, row),
               theta_o = angle_at(c, view, BRDF_THETA_O, row),
               between = angle_at(c, phase, BRDF_ROLE_PHASE, row);
        tried += isnan(theta_i + theta_o + between) ? 0U : 1U;
        fitting += brdf_is_possible_phase(theta_i, theta_o, between);
    }
    if (10 * fitting < 9 * tried)
        recast(c, phase, BRDF_ROLE_NONE);
    else if (tried)
        FOR_EACH (column, c->columns)
            if ((column == phase || column == light || column == view) &&
                column->meaning.rank == BRDF_RANK_GUESS)
                column->meaning.rank = BRDF_RANK_LOOSE;
}

static bool often_passes_horizon(const context *c, const brdf_column *column) {
    return greatest_size(c, column) > 90 &&
           (degrees_per_unit(c, column) > 1 || 10 * column->range->past_90 > column->range->numbers);
}

/* Mathematicians call the zenith phi and the azimuth theta. This is undone only where the names as we read
 * them would put a direction under the surface; advice.h tries it in other cases. */
static void find_swapped_names(const context *c) {
    brdf_column *of[BRDF_ANGLE_COUNT];
    for (int angle = 0; angle < BRDF_ANGLE_COUNT; angle++) {
        of[angle] = column_of(c, angle);
        of[angle] = of[angle] && !brdf_was_told(of[angle]) ? of[angle] : NULL;
    }
    brdf_column *theta_i = of[BRDF_THETA_I], *phi_i = of[BRDF_PHI_I], *theta_o = of[BRDF_THETA_O],
                *phi_o = of[BRDF_PHI_O];
    if (!theta_o || !phi_o || c->attempt->source->options.elevation || greatest_size(c, phi_o) > 90 ||
        !varies(phi_o))
        return;
    bool light_too = theta_i && phi_i && greatest_size(c, phi_i) <= 90 &&
                     (greatest_size(c, phi_i) > 0 || greatest_size(c, theta_i) > 90);
    bool light_is_odd =
        light_too && !varies(theta_i) && (greatest_size(c, theta_i) > 90 || greatest_size(c, theta_i) == 0);
    bool passes_horizon = often_passes_horizon(c, theta_o) || (theta_i && often_passes_horizon(c, theta_i));
    if (!passes_horizon || (greatest_size(c, theta_o) <= 180 && !light_is_odd))
        return;
    char light[64] = "";
    if (light_too) {
        recast(c, theta_i, BRDF_PHI_I);
        recast(c, phi_i, BRDF_THETA_I);
        brdf_format(light, sizeof light, "theta_i=%zu,phi_i=%zu,", phi_i->index + 1, theta_i->index + 1);
    }
    recast(c, theta_o, BRDF_PHI_O);
    recast(c, phi_o, BRDF_THETA_O);
    brdf_raise_doubt(c->attempt, "zenith and azimuth were read the other way round: phi never passes 90 "
                                 "degrees, and theta does; confirm that with --columns");
    brdf_offer(c->attempt, 0, "--columns", "%stheta_o=%zu,phi_o=%zu", light, phi_o->index + 1,
               theta_o->index + 1);
}

/* With no azimuth, or with a word of transmission, such angles may be of something else. */
static void find_zeniths_from_below(const context *c) {
    brdf_terms words = c->block->titles.mentioned;
    FOR_EACH (column, c->columns)
        words |= column->phrase.terms;
    if (!(c->roles & AZIMUTH_ROLES) || words & TERM(TRANSMISSION) || c->attempt->source->options.elevation)
        return;
    FOR_EACH (column, c->columns) {
        double least = column->range->least * degrees_per_unit(c, column),
               greatest = greatest_size(c, column);
        bool is_zenith = (column->meaning.role == BRDF_THETA_I || column->meaning.role == BRDF_THETA_O) &&
                         !(column->phrase.terms & TERM(ELEVATION));
        if (is_zenith && least >= 90 && greatest > 90 && greatest <= 180.01) {
            column->phrase.terms |= TERM(FROM_BELOW);
            brdf_source_note(c->attempt->source,
                             "'%.*s' lies between 90 and 180 degrees, so it and its azimuth are taken as the "
                             "direction toward the surface.",
                             BRDF_SHOW(column->name));
        }
    }
}

static void find_plane_of_meter(const context *c) {
    brdf_column *azimuth = column_of(c, has(c, BRDF_PHI_O) ? BRDF_PHI_O : BRDF_ROLE_DELTA_PHI);
    if (!azimuth || has(c, BRDF_THETA_O) || !(c->roles & (ROLE(ASPECULAR) | ROLE(OFF_SPECULAR))))
        return;
    if (!varies(azimuth) && fmod(azimuth->range->least, 180) == 0)
        recast(c, azimuth, BRDF_ROLE_NONE);
    else if (has(c, BRDF_ROLE_ASPECULAR))
        recast(c, azimuth, BRDF_PHI_O);
}

static void find_lab(const context *c) {
    FOR_EACH (column, c->columns)
        if (column->meaning.role == BRDF_ROLE_BLUE && has(c, BRDF_ROLE_A_STAR) && !has(c, BRDF_ROLE_B_STAR) &&
            !has(c, BRDF_ROLE_GREEN))
            column->meaning.role = BRDF_ROLE_B_STAR;
}

/* f_r is the usual symbol of a BRDF, and R (%) a reflectance. */
static void find_lone_r(const context *c) {
    FOR_EACH (column, c->columns) {
        bool is_f = column->phrase.terms & TERM(F) && !(has(c, BRDF_ROLE_GREEN) && has(c, BRDF_ROLE_BLUE));
        bool is_reflectance = column->phrase.terms & TERM(PERCENT) && !has(c, BRDF_ROLE_GREEN);
        if (column->meaning.role != BRDF_ROLE_RED || brdf_was_told(column) || !(is_f || is_reflectance))
            continue;
        column->meaning.role = BRDF_ROLE_VALUE;
        column->meaning.rank = is_f ? column->meaning.rank : BRDF_RANK_LOOSE;
    }
}

/* X has a length's unit, or stands beside a signal, or comes before the angles with more after those. */
static void find_position(const context *c) {
    bool has_x = false, before_angles = false, is_position = false;
    FOR_EACH (column, c->columns) {
        int role = column->meaning.role;
        has_x |= role == BRDF_ROLE_X;
        before_angles |= has_x && brdf_is_angle(role);
        is_position |= (role == BRDF_ROLE_X && column->phrase.terms & (TERM(LENGTH) | TERM(MICROMETRES))) ||
                       column->phrase.terms & TERM(SIGNAL) ||
                       (before_angles && role >= BRDF_ROLE_VALUE && !brdf_is_empty(column->name));
    }
    for (int role = BRDF_ROLE_X; is_position && role <= BRDF_ROLE_Z; role++)
        recast_all(c, role, BRDF_ROLE_NONE);
}

static const struct {
    void (*apply)(const context *c);
    const char *why; /* shown beside each column that it recasts */
} RULES[] = {{find_codes, "by its cells"},
             {find_vectors, "after a y, it is part of a vector"},
             {find_sun, "beside theta_v, s is the sun"},
             {find_difference_angles, "by whether there is a theta_h"},
             {guess_short_names, "no better name has that angle"},
             {find_meter_angles, "these are a paint meter's angles"},
             {place_bare_angles, NULL},
             {check_phase, "it is no angle between the two directions"},
             {find_swapped_names, "only theta passes 90 degrees"},
             {find_zeniths_from_below, NULL},
             {find_plane_of_meter, "beside an angle from the mirror direction"},
             {find_lab, NULL},
             {find_lone_r, NULL},
             {find_position, "it looks like a stage's position"}};

static uint64_t roles_of(brdf_columns columns) {
    uint64_t roles = 0;
    FOR_EACH (column, columns)
        roles |= (uint64_t)1 << column->meaning.role | column->code.roles |
                 (column->meaning.role == BRDF_ROLE_GEOMETRY ? column->range->code_roles : 0);
    return roles;
}

bool brdf_apply_rules(brdf_attempt *attempt, const brdf_block *block, brdf_columns *columns) {
    size_t count = block->header->count;
    brdf_column *at = brdf_allocate(count, sizeof *at, attempt->input->error);
    *columns = (brdf_columns){at, at ? at + count : NULL};
    for (size_t k = 0; at && k < count; k++) {
        const brdf_heading *heading = &block->header->headings[k];
        at[k] = (brdf_column){
            k, heading->name, &heading->range, heading->phrase, heading->meaning, .code = heading->code};
    }
    if (!at || !brdf_follow_columns_option(attempt, block, *columns))
        return false;
    context c = {attempt, block, .columns = *columns, .stated = angles_stated_in(&block->titles)};
    for (size_t k = 0; k < BRDF_COUNT(RULES); k++) {
        c.roles = roles_of(*columns);
        c.why = RULES[k].why;
        RULES[k].apply(&c);
    }
    return true;
}
