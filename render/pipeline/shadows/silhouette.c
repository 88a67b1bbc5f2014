#include "render/pipeline/shadows/silhouette.h"

#include "common/memory.h"

enum { HALVING_DEPTH = 40 /* from here on splits are even, which bounds the depth */ };

/* The sides of a triangle that hold some of the light. */
enum { IN_FRONT = 1, BEHIND = 2 };

static inline brdf_plane plane_of(const brdf_occluder *triangle) {
    vec3 normal = brdf_occluder_normal(triangle);
    return (brdf_plane){normal, vec3_dot(normal, triangle->corners[0])};
}

static inline uint8_t find_sides(const brdf_occluder *triangle, const brdf_emitter *emitter) {
    vec3 normal = brdf_occluder_normal(triangle);
    float height = vec3_dot(normal, emitter->directional ? emitter->centre
                                                         : vec3_sub(emitter->centre, triangle->corners[0]));
    float reach =
        emitter->is_soft
            ? 0.5f * (fabsf(vec3_dot(normal, emitter->sides[0])) + fabsf(vec3_dot(normal, emitter->sides[1])))
            : 0;
    return (uint8_t)((height + reach >= 0) * IN_FRONT | (height - reach <= 0) * BEHIND);
}

/* Whether the line in which the triangle meets the light's plane has a bounding box that reaches the light.
 */
static bool cuts_light(const brdf_occluder *triangle, const brdf_emitter *emitter) {
    float heights[3], low[2] = {INFINITY, INFINITY}, high[2] = {-INFINITY, -INFINITY};
    for (int k = 0; k < 3; k++)
        heights[k] = vec3_dot(vec3_sub(triangle->corners[k], emitter->corner), emitter->normal);
    for (int k = 0; k < 3; k++) {
        int next = (k + 1) % 3;
        if ((heights[k] < 0) == (heights[next] < 0))
            continue;
        vec3 along = vec3_scale(vec3_sub(triangle->corners[next], triangle->corners[k]),
                                heights[k] / (heights[k] - heights[next]));
        for (int axis = 0; axis < 2; axis++) {
            float cell = vec3_dot(vec3_add(vec3_sub(triangle->corners[k], emitter->corner), along),
                                  emitter->to_cells[axis]);
            low[axis] = min_float(cell, low[axis]);
            high[axis] = max_float(cell, high[axis]);
        }
    }
    return high[0] > 0 && high[1] > 0 && low[0] < BRDF_CELL_ROWS && low[1] < BRDF_CELL_ROWS;
}

static bool add_edge(const brdf_occluders *occluders, uint32_t edge, brdf_silhouette *silhouette) {
    if (!brdf_reserve(&silhouette->edges, &silhouette->edge_capacity, silhouette->count + 1,
                      sizeof(brdf_edge), NULL)) {
        silhouette->out_of_memory = true;
        return false;
    }
    const brdf_occluder *own = &occluders->triangles[edge / 3];
    uint32_t other = occluders->neighbours[edge];
    brdf_edge *added = &silhouette->edges[silhouette->count++];
    *added = (brdf_edge){
        own->corners[edge % 3], own->corners[(edge + 1) % 3], {plane_of(own)}, other == BRDF_NO_NEIGHBOUR};
    if (!added->is_border)
        added->faces[1] = plane_of(&occluders->triangles[other]);
    return true;
}

/* A shared edge is taken from the later of its triangles. */
static bool collect_edges(const brdf_occluders *occluders, const brdf_emitter *emitter, size_t most_edges,
                          uint8_t *sides, brdf_silhouette *silhouette) {
    const brdf_emitter light = *emitter; /* a copy, which the stores of bytes cannot alias */
    for (uint32_t t = 0; t < occluders->count; t++) {
        sides[t] = find_sides(&occluders->triangles[t], &light);
        if (light.is_soft && !light.directional && cuts_light(&occluders->triangles[t], &light))
            return false;
    }
    for (uint32_t t = 0, edge = 0; t < occluders->count; t++)
        for (int k = 0; k < 3; k++, edge++) {
            uint32_t other = occluders->neighbours[edge];
            bool is_border = other == BRDF_NO_NEIGHBOUR;
            if ((is_border || ((sides[t] | sides[other]) == (IN_FRONT | BEHIND) && other < t)) &&
                (silhouette->count == most_edges || !add_edge(occluders, edge, silhouette)))
                return false;
        }
    return true;
}

