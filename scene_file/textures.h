/* A scene's textures: each is loaded once, and all together stay within a limit. */
#ifndef BRDF_SCENE_FILE_TEXTURES_H
#define BRDF_SCENE_FILE_TEXTURES_H

#include "scene_file/loader.h"

typedef struct brdf_texture_source {
    const brdf_file_picture *picture; /* a path, or bytes within a mesh file */
    brdf_texture_kind kind;
    float bump_height;
    bool is_companion; /* a mesh file names it, and it is left out if it cannot be read */
} brdf_texture_source;

/* Counts the texture toward the limit, from its header alone. Reserving many before loading any refuses them
 * at once. */
bool brdf_reserve_texture(brdf_loader *loader, const brdf_texture_source *source, brdf_error *error);

/* The asset whose `texture` it is. A companion that cannot be read gives an empty one, and the first time
 * fills `fault`. */
brdf_asset *brdf_find_texture(brdf_loader *loader, const brdf_texture_source *source, brdf_error *fault,
                              brdf_error *error);

#endif
