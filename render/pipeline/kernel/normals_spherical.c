/* The normal methods that follow the great circle between a span's ends. arcs.h names the papers. */
#include "render/pipeline/kernel/arcs.h"
#include "render/pipeline/kernel/paper_formulas.h"

enum {
    /* Stepping methods start afresh after this many pixels. In float the recurrence drifts with the square of
     * its length, and equal steps on the screen stray from the perspective. */
    RESTART = 64,
    MAX_SUBDIVISIONS = 8,
    REMEMBERED = 32
};

#define COS_30_DEGREES 0.8660254f

/* ---- Survey, equation 12: N = Na cos(w psi) + Nk sin(w psi) ---- */

/* Taylor's series, to 6e-8 for |x| <= pi / 2. */
LANE_FUNCTION vf sine(vf x) {
    vf s = x * x;
    return x + x * s *
                   (-1 / 6.0f +
                    s * (1 / 120.0f + s * (-1 / 5040.0f + s * (1 / 362880.0f - s * (1 / 39916800.0f)))));
}

static inline void slerp_arc(const arc *on) {
    vec3 across = toward_end(on);
    float psi = atan2f(vec3_length(vec3_cross(on->a, on->b)), on->c);
    for (int pixel = on->first; pixel <= on->first + on->m; pixel += LANES) {
        vf angle = psi * v_load(on->spans->parameters + pixel);
        v3 along = v3_scale(v3_splat(on->a), sine(BRDF_PI_F / 2 - angle));
        store_normals(on->spans, pixel,
                      v3_add_scaled(along, v3_splat(across), sine(v_min(angle, BRDF_PI_F - angle))));
    }
}

void KERNEL(slerp)(brdf_spans *spans) {
    walk_arcs(spans, slerp_arc);
}

/* ---- Survey, equation 7: the midpoint is (Na + Nb) / sqrt(2 + z), and the next z is sqrt(2 + z) ---- */

/* For an arc whose m is a power of two. The polynomial holds up to 45 degrees. */
LANE_FUNCTION void halve_arc(const arc *on) {
    float z = 2 * on->c;
    put_normal(on, 0, on->a);
    put_normal(on, on->m, on->b);
    for (int half = on->m / 2; half > 0; half /= 2) {
        float factor = z > (float)M_SQRT2 ? halving_factor(z) : 1 / sqrtf(max_float(2 + z, 1e-6f));
        for (int k = half; k < on->m; k += 2 * half)
            put_normal(on, k,
                       vec3_scale(vec3_add(get_normal(on, k - half), get_normal(on, k + half)), factor));
        if (z < -1.999f && half == on->m / 2) {
            put_normal(on, half, toward_end(on));
            factor = 0;
        }
        z = (2 + z) * factor;
    }
}

/* Only a power of two halves onto whole pixels, so a span is cut into such pieces. */
static inline void dichotomy_arc(const arc *on) {
    for (int done = 0, m = RESTART; done < on->m; done += m) {
        while (m > on->m - done)
            m /= 2;
        arc piece = m == on->m ? *on : make_arc(on->spans, on->span, on->first + done, m);
        halve_arc(&piece);
    }
}

void KERNEL(dichotomy)(brdf_spans *spans) {
    walk_arcs(spans, dichotomy_arc);
}

/* ---- Spherical: N(t + 1) = 2 cos(phi) N(t) - N(t - 1) ---- */

/* `versine` is 1 - cos(phi). Once two vectors are known, the same rule with LANES phi gives a vector at a
 * time. */
LANE_FUNCTION void recur(const arc *on, float versine) {
    float twice_cosine = 2 - 2 * versine, sine_phi = sqrtf(versine * (2 - versine));
    vec3 previous = on->a,
         current = vec3_add(vec3_scale(on->a, 1 - versine), vec3_scale(toward_end(on), sine_phi));
    put_normal(on, 0, previous);
    for (int t = 1; t <= on->m && t < 2 * LANES; t++) {
        put_normal(on, t, current);
        vec3 next = vec3_sub(vec3_scale(current, twice_cosine), previous);
        previous = current;
        current = next;
    }
    if (on->m < 2 * LANES)
        return;
    for (int width = 1; width < LANES; width *= 2)
        versine = 2 * versine * (2 - versine);
    v3 before = load_normals(on->spans, on->first), last = load_normals(on->spans, on->first + LANES);
    for (int t = 2 * LANES; t <= on->m; t += LANES) {
        v3 next = v3_sub(v3_scale(last, v_splat(2 - 2 * versine)), before);
        store_normals(on->spans, on->first + t, next);
        before = last;
        last = next;
    }
}

/* 1 - a . b for unit vectors, without the cancellation. */
LANE_FUNCTION float versine_between(vec3 a, vec3 b) {
    return min_float(0.5f * vec3_dot(vec3_sub(a, b), vec3_sub(a, b)), 2);
}

/* With a negative `versine`, each piece finds its own. */
static void recur_in_pieces(const arc *on, float versine) {
    for (int done = 0; done < on->m; done += RESTART) {
        int m = on->m - done < RESTART ? on->m - done : RESTART;
        arc piece = m == on->m ? *on : make_arc(on->spans, on->span, on->first + done, m);
        recur(&piece, versine < 0 ? step_versine(versine_between(piece.a, piece.b), (float)m) : versine);
    }
}

