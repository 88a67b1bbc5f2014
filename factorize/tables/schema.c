#include "factorize/tables/schema.h"

#include "common/memory.h"
#include "factorize/tables/rules.h"

#define MEASURE_TERMS (ANGLE_UNIT_TERMS | TERM(ELEVATION) | TERM(MIRROR) | TERM(FROM_BELOW))

/* ASTM E2194 has the light at this many degrees. */
static const double METER_INCIDENCE = 45;

/* Curves side by side may each have a column of angles, on the left of their values. */
static bool repeats_abscissa(const brdf_schema *schema, const brdf_column *first, const brdf_column *column) {
    return brdf_is_angle(first->meaning.role) && column->meaning.role == first->meaning.role &&
           column->phrase.terms == first->phrase.terms && column > first &&
           column + 1 < schema->columns.end && first[1].meaning.role == BRDF_ROLE_SERIES &&
           column[1].meaning.role == BRDF_ROLE_SERIES;
}

brdf_column *brdf_choose_column(brdf_attempt *attempt, const brdf_schema *schema, int role, int least_rank) {
    brdf_column *chosen = NULL, *rival = NULL;
    FOR_EACH (column, schema->columns)
        if (column->meaning.role == role && column->meaning.rank >= least_rank &&
            (!chosen || column->meaning.rank > chosen->meaning.rank))
            chosen = column;
    for (brdf_column *column = chosen; chosen && ++column < schema->columns.end;) {
        if (column->meaning.role != role || column->meaning.rank != chosen->meaning.rank ||
            repeats_abscissa(schema, chosen, column))
            continue;
        rival = rival ? rival : column;
        brdf_offer(attempt, 0, "--columns", "%s=%zu", brdf_role_name(role), chosen->index + 1);
        brdf_offer(attempt, 0.05, "--columns", "%s=%zu", brdf_role_name(role), column->index + 1);
    }
    if (rival)
        brdf_raise_grave_doubt(attempt, schema->block->header->line,
                               "the columns '%.*s' and '%.*s' both hold %s; choose one with --columns",
                               BRDF_SHOW(chosen->name), BRDF_SHOW(rival->name), brdf_role_name(role));
    return chosen;
}

unsigned brdf_angles_in(const brdf_schema *schema) {
    unsigned roles = 0;
    for (int role = 0; role < BRDF_ANGLE_ROLES; role++)
        roles |= schema->angles[role].origin == BRDF_NOWHERE ? 0 : 1U << role;
    return roles;
}

static void take_codes(brdf_schema *schema, unsigned roles, brdf_origin origin) {
    for (int role = 0; role < BRDF_ANGLE_ROLES; role++)
        if (roles >> role & 1 && schema->angles[role].origin == BRDF_NOWHERE)
            schema->angles[role] = (brdf_angle){origin, TERM(DEGREES), NAN, NAN, 0};
}

/* Notes where each angle could come from. Which are used is for the angle system to say. */
static void list_angle_columns(brdf_schema *schema) {
    FOR_EACH (column, schema->columns)
        if (column->meaning.role < BRDF_ANGLE_ROLES)
            schema->angles[column->meaning.role].origin = BRDF_IN_COLUMN;
    FOR_EACH (column, schema->columns)
        if (column->meaning.role == BRDF_ROLE_GEOMETRY)
            take_codes(schema, column->range->code_roles, BRDF_IN_CODE);
}

/* The angle that numbers in the header would be: the one that they name, or else the one that is missing. */
static int find_sweep(const brdf_schema *schema) {
    const brdf_stated *stated = schema->block->titles.angles;
    const brdf_column *first = NULL;
    unsigned roles = brdf_angles_in(schema);
    double widest = 0;
    FOR_EACH (column, schema->columns) {
        bool is_numbered =
            column->meaning.role == BRDF_ROLE_SERIES || column->meaning.swept != BRDF_ROLE_NONE;
        first = !first && is_numbered && column->phrase.number_count ? column : first;
        widest = column->phrase.number_count ? fmax(widest, fabs(column->phrase.number)) : widest;
    }
    int named = !first                                  ? BRDF_ROLE_NONE
                : first->meaning.swept == BRDF_ROLE_PHI ? BRDF_PHI_O
                                                        : first->meaning.swept;
    if (named < BRDF_ANGLE_ROLES)
        return roles & brdf_group_of(named) ? BRDF_ROLE_NONE : named;
    if (!(roles & LIGHT_ROLES) && isnan(stated[BRDF_THETA_I].number))
        return BRDF_THETA_I;
    if (!(roles & VIEW_ROLES) && isnan(stated[BRDF_THETA_O].number))
        return BRDF_THETA_O;
    return !(roles & TURN_ROLES) && widest >= 90 && widest <= 360 ? BRDF_PHI_O : BRDF_ROLE_NONE;
}

