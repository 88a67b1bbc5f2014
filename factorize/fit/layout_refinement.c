/* A hierarchical error estimate, as finite elements use (Bank and Smith 1993). Halving the interval between
 * two texels would add the bump b = s (1 - s) to what a map can express, and lower the squared error by about
 *
 *   gain = ((sum of w r b)^2 - sum of (w r b)^2) / sum of w b^2
 *
 * for residuals r; the second term takes out what noise alone would give. An interval's error is modelled as
 * gain x (new width / width)^ORDER, and that model is minimized over every axis's stretch and size at once.
 */
#include "factorize/fit/layout_refinement.h"

#include "common/memory.h"

/* 4 for a smooth function; measurements are rougher. */
#define ORDER 3.0f

/* At full boldness, the most that the logarithms of a size and of 1 + stretch change. */
#define SIZE_REACH 0.7f
#define STRETCH_REACH 1.2f

enum { STRETCH_STEPS = 12, SIZE_STEPS = 12 };

typedef struct bump_sums {
    rgb4 product, noise, norm;
} bump_sums;

typedef struct estimate {
    const brdf_factors *factors;
    brdf_samples samples;
    brdf_design design;
    rgb4 *pulls, *stiffnesses; /* of each row: w r and w, with the slope of r folded in */
    rgb4 *portions;            /* and that of the second product */
    bump_sums *bumps;          /* for each texel and axis: the bump from there to the next texel */
    float errors[BRDF_MAX_MAPS][2];
    float boldness;
    brdf_layout *proposal;
} estimate;

static void find_residuals(void *context, size_t share, int worker) {
    (void)worker;
    const estimate *e = context;
    const rgb4 raised_offset = e->factors->offset + e->factors->floor;
    for (size_t row = brdf_share_start(&e->design, share), end = brdf_share_start(&e->design, share + 1);
         row < end; row++) {
        const brdf_sample *sample = &e->samples.at[row];
        const brdf_row_products at = brdf_evaluate_row(&e->design, row, e->factors->logs);
        rgb4 fitted = raised_offset + at.total, slope = at.total / fitted;
        e->portions[row] = at.portion;
        rgb4 miss = rgb4_log(fitted) - rgb4_log(brdf_sample_value(sample) + e->factors->floor);
        e->pulls[row] = sample->weight * slope * miss;
        e->stiffnesses[row] = sample->weight * slope * slope;
    }
}

static inline void add_to_bump(bump_sums *sums, float bump, rgb4 pull, rgb4 stiffness) {
    rgb4 product = pull * bump;
    sums->product += product;
    sums->noise += product * product;
    sums->norm += stiffness * (bump * bump);
}

static void sum_bumps(const estimate *e, int map) {
    const brdf_design *design = &e->design;
    for (int k = design->first_lookup[map]; k < design->first_lookup[map + 1]; k++)
        for (size_t row = 0; row < design->row_count; row++) {
            brdf_lookup at = brdf_design_row(design, row)[k];
            bump_sums *corner = e->bumps + 2 * (size_t)at.texel;
            const rgb4 own = design->layout.maps[map].product ? e->portions[row] : 1 - e->portions[row];
            rgb4 pull = e->pulls[row] * own, stiffness = e->stiffnesses[row] * own * own;
            float across = at.s * (1 - at.s), down = at.t * (1 - at.t);
            add_to_bump(corner, across * (1 - at.t), pull, stiffness);
            if (!design->down[k])
                continue;
            add_to_bump(corner + 2 * (size_t)design->down[k], across * at.t, pull, stiffness);
            add_to_bump(corner + 1, down * (1 - at.s), pull, stiffness);
            add_to_bump(corner + 3, down * at.s, pull, stiffness);
        }
}

/* Of the whole row or column of intervals after texel `index` of the axis. */
static float interval_gain(const estimate *e, int map, int axis, int index) {
    const brdf_axis *axes = e->design.layout.maps[map].axes;
    float gain = 0, noise = 0;
    for (int other = 0; other < axes[1 - axis].size; other++) {
        int texel = axis ? index * axes[0].size + other : other * axes[0].size + index;
        const bump_sums *sums = &e->bumps[2 * (e->design.first_texel[map] + (size_t)texel) + (size_t)axis];
        gain += rgb4_sum((sums->product * sums->product - sums->noise) / (sums->norm + 1e-12f));
        noise += rgb4_sum(sums->noise / (sums->norm + 1e-12f));
    }
    return max_float(gain, 0.05f * noise) + 1e-20f;
}

