/* What is particular to Zemax, Speos, FRED and pab files. */
#include "tests/source/helpers.h"

#define ZEMAX_START "Symmetry Asymmetrical\nSpectralContent Monochrome\nScatterType BRDF\n"

TEST(zemax_gaps_and_copies_are_counted) {
    brdf_source *source =
        parse_text(ZEMAX_START "AngleOfIncidence 1\n30\nScatterAzimuth 3\n0 180 360\n"
                               "ScatterRadial 4\n0 10 55 70\nMonochrome\nDataBegin\nTIS 0,1\n"
                               "2 0,5 NaN 0\n2 0 0 NaN\n2 0,5 0,3 0\nDataEnd\n");
    /* Padding: the mirror direction twice more, two cells of azimuth 360, and the zero at 85 degrees. */
    REQUIRE(source->skipped[BRDF_SKIP_PADDING] == 5 && source->skipped[BRDF_SKIP_INVALID] == 1);
    REQUIRE(source->skipped[BRDF_SKIP_HORIZON] == 1 && source->sample_count == 5);
    ASSERT_NEAR(red_at(source, at_degrees(30, 0), at_degrees(20, 180)), 0.5, 1e-6);
    brdf_source_free(source);
}

/* Both blocks are 1 wherever they are above the horizon, so they reflect pi. */
#define ZEMAX_OF_ONES(first_tis, second_tis)                                                                 \
    "# Scatterometer: Gonio 3\n# 4/25/2020\n" ZEMAX_START                                                    \
    "AngleOfIncidence 2\n0 60\nScatterAzimuth 5\n0 45 90 135 180\nScatterRadial 4\n0 50 100 "                \
    "160\nDataBegin\n"                                                                                       \
    "TIS " first_tis "\n1 1 0 0\n1 1 0 0\n1 1 0 0\n1 1 0 0\n1 1 0 0\nTIS " second_tis                        \
    "\n1 1 1 0\n1 1 1 0\n1 1 0 0\n1 0 0 0\n1 0 0 0\nDataEnd\n"

TEST(a_zemax_table_is_held_against_its_tis) {
    static const char relative[] = ZEMAX_OF_ONES("0.314159", "0.628319");
    brdf_source *source = parse_text(relative);
    REQUIRE(has_warning(source, "5 to 10 times") && has_warning(source, "--scale tis"));
    assert_string_equal(source->instrument, "Gonio 3");
    assert_string_equal(source->date, "4/25/2020");
    check_red(source, 60, 0, 10, 180, 1);
    brdf_source_free(source);
    for (int k = 0; k < 2; k++) {
        source = parse_with(relative, OPTIONS(.scale = "tis", .unit = k ? "percent" : NULL));
        ASSERT_NEAR(red_at(source, at_degrees(0, 0), at_degrees(50, 0)), 0.1, 0.001);
        ASSERT_NEAR(red_at(source, at_degrees(60, 0), at_degrees(10, 180)), 0.2, 0.006);
        REQUIRE(!source->warning_count);
        brdf_source_free(source);
    }
    source = parse_with(relative, OPTIONS(.scale = "tis", .cosine = "incident"));
    ASSERT_NEAR(red_at(source, at_degrees(60, 0), at_degrees(10, 180)), 0.2, 0.006);
    brdf_source_free(source);
    source = parse_text(ZEMAX_OF_ONES("3", "0"));
    REQUIRE(!source->warning_count);
    brdf_source_free(source);
    source = parse_text(ZEMAX_OF_ONES("2.5", "0"));
    REQUIRE(
        has_warning(source, "At 0 degrees the file states a TIS of 2.5, but its values integrate to 3.14"));
    brdf_source_free(source);
    write_text("stated.bsdf", ZEMAX_OF_ONES("2.5", "0"));
    const char *summary = run_command("brdf-factorize stated.bsdf --layout half:4").out;
    ASSERT_CONTAINS(summary, "at  0 degrees: stated 2.50, integrated 3.14, fitted ");
    ASSERT_NEAR(strtod(strstr(summary, ", fitted ") + strlen(", fitted "), NULL), BRDF_PI, 0.3);
    source = parse_with(ZEMAX_OF_ONES("0", "0"), OPTIONS(.scale = "tis"));
    REQUIRE(has_warning(source, "no TIS"));
    check_red(source, 60, 0, 10, 180, 1);
    brdf_source_free(source);
}

