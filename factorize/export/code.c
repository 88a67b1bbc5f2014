#include "factorize/export/code.h"

#include "common/escape.h"
#include "common/path.h"
#include "factorize/export/job.h"
#include "factorize/models/model.h"

/* By brdf_language: the three parts of a sum's declaration, what stands before the sum in a call of NAME_add,
 * and what opens a loop in which `w` is wi and then wo. */
static const struct {
    const char *type, *open, *close, *before_sum, *loop, *direction;
} syntax[] = {
    {"vec3", " = vec3(", ")", "", "int side = 0", "vec3 w = side == 0 ? wi : wo"},
    {"float", "[3] = {", "}", "", "int side = 0", "const float *w = side == 0 ? wi : wo"},
    {"var", " = vec3(", ")", "maps, bilinear, &", "var side = 0", "let w = select(wo, wi, side == 0)"},
    {"float3", " = float3(", ")", "maps, bilinear, ", "int side = 0", "float3 w = side == 0 ? wi : wo"},
};

/* The variable that adds up each product's logarithms. */
static const char *const sum_names[] = {"sum", "second"};

void brdf_print_map_title(brdf_buffer *buffer, const brdf_map *map) {
    char name[BRDF_PROJECTION_NAME_SIZE];
    brdf_projection_name(&map->projection, name);
    brdf_buffer_print(buffer, "%s, %d", name, map->projection.axes[0].size);
    if (map->projection.axis_count == 2)
        brdf_buffer_print(buffer, " x %d", map->projection.axes[1].size);
}

const char *brdf_source_fact(const brdf_material *material, const char *key) {
    return json_string_value(json_object_get(json_object_get(material->report, "source"), key));
}

const char *brdf_source_title(const brdf_material *material) {
    const char *name = brdf_source_fact(material, "name");
    return name && !brdf_is_model_name(name) && *brdf_path_name(name) ? brdf_path_name(name) : name;
}

void brdf_describe_origin(brdf_slots *slots, const brdf_material *material, const char *name,
                          const char *mark) {
    const char *const facts[][2] = {{"Source", brdf_source_title(material)},
                                    {"Description", brdf_source_fact(material, "description")}};
    brdf_buffer_print(brdf_slot(slots, "name"), "%s", name);
    brdf_buffer *origin = brdf_slot(slots, "origin");
    brdf_buffer_print(origin, "%s A factored BRDF, written by libbrdf %s.", mark, brdf_version());
    for (size_t k = 0; k < 2; k++)
        if (facts[k][1] && *facts[k][1]) {
            brdf_buffer_print(origin, "\n%s %s: ", mark, facts[k][0]);
            brdf_escape_comment(origin, facts[k][1]);
        }
    if (brdf_material_wavelength(material) > 0)
        brdf_buffer_print(origin, "\n%s Wavelength: %g nm", mark, brdf_material_wavelength(material));
}

static void print_position(const brdf_code *code, const brdf_axis *axis) {
    const brdf_coordinate_kind *kind = &brdf_coordinate_kinds[axis->coordinate];
    brdf_buffer_print(code->text, "%s", kind->is_signed ? "0.5f + 0.5f * " : "");
    if (axis->stretch == 0) {
        brdf_buffer_print(code->text, "at_%s, ", kind->name);
        return;
    }
    brdf_buffer_print(code->text, "%s_stretch(at_%s, ", code->name, kind->name);
    brdf_print_floats(code->text, &axis->stretch, 1);
    brdf_buffer_print(code->text, "), ");
}

static void print_lookups(const brdf_code *code, const brdf_material *material,
                          const bool wanted[BRDF_COORDINATE_COUNT], bool of_direction) {
    int indent = of_direction ? 8 : 4;
    brdf_print_coordinates(code, wanted, of_direction, indent);
    for (int m = 0; m < material->map_count; m++) {
        const brdf_projection *projection = &material->maps[m].projection;
        if ((brdf_projection_lookups(projection) == 2) != of_direction)
            continue;
        brdf_buffer_print(code->text, "%*s%s_add(%d, ", indent, "", code->name, m);
        for (int k = 0; k < projection->axis_count; k++)
            print_position(code, &projection->axes[k]);
        brdf_buffer_print(code->text, "%s%s%s);\n", projection->axis_count == 1 ? "0.0f, " : "",
                          syntax[code->language].before_sum, sum_names[projection->product]);
    }
}

static void print_second_product(const brdf_code *code) {
    bool is_c = code->language == BRDF_LANGUAGE_C, is_wgsl = code->language == BRDF_LANGUAGE_WGSL;
    if (is_c)
        brdf_buffer_print(code->text, " + expf(%s_min(second[c], ", code->name);
    else
        brdf_buffer_print(code->text, " + exp(min(second, %s", is_wgsl ? "vec3(" : "");
    brdf_print_floats(code->text, &(float){BRDF_MAX_LOGARITHM}, 1);
    brdf_buffer_print(code->text, "%s))", is_wgsl ? ")" : "");
}

void brdf_describe_evaluation(brdf_slots *slots, const brdf_material *material, const char *name,
                              brdf_language language, const brdf_bases *bases) {
    brdf_print_stretch(&(brdf_code){brdf_slot(slots, "stretch"), language, name, 0});
    brdf_buffer_print(brdf_slot(slots, "count"), "%d", material->map_count);
    brdf_print_floats(brdf_slot(slots, "offset"), material->offset, 3);
    brdf_print_floats(brdf_slot(slots, "cap"), &(float){BRDF_MAX_LOGARITHM}, 1);
    brdf_buffer *second = brdf_slot(slots, "plus_second");
    if (brdf_material_is_sum(material))
        print_second_product(&(brdf_code){second, language, name, 0});

    bool wanted[BRDF_COORDINATE_COUNT] = {false}, has_direction_maps = false;
    for (int m = 0; m < material->map_count; m++) {
        const brdf_projection *projection = &material->maps[m].projection;
        for (int k = 0; k < projection->axis_count; k++)
            wanted[projection->axes[k].coordinate] = true;
        has_direction_maps |= brdf_projection_lookups(projection) == 2;
    }
    brdf_code code = {brdf_slot(slots, "lookups"), language, name, material->turn};
    for (int product = 0; product <= brdf_material_is_sum(material); product++) {
        brdf_buffer_print(code.text, "    %s %s%s", syntax[language].type, sum_names[product],
                          syntax[language].open);
        brdf_print_floats(code.text, bases->rgb[product], 3);
        brdf_buffer_print(code.text, "%s;\n", syntax[language].close);
    }
    print_lookups(&code, material, wanted, false);
    if (!has_direction_maps)
        return;
    brdf_buffer_print(code.text, "    for (%s; side < 2; side++) {\n        %s;\n", syntax[language].loop,
                      syntax[language].direction);
    print_lookups(&code, material, wanted, true);
    brdf_buffer_print(code.text, "    }\n");
}
