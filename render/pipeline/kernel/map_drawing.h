/* Drawing a light's map: triangles are projected and listed under the top nodes (map_binning.c), and then
 * each node's cells are worked out from its list (map_cells.c). */
#ifndef BRDF_PIPELINE_KERNEL_MAP_DRAWING_H
#define BRDF_PIPELINE_KERNEL_MAP_DRAWING_H

#include "common/memory.h"
#include "render/pipeline/kernel/stages.h"

/* A triangle as the light sees it: counter-clockwise, in top cells from the corner of its face. */
typedef struct map_image {
    float x[3], y[3], nearness[3];
    uint32_t triangle;
} map_image;

/* Memory that one node after another uses. Start from zero. */
typedef struct node_scratch {
    struct map_shape *shapes;
    struct listed_shape *lists; /* a stack, with a list for each level that is being split */
    size_t shape_capacity, list_capacity;
} node_scratch;

/* Fills the top node at `across` and `row` of a face from the `count` images that `listed` names. False if
 * there is too little memory. */
bool KERNEL(draw_node)(const brdf_occluders *occluders, brdf_map_share *share, int face, int across, int row,
                       const map_image *images, const uint32_t *listed, uint32_t count,
                       node_scratch *scratch);

/* The faces of a cube look along z, -z, x, -x, y and -y. */
LANE_FUNCTION v3 turn_to_face(v3 q, int face) {
    v3 turned = face < 2 ? q : face < 4 ? (v3){q.y, q.z, q.x} : (v3){q.z, q.x, q.y};
    return (v3){turned.x, turned.y, face % 2 ? -turned.z : turned.z};
}

LANE_FUNCTION v3 in_light_space(const brdf_light_map *map, v3 point) {
    return v3_turn(map->axes, v3_sub(point, v3_splat(map->origin)));
}

/* The place in top cells, and the nearness. */
LANE_FUNCTION v3 project_on_face(const brdf_light_map *map, v3 q) {
    const bool is_distant = map->emitter->directional;
    const float middle = 0.5f * BRDF_NODE_SIDE * (float)map->side;
    vf nearness = is_distant ? 2.0f - q.z : 1.0f / q.z,
       scale = is_distant ? v_splat(map->scale) : map->scale * nearness;
    return (v3){q.x * scale + middle, q.y * scale + middle, nearness};
}

#endif
