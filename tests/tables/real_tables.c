/* Laboratories' own tables, which are not part of the project. */
#include "tests/source/helpers.h"

#include "factorize/analysis/measures.h"
#include "material/material.h"

#define DATA TEST_DATA_DIR "/"

static bool warns_only_of_infrared(const brdf_source *source) {
    return source->warning_count == 1 && has_warning(source, "sRGB cannot show");
}

TEST(a_bandpass_is_the_wavelength_and_no_other_column_is_blamed) {
    brdf_source *source = open_source(DATA "labtables/tanager_spectralon.csv");
    REQUIRE(source->bands.count == 6 && source->bands.nanometres[5] == 1064 &&
            warns_only_of_infrared(source));
    brdf_source_free(source);
}

TEST(nists_ptfe_is_white) {
    brdf_source *source = open_source(DATA "labtables/nist_PTFE.data.csv");
    REQUIRE(source->sample_count == 1824 && source->bands.count == 4 && warns_only_of_infrared(source));
    ASSERT_NEAR(source->bands.nanometres[1], 532, 0.01);
    double sum = 0;
    for (size_t k = 0; k < source->sample_count; k++)
        sum += source->bands.values[4 * k + 1];
    ASSERT_NEAR(sum / 1824, 0.313127, 1e-6);
    brdf_error error;
    brdf_material *material = brdf_fit(source, NULL, &error);
    REQUIRE_OK(material, error);
    for (int degrees = 0; degrees <= 75; degrees += 25) {
        float rgb[3];
        brdf_albedo(brdf_material_evaluator(material), (float)(degrees * BRDF_RADIANS_PER_DEGREE), rgb);
        for (int c = 0; c < 3; c++)
            ASSERT_NEAR(rgb[c], 1, 0.07);
    }
    brdf_material_free(material);
    brdf_source_free(source);
}

TEST(reflectance_factors_under_prose_are_divided_by_pi) {
    brdf_source *source = open_source(DATA "labtables/rsg_spectralon_brf.txt");
    bool found = false;
    for (size_t k = 0; k < source->sample_count; k++)
        if (fabsf(source->samples[k].wi[2] - at_degrees(12, 0).z) < 1e-6f && source->samples[k].wo[2] == 1) {
            ASSERT_NEAR(source->bands.values[k * source->bands.count], 1.052150 / BRDF_PI, 1e-6);
            found = true;
        }
    REQUIRE(found && warns_only_of_infrared(source));
    brdf_source_free(source);
}

TEST(a_zenith_named_phi_is_found_out) {
    brdf_source *source = open_source(DATA "labtables/lumos_chassis_brdf.csv");
    REQUIRE(source->in_plane && has_warning(source, "the other way round"));
    check_red(source, 75, 0, 75, 180, 8038.03);
    brdf_source_free(source);
}

TEST(a_bird_file_averages_s_and_p) {
    brdf_source *source = open_source(DATA "bird/example.brdf");
    REQUIRE(source->sample_count == 1 && source->bands.nanometres[0] == 550);
    ASSERT_NEAR(source->bands.values[0], (0.254 + 0.263) / 2, 1e-6);
    brdf_error error;
    REQUIRE(!brdf_fit(source, NULL, &error));
    ASSERT_CONTAINS(error.cause, "1 geometry");
    brdf_source_free(source);
}

int main(void) {
    require_shared_data();
    const struct CMUnitTest cases[] = {
        cmocka_unit_test(nists_ptfe_is_white),
        cmocka_unit_test(a_bandpass_is_the_wavelength_and_no_other_column_is_blamed),
        cmocka_unit_test(reflectance_factors_under_prose_are_divided_by_pi),
        cmocka_unit_test(a_zenith_named_phi_is_found_out), cmocka_unit_test(a_bird_file_averages_s_and_p)};
    return RUN_TESTS(cases);
}
