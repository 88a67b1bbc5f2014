/* What the options ask of a fit: which things are given, and which are left to the search. */
#ifndef BRDF_FIT_FIT_SETTINGS_H
#define BRDF_FIT_FIT_SETTINGS_H

#include "factorize/solver/layout.h"

typedef struct brdf_fit_settings {
    const char *name;   /* of the layout, for the report */
    brdf_layout layout; /* with no maps, the search chooses them, within these two limits */
    size_t texels;
    int most_maps;
    bool has_offset;
    float smoothness;         /* 0: the search chooses it */
    size_t samples;           /* to draw from a function, or the most to take of a measurement */
    size_t completed_samples; /* to draw from a completion */
} brdf_fit_settings;

bool brdf_fit_settings_create(brdf_fit_settings *plan, const brdf_fit_options *options, bool scattered,
                              brdf_error *error);

#endif
