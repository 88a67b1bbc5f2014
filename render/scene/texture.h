/* From a picture to a mipmap pyramid. */
#ifndef BRDF_SCENE_TEXTURE_H
#define BRDF_SCENE_TEXTURE_H

#include "common/png_codec.h"
#include "common/pool.h"
#include "render/scene/scene.h"

typedef enum brdf_texture_kind { BRDF_COLOUR_MAP, BRDF_NORMAL_MAP, BRDF_BUMP_MAP } brdf_texture_kind;

/* `bump_height` is how far white stands above black, in widths of the picture. The caller frees `texels`. */
bool brdf_texture_from_png(const brdf_png *png, brdf_texture_kind kind, float bump_height, brdf_pool *pool,
                           brdf_texture *texture, brdf_error *error);

#endif
