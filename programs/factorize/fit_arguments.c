#include "programs/factorize/fit_arguments.h"

#include "common/text.h"

#include <string.h>

brdf_fit_options fit_options_from(const fit_arguments *typed, int threads) {
    brdf_fit_options options = {.size = sizeof options,
                                .layout = typed->layout,
                                .max_bytes = (size_t)typed->max_bytes,
                                .samples = (size_t)typed->samples,
                                .threads = threads,
                                .floor = parse_floor(typed->floor)};
    if (typed->smoothness && strcmp(typed->smoothness, "auto") != 0) {
        if (!brdf_slice_number(brdf_slice_of(typed->smoothness), &options.smoothness) ||
            options.smoothness < 0)
            cli_usage_error("--smoothness takes auto or a number from 0 up, not '%s'", typed->smoothness);
        if (options.smoothness == 0)
            options.smoothness = BRDF_NO_SMOOTHING;
    }
    return options;
}
