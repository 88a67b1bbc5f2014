/* Giving an object its mesh file's own material. */
#include "scene_file/appearance.h"

#include "scene_file/own_material.h"

enum { RED, GREEN, BLUE };

/* A shadow is whole or absent, so a see-through surface casts one where it stops this much of the light. */
#define SHADOW_OPACITY 0.5f

static float clearness(const brdf_pbr *pbr) {
    float metal[4] = {1, 1, 1, 1}, glass[4] = {1, 1, 1, 1};
    if (pbr_map(pbr, BRDF_MAP_METALLIC))
        brdf_texture_mean(&pbr->maps[BRDF_MAP_METALLIC], metal);
    if (pbr_map(pbr, BRDF_MAP_TRANSMISSION))
        brdf_texture_mean(&pbr->maps[BRDF_MAP_TRANSMISSION], glass);
    return pbr->factors.transmission * glass[RED] * (1 - pbr->factors.metallic * metal[BLUE]);
}

/* The back of a one-sided solid is hidden anyway, unless its front is see-through. */
static void set_transparency(const brdf_pbr *pbr, brdf_object *object) {
    const brdf_file_material *m = &pbr->factors;
    const brdf_texture *alpha = pbr_map(pbr, BRDF_MAP_OPACITY);
    const bool is_blended = m->alpha_mode == BRDF_BLEND && (m->opacity < 1 || alpha || m->has_vertex_alpha);
    const float stopped = m->opacity * (1 - clearness(pbr));
    object->is_see_through = is_blended || clearness(pbr) > 0;
    object->cull |= object->is_see_through && m->is_one_sided;
    object->casts_no_shadow = stopped < SHADOW_OPACITY;
    if (!object->casts_no_shadow)
        object->cutout = is_blended ? (brdf_cutout){alpha, SHADOW_OPACITY / stopped} : pbr->holes;
}

/* The file's angle turns from u toward v, which is clockwise where a texture is mirrored. An object has one
 * angle, so most of its faces decide. Gives whether the others then look wrong. */
static bool turn_tangents(const brdf_file_material *m, brdf_object *object) {
    const brdf_mesh *mesh = object->mesh;
    float angle = fmodf(m->anisotropy_angle, 2 * BRDF_PI_F);
    size_t mirrored = 0, count = object->triangle_count;
    for (size_t t = 0; angle != 0 && !object->use_tangent_axis && t < count; t++)
        mirrored += mesh->handedness[mesh->triangles[object->first_triangle + t][0]] < 0;
    object->tangent_angle += 2 * mirrored > count ? -angle : angle;
    return mirrored && mirrored < count && fabsf(sinf(2 * angle)) > 1e-3f;
}

static bool warn_of_losses(const brdf_loader *loader, const brdf_field *mesh, unsigned lost) {
    static const char *const sentences[BRDF_LOST_FEATURE_COUNT] = {
        [BRDF_LOST_REFRACTION] = "its glass is drawn thin and clear: it does not bend or blur what is behind",
        [BRDF_LOST_INVISIBILITY] = "a material that its d or Tr would make invisible is drawn opaque",
        [BRDF_LOST_IRIDESCENCE] = "iridescence is ignored",
        [BRDF_LOST_OTHER_MAPS] =
            "maps of specular colour, gloss, clear coat, sheen roughness or displacement are ignored",
        [BRDF_LOST_PLACEMENT] =
            "a material uses over two sets of texture coordinates, and the second stands for the rest",
        [BRDF_LOST_MIRRORING] =
            "where a texture is mirrored, the angle of anisotropy is not mirrored with it",
        [BRDF_LOST_UNMAPPED] = "faces without texture coordinates are drawn without their textures"};
    for (int k = 0; k < BRDF_LOST_FEATURE_COUNT; k++)
        if (lost >> k & 1 && !brdf_scene_warn(loader->scene->assets, mesh->error, "%s: %s",
                                              json_string_value(mesh->value), sentences[k]))
            return false;
    return true;
}

static void standard_reflectance(const void *standard, vec3 wi, vec3 wo, float rgb[3]) {
    brdf_standard_value(standard, wi, wo, rgb);
}

bool brdf_load_file_appearance(brdf_loader *loader, const brdf_field *mesh, const brdf_parted_mesh *parted,
                               const brdf_part *part, brdf_object *object) {
    if (!part->material)
        return (object->material = brdf_clay(loader->scene->assets, mesh->error));
    const brdf_asset *asset = brdf_load_own_material(loader, mesh, parted, part, object);
    if (!asset)
        return false;
    const brdf_pbr *pbr = object->pbr = asset->pbr;
    object->reference = standard_reflectance;
    object->reference_context = asset->glossiest;
    if (!object->normal_map)
        object->normal_map = pbr_map(pbr, pbr_map(pbr, BRDF_MAP_NORMAL) ? BRDF_MAP_NORMAL : BRDF_MAP_RELIEF);
    object->tangent_map = object->use_tangent_axis ? NULL : pbr_map(pbr, BRDF_MAP_TANGENT);
    set_transparency(pbr, object);
    bool is_mirrored = turn_tangents(&pbr->factors, object);
    return warn_of_losses(loader, mesh, pbr->factors.lost | (unsigned)is_mirrored << BRDF_LOST_MIRRORING);
}
