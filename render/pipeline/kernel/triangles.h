/* Fetching and projecting LANES triangles at a time. No vertex is kept from one triangle to the next: the
 * same operations on the same position give the same bits, which is all that a watertight mesh needs. */
#ifndef BRDF_PIPELINE_KERNEL_TRIANGLES_H
#define BRDF_PIPELINE_KERNEL_TRIANGLES_H

#include "render/pipeline/clipper.h"
#include "render/pipeline/kernel/stages.h"

/* In pixels: more than rounding can move an edge past its ends. */
#define EDGE_SLACK (1.0f / 64)

/* Vertex indices, by lane and corner. */
typedef struct corner_indices {
    uint32_t at[LANES][3];
} corner_indices;

typedef struct screen_triangles {
    vf x[3], y[3], nearness[3];
} screen_triangles;

LANE_FUNCTION v3 load_corner(const brdf_row *rows, const uint32_t *indices, int corner, vf *spare) {
    return v3_load_rows(rows, indices + corner, 3, spare);
}

LANE_FUNCTION void load_view_corners(const brdf_instance *instance, const uint32_t *indices, v3 corners[3]) {
    UNROLLED
    for (int k = 0; k < 3; k++)
        corners[k] =
            v3_transform(instance->to_view, load_corner(instance->mesh->positions, indices, k, NULL));
}

LANE_FUNCTION screen_triangles project(const brdf_lens *lens, const v3 corners[3]) {
    screen_triangles screen;
    UNROLLED
    for (int k = 0; k < 3; k++) {
        screen.nearness[k] = 1.0f / corners[k].z;
        vf scale = lens->focal * screen.nearness[k];
        screen.x[k] = corners[k].x * scale + lens->centre_x;
        screen.y[k] = corners[k].y * scale + lens->centre_y;
    }
    return screen;
}

/* The lanes whose triangles must be clipped. */
LANE_FUNCTION unsigned find_outliers(const brdf_lens *lens, const v3 corners[3]) {
    vf excess[3];
    UNROLLED
    for (int k = 0; k < 3; k++)
        excess[k] = v_max(v_max(v_abs(corners[k].x), v_abs(corners[k].y)) - lens->guard * corners[k].z,
                          lens->near - corners[k].z);
    return v_mask_bits(v_positive(v_max3(excess)));
}

static inline void clip_lane(const brdf_lens *lens, const v3 corners[3], int lane, brdf_polygon *polygon) {
    const vec3 triangle[3] = {v3_lane(&corners[0], lane), v3_lane(&corners[1], lane),
                              v3_lane(&corners[2], lane)};
    brdf_clip_triangle(lens, triangle, polygon);
}

/* Triangle `k` of the fan that covers the polygon, in every lane. */
static inline screen_triangles project_fan(const brdf_lens *lens, const brdf_polygon *polygon, int k) {
    const v3 corners[3] = {v3_splat(polygon->corners[0]), v3_splat(polygon->corners[k + 1]),
                           v3_splat(polygon->corners[k + 2])};
    return project(lens, corners);
}

/* The whole numbers, from 0 to size - 1, that lie within `slack` of the corners' range. None if last < first.
 */
LANE_FUNCTION void find_range(const vf corners[3], float slack, int size, vf *first, vf *last) {
    *first = v_ceil(v_clamp(v_min3(corners) - slack, 0, (float)size));
    *last = v_floor(v_clamp(v_max3(corners) + slack, -1, (float)(size - 1)));
}

/* The weights of corners 1 and 2. */
typedef struct weights {
    vf second, third;
} weights;

/* A ray d from the eye meets the triangle with weights (d . second, d . third) / (d . normal), at depth
 * distance / (d . normal) (Moller and Trumbore 1997). It needs no clipping, and holds behind the eye. */
typedef struct triangle_planes {
    v3 normal, second, third;
    vf distance;
} triangle_planes;

LANE_FUNCTION triangle_planes find_planes(const v3 corners[3]) {
    v3 edge1 = v3_sub(corners[1], corners[0]), edge2 = v3_sub(corners[2], corners[0]),
       normal = v3_cross(edge1, edge2);
    return (triangle_planes){normal, v3_cross(edge2, corners[0]), v3_cross(corners[0], edge1),
                             v3_dot(normal, corners[0])};
}

/* Rounding can put a sample far outside a triangle that is seen edge on, so the weights are kept inside. */
LANE_FUNCTION weights find_weights(const triangle_planes *planes, vf x, vf y) {
    vf scale = 1.0f / (planes->normal.x * x + (planes->normal.y * y + planes->normal.z));
    vf second = v_clamp((planes->second.x * x + (planes->second.y * y + planes->second.z)) * scale, 0, 1);
    vf third = v_max((planes->third.x * x + (planes->third.y * y + planes->third.z)) * scale, v_splat(0));
    return (weights){second, v_min(third, 1.0f - second)};
}

LANE_FUNCTION vf blend(vf a, vf b, vf c, weights at) {
    return a + at.second * (b - a) + at.third * (c - a);
}

#endif
