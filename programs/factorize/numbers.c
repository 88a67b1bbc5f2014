#include "programs/factorize/numbers.h"

#include "common/text.h"
#include "programs/cli/cli.h"

#include <string.h>

size_t parse_numbers(const char *option, const char *text, double *numbers, size_t most) {
    size_t count = 0;
    bool valid = true;
    for (brdf_slice rest = brdf_slice_of(text), item; valid && brdf_slice_split(&rest, ',', &item); count++)
        valid = count < most && brdf_slice_number(brdf_slice_trim(item), &numbers[count]);
    if (valid && count)
        return count;
    if (most == 1)
        cli_usage_error("%s takes a number, not '%s'", option, text);
    cli_usage_error("%s takes up to %zu numbers, as in 10,30,60, not '%s'", option, most, text);
}

double parse_floor(const char *text) {
    double floor = 0;
    if (text && strcmp(text, "auto") != 0 && !(brdf_slice_number(brdf_slice_of(text), &floor) && floor > 0))
        cli_usage_error("--floor takes auto or a positive number, not '%s'", text);
    return floor;
}
