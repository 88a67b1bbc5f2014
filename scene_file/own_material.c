#include "scene_file/own_material.h"

#include "scene_file/textures.h"

#include <string.h>

enum { RED, GREEN, BLUE, ALPHA };

/* How far white stands above black in an MTL's bump map, which does not say. Viewers use about this. */
#define BUMP_TEXELS 2.0f

_Static_assert((int)BRDF_PBR_SHEEN_COSINES == (int)BRDF_SHEEN_COSINES, "one table fills the other");

typedef struct job {
    brdf_loader *loader;
    const char *file;
    const brdf_parted_mesh *parted;
    brdf_pbr *pbr;
    float least[BRDF_FILE_MAP_COUNT][4]; /* of each map's texels, where that is needed; 1 without a map */
    brdf_error *error;
} job;

static brdf_texture_source source_of(const job *j, const brdf_file_material *m, brdf_file_map map) {
    brdf_texture_source source = {&j->parted->materials.pictures[m->maps[map] - 1], BRDF_NORMAL_MAP, 0, true};
    if (map == BRDF_MAP_OPACITY || (map == BRDF_MAP_COLOUR && m->maps[map] == m->maps[BRDF_MAP_OPACITY]))
        source.kind = m->is_opacity_grey ? BRDF_OPACITY_MAP : BRDF_COLOUR_AND_ALPHA_MAP;
    else if (map == BRDF_MAP_COLOUR || map == BRDF_MAP_SHEEN || map == BRDF_MAP_EMISSION)
        source.kind = BRDF_COLOUR_MAP;
    else if (map == BRDF_MAP_RELIEF)
        source = (brdf_texture_source){source.picture, BRDF_RELIEF_MAP, BUMP_TEXELS, true};
    return source;
}

static bool blame_mesh(const job *j) {
    if (j->error && j->error->status == BRDF_ERROR_INPUT) {
        char text[sizeof j->error->cause];
        brdf_error_text(j->error, text, sizeof text);
        brdf_set_error(j->error, BRDF_ERROR_INPUT, j->file, 0, "%s", text);
    }
    return false;
}

/* Those of all the mesh's parts that go by this name, which the scene treats alike. */
static bool reserve_textures(const job *j, size_t name) {
    brdf_buffer key = {0};
    brdf_buffer_print(&key, "textures of %p %zu", (const void *)j->parted, name);
    bool is_new;
    if (!brdf_find_asset(j->loader, &key, &is_new, j->error))
        return false;
    for (size_t k = 0; is_new && k < j->parted->part_count; k++) {
        const brdf_part *part = &j->parted->parts[k];
        if (!part->material || !part->has_uvs || part->name != name)
            continue;
        const brdf_file_material *m = &j->parted->materials.items[part->material - 1];
        for (brdf_file_map map = 0; map < BRDF_FILE_MAP_COUNT; map++) {
            if (!m->maps[map])
                continue;
            brdf_texture_source source = source_of(j, m, map);
            if (!brdf_reserve_texture(j->loader, &source, j->error))
                return blame_mesh(j);
        }
    }
    return true;
}

/* A picture that cannot be read is left out, with a warning. */
static bool load_map(job *j, brdf_file_map map) {
    const brdf_file_material *m = &j->pbr->factors;
    brdf_texture_source source = source_of(j, m, map);
    brdf_error fault = {0};
    brdf_asset *asset = brdf_find_texture(j->loader, &source, &fault, j->error);
    if (!asset)
        return blame_mesh(j);
    if (!asset->texture.level_count)
        return !fault.status ||
               brdf_scene_warn(j->loader->scene->assets, j->error, "%s: a texture is left out: %s: %s",
                               j->file, source.picture->name, fault.cause);
    if (map == BRDF_MAP_OPACITY && !asset->texture.has_alpha)
        return true;
    j->pbr->maps[map] = asset->texture;
    j->pbr->maps[map].place = m->places[map];
    j->pbr->maps[map].place.on_second_uvs &= j->parted->mesh.extras != NULL;
    if (map != BRDF_MAP_OPACITY && map != BRDF_MAP_ROUGHNESS && map != BRDF_MAP_TANGENT)
        return true;
    if (!asset->has_least)
        brdf_texture_least(&asset->texture, asset->least);
    asset->has_least = true;
    memcpy(j->least[map], asset->least, sizeof asset->least);
    return true;
}

