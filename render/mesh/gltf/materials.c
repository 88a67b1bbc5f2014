/* glTF's materials. */
#include "render/mesh/gltf/maps.h"

#include <string.h>

#define SPECULAR_GLOSSINESS "KHR_materials_pbrSpecularGlossiness"

/* Past this a view through glass would be visibly blurred. */
#define FROSTED_ROUGHNESS 0.3f

static bool read_colour(const brdf_field *object, const char *key, float otherwise, float colour[3]) {
    double numbers[3] = {otherwise, otherwise, otherwise};
    bool valid = brdf_gltf_numbers(object, key, 3, numbers);
    for (int c = 0; c < 3; c++)
        colour[c] = (float)fmin(fmax(numbers[c], 0), BRDF_MAX_COORDINATE);
    return valid;
}

static bool read_base_colour(gltf_material_reader *r, const brdf_field *model, const char *factor,
                             const char *map) {
    const json_t *alpha = json_array_get(json_object_get(model->value, factor), 3);
    r->material->opacity = json_is_number(alpha) ? (float)fmin(fmax(json_number_value(alpha), 0), 1) : 1;
    return read_colour(model, factor, 1, r->material->colour) &&
           brdf_gltf_read_map(r, model, map, BRDF_MAP_COLOUR) &&
           (r->material->alpha_mode == BRDF_OPAQUE || brdf_gltf_read_map(r, model, map, BRDF_MAP_OPACITY));
}

/* The older model, with a diffuse and a specular colour. */
static bool read_specular_glossiness(gltf_material_reader *r, const brdf_field *model) {
    brdf_file_material *m = r->material;
    bool varies = has(model, "specularGlossinessTexture");
    lose_if(r, varies, BRDF_LOST_OTHER_MAPS);
    /* The factors only scale such a texture, and alone would make a mirror: a middling plastic stands in. */
    m->roughness = 1 - number_in(model, "glossinessFactor", 1) * (varies ? 0.5f : 1);
    return (varies || read_colour(model, "specularFactor", 1, m->specular)) &&
           read_base_colour(r, model, "diffuseFactor", "diffuseTexture");
}

static bool read_metallic_roughness(gltf_material_reader *r, const brdf_field *material) {
    brdf_file_material *m = r->material;
    brdf_field model = brdf_field_member(material, "pbrMetallicRoughness");
    brdf_field specular = brdf_gltf_extension(material, "KHR_materials_specular"),
               index = brdf_gltf_extension(material, "KHR_materials_ior");
    float ior = max_float(number_in(&index, "ior", 1.5f), 0), root = (ior - 1) / (ior + 1);
    m->metallic = number_in(&model, "metallicFactor", 1);
    m->roughness = number_in(&model, "roughnessFactor", 1);
    if (!read_colour(&specular, "specularColorFactor", 1, m->specular))
        return false;
    for (int c = 0; c < 3; c++)
        m->specular[c] *= root * root;
    m->specular_weight = number_in(&specular, "specularFactor", 1);
    lose_if(r, has(&specular, "specularTexture") || has(&specular, "specularColorTexture"),
            BRDF_LOST_OTHER_MAPS);
    return read_base_colour(r, &model, "baseColorFactor", "baseColorTexture");
}

static void read_transparency(const gltf_material_reader *r, const brdf_field *material) {
    brdf_file_material *m = r->material;
    brdf_field glass = brdf_gltf_extension(material, "KHR_materials_transmission");
    const char *mode = json_string_value(json_object_get(material->value, "alphaMode"));
    m->alpha_mode = !mode                    ? BRDF_OPAQUE
                    : !strcmp(mode, "MASK")  ? BRDF_MASK
                    : !strcmp(mode, "BLEND") ? BRDF_BLEND
                                             : BRDF_OPAQUE;
    m->cutoff = number_in(material, "alphaCutoff", 0.5f);
    m->transmission = number_in(&glass, "transmissionFactor", 0);
    m->is_one_sided = !json_is_true(json_object_get(material->value, "doubleSided"));
}

static bool read_emission(const gltf_material_reader *r, const brdf_field *material) {
    brdf_field stronger = brdf_gltf_extension(material, "KHR_materials_emissive_strength");
    float *emission = r->material->emission;
    bool valid = read_colour(material, "emissiveFactor", 0, emission);
    for (int c = 0; c < 3; c++)
        emission[c] *= number_in(&stronger, "emissiveStrength", 1);
    return valid;
}

/* The maps of colour, normals and tangents settle the mesh's own texture coordinates, whatever material it
 * is given. The others matter only to the file's own. */
