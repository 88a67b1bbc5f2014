#include "render/mesh/soup.h"

#include "common/memory.h"

void brdf_soup_release(brdf_soup *soup) {
    free(soup->positions);
    free(soup->normals);
    free(soup->uvs);
    free(soup->tangents);
    free(soup->extras);
    free(soup->corner_positions);
    free(soup->corner_uvs);
    free(soup->corner_normals);
    free(soup->smoothing);
    *soup = (brdf_soup){0};
}

bool brdf_mesh_allocate_vertices(brdf_mesh *mesh, size_t count, bool with_uvs, brdf_error *error) {
    mesh->vertex_count = count;
    mesh->positions = brdf_allocate(count, sizeof *mesh->positions, error);
    mesh->normals = brdf_allocate(count, sizeof *mesh->normals, error);
    if (with_uvs) {
        mesh->uvs = brdf_allocate(count, sizeof *mesh->uvs, error);
        mesh->tangents = brdf_allocate(count, sizeof *mesh->tangents, error);
        mesh->handedness = brdf_allocate(count, sizeof *mesh->handedness, error);
    }
    return mesh->positions && mesh->normals &&
           (!with_uvs || (mesh->uvs && mesh->tangents && mesh->handedness));
}

void brdf_mesh_find_bounds(brdf_mesh *mesh) {
    vec3 low = mesh->positions[0], high = low;
    for (size_t k = 1; k < mesh->vertex_count; k++) {
        vec3 p = mesh->positions[k];
        low = (vec3){min_float(low.x, p.x), min_float(low.y, p.y), min_float(low.z, p.z)};
        high = (vec3){max_float(high.x, p.x), max_float(high.y, p.y), max_float(high.z, p.z)};
    }
    mesh->low = low;
    mesh->high = high;
}

bool brdf_mesh_crease(brdf_mesh *mesh, float crease, brdf_pool *pool, brdf_error *error) {
    brdf_mesh old = *mesh;
    brdf_soup soup = {.position_count = old.vertex_count,
                      .triangle_count = old.triangle_count,
                      .positions = old.positions,
                      .uvs = old.uvs,
                      .corner_positions = (uint32_t *)old.triangles,
                      .corner_uvs = (uint32_t *)old.triangles};
    bool built = brdf_mesh_from_soup(&soup, crease, pool, mesh, error);
    brdf_mesh_release(&old);
    return built;
}

void brdf_mesh_release(brdf_mesh *mesh) {
    free(mesh->positions);
    free(mesh->normals);
    free(mesh->uvs);
    free(mesh->tangents);
    free(mesh->handedness);
    free(mesh->extras);
    free(mesh->triangles);
    *mesh = (brdf_mesh){0};
}
