#include "programs/render/parts.h"

#include "common/json.h"
#include "programs/result.h"

static void say_extent(const json_t *part, const char *kind, const char *name) {
    double box[2][3];
    for (size_t k = 0; k < 6; k++)
        box[k / 3][k % 3] =
            json_number_value(json_array_get(json_object_get(part, k < 3 ? "low" : "high"), k % 3));
    cli_say("%-8s %9.0f %11.7g %11.7g %11.7g %11.7g %11.7g %11.7g  %s", kind, figure_at(part, "triangles"),
            box[0][0], box[1][0], box[0][1], box[1][1], box[0][2], box[1][2], name);
}

int list_parts(const request *asked) {
    brdf_error error;
    json_t *mesh = parse_result(brdf_mesh_info(asked->scene, &error), &error);
    if (!mesh)
        return cli_fail(&error);
    if (asked->common.json)
        return cli_print_json(mesh);
    cli_say("%-8s %9s %11s %11s %11s %11s %11s %11s  %s", "kind", "triangles", "x from", "to", "y from", "to",
            "z from", "to", "name");
    say_extent(mesh, "all", asked->scene);
    const json_t *parts = json_object_get(mesh, "parts");
    for (size_t k = 0; k < json_array_size(parts); k++) {
        const json_t *part = json_array_get(parts, k);
        say_extent(part, text_at(part, "kind"), text_at(part, "name"));
    }
    json_decref(mesh);
    return cli_finish();
}