/* The scene's own `texture` and relief take the place of the file's. */
static bool load_maps(job *j, const brdf_part *part, const brdf_object *object) {
    brdf_file_material *m = &j->pbr->factors;
    for (brdf_file_map map = 0; map < BRDF_FILE_MAP_COUNT; map++) {
        bool is_relief = map == BRDF_MAP_NORMAL || map == BRDF_MAP_RELIEF;
        bool is_replaced = map == BRDF_MAP_COLOUR ? object->texture != NULL : is_relief && object->normal_map;
        for (int c = 0; c < 4; c++)
            j->least[map][c] = 1;
        if (m->maps[map] && !part->has_uvs)
            m->lost |= 1U << BRDF_LOST_UNMAPPED;
        else if (m->maps[map] && !is_replaced && !load_map(j, map))
            return false;
    }
    if (object->normal_map)
        m->relief_scale = 1;
    if (j->least[BRDF_MAP_OPACITY][ALPHA] == 1) /* exporters often ask for alpha that they do not use */
        j->pbr->maps[BRDF_MAP_OPACITY] = (brdf_texture){0};
    return true;
}

static bool has_lost(const brdf_pbr *pbr, brdf_file_map map) {
    return pbr->factors.maps[map] && !pbr_map(pbr, map);
}

static void settle_factors(brdf_pbr *pbr) {
    brdf_file_material *m = &pbr->factors;
    /* With its map lost, the usual factor of 1 would make everything metal, or glass, or alight. */
    m->metallic = has_lost(pbr, BRDF_MAP_METALLIC) ? 0 : clamp_float(m->metallic, 0, 1);
    m->transmission =
        has_lost(pbr, BRDF_MAP_TRANSMISSION) || m->is_unlit ? 0 : clamp_float(m->transmission, 0, 1);
    m->roughness = clamp_float(m->roughness, 0, 1);
    m->specular_weight = clamp_float(m->specular_weight, 0, 1);
    m->anisotropy = min_float(fabsf(m->anisotropy), 1);
    m->clearcoat = m->is_unlit ? 0 : clamp_float(m->clearcoat, 0, 1);
    m->clearcoat_roughness = clamp_float(m->clearcoat_roughness, BRDF_LEAST_ROUGHNESS, 1);
    m->sheen_roughness = clamp_float(m->sheen_roughness, BRDF_LEAST_ROUGHNESS, 1);
    m->occlusion_strength = clamp_float(m->occlusion_strength, 0, 1);
    m->opacity = m->alpha_mode == BRDF_OPAQUE ? 1 : clamp_float(m->opacity, 0, 1);
    for (int c = 0; c < 3; c++) {
        m->colour[c] = clamp_float(m->colour[c], 0, 1);
        m->specular[c] = clamp_float(m->specular[c], 0, 1);
        m->sheen[c] = clamp_float(m->sheen[c], 0, 1);
        m->emission[c] =
            has_lost(pbr, BRDF_MAP_EMISSION) ? 0 : clamp_float(m->emission[c], 0, BRDF_MAX_COORDINATE);
    }
}

static bool is_same_look_up(const brdf_texture *a, const brdf_texture *b) {
    const brdf_texture_place *p = &a->place, *q = &b->place;
    bool same = a->texels == b->texels && a->packed == b->packed && p->on_second_uvs == q->on_second_uvs &&
                p->wraps[0] == q->wraps[0] && p->wraps[1] == q->wraps[1];
    for (int k = 0; k < 6; k++)
        same &= p->transform[k / 3][k % 3] == q->transform[k / 3][k % 3];
    return same;
}

static void note_maps(brdf_pbr *pbr) {
    for (brdf_file_map map = 0; map < BRDF_FILE_MAP_COUNT; map++)
        pbr->has_maps |= pbr_map(pbr, map) && map != BRDF_MAP_NORMAL && map != BRDF_MAP_RELIEF;
    pbr->is_metal_with_roughness =
        is_same_look_up(&pbr->maps[BRDF_MAP_ROUGHNESS], &pbr->maps[BRDF_MAP_METALLIC]);
}

/* A mask without a map keeps all of a surface or none, and none is drawn as wholly clear. */
static void settle_mask(brdf_pbr *pbr) {
    brdf_file_material *m = &pbr->factors;
    if (m->alpha_mode != BRDF_MASK)
        return;
    if (m->opacity < m->cutoff) {
        m->alpha_mode = BRDF_BLEND;
        m->opacity = 0;
        return;
    }
    if (m->cutoff > 0)
        pbr->holes = (brdf_cutout){pbr_map(pbr, BRDF_MAP_OPACITY), m->cutoff / m->opacity};
    m->opacity = 1;
}

