/* What brdf.h tells of a loaded scene, and of a mesh file. */
#include "factorize/source/source.h"
#include "library/json_text.h"
#include "material/material.h"
#include "render/mesh/part_list.h"
#include "scene_file/assets.h"

static bool add_warning(json_t *list, const char *name, const char *warning) {
    brdf_buffer text = {0};
    brdf_buffer_print(&text, "%s: %s", name, warning);
    bool added = !text.failed && !json_array_append_new(list, brdf_json_text(text.bytes));
    brdf_buffer_release(&text);
    return added;
}

/* No material folder keeps what a fit made on loading had to say. That includes its source's warnings. */
static bool add_warnings(json_t *list, const brdf_asset *asset) {
    const brdf_source *source = asset->origin ? asset->origin : asset->source;
    const json_t *of_fit = asset->fit ? json_object_get(asset->fit->report, "warnings") : NULL;
    bool added = true;
    for (size_t k = 0; added && k < json_array_size(of_fit); k++)
        added = add_warning(list, source->name, json_string_value(json_array_get(of_fit, k)));
    for (int k = 0; added && source && !of_fit && k < source->warning_count; k++)
        added = add_warning(list, source->name, source->warnings[k]);
    return added;
}

static json_t *list_warnings(const brdf_assets *assets) {
    json_t *list = json_array(), *own = assets->warnings;
    bool added = true;
    for (void *at = json_object_iter(own); added && at; at = json_object_iter_next(own, at))
        added = !json_array_append_new(list, json_string(json_object_iter_key(at)));
    for (const brdf_asset *asset = assets->first; added && asset; asset = asset->next)
        added = add_warnings(list, asset);
    if (!added)
        json_decref(list);
    return added ? list : NULL;
}

char *brdf_mesh_info(const char *path, brdf_error *error) {
    brdf_file file = {0};
    bool is_open =
        (path || BRDF_BAD_ARGUMENT(error, "the mesh's path is NULL")) && brdf_file_open(&file, path, error);
    json_t *info = is_open ? brdf_list_parts(&file, error) : NULL;
    brdf_file_close(&file);
    return info ? brdf_json_release_as_text(info, error) : NULL;
}

char *brdf_scene_info(const brdf_scene *scene, brdf_error *error) {
    const brdf_load_times *times = &scene->assets->times;
    json_t *info = json_pack("{si si so so so so}", "width", scene->film.width, "height", scene->film.height,
                             "meshes_ms", brdf_json_figure(times->meshes_ms), "textures_ms",
                             brdf_json_figure(times->textures_ms), "materials_ms",
                             brdf_json_figure(times->materials_ms), "warnings", list_warnings(scene->assets));
    return brdf_json_release_as_text(info, error);
}
