/* Reading whole files. Each is noted as an input, which no output may then replace (common/inputs.h). */
#ifndef BRDF_COMMON_FILE_H
#define BRDF_COMMON_FILE_H

#include "brdf.h"

/* Parsers take one of these, so that tests and fuzzers can hand them any bytes. */
typedef struct brdf_file {
    const char *name;           /* for messages; borrowed */
    const unsigned char *bytes; /* not NUL-terminated, and not aligned */
    size_t size;
    bool mapped;
} brdf_file;

/* Maps a large file, so that a look at its header costs nothing, and reads a small one or a pipe. */
bool brdf_file_open(brdf_file *file, const char *path, brdf_error *error);
bool brdf_file_open_descriptor(brdf_file *file, int descriptor, const char *name, brdf_error *error);
void brdf_file_close(brdf_file *file);

#endif
