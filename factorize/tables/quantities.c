/* What a table's values are, from their names, a column of units, the titles or the cells. */
#include "common/memory.h"
#include "factorize/tables/rules.h"
#include "factorize/tables/schema.h"

#define UNIT_OPTION "--unit 1/sr, factor, percent, db or log10"
#define COSINE_OPTION "--cosine none, incident, scattered or both"

/* The first row with any of the values' terms applies. Percent, a multiple and a logarithm may modify each.
 */
static const struct {
    brdf_terms names;
    double factor;
    brdf_cosine cosine;
} QUANTITIES[] = {{TERM(I_OVER_F), M_1_PI, BRDF_COSINE_OF_LIGHT}, /* pi f cos(theta_i) (Hapke 2012) */
                  {TERM(PER_SR), 1, BRDF_COSINE_BY_OPTION},
                  {TERM(FACTOR) | TERM(PERCENT) | TERM(REFLECTANCE), M_1_PI, BRDF_COSINE_BY_OPTION},
                  {~(brdf_terms)0, 1, BRDF_COSINE_BY_OPTION}};

/* A paint meter's values that pass this are percentages: as factors only a mirror's would. */
static const double GREATEST_METER_FACTOR = 8;

static brdf_quantity quantity_of(brdf_phrase phrase) {
    size_t row = 0;
    while (row + 1 < BRDF_COUNT(QUANTITIES) && !(phrase.terms & QUANTITIES[row].names))
        row++;
    double factor = QUANTITIES[row].factor * (phrase.terms & TERM(PERCENT) ? 0.01 : 1) *
                    (phrase.multiple > 0 ? phrase.multiple : 1);
    return (brdf_quantity){{factor, phrase.terms & TERM(DB)      ? 10
                                    : phrase.terms & TERM(LOG10) ? 1
                                                                 : 0},
                           .cosine = QUANTITIES[row].cosine};
}

static bool unit_is_told(const brdf_attempt *attempt) {
    return attempt->source->settings.given & (BRDF_OPTION_UNIT | BRDF_OPTION_SCALE);
}

static void offer_units(brdf_attempt *attempt, const char *likeliest) {
    brdf_offer(attempt, 0, "--unit", "%s", likeliest);
    brdf_offer(attempt, 0.15, "--unit", "factor");
    brdf_offer(attempt, 0.15, "--unit", "percent");
    brdf_offer(attempt, 0.15, "--unit", "1/sr");
}

/* Only what the words point to: no trial can find the size of a volt. */
static void offer_named_units(brdf_attempt *attempt, brdf_terms terms, double power) {
    if (terms & (TERM(LOG10) | TERM(DB))) {
        brdf_offer(attempt, terms & TERM(DB) ? 0.1 : 0, "--unit", "log10");
        brdf_offer(attempt, 0.05, "--unit", "db");
    } else if (terms & TERM(PERCENT)) {
        brdf_offer(attempt, 0, "--unit", "percent");
    } else if (power > 0) {
        brdf_offer(attempt, 0, "--scale", "%g", fmin(power, 1 / power));
        brdf_offer(attempt, 0.1, "--scale", "%g", fmax(power, 1 / power));
    }
}

/* Returns the likeliest. */
static brdf_cosine offer_cosines(brdf_attempt *attempt, brdf_terms terms) {
    static const char *const names[] = {"none", "incident", "scattered", "both"};
    bool of_light = terms & (TERM(I) | TERM(L) | TERM(LIGHT) | TERM(I_OVER_F) | TERM(RADIANCE_FACTOR));
    bool of_view = terms & (TERM(O) | TERM(S) | TERM(V) | TERM(VIEW));
    brdf_cosine likeliest = terms & TERM(NO) ? BRDF_COSINE_BY_OPTION
                            : !of_light      ? BRDF_COSINE_OF_VIEW
                            : of_view        ? BRDF_COSINE_OF_BOTH
                                             : BRDF_COSINE_OF_LIGHT;
    double others = terms & TERM(NO) || of_light || of_view ? 0.3 : 0.05;
    brdf_offer(attempt, 0, "--cosine", "%s", names[likeliest]);
    brdf_offer(attempt, others, "--cosine", "incident");
    brdf_offer(attempt, others, "--cosine", "scattered");
    brdf_offer(attempt, others, "--cosine", "none");
    brdf_offer(attempt, others + 0.1, "--cosine", "both");
    return likeliest;
}

