/* Triangles as a file lists them, and their way to a mesh with normals and tangents. */
#ifndef BRDF_MESH_SOUP_H
#define BRDF_MESH_SOUP_H

#include "common/pool.h"
#include "render/mesh/mesh.h"

#define BRDF_NO_INDEX UINT32_MAX

/* Squares of lengths, after scaling, must fit a float. */
#define BRDF_MAX_COORDINATE 1e12f

/* In place of a crease angle: keep the file's normals and smoothing groups. */
#define BRDF_CREASE_FROM_FILE (-1.0f)

/* Between the 45 degrees of an eight-sided tube, which is meant round, and the 60 of a hexagonal nut. */
#define BRDF_DEFAULT_CREASE 55.0f

enum { BRDF_MAX_CONCAVE_CORNERS = 65536 };

/* Corner k of triangle t is at index 3 t + k of each corner array. */
typedef struct brdf_soup {
    size_t position_count, uv_count, triangle_count;
    vec3 *positions;
    vec3 *normals; /* unit or zero */
    float (*uvs)[2];
    /* NULL, or for each position the file's tangent, or zero, and its handedness. They need `uvs`. */
    float (*tangents)[4];
    brdf_vertex_extras *extras; /* NULL, or for each position */
    uint32_t *corner_positions;
    uint32_t *corner_uvs, *corner_normals; /* NULL, or BRDF_NO_INDEX where a corner has none */
    /* Per triangle, or NULL. Triangles of one group join smoothly; in group 0 the crease angle decides. */
    uint32_t *smoothing;
} brdf_soup;

void brdf_soup_release(brdf_soup *soup);

/* Keeps the triangles in their order. `crease` is in degrees; any but BRDF_CREASE_FROM_FILE replaces the
 * soup's normals and groups. */
bool brdf_mesh_from_soup(const brdf_soup *soup, float crease, brdf_pool *pool, brdf_mesh *mesh,
                         brdf_error *error);

/* Gives a mesh that has texture coordinates new normals. */
bool brdf_mesh_crease(brdf_mesh *mesh, float crease, brdf_pool *pool, brdf_error *error);

/* Redoes the `count` triangles from `first`, a fan over one polygon, if that polygon is concave. */
bool brdf_triangulate_fan(brdf_soup *soup, size_t first, size_t count, brdf_error *error);

#endif
