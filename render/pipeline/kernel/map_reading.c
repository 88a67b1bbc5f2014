/* Each step here is a chain of loads that wait for each other. So every step is taken for all vectors before
 * the next, and the processor overlaps them. */
#include "render/pipeline/kernel/map_reading.h"

#include "render/pipeline/kernel/rays.h"

LANE_FUNCTION void descend(const brdf_map_cell *cells, map_probe *probe) {
    vf cell[4];
    v_load_rows(cells, sizeof *cells, probe->cells, 1, cell);
    const vf x = probe->x - v_floor(probe->x), y = probe->y - v_floor(probe->y), right = x - 0.5f,
             down = y - 0.5f;
    const vu slopes = v_bits(cell[1]), link = v_bits(cell[3]);
    const vf front = cell[0] + v_from_bits(slopes & 0xffff0000) * right + v_from_bits(slopes << 16) * down;
    const unsigned held =
        probe->lanes & v_mask_bits(v_at_most(v_max(v_abs(right), v_abs(down)) + probe->radius,
                                             v_splat(0.5f + BRDF_CELL_MARGIN)));
    const unsigned dark = held & v_mask_bits(v_less(probe->raised, cell[2])),
                   lit = held & v_mask_bits(v_less(front, probe->raised)) & ~dark,
                   open = held & ~(lit | dark);
    const unsigned deeper = open & lanes_with(link, BRDF_SPLIT_CELL);
    probe->x = x * BRDF_NODE_SIDE;
    probe->y = y * BRDF_NODE_SIDE;
    probe->radius *= BRDF_NODE_SIDE;
    probe->lists = vu_select(v_mask_of(open & ~deeper), link, probe->lists);
    vu_store(probe->cells,
             vu_select(v_mask_of(deeper), (link & ~BRDF_SPLIT_CELL) + cell_in_node(probe->x, probe->y),
                       vu_splat(0)));
    probe->lanes = deeper;
    probe->lit |= lit;
    probe->dark |= dark;
}

void KERNEL(consult_cells)(const brdf_light_map *map, map_probe *probes, int count) {
    uint16_t listed[BLOCK_VECTORS];
    for (int k = 0; k < BLOCK_VECTORS; k++)
        listed[k] = (uint16_t)k;
    for (int kept = 0; count; count = kept, kept = 0) {
        for (int k = 0; k < count; k++)
            descend(map->store.cells, &probes[listed[k]]);
        for (int k = 0; k < count; k++) {
            listed[kept] = listed[k];
            kept += probes[listed[k]].lanes != 0;
        }
    }
}

enum { RAY_X, RAY_Y, RAY_Z, RAY_NEARNESS, RAY_LEAST, RAY_ENTRY, RAY_OWNER, RAY_FIELDS };

/* The rays that are under way, packed so that vectors stay full. */
typedef struct ray_queue {
    uint32_t fields[RAY_FIELDS][BLOCK_PIXELS + LANES];
} ray_queue;

LANE_FUNCTION int enqueue(ray_queue *queue, int count, const vu fields[RAY_FIELDS], unsigned lanes) {
    UNROLLED
    for (int k = 0; k < RAY_FIELDS; k++)
        vu_store_chosen(queue->fields[k] + count, lanes, fields[k]);
    return count + __builtin_popcount(lanes);
}

/* Returns the lanes whose rays meet their triangles. */
LANE_FUNCTION unsigned meet_triangles(const brdf_occluders *occluders, const uint32_t *triangles,
                                      const rays *r, vf least) {
    v3 corners[3];
    const vu cutouts = load_occluders(occluders, triangles, corners);
    const v3 normal = v3_cross(v3_sub(corners[1], corners[0]), v3_sub(corners[2], corners[0]));
    const v3 a = v3_sub(corners[0], r->origin), b = v3_sub(corners[1], r->origin),
             c = v3_sub(corners[2], r->origin);
    const vf t = v3_dot(normal, a) / v3_dot(normal, r->direction);
    const vf sides[3] = {side_of(r, a, b), side_of(r, b, c), side_of(r, c, a)};
    const unsigned hits =
        r->clear & v_mask_bits(v_less(least, t) & v_less(t, v_splat(r->reach)) & is_within(sides));
    return miss_holes(occluders, cutouts, sides, hits);
}

/* Tries each ray against the next triangle of its cell's list, and returns how many go on. */
LANE_FUNCTION int advance_rays(const brdf_occluders *occluders, const brdf_light_map *map, ray_queue *queue,
                               int count, uint32_t **blocked) {
    const v3 light = v3_splat(map->emitter->centre);
    const bool is_distant = map->emitter->directional;
    uint32_t triangles[BLOCK_PIXELS];
    unsigned goes_on[BLOCK_VECTORS];
    int kept = 0;
    for (int k = 0; k < RAY_FIELDS; k++)
        vu_store(queue->fields[k] + count, vu_splat(0));
    for (int first = 0; first < count; first += LANES) {
        vf pair[4];
        v_load_rows(map->store.entries, sizeof(brdf_map_entry), queue->fields[RAY_ENTRY] + first, 1, pair);
        vu_store(triangles + first, v_bits(pair[1]));
        goes_on[first / LANES] = v_mask_bits(
            v_less(v_from_bits(vu_load(queue->fields[RAY_NEARNESS] + first)), pair[2]) & v_positive(pair[2]));
    }
    for (int first = 0; first < count; first += LANES) {
        vu fields[RAY_FIELDS];
        UNROLLED
        for (int k = 0; k < RAY_FIELDS; k++)
            fields[k] = vu_load(queue->fields[k] + first);
        const v3 origin = {v_from_bits(fields[RAY_X]), v_from_bits(fields[RAY_Y]),
                           v_from_bits(fields[RAY_Z])};
        const rays r = aim_rays(origin, light, is_distant, first_lanes(count - first));
        const unsigned hit = meet_triangles(occluders, triangles + first, &r, v_from_bits(fields[RAY_LEAST]));
        vu_store_chosen(*blocked, hit, fields[RAY_OWNER]);
        *blocked += __builtin_popcount(hit);
        fields[RAY_ENTRY] += 1;
        kept = enqueue(queue, kept, fields, r.clear & ~hit & goes_on[first / LANES]);
    }
    return kept;
}

int KERNEL(find_blocked)(const brdf_occluders *occluders, const brdf_light_map *map, const map_rays *all,
                         map_probe *probes, int count, uint32_t *blocked) {
    uint32_t *next = blocked;
    ray_queue queue;
    int queued = 0;
    KERNEL(consult_cells)(map, probes, count);
    for (int j = 0; j < count; j++) {
        const v3 *origin = &all[j].origin;
        const vu fields[RAY_FIELDS] = {
            v_bits(origin->x),    v_bits(origin->y), v_bits(origin->z), v_bits(probes[j].nearness),
            v_bits(all[j].least), probes[j].lists,   all[j].owners};
        vu_store_chosen(next, probes[j].dark, all[j].owners);
        next += __builtin_popcount(probes[j].dark);
        queued = enqueue(&queue, queued, fields, lanes_with(probes[j].lists, ~0U));
    }
    while (queued)
        queued = advance_rays(occluders, map, &queue, queued, &next);
    return (int)(next - blocked);
}
