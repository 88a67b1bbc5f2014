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
} brdf_occluder;

typedef struct brdf_occluders {
    brdf_tree_node *nodes; /* the root is first */
    brdf_occluder *triangles;
} brdf_occluders;

/* `triangle_count` is the scene's, and at least 1. Release `occluders` even after a failure. */
bool brdf_build_occluders(const brdf_scene *scene, size_t triangle_count, brdf_pool *pool,
                          brdf_occluders *occluders, brdf_error *error);
void brdf_occluders_release(brdf_occluders *occluders);

#endif
