/* There is no map to alias, and no bias beyond rounding. */
#include "render/pipeline/kernel/rays.h"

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

/* The plane comes first: it rules out most of the surface that the rays start from. */
LANE_FUNCTION void meet_triangle(rays *r, const brdf_occluders *tree, const brdf_occluder *triangle,
                                 v3 normal) {
    const vec3 *corners = triangle->corners;
    v3 a = v3_sub(v3_splat(corners[0]), r->origin);
    vf height = v3_dot(normal, a), t = height / v3_dot(normal, r->direction);
    vmask crossing = v_positive(t) & v_less(t, v_splat(r->reach));
    if (!(r->clear & v_mask_bits(crossing)))
        return;
    v3 b = v3_sub(v3_splat(corners[1]), r->origin), c = v3_sub(v3_splat(corners[2]), r->origin);
    const vf sides[3] = {side_of(r, a, b), side_of(r, b, c), side_of(r, c, a)};
    vmask hit = crossing & is_within(sides);
    if (triangle->cutout)
        hit = v_mask_of(miss_holes(tree, vu_splat(triangle->cutout), sides, v_mask_bits(hit) & r->clear));
    r->clear &= ~v_mask_bits(hit) | r->counting;
    if (r->counting)
        r->crossings += v_one_where(hit);
}

static void meet_leaf(const brdf_occluders *tree, const brdf_tree_node *node, rays *all,
                      const uint16_t *inside, int count) {
    for (uint32_t t = 0; t < node->count; t++) {
        const brdf_occluder *triangle = &tree->triangles[node->first + t];
        v3 normal = v3_splat(brdf_occluder_normal(triangle));
        for (int k = 0; k < count; k++)
            meet_triangle(&all[inside[k]], tree, triangle, normal);
    }
}

LANE_FUNCTION void prefetch_contents(const brdf_occluders *tree, const brdf_tree_node *node) {
    const char *start =
        node->count ? (const char *)&tree->triangles[node->first] : (const char *)&tree->nodes[node->first];
    __builtin_prefetch(start);
    __builtin_prefetch(start + 64);
}

/* Takes the `listed` vectors of rays through a subtree together. Its two boxes are read once for all, and
 * sifting the list has no branch to mispredict. */
static void traverse(const brdf_occluders *tree, const brdf_tree_node *node, rays *all,
                     const uint16_t *listed, int count) {
    uint16_t inside[2][BLOCK_VECTORS];
    while (!node->count) {
        const brdf_tree_node *pair = &tree->nodes[node->first];
        prefetch_contents(tree, &pair[0]);
        prefetch_contents(tree, &pair[1]);
        int first = 0, second = 0;
        for (int k = 0; k < count; k++) {
            uint16_t j = listed[k];
            inside[0][first] = inside[1][second] = j;
            first += (hit_box(&all[j], &pair[0].box) & all[j].clear) != 0;
            second += (hit_box(&all[j], &pair[1].box) & all[j].clear) != 0;
        }
        if (first && second)
            traverse(tree, &pair[0], all, inside[0], first);
        count = second ? second : first;
        if (!count)
            return;
        node = &pair[second != 0];
        listed = inside[second != 0];
    }
    meet_leaf(tree, node, all, listed, count);
}

void KERNEL(trace_rays)(const brdf_occluders *tree, rays *all, int count) {
    uint16_t listed[BLOCK_VECTORS];
    for (int j = 0; j < BLOCK_VECTORS; j++)
        listed[j] = (uint16_t)j;
    if (count)
        traverse(tree, tree->nodes, all, listed, count);
}
