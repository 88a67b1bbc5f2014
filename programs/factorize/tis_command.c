#include "common/json.h"
#include "programs/factorize/commands.h"
#include "programs/factorize/numbers.h"
#include "programs/factorize/summary.h"

#include <stdio.h>

static const char help[] =
    "usage: brdf-factorize tis SOURCE... [options]\n"
    "\n"
    "Prints the total integrated scatter (TIS): the share of the light that is reflected, for each angle of\n"
    "incidence. Scattered samples are completed first, as for a fit.\n"
    "\n"
    "Options:\n"
    "  --incidence LIST    degrees from the normal; default: 0,15,30,45,60,75\n"
    "  --exclude DEGREES   leave out a cone of this half angle about the mirror "
    "direction\n" SOURCE_OPTION_HELP COMMON_OPTION_HELP "\n"
    "Examples:\n"
    "  brdf-factorize tis mirror.csv --incidence 5,30 --exclude 2\n";

enum { MOST_INCIDENCES = 1000 };

static int print_text(size_t count, const double *incidences, const float *rgb) {
    puts("theta_i         red       green        blue");
    for (size_t k = 0; k < count; k++, rgb += 3)
        printf("%7g %#11.4g %#11.4g %#11.4g\n", incidences[k], rgb[0], rgb[1], rgb[2]);
    return cli_finish();
}

static int print_json(size_t count, const double *incidences, const float *rgb, double exclude) {
    json_t *rows = json_array();
    for (size_t k = 0; k < count; k++, rgb += 3)
        json_array_append_new(rows, json_pack("{so s[ooo]}", "theta_i", brdf_json_figure(incidences[k]),
                                              "rgb", brdf_json_figure(rgb[0]), brdf_json_figure(rgb[1]),
                                              brdf_json_figure(rgb[2])));
    return cli_print_json(json_pack("{so so}", "tis", rows, "exclude", brdf_json_figure(exclude)));
}

int tis_command(int argc, char **argv) {
    const char *listed = "0,15,30,45,60,75", *exclude = "0";
    const cli_option rows[] = {{"--incidence", .text = &listed}, {"--exclude", .text = &exclude}};
    cli_arguments arguments;
    cli_parse(argc, argv, rows, BRDF_COUNT(rows), help, &arguments);
    if (!arguments.operand_count)
        cli_usage_error("name a SOURCE to integrate");
    double incidences[MOST_INCIDENCES];
    float rgb[3 * MOST_INCIDENCES];
    const size_t count = parse_numbers("--incidence", listed, incidences, MOST_INCIDENCES);
    brdf_tis_options options = {.size = sizeof options, .threads = arguments.threads};
    parse_numbers("--exclude", exclude, &options.exclude, 1);
    brdf_error error;
    brdf_source *source = open_operands(&arguments, &error);
    int status = !source || !brdf_source_tis(source, count, incidences, &options, rgb, &error)
                     ? cli_fail(&error)
                 : arguments.json ? print_json(count, incidences, rgb, options.exclude)
                                  : print_text(count, incidences, rgb);
    brdf_source_free(source);
    return status;
}
