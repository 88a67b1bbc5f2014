#include "render/mesh/gltf/primitive.h"

#include <string.h>

static bool read_mode(const brdf_field *field, int *mode) {
    brdf_field member = brdf_field_member(field, "mode");
    *mode = GLTF_TRIANGLES;
    return brdf_field_int(&member, 0, GLTF_TRIANGLE_FAN, mode);
}

static size_t triangles_of(int mode, size_t corners) {
    return mode < GLTF_TRIANGLES || corners < 3 ? 0 : mode == GLTF_TRIANGLES ? corners / 3 : corners - 2;
}

bool brdf_gltf_count_triangles(const gltf_document *gltf, const brdf_field *field, size_t *count) {
    brdf_field attributes = brdf_field_member(field, "attributes");
    brdf_field positions = brdf_field_member(&attributes, "POSITION");
    brdf_field indices = brdf_field_member(field, "indices"), accessor;
    int mode;
    size_t corners = 0;
    if (!read_mode(field, &mode) ||
        (positions.value &&
         !(brdf_gltf_follow(gltf, indices.value ? &indices : &positions, "accessors", &accessor, NULL) &&
           brdf_gltf_size(&accessor, "count", &corners))))
        return false;
    *count = triangles_of(mode, corners);
    return true;
}

size_t brdf_gltf_corner(const gltf_primitive *primitive, size_t triangle, size_t corner) {
    size_t k = 3 * triangle + corner;
    if (primitive->mode == GLTF_TRIANGLE_FAN)
        k = corner ? triangle + corner : 0;
    else if (primitive->mode == GLTF_TRIANGLE_STRIP) /* every other one is listed clockwise */
        k = triangle + (triangle % 2 && corner < 2 ? 1 - corner : corner);
    return primitive->indices.bytes ? gltf_index(&primitive->indices, k) : k;
}

static bool find_material(const gltf_document *gltf, const brdf_field *field, gltf_primitive *primitive) {
    brdf_field reference = brdf_field_member(field, "material"), material = {0};
    size_t index = 0;
    if (reference.value && !brdf_gltf_follow(gltf, &reference, "materials", &material, &index))
        return false;
    primitive->material = reference.value ? index + 1 : 0;
    primitive->material_name = brdf_gltf_name(&material);
    return true;
}

/* An attribute that Draco has given needs only to say what its numbers mean. */
static bool open_attribute(gltf_document *gltf, const brdf_field *attributes, const gltf_attribute_kind *kind,
                           const gltf_accessor *positions, gltf_accessor *accessor) {
    brdf_field reference = brdf_field_member(attributes, kind->name), object;
    gltf_accessor declared;
    if (!reference.value || !kind->name[0]) {
        *accessor = (gltf_accessor){0};
        return true;
    }
    if (accessor->bytes) {
        if (!brdf_gltf_follow(gltf, &reference, "accessors", &object, NULL) ||
            !brdf_gltf_describe_accessor(&object, kind->width, &declared))
            return false;
        accessor->normalized |= declared.normalized;
        return true;
    }
    return brdf_gltf_accessor(gltf, &reference, kind->width, accessor) &&
           (accessor->count == positions->count ||
            BRDF_FIELD_FAIL(&reference, "it has %zu elements for %zu vertices", accessor->count,
                            positions->count));
}

static bool check_indices(const brdf_field *field, const gltf_primitive *primitive) {
    size_t used =
        primitive->mode == GLTF_TRIANGLES ? 3 * primitive->triangle_count : primitive->indices.count;
    for (size_t k = 0; primitive->indices.bytes && k < used; k++)
        if (gltf_index(&primitive->indices, k) >= primitive->attributes[GLTF_POSITION].count)
            return BRDF_FIELD_FAIL(field, "a triangle has a vertex that is not there: number %zu of %zu",
                                   gltf_index(&primitive->indices, k),
                                   primitive->attributes[GLTF_POSITION].count);
    return true;
}

/* A colour comes with alpha or without. */
static size_t colour_width(const gltf_document *gltf, const brdf_field *attributes) {
    brdf_field reference = brdf_field_member(attributes, "COLOR_0"), accessor = {0};
    if (reference.value) /* a fault is found again when it is opened */
        brdf_gltf_follow(gltf, &reference, "accessors", &accessor, NULL);
    const char *type = json_string_value(json_object_get(accessor.value, "type"));
    return type && !strcmp(type, "VEC4") ? 4 : 3;
}

