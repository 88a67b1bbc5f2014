/* Writing a material for other tools (docs/exports.md). A kind is one function and one row in export.c. */
#ifndef BRDF_LIBRARY_EXPORT_H
#define BRDF_LIBRARY_EXPORT_H

#include "brdf.h"

#include <jansson.h>

typedef struct brdf_export_request {
    const char *kind, *path;
    const char *name; /* for the files where `path` is a folder; NULL: the folder's own */
    int threads;
    const double *incidences; /* of a table, in degrees */
    size_t incidence_count;
} brdf_export_request;

/* Returns what was written, as `export --json` prints it. */
json_t *brdf_export(const brdf_material *material, const brdf_export_request *request, brdf_error *error);

#endif
