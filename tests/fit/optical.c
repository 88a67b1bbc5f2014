/* Mirrors, shaped diffusers and retroreflectors as a scatterometer scans them, at any level; and the commands
 * that serve them. */
#include "tests/fit/instruments.h"

#include "factorize/analysis/measures.h"
#include "factorize/source/source.h"

#define MIRROR "k-correlation:peak=30,knee=0.0015,slope=-2.3"

/* A small budget, which is quick, and still holds a curve. */
static const brdf_fit_options quick = {.max_bytes = 12000};

static bool ringed_diffuser(void *unused, const float wi[3], const float wo[3], float rgb[3]) {
    (void)unused;
    const float beta = hypotf(wi[0] + wo[0], wi[1] + wo[1]);
    rgb[0] = rgb[1] = rgb[2] = 0.003f + 2 / (1 + expf(fminf((beta - 0.12f) / 0.007f, 50))) +
                               0.8f * expf(-powf((beta - 0.3f) / 0.025f, 2));
    return true;
}

/* The peak's own light is 2 pi x 200 x 0.01^2 x cos^2(theta_i), to within its tail at the horizon. */
static bool retroreflector(void *unused, const float wi[3], const float wo[3], float rgb[3]) {
    (void)unused;
    const float phase = vec3_length(vec3_sub(vec3_load(wi), vec3_load(wo)));
    rgb[0] = rgb[1] = rgb[2] = 0.04f + 200 * sqrtf(wi[2] * wo[2]) * powf(1 + phase * phase / 1e-4f, -1.5f);
    return true;
}

static brdf_source *source_of_function(brdf_function function) {
    brdf_source *source = brdf_source_from_function(function, NULL, NULL, NULL);
    REQUIRE(source);
    return source;
}

static void read_in_plane(instrument *device, double incidence, double swing) {
    measure_at(device, incidence, 0, fabs(swing), swing > 0 ? 180 : 0);
}

/* Even steps, and then ever finer ones toward the mirror direction (`side` 1) or the light (-1). */
static void scan(instrument *device, double step, int side, double finest) {
    device->sees_backscatter = side < 0;
    for (int incidence = 10; incidence <= 60; incidence += 25) {
        for (int k = 0; k * step <= 159; k++)
            read_in_plane(device, incidence, k * step - 79.4);
        for (int k = 0; finest * pow(1.2, k) < 10; k++)
            for (int sign = -1; sign <= 1; sign += 2)
                read_in_plane(device, incidence, side * incidence + sign * finest * pow(1.2, k));
    }
}

static double tis_of(brdf_evaluator function, double degrees) {
    float rgb[3];
    brdf_integrate_scatter(function, (float)(degrees * BRDF_RADIANS_PER_DEGREE), 0, BRDF_QUICK_QUADRATURE,
                           rgb);
    return rgb[1];
}

/* Frees the samples. */
static brdf_material *check_fit(instrument *device, float floor, double most_error_everywhere) {
    brdf_material *material = fit_instrument(device, quick);
    const brdf_evaluator fitted = brdf_material_evaluator(material),
                         truth = brdf_source_evaluator(device->truth);
    brdf_source_fill(device->truth, device->samples, device->count);
    ASSERT_BETWEEN(brdf_log_rms_at_samples(fitted, device->samples, device->count, floor), 0, 0.03);
    brdf_sample *probes = draw_samples(device->truth, 5000, 0.05f, 2);
    const double everywhere = brdf_log_rms_at_samples(fitted, probes, 5000, floor);
    ASSERT_BETWEEN(everywhere, 0, most_error_everywhere);
    ASSERT_BETWEEN(number_at(material->report, "expected_log_rms"), everywhere / 2, 0.5);
    for (int degrees = 10; degrees <= 60; degrees += 25)
        ASSERT_NEAR(tis_of(fitted, degrees) / tis_of(truth, degrees), 1, 0.06);
    REQUIRE(!json_array_size(json_object_get(material->report, "overruled")));
    free(probes);
    free(device->samples);
    return material;
}

static const char *text_in(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    REQUIRE(text);
    return text;
}

TEST(a_mirror_is_kept_over_seven_decades) {
    brdf_source *truth = must_open(MIRROR);
    instrument device = {.truth = truth, .noise = 0.03f};
    scan(&device, 4, 1, 0.04);
    brdf_material *material = check_fit(&device, 1e-7f, 0.15);
    ASSERT_BETWEEN(number_at(material->report, "floor"), 1e-8, 1e-6);
    assert_string_equal(text_in(material->report, "explanation"), "beta");
    brdf_material_free(material);
    brdf_source_free(truth);
}

