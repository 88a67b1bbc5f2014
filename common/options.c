#include "common/options.h"

#include "common/error.h"

#include <string.h>

enum { LARGEST_PLAUSIBLE_SIZE = 4096 };

bool brdf_copy_options(void *own, size_t own_size, const void *given, brdf_error *error) {
    memset(own, 0, own_size);
    if (given) {
        size_t size = *(const size_t *)given;
        if (size < sizeof size || size > LARGEST_PLAUSIBLE_SIZE)
            return BRDF_BAD_ARGUMENT(error, "options.size is %zu: set it to sizeof options", size);
        for (size_t at = own_size; at < size; at++)
            if (((const char *)given)[at])
                return BRDF_BAD_ARGUMENT(error, "an option is set that needs a newer libbrdf than %s",
                                         brdf_version());
        memcpy(own, given, size < own_size ? size : own_size);
    }
    *(size_t *)own = own_size;
    return true;
}
