/* A column that is not used, and tells repeated geometries apart, may mean that a table holds several
 * materials. Those must not be averaged without a word. */
#include "common/memory.h"
#include "factorize/tables/rows.h"
#include "factorize/tables/told.h"

enum { MOST_LABELS = 64, MOST_GROUPS = 64, GROUPS_OFFERED = 3 };

typedef struct evidence {
    size_t pairs;
    double disagreement; /* summed over the pairs */
} evidence;

/* The groups into which a column, or the blocks, part the readings. */
typedef struct label {
    const brdf_column *column; /* NULL for the blocks */
    brdf_cell groups[MOST_GROUPS];
    size_t group_count; /* one more than `groups` holds, if there are more */
    evidence between;   /* of repeats in different groups */
} label;

typedef struct survey {
    brdf_attempt *attempt;
    const brdf_rows *rows;
    uint32_t *first; /* the reading that each repeats, or itself */
    unsigned char *group_of;
    double darkest;
    evidence all;
} survey;

static double mean_of(evidence found) {
    return found.pairs ? found.disagreement / (double)found.pairs : 0;
}

static bool is_widespread(const survey *s, evidence found) {
    return 4 * found.pairs >= s->rows->readings.count;
}

/* Compares each repeat with the first reading of its geometry. */
static evidence compare_repeats(const survey *s, bool only_between_groups) {
    evidence found = {0};
    for (size_t k = 0; k < s->rows->readings.count; k++) {
        if (s->first[k] == k || (only_between_groups && s->group_of[k] == s->group_of[s->first[k]]))
            continue;
        double amount = brdf_disagreement(&s->rows->readings, k, s->first[k], s->darkest);
        if (!isnan(amount))
            found = (evidence){found.pairs + 1, found.disagreement + amount};
    }
    return found;
}

/* A later header's columns are matched by name. */
static brdf_cell label_at(const survey *s, const brdf_column *column, const brdf_block *block, size_t row,
                          brdf_cell_above *above) {
    const brdf_table *table = s->attempt->table;
    size_t count = block->header->count, index = column->index;
    for (size_t k = 0; k < count; k++, index++)
        if (brdf_is_same(block->header->headings[index % count].name, column->name))
            return brdf_may_be_merged(column) ? brdf_merged_cell(table, block, row, index % count, above)
                                              : brdf_cell_at(table, row, index % count);
    return (brdf_cell){0};
}

static bool are_alike(brdf_cell a, brdf_cell b) {
    return a.is_number ? b.is_number && a.number == b.number : !b.is_number && brdf_is_same(a.text, b.text);
}

static label group_by(const survey *s, const brdf_column *column) {
    label found = {.column = column};
    brdf_cell_above above = {0};
    const brdf_block *blocks = s->attempt->table->blocks, *block = blocks;
    for (size_t k = 0; k < s->rows->readings.count; k++) {
        size_t row = s->rows->row_of[k];
        while (row >= block->first_row + block->row_count)
            block++;
        if (!column) {
            s->group_of[k] = (unsigned char)(block - blocks);
            continue;
        }
        brdf_cell cell = label_at(s, column, block, row, &above);
        size_t group = 0;
        while (group < found.group_count && !are_alike(found.groups[group], cell))
            group++;
        if (group == found.group_count && found.group_count++ == MOST_GROUPS)
            return found;
        found.groups[group] = cell;
        s->group_of[k] = (unsigned char)group;
    }
    found.between = compare_repeats(s, true);
    return found;
}

/* A temperature or a clock creeps along by small shares of itself, where a run or a position counts. */
static bool only_drifts(const label *l, bool groups_differ) {
    const brdf_range *range = l->column->range;
    if (range->words || range->codes || brdf_names_specimen(l->column))
        return false;
    if (!groups_differ)
        return range->has_fractions || range->least > 1;
    return range->has_fractions && l->group_count > 4 &&
           range->greatest - range->least < fabs(range->greatest) / 2;
}

/* How well a label explains that the table is a mixture; 0 if it does not. One that names groups which differ
 * comes first, then the blocks, then any other column. */
static double claim_of(const survey *s, const label *l) {
    double amount = mean_of(l->between);
    bool differ = amount > BRDF_OTHER_MATERIAL;
    if (!l->column)
        return differ ? 2 + amount : amount > BRDF_OTHER_SCAN && is_widespread(s, l->between) ? amount : 0;
    bool names_specimens = brdf_names_specimen(l->column);
    bool has_groups = l->group_count == 2 || (l->group_count > 2 && l->group_count <= MOST_GROUPS &&
                                              2 * l->group_count <= s->rows->count);
    if (!has_groups || only_drifts(l, differ))
        return 0;
    if (!l->between.pairs)
        return names_specimens && s->rows->count > 2 ? 0.25 : 0;
    bool explains_most = 2 * l->between.disagreement >= s->all.disagreement;
    if (!names_specimens && (!explains_most || (!differ && !is_widespread(s, l->between))))
        return 0;
    return (differ ? 3 : 0.5) + amount + (names_specimens ? 0.2 : l->column->range->words ? 0.1 : 0);
}

