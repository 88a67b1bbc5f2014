/* The camera and the lights for a scene that has none, and orbits. */
#ifndef BRDF_SCENE_STUDIO_H
#define BRDF_SCENE_STUDIO_H

#include "render/scene/scene.h"

/* Moves and scales all objects into the unit cube's neighbourhood, whatever units a mesh came in. */
void brdf_scene_normalize(brdf_scene *scene);

/* Places the camera so that the objects fill a picture of that width over height; with `whole_orbit`, from
 * every side. */
void brdf_scene_frame(brdf_scene *scene, double aspect, bool whole_orbit);

/* Adds key, fill and rim lights round the camera's line of sight. */
bool brdf_scene_light(brdf_scene *scene, bool shadows, brdf_error *error);

/* The camera after `turns` about the axis through its target along `up`, counter-clockwise from above. */
brdf_camera brdf_camera_orbit(const brdf_camera *camera, double turns);

#endif
