/* Interpolation between scattered samples. */
#ifndef BRDF_SOURCE_INTERPOLATION_H
#define BRDF_SOURCE_INTERPOLATION_H

#include "factorize/source/source.h"

/* Gives the source an `evaluate` over its samples, honouring its isotropy and one-sidedness. */
bool brdf_interpolate_samples(brdf_source *source, brdf_error *error);

/* Of a source that was interpolated. Its only sample is its own neighbour. */
const brdf_sample *brdf_nearest_other_sample(const brdf_source *source, size_t index);

#endif
