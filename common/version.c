#include "brdf.h"

const char *brdf_version(void) {
    return BRDF_VERSION;
}
