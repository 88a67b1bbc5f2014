/* With P = exp(row . x) and the floor e, a sample's error is r = ln(offset + P + e) - ln(f + e).
 *
 * For the offset -e that is row . x - ln(f + e): linear, so one solve is the exact optimum. For any other,
 * the first solve aims row . x at ln(f - offset), weighted by the square of the slope dr / d(row . x), which
 * there is (f - offset) / (f + e). Gauss-Newton steps then take the slope at the fit instead of at the data.
 *
 * Where P is a sum of two products with the portions 1 - p and p, a step takes ln P as linear in their
 * logarithms a and b. What that leaves out is p (1 - p) (change of a - b)^2 / 2, so that term, times the size
 * of r, damps the step. It holds a product still where the other one hides it.
 */
#include "factorize/solver/regression.h"

#include "common/memory.h"
#include "factorize/analysis/floor.h"
#include "factorize/solver/solver.h"

/* Where P is lost beside the offset, the slope is nearly 0 and the row would no longer hold P down. The first
 * solve aims such a row at this depth, as a share of f + e. */
#define LEAST_FIRST_SLOPE 0.02f
#define LEAST_SLOPE 0.01f
#define DEEPEST_TARGET 0.006f

/* A plain fit raises values to this share of the floor, so that zeros have a logarithm. */
#define LEAST_PLAIN_SHARE 0.3f

/* In the logarithm; beyond this the linearization is not to be trusted. */
#define LONGEST_STEP 2.0f

/* Steps end when one lowers the squared error by less than this share. */
#define WORTHWHILE_GAIN 0.03f

/* The damping of a sum is this share of r, and at least the second figure; a product's portion counts as at
 * least the third. They gave the least error on the layered materials of `scripts/bench sparse`. */
#define DAMPING_SHARE 0.3f
#define LEAST_DAMPING 0.003f
#define LEAST_PORTION 1e-3f

typedef struct regression {
    const brdf_regression *settings;
    brdf_samples samples;
    brdf_factors *factors;
    brdf_pool *pool;
    brdf_design design;
    rgb4 *weights, *targets, *levers;
    brdf_row_split *splits;
    struct {
        rgb4 sum, weight;
    } shares[BRDF_MAX_SHARES];
} regression;

/* The solver moves the offset in these units, so that its sums stay within a float's range at any floor. */
static float unit_of_offset(const regression *r) {
    return r->factors->floor / BRDF_USUAL_FLOOR;
}

/* Two equal products would stay equal, so the second starts with more of the light wherever a second lobe
 * might differ from the first: at grazing angles, as a coat does, at the highlight's centre, and to one side
 * of it. The figures are round, and halving them changes little. */
static float starting_portion(const brdf_sample *sample) {
    const vec3 wi = vec3_load(sample->wi), h = vec3_unit(vec3_add(wi, vec3_load(sample->wo)));
    const float lean2 = h.x * h.x + h.y * h.y,
                side = (h.x * h.x - h.y * h.y + 2 * h.x * h.y) / (lean2 + 0.02f);
    return 1 / (1 + expf(4 * (vec3_dot(wi, h) - 0.6f) + 4 * (sqrtf(lean2) - 0.3f) + 2 * side));
}

/* Aims each product at its portion of the row's target. */
static void split_target(regression *r, size_t row) {
    const float p = starting_portion(&r->samples.at[row]), gap = logf((1 - p) / p);
    r->splits[row] = (brdf_row_split){rgb4_all(p), r->weights[row] * p * (1 - p), rgb4_all(gap)};
    r->targets[row] += logf(1 - p) - p * gap;
}

