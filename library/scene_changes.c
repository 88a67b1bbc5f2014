/* Changing a scene between frames. Each change counts up a revision, by which renderers see what they may
 * keep. */
#include "common/memory.h"
#include "common/options.h"
#include "render/scene/lamps.h"
#include "scene_file/assets.h"

#include <string.h>

static bool are_within(const double *numbers, int count, double low, double high) {
    bool within = true;
    for (int k = 0; k < count; k++)
        within = within && numbers[k] >= low && numbers[k] <= high;
    return within;
}

/* The caller's struct may be from another release. Both start with their sizes. */
static bool give_struct(void *to, const void *own, size_t own_size, brdf_error *error) {
    size_t size = 0;
    if (to)
        memcpy(&size, to, sizeof size);
    if (size <= sizeof size)
        return BRDF_BAD_ARGUMENT(error, "the struct to fill is NULL, or its size has not been set");
    memcpy((char *)to + sizeof size, (const char *)own + sizeof size,
           (size < own_size ? size : own_size) - sizeof size);
    return true;
}

static bool check_index(const brdf_scene *scene, const char *what, size_t index, size_t count,
                        brdf_error *error) {
    if (!scene)
        return BRDF_BAD_ARGUMENT(error, "the scene is NULL");
    return index < count || BRDF_BAD_ARGUMENT(error, "there is no %s %zu: the scene has %zu, counted from 0",
                                              what, index, count);
}

size_t brdf_scene_lamp_count(const brdf_scene *scene) {
    return scene ? scene->lamp_count : 0;
}

bool brdf_scene_lamp(const brdf_scene *scene, size_t index, brdf_lamp *lamp, brdf_error *error) {
    if (!check_index(scene, "lamp", index, brdf_scene_lamp_count(scene), error))
        return false;
    brdf_lamp own = scene->lamps[index];
    for (int k = 0; k < 3 && !own.distant; k++)
        own.place[k] += scene->assets->origin[k];
    return give_struct(lamp, &own, sizeof own, error);
}

static bool check_lamp(const brdf_lamp *lamp, size_t index, size_t earlier_lights, brdf_error *error) {
    const double most = BRDF_MAX_COORDINATE, *p = lamp->place;
    if (!are_within(p, 3, -most, most) || !are_within(lamp->facing, 3, -most, most) ||
        !are_within(lamp->up, 3, -most, most))
        return BRDF_BAD_ARGUMENT(error, "lamps[%zu]: a vector holds a NaN, or a number past the limit of %g",
                                 index, most);
    if (lamp->distant && vec3_length(vec3_unit((vec3){(float)p[0], (float)p[1], (float)p[2]})) == 0)
        return BRDF_BAD_ARGUMENT(error, "lamps[%zu].place: a direction cannot be zero", index);
    if (!are_within(lamp->power, 3, 0, BRDF_MAX_LIGHT_POWER))
        return BRDF_BAD_ARGUMENT(error, "lamps[%zu].power: expected numbers from 0 to %g", index,
                                 (double)BRDF_MAX_LIGHT_POWER);
    const double widest = lamp->distant ? 2 * BRDF_PI : most;
    if (!are_within(lamp->sides, 2, 0, widest))
        return BRDF_BAD_ARGUMENT(error, "lamps[%zu].sides: expected numbers from 0 to %g", index, widest);
    return (lamp->count >= 0 && earlier_lights + (size_t)brdf_count_lights(lamp) <= BRDF_MAX_LIGHTS) ||
           BRDF_BAD_ARGUMENT(error, "lamps[%zu].count is %d: all lamps together may have up to %d points",
                             index, lamp->count, BRDF_MAX_LIGHTS);
}

static bool are_equal(const double *a, const double *b, int count) {
    bool equal = true;
    for (int k = 0; k < count; k++)
        equal = equal && a[k] == b[k];
    return equal;
}

