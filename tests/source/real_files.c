/* Real measurements, which are not part of the project. */
#include "tests/source/helpers.h"

#include "factorize/analysis/measures.h"
#include "material/material.h"

#include <glob.h>

#define DATA TEST_DATA_DIR "/"

static brdf_material *fit_by_default(const brdf_source *source) {
    brdf_error error;
    brdf_material *material = brdf_fit(source, NULL, &error);
    REQUIRE_OK(material, error);
    return material;
}

/* As RGL's own loader gives them. */
TEST(rgl_values_match_the_reference) {
    static const struct {
        const char *file;
        double angles[4], f[3];
    } checks[] = {{DATA "rgl/paper_white_rgb.bsdf", {60, 0, 30, 180}, {0.285637, 0.287666, 0.328773}},
                  {DATA "rgl/cc_nothern_aurora_rgb.bsdf", {30, 180, 60, 0}, {0.041935, 0.028549, 0.069559}},
                  {DATA "rgl/cc_nothern_aurora_rgb.bsdf", {45, 0, 40, 170}, {0.525835, 0.498858, 0.925293}},
                  {DATA "rgl/cg_sunflower_rgb.bsdf", {70, 20, 10, 110}, {0.237882, 0.111044, 0}}};
    for (size_t k = 0; k < BRDF_COUNT(checks); k++) {
        brdf_source *source = open_source(checks[k].file);
        const double *angles = checks[k].angles;
        float f[3];
        REQUIRE(
            brdf_source_value(source, at_degrees(angles[0], angles[1]), at_degrees(angles[2], angles[3]), f));
        for (int c = 0; c < 3; c++)
            ASSERT_NEAR(f[c], checks[k].f[c], 1e-3 * checks[k].f[c]);
        brdf_source_free(source);
    }
}

/* Values that were decoded independently. A Fourier table's angle is that of one of its nodes. */
TEST(values_match_the_files) {
    static const struct {
        const char *file, *side;
        double angles[4], red;
    } checks[] = {{DATA "klems/klems_aniso_high.xml", "front", {0, 0, 0, 0}, 0.1392},
                  {DATA "klems/klems_aniso_high.xml", "front", {50, 180, 0, 0}, 0.1323},
                  {DATA "klems/klems_aniso_high.xml", "front", {0, 0, 50, 0}, 0.1207},
                  {DATA "klems/2011-SA1.XML", "front", {50, 180, 0, 0}, 0.170277},
                  {DATA "tensortree/blindsT3.xml", "back", {40, 10, 40, 190}, 10.7},
                  {DATA "tensortree/blindsT3.xml", "back", {40, 10, 25, 70}, 0.01091411},
                  {DATA "fred/AnoBlackEC1onAlum.txt", NULL, {70, 0, 80, 180}, 1.823496},
                  {DATA "fourier/leather.bsdf", NULL, {35.89811, 0, 35.89811, 180}, 0.172225},
                  {DATA "fourier/leather.bsdf", NULL, {35.89811, 0, 35.89811, 90}, 0.118572},
                  {DATA "fourier/roughgold_alpha_0.2.bsdf", NULL, {36.47705, 0, 36.47705, 180}, 2.971442}};
    for (size_t k = 0; k < BRDF_COUNT(checks); k++) {
        brdf_error error;
        brdf_source *source = brdf_source_open(checks[k].file, OPTIONS(.side = checks[k].side), &error);
        REQUIRE_OK(source, error);
        const double *angles = checks[k].angles;
        check_red(source, angles[0], angles[1], angles[2], angles[3], checks[k].red);
        brdf_source_free(source);
    }
}

