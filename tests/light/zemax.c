/* The zemax export: its cells as our reader places them, and its totals. */
#include "factorize/analysis/measures.h"
#include "factorize/source/source.h"
#include "tests/light/materials.h"

/* Returns the file's text. */
static char *check_cells(const char *folder, const brdf_material *material, double most_between_cells) {
    json_t *summary = run_json("brdf-factorize export %s --to zemax -o out.bsdf --json", folder);
    ASSERT_BETWEEN(number_at(summary, "log_rms"), 1e-4, most_between_cells);
    json_decref(summary);
    brdf_error error;
    brdf_source *source = brdf_source_open("out.bsdf", NULL, &error);
    REQUIRE_OK(source, error);
    REQUIRE(source->sample_count > 10000);
    ASSERT_BETWEEN(brdf_log_rms_at_samples(brdf_material_evaluator(material), source->samples,
                                           source->sample_count, brdf_material_floor(material)),
                   0, 0.002);
    brdf_source_free(source);
    return read_bytes("out.bsdf", NULL);
}

/* The TIS of a block of the section with this label. */
static double stated_total(const char *text, const char *label, int block) {
    const char *at = strstr(text, label);
    for (int k = 0; at && k <= block; k++)
        at = strstr(at + 1, "\nTIS ");
    REQUIRE(at);
    return strtod(at + 5, NULL);
}

TEST(an_isotropic_material_and_its_totals) {
    brdf_material *paint = make_paint();
    save_material(make_paint(), "paint");
    char *text = check_cells("paint", paint, 0.03);
    ASSERT_CONTAINS(
        text,
        "# Source: \"two\\nlines\"\r\nSource Measured\r\nSymmetry PlaneSymmetrical\r\nSpectralContent XYZ");
    for (int block = 0; block <= 24; block += 12) {
        float albedo[3];
        brdf_albedo(brdf_material_evaluator(paint), (float)(2.5 * block * BRDF_RADIANS_PER_DEGREE), albedo);
        ASSERT_NEAR(stated_total(text, "TristimulusY", block) /
                        (0.2126 * albedo[0] + 0.7152 * albedo[1] + 0.0722 * albedo[2]),
                    1, 0.01);
    }
    free(text);
    brdf_material_free(paint);
}

static brdf_material *make_grey_metal(void) {
    brdf_material *metal = make_brushed_metal(0.7f);
    brdf_map *map = &metal->maps[0];
    for (size_t k = 0; k < 3 * brdf_projection_texels(&map->projection); k++) {
        map->texels[k] = map->texels[k - k % 3];
        map->low[k % 3] = map->low[0];
        map->high[k % 3] = map->high[0];
    }
    return metal;
}

TEST(a_grey_turned_anisotropic_material) {
    brdf_material *metal = make_grey_metal();
    save_material(make_grey_metal(), "metal");
    char *text = check_cells("metal", metal, 0.1);
    ASSERT_CONTAINS(text, "Symmetry Asymmetrical4D\r\nSpectralContent Monochrome");
    float albedo[3];
    brdf_albedo(brdf_material_evaluator(metal), 0, albedo);
    ASSERT_NEAR(stated_total(text, "DataBegin", 0) / albedo[1], 1, 0.015);
    free(text);
    brdf_material_free(metal);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(an_isotropic_material_and_its_totals),
                                       cmocka_unit_test(a_grey_turned_anisotropic_material)};
    return RUN_TESTS(tests);
}
