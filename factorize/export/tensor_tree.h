/* A material as a tensor tree, in the coordinates of factorize/readers/tensor_tree.c. */
#ifndef BRDF_EXPORT_TENSOR_TREE_H
#define BRDF_EXPORT_TENSOR_TREE_H

#include "factorize/export/azimuth_mean.h"

#include <stdint.h>

enum { BRDF_TREE_MOST_DIMENSIONS = 4 };

/* The first cell, where both directions graze, lies at least this deep, and so counts for next to nothing. */
enum { BRDF_TREE_CORNER_DEPTH = 6 };

/* A cube. It is either halved along every axis into further nodes, or into cells with a value each. */
typedef struct brdf_tree_node {
    uint32_t corner[BRDF_TREE_MOST_DIMENSIONS]; /* in units of its own side */
    int depth;
    uint32_t first_half; /* among the nodes, with axis 0 as the lowest bit; 0 if it has cells */
    float loss;          /* what halving it could gain */
} brdf_tree_node;

typedef struct brdf_tensor_tree {
    brdf_azimuth_mean mean;
    int dimensions;
    size_t halves; /* 2 to the power of that */
    brdf_tree_node *nodes;
    vec3 *cells; /* RGB; `halves` for each node, with axis 0 as the lowest bit */
    size_t count, node_capacity, cell_capacity;
} brdf_tensor_tree;

/* Release the tree after a failure too. */
bool brdf_grow_tree(brdf_tensor_tree *tree, brdf_export_job *job);
void brdf_release_tree(brdf_tensor_tree *tree);

#endif