/* Sets the node's sphere, and returns the axis along which the middles of its edges lie furthest apart. */
static vec3 enclose_edges(const brdf_edge *edges, uint32_t count, brdf_edge_node *node) {
    vec3 low = edges->from, high = low;
    for (const brdf_edge *e = edges; e < edges + count; e++) {
        low = (vec3){min_float(min_float(e->from.x, e->to.x), low.x),
                     min_float(min_float(e->from.y, e->to.y), low.y),
                     min_float(min_float(e->from.z, e->to.z), low.z)};
        high = (vec3){max_float(max_float(e->from.x, e->to.x), high.x),
                      max_float(max_float(e->from.y, e->to.y), high.y),
                      max_float(max_float(e->from.z, e->to.z), high.z)};
    }
    node->centre = vec3_scale(vec3_add(low, high), 0.5f);
    float square = 0;
    vec3 spread = {0, 0, 0};
    for (const brdf_edge *e = edges; e < edges + count; e++) {
        vec3 a = vec3_sub(e->from, node->centre), b = vec3_sub(e->to, node->centre);
        square = max_float(max_float(vec3_dot(a, a), vec3_dot(b, b)), square);
        spread = vec3_add(spread, (vec3){fabsf(a.x + b.x), fabsf(a.y + b.y), fabsf(a.z + b.z)});
    }
    node->radius = sqrtf(square);
    return spread.x > max_float(spread.y, spread.z) ? (vec3){1, 0, 0}
           : spread.y > spread.z                    ? (vec3){0, 1, 0}
                                                    : (vec3){0, 0, 1};
}

/* Splits at the centre. Returns the first node that the subtree left unused. */
static uint32_t build(brdf_silhouette *tree, brdf_edge_node *node, uint32_t free_node, int depth) {
    brdf_edge *edges = tree->edges + node->first;
    vec3 axis = enclose_edges(edges, node->count, node);
    if (node->count <= BRDF_LEAF_EDGES)
        return free_node;
    uint32_t left = 0;
    for (uint32_t k = 0; k < node->count && depth < HALVING_DEPTH; k++)
        if (vec3_dot(vec3_add(edges[k].from, edges[k].to), axis) < 2 * vec3_dot(node->centre, axis)) {
            brdf_edge edge = edges[k];
            edges[k] = edges[left];
            edges[left++] = edge;
        }
    if (!left || left == node->count)
        left = node->count / 2;
    brdf_edge_node *children = &tree->nodes[free_node];
    children[0] = (brdf_edge_node){.first = node->first, .count = left};
    children[1] = (brdf_edge_node){.first = node->first + left, .count = node->count - left};
    node->first = free_node;
    node->count = 0;
    return build(tree, &children[1], build(tree, &children[0], free_node + 2, depth + 1), depth + 1);
}

void brdf_find_silhouette(const brdf_occluders *occluders, const brdf_emitter *emitter, size_t most_edges,
                          brdf_silhouette *silhouette) {
    uint8_t *sides = brdf_allocate_aligned(occluders->count, 1, NULL);
    silhouette->out_of_memory = !sides;
    silhouette->is_complete = sides && collect_edges(occluders, emitter, most_edges, sides, silhouette);
    free(sides);
    if (!silhouette->is_complete || !silhouette->count)
        return;
    silhouette->out_of_memory = !brdf_reserve(&silhouette->nodes, &silhouette->node_capacity,
                                              2 * silhouette->count, sizeof *silhouette->nodes, NULL);
    if (silhouette->out_of_memory)
        return;
    silhouette->nodes[0] = (brdf_edge_node){.count = (uint32_t)silhouette->count};
    build(silhouette, silhouette->nodes, 1, 0);
}

void brdf_silhouette_release(brdf_silhouette *silhouette) {
    free(silhouette->edges);
    free(silhouette->nodes);
}
