/* The combined method (arcs.h names the paper). Every other pixel is interpolated and normalized. A pixel
 * between two such is their mean, unless a criterion says that the mean is too short; then their sum is
 * rescaled.
 *
 *              rescaled by InvC1   by InvC2   exactly
 *   under d1          v1              v2         v3
 *   under d2          v4              v5         v6 */
#include "render/pipeline/kernel/arcs.h"
#include "render/pipeline/kernel/paper_formulas.h"

/* The paper's limit is 0.9 for both, which d1 never falls under: v1, v2 and v3 would be one method. 0.98 is
 * where the mean becomes shorter than InvC1 leaves it. */
#define D1_LIMIT 0.98f
#define D2_LIMIT 0.9f

typedef enum criterion { BY_D1, BY_D2 } criterion;

/* Lane k is number from[k] among the lanes of `low` and then those of `high`. */
LANE_FUNCTION vf pick(vf low, vf high, vu from) {
    return v_select(vu_differ(from & LANES, vu_splat(0)), v_permute(high, from), v_permute(low, from));
}

LANE_FUNCTION v3 pick_vectors(v3 low, v3 high, vu from) {
    return (v3){pick(low.x, high.x, from), pick(low.y, high.y, from), pick(low.z, high.z, from)};
}

static inline vf exact_inv_c(vf c) {
    return v_inverse_root(v_max(2.0f + 2.0f * c, v_splat(1e-6f)));
}

LANE_FUNCTION void combine(const arc *on, criterion by, vf (*inv_c)(vf c)) {
    brdf_spans *spans = on->spans;
    v3 first = v3_splat(span_value(spans->normal.first, on->span)),
       change = v3_splat(span_value(spans->normal.change, on->span));
    v3 right = v3_splat(on->a);
    bool d1_fails = by == BY_D1 && criterion_d1(on->c, (float)on->m) < D1_LIMIT;
    put_normal(on, 0, on->a);
    for (int pixel = on->first + 1; pixel < on->first + on->m; pixel += 2 * LANES) {
        vf w = pick(v_load(spans->parameters + pixel), v_load(spans->parameters + pixel + LANES),
                    2 * vu_lanes() + 1);
        v3 before = right;
        right = v3_unit(v3_add_scaled(first, change, w));
        v3 left = pick_vectors(before, right, vu_lanes() + (LANES - 1));
        vf c = v3_dot(left, right), factor = d1_fails ? inv_c(c) : v_splat(0.5f);
        if (by == BY_D2 && v_mask_bits(v_less(criterion_d2(c), v_splat(D2_LIMIT))))
            factor = v_select(v_less(criterion_d2(c), v_splat(D2_LIMIT)), inv_c(c), factor);
        v3 between = v3_scale(v3_add(left, right), factor);
        for (uint32_t half = 0; half < 2; half++) {
            vu turn = vu_lanes() + half * LANES;
            store_normals(spans, pixel + (int)half * LANES,
                          pick_vectors(between, right, turn / 2 + turn % 2 * LANES));
        }
    }
    put_normal(on, on->m, on->b);
}

#define VARIANT(name, by, inv_c)                                                                             \
    static inline void name##_arc(const arc *on) {                                                           \
        combine(on, by, inv_c);                                                                              \
    }                                                                                                        \
    void KERNEL(combined_##name)(brdf_spans * spans) {                                                       \
        walk_arcs(spans, name##_arc);                                                                        \
    }

VARIANT(v1, BY_D1, inv_c1)
VARIANT(v2, BY_D1, inv_c2)
VARIANT(v3, BY_D1, exact_inv_c)
VARIANT(v4, BY_D2, inv_c1)
VARIANT(v5, BY_D2, inv_c2)
VARIANT(v6, BY_D2, exact_inv_c)
