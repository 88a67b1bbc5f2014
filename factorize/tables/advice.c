#include "factorize/tables/advice.h"

#include "common/memory.h"
#include "factorize/tables/guesses.h"
#include "factorize/tables/told.h"

enum { MOST_CURES = 6, KEPT = 24, MOST_EXPANSIONS = 8, LEAST_POINTS = 12 };
/* A trial reads about so many cells, and a search no more than that many, counting each trial's fit too. */
static const size_t TRIAL_CELLS = 100000, CELLS_OF_A_FIT = 8000, SEARCH_CELLS = 30000000;

/* On the scale of plausibility.h. A guess that no doubt asked for must win by MARGIN, and the suggestions
 * come within NEARLY_AS_LIKELY of the best. A darker albedo than usual only breaks a tie between units. */
static const double OF_DOUBT = 2, OF_GRAVE_DOUBT = 4, OF_FAILURE = 100, MARGIN = 0.3, NEARLY_AS_LIKELY = 0.35;
static const double USUAL_ALBEDO = 0.1, OF_DARKNESS = 0.05;
/* Shares of the variation of ln f: a table that leaves less than the first unexplained is not questioned, and
 * a guess that leaves more than the second does not work, unless that is under MATTE in ln f. */
static const double WELL_EXPLAINED = 0.2, ILL_EXPLAINED = 0.55, MATTE = 0.06;
/* Of a peak toward grazing incidence: one that falls with cos(theta_i) has -0.5, and a facet's highlight 1 or
 * more. */
static const double CLEAR_GROWTH = 0.2;

typedef struct proposal {
    brdf_cure cures[MOST_CURES];
    size_t count;
    unsigned guesses; /* a bit for each of them that no doubt asked for */
    const char *guessed_flag;
    double prior, cost;
    bool has_guessed_columns, works, faces_light, peaks_at_light, is_evident, is_expanded;
} proposal;

typedef struct search {
    const brdf_attempt *root;
    size_t stride, cells_read;
    proposal kept[KEPT]; /* the best first */
    size_t kept_count;
    proposal base; /* that is being expanded */
    bool guesses_columns, trusts_angles;
    double least_cost; /* that any reading of these values could have */
    brdf_advice *advice;
    brdf_error error;
} search;

/* The user's options with a proposal's. */
typedef struct merged {
    brdf_source_options options;
    const char *where[BRDF_MAX_CONDITIONS + MOST_CURES];
    char columns[1024];
    bool has_new_columns;
} merged;

static bool is_flag(const brdf_cure *cure, const char *flag) {
    return !strcmp(cure->flag, flag);
}

/* A later --columns replaces an earlier one, so it must repeat the pairs that still hold. */
static void merge_columns(merged *m, const brdf_header *header, const char *added) {
    char kept[sizeof m->columns] = "";
    brdf_slice rest = *m->columns ? brdf_slice_of(m->columns) : (brdf_slice){0}, ours, theirs, new_ours,
               new_theirs;
    while (brdf_next_pair(&rest, &ours, &theirs)) {
        bool is_replaced = false;
        for (brdf_slice pairs = brdf_slice_of(added); brdf_next_pair(&pairs, &new_ours, &new_theirs);)
            is_replaced |= brdf_find_column(header, theirs) == brdf_find_column(header, new_theirs) ||
                           (brdf_is_same(ours, new_ours) && !brdf_slice_is(ours, "ignore"));
        if (!is_replaced)
            brdf_append(kept, sizeof kept, "%.*s,", (int)(theirs.end - ours.at), ours.at);
    }
    brdf_format(m->columns, sizeof m->columns, "%s%s", kept, added);
    m->options.columns = m->columns;
    m->has_new_columns = true;
}

static void merge(const search *s, const proposal *p, merged *m) {
    *m = (merged){.options = s->root->source->options};
    for (size_t k = 0; k < m->options.where_count; k++)
        m->where[k] = m->options.where[k];
    m->options.where = m->where;
    brdf_format(m->columns, sizeof m->columns, "%s", m->options.columns ? m->options.columns : "");
    for (const brdf_cure *cure = p->cures; cure < p->cures + p->count; cure++)
        if (is_flag(cure, "--columns"))
            merge_columns(m, s->root->table->blocks->header, cure->value);
        else if (is_flag(cure, "--where"))
            m->where[m->options.where_count++] = cure->value;
        else
            brdf_set_source_option(&m->options, cure->flag, cure->value);
}

typedef struct trial {
    brdf_input input;
    brdf_attempt attempt;
    brdf_outcome outcome;
    bool read;
} trial;

