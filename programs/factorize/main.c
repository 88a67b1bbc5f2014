/* brdf-factorize: picks the command. Without one, it fits. */
#include "common/names.h"
#include "programs/cli/cli.h"
#include "programs/factorize/commands.h"

static const struct {
    const char *name;
    int (*run)(int argc, char **argv);
} commands[] = {{"eval", eval_command},       {"info", info_command},
                {"compare", compare_command}, {"plan", plan_command},
                {"export", export_command},   {"batch", batch_command},
                {"tis", tis_command},         {"parameters", parameters_command}};

int main(int argc, char **argv) {
    cli_start("brdf-factorize");
    int command = argc > 1 ? brdf_find_name(BRDF_NAMES(commands), argv[1], "command", NULL) : -1;
    return command < 0 ? fit_command(argc, argv) : commands[command].run(argc - 1, argv + 1);
}
