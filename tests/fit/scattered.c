/* Fits of scattered samples. */
#include "tests/fit/fixtures.h"

#include "common/random.h"
#include "factorize/analysis/measures.h"
#include "factorize/analysis/survey.h"
#include "factorize/fit/isotropy.h"

#define LOBE "ggx:ax=0.25,ay=0.25,f0=0.5/0.4/0.3,kd=0.2/0.1/0.05"
#define SMALL_LAYOUT "half:32@4,half-difference:12@4/0,half-low:12@4/0,half-high:12@4/0"

enum { COUNT = 1500 };

static brdf_source *source_of(const brdf_sample *samples, size_t count, bool isotropic) {
    brdf_error error;
    const brdf_source_options options = {.size = sizeof options, .isotropic = isotropic};
    brdf_source *source = brdf_source_from_samples(samples, count, &options, &error);
    REQUIRE_OK(source, error);
    return source;
}

static brdf_material *fit_samples(const brdf_sample *samples, size_t count, brdf_fit_options options) {
    brdf_source *source = source_of(samples, count, true);
    brdf_material *material = must_fit(source, options);
    brdf_source_free(source);
    return material;
}

/* Moves the samples within 10 degrees of wi = wo, or those outside that, to the front. */
static size_t keep_by_hole(brdf_sample *samples, size_t count, bool inside) {
    size_t kept = 0;
    for (size_t k = 0; k < count; k++)
        if ((vec3_dot(vec3_load(samples[k].wi), vec3_load(samples[k].wo)) > 0.9848f) == inside)
            samples[kept++] = samples[k];
    return kept;
}

TEST(a_hole_around_retroreflection_is_bridged) {
    brdf_source *truth = must_open(LOBE);
    brdf_sample *samples = draw_samples(truth, COUNT, 0.05f, 1),
                *probes = draw_samples(truth, 40000, 0.05f, 2);
    brdf_material *material =
        fit_samples(samples, keep_by_hole(samples, COUNT, false), (brdf_fit_options){0});
    ASSERT_BETWEEN(log_rms_at(material, probes, keep_by_hole(probes, 40000, true)), 0, 0.02);
    REQUIRE(json_is_null(json_object_get(material->report, "sphere_psnr")));
    brdf_material_free(material);
    free(samples);
    free(probes);
    brdf_source_free(truth);
}

TEST(nothing_blows_up_past_the_last_angle_measured) {
    brdf_source *truth = must_open("ggx:ax=0.1,ay=0.1,f0=0.04,kd=0.5");
    brdf_sample *samples = draw_samples(truth, COUNT, 0.45f, 1), *probes = draw_samples(truth, 20000, 0, 2);
    uint64_t seed = 3;
    float rgb[3];
    for (size_t k = 0; k < COUNT; k++)
        for (int c = 0; c < 3; c++)
            samples[k].value[c] *= 0.9f + 0.2f * random_float(&seed);
    brdf_material *material = fit_samples(samples, COUNT, (brdf_fit_options){0});
    for (size_t k = 0; k < 20000; k++) {
        brdf_material_eval(material, 1, probes[k].wi, probes[k].wo, rgb);
        ASSERT_BETWEEN(rgb[1], 0.05, 4 * probes[k].value[1]);
    }
    brdf_albedo(brdf_material_evaluator(material), 1.48f, rgb);
    ASSERT_BETWEEN(rgb[1], 0.4, 0.9);
    ASSERT_BETWEEN(number_at(material->report, "unmeasured"), 0.1, 0.5);
    /* Uniform noise of 10% has a deviation of 0.058, which no fit can predict. */
    ASSERT_BETWEEN(number_at(material->report, "log_rms"), 0.055, 0.066);
    brdf_material_free(material);
    free(samples);
    free(probes);
    brdf_source_free(truth);
}