/* Leaves the weighted sum of the targets in the share. */
static void linearize_at_data(void *context, size_t share, int worker) {
    (void)worker;
    regression *r = context;
    const rgb4 offset = r->factors->offset;
    const bool plain = r->settings->plain;
    rgb4 sum = {0}, total = {0};
    for (size_t row = brdf_share_start(&r->design, share), end = brdf_share_start(&r->design, share + 1);
         row < end; row++) {
        const brdf_sample *sample = &r->samples.at[row];
        rgb4 value = brdf_sample_value(sample), floored = value + r->factors->floor;
        rgb4 above = quad_max(value - offset, plain ? rgb4_all(LEAST_PLAIN_SHARE * r->factors->floor)
                                                    : DEEPEST_TARGET * floored);
        rgb4 slope = plain ? rgb4_all(1) : quad_max(above / floored, rgb4_all(LEAST_FIRST_SLOPE));
        r->weights[row] = sample->weight * slope * slope;
        r->targets[row] = rgb4_log(above);
        if (r->splits)
            split_target(r, row);
        sum += r->weights[row] * r->targets[row];
        total += r->weights[row];
    }
    r->shares[share].sum = sum;
    r->shares[share].weight = total;
}

/* Leaves the weighted sum of r^2 in the share. */
static void linearize_at_fit(void *context, size_t share, int worker) {
    (void)worker;
    regression *r = context;
    const rgb4 raised_offset = r->factors->offset + r->factors->floor;
    rgb4 sum = {0}, total = {0};
    for (size_t row = brdf_share_start(&r->design, share), end = brdf_share_start(&r->design, share + 1);
         row < end; row++) {
        const brdf_sample *sample = &r->samples.at[row];
        const brdf_row_products at = brdf_evaluate_row(&r->design, row, r->factors->logs);
        const rgb4 gap = at.logarithms[0] - at.logarithms[1], fitted = raised_offset + at.total;
        rgb4 miss = rgb4_log(fitted) - rgb4_log(brdf_sample_value(sample) + r->factors->floor);
        rgb4 slope = quad_max(quad_max(at.total / fitted, quad_max(miss, -miss) / LONGEST_STEP),
                              rgb4_all(LEAST_SLOPE));
        slope = quad_min(slope, rgb4_all(1));
        r->weights[row] = sample->weight * slope * slope;
        if (r->levers)
            r->levers[row] = unit_of_offset(r) / (quad_max(fitted, rgb4_all(r->factors->floor)) * slope);
        r->targets[row] = at.logarithms[0] - at.portion * gap - miss / slope;
        if (r->splits) {
            const rgb4 damping = quad_max(quad_max(miss, -miss) * DAMPING_SHARE, rgb4_all(LEAST_DAMPING));
            r->splits[row] = (brdf_row_split){
                at.portion,
                sample->weight * slope * damping * (at.portion * (1 - at.portion) + LEAST_PORTION), gap};
        }
        sum += sample->weight * miss * miss;
        total += sample->weight;
    }
    r->shares[share].sum = sum;
    r->shares[share].weight = total;
}

/* Returns the mean of what the task sums. */
static rgb4 linearize(regression *r, brdf_task task) {
    brdf_pool_run(r->pool, r->design.share_count, task, r);
    rgb4 sum = {0}, weight = {0};
    for (size_t share = 0; share < r->design.share_count; share++) {
        sum += r->shares[share].sum;
        weight += r->shares[share].weight;
    }
    return sum / quad_max(weight, rgb4_all(1e-30f));
}

static bool is_linear(const regression *r) {
    quad_bits at_floor = r->factors->offset == -r->factors->floor;
    return !r->splits &&
           (r->settings->plain || (at_floor[0] && at_floor[1] && at_floor[2] && !r->settings->moves_offset));
}

static bool solve(const regression *r, const rgb4 *levers, brdf_error *error) {
    const brdf_system system = {.design = &r->design,
                                .weights = r->weights,
                                .targets = r->targets,
                                .levers = levers,
                                .splits = r->splits,
                                .channels_alike = is_linear(r),
                                .smoothness = r->settings->smoothness,
                                .tolerance = r->settings->tolerance};
    r->factors->logs[r->design.texel_count] = rgb4_all(0);
    return brdf_solve(&system, r->factors->logs, r->pool, error);
}

