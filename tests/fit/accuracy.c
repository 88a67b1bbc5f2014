/* How well functions are fitted. The bounds are a little above the errors that the fits reach. */
#include "tests/fit/fixtures.h"

#include "factorize/analysis/measures.h"

static void check_fit(const char *name, const char *layout, size_t samples, double most_log_rms,
                      double least_psnr) {
    brdf_source *source = must_open(name);
    brdf_material *material = must_fit(source, (brdf_fit_options){.layout = layout, .samples = samples});
    double error = independent_log_rms(material, source), psnr = number_at(material->report, "sphere_psnr");
    CHECK(error <= most_log_rms && psnr >= least_psnr, "%s, %s: log-RMS %.5f and %.1f dB", name, layout,
          error, psnr);
    ASSERT_NEAR(number_at(material->report, "log_rms"), error, 0.15 * error + 1e-6);
    brdf_material_free(material);
    brdf_source_free(source);
}

TEST(the_classic_layout_reaches_its_optimum) {
    check_fit("lambert:kd=0.8/0.3/0.1", "classic", 5000, 1e-5, 100);
    check_fit("ward:ax=0.15,ay=0.4,ks=0.3,kd=0.2/0.1/0.05", "classic", 60000, 0.142, 38.5);
    check_fit("ggx:ax=0.05,ay=0.3,f0=0.95/0.64/0.54", "classic", 60000, 0.12, 39);
    check_fit("ward:ax=0.1,ay=0.2,ks=0.5", "classic", 30000, 0.03, 47);
}

TEST(the_default_fits_anisotropic_lobes_with_and_without_a_base) {
    check_fit("ggx:ax=0.04,ay=0.3,f0=0.04,kd=0.5/0.2/0.05", "auto", 40000, 0.0008, 82);
    check_fit("ward:ax=0.04,ay=0.4,ks=0.9/0.6/0.3", "auto", 40000, 0.002, 73);
    check_fit("ggx:ax=0.08,ay=0.32,f0=0.95/0.64/0.54", "auto", 40000, 0.0006, 84);
}

TEST(a_constant_takes_two_texels) {
    brdf_source *source = must_open("lambert:kd=0.8/0.3/0");
    brdf_material *material = must_fit(source, (brdf_fit_options){0});
    REQUIRE(brdf_material_bytes(material) == 12);
    ASSERT_BETWEEN(independent_log_rms(material, source), 0, 1e-4);
    brdf_material_free(material);
    brdf_source_free(source);
}

TEST(each_other_model_is_fitted_closely) {
    static const struct {
        const char *name;
        double log_rms, psnr;
    } models[] = {{"ashikhmin-shirley", 0.015, 55},
                  {"poulin-fournier", 0.075, 45},
                  {"cook-torrance", 0.003, 76},
                  {"oren-nayar", 0.002, 73},
                  {"blinn-phong", 0.0006, 86},
                  {"lafortune", 0.003, 72},
                  {"sheen", 0.0006, 86}};
    for (size_t k = 0; k < sizeof models / sizeof *models; k++)
        check_fit(models[k].name, "auto", 30000, models[k].log_rms, models[k].psnr);
}

/* ln p and ln q are bilinear in the parabolic coordinates, so maps of any size can hold them. */
static bool exact_product(void *unused, const float wi[3], const float wo[3], float rgb[3]) {
    (void)unused;
    const vec3 directions[] = {vec3_load(wi), vec3_load(wo),
                               vec3_unit(vec3_add(vec3_load(wi), vec3_load(wo)))};
    for (int c = 0; c < 3; c++) {
        float sum = -2;
        for (int k = 0; k < 3; k++) {
            float x = directions[k].x / (1 + directions[k].z), y = directions[k].y / (1 + directions[k].z);
            sum += k < 2 ? 0.5f * x - 0.3f * (float)c * y + x * y : (float)(c + 1) * y - 2 * x * y;
        }
        rgb[c] = expf(sum);
    }
    return true;
}

TEST(an_exact_product_comes_back_exactly) {
    brdf_error error;
    brdf_source *source = brdf_source_from_function(exact_product, NULL, NULL, &error);
    REQUIRE_OK(source, error);
    brdf_material *material = must_fit(
        source, (brdf_fit_options){.layout = "classic", .max_bytes = 2000, .smoothness = BRDF_NO_SMOOTHING});
    ASSERT_BETWEEN(independent_log_rms(material, source), 0, 1e-4);
    REQUIRE(material->offset[0] == 0 && material->offset[1] == 0 && material->offset[2] == 0);
    brdf_material_free(material);
    brdf_source_free(source);
}

TEST(fits_are_reciprocal_and_classic_is_positive) {
    static const char *const layouts[] = {
        "classic", "half-low:8,half-azimuth:8,difference-high:8,radius-bearing:8,along:8"};
    enum { COUNT = 2000 };
    brdf_source *source = must_open("ward:ax=0.05,ay=0.2,ks=0.5");
    brdf_sample *samples = draw_samples(source, COUNT, 0, 5);
    for (int k = 0; k < 2; k++) {
        brdf_material *material =
            must_fit(source, (brdf_fit_options){.layout = layouts[k], .samples = 8000, .smoothness = 0.03});
        for (const brdf_sample *sample = samples; sample < samples + COUNT; sample++) {
            float forward[3], back[3];
            brdf_material_eval(material, 1, sample->wi, sample->wo, forward);
            brdf_material_eval(material, 1, sample->wo, sample->wi, back);
            ASSERT_NEAR(forward[1], back[1], 1e-5 * forward[1]);
            REQUIRE(k ? forward[1] >= 0 : forward[1] > 0);
        }
        brdf_material_free(material);
    }
    free(samples);
    brdf_source_free(source);
}

TEST(the_measures_agree_with_closed_forms) {
    brdf_source *grey = must_open("lambert:kd=0.5"), *lighter = must_open("lambert:kd=0.6");
    ASSERT_NEAR(
        brdf_log_rms(brdf_source_evaluator(grey), brdf_source_evaluator(lighter), BRDF_USUAL_FLOOR, NULL),
        log((0.6 / BRDF_PI + 0.001) / (0.5 / BRDF_PI + 0.001)), 1e-5);
    for (int degrees = 0; degrees <= 75; degrees += 25) {
        float rgb[3];
        brdf_albedo(brdf_source_evaluator(grey), (float)(degrees * BRDF_RADIANS_PER_DEGREE), rgb);
        ASSERT_NEAR(rgb[0], 0.5, 0.004);
    }
    brdf_source_free(grey);
    brdf_source_free(lighter);
}

int main(void) {
    const struct CMUnitTest cases[] = {
        cmocka_unit_test(the_classic_layout_reaches_its_optimum),
        cmocka_unit_test(the_default_fits_anisotropic_lobes_with_and_without_a_base),
        cmocka_unit_test(a_constant_takes_two_texels),
        cmocka_unit_test(each_other_model_is_fitted_closely),
        cmocka_unit_test(an_exact_product_comes_back_exactly),
        cmocka_unit_test(fits_are_reciprocal_and_classic_is_positive),
        cmocka_unit_test(the_measures_agree_with_closed_forms)};
    return RUN_TESTS(cases);
}
