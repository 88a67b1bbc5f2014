#include "tests/fit/fixtures.h"

#include "common/random.h"

brdf_source *must_open(const char *name) {
    brdf_error error;
    brdf_source *source = brdf_source_open(name, NULL, &error);
    REQUIRE_OK(source, error);
    return source;
}

brdf_material *must_fit(const brdf_source *source, brdf_fit_options options) {
    brdf_error error;
    options.size = sizeof options;
    brdf_material *material = brdf_fit(source, &options, &error);
    REQUIRE_OK(material, error);
    return material;
}

static vec3 around_normal(double theta, uint64_t *state) {
    return vec3_from_angles(theta, 2 * BRDF_PI * random_float(state));
}

static vec3 cosine_direction(uint64_t *state) {
    return around_normal(asinf(sqrtf(random_float(state))), state);
}

brdf_sample *draw_samples(const brdf_source *source, size_t count, float lowest, uint64_t seed) {
    brdf_sample *samples = calloc(count, sizeof *samples);
    REQUIRE(samples);
    for (size_t k = 0; k < count;) {
        double u = random_float(&seed);
        vec3 wi = cosine_direction(&seed);
        vec3 wo =
            k % 2 ? vec3_reflect(wi, around_normal(BRDF_PI / 2 * u * u, &seed)) : cosine_direction(&seed);
        if (wi.z <= lowest || wo.z <= lowest)
            continue;
        brdf_sample *sample = &samples[k++];
        *sample = (brdf_sample){{wi.x, wi.y, wi.z}, {wo.x, wo.y, wo.z}, .weight = 1};
        brdf_source_eval(source, 1, sample->wi, sample->wo, sample->value);
    }
    return samples;
}

double log_rms_at(const brdf_material *material, const brdf_sample *samples, size_t count) {
    double squares = 0;
    for (size_t k = 0; k < count; k++) {
        float rgb[3];
        brdf_material_eval(material, 1, samples[k].wi, samples[k].wo, rgb);
        for (int c = 0; c < 3; c++)
            squares += pow(log(rgb[c] + 0.001) - log(fmax(samples[k].value[c], 0) + 0.001), 2);
    }
    return sqrt(squares / (3 * (double)count));
}

double independent_log_rms(const brdf_material *material, const brdf_source *source) {
    enum { COUNT = 50000 };
    brdf_sample *samples = draw_samples(source, COUNT, 0.05f, 77);
    double error = log_rms_at(material, samples, COUNT);
    free(samples);
    return error;
}
