#include "factorize/tables/explain.h"

#include "common/memory.h"

enum { LIST_SIZE = 300, MEANING_SIZE = sizeof((brdf_column_report){0}).meaning };

static void add_unit(char *text, brdf_quantity quantity) {
    brdf_unit unit = quantity.unit;
    bool is_share = fabs(log10(unit.factor) - round(log10(unit.factor))) > 1e-6;
    double multiple = is_share ? unit.factor * M_PI : unit.factor;
    brdf_append(text, MEANING_SIZE, "%s",
                unit.per_decade == 10  ? ", in dB of "
                : unit.per_decade == 1 ? ", as log10 of "
                : is_share             ? ", as "
                                       : ", in ");
    if (!is_share)
        brdf_append(text, MEANING_SIZE, "%g/sr", multiple);
    else if (fabs(multiple - 0.01) < 1e-9)
        brdf_append(text, MEANING_SIZE, "a percentage of a white diffuser");
    else
        brdf_append(text, MEANING_SIZE, "%s",
                    quantity.cosine == BRDF_COSINE_OF_LIGHT ? "I/F" : "a reflectance factor");
}

static void add_angle(char *text, const brdf_source *source, int role, const brdf_angle *angle) {
    double unit = fabs(angle->degrees_per_unit), radian = 1 / BRDF_RADIANS_PER_DEGREE;
    bool is_azimuth = role == BRDF_PHI_O || role == BRDF_ROLE_DELTA_PHI;
    bool is_from_mirror = role == BRDF_ROLE_ASPECULAR || role == BRDF_ROLE_OFF_SPECULAR ||
                          (is_azimuth && (angle->terms & TERM(MIRROR) || source->settings.from_mirror));
    brdf_append(text, MEANING_SIZE, "%s",
                brdf_role_name(is_azimuth       ? BRDF_PHI_O
                               : is_from_mirror ? BRDF_THETA_O
                                                : role));
    if (role == BRDF_ROLE_BETA)
        return;
    if (unit == 1 || unit == radian || unit == radian / 1000)
        brdf_append(text, MEANING_SIZE, ", in %s",
                    unit == 1        ? "degrees"
                    : unit == radian ? "radians"
                                     : "milliradians");
    else
        brdf_append(text, MEANING_SIZE, ", in units of %g degrees", unit);
    brdf_append(text, MEANING_SIZE, "%s",
                is_from_mirror                    ? " from the mirror direction"
                : role == BRDF_ROLE_DELTA_PHI     ? " from phi_i"
                : angle->terms & TERM(ELEVATION)  ? " from the surface"
                : angle->terms & TERM(FROM_BELOW) ? " from below"
                                                  : "");
}

static void add_values(char *text, const brdf_schema *schema, const brdf_column *column) {
    static const char *const polarizations[] = {"", ", s", ", p", ", sp", ", ps", ""};
    if (column->phrase.nanometres > 0)
        brdf_append(text, MEANING_SIZE, " at %g nm", column->phrase.nanometres);
    for (int role = 0; role < BRDF_ANGLE_ROLES; role++)
        if (column->code.roles >> role & 1)
            brdf_append(text, MEANING_SIZE, " at %s = %g", brdf_role_name(role),
                        (double)column->code.degrees[role]);
    if (column->meaning.role == BRDF_ROLE_SERIES)
        brdf_append(text, MEANING_SIZE, "%s", polarizations[brdf_polarization_of(column->phrase.terms)]);
    if (!schema->is_lab)
        add_unit(text, schema->quantity);
}

static void describe(char *text, const brdf_source *source, const brdf_schema *schema,
                     const brdf_column *column) {
    int role = column->meaning.role;
    if (column->is_used && role < BRDF_ANGLE_ROLES)
        add_angle(text, source, role, &schema->angles[role]);
    else
        brdf_append(text, MEANING_SIZE, "%s",
                    column->is_used || role == BRDF_ROLE_UNIT ? brdf_role_name(role) : "not used");
    if (column->is_used && brdf_is_value(role))
        add_values(text, schema, column);
    if (column->is_used && role == BRDF_ROLE_DEVIATION)
        brdf_append(text, MEANING_SIZE, "%s, for weights", schema->deviation_share > 0 ? ", relative" : "");
    if (column->why)
        brdf_append(text, MEANING_SIZE, " (%s)", column->why);
}

static bool report_columns(brdf_source *source, const brdf_schema *schema, brdf_error *error) {
    size_t count = schema->block->header->count;
    if (!(source->columns = brdf_allocate(count, sizeof *source->columns, error)))
        return false;
    source->column_count = count;
    char unused[LIST_SIZE] = "";
    FOR_EACH (column, schema->columns) {
        brdf_column_report *report = &source->columns[column->index];
        brdf_format(report->name, sizeof report->name, "%.*s", BRDF_SHOW(column->name));
        describe(report->meaning, source, schema, column);
        if (!column->is_used && column->meaning.role != BRDF_ROLE_UNIT && *report->name &&
            strlen(unused) + strlen(report->name) + 3 < sizeof unused)
            brdf_append(unused, sizeof unused, "%s%s", *unused ? ", " : "", report->name);
    }
    if (source->settings.from_mirror && !(schema->system->needed & TURN_ROLES))
        brdf_source_note(source, "There are no azimuths, and the two sides of the normal were swapped.");
    else if (schema->system->note)
        brdf_source_note(source, "%s", schema->system->note);
    if (*unused)
        brdf_source_note(source, "Columns that were not used: %s.", unused);
    return true;
}