TEST(weights_decide_between_samples_that_disagree) {
    brdf_source *truth = must_open("lambert:kd=0.5");
    brdf_sample *samples = draw_samples(truth, COUNT, 0.05f, 1);
    for (size_t k = 0; k < COUNT; k += 2) {
        samples[k + 1] = samples[k];
        samples[k].weight = 3000;
        samples[k + 1].weight = 1000;
        for (int c = 0; c < 3; c++)
            samples[k + 1].value[c] *= 16;
    }
    brdf_material *material =
        fit_samples(samples, COUNT, (brdf_fit_options){.layout = "half-low:4", .smoothness = 1});
    float rgb[3];
    brdf_material_eval(material, 1, samples[0].wi, samples[0].wo, rgb);
    ASSERT_NEAR(rgb[0], 2 * 0.5 / BRDF_PI, 0.004);
    brdf_material_free(material);
    free(samples);
    brdf_source_free(truth);
}

TEST(zeros_and_negative_values_are_fitted_as_black_and_counted) {
    brdf_source *truth = must_open(LOBE);
    brdf_sample *samples = draw_samples(truth, COUNT, 0.05f, 1);
    for (size_t k = 0; k < COUNT; k++)
        samples[k].value[2] = k % 3 ? 0 : -0.01f;
    brdf_material *material = fit_samples(samples, COUNT, (brdf_fit_options){.layout = SMALL_LAYOUT});
    ASSERT_NEAR(number_at(material->report, "values_zero"), 1000, 0);
    ASSERT_NEAR(number_at(material->report, "values_negative"), 500, 0);
    ASSERT_BETWEEN(log_rms_at(material, samples, COUNT), 0, 0.01);
    brdf_material_free(material);
    free(samples);
    brdf_source_free(truth);
}

TEST(one_side_of_one_azimuth_is_turned_and_mirrored_for_the_papers_maps) {
    static brdf_sample samples[6 * 9 * 10];
    brdf_source *truth = must_open(LOBE);
    for (int k = 0; k < 6 * 9 * 10; k++) {
        const int incidence = k % 6, elevation = k / 6 % 9, azimuth = k / 54;
        vec3_store(samples[k].wi, vec3_from_angles((5 + 15 * incidence) * BRDF_RADIANS_PER_DEGREE, 0));
        vec3_store(samples[k].wo, vec3_from_angles((2 + 10 * elevation) * BRDF_RADIANS_PER_DEGREE,
                                                   20 * azimuth * BRDF_RADIANS_PER_DEGREE));
        brdf_source_eval(truth, 1, samples[k].wi, samples[k].wo, samples[k].value);
        samples[k].weight = 1;
    }
    const brdf_fit_options options = {
        .layout = "classic", .max_bytes = 6000, .smoothness = 0.03, .samples = 20000};
    brdf_material *scattered = fit_samples(samples, sizeof samples / sizeof *samples, options);
    brdf_material *dense = must_fit(truth, options);
    ASSERT_BETWEEN(independent_log_rms(scattered, truth), 0, 1.5 * independent_log_rms(dense, truth));
    brdf_material_free(scattered);
    brdf_material_free(dense);
    brdf_source_free(truth);
}

/* A steep cone about the light is all that was measured, so the paper's maps see only its flank. */
TEST(the_papers_fit_is_bounded_where_nothing_was_measured) {
    static brdf_sample samples[3 * 40 * 12];
    for (int k = 0; k < 3 * 40 * 12; k++) {
        const int incidence = 15 << k % 3, ring = k / 3 % 40, spoke = k / 120;
        const double away = 0.4 * (ring + 1), turn = spoke * BRDF_PI / 6,
                     theta = incidence + away * cos(turn);
        vec3_store(samples[k].wi, vec3_from_angles(incidence * BRDF_RADIANS_PER_DEGREE, 0));
        vec3_store(samples[k].wo,
                   vec3_from_angles(theta * BRDF_RADIANS_PER_DEGREE, away * sin(turn) / incidence));
        const double peak = incidence < 60 ? 30 / (1 + away * away) : 0;
        samples[k].value[0] = samples[k].value[1] = samples[k].value[2] =
            (float)(peak + 0.2 / (1 + exp(theta - 70)));
        samples[k].weight = 1;
    }
    brdf_material *material =
        fit_samples(samples, sizeof samples / sizeof *samples,
                    (brdf_fit_options){.layout = "classic", .max_bytes = 9000, .smoothness = 0.003});
    REQUIRE(json_is_true(json_object_get(material->report, "completed")));
    for (int degrees = 0; degrees <= 80; degrees += 20) {
        float rgb[3];
        brdf_albedo(brdf_material_evaluator(material), (float)(degrees * BRDF_RADIANS_PER_DEGREE), rgb);
        ASSERT_BETWEEN(rgb[1], 0, 3);
    }
    brdf_material_free(material);
}

