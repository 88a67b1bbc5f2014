/* Scenes that an environment lights. */
#include "common/memory.h"
#include "common/png_codec.h"
#include "render/environment/light.h"
#include "tests/light/materials.h"
#include "tests/light/sphere.h"

#include <stdio.h>

enum { SIDE = 32 };

#define IMAGE(more) "\"image\": {\"width\": 32, \"height\": 32" more "}, "
#define CAMERA "\"camera\": {\"eye\": [0, 0, 10], \"fov\": 12}, "
#define SKY(more) "\"lights\": [{\"environment\": \"sky.hdr\"" more "}], "
#define OBJECT(shape, material, more) "{\"shape\": \"" shape "\", \"material\": \"" material "\"" more "}"
#define SPHERE(material, more) "\"objects\": [" OBJECT("sphere", material, more) "]"
#define SHOWN ", \"background\": \"environment\""

static const brdf_scene_options by_reference = {sizeof by_reference, .reference = 1};

/* Of the place in the picture, from 0 to 1. */
typedef float (*sky_function)(float u, float v, int channel);

static void write_sky(const char *path, int height, sky_function radiance) {
    brdf_buffer file = {0};
    brdf_buffer_print(&file, "#?RADIANCE\n\n-Y %d +X %d\n", height, 2 * height);
    for (int row = 0; row < height; row++)
        for (int column = 0; column < 2 * height; column++) {
            float rgb[3];
            int exponent;
            for (int c = 0; c < 3; c++)
                rgb[c] = radiance(((float)column + 0.5f) / (float)(2 * height),
                                  ((float)row + 0.5f) / (float)height, c);
            frexpf(fmaxf(fmaxf(rgb[0], rgb[1]), rgb[2]), &exponent);
            for (int c = 0; c < 4; c++)
                brdf_buffer_add(&file,
                                &(unsigned char){(unsigned char)(c < 3 ? ldexpf(rgb[c], 8 - exponent)
                                                                       : (float)exponent + 128)},
                                1);
        }
    write_bytes(path, file.bytes, file.size);
    brdf_buffer_release(&file);
}

static float white(float u, float v, int channel) {
    (void)u, (void)v, (void)channel;
    return 1;
}

/* A sun, a window across the picture's seam, blue sky and chequered ground. */
static float outdoors(float u, float v, int channel) {
    if (hypotf(u - 0.15f, (v - 0.3f) / 2) < 0.004f)
        return 3000;
    if (fabsf(u - 0.5f) > 0.46f && v > 0.4f && v < 0.55f)
        return channel == 2 ? 2 : 4;
    return v < 0.5f ? 0.1f + v * (float)channel / 2 : ((int)(u * 12) + (int)(v * 10)) % 2 ? 0.15f : 0.03f;
}

/* Red grows to the right, and green downward. */
static float ramps(float u, float v, int channel) {
    return channel == 0 ? u : channel == 1 ? v : 0.99f;
}

static const float *centre_of(const brdf_image *image) {
    return brdf_image_linear(image) + 4 * (SIDE * SIDE / 2 + SIDE / 2);
}

static double greatest_difference(const brdf_image *a, const brdf_image *b, float scale) {
    double most = 0;
    for (int k = 0; k < 4 * SIDE * SIDE; k++) {
        float first = brdf_image_linear(a)[k], second = brdf_image_linear(b)[k] * (k % 4 < 3 ? scale : 1);
        REQUIRE(isfinite(first + second));
        most = fmax(most, fabsf(first - second) / (first + 0.01));
    }
    return most;
}

TEST(a_white_sphere_vanishes_under_an_even_sky) {
    write_sky("sky.hdr", 1, white);
    brdf_image *image = render_scene("a.json", "{" IMAGE(SHOWN) CAMERA SKY("") SPHERE("lambert:kd=1", "") "}",
                                     &by_reference, 1);
    for (int k = 0; k < 4 * SIDE * SIDE; k++)
        ASSERT_NEAR(brdf_image_linear(image)[k], 1, 0.02);
    brdf_image_free(image);
}

TEST(spheres_match_a_sum_over_every_texel) {
    write_sky("sky.hdr", 96, outdoors);
    for (size_t k = 0; k < BRDF_COUNT(ggx_spheres); k++) {
        sphere_error error = measure_sphere(ggx_spheres[k], "sky.hdr", 25, SIDE);
        ASSERT_BETWEEN(error.psnr, 40, INFINITY);
        ASSERT_BETWEEN(error.dots, 0, 12);
    }
}

