/* Accessors: lists of numbers or vectors, checked against their buffers and read where they lie. */
#ifndef BRDF_MESH_GLTF_ACCESSOR_H
#define BRDF_MESH_GLTF_ACCESSOR_H

#include "render/mesh/gltf/document.h"
#include "render/mesh/numbers.h"

/* An absent one is all zero. */
typedef struct gltf_accessor {
    const unsigned char *bytes;
    size_t count, stride;
    size_t width; /* numbers in an element; 1 is for indices */
    brdf_number_type type;
    bool normalized;
} gltf_accessor;

/* Opens the accessor that `reference` names, if it names one. Its elements must have `width` numbers. The
 * result lasts as long as the document. */
bool brdf_gltf_accessor(gltf_document *gltf, const brdf_field *reference, size_t width,
                        gltf_accessor *accessor);

/* Its count and its type alone, for one whose numbers are compressed. */
bool brdf_gltf_describe_accessor(const brdf_field *object, size_t width, gltf_accessor *accessor);

/* Zeroed memory for numbers that no buffer holds as they are, which the document frees. */
void *brdf_gltf_unpacked(gltf_document *gltf, const brdf_field *object, size_t count, size_t size);

/* An absent accessor leaves `numbers` as they are. */
void brdf_gltf_element(const gltf_accessor *accessor, size_t index, double *numbers);

static inline size_t gltf_index(const gltf_accessor *indices, size_t k) {
    return (size_t)load_number(indices->bytes + k * indices->stride, indices->type, false);
}

#endif
