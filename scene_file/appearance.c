#include "scene_file/appearance.h"

#include <string.h>

#define DEFAULT_BUMP_HEIGHT 0.02f

/* A part's own field, or else its object's. A part that is only a name gives just the material. */
static brdf_field inherited(const brdf_field *object, const brdf_field *part, const char *key) {
    if (json_is_string(part->value) && !strcmp(key, "material"))
        return *part;
    return brdf_field_member(json_object_get(part->value, key) ? part : object, key);
}

static bool read_tangent(const brdf_field *object, const brdf_field *part, brdf_object *out) {
    brdf_field axis_field = inherited(object, part, "tangent_axis");
    brdf_field angle = inherited(object, part, "tangent_angle");
    float axis[3] = {0, 1, 0}, degrees = 0;
    if (!brdf_field_floats(&axis_field, 3, -BRDF_MAX_COORDINATE, BRDF_MAX_COORDINATE, axis) ||
        !brdf_field_float(&angle, -BRDF_MAX_DEGREES, BRDF_MAX_DEGREES, &degrees))
        return false;
    out->use_tangent_axis = axis_field.value;
    out->tangent_axis = vec3_unit(vec3_load(axis));
    out->tangent_angle = (float)(fmod(degrees, 360) * BRDF_RADIANS_PER_DEGREE);
    return vec3_length(out->tangent_axis) > 0 || BRDF_FIELD_FAIL(&axis_field, "a direction cannot be zero");
}

static bool read_map(brdf_loader *loader, const brdf_field *field, brdf_texture_kind kind, float bump_height,
                     const brdf_mesh *mesh, const brdf_texture **map) {
    if (!field->value)
        return true;
    if (!mesh->uvs)
        return BRDF_FIELD_FAIL(field, "the mesh has no texture coordinates to place it with");
    *map = brdf_load_texture(loader, field, kind, bump_height);
    return *map;
}

static bool read_maps(brdf_loader *loader, const brdf_field *object, const brdf_field *part,
                      brdf_object *out) {
    bool own_relief = json_object_get(part->value, "normal_map") || json_object_get(part->value, "bump_map");
    brdf_field normals = brdf_field_member(own_relief ? part : object, "normal_map");
    brdf_field bumps = brdf_field_member(own_relief ? part : object, "bump_map");
    brdf_field colours = inherited(object, part, "texture"), height = inherited(object, part, "bump_height");
    float bump_height = DEFAULT_BUMP_HEIGHT;
    if (normals.value && bumps.value)
        return BRDF_FIELD_FAIL(&bumps, "give a bump_map or a normal_map, not both");
    return brdf_field_float(&height, -100, 100, &bump_height) &&
           read_map(loader, &colours, BRDF_COLOUR_MAP, 0, out->mesh, &out->texture) &&
           read_map(loader, &normals, BRDF_NORMAL_MAP, 0, out->mesh, &out->normal_map) &&
           read_map(loader, &bumps, BRDF_BUMP_MAP, bump_height, out->mesh, &out->normal_map);
}

/* On a round sphere y x n is dP/du itself, and exact at each pixel right up to the poles. */
static bool is_round_sphere(const brdf_field *object) {
    const char *shape = json_string_value(json_object_get(object->value, "shape"));
    return shape && !strcmp(shape, "sphere") && !json_is_array(json_object_get(object->value, "scale")) &&
           json_number_value(json_object_get(object->value, "scale")) >= 0;
}

static bool add_part(brdf_loader *loader, const brdf_field *object, const brdf_field *part_field,
                     const brdf_parted_mesh *parted, const brdf_part *part, brdf_object out) {
    brdf_field cull = inherited(object, part_field, "cull");
    brdf_field material = inherited(object, part_field, "material");
    brdf_field visible = inherited(object, part_field, "visible");
    bool is_visible = true;
    if (!brdf_field_bool(&visible, &is_visible))
        return false;
    if (!is_visible)
        return true;
    if (!read_tangent(object, part_field, &out) || !brdf_field_bool(&cull, &out.cull) ||
        !read_maps(loader, object, part_field, &out))
        return false;
    out.first_triangle = part->first_triangle;
    out.triangle_count = part->triangle_count;
    out.use_tangent_axis |= !part->has_uvs || (is_round_sphere(object) && !out.normal_map);
    brdf_field mesh = brdf_field_member(object, "mesh");
    out.material = loader->given_material;
    bool has_material =
        out.material || (!material.value && brdf_uses_own_materials(loader, object)
                             ? brdf_load_file_appearance(loader, &mesh, parted, part, &out)
                             : (out.reference_context = brdf_load_source(loader, &material)) != NULL);
    if (!has_material)
        return false;
    if (!part->has_uvs)
        out.texture = out.normal_map = NULL;
    brdf_scene *scene = loader->scene;
    if (!brdf_reserve(&scene->objects, &loader->object_capacity, scene->object_count + 1, sizeof out,
                      object->error))
        return false;
    scene->objects[scene->object_count++] = out;
    return true;
}

/* A copy that lasts as long as the scene. */
static const char *keep_name(const brdf_loader *loader, const char *name, brdf_error *error) {
    brdf_buffer key = {0};
    bool is_new;
    brdf_buffer_print(&key, "part %s", name);
    const brdf_asset *asset = brdf_asset_named(loader->scene->assets, &key, &is_new, error);
    const char *kept =
        asset ? json_object_iter_key(json_object_iter_at(loader->scene->assets->by_key, key.bytes)) : NULL;
    brdf_buffer_release(&key);
    return kept ? kept + strlen("part ") : NULL;
}

/* The parts come in the order of the keys of "materials", and then the faces that none of them names. */
bool brdf_add_parts(brdf_loader *loader, const brdf_field *object, const brdf_parted_mesh *parted,
                    const brdf_object *placed) {
    brdf_field materials = brdf_field_member(object, "materials");
    void *key = json_object_iter(materials.value);
    for (size_t k = 0, name = 0; k < parted->part_count; k++) {
        for (; name < parted->parts[k].name; name++)
            key = json_object_iter_next(materials.value, key);
        brdf_field part = key ? brdf_field_member(&materials, json_object_iter_key(key)) : (brdf_field){0};
        brdf_object named = *placed;
        if (key && !(named.name = keep_name(loader, json_object_iter_key(key), object->error)))
            return false;
        if (!add_part(loader, object, &part, parted, &parted->parts[k], named))
            return false;
    }
    return true;
}

bool brdf_check_parts(const brdf_field *materials) {
    static const char *const fields[] = {BRDF_APPEARANCE_FIELDS};
    if (materials->value && !json_is_object(materials->value))
        return BRDF_FIELD_FAIL(materials, "expected an object, {\"name\": material, ...}");
    for (void *at = json_object_iter(materials->value); at;
         at = json_object_iter_next(materials->value, at)) {
        brdf_field part = brdf_field_member(materials, json_object_iter_key(at));
        if (!json_is_string(part.value) && !brdf_field_object(&part, BRDF_NAMES(fields)))
            return false;
    }
    return true;
}
