/* Surfaces with holes, such as leaves that are drawn on a card. */
#ifndef BRDF_IMAGE_CUTOUT_H
#define BRDF_IMAGE_CUTOUT_H

#include "common/vector.h"
#include "render/image/texture.h"

/* The surface is there only where its texture's alpha reaches `least`. */
typedef struct brdf_cutout {
    const brdf_texture *texture; /* NULL for a surface without holes */
    float least;
} brdf_cutout;

/* The two texels around a coordinate, and the second one's weight. */
static inline float find_two_texels(float coordinate, int size, brdf_wrap wrap, int texels[2]) {
    if (wrap == BRDF_REPEAT)
        coordinate -= floorf(coordinate);
    else if (wrap == BRDF_MIRROR)
        coordinate = fabsf(coordinate - 2 * floorf(0.5f * coordinate + 0.5f));
    float at = clamp_float(coordinate, 0, 1) * (float)size - 0.5f, before = floorf(at);
    texels[0] = before >= 0 ? (int)before : wrap == BRDF_REPEAT ? size - 1 : 0;
    texels[1] = (int)before + 1 < size ? (int)before + 1 : wrap == BRDF_REPEAT ? 0 : size - 1;
    return at - before;
}

/* At the mesh's texture coordinates. The look-up is bilinear in level 0, since a smaller level would wear
 * thin leaves away. */
static inline bool brdf_cutout_covers(const brdf_cutout *cutout, float u, float v) {
    const brdf_texture *texture = cutout->texture;
    const brdf_texture_place *place = &texture->place;
    float uv[2] = {u, v}, alpha[2];
    for (int c = 0; place->is_moved && c < 2; c++)
        uv[c] = place->transform[c][0] * u + place->transform[c][1] * v + place->transform[c][2];
    int width = texture->levels[0].width, columns[2], rows[2];
    float s = find_two_texels(uv[0], width, place->wraps[0], columns),
          t = find_two_texels(uv[1], texture->levels[0].height, place->wraps[1], rows);
    for (int k = 0; k < 2; k++) {
        uint16_t(*row)[4] = texture->texels + (size_t)rows[k] * (size_t)width;
        alpha[k] = mix_float(row[columns[0]][3], row[columns[1]][3], s);
    }
    return mix_float(alpha[0], alpha[1], t) >= cutout->least * UINT16_MAX - 0.5f;
}

#endif