TEST(so_does_a_sharp_coat_over_a_brushed_metal) {
    write_sky("sky.hdr", 192, outdoors);
    save_material(make_coated_metal(), "coated");
    sphere_error error = measure_saved_sphere("coated", "sky.hdr", 25, 14);
    ASSERT_BETWEEN(error.psnr, 40, INFINITY);
    ASSERT_BETWEEN(error.dots, 0, 12);
}

TEST(maps_shade_as_their_reference_does_at_any_thread_count) {
    static const char scene[] =
        "{" IMAGE(SHOWN ", \"samples\": 2") CAMERA SKY(", \"shadows\": true") SPHERE("metal", "") "}";
    write_sky("sky.hdr", 96, outdoors);
    save_material(make_brushed_metal(0.7f), "metal");
    brdf_image *one = render_scene("a.json", scene, NULL, 1), *three = render_scene("a.json", scene, NULL, 3);
    brdf_image *reference = render_scene("a.json", scene, &by_reference, 1);
    ASSERT_BETWEEN(greatest_difference(one, three, 1), 0, 0);
    ASSERT_BETWEEN(greatest_difference(one, reference, 1), 0, 0.05);
    brdf_image_free(one);
    brdf_image_free(three);
    brdf_image_free(reference);
}

TEST(the_background_faces_the_stated_way) {
    static const struct {
        const char *camera, *light;
        float u, v;
    } views[] = {{"[0, 0, -1]", "0", 0.5f, 0.5f},
                 {"[1, 1, 0]", "0", 0.75f, 0.25f},
                 {"[-1, -1, 0]", "90", 0.5f, 0.75f}};
    write_sky("sky.hdr", 16, ramps);
    for (size_t k = 0; k < BRDF_COUNT(views); k++) {
        char scene[400];
        brdf_format(
            scene, sizeof scene,
            "{" IMAGE(SHOWN ", \"exposure\": 1") "\"camera\": {\"eye\": [0, 0, 0], \"fov\": 1, \"target\": "
                                                 "%s}, " SKY(
                                                     ", \"rotate\": %s, \"intensity\": [1, 2, 3]") "\"objects"
                                                                                                   "\": []}",
            views[k].camera, views[k].light);
        brdf_image *image = render_scene("a.json", scene, NULL, 1);
        ASSERT_NEAR(centre_of(image)[0] / 2, views[k].u, 0.005);
        ASSERT_NEAR(centre_of(image)[1] / 4, views[k].v, 0.005);
        brdf_image_free(image);
    }
}

/* A sphere of radius 1 whose centre is 2 above a point hides a quarter of that point's light. Every pixel
 * shows that point, with its own dither. */
TEST(a_sphere_shadows_the_floor) {
    write_sky("sky.hdr", 1, white);
    brdf_image *image = render_scene(
        "a.json",
        "{" IMAGE("") "\"camera\": {\"eye\": [0, 5, 10], \"fov\": 0.1}, "
                      "\"lights\": [{\"environment\": \"sky.hdr\", \"shadows\": true, \"rotate\": 70}], "
                      "\"objects\": [{\"shape\": \"plane\", \"material\": \"lambert:kd=1\"}, "
                      "{\"shape\": \"sphere\", \"material\": \"lambert\", \"translate\": [0, 2, 0]}]}",
        &by_reference, 1);
    double mean = 0, squares = 0;
    for (int k = 0; k < SIDE * SIDE; k++) {
        mean += brdf_image_linear(image)[4 * k] / (SIDE * SIDE);
        squares += pow(brdf_image_linear(image)[4 * k] - 0.75, 2) / (SIDE * SIDE);
    }
    ASSERT_NEAR(mean, 0.75, 0.015);
    ASSERT_BETWEEN(sqrt(squares), 0, 0.03);
    /* Stripes would make the errors of pixels a few apart alike, or opposite. */
    for (int apart = 1; apart < 8; apart++) {
        const float *pixels = brdf_image_linear(image);
        double product = 0, square = 0;
        for (int k = 0; k + apart < SIDE * SIDE; k++) {
            product += (pixels[4 * k] - mean) * (pixels[4 * (k + apart)] - mean);
            square += (pixels[4 * k] - mean) * (pixels[4 * k] - mean);
        }
        ASSERT_NEAR(product / square, 0, 0.2);
    }
    brdf_image_free(image);
}

