/* Planning a measurement: the public face of completion/next_geometries.h. */
#include "common/error.h"
#include "common/options.h"
#include "factorize/completion/next_geometries.h"
#include "factorize/fit/measurement.h"
#include "material/material.h"

enum { USUAL_MAX_ANGLE = 80, LEAST_MAX_ANGLE = 5, MOST_PLANNED = 10000 };

/* A fitted material stands for the measurement that it came from. */
static bool collect(brdf_measurement *measurement, const brdf_source *source, brdf_pool *pool,
                    brdf_error *error) {
    brdf_source *origin = NULL;
    if (source->material &&
        !(source = origin = brdf_source_reopen(json_object_get(source->material->report, "source"), error)))
        return false;
    bool collected =
        source->samples
            ? brdf_measurement_collect(measurement, source, BRDF_MAX_SAMPLES, 0, pool, error)
            : BRDF_BAD_INPUT(error, source->name, 0,
                             "this is a model or a dense table, and a plan extends scattered samples; "
                             "without a source it plans a first measurement");
    brdf_blame_file(collected ? NULL : error, source->name);
    brdf_source_free(origin);
    return collected;
}

bool brdf_plan(const brdf_source *source, size_t count, const brdf_plan_options *given,
               brdf_planned_sample *plan, brdf_error *error) {
    brdf_plan_options options;
    if (!brdf_copy_options(&options, sizeof options, given, error))
        return false;
    const double max_angle = options.max_angle == 0 ? USUAL_MAX_ANGLE : options.max_angle;
    if (!(max_angle >= LEAST_MAX_ANGLE && max_angle < 90))
        return BRDF_BAD_ARGUMENT(
            error, "a greatest angle of %g degrees is outside the limits: at least %d, and under 90",
            max_angle, LEAST_MAX_ANGLE);
    if (!plan || !count || count > MOST_PLANNED)
        return BRDF_BAD_ARGUMENT(error, "a plan holds 1 to %d geometries", MOST_PLANNED);
    if (!brdf_lapack_open(error))
        return false;
    brdf_measurement measurement = {.training.floor = BRDF_USUAL_FLOOR, .isotropic = true};
    brdf_pool *pool = brdf_pool_create(options.threads, error);
    bool done = pool && (!source || collect(&measurement, source, pool, error));
    measurement.isotropic = measurement.isotropic && !options.anisotropic;
    measurement.coverage = BRDF_SPARSE; /* so that a dense table gets a plan too */
    done = done && brdf_measurement_complete(&measurement, pool, error) &&
           brdf_next_geometries(measurement.completion, count, (float)max_angle, plan, error);
    brdf_measurement_release(&measurement);
    brdf_pool_free(pool);
    brdf_lapack_close();
    return done;
}