TEST(an_edge_and_a_ring_are_kept_in_the_same_bytes_on_any_threads) {
    brdf_source *truth = source_of_function(ringed_diffuser);
    instrument device = {.truth = truth, .noise = 0.03f};
    scan(&device, 0.6, 1, INFINITY);
    brdf_material *other =
        fit_instrument(&device, (brdf_fit_options){.max_bytes = quick.max_bytes, .threads = 5});
    brdf_material *material = check_fit(&device, 1e-5f, 0.05);
    ASSERT_NEAR(number_at(material->report, "floor"), 0.001, 0);
    REQUIRE(brdf_material_save(material, "ring", NULL) && brdf_material_save(other, "other", NULL));
    REQUIRE(!run_command("diff -r ring other && grep -q '\"format\": 3' ring/material.json").status);
    brdf_material_free(material);
    brdf_material_free(other);
    brdf_source_free(truth);
}

TEST(a_retroreflector_keeps_its_peak_and_gets_no_highlight) {
    brdf_source *truth = source_of_function(retroreflector);
    instrument device = {.truth = truth, .noise = 0.03f};
    scan(&device, 2, -1, 0.15);
    brdf_material *material = check_fit(&device, 1e-5f, 0.08);
    assert_string_equal(text_in(material->report, "explanation"), "phase");
    brdf_material_free(material);

    material = must_fit(truth, (brdf_fit_options){.max_bytes = quick.max_bytes, .samples = 30000});
    ASSERT_NEAR(tis_of(brdf_material_evaluator(material), 40) / tis_of(brdf_source_evaluator(truth), 40), 1,
                0.01);
    brdf_material_free(material);
    brdf_source_free(truth);
}

TEST(a_paint_a_millionth_as_bright_is_fitted_as_well) {
    blend paint = {
        .models = {"cook-torrance:m=0.25,f0=0.2/0.15/0.1", "oren-nayar:sigma=0.3,albedo=0.3/0.15/0.05"}};
    brdf_source *truth = open_blend(&paint);
    instrument device = {.truth = truth, .noise = 0.03f, .noise_floor = 2e-4f};
    measure_in_plane(&device);
    brdf_sample *probes = draw_samples(truth, 5000, 0.05f, 2);
    double errors[2];
    for (int dim = 0; dim < 2; dim++) {
        brdf_material *material = fit_instrument(&device, (brdf_fit_options){.max_bytes = 6000});
        const float floor = dim ? 1e-9f : 1e-3f;
        errors[dim] = brdf_log_rms_at_samples(brdf_material_evaluator(material), probes, 5000, floor);
        ASSERT_BETWEEN(number_at(material->report, "floor") / floor, 0.2, 5);
        brdf_material_free(material);
        for (size_t k = 0; k < 3 * (device.count + 5000); k++)
            (k / 3 < 5000 ? probes + k / 3 : device.samples + k / 3 - 5000)->value[k % 3] *= 1e-6f;
    }
    ASSERT_BETWEEN(errors[1], 0, 1.2 * errors[0]);
    free(probes);
    free(device.samples);
    close_blend(&paint, truth);
}

TEST(a_fit_of_positive_samples_is_never_zero_even_under_its_floor) {
    brdf_source *truth = must_open(MIRROR);
    instrument device = {.truth = truth, .noise = 0.03f};
    scan(&device, 4, 1, 0.04);
    brdf_material *material = fit_instrument(&device, (brdf_fit_options){.max_bytes = 3000, .floor = 0.01});
    ASSERT_NEAR(number_at(material->report, "floor"), 0.01, 0);
    for (size_t k = 0; k < device.count; k++) {
        float rgb[3];
        brdf_material_eval(material, 1, device.samples[k].wi, device.samples[k].wo, rgb);
        REQUIRE(rgb[0] > 0);
    }
    brdf_material_free(material);
    free(device.samples);
    brdf_source_free(truth);
    ASSERT_CONTAINS(run_command("brdf-factorize lambert:kd=0 --samples 100 -o black").err,
                    "no value of the source is above 0");
}

static double figure_of(const char *key, const char *arguments) {
    json_t *result = run_json("brdf-factorize %s --json", arguments);
    const double figure = number_at(result, key);
    json_decref(result);
    return figure;
}

TEST(compare_sees_dark_sources_and_takes_a_floor) {
    ASSERT_NEAR(figure_of("log_rms", "compare lambert:kd=0.00003 lambert:kd=0.0003"), log(10), 0.02);
    ASSERT_NEAR(figure_of("log_rms", "compare lambert:kd=0.00003 lambert:kd=0.0003 --floor 0.001"), 0.0817,
                0.001);
    ASSERT_NEAR(figure_of("floor", "compare ward:ax=0.05 ggx:ax=0.02"), 0.001, 0);
    REQUIRE(run_command("brdf-factorize compare ward ggx --floor 0").status == 2);
    REQUIRE(run_command("brdf-factorize ward --floor 1e-40").status == 2);
}

/* Harvey's peak holds 2 pi peak knee^2 / (-slope - 2) x (1 + beta^2 / knee^2)^(1 + slope / 2) beyond beta. */
static double harvey_beyond(double beta) {
    return 2 * BRDF_PI * 1e4 * 1e-8 / 1.5 * pow(1 + beta * beta / 1e-8, -0.75);
}