static void take_header_angles(brdf_schema *schema, int sweep) {
    FOR_EACH (column, schema->columns) {
        if (!column->is_used)
            continue;
        take_codes(schema, column->code.roles, BRDF_IN_HEADER);
        if (sweep == BRDF_ROLE_NONE || column->code.roles != 1U << sweep)
            continue;
        brdf_angle *angle = &schema->angles[sweep];
        angle->terms = (isnan(angle->least) ? 0 : angle->terms) | (column->phrase.terms & MEASURE_TERMS);
        angle->least = fmin(angle->least, column->phrase.number);
        angle->greatest = fmax(angle->greatest, column->phrase.number);
    }
}

static void state_angle(brdf_attempt *attempt, brdf_schema *schema, int role, brdf_stated stated) {
    if (isnan(stated.number) || brdf_angles_in(schema) & brdf_group_of(role))
        return;
    brdf_terms unit = attempt->source->options.radians ? TERM(RADIANS) : TERM(DEGREES);
    brdf_terms terms = (stated.terms & MEASURE_TERMS) | (stated.terms & ANGLE_UNIT_TERMS ? 0 : unit);
    schema->angles[role] = (brdf_angle){BRDF_IN_TITLE, terms, stated.number, stated.number, 0};
}

/* Where nothing else gives the incidence, an angle without a name is likely to be that. */
static void take_stated_angles(brdf_attempt *attempt, brdf_schema *schema) {
    const brdf_titles *titles = &schema->block->titles, *hints = &attempt->table->hints;
    for (int angle = 0; angle < BRDF_ANGLE_COUNT; angle++) {
        state_angle(attempt, schema, angle, titles->angles[angle]);
        state_angle(attempt, schema, angle, hints->angles[angle]);
    }
    if (brdf_angles_in(schema) & LIGHT_ROLES)
        return;
    state_angle(attempt, schema, BRDF_THETA_I, titles->unnamed_angle);
    state_angle(attempt, schema, BRDF_THETA_I, hints->unnamed_angle);
    if (brdf_angles_in(schema) & LIGHT_ROLES)
        brdf_raise_doubt(attempt, "an angle in a title or in the file's name is taken as the incidence; to "
                                  "confirm that, write it as 'AOI 30', or name its column with --columns");
}

static void take_incidence_of_meter(brdf_attempt *attempt, brdf_schema *schema) {
    brdf_angle aspecular = schema->angles[BRDF_ROLE_ASPECULAR];
    FOR_EACH (column, schema->columns)
        if (column->meaning.role == BRDF_ROLE_ASPECULAR)
            aspecular = (brdf_angle){.least = column->range->least, .greatest = column->range->greatest};
    if (brdf_angles_in(schema) & LIGHT_ROLES || !brdf_are_meter_angles(aspecular.least, aspecular.greatest))
        return;
    state_angle(attempt, schema, BRDF_THETA_I, (brdf_stated){METER_INCIDENCE, TERM(DEGREES), false});
    brdf_source_note(
        attempt->source,
        "These are a paint meter's aspecular angles, so the light is taken to be at 45 degrees.");
}

/* The first that has all its angles, among those that use most of what the user told. */
static const brdf_angle_system *choose_system(const brdf_schema *schema) {
    unsigned roles = brdf_angles_in(schema), told = 0;
    FOR_EACH (column, schema->columns)
        if (column->meaning.role < BRDF_ANGLE_ROLES && brdf_was_told(column))
            told |= 1U << column->meaning.role;
    const brdf_angle_system *best = NULL;
    int most = -1;
    for (const brdf_angle_system *system = brdf_angle_systems; system->needed; system++) {
        int heeded = __builtin_popcount(told & (system->needed | system->optional));
        if (!(system->needed & ~roles) && heeded > most) {
            best = system;
            most = heeded;
        }
    }
    return best;
}

static const char *missing_angle(const brdf_schema *schema) {
    unsigned roles = brdf_angles_in(schema);
    if (schema->system) {
        bool turns_only_light = schema->angles[BRDF_PHI_I].origin == BRDF_IN_COLUMN &&
                                schema->system->needed == (ANGLE(THETA_I) | ANGLE(THETA_O));
        return turns_only_light ? "the column phi_o" : "";
    }
    if (roles & ROLE(THETA_H))
        return "the column theta_d or phi_d, which go with theta_h";
    return roles & VIEW_ROLES
               ? "the column theta_i, and no title states the angle of incidence as '# AOI = 30' would"
               : "the column theta_o, the angle of view";
}

static bool check_complete(brdf_attempt *attempt, const brdf_schema *schema) {
    const brdf_header *header = schema->block->header;
    if (!header->is_named && !attempt->source->options.columns)
        return BRDF_GIVE_UP(attempt, 0,
                            "the numbers have no header; add a line such as "
                            "theta_i,phi_i,theta_o,phi_o,value, or number the columns in --columns");
    const char *angle = missing_angle(schema);
    const char *values = schema->channels
                             ? ""
                             : "the columns of values: BRDF or value, or r, g and b, or X, Y and "
                               "Z as a colour, or wavelengths such as 550nm";
    return (!*angle && !*values) || BRDF_GIVE_UP(attempt, header->line, "the header lacks %s%s%s", angle,
                                                 *angle && *values ? "; it also lacks " : "", values);
}

