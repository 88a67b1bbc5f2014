/* A mesh file's own material, with its textures, made ready to draw. */
#ifndef BRDF_SCENE_FILE_OWN_MATERIAL_H
#define BRDF_SCENE_FILE_OWN_MATERIAL_H

#include "scene_file/loader.h"

/* The asset whose `pbr` is the part's material, without the maps that `object` already has from the scene.
 * `mesh` names the file. */
const brdf_asset *brdf_load_own_material(brdf_loader *loader, const brdf_field *mesh,
                                         const brdf_parted_mesh *parted, const brdf_part *part,
                                         const brdf_object *object);

#endif
