/* Decoding a texture's picture, which is PNG or JPEG whatever its name says. */
#ifndef BRDF_IMAGE_PICTURE_H
#define BRDF_IMAGE_PICTURE_H

#include "common/png_codec.h"

/* As brdf_png_read. `place` must ask for 4 channels. */
bool brdf_picture_read(const brdf_file *file, brdf_pixel_placer *place, void *context, brdf_error *error);

#endif
