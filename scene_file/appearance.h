/* How each part of a scene's object looks: its material, textures and tangents. */
#ifndef BRDF_SCENE_FILE_APPEARANCE_H
#define BRDF_SCENE_FILE_APPEARANCE_H

#include "scene_file/loader.h"

#define BRDF_MAX_DEGREES 1e6f

#define BRDF_APPEARANCE_FIELDS                                                                               \
    "material", "texture", "normal_map", "bump_map", "bump_height", "tangent_axis", "tangent_angle", "cull", \
        "visible"

/* The form of an object's "materials". */
bool brdf_check_parts(const brdf_field *materials);

/* Adds a copy of `placed` to the scene for each part. */
bool brdf_add_parts(brdf_loader *loader, const brdf_field *object, const brdf_parted_mesh *parted,
                    const brdf_object *placed);

/* Gives `object` the part's material from the file that `mesh` names, or else clay, and those of that
 * material's textures that it has none of yet. */
bool brdf_load_file_appearance(brdf_loader *loader, const brdf_field *mesh, const brdf_parted_mesh *parted,
                               const brdf_part *part, brdf_object *object);

#endif
