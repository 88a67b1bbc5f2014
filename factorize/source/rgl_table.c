/* The colours are stored where importance sampling of the visible normals put them, so a look-up inverts that
 * sampling: the half vector, warped to (x, y), goes through the density's cumulative distribution to (u, v).
 * With a the more grazing direction and b the other,
 *
 *     f = max(0, colour(u, v)) ndf(x, y) / (4 sigma(a) b.z).
 *
 * That order makes f reciprocal and avoids dividing by the smaller cosine. */
#include "factorize/source/rgl_table.h"

#include "factorize/source/quad.h"
#include "factorize/source/reader.h"

typedef struct place {
    size_t cell, row;
    float s, t;
} place;

/* The slices around an incident direction, with their weights. */
typedef struct blend {
    size_t slice[4];
    float weight[4];
} blend;

static inline place locate(const brdf_rgl_grid *grid, float x, float y) {
    x = clamp_float(x, 0, 1) * (float)(grid->width - 1);
    y = clamp_float(y, 0, 1) * (float)(grid->height - 1);
    int column = (int)x < grid->width - 2 ? (int)x : grid->width - 2;
    int row = (int)y < grid->height - 2 ? (int)y : grid->height - 2;
    return (place){(size_t)(row * grid->width + column), (size_t)row, x - (float)column, y - (float)row};
}

static inline float bilinear(const brdf_rgl_grid *grid, float x, float y) {
    place p = locate(grid, x, y);
    const float *low = grid->values + p.cell, *high = low + grid->width;
    return mix_float(mix_float(low[0], low[1], p.s), mix_float(high[0], high[1], p.s), p.t);
}

/* Counts rather than searches: there are few knots, and nothing to mispredict. */
static inline size_t find_interval(const float *knots, int count, float angle, float *weight) {
    size_t k = 0;
    for (int j = 1; j < count - 1; j++)
        k += angle >= knots[j];
    *weight = count > 1 ? clamp_float((angle - knots[k]) / (knots[k + 1] - knots[k]), 0, 1) : 0;
    return k;
}

static inline float warp_theta(float theta) {
    return sqrtf(theta * (2 / BRDF_PI_F));
}

static inline float warp_phi(float phi) {
    float turns = phi * (0.5f / BRDF_PI_F) + 0.5f;
    return turns + (float)((turns < 0) - (turns >= 1));
}

/* Inlined for each count of slices, so that its loops unroll. */
static inline __attribute__((always_inline)) quad colour_at(const brdf_rgl_table *table, const blend *slices,
                                                            int count, float x, float y) {
    place p = locate(&table->density, x, y);
    size_t width = (size_t)table->density.width, height = (size_t)table->density.height;
    quad low = {0}, high = {0}, rows = {0};
    for (int k = 0; k < count; k++) {
        const float *cell = table->density.values + 2 * (slices->slice[k] * width * height + p.cell);
        low += quad_load(cell) * slices->weight[k];
        high += quad_load(cell + 2 * width) * slices->weight[k];
        rows += quad_load(table->rows + 2 * (slices->slice[k] * height + p.row)) * slices->weight[k];
    }
    quad d = quad_mix(low, high, p.t);
    float u = (d[1] + p.s * (d[0] + p.s * 0.5f * (d[2] - d[0]))) /
              max_float(mix_float(rows[0], rows[2], p.t), 1e-30f);
    float v = rows[1] + p.t * (rows[0] + p.t * 0.5f * (rows[2] - rows[0]));

    p = locate(&table->colour, u, v);
    width = (size_t)table->colour.width, height = (size_t)table->colour.height;
    quad left = {0}, right = {0};
    for (int k = 0; k < count; k++) {
        const float *cell = table->colour.values + 4 * (slices->slice[k] * width * height + p.cell);
        left += quad_mix(quad_load(cell), quad_load(cell + 4 * width), p.t) * slices->weight[k];
        right += quad_mix(quad_load(cell + 4), quad_load(cell + 4 * width + 4), p.t) * slices->weight[k];
    }
    return quad_mix(left, right, p.s);
}

/* A half turn, or two mirrors, bring `a` among the azimuths that were measured. */
static void fold_by_symmetry(const brdf_rgl_table *table, quad *a, quad *sum) {
    float along_x = (*a)[0] * table->middle_x, along_y = (*a)[1] * table->middle_y;
    if (table->symmetry == 2)
        along_x = along_y = along_x + along_y;
    quad flip = {along_x < 0 ? -1.0f : 1.0f, along_y < 0 ? -1.0f : 1.0f, 1, 1};
    *a *= flip;
    *sum *= flip;
}

bool brdf_rgl_evaluate(const void *state, vec3 wi, vec3 wo, float rgb[3]) {
    const brdf_rgl_table *table = state;
    quad in = {wi.x, wi.y, wi.z, 0}, out = {wo.x, wo.y, wo.z, 0}, sum = in + out;
    quad a = quad_select((quad){wo.z, wo.z, wo.z, wo.z} < wi.z, out, in);
    if (table->symmetry > 1)
        fold_by_symmetry(table, &a, &sum);
    quad a2 = a * a, sum2 = sum * sum;
    quad angles = quad_atan2((quad){sqrtf(a2[0] + a2[1]), sqrtf(sum2[0] + sum2[1]), a[1], sum[1]},
                             (quad){a[2], sum[2], a[0], sum[0]});
    float theta_a = angles[0], phi_a = angles[2], x = warp_theta(angles[1]), y, w;
    size_t k = find_interval(table->theta, table->theta_count, theta_a, &w), next = table->theta_count > 1;
    quad colour;
    if (table->phi_count == 1) {
        y = warp_phi(angles[3] - phi_a);
        colour = colour_at(table, &(blend){{k, k + next}, {1 - w, w}}, 2, x, y);
    } else {
        float middle = (table->phi[0] + table->phi[table->phi_count - 1]) / 2, v;
        float unwrapped = middle + (warp_phi(phi_a - middle) - 0.5f) * 2 * BRDF_PI_F;
        size_t stride = (size_t)table->theta_count;
        k += stride * find_interval(table->phi, table->phi_count, unwrapped, &v);
        blend slices = {{k, k + next, k + stride, k + stride + next},
                        {(1 - w) * (1 - v), w * (1 - v), (1 - w) * v, w * v}};
        y = warp_phi(angles[3]);
        colour = colour_at(table, &slices, 4, x, y);
    }
    float area = bilinear(&table->sigma, warp_theta(theta_a), phi_a * (0.5f / BRDF_PI_F) + 0.5f);
    float scale = bilinear(&table->ndf, x, y) / max_float(4 * area * max_float(wi.z, wo.z), 1e-12f);
    colour *= max_float(scale, 0);
    colour = quad_min(quad_max(colour, (quad){0}), (quad){0} + BRDF_MAX_VALUE);
    memcpy(rgb, &colour, 3 * sizeof *rgb);
    return true;
}
