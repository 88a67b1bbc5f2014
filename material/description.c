#include "material/description.h"

#include "common/png_codec.h"

#include <float.h>
#include <limits.h>
#include <string.h>

enum { NEWEST_FORMAT = 3 };

#define LARGEST_BOUND 1e4f

static bool read_projection(const brdf_field *entry, brdf_projection *projection) {
    brdf_field name = brdf_field_member(entry, "projection"), size = brdf_field_member(entry, "size"),
               stretch = brdf_field_member(entry, "stretch");
    const char *text = "";
    brdf_error problem;
    if (!brdf_field_require(&name) || !brdf_field_string(&name, &text) || !brdf_field_require(&size))
        return false;
    if (!brdf_projection_parse(text, projection, &problem))
        return BRDF_FIELD_FAIL(&name, "%s", problem.cause);
    size_t axes = (size_t)projection->axis_count;
    float stretches[2] = {0};
    if (json_array_size(size.value) != axes)
        return BRDF_FIELD_FAIL(&size, "expected a list with one size for each of %zu axes", axes);
    if (!brdf_field_floats(&stretch, axes, BRDF_MIN_STRETCH, BRDF_MAX_STRETCH, stretches))
        return false;
    for (size_t k = 0; k < axes; k++) {
        brdf_field side = brdf_field_item(&size, k);
        projection->axes[k].stretch = stretches[k];
        if (!brdf_field_int(&side, 2, BRDF_MAX_MAP_SIDE, &projection->axes[k].size))
            return false;
    }
    return brdf_projection_check(projection, &problem) || BRDF_FIELD_FAIL(&size, "%s", problem.cause);
}

static bool read_bounds(const brdf_field *entry, brdf_map *map) {
    static const char *const keys[] = {"low", "high"};
    brdf_field bounds = brdf_field_member(entry, "bounds"), low = brdf_field_member(&bounds, "low"),
               high = brdf_field_member(&bounds, "high");
    if (!brdf_field_object(&bounds, BRDF_NAMES(keys)) || !brdf_field_require(&low) ||
        !brdf_field_require(&high) || !brdf_field_triple(&low, -LARGEST_BOUND, LARGEST_BOUND, map->low) ||
        !brdf_field_triple(&high, -LARGEST_BOUND, LARGEST_BOUND, map->high))
        return false;
    for (int c = 0; c < 3; c++)
        if (map->low[c] > map->high[c])
            return BRDF_FIELD_FAIL(&bounds, "low is above high");
    return true;
}

static bool read_map(const brdf_field *entry, brdf_map_loader load, void *context, brdf_map *map) {
    static const char *const keys[] = {"file", "projection", "size", "stretch", "bounds", "product"};
    brdf_field file = brdf_field_member(entry, "file"), product = brdf_field_member(entry, "product");
    const char *name = "";
    if (!brdf_field_object(entry, BRDF_NAMES(keys)) || !brdf_field_require(&file) ||
        !brdf_field_string(&file, &name) || !read_projection(entry, &map->projection) ||
        !brdf_field_int(&product, 0, 1, &map->projection.product) || !read_bounds(entry, map))
        return false;
    if (!name[0] || strchr(name, '/'))
        return BRDF_FIELD_FAIL(&file, "expected the name of a file in the material's own folder");
    return load(context, name, map, entry->error);
}

static bool read_material(const brdf_field *root, brdf_map_loader load, void *context,
                          brdf_material *material) {
    static const char *const keys[] = {"format", "offset", "turn", "maps", "fit"};
    brdf_field format = brdf_field_member(root, "format"), offset = brdf_field_member(root, "offset"),
               maps = brdf_field_member(root, "maps"), fit = brdf_field_member(root, "fit"),
               turn = brdf_field_member(root, "turn");
    int version = 0;
    size_t count = 0;
    if (!brdf_field_require(&format) || !brdf_field_int(&format, 1, INT_MAX, &version))
        return false;
    if (version > NEWEST_FORMAT)
        return BRDF_FIELD_FAIL(&format, "format %d is from a newer release; this one reads up to %d", version,
                               NEWEST_FORMAT);
    if (!brdf_field_object(root, BRDF_NAMES(keys)) || !brdf_field_require(&offset) ||
        !brdf_field_triple(&offset, -FLT_MAX / 2, FLT_MAX / 2, material->offset) ||
        !brdf_field_float(&turn, -2 * BRDF_PI_F, 2 * BRDF_PI_F, &material->turn) ||
        !brdf_field_array(&maps, BRDF_MAX_MAPS, &count))
        return false;
    if (!count)
        return BRDF_FIELD_FAIL(&maps, "a material needs at least one map");
    for (size_t m = 0; m < count; m++) {
        brdf_field entry = brdf_field_item(&maps, m);
        const bool was_sum = brdf_material_is_sum(material);
        if (!read_map(&entry, load, context, &material->maps[material->map_count++]))
            return false;
        if (brdf_material_is_sum(material) ? !m : was_sum)
            return BRDF_FIELD_FAIL(&entry, "the maps of product 0 come first, and then those of product 1");
    }
    if (fit.value && !json_is_object(fit.value))
        return BRDF_FIELD_FAIL(&fit, "expected an object, {...}");
    return brdf_material_set_report(material, fit.value ? json_incref(fit.value) : json_object(),
                                    root->error);
}

