#include "factorize/fit/isotropy.h"

#include "factorize/analysis/survey.h"

bool brdf_find_isotropy(const brdf_source *source, brdf_pool *pool, bool *isotropic, brdf_error *error) {
    (void)pool, (void)error;
    *isotropic = source->isotropy == BRDF_ISOTROPIC || brdf_asymmetry(source, BRDF_SYMMETRY_TURN) < 1e-3;
    return true;
}
