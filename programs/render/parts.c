#include "programs/render/parts.h"

#include "common/json.h"
#include "programs/result.h"

static void say_extent(const json_t *part, const char *kind, const char *name) {
    double box[2][3];
    for (size_t k = 0; k < 6; k++)
        box[k / 3][k % 3] =
            json_number_value(json_array_get(json_object_get(part, k < 3 ? "low" : "high"), k % 3));
    printf("%-8s %9.0f %13.7g %13.7g %13.7g %13.7g %13.7g %13.7g  ", kind, figure_at(part, "triangles"),
           box[0][0], box[1][0], box[0][1], box[1][1], box[0][2], box[1][2]);
    for (; *name; name++) /* a control character could steer the terminal */
        putchar((unsigned char)*name < ' ' || *name == 0x7f ? '?' : *name);
    putchar('\n');
}

int list_parts(const request *asked) {
    brdf_error error;
    json_t *mesh = parse_result(brdf_mesh_info(asked->scene, &error), &error);
    if (!mesh)
        return cli_fail(&error);
    if (asked->common.json)
        return cli_print_json(mesh);
    printf("%-8s %9s %13s %13s %13s %13s %13s %13s  %s\n", "kind", "triangles", "x from", "to", "y from",
           "to", "z from", "to", "name");
    say_extent(mesh, "all", asked->scene);
    const json_t *parts = json_object_get(mesh, "parts");
    for (size_t k = 0; k < json_array_size(parts); k++) {
        const json_t *part = json_array_get(parts, k);
        say_extent(part, text_at(part, "kind"), text_at(part, "name"));
    }
    json_decref(mesh);
    return cli_finish();
}