/* A ball over a glossy floor, whose maps and few rays must agree with all the rays. */
TEST(shadows_from_maps_match_rays) {
    write_sky("sky.hdr", 32, ramps);
    write_text(
        "a.json",
        "{\"camera\": {\"eye\": [0, 2, 5]}, " SKY(
            ", \"shadows\": true, \"rotate\": 40") "\"objects\": [" OBJECT("plane", "ggx:ax=0.1,kd=0.3",
                                                                           ", \"scale\": 30") ", " OBJECT("sp"
                                                                                                          "he"
                                                                                                          "r"
                                                                                                          "e",
                                                                                                          "la"
                                                                                                          "mb"
                                                                                                          "er"
                                                                                                          "t",
                                                                                                          ", "
                                                                                                          "\""
                                                                                                          "se"
                                                                                                          "gm"
                                                                                                          "en"
                                                                                                          "ts"
                                                                                                          "\""
                                                                                                          ": "
                                                                                                          "24"
                                                                                                          ", "
                                                                                                          "\""
                                                                                                          "tr"
                                                                                                          "an"
                                                                                                          "sl"
                                                                                                          "at"
                                                                                                          "e"
                                                                                                          "\""
                                                                                                          ": "
                                                                                                          "[0"
                                                                                                          ", "
                                                                                                          "1."
                                                                                                          "2,"
                                                                                                          " 0"
                                                                                                          "]") "]}");
    brdf_scene *scene = brdf_scene_open("a.json", &by_reference, NULL);
    brdf_render_options options = {.size = sizeof options, .width = 48, .height = 32, .linear = 1};
    brdf_image *mapped = brdf_render(scene, &options, NULL);
    options.exhaustive = 1;
    brdf_image *cast = brdf_render(scene, &options, NULL);
    double psnr = 0;
    REQUIRE(mapped && cast);
    brdf_image_free(brdf_image_compare(cast, mapped, &psnr, NULL));
    ASSERT_BETWEEN(psnr, 38, 70);
    brdf_image_free(mapped);
    brdf_image_free(cast);
    brdf_scene_free(scene);
}

TEST(a_sphere_does_not_shadow_itself) {
    write_sky("sky.hdr", 1, white);
    brdf_image *image = render_scene(
        "a.json", "{" IMAGE(SHOWN) CAMERA SKY(", \"shadows\": true") SPHERE("lambert:kd=1", "") "}", NULL, 1);
    for (int k = 0; k < 4 * SIDE * SIDE; k++)
        ASSERT_NEAR(brdf_image_linear(image)[k], 1, 0.02);
    brdf_image_free(image);
}

static void write_plain_png(const char *path, const uint8_t rgb[3]) {
    brdf_buffer file = {0};
    brdf_png_encode(&file, rgb, 1, 1, 3, 8);
    write_bytes(path, file.bytes, file.size);
    brdf_buffer_release(&file);
}

/* The normal map leans 45 degrees toward +x, and sRGB 188 is a half. */
TEST(a_texture_tints_and_a_normal_map_tilts) {
#define FROM_ABOVE IMAGE("") "\"camera\": {\"eye\": [0, 100, 0], \"fov\": 0.1}, " SKY("")
    write_sky("sky.hdr", 96, outdoors);
    write_plain_png("half.png", (uint8_t[]){188, 188, 188});
    write_plain_png("leaning.png", (uint8_t[]){218, 128, 218});
    brdf_image *mapped = render_scene(
        "a.json",
        "{" FROM_ABOVE
        "\"objects\": [" OBJECT("plane", "ggx:ax=0.3,kd=0.5",
                                ", \"texture\": \"half.png\", \"normal_map\": \"leaning.png\"") "]}",
        &by_reference, 1);
    brdf_image *tilted =
        render_scene("a.json",
                     "{" FROM_ABOVE
                     "\"objects\": [" OBJECT("plane", "ggx:ax=0.3,kd=0.5", ", \"rotate\": [0, 0, -45]") "]}",
                     &by_reference, 1);
    ASSERT_BETWEEN(greatest_difference(mapped, tilted, 0.503f), 0, 0.03);
    brdf_image_free(mapped);
    brdf_image_free(tilted);
}

