/* A scene that is changed between frames must give the picture of a file that says the same. */
#include "tests/support/support.h"

#include "common/buffer.h"
#include "material/ggx.h"

enum { WIDTH = 80, HEIGHT = 60 };

/* An upright triangle named "sail", and a level one named "deck", well away from 0. */
static const char BOAT[] = "v 5000 0 0\nv 5001 0 0\nv 5000 2 0\nv 4999 0.3 1\nv 5002 0.3 1\nv 5000 0.3 -1\n"
                           "g sail\nf 1 2 3\ng deck\nf 4 5 6\n";
static const char LAMP[] = "{\"position\": [5003, 4, 2], \"intensity\": 60, \"shadows\": true}";

static brdf_scene *open_boat(const char *lights, const char *fields) {
    char text[1000];
    brdf_format(
        text, sizeof text,
        "{\"image\": {\"width\": %d, \"height\": %d, \"samples\": 4}, \"lights\": [%s],"
        "\"camera\": {\"eye\": [5001, 3, 6], \"target\": [5000, 0.5, 0]}, \"objects\": ["
        "{\"shape\": \"plane\", \"scale\": 4, \"translate\": [5000, 0, 0], \"material\": \"lambert\"},"
        "{\"mesh\": \"boat.obj\", \"material\": \"lambert\"%s}]}",
        WIDTH, HEIGHT, lights, fields);
    write_text("boat.obj", BOAT);
    write_text("boat.json", text);
    brdf_error error;
    brdf_scene *scene = brdf_scene_open(
        "boat.json", &(brdf_scene_options){.size = sizeof(brdf_scene_options), .reference = 1}, &error);
    REQUIRE_OK(scene, error);
    return scene;
}

static const brdf_image *next_frame(brdf_renderer *renderer, const brdf_scene *scene) {
    const brdf_viewpoint viewpoint = brdf_scene_viewpoint(scene, 0, 0, false);
    brdf_error error;
    const brdf_image *image = brdf_renderer_frame(renderer, &viewpoint, &error);
    REQUIRE_OK(image, error);
    return image;
}

/* Frees `other`. */
static double psnr_against(const brdf_image *image, brdf_scene *other) {
    brdf_image *expected = brdf_render(other, NULL, NULL);
    double psnr = 0;
    REQUIRE(expected);
    brdf_image_free(brdf_image_compare(expected, image, &psnr, NULL));
    brdf_image_free(expected);
    brdf_scene_free(other);
    return psnr;
}

TEST(a_renderer_follows_lamps_and_transforms) {
    static const char two[] =
        "{\"direction\": [-1, 1, 0], \"irradiance\": 2, \"shadows\": true}, {\"position\": [5003, 4, 2],"
        "\"intensity\": 30, \"shadows\": true, \"size\": [2, 1], \"target\": [5003, 0, 2], \"up\": [1, 0, "
        "0]}";
    brdf_scene *scene = open_boat(LAMP, "");
    brdf_renderer *renderer = brdf_renderer_create(scene, NULL, NULL);
    ASSERT_BETWEEN(psnr_against(next_frame(renderer, scene), open_boat(two, "")), 0, 30);

    brdf_lamp lamps[2] = {
        {.size = sizeof *lamps, .place = {-1, 1, 0}, .power = {2, 2, 2}, .distant = 1, .shadows = 1},
        {.size = sizeof *lamps}};
    REQUIRE(brdf_scene_lamp_count(scene) == 1 && brdf_scene_lamp(scene, 0, &lamps[1], NULL) &&
            lamps[1].place[0] == 5003);
    lamps[1].sides[0] = 2, lamps[1].sides[1] = lamps[1].up[0] = 1, lamps[1].facing[1] = -1;
    REQUIRE(brdf_scene_set_lamps(scene, lamps, 2, NULL) && next_frame(renderer, scene));
    lamps[1].power[0] = lamps[1].power[1] = lamps[1].power[2] = 30;
    REQUIRE(brdf_scene_set_lamps(scene, lamps, 2, NULL));
    REQUIRE(isinf(psnr_against(next_frame(renderer, scene), open_boat(two, ""))));

    static const double turned[12] = {0, 0, 1, 5000, 0, 1, 0, 0.5, -1, 0, 0, 5000};
    REQUIRE(brdf_scene_set_transform(scene, 1, turned, NULL));
    REQUIRE(
        isinf(psnr_against(next_frame(renderer, scene),
                           open_boat(two, ", \"rotate\": [0, 90, 0], \"translate\": [5000, 0.5, 5000]"))));
    brdf_placement placement = {.size = sizeof placement};
    REQUIRE(brdf_scene_object_count(scene) == 2 && brdf_scene_placement(scene, 1, &placement, NULL));
    for (int k = 0; k < 12; k++)
        ASSERT_NEAR(placement.transform[k], turned[k], 1e-6);
    REQUIRE(placement.low[0] == 4999 && placement.high[1] == 2.5 && placement.low[2] == -2);

    REQUIRE(brdf_scene_set_lamps(scene, NULL, 0, NULL));
    REQUIRE(brdf_image_srgb(next_frame(renderer, scene))[4 * (WIDTH * HEIGHT / 2 + WIDTH / 2)] == 0);
    brdf_renderer_free(renderer);
    brdf_scene_free(scene);
}

