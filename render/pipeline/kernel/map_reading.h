/* What a light's map says of points. */
#ifndef BRDF_PIPELINE_KERNEL_MAP_READING_H
#define BRDF_PIPELINE_KERNEL_MAP_READING_H

#include "render/pipeline/kernel/map_drawing.h"

/* Where the light grazes a surface, LOWEST_BLOCKER is measured as if it stood this high. */
#define LOWEST_COSINE 0.1f

typedef struct map_place {
    vf x, y, nearness;
    vu face;
    vf stretch; /* how many top cells a step of 1 from the point can cross */
} map_place;

LANE_FUNCTION map_place place_on_map(const brdf_light_map *map, v3 point) {
    v3 q = in_light_space(map, point);
    vu face = vu_splat(0);
    if (map->faces > 1) {
        const v3 size = v3_abs(q);
        const vmask along_x = v_less(size.z, size.x), along_y = v_less(v_max(size.x, size.z), size.y);
        q = v3_select(along_y, turn_to_face(q, 4), v3_select(along_x, turn_to_face(q, 2), q));
        face = vu_select(along_y, vu_splat(4), vu_select(along_x, vu_splat(2), face)) + (v_bits(q.z) >> 31);
        q.z = v_abs(q.z);
    }
    const v3 image = project_on_face(map, q);
    const vf aside = v_max(v_abs(q.x), v_abs(q.y)) * image.z;
    return (map_place){image.x, image.y, image.z, face,
                       map->emitter->directional ? v_splat(map->scale * map->unit)
                                                 : map->scale * image.z * v_rough_root(1.0f + aside * aside)};
}

/* The way to the light. */
typedef struct light_path {
    v3 direction;  /* unit */
    vf per_length; /* 1 for a distant light */
} light_path;

LANE_FUNCTION light_path path_to(const brdf_emitter *emitter, v3 point) {
    if (emitter->directional)
        return (light_path){v3_splat(emitter->centre), v_splat(1)};
    const v3 to_light = v3_sub(v3_splat(emitter->centre), point);
    const vf per_length = v3_inverse_length(to_light);
    return (light_path){v3_scale(to_light, per_length), per_length};
}

/* The share of the path that lies within LOWEST_BLOCKER of the triangle's plane; none if it leads through the
 * triangle. */
LANE_FUNCTION vf find_leniency(light_path path, v3 face, vf pixel_width) {
    const vf cosine = v3_dot(path.direction, face);
    return v_select(
        v_positive(cosine),
        v_rough_ratio(LOWEST_BLOCKER * pixel_width * path.per_length, v_max(cosine, v_splat(LOWEST_COSINE))),
        v_splat(0));
}

/* A vector of points on their way down through the cells, and what is found. */
typedef struct map_probe {
    vf x, y, radius; /* in cells of the current level: the place, and how far round it the answer must hold */
    vf nearness, raised; /* the second with the leniency */
    uint32_t cells[LANES];
    vu lists;                  /* of the lanes that stay unsettled, if their radius is 0 */
    unsigned lanes, lit, dark; /* the first are still descending */
} map_probe;

LANE_FUNCTION vu cell_in_node(vf x, vf y) {
    return v_to_int(y) % BRDF_NODE_SIDE * BRDF_NODE_SIDE + v_to_int(x) % BRDF_NODE_SIDE;
}

/* `radius` is in the scene's units. */
LANE_FUNCTION void start_probe(const brdf_light_map *map, v3 points, vf leniency, vf radius, unsigned lanes,
                               map_probe *probe) {
    const map_place at = place_on_map(map, points);
    const uint32_t side = (uint32_t)map->side;
    const float last = (float)(side * BRDF_NODE_SIDE) * (1 - 0x1p-23f);
    const vf x = v_clamp(at.x, 0, last), y = v_clamp(at.y, 0, last);
    const vu node = (at.face * side + v_to_int(y) / BRDF_NODE_SIDE) * side + v_to_int(x) / BRDF_NODE_SIDE;
    probe->x = x;
    probe->y = y;
    probe->radius = radius * at.stretch;
    probe->nearness = at.nearness;
    probe->raised = at.nearness + leniency * (map->emitter->directional ? v_splat(map->unit) : at.nearness);
    vu_store(probe->cells, node * BRDF_NODE_CELLS + cell_in_node(x, y));
    probe->lists = vu_splat(0);
    probe->lanes = lanes;
    probe->lit = probe->dark = 0;
}

/* Takes up to BLOCK_VECTORS. Each lane descends for as long as a cell and its margin hold its radius. */
void KERNEL(consult_cells)(const brdf_light_map *map, map_probe *probes, int count);

/* A vector of rays toward the light. A blocker within `least` of the path's length is overlooked. */
typedef struct map_rays {
    v3 origin;
    vf least;
    vu owners;
} map_rays;

/* Takes up to BLOCK_VECTORS, each with its probe, of no radius. Lists the owners of the rays that are
 * blocked, for which there must be LANES to spare, and returns their count. */
int KERNEL(find_blocked)(const brdf_occluders *occluders, const brdf_light_map *map, const map_rays *all,
                         map_probe *probes, int count, uint32_t *blocked);

#endif