/* The command keeps the options that led this far. */
static void write_command(char *text, size_t capacity, const brdf_source *source, const char *arguments) {
    brdf_source_options given = source->options;
    if (strstr(arguments, "--columns"))
        given.columns = NULL;
    brdf_append_option(text, capacity, "brdf-factorize", source->name);
    brdf_append_source_options(text, capacity, &given);
    brdf_append(text, capacity, " %s", arguments);
}

/* What is missing, with a blank to fill for each. */
static void write_blanks(char *text, size_t capacity, const brdf_schema *schema) {
    unsigned roles = brdf_angles_in(schema);
    brdf_format(text, capacity, "--columns %s%s%s", roles & LIGHT_ROLES ? "" : "theta_i=COLUMN,",
                roles & VIEW_ROLES ? "" : "theta_o=COLUMN,", schema->channels ? "" : "value=COLUMN,");
    text[text[strlen(text) - 1] == ',' ? strlen(text) - 1 : 0] = '\0';
}

static void complete_refusal(const brdf_attempt *attempt, const brdf_schema *schema,
                             const brdf_advice *advice) {
    char *cause = attempt->input->error->cause, ending[sizeof attempt->input->error->cause] = "",
         command[400] = "", blanks[80];
    size_t capacity = sizeof ending;
    write_blanks(blanks, sizeof blanks, schema);
    write_command(command, sizeof command, attempt->source, advice->count ? advice->arguments[0] : blanks);
    if (!advice->count)
        brdf_append(ending, capacity, "\nNo option that was tried gives a BRDF that makes sense.");
    else if (advice->guesses_detector_at_light)
        brdf_append(ending, capacity,
                    "\nThe first suggestion is for a detector at the light, as a lidar has.");
    for (size_t k = 0; k < advice->count; k++)
        brdf_suggest(ending, (capacity - strlen(cause)) * 2 / 3, advice->arguments[k]);
    if ((advice->count || *blanks) && strlen(cause) + strlen(ending) + strlen(command) + 100 < capacity)
        brdf_append(ending, capacity, BRDF_COMMAND_MARK "%s", command);
    const brdf_header *header = schema->block->header;
    size_t room = capacity - strlen(ending), end_of_list = strlen(cause) + LIST_SIZE, k = 0;
    brdf_append(cause, room, "\nThe columns are:");
    for (; k < header->count && strlen(cause) < end_of_list && strlen(cause) + 90 < room; k++)
        brdf_append(cause, room, "%s %zu '%.*s'", k ? "," : "", k + 1, BRDF_SHOW(header->headings[k].name));
    if (k < header->count)
        brdf_append(cause, room, " and %zu more", header->count - k);
    brdf_append(cause, capacity, "%s", ending);
}

/* Why the table as it was read loses to the first suggestion. */
static void raise_symptom(brdf_attempt *attempt, const brdf_plausibility *judged, const char *flag) {
    if (!strcmp(flag, "--cosine"))
        brdf_raise_doubt(attempt, "the values obey reciprocity far better with a cosine divided out");
    else if (judged->lost > 0.1)
        brdf_raise_doubt(attempt,
                         "%.0f%% of the rows lie at or under the horizon and are left out, so the angles may "
                         "mean something else",
                         100 * judged->lost);
    else if (judged->faces_light || !strcmp(flag, "--azimuth-from"))
        brdf_raise_doubt(attempt, "the highlight lies back toward the light; unless this is a "
                                  "retroreflector, the angles mean something else");
    else
        brdf_raise_doubt(attempt, "the values do not form a highlight about the mirror direction, and they "
                                  "would if the angles meant something else");
}

bool brdf_explain(brdf_attempt *attempt, const brdf_outcome *outcome, bool read, const brdf_advice *advice) {
    const brdf_doubt *grave = brdf_grave_doubt(attempt);
    if (grave && (read || outcome->rows.count))
        (void)BRDF_REFUSE_AT(attempt, grave->line, "%s", grave->text);
    if (grave || !read) {
        complete_refusal(attempt, &outcome->rows.schema, advice);
        return false;
    }
    if (advice->guessed_flag)
        raise_symptom(attempt, &outcome->judged, advice->guessed_flag);
    /* The suggestions cure all the doubts together, so they follow the last. Joined files add their names. */
    for (size_t k = 0; k < attempt->doubt_count; k++) {
        char warning[BRDF_NOTE_SIZE - 100];
        brdf_format(warning, sizeof warning, "%s", attempt->doubts[k].text);
        for (size_t j = 0; k + 1 == attempt->doubt_count && j < advice->count; j++)
            brdf_suggest(warning, sizeof warning, advice->arguments[j]);
        brdf_source_warn(attempt->source, "%s", warning);
    }
    return report_columns(attempt->source, &outcome->rows.schema, attempt->input->error);
}
