#include "common/limits.h"
#include "common/path.h"
#include "programs/cli/cli.h"
#include "programs/factorize/commands.h"
#include "programs/factorize/numbers.h"
#include "programs/factorize/summary.h"
#include "programs/result.h"

#include <math.h>
#include <sys/stat.h>
#include <unistd.h>

static const char help[] =
    "usage: brdf-factorize export DIR --to KIND -o PATH\n"
    "\n"
    "Writes the material in the folder DIR for another tool, and prints what the format costs in error.\n"
    "\n"
    "Options:\n"
    "  --to KIND           one of the kinds below\n"
    "  -o, --output PATH   the file to write; for a shader with textures, the shader's file or a "
    "folder\n"
    "  --incidence LIST    the degrees at which a zemax, csv, fred or speos table has its "
    "light\n" COMMON_OPTION_HELP "\n"
    "Kinds:\n"
    "  gltf          the nearest standard material on a sphere, for any engine and Blender: .glb or .gltf\n"
    "  three         a module for three.js: mesh.material = await load()\n"
    "  glsl          a function for GLSL 3.30 and ES 3.00, its texture, and loaders for OpenGL and WebGL\n"
    "  wgsl          the same for WebGPU\n"
    "  hlsl          a function and its texture for Unity, Unreal and Direct3D\n"
    "  textures8     a classic material as 8-bit parabolic maps and a scale colour, with a shader\n"
    "  cubemap       the same, with q as a cube map\n"
    "  c             one header for C or C++, with the maps, a function, and sampling for path tracers\n"
    "  rgl           a .bsdf file for the measured material of Mitsuba 3, in its RGB variants\n"
    "  rgl-spectral  the same with spectra, for pbrt-v4 and Mitsuba's spectral variants\n"
    "  zemax         a tabular .bsdf file for Zemax OpticStudio\n"
    "  fred          tabulated scatter of an isotropic material for FRED\n"
    "  speos         a .brdf file, or an .anisotropicbsdf file, for Ansys Speos\n"
    "  radiance      a tensor tree in XML for Radiance's BSDF material\n"
    "  csv           a plain table: theta_i,phi_i,theta_o,phi_o,r,g,b\n"
    "  explorer      a shader for Disney's BRDF Explorer\n"
    "  merl          a MERL table of an isotropic material\n"
    "  html          the report: one page that shows the fit beside its source\n"
    "\n"
    "Examples:\n"
    "  brdf-factorize export copper --to gltf -o copper.glb\n"
    "  brdf-factorize export copper --to three -o copper.js\n"
    "  brdf-factorize export copper --to glsl -o shaders/copper.glsl\n"
    "  brdf-factorize export copper --to c -o copper.h\n"
    "  brdf-factorize export copper --to zemax -o copper.bsdf --incidence 10,30,60\n"
    "  brdf-factorize export copper --to html -o copper.html\n";

static double item_of(const json_t *array, size_t index) {
    return json_number_value(json_array_get(array, index));
}

/* Each factor of a glTF material, however deep. Only the first has the label. */
static void print_factors(json_t *object, const char **label) {
    for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at)) {
        const char *key = json_object_iter_key(at);
        json_t *value = json_object_iter_value(at);
        if (json_is_object(value))
            print_factors(value, label);
        else if (json_is_array(value))
            print_fact(*label, "%s %.3f %.3f %.3f", key, item_of(value, 0), item_of(value, 1),
                       item_of(value, 2));
        else
            print_fact(*label, "%s %.3f", key, json_number_value(value));
        *label = "";
    }
}

/* What the standard material loses, in plainer terms than log-RMS and dB. */
static void print_loss(const json_t *summary) {
    const json_t *own = json_object_get(summary, "albedo"),
                 *wanted = json_object_get(summary, "material_albedo");
    print_fact("lost",
               "f is typically off by a factor of %.2f, and a pixel of a lit sphere by %.1f levels of 255",
               exp(figure_at(summary, "log_rms")), 255 * pow(10, -figure_at(summary, "sphere_psnr") / 20));
    print_fact("", "the albedo at 45 degrees is %.3f %.3f %.3f, and the material's is %.3f %.3f %.3f",
               item_of(own, 0), item_of(own, 1), item_of(own, 2), item_of(wanted, 0), item_of(wanted, 1),
               item_of(wanted, 2));
    if (json_object_get(json_object_get(summary, "standard"), "extensions"))
        print_fact("", "an engine that ignores the extensions gives %.1f dB",
                   figure_at(summary, "sphere_psnr_core"));
}