/* The narrowest highlight that the maps give anywhere: samples that resolve it resolve the wider ones. */
static brdf_standard glossiest_spot(const job *j) {
    const brdf_file_material *m = &j->pbr->factors;
    brdf_standard standard = {
        .x = {[BRDF_METALLIC] = m->metallic,
              [BRDF_ROUGHNESS] =
                  max_float(m->roughness * j->least[BRDF_MAP_ROUGHNESS][GREEN], BRDF_LEAST_ROUGHNESS),
              [BRDF_SPECULAR] = m->specular_weight,
              [BRDF_ANISOTROPY] = m->anisotropy * j->least[BRDF_MAP_TANGENT][BLUE],
              [BRDF_CLEARCOAT] = m->clearcoat,
              [BRDF_CLEARCOAT_ROUGHNESS] = m->clearcoat_roughness,
              [BRDF_SHEEN_ROUGHNESS] = m->sheen_roughness}};
    for (int c = 0; c < 3; c++) {
        standard.x[BRDF_BASE_COLOUR + c] = m->colour[c];
        standard.x[BRDF_SPECULAR_COLOUR + c] = m->specular[c] / BRDF_DIELECTRIC_F0;
        standard.x[BRDF_SHEEN_COLOUR + c] = m->sheen[c];
    }
    return standard;
}

static void copy_sheen_albedo(const brdf_standard *standard, brdf_pbr *pbr) {
    const float *sheen = pbr->factors.sheen, strength = max_float(sheen[0], max_float(sheen[1], sheen[2]));
    for (int k = 0; strength > 0 && k < BRDF_SHEEN_COSINES; k++) {
        pbr->sheen_albedo[k][0] = standard->sheen_loss[k] / strength;
        if (k)
            pbr->sheen_albedo[k - 1][1] = pbr->sheen_albedo[k][0] - pbr->sheen_albedo[k - 1][0];
    }
}

/* Materials that differ only in their pictures share one, and so what is measured from it. */
static const brdf_standard *find_standard(const job *j) {
    brdf_standard standard = glossiest_spot(j);
    brdf_buffer key = {0};
    brdf_buffer_print(&key, "standard");
    for (int k = 0; k < BRDF_STANDARD_PARAMETERS; k++)
        brdf_buffer_print(&key, " %a", standard.x[k]);
    bool is_new;
    brdf_asset *asset = brdf_find_asset(j->loader, &key, &is_new, j->error);
    if (asset && is_new) {
        asset->standard = standard;
        brdf_standard_prepare(&asset->standard);
    }
    return asset ? &asset->standard : NULL;
}

static bool make_pbr(job *j, const brdf_part *part, const brdf_object *object, brdf_asset *asset) {
    j->pbr = asset->pbr = brdf_allocate(1, sizeof *asset->pbr, j->error);
    if (!j->pbr)
        return false;
    j->pbr->factors = j->parted->materials.items[part->material - 1];
    if (!load_maps(j, part, object))
        return false;
    settle_factors(j->pbr);
    settle_mask(j->pbr);
    note_maps(j->pbr);
    asset->glossiest = find_standard(j);
    if (asset->glossiest)
        copy_sheen_albedo(asset->glossiest, j->pbr);
    return asset->glossiest;
}

const brdf_asset *brdf_load_own_material(brdf_loader *loader, const brdf_field *mesh,
                                         const brdf_parted_mesh *parted, const brdf_part *part,
                                         const brdf_object *object) {
    job j = {
        .loader = loader, .file = json_string_value(mesh->value), .parted = parted, .error = mesh->error};
    if (!object->texture && !object->normal_map && !reserve_textures(&j, part->name))
        return NULL;
    brdf_buffer key = {0};
    brdf_buffer_print(&key, "own %p %zu %d %d %d", (const void *)parted, part->material, part->has_uvs,
                      object->texture != NULL, object->normal_map != NULL);
    bool is_new;
    brdf_asset *asset = brdf_find_asset(loader, &key, &is_new, j.error);
    return asset && (!is_new || make_pbr(&j, part, object, asset)) ? asset : NULL;
}
