#include "scene_file/loader.h"

#include "common/clock.h"
#include "common/path.h"
#include "factorize/models/model.h"
#include "scene_file/shape_fields.h"
#include "scene_file/textures.h"

#include <string.h>

void *brdf_blame_field(const brdf_loader *loader, const brdf_field *field) {
    brdf_error *error = field->error;
    if (error && loader->path && !error->line && strcmp(error->file, loader->path) != 0) {
        char text[sizeof error->cause];
        brdf_status status = error->status;
        brdf_field_set_error(field, "%s", brdf_error_text(error, text, sizeof text));
        error->status = status == BRDF_ERROR_ARGUMENT ? BRDF_ERROR_INPUT : status;
    }
    return NULL;
}

char *brdf_resolve_path(const brdf_loader *loader, const brdf_field *field) {
    const char *name = "";
    if (!brdf_field_string(field, &name))
        return NULL;
    if (!*name || loader->no_files) {
        brdf_field_set_error(field, *name ? "no file may be named here" : "the name is empty");
        return NULL;
    }
    char *path = brdf_path_beside(loader->path ? loader->path : "", name, field->error);
    if (path && loader->path && !brdf_path_exists(path))
        for (char *at = path + strlen(path) - strlen(name); (at = strchr(at, '\\'));)
            *at = '/';
    return path;
}

bool brdf_include_points(const brdf_loader *loader, const brdf_field *object) {
    const char *key = json_object_get(object->value, "profile") ? "profile" : "patches";
    brdf_field field = brdf_field_member(object, key);
    if (!json_is_string(field.value))
        return true;
    char *path = brdf_resolve_path(loader, &field);
    json_t *points = path ? brdf_json_load(path, field.error) : NULL;
    free(path);
    if (!points)
        return brdf_blame_field(loader, &field);
    return !json_object_set_new(object->value, key, points) || BRDF_OUT_OF_MEMORY(field.error);
}

brdf_asset *brdf_find_asset(const brdf_loader *loader, brdf_buffer *key, bool *is_new, brdf_error *error) {
    brdf_asset *asset = brdf_asset_named(loader->scene->assets, key, is_new, error);
    brdf_buffer_release(key);
    return asset;
}

bool brdf_uses_own_materials(const brdf_loader *loader, const brdf_field *object) {
    return json_object_get(object->value, "mesh") && !json_object_get(object->value, "material") &&
           !loader->options.material;
}

static bool pass_on_warnings(const brdf_loader *loader, const brdf_field *mesh, const brdf_buffer *warnings) {
    for (size_t at = 0; at < warnings->size; at += strlen(warnings->bytes + at) + 1)
        if (!brdf_scene_warn(loader->scene->assets, mesh->error, "%s: %s", json_string_value(mesh->value),
                             warnings->bytes + at))
            return false;
    return true;
}

static bool load_file(const brdf_loader *loader, const brdf_field *object, float crease,
                      brdf_parted_mesh *parted) {
    brdf_field field = brdf_field_member(object, "mesh");
    json_t *materials = json_object_get(object->value, "materials");
    char *path = brdf_resolve_path(loader, &field);
    const char **names = path ? brdf_allocate(json_object_size(materials), sizeof *names, field.error) : NULL;
    brdf_mesh_options options = {.crease = crease,
                                 .names = names,
                                 .pool = loader->pool,
                                 .own_materials = brdf_uses_own_materials(loader, object),
                                 .open_files = true};
    for (void *at = json_object_iter(materials); names && at; at = json_object_iter_next(materials, at))
        names[options.name_count++] = json_object_iter_key(at);
    brdf_file file = {0};
    bool loaded = names && brdf_file_open(&file, path, field.error) &&
                  brdf_mesh_parse(&file, &options, parted, field.error) &&
                  pass_on_warnings(loader, &field, &parted->warnings);
    brdf_file_close(&file);
    free(names);
    free(path);
    return loaded || brdf_blame_field(loader, &field);
}

static bool load_shape(const brdf_loader *loader, const brdf_field *object, float crease,
                       brdf_parted_mesh *parted) {
    brdf_shape shape;
    brdf_mesh *mesh = &parted->mesh;
    bool loaded =
        brdf_read_shape(object, &shape) && brdf_shape_mesh(&shape, mesh, object->error) &&
        (mesh->triangle_count || BRDF_FIELD_FAIL(object, "the shape has no area")) &&
        (crease == BRDF_CREASE_FROM_FILE || brdf_mesh_crease(mesh, crease, loader->pool, object->error));
    free(shape.patches);
    parted->parts = loaded ? brdf_allocate(1, sizeof *parted->parts, object->error) : NULL;
    if (parted->parts)
        parted->parts[parted->part_count++] =
            (brdf_part){.triangle_count = mesh->triangle_count, .has_uvs = true};
    return parted->parts;
}

