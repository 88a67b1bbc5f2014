#include "common/json.h"
#include "programs/factorize/commands.h"
#include "programs/factorize/numbers.h"
#include "programs/factorize/summary.h"

#include <math.h>

static const char help[] = "usage: brdf-factorize compare SOURCE SOURCE [options]\n"
                           "\n"
                           "Prints the log-RMS difference of two sources, and the PSNR between their lit "
                           "spheres. Scattered samples\n"
                           "are compared where they were measured, and have no sphere.\n"
                           "\n"
                           "Options:\n" FLOOR_OPTION_HELP SOURCE_OPTION_HELP COMMON_OPTION_HELP "\n"
                           "Examples:\n"
                           "  brdf-factorize compare aurora aurora_rgb.bsdf\n";

static int print_differences(double log_rms, double psnr, double floor, bool json) {
    if (json)
        return cli_print_json(json_pack("{so so so}", "log_rms", brdf_json_figure(log_rms), "sphere_psnr",
                                        brdf_json_figure(psnr), "floor", brdf_json_figure(floor)));
    print_fact("log-RMS", "%.4f%s", log_rms, isnan(psnr) ? ", at the measured samples" : "");
    print_fact("floor", "%g/sr", floor);
    if (!isnan(psnr))
        print_fact("sphere PSNR", "%.1f dB", psnr);
    return cli_finish();
}

int compare_command(int argc, char **argv) {
    cli_arguments arguments;
    const char *typed_floor = NULL;
    cli_parse(argc, argv, &(cli_option){"--floor", .text = &typed_floor}, 1, help, &arguments);
    if (arguments.operand_count != 2)
        cli_usage_error("compare takes two SOURCEs");
    brdf_error error;
    double log_rms, psnr, floor = parse_floor(typed_floor);
    brdf_source *first = open_and_warn(arguments.operands[0], &arguments.source, true, &error);
    brdf_source *second =
        first ? open_and_warn(arguments.operands[1], &arguments.source, true, &error) : NULL;
    if (second && floor == 0)
        floor = fmin(brdf_source_floor(first), brdf_source_floor(second));
    int status =
        second && brdf_source_compare_above(first, second, floor, arguments.threads, &log_rms, &psnr, &error)
            ? print_differences(log_rms, psnr, floor, arguments.json)
            : cli_fail(&error);
    brdf_source_free(second);
    brdf_source_free(first);
    return status;
}
