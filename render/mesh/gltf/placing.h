/* Placing primitives in the world, as one soup. */
#ifndef BRDF_MESH_GLTF_PLACING_H
#define BRDF_MESH_GLTF_PLACING_H

#include "render/mesh/gltf/primitive.h"

typedef struct gltf_transform {
    double rows[3][4];
} gltf_transform;

/* Scales, turns by a quaternion (x, y, z, w), and then moves. */
typedef struct gltf_pose {
    double translation[3], rotation[4], scale[3];
} gltf_pose;

#define GLTF_REST_POSE ((gltf_pose){.rotation = {0, 0, 0, 1}, .scale = {1, 1, 1}})

gltf_transform brdf_gltf_transform_of(const gltf_pose *pose);

/* `inner`, and then `outer`. */
gltf_transform brdf_gltf_compose(const gltf_transform *outer, const gltf_transform *inner);

/* What a soup needs room for. */
typedef struct gltf_room {
    double primitives, triangles, vertices;
    bool has_uvs, has_tangents, has_extras;
} gltf_room;

void brdf_gltf_add_room(gltf_room *room, const gltf_primitive *primitive, double copies);
bool brdf_gltf_allocate_soup(const gltf_room *room, brdf_soup *soup, brdf_error *error);

/* Appends to the content's soup, which has room. */
bool brdf_gltf_place(brdf_mesh_content *content, const gltf_primitive *primitive,
                     const gltf_transform *transform, brdf_error *error);

#endif
