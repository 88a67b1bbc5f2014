#include "factorize/fit/product.h"

/* A texel and its right neighbour. */
typedef float texel_pair __attribute__((vector_size(32), aligned(16), may_alias));

enum { BATCH = 64, GROUP = 4 };

static const texel_pair at_left = {1, 1, 1, 1, 0, 0, 0, 0}, rightward = {-1, -1, -1, -1, 1, 1, 1, 1};

static inline rgb4 gather_row(const brdf_design *design, size_t row, const rgb4 *x) {
    const brdf_lookup *lookups = brdf_design_row(design, row);
    texel_pair both = {0};
    for (int k = 0; k < design->row_size; k++) {
        const rgb4 *corner = x + lookups[k].texel;
        texel_pair upper = *(const texel_pair *)corner,
                   lower = *(const texel_pair *)(corner + design->down[k]);
        both += (at_left + rightward * lookups[k].s) * (upper + (lower - upper) * lookups[k].t);
    }
    return (rgb4){both[0], both[1], both[2], both[3]} + (rgb4){both[4], both[5], both[6], both[7]};
}

/* A group's addresses and terms are all read before its first store. Processors that do not let a load pass a
 * store of unknown address, as in many virtual machines, would otherwise take them one at a time. */
static inline void scatter_group(const brdf_lookup *lookups, int stride, uint32_t down, const rgb4 *values,
                                 int count, rgb4 *sum) {
    rgb4 *corners[GROUP];
    texel_pair upper[GROUP], lower[GROUP];
    for (int k = 0; k < count; k++) {
        brdf_lookup lookup = lookups[k * stride];
        rgb4 v = values[k];
        texel_pair across =
            (texel_pair){v[0], v[1], v[2], v[3], v[0], v[1], v[2], v[3]} * (at_left + rightward * lookup.s);
        corners[k] = sum + lookup.texel;
        lower[k] = across * lookup.t;
        upper[k] = across - lower[k];
    }
    for (int k = 0; k < count; k++) {
        *(texel_pair *)corners[k] += upper[k];
        *(texel_pair *)(corners[k] + down) += lower[k];
    }
}

BRDF_ALSO_FOR_AVX2 static rgb4 multiply_rows(const brdf_system *system, size_t first, size_t end,
                                             const rgb4 *x, const rgb4 *targets, rgb4 *sum) {
    const brdf_design design = *system->design;
    const rgb4 *weights = system->weights, *levers = system->levers, d = x[design.texel_count];
    rgb4 squares = {0}, lever_sum = {0}, weighted[BATCH];
    for (; first < end; first += BATCH) {
        size_t count = end - first < BATCH ? end - first : BATCH;
        for (size_t k = 0, row = first; k < count; k++, row++) {
            rgb4 value = gather_row(&design, row, x);
            if (levers)
                value += levers[row] * d;
            if (targets)
                value -= targets[row];
            weighted[k] = value * weights[row];
            squares += weighted[k] * value;
            if (levers)
                lever_sum += weighted[k] * levers[row];
        }
        for (int m = 0; m < design.row_size; m++) {
            size_t k = 0;
            for (; k + GROUP <= count; k += GROUP)
                scatter_group(brdf_design_row(&design, first + k) + m, design.row_size, design.down[m],
                              weighted + k, GROUP, sum);
            for (; k < count; k++)
                scatter_group(brdf_design_row(&design, first + k) + m, design.row_size, design.down[m],
                              weighted + k, 1, sum);
        }
    }
    sum[design.texel_count] = lever_sum;
    return squares;
}

rgb4 brdf_multiply_share(const brdf_system *system, size_t share, const rgb4 *x, bool with_targets,
                         rgb4 *sum) {
    const brdf_design *design = system->design;
    memset(sum, 0, design->texel_count * sizeof *sum);
    return multiply_rows(system, brdf_share_start(design, share), brdf_share_start(design, share + 1), x,
                         with_targets ? system->targets : NULL, sum);
}
