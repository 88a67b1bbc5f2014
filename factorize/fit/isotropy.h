#ifndef BRDF_FIT_ISOTROPY_H
#define BRDF_FIT_ISOTROPY_H

#include "common/pool.h"

/* Whether turning both directions about the normal leaves the source as it is. */
bool brdf_find_isotropy(const brdf_source *source, brdf_pool *pool, bool *isotropic, brdf_error *error);

#endif
