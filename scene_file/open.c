/* Opening a scene file, or the preview of a mesh or a source, which is a scene of one object. */
#include "scene_file/loader.h"

#include "common/options.h"
#include "common/path.h"
#include "common/text.h"
#include "factorize/models/model.h"
#include "render/environment/environment.h"
#include "render/scene/studio.h"
#include "scene_file/environment.h"

#include <string.h>
#include <sys/stat.h>

#define PREVIEW_BACKGROUND 0.018

enum { PREVIEW_SAMPLES = 4, SNIFFED_BYTES = 1 << 16 };

/* Past this, preparing for shadows would be most of the wait for a preview. */
enum { MOST_SHADOWED_TRIANGLES = 2000000 };

typedef enum input_kind { SCENE_FILE, MESH_FILE, SOURCE } input_kind;

static bool has_extension(const char *name, const char *extension) {
    const char *dot = strrchr(name, '.');
    return dot && brdf_slice_is(brdf_slice_of(dot), extension);
}

static input_kind kind_by_content(const char *name) {
    brdf_file file;
    brdf_text text;
    if (!brdf_file_open(&file, name, NULL))
        return SOURCE;
    input_kind kind = brdf_is_mesh_content(&file) ? MESH_FILE : SOURCE;
    brdf_file head = {name, file.bytes, file.size < SNIFFED_BYTES ? file.size : SNIFFED_BYTES, false};
    if (kind == SOURCE && brdf_text_open(&text, &head, NULL)) {
        brdf_slice start = brdf_slice_trim(text.rest);
        kind = start.at < start.end && *start.at == '{' ? SCENE_FILE : SOURCE;
        brdf_text_close(&text);
    }
    brdf_file_close(&file);
    return kind;
}

/* A pipe can be read only once, so without a telling name it is taken for a scene. */
static input_kind kind_of(const char *name) {
    struct stat status;
    bool exists = !stat(name, &status);
    if ((exists ? S_ISDIR(status.st_mode) : brdf_is_model_name(name)) ||
        !strcmp(brdf_path_name(name), "material.json"))
        return SOURCE;
    if (brdf_is_mesh_name(name))
        return MESH_FILE;
    if (has_extension(name, ".json") || (exists && S_ISFIFO(status.st_mode)))
        return SCENE_FILE;
    return exists && S_ISREG(status.st_mode) ? kind_by_content(name) : SOURCE;
}

static bool build(brdf_loader *loader, json_t *document, brdf_more_objects more, brdf_error *error) {
    brdf_scene *scene = loader->scene;
    brdf_field root = brdf_field_root(document, loader->path, error);
    brdf_field objects = brdf_field_member(&root, "objects");
    if (!brdf_choose_origin(loader, &root))
        return false;
    memcpy(scene->assets->origin, loader->origin, sizeof loader->origin);
    if (!brdf_read_settings(&root, scene) || !brdf_load_environment(loader, &root) ||
        !brdf_read_objects(loader, &objects) || (more.add && !more.add(loader, more.context, error)))
        return false;
    if (!loader->path && !more.add) /* whoever gives the vertices moves the camera among them */
        brdf_scene_normalize(scene);
    /* For a square, which suits any wider picture too; brdf_scene_viewpoint fits it to the size. */
    scene->assets->framed = !json_object_get(document, "camera");
    if (scene->assets->framed)
        brdf_scene_frame(scene, fmin(1, (double)scene->film.width / scene->film.height), false);
    bool is_sphere = !loader->path && json_object_get(json_array_get(objects.value, 0), "shape");
    bool shadows = !is_sphere && loader->triangle_count <= MOST_SHADOWED_TRIANGLES;
    if (scene->environment && !loader->path)
        scene->environment->shadows = shadows;
    return json_object_get(document, "lights") || scene->environment ||
           brdf_scene_light(scene, shadows, error);
}

