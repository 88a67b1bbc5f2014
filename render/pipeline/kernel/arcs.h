/* For the normal methods that work one span at a time, from the unit normals at its ends. The three papers
 * are: survey     Voitko and Romaniuk 2009, Analysis of methods for normalization of vectors of normals
 *   spherical  Romanyuk, Obidnyk and Melnykov 2012, on simplifying spherical-angular interpolation
 *   combined   Romanyuk, Zavalniuk and others 2024, Method of combined vector normalization of 3-D objects */
#ifndef BRDF_PIPELINE_KERNEL_ARCS_H
#define BRDF_PIPELINE_KERNEL_ARCS_H

#include "render/pipeline/kernel/walker.h"

/* Pixels `first` to `first` + m of a batch. A method may write up to two vectors past them. */
typedef struct arc {
    brdf_spans *spans;
    int span, first, m;
    vec3 a, b;
    float c; /* a . b = cos(psi) */
} arc;

LANE_FUNCTION vec3 unit_vector(vec3 v) {
    return vec3_scale(v, 1 / sqrtf(vec3_dot(v, v) + TINY_SQUARE));
}

LANE_FUNCTION vec3 span_value(brdf_per_span values[3], int span) {
    return (vec3){values[0][span], values[1][span], values[2][span]};
}

LANE_FUNCTION vec3 value_at_pixel(const brdf_spans *spans, brdf_span_vector *v, int span, int pixel) {
    return vec3_add(span_value(v->first, span),
                    vec3_scale(span_value(v->change, span), spans->parameters[pixel]));
}

LANE_FUNCTION arc make_arc(brdf_spans *spans, int span, int first, int m) {
    vec3 a = unit_vector(value_at_pixel(spans, &spans->normal, span, first));
    vec3 b = unit_vector(value_at_pixel(spans, &spans->normal, span, first + m));
    return (arc){spans, span, first, m, a, b, vec3_dot(a, b)};
}

LANE_FUNCTION vec3 get_normal(const arc *on, int k) {
    brdf_per_pixel *normals = on->spans->normals;
    return (vec3){normals[0][on->first + k], normals[1][on->first + k], normals[2][on->first + k]};
}

LANE_FUNCTION void put_normal(const arc *on, int k, vec3 normal) {
    on->spans->normals[0][on->first + k] = normal.x;
    on->spans->normals[1][on->first + k] = normal.y;
    on->spans->normals[2][on->first + k] = normal.z;
}

/* The papers' Nk: the unit vector at right angles to a, toward b. Opposite ends allow any. */
LANE_FUNCTION vec3 toward_end(const arc *on) {
    vec3 a = on->a, across = vec3_sub(on->b, vec3_scale(a, on->c));
    if (on->c < 0 && vec3_dot(across, across) < 1e-8f)
        across = fabsf(a.x) < 0.5f ? (vec3){0, a.z, -a.y} : (vec3){-a.z, 0, a.x};
    return unit_vector(across);
}

/* A span of one pixel has nothing to interpolate. */
LANE_FUNCTION void walk_arcs(brdf_spans *spans, void (*walk)(const arc *)) {
    for (int k = 0; k < spans->count; k++) {
        arc whole = make_arc(spans, k, (int)spans->start[k], (int)spans->steps[k]);
        if (whole.m)
            walk(&whole);
        else
            put_normal(&whole, 0, whole.a);
    }
}

void KERNEL(slerp)(brdf_spans *spans);
void KERNEL(dichotomy)(brdf_spans *spans);
void KERNEL(recurrence)(brdf_spans *spans);
void KERNEL(recurrence_triangle)(brdf_spans *spans);
void KERNEL(combined_v1)(brdf_spans *spans);
void KERNEL(combined_v2)(brdf_spans *spans);
void KERNEL(combined_v3)(brdf_spans *spans);
void KERNEL(combined_v4)(brdf_spans *spans);
void KERNEL(combined_v5)(brdf_spans *spans);
void KERNEL(combined_v6)(brdf_spans *spans);

#endif
