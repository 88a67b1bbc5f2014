/* A scene's lamps, and the lights that stand for them. */
#ifndef BRDF_SCENE_LAMPS_H
#define BRDF_SCENE_LAMPS_H

#include "render/scene/scene.h"

enum { BRDF_SOFTBOX_LIGHTS = 16 /* unless a lamp names its count */ };

/* How many lights stand for it. */
int brdf_count_lights(const brdf_lamp *lamp);

/* Appends a valid lamp, whose place is relative to the scene's origin, and its lights. What it leaves to the
 * camera is settled now. */
bool brdf_add_lamp(brdf_scene *scene, brdf_lamp lamp, brdf_error *error);

/* Shares a light among `count` on a rectangle, which faces against `back`, and whose height lies nearest to
 * `up`. `size` is its width and height, in radians for a directional light. */
void brdf_spread_light(brdf_light light, const float size[2], int count, vec3 back, vec3 up, brdf_light *out);

#endif