/* Fails only on memory. End the trial in any case. */
static bool begin_trial(search *s, const proposal *p, size_t stride, trial *t) {
    merged m;
    merge(s, p, &m);
    s->error.status = BRDF_OK;
    *t = (trial){.input = {s->root->input->file, .error = &s->error}};
    t->attempt = (brdf_attempt){
        s->root->table, brdf_source_begin(s->root->source->name, &m.options, &s->error), .input = &t->input};
    t->read = t->attempt.source && brdf_try_table(&t->attempt, stride, &t->outcome);
    s->cells_read += t->outcome.rows.count * s->root->table->blocks->header->count +
                     (t->read ? CELLS_OF_A_FIT : CELLS_OF_A_FIT / 10);
    return s->error.status != BRDF_ERROR_MEMORY;
}

static void end_trial(trial *t) {
    brdf_rows_release(&t->outcome.rows);
    brdf_source_free(t->attempt.source);
}

static void rate(proposal *p, const trial *t) {
    const brdf_plausibility *judged = &t->outcome.judged;
    p->faces_light = judged->faces_light;
    p->peaks_at_light = judged->peaks_at_light;
    p->cost = p->prior + (t->read ? judged->cost : OF_FAILURE);
    if (judged->least_albedo > 0)
        p->cost += OF_DARKNESS * fmax(log(USUAL_ALBEDO / judged->least_albedo), 0);
    for (size_t k = 0; k < t->attempt.doubt_count; k++)
        p->cost += t->attempt.doubts[k].is_grave ? OF_GRAVE_DOUBT : OF_DOUBT;
    if (p->guesses && t->outcome.is_unphysical) /* wrong angles may hide a wrong unit, which is no merit */
        p->cost -= OF_DOUBT - MARGIN;
    bool is_explained = judged->lost < 0.5 && (judged->unexplained < ILL_EXPLAINED || judged->misfit < MATTE);
    /* Any smooth column would pass for the values of a matte surface, and any few numbers for a glossy one's.
     */
    FOR_EACH (column, t->outcome.rows.schema.columns)
        if (p->has_guessed_columns && column->is_used && brdf_was_told(column) &&
            column->meaning.role == BRDF_ROLE_VALUE && !brdf_is_empty(column->name) &&
            !(column->phrase.terms & (TERM(SIGNAL) | QUANTITY_TERMS | VALUE_UNIT_TERMS)))
            is_explained &= judged->unexplained < 2 * WELL_EXPLAINED && judged->points >= 2 * LEAST_POINTS;
    p->works = t->read && judged->points && !brdf_grave_doubt(&t->attempt) && !t->outcome.is_unphysical &&
               (is_explained || !p->guessed_flag || p->is_evident);
}

static bool has_cure(const proposal *p, const brdf_cure *cure) {
    for (size_t k = 0; k < p->count; k++)
        if (is_flag(&p->cures[k], cure->flag) && !strcmp(p->cures[k].value, cure->value))
            return true;
    return false;
}

static bool includes(const proposal *whole, const proposal *part) {
    for (size_t k = 0; k < part->count; k++)
        if (!has_cure(whole, &part->cures[k]))
            return false;
    return true;
}

/* Keeps a proposal if it is new, and among the best. */
static bool consider(search *s, proposal *candidate) {
    proposal p = *candidate;
    for (size_t k = 0; k < s->kept_count; k++)
        if (s->kept[k].count == p.count && includes(&p, &s->kept[k]) && s->kept[k].prior <= p.prior)
            return true;
    bool cannot_win = s->kept_count && s->kept->works &&
                      s->least_cost + p.prior > s->kept->cost + (s->kept->count ? NEARLY_AS_LIKELY : 0);
    if (cannot_win || s->cells_read > SEARCH_CELLS)
        return true;
    trial t;
    bool tried = begin_trial(s, &p, s->stride, &t);
    s->least_cost = fmin(s->least_cost, t.outcome.judged.least_cost);
    rate(&p, &t);
    *candidate = p;
    end_trial(&t);
    size_t at = s->kept_count < KEPT ? s->kept_count++ : KEPT;
    for (; at && s->kept[at - 1].cost > p.cost + 1e-6; at--)
        if (at < KEPT)
            s->kept[at] = s->kept[at - 1];
    if (at < KEPT)
        s->kept[at] = p;
    return tried;
}

/* False if the proposal is full, or has that option already. Only --columns and --where add up. */
static bool extend(proposal *p, const brdf_cure *cure) {
    for (size_t k = 0; k < p->count; k++)
        if (is_flag(&p->cures[k], cure->flag) && !is_flag(cure, "--columns") && !is_flag(cure, "--where"))
            return false;
    if (p->count == MOST_CURES || has_cure(p, cure))
        return false;
    p->cures[p->count++] = *cure;
    p->prior += cure->cost;
    p->is_expanded = p->faces_light = false;
    return true;
}

