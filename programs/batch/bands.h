/* The bands that `--wavelength all` stands for. */
#ifndef BRDF_BATCH_BANDS_H
#define BRDF_BATCH_BANDS_H

#include "brdf.h"

#include <jansson.h>

/* Follows a source's name in that of one band's material. */
#define BRDF_BAND_SUFFIX "-%snm"

bool brdf_wants_every_band(const brdf_source_options *options);

/* The bands of the source that these names make, each as a text for --wavelength. Empty if it states none. */
json_t *brdf_list_bands(const char *const *names, size_t count, const brdf_source_options *options,
                        brdf_error *error);

#endif
