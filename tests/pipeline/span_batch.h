/* Batches of spans made by hand, to run a method without a scene. */
#ifndef BRDF_TESTS_PIPELINE_SPAN_BATCH_H
#define BRDF_TESTS_PIPELINE_SPAN_BATCH_H

#include "tests/pipeline/fixtures.h"

/* The one batch, emptied. */
brdf_spans *empty_batch(void);

/* Appends a span whose depth grows by `depth_ratio`. It is the base of a triangle of its own. */
void add_span(brdf_spans *spans, int pixels, vec3 first_normal, vec3 last_normal, float depth_ratio);

/* The unit vector `degrees` along a great circle that lies in no plane of the axes. */
vec3 on_circle(double degrees);

void run_method(const brdf_names *methods, const char *name, brdf_spans *spans);
vec3 normal_at(const brdf_spans *spans, int pixel);
double degrees_between(vec3 a, vec3 b);

/* The batch's worst errors, against its linearly interpolated normals brought to unit length. */
typedef struct normal_errors {
    double degrees, length_percent;
} normal_errors;

normal_errors measure_normals(const brdf_spans *spans);

#endif
