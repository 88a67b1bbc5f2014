/* Drawing frames of a scene. A renderer keeps what depends on the scene alone between frames, until the scene
 * changes. No frame depends on an earlier one. */
#ifndef BRDF_PIPELINE_RENDERER_H
#define BRDF_PIPELINE_RENDERER_H

#include "render/image/image.h"
#include "render/scene/scene.h"

typedef struct brdf_frame_statistics {
    const char *kernel, *normals, *perspective;
    int threads, samples;
    size_t triangles;
    size_t shaded; /* the points at which the last frame summed its lights */
    double geometry_ms, shadows_ms, raster_ms, shading_ms; /* shares of the last frame's time */
} brdf_frame_statistics;

/* Draws the scene from `camera` into the renderer's own image, which lasts until the next frame. */
const brdf_image *brdf_renderer_draw(brdf_renderer *renderer, const brdf_camera *camera, brdf_error *error);

/* Hands the last frame's image to the caller, for brdf_image_free. */
brdf_image *brdf_renderer_take_image(brdf_renderer *renderer, brdf_error *error);

brdf_frame_statistics brdf_renderer_statistics(const brdf_renderer *renderer);
const brdf_scene *brdf_renderer_scene(const brdf_renderer *renderer);

#endif
