/* The shadow of a light that is a point or a direction, at the points for which it is not yet known. */
#include "render/pipeline/kernel/map_reading.h"
#include "render/pipeline/kernel/rays.h"

LANE_FUNCTION unsigned lanes_in_use(const pixel_block *block, const lit_vectors *lit, int j) {
    return v_mask_bits(v_positive(lit->weight[j])) & first_lanes(block->count - lit->index[j] * LANES);
}

static void keep_lanes(lit_vectors *lit, const unsigned *lanes) {
    int count = 0;
    for (int j = 0; j < lit->count; j++) {
        lit->index[count] = lit->index[j];
        lit->wi[count] = lit->wi[j];
        lit->weight[count] = v_select(v_mask_of(lanes[j]), lit->weight[j], v_splat(0));
        count += lanes[j] != 0;
    }
    lit->count = count;
}

/* Both take the blocked lanes out of `clear`, which has those of each lit vector that are to be tried. */
static void ask_map(const workspace *work, const brdf_light_map *map, const lit_vectors *lit,
                    unsigned *clear) {
    map_rays all[BLOCK_VECTORS];
    map_probe probes[BLOCK_VECTORS];
    uint32_t blocked[BLOCK_PIXELS + LANES];
    int count = 0;
    for (int j = 0; j < lit->count; j++) {
        if (!clear[j])
            continue;
        const ray_start start = find_ray_start(work, lit->index[j]);
        const v3 origin = lift_origin(&start, lit->wi[j].z);
        const vf leniency = find_leniency(path_to(map->emitter, origin), start.face,
                                          work->block.position[lit->index[j]].z * (1 / work->lens.focal));
        all[count] = (map_rays){origin, v_splat(0), vu_lanes() + (uint32_t)(j * LANES)};
        start_probe(map, origin, leniency, v_splat(0), clear[j], &probes[count++]);
    }
    for (int k = count ? KERNEL(find_blocked)(&work->frame->stage.occluders, map, all, probes, count, blocked)
                       : 0;
         k-- > 0;)
        clear[blocked[k] / LANES] &= ~(1U << blocked[k] % LANES);
}

static void ask_tree(const workspace *work, const brdf_light *light, const lit_vectors *lit,
                     unsigned *clear) {
    rays all[BLOCK_VECTORS];
    int count = 0;
    for (int j = 0; j < lit->count; j++)
        if (clear[j])
            all[count++] = aim_rays(find_ray_origins(work, lit->index[j], lit->wi[j].z),
                                    v3_splat(light->vector), light->directional, clear[j]);
    KERNEL(trace_rays)(&work->frame->stage.occluders, all, count);
    for (int j = 0, k = 0; j < lit->count; j++)
        clear[j] = clear[j] ? all[k++].clear : 0;
}

void KERNEL(cast_shadows)(workspace *work, const brdf_light *light, const brdf_light_map *map, const vf *seen,
                          lit_vectors *lit) {
    unsigned asked[BLOCK_VECTORS], reached[BLOCK_VECTORS];
    for (int j = 0; j < lit->count; j++)
        reached[j] = asked[j] =
            lanes_in_use(&work->block, lit, j) & ~v_mask_bits(is_known(seen[lit->index[j]]));
    if (map)
        ask_map(work, map, lit, reached);
    else
        ask_tree(work, light, lit, reached);
    for (int j = 0; j < lit->count; j++) {
        lit->weight[j] *=
            v_select(v_mask_of(asked[j]), v_one_where(v_mask_of(reached[j])), seen[lit->index[j]]);
        reached[j] = v_mask_bits(v_positive(lit->weight[j]));
    }
    keep_lanes(lit, reached);
}

void KERNEL(cast_rays)(workspace *work, const brdf_occluders *tree, const v3 *targets, bool directional,
                       lit_vectors *lit) {
    rays all[BLOCK_VECTORS];
    unsigned reached[BLOCK_VECTORS];
    for (int j = 0; j < lit->count; j++)
        all[j] = aim_rays(find_ray_origins(work, lit->index[j], lit->wi[j].z), targets[j], directional,
                          lanes_in_use(&work->block, lit, j));
    KERNEL(trace_rays)(tree, all, lit->count);
    for (int j = 0; j < lit->count; j++)
        reached[j] = all[j].clear;
    keep_lanes(lit, reached);
}
