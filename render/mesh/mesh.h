/* Triangle meshes. */
#ifndef BRDF_MESH_MESH_H
#define BRDF_MESH_MESH_H

#include "common/buffer.h"
#include "common/vector.h"
#include "render/mesh/file_material.h"

#include <stdint.h>

/* The length of a tangent at a pole, where it has no one direction. Interpolation then gives the smooth field
 * of the ring round the pole. */
#define BRDF_POLE_TANGENT 1e-3f

/* What only a file's own material uses. */
typedef struct brdf_vertex_extras {
    float colour[4]; /* linear, with alpha */
    float uv[2];     /* a second set of texture coordinates */
} brdf_vertex_extras;

/* Indexed triangles in object space, counter-clockwise from the front. Every number is finite. */
typedef struct brdf_mesh {
    size_t vertex_count, triangle_count;
    vec3 *positions;
    vec3 *normals;     /* unit */
    float (*uvs)[2];   /* NULL without texture coordinates, and then so are the next two */
    vec3 *tangents;    /* along dP/du, perpendicular to the normal, and unit but at a pole */
    float *handedness; /* 1 where dP/dv is on the side of normal x tangent, -1 in a mirrored texture */
    uint32_t (*triangles)[3];
    vec3 low, high;             /* the bounding box */
    brdf_vertex_extras *extras; /* or NULL */
} brdf_mesh;

bool brdf_mesh_allocate_vertices(brdf_mesh *mesh, size_t count, bool with_uvs, brdf_error *error);
void brdf_mesh_find_bounds(brdf_mesh *mesh);
void brdf_mesh_release(brdf_mesh *mesh);

/* A run of a mesh's triangles that share an appearance. */
typedef struct brdf_part {
    size_t first_triangle, triangle_count;
    size_t name; /* which of the names asked for, or their count for the faces that have none of them */
    bool has_uvs;
    size_t material; /* the index + 1 of the file's own, or 0 */
} brdf_part;

typedef struct brdf_parted_mesh {
    brdf_mesh mesh;
    brdf_part *parts;
    size_t part_count;
    double origin[3]; /* to be added to each position; 0 unless the mesh is too far away for floats */
    brdf_file_materials materials;
    brdf_buffer warnings; /* about its file, each ending in a NUL */
} brdf_parted_mesh;

void brdf_parted_mesh_release(brdf_parted_mesh *parted);

#endif