static bool add_guess(proposal *p, const brdf_cure *guess) {
    if (!extend(p, guess))
        return false;
    /* A peak at the light is reason enough to turn the azimuths, unless that makes the table less likely. */
    p->is_evident = !p->guesses && p->peaks_at_light && is_flag(guess, "--azimuth-from");
    p->prior += p->is_evident ? 0 : MARGIN;
    p->guesses |= 1U << (p->count - 1);
    p->guessed_flag = p->guessed_flag ? p->guessed_flag : guess->flag;
    return true;
}

/* The right columns look poor until their azimuths are turned too, so that is not left to a later step. */
static bool take_guess(void *user, const brdf_cure *guess) {
    search *s = user;
    proposal p = s->base;
    p.has_guessed_columns |= s->guesses_columns;
    if (!add_guess(&p, guess))
        return true;
    if (!consider(s, &p))
        return false;
    const brdf_cure turn = {"--azimuth-from", "mirror", .cost = -MARGIN / 2};
    return !(s->guesses_columns && p.faces_light && add_guess(&p, &turn)) || consider(s, &p);
}

/* A cure that was chosen under the wrong angles has to be chosen again under the right ones. */
static proposal only_guesses(const proposal *p) {
    proposal bare = *p;
    bare.count = 0;
    for (size_t k = 0; k < p->count; k++)
        if (p->guesses >> k & 1)
            bare.cures[bare.count++] = p->cures[k];
        else
            bare.prior -= p->cures[k].cost;
    bare.guesses = (1U << bare.count) - 1;
    return bare;
}

static bool expand(search *s, proposal *base) {
    bool is_best = base == s->kept;
    base->is_expanded = true;
    s->base = *base;
    trial t;
    bool tried = begin_trial(s, &s->base, s->stride, &t);
    for (size_t k = 0; tried && k < t.attempt.cure_count; k++) {
        proposal p = s->base;
        tried = !extend(&p, &t.attempt.cures[k]) || consider(s, &p);
    }
    const brdf_schema *schema = &t.outcome.rows.schema;
    bool has_enough_rows = t.outcome.judged.points >= LEAST_POINTS ||
                           (t.outcome.judged.lost > 0.3 && t.outcome.rows.count >= LEAST_POINTS);
    bool can_guess = !s->trusts_angles && (!t.read || has_enough_rows);
    s->guesses_columns = false;
    if (tried && t.read && can_guess)
        tried = brdf_guess_conventions(schema, t.attempt.source, take_guess, s);
    s->guesses_columns = true;
    if (tried && can_guess && is_best && !s->base.has_guessed_columns && (t.read || t.attempt.has_given_up))
        tried = brdf_guess_columns(schema, take_guess, s);
    end_trial(&t);
    return tried;
}

static void add_suggestion(search *s, const proposal *p) {
    merged m;
    merge(s, p, &m);
    char text[2048] = "";
    if (m.has_new_columns)
        brdf_append_option(text, sizeof text, "--columns", m.columns);
    for (const brdf_cure *cure = p->cures; cure < p->cures + p->count; cure++)
        if (!is_flag(cure, "--columns"))
            brdf_append_option(text, sizeof text, cure->flag, *cure->value ? cure->value : NULL);
    brdf_advice *advice = s->advice;
    bool is_new = *text && strlen(text) < sizeof *advice->arguments && advice->count < BRDF_MAX_SUGGESTIONS;
    for (size_t k = 0; k < advice->count; k++)
        is_new &= strcmp(advice->arguments[k], text) != 0;
    if (is_new && !advice->count)
        advice->guessed_flag = p->guessed_flag;
    if (is_new)
        brdf_format(advice->arguments[advice->count++], sizeof *advice->arguments, "%s", text);
}

/* Reads every row, which alone shows a mixture of specimens; then the proposal needs a --where as well. */
static bool confirm(search *s, const proposal *p, int choices_left) {
    trial t;
    bool tried = begin_trial(s, p, 0, &t), is_refused = !t.read || brdf_grave_doubt(&t.attempt);
    if (!is_refused && !t.outcome.is_unphysical && p->count) {
        if (!s->advice->count)
            s->advice->guesses_detector_at_light =
                t.outcome.rows.schema.system->needed == ROLE(BOTH_THETAS) && p->guessed_flag;
        add_suggestion(s, p);
    }
    end_trial(&t);
    for (size_t k = 0; tried && choices_left && (is_refused || !p->count) && k < t.attempt.cure_count; k++) {
        proposal chosen = *p;
        bool has_room =
            s->advice->count < BRDF_MAX_SUGGESTIONS && (!s->advice->count || s->cells_read < SEARCH_CELLS);
        if (has_room && is_flag(&t.attempt.cures[k], "--where") && extend(&chosen, &t.attempt.cures[k]))
            tried = confirm(s, &chosen, choices_left - 1);
    }
    return tried;
}

