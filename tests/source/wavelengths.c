/* --wavelength, and the list of a source's bands, in each format that has any. */
#include "tests/source/fixtures.h"
#include "tests/source/helpers.h"

static void check_list(const brdf_source *source, const double *expected, size_t count) {
    char *text = brdf_source_info(source, NULL);
    json_t *info = json_loads(text, 0, NULL), *list = json_object_get(info, "wavelengths");
    REQUIRE(json_is_array(list));
    assert_int_equal(json_array_size(list), count);
    for (size_t k = 0; k < count; k++)
        ASSERT_NEAR(json_number_value(json_array_get(list, k)), expected[k], 1e-9);
    json_decref(info);
    brdf_free(text);
}

/* Frees the source. */
static void check_grey(brdf_source *source, double expected) {
    float f[3];
    brdf_source_value(source, at_degrees(30, 0), at_degrees(20, 180), f);
    for (int c = 0; c < 3; c++)
        ASSERT_NEAR(f[c], expected, 0.04 * expected);
    REQUIRE(!has_warning(source, "--wavelength") && source->settings.heeded & BRDF_OPTION_WAVELENGTH);
    brdf_source_free(source);
}

/* The file holds `at_633` at 632.8 nm, and `at_1550` at 1550 nm. */
static void check_two_bands(const char *text, double at_633, double at_1550) {
    brdf_source *whole = parse_text(text);
    check_list(whole, (const double[]){632.8, 1550}, 2);
    REQUIRE(has_warning(whole, "--wavelength"));
    brdf_source_free(whole);
    check_grey(parse_with(text, OPTIONS(.wavelength = "633")), at_633);
    check_grey(parse_with(text, OPTIONS(.wavelength = "1550")), at_1550);
    brdf_error error;
    REQUIRE(!try_bytes(text, strlen(text), OPTIONS(.wavelength = "1064"), &error));
    ASSERT_CONTAINS(error.cause, "there is no band at 1064 nm");
}

TEST(astm) {
    check_two_bands("NUM_POINTS 2\nVARS theta_i,phi_i,theta_s,phi_s,632.8nm,1550nm\n"
                    "0.5236,0,0.349,3.1416,0.05,0.2\n0.5236,0,0.8,3.1416,0.05,0.2\n",
                    0.05, 0.2);
}

TEST(bird) {
    check_two_bands("{\"metadata\": {\"type\": \"BRDF\"}, \"data\": {"
                    "\"theta_i\": {\"unit\": \"deg\", \"values\": [30, 30]},"
                    "\"phi_i\": {\"unit\": \"deg\", \"values\": [0, 0]},"
                    "\"theta_r\": {\"unit\": \"deg\", \"values\": [20, 20]},"
                    "\"phi_r\": {\"unit\": \"deg\", \"values\": [180, 180]},"
                    "\"wavelength_i\": {\"unit\": \"nm\", \"values\": [1550, 632.8]},"
                    "\"BRDF\": {\"unit\": \"sr^-1\", \"values\": [0.2, 0.05]}}}",
                    0.05, 0.2);
    check_two_bands("{\"head\": {}, \"data\": {\"theta_i\": [30], \"phi_i\": [0], \"phi_v\": [180], "
                    "\"theta_v\": [20], \"wavelengths\": [1550, 632.8], \"data\": [[0.2], [0.05]]}}",
                    0.05, 0.2);
}

#define FLAT_TABLE "3 3\n0 180 360\n0 1 1 1\n45 1 1 1\n90 1 1 1\n"
#define ANISOTROPIC_SPEOS(spectrum)                                                                          \
    "OPTIS - Anisotropic BSDF surface file "                                                                 \
    "v8.0\n0\n\n0\n\n1\t0\t0\n1\t0\n1\n1\n0\n1\n30\n30\t0\n\n2\n" spectrum FLAT_TABLE "End of file\n"

