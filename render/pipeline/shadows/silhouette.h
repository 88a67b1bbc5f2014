/* The edges that can bound a light's shadows: those of one triangle only, and those where the surface turns
 * away from some point of the light. Along a surface, shadow starts or ends only behind such an edge. */
#ifndef BRDF_PIPELINE_SHADOWS_SILHOUETTE_H
#define BRDF_PIPELINE_SHADOWS_SILHOUETTE_H

#include "render/pipeline/emitter.h"
#include "render/pipeline/shadows/occluders.h"

/* The points p with normal . p = distance. */
typedef struct brdf_plane {
    vec3 normal;
    float distance;
} brdf_plane;

typedef struct brdf_edge {
    vec3 from, to;       /* in the order of the first face's corners */
    brdf_plane faces[2]; /* the second is zero at a border */
    bool is_border;
} brdf_edge;

/* The most in a leaf. Of 4 to 32, this drew the demo and the benchmark's pictures quickest. */
enum { BRDF_LEAF_EDGES = 16 };

/* As brdf_tree_node, with a sphere for the box, since a cone is easily tested against one. */
typedef struct brdf_edge_node {
    vec3 centre;
    float radius;
    uint32_t first, count;
} brdf_edge_node;

typedef struct brdf_silhouette {
    /* False if there are too many edges, or if a surface cuts the light. Rays then settle every point. */
    bool is_complete;
    bool out_of_memory;
    brdf_edge *edges;
    brdf_edge_node *nodes; /* the root is first, unless there is no edge */
    size_t count, edge_capacity, node_capacity;
} brdf_silhouette;

/* Start from a zeroed silhouette. */
void brdf_find_silhouette(const brdf_occluders *occluders, const brdf_emitter *emitter, size_t most_edges,
                          brdf_silhouette *silhouette);
void brdf_silhouette_release(brdf_silhouette *silhouette);

#endif
