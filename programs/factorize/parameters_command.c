#include "common/names.h"
#include "programs/factorize/commands.h"
#include "programs/factorize/numbers.h"
#include "programs/factorize/summary.h"

static const char help[] =
    "usage: brdf-factorize parameters SOURCE... --model NAME [options]\n"
    "\n"
    "Prints the nearest model of that name, and its error. The text is itself a SOURCE.\n"
    "\n"
    "Options:\n"
    "  --model NAME        such as abg, harvey, k-correlation, ggx or ward\n" FLOOR_OPTION_HELP
        SOURCE_OPTION_HELP COMMON_OPTION_HELP "\n"
    "Examples:\n"
    "  brdf-factorize parameters mirror.csv --model abg\n";

int parameters_command(int argc, char **argv) {
    const char *model = NULL, *floor = NULL;
    const cli_option rows[] = {{"--model", .text = &model}, {"--floor", .text = &floor}};
    cli_arguments arguments;
    cli_parse(argc, argv, rows, BRDF_COUNT(rows), help, &arguments);
    if (!arguments.operand_count || !model)
        cli_usage_error("name a SOURCE and a --model, such as abg or ggx");
    const brdf_parameters_options options = {sizeof options, parse_floor(floor), arguments.threads};
    brdf_error error;
    brdf_source *source = open_operands(&arguments, &error);
    json_t *result =
        source ? parse_result(brdf_source_parameters(source, model, &options, &error), &error) : NULL;
    brdf_source_free(source);
    if (!result)
        return cli_fail(&error);
    if (arguments.json)
        return cli_print_json(result);
    print_fact("model", "%s", text_at(result, "model"));
    print_fact("error", "log-RMS %.4f, with a floor of %g/sr", figure_at(result, "log_rms"),
               figure_at(result, "floor"));
    json_decref(result);
    return cli_finish();
}
