/* What a scene's objects point to. Each file, shape or source is loaded once, however many objects use it. */
#ifndef BRDF_SCENE_FILE_ASSETS_H
#define BRDF_SCENE_FILE_ASSETS_H

#include "common/json.h"
#include "factorize/standard/standard.h"
#include "render/mesh/mesh_file.h"
#include "render/scene/scene.h"

/* One of: a mesh; a texture; a material; a mesh file's own material; a standard material; a source with its
 * fit. The reference_context of an object that has a source is that source's asset. */
typedef struct brdf_asset {
    struct brdf_asset *next;
    brdf_parted_mesh parted;
    brdf_texture texture;
    bool was_texture_tried, has_least;
    float least[4]; /* of the texture's texels */
    brdf_pbr *pbr;
    const brdf_standard *glossiest; /* spot of `pbr` */
    brdf_source *source;
    brdf_material *fit;
    brdf_standard standard;
    brdf_source *origin; /* of a material folder: the source that it was fitted to, once that is asked for */
} brdf_asset;

typedef struct brdf_load_times {
    double meshes_ms, textures_ms, materials_ms;
} brdf_load_times;

typedef struct brdf_assets {
    brdf_asset *first;
    json_t *by_key;
    brdf_load_times times;
    size_t texture_bytes;
    json_t *warnings; /* sentences, each under itself as its key; or NULL */
    double origin[3]; /* of a scene far from 0, which is stored relative to this place */
    bool framed;      /* the camera was chosen to frame the objects */
} brdf_assets;

/* The asset that the key stands for; `is_new` says that it is empty, for the caller to fill. */
brdf_asset *brdf_asset_named(brdf_assets *assets, const brdf_buffer *key, bool *is_new, brdf_error *error);

/* Tells the user of something that was assumed or ignored, once however often it happens. */
BRDF_PRINTF(3) bool brdf_scene_warn(brdf_assets *assets, brdf_error *error, const char *format, ...);

/* For a mesh that has no material. */
const brdf_material *brdf_clay(brdf_assets *assets, brdf_error *error);

/* Gives each object its source's material, fitted where the source is not a folder, or the source itself. */
bool brdf_scene_bind_materials(brdf_scene *scene, const brdf_scene_options *options, brdf_pool *pool,
                               brdf_error *error);

struct brdf_loader;

/* Objects that come from memory, which `add` appends to those of the scene file. */
typedef struct brdf_more_objects {
    bool (*add)(struct brdf_loader *loader, const void *context, brdf_error *error);
    const void *context;
} brdf_more_objects;

/* Builds the scene in the text `json`, which need not list any objects, or a preview if that is NULL. */
brdf_scene *brdf_scene_with_objects(const char *json, brdf_more_objects more,
                                    const brdf_scene_options *options, brdf_error *error);

#endif
