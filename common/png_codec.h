/* PNG in memory, through libpng. Colour chunks (gAMA, sRGB, iCCP, cHRM) never change a stored number. */
#ifndef BRDF_COMMON_PNG_CODEC_H
#define BRDF_COMMON_PNG_CODEC_H

#include "common/buffer.h"
#include "common/file.h"

#include <stdint.h>

typedef struct brdf_png {
    int width, height;
    int file_depth; /* bits per channel in the file */
    uint16_t *rgb;  /* top row first, scaled to 0..65535; the caller frees it */
} brdf_png;

/* Grey and palette pictures become RGB, and alpha is dropped. */
bool brdf_png_decode(const brdf_file *file, brdf_png *png, brdf_error *error);
bool brdf_png_load(const char *path, brdf_png *png, brdf_error *error);

/* Appends a picture of 3 or 4 `channels`, whose `pixels` are uint8_t or, at `depth` 16, uint16_t. */
void brdf_png_encode(brdf_buffer *buffer, const void *pixels, int width, int height, int channels, int depth);

#endif
