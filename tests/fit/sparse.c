/* Default fits of what instruments measure, judged against the material itself. The materials are not of the
 * completion's own parametric form. */
#include "tests/fit/instruments.h"

#include "factorize/analysis/measures.h"

#define BRUSHED "ggx:ax=0.06,ay=0.3,f0=0.9/0.6/0.4"

static blend paint = {.models = {"cook-torrance", "oren-nayar:sigma=0.3,albedo=0.3/0.15/0.05"}};
static const brdf_fit_options quick = {.max_bytes = 9000};

static bool warns_of(const brdf_material *material, const char *words) {
    const json_t *warnings = json_object_get(material->report, "warnings");
    for (size_t k = 0; k < json_array_size(warnings); k++)
        if (strstr(json_string_value(json_array_get(warnings, k)), words))
            return true;
    return false;
}

static double greatest_albedo(const brdf_material *material) {
    float greatest = 0, rgb[3];
    for (int degrees = 0; degrees <= 85; degrees += 5) {
        brdf_albedo(brdf_material_evaluator(material), (float)(degrees * BRDF_RADIANS_PER_DEGREE), rgb);
        greatest = fmaxf(greatest, fmaxf(rgb[0], fmaxf(rgb[1], rgb[2])));
    }
    return greatest;
}

/* The greatest value over the least, for wo on a ring of 0.01 degrees about wi's mirror image, or about the
 * normal. */
static double spread_on_ring(const brdf_material *material, double incidence, bool about_mirror) {
    const vec3 wi = vec3_from_angles(incidence * BRDF_RADIANS_PER_DEGREE, 0.4);
    const vec3 centre = about_mirror ? (vec3){-wi.x, -wi.y, wi.z} : (vec3){0, 0, 1};
    float least = INFINITY, most = 0, rgb[3];
    for (int k = 0; k < 24; k++) {
        vec3 step = vec3_scale(vec3_from_angles(BRDF_PI / 2, k * BRDF_PI / 12), 1.7e-4f);
        brdf_material_value(material, wi, vec3_unit(vec3_add(centre, step)), rgb);
        least = fminf(least, rgb[1]);
        most = fmaxf(most, rgb[1]);
    }
    return most / least;
}

static void check_single_valued(const brdf_material *material) {
    for (int incidence = 0; incidence <= 75; incidence += 25) {
        ASSERT_BETWEEN(spread_on_ring(material, incidence, true), 1, 1.02);
        ASSERT_BETWEEN(spread_on_ring(material, incidence, false), 1, 1.02);
    }
}

static void measure_isotropic(instrument *device) {
    measure_by_scatterometer(device, 1);
}

TEST(every_kind_of_instrument_is_fitted_and_knows_its_error) {
    static const struct {
        void (*measure)(instrument *device);
        double most_error;
        size_t incidences;
    } kinds[] = {{measure_by_imaging, 0.2, 4},
                 {measure_isotropic, 0.15, 4},
                 {measure_in_plane, 0.2, 4},
                 {measure_by_hand, 0.5, 3}};
    brdf_source *truth = open_blend(&paint);
    for (size_t k = 0; k < sizeof kinds / sizeof *kinds; k++) {
        instrument device = {.truth = truth, .noise = 0.03f, .noise_floor = 2e-4f, .seed = k};
        kinds[k].measure(&device);
        brdf_material *material = fit_instrument(&device, k ? quick : (brdf_fit_options){0});
        const double error = independent_log_rms(material, truth),
                     expected = number_at(material->report, "expected_log_rms");
        ASSERT_BETWEEN(error, 0, kinds[k].most_error);
        ASSERT_BETWEEN(expected, error / 2, error * 2);
        REQUIRE(warns_of(material, "brdf-factorize plan") == (expected > 0.3));
        REQUIRE(json_array_size(json_object_get(material->report, "left_out_incidences")) ==
                kinds[k].incidences);
        REQUIRE(json_is_null(json_object_get(material->report, "anisotropy_axis")));
        ASSERT_NEAR(number_at(material->report, "samples_used"), (double)device.count, 0);
        check_single_valued(material);
        brdf_material_free(material);
        free(device.samples);
    }
    close_blend(&paint, truth);
}

TEST(dropouts_and_readings_under_the_noise_floor_do_not_bend_the_fit) {
    brdf_source *truth = must_open("ggx:ax=0.15,ay=0.15,f0=0.02,kd=0.002");
    instrument device = {.truth = truth, .noise = 0.02f, .noise_floor = 0.002f};
    measure_by_imaging(&device);
    for (size_t k = 0; k < device.count; k += 23)
        memset(device.samples[k].value, 0, sizeof device.samples[k].value);
    brdf_material *material = fit_instrument(&device, quick);
    brdf_sample *measured = draw_samples(truth, 5000, 0.5f, 4);
    ASSERT_BETWEEN(log_rms_at(material, measured, 5000), 0, 0.12);
    free(measured);
    brdf_material_free(material);
    free(device.samples);
    brdf_source_free(truth);
}

