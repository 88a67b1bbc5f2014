#include "tests/fit/instruments.h"

#include "common/memory.h"
#include "common/random.h"

static vec3 direction(double theta, double phi) {
    return vec3_from_angles(theta * BRDF_RADIANS_PER_DEGREE, phi * BRDF_RADIANS_PER_DEGREE);
}

static float gaussian(uint64_t *seed) {
    float radius = sqrtf(-2 * logf(1 - random_float(seed)));
    return radius * cosf(2 * BRDF_PI_F * random_float(seed));
}

void measure_at(instrument *device, double theta_i, double phi_i, double theta_o, double phi_o) {
    const vec3 wi = direction(theta_i, phi_i), wo = direction(theta_o, phi_o);
    if (theta_o > 80.01 || (!device->sees_backscatter && vec3_dot(wi, wo) > cos(4 * BRDF_RADIANS_PER_DEGREE)))
        return;
    REQUIRE(brdf_reserve(&device->samples, &device->capacity, device->count + 1, sizeof(brdf_sample), NULL));
    brdf_sample *sample = &device->samples[device->count++];
    *sample = (brdf_sample){{wi.x, wi.y, wi.z}, {wo.x, wo.y, wo.z}, .weight = 1};
    brdf_source_eval(device->truth, 1, sample->wi, sample->wo, sample->value);
    const float gain = 1 + device->noise * gaussian(&device->seed);
    for (int c = 0; c < 3; c++)
        sample->value[c] = gain * sample->value[c] + device->noise_floor * gaussian(&device->seed);
}

void measure_by_imaging(instrument *device) {
    for (int incidence = 0; incidence <= 60; incidence += 20)
        for (int theta = 2; theta <= 74; theta += 3)
            for (int phi = 0; phi < 360; phi += 15)
                measure_at(device, incidence, 0, theta, phi);
}

void measure_by_scatterometer(instrument *device, int rotations) {
    static const int radii[] = {1, 3, 6, 12, 20, 35, 55, 80, 110};
    for (int turn = 0; turn < 360; turn += 360 / rotations)
        for (int incidence = 10; incidence <= 70; incidence += 20)
            for (size_t k = 0; k < BRDF_COUNT(radii); k++)
                for (int azimuth = 0; azimuth < 360; azimuth += 30) {
                    const vec3 w = direction(radii[k], azimuth), mirror = direction(incidence, 0);
                    const double x = w.x * mirror.z - w.z * mirror.x, z = w.x * mirror.x + w.z * mirror.z;
                    measure_at(device, incidence, turn, acos(z) / BRDF_RADIANS_PER_DEGREE,
                               turn + atan2(w.y, x) / BRDF_RADIANS_PER_DEGREE);
                }
}

void measure_in_plane(instrument *device) {
    for (int incidence = 10; incidence <= 70; incidence += 20)
        for (int theta = -80; theta <= 80; theta += 2)
            measure_at(device, incidence, 0, abs(theta), theta > 0 ? 180 : 0);
}

void measure_by_hand(instrument *device) {
    static const int spots[][2] = {{45, 60},  {45, 45}, {45, 30}, {45, 20},  {45, 0},  {45, -30},
                                   {45, -65}, {15, 30}, {15, 0},  {15, -30}, {65, 65}, {65, 50}};
    for (size_t k = 0; k < BRDF_COUNT(spots); k++)
        measure_at(device, spots[k][0], 0, abs(spots[k][1]), spots[k][1] > 0 ? 180 : 0);
}

brdf_source *source_of_instrument(const instrument *device) {
    brdf_error error;
    brdf_source *source = brdf_source_from_samples(device->samples, device->count, NULL, &error);
    REQUIRE_OK(source, error);
    return source;
}

brdf_material *fit_instrument(const instrument *device, brdf_fit_options options) {
    brdf_source *source = source_of_instrument(device);
    brdf_material *material = must_fit(source, options);
    brdf_source_free(source);
    return material;
}

static bool blended_value(void *user, const float wi[3], const float wo[3], float rgb[3]) {
    const blend *sum = user;
    rgb[0] = rgb[1] = rgb[2] = 0;
    for (int t = 0; t < 2 && sum->terms[t]; t++) {
        const vec3 axis = direction(90, sum->degrees[t]);
        float in[3], out[3], term[3];
        vec3_store(in, turn_about_normal(vec3_load(wi), axis.x, -axis.y));
        vec3_store(out, turn_about_normal(vec3_load(wo), axis.x, -axis.y));
        brdf_source_eval(sum->terms[t], 1, in, out, term);
        for (int c = 0; c < 3; c++)
            rgb[c] += term[c];
    }
    return true;
}

brdf_source *open_blend(blend *sum) {
    for (int t = 0; t < 2 && sum->models[t]; t++)
        sum->terms[t] = must_open(sum->models[t]);
    brdf_source *source = brdf_source_from_function(blended_value, sum, NULL, NULL);
    REQUIRE(source);
    return source;
}

void close_blend(blend *sum, brdf_source *source) {
    brdf_source_free(source);
    brdf_source_free(sum->terms[0]);
    brdf_source_free(sum->terms[1]);
}
