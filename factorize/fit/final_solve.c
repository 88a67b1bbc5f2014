#include "factorize/fit/final_solve.h"

#include "common/memory.h"
#include "material/material.h"

#define FINAL_TOLERANCE 3e-4f

/* Of a completed sample in a gap: so light that a measured sample nearby prevails. */
#define GAP_WEIGHT 0.1f

/* A direct fit is held down where it passes the completion by the first factor, and is then aimed at the
 * second. The paper's layout misses a real material by about the second anyway. */
#define BOUND 3.0f
#define AIM_UNDER_BOUND 1.3f

enum { BOUNDING_ROUNDS = 6, STEPS_WITHOUT_OFFSET = 6 };

typedef struct solving {
    const brdf_final_solve *job;
    brdf_regression regression;
    brdf_factors factors;
    brdf_samples rows;
    brdf_sample *storage; /* of the rows, unless they are the training's own */
    size_t measured;      /* rows; the others are in the gaps */
    brdf_material *material;
    brdf_pool *pool;
    brdf_error *error;
} solving;

static bool gather_rows(solving *s) {
    const brdf_training *training = s->job->training;
    const size_t images = brdf_copy_count(s->job->copies);
    s->measured = training->count * images;
    s->rows = (brdf_samples){training->samples, s->measured};
    if (images == 1 && !s->job->in_gaps.count)
        return true;
    if (!(s->rows.at = s->storage = brdf_allocate_aligned(
              s->measured + BOUNDING_ROUNDS * s->job->in_gaps.count, sizeof *s->storage, s->error)))
        return false;
    for (size_t k = 0; k < training->count; k++)
        brdf_write_copies(&training->samples[k], k, s->job->copies, s->storage + k * images);
    return true;
}

static brdf_sample *add_gap_row(solving *s, const brdf_sample *completed) {
    brdf_sample *row = &s->storage[s->rows.count++];
    *row = *completed;
    row->weight *= GAP_WEIGHT;
    return row;
}

static bool regress(solving *s) {
    if (!brdf_regress(&s->regression, s->rows, &s->factors, s->pool, s->error))
        return false;
    brdf_factors_close_poles(&s->factors);
    brdf_material_free(s->material);
    s->material = brdf_factors_to_material(&s->factors, s->error);
    s->regression.resumes = true;
    return s->material;
}

/* Adds a row for each pair in the gaps that is over the bound. One that stays over it gains a row each round.
 */
static bool add_bounds(solving *s) {
    const size_t before = s->rows.count;
    const brdf_samples gaps = s->job->in_gaps;
    for (const brdf_sample *completed = gaps.at; completed < gaps.at + gaps.count; completed++) {
        float fitted[3];
        brdf_material_eval(s->material, 1, completed->wi, completed->wo, fitted);
        const float usual = brdf_brightness(completed->value) + s->factors.floor;
        if (brdf_brightness(fitted) <= BOUND * usual)
            continue;
        brdf_sample *row = add_gap_row(s, completed);
        for (int c = 0; c < 3; c++)
            row->value[c] = AIM_UNDER_BOUND * (row->value[c] + s->factors.floor);
    }
    return s->rows.count > before;
}

/* A negative offset lets f reach 0. This takes it from each channel that is 0 at some row and positive at
 * another. */
static bool drop_offsets_that_reach_zero(solving *s) {
    bool has_light[3] = {0}, reaches_zero[3] = {0}, dropped = false;
    for (const brdf_sample *row = s->rows.at; row < s->rows.at + s->rows.count; row++) {
        float fitted[3] = {1, 1, 1};
        if (min_float(min_float(row->value[0], row->value[1]), row->value[2]) < s->factors.floor)
            brdf_material_eval(s->material, 1, row->wi, row->wo, fitted);
        for (int c = 0; c < 3; c++) {
            has_light[c] |= row->value[c] > 0;
            reaches_zero[c] |= fitted[c] == 0;
        }
    }
    for (int c = 0; c < 3; c++)
        if (has_light[c] && reaches_zero[c]) {
            s->factors.offset[c] = 0;
            dropped = true;
        }
    return dropped;
}

static bool solve(solving *s) {
    const brdf_final_solve *job = s->job;
    if (!gather_rows(s) || (job->start && !brdf_factors_resample(&s->factors, job->start, s->error)))
        return false;
    for (size_t k = 0; job->strategy->filling == BRDF_FILL_THE_GAPS && k < job->in_gaps.count; k++)
        add_gap_row(s, &job->in_gaps.at[k]);
    if (!regress(s))
        return false;
    for (int round = 0;
         job->strategy->filling == BRDF_FILL_UP_TO_A_BOUND && round < BOUNDING_ROUNDS && add_bounds(s);
         round++)
        if (!regress(s))
            return false;
    if (!job->strategy->stays_positive || !drop_offsets_that_reach_zero(s))
        return true;
    s->regression.moves_offset = false;
    s->regression.refinements = STEPS_WITHOUT_OFFSET;
    return regress(s);
}

brdf_material *brdf_solve_finally(const brdf_final_solve *job, bool *used_gaps, brdf_pool *pool,
                                  brdf_error *error) {
    solving s = {.job = job,
                 .regression = job->recipe.regression,
                 .factors = brdf_factors_of(&job->recipe),
                 .pool = pool,
                 .error = error};
    s.regression.tolerance = FINAL_TOLERANCE;
    s.regression.resumes = job->start;
    if (!solve(&s)) {
        brdf_material_free(s.material);
        s.material = NULL;
    }
    *used_gaps = s.rows.count > s.measured;
    brdf_factors_release(&s.factors);
    free(s.storage);
    return s.material;
}