/* After a grave doubt the likeliest cosine is taken, so that the angles can still be judged. */
static void check_cosine(brdf_attempt *attempt, brdf_schema *schema, const brdf_column *column,
                         brdf_terms terms) {
    if (attempt->source->settings.given & BRDF_OPTION_COSINE)
        return;
    bool is_planetary = schema->system->needed & ROLE(PHASE);
    if (terms & TERM(COSINE) && terms & TERM(NO))
        brdf_raise_doubt(attempt, "the values are taken to hold no cosine, as their name seems to say; "
                                  "settle it with " COSINE_OPTION);
    else if (terms & TERM(COSINE))
        brdf_raise_grave_doubt(attempt, schema->block->header->line,
                               "'%.*s' mentions a cosine; say which the values hold, with " COSINE_OPTION,
                               BRDF_SHOW(column->name));
    else if (terms & TERM(RADIANCE_FACTOR) && is_planetary && !(terms & TERM(I_OVER_F)))
        brdf_raise_doubt(attempt, "a radiance factor is taken as the CIE's, pi f, but in planetary science "
                                  "it is pi f cos(theta_i); settle it with --cosine none or incident");
    else
        return;
    brdf_cosine likeliest = offer_cosines(attempt, terms);
    if (terms & TERM(COSINE))
        schema->quantity.cosine = likeliest;
}

static void check_unit(brdf_attempt *attempt, const brdf_schema *schema, const brdf_column *column,
                       brdf_phrase name) {
    brdf_terms terms = name.terms;
    if (unit_is_told(attempt) || schema->is_lab)
        return;
    if (terms & TERM(ODD_UNIT)) {
        brdf_raise_grave_doubt(attempt, schema->block->header->line,
                               "the unit of '%.*s' is not that of a BRDF, or is not clear; say what it is "
                               "with " UNIT_OPTION ", or give its size in 1/sr with --scale",
                               BRDF_SHOW(column->name));
        offer_named_units(attempt, terms, name.power);
        return;
    }
    if (terms & (TERM(COSINE) | TERM(I_OVER_F))) /* the words for it, as in "BRDF x cos(theta_s)" */
        terms &= ~(LETTER_TERMS | TERM(UNKNOWN));
    bool is_single = column->meaning.role == BRDF_ROLE_VALUE;
    bool has_odd_unit =
        terms & (TERM(UNKNOWN_UNIT) | TERM(LENGTH)) || (is_single && terms & ANGLE_UNIT_TERMS);
    bool has_odd_words = terms & TERM(UNKNOWN) ||
                         (is_single && terms & (TERM(RELATIVE) | (LETTER_TERMS & ~(TERM(F) | TERM(R)))));
    if (has_odd_unit || (has_odd_words && !(terms & VALUE_UNIT_TERMS))) {
        brdf_raise_doubt(
            attempt, "the name or unit of the values is only partly understood; settle it with " UNIT_OPTION
                     ", with --scale, or with --cosine if they hold one");
        offer_units(attempt, terms & TERM(PERCENT)                        ? "percent"
                             : terms & (TERM(REFLECTANCE) | TERM(FACTOR)) ? "factor"
                                                                          : "1/sr");
    }
}

/* Where the columns' names give no unit, a title may. A column named BRDF yields only to a plain statement.
 */
static brdf_phrase unit_of_titles(brdf_attempt *attempt, const brdf_titles *titles, brdf_terms named) {
    bool is_named_f = named & (TERM(BRDF) | TERM(F));
    if (titles->unit.terms & TERM(ODD_UNIT) && !unit_is_told(attempt)) {
        brdf_raise_doubt(
            attempt, "the title gives a unit that is not that of a BRDF; settle it with --unit or --scale");
        offer_named_units(attempt, titles->unit.terms, titles->unit.power);
    }
    if (titles->unit.terms & (VALUE_UNIT_TERMS | TERM(ODD_UNIT)))
        return titles->unit;
    bool may_be_factor = titles->names_factor && !is_named_f && !(titles->mentioned & TERM(PER_SR));
    if (may_be_factor && !(titles->mentioned & TERM(BRDF)))
        return (brdf_phrase){.terms = TERM(FACTOR)};
    if (may_be_factor && !unit_is_told(attempt)) {
        brdf_raise_doubt(attempt, "the title speaks of a reflectance factor, and the values are taken as f "
                                  "in 1/sr; settle it with --unit");
        offer_units(attempt, "factor");
    } else if (titles->hints_at_unit && !unit_is_told(attempt)) {
        brdf_raise_doubt(attempt, "a title or a comment speaks of a unit or a scale, which was not applied; "
                                  "settle it with " UNIT_OPTION ", or with --scale");
        offer_named_units(attempt, titles->mentioned, titles->power);
        brdf_offer(attempt, 0.3, "--unit", "1/sr");
    }
    return (brdf_phrase){0};
}

/* A paint meter gives percentages of a white diffuser, and a spectrometer reflectances, and neither says so.
 */
