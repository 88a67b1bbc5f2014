/* The "objects" of a scene file: their meshes and places. */
#include "scene_file/loader.h"

#include "common/limits.h"
#include "scene_file/appearance.h"
#include "scene_file/shape_fields.h"

enum { MAX_OBJECTS = 1000000 };

/* Whole quarter turns are exact, so that a wall stays flat. */
static void turn_about(int axis, double degrees, double matrix[3][3]) {
    double sine = sin(degrees * BRDF_RADIANS_PER_DEGREE), cosine = cos(degrees * BRDF_RADIANS_PER_DEGREE);
    if (fmod(degrees, 90) == 0) {
        sine = round(sine);
        cosine = round(cosine);
    }
    double *a = matrix[(axis + 1) % 3], *b = matrix[(axis + 2) % 3];
    for (int column = 0; column < 3; column++) {
        double turned = cosine * a[column] - sine * b[column];
        b[column] = sine * a[column] + cosine * b[column];
        a[column] = turned;
    }
}

static bool read_transform(const brdf_field *object, double transform[3][4]) {
    float scale[3] = {1, 1, 1}, degrees[3] = {0}, shift[3] = {0};
    brdf_field scale_field = brdf_field_member(object, "scale"), rotate = brdf_field_member(object, "rotate");
    brdf_field translate = brdf_field_member(object, "translate");
    if (!brdf_field_triple(&scale_field, -BRDF_MAX_COORDINATE, BRDF_MAX_COORDINATE, scale) ||
        !brdf_field_floats(&rotate, 3, -BRDF_MAX_DEGREES, BRDF_MAX_DEGREES, degrees) ||
        !brdf_field_floats(&translate, 3, -BRDF_MAX_COORDINATE, BRDF_MAX_COORDINATE, shift))
        return false;
    double matrix[3][3] = {{scale[0], 0, 0}, {0, scale[1], 0}, {0, 0, scale[2]}};
    for (int axis = 0; axis < 3; axis++) {
        if (fabsf(scale[axis]) < 1 / BRDF_MAX_COORDINATE)
            return BRDF_FIELD_FAIL(&scale_field, "%g flattens the object; the limit is %g", scale[axis],
                                   1 / BRDF_MAX_COORDINATE);
        turn_about(axis, degrees[axis], matrix);
    }
    for (int row = 0; row < 3; row++) {
        for (int column = 0; column < 3; column++)
            transform[row][column] = matrix[row][column];
        transform[row][3] = json_number_value(json_array_get(translate.value, (size_t)row));
    }
    return true;
}

static bool check_reach(const brdf_field *field, const brdf_mesh *mesh, double transform[3][4]) {
    for (int row = 0; row < 3; row++) {
        double reach = fabs(transform[row][3]) + brdf_mesh_reach(mesh, transform[row]);
        if (reach > 2 * BRDF_MAX_COORDINATE)
            return BRDF_FIELD_FAIL(field, "it reaches %g, past the limit of %g for a coordinate", reach,
                                   BRDF_MAX_COORDINATE);
    }
    return true;
}

/* Loads the object's mesh, and finds the transform from that mesh's origin to the world. */
static const brdf_parted_mesh *place_mesh(brdf_loader *loader, const brdf_field *object,
                                          double transform[3][4]) {
    brdf_field crease_field = brdf_field_member(object, "crease");
    brdf_field repeat_field = brdf_field_member(object, "texture_repeat");
    float crease = BRDF_CREASE_FROM_FILE, repeat[2] = {1, 1};
    if (!read_transform(object, transform) || !brdf_field_float(&crease_field, 0, 180, &crease) ||
        !brdf_read_pair(&repeat_field, 1e-6f, 1e6f, repeat))
        return NULL;
    const brdf_parted_mesh *parted = brdf_load_mesh(loader, object, crease, repeat);
    for (int row = 0; parted && row < 3; row++)
        for (int column = 0; column < 3; column++)
            transform[row][3] += transform[row][column] * parted->origin[column];
    return parted && check_reach(object, &parted->mesh, transform) ? parted : NULL;
}

