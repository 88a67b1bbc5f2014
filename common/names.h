/* Looking a name up in a table, with a suggestion when it is misspelt. */
#ifndef BRDF_COMMON_NAMES_H
#define BRDF_COMMON_NAMES_H

#include "common/memory.h"

/* `count` rows, `stride` bytes apart, each of which starts with its name as a const char *. */
typedef struct brdf_names {
    const void *rows;
    size_t count, stride;
} brdf_names;

#define BRDF_NAMES(array) ((brdf_names){(array), BRDF_COUNT(array), sizeof((array)[0])})

/* The row of `name`, or -1 with the input error "unknown `what` 'name'; did you mean ...", naming no file. */
int brdf_find_name(brdf_names names, const char *name, const char *what, brdf_error *error);

/* The name that `name` is probably a misspelling of, or NULL. */
const char *brdf_nearest_name(brdf_names names, const char *name);

#endif