/* A lamp's power changes no shadow. */
static bool are_placed_alike(const brdf_scene *a, const brdf_scene *b) {
    bool alike = a->lamp_count == b->lamp_count;
    for (size_t k = 0; alike && k < a->lamp_count; k++) {
        const brdf_lamp *x = &a->lamps[k], *y = &b->lamps[k];
        alike = x->distant == y->distant && x->shadows == y->shadows && x->count == y->count &&
                are_equal(x->place, y->place, 3) && are_equal(x->sides, y->sides, 2) &&
                are_equal(x->facing, y->facing, 3) && are_equal(x->up, y->up, 3);
    }
    return alike;
}

/* The caller's struct may be from another release, so its own size is the step through the list. */
bool brdf_scene_set_lamps(brdf_scene *scene, const brdf_lamp *lamps, size_t count, brdf_error *error) {
    if (!scene || (count && !lamps))
        return BRDF_BAD_ARGUMENT(error, "the scene or the lamps are NULL");
    brdf_scene lit = *scene;
    lit.lamps = NULL;
    lit.lights = NULL;
    lit.lamp_count = lit.lamp_capacity = lit.light_count = lit.light_capacity = 0;
    bool added = true;
    for (size_t k = 0; added && k < count; k++) {
        brdf_lamp lamp;
        added = brdf_copy_options(&lamp, sizeof lamp, (const char *)lamps + k * lamps->size, error) &&
                check_lamp(&lamp, k, lit.light_count, error);
        for (int axis = 0; added && axis < 3 && !lamp.distant; axis++)
            lamp.place[axis] -= scene->assets->origin[axis];
        added = added && brdf_add_lamp(&lit, lamp, error);
    }
    lit.revisions.lights += !are_placed_alike(scene, &lit);
    free(added ? scene->lamps : lit.lamps);
    free(added ? scene->lights : lit.lights);
    if (added)
        *scene = lit;
    return added;
}

size_t brdf_scene_object_count(const brdf_scene *scene) {
    return scene ? scene->whole_count : 0;
}

typedef struct part_range {
    brdf_object *first, *end;
} part_range;

/* The parts are in the order of their wholes. */
static bool find_parts(const brdf_scene *scene, size_t object, part_range *parts, brdf_error *error) {
    if (!check_index(scene, "object", object, brdf_scene_object_count(scene), error))
        return false;
    size_t first = 0, end = scene->object_count;
    while (first < end) {
        const size_t middle = first + (end - first) / 2;
        if (scene->objects[middle].whole < object)
            first = middle + 1;
        else
            end = middle;
    }
    while (end < scene->object_count && scene->objects[end].whole == object)
        end++;
    if (first == end)
        return BRDF_BAD_ARGUMENT(error, "object %zu has no visible part", object);
    *parts = (part_range){scene->objects + first, scene->objects + end};
    return true;
}

/* What a part's stored shift has gained from the origins of its mesh and of the scene. */
static double stored_shift(const brdf_scene *scene, const brdf_object *part, const double row[3], int axis) {
    const double *from = part->mesh_origin;
    return row[0] * from[0] + row[1] * from[1] + row[2] * from[2] - scene->assets->origin[axis];
}

static void enclose_part(const brdf_object *part, int axis, double *low, double *high) {
    const float *row = part->transform[axis];
    for (size_t t = part->first_triangle; t < part->first_triangle + part->triangle_count; t++)
        for (int k = 0; k < 3; k++) {
            const double at =
                vec3_dot(vec3_load(row), part->mesh->positions[part->mesh->triangles[t][k]]) + row[3];
            *low = at < *low ? at : *low;
            *high = at > *high ? at : *high;
        }
}