/* Takes the reference to `document`; if that is NULL, the error has been set. */
static brdf_scene *load_with(brdf_loader *loader, json_t *document, brdf_more_objects more,
                             brdf_error *error) {
    brdf_scene *scene = loader->scene = document ? brdf_allocate(1, sizeof *scene, error) : NULL;
    brdf_assets *assets = scene ? brdf_allocate(1, sizeof *assets, error) : NULL;
    if (assets) {
        scene->assets = assets;
        assets->by_key = json_object();
        loader->pool = brdf_pool_create(loader->options.threads, error);
    }
    bool built = assets && loader->pool && build(loader, document, more, error) &&
                 brdf_scene_bind_materials(scene, &loader->options, loader->pool, error);
    brdf_pool_free(loader->pool);
    json_decref(document);
    if (built && brdf_report_progress(loader->options.progress, loader->options.user, 1, "loaded", error))
        return scene;
    brdf_blame_file(error, loader->path);
    brdf_scene_free(scene);
    return NULL;
}

static brdf_scene *load(brdf_loader *loader, json_t *document, brdf_error *error) {
    return load_with(loader, document, (brdf_more_objects){0}, error);
}

/* Of a sphere if `mesh` is NULL. */
static json_t *preview_document(const char *mesh, brdf_error *error) {
    json_t *document =
        json_pack("{s{sisf}s[{so}]}", "image", "samples", PREVIEW_SAMPLES, "background", PREVIEW_BACKGROUND,
                  "objects", mesh ? "mesh" : "shape", json_string_nocheck(mesh ? mesh : "sphere"));
    if (!document)
        brdf_set_memory_error(error);
    return document;
}

brdf_scene *brdf_scene_open(const char *name, const brdf_scene_options *options, brdf_error *error) {
    brdf_loader loader = {0};
    if (!brdf_copy_options(&loader.options, sizeof loader.options, options, error))
        return NULL;
    if (!name) {
        brdf_set_error(error, BRDF_ERROR_ARGUMENT, NULL, 0, "the scene's name is NULL");
        return NULL;
    }
    input_kind kind = kind_of(name);
    if (kind == SCENE_FILE) {
        loader.path = name;
        return load(&loader, brdf_json_load(name, error), error);
    }
    if (kind == SOURCE && loader.options.material) {
        if (brdf_path_exists(name) || brdf_is_model_name(name))
            brdf_set_error(error, BRDF_ERROR_ARGUMENT, name, 0,
                           "this is not a scene or a mesh, so it takes no other material");
        else
            brdf_set_system_error(error, name, "open");
        return NULL;
    }
    if (kind == SOURCE)
        loader.options.material = name;
    return load(&loader, preview_document(kind == MESH_FILE ? name : NULL, error), error);
}

brdf_scene *brdf_scene_from_material(const brdf_material *material, brdf_error *error) {
    if (!material) {
        brdf_set_error(error, BRDF_ERROR_ARGUMENT, NULL, 0, "the material is NULL");
        return NULL;
    }
    brdf_loader loader = {.options.threads = 1, .given_material = material};
    return load(&loader, preview_document(NULL, error), error);
}

brdf_scene *brdf_scene_with_objects(const char *json, brdf_more_objects more,
                                    const brdf_scene_options *options, brdf_error *error) {
    brdf_loader loader = {.path = json ? "scene in memory" : NULL};
    if (!brdf_copy_options(&loader.options, sizeof loader.options, options, error))
        return NULL;
    json_t *document =
        json ? brdf_json_parse(&(brdf_file){loader.path, (const unsigned char *)json, strlen(json), false},
                               error)
             : preview_document(NULL, error);
    bool has_objects = json && json_object_get(document, "objects");
    if (json_is_object(document) && !has_objects && json_object_set_new(document, "objects", json_array())) {
        json_decref(document);
        brdf_set_memory_error(error);
        return NULL;
    }
    return load_with(&loader, document, more, error);
}

brdf_scene *brdf_scene_parse(const brdf_file *file, brdf_error *error) {
    brdf_loader loader = {.options = {.reference = 1, .threads = 1}, .path = file->name, .no_files = true};
    return load(&loader, brdf_json_parse(file, error), error);
}
