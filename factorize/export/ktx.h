/* Textures as KTX 1.1 files (Khronos 2013): a header with the arguments of glTexImage2D, then the texels. */
#ifndef BRDF_EXPORT_KTX_H
#define BRDF_EXPORT_KTX_H

#include "common/buffer.h"

typedef struct brdf_texture {
    int width, height;
    int faces;         /* 1, or 6 for a cube map: +x, -x, +y, -y, +z, -z */
    int channel_bytes; /* 1: a fraction of 255; 2: a half float */
    void *rgba;        /* face by face, and row by row from t = 0 */
} brdf_texture;

void brdf_ktx_encode(brdf_buffer *buffer, const brdf_texture *texture);

#endif
