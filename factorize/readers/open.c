/* Opening a source by its name: a model, a material folder, a file, or several files. */
#include "common/path.h"
#include "factorize/models/model.h"
#include "factorize/parsing/colour.h"
#include "factorize/parsing/gzip.h"
#include "factorize/readers/formats.h"
#include "factorize/tables/join.h"
#include "material/material.h"

#include <limits.h>
#include <string.h>
#include <sys/stat.h>

enum { MOST_JOINED_FILES = 10000 };

static bool reserve_checksums(brdf_source *source, size_t count, brdf_error *error) {
    source->checksums = brdf_allocate(count, sizeof *source->checksums, error);
    source->checksum_count = source->checksums ? count : 0;
    return source->checksums;
}

static bool read_material(brdf_source *source, const char *folder, brdf_error *error) {
    char description[PATH_MAX];
    brdf_format(description, sizeof description, "%s/" BRDF_MATERIAL_FILE, folder);
    source->checksums[0] = brdf_checksum_of_path(description);
    return brdf_source_adopt_material(source, brdf_material_load(folder, error));
}

/* The bytes may be packed by gzip. */
static bool read_bytes(brdf_source *source, const brdf_file *file, brdf_error *error) {
    if (!brdf_is_gzip(file))
        return brdf_read_any_format(source, &(brdf_input){.file = file, .error = error});
    brdf_file unpacked;
    bool read = brdf_gunzip(&unpacked, file, error) &&
                brdf_read_any_format(source, &(brdf_input){.file = &unpacked, .error = error});
    brdf_file_close(&unpacked);
    return read;
}

static bool read_path(brdf_source *source, brdf_error *error) {
    char absolute[PATH_MAX];
    if (realpath(source->name, absolute) && !(source->path = brdf_copy_string(absolute, error)))
        return false;
    if (!reserve_checksums(source, 1, error))
        return false;
    if (brdf_path_is_folder(source->name))
        return read_material(source, source->name, error);
    if (!strcmp(brdf_path_name(source->name), BRDF_MATERIAL_FILE)) {
        char *folder = brdf_path_beside(source->name, ".", error);
        bool read = folder && read_material(source, folder, error);
        free(folder);
        return read;
    }
    brdf_file file;
    if (!brdf_file_open(&file, source->name, error))
        return false;
    source->checksums[0] = brdf_checksum_of_bytes(file.bytes, file.size);
    bool read = read_bytes(source, &file, error);
    brdf_file_close(&file);
    return read;
}

/* A file or a material wins over a model of the same name; any other folder does not. */
static bool means_model(const char *name) {
    if (!brdf_path_exists(name))
        return brdf_looks_like_model(name);
    if (!brdf_is_model_name(name) || !brdf_path_is_folder(name))
        return false;
    char description[512];
    brdf_format(description, sizeof description, "%s/%s", name, BRDF_MATERIAL_FILE);
    return !brdf_path_exists(description);
}

static brdf_source *begin(const char *name, const brdf_source_options *options, brdf_error *error) {
    if (name && *name)
        return brdf_source_begin(name, options, error);
    brdf_set_error(error, BRDF_ERROR_ARGUMENT, NULL, 0, "the source's name is empty");
    return NULL;
}

static bool fill(brdf_source *source, brdf_error *error) {
    bool filled =
        means_model(source->name) ? brdf_read_model(source, source->name, error) : read_path(source, error);
    if (!filled)
        brdf_blame_file(error, source->name);
    return filled;
}

static brdf_source *finish(brdf_source *source, bool filled, brdf_error *error) {
    return brdf_source_finish(source, filled && brdf_mirror_pab_files(source, error), error);
}

brdf_source *brdf_source_open(const char *name, const brdf_source_options *options, brdf_error *error) {
    brdf_source *source = begin(name, options, error);
    return source ? finish(source, fill(source, error), error) : NULL;
}

static bool join_files(brdf_source *source, const char *const *names, size_t count, brdf_error *error) {
    brdf_source **parts = brdf_allocate(count, sizeof(brdf_source *), error);
    bool read = parts;
    for (size_t k = 0; read && k < count; k++)
        read = (parts[k] = begin(names[k], &source->options, error)) && fill(parts[k], error);
    read = read && brdf_join_sources(source, parts, count, error) && reserve_checksums(source, count, error);
    for (size_t k = 0; read && k < count; k++) {
        source->checksums[k] = parts[k]->checksums[0];
        read = brdf_add_wavelengths(source, parts[k]->wavelengths, parts[k]->wavelength_count, error);
    }
    for (size_t k = 0; parts && k < count; k++)
        brdf_source_free(parts[k]);
    free(parts);
    return read;
}

brdf_source *brdf_source_open_many(const char *const *names, size_t count, const brdf_source_options *options,
                                   brdf_error *error) {
    if (!names || !count || count > MOST_JOINED_FILES) {
        brdf_set_error(error, BRDF_ERROR_ARGUMENT, NULL, 0, "a source takes from 1 to the limit of %d names",
                       MOST_JOINED_FILES);
        return NULL;
    }
    if (count == 1)
        return brdf_source_open(names[0], options, error);
    brdf_source *source = begin(names[0], options, error);
    return source ? finish(source, join_files(source, names, count, error), error) : NULL;
}

/* A pipe or a device would never answer. */
static bool is_still_there(const char *path, brdf_error *error) {
    struct stat status;
    return (!stat(path, &status) && (S_ISREG(status.st_mode) || S_ISDIR(status.st_mode))) ||
           BRDF_BAD_INPUT(error, path, 0, "it is no longer where it was fitted from");
}

brdf_source *brdf_source_reopen(const json_t *description, brdf_error *error) {
    const json_t *files = json_object_get(description, "files");
    const char *path = json_string_value(json_object_get(description, "path"));
    const char *name = path ? path : json_string_value(json_object_get(description, "name"));
    size_t count = json_array_size(files);
    const char **names = brdf_list_strings(files, error);
    brdf_source_options options = {0};
    bool found = names &&
                 brdf_source_options_from_json(&options, json_object_get(description, "options"), error) &&
                 (path ? is_still_there(path, error)
                       : (name && brdf_is_model_name(name)) ||
                             BRDF_BAD_INPUT(error, NULL, 0, "the material names no file or model"));
    for (size_t k = 0; found && k < count; k++)
        found = is_still_there(names[k], error);
    brdf_source *source =
        found ? brdf_source_open_many(count ? names : &name, count ? count : 1, &options, error) : NULL;
    free((void *)options.where);
    free(names);
    return source;
}

bool brdf_source_has_changed(const brdf_source *source, const json_t *description) {
    const json_t *recorded = json_object_get(description, "checksums");
    for (size_t k = 0; k < source->checksum_count; k++) {
        const char *then = json_string_value(json_array_get(recorded, k));
        if (then && *then && strcmp(then, source->checksums[k].text) != 0)
            return true;
    }
    return false;
}

brdf_source *brdf_source_parse(const brdf_file *file, const brdf_source_options *options, brdf_error *error) {
    brdf_source *source = brdf_source_begin(file->name, options, error);
    return source ? finish(source, read_bytes(source, file, error), error) : NULL;
}
