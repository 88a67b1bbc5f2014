/* File names. Returned strings are the caller's to free, but for brdf_path_name's. */
#ifndef BRDF_COMMON_PATH_H
#define BRDF_COMMON_PATH_H

#include "brdf.h"

bool brdf_path_exists(const char *path);
bool brdf_path_is_folder(const char *path);

/* What follows the last slash. */
const char *brdf_path_name(const char *path);

/* The last name in `path`, without its extension or a final slash. */
char *brdf_path_stem(const char *path, brdf_error *error);

char *brdf_path_join(const char *folder, const char *name, brdf_error *error);

/* `name` as the file `neighbour` means it: relative to that file's folder, unless it is absolute. */
char *brdf_path_beside(const char *neighbour, const char *name, brdf_error *error);

#endif
