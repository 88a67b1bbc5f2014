#include "render/pipeline/packed_mesh.h"

#include "common/memory.h"

static brdf_row make_row(vec3 v, float spare) {
    return (brdf_row){{v.x, v.y, v.z, spare}};
}

bool brdf_pack_mesh(const brdf_mesh *mesh, brdf_packed_mesh *packed, brdf_error *error) {
    size_t count = mesh->vertex_count;
    bool mapped = mesh->uvs;
    brdf_row *rows = brdf_allocate_aligned(count, (mapped ? 3 : 2) * sizeof *rows, error);
    if (!rows)
        return false;
    *packed = (brdf_packed_mesh){rows, rows + count, mapped ? rows + 2 * count : NULL};
    for (size_t k = 0; k < count; k++) {
        packed->positions[k] = make_row(mesh->positions[k], mapped ? mesh->handedness[k] : 1);
        packed->normals[k] = make_row(mesh->normals[k], mapped ? mesh->uvs[k][0] : 0);
        if (mapped)
            packed->tangents[k] = make_row(mesh->tangents[k], mesh->uvs[k][1]);
    }
    return true;
}

void brdf_packed_mesh_release(brdf_packed_mesh *packed) {
    free(packed->positions);
}