TEST(tis_integrates_a_sharp_peak_at_either_pole) {
    json_t *whole = run_json(
               "brdf-factorize tis harvey:peak=1e4,knee=1e-4,slope=-3.5 --incidence 0,37.5,70 --json"),
           *outside = run_json(
               "brdf-factorize tis harvey:peak=1e4,knee=1e-4,slope=-3.5 --incidence 0 --exclude 2 --json");
    for (size_t k = 0; k < 4; k++) {
        const json_t *row = json_array_get(json_object_get(k < 3 ? whole : outside, "tis"), k % 3);
        const double expected =
            harvey_beyond(k < 3 ? 0 : sin(2 * BRDF_RADIANS_PER_DEGREE)) - harvey_beyond(1);
        ASSERT_NEAR(json_number_value(json_array_get(json_object_get(row, "rgb"), 1)) / expected, 1, 0.005);
        ASSERT_NEAR(number_at(row, "theta_i"), ((double[]){0, 37.5, 70, 0})[k], 0);
    }
    json_decref(whole);
    json_decref(outside);
    ASSERT_CONTAINS(run_command("brdf-factorize info harvey:peak=1e4,knee=1e-4,slope=-3.5").out, " 0.00041");
    REQUIRE(run_command("brdf-factorize tis lambert --incidence 90").status == 2);
    REQUIRE(run_command("brdf-factorize tis lambert --incidence 10,x").status == 2);

    brdf_source *tape = source_of_function(retroreflector);
    const double incidences[] = {40, 42.5, 45};
    float rgb[9];
    REQUIRE(brdf_source_tis(tape, 3, incidences, NULL, rgb, NULL));
    for (size_t k = 0; k < 3; k++)
        ASSERT_NEAR(rgb[3 * k],
                    0.04 * BRDF_PI +
                        2 * BRDF_PI * 0.02 * pow(cos(incidences[k] * BRDF_RADIANS_PER_DEGREE), 2),
                    0.002);
    brdf_source_free(tape);
}

TEST(parameters_gives_back_a_models_own_and_those_of_a_noisy_scan) {
    static const char *const models[][2] = {{"abg", "abg:a=3e-06,b=2e-08,g=2.4"},
                                            {"ward", "ward:ax=0.08,ay=0.3,ks=0.2/0.1/0.05,kd=0.3"},
                                            {"ggx", "ggx:ax=0.01,ay=0.01,f0=0.5,kd=0"}};
    for (size_t k = 0; k < 3; k++) {
        json_t *found =
            run_json("brdf-factorize parameters %s --model %s --json", models[k][1], models[k][0]);
        assert_string_equal(text_in(found, "model"), models[k][1]);
        ASSERT_BETWEEN(number_at(found, "log_rms"), 0, 1e-4);
        json_decref(found);
    }
    ASSERT_CONTAINS(run_command("brdf-factorize parameters lambert --model agb").err, "did you mean 'abg'");

    brdf_source *truth = must_open(MIRROR);
    instrument device = {.truth = truth, .noise = 0.03f};
    scan(&device, 4, 1, 0.04);
    brdf_source *scanned = source_of_instrument(&device);
    char *text = brdf_source_parameters(scanned, "k-correlation", NULL, NULL);
    json_t *found = json_loads(text, 0, NULL);
    ASSERT_NEAR(number_at(found, "log_rms"), 0.03, 0.005);
    brdf_source *nearest = must_open(text_in(found, "model"));
    ASSERT_BETWEEN(brdf_log_rms(brdf_source_evaluator(nearest), brdf_source_evaluator(truth), 1e-8f, NULL), 0,
                   0.01);
    float rgb[3];
    REQUIRE(brdf_source_tis(scanned, 1, &(double){35}, NULL, rgb, NULL));
    ASSERT_NEAR(rgb[0] / tis_of(brdf_source_evaluator(truth), 35), 1, 0.05);
    json_decref(found);
    brdf_free(text);
    brdf_source_free(nearest);
    brdf_source_free(scanned);
    brdf_source_free(truth);
    free(device.samples);
}

int main(void) {
    const struct CMUnitTest cases[] = {
        cmocka_unit_test(a_mirror_is_kept_over_seven_decades),
        cmocka_unit_test(an_edge_and_a_ring_are_kept_in_the_same_bytes_on_any_threads),
        cmocka_unit_test(a_retroreflector_keeps_its_peak_and_gets_no_highlight),
        cmocka_unit_test(a_paint_a_millionth_as_bright_is_fitted_as_well),
        cmocka_unit_test(a_fit_of_positive_samples_is_never_zero_even_under_its_floor),
        cmocka_unit_test(compare_sees_dark_sources_and_takes_a_floor),
        cmocka_unit_test(tis_integrates_a_sharp_peak_at_either_pole),
        cmocka_unit_test(parameters_gives_back_a_models_own_and_those_of_a_noisy_scan)};
    return RUN_TESTS(cases);
}
