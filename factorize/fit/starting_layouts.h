/* The layouts that a search starts from. */
#ifndef BRDF_FIT_STARTING_LAYOUTS_H
#define BRDF_FIT_STARTING_LAYOUTS_H

#include "factorize/solver/layout.h"

typedef enum brdf_situation {
    BRDF_LARGE_BUDGET = 1,
    BRDF_SMALL_BUDGET = 2,
    BRDF_SYMMETRIC_SUM = 4,
    BRDF_ANY_SUM = 8,
    BRDF_SHARP_PROFILE = 16
} brdf_situation;

enum { BRDF_MAX_STARTS = 5 };

/* Returns how many there are. Each has at most `texels`, and at most `most_maps` maps. */
int brdf_find_starts(bool isotropic, brdf_situation situation, size_t texels, int most_maps,
                     brdf_layout layouts[BRDF_MAX_STARTS]);

#endif