static bool read_object(brdf_loader *loader, const brdf_field *object) {
    double transform[3][4];
    const brdf_parted_mesh *parted = place_mesh(loader, object, transform);
    if (!parted)
        return false;
    brdf_object placed = {
        .mesh = &parted->mesh, .whole = loader->scene->whole_count++, .mesh_origin = parted->origin};
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 4; column++)
            placed.transform[row][column] =
                (float)(transform[row][column] - (column == 3 ? loader->origin[row] : 0));
    loader->triangle_count += parted->mesh.triangle_count;
    if (loader->triangle_count > BRDF_MAX_TRIANGLES)
        return BRDF_FIELD_FAIL(object, "with it the scene has %zu triangles, past the limit of %d",
                               loader->triangle_count, BRDF_MAX_TRIANGLES);
    return brdf_add_parts(loader, object, parted, &placed);
}

/* What can be checked before any mesh is loaded, so that a slip in the last object is found at once. */
static bool check_object(const brdf_loader *loader, const brdf_field *object, size_t *shape_triangles) {
    static const char *const all_fields[] = {
        "mesh",           "materials", "scale",          "rotate",
        "translate",      "crease",    "texture_repeat", BRDF_APPEARANCE_FIELDS,
        BRDF_SHAPE_FIELDS};
    static const char *const shape_fields[] = {BRDF_SHAPE_FIELDS};
    brdf_field mesh = brdf_field_member(object, "mesh"), materials = brdf_field_member(object, "materials");
    const char *file = NULL;
    if (!brdf_field_object(object, BRDF_NAMES(all_fields)) || !brdf_field_string(&mesh, &file))
        return false;
    if (!file == !json_object_get(object->value, "shape"))
        return BRDF_FIELD_FAIL(object, "give either a \"mesh\" or a \"shape\"");
    for (size_t k = 0; file && k < BRDF_COUNT(shape_fields); k++)
        if (json_object_get(object->value, shape_fields[k]))
            return BRDF_FIELD_FAIL(object, "\"%s\" is for a shape, not a mesh", shape_fields[k]);
    if (file)
        return brdf_check_parts(&materials);
    if (materials.value)
        return BRDF_FIELD_FAIL(&materials, "a shape has no groups; give it one \"material\"");
    brdf_shape shape = {0};
    bool valid = brdf_include_points(loader, object) && brdf_read_shape(object, &shape);
    *shape_triangles += valid ? brdf_shape_triangles(&shape) : 0;
    free(shape.patches);
    return valid && (*shape_triangles <= BRDF_MAX_TRIANGLES ||
                     BRDF_FIELD_FAIL(object, "with it the scene is past the limit of %d triangles",
                                     BRDF_MAX_TRIANGLES));
}

static bool check_objects(brdf_loader *loader, const brdf_field *objects) {
    size_t count = 0, shape_triangles = 0;
    if (!brdf_field_require(objects) || !brdf_field_array(objects, MAX_OBJECTS, &count))
        return false;
    for (size_t k = 0; k < count; k++) {
        brdf_field object = brdf_field_item(objects, k);
        if (!check_object(loader, &object, &shape_triangles))
            return false;
    }
    loader->hero = json_string_value(json_object_get(json_array_get(objects->value, 0), "material"));
    return true;
}

bool brdf_locate_objects(brdf_loader *loader, const brdf_field *objects, double centre[3], double *size) {
    brdf_field first = brdf_field_item(objects, 0);
    double transform[3][4];
    const brdf_parted_mesh *parted =
        check_objects(loader, objects) ? place_mesh(loader, &first, transform) : NULL;
    if (!parted)
        return false;
    vec3 sides = vec3_sub(parted->mesh.high, parted->mesh.low);
    *size = 0;
    for (int row = 0; row < 3; row++) {
        const double *m = transform[row];
        centre[row] = m[3];
        *size = fmax(*size, fabs(m[0]) * sides.x + fabs(m[1]) * sides.y + fabs(m[2]) * sides.z);
    }
    return true;
}

bool brdf_read_objects(brdf_loader *loader, const brdf_field *objects) {
    if (!check_objects(loader, objects))
        return false;
    for (size_t k = 0; k < json_array_size(objects->value); k++) {
        brdf_field object = brdf_field_item(objects, k);
        if (!brdf_report_progress(loader->options.progress, loader->options.user, 0, "loading objects",
                                  objects->error) ||
            !read_object(loader, &object))
            return false;
    }
    return true;
}