TEST(speos) {
    check_two_bands("OPTIS - brdf surface file v8.0\n0\nMatte\n0\n\n1\t0\n1\n1\t2\n30\n632.8\t1550\n"
                    "10\n" FLAT_TABLE "60\n" FLAT_TABLE,
                    0.1 / BRDF_PI, 0.6 / BRDF_PI);
    check_two_bands(ANISOTROPIC_SPEOS("632.8\t10\n1550\t60\n"), 0.1 / BRDF_PI, 0.6 / BRDF_PI);
}

TEST(a_flat_speos_spectrum_has_no_bands_and_holds_at_any) {
    const char *text = ANISOTROPIC_SPEOS("360\t40\n830\t40\n");
    brdf_source *whole = parse_text(text);
    check_list(whole, NULL, 0);
    brdf_source_free(whole);
    check_grey(parse_with(text, OPTIONS(.wavelength = "500")), 0.4 / BRDF_PI);
}

/* The fixture's bands hold the known material's red, green, blue, red and green. */
TEST(rgl) {
    fixture coloured = *fixture_named("rgl-spectral");
    coloured.material.grey = false;
    brdf_buffer file = write_fixture(&coloured, coloured.steps, 1);
    brdf_source *whole = parse_bytes(file.bytes, file.size, NULL);
    check_list(whole, (const double[]){360, 510, 660, 810, 960}, 5);
    brdf_source_free(whole);
    double f[3];
    known_value(&coloured.material, at_degrees(30, 0), at_degrees(20, 180), f);
    REQUIRE(fabs(f[0] / f[2] - 1) > 0.1);
    check_grey(parse_bytes(file.bytes, file.size, OPTIONS(.wavelength = "660")), f[2]);
    check_grey(parse_bytes(file.bytes, file.size, OPTIONS(.wavelength = "810")), f[0]);
    brdf_buffer_release(&file);
}

static void write_zemax_band(const char *path, const char *comment, double f) {
    char text[512];
    brdf_format(text, sizeof text,
                "#%s\nSource Measured\nSymmetry PlaneSymmetrical\nSpectralContent Monochrome\n"
                "ScatterType BRDF\nSampleRotation 1\n0\nAngleOfIncidence 1\n30\nScatterAzimuth 2\n0 180\n"
                "ScatterRadial 2\n10 40\nMonochrome\nDataBegin\nTIS %g\n%g %g\n%g %g\nDataEnd\n",
                comment, BRDF_PI * f, f, f, f, f);
    write_text(path, text);
}

static brdf_source *open_files(const char *const *names, size_t count, const char *wavelength) {
    brdf_error error;
    brdf_source *source = brdf_source_open_many(names, count, OPTIONS(.wavelength = wavelength), &error);
    REQUIRE_OK(source, error);
    return source;
}

TEST(zemax_files_state_their_band_in_a_comment) {
    const char *const names[] = {"infrared.bsdf", "red.bsdf", "unclear.bsdf"};
    write_zemax_band(names[0], " Wavelength: 1550 nm", 0.2);
    write_zemax_band(names[1], "Wavelength (nm) = 632.8", 0.05);
    write_zemax_band(names[2], " Wavelength: 10.6 um or so", 0.1);
    check_grey(open_files(names, 1, "1550"), 0.2);
    check_grey(open_files(names, 2, "1550"), 0.2);
    check_grey(open_files(names, 2, "633"), 0.05);
    brdf_source *both = open_files(names, 2, NULL), *other = open_files(names, 1, "633"),
                *unclear = open_files(names + 2, 1, NULL);
    check_list(both, (const double[]){632.8, 1550}, 2);
    check_list(unclear, NULL, 0);
    REQUIRE(has_warning(other, "--wavelength"));
    brdf_source_free(both);
    brdf_source_free(other);
    brdf_source_free(unclear);
}

int main(void) {
    const struct CMUnitTest cases[] = {
        cmocka_unit_test(astm),  cmocka_unit_test(bird),
        cmocka_unit_test(speos), cmocka_unit_test(a_flat_speos_spectrum_has_no_bands_and_holds_at_any),
        cmocka_unit_test(rgl),   cmocka_unit_test(zemax_files_state_their_band_in_a_comment)};
    return RUN_TESTS(cases);
}
