#include "programs/render/request.h"

#include "common/buffer.h"
#include "common/limits.h"
#include "common/memory.h"
#include "common/path.h"
#include "common/text.h"

#include <math.h>
#include <string.h>

enum { MAX_FRAMES = 100000 };

static const char HELP[] =
    "usage: brdf-render SCENE [-o OUT.png|OUT.pfm] [OPTION...]\n"
    "\n"
    "Draws a scene file with factored materials. A mesh file, or any source that brdf-factorize reads (a\n"
    "model, a measured file, a material folder), gets a framed, lit preview.\n"
    "\n"
    "Picture:\n"
    "  -o, --output PATH   PNG is sRGB, PFM is linear radiance (default: render.png)\n"
    "  --size WxH          in place of the scene's size\n"
    "  --samples N         per pixel, in place of the scene's\n"
    "  --material SOURCE   for a mesh; in a scene, in place of the first object's material\n"
    "  --environment FILE  a latitude-longitude picture (.hdr or .exr), for a preview's lights or a scene's "
    "environment\n"
    "  --reference         shade with each source itself in place of its factors\n"
    "  --compare           source, factors and their difference side by side, with the PSNR\n"
    "  --turntable N       the N frames of an orbit, as OUT-0000.png and so on, or into a folder\n"
    "  --turn-object I     the turntable turns the Ith object, from 0, and leaves the camera still\n"
    "  --shard I/N         only every Nth of those frames, starting at the Ith\n"
    "  --parts             draw nothing, and list a mesh file's named parts with their bounds\n"
    "\n"
    "Method:\n"
    "  --exhaustive        shade every sample and cast every shadow ray\n"
    "  --normals NAME      auto (default), exact, newton, taylor, lyon, sqrt-polynomial, slerp,\n"
    "                      dichotomy, quadratic, barrera, recurrence, recurrence-triangle, combined-v1,\n"
    "                      combined-v2, combined-v3, combined-v4, combined-v5 or combined-v6\n"
    "  --perspective NAME  exact, quadratic, piecewise, cubic, affine, stepped, stepped-pairs,\n"
    "                      stepped-lanes or stepped-ends\n"
    "  --kernel NAME       scalar, avx2, avx512 or neon (default: the widest that the CPU runs)\n"
    "  --benchmark N       draw the frame N times and report the median time\n"
    "\n"
    "Options:\n" SOURCE_OPTION_HELP COMMON_OPTION_HELP "\n"
    "Examples:\n"
    "  brdf-render ggx:ax=0.05,ay=0.3,f0=0.95/0.64/0.54 -o copper.png\n"
    "  brdf-render teapot.obj --material paint.bsdf -o teapot.png\n"
    "  brdf-render paint.bsdf --compare --size 600x600 -o compare.png\n"
    "  brdf-render scene.json --turntable 120 -o frames/\n";

static bool parse_side(brdf_slice text, double *side) {
    return brdf_slice_number(text, side) && *side >= 1 && *side == floor(*side);
}

static void parse_size(const char *text, brdf_render_options *options) {
    const char *cross = strpbrk(text, "xX");
    double width, height;
    if (!cross || !parse_side((brdf_slice){text, cross}, &width) ||
        !parse_side(brdf_slice_of(cross + 1), &height))
        cli_usage_error("--size takes WIDTHxHEIGHT, such as 1920x1080, not '%s'", text);
    if (width > BRDF_MAX_IMAGE_SIDE || height > BRDF_MAX_IMAGE_SIDE) {
        brdf_error error;
        brdf_set_error(&error, BRDF_ERROR_INPUT, NULL, 0, "--size %s is past the limit of %d pixels a side",
                       text, BRDF_MAX_IMAGE_SIDE);
        exit(cli_fail(&error));
    }
    options->width = (int)width;
    options->height = (int)height;
}

static const char *extension_of(const char *path) {
    const char *dot = strrchr(brdf_path_name(path), '.');
    return dot && !brdf_path_is_folder(path) ? dot : path + strlen(path);
}

static void check_output(request *asked) {
    const char *extension = extension_of(asked->output);
    asked->render.linear = brdf_slice_is(brdf_slice_of(extension), ".pfm");
    if (!*asked->output ||
        (*extension && !asked->render.linear && !brdf_slice_is(brdf_slice_of(extension), ".png")))
        cli_usage_error("the picture's name must end in .png or .pfm, unlike '%s'", asked->output);
}

void parse_request(int argc, char **argv, request *asked) {
    *asked = (request){.output = "render.png",
                       .load = {.size = sizeof asked->load, .progress = cli_progress},
                       .render = {.size = sizeof asked->render},
                       .turned_object = -1,
                       .shard_count = 1};
    const char *size = NULL, *shard = NULL;
    const cli_option options[] = {
        {"--output", 'o', .text = &asked->output},
        {"--size", .text = &size},
        {"--samples", .number = &asked->render.samples, .least = 1, .most = BRDF_MAX_PIXEL_SAMPLES},
        {"--material", .text = &asked->load.material},
        {"--environment", .text = &asked->load.environment},
        {"--reference", .flag = &asked->load.reference},
        {"--compare", .flag = &asked->compare},
        {"--turntable", .number = &asked->turntable, .least = 1, .most = MAX_FRAMES},
        {"--turn-object", .number = &asked->turned_object, .least = 0, .most = BRDF_MAX_TRIANGLES},
        {"--parts", .flag = &asked->parts},
        {"--shard", .text = &shard},
        {"--exhaustive", .flag = &asked->render.exhaustive},
        {"--normals", .text = &asked->render.normals},
        {"--perspective", .text = &asked->render.perspective},
        {"--kernel", .text = &asked->render.kernel},
        {"--benchmark", .number = &asked->benchmark, .least = 1, .most = MAX_FRAMES}};
    cli_parse(argc, argv, options, BRDF_COUNT(options), HELP, &asked->common);
    if (asked->common.operand_count != 1)
        cli_usage_error("name one scene file, mesh or source");
    asked->scene = asked->common.operands[0];
    asked->load.source = &asked->common.source;
    asked->load.threads = asked->render.threads = asked->common.threads;
    if (asked->compare && asked->load.reference)
        cli_usage_error("--compare draws the reference already; leave --reference out");
    asked->render.exhaustive |= asked->compare; /* so that the difference is the fit's alone */
    if (asked->turntable && (asked->compare || asked->benchmark))
        cli_usage_error("--turntable does not go with --compare or --benchmark");
    if (asked->turned_object >= 0 && !asked->turntable)
        cli_usage_error("--turn-object needs --turntable N, the number of frames");
    if (shard && !asked->turntable)
        cli_usage_error("--shard splits the frames of a --turntable");
    if (shard)
        cli_parse_shard(shard, &asked->shard, &asked->shard_count);
    check_output(asked);
    if (size)
        parse_size(size, &asked->render);
}

char *frame_path(const request *asked, int frame, brdf_error *error) {
    const char *output = asked->output, *extension = extension_of(output);
    int digits = asked->turntable > 10000 ? 5 : 4;
    brdf_buffer path = {0};
    if (*extension)
        brdf_buffer_print(&path, "%.*s-%0*d%s", (int)(extension - output), output, digits, frame, extension);
    else
        brdf_buffer_print(&path, "%s%sframe-%0*d.png", output, extension[-1] == '/' ? "" : "/", digits,
                          frame);
    return brdf_buffer_check(&path, error) ? path.bytes : NULL;
}
