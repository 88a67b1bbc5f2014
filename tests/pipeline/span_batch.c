#include "tests/pipeline/span_batch.h"

#include <string.h>

#define FOCAL 4096.0f

brdf_spans *empty_batch(void) {
    static brdf_spans spans = {.focal = FOCAL};
    spans.count = spans.pixel_count = 0;
    return &spans;
}

static void put(brdf_per_span values[3], int span, vec3 v) {
    values[0][span] = v.x;
    values[1][span] = v.y;
    values[2][span] = v.z;
}

void add_span(brdf_spans *spans, int pixels, vec3 first_normal, vec3 last_normal, float depth_ratio) {
    if (!pixels)
        return;
    int k = spans->count++;
    float m = (float)(pixels - 1);
    const vec3 positions[3] = {{0, 0, 1}, {depth_ratio * m / FOCAL, 0, depth_ratio}, {0, 0.01f, 1}};
    const vec3 normals[3] = {first_normal, last_normal, first_normal};
    spans->start[k] = (uint32_t)spans->pixel_count;
    spans->triangle[k] = (uint32_t)k;
    spans->steps[k] = m;
    spans->first_depth[k] = 1;
    spans->last_depth[k] = depth_ratio;
    put(spans->position.first, k, positions[0]);
    put(spans->position.change, k, vec3_sub(positions[1], positions[0]));
    put(spans->normal.first, k, first_normal);
    put(spans->normal.change, k, vec3_sub(last_normal, first_normal));
    for (int corner = 0; corner < 3; corner++) {
        put(spans->corner_positions[corner], k, positions[corner]);
        put(spans->corner_normals[corner], k, normals[corner]);
    }
    memset(spans->owners + spans->pixel_count, k, (size_t)pixels + BRDF_MAX_LANES);
    spans->pixel_count += pixels;
}

vec3 on_circle(double degrees) {
    double angle = degrees * BRDF_RADIANS_PER_DEGREE, c = cos(angle) / 3, s = sin(angle) / 3;
    return (vec3){(float)(c + 2 * s), (float)(2 * c + s), (float)(2 * c - 2 * s)};
}

void run_method(const brdf_names *methods, const char *name, brdf_spans *spans) {
    const brdf_span_method *method = brdf_find_span_method(methods, name, "method", NULL);
    if (!method)
        abort();
    method->walk(spans);
}

vec3 normal_at(const brdf_spans *spans, int pixel) {
    return (vec3){spans->normals[0][pixel], spans->normals[1][pixel], spans->normals[2][pixel]};
}

double degrees_between(vec3 a, vec3 b) {
    return atan2f(vec3_length(vec3_cross(a, b)), vec3_dot(a, b)) / BRDF_RADIANS_PER_DEGREE;
}

normal_errors measure_normals(const brdf_spans *spans) {
    normal_errors worst = {0, 0};
    for (int pixel = 0; pixel < spans->pixel_count; pixel++) {
        float linear[3];
        for (int c = 0; c < 3; c++)
            linear[c] = spans->normal.first[c][spans->owners[pixel]] +
                        spans->parameters[pixel] * spans->normal.change[c][spans->owners[pixel]];
        vec3 normal = normal_at(spans, pixel);
        double length = vec3_length(normal);
        worst.degrees = fmax(worst.degrees, degrees_between(normal, vec3_load(linear)));
        worst.length_percent = isnan(length) ? INFINITY : fmax(worst.length_percent, 100 * fabs(length - 1));
    }
    return worst;
}
