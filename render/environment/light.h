/* An environment made ready for shading. Two sums share its light, and neither has noise:
 *
 * - Each patch of the picture is a distant light. That is right where f changes little across the patch.
 * - Each half vector of a material's lobe looks up the picture, blurred to the spacing of those look-ups
 *   (filtered importance sampling, Colbert and Krivanek 2007). That is right where the picture is even.
 *
 * As in multiple importance sampling, the finer of the two counts in each direction. Spacings are measured in
 * levels, which are octaves: where the look-ups are a given level apart, a patch shines with part of its
 * power, and the picture of that level holds the rest. Between whole levels both are linear. So a sun is a
 * light for all but a mirror. */
#ifndef BRDF_ENVIRONMENT_LIGHT_H
#define BRDF_ENVIRONMENT_LIGHT_H

#include "render/environment/environment.h"
#include "render/environment/lobe.h"
#include "render/environment/patches.h"

/* Of the picture of level 0, whose look-ups are two texels apart. */
enum { BRDF_LEVEL_WIDTH = 1024, BRDF_LEVEL_HEIGHT = BRDF_LEVEL_WIDTH / 2 };
#define BRDF_FINEST_SPACING (4 * BRDF_PI_F / BRDF_LEVEL_WIDTH)

typedef struct brdf_environment_light {
    const brdf_scene *scene;
    brdf_patch patches[BRDF_PATCHES];
    float patch_levels[BRDF_PATCHES]; /* each is no light below its level, and wholly one a level above */
    int last_level;                   /* where every patch is wholly a light, and the picture is black */
    brdf_radiance levels;             /* one below the other, each half as wide and high as the one before */
    brdf_lobe *lobes;
    size_t *lobe_of_object;
} brdf_environment_light;

/* The scene, which has an environment, must outlive the result. */
brdf_environment_light *brdf_prepare_environment(const brdf_scene *scene, brdf_error *error);

/* For the objects' materials as they are now. */
bool brdf_find_lobes(brdf_environment_light *light, brdf_error *error);
void brdf_environment_light_free(brdf_environment_light *light);

#endif
