/* The "image", "camera" and "lights" of a scene file. */
#include "scene_file/loader.h"

#include "common/limits.h"
#include "render/scene/lamps.h"
#include "scene_file/environment.h"

#define MAX_STOPS 64.0f

bool brdf_read_pair(const brdf_field *field, float low, float high, float pair[2]) {
    if (!json_is_number(field->value))
        return brdf_field_floats(field, 2, low, high, pair);
    bool valid = brdf_field_float(field, low, high, pair);
    pair[1] = pair[0];
    return valid;
}

static bool read_vector(const brdf_field *field, vec3 *vector) {
    float v[3];
    vec3_store(v, *vector);
    bool valid = brdf_field_floats(field, 3, -BRDF_MAX_COORDINATE, BRDF_MAX_COORDINATE, v);
    *vector = vec3_load(v);
    return valid;
}

static bool read_direction(const brdf_field *field, vec3 *direction) {
    if (!read_vector(field, direction))
        return false;
    *direction = vec3_unit(*direction);
    return vec3_length(*direction) > 0 || BRDF_FIELD_FAIL(field, "a direction cannot be zero");
}

static bool read_background(const brdf_field *field, brdf_film *film) {
    enum { TRANSPARENT, ENVIRONMENT };
    static const char *const names[] = {[TRANSPARENT] = "transparent", [ENVIRONMENT] = "environment"};
    if (!json_is_string(field->value))
        return brdf_field_triple(field, 0, BRDF_MAX_LIGHT_POWER, film->background);
    int row = -1;
    bool valid = brdf_field_choice(field, BRDF_NAMES(names), &row);
    film->transparent = row == TRANSPARENT;
    film->shows_environment = row == ENVIRONMENT;
    return valid;
}

static bool read_film(const brdf_field *image, brdf_film *film) {
    static const char *const fields[] = {"width", "height", "samples", "exposure", "tone", "background"};
    static const char *const tones[] = {[BRDF_TONE_NONE] = "none", [BRDF_TONE_FILMIC] = "filmic"};
    brdf_field width = brdf_field_member(image, "width"), height = brdf_field_member(image, "height");
    brdf_field samples = brdf_field_member(image, "samples"), exposure = brdf_field_member(image, "exposure");
    brdf_field tone = brdf_field_member(image, "tone"), background = brdf_field_member(image, "background");
    *film = (brdf_film){.width = 1280, .height = 720, .samples = 1};
    int curve = BRDF_TONE_NONE;
    bool valid = brdf_field_object(image, BRDF_NAMES(fields)) &&
                 brdf_field_int(&width, 1, BRDF_MAX_IMAGE_SIDE, &film->width) &&
                 brdf_field_int(&height, 1, BRDF_MAX_IMAGE_SIDE, &film->height) &&
                 brdf_field_int(&samples, 1, BRDF_MAX_PIXEL_SAMPLES, &film->samples) &&
                 brdf_field_float(&exposure, -MAX_STOPS, MAX_STOPS, &film->exposure) &&
                 brdf_field_choice(&tone, BRDF_NAMES(tones), &curve) && read_background(&background, film);
    film->tone = (brdf_tone)curve;
    return valid;
}

static bool read_camera(const brdf_field *field, brdf_camera *camera) {
    static const char *const fields[] = {"eye", "target", "up", "fov"};
    brdf_field eye = brdf_field_member(field, "eye"), target = brdf_field_member(field, "target");
    brdf_field up = brdf_field_member(field, "up"), fov = brdf_field_member(field, "fov");
    *camera = (brdf_camera){.eye = {0, 0, 10}, .up = {0, 1, 0}};
    float degrees = 40;
    if (!brdf_field_object(field, BRDF_NAMES(fields)) || !read_vector(&eye, &camera->eye) ||
        !read_vector(&target, &camera->target) || !read_direction(&up, &camera->up) ||
        !brdf_field_float(&fov, 1e-3f, 179, &degrees))
        return false;
    camera->fov = (float)(degrees * BRDF_RADIANS_PER_DEGREE);
    vec3 sight = vec3_unit(vec3_sub(camera->target, camera->eye));
    if (vec3_length(sight) == 0)
        return BRDF_FIELD_FAIL(field, "the eye is at the target");
    if (vec3_length(vec3_cross(sight, camera->up)) > 1e-5f)
        return true;
    /* Looking straight down or up, as the limit of coming from the front. */
    camera->up = (vec3){0, 0, sight.y};
    return !up.value || BRDF_FIELD_FAIL(&up, "it lies along the line of sight");
}

