/* Errors of any reflectance function (docs/accuracy.md defines them). */
#ifndef BRDF_ANALYSIS_MEASURES_H
#define BRDF_ANALYSIS_MEASURES_H

#include "common/pool.h"
#include "factorize/analysis/albedo.h"
#include "factorize/analysis/floor.h"

/* Both are taken where both functions are measured, and are NaN if that is nowhere. `pool` may be NULL. */
double brdf_log_rms(brdf_evaluator fitted, brdf_evaluator truth, float floor, brdf_pool *pool);
double brdf_sphere_psnr(brdf_evaluator fitted, brdf_evaluator truth, brdf_pool *pool);

/* The same at scattered samples, each by its weight. */
double brdf_log_rms_at_samples(brdf_evaluator fitted, const brdf_sample *samples, size_t count, float floor);

#endif
