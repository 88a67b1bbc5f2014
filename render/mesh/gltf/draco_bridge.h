/* Draco's decoder for C. Draco has only a C++ interface, so these functions are a small library of their own,
 * which is loaded when a file needs it. libbrdf itself then links no C++. */
#ifndef BRDF_MESH_GLTF_DRACO_BRIDGE_H
#define BRDF_MESH_GLTF_DRACO_BRIDGE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct brdf_draco_mesh {
    void *decoded; /* NULL after a failure */
    size_t vertex_count, triangle_count;
    bool out_of_memory;
    char fault[128];
} brdf_draco_mesh;

/* Takes a zeroed mesh. */
void brdf_draco_decode(const void *bytes, size_t size, brdf_draco_mesh *mesh);
void brdf_draco_release(brdf_draco_mesh *mesh);

/* Writes three for each triangle. */
void brdf_draco_copy_indices(const brdf_draco_mesh *mesh, uint32_t *indices);

/* The attribute's componentType as glTF numbers them, or 0 unless it is there with `width` numbers a vertex.
 */
int brdf_draco_component_type(const brdf_draco_mesh *mesh, uint32_t id, size_t width);

/* Writes its numbers as they are, with no gaps. Fails if a vertex has none. */
bool brdf_draco_copy_attribute(const brdf_draco_mesh *mesh, uint32_t id, void *numbers);

#ifdef __cplusplus
}
#endif

#endif
