/* Which explanation the samples of an isotropic surface bear out. */
#ifndef BRDF_COMPLETION_CHOICE_H
#define BRDF_COMPLETION_CHOICE_H

#include "factorize/completion/completion.h"

/* Returns `as_rough`, or frees it and returns a better completion, or NULL on failure. */
brdf_completion *brdf_choose_explanation(brdf_completion *as_rough, const brdf_completion_input *input,
                                         brdf_pool *pool, brdf_error *error);

#endif
