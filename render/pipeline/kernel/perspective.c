/* The methods of perspective correction (Romaniuk, Dudnyk, Pavlov and Tsikhanovska 2018). Each gives every
 * pixel its surface parameter w, from which all attributes follow, texture coordinates among them. For a span
 * whose ends are at depths Za and Zb, the screen parameter t = k / m maps to
 *
 *     w = Za t / (Zb - t (Zb - Za)). */
#include "render/pipeline/kernel/walker.h"

/* In this form the denominator has no cancellation, however far the span recedes. */
LANE_FUNCTION vf quotient(vf za, vf zb, vf before, vf after) {
    return za * before / (za * before + zb * after);
}

/* Numerator and denominator are constants times the pixel's step; one division serves LANES pixels. */
static void exact(brdf_spans *spans) {
    for (int pixel = 0; pixel < spans->pixel_count; pixel += LANES) {
        pixel_spans own = spans_at(spans, pixel);
        vf k = steps_taken(spans, pixel, own), m = v_max(spread(spans->steps, own), v_splat(1));
        v_store(spans->parameters + pixel,
                quotient(spread(spans->first_depth, own), spread(spans->last_depth, own), k, m - k));
    }
}

/* ---- Polynomials: divisions for each span, and none for its pixels ---- */

/* Sets each span's w at the screen parameter t. */
LANE_FUNCTION void sample_spans(const brdf_spans *spans, float t, float *w) {
    for (int k = 0; k < spans->count; k += LANES)
        v_store(w + k, quotient(v_load(spans->first_depth + k), v_load(spans->last_depth + k), v_splat(t),
                                v_splat(1 - t)));
}

typedef struct curve_nodes {
    brdf_per_span w[3];
} curve_nodes;

typedef vf (*curve)(vf t, const curve_nodes *nodes, pixel_spans own);

/* The curve is given w at `count` evenly spaced inner values of t. */
LANE_FUNCTION void follow_curve(brdf_spans *spans, int count, curve at) {
    curve_nodes nodes;
    brdf_per_span per_step;
    for (int k = 0; k < count; k++)
        sample_spans(spans, (float)(k + 1) / (float)(count + 1), nodes.w[k]);
    for (int k = 0; k < spans->count; k += LANES)
        v_store(per_step + k, 1.0f / v_max(v_load(spans->steps + k), v_splat(1)));
    for (int pixel = 0; pixel < spans->pixel_count; pixel += LANES) {
        pixel_spans own = spans_at(spans, pixel);
        v_store(spans->parameters + pixel,
                at(steps_taken(spans, pixel, own) * spread(per_step, own), &nodes, own));
    }
}

/* Through (0, first), (1/2, middle) and (1, last). */
LANE_FUNCTION vf parabola(vf t, vf first, vf middle, vf last) {
    return first + t * (last - first + (1.0f - t) * (4.0f * middle - 2.0f * (first + last)));
}

static inline vf affine_at(vf t, const curve_nodes *nodes, pixel_spans own) {
    (void)nodes;
    (void)own;
    return t;
}

static inline vf quadratic_at(vf t, const curve_nodes *nodes, pixel_spans own) {
    return parabola(t, v_splat(0), spread(nodes->w[0], own), v_splat(1));
}

static inline vf piecewise_at(vf t, const curve_nodes *nodes, pixel_spans own) {
    vf middle = spread(nodes->w[1], own);
    return v_select(v_less(t, v_splat(0.5f)),
                    parabola(2.0f * t, v_splat(0), spread(nodes->w[0], own), middle),
                    parabola(2.0f * t - 1.0f, middle, spread(nodes->w[2], own), v_splat(1)));
}

/* t + t (1 - t) g(t), where the line g makes up what w exceeds t by at 1/3 and 2/3. */
static inline vf cubic_at(vf t, const curve_nodes *nodes, pixel_spans own) {
    vf g1 = 4.5f * spread(nodes->w[0], own) - 1.5f, g2 = 4.5f * spread(nodes->w[1], own) - 3.0f;
    return t + t * (1.0f - t) * (g1 + (3.0f * t - 1.0f) * (g2 - g1));
}