/* Those that the material has no use for are left without a name. */
static void name_attributes(const gltf_document *gltf, const brdf_field *attributes, size_t material,
                            gltf_attribute_kind kinds[GLTF_ATTRIBUTES]) {
    const brdf_file_material *m = material ? &gltf->content->materials.items[material - 1] : NULL;
    kinds[GLTF_POSITION] = (gltf_attribute_kind){"POSITION", 3};
    kinds[GLTF_NORMAL] = (gltf_attribute_kind){"NORMAL", 3};
    kinds[GLTF_TANGENT] = (gltf_attribute_kind){"TANGENT", 4};
    kinds[GLTF_UV] = kinds[GLTF_SECOND_UV] = (gltf_attribute_kind){"", 2};
    kinds[GLTF_COLOUR] = (gltf_attribute_kind){"COLOR_0", colour_width(gltf, attributes)};
    if (!gltf->options->own_materials)
        kinds[GLTF_COLOUR].name[0] = '\0';
    brdf_format(kinds[GLTF_UV].name, sizeof kinds->name, "TEXCOORD_%d", m ? m->uv_sets[0] : 0);
    for (int map = 0; m && map < BRDF_FILE_MAP_COUNT; map++)
        if (m->maps[map] && m->places[map].on_second_uvs)
            brdf_format(kinds[GLTF_SECOND_UV].name, sizeof kinds->name, "TEXCOORD_%d", m->uv_sets[1]);
}

/* Vertex colours multiply a base colour, so a primitive without a material gets a matte white one. */
static bool use_vertex_colours(gltf_document *gltf, gltf_primitive *primitive) {
    brdf_file_materials *materials = &gltf->content->materials;
    primitive->attributes[GLTF_COLOUR].normalized = true;
    if (!primitive->material && !gltf->white_material) {
        if (!brdf_add_file_material(materials, primitive->material_name, gltf->root.error))
            return false;
        gltf->white_material = materials->count;
    }
    primitive->material = primitive->material ? primitive->material : gltf->white_material;
    brdf_file_material *m = &materials->items[primitive->material - 1];
    m->has_vertex_colours = true;
    m->has_vertex_alpha |= primitive->attributes[GLTF_COLOUR].width == 4;
    return true;
}

bool brdf_gltf_open_primitive(gltf_document *gltf, const brdf_field *field, gltf_primitive *primitive) {
    brdf_field attributes = brdf_field_member(field, "attributes"),
               indices = brdf_field_member(field, "indices"), draco = brdf_gltf_extension(field, GLTF_DRACO);
    gltf_attribute_kind kinds[GLTF_ATTRIBUTES];
    *primitive = (gltf_primitive){0};
    if (!read_mode(field, &primitive->mode) || !find_material(gltf, field, primitive))
        return false;
    name_attributes(gltf, &attributes, primitive->material, kinds);
    if (draco.value ? !brdf_gltf_decode_draco(gltf, &draco, kinds, primitive)
                    : !brdf_gltf_accessor(gltf, &indices, 1, &primitive->indices))
        return false;
    const gltf_accessor *positions = &primitive->attributes[GLTF_POSITION];
    for (int k = 0; k < GLTF_ATTRIBUTES; k++) {
        if (open_attribute(gltf, &attributes, &kinds[k], positions, &primitive->attributes[k]))
            continue;
        if (k < GLTF_SECOND_UV || !brdf_gltf_forgive(gltf))
            return false;
        primitive->attributes[k] = (gltf_accessor){0};
    }
    if (!primitive->attributes[GLTF_NORMAL].bytes) /* tangents mean nothing then */
        primitive->attributes[GLTF_TANGENT] = (gltf_accessor){0};
    gltf_accessor *first = &primitive->attributes[GLTF_UV], *second = &primitive->attributes[GLTF_SECOND_UV];
    if (!first->bytes) /* each set stands in for the other */
        *first = *second;
    else if (!second->bytes && kinds[GLTF_SECOND_UV].name[0])
        *second = *first;
    if (primitive->attributes[GLTF_COLOUR].bytes && !use_vertex_colours(gltf, primitive))
        return false;
    primitive->triangle_count =
        triangles_of(primitive->mode, primitive->indices.bytes ? primitive->indices.count : positions->count);
    return check_indices(field, primitive);
}