/* Channels from the strongest down, as the name of the material has them; "=" is grey. */
static const struct {
    const char *part, *hue;
} HUES[] = {{"felt_green", "g"},    {"felt_pink", "r"},     {"felt_white", "="},    {"paper_white", "="},
            {"aurora_white", "="},  {"cardboard", "rgb"},   {"sunflower", "rgb"},   {"light_blue", "b"},
            {"toxic_green", "g"},   {"azure", "b"},         {"maple", "g"},         {"eye_red", "r"},
            {"ultra_pink", "r"},    {"acryl_blue", "b"},    {"krylon_blue", "bgr"}, {"cayman", "bgr"},
            {"Gold", "rgb"},        {"C3_Red", "r"},        {"Brown", "rgb"},       {"C1_White", "="},
            {"carpaint_blue", "b"}, {"carpaint_red", "r"},  {"zemax/", "="},        {"alta/retro", "="},
            {"roughgold", "rgb"},   {"leather.bsdf", "rgb"}};

static void check_hue(const char *path, const float albedo[3]) {
    float most = fmaxf(albedo[0], fmaxf(albedo[1], albedo[2])),
          least = fminf(albedo[0], fminf(albedo[1], albedo[2]));
    for (size_t k = 0; k < BRDF_COUNT(HUES); k++) {
        const char *hue = HUES[k].hue;
        if (!strstr(path + strlen(DATA), HUES[k].part))
            continue;
        bool right = *hue == '=' ? least > 0.75f * most : albedo[strchr("rgb", *hue) - "rgb"] == most;
        right &= strlen(hue) < 3 || albedo[strchr("rgb", hue[2]) - "rgb"] == least;
        CHECK(right, "%s reflects %.3f %.3f %.3f", path, albedo[0], albedo[1], albedo[2]);
    }
}

/* Of a light at 30 degrees, in the plane of incidence; the mirror direction is +30. */
static int brightest_degrees(brdf_evaluator function) {
    int brightest = 0;
    float most = 0;
    for (int degrees = -15; degrees <= 55; degrees++) {
        float f[3];
        function.value(function.context, at_degrees(30, 0), at_degrees(degrees, 180), f);
        if (f[0] + f[1] + f[2] > most) {
            most = f[0] + f[1] + f[2];
            brightest = degrees;
        }
    }
    return brightest;
}

/* Matte materials have no highlight to place. */
static bool has_highlight(const brdf_source *source) {
    float mirror[3], aside[3];
    brdf_source_value(source, at_degrees(30, 0), at_degrees(30, 180), mirror);
    brdf_source_value(source, at_degrees(30, 0), at_degrees(55, 180), aside);
    return mirror[1] > 3 * aside[1];
}

static float mean_albedo(brdf_evaluator function, double degrees, float rgb[3]) {
    brdf_albedo(function, (float)(degrees * BRDF_RADIANS_PER_DEGREE), rgb);
    return (rgb[0] + rgb[1] + rgb[2]) / 3;
}

/* At 60 degrees the source bounds the albedo only from above: there Cornell's grid has one sample in the
 * highlight, which interpolation spreads over its whole cell. */
static void check_fit(const brdf_source *source, const brdf_material *material) {
    brdf_evaluator fit = brdf_material_evaluator(material), measured = brdf_source_evaluator(source);
    float rgb[3], steep_bound = mean_albedo(measured, 20, rgb), low_bound = mean_albedo(measured, 60, rgb);
    float low = mean_albedo(fit, 60, rgb), steep = mean_albedo(fit, 20, rgb);
    CHECK(steep > 0.6f * steep_bound && steep < fminf(1.6f * steep_bound, 1.15f),
          "%s at 20 degrees: albedo %.3f, against %.3f", source->name, steep, steep_bound);
    CHECK(low > 0.6f * fminf(steep_bound, low_bound) && low < fminf(1.6f * low_bound, 1.15f),
          "%s at 60 degrees: albedo %.3f, against %.3f", source->name, low, low_bound);
    check_hue(source->name, rgb);
    int peak = brightest_degrees(brdf_material_evaluator(material));
    CHECK(!has_highlight(source) || abs(peak - 30) <= 5, "%s peaks at %d degrees", source->name, peak);
}