static void report(const survey *s, const label *l) {
    char what[300], groups[140] = "";
    for (size_t k = 0; k < l->group_count && strlen(groups) < 60; k++)
        brdf_append(groups, sizeof groups, "%s'%s'", k ? ", " : "", brdf_show(l->groups[k]).text);
    if (l->column)
        brdf_format(what, sizeof what, "the column '%.*s' (%s%s) tells %s apart", BRDF_SHOW(l->column->name),
                    groups, strlen(groups) < 60 ? "" : ", ...",
                    l->between.pairs ? "repeated geometries" : "specimens");
    else
        brdf_format(what, sizeof what, "the table's %zu blocks repeat each other's geometries",
                    s->attempt->table->block_count);
    bool differ = mean_of(l->between) > BRDF_OTHER_MATERIAL;
    if (differ && (is_widespread(s, l->between) || (l->column && brdf_names_specimen(l->column))))
        brdf_raise_grave_doubt(
            s->attempt, 0, "%s, with different values; choose rows with --where%s", what,
            l->column ? ", or give the column a meaning with --columns (ignore=COLUMN fits all rows together)"
                      : " block=N, and repeat that option to fit several together");
    else
        brdf_raise_doubt(s->attempt, "%s, and all are fitted together%s; choose rows with --where", what,
                         differ ? " though they differ" : "");
    for (size_t k = 0; k < GROUPS_OFFERED; k++)
        if (!l->column)
            brdf_offer(s->attempt, 0, "--where", "block=%zu", k + 1);
        else if (k < l->group_count)
            brdf_offer_choice(s->attempt, l->column, l->groups[k]);
}

/* The user has chosen among the rows of a column that --where names, or of the blocks if `column` is NULL. */
static bool is_chosen_by(const survey *s, const brdf_column *column) {
    const brdf_source_options *options = &s->attempt->source->options;
    brdf_condition conditions[BRDF_MAX_CONDITIONS];
    bool is_chosen = false;
    if (brdf_bind_conditions(s->attempt, s->rows->schema.block, s->rows->schema.columns, conditions))
        for (size_t k = 0; k < options->where_count; k++)
            is_chosen |= conditions[k].column == (column ? (ptrdiff_t)column->index : BRDF_OF_BLOCK);
    return is_chosen;
}

static void find_best_label(const survey *s) {
    label best = group_by(s, NULL);
    double most = is_chosen_by(s, NULL) ? 0 : claim_of(s, &best);
    size_t labels = 0;
    bool some_are_ignored = false;
    FOR_EACH (column, s->rows->schema.columns) {
        int role = column->meaning.role;
        some_are_ignored |= role == BRDF_ROLE_NONE && brdf_was_told(column);
        bool may_part_rows = s->all.pairs || brdf_names_specimen(column) || role == BRDF_ROLE_UNIT;
        if (!may_part_rows || column->is_used || brdf_was_told(column) || role == BRDF_ROLE_DEVIATION ||
            role == BRDF_ROLE_BAND || ++labels > MOST_LABELS)
            continue;
        label found = group_by(s, column);
        if (role == BRDF_ROLE_UNIT && found.group_count > 1) {
            brdf_raise_grave_doubt(s->attempt, 0, "the rows differ in '%.*s'; choose one unit with --where",
                                   BRDF_SHOW(column->name));
            brdf_offer_choice(s->attempt, column, found.groups[0]);
        } else if (claim_of(s, &found) > most && !is_chosen_by(s, column)) {
            most = claim_of(s, &found);
            best = found;
        }
    }
    if (most > 0)
        report(s, &best);
    else if (mean_of(s->all) > BRDF_OTHER_SCAN && is_widespread(s, s->all) && !some_are_ignored &&
             !s->attempt->source->options.where_count)
        brdf_raise_doubt(
            s->attempt,
            "%zu rows repeat a geometry, and differ from the first by %.0f%% on average; all are fitted "
            "together. If they are of other specimens, add a column that says so, for --where",
            s->all.pairs, 200 * mean_of(s->all));
}

bool brdf_check_mixtures(brdf_attempt *attempt, const brdf_rows *rows) {
    brdf_error *error = attempt->input->error;
    survey s = {attempt, rows, brdf_find_repeats(&rows->readings, error),
                brdf_allocate(rows->readings.count, 1, error),
                .darkest = brdf_darkest(&rows->readings, attempt->source->settings.scale)};
    bool checked = s.first && s.group_of;
    if (checked) {
        s.all = compare_repeats(&s, false);
        find_best_label(&s);
    }
    free(s.first);
    free(s.group_of);
    return checked;
}
