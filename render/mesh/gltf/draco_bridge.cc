#include "render/mesh/gltf/draco_bridge.h"

#include <cstdio>
#include <draco/compression/decode.h>

static const draco::Mesh *decoded(const brdf_draco_mesh *mesh) {
    return static_cast<const draco::Mesh *>(mesh->decoded);
}

void brdf_draco_decode(const void *bytes, size_t size, brdf_draco_mesh *mesh) {
    try {
        draco::DecoderBuffer buffer;
        buffer.Init(static_cast<const char *>(bytes), size);
        auto result = draco::Decoder().DecodeMeshFromBuffer(&buffer);
        if (!result.ok()) {
            std::snprintf(mesh->fault, sizeof mesh->fault, "%s", result.status().error_msg());
            return;
        }
        mesh->decoded = std::move(result).value().release();
        mesh->vertex_count = decoded(mesh)->num_points();
        mesh->triangle_count = decoded(mesh)->num_faces();
    } catch (const std::bad_alloc &) {
        mesh->out_of_memory = true;
    } catch (const std::exception &fault) {
        std::snprintf(mesh->fault, sizeof mesh->fault, "%s", fault.what());
    }
}

void brdf_draco_release(brdf_draco_mesh *mesh) {
    delete decoded(mesh);
}

void brdf_draco_copy_indices(const brdf_draco_mesh *mesh, uint32_t *indices) {
    for (draco::FaceIndex face(0); face < decoded(mesh)->num_faces(); ++face)
        for (draco::PointIndex corner : decoded(mesh)->face(face))
            *indices++ = corner.value();
}

int brdf_draco_component_type(const brdf_draco_mesh *mesh, uint32_t id, size_t width) {
    /* Draco lists its types in glTF's order, with those of 64 bits before the float. */
    constexpr int gltf_byte = 5120, gltf_float = 5126;
    const draco::PointAttribute *attribute = decoded(mesh)->GetAttributeByUniqueId(id);
    if (!attribute || attribute->num_components() != width)
        return 0;
    const draco::DataType type = attribute->data_type();
    if (type >= draco::DT_INT8 && type <= draco::DT_UINT32)
        return gltf_byte + (type - draco::DT_INT8);
    return type == draco::DT_FLOAT32 ? gltf_float : 0;
}

bool brdf_draco_copy_attribute(const brdf_draco_mesh *mesh, uint32_t id, void *numbers) {
    const draco::PointAttribute *attribute = decoded(mesh)->GetAttributeByUniqueId(id);
    if (!attribute->is_mapping_identity() && attribute->indices_map_size() < mesh->vertex_count)
        return false;
    char *out = static_cast<char *>(numbers);
    for (draco::PointIndex point(0); point < decoded(mesh)->num_points(); ++point) {
        if (attribute->mapped_index(point).value() >= attribute->size())
            return false;
        attribute->GetMappedValue(point, out);
        out += attribute->byte_stride();
    }
    return true;
}
