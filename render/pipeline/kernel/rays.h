/* Shadow rays, which a block casts together through the tree of occluders. */
#ifndef BRDF_PIPELINE_KERNEL_RAYS_H
#define BRDF_PIPELINE_KERNEL_RAYS_H

#include "render/pipeline/kernel/walker.h"

/* A ray stops this short of a light, which may lie on a surface. */
#define LIGHT_REACH 0.9999f

/* origin + t direction, for t from 0 to `reach`. */
typedef struct rays {
    v3 origin, direction, inverse;
    vf crossings; /* how many triangles each counting lane has met */
    float reach;
    unsigned clear;    /* the lanes that are still under way */
    unsigned counting; /* the lanes that go on through whatever they meet */
} rays;

LANE_FUNCTION vf safe_inverse(vf x) {
    return 1.0f / v_select(v_less(v_abs(x), v_splat(1e-20f)), v_splat(1e-20f), x);
}

/* Toward a point, or in a direction. */
LANE_FUNCTION rays aim_rays(v3 origin, v3 target, bool directional, unsigned lanes) {
    v3 direction = directional ? target : v3_sub(target, origin);
    return (rays){
        .origin = origin,
        .direction = direction,
        .inverse = {safe_inverse(direction.x), safe_inverse(direction.y), safe_inverse(direction.z)},
        .reach = directional ? INFINITY : LIGHT_REACH,
        .clear = lanes};
}

/* Which side of an edge the ray passes, given the edge's ends from the ray's origin. Swapping them negates it
 * exactly, so no ray slips between two triangles. */
LANE_FUNCTION vf side_of(const rays *r, v3 from, v3 to) {
    return v3_dot(r->direction, v3_cross(v3_sub(to, from), v3_add(to, from)));
}

/* Given side_of for a triangle's edges. */
LANE_FUNCTION vmask is_within(const vf sides[3]) {
    return v_at_most(v_splat(0), v_min3(sides)) | v_at_most(v_max3(sides), v_splat(0));
}

/* Returns those of the `hits` that do not pass through a hole. An edge's side weighs the corner opposite. */
LANE_FUNCTION unsigned miss_holes(const brdf_occluders *occluders, vu cutouts, const vf sides[3],
                                  unsigned hits) {
    for (unsigned lanes = hits & lanes_with(cutouts, ~0U); lanes; lanes &= lanes - 1) {
        const int k = __builtin_ctz(lanes);
        const float weights[3] = {LANE(sides[1], k), LANE(sides[2], k), LANE(sides[0], k)};
        if (!brdf_is_there(occluders, LANE(cutouts, k), weights))
            hits &= ~(1U << k);
    }
    return hits;
}

/* Returns their cutouts. */
LANE_FUNCTION vu load_occluders(const brdf_occluders *occluders, const uint32_t *numbers, v3 corners[3]) {
    vf columns[4];
    UNROLLED
    for (int k = 0; k < 3; k++) {
        v_load_rows(&occluders->triangles->corners[k], sizeof *occluders->triangles, numbers, 1, columns);
        corners[k] = (v3){columns[0], columns[1], columns[2]};
    }
    return v_bits(columns[3]);
}

/* Takes up to BLOCK_VECTORS. */
void KERNEL(trace_rays)(const brdf_occluders *tree, rays *all, int count);

/* A vector of a block's points, in world space. The smooth surface lies `bulge` along the normal. */
typedef struct ray_start {
    v3 origin, normal, face;
    vf bulge;
} ray_start;

LANE_FUNCTION ray_start find_ray_start(const workspace *work, int v) {
    const span_details *details = &work->details;
    int pixel = work->block.first + v * LANES;
    pixel_spans own = spans_at(&work->spans, pixel);
    vf w = v_load(work->spans.parameters + pixel);
    vf bulge = spread(details->bulge[0], own) + w * interpolate(details->bulge[1], details->bulge[2], own, w);
    return (ray_start){
        interpolate_vector(&details->origin, own, w),
        v3_turn(work->frame->view.to_world, load_normals(&work->spans, pixel)),
        {spread(details->face[0], own), spread(details->face[1], own), spread(details->face[2], own)},
        v_max(bulge, v_splat(0))};
}

/* Near the terminator, the facets of a coarse mesh would shadow each other where its smooth surface is lit.
 * So as the light sinks below 30 degrees, rays start from that surface and not from the facet. */
LANE_FUNCTION vf share_of_lift(vf cosine) {
    return v_clamp(2.0f - 4.0f * cosine, 0, 1);
}

/* Where rays start for a light at that cosine from the normal. */
LANE_FUNCTION v3 lift_origin(const ray_start *start, vf cosine) {
    return v3_add_scaled(start->origin, start->normal, start->bulge * share_of_lift(cosine));
}

LANE_FUNCTION v3 find_ray_origins(const workspace *work, int v, vf cosine) {
    const ray_start start = find_ray_start(work, v);
    return lift_origin(&start, cosine);
}

#endif