static brdf_terms unit_of_instrument(brdf_attempt *attempt, const brdf_schema *schema, double greatest) {
    const brdf_angle *aspecular = &schema->angles[BRDF_ROLE_ASPECULAR];
    bool has_meter_codes = aspecular->origin != BRDF_NOWHERE && isnan(aspecular->least);
    bool is_meter = has_meter_codes || brdf_are_meter_angles(aspecular->least, aspecular->greatest);
    if (is_meter && greatest > GREATEST_METER_FACTOR && schema->kind != BRDF_CHANNELS_RGB) {
        brdf_source_note(attempt->source,
                         "A paint meter's values are taken as percentages of a white diffuser.");
        return TERM(PERCENT);
    }
    return attempt->table->is_sideways || (has_meter_codes && schema->kind == BRDF_CHANNELS_XYZ)
               ? TERM(REFLECTANCE)
               : 0;
}

static void settle(brdf_attempt *attempt, brdf_schema *schema, brdf_phrase unit) {
    brdf_source *source = attempt->source;
    brdf_quantity own = quantity_of(unit);
    schema->quantity.unit = source->options.unit ? source->settings.unit : own.unit;
    if (source->settings.given & BRDF_OPTION_COSINE)
        schema->quantity.cosine = source->settings.cosine;
    else if (own.cosine)
        schema->quantity.cosine = own.cosine;
    bool is_overruled = fabs(own.unit.factor / schema->quantity.unit.factor - 1) > 1e-9 ||
                        own.unit.per_decade != schema->quantity.unit.per_decade;
    if (unit.terms & VALUE_UNIT_TERMS && is_overruled)
        brdf_source_note(source, "--unit %s overrules the unit that the table states.", source->options.unit);
    if (unit.terms & TERM(REFLECTANCE) && !(unit.terms & VALUE_UNIT_TERMS) && !source->options.unit) {
        brdf_raise_doubt(attempt, "'reflectance' is taken as a reflectance factor, pi times f; confirm or "
                                  "change that with --unit factor, 1/sr or percent");
        offer_units(attempt, "factor");
    }
    brdf_terms mentioned = schema->block->titles.mentioned;
    if (mentioned & (TERM(COSINE) | TERM(I_OVER_F)) && !own.cosine &&
        !(source->settings.given & BRDF_OPTION_COSINE)) {
        brdf_raise_doubt(
            attempt,
            "a title or a comment mentions a cosine, or I/F; say which the values hold, with " COSINE_OPTION);
        offer_cosines(attempt, mentioned & TERM(I_OVER_F));
    }
}

bool brdf_find_quantity(brdf_attempt *attempt, brdf_schema *schema, size_t row) {
    const brdf_column *first = NULL;
    brdf_phrase unit = {.terms = schema->is_lab ? TERM(FACTOR) : 0};
    brdf_terms named = 0;
    double greatest = 0;
    FOR_EACH (column, schema->columns) {
        bool is_unit = column->meaning.role == BRDF_ROLE_UNIT && schema->block->row_count;
        if (!is_unit && !(column->is_used && brdf_is_value(column->meaning.role)))
            continue;
        brdf_phrase own = is_unit ? brdf_read_phrase(brdf_cell_at(attempt->table, row, column->index).text)
                                  : column->phrase;
        check_cosine(attempt, schema, column, own.terms);
        check_unit(attempt, schema, column, own);
        bool is_bare_r = column->meaning.role == BRDF_ROLE_BAND && own.terms == TERM(R); /* R550 */
        named |= is_bare_r ? TERM(REFLECTANCE) : own.terms;
        greatest = fmax(greatest, column->range->greatest);
        schema->quantity.has_percent_cells |= column->range->has_percent_signs;
        if (!(own.terms & VALUE_UNIT_TERMS))
            continue;
        bool differs = (own.terms ^ unit.terms) & VALUE_UNIT_TERMS || own.multiple != unit.multiple;
        if (first && differs && !is_unit && first->meaning.role != BRDF_ROLE_UNIT &&
            !attempt->source->options.unit)
            return BRDF_GIVE_UP(attempt, schema->block->header->line,
                                "'%.*s' and '%.*s' have different units; choose the values with --columns",
                                BRDF_SHOW(first->name), BRDF_SHOW(column->name));
        first = column;
        unit.terms |= own.terms;
        unit.multiple = own.multiple > 0 ? own.multiple : unit.multiple;
    }
    if (!first && !schema->is_lab)
        unit = unit_of_titles(attempt, &schema->block->titles, named);
    unit.terms |= named;
    bool states_percent = unit.terms & TERM(PERCENT);
    unit.terms |= schema->quantity.has_percent_cells ? TERM(PERCENT) : 0;
    schema->quantity.has_percent_cells &= !states_percent;
    if (!(unit.terms & (VALUE_UNIT_TERMS | TERM(BRDF) | TERM(F))) &&
        !(schema->block->titles.mentioned & (TERM(BRDF) | TERM(PER_SR))) && !attempt->source->options.unit)
        unit.terms |= unit_of_instrument(attempt, schema, greatest);
    settle(attempt, schema, unit);
    return true;
}