static void affine(brdf_spans *spans) {
    follow_curve(spans, 0, affine_at);
}

static void quadratic(brdf_spans *spans) {
    follow_curve(spans, 1, quadratic_at);
}

static void cubic(brdf_spans *spans) {
    follow_curve(spans, 2, cubic_at);
}

static void piecewise(brdf_spans *spans) {
    follow_curve(spans, 3, piecewise_at);
}

/* ---- Stepped forms: w = top / bottom, and each pixel adds a constant to both (the paper's equation 4) ----
 */

/* In double: over thousands of steps, a float denominator that falls steeply would keep few digits. */
typedef struct fraction {
    double top, bottom;
} fraction;

LANE_FUNCTION fraction advance(fraction f, fraction step, double pixels) {
    return (fraction){f.top + pixels * step.top, f.bottom + pixels * step.bottom};
}

LANE_FUNCTION float value_of(fraction f) {
    return (float)f.top / (float)f.bottom;
}

/* Writes w[0] to w[m], and perhaps the rest of a vector. */
typedef void (*stepper)(fraction f, fraction step, int m, float *w);

LANE_FUNCTION void step_spans(brdf_spans *spans, stepper walk) {
    for (int k = 0; k < spans->count; k++) {
        double za = spans->first_depth[k], zb = spans->last_depth[k], m = max_float(spans->steps[k], 1);
        walk((fraction){0, zb * m}, (fraction){za, za - zb}, (int)spans->steps[k],
             spans->parameters + spans->start[k]);
    }
    v_store(spans->parameters + spans->pixel_count, v_splat(0));
}

static inline void step_singly(fraction f, fraction step, int m, float *w) {
    for (int k = 0; k <= m; k++, f = advance(f, step, 1))
        w[k] = value_of(f);
}

static inline void step_even_and_odd(fraction even, fraction step, int m, float *w) {
    fraction odd = advance(even, step, 1);
    for (int k = 0; k <= m; k += 2, even = advance(even, step, 2), odd = advance(odd, step, 2)) {
        w[k] = value_of(even);
        w[k + 1] = value_of(odd);
    }
}

static inline void step_in_lanes(fraction f, fraction step, int m, float *w) {
    vf top = v_count_from(0) * (float)step.top, bottom = v_count_from(0) * (float)step.bottom;
    for (int k = 0; k <= m; k += LANES, f = advance(f, step, LANES))
        v_store(w + k, ((float)f.top + top) / ((float)f.bottom + bottom));
}

static inline void step_from_both_ends(fraction left, fraction step, int m, float *w) {
    fraction right = advance(left, step, m);
    for (int k = 0; 2 * k <= m; k++, left = advance(left, step, 1), right = advance(right, step, -1)) {
        w[k] = value_of(left);
        w[m - k] = value_of(right);
    }
}

static void stepped(brdf_spans *spans) {
    step_spans(spans, step_singly);
}

static void stepped_pairs(brdf_spans *spans) {
    step_spans(spans, step_even_and_odd);
}

static void stepped_lanes(brdf_spans *spans) {
    step_spans(spans, step_in_lanes);
}

static void stepped_ends(brdf_spans *spans) {
    step_spans(spans, step_from_both_ends);
}

static const brdf_span_method methods[] = {{"exact", exact, false},
                                           {"quadratic", quadratic, false},
                                           {"piecewise", piecewise, false},
                                           {"cubic", cubic, false},
                                           {"affine", affine, false},
                                           {"stepped", stepped, false},
                                           {"stepped-pairs", stepped_pairs, false},
                                           {"stepped-lanes", stepped_lanes, false},
                                           {"stepped-ends", stepped_ends, false}};

const brdf_names KERNEL(perspective_methods) = {methods, BRDF_COUNT(methods), sizeof *methods};
