/* glTF's materials. */
#include "render/mesh/gltf/document.h"

#include <string.h>

#define SPECULAR_GLOSSINESS "KHR_materials_pbrSpecularGlossiness"

/* Past this a view through glass would be visibly blurred. */
#define FROSTED_ROUGHNESS 0.3f

typedef struct reader {
    gltf_document *gltf;
    brdf_file_material *material;
    int set_count;                /* of the material's `uv_sets` that are taken */
    size_t *of_images, *of_views; /* the number of each among the content's pictures, once it has one */
} reader;

static float number_in(const brdf_field *object, const char *key, float otherwise) {
    const json_t *value = json_object_get(object->value, key);
    return json_is_number(value)
               ? (float)fmin(fmax(json_number_value(value), -BRDF_MAX_COORDINATE), BRDF_MAX_COORDINATE)
               : otherwise;
}

static bool read_colour(const brdf_field *object, const char *key, float otherwise, float colour[3]) {
    double numbers[3] = {otherwise, otherwise, otherwise};
    bool valid = brdf_gltf_numbers(object, key, 3, numbers);
    for (int c = 0; c < 3; c++)
        colour[c] = (float)fmin(fmax(numbers[c], 0), BRDF_MAX_COORDINATE);
    return valid;
}

static void lose_if(const reader *r, bool condition, brdf_lost_feature feature) {
    r->material->lost |= (unsigned)condition << feature;
}

static bool has(const brdf_field *object, const char *key) {
    return json_object_get(object->value, key);
}

static size_t add_picture(const reader *r, const brdf_field *image) {
    brdf_field uri = brdf_field_member(image, "uri");
    brdf_file_picture picture = {0};
    gltf_bytes bytes;
    if (uri.value ? !brdf_gltf_uri(&uri, &picture)
                  : !brdf_gltf_view(r->gltf, image, &bytes, NULL) ||
                        !brdf_gltf_count_copy(r->gltf, image, bytes.size) ||
                        !(picture.bytes = brdf_allocate(bytes.size, 1, image->error)))
        return 0;
    if (!uri.value)
        memcpy(picture.bytes, bytes.at, picture.size = bytes.size);
    if (!picture.name)
        picture.name = brdf_copy_string(image->path, image->error);
    return brdf_add_file_picture(&r->gltf->content->materials, picture, image->error);
}

/* Images in one buffer view are one picture. */
static size_t find_picture(const reader *r, const brdf_field *source) {
    brdf_field image, view;
    size_t index;
    if (!brdf_gltf_follow(r->gltf, source, "images", &image, &index))
        return 0;
    size_t *number = &r->of_images[index];
    if (!has(&image, "uri")) {
        brdf_field reference = brdf_field_member(&image, "bufferView");
        if (!brdf_gltf_follow(r->gltf, &reference, "bufferViews", &view, &index))
            return 0;
        number = &r->of_views[index];
    }
    return *number ? *number : (*number = add_picture(r, &image));
}

/* A mesh has room for two sets of texture coordinates. The first is that of the first map that is read, and
 * is the only one that cuts holes. */
static bool is_second_set(reader *r, int set) {
    int *sets = r->material->uv_sets;
    if (!r->set_count || (r->set_count == 1 && set != sets[0]))
        sets[r->set_count++] = set;
    lose_if(r, set != sets[0] && set != sets[1], BRDF_LOST_PLACEMENT);
    return set != sets[0];
}

/* KHR_texture_transform scales, turns and shifts coordinates whose v runs down the picture. Ours runs up, so
 * v becomes 1 - v before and after. */
static bool place_texture(reader *r, const brdf_field *info, brdf_texture_place *place) {
    brdf_field moved = brdf_gltf_extension(info, "KHR_texture_transform");
    brdf_field set_field = brdf_field_member(has(&moved, "texCoord") ? &moved : info, "texCoord");
    double shift[2] = {0}, scale[2] = {1, 1}, angle = number_in(&moved, "rotation", 0), c = cos(angle),
           s = sin(angle);
    int set = 0;
    if (!brdf_gltf_numbers(&moved, "offset", 2, shift) || !brdf_gltf_numbers(&moved, "scale", 2, scale) ||
        !brdf_field_int(&set_field, 0, INT32_MAX, &set))
        return false;
    const double rows[2][3] = {{c * scale[0], -s * scale[1], shift[0] + s * scale[1]},
                               {s * scale[0], c * scale[1], 1 - shift[1] - c * scale[1]}};
    *place = (brdf_texture_place){.on_second_uvs = is_second_set(r, set), .is_moved = true};
    for (int k = 0; k < 6; k++)
        place->transform[k / 3][k % 3] = brdf_uv_or_zero(rows[k / 3][k % 3]);
    return true;
}