TEST(a_zemax_rotation_is_that_of_the_normal_of_the_plane_of_incidence) {
    brdf_source *source =
        parse_text(ZEMAX_START "SampleRotation 3\n0 90 360\nAngleOfIncidence 1\n30\nScatterAzimuth 1\n0\n"
                               "ScatterRadial 1\n0\nDataBegin\nTIS 0\n1\nTIS 0\n2\nTIS 0\n1\nDataEnd\n");
    check_red(source, 30, 270, 30, 90, 1);
    check_red(source, 30, 180, 30, 0, 2);
    REQUIRE(source->sample_count == 2 && source->isotropy == BRDF_ANISOTROPIC);
    brdf_source_free(source);
}

#define SPEOS_FLAT(value) "2 2\n0 360\n0 " value " " value "\n90 " value " " value "\n"
#define SPEOS_SPECTRAL "OPTIS - brdf surface file v8.0\n0\n\n0\n\n"
#define SPEOS_ANISOTROPIC "OPTIS - Anisotropic BSDF surface file v11\n0\nComment\n5\n-----\n0 1 0\n1 0\n1\n"

TEST(a_speos_brdf_reflects_each_stated_percentage) {
    brdf_source *source = parse_text(
        SPEOS_SPECTRAL "1 1\n1\n1 2\n30\n450 650\n10\n" SPEOS_FLAT("7") "60\n" SPEOS_FLAT("2") "5\n");
    REQUIRE(source->bands.count == 2 && source->samples->value[0] > 3 * source->samples->value[2]);
    ASSERT_NEAR(source->bands.values[0], 0.1 / BRDF_PI, 1e-4);
    ASSERT_NEAR(source->bands.values[1], 0.6 / BRDF_PI, 3e-4);
    brdf_source_free(source);
}

/* The spectrum holds half way between tables of 1 and 3. */
TEST(an_anisotropic_speos_file_keeps_the_ratios_of_its_incidences) {
    brdf_source *source =
        parse_text(SPEOS_ANISOTROPIC "2\n0 90\n2\n10 50\n2\n10 50\n30 0\nA label\n1\n550 40\n" SPEOS_FLAT("1")
                       SPEOS_FLAT("3") SPEOS_FLAT("1") SPEOS_FLAT("3") "End of file\n");
    ASSERT_NEAR(red_at(source, at_degrees(10, 0), at_degrees(0, 0)), 0.2 / BRDF_PI, 1e-4);
    ASSERT_NEAR(red_at(source, at_degrees(50, 0), at_degrees(0, 0)), 0.6 / BRDF_PI, 3e-4);
    CHECK(source->isotropy == BRDF_ISOTROPIC && source->sample_count == 2, "the second rotation is a copy");
    brdf_source_free(source);
}

TEST(a_speos_highlight_at_phi_180_is_doubted) {
    static const char text[] =
        SPEOS_SPECTRAL "1 0\n1\n1 1\n40\n550\n50\n3 3\n0 90 180\n0 1 1 1\n40 1 1 5\n90 1 1 1\n";
    const char *origins[] = {NULL, "mirror", "light"};
    for (int k = 0; k < 3; k++) {
        brdf_source *source = parse_with(text, OPTIONS(.azimuth_from = origins[k]));
        ASSERT_NEAR(red_at(source, at_degrees(40, 0), at_degrees(40, 0)) /
                        red_at(source, at_degrees(40, 0), at_degrees(40, 180)),
                    k < 2 ? 5 : 0.2, 1e-4);
        REQUIRE(k ? !source->warning_count : has_warning(source, "--azimuth-from light"));
        brdf_source_free(source);
    }
}

/* Ansys's converter keeps Zemax's rotations, and says that they count from y. */
TEST(speos_rotations_count_from_the_anisotropy_vector) {
    brdf_source *source = parse_text(
        SPEOS_ANISOTROPIC "2\n0 90\n1\n30\n1\n30\n30 0\n\n1\n550 40\n" SPEOS_FLAT("1") SPEOS_FLAT("2"));
    ASSERT_NEAR(vec3_dot(vec3_load(source->samples[0].wi), at_degrees(30, 270)), 1, 1e-6);
    ASSERT_NEAR(vec3_dot(vec3_load(source->samples[1].wi), at_degrees(30, 180)), 1, 1e-6);
    brdf_source_free(source);
}

/* Rings were measured up to 70 degrees from the mirror direction. The zero inside them is a measurement. */
TEST(speos_zeros_beyond_the_last_measured_ring_are_padding) {
    brdf_source *source = parse_text(
        SPEOS_SPECTRAL "1 0\n1\n1 1\n50\n550\n10\n4 3\n0 90 180\n0 1 1 1\n20 1 1 1\n40 0 1 0\n60 1 0 0\n");
    size_t zeros = 0;
    for (size_t k = 0; k < source->sample_count; k++)
        zeros += source->samples[k].value[0] == 0;
    REQUIRE(source->sample_count == 7 && zeros == 1);
    brdf_source_free(source);
}

