/* Telling whether a file still holds what it held. This finds accidents, not forgeries. */
#ifndef BRDF_COMMON_CHECKSUM_H
#define BRDF_COMMON_CHECKSUM_H

#include <stddef.h>

/* The size, a hyphen, and the CRC-32 and the Adler-32 in hexadecimal. Materials and batches store it. */
typedef struct brdf_checksum {
    char text[48]; /* empty for what cannot be read twice, or at all */
} brdf_checksum;

brdf_checksum brdf_checksum_of_bytes(const void *bytes, size_t size);

/* Of a file, or of all files in a folder. They do not become inputs by this. */
brdf_checksum brdf_checksum_of_path(const char *path);

#endif