TEST(a_renderer_follows_the_material_of_a_part) {
    static const char parts[] = ", \"materials\": {\"sail\": \"lambert\"}";
    brdf_material *red = brdf_ggx_material(0.3f, (float[]){0.04f, 0.04f, 0.04f}, (float[]){0.8f, 0, 0}, NULL);
    brdf_scene *scene = open_boat(LAMP, parts), *same = open_boat(LAMP, parts),
               *whole = open_boat(LAMP, parts);
    brdf_renderer *renderer = brdf_renderer_create(scene, NULL, NULL);
    REQUIRE(next_frame(renderer, scene) && brdf_scene_set_material(scene, 1, "sail", red, NULL));
    REQUIRE(brdf_scene_set_material(same, 1, "sail", red, NULL) &&
            brdf_scene_set_material(whole, 1, NULL, red, NULL));
    const brdf_image *image = next_frame(renderer, scene);
    REQUIRE(isinf(psnr_against(image, same)));
    ASSERT_BETWEEN(psnr_against(image, whole), 0, 40);
    ASSERT_BETWEEN(psnr_against(image, open_boat(LAMP, parts)), 0, 40);
    brdf_renderer_free(renderer);
    brdf_scene_free(scene);
    brdf_material_free(red);
}

TEST(a_refused_change_changes_nothing) {
    brdf_scene *scene = open_boat(LAMP, "");
    brdf_error error;
    const brdf_lamp good = {.size = sizeof good, .power = {1, 1, 1}};
    const brdf_lamp bad[] = {{.size = sizeof good, .place = {NAN}}, {.size = sizeof good, .distant = 1},
                             {.size = sizeof good, .power = {-1}},  {.size = sizeof good, .sides = {-1}},
                             {.size = sizeof good, .count = 1024},  {.size = sizeof good, .count = -1}};
    for (size_t k = 0; k < sizeof bad / sizeof *bad; k++)
        REQUIRE(!brdf_scene_set_lamps(scene, (brdf_lamp[]){good, bad[k]}, 2, &error) &&
                strstr(error.cause, "lamps[1]"));
    REQUIRE(!brdf_scene_set_transform(scene, 1, (double[12]){1, 1, 0, 0, 1, 1, 0, 0, 0, 0, 1}, &error) &&
            strstr(error.cause, "flattens"));
    REQUIRE(!brdf_scene_set_transform(scene, 1, (double[12]){NAN}, &error) && strstr(error.cause, "NaN"));
    REQUIRE(!brdf_scene_set_material(scene, 2, NULL, NULL, &error) && strstr(error.cause, "no object 2"));
    REQUIRE(!brdf_scene_lamp(scene, 0, &(brdf_lamp){0}, &error) && strstr(error.cause, "size"));
    brdf_image *image = brdf_render(scene, NULL, NULL);
    REQUIRE(isinf(psnr_against(image, open_boat(LAMP, ""))));
    brdf_image_free(image);
    brdf_scene_free(scene);
}

TEST(a_hidden_part_is_not_drawn_and_casts_no_shadow) {
    brdf_scene *hidden = open_boat(LAMP, ", \"materials\": {\"sail\": {\"visible\": false}}");
    brdf_placement placement = {.size = sizeof placement};
    REQUIRE(brdf_scene_placement(hidden, 1, &placement, NULL));
    ASSERT_NEAR(placement.high[1], 0.3, 1e-6);
    brdf_image *image = brdf_render(hidden, NULL, NULL);
    ASSERT_BETWEEN(psnr_against(image, open_boat(LAMP, "")), 0, 35);
    REQUIRE(isinf(psnr_against(
        image, open_boat(LAMP, ", \"visible\": false, \"materials\": {\"deck\": {\"visible\": true}}"))));
    brdf_image_free(image);
    brdf_scene_free(hidden);
}

TEST(the_program_lists_parts_and_turns_an_object) {
    brdf_scene_free(open_boat(LAMP, ""));
    command_result listed = run_command("brdf-render boat.obj --parts | tr -s ' '");
    CHECK(strstr(listed.out, "all 2 4999 5002 0 2 -1 1 boat.obj\ngroup 1 5000 5001 0 2 0 0 sail\n"), "%s",
          listed.out);
    REQUIRE(
        !run_command("brdf-render boat.json --reference --turntable 2 --turn-object 1 -o spin.png").status);
    brdf_scene_free(open_boat(LAMP, ", \"rotate\": [0, 180, 0], \"translate\": [10001, 0, 0]"));
    REQUIRE(
        !run_command("brdf-render boat.json --reference -o half.png && cmp half.png spin-0001.png").status);
    REQUIRE(run_command("cmp half.png spin-0000.png").status);
    REQUIRE(strstr(run_command("brdf-render boat.json --reference --turntable 2 --turn-object 2").err,
                   "no object 2"));
}

int main(void) {
    const struct CMUnitTest cases[] = {
        cmocka_unit_test(a_renderer_follows_lamps_and_transforms),
        cmocka_unit_test(a_renderer_follows_the_material_of_a_part),
        cmocka_unit_test(a_refused_change_changes_nothing),
        cmocka_unit_test(a_hidden_part_is_not_drawn_and_casts_no_shadow),
        cmocka_unit_test(the_program_lists_parts_and_turns_an_object),
    };
    return RUN_TESTS(cases);
}