static void print_totals(const json_t *summary) {
    const json_t *totals = json_object_get(summary, "tis");
    size_t count = json_array_size(totals);
    if (count)
        print_fact("incidences", "%zu, from %g to %g degrees", count,
                   figure_at(json_array_get(totals, 0), "theta_i"),
                   figure_at(json_array_get(totals, count - 1), "theta_i"));
    if (!isnan(figure_at(summary, "tis_error")))
        print_fact("TIS", "the table's values give the material's to within %.1f%%",
                   100 * figure_at(summary, "tis_error"));
}

static void print_summary(const json_t *summary, const char *path) {
    const json_t *files = json_object_get(summary, "files"), *scale = json_object_get(summary, "scale");
    print_fact("wrote", "%s", path);
    for (size_t k = 0; json_array_size(files) > 1 && k < json_array_size(files); k++)
        print_fact(k ? "" : "files", "%s", json_string_value(json_array_get(files, k)));
    if (*text_at(summary, "function"))
        print_fact("function", "%s", text_at(summary, "function"));
    if (scale)
        print_fact("scale", "%g %g %g", item_of(scale, 0), item_of(scale, 1), item_of(scale, 2));
    print_totals(summary);
    print_factors(json_object_get(summary, "standard"), &(const char *){"standard"});
    if (!isnan(figure_at(summary, "log_rms")))
        print_fact("error", "%s log-RMS %.2g and %.1f dB on the sphere, against the material",
                   scale ? "8 bits give" : "this format gives", figure_at(summary, "log_rms"),
                   figure_at(summary, "sphere_psnr"));
    if (!isnan(figure_at(summary, "log_rms_nearest")))
        print_fact("", "log-RMS %.2g in a reader that does not interpolate",
                   figure_at(summary, "log_rms_nearest"));
    if (!isnan(figure_at(summary, "standard_sphere_psnr")))
        print_fact("", "the standard material, which shapes reflections of the environment, gives %.1f dB",
                   figure_at(summary, "standard_sphere_psnr"));
    if (!isnan(figure_at(summary, "sphere_psnr_core")))
        print_loss(summary);
}

static bool is_standard_output(const char *path) {
    struct stat file, output;
    return !stat(path, &file) && !fstat(STDOUT_FILENO, &output) && file.st_dev == output.st_dev &&
           file.st_ino == output.st_ino;
}

int export_command(int argc, char **argv) {
    const char *kind = NULL, *path = NULL, *incidence_list = NULL;
    const cli_option options[] = {
        {"--to", .text = &kind}, {"--output", 'o', .text = &path}, {"--incidence", .text = &incidence_list}};
    cli_arguments arguments;
    cli_parse(argc, argv, options, sizeof options / sizeof *options, help, &arguments);
    if (arguments.operand_count != 1)
        cli_usage_error("export takes one material folder");
    if (!kind)
        cli_usage_error("export needs --to and a kind, such as gltf, three or glsl; --help lists them");
    if (!path)
        cli_usage_error("export needs -o and the path to write");
    const char *folder = arguments.operands[0];
    double incidences[BRDF_MAX_TABLE_INCIDENCES];
    brdf_export_options settings = {
        .size = sizeof settings, .name = folder, .threads = arguments.threads, .incidences = incidences};
    if (incidence_list)
        settings.incidence_count =
            parse_numbers("--incidence", incidence_list, incidences, BRDF_MAX_TABLE_INCIDENCES);

    brdf_error error = {0};
    if (!brdf_path_is_folder(folder)) {
        brdf_set_error(&error, BRDF_ERROR_INPUT, folder, 0, "%s; make one with: brdf-factorize SOURCE -o DIR",
                       brdf_path_exists(folder) ? "not a material folder" : "no such material folder");
        return cli_fail(&error);
    }
    brdf_material *material = brdf_material_load(folder, &error);
    json_t *summary =
        material ? parse_result(brdf_material_export_with(material, kind, path, &settings, &error), &error)
                 : NULL;
    brdf_material_free(material);
    if (!summary) {
        if (error.status == BRDF_ERROR_INPUT)
            brdf_blame_file(&error, folder);
        return cli_fail(&error);
    }
    say_warnings(summary, NULL);
    if (arguments.json)
        return cli_print_json(summary);
    if (!is_standard_output(path))
        print_summary(summary, path);
    json_decref(summary);
    return cli_finish();
}
