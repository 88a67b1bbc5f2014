/* What the two readers of an OpenEXR file share. The library's RGBA interface reads every compression, but
 * only the unnamed layer of the first part, and only into half floats, where a sun overflows. Its core reads
 * any layer in whole floats, but in version 3.1 not every compression. */
#ifndef BRDF_IMAGE_EXR_LAYER_H
#define BRDF_IMAGE_EXR_LAYER_H

#include "render/image/primaries.h"
#include "render/image/radiance.h"

#include <stdint.h>

#define BRDF_EXR_KIND "an OpenEXR picture"

/* Both ends are within it. */
typedef struct brdf_exr_window {
    int left, top, right, bottom;
} brdf_exr_window;

typedef struct brdf_exr_layer {
    const char *path;
    brdf_error *error;
    brdf_radiance *picture; /* of the display window; while it has no texels, what is read is dropped */
    brdf_exr_window data, display;
    brdf_primaries primaries; /* zero where the file names none */

    /* The core's. */
    void *context;
    int part;
    const char *channels[3]; /* NULL if no layer was found */
    bool is_plain;           /* the RGBA interface reads these */
} brdf_exr_layer;

/* The texel at a place in the file's coordinates, or NULL outside the picture. */
static inline float *exr_texel(const brdf_exr_layer *layer, int64_t x, int64_t y) {
    const brdf_exr_window *w = &layer->display;
    if (!layer->picture->texels || x < w->left || x > w->right || y < w->top || y > w->bottom)
        return NULL;
    return layer->picture->texels[(y - w->top) * layer->picture->width + (x - w->left)];
}

/* Finds the layer that holds the picture. A file that the core cannot open gets none, and no error. Close the
 * layer after a failure too. */
bool brdf_exr_find_layer(brdf_exr_layer *layer);
void brdf_exr_close(brdf_exr_layer *layer);

/* Reads the chunks that hold these rows. With `only_overflows` it replaces only infinite values, and passes
 * over what it cannot decode. */
bool brdf_exr_read_floats(const brdf_exr_layer *layer, int first_row, int last_row, bool only_overflows);

#endif
