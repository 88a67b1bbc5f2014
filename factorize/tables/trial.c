#include "factorize/tables/trial.h"

#include "factorize/tables/guesses.h"
#include "factorize/tables/told.h"

/* The measured files that we have stay under this, but for errors of unit. */
static const double IMPOSSIBLE_ALBEDO = 1.5;

/* Without azimuths a table is a scan in the plane of incidence, unless they go by a name that we do not know.
 */
static void check_lost_azimuth(brdf_attempt *attempt, const brdf_schema *schema) {
    if (schema->system->needed != (ANGLE(THETA_I) | ANGLE(THETA_O)) || schema->angles[BRDF_THETA_O].least < 0)
        return;
    FOR_EACH (column, schema->columns) {
        if (column->meaning.role != BRDF_ROLE_NONE || !brdf_may_be_lost_azimuth(column))
            continue;
        brdf_raise_doubt(
            attempt,
            "no column is known as an azimuth, so all rows are taken to lie in the plane of incidence; "
            "if '%.*s' is one, name it with --columns",
            BRDF_SHOW(column->name));
        brdf_offer(attempt, 0.3, "--columns", "ignore=%zu", column->index + 1);
    }
}

/* A signal of no known size gets no cure, since any scale would look as good as the true one. */
static void offer_smaller_units(brdf_attempt *attempt, const brdf_schema *schema) {
    bool has_fractions = false;
    FOR_EACH (column, schema->columns)
        if (column->is_used && brdf_is_value(column->meaning.role)) {
            if (column->phrase.terms & (TERM(SIGNAL) | TERM(ODD_UNIT)))
                return;
            has_fractions |= column->range->has_fractions;
        }
    brdf_offer(attempt, 0, "--unit", "factor");
    brdf_offer(attempt, 0.02, "--unit", "percent");
    if (!has_fractions) { /* scaled to whole numbers, most often by 10,000 */
        brdf_offer(attempt, -0.1, "--scale", "0.0001");
        brdf_offer(attempt, 0.1, "--scale", "0.001");
        brdf_offer(attempt, 0.2, "--scale", "1e-06");
    }
}

static bool check_values(brdf_attempt *attempt, const brdf_schema *schema, const brdf_plausibility *judged) {
    if (judged->looks_logarithmic) {
        brdf_raise_doubt(
            attempt, "most values are negative, as logarithms are; say so with --unit db or --unit log10");
        brdf_offer(attempt, 0, "--unit", "db");
        brdf_offer(attempt, 0, "--unit", "log10");
    } else if (judged->least_albedo > IMPOSSIBLE_ALBEDO) {
        brdf_raise_doubt(attempt,
                         "the albedo is at least %.3g, and no surface reflects more than 1; give the values' "
                         "unit with --unit, or their size with --scale",
                         judged->least_albedo);
        offer_smaller_units(attempt, schema);
    }
    return !judged->looks_logarithmic && judged->least_albedo <= IMPOSSIBLE_ALBEDO;
}

/* Rows that cannot be combined may still be read one wavelength or polarization at a time. */
static bool make_samples(brdf_attempt *attempt, brdf_rows *rows) {
    brdf_source *source = attempt->source;
    if (brdf_gather(&rows->readings, source, attempt->input) &&
        brdf_finish_samples(source, rows->schema.quantity.cosine, attempt->input->error))
        return true;
    attempt->has_given_up = attempt->input->error->status == BRDF_ERROR_INPUT &&
                            !brdf_first_suggestion(attempt->input->error->cause);
    FOR_EACH (column, rows->schema.columns)
        if (column->is_used &&
            (column->meaning.role == BRDF_ROLE_WAVELENGTH || column->meaning.role == BRDF_ROLE_POLARIZATION))
            brdf_offer_choice(attempt, column, brdf_cell_at(attempt->table, *rows->row_of, column->index));
    return false;
}

bool brdf_try_table(brdf_attempt *attempt, size_t stride, brdf_outcome *outcome) {
    *outcome = (brdf_outcome){0};
    brdf_rows *rows = &outcome->rows;
    if (!brdf_read_rows(attempt, rows, stride ? stride : 1))
        return false;
    outcome->judged =
        brdf_judge_readings(&rows->readings, &attempt->source->settings, rows->schema.quantity.cosine);
    outcome->is_unphysical = !check_values(attempt, &rows->schema, &outcome->judged);
    check_lost_azimuth(attempt, &rows->schema);
    return stride || (brdf_check_mixtures(attempt, rows) && make_samples(attempt, rows));
}