static bool read_other_maps(gltf_material_reader *r, const brdf_field *material) {
    static const struct {
        const char *extension, *member, *key;
        brdf_file_map map;
    } maps[] = {{NULL, NULL, "normalTexture", BRDF_MAP_NORMAL},
                {"KHR_materials_anisotropy", NULL, "anisotropyTexture", BRDF_MAP_TANGENT},
                {NULL, "pbrMetallicRoughness", "metallicRoughnessTexture", BRDF_MAP_ROUGHNESS},
                {NULL, "pbrMetallicRoughness", "metallicRoughnessTexture", BRDF_MAP_METALLIC},
                {NULL, NULL, "occlusionTexture", BRDF_MAP_OCCLUSION},
                {NULL, NULL, "emissiveTexture", BRDF_MAP_EMISSION},
                {"KHR_materials_transmission", NULL, "transmissionTexture", BRDF_MAP_TRANSMISSION},
                {"KHR_materials_sheen", NULL, "sheenColorTexture", BRDF_MAP_SHEEN}};
    bool is_older = brdf_gltf_extension(material, SPECULAR_GLOSSINESS).value;
    for (size_t k = 0; k < BRDF_COUNT(maps); k++) {
        brdf_field owner = maps[k].extension ? brdf_gltf_extension(material, maps[k].extension)
                           : maps[k].member  ? brdf_field_member(material, maps[k].member)
                                             : *material;
        if (maps[k].map > BRDF_MAP_TANGENT) {
            r->set_count += !r->set_count;
            if (!r->gltf->options->own_materials || (maps[k].member && is_older))
                continue;
        }
        if (brdf_gltf_read_map(r, &owner, maps[k].key, maps[k].map))
            continue;
        if (maps[k].map < BRDF_MAP_OCCLUSION || !brdf_gltf_forgive(r->gltf))
            return false;
        if (maps[k].map == BRDF_MAP_EMISSION) /* its factor alone would light the whole surface */
            memset(r->material->emission, 0, sizeof r->material->emission);
    }
    brdf_file_map first = BRDF_MAP_COLOUR;
    while (first < BRDF_MAP_TANGENT && !r->material->places[first].is_moved)
        first++;
    brdf_anchor_places(r->material, first);
    return true;
}

static void note_what_is_lost(const gltf_material_reader *r, const brdf_field *material) {
    const brdf_file_material *m = r->material;
    brdf_field film = brdf_gltf_extension(material, "KHR_materials_iridescence"),
               volume = brdf_gltf_extension(material, "KHR_materials_volume");
    lose_if(r, number_in(&film, "iridescenceFactor", 0) > 0, BRDF_LOST_IRIDESCENCE);
    lose_if(r,
            m->transmission > 0 &&
                (number_in(&volume, "thicknessFactor", 0) > 0 || m->roughness > FROSTED_ROUGHNESS),
            BRDF_LOST_REFRACTION);
}

static bool read_material(gltf_material_reader *r, const brdf_field *material) {
    brdf_field older = brdf_gltf_extension(material, SPECULAR_GLOSSINESS);
    brdf_field brushed = brdf_gltf_extension(material, "KHR_materials_anisotropy");
    brdf_field sheen = brdf_gltf_extension(material, "KHR_materials_sheen"),
               normals = brdf_field_member(material, "normalTexture");
    brdf_field occlusion = brdf_field_member(material, "occlusionTexture");
    brdf_field coat = brdf_gltf_extension(material, "KHR_materials_clearcoat");
    brdf_slice name = brdf_gltf_name(material);
    brdf_file_material *m = r->material =
        brdf_add_file_material(&r->gltf->content->materials, name, material->error);
    if (!m)
        return false;
    m->anisotropy = number_in(&brushed, "anisotropyStrength", 0);
    m->anisotropy_angle = number_in(&brushed, "anisotropyRotation", 0);
    m->sheen_roughness = number_in(&sheen, "sheenRoughnessFactor", 0);
    m->clearcoat = number_in(&coat, "clearcoatFactor", 0);
    m->clearcoat_roughness = number_in(&coat, "clearcoatRoughnessFactor", 0);
    m->relief_scale = number_in(&normals, "scale", 1);
    m->occlusion_strength = number_in(&occlusion, "strength", 1);
    m->is_unlit = brdf_gltf_extension(material, "KHR_materials_unlit").value;
    read_transparency(r, material);
    lose_if(r,
            has(&sheen, "sheenRoughnessTexture") || has(&coat, "clearcoatTexture") ||
                has(&coat, "clearcoatRoughnessTexture") || has(&coat, "clearcoatNormalTexture"),
            BRDF_LOST_OTHER_MAPS);
    if (!(older.value ? read_specular_glossiness(r, &older) : read_metallic_roughness(r, material)))
        return false;
    note_what_is_lost(r, material);
    return read_colour(&sheen, "sheenColorFactor", 0, m->sheen) && read_emission(r, material) &&
           read_other_maps(r, material);
}

bool brdf_gltf_read_materials(gltf_document *gltf) {
    brdf_field materials = brdf_field_member(&gltf->root, "materials");
    size_t images = json_array_size(json_object_get(gltf->root.value, "images")),
           views = json_array_size(json_object_get(gltf->root.value, "bufferViews"));
    size_t *pictures = brdf_allocate(images + views, sizeof *pictures, materials.error);
    bool read = pictures;
    for (size_t k = 0; read && k < json_array_size(materials.value); k++) {
        brdf_field material = brdf_field_item(&materials, k);
        read = read_material(
            &(gltf_material_reader){.gltf = gltf, .of_images = pictures, .of_views = pictures + images},
            &material);
    }
    free(pictures);
    return read;
}
