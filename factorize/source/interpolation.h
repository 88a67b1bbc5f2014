/* Interpolation between scattered samples. */
#ifndef BRDF_SOURCE_INTERPOLATION_H
#define BRDF_SOURCE_INTERPOLATION_H

#include "factorize/source/source.h"

/* Gives the source an `evaluate` over its samples, honouring its isotropy and one-sidedness. */
bool brdf_interpolate_samples(brdf_source *source, brdf_error *error);

/* Of a source that was interpolated. Where it has too few, the sample itself stands in. */
void brdf_nearest_other_samples(const brdf_source *source, size_t index, const brdf_sample *others[2]);

#endif