static const char *const FAMILIES[][2] = {
    {"cornell/*.brdf", "cornell"},     {"astm/*.astm", "astm"},
    {"mbsdf/*.mbsdf", "mbsdf"},        {"zemax/*.bsdf", "zemax"},
    {"alta/[a-z]*", "alta"},           {"rgl/*.bsdf", "rgl"},
    {"klems/*.[xX][mM][lL]", "klems"}, {"tensortree/*.xml", "tensortree"},
    {"speos/[a-z]*", "speos"},         {"fred/[Ad]*.txt", "fred"},
    {"fourier/*.bsdf", "fourier"}};

TEST(every_file_is_read_as_its_format) {
    for (size_t family = 0; family < BRDF_COUNT(FAMILIES); family++) {
        char pattern[1024];
        brdf_format(pattern, sizeof pattern, DATA "%s", FAMILIES[family][0]);
        glob_t found;
        REQUIRE(!glob(pattern, 0, NULL, &found));
        for (size_t k = 0; k < found.gl_pathc; k++) {
            brdf_source *source = open_source(found.gl_pathv[k]);
            assert_string_equal(source->format, FAMILIES[family][1]);
            check_edges(source);
            float rgb[3];
            mean_albedo(brdf_source_evaluator(source), 20, rgb);
            check_hue(source->name, rgb);
            brdf_source_free(source);
        }
        globfree(&found);
    }
}

/* A default fit takes seconds, so a few files stand for the rest; under sanitizers, the first two. */
TEST(files_of_each_kind_fit_plausibly) {
    static const char *const files[] = {
        DATA "fred/AnoBlackEC1onAlum.txt", DATA "rgl/cardboard_rgb.bsdf",
        DATA "cornell/krylon_blue.brdf",   DATA "astm/C9_Gold.astm",
        DATA "mbsdf/carpaint_red.mbsdf",   DATA "fourier/roughgold_alpha_0.2.bsdf",
        DATA "tensortree/blindsT3.xml",    DATA "klems/klems_aniso_high.xml"};
    for (size_t k = 0; k < BRDF_COUNT(files) && k < MOST_FITS; k++) {
        brdf_source *source = open_source(files[k]);
        brdf_material *material = fit_by_default(source);
        check_fit(source, material);
        brdf_material_free(material);
        brdf_source_free(source);
    }
}

TEST(the_image_sensor_is_anisotropic) {
    brdf_source *source = open_source(DATA "zemax/IMX455.bsdf");
    brdf_material *material = fit_by_default(source);
    REQUIRE(source->isotropy == BRDF_ANISOTROPIC && !brdf_material_is_isotropic(material));
    /* Interpolating logarithms loses the energy of its orders of diffraction, so the measure here is the
     * table's own trapezoid integral: 0.032, 0.030, 0.028 and 0.072 at 10, 30, 50 and 70 degrees. */
    float rgb[3];
    ASSERT_BETWEEN(mean_albedo(brdf_material_evaluator(material), 30, rgb), 0.6 * 0.030, 1.6 * 0.030);
    ASSERT_BETWEEN(mean_albedo(brdf_material_evaluator(material), 60, rgb), 0.028, 0.072);
    check_hue(source->name, rgb);
    brdf_material_free(material);
    brdf_source_free(source);
}

TEST(scans_in_the_plane_of_incidence_are_fitted) {
    brdf_source *source = open_source(DATA "zemax/aeroglaze.bsdf");
    REQUIRE(source->in_plane);
    brdf_material *material = fit_by_default(source);
    ASSERT_BETWEEN(brdf_log_rms_at_samples(brdf_material_evaluator(material), source->samples,
                                           source->sample_count, BRDF_USUAL_FLOOR),
                   0, 0.25);
    brdf_material_free(material);
    brdf_source_free(source);
}

/* A fit depends on nothing else. ALTA's 29 rows are noisy repeats of one geometry, so only the samples can be
 * compared: a value there is their mean. */
