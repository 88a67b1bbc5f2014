/* What the library refuses before allocating for it. docs/limits.md lists these for users. */
#ifndef BRDF_COMMON_LIMITS_H
#define BRDF_COMMON_LIMITS_H

#include <stddef.h>

#define BRDF_MAX_FILE_BYTES ((size_t)16 << 30)
#define BRDF_MAX_JSON_BYTES ((size_t)64 << 20)
#define BRDF_MAX_LINE_BYTES ((size_t)16 << 20)

enum {
    BRDF_MAX_SAMPLES = 50000000,
    BRDF_MAX_CHANNELS = 4096,
    BRDF_MAX_COLUMNS = 16384,
    BRDF_MAX_AXIS_ANGLES = 4096,
    BRDF_MAX_TRIANGLES = 50000000,
    BRDF_MAX_IMAGE_SIDE = 16384,
    BRDF_MAX_PIXEL_SAMPLES = 64,
    BRDF_MAX_JSON_DEPTH = 64,
    BRDF_MAX_LIGHTS = 1024,
    BRDF_MAX_MAPS = 16,
    BRDF_MAX_MAP_SIDE = 4096,
    BRDF_MAX_MAP_TEXELS = 65536,
    BRDF_MAX_TABLE_INCIDENCES = 180,
    BRDF_MAX_THREADS = 1024
};

#endif