TEST(openmaterial_rows_have_metres_radians_and_gaps) {
    brdf_source *source = parse_text(
        "{\"metadata\": {\"name\": \"tar\"}, \"brdf\": {\"wavelengths\": [9.05e-7], \"lookupTable\": ["
        "[9.05e-7, 0.5235988, 1.0471976, 3.1415927, 0.25], [9.05e-7, 0.5, 0.5, 0, null]]}}");
    REQUIRE(source->sample_count == 1 && source->bands.nanometres[0] == 905 &&
            !strcmp(source->description, "tar"));
    ASSERT_NEAR(vec3_dot(vec3_load(source->samples->wo), at_degrees(60, 180)), 1, 1e-6);
    check_red(source, 30, 0, 60, 180, 0.25);
    brdf_source_free(source);
    check_refused("{\"brdf\": {\"lookupTable\": [[5e-7, 0.1, 0.2]]}}", "brdf.lookupTable[0]: expected");
}

TEST(a_list_of_an_early_bird_file_may_start_with_its_wavelength) {
    brdf_source *source = parse_text(
        "{\"data\": {\"theta_i\": [0, 0], \"phi_i\": [0, 0], \"phi_v\": [0, 0], \"theta_v\": [10, 20],"
        "\"pol\": [\"no data\", \"no data\"], \"wavelengths\": [550], \"data\": [[550, 0.3, 0.25]]}}");
    check_red(source, 0, 0, 10, 0, 0.3);
    check_red(source, 0, 0, 20, 0, 0.25);
    brdf_source_free(source);
}

TEST(unsound_speos_files_are_refused) {
    check_refused(SPEOS_SPECTRAL "0 1\n1\n", "only a BTDF");
    check_refused("OPTIS - Scattering surface file v1.0\n", "only .brdf and .anisotropicbsdf");
    check_refused(SPEOS_SPECTRAL "1 0\n1\n1 1\n30\n550\n10\n4000 4000\n", "more than the file holds");
    check_refused(SPEOS_SPECTRAL "1 0\n1\n1 1\n30\n550\n10\n" SPEOS_FLAT("1") "95 1 1\n",
                  "input:16: there are more values");
    check_refused(SPEOS_SPECTRAL "1 0\n1\n1 1\n30\n550\n10\n2 2\n0 360\n10 1\n90 1 1\n1\n",
                  "is a number missing");
    check_refused(SPEOS_ANISOTROPIC "1\n0\n1\n10\n10 0\n\n1\n550 40\n" SPEOS_FLAT("0"), "reflects nothing");
}

#define FRED "type bsdf_data\nformat "

TEST(fred_settings_and_signed_angles_say_the_same) {
    static const char *const files[] = {FRED "angles=deg bsdf=value scale=1\n30 0\n30 0 2\n-30 0 0.2\n",
                                        FRED "angles=deg bsdf=log scale=2\n30,90\n30,90,0\n30,270,-1\n",
                                        FRED "angles=sin bsdf=value scale=0.5\n0 0.5\n0 0.5 4\n0 -0.5 0.4\n"};
    for (size_t k = 0; k < BRDF_COUNT(files); k++) {
        brdf_source *source = parse_text(files[k]);
        check_red(source, 30, 0, 30, 180, 2);
        check_red(source, 30, 0, 30, 0, 0.2);
        brdf_source_free(source);
    }
    check_refused(FRED "angles=grad\n", "input:2: format: 'angles=grad'");
    check_refused(FRED "\n30 0 1\n", "input:3: expected the two angles");
    check_refused(FRED "\n30 0\n30 0 1\n40 0\n", "cut short");
}

#define PAB_ROWS "\n60 200 0.25\n120 200 2\n70 0\n"