brdf_material *brdf_material_from_description(const brdf_field *root, brdf_map_loader load, void *context) {
    brdf_material *material = brdf_allocate(1, sizeof *material, root->error);
    if (material && read_material(root, load, context, material))
        return material;
    brdf_material_free(material);
    return NULL;
}

static json_t *describe_map(const brdf_map *map, const char *file) {
    char projection[BRDF_PROJECTION_NAME_SIZE];
    brdf_projection_name(&map->projection, projection);
    const brdf_axis *axes = map->projection.axes;
    bool two = map->projection.axis_count == 2;
    json_t *entry =
        json_pack("{ss ss so so s{so so}}", "file", file, "projection", projection, "size",
                  json_pack(two ? "[ii]" : "[i]", axes[0].size, axes[1].size), "stretch",
                  json_pack(two ? "[ff]" : "[f]", (double)axes[0].stretch, (double)axes[1].stretch), "bounds",
                  "low", brdf_json_triple(map->low), "high", brdf_json_triple(map->high));
    if (!map->projection.product || !json_object_set_new(entry, "product", json_integer(1)))
        return entry;
    json_decref(entry);
    return NULL;
}

/* The oldest that can hold the material, so that earlier releases read what they can. */
static int format_needed(const brdf_material *material) {
    brdf_coordinate newest = 0;
    for (int m = 0; m < material->map_count; m++)
        for (int k = 0; k < material->maps[m].projection.axis_count; k++)
            if (material->maps[m].projection.axes[k].coordinate > newest)
                newest = material->maps[m].projection.axes[k].coordinate;
    if (newest > BRDF_LAST_COORDINATE_OF_FORMAT_2)
        return 3;
    return newest > BRDF_LAST_COORDINATE_OF_FORMAT_1 || material->turn != 0 || brdf_material_is_sum(material)
               ? 2
               : 1;
}

void brdf_print_description(brdf_buffer *text, const brdf_material *material, const char *const *files) {
    json_t *description =
        json_pack("{si so s[] so}", "format", format_needed(material), "offset",
                  brdf_json_triple(material->offset), "maps", "fit", brdf_material_copy_report(material));
    if (material->turn != 0 && json_object_set_new(description, "turn", json_real(material->turn)))
        text->failed = true;
    for (int m = 0; m < material->map_count; m++)
        if (json_array_append_new(json_object_get(description, "maps"),
                                  describe_map(&material->maps[m], files[m])))
            text->failed = true;
    brdf_json_print(text, description);
    brdf_buffer_add(text, "\n", 1);
    json_decref(description);
}

void brdf_encode_map(brdf_buffer *png, const brdf_map *map) {
    brdf_png_encode(png, map->texels, map->projection.axes[0].size, map->projection.axes[1].size, 3, 16);
}

bool brdf_decode_map(const brdf_file *file, brdf_map *map, brdf_error *error) {
    brdf_png png;
    if (!brdf_png_decode(file, &png, error))
        return false;
    map->texels = png.rgb;
    const brdf_axis *axes = map->projection.axes;
    return (png.width == axes[0].size && png.height == axes[1].size) ||
           BRDF_BAD_INPUT(error, file->name, 0,
                          "the picture is %d x %d, and " BRDF_MATERIAL_FILE " says %d x %d", png.width,
                          png.height, axes[0].size, axes[1].size);
}
