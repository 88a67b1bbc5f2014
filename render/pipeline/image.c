/* The public face of the renderer: one picture of a scene. */
#include "render/pipeline/renderer.h"

#include <stdlib.h>

brdf_image *brdf_render(const brdf_scene *scene, const brdf_render_options *options, brdf_error *error) {
    brdf_renderer *renderer = brdf_renderer_create(scene, options, error);
    bool drawn = renderer && brdf_renderer_draw(renderer, &scene->camera, error);
    brdf_image *image = drawn ? brdf_renderer_take_image(renderer, error) : NULL;
    brdf_renderer_free(renderer);
    return image;
}

int brdf_image_width(const brdf_image *image) {
    return image->width;
}

int brdf_image_height(const brdf_image *image) {
    return image->height;
}

const unsigned char *brdf_image_srgb(const brdf_image *image) {
    return image->srgb;
}

const float *brdf_image_linear(const brdf_image *image) {
    return image->linear;
}

void brdf_image_free(brdf_image *image) {
    if (!image)
        return;
    free(image->srgb);
    free(image->linear);
    free(image);
}
