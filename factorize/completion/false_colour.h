/* A camera's channels clip and blur differently, which gives a bright grazing highlight a colour that the
 * material does not have. */
#ifndef BRDF_COMPLETION_FALSE_COLOUR_H
#define BRDF_COMPLETION_FALSE_COLOUR_H

#include "factorize/completion/input.h"

/* If readings hold such colour, sets `count` to how many and `mended` to a copy of all the samples without
 * it, for the caller to free. Otherwise it sets neither. */
bool brdf_mend_false_colour(const brdf_completion_input *input, brdf_sample **mended, size_t *count,
                            brdf_error *error);

#endif
