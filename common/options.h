/* Reading the public option structs, which grow between releases. */
#ifndef BRDF_COMMON_OPTIONS_H
#define BRDF_COMMON_OPTIONS_H

#include "brdf.h"

/* Fills `own` from the caller's struct, which may be NULL or from an older release: what it lacks is zero. */
bool brdf_copy_options(void *own, size_t own_size, const void *given, brdf_error *error);

#endif
