/* Shadows by casting a vector of rays at a time through the tree of occluders. There is no map to alias, and
 * no bias beyond rounding. */
#include "render/pipeline/kernel/walker.h"

/* origin + t direction, for t from 0 to `reach`. */
typedef struct rays {
    v3 origin, direction, inverse;
    float reach;
} rays;

LANE_FUNCTION vf safe_inverse(vf x) {
    return 1.0f / v_select(v_less(v_abs(x), v_splat(1e-20f)), v_splat(1e-20f), x);
}

LANE_FUNCTION void cross_slab(const brdf_box *box, int axis, vf origin, vf inverse, vf *enter, vf *leave) {
    vf low = (box->low[axis] - origin) * inverse, high = (box->high[axis] - origin) * inverse;
    *enter = v_max(v_min(low, high), *enter);
    *leave = v_min(v_max(low, high), *leave);
}

/* The factor covers the rounding of the six distances (Ize 2013). */
LANE_FUNCTION unsigned hit_box(const rays *r, const brdf_box *box) {
    vf enter = v_splat(0), leave = v_splat(r->reach);
    cross_slab(box, 0, r->origin.x, r->inverse.x, &enter, &leave);
    cross_slab(box, 1, r->origin.y, r->inverse.y, &enter, &leave);
    cross_slab(box, 2, r->origin.z, r->inverse.z, &enter, &leave);
    return v_mask_bits(v_at_most(enter, leave * 1.000001f));
}

/* Which side of an edge the ray passes. Swapping the ends negates it exactly, so no ray slips between two
 * triangles. */
LANE_FUNCTION vf side_of(const rays *r, v3 from, v3 to) {
    return v3_dot(r->direction, v3_cross(v3_sub(to, from), v3_add(to, from)));
}

LANE_FUNCTION unsigned hit_triangle(const rays *r, const brdf_occluder *triangle, unsigned active) {
    const vec3 *corners = triangle->corners;
    v3 a = v3_sub(v3_splat(corners[0]), r->origin), b = v3_sub(v3_splat(corners[1]), r->origin),
       c = v3_sub(v3_splat(corners[2]), r->origin);
    const vf sides[3] = {side_of(r, a, b), side_of(r, b, c), side_of(r, c, a)};
    active &= v_mask_bits(v_at_most(v_splat(0), v_min3(sides)) | v_at_most(v_max3(sides), v_splat(0)));
    if (!active)
        return 0;
    v3 normal = v3_splat(vec3_cross(vec3_sub(corners[1], corners[0]), vec3_sub(corners[2], corners[0])));
    vf t = v3_dot(normal, a) / v3_dot(normal, r->direction);
    return active & v_mask_bits(v_positive(t) & v_less(t, v_splat(r->reach)));
}

/* Returns those of the `active` rays that meet nothing. */
static unsigned find_clear(const brdf_occluders *tree, const rays *r, unsigned active) {
    uint32_t pending[BRDF_MAX_TREE_DEPTH] = {0};
    for (int count = 1; count && active;) {
        const brdf_tree_node *node = &tree->nodes[pending[--count]];
        unsigned inside = hit_box(r, &node->box) & active;
        if (!inside)
            continue;
        for (uint32_t k = 0; k < node->count; k++)
            active &= ~hit_triangle(r, &tree->triangles[node->first + k], inside);
        if (!node->count) {
            pending[count++] = node->first + 1;
            pending[count++] = node->first;
        }
    }
    return active;
}

/* Near the terminator, the facets of a coarse mesh would shadow each other where its smooth surface is lit.
 * So as the light sinks below 30 degrees, rays start from that surface and not from the facet. */
LANE_FUNCTION rays aim_rays(const workspace *work, const brdf_light *light, int v, vf cosine) {
    const span_details *details = &work->details;
    int pixel = work->block.first + v * LANES;
    pixel_spans own = spans_at(&work->spans, pixel);
    vf w = v_load(work->spans.parameters + pixel);
    vf bulge = spread(details->bulge[0], own) + w * interpolate(details->bulge[1], details->bulge[2], own, w);
    vf lift = v_max(bulge, v_splat(0)) * v_clamp(2.0f - 4.0f * cosine, 0, 1);
    v3 origin = v3_add_scaled(interpolate_vector(&details->origin, own, w),
                              v3_turn(work->frame->view.to_world, load_normals(&work->spans, pixel)), lift);
    v3 direction = light->directional ? v3_splat(light->vector) : v3_sub(v3_splat(light->vector), origin);
    return (rays){origin,
                  direction,
                  {safe_inverse(direction.x), safe_inverse(direction.y), safe_inverse(direction.z)},
                  light->directional ? INFINITY : 0.9999f};
}

void KERNEL(cast_shadows)(const workspace *work, const brdf_light *light, lit_vectors *lit) {
    static const uint32_t lane_bits[] = {1,   2,   4,    8,    16,   32,   64,    128,
                                         256, 512, 1024, 2048, 4096, 8192, 16384, 32768};
    int count = 0;
    for (int j = 0; j < lit->count; j++) {
        int v = lit->index[j];
        rays r = aim_rays(work, light, v, lit->wi[j].z);
        unsigned facing =
            v_mask_bits(v_positive(lit->weight[j])) & first_lanes(work->block.count - v * LANES);
        unsigned clear = find_clear(&work->frame->stage.occluders, &r, facing);
        lit->index[count] = v;
        lit->wi[count] = lit->wi[j];
        lit->weight[count] =
            v_select(vu_differ(vu_load(lane_bits) & clear, vu_splat(0)), lit->weight[j], v_splat(0));
        count += clear != 0;
    }
    lit->count = count;
}
