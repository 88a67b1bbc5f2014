/* glTF's materials. */
#include "render/mesh/gltf/document.h"

#include <string.h>

typedef struct reader {
    gltf_document *gltf;
    brdf_file_material *material;
    int *uv_set;
    bool placed;      /* a texture has fixed the material's texture coordinates */
    size_t *pictures; /* for each image, its number among the content's pictures once it has one */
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
                        !(picture.bytes = brdf_allocate(bytes.size, 1, image->error)))
        return 0;
    if (!uri.value)
        memcpy(picture.bytes, bytes.at, picture.size = bytes.size);
    if (!picture.name)
        picture.name = brdf_copy_string(image->path, image->error);
    return brdf_add_file_picture(&r->gltf->content->materials, picture, image->error);
}

/* KHR_texture_transform scales, turns and shifts coordinates whose v runs down the picture. Ours runs up, so
 * v becomes 1 - v before and after. The first texture's place holds for all. */
static bool place_texture(reader *r, const brdf_field *info) {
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
    for (int k = 0; k < 6; k++) {
        float entry = brdf_uv_or_zero(rows[k / 3][k % 3]), *kept = &r->material->uv_transform[k / 3][k % 3];
        lose_if(r, r->placed && (entry != *kept || set != *r->uv_set), BRDF_LOST_PLACEMENT);
        *kept = r->placed ? *kept : entry;
    }
    *r->uv_set = r->placed ? *r->uv_set : set;
    r->placed = true;
    return true;
}

static bool read_map(reader *r, const brdf_field *object, const char *key, brdf_file_map map) {
    brdf_field info = brdf_field_member(object, key), reference = brdf_field_member(&info, "index"), texture,
               image;
    bool is_drawn = map <= BRDF_MAP_TANGENT;
    if (!info.value)
        return true;
    if (is_drawn && !place_texture(r, &info))
        return false;
    if (!r->gltf->options->own_materials)
        return true;
    size_t index;
    if (!brdf_gltf_follow(r->gltf, &reference, "textures", &texture, NULL))
        return false;
    float sampler_index = number_in(&texture, "sampler", -1);
    brdf_field samplers = brdf_field_member(&r->gltf->root, "samplers");
    brdf_field sampler = brdf_field_item(&samplers, sampler_index >= 0 ? (size_t)sampler_index : SIZE_MAX);
    lose_if(r,
            is_drawn && (number_in(&sampler, "wrapS", GLTF_REPEAT) != GLTF_REPEAT ||
                         number_in(&sampler, "wrapT", GLTF_REPEAT) != GLTF_REPEAT),
            BRDF_LOST_WRAPPING);
    reference = brdf_field_member(&texture, "source");
    if (!reference.value) /* its picture is in an extension, which has had its warning */
        return true;
    if (!brdf_gltf_follow(r->gltf, &reference, "images", &image, &index))
        return false;
    r->pictures[index] = r->pictures[index] ? r->pictures[index] : add_picture(r, &image);
    r->material->maps[map] = r->pictures[index];
    return r->pictures[index];
}

/* The older model, with a diffuse and a specular colour. */
static bool read_specular_glossiness(reader *r, const brdf_field *model) {
    brdf_file_material *m = r->material;
    bool varies = has(model, "specularGlossinessTexture");
    lose_if(r, varies, BRDF_LOST_OTHER_MAPS);
    /* The factors only scale such a texture, and alone would make a mirror: a middling plastic stands in. */
    m->roughness = 1 - number_in(model, "glossinessFactor", 1) * (varies ? 0.5f : 1);
    return read_colour(model, "diffuseFactor", 1, m->colour) &&
           (varies || read_colour(model, "specularFactor", 1, m->specular)) &&
           read_map(r, model, "diffuseTexture", BRDF_MAP_COLOUR);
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
    return read_colour(&model, "baseColorFactor", 1, m->colour) &&
           read_map(r, &model, "baseColorTexture", BRDF_MAP_COLOUR) &&
           read_map(r, &model, "metallicRoughnessTexture", BRDF_MAP_ROUGHNESS) &&
           read_map(r, &model, "metallicRoughnessTexture", BRDF_MAP_METALLIC);
}

static bool note_what_is_lost(const reader *r, const brdf_field *material) {
    static const struct {
        const char *extension, *factor;
        brdf_lost_feature feature;
    } layers[] = {{"KHR_materials_transmission", "transmissionFactor", BRDF_LOST_TRANSPARENCY},
                  {"KHR_materials_iridescence", "iridescenceFactor", BRDF_LOST_IRIDESCENCE}};
    for (size_t k = 0; k < BRDF_COUNT(layers); k++) {
        brdf_field layer = brdf_gltf_extension(material, layers[k].extension);
        lose_if(r, number_in(&layer, layers[k].factor, 0) > 0, layers[k].feature);
    }
    const char *alpha = json_string_value(json_object_get(material->value, "alphaMode"));
    float emitted[3];
    bool valid = read_colour(material, "emissiveFactor", 0, emitted);
    lose_if(r, alpha && strcmp(alpha, "OPAQUE") != 0, BRDF_LOST_TRANSPARENCY);
    lose_if(r, emitted[0] + emitted[1] + emitted[2] > 0, BRDF_LOST_EMISSION);
    lose_if(r, has(material, "occlusionTexture"), BRDF_LOST_OCCLUSION);
    lose_if(r, brdf_gltf_extension(material, "KHR_materials_unlit").value, BRDF_LOST_UNLIT);
    return valid;
}

static bool read_material(reader *r, const brdf_field *material) {
    brdf_field older = brdf_gltf_extension(material, "KHR_materials_pbrSpecularGlossiness");
    brdf_field brushed = brdf_gltf_extension(material, "KHR_materials_anisotropy");
    brdf_field sheen = brdf_gltf_extension(material, "KHR_materials_sheen"),
               normals = brdf_field_member(material, "normalTexture");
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
    lose_if(r,
            has(&sheen, "sheenRoughnessTexture") || has(&coat, "clearcoatTexture") ||
                has(&coat, "clearcoatRoughnessTexture") || has(&coat, "clearcoatNormalTexture"),
            BRDF_LOST_OTHER_MAPS);
    if (!(older.value ? read_specular_glossiness(r, &older) : read_metallic_roughness(r, material)) ||
        !note_what_is_lost(r, material))
        return false;
    /* An unlit colour is not that of a metal, as the defaults would have it. */
    if (m->lost >> BRDF_LOST_UNLIT & 1)
        m->metallic = 0;
    return read_colour(&sheen, "sheenColorFactor", 0, m->sheen) &&
           read_map(r, material, "normalTexture", BRDF_MAP_NORMAL) &&
           read_map(r, &brushed, "anisotropyTexture", BRDF_MAP_TANGENT) &&
           read_map(r, &sheen, "sheenColorTexture", BRDF_MAP_SHEEN);
}

bool brdf_gltf_read_materials(gltf_document *gltf) {
    brdf_field materials = brdf_field_member(&gltf->root, "materials");
    size_t *pictures = brdf_allocate(json_array_size(json_object_get(gltf->root.value, "images")),
                                     sizeof *pictures, materials.error);
    bool read = pictures;
    for (size_t k = 0; read && k < json_array_size(materials.value); k++) {
        brdf_field material = brdf_field_item(&materials, k);
        read = read_material(&(reader){.gltf = gltf, .uv_set = &gltf->uv_sets[k], .pictures = pictures},
                             &material);
    }
    free(pictures);
    return read;
}