static bool read_light(const brdf_field *field, brdf_light *light) {
    static const char *const fields[] = {"position", "intensity", "direction", "irradiance", "shadows",
                                         "size",     "count",     "target",    "up"};
    if (!brdf_field_object(field, BRDF_NAMES(fields)))
        return false;
    light->directional = json_object_get(field->value, "direction");
    const char *const *own = fields + (light->directional ? 2 : 0), *const *other =
                                                                        fields + (own == fields ? 2 : 0);
    brdf_field place = brdf_field_member(field, own[0]), power = brdf_field_member(field, own[1]);
    brdf_field shadows = brdf_field_member(field, "shadows");
    if (!place.value || !power.value || json_object_get(field->value, other[0]) ||
        json_object_get(field->value, other[1]))
        return BRDF_FIELD_FAIL(field,
                               "a light has a \"position\" and an \"intensity\", or a \"direction\" and "
                               "an \"irradiance\", or an \"environment\"");
    return (light->directional ? read_direction : read_vector)(&place, &light->vector) &&
           brdf_field_triple(&power, 0, BRDF_MAX_LIGHT_POWER, light->power) &&
           brdf_field_bool(&shadows, &light->shadows);
}

/* A distant light's rectangle always faces the scene. */
static bool read_aim(const brdf_field *field, const brdf_light *light, vec3 *facing, vec3 *up) {
    brdf_field target_field = brdf_field_member(field, "target"), up_field = brdf_field_member(field, "up");
    vec3 target = light->vector;
    if (!read_vector(&target_field, &target) || (up_field.value && !read_direction(&up_field, up)))
        return false;
    if (target_field.value && light->directional)
        return BRDF_FIELD_FAIL(&target_field, "a distant light is aimed by its \"direction\"");
    *facing = vec3_unit(vec3_sub(target, light->vector));
    if (target_field.value && vec3_length(*facing) == 0)
        return BRDF_FIELD_FAIL(&target_field, "the light is at its target");
    const vec3 axis = light->directional ? light->vector : *facing;
    return !up_field.value || vec3_length(axis) == 0 || vec3_length(vec3_cross(axis, *up)) > 1e-5f ||
           BRDF_FIELD_FAIL(&up_field, "it lies along the direction in which the light faces");
}

static bool add_light(const brdf_field *field, brdf_scene *scene) {
    static const char *const soft_fields[] = {"count", "target", "up"};
    brdf_field size_field = brdf_field_member(field, "size"), count_field = brdf_field_member(field, "count");
    brdf_light light = {0};
    vec3 facing, up = {0, 0, 0};
    float size[2] = {0};
    int count = size_field.value ? BRDF_SOFTBOX_LIGHTS : 0;
    if (!read_light(field, &light) ||
        !brdf_read_pair(&size_field, 0, light.directional ? 360 : BRDF_MAX_COORDINATE, size) ||
        !brdf_field_int(&count_field, 1, BRDF_MAX_LIGHTS, &count) || !read_aim(field, &light, &facing, &up))
        return false;
    for (size_t k = 0; !size_field.value && k < BRDF_COUNT(soft_fields); k++) {
        brdf_field soft = brdf_field_member(field, soft_fields[k]);
        if (soft.value)
            return BRDF_FIELD_FAIL(&soft, "only a light with a \"size\" is %s",
                                   k ? "aimed" : "split into several");
    }
    const double unit = light.directional ? BRDF_RADIANS_PER_DEGREE : 1;
    const brdf_lamp lamp = {.place = {light.vector.x, light.vector.y, light.vector.z},
                            .power = {light.power[0], light.power[1], light.power[2]},
                            .distant = light.directional,
                            .shadows = light.shadows,
                            .sides = {size[0] * unit, size[1] * unit},
                            .facing = {facing.x, facing.y, facing.z},
                            .up = {up.x, up.y, up.z},
                            .count = count};
    size_t total = scene->light_count + (size_t)brdf_count_lights(&lamp);
    if (total > BRDF_MAX_LIGHTS)
        return BRDF_FIELD_FAIL(field, "with it there are %zu lights, past the limit of %d", total,
                               BRDF_MAX_LIGHTS);
    return brdf_add_lamp(scene, lamp, field->error);
}

bool brdf_read_settings(const brdf_field *root, brdf_scene *scene) {
    static const char *const fields[] = {"image", "camera", "lights", "objects", "description"};
    brdf_field image = brdf_field_member(root, "image"), camera = brdf_field_member(root, "camera");
    brdf_field lights = brdf_field_member(root, "lights");
    size_t count = 0;
    if (!brdf_field_object(root, BRDF_NAMES(fields)) || !read_film(&image, &scene->film) ||
        !read_camera(&camera, &scene->camera) || !brdf_field_array(&lights, BRDF_MAX_LIGHTS, &count))
        return false;
    for (size_t k = 0; k < count; k++) {
        brdf_field light = brdf_field_item(&lights, k);
        if (!brdf_is_environment(&light) && !add_light(&light, scene))
            return false;
    }
    return true;
}
