#include "factorize/export/ktx.h"

#include <stdint.h>

enum {
    GL_UNSIGNED_BYTE = 0x1401,
    GL_HALF_FLOAT = 0x140b,
    GL_RGBA = 0x1908,
    GL_RGBA8 = 0x8058,
    GL_RGBA16F = 0x881a
};

void brdf_ktx_encode(brdf_buffer *buffer, const brdf_texture *texture) {
    bool half = texture->channel_bytes == 2;
    const struct {
        uint32_t byte_order, type, type_bytes, format, internal_format, base_format, width, height, depth,
            array_size, faces, levels, key_bytes, face_bytes;
    } header = {.byte_order = 0x04030201,
                .type = half ? GL_HALF_FLOAT : GL_UNSIGNED_BYTE,
                .type_bytes = (uint32_t)texture->channel_bytes,
                .format = GL_RGBA,
                .internal_format = half ? GL_RGBA16F : GL_RGBA8,
                .base_format = GL_RGBA,
                .width = (uint32_t)texture->width,
                .height = (uint32_t)texture->height,
                .faces = (uint32_t)texture->faces,
                .levels = 1,
                .face_bytes = (uint32_t)(4 * texture->channel_bytes * texture->width * texture->height)};
    brdf_buffer_add(buffer, "\xabKTX 11\xbb\r\n\x1a\n", 12);
    brdf_buffer_add(buffer, &header, sizeof header);
    brdf_buffer_add(buffer, texture->rgba, (size_t)header.face_bytes * header.faces);
}
