#include "render/mesh/file_material.h"

#include "common/error.h"
#include "common/memory.h"
#include "common/path.h"
#include "render/mesh/content.h"

#include <dirent.h>
#include <string.h>
#include <sys/stat.h>

static char *copy_slice(brdf_slice text, brdf_error *error) {
    return brdf_copy_as_utf8(text.at, (size_t)(text.end - text.at), error);
}

brdf_file_material *brdf_add_file_material(brdf_file_materials *materials, brdf_slice name,
                                           brdf_error *error) {
    if (!brdf_reserve(&materials->items, &materials->capacity, materials->count + 1, sizeof *materials->items,
                      error))
        return NULL;
    brdf_file_material *material = &materials->items[materials->count++];
    *material = (brdf_file_material){.name = copy_slice(name, error),
                                     .colour = {1, 1, 1},
                                     .roughness = 1,
                                     .specular = {BRDF_DIELECTRIC_F0, BRDF_DIELECTRIC_F0, BRDF_DIELECTRIC_F0},
                                     .specular_weight = 1,
                                     .opacity = 1,
                                     .occlusion_strength = 1,
                                     .relief_scale = 1,
                                     .uv_transform = {{1, 0, 0}, {0, 1, 0}}};
    return material->name ? material : NULL;
}

/* A place (M, m) after the first, (A, a), becomes (M A^-1, m - M A^-1 a). */
void brdf_anchor_places(brdf_file_material *material, brdf_file_map first) {
    float(*a)[3] = material->uv_transform;
    const brdf_texture_place anchor = material->places[first];
    double determinant = (double)anchor.transform[0][0] * anchor.transform[1][1] -
                         (double)anchor.transform[0][1] * anchor.transform[1][0];
    if (anchor.is_moved && determinant != 0)
        memcpy(a, anchor.transform, sizeof anchor.transform);
    else
        determinant = 1;
    for (brdf_texture_place *place = material->places; place < material->places + BRDF_FILE_MAP_COUNT;
         place++) {
        if (!place->is_moved || place->on_second_uvs)
            continue;
        place->is_moved = false;
        for (int k = 0; k < 6; k++)
            place->is_moved |= place->transform[k / 3][k % 3] != a[k / 3][k % 3];
        for (int row = 0; row < 2; row++) {
            float *m = place->transform[row];
            double u = ((double)m[0] * a[1][1] - (double)m[1] * a[1][0]) / determinant,
                   v = ((double)m[1] * a[0][0] - (double)m[0] * a[0][1]) / determinant;
            m[0] = brdf_uv_or_zero(u);
            m[1] = brdf_uv_or_zero(v);
            m[2] = brdf_uv_or_zero(m[2] - u * a[0][2] - v * a[1][2]);
        }
    }
}

size_t brdf_add_file_picture(brdf_file_materials *materials, brdf_file_picture picture, brdf_error *error) {
    if (picture.name && brdf_reserve(&materials->pictures, &materials->picture_capacity,
                                     materials->picture_count + 1, sizeof picture, error)) {
        materials->pictures[materials->picture_count] = picture;
        return ++materials->picture_count;
    }
    free(picture.name);
    free(picture.bytes);
    return 0;
}

void brdf_file_materials_release(brdf_file_materials *materials) {
    for (size_t k = 0; k < materials->count; k++)
        free(materials->items[k].name);
    for (size_t k = 0; k < materials->picture_count; k++) {
        free(materials->pictures[k].name);
        free(materials->pictures[k].bytes);
    }
    free(materials->items);
    free(materials->pictures);
    *materials = (brdf_file_materials){0};
}

/* Respells the path's last name as its folder has it: Windows and macOS ignore case. */
static bool match_case(char *path) {
    char *name = path + (brdf_path_name(path) - path), first = *name;
    *name = '\0';
    DIR *folder = opendir(name == path ? "." : path);
    *name = first;
    if (!folder)
        return false;
    const struct dirent *entry;
    while ((entry = readdir(folder)) && !brdf_slice_is(brdf_slice_of(entry->d_name), name))
        continue;
    if (entry)
        memcpy(name, entry->d_name, strlen(entry->d_name) + 1);
    closedir(folder);
    return entry;
}

char *brdf_find_companion(const char *neighbour, brdf_slice name, brdf_error *error) {
    char *written = copy_slice(name, error), *meant = NULL;
    if (!written)
        return NULL;
    for (char *at = written; (at = strchr(at, '\\'));)
        *at = '/';
    const char *relative = written;
    while (relative[0] == '.' && relative[1] == '/')
        relative += 2;
    /* Leading folders are dropped one by one, as in C:/work/chair/maps/wood.jpg for maps/wood.jpg. */
    for (const char *tail = relative; tail; tail = strchr(tail, '/') ? strchr(tail, '/') + 1 : NULL) {
        char *path = brdf_path_beside(neighbour, tail, error);
        if (!path || brdf_path_exists(path) || match_case(path)) {
            free(meant);
            meant = path;
            break;
        }
        if (meant)
            free(path);
        else
            meant = path;
    }
    free(written);
    return meant;
}

bool brdf_open_companion(brdf_file *file, const char *path, brdf_error *error) {
    struct stat status;
    *file = (brdf_file){0};
    if (!stat(path, &status) && !S_ISREG(status.st_mode))
        return BRDF_BAD_INPUT(error, path, 0, "this is not an ordinary file");
    return brdf_file_open(file, path, error);
}