TEST(samples_at_many_azimuths_tell_whether_they_are_isotropic) {
    for (int round = 0; round < 2; round++) {
        brdf_source *truth =
            must_open(round ? "ward:ax=0.2,ay=0.26,ks=0.3,kd=0.2" : "ward:ax=0.2,ay=0.2,ks=0.3,kd=0.2");
        brdf_sample *samples = draw_samples(truth, COUNT, 0.05f, 1);
        brdf_source *source = source_of(samples, COUNT, false);
        brdf_error error;
        bool isotropic;
        REQUIRE_OK(brdf_find_isotropy(source, NULL, &isotropic, &error), error);
        REQUIRE(isotropic == !round);
        brdf_source_free(source);
        free(samples);
        brdf_source_free(truth);
    }
}

TEST(reciprocity_is_judged_by_pairs_measured_both_ways) {
    brdf_source *truth = must_open("lambert:kd=0.5");
    brdf_sample *samples = draw_samples(truth, 200, 0.05f, 1);
    brdf_source *one_way = source_of(samples, 200, false);
    for (size_t k = 0; k < 100; k++) {
        memcpy(samples[100 + k].wi, samples[k].wo, sizeof samples->wo);
        memcpy(samples[100 + k].wo, samples[k].wi, sizeof samples->wi);
        for (int c = 0; c < 3; c++)
            samples[100 + k].value[c] *= 1.2f;
    }
    brdf_source *both_ways = source_of(samples, 200, false);
    REQUIRE(isnan(brdf_nonreciprocity(one_way)));
    ASSERT_NEAR(brdf_nonreciprocity(both_ways), log(1.2), 0.002);
    brdf_source_free(one_way);
    brdf_source_free(both_ways);
    free(samples);
    brdf_source_free(truth);
}

TEST(too_few_samples_are_refused) {
    brdf_source *truth = must_open(LOBE);
    brdf_sample *samples = draw_samples(truth, 100, 0.05f, 1);
    for (size_t count = 4; count <= 100; count += 96) {
        brdf_source *source = source_of(samples, count, true);
        brdf_error error;
        REQUIRE(!brdf_fit(source, NULL, &error) && error.status == BRDF_ERROR_INPUT);
        ASSERT_CONTAINS(error.cause, "too few samples");
        brdf_source_free(source);
        for (size_t k = 0; k < 100; k++)
            samples[k] = samples[0];
    }
    free(samples);
    brdf_source_free(truth);
}

int main(void) {
    const struct CMUnitTest cases[] = {
        cmocka_unit_test(a_hole_around_retroreflection_is_bridged),
        cmocka_unit_test(nothing_blows_up_past_the_last_angle_measured),
        cmocka_unit_test(weights_decide_between_samples_that_disagree),
        cmocka_unit_test(zeros_and_negative_values_are_fitted_as_black_and_counted),
        cmocka_unit_test(one_side_of_one_azimuth_is_turned_and_mirrored_for_the_papers_maps),
        cmocka_unit_test(the_papers_fit_is_bounded_where_nothing_was_measured),
        cmocka_unit_test(samples_at_many_azimuths_tell_whether_they_are_isotropic),
        cmocka_unit_test(reciprocity_is_judged_by_pairs_measured_both_ways),
        cmocka_unit_test(too_few_samples_are_refused)};
    return RUN_TESTS(cases);
}
