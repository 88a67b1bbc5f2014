/* What can be said of a source without fitting it. */
#ifndef BRDF_ANALYSIS_SURVEY_H
#define BRDF_ANALYSIS_SURVEY_H

#include "factorize/source/source.h"

#include <jansson.h>

typedef enum brdf_symmetry {
    BRDF_SYMMETRY_RECIPROCAL, /* swapping wi and wo */
    BRDF_SYMMETRY_TURN,       /* turning both about the normal */
    BRDF_SYMMETRY_COUNT
} brdf_symmetry;

/* The log-RMS between f and its image under the symmetry, where both are measured; NaN if that is nowhere. */
double brdf_asymmetry(const brdf_source *source, brdf_symmetry symmetry);

/* The share of cosine-distributed pairs at which the source has no measurement. */
double brdf_unmeasured_share(const brdf_source *source);

/* The least and the greatest value of each channel: of the samples, or at the pairs that judge a fit. */
void brdf_value_range(const brdf_source *source, float least[3], float greatest[3]);

size_t brdf_skipped_total(const brdf_source *source);

/* Name, path, options, format, description, cosine, notes and skipped. NULL if memory ran out. */
json_t *brdf_describe_source(const brdf_source *source);

#endif
