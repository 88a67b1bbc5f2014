#ifndef BRDF_PIPELINE_SHADOWS_CASTING_H
#define BRDF_PIPELINE_SHADOWS_CASTING_H

#include "render/pipeline/frame.h"

/* Gives the frame's stage its emitters, and all that their shadows need. It keeps the occluders and the sky
 * maps that are there.
 */
bool brdf_prepare_shadows(const brdf_scene *scene, const brdf_kernel *kernel, brdf_pool *pool,
                          brdf_frame *frame, brdf_error *error);

#endif
