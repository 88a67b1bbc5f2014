#include "programs/cli/cli.h"
#include "programs/factorize/commands.h"
#include "programs/factorize/summary.h"

#include <math.h>

static const char help[] = "usage: brdf-factorize info SOURCE... [options]\n"
                           "\n"
                           "Prints how a source was understood, and its isotropy, range of values, coverage, "
                           "albedo and reciprocity.\n"
                           "Several files of samples are described as one material.\n"
                           "\n"
                           "Options:\n" SOURCE_OPTION_HELP COMMON_OPTION_HELP "\n"
                           "Examples:\n"
                           "  brdf-factorize info paint.csv\n";

/* A spectrum can have thousands. */
enum { MOST_COLUMNS_SHOWN = 40 };

static double channel(const json_t *object, const char *key, size_t index) {
    const json_t *value = json_array_get(json_object_get(object, key), index);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

static void print_columns(const json_t *columns) {
    size_t count = json_array_size(columns);
    for (size_t k = 0; k < count && k < MOST_COLUMNS_SHOWN; k++) {
        const json_t *column = json_array_get(columns, k);
        print_fact(k ? "" : "columns", "%.0f '%s': %s", figure_at(column, "number"), text_at(column, "name"),
                   text_at(column, "meaning"));
    }
    if (count > MOST_COLUMNS_SHOWN)
        print_fact("", "and %zu more, which --json lists", count - MOST_COLUMNS_SHOWN);
}

static void print_albedo(const json_t *albedo) {
    for (size_t k = 0; k < json_array_size(albedo); k++) {
        const json_t *row = json_array_get(albedo, k);
        print_fact(k ? "" : "albedo", "%2.0f degrees: %#.3g %#.3g %#.3g", figure_at(row, "theta"),
                   channel(row, "rgb", 0), channel(row, "rgb", 1), channel(row, "rgb", 2));
    }
}

static void print_survey(const json_t *survey) {
    print_source(survey);
    print_columns(json_object_get(survey, "columns"));
    if (!isnan(figure_at(survey, "samples")))
        print_fact("samples", "%.0f", figure_at(survey, "samples"));
    if (!isnan(figure_at(survey, "maps")))
        print_fact("maps", "%.0f, %.0f bytes: %s", figure_at(survey, "maps"), figure_at(survey, "bytes"),
                   text_at(json_object_get(survey, "fit"), "factors"));
    print_fact("isotropy", "%s",
               json_is_true(json_object_get(survey, "isotropic")) ? "isotropic" : "anisotropic");
    const json_t *range = json_object_get(survey, "range");
    print_fact("range", "red %.4g to %.4g, green %.4g to %.4g, blue %.4g to %.4g (1/sr)",
               channel(range, "min", 0), channel(range, "max", 0), channel(range, "min", 1),
               channel(range, "max", 1), channel(range, "min", 2), channel(range, "max", 2));
    print_fact("floor", "%g/sr", figure_at(survey, "floor"));
    print_fact("coverage", "%.0f%% of direction pairs are measured or near a measurement",
               100 * figure_at(survey, "coverage"));
    if (isnan(figure_at(survey, "reciprocity")))
        print_fact("reciprocity", "unknown: no pair is measured both ways");
    else
        print_fact("reciprocity", "log-RMS %.4f between f(wi, wo) and f(wo, wi)",
                   figure_at(survey, "reciprocity"));
    print_albedo(json_object_get(survey, "albedo"));
}

int info_command(int argc, char **argv) {
    cli_arguments arguments;
    cli_parse(argc, argv, NULL, 0, help, &arguments);
    if (arguments.operand_count < 1)
        cli_usage_error("name a SOURCE to describe");
    brdf_error error;
    brdf_source *source = brdf_source_open_many((const char *const *)arguments.operands,
                                                (size_t)arguments.operand_count, &arguments.source, &error);
    json_t *survey =
        source ? parse_result(brdf_source_survey(source, arguments.threads, &error), &error) : NULL;
    brdf_source_free(source);
    if (!survey)
        return cli_fail(&error);
    say_warnings(survey, NULL);
    if (arguments.json)
        return cli_print_json(survey);
    print_survey(survey);
    json_decref(survey);
    return cli_finish();
}
