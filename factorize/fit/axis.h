/* The direction of an anisotropic material's grain, however the specimen was mounted. */
#ifndef BRDF_FIT_AXIS_H
#define BRDF_FIT_AXIS_H

#include "factorize/analysis/measures.h"

/* Radians about the normal, from the tangent toward the bitangent. */
typedef struct brdf_anisotropy_axis {
    float mirror_plane; /* of the plane that the material is most nearly symmetric about; exactly 0 if that
                           will do */
    float grain; /* along that plane or across it, whichever way the highlight is narrower; from 0 to pi */
    bool has_two_mirrors; /* that plane, and the one at a right angle to it */
} brdf_anisotropy_axis;

brdf_anisotropy_axis brdf_find_axis(brdf_evaluator function, float floor, brdf_pool *pool);

#endif
