/* What users have from release 0.1 goes on working: programs, scripts, materials and scenes. */
#include "tests/library/fixtures.h"

#include "common/buffer.h"
#include "common/png_codec.h"

#define PICTURES TEST_PROJECT_DIR "/tests/library/release-0.2/"

TEST(a_program_built_on_the_released_header_runs_on_this_shared_library) {
    command_result result = run_command("'%s' '%s'", RELEASED_PROGRAM, BRUSHED);
    CHECK(result.status == 0, "%s", result.err);
    char version[32];
    brdf_format(version, sizeof version, "%d.%d.%d\n", BRDF_VERSION_MAJOR, BRDF_VERSION_MINOR,
                BRDF_VERSION_PATCH);
    assert_string_equal(result.out, version);
    ASSERT_CONTAINS(run_command("readelf -d '%s'", RELEASED_PROGRAM).out, "[libbrdf.so.0]");
}

TEST(that_program_calls_every_released_function) {
    command_result unused =
        run_command("nm -u '%s' >used && sed -n 's/^BRDF_API .*[ *]\\(brdf_[a-z_]*\\)(.*/\\1/p' '%s' >all"
                    " && grep -q brdf_fit all && for f in $(cat all); do grep -qw $f used || echo $f; done",
                    RELEASED_PROGRAM, RELEASE "brdf.h");
    REQUIRE(unused.status == 0);
    assert_string_equal(unused.out, "");
}

static json_type kind_of(const json_t *value) {
    return json_is_boolean(value) ? JSON_TRUE : json_typeof(value);
}

/* Values may improve, but each key stays, with its type. */
static void check_keys(json_t *released, const json_t *now, const char *key) { /* NOLINT(misc-no-recursion) */
    CHECK(now && (json_is_null(released) || kind_of(released) == kind_of(now)),
          "%s is gone or of another type", key);
    for (void *at = json_object_iter(released); at; at = json_object_iter_next(released, at))
        check_keys(json_object_iter_value(at), json_object_get(now, json_object_iter_key(at)),
                   json_object_iter_key(at));
    if (json_array_size(released) && strcmp(key, "warnings") != 0)
        check_keys(json_array_get(released, 0), json_array_get(now, 0), key);
}

TEST(released_commands_keep_their_flags_keys_and_columns) {
    json_t *commands = json_load_file(RELEASE "commands.json", 0, NULL);
    REQUIRE(json_object_size(commands) == 8);
    for (void *at = json_object_iter(commands); at; at = json_object_iter_next(commands, at)) {
        json_t *now = run_json("%s --json", json_object_iter_key(at));
        check_keys(json_object_iter_value(at), now, json_object_iter_key(at));
        json_decref(now);
    }
    json_decref(commands);
    assert_string_equal(run_command("head -n 1 many/summary.csv | cut -d, -f1-17").out,
                        "name,source,status,format,layout,maps,bytes,log_rms,sphere_psnr,samples_used,"
                        "samples_skipped,isotropic,unmeasured,seconds,description,warnings,error\n");
}

TEST(a_released_material_opens_whole_and_is_saved_as_it_was) {
    brdf_error error;
    brdf_material *material = load_material(BRUSHED);
    check_brushed(material, 0);
    REQUIRE_OK(brdf_material_save(material, "again", &error), error);
    brdf_material_free(material);
    REQUIRE(!run_command("cmp '%s/material.json' again/material.json", BRUSHED).status);
    REQUIRE(!run_command("brdf-render again --compare --size 16x16").status); /* finds its source again */
}

TEST(format_2_turns_the_maps_and_keeps_its_turn) {
    brdf_error error;
    brdf_material *material = load_material(FORMAT_2);
    check_brushed(material, FORMAT_2_TURN);
    REQUIRE_OK(brdf_material_save(material, "turned", &error), error);
    brdf_material_free(material);
    material = load_material("turned");
    check_brushed(material, FORMAT_2_TURN);
    brdf_material_free(material);
    ASSERT_CONTAINS(run_command("cat turned/material.json").out, "\"format\": 2");
}

TEST(a_stored_sum_of_two_products_keeps_its_values) {
    const float wi[] = {0, 0, 1, 0.3f, 0.1f, 0.9f, 0.7f, -0.4f, 0.3f};
    const float wo[] = {0, 0, 1, -0.2f, 0.2f, 0.9f, -0.6f, 0.1f, 0.4f};
    const double red_when_stored[] = {1.108524, 0.8729086, 0.8719999};
    float rgb[9];
    brdf_error error;
    brdf_material *material = load_material(FORMAT_2_SUM);
    brdf_material_eval(material, 3, wi, wo, rgb);
    for (size_t k = 0; k < 3; k++)
        ASSERT_NEAR(rgb[3 * k] / red_when_stored[k], 1, 1e-4);
    REQUIRE_OK(brdf_material_save(material, "sum", &error), error);
    brdf_material_free(material);
    REQUIRE(!run_command("cmp '%s/material.json' sum/material.json", FORMAT_2_SUM).status);
}

static double psnr_between(const char *path, const char *released_path) {
    brdf_png released, now;
    brdf_error error;
    REQUIRE_OK(brdf_png_load(released_path, &released, &error) && brdf_png_load(path, &now, &error), error);
    REQUIRE(now.width == released.width && now.height == released.height);
    double squares = 0;
    int count = 3 * now.width * now.height;
    for (int k = 0; k < count; k++)
        squares += pow((now.rgb[k] - released.rgb[k]) / 65535.0, 2);
    free(released.rgb);
    free(now.rgb);
    return -10 * log10(squares / count + 1e-12);
}

static void check_picture(const char *scene, const char *options, const char *released_path,
                          double least_psnr) {
    command_result result =
        run_command("brdf-render '%s' --reference --exhaustive %s -o now.png", scene, options);
    CHECK(result.status == 0, "%s", result.err);
    ASSERT_BETWEEN(psnr_between("now.png", released_path), least_psnr, INFINITY);
}

/* The releases drew a soft light's highlight as dots. So the demo is held to their picture with points for
 * lights, and with its own lights must be nearer than theirs was to what they drew from many more dots. */
TEST(released_scenes_give_the_released_pictures) {
    const char *small = "--size 128x64 --samples 1";
    REQUIRE(
        !run_command("cp -r '%s' hard && sed -i -E 's/, \"size\": [^\"]*\"count\": [0-9]+//' hard/demo.json",
                     RELEASE "demo")
             .status);
    check_picture("hard/demo.json", small, PICTURES "demo-hard.png", 55);
    check_picture(RELEASE "demo/demo.json", small, PICTURES "demo-soft.png",
                  psnr_between(RELEASE "demo.png", PICTURES "demo-soft.png") + 5);
    check_picture(TEST_PROJECT_DIR "/tests/scene/sample/scene.json", "", RELEASE "sample.png", 55);
}

int main(void) {
    const struct CMUnitTest cases[] = {
        cmocka_unit_test(a_program_built_on_the_released_header_runs_on_this_shared_library),
        cmocka_unit_test(that_program_calls_every_released_function),
        cmocka_unit_test(released_commands_keep_their_flags_keys_and_columns),
        cmocka_unit_test(a_released_material_opens_whole_and_is_saved_as_it_was),
        cmocka_unit_test(format_2_turns_the_maps_and_keeps_its_turn),
        cmocka_unit_test(a_stored_sum_of_two_products_keeps_its_values),
        cmocka_unit_test(released_scenes_give_the_released_pictures)};
    return RUN_TESTS(cases);
}
