#include "common/json.h"
#include "programs/factorize/commands.h"
#include "programs/factorize/summary.h"

#include <math.h>
#include <stdio.h>

static const char help[] =
    "usage: brdf-factorize plan [SOURCE...] [options]\n"
    "\n"
    "Prints, as CSV, the geometries that would add most to a measurement, the most useful first. Without a\n"
    "SOURCE it plans a first measurement. The last column is the log-RMS to expect once that row and those\n"
    "above it are measured.\n"
    "\n"
    "Options:\n"
    "  --count N           how many geometries; default: 24\n"
    "  --max-angle A       how many degrees from the normal the light and the detector reach; default: 80\n"
    "  --anisotropic       also turn the specimen, even if the source looks isotropic\n" SOURCE_OPTION_HELP
        COMMON_OPTION_HELP "\n"
    "Examples:\n"
    "  brdf-factorize plan --count 40 > first.csv\n"
    "  brdf-factorize plan paint.csv --max-angle 70 > next.csv\n";

static double parse_angle(const char *text) {
    char *end;
    double degrees = strtod(text, &end);
    if (end == text || *end || !(degrees > 0))
        cli_usage_error("--max-angle takes a positive number of degrees, not '%s'", text);
    return degrees;
}

static int print_csv(const brdf_planned_sample *plan, int count) {
    puts("theta_i,phi_i,theta_o,phi_o,expected_log_rms");
    for (const brdf_planned_sample *s = plan; s < plan + count; s++)
        printf("%.1f,%.1f,%.1f,%.1f,%.3f\n", s->theta_i, s->phi_i, s->theta_o, s->phi_o, s->expected_log_rms);
    return cli_finish();
}

static int print_json(const brdf_planned_sample *plan, int count) {
    json_t *rows = json_array();
    for (const brdf_planned_sample *s = plan; s < plan + count; s++)
        json_array_append_new(rows,
                              json_pack("{so so so so so}", "theta_i", brdf_json_figure(s->theta_i), "phi_i",
                                        brdf_json_figure(s->phi_i), "theta_o", brdf_json_figure(s->theta_o),
                                        "phi_o", brdf_json_figure(s->phi_o), "expected_log_rms",
                                        brdf_json_figure(s->expected_log_rms)));
    return cli_print_json(json_pack("{so}", "geometries", rows));
}

int plan_command(int argc, char **argv) {
    int count = 24;
    const char *max_angle = NULL;
    brdf_plan_options settings = {.size = sizeof settings};
    const cli_option options[] = {{"--count", .number = &count, .least = 1, .most = 10000},
                                  {"--max-angle", .text = &max_angle},
                                  {"--anisotropic", .flag = &settings.anisotropic}};
    cli_arguments arguments;
    cli_parse(argc, argv, options, BRDF_COUNT(options), help, &arguments);
    settings.max_angle = max_angle ? parse_angle(max_angle) : 0;
    settings.threads = arguments.threads;
    brdf_error error;
    brdf_source *source = arguments.operand_count ? open_operands(&arguments, &error) : NULL;
    brdf_planned_sample *plan =
        source || !arguments.operand_count ? brdf_allocate((size_t)count, sizeof *plan, &error) : NULL;
    int status = plan && brdf_plan(source, (size_t)count, &settings, plan, &error)
                     ? (arguments.json ? print_json : print_csv)(plan, count)
                     : cli_fail(&error);
    free(plan);
    brdf_source_free(source);
    return status;
}
