/* One explanation of the samples, conditioned on them. */
#ifndef BRDF_COMPLETION_CONDITIONING_H
#define BRDF_COMPLETION_CONDITIONING_H

#include "factorize/completion/completion.h"

/* `lobes` are those of the explanation. The input's samples must outlive the result. */
brdf_completion *brdf_condition(const brdf_explanation *explanation, const brdf_lobes *lobes,
                                const brdf_completion_input *input, brdf_pool *pool, brdf_error *error);

#endif
