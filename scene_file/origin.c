/* Scenes in map coordinates. At 5,000 km a float has steps of half a metre, so such a scene is moved to an
 * origin of its own while its numbers are still doubles. */
#include "scene_file/loader.h"

#include <string.h>

/* Of a scene's distance from 0 to its size. Up to here a float's rounding is under a tenth of a pixel in a
 * picture 4,000 wide. */
#define FAR_RATIO 256

/* A malformed point is left for the reader of its field to explain. */
static bool get_point(const json_t *value, double point[3]) {
    for (size_t k = 0; k < 3; k++) {
        point[k] = json_number_value(json_array_get(value, k));
        if (!json_is_number(json_array_get(value, k)) || fabs(point[k]) > BRDF_MAX_COORDINATE)
            return false;
    }
    return true;
}

static bool move_point(json_t *value, const double origin[3], brdf_error *error) {
    double point[3];
    bool valid = get_point(value, point);
    for (size_t k = 0; valid && k < 3; k++)
        if (json_array_set_new(value, k, json_real(point[k] - origin[k])))
            return BRDF_OUT_OF_MEMORY(error);
    return true;
}

bool brdf_choose_origin(brdf_loader *loader, const brdf_field *root) {
    json_t *camera = json_object_get(root->value, "camera"), *lights = json_object_get(root->value, "lights");
    json_t *eye = json_object_get(camera, "eye"), *target = json_object_get(camera, "target");
    brdf_field objects = brdf_field_member(root, "objects");
    double centre[3] = {0}, from[3], size = INFINITY;
    if (get_point(eye, from) && get_point(target, centre))
        size = hypot(hypot(from[0] - centre[0], from[1] - centre[1]), from[2] - centre[2]);
    else if (!camera && json_array_size(objects.value) &&
             !brdf_locate_objects(loader, &objects, centre, &size))
        return false;
    if (hypot(hypot(centre[0], centre[1]), centre[2]) <= FAR_RATIO * size)
        return true;
    memcpy(loader->origin, centre, sizeof centre);
    bool moved = move_point(eye, centre, root->error) && move_point(target, centre, root->error);
    for (size_t k = 0; moved && k < json_array_size(lights); k++)
        moved = move_point(json_object_get(json_array_get(lights, k), "position"), centre, root->error) &&
                move_point(json_object_get(json_array_get(lights, k), "target"), centre, root->error);
    return moved;
}