static void read_wraps(const reader *r, const brdf_field *texture, brdf_wrap wraps[2]) {
    float index = number_in(texture, "sampler", -1);
    brdf_field samplers = brdf_field_member(&r->gltf->root, "samplers");
    brdf_field sampler = brdf_field_item(&samplers, index >= 0 ? (size_t)index : SIZE_MAX);
    for (int k = 0; k < 2; k++) {
        float code = number_in(&sampler, k ? "wrapT" : "wrapS", 0);
        wraps[k] = code == GLTF_CLAMP_TO_EDGE     ? BRDF_CLAMP
                   : code == GLTF_MIRRORED_REPEAT ? BRDF_MIRROR
                                                  : BRDF_REPEAT;
    }
}

static bool read_map(reader *r, const brdf_field *object, const char *key, brdf_file_map map) {
    brdf_field info = brdf_field_member(object, key), reference = brdf_field_member(&info, "index"), texture;
    brdf_file_material *m = r->material;
    if (!info.value)
        return true;
    if (!place_texture(r, &info, &m->places[map]))
        return false;
    if (!r->gltf->options->own_materials)
        return true;
    if (!brdf_gltf_follow(r->gltf, &reference, "textures", &texture, NULL))
        return false;
    read_wraps(r, &texture, m->places[map].wraps);
    reference = brdf_field_member(&texture, "source");
    /* Without one its picture is in an extension, which has had its warning. */
    return !reference.value || (m->maps[map] = find_picture(r, &reference));
}

static bool read_base_colour(reader *r, const brdf_field *model, const char *factor, const char *map) {
    const json_t *alpha = json_array_get(json_object_get(model->value, factor), 3);
    r->material->opacity = json_is_number(alpha) ? (float)fmin(fmax(json_number_value(alpha), 0), 1) : 1;
    return read_colour(model, factor, 1, r->material->colour) && read_map(r, model, map, BRDF_MAP_COLOUR) &&
           (r->material->alpha_mode == BRDF_OPAQUE || read_map(r, model, map, BRDF_MAP_OPACITY));
}

/* The older model, with a diffuse and a specular colour. */
static bool read_specular_glossiness(reader *r, const brdf_field *model) {
    brdf_file_material *m = r->material;
    bool varies = has(model, "specularGlossinessTexture");
    lose_if(r, varies, BRDF_LOST_OTHER_MAPS);
    /* The factors only scale such a texture, and alone would make a mirror: a middling plastic stands in. */
    m->roughness = 1 - number_in(model, "glossinessFactor", 1) * (varies ? 0.5f : 1);
    return (varies || read_colour(model, "specularFactor", 1, m->specular)) &&
           read_base_colour(r, model, "diffuseFactor", "diffuseTexture");
}

static bool read_metallic_roughness(reader *r, const brdf_field *material) {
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

static void read_transparency(const reader *r, const brdf_field *material) {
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

static bool read_emission(const reader *r, const brdf_field *material) {
    brdf_field stronger = brdf_gltf_extension(material, "KHR_materials_emissive_strength");
    float *emission = r->material->emission;
    bool valid = read_colour(material, "emissiveFactor", 0, emission);
    for (int c = 0; c < 3; c++)
        emission[c] *= number_in(&stronger, "emissiveStrength", 1);
    return valid;
}

/* The maps of colour, normals and tangents settle the mesh's own texture coordinates, whatever material it
 * is given. The others matter only to the file's own. */
static bool read_other_maps(reader *r, const brdf_field *material) {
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
        if (!read_map(r, &owner, maps[k].key, maps[k].map))
            return false;
    }
    brdf_file_map first = BRDF_MAP_COLOUR;
    while (first < BRDF_MAP_TANGENT && !r->material->places[first].is_moved)
        first++;
    brdf_anchor_places(r->material, first);
    return true;
}

static void note_what_is_lost(const reader *r, const brdf_field *material) {
    const brdf_file_material *m = r->material;
    brdf_field film = brdf_gltf_extension(material, "KHR_materials_iridescence"),
               volume = brdf_gltf_extension(material, "KHR_materials_volume");
    lose_if(r, number_in(&film, "iridescenceFactor", 0) > 0, BRDF_LOST_IRIDESCENCE);
    lose_if(r,
            m->transmission > 0 &&
                (number_in(&volume, "thicknessFactor", 0) > 0 || m->roughness > FROSTED_ROUGHNESS),
            BRDF_LOST_REFRACTION);
}

static bool read_material(reader *r, const brdf_field *material) {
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
        read = read_material(&(reader){.gltf = gltf, .of_images = pictures, .of_views = pictures + images},
                             &material);
    }
    free(pictures);
    return read;
}
