/* PNG in memory, through libpng. Colour chunks (gAMA, sRGB, iCCP, cHRM) never change a stored number. */
#ifndef BRDF_COMMON_PNG_CODEC_H
#define BRDF_COMMON_PNG_CODEC_H

#include "common/buffer.h"
#include "common/file.h"

#include <stddef.h>
#include <stdint.h>

typedef struct brdf_png {
    int width, height;
    int file_depth; /* bits per channel in the file */
    uint16_t *rgb;  /* top row first, scaled to 0..65535; the caller frees it */
} brdf_png;

/* A picture on its way to memory. A decoder fills the first part from the file's header, and asks for the
 * second. */
typedef struct brdf_pixels {
    int width, height, file_depth;
    bool has_alpha;

    int channels, depth; /* 3 or 4, of 8 or 16 bits; a missing alpha is opaque */
    void *top_row;
    ptrdiff_t row_step; /* in bytes, to the row below */
} brdf_pixels;

/* Gives the picture its memory, or stops the decoder by failing. */
typedef bool brdf_pixel_placer(void *context, brdf_pixels *pixels, brdf_error *error);

/* Grey and palette pictures become RGB. */
bool brdf_png_read(const brdf_file *file, brdf_pixel_placer *place, void *context, brdf_error *error);

/* These drop alpha. */
bool brdf_png_decode(const brdf_file *file, brdf_png *png, brdf_error *error);
bool brdf_png_load(const char *path, brdf_png *png, brdf_error *error);

/* Appends a picture of 3 or 4 `channels`, whose `pixels` are uint8_t or, at `depth` 16, uint16_t. */
void brdf_png_encode(brdf_buffer *buffer, const void *pixels, int width, int height, int channels, int depth);

#endif
