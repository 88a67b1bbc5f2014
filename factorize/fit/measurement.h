/* What is known of a source before any map is fitted: its samples, its symmetry and its gaps. */
#ifndef BRDF_FIT_MEASUREMENT_H
#define BRDF_FIT_MEASUREMENT_H

#include "factorize/completion/completion.h"
#include "factorize/fit/training.h"

typedef enum brdf_coverage {
    BRDF_WHOLE,
    BRDF_GAPPED, /* dense where it was measured */
    BRDF_SPARSE  /* the samples are too few, or at too few incidences, to shape maps by themselves */
} brdf_coverage;

typedef struct brdf_measurement {
    const brdf_source *source;
    brdf_training training;
    bool isotropic;
    double unmeasured; /* as brdf_unmeasured_share gives it */
    brdf_coverage coverage;
    brdf_completion *completion; /* NULL until it is asked for, and where the coverage is whole */
} brdf_measurement;

/* `wanted` is as for brdf_training_collect; a `floor` of 0 is the source's own. Refuses samples that say too
 * little. Release it even after a failure. */
bool brdf_measurement_collect(brdf_measurement *measurement, const brdf_source *source, size_t wanted,
                              float floor, brdf_pool *pool, brdf_error *error);

/* Does nothing where the coverage is whole. */
bool brdf_measurement_complete(brdf_measurement *measurement, brdf_pool *pool, brdf_error *error);

/* Whether the completion knows f there better than the source does. */
bool brdf_is_left_to_completion(const brdf_measurement *measurement, vec3 wi, vec3 wo);

/* The source, and its completion in the gaps. Only the gaps of a dense source count as unmeasured. */
brdf_evaluator brdf_measurement_evaluator(const brdf_measurement *measurement);

void brdf_measurement_release(brdf_measurement *measurement);

#endif
