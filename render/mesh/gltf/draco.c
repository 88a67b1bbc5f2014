/* KHR_draco_mesh_compression. */
#include "common/on_demand.h"
#include "render/mesh/gltf/primitive.h"

#define KIND "a Draco mesh"

#ifndef BRDF_DRACO_SONAME

bool brdf_gltf_decode_draco(gltf_document *gltf, const brdf_field *extension,
                            const gltf_attribute_kind kinds[GLTF_ATTRIBUTES], gltf_primitive *primitive) {
    (void)gltf, (void)kinds, (void)primitive;
    return BRDF_BUILT_WITHOUT("Draco", extension->file, KIND, extension->error);
}

#else

#include "render/mesh/gltf/draco_bridge.h"

/* clang-format off */
#define BRIDGE_FUNCTIONS(X) \
    X(brdf_draco_decode) X(brdf_draco_release) X(brdf_draco_copy_indices) X(brdf_draco_component_type) \
    X(brdf_draco_copy_attribute)
/* clang-format on */
BRDF_ON_DEMAND(bridge, "Draco", BRDF_DRACO_SONAME, BRIDGE_FUNCTIONS);

static void *make_accessor(gltf_document *gltf, const brdf_field *field, size_t count, size_t width,
                           brdf_number_type type, gltf_accessor *accessor) {
    void *numbers = brdf_gltf_unpacked(gltf, field, count, width * number_size(type));
    *accessor = (gltf_accessor){numbers, count, width * number_size(type), width, type, false};
    return numbers;
}

static bool copy_attribute(gltf_document *gltf, const brdf_draco_mesh *mesh, const brdf_field *id_field,
                           size_t width, gltf_accessor *accessor) {
    int id = 0;
    if (!brdf_field_int(id_field, 0, INT32_MAX, &id))
        return false;
    int type = bridge.brdf_draco_component_type(mesh, (uint32_t)id, width);
    if (!type)
        return BRDF_FIELD_FAIL(id_field, "the compressed mesh has no such attribute of %zu numbers", width);
    void *numbers = make_accessor(gltf, id_field, mesh->vertex_count, width,
                                  (brdf_number_type)(type - GLTF_BYTE), accessor);
    return numbers && (bridge.brdf_draco_copy_attribute(mesh, (uint32_t)id, numbers) ||
                       BRDF_FIELD_FAIL(id_field, "a compressed vertex lacks this attribute"));
}

static bool copy_mesh(gltf_document *gltf, const brdf_draco_mesh *mesh, const brdf_field *extension,
                      const gltf_attribute_kind kinds[GLTF_ATTRIBUTES], gltf_primitive *primitive) {
    brdf_field ids = brdf_field_member(extension, "attributes");
    uint32_t *indices =
        make_accessor(gltf, extension, 3 * mesh->triangle_count, 1, BRDF_UINT32, &primitive->indices);
    if (!indices)
        return false;
    bridge.brdf_draco_copy_indices(mesh, indices);
    primitive->mode = GLTF_TRIANGLES;
    for (int k = 0; k < GLTF_ATTRIBUTES; k++) {
        brdf_field id = brdf_field_member(&ids, kinds[k].name);
        if (id.value && kinds[k].name[0] &&
            !copy_attribute(gltf, mesh, &id, kinds[k].width, &primitive->attributes[k]))
            return false;
    }
    return true;
}

bool brdf_gltf_decode_draco(gltf_document *gltf, const brdf_field *extension,
                            const gltf_attribute_kind kinds[GLTF_ATTRIBUTES], gltf_primitive *primitive) {
    gltf_bytes bytes;
    if (!brdf_gltf_view(gltf, extension, &bytes, NULL) ||
        !brdf_load_library(&bridge.library, extension->file, KIND, extension->error))
        return false;
    brdf_draco_mesh mesh = {0};
    bridge.brdf_draco_decode(bytes.at, bytes.size, &mesh);
    if (!mesh.decoded)
        return mesh.out_of_memory ? BRDF_OUT_OF_MEMORY(extension->error)
                                  : BRDF_FIELD_FAIL(extension, "Draco cannot decode it: %s", mesh.fault);
    bool copied = copy_mesh(gltf, &mesh, extension, kinds, primitive);
    bridge.brdf_draco_release(&mesh);
    return copied;
}

#endif
