/* What the two programs share: arguments, messages and exit statuses. This is not part of the library. */
#ifndef BRDF_CLI_CLI_H
#define BRDF_CLI_CLI_H

#include "common/error.h"

#include <jansson.h>

enum { CLI_DONE = 0, CLI_FAILED = 1, CLI_BAD_USAGE = 2 };

/* One row of a command's option table. Exactly one of `flag`, `text` and `number` is set. */
typedef struct cli_option {
    const char *name; /* "--output" */
    char letter;      /* 'o' for -o, or 0 */
    int *flag;        /* set to 1 */
    const char **text;
    int *number; /* a whole number from `least` to `most` */
    int least, most;
    size_t *count; /* with `text`: the option may be repeated, and fills that many of `most` texts */
} cli_option;

/* The options of every command, and its arguments. */
typedef struct cli_arguments {
    int json, threads;
    brdf_source_options source;
    char **operands;
    int operand_count;
} cli_arguments;

/* Their rows of --help. Man pages and completions are made from such rows (scripts/packaging). */
#define SOURCE_OPTION_HELP                                                                                   \
    "  --columns LIST      what a table's columns hold, as in theta_i=AOI,value=3\n"                         \
    "  --where COL=VALUE   keep only those rows of a table; may be repeated\n"                               \
    "  --sheet NAME        which sheet of a workbook to read, or all\n"                                      \
    "  --wavelength NM     take that band of a spectral source, as a grey material\n"                        \
    "  --unit UNIT         of the values: 1/sr, factor, percent, db or log10\n"                              \
    "  --cosine WHICH      the cosines in the values: none, incident, scattered or both\n"                   \
    "  --cosine-weighted   the same as --cosine incident\n"                                                  \
    "  --scale BY          multiply the values by a number, or with tis to match the file's totals\n"        \
    "  --radians           a sample table's angles are radians\n"                                            \
    "  --angle-scale N     the degrees in one unit of a sample table's angles, such as 0.01\n"               \
    "  --elevation         a sample table's thetas are measured from the surface\n"                          \
    "  --azimuth-from END  where a relative azimuth of 0 lies: light (default) or mirror\n"                  \
    "  --isotropic         turning both directions about the normal changes nothing\n"                       \
    "  --side SIDE         of a two-sided file: front or back\n"                                             \
    "  --utia MEANING      what a UTIA file's numbers are: linear (default), srgb or plain-srgb\n"

#define COMMON_OPTION_HELP                                                                                   \
    "  --threads N         default: the CPUs that the process may use\n"                                     \
    "  --json              print one JSON object\n"                                                          \
    "  -h, --help          print this\n"                                                                     \
    "  --version           print the version\n"

/* Names the program in messages, turns the signal of a file size limit into a write error, and lets an output
 * that is being written finish before Ctrl-C, a hang-up or SIGTERM ends the program. */
void cli_start(const char *program);

/* Parses argv[1..], which it reorders. Exits after --help, --version or bad usage. */
void cli_parse(int argc, char **argv, const cli_option *options, size_t count, const char *help,
               cli_arguments *arguments);

/* Prints the message, under --json as {"error": ...} too, and exits with CLI_BAD_USAGE. */
BRDF_PRINTF(1) _Noreturn void cli_usage_error(const char *format, ...);

/* Prints the error, under --json as {"error": ...} too, and returns the exit status that it calls for. */
int cli_fail(const brdf_error *error);

/* Prints a line to standard error, where control characters in users' text cannot steer the terminal. */
BRDF_PRINTF(1) void cli_say(const char *format, ...);

/* Prints `object` with the "suggestions" of its error or its warnings, releases it and returns the exit
 * status. */
int cli_print_json(json_t *object);

/* Flushes standard output and returns the exit status. */
int cli_finish(void);

/* A brdf_progress that draws one line, on a terminal only, once work has taken a moment. */
bool cli_progress(void *unused, double fraction, const char *stage);

/* Parses the "I/N" of --shard, where I counts from 1, into a zero-based index. Exits on bad usage. */
void cli_parse_shard(const char *text, int *index, int *count);

#endif
