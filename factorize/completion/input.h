/* What a completion is made from. */
#ifndef BRDF_COMPLETION_INPUT_H
#define BRDF_COMPLETION_INPUT_H

#include "brdf.h"

typedef struct brdf_completion_input {
    const brdf_sample *samples; /* in random order, with weights of about 1 */
    size_t count;
    float floor; /* the e of ln(f + e) */
    bool isotropic;
} brdf_completion_input;

#endif
