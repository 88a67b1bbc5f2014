#ifndef BRDF_MESH_PART_LIST_H
#define BRDF_MESH_PART_LIST_H

#include "common/file.h"
#include "common/json.h"

/* A mesh file's `triangles`, `low` and `high`, and its `parts`: the same for each `name` of each `kind`. */
json_t *brdf_list_parts(const brdf_file *file, brdf_error *error);

#endif
