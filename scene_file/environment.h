/* The {"environment": ...} light of a scene file, and the option that stands in for it. */
#ifndef BRDF_SCENE_FILE_ENVIRONMENT_H
#define BRDF_SCENE_FILE_ENVIRONMENT_H

#include "scene_file/loader.h"

static inline bool brdf_is_environment(const brdf_field *light) {
    return json_object_get(light->value, "environment");
}

/* Comes after brdf_read_settings. options.environment replaces the picture of the document's environment, or
 * joins its other lights; in a preview it is also the background. */
bool brdf_load_environment(const brdf_loader *loader, const brdf_field *root);

#endif
