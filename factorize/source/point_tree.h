/* Nearest neighbours among points in four dimensions. */
#ifndef BRDF_SOURCE_POINT_TREE_H
#define BRDF_SOURCE_POINT_TREE_H

#include "brdf.h"
#include "common/quad.h"

enum { BRDF_NEIGHBOURS = 8 };

typedef struct brdf_point {
    float at[4];
    uint32_t id;
} brdf_point;

typedef struct brdf_point_tree {
    brdf_point *points; /* owned; building reorders them */
    size_t point_count;
    struct brdf_point_node *nodes;
    size_t node_count, node_capacity;
} brdf_point_tree;

typedef struct brdf_neighbours {
    int count;
    float distance2[BRDF_NEIGHBOURS]; /* squared, rising */
    uint32_t id[BRDF_NEIGHBOURS];
} brdf_neighbours;

/* For at least one point, with finite coordinates below 16 in magnitude. */
bool brdf_point_tree_build(brdf_point_tree *tree, brdf_error *error);
void brdf_point_tree_search(const brdf_point_tree *tree, quad at, brdf_neighbours *nearest);
void brdf_point_tree_release(brdf_point_tree *tree);

#endif