static void use_angle_columns(brdf_attempt *attempt, brdf_schema *schema) {
    char guesses[100] = "";
    for (int role = 0; role < BRDF_ANGLE_ROLES; role++) {
        brdf_column *chosen = NULL;
        if (!((schema->system->needed | schema->system->optional) >> role & 1))
            schema->angles[role] = (brdf_angle){.origin = BRDF_NOWHERE};
        if (schema->angles[role].origin == BRDF_IN_COLUMN)
            chosen = brdf_choose_column(attempt, schema, role, 0);
        FOR_EACH (column, schema->columns)
            column->is_used |=
                (chosen && (column == chosen || repeats_abscissa(schema, chosen, column))) ||
                (column->meaning.role == BRDF_ROLE_GEOMETRY && column->range->code_roles >> role & 1 &&
                 schema->angles[role].origin == BRDF_IN_CODE);
        if (!chosen)
            continue;
        brdf_terms terms =
            (chosen->phrase.terms & MEASURE_TERMS) | (chosen->range->has_degree_signs ? TERM(DEGREES) : 0);
        schema->angles[role] =
            (brdf_angle){BRDF_IN_COLUMN, terms, chosen->range->least, chosen->range->greatest, 0};
        if (chosen->meaning.rank == BRDF_RANK_GUESS)
            brdf_raise_doubt(attempt,
                             "column %zu, '%.*s', is taken as %s; confirm or change that with --columns",
                             chosen->index + 1, BRDF_SHOW(chosen->name), brdf_role_name(role));
        else if (role == BRDF_ROLE_OFF_SPECULAR && !attempt->source->options.columns)
            brdf_raise_doubt(
                attempt,
                "a positive angle from the mirror direction is taken to lead away from the normal; "
                "confirm that with --columns off_specular=COLUMN, or change it with aspecular=COLUMN");
        else
            continue;
        brdf_append(guesses, sizeof guesses, "%s%s=%zu", *guesses ? "," : "", brdf_role_name(role),
                    chosen->index + 1);
    }
    if (*guesses)
        brdf_offer(attempt, 0, "--columns", "%s", guesses);
}

/* A column of the light's colour or polarization counts only if its first cell is one. */
static void use_conditions(brdf_attempt *attempt, const brdf_schema *schema, size_t row) {
    bool has_rows = row < schema->block->first_row + schema->block->row_count;
    for (int role = BRDF_ROLE_WEIGHT; has_rows && role <= BRDF_ROLE_ANALYSER; role++) {
        brdf_column *column = NULL;
        if (role != BRDF_ROLE_WAVELENGTH || schema->channels == 1)
            column = brdf_choose_column(attempt, schema, role, 0);
        if (!column)
            continue;
        brdf_cell first = brdf_cell_at(attempt->table, row, column->index);
        if (role == BRDF_ROLE_WAVELENGTH)
            column->is_used =
                column->meaning.rank > BRDF_RANK_LOOSE || !isnan(brdf_wavelength_in(first, &column->phrase));
        else
            column->is_used =
                role == BRDF_ROLE_WEIGHT ||
                brdf_polarization_in(brdf_slice_of(brdf_show(first).text)) != BRDF_POLARIZATION_COUNT;
    }
}

/* Deviations of another kind than the first are left unused, as are all beside a column of weights. */
static void use_deviations(brdf_schema *schema) {
    bool values_are_percent = false;
    FOR_EACH (column, schema->columns) {
        if (column->is_used && column->meaning.role == BRDF_ROLE_WEIGHT)
            return;
        values_are_percent |= column->is_used && column->phrase.terms & TERM(PERCENT);
    }
    values_are_percent |= (schema->block->titles.unit.terms & TERM(PERCENT)) != 0;
    FOR_EACH (column, schema->columns) {
        bool is_relative = column->phrase.terms & TERM(RELATIVE);
        bool is_percent_of_value =
            column->phrase.terms & TERM(PERCENT) && (is_relative || !values_are_percent);
        double share = is_percent_of_value ? 0.01 : is_relative ? 1 : 0;
        if (column->meaning.role != BRDF_ROLE_DEVIATION ||
            (schema->has_deviations && share != schema->deviation_share))
            continue;
        column->is_used = schema->has_deviations = true;
        schema->deviation_share = share;
    }
}

bool brdf_make_schema(brdf_attempt *attempt, brdf_schema *schema, size_t row) {
    list_angle_columns(schema);
    int sweep = find_sweep(schema);
    if (!brdf_choose_channels(attempt, schema, sweep))
        return false;
    take_header_angles(schema, sweep);
    take_stated_angles(attempt, schema);
    take_incidence_of_meter(attempt, schema);
    schema->system = choose_system(schema);
    if (!check_complete(attempt, schema))
        return false;
    use_angle_columns(attempt, schema);
    brdf_find_angle_units(attempt, schema);
    use_conditions(attempt, schema, row);
    use_deviations(schema);
    return brdf_find_quantity(attempt, schema, row);
}

void brdf_schema_release(brdf_schema *schema) {
    free(schema->columns.at);
    free(schema->nanometres);
    *schema = (brdf_schema){0};
}
