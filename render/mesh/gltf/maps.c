#include "render/mesh/gltf/maps.h"

#include <string.h>

static size_t add_picture(const gltf_material_reader *r, const brdf_field *image) {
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
static size_t find_picture(const gltf_material_reader *r, const brdf_field *source) {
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
static bool is_second_set(gltf_material_reader *r, int set) {
    int *sets = r->material->uv_sets;
    if (!r->set_count || (r->set_count == 1 && set != sets[0]))
        sets[r->set_count++] = set;
    lose_if(r, set != sets[0] && set != sets[1], BRDF_LOST_PLACEMENT);
    return set != sets[0];
}

/* KHR_texture_transform scales, turns and shifts coordinates whose v runs down the picture. Ours runs up, so
 * v becomes 1 - v before and after. */
static bool place_texture(gltf_material_reader *r, const brdf_field *info, brdf_texture_place *place) {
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

static void read_wraps(const gltf_material_reader *r, const brdf_field *texture, brdf_wrap wraps[2]) {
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

bool brdf_gltf_read_map(gltf_material_reader *r, const brdf_field *object, const char *key,
                        brdf_file_map map) {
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