/* A stretch k has the slope (1 + k) / (1 + k |c|)^2 at the coordinate c, and texels are that much denser. */
static float density(float stretch, float c) {
    return (1 + stretch) / ((1 + stretch * c) * (1 + stretch * c));
}

/* Returns the modelled error with the best stretch, at the present size. */
static float choose_stretch(const estimate *e, int map, int k, brdf_axis *axis) {
    float stretches[2 * STRETCH_STEPS + 1], errors[2 * STRETCH_STEPS + 1] = {0};
    for (int step = -STRETCH_STEPS; step <= STRETCH_STEPS; step++)
        stretches[step + STRETCH_STEPS] = brdf_rounded_stretch(
            (1 + axis->stretch) * expf(e->boldness * STRETCH_REACH * (float)step / STRETCH_STEPS) - 1);
    for (int index = 0; index + 1 < axis->size; index++) {
        float gain = interval_gain(e, map, k, index),
              c = fabsf(brdf_axis_coordinate(axis, (float)index + 0.5f));
        for (size_t j = 0; j < BRDF_COUNT(errors); j++)
            errors[j] += gain * powf(density(axis->stretch, c) / density(stretches[j], c), ORDER);
    }
    size_t best = STRETCH_STEPS;
    for (size_t j = 0; j < BRDF_COUNT(errors) && axis->size > 3; j++)
        if (errors[j] < errors[best])
            best = j;
    axis->stretch = stretches[best];
    return errors[best];
}

static void study_map(void *context, size_t map, int worker) {
    (void)worker;
    estimate *e = context;
    sum_bumps(e, (int)map);
    for (int k = 0; k < e->proposal->maps[map].axis_count; k++)
        e->errors[map][k] = choose_stretch(e, (int)map, k, &e->proposal->maps[map].axes[k]);
}

static float error_at_size(const estimate *e, int map, int k, int size) {
    int intervals = e->design.layout.maps[map].axes[k].size - 1;
    return intervals ? e->errors[map][k] * powf((float)intervals / (float)(size - 1), ORDER) : 0;
}

/* From the least sizes allowed, adds the row or column that buys the most for its texels, while any fits. */
static void choose_sizes(const estimate *e, size_t texels) {
    brdf_layout *layout = e->proposal, least = *layout, most = *layout;
    float reach = expf(e->boldness * SIZE_REACH);
    brdf_layout_resize(&least, (size_t)((float)texels / (reach * reach)));
    brdf_layout_resize(&most, (size_t)((float)texels * reach * reach));
    *layout = least;
    for (size_t used = brdf_layout_texels(layout);;) {
        brdf_axis *best = NULL;
        float best_worth = 0;
        size_t best_cost = 0;
        for (int m = 0; m < layout->count; m++)
            for (int k = 0; k < layout->maps[m].axis_count; k++) {
                brdf_axis *axis = &layout->maps[m].axes[k];
                size_t cost = (size_t)layout->maps[m].axes[1 - k].size;
                float worth = (error_at_size(e, m, k, axis->size) - error_at_size(e, m, k, axis->size + 1)) /
                              (float)cost;
                if (used + cost <= texels && axis->size <= most.maps[m].axes[k].size &&
                    axis->size < BRDF_MAX_MAP_SIDE && worth > best_worth) {
                    best = axis;
                    best_worth = worth;
                    best_cost = cost;
                }
            }
        if (!best)
            return;
        best->size++;
        used += best_cost;
    }
}

bool brdf_propose_layout(const brdf_factors *factors, brdf_samples samples, size_t texels, float boldness,
                         brdf_layout *proposal, brdf_pool *pool, brdf_error *error) {
    estimate e = {.factors = factors, .samples = samples, .boldness = boldness, .proposal = proposal};
    if (!brdf_design_create(&e.design, &factors->layout, samples.at, samples.count, pool, error))
        return false;
    e.pulls = brdf_allocate_aligned(samples.count, 3 * sizeof(rgb4), error);
    e.bumps = brdf_allocate(2 * e.design.texel_count, sizeof *e.bumps, error);
    bool done = e.pulls && e.bumps;
    if (done) {
        *proposal = factors->layout;
        e.stiffnesses = e.pulls + samples.count;
        e.portions = e.stiffnesses + samples.count;
        brdf_pool_run(pool, e.design.share_count, find_residuals, &e);
        brdf_pool_run(pool, (size_t)proposal->count, study_map, &e);
        choose_sizes(&e, texels);
    }
    free(e.bumps);
    free(e.pulls);
    brdf_design_release(&e.design);
    return done;
}
