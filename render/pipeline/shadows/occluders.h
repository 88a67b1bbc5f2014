/* The scene's triangles in world space, under a tree of bounding boxes, for shadow rays. */
#ifndef BRDF_PIPELINE_OCCLUDERS_H
#define BRDF_PIPELINE_OCCLUDERS_H

#include "common/pool.h"
#include "render/scene/scene.h"

typedef struct brdf_box {
    float low[3], high[3];
} brdf_box;

/* A leaf has `count` triangles from `first`. Otherwise `count` is 0, and the children are nodes `first` and
 * `first` + 1. */
typedef struct brdf_tree_node {
    brdf_box box;
    uint32_t first, count;
} brdf_tree_node;

typedef struct brdf_occluder {
    vec3 corners[3];
    uint32_t cutout; /* 0 if it is solid, or else its index + 1 among the cutouts */
} brdf_occluder;

static inline vec3 brdf_occluder_normal(const brdf_occluder *triangle) {
    const vec3 *corners = triangle->corners;
    return vec3_cross(vec3_sub(corners[1], corners[0]), vec3_sub(corners[2], corners[0]));
}

/* Where a triangle's holes are. */
typedef struct brdf_occluder_cutout {
    const brdf_cutout *cutout;
    float uvs[3][2];
} brdf_occluder_cutout;

#define BRDF_NO_NEIGHBOUR UINT32_MAX

typedef struct brdf_occluders {
    brdf_occluder *triangles;
    uint32_t count;
    brdf_box bounds;
    brdf_occluder_cutout *cutouts;
    uint32_t cutout_count;
    /* The root, one unused, and then pairs of children, each pair in one cache line; NULL without a tree. */
    brdf_tree_node *nodes;
    /* Three for each triangle: the one across its edge from each corner to the next. A triangle with two
     * corners at one point is its own neighbour. */
    uint32_t *neighbours;
} brdf_occluders;

static inline bool brdf_is_solid(const brdf_occluders *occluders, uint32_t triangle) {
    return !occluders->triangles[triangle].cutout;
}

/* Whether a triangle with holes is there at a point. The weights of its corners need not add up to 1. */
bool brdf_is_there(const brdf_occluders *occluders, uint32_t cutout, const float weights[3]);

/* Of the objects that cast shadows. Release `occluders` even after a failure. */
bool brdf_gather_occluders(const brdf_scene *scene, brdf_occluders *occluders, brdf_error *error);

/* Makes room for `count` of the triangles of `all`, whose cutouts the subset borrows. */
bool brdf_start_subset(const brdf_occluders *all, size_t count, brdf_occluders *subset, brdf_error *error);
void brdf_add_occluder(brdf_occluders *occluders, brdf_occluder triangle);

/* From a poll of the triangles: the median of their places, and the distance from a point within which
 * `share` of them lie, which is never 0. */
vec3 brdf_usual_place(const brdf_occluders *occluders);
float brdf_polled_distance(const brdf_occluders *occluders, vec3 from, float share);

/* Puts the triangles in another order. There must be one at least. */
bool brdf_build_tree(brdf_occluders *occluders, brdf_pool *pool, brdf_error *error);
bool brdf_find_neighbours(brdf_occluders *occluders, brdf_error *error);
void brdf_occluders_release(brdf_occluders *occluders);

#endif