TEST(the_option_lights_a_preview_and_replaces_a_picture) {
    write_sky("white.hdr", 1, white);
    command_result result =
        run_command("brdf-render lambert:kd=1 --reference --environment white.hdr --size 8x8 -o a.pfm");
    CHECK(result.status == 0, "%s", result.err);
    size_t size;
    char *file = read_bytes("a.pfm", &size);
    for (size_t k = 1; k <= (size_t)3 * 8 * 8; k++) {
        float value;
        memcpy(&value, file + size - k * sizeof value, sizeof value);
        ASSERT_NEAR(value, 1, 0.02);
    }
    free(file);
    brdf_image *image = render_scene(
        "a.json",
        "{" IMAGE("") CAMERA
        "\"lights\": [{\"environment\": \"absent.hdr\", \"intensity\": 2},"
        " {\"direction\": [0, 0, 1], \"irradiance\": 3.1416}], " SPHERE("lambert:kd=1", "") "}",
        &(brdf_scene_options){sizeof(brdf_scene_options), .reference = 1, .environment = "white.hdr"}, 1);
    ASSERT_NEAR(centre_of(image)[0], 3, 0.04);
    ASSERT_NEAR(brdf_image_linear(image)[0], 0, 0);
    brdf_image_free(image);
}

TEST(a_picture_that_is_no_panorama_gets_a_warning) {
    char file[64 + 4 * 40 * 40] = "";
    for (int height = 20; height <= 40; height += 20) {
        brdf_format(file, sizeof file, "#?RADIANCE\n\n-Y %d +X 40\n", height);
        write_bytes("sky.hdr", file, strlen(file) + 4 * 40 * (size_t)height);
        command_result result =
            run_command("brdf-render lambert --reference --environment sky.hdr --size 8x8");
        CHECK(result.status == 0 && !strstr(result.err, "twice as wide") == (height == 20), "%s", result.err);
    }
}

TEST(mistakes_are_named) {
    static const char *const cases[][2] = {
        {"{" IMAGE(SHOWN) SPHERE("lambert", "") "}", "image.background: there is none to show"},
        {"{\"lights\": [{\"environment\": \"absent.hdr\"}]}", "lights[0].environment: absent.hdr"},
        {"{\"lights\": [{\"environment\": \"a.json\"}]}", "not a Radiance HDR or OpenEXR picture"},
        {"{\"lights\": [{\"environment\": 3}]}", "lights[0].environment"},
        {"{\"lights\": [{\"environment\": \"a\", \"intensity\": -1}]}", "lights[0].intensity"},
        {"{\"lights\": [{\"environment\": \"a\", \"rotation\": 1}]}", "rotate"},
        {"{\"lights\": [{\"environment\": \"a\"}, {\"environment\": \"b\"}]}",
         "lights[1]: a scene has one environment"}};
    for (size_t k = 0; k < BRDF_COUNT(cases); k++) {
        brdf_error error;
        write_text("a.json", cases[k][0]);
        REQUIRE(!brdf_scene_open("a.json", &by_reference, &error));
        ASSERT_CONTAINS(error.cause, cases[k][1]);
    }
}

static bool prepare(void *scene, brdf_error *error) {
    brdf_environment_light *light = brdf_prepare_environment(scene, error);
    bool prepared = light;
    brdf_environment_light_free(light);
    return prepared;
}

static bool open_scene(void *path, brdf_error *error) {
    brdf_scene *scene = brdf_scene_open(path, &by_reference, error);
    bool opened = scene;
    brdf_scene_free(scene);
    return opened;
}

TEST(running_out_of_memory_is_an_error) {
    write_sky("sky.hdr", 1, white);
    write_text("a.json", "{" SKY("") "\"objects\": [" OBJECT("plane", "lambert", "") "]}");
    fail_each_allocation(open_scene, "a.json");
    brdf_scene *scene = brdf_scene_open("a.json", &by_reference, NULL);
    REQUIRE(scene);
    fail_each_allocation(prepare, scene);
    brdf_scene_free(scene);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_white_sphere_vanishes_under_an_even_sky),
        cmocka_unit_test(spheres_match_a_sum_over_every_texel),
        cmocka_unit_test(so_does_a_sharp_coat_over_a_brushed_metal),
        cmocka_unit_test(maps_shade_as_their_reference_does_at_any_thread_count),
        cmocka_unit_test(the_background_faces_the_stated_way),
        cmocka_unit_test(a_sphere_shadows_the_floor),
        cmocka_unit_test(shadows_from_maps_match_rays),
        cmocka_unit_test(a_sphere_does_not_shadow_itself),
        cmocka_unit_test(a_texture_tints_and_a_normal_map_tilts),
        cmocka_unit_test(the_option_lights_a_preview_and_replaces_a_picture),
        cmocka_unit_test(a_picture_that_is_no_panorama_gets_a_warning),
        cmocka_unit_test(mistakes_are_named),
        cmocka_unit_test(running_out_of_memory_is_an_error)};
    return RUN_TESTS(tests);
}
