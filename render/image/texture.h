/* From a picture's file to a mipmap pyramid. */
#ifndef BRDF_IMAGE_TEXTURE_H
#define BRDF_IMAGE_TEXTURE_H

#include "common/file.h"
#include "common/pool.h"

#include <stdint.h>

enum { BRDF_MAX_TEXTURE_LEVELS = 15 };

/* What lies outside the picture. */
typedef enum brdf_wrap { BRDF_REPEAT, BRDF_CLAMP, BRDF_MIRROR } brdf_wrap;

/* Where a picture lies on a mesh. All zero, it repeats over the mesh's texture coordinates. */
typedef struct brdf_texture_place {
    bool on_second_uvs, is_moved;
    float transform[2][3]; /* where it is moved: rows for u and v, applied to (u, v, 1) */
    brdf_wrap wraps[2];
} brdf_texture_place;

/* A packed texel has red in its low 11 bits, then 11 of green and 10 of blue. Each is whole at a multiple of
 * 255, so a byte is kept exactly. */
enum { BRDF_PACKED_BITS = 11, BRDF_PACKED_MASK = (1 << BRDF_PACKED_BITS) - 1 };
enum { BRDF_PACKED_FULL = 8 * 255, BRDF_PACKED_FULL_BLUE = 4 * 255 };

/* Level 0 is the picture, and each next one halves it, down to 1 x 1. Row 0 is at v = 0, the bottom of the
 * picture, and texel centres are at (i + 1/2) / width.
 *
 * A texel is linear colour, or the file's numbers as they are, or a normal (n + 1) / 2 in the frame (tangent,
 * handedness x bitangent, normal). A bump map is turned into normals on loading. */
typedef struct brdf_texture {
    int level_count; /* 0 for no texture */
    struct {
        int width, height;
        size_t first; /* index of its first texel */
    } levels[BRDF_MAX_TEXTURE_LEVELS];
    uint16_t (*texels)[4]; /* three values and alpha, 0..65535 for 0..1; or NULL, and then: */
    uint32_t *packed;      /* in half the memory, where 8 bits without alpha are all that the file gives */
    bool holds_roots;      /* packed colours are square roots, whose steps are finer than sRGB's */
    bool has_alpha;
    brdf_texture_place place;
} brdf_texture;

typedef enum brdf_texture_kind {
    BRDF_COLOUR_MAP,
    BRDF_NORMAL_MAP, /* or any other numbers that are not colours */
    BRDF_BUMP_MAP,
    BRDF_RELIEF_MAP, /* normals if it is mostly blue, or else a bump map whose height is given in texels */
    BRDF_COLOUR_AND_ALPHA_MAP,
    BRDF_OPACITY_MAP /* likewise, but a picture without alpha gives its grey for that */
} brdf_texture_kind;

/* The memory that the texture would take, from the file's header alone. */
bool brdf_texture_measure(const brdf_file *file, brdf_texture_kind kind, size_t *bytes, brdf_error *error);

/* `bump_height` is how far white stands above black, in widths of the picture. A failure leaves no texture.
 */
bool brdf_texture_load(const brdf_file *file, brdf_texture_kind kind, float bump_height, brdf_pool *pool,
                       brdf_texture *texture, brdf_error *error);
void brdf_texture_release(brdf_texture *texture);

/* From 0 to 1. */
void brdf_texel_values(const brdf_texture *texture, size_t index, float values[4]);
void brdf_texture_mean(const brdf_texture *texture, float mean[4]);
void brdf_texture_least(const brdf_texture *texture, float least[4]);

#endif
