#include "render/scene/lamps.h"

#include "common/memory.h"

/* A distant light that is wider is too unlike a flat rectangle to be taken for one. */
#define WIDEST_RECTANGLE (60.001 * BRDF_RADIANS_PER_DEGREE)

/* Directions that are closer than this sine are in line. */
#define IN_LINE 1e-6f

static vec3 vector_of(const double v[3]) {
    return (vec3){(float)v[0], (float)v[1], (float)v[2]};
}

static void set_vector(double to[3], vec3 v) {
    to[0] = v.x, to[1] = v.y, to[2] = v.z;
}

int brdf_count_lights(const brdf_lamp *lamp) {
    return lamp->count ? lamp->count : lamp->sides[0] > 0 || lamp->sides[1] > 0 ? BRDF_SOFTBOX_LIGHTS : 1;
}

/* A Fibonacci lattice: even steps along the longer side, and steps of the golden ratio along the other. */
void brdf_spread_light(brdf_light light, const float size[2], int count, vec3 back, vec3 up,
                       brdf_light *out) {
    const vec3 right = vec3_unit(vec3_cross(up, back));
    const int longer = size[1] > size[0];
    up = vec3_cross(back, right);
    for (int c = 0; c < 3; c++)
        light.power[c] /= (float)count;
    for (int k = 0; k < count; k++) {
        double steps = k - (count - 1) / 2.0, offset[2];
        offset[longer] = size[longer] * steps / count;
        offset[!longer] = size[!longer] * remainder(steps * (sqrt(5) - 1) / 2, 1);
        const vec3 turned = vec3_from_angles(BRDF_PI / 2 - offset[1], offset[0]);
        const vec3 along = light.directional ? (vec3){turned.y, turned.z, turned.x}
                                             : (vec3){(float)offset[0], (float)offset[1], 0};
        const vec3 moved = vec3_add(vec3_add(vec3_scale(right, along.x), vec3_scale(up, along.y)),
                                    vec3_scale(back, along.z));
        out[k] = light;
        out[k].vector = light.directional ? vec3_unit(moved) : vec3_add(light.vector, moved);
    }
    if (light.directional && size[longer] > WIDEST_RECTANGLE)
        return;
    out->rectangle = (brdf_rectangle){count, light.vector, {right, up}, {size[0], size[1]}};
    for (int k = 0; k < 2 && light.directional; k++)
        out->rectangle.size[k] = 2 * tanf(0.5f * size[k]);
}

/* The first of `choices` that is not zero or in line with `other`, as a unit vector. */
static vec3 first_usable(const vec3 *choices, size_t count, const vec3 *other) {
    vec3 chosen = {0, 0, 0};
    for (size_t k = count; k-- > 0;) {
        const vec3 unit = vec3_unit(choices[k]);
        chosen = vec3_length(other ? vec3_cross(unit, *other) : unit) >= IN_LINE ? unit : chosen;
    }
    return chosen;
}

bool brdf_add_lamp(brdf_scene *scene, brdf_lamp lamp, brdf_error *error) {
    const brdf_camera *camera = &scene->camera;
    const int count = brdf_count_lights(&lamp);
    if (!brdf_reserve(&scene->lamps, &scene->lamp_capacity, scene->lamp_count + 1, sizeof lamp, error) ||
        !brdf_reserve(&scene->lights, &scene->light_capacity, scene->light_count + (size_t)count,
                      sizeof *scene->lights, error))
        return false;
    const vec3 place = lamp.distant ? vec3_unit(vector_of(lamp.place)) : vector_of(lamp.place),
               sight = vec3_sub(camera->target, camera->eye);
    brdf_light light = {.directional = lamp.distant, .shadows = lamp.shadows, .vector = place};
    vec3_store(light.power, vector_of(lamp.power));
    scene->lights[scene->light_count] = light;
    if (count > 1) {
        const vec3 facings[] = {vector_of(lamp.facing), vec3_sub(camera->target, place), sight};
        const vec3 back =
            lamp.distant ? place : vec3_scale(first_usable(facings, BRDF_COUNT(facings), NULL), -1);
        const vec3 ups[] = {vector_of(lamp.up), camera->up, sight, {1, 0, 0}, {0, 1, 0}};
        const vec3 up = first_usable(ups, BRDF_COUNT(ups), &back);
        set_vector(lamp.facing, vec3_scale(back, -1));
        set_vector(lamp.up, up);
        brdf_spread_light(light, (const float[]){(float)lamp.sides[0], (float)lamp.sides[1]}, count, back, up,
                          scene->lights + scene->light_count);
    }
    scene->light_count += (size_t)count;
    scene->lamps[scene->lamp_count++] = lamp;
    return true;
}
