/* A primitive: triangles with one material, in the space of their mesh. */
#ifndef BRDF_MESH_GLTF_PRIMITIVE_H
#define BRDF_MESH_GLTF_PRIMITIVE_H

#include "render/mesh/gltf/accessor.h"

typedef enum gltf_attribute {
    GLTF_POSITION,
    GLTF_NORMAL,
    GLTF_TANGENT,
    GLTF_UV,
    GLTF_SECOND_UV,
    GLTF_COLOUR,
    GLTF_ATTRIBUTES
} gltf_attribute;

typedef struct gltf_primitive {
    gltf_accessor attributes[GLTF_ATTRIBUTES], indices; /* all but the positions may be absent */
    int mode;
    size_t triangle_count;
    size_t material; /* its index + 1, or 0 */
    brdf_slice material_name;
} gltf_primitive;

/* As the file declares them; 0 for points, lines and a primitive without positions. */
bool brdf_gltf_count_triangles(const gltf_document *gltf, const brdf_field *field, size_t *count);

/* For one that has triangles. Every index is checked. */
bool brdf_gltf_open_primitive(gltf_document *gltf, const brdf_field *field, gltf_primitive *primitive);

/* The vertex at a corner of a triangle, which is counter-clockwise. */
size_t brdf_gltf_corner(const gltf_primitive *primitive, size_t triangle, size_t corner);

/* An attribute's name in the file, and the numbers in each of its elements. */
typedef struct gltf_attribute_kind {
    char name[24];
    size_t width;
} gltf_attribute_kind;

/* Replaces the primitive's indices, and those of its attributes that `extension` lists, by what Draco
 * decodes. */
bool brdf_gltf_decode_draco(gltf_document *gltf, const brdf_field *extension,
                            const gltf_attribute_kind kinds[GLTF_ATTRIBUTES], gltf_primitive *primitive);

#endif