/* A proposal that only adds to a better one is no alternative to it. */
static bool confirm_best(search *s) {
    const proposal *best = NULL;
    for (const proposal *p = s->kept; p < s->kept + s->kept_count && s->advice->count < BRDF_MAX_SUGGESTIONS;
         p++) {
        bool is_alternative = p->works && (!best || p->cost < best->cost + NEARLY_AS_LIKELY);
        for (const proposal *better = s->kept; better < p; better++)
            is_alternative &= !(better->works && includes(p, better));
        if (!is_alternative || (s->advice->count && s->cells_read > SEARCH_CELLS))
            continue;
        best = best ? best : p;
        if (!confirm(s, p, 2))
            return false;
    }
    return true;
}

/* A highlight grows toward grazing incidence, and never fades. So a peak at the light is no highlight that
 * was turned round if it is a spike that fades, or if it does not grow and both azimuths are the table's own.
 */
static bool is_retroreflector(const brdf_outcome *outcome) {
    const brdf_plausibility *judged = &outcome->judged;
    const brdf_angle *angles = outcome->rows.schema.angles;
    bool has_own_azimuths =
        angles[BRDF_PHI_I].least < angles[BRDF_PHI_I].greatest && angles[BRDF_PHI_O].origin != BRDF_NOWHERE;
    return judged->faces_light && judged->lost == 0 && judged->unexplained < 2 * WELL_EXPLAINED &&
           (has_own_azimuths ? judged->back_growth < CLEAR_GROWTH
                             : judged->is_spike_at_light && judged->back_growth < -CLEAR_GROWTH);
}

static bool is_beyond_doubt(const brdf_attempt *attempt, const brdf_outcome *outcome) {
    const brdf_plausibility *judged = &outcome->judged;
    FOR_EACH (column, outcome->rows.schema.columns)
        if (column->is_used && column->phrase.terms & TERM(RADIANCE_FACTOR))
            return false;
    bool is_explained =
        judged->unexplained < WELL_EXPLAINED || judged->misfit < MATTE / 2 || judged->points < LEAST_POINTS;
    bool may_be_turned = (judged->faces_light || judged->peaks_at_light) && !is_retroreflector(outcome);
    return !attempt->doubt_count && is_explained && !may_be_turned && judged->lost == 0;
}

/* A table with a row for each wavelength needs more rows, to have enough near one of them. */
static size_t find_stride(const brdf_table *table, const brdf_rows *rows) {
    const brdf_block *last = &table->blocks[table->block_count - 1];
    size_t wanted = BRDF_JUDGED_READINGS, most = TRIAL_CELLS / (last->header->count + 1) + LEAST_POINTS;
    FOR_EACH (column, rows->schema.columns)
        wanted *= column->meaning.role == BRDF_ROLE_WAVELENGTH && wanted < most ? 8 : 1;
    size_t count = rows->readings.count > wanted ? rows->count : last->first_row + last->row_count;
    return 1 + count / (2 * (wanted < most ? wanted : most));
}

bool brdf_find_advice(const brdf_attempt *attempt, const brdf_outcome *outcome, bool read,
                      brdf_advice *advice) {
    *advice = (brdf_advice){0};
    if (read && is_beyond_doubt(attempt, outcome))
        return true;
    search *s = brdf_allocate(1, sizeof *s, attempt->input->error);
    if (!s)
        return false;
    s->root = attempt;
    s->advice = advice;
    s->trusts_angles = read && is_retroreflector(outcome);
    s->stride = find_stride(attempt->table, &outcome->rows);
    bool searched = consider(s, &(proposal){0});
    for (int k = 0; searched && k < MOST_EXPANSIONS; k++) {
        proposal *next = s->kept;
        /* A guess still has the doubts that the others have shed, so the best of them is given its turn. */
        bool wants_guess = k == 1 && attempt->doubt_count && s->kept[s->kept_count - 1].guesses;
        while (next < s->kept + s->kept_count && (next->is_expanded || (wants_guess && !next->guesses)))
            next++;
        bool is_settled = s->kept->works && next < s->kept + s->kept_count &&
                          next->cost > s->kept->cost + 2 * NEARLY_AS_LIKELY;
        if (next == s->kept + s->kept_count || (is_settled && k >= 3))
            break;
        proposal bare = only_guesses(next);
        bool has_stale_cures = next == s->kept && next->guesses >> (next->count ? next->count - 1 : 0) &&
                               bare.count < next->count;
        searched = expand(s, next) && (!has_stale_cures || expand(s, &bare));
    }
    bool stands = read && !attempt->doubt_count && !s->kept->count;
    searched = searched && (stands || confirm_best(s));
    free(s);
    return searched || BRDF_OUT_OF_MEMORY(attempt->input->error);
}
