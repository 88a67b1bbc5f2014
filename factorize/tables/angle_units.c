/* The size of each angle's unit, and doubts where the numbers belie it. */
#include "factorize/tables/schema.h"

static const double RADIAN = 1 / BRDF_RADIANS_PER_DEGREE;

/* In degrees; 0 where the terms name none. */
static double unit_in(brdf_terms terms) {
    return terms & TERM(DEGREES)        ? 1
           : terms & TERM(RADIANS)      ? RADIAN
           : terms & TERM(MILLIRADIANS) ? RADIAN / 1000
                                        : 0;
}

/* The angles that a table writes as numbers, of which the unit may be in doubt. */
static unsigned numbered_roles(const brdf_schema *schema) {
    unsigned roles = 0;
    for (int role = 0; role < BRDF_ANGLE_ROLES; role++) {
        const brdf_angle *angle = &schema->angles[role];
        if ((angle->origin == BRDF_IN_COLUMN || angle->origin == BRDF_IN_HEADER) && !isnan(angle->least))
            roles |= 1U << role;
    }
    return roles & ~ROLE(BETA);
}

static double stated_unit(const brdf_schema *schema, unsigned roles) {
    for (int role = 0; role < BRDF_ANGLE_ROLES; role++)
        if (roles >> role & 1 && unit_in(schema->angles[role].terms) > 0)
            return unit_in(schema->angles[role].terms);
    return 0;
}

/* Of those among the roles that are in that unit. */
static double greatest_size(const brdf_schema *schema, unsigned roles, double unit) {
    double size = 0;
    for (int role = 0; role < BRDF_ANGLE_ROLES; role++)
        if (roles >> role & 1 && schema->angles[role].degrees_per_unit == unit)
            size = fmax(size, fmax(-schema->angles[role].least, schema->angles[role].greatest));
    return size;
}

static void set_unit(brdf_schema *schema, unsigned roles, double unit) {
    for (int role = 0; role < BRDF_ANGLE_ROLES; role++)
        if (roles >> role & 1)
            schema->angles[role].degrees_per_unit = unit;
}

/* After each doubt the likelier unit is taken, so that the rest of the table can still be judged. */
static void check_radians(brdf_attempt *attempt, brdf_schema *schema, unsigned roles, bool are_azimuths) {
    const char *name = are_azimuths ? "phi" : "theta";
    double radians = greatest_size(schema, roles, RADIAN), degrees = greatest_size(schema, roles, 1);
    if (radians > (are_azimuths ? 4 : 1.01) * BRDF_PI) {
        brdf_raise_grave_doubt(attempt, 0, "%s reaches %g, so the angles look like degrees, not radians",
                               name, radians);
        brdf_offer(attempt, 0, "--angle-scale", "1");
        set_unit(schema, roles, 1);
    } else if (stated_unit(schema, roles) == 0 && degrees > (are_azimuths ? 1.5 : 0) &&
               degrees <= (are_azimuths ? 2.01 : 1.01) * BRDF_PI) {
        brdf_raise_grave_doubt(
            attempt, 0,
            "%s never exceeds %.3g, so the angles look like radians; pass --radians, or name the "
            "unit in the header, as in '%s_o (deg)' or '%s_o (rad)'",
            name, degrees, name, name);
        brdf_offer(attempt, 0, "--radians", "%s", "");
        brdf_offer(attempt, 0.2, "--angle-scale", "1");
        set_unit(schema, roles, RADIAN);
    }
}

/* Satellite products store hundredths or tenths of a degree as whole numbers. */
static void check_scaled_integers(brdf_attempt *attempt, brdf_schema *schema, unsigned roles) {
    size_t numbers = 0, past_90 = 0;
    FOR_EACH (column, schema->columns) {
        if (!column->is_used || column->meaning.role >= BRDF_ANGLE_ROLES ||
            1U << column->meaning.role & AZIMUTH_ROLES)
            continue;
        if (column->range->has_fractions)
            return;
        numbers += column->range->numbers;
        past_90 += column->range->past_90;
    }
    double theta = greatest_size(schema, roles & ~AZIMUTH_ROLES & ~ROLE(PHASE), 1),
           phi = greatest_size(schema, roles, 1);
    if (theta <= 180 || 2 * past_90 < numbers)
        return;
    double scale = pow(10, -ceil(log10(fmax(theta / 90, phi / 360))));
    brdf_raise_grave_doubt(attempt, 0,
                           "theta reaches %g, which is out of range for an angle; if the angles are scaled, "
                           "give the degrees in one unit with --angle-scale",
                           theta);
    brdf_offer(attempt, 0, "--angle-scale", "%g", scale);
    if (theta * scale <= 18)
        brdf_offer(attempt, 0.1, "--angle-scale", "%g", 10 * scale);
    set_unit(schema, roles, scale);
}

/* Where every incidence is negative, the table has one axis, with the mirror direction on its positive side.
 */
static void find_sign_of_light(const brdf_attempt *attempt, brdf_schema *schema) {
    const double jitter = 0.5; /* degrees, of an incidence that is meant to be 0 */
    brdf_angle *light = &schema->angles[BRDF_THETA_I];
    bool has_positive = light->origin == BRDF_IN_TITLE
                            ? attempt->table->states_positive_incidence || light->greatest > 0
                            : light->greatest * light->degrees_per_unit > jitter;
    if (!(schema->system->needed & TURN_ROLES) && light->least < 0 && !has_positive)
        light->degrees_per_unit *= -1;
}

/* An angle without a unit takes that of its like, then that of any other, then the option's. */
void brdf_find_angle_units(brdf_attempt *attempt, brdf_schema *schema) {
    brdf_source *source = attempt->source;
    unsigned numbered = numbered_roles(schema);
    for (int role = 0; role < BRDF_ANGLE_ROLES; role++) {
        brdf_angle *angle = &schema->angles[role];
        unsigned alike = 1U << role & AZIMUTH_ROLES ? AZIMUTH_ROLES : ~AZIMUTH_ROLES;
        const double choices[] = {
            role == BRDF_ROLE_BETA ? 1 : 0, numbered >> role & 1 ? source->settings.angle_scale : 0,
            unit_in(angle->terms),          stated_unit(schema, numbered & alike),
            stated_unit(schema, numbered),  source->options.radians ? RADIAN : 1};
        for (int k = 0; angle->degrees_per_unit == 0; k++)
            angle->degrees_per_unit = choices[k];
        if (source->options.elevation &&
            (role == BRDF_THETA_I || role == BRDF_THETA_O || role == BRDF_ROLE_BOTH_THETAS))
            angle->terms |= TERM(ELEVATION);
    }
    if (source->options.radians && stated_unit(schema, numbered & ~AZIMUTH_ROLES) == 1)
        brdf_source_note(source, "The header says degrees, so --radians is ignored.");
    if (!source->options.angle_scale) {
        check_radians(attempt, schema, numbered & ~AZIMUTH_ROLES, false);
        check_radians(attempt, schema, numbered & AZIMUTH_ROLES, true);
        check_scaled_integers(attempt, schema, numbered);
    }
    find_sign_of_light(attempt, schema);
}