/* The first model adds its lobe to its base, and so reflects more than it gets at the grazing incidences that
 * are left out. */
TEST(the_albedo_passes_1_only_where_the_samples_do) {
    static const struct {
        const char *model;
        double least, most;
    } cases[] = {{"ggx:ax=0.15,ay=0.15,f0=0.05,kd=0.9", 0.9, 1.005}, {"lambert:kd=1.5", 1.45, 1.55}};
    for (size_t k = 0; k < 2; k++) {
        brdf_source *truth = must_open(cases[k].model);
        instrument device = {.truth = truth, .noise = 0.01f};
        for (int incidence = 0; incidence <= 40; incidence += 20)
            for (int theta = 3; theta < 70; theta += 6)
                for (int phi = 0; phi <= 180; phi += 30)
                    measure_at(&device, incidence, 0, theta, phi);
        brdf_material *material = fit_instrument(&device, quick);
        ASSERT_BETWEEN(greatest_albedo(material), cases[k].least, cases[k].most);
        brdf_material_free(material);
        free(device.samples);
        brdf_source_free(truth);
    }
}

TEST(a_turntable_gives_the_grain_at_any_angle) {
    blend coated = {{"ward:ax=0.1,ay=0.35,ks=0.3/0.2/0.1", "ggx:ax=0.04,ay=0.04,f0=0.04,kd=0.1"}, {117}, {0}};
    brdf_source *truth = open_blend(&coated);
    instrument device = {.truth = truth, .noise = 0.03f, .noise_floor = 2e-4f};
    measure_by_scatterometer(&device, 8);
    brdf_material *material = fit_instrument(&device, (brdf_fit_options){0});
    ASSERT_NEAR(number_at(material->report, "anisotropy_axis"), 117, 1);
    ASSERT_BETWEEN(independent_log_rms(material, truth), 0, 0.12);
    check_single_valued(material);
    brdf_material_free(material);
    free(device.samples);
    close_blend(&coated, truth);
}

TEST(a_coat_and_a_weave_are_fitted_as_sums) {
    blend layered[] = {
        {{BRUSHED, "ggx:ax=0.03,ay=0.03,f0=0.04,kd=0.02"}, {30}, {0}},
        {{"ggx:ax=0.1,ay=0.45,f0=0.3/0.1/0.1,kd=0.1", "ggx:ax=0.12,ay=0.4,f0=0.1/0.2/0.4"}, {25, -35}, {0}}};
    for (size_t k = 0; k < 2; k++) {
        brdf_source *truth = open_blend(&layered[k]);
        brdf_material *material = must_fit(truth, (brdf_fit_options){.samples = 40000});
        REQUIRE(brdf_material_is_sum(material));
        ASSERT_BETWEEN(independent_log_rms(material, truth), 0, 0.01);
        check_single_valued(material);
        if (!k) {
            const char *factors = json_string_value(json_object_get(material->report, "factors"));
            brdf_material *typed = must_fit(truth, (brdf_fit_options){.layout = factors, .samples = 40000});
            assert_string_equal(json_string_value(json_object_get(typed->report, "factors")), factors);
            ASSERT_BETWEEN(independent_log_rms(typed, truth), 0, 0.01);
            brdf_material_free(typed);
        }
        brdf_material_free(material);
        close_blend(&layered[k], truth);
    }
}

TEST(detail_too_fine_to_fit_keeps_its_light_and_counts_as_error) {
    brdf_source *truth = must_open("lambert:kd=0.2");
    instrument device = {.truth = truth, .noise = 0.02f};
    measure_isotropic(&device);
    for (size_t k = 0; k < device.count; k++)
        for (int c = 0; c < 3; c++)
            device.samples[k].value[c] *= k % 7 < 2 ? 2.75f : 0.3f; /* with a mean of 1 */
    brdf_material *material = fit_instrument(&device, quick);
    float rgb[3];
    brdf_albedo(brdf_material_evaluator(material), 0.6f, rgb);
    ASSERT_NEAR(rgb[1], 0.2, 0.03);
    ASSERT_BETWEEN(number_at(material->report, "expected_log_rms"), 0.7, 1.5);
    brdf_material_free(material);
    free(device.samples);
    brdf_source_free(truth);
}