static bool solve_first(regression *r, brdf_error *error) {
    rgb4 mean = linearize(r, linearize_at_data);
    if (!r->factors->logs) {
        r->factors->logs = brdf_allocate(r->design.texel_count + 1, sizeof(rgb4), error);
        if (!r->factors->logs)
            return false;
        const brdf_projection *maps = r->design.layout.maps;
        for (int m = 0; m < r->design.layout.count; m++)
            if (!m || maps[m].product != maps[m - 1].product)
                for (size_t k = r->design.first_texel[m]; k < r->design.first_texel[m + 1]; k++)
                    r->factors->logs[k] = mean / (float)brdf_projection_lookups(&maps[m]);
    }
    return solve(r, NULL, error);
}

/* Takes the channels in `worse` back toward where they were, leaving the share `kept` of their step. */
static void retreat(const regression *r, const rgb4 *before, quad_bits worse, float kept) {
    rgb4 back = quad_select(worse, rgb4_all(1 - kept), rgb4_all(0)), *logs = r->factors->logs;
    for (size_t k = 0; k < r->design.texel_count; k++)
        logs[k] += back * (before[k] - logs[k]);
    r->factors->offset += back * (before[r->design.texel_count] - r->factors->offset);
}

static bool refine(regression *r, brdf_error *error) {
    static const float kept_shares[] = {0.5f, 0.3f, 0};
    brdf_factors *factors = r->factors;
    size_t texels = r->design.texel_count;
    rgb4 *before = brdf_allocate_aligned(texels + 1, sizeof *before, error);
    if (!before)
        return false;
    rgb4 square = linearize(r, linearize_at_fit);
    bool solved = true;
    for (int step = 0; step < r->settings->refinements; step++) {
        memcpy(before, factors->logs, texels * sizeof *before);
        before[texels] = factors->offset;
        solved = solve(r, r->levers, error);
        if (!solved)
            break;
        factors->offset = quad_max(factors->offset + unit_of_offset(r) * factors->logs[texels],
                                   rgb4_all(r->splits ? 0 : -r->factors->floor));
        rgb4 next = linearize(r, linearize_at_fit);
        for (size_t k = 0; k < BRDF_COUNT(kept_shares); k++) {
            quad_bits worse = ~(next <= square * 1.001f);
            if (!worse[0] && !worse[1] && !worse[2])
                break;
            retreat(r, before, worse, kept_shares[k]);
            next = linearize(r, linearize_at_fit);
        }
        if (rgb4_sum(next) > (1 - WORTHWHILE_GAIN) * rgb4_sum(square))
            break;
        square = next;
    }
    free(before);
    return solved;
}

bool brdf_regress(const brdf_regression *settings, brdf_samples samples, brdf_factors *factors,
                  brdf_pool *pool, brdf_error *error) {
    regression r = {.settings = settings, .samples = samples, .factors = factors, .pool = pool};
    if (!brdf_design_create(&r.design, &factors->layout, samples.at, samples.count, pool, error))
        return false;
    r.weights = brdf_allocate_aligned(samples.count, (settings->moves_offset ? 3 : 2) * sizeof(rgb4), error);
    bool done = r.weights && (!brdf_layout_is_sum(&factors->layout) ||
                              (r.splits = brdf_allocate_aligned(samples.count, sizeof *r.splits, error)));
    if (done) {
        r.targets = r.weights + samples.count;
        r.levers = settings->moves_offset ? r.targets + samples.count : NULL;
        bool exact = is_linear(&r);
        if (exact || !settings->resumes)
            done = solve_first(&r, error);
        if (done && !exact && settings->refinements)
            done = refine(&r, error);
    }
    free(r.splits);
    free(r.weights);
    brdf_design_release(&r.design);
    return done;
}
