/* The material folder on disk (docs/material-format.md). */
#include "material/material_folder.h"

#include "common/inputs.h"
#include "common/output.h"
#include "common/path.h"
#include "material/description.h"

#include <dirent.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

enum { FILE_NAME_SIZE = BRDF_PROJECTION_NAME_SIZE + 16 };

static bool load_beside(void *description_path, const char *name, brdf_map *map, brdf_error *error) {
    char *path = brdf_path_beside(description_path, name, error);
    brdf_file file = {0};
    bool loaded = path && brdf_file_open(&file, path, error) && brdf_decode_map(&file, map, error);
    brdf_file_close(&file);
    free(path);
    return loaded;
}

#define ROLE_SOURCE "the material's source"

/* A source that is a material is known by its description. */
static bool note_source(const char *path, brdf_error *error) {
    if (!path)
        return true;
    char description[PATH_MAX];
    brdf_format(description, sizeof description, "%s/" BRDF_MATERIAL_FILE, path);
    return brdf_note_input(path, ROLE_SOURCE, error) && brdf_note_input(description, ROLE_SOURCE, error);
}

bool brdf_material_note_sources(const brdf_material *material, brdf_error *error) {
    const json_t *source = json_object_get(material->report, "source");
    const json_t *files = json_object_get(source, "files"), *checksums = json_object_get(source, "checksums");
    bool noted = note_source(json_string_value(json_object_get(source, "path")), error);
    for (size_t k = 0; noted && k < json_array_size(files); k++)
        noted = note_source(json_string_value(json_array_get(files, k)), error);
    for (size_t k = 0; noted && k < json_array_size(checksums); k++) {
        const char *checksum = json_string_value(json_array_get(checksums, k));
        noted = !checksum || brdf_note_input_content(checksum, ROLE_SOURCE, error);
    }
    return noted;
}

brdf_material *brdf_material_load(const char *folder, brdf_error *error) {
    char *path = brdf_path_join(folder, BRDF_MATERIAL_FILE, error);
    json_t *document = path ? brdf_json_load(path, error) : NULL;
    brdf_field root = brdf_field_root(document, path, error);
    brdf_material *material = document ? brdf_material_from_description(&root, load_beside, path) : NULL;
    if (!material || !brdf_material_note_sources(material, error)) {
        brdf_blame_file(error, folder);
        brdf_material_free(material);
        material = NULL;
    }
    json_decref(document);
    free(path);
    return material;
}

static bool is_empty_folder(const char *path) {
    DIR *folder = opendir(path);
    if (!folder)
        return false;
    bool empty = true;
    for (const struct dirent *entry; empty && (entry = readdir(folder));)
        empty = !strcmp(entry->d_name, ".") || !strcmp(entry->d_name, "..");
    closedir(folder);
    return empty;
}

/* NULL unless a material is described at `path`, which does not become an input by this. */
static json_t *look_at_description(const char *path) {
    brdf_inputs passing;
    brdf_inputs_begin(&passing);
    json_t *description = brdf_json_load(path, NULL);
    brdf_inputs_end(&passing);
    if (json_is_integer(json_object_get(description, "format")) &&
        json_object_get(json_array_get(json_object_get(description, "maps"), 0), "projection"))
        return description;
    json_decref(description);
    return NULL;
}

/* Leaves the description of the material that is there, if one is, in `earlier`. */
static bool inspect_destination(const char *folder, json_t **earlier, brdf_error *error) {
    *earlier = NULL;
    if (!brdf_path_exists(folder) || is_empty_folder(folder))
        return true;
    char *path = brdf_path_join(folder, BRDF_MATERIAL_FILE, error);
    if (!path)
        return false;
    *earlier = look_at_description(path);
    bool replaceable =
        *earlier
            ? brdf_check_not_input(path, error)
            : BRDF_BAD_INPUT(
                  error, folder, 0,
                  "this exists and is not a material folder, so it is not replaced; choose another name");
    free(path);
    return replaceable;
}

bool brdf_material_check_destination(const char *folder, brdf_error *error) {
    json_t *earlier;
    int lock = brdf_lock_folder(folder);
    bool writable = inspect_destination(folder, &earlier, error);
    brdf_unlock_folder(lock);
    json_decref(earlier);
    return writable;
}

static bool is_map_of(const json_t *description, const char *name) {
    const json_t *maps = json_object_get(description, "maps");
    for (size_t m = 0; m < json_array_size(maps); m++) {
        const char *file = json_string_value(json_object_get(json_array_get(maps, m), "file"));
        if (file && !strcmp(file, name))
            return true;
    }
    return false;
}