TEST(a_function_that_is_mounted_askew_is_fitted_as_well_as_a_straight_one) {
    for (int degrees = 0; degrees < 180; degrees += 90 + 32) {
        blend askew = {{BRUSHED}, {degrees}, {0}};
        brdf_source *truth = open_blend(&askew);
        brdf_material *material = must_fit(truth, (brdf_fit_options){.samples = 40000});
        ASSERT_NEAR(number_at(material->report, "anisotropy_axis"), degrees, 0.05);
        REQUIRE((material->turn == 0) == (degrees == 0));
        ASSERT_BETWEEN(independent_log_rms(material, truth), 0, 0.001);
        ASSERT_NEAR(number_at(material->report, "expected_log_rms"), number_at(material->report, "log_rms"),
                    0);
        check_single_valued(material);
        brdf_material_free(material);
        close_blend(&askew, truth);
    }
}

static bool up_to_65_degrees(void *truth, const float wi[3], const float wo[3], float rgb[3]) {
    brdf_source_eval(truth, 1, wi, wo, rgb);
    return wi[2] > 0.42f && wo[2] > 0.42f;
}

TEST(dense_sources_keep_their_detail_and_have_their_gaps_completed) {
    enum { COUNT = 26000 };
    brdf_source *truth = open_blend(&paint);
    brdf_sample *samples = draw_samples(truth, COUNT, 0.42f, 1),
                *inside = draw_samples(truth, 5000, 0.45f, 2);
    const brdf_source_options isotropic = {.size = sizeof isotropic, .isotropic = 1};
    brdf_source *sources[] = {brdf_source_from_samples(samples, COUNT, &isotropic, NULL),
                              brdf_source_from_function(up_to_65_degrees, truth, NULL, NULL)};
    for (int k = 0; k < 2; k++) {
        REQUIRE(sources[k]);
        brdf_material *material =
            must_fit(sources[k], (brdf_fit_options){.max_bytes = 9000, .samples = 40000});
        REQUIRE(json_is_true(json_object_get(material->report, "completed")));
        ASSERT_BETWEEN(log_rms_at(material, inside, 5000), 0, 0.01);
        const double error = independent_log_rms(material, truth);
        ASSERT_BETWEEN(error, 0, 0.2);
        ASSERT_BETWEEN(number_at(material->report, "expected_log_rms"), error / 3, error * 3);
        brdf_material_free(material);
        brdf_source_free(sources[k]);
    }
    free(samples);
    free(inside);
    close_blend(&paint, truth);
}

static void check_refusal(const instrument *device, const char *layout, const char *cause) {
    brdf_source *source = source_of_instrument(device);
    brdf_error error;
    REQUIRE(!brdf_fit(source, &(brdf_fit_options){sizeof(brdf_fit_options), .layout = layout}, &error));
    REQUIRE(error.status == BRDF_ERROR_INPUT);
    ASSERT_CONTAINS(error.cause, cause);
    brdf_source_free(source);
}

TEST(too_little_is_refused_with_what_is_missing) {
    brdf_source *truth = must_open("lambert");
    instrument device = {.truth = truth};
    for (int k = 0; k < 40; k++)
        measure_at(&device, 45, 0, 10 * (k % 4), 180);
    check_refusal(&device, NULL, "4 different geometries");
    device.count = 0;
    for (int incidence = 10; incidence <= 80; incidence += 5)
        measure_at(&device, incidence, 0, incidence, 180);
    check_refusal(&device, NULL, "0 degrees from the mirror direction");
    measure_in_plane(&device);
    check_refusal(&device, "classic", "all in that plane");
    free(device.samples);
    brdf_source_free(truth);
}

int main(void) {
    const struct CMUnitTest cases[] = {
        cmocka_unit_test(every_kind_of_instrument_is_fitted_and_knows_its_error),
        cmocka_unit_test(dropouts_and_readings_under_the_noise_floor_do_not_bend_the_fit),
        cmocka_unit_test(the_albedo_passes_1_only_where_the_samples_do),
        cmocka_unit_test(a_turntable_gives_the_grain_at_any_angle),
        cmocka_unit_test(a_coat_and_a_weave_are_fitted_as_sums),
        cmocka_unit_test(detail_too_fine_to_fit_keeps_its_light_and_counts_as_error),
        cmocka_unit_test(a_function_that_is_mounted_askew_is_fitted_as_well_as_a_straight_one),
        cmocka_unit_test(dense_sources_keep_their_detail_and_have_their_gaps_completed),
        cmocka_unit_test(too_little_is_refused_with_what_is_missing)};
    return RUN_TESTS(cases);
}