static inline void recurrence_arc(const arc *on) {
    recur_in_pieces(on, -1);
}

void KERNEL(recurrence)(brdf_spans *spans) {
    walk_arcs(spans, recurrence_arc);
}

/* ---- Spherical: the same with one phi for a whole triangle, which is subdivided if its normals spread ----
 */

typedef struct facet {
    vec3 positions[3], normals[3];
} facet;

/* From the longest span, which runs from the middle corner to the opposite edge. Negative for a triangle that
 * reaches behind the eye, and so has none. */
static float facet_versine(const facet *f, float focal) {
    float y[3];
    for (int k = 0; k < 3; k++) {
        if (!(f->positions[k].z > 0))
            return -1;
        y[k] = f->positions[k].y / f->positions[k].z;
    }
    int middle = 0;
    while (middle < 2 && (y[middle] - y[(middle + 1) % 3]) * (y[middle] - y[(middle + 2) % 3]) > 0)
        middle++;
    int p = (middle + 1) % 3, q = (middle + 2) % 3;
    float above = f->positions[p].y - y[middle] * f->positions[p].z,
          below = f->positions[q].y - y[middle] * f->positions[q].z;
    float t = clamp_float(above / (above - below), 0, 1);
    vec3 end = vec3_add(vec3_scale(f->positions[p], 1 - t), vec3_scale(f->positions[q], t));
    vec3 normal = unit_vector(vec3_add(vec3_scale(f->normals[p], 1 - t), vec3_scale(f->normals[q], t)));
    float m = focal * fabsf(end.x / end.z - f->positions[middle].x / f->positions[middle].z);
    return step_versine(versine_between(normal, unit_vector(f->normals[middle])), max_float(m, 1));
}

/* The corner across from the edge whose normals are furthest apart, or -1 if none passes 30 degrees. Regular
 * meshes are full of ties, which the margin keeps rounding from deciding. */
static int corner_to_split(const facet *f) {
    int corner = -1;
    float least = COS_30_DEGREES;
    for (int k = 0; k < 3; k++) {
        float c = vec3_dot(unit_vector(f->normals[(k + 1) % 3]), unit_vector(f->normals[(k + 2) % 3]));
        if (c < least - 1e-4f) {
            corner = k;
            least = c;
        }
    }
    return corner;
}

/* Halves the facet from `corner`, and gives each half its part of the span. The outline is not touched, so no
 * crack can open. */
static void recur_subdivided(brdf_spans *spans, int span, int first, int last, const facet *f, int depth) {
    int corner = depth < MAX_SUBDIVISIONS && first < last ? corner_to_split(f) : -1;
    if (corner < 0) {
        arc part = make_arc(spans, span, first, last - first);
        put_normal(&part, 0, part.a);
        recur_in_pieces(&part, facet_versine(f, spans->focal));
        return;
    }
    int p = (corner + 1) % 3, q = (corner + 2) % 3;
    vec3 midpoint = vec3_scale(vec3_add(f->positions[p], f->positions[q]), 0.5f),
         cut = vec3_cross(f->positions[corner], midpoint);
    bool p_side = vec3_dot(cut, f->positions[p]) > 0;
    for (int end; first <= last; first = end) {
        bool side = vec3_dot(cut, value_at_pixel(spans, &spans->position, span, first)) > 0;
        for (end = first + 1; end <= last; end++)
            if (side != (vec3_dot(cut, value_at_pixel(spans, &spans->position, span, end)) > 0))
                break;
        facet half = *f;
        half.positions[side == p_side ? q : p] = midpoint;
        half.normals[side == p_side ? q : p] = vec3_scale(vec3_add(f->normals[p], f->normals[q]), 0.5f);
        recur_subdivided(spans, span, first, end - 1, &half, depth + 1);
    }
}

/* A triangle's spans come close together in a batch, so a small table finds its phi again. */
void KERNEL(recurrence_triangle)(brdf_spans *spans) {
    uint32_t triangles[REMEMBERED];
    float versines[REMEMBERED] = {0};
    memset(triangles, 0xff, sizeof triangles);
    for (int k = 0; k < spans->count; k++) {
        uint32_t slot = spans->triangle[k] % REMEMBERED;
        int first = (int)spans->start[k], m = (int)spans->steps[k];
        if (m && triangles[slot] != spans->triangle[k]) {
            facet f;
            for (int c = 0; c < 3; c++) {
                f.positions[c] = span_value(spans->corner_positions[c], k);
                f.normals[c] = span_value(spans->corner_normals[c], k);
            }
            if (corner_to_split(&f) >= 0) {
                recur_subdivided(spans, k, first, first + m, &f, 0);
                continue;
            }
            triangles[slot] = spans->triangle[k];
            versines[slot] = facet_versine(&f, spans->focal);
        }
        arc whole = make_arc(spans, k, first, m);
        put_normal(&whole, 0, whole.a);
        recur_in_pieces(&whole, versines[slot]);
    }
}