const brdf_parted_mesh *brdf_load_mesh(brdf_loader *loader, const brdf_field *object, float crease,
                                       const float repeat[2]) {
    static const char *const shape_fields[] = {BRDF_SHAPE_FIELDS};
    double start = clock_seconds();
    const char *file = json_string_value(json_object_get(object->value, "mesh"));
    json_t *materials = json_object_get(object->value, "materials");
    brdf_buffer key = {0};
    brdf_buffer_print(&key, "mesh %d %a %a %a %s\n", brdf_uses_own_materials(loader, object), crease,
                      repeat[0], repeat[1], file ? file : "");
    for (void *at = json_object_iter(materials); at; at = json_object_iter_next(materials, at))
        brdf_buffer_print(&key, "%s\n", json_object_iter_key(at));
    for (size_t k = 0; k < BRDF_COUNT(shape_fields); k++)
        if (json_object_get(object->value, shape_fields[k])) {
            brdf_buffer_print(&key, " %s ", shape_fields[k]);
            brdf_json_print(&key, json_object_get(object->value, shape_fields[k]));
        }
    bool is_new;
    brdf_asset *asset = brdf_find_asset(loader, &key, &is_new, object->error);
    if (!asset || (is_new && !(file ? load_file : load_shape)(loader, object, crease, &asset->parted)))
        return NULL;
    brdf_mesh *mesh = &asset->parted.mesh;
    for (size_t k = 0; is_new && mesh->uvs && k < mesh->vertex_count; k++) {
        mesh->uvs[k][0] *= repeat[0];
        mesh->uvs[k][1] *= repeat[1];
    }
    loader->scene->assets->times.meshes_ms += 1e3 * (clock_seconds() - start);
    return &asset->parted;
}

const brdf_texture *brdf_load_texture(brdf_loader *loader, const brdf_field *field, brdf_texture_kind kind,
                                      float bump_height) {
    brdf_file_picture picture = {.name = brdf_resolve_path(loader, field)};
    if (!picture.name)
        return NULL;
    const brdf_asset *asset = brdf_find_texture(
        loader, &(brdf_texture_source){&picture, kind, bump_height, false}, &(brdf_error){0}, field->error);
    free(picture.name);
    return asset ? &asset->texture : brdf_blame_field(loader, field);
}

/* A name with no file behind it goes on as typed if it could be a model, so that a misspelt one is explained.
 */
static char *resolve_source(const brdf_loader *loader, const brdf_field *field, const char *name) {
    bool is_model = brdf_is_model_name(name);
    if (is_model && (loader->no_files || strchr(name, ':')))
        return brdf_copy_string(name, field->error);
    char *path = brdf_resolve_path(loader, field);
    char separator = name[strcspn(name, ":/\\.")];
    if (!path || brdf_path_exists(path) || (separator && separator != ':') ||
        (!is_model && brdf_path_exists(name)))
        return path;
    free(path);
    return brdf_copy_string(name, field->error);
}

const brdf_asset *brdf_load_source(brdf_loader *loader, const brdf_field *field) {
    double start = clock_seconds();
    const char *name = NULL, *replacement = loader->options.material;
    if (!brdf_field_string(field, &name) || (!replacement && !brdf_field_require(field)))
        return NULL;
    bool replaced = !name || (replacement && loader->hero && !strcmp(name, loader->hero));
    char *path = replaced ? brdf_copy_string(replacement, field->error) : resolve_source(loader, field, name);
    if (!path)
        return NULL;
    brdf_buffer key = {0};
    brdf_buffer_print(&key, "source %s", path);
    bool is_new;
    brdf_asset *asset = brdf_find_asset(loader, &key, &is_new, field->error);
    if (asset && is_new)
        asset->source = brdf_source_open(path, loader->options.source, field->error);
    free(path);
    loader->scene->assets->times.materials_ms += 1e3 * (clock_seconds() - start);
    return asset && asset->source ? asset : replaced ? NULL : brdf_blame_field(loader, field);
}
