/* Keeping other outputs off a material and off what it was fitted to. */
#ifndef BRDF_MATERIAL_MATERIAL_FOLDER_H
#define BRDF_MATERIAL_MATERIAL_FOLDER_H

#include "brdf.h"

/* Notes as inputs (common/inputs.h) the files that the material was fitted to. */
bool brdf_material_note_sources(const brdf_material *material, brdf_error *error);

/* Fails if `path` leads to the description or a map of any material. */
bool brdf_check_not_part_of_material(const char *path, brdf_error *error);

#endif
