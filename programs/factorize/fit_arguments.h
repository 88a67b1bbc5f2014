/* The options that steer a fit, for every command that fits. */
#ifndef BRDF_FACTORIZE_FIT_ARGUMENTS_H
#define BRDF_FACTORIZE_FIT_ARGUMENTS_H

#include "common/limits.h"
#include "programs/cli/cli.h"
#include "programs/factorize/numbers.h"

#include <limits.h>

typedef struct fit_arguments {
    const char *layout, *smoothness, *floor;
    int max_bytes, samples;
} fit_arguments;

/* clang-format off */
#define FIT_OPTION_ROWS(typed) \
    {"--layout", .text = &(typed).layout}, \
    {"--smoothness", .text = &(typed).smoothness}, \
    {"--floor", .text = &(typed).floor}, \
    {"--max-bytes", .number = &(typed).max_bytes, .least = 1, .most = INT_MAX}, \
    {"--samples", .number = &(typed).samples, .least = 1, .most = BRDF_MAX_SAMPLES}
/* clang-format on */

#define FIT_OPTION_HELP                                                                                      \
    "  --layout NAME       auto (default), classic, fine, compact, or factors such as "                      \
    "half:64,half-low:32x16;\n"                                                                              \
    "                      a + before a factor starts a second product that is added to the first\n"         \
    "  --max-bytes N       the most that all maps together may take\n"                                       \
    "  --smoothness X      auto (default), or the weight of the maps' second differences\n"                  \
    "  --samples N         how many direction pairs to fit\n" FLOOR_OPTION_HELP

/* Exits on bad usage. */
brdf_fit_options fit_options_from(const fit_arguments *typed, int threads);

#endif
