/* The material folder: what is stored opens whole, and what is damaged is named. */
#include "tests/fit/fixtures.h"

#define FORMAT_1 TEST_PROJECT_DIR "/tests/fit/format-1"
#define FORMAT_3 TEST_PROJECT_DIR "/tests/fit/format-3"

/* expected.txt holds pairs and values worked from docs/material-format.md. */
static void check_stored(const char *folder, const char *expected) {
    brdf_error error;
    brdf_material *material = brdf_material_load(folder, &error);
    REQUIRE_OK(material, error);
    char *text = read_bytes(expected, NULL), *at = text;
    for (int line = 0; line < 12; line++) {
        float numbers[9], rgb[3];
        for (int k = 0; k < 9; k++)
            numbers[k] = strtof(at, &at);
        brdf_material_eval(material, 1, numbers, numbers + 3, rgb);
        for (int c = 0; c < 3; c++)
            ASSERT_NEAR(rgb[c] / numbers[6 + c], 1, 1e-4);
    }
    ASSERT_CONTAINS(brdf_material_report(material), "\"log_rms\"");
    free(text);
    brdf_material_free(material);
}

/* The first uses every coordinate of its format, and the second the one that its format adds. */
TEST(formats_1_and_3_give_the_values_that_they_always_have) {
    check_stored(FORMAT_1, FORMAT_1 "/expected.txt");
    check_stored(FORMAT_3, FORMAT_3 "/expected.txt");
}

TEST(saving_what_was_loaded_changes_no_value) {
    brdf_error error;
    brdf_source *source = must_open("ggx:ax=0.1,ay=0.3,f0=0.9,kd=0.1");
    brdf_material *fitted =
        must_fit(source, (brdf_fit_options){.layout = "q:9@3.3,q:4,difference:7@-0.21", .samples = 2000});
    REQUIRE_OK(brdf_material_save(fitted, "saved", &error), error);
    brdf_material *loaded = brdf_material_load("saved", &error);
    REQUIRE_OK(loaded, error);
    REQUIRE(independent_log_rms(loaded, source) == independent_log_rms(fitted, source));
    REQUIRE(
        json_equal(json_object_get(loaded->report, "factors"), json_object_get(fitted->report, "factors")));
    brdf_material_free(loaded);
    brdf_material_free(fitted);
    brdf_source_free(source);
}

TEST(damage_is_named_with_its_file_and_field) {
    static const struct {
        const char *damage, *file, *cause;
    } cases[] = {{"sed -i 's/\"format\": 1/\"format\": 4/' material.json", "material.json", "newer release"},
                 {"sed -i 's/\"offset\"/\"ofset\"/' material.json", "material.json", "did you mean 'offset'"},
                 {"sed -i 's/\"q\"/\"hx-hz\"/' material.json", "material.json", "maps[1].projection"},
                 {"sed -i 's|\"q.png|\"../q.png|' material.json", "material.json", "maps[1].file"},
                 {"truncate -s 200 material.json", "material.json", ""},
                 {"truncate -s 60 q.png", "q.png", ""},
                 {"rm q.png", "q.png", "No such file"},
                 {"cp half.png q.png", "q.png", "material.json says"}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        REQUIRE(!run_command("rm -rf damaged && cp -r '%s' damaged && cd damaged && %s", FORMAT_1,
                             cases[k].damage)
                     .status);
        brdf_error error;
        CHECK(!brdf_material_load("damaged", &error), "it opened after: %s", cases[k].damage);
        ASSERT_CONTAINS(error.file, cases[k].file);
        ASSERT_CONTAINS(error.cause, cases[k].cause);
    }
}

static bool load_and_save(void *unused, brdf_error *error) {
    (void)unused;
    brdf_material *material = brdf_material_load("tiny", error);
    bool done = material && brdf_material_save(material, "tiny", error);
    brdf_material_free(material);
    return done;
}

TEST(a_folder_survives_every_failed_allocation) {
    REQUIRE(!run_command("brdf-factorize lambert --layout half:2 --samples 100 -o tiny").status);
    fail_each_allocation(load_and_save, NULL);
    assert_string_equal(run_command("ls -A . tiny | grep -c tiny").out, "2\n");
}

int main(void) {
    const struct CMUnitTest cases[] = {
        cmocka_unit_test(formats_1_and_3_give_the_values_that_they_always_have),
        cmocka_unit_test(saving_what_was_loaded_changes_no_value),
        cmocka_unit_test(damage_is_named_with_its_file_and_field),
        cmocka_unit_test(a_folder_survives_every_failed_allocation)};
    return RUN_TESTS(cases);
}
