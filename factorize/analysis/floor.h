/* The floor e of ln(f + e), in 1/sr. Differences far below it count for nothing, in a fit and in its errors.
 */
#ifndef BRDF_ANALYSIS_FLOOR_H
#define BRDF_ANALYSIS_FLOOR_H

#include "brdf.h"
#include "common/vector.h"

/* Under it, paint and cloth are black to the eye. */
#define BRDF_USUAL_FLOOR 1e-3f

/* A negative measurement counts as 0. */
static inline float brdf_floored_log(float value, float floor) {
    return logf(max_float(value, 0) + floor);
}

/* One term of the log-RMS. */
static inline float brdf_log_ratio(float fitted, float truth, float floor) {
    return logf((fitted + floor) / (max_float(truth, 0) + floor));
}

/* The usual floor, or a lower one where the source is good below that (docs/accuracy.md). */
float brdf_find_floor(const brdf_source *source);

/* That of the material's fit. */
float brdf_material_floor(const brdf_material *material);

/* For a floor that a caller gave, where 0 leaves it to the source. */
bool brdf_check_floor(double floor, brdf_error *error);

/* The deviation of a reading in the dark, as far as negative readings show it; otherwise 0. */
float brdf_dark_noise(const brdf_sample *samples, size_t count);

#endif