bool brdf_scene_placement(const brdf_scene *scene, size_t object, brdf_placement *placement,
                          brdf_error *error) {
    part_range parts;
    if (!find_parts(scene, object, &parts, error))
        return false;
    brdf_placement own = {0};
    for (int axis = 0; axis < 3; axis++) {
        double *row = own.transform + 4 * axis, low = INFINITY, high = -INFINITY;
        for (int k = 0; k < 4; k++)
            row[k] = parts.first->transform[axis][k];
        row[3] -= stored_shift(scene, parts.first, row, axis);
        for (const brdf_object *part = parts.first; part < parts.end; part++)
            enclose_part(part, axis, &low, &high);
        own.low[axis] = low + scene->assets->origin[axis];
        own.high[axis] = high + scene->assets->origin[axis];
    }
    return give_struct(placement, &own, sizeof own, error);
}

/* No axis may shrink past the limit that a scene file has, nor may the three lie in a plane. */
static bool is_invertible(const double m[12]) {
    const double determinant = m[0] * (m[5] * m[10] - m[6] * m[9]) - m[1] * (m[4] * m[10] - m[6] * m[8]) +
                               m[2] * (m[4] * m[9] - m[5] * m[8]);
    const double flattest = 1e-6;
    double volume = 1, shortest = INFINITY;
    for (int k = 0; k < 3; k++) {
        const double length = hypot(hypot(m[k], m[4 + k]), m[8 + k]);
        volume *= length;
        shortest = fmin(length, shortest);
    }
    return shortest * BRDF_MAX_COORDINATE >= 1 && fabs(determinant) > flattest * volume;
}

bool brdf_scene_set_transform(brdf_scene *scene, size_t object, const double transform[12],
                              brdf_error *error) {
    part_range parts;
    if (!find_parts(scene, object, &parts, error))
        return false;
    if (!transform || !are_within(transform, 12, -BRDF_MAX_COORDINATE, BRDF_MAX_COORDINATE))
        return BRDF_BAD_ARGUMENT(error,
                                 "the transform is NULL, or holds a NaN or a number past the limit of %g",
                                 (double)BRDF_MAX_COORDINATE);
    if (!is_invertible(transform))
        return BRDF_BAD_ARGUMENT(error, "the transform flattens the object");
    float stored[3][4];
    for (int axis = 0; axis < 3; axis++) {
        const double *row = transform + 4 * axis,
                     shift = row[3] + stored_shift(scene, parts.first, row, axis);
        const double reach = brdf_mesh_reach(parts.first->mesh, row) + fabs(shift);
        if (reach > 2 * BRDF_MAX_COORDINATE)
            return BRDF_BAD_ARGUMENT(error,
                                     "the object would reach %g, past the limit of %g for a coordinate",
                                     reach, (double)BRDF_MAX_COORDINATE);
        for (int k = 0; k < 4; k++)
            stored[axis][k] = (float)(k < 3 ? row[k] : shift);
    }
    for (brdf_object *part = parts.first; part < parts.end; part++)
        memcpy(part->transform, stored, sizeof stored);
    scene->revisions.occluders++;
    return true;
}

/* Textures that the scene file gave stay, and so does the relief. */
bool brdf_scene_set_material(brdf_scene *scene, size_t object, const char *part,
                             const brdf_material *material, brdf_error *error) {
    part_range parts;
    if (!find_parts(scene, object, &parts, error))
        return false;
    if (!material)
        return BRDF_BAD_ARGUMENT(error, "the material is NULL");
    bool is_found = false;
    for (brdf_object *own = parts.first; own < parts.end; own++) {
        if (part && (!own->name || strcmp(own->name, part) != 0))
            continue;
        is_found = true;
        scene->revisions.occluders += own->casts_no_shadow || own->cutout.texture;
        scene->revisions.materials++;
        own->material = material;
        own->reference = NULL;
        own->reference_context = NULL;
        own->pbr = NULL;
        own->cutout = (brdf_cutout){0};
        own->is_see_through = own->casts_no_shadow = false;
    }
    return is_found ||
           BRDF_BAD_ARGUMENT(error, "object %zu has no visible part '%s' among the keys of its \"materials\"",
                             object, part);
}
