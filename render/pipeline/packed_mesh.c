#include "render/pipeline/packed_mesh.h"

#include "common/memory.h"

static brdf_row make_row(vec3 v, float spare) {
    return (brdf_row){{v.x, v.y, v.z, spare}};
}

bool brdf_pack_mesh(const brdf_mesh *mesh, brdf_packed_mesh *packed, brdf_error *error) {
    size_t count = mesh->vertex_count;
    bool mapped = mesh->uvs;
    size_t plain_rows = mapped ? 3 : 2;
    brdf_row *rows =
        brdf_allocate_aligned(count, (plain_rows + (mesh->extras ? 2 : 0)) * sizeof *rows, error);
    if (!rows)
        return false;
    *packed = (brdf_packed_mesh){
        .positions = rows, .normals = rows + count, .tangents = mapped ? rows + 2 * count : NULL};
    if (mesh->extras) {
        packed->colours = rows + plain_rows * count;
        packed->second_uvs = packed->colours + count;
        for (size_t k = 0; k < count; k++) {
            const brdf_vertex_extras *extras = &mesh->extras[k];
            packed->colours[k] = make_row(vec3_load(extras->colour), extras->colour[3]);
            packed->second_uvs[k] = (brdf_row){{extras->uv[0], extras->uv[1]}};
        }
    }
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