static bool is_part_of_material(const char *path) {
    char beside[PATH_MAX];
    const char *name = brdf_path_name(path);
    brdf_format(beside, sizeof beside, "%.*s" BRDF_MATERIAL_FILE, (int)(name - path), path);
    json_t *description = look_at_description(beside);
    bool is_part = description && (!strcmp(name, BRDF_MATERIAL_FILE) || is_map_of(description, name));
    json_decref(description);
    return is_part;
}

/* Either end of a link may be the one in a material. */
bool brdf_check_not_part_of_material(const char *path, brdf_error *error) {
    char target[PATH_MAX];
    return !realpath(path, target) || !(is_part_of_material(path) || is_part_of_material(target)) ||
           BRDF_BAD_INPUT(error, path, 0, "this is part of a material, so it is not replaced");
}

static bool holds_our_report(const char *folder) {
    char path[PATH_MAX], head[1024] = "";
    brdf_format(path, sizeof path, "%s/" BRDF_REPORT_FILE, folder);
    FILE *page = fopen(path, "rb");
    if (!page)
        return false;
    size_t size = fread(head, 1, sizeof head - 1, page);
    fclose(page);
    return size && strstr(head, "<meta name=\"generator\" content=\"libbrdf ");
}

typedef struct replacement {
    const json_t *earlier;
    bool has_our_report; /* found out beforehand, since the folder changes while it is replaced */
} replacement;

/* The earlier fit's report would mislead beside the new one. */
static bool is_outdated(const void *context, const char *name) {
    const replacement *r = context;
    return is_map_of(r->earlier, name) || (r->has_our_report && !strcmp(name, BRDF_REPORT_FILE));
}

static bool is_among(const char *const *names, const char *name) {
    while (*names && strcmp(*names, name) != 0)
        names++;
    return *names;
}

/* The projection's name, numbered where a file that must stay has that name, or one of `taken` up to its
 * NULL. */
static void name_map_file(const char *folder, const json_t *earlier, const char *const *taken,
                          const brdf_map *map, char name[FILE_NAME_SIZE]) {
    char projection[BRDF_PROJECTION_NAME_SIZE];
    brdf_projection_name(&map->projection, projection);
    brdf_format(name, FILE_NAME_SIZE, "%s.png", projection);
    for (int number = 2;; number++) {
        char path[PATH_MAX];
        brdf_format(path, sizeof path, "%s/%s", folder, name);
        if (!is_among(taken, name) && (!brdf_path_exists(path) || is_map_of(earlier, name)))
            return;
        brdf_format(name, FILE_NAME_SIZE, "%s-%d.png", projection, number);
    }
}

/* Without `replacing`, the folder must be new. */
static bool write_material(const brdf_material *material, const char *folder, const replacement *replacing,
                           brdf_error *error) {
    const json_t *earlier = replacing ? replacing->earlier : NULL;
    char names[BRDF_MAX_MAPS][FILE_NAME_SIZE];
    const char *files[BRDF_MAX_MAPS] = {0};
    brdf_folder_entry entries[BRDF_MAX_MAPS + 1] = {{.name = BRDF_MATERIAL_FILE}};
    for (int m = 0; m < material->map_count; m++) {
        name_map_file(folder, earlier, files, &material->maps[m], names[m]);
        entries[m + 1].name = files[m] = names[m];
        brdf_encode_map(&entries[m + 1].content, &material->maps[m]);
    }
    brdf_print_description(&entries[0].content, material, files);
    size_t count = (size_t)material->map_count + 1;
    bool saved = replacing ? brdf_write_indexed_folder(folder, entries, count, is_outdated, replacing, error)
                           : brdf_write_new_folder(folder, entries, count, error);
    for (size_t k = 0; k < count; k++)
        brdf_buffer_release(&entries[k].content);
    return saved;
}

bool brdf_material_save(const brdf_material *material, const char *folder, brdf_error *error) {
    if (!brdf_path_exists(folder)) {
        if (write_material(material, folder, NULL, error))
            return true;
        /* Another fit may have made the folder meanwhile. */
        if (!brdf_path_exists(folder))
            return false;
    }
    json_t *earlier;
    int lock = brdf_lock_folder(folder);
    bool saved = inspect_destination(folder, &earlier, error) &&
                 write_material(material, folder, &(replacement){earlier, holds_our_report(folder)}, error);
    brdf_unlock_folder(lock);
    json_decref(earlier);
    return saved;
}
