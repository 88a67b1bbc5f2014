/* glTF 2.0, as .gltf or .glb: the stages of reading it, and what is said to be ignored. */
#include "render/mesh/gltf/document.h"

#include <string.h>

static bool is_understood(const char *extension) {
    static const char *const names[] = {
        GLTF_DRACO, GLTF_INSTANCING, "KHR_mesh_quantization", "KHR_texture_transform",
        "KHR_materials_anisotropy", "KHR_materials_sheen", "KHR_materials_specular", "KHR_materials_ior",
        "KHR_materials_clearcoat", "KHR_materials_pbrSpecularGlossiness", "KHR_materials_transmission",
        "KHR_materials_unlit", "KHR_materials_emissive_strength",
        /* These get a warning from each material that uses them, or change no picture. */
        "KHR_materials_volume", "KHR_materials_iridescence", "KHR_xmp_json_ld", "FB_ngon_encoding"};
    return brdf_find_name(BRDF_NAMES(names), extension, "extension", NULL) >= 0;
}

/* The shape can be drawn without an extension about its look, even one that the file requires. */
static bool check_extensions(const gltf_document *gltf, const char *key, bool required) {
    const json_t *list = json_object_get(gltf->root.value, key);
    for (size_t k = 0; k < json_array_size(list); k++) {
        const char *name = json_string_value(json_array_get(list, k));
        if (!name || is_understood(name))
            continue;
        bool of_materials = strstr(name, "_materials_") || strstr(name, "_texture_");
        if (required && !of_materials && !strstr(name, "_lights_"))
            return BRDF_FIELD_FAIL(&gltf->root,
                                   "it needs the extension %s, which is not read; export it without", name);
        if (!required && (!of_materials || gltf->options->own_materials))
            brdf_mesh_warn(gltf->content, "its extension %s is ignored", name);
    }
    return true;
}

static void warn_of_primitives(const gltf_document *gltf) {
    const json_t *meshes = json_object_get(gltf->root.value, "meshes");
    bool has_lines = false, has_targets = false;
    for (size_t m = 0; m < json_array_size(meshes); m++) {
        const json_t *primitives = json_object_get(json_array_get(meshes, m), "primitives");
        for (size_t k = 0; k < json_array_size(primitives); k++) {
            const json_t *primitive = json_array_get(primitives, k),
                         *mode = json_object_get(primitive, "mode");
            has_lines |= mode && json_number_value(mode) < GLTF_TRIANGLES;
            has_targets |= json_array_size(json_object_get(primitive, "targets")) > 0;
        }
    }
    if (has_targets)
        brdf_mesh_warn(gltf->content, "its morph targets are ignored");
    if (has_lines)
        brdf_mesh_warn(gltf->content, "its points and lines are not drawn");
}

static void warn_of_the_rest(const gltf_document *gltf) {
    static const char *const lists[] = {"cameras", "animations", "skins"};
    for (size_t k = 0; k < BRDF_COUNT(lists); k++)
        if (json_array_size(json_object_get(gltf->root.value, lists[k])))
            brdf_mesh_warn(gltf->content, "its %s are ignored", lists[k]);
    if (json_array_size(json_object_get(gltf->root.value, "scenes")) > 1)
        brdf_mesh_warn(gltf->content, "only its default scene is drawn");
}

bool brdf_read_gltf(const brdf_file *file, const brdf_mesh_options *options, brdf_mesh_content *content,
                    brdf_error *error) {
    gltf_document gltf = {.options = options, .content = content};
    brdf_error fault = {0};
    bool read = brdf_gltf_open(&gltf, file, &fault) && check_extensions(&gltf, "extensionsRequired", true) &&
                check_extensions(&gltf, "extensionsUsed", false) && brdf_gltf_read_materials(&gltf) &&
                brdf_gltf_read_scene(&gltf);
    warn_of_primitives(&gltf);
    warn_of_the_rest(&gltf);
    brdf_gltf_close(&gltf);
    if (!read && error)
        *error = fault;
    return read &&
           (content->soup.triangle_count || BRDF_BAD_INPUT(error, NULL, 0, "its scene has no triangles"));
}