TEST(pab_rows_on_the_side_of_the_light_are_reflection) {
    brdf_source *source = parse_text(
        "#pgII\n#measured_at\t\"2020-02-03\"\n#incident_angle 30 20\n#format: theta phi BSDF" PAB_ROWS);
    check_red(source, 30, 0, 60, 180, 0.25);
    REQUIRE(source->skipped[BRDF_SKIP_HORIZON] == 1 && !strcmp(source->date, "2020-02-03") &&
            strstr(source->instrument, "pgII"));
    brdf_source_free(source);
    static const char back[] = "#intheta 150\n#inphi 20\n#upphi 10\n#format: theta phi DSF" PAB_ROWS;
    source = parse_text(back);
    check_red(source, 30, 0, 60, 180, 4);
    ASSERT_NEAR(vec3_dot(vec3_load(source->samples->wi), at_degrees(30, -100)), 1, 1e-6);
    REQUIRE(has_warning(source, "--side back"));
    brdf_source_free(source);
    brdf_error error;
    REQUIRE(!try_bytes(back, strlen(back), OPTIONS(.side = "front"), &error));
    ASSERT_CONTAINS(error.cause, "the sample's back");
    check_refused("#intheta 30\n#format: theta phi DSF" PAB_ROWS "#intheta 150" PAB_ROWS,
                  "input:7: these rows");
    check_refused("#intheta 30\n#format: x y" PAB_ROWS, "the header must give");
}

TEST(raw_pab_current_needs_a_scale) {
    static const char raw[] = "#intheta 30\n#inphi 20\n#format: theta phi [uA]" PAB_ROWS;
    check_refused(raw, "raw detector current");
    brdf_source *source = parse_with(raw, OPTIONS(.scale = "0.1"));
    check_red(source, 30, 0, 60, 180, 0.05);
    brdf_source_free(source);
}

TEST(a_bird_file_from_python_may_have_gaps) {
    brdf_source *source =
        parse_text("{\"head\": {\"date\": \"\\\"NaN\"}, \"data\": {\"theta_i\": [0, 0, 0], \"phi_i\": [0, 0, "
                   "0], \"phi_v\": [0, 0, 0],"
                   "\"theta_v\": [10, 20, 30], \"wavelengths\": [550], \"data\": [[NaN, 0.25, -Infinity]]}}");
    REQUIRE(source->sample_count == 1 && source->skipped[BRDF_SKIP_INVALID] == 2);
    check_red(source, 0, 0, 20, 0, 0.25);
    ASSERT_CONTAINS(source->date, "NaN");
    brdf_source_free(source);
}

TEST(a_bird_file_may_have_comments_and_bad_json_gets_its_true_reason) {
    brdf_source *source = parse_text(
        "// exported\n/* by\nhand */ {\"head\": {\"date\": \"1//2 #3\"}, \"data\": {\"theta_i\": [0], # one\n"
        "\"phi_i\": [0], \"phi_v\": [0], \"theta_v\": [20], \"wavelengths\": [550], \"data\": [[0.25]]}}");
    check_red(source, 0, 0, 20, 0, 0.25);
    assert_string_equal(source->date, "1//2 #3");
    brdf_source_free(source);
    check_refused("/* a\nb */\n{\"data\": {\"theta_i\": [0,]}}", "input:3: not valid JSON");
    check_refused("{\"data\": 1}", "this is JSON, but");
    char deep[200] = "{\"data\": ";
    memset(deep + strlen(deep), '[', 100);
    check_refused(deep, "nests deeper than the limit of 64");
}

int main(void) {
    const struct CMUnitTest cases[] = {
        cmocka_unit_test(zemax_gaps_and_copies_are_counted),
        cmocka_unit_test(a_zemax_table_is_held_against_its_tis),
        cmocka_unit_test(a_zemax_rotation_is_that_of_the_normal_of_the_plane_of_incidence),
        cmocka_unit_test(a_speos_brdf_reflects_each_stated_percentage),
        cmocka_unit_test(an_anisotropic_speos_file_keeps_the_ratios_of_its_incidences),
        cmocka_unit_test(a_speos_highlight_at_phi_180_is_doubted),
        cmocka_unit_test(speos_rotations_count_from_the_anisotropy_vector),
        cmocka_unit_test(speos_zeros_beyond_the_last_measured_ring_are_padding),
        cmocka_unit_test(openmaterial_rows_have_metres_radians_and_gaps),
        cmocka_unit_test(a_list_of_an_early_bird_file_may_start_with_its_wavelength),
        cmocka_unit_test(unsound_speos_files_are_refused),
        cmocka_unit_test(fred_settings_and_signed_angles_say_the_same),
        cmocka_unit_test(pab_rows_on_the_side_of_the_light_are_reflection),
        cmocka_unit_test(raw_pab_current_needs_a_scale),
        cmocka_unit_test(a_bird_file_may_have_comments_and_bad_json_gets_its_true_reason),
        cmocka_unit_test(a_bird_file_from_python_may_have_gaps)};
    return RUN_TESTS(cases);
}
