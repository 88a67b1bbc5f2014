/* A scene of meshes that the caller holds in arrays. */
#include "common/limits.h"
#include "common/options.h"
#include "render/mesh/soup.h"
#include "scene_file/loader.h"

typedef struct mesh_list {
    const brdf_mesh_arrays *first;
    size_t count;
} mesh_list;

static bool check_numbers(const float *numbers, size_t count, size_t per_vertex, size_t mesh,
                          const char *field, brdf_error *error) {
    for (size_t k = 0; numbers && k < count * per_vertex; k++)
        if (!(fabsf(numbers[k]) <= BRDF_MAX_COORDINATE))
            return BRDF_BAD_ARGUMENT(error, "meshes[%zu].%s: vertex %zu has %g; the limit is %g", mesh, field,
                                     k / per_vertex, (double)numbers[k], (double)BRDF_MAX_COORDINATE);
    return true;
}

static bool check_arrays(const brdf_mesh_arrays *arrays, size_t mesh, size_t earlier_triangles,
                         brdf_error *error) {
    size_t vertices = arrays->vertex_count;
    if (!arrays->positions || !arrays->triangles || !arrays->triangle_count)
        return BRDF_BAD_ARGUMENT(error, "meshes[%zu] needs positions and at least one triangle", mesh);
    if (arrays->triangle_count > BRDF_MAX_TRIANGLES - earlier_triangles ||
        vertices > 3 * (size_t)BRDF_MAX_TRIANGLES)
        return BRDF_BAD_ARGUMENT(error,
                                 "meshes[%zu]: the limit is %d triangles in a scene, and 3 vertices for each",
                                 mesh, BRDF_MAX_TRIANGLES);
    for (size_t k = 0; k < 3 * arrays->triangle_count; k++)
        if (arrays->triangles[k] >= vertices)
            return BRDF_BAD_ARGUMENT(error,
                                     "meshes[%zu].triangles: triangle %zu names vertex %u, and there are %zu",
                                     mesh, k / 3, arrays->triangles[k], vertices);
    return check_numbers(arrays->positions, vertices, 3, mesh, "positions", error) &&
           check_numbers(arrays->normals, vertices, 3, mesh, "normals", error) &&
           check_numbers(arrays->uvs, vertices, 2, mesh, "uvs", error);
}

/* The soup borrows the caller's arrays, which are only read, but for the normals, which must be unit. */
static bool build_mesh(const brdf_mesh_arrays *arrays, brdf_pool *pool, brdf_mesh *mesh, brdf_error *error) {
    uint32_t *corners = (uint32_t *)arrays->triangles;
    brdf_soup soup = {.position_count = arrays->vertex_count,
                      .triangle_count = arrays->triangle_count,
                      .positions = (vec3 *)arrays->positions,
                      .uvs = (float(*)[2])arrays->uvs,
                      .corner_positions = corners,
                      .corner_uvs = arrays->uvs ? corners : NULL,
                      .corner_normals = arrays->normals ? corners : NULL};
    if (arrays->normals && !(soup.normals = brdf_allocate(arrays->vertex_count, sizeof *soup.normals, error)))
        return false;
    for (size_t k = 0; arrays->normals && k < arrays->vertex_count; k++)
        soup.normals[k] = vec3_unit(vec3_load(arrays->normals + 3 * k));
    bool built = brdf_mesh_from_soup(&soup, BRDF_CREASE_FROM_FILE, pool, mesh, error);
    free(soup.normals);
    return built;
}

static bool add_mesh(brdf_loader *loader, const brdf_mesh_arrays *arrays, size_t index, brdf_error *error) {
    brdf_scene *scene = loader->scene;
    char key[32];
    bool is_new;
    brdf_format(key, sizeof key, "arrays %zu", index);
    brdf_asset *asset = brdf_asset_named(scene->assets, &(brdf_buffer){.bytes = key}, &is_new, error);
    const brdf_material *material = arrays->material ? arrays->material : brdf_clay(scene->assets, error);
    if (!asset || !material || !build_mesh(arrays, loader->pool, &asset->parted.mesh, error) ||
        !brdf_reserve(&scene->objects, &loader->object_capacity, scene->object_count + 1,
                      sizeof *scene->objects, error))
        return false;
    const double *origin = scene->assets->origin;
    scene->objects[scene->object_count++] = (brdf_object){.mesh = &asset->parted.mesh,
                                                          .triangle_count = asset->parted.mesh.triangle_count,
                                                          .transform = {{1, 0, 0, (float)-origin[0]},
                                                                        {0, 1, 0, (float)-origin[1]},
                                                                        {0, 0, 1, (float)-origin[2]}},
                                                          .whole = scene->whole_count++,
                                                          .mesh_origin = asset->parted.origin,
                                                          .material = material,
                                                          .use_tangent_axis = !arrays->uvs,
                                                          .tangent_axis = {0, 1, 0}};
    loader->triangle_count += arrays->triangle_count;
    return true;
}

/* The caller's struct may be from another release, so its own size is the step through the list. */
static bool add_meshes(brdf_loader *loader, const void *context, brdf_error *error) {
    const mesh_list *list = context;
    for (size_t k = 0; k < list->count; k++) {
        brdf_mesh_arrays arrays;
        if (!brdf_copy_options(&arrays, sizeof arrays, (const char *)list->first + k * list->first->size,
                               error) ||
            !check_arrays(&arrays, k, loader->triangle_count, error) || !add_mesh(loader, &arrays, k, error))
            return false;
    }
    return true;
}

brdf_scene *brdf_scene_from_meshes(const brdf_mesh_arrays *meshes, size_t count, const char *json,
                                   const brdf_scene_options *options, brdf_error *error) {
    if (count && !meshes) {
        brdf_set_error(error, BRDF_ERROR_ARGUMENT, NULL, 0, "the meshes are NULL");
        return NULL;
    }
    return brdf_scene_with_objects(json, (brdf_more_objects){add_meshes, &(mesh_list){meshes, count}},
                                   options, error);
}
