/* From a picture to a mipmap pyramid. */
#ifndef BRDF_IMAGE_TEXTURE_H
#define BRDF_IMAGE_TEXTURE_H

#include "common/png_codec.h"
#include "common/pool.h"

#include <stdint.h>

enum { BRDF_MAX_TEXTURE_LEVELS = 15 };

/* A mipmap pyramid that repeats. Level 0 is the picture, and each next one halves it, down to 1 x 1.
 * Row 0 is at v = 0, the bottom of the picture, and texel centres are at (i + 1/2) / width. */
typedef struct brdf_texture {
    int level_count;
    struct {
        int width, height;
        size_t first; /* index into `texels` */
    } levels[BRDF_MAX_TEXTURE_LEVELS];
    /* Three values and a spare, 0..65535 for 0..1: linear colour, or a normal (n + 1) / 2 in the frame
     * (tangent, handedness x bitangent, normal). A bump map is turned into normals on loading. */
    uint16_t (*texels)[4];
} brdf_texture;

/* A surface with holes: it is there only where its texture's alpha, the fourth value, reaches `least`. */
typedef struct brdf_cutout {
    const brdf_texture *texture; /* NULL for a surface without holes */
    float least;
} brdf_cutout;

/* At the mesh's texture coordinates. The look-up is bilinear in level 0, since a smaller level would wear
 * thin leaves away. */
bool brdf_cutout_covers(const brdf_cutout *cutout, float u, float v);

typedef enum brdf_texture_kind { BRDF_COLOUR_MAP, BRDF_NORMAL_MAP, BRDF_BUMP_MAP } brdf_texture_kind;

/* `bump_height` is how far white stands above black, in widths of the picture. The caller frees `texels`. */
bool brdf_texture_from_png(const brdf_png *png, brdf_texture_kind kind, float bump_height, brdf_pool *pool,
                           brdf_texture *texture, brdf_error *error);

#endif