TEST(two_encodings_give_the_same_samples) {
    static const struct {
        const char *first, *second;
        size_t count;
    } pairs[] = {{DATA "astm/krylon_blue.astm", DATA "cornell/krylon_blue.brdf", 1439},
                 {DATA "alta/brdf_small_simu_two_layers_txt.alta",
                  DATA "alta/brdf_small_simu_two_layers_binary.alta", 29}};
    for (size_t k = 0; k < BRDF_COUNT(pairs); k++) {
        brdf_source *a = open_source(pairs[k].first), *b = open_source(pairs[k].second);
        REQUIRE(a->sample_count == pairs[k].count && b->sample_count == pairs[k].count);
        REQUIRE(a->isotropy == BRDF_ISOTROPIC && b->isotropy == BRDF_ISOTROPIC && a->one_sided &&
                b->one_sided);
        assert_memory_equal(a->samples, b->samples, pairs[k].count * sizeof(brdf_sample));
        brdf_source_free(a);
        brdf_source_free(b);
    }
}

static double log_rms_between(const char *first, const char *second, const brdf_source_options *options) {
    brdf_error error;
    brdf_source *a = open_source(first), *b = brdf_source_open(second, options, &error);
    REQUIRE_OK(b, error);
    double difference =
        brdf_log_rms_at_samples(brdf_source_evaluator(a), b->samples, b->sample_count, BRDF_USUAL_FLOOR);
    brdf_source_free(a);
    brdf_source_free(b);
    return difference;
}

/* Their grids differ, so what is left is interpolation. */
TEST(twins_in_two_formats_agree) {
    ASSERT_BETWEEN(
        log_rms_between(DATA "fred/AnoBlackEC1onAlum.txt", DATA "zemax/AnoBlackEC1onAlum.bsdf", NULL), 0,
        0.15);
    ASSERT_BETWEEN(log_rms_between(DATA "speos/fdtd_one_wavelength.brdf", DATA "zemax/fdtd_asymmetrical.bsdf",
                                   OPTIONS(.scale = "tis")),
                   0, 0.1);
}

TEST(doubts_and_refusals_give_the_true_reason) {
    static const char *const files[][2] = {{DATA "speos/R_test.anisotropicbsdf", "binary Speos"},
                                           {DATA "pab/golden_paper_short.txt", "raw detector current"},
                                           {DATA "speos/aniso_bsdf.anisotropicbsdf", "--azimuth-from light"},
                                           {DATA "zemax/fdtd_asymmetrical.bsdf", "--scale tis"}};
    for (size_t k = 0; k < BRDF_COUNT(files); k++) {
        brdf_error error;
        brdf_source *source = brdf_source_open(files[k][0], NULL, &error);
        ASSERT_CONTAINS(source ? source->warnings[0] : error.cause, files[k][1]);
        brdf_source_free(source);
    }
}

TEST(padding_is_counted) {
    static const struct {
        const char *file;
        size_t padding;
    } files[] = {{DATA "astm/C3_Red.astm", 4 * 36 * 15},
                 {DATA "mbsdf/carpaint_red.mbsdf", (45 * 45 - 34 * 41) * 90}};
    for (size_t k = 0; k < BRDF_COUNT(files); k++) {
        brdf_source *source = open_source(files[k].file);
        assert_int_equal(source->skipped[BRDF_SKIP_PADDING], files[k].padding);
        brdf_source_free(source);
    }
}

int main(void) {
    require_shared_data();
    const struct CMUnitTest cases[] = {cmocka_unit_test(rgl_values_match_the_reference),
                                       cmocka_unit_test(values_match_the_files),
                                       cmocka_unit_test(every_file_is_read_as_its_format),
                                       cmocka_unit_test(files_of_each_kind_fit_plausibly),
                                       cmocka_unit_test(the_image_sensor_is_anisotropic),
                                       cmocka_unit_test(scans_in_the_plane_of_incidence_are_fitted),
                                       cmocka_unit_test(two_encodings_give_the_same_samples),
                                       cmocka_unit_test(twins_in_two_formats_agree),
                                       cmocka_unit_test(doubts_and_refusals_give_the_true_reason),
                                       cmocka_unit_test(padding_is_counted)};
    return RUN_TESTS(cases);
}
