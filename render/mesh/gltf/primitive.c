#include "render/mesh/gltf/primitive.h"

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
    if (!reference.value) {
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

bool brdf_gltf_open_primitive(gltf_document *gltf, const brdf_field *field, gltf_primitive *primitive) {
    brdf_field attributes = brdf_field_member(field, "attributes"),
               indices = brdf_field_member(field, "indices"), draco = brdf_gltf_extension(field, GLTF_DRACO);
    gltf_attribute_kind kinds[GLTF_ATTRIBUTES] = {{"POSITION", 3}, {"NORMAL", 3}, {"TANGENT", 4}, {"", 2}};
    *primitive = (gltf_primitive){0};
    if (!read_mode(field, &primitive->mode) || !find_material(gltf, field, primitive))
        return false;
    brdf_format(kinds[GLTF_UV].name, sizeof kinds->name, "TEXCOORD_%d",
                primitive->material ? gltf->uv_sets[primitive->material - 1] : 0);
    if (draco.value ? !brdf_gltf_decode_draco(gltf, &draco, kinds, primitive)
                    : !brdf_gltf_accessor(gltf, &indices, 1, &primitive->indices))
        return false;
    const gltf_accessor *positions = &primitive->attributes[GLTF_POSITION];
    for (int k = 0; k < GLTF_ATTRIBUTES; k++)
        if (!open_attribute(gltf, &attributes, &kinds[k], positions, &primitive->attributes[k]))
            return false;
    if (!primitive->attributes[GLTF_NORMAL].bytes) /* tangents mean nothing then */
        primitive->attributes[GLTF_TANGENT] = (gltf_accessor){0};
    primitive->triangle_count =
        triangles_of(primitive->mode, primitive->indices.bytes ? primitive->indices.count : positions->count);
    return check_indices(field, primitive);
}
