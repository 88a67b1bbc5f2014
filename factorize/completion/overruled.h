/* The readings that a completion does not follow, and why. */
#ifndef BRDF_COMPLETION_OVERRULED_H
#define BRDF_COMPLETION_OVERRULED_H

#include "factorize/completion/completion.h"

typedef enum brdf_objection {
    BRDF_NOT_RECIPROCAL, /* a low light, and the reading with light and detector swapped is believed */
    BRDF_FAR_BELOW,
    BRDF_FAR_ABOVE,
    BRDF_FALSE_COLOUR,
    BRDF_OBJECTIONS
} brdf_objection;

typedef struct brdf_overruled {
    size_t readings;
    float least_incidence, most_incidence; /* degrees; unknown for false colour */
} brdf_overruled;

void brdf_count_overruled(const brdf_completion *completion, brdf_overruled counts[BRDF_OBJECTIONS]);

#endif
