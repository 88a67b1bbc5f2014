/* Total integrated scatter: the public face of analysis/albedo.h. */
#include "common/error.h"
#include "common/options.h"
#include "factorize/fit/measurement.h"

typedef struct integrals {
    brdf_evaluator function;
    const double *incidences;
    float excluded, *rgb;
} integrals;

static void integrate(void *context, size_t index, int worker) {
    (void)worker;
    const integrals *job = context;
    brdf_integrate_scatter(job->function, (float)(job->incidences[index] * BRDF_RADIANS_PER_DEGREE),
                           job->excluded, BRDF_FINE_QUADRATURE, job->rgb + 3 * index);
}

static bool check_angles(size_t count, const double *incidences, double exclude, brdf_error *error) {
    for (size_t k = 0; k < count; k++)
        if (!(incidences[k] >= 0 && incidences[k] < 90))
            return BRDF_BAD_ARGUMENT(
                error, "an incidence of %g degrees is outside the limits: at least 0, and under 90",
                incidences[k]);
    return (exclude >= 0 && exclude <= 180) ||
           BRDF_BAD_ARGUMENT(error, "a cone of %g degrees is outside the limits, 0 to 180", exclude);
}

bool brdf_source_tis(const brdf_source *source, size_t count, const double *incidences,
                     const brdf_tis_options *given, float *rgb, brdf_error *error) {
    brdf_tis_options options;
    if (!source || (count && (!incidences || !rgb)))
        return BRDF_BAD_ARGUMENT(error, "the source or an array is NULL");
    if (!brdf_copy_options(&options, sizeof options, given, error) ||
        !check_angles(count, incidences, options.exclude, error) || !brdf_lapack_open(error))
        return false;
    brdf_measurement measurement = {0};
    integrals job = {brdf_source_evaluator(source), incidences,
                     (float)(options.exclude * BRDF_RADIANS_PER_DEGREE), rgb};
    brdf_pool *pool = brdf_pool_create(options.threads, error);
    const bool done =
        pool && (!source->samples ||
                 (brdf_measurement_collect(&measurement, source, BRDF_MAX_SAMPLES, 0, pool, error) &&
                  brdf_measurement_complete(&measurement, pool, error)));
    if (done && source->samples)
        job.function = brdf_measurement_evaluator(&measurement);
    if (done)
        brdf_pool_run(pool, count, integrate, &job);
    else
        brdf_blame_file(error, source->name);
    brdf_measurement_release(&measurement);
    brdf_pool_free(pool);
    brdf_lapack_close();
    return done;
}
