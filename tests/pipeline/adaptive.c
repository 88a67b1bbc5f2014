/* The default, adaptive frame against the exhaustive one: what is skipped must not show. */
#include "common/srgb.h"
#include "render/scene/lamps.h"
#include "render/scene/studio.h"
#include "tests/pipeline/fixtures.h"
#include "tests/support/support.h"

static brdf_image *draw_exhaustively(const fixture *f, int samples) {
    return draw(f, (brdf_render_options){.linear = true, .samples = samples, .exhaustive = true});
}

static brdf_image *draw_adaptively(const fixture *f, int samples, const brdf_kernel *kernel) {
    return draw(
        f, (brdf_render_options){.linear = true, .samples = samples, .kernel = kernel ? kernel->name : NULL});
}

/* In levels of 8-bit sRGB. Frees the second. */
static double worst_levels_against(const brdf_image *expected, brdf_image *image) {
    double worst = 0;
    for (int k = 0; k < 4 * image->width * image->height; k++)
        worst =
            fmax(worst, isfinite(image->linear[k])
                            ? 255 * fabsf(srgb_encode(expected->linear[k]) - srgb_encode(image->linear[k]))
                            : INFINITY);
    brdf_image_free(image);
    return worst;
}

static void check_every_pixel(const fixture *f, int samples, double levels) {
    brdf_image *truth = draw_exhaustively(f, samples);
    FOR_EACH_KERNEL(kernel) {
        ASSERT_BETWEEN(worst_levels_against(truth, draw_adaptively(f, samples, *kernel)), 0, levels);
    }
    brdf_image_free(truth);
}

/* In place of the scene's lights. */
static void set_soft_light(fixture *f, bool directional, vec3 vector, float size, int count) {
    static brdf_light lights[256];
    float power = directional ? 3 : 3 * vec3_dot(vector, vector);
    brdf_light whole = {.directional = directional,
                        .vector = directional ? vec3_unit(vector) : vector,
                        .power = {power, power, power},
                        .shadows = true};
    size *= directional ? (float)BRDF_RADIANS_PER_DEGREE : 1;
    brdf_spread_light(whole, (const float[]){size, size}, count, vec3_unit(vector), f->scene.camera.up,
                      lights);
    f->scene.lights = lights;
    f->scene.light_count = (size_t)count;
}

/* A matte floor that fills the picture, from -1 to 1 across, and above the eye a square of side 2 to cast a
 * shadow. */
static fixture *create_floor_under_square(int width, int height, vec3 place) {
    fixture *f = create_fixture(width, height, (vec3){0, 2, 0});
    f->scene.camera.up = (vec3){0, 0, -1};
    f->scene.camera.fov = 2 * atanf(0.5f * (float)height / (float)width);
    add_object(f, make_square(f, 1), 3, (vec3){0, 0, 0});
    add_object(f, f->objects[0].mesh, 1, place);
    return f;
}

static size_t count_shaded(const fixture *f, int samples, bool exhaustive) {
    const brdf_render_options options = {
        .size = sizeof options, .samples = samples, .exhaustive = exhaustive};
    brdf_renderer *renderer = brdf_renderer_create(&f->scene, &options, NULL);
    REQUIRE(renderer && brdf_renderer_draw(renderer, &f->scene.camera, NULL));
    size_t shaded = brdf_renderer_statistics(renderer).shaded;
    brdf_renderer_free(renderer);
    return shaded;
}

TEST(a_smooth_picture_is_shaded_at_few_points) {
    fixture *f = create_sphere_on_floor(640, 360, 48);
    f->lights[0].shadows = true;
    ASSERT_BETWEEN((double)count_shaded(f, 1, false) / (double)count_shaded(f, 1, true), 0.03, 0.3);
    ASSERT_BETWEEN((double)count_shaded(f, 4, false) / (double)count_shaded(f, 4, true), 0.01, 0.12);
    free_fixture(f);
}

TEST(textures_normal_maps_and_shadows_are_as_near_to_the_truth) {
    fixture *f = create_busy_scene(200, 150);
    brdf_image *truth = draw_exhaustively(f, 64), *single = draw_exhaustively(f, 1);
    double exhaustive = psnr_against(truth, draw_exhaustively(f, 4));
    FOR_EACH_KERNEL(kernel) {
        ASSERT_BETWEEN(psnr_against(truth, draw_adaptively(f, 4, *kernel)), exhaustive - 0.5, 199);
        ASSERT_BETWEEN(psnr_against(single, draw_adaptively(f, 1, *kernel)), 55, 199);
    }
    brdf_image_free(truth);
    brdf_image_free(single);
    free_fixture(f);
}

static void mirror_reflectance(const void *context, vec3 wi, vec3 wo, float rgb[3]) {
    (void)context;
    vec3 h = vec3_add(wi, wo);
    rgb[0] = rgb[1] = rgb[2] = 0.05f + expf(-1e5f * (h.x * h.x + h.y * h.y) / (h.z * h.z));
}

TEST(no_highlight_hides_between_shaded_pixels) {
    for (int k = 0; k < 8; k++) {
        fixture *f = create_floor_under_square(200, 40, (vec3){9, 9, 9});
        f->objects[0].reference = mirror_reflectance;
        add_light(f, true, (vec3){0.021f * (float)k, 1, 0.01f}, 1);
        check_every_pixel(f, 1, 2);
        free_fixture(f);
    }
}

/* The wire is a third of a pixel wide, and out of sight. */
TEST(a_thin_wire_casts_its_whole_shadow) {
    for (int k = 0; k < 6; k++) {
        fixture *f = create_floor_under_square(200, 70, (vec3){0.1f, 3, 0});
        const float angle = 0.04f + 0.3f * (float)k, half_width = 1.0f / 600;
        float(*m)[4] = f->objects[1].transform;
        m[0][0] = half_width * cosf(angle), m[2][0] = half_width * sinf(angle), m[0][2] = -sinf(angle),
        m[2][2] = cosf(angle);
        add_light(f, k % 2, (vec3){0, 30, 0}, k % 2 ? 3 : 2700)->shadows = true;
        check_every_pixel(f, 4, 1);
        f->lights[0].shadows = false;
        brdf_image *unshadowed = draw_exhaustively(f, 4);
        f->lights[0].shadows = true;
        ASSERT_BETWEEN(worst_levels_against(unshadowed, draw_adaptively(f, 4, NULL)), 20, 255);
        brdf_image_free(unshadowed);
        free_fixture(f);
    }
}

TEST(no_light_passes_a_single_sheet) {
    for (int variant = 0; variant < 4; variant++) {
        fixture *f = create_floor_under_square(100, 40, (vec3){0, 2.5f, 0});
        f->objects[1].transform[0][0] = variant % 2 ? 3 : -3;
        set_soft_light(f, variant / 2, (vec3){0.1f, 6, 0.05f}, variant / 2 ? 10 : 1, 16);
        brdf_image *image = draw_adaptively(f, 4, NULL);
        for (int k = 0; k < 100 * 40; k++)
            REQUIRE(image->linear[4 * k] == 0);
        brdf_image_free(image);
        free_fixture(f);
    }
}

/* Sixteen rays make steps of a sixteenth. */
TEST(a_penumbra_has_no_steps) {
    for (int directional = 0; directional < 2; directional++) {
        fixture *f = create_floor_under_square(400, 16, (vec3){-1, 2.5f, 0});
        set_soft_light(f, directional, (vec3){0, 8, 0.01f}, directional ? 20 : 2, 256);
        brdf_image *truth = draw_exhaustively(f, 1);
        set_soft_light(f, directional, (vec3){0, 8, 0.01f}, directional ? 20 : 2, 16);
        FOR_EACH_KERNEL(kernel) {
            brdf_image *image = draw_adaptively(f, 1, *kernel);
            const float *row = image->linear + 4 * 400 * 8, lit = row[4 * 399];
            REQUIRE(row[0] == 0 && lit > 0.5f);
            for (int x = 1; x < 400; x++) {
                ASSERT_BETWEEN((row[4 * x] - row[4 * x - 4]) / lit, -0.001, 0.01);
                ASSERT_NEAR(row[4 * x] / lit, truth->linear[4 * (400 * 8 + x)] / lit, 0.02);
            }
            brdf_image_free(image);
        }
        brdf_image_free(truth);
        free_fixture(f);
    }
}

/* The sphere touches the floor, and the square cuts through both. */
TEST(soft_shadows_are_nearer_to_the_truth_than_their_rays) {
    for (int variant = 0; variant < 4; variant++) {
        fixture *f = create_sphere_on_floor(160, 120, variant % 2 ? 12 : 48);
        brdf_object *square = add_object(f, f->objects[1].mesh, 0.7f, (vec3){-1.2f, -0.7f, 0.4f});
        square->transform[1][0] = 0.5f;
        const vec3 place = {variant % 2 ? 4 : -3, 4, 1};
        set_soft_light(f, variant / 2, place, variant / 2 ? 15 : 1.5f, 144);
        brdf_image *truth = draw_exhaustively(f, 4);
        set_soft_light(f, variant / 2, place, variant / 2 ? 15 : 1.5f, 16);
        ASSERT_BETWEEN(psnr_against(truth, draw_adaptively(f, 4, NULL)),
                       psnr_against(truth, draw_exhaustively(f, 4)), 199);
        brdf_image_free(truth);
        free_fixture(f);
    }
}

/* Each sheet hides nearly the same half of the light. Counting hidden areas would hide it twice. */
TEST(overlapping_blockers_hide_a_soft_light_once) {
    fixture *f = create_floor_under_square(200, 16, (vec3){-1, 2.5f, 0});
    add_object(f, f->objects[0].mesh, 1, (vec3){-1.01f, 2.6f, 0});
    add_object(f, make_sphere(f, 24), 0.5f, (vec3){-0.5f, 3.3f, 0});
    set_soft_light(f, false, (vec3){0, 8, 0.01f}, 2, 256);
    brdf_image *truth = draw_exhaustively(f, 1);
    set_soft_light(f, false, (vec3){0, 8, 0.01f}, 2, 16);
    FOR_EACH_KERNEL(kernel) {
        ASSERT_BETWEEN(worst_levels_against(truth, draw_adaptively(f, 1, *kernel)), 0, 12);
    }
    brdf_image_free(truth);
    free_fixture(f);
}

/* A lobe like GGX's, of roughness 0.02 by 0.05. */
static void glossy_reflectance(const void *context, vec3 wi, vec3 wo, float rgb[3]) {
    (void)context;
    const vec3 h = vec3_add(wi, wo);
    const float x = h.x / (0.02f * h.z), y = h.y / (0.05f * h.z), fall = 1 + x * x + y * y;
    rgb[0] = rgb[1] = rgb[2] = 0.03f + 2 / (fall * fall);
}

TEST(a_softbox_on_gloss_is_one_shape) {
    for (int directional = 0; directional < 2; directional++) {
        fixture *f = create_floor_under_square(64, 48, (vec3){9, 9, 9});
        f->objects[0].reference = glossy_reflectance;
        f->objects[0].tangent_angle = 0.5f;
        set_soft_light(f, directional, (vec3){0.2f, 4, 0.3f}, directional ? 30 : 3, 256);
        brdf_image *truth = draw_exhaustively(f, 1);
        set_soft_light(f, directional, (vec3){0.2f, 4, 0.3f}, directional ? 30 : 3, 16);
        ASSERT_BETWEEN(worst_levels_against(truth, draw_exhaustively(f, 1)), 0, 10);
        FOR_EACH_KERNEL(kernel) {
            ASSERT_BETWEEN(worst_levels_against(truth, draw_adaptively(f, 1, *kernel)), 0, 10);
        }
        brdf_image_free(truth);
        free_fixture(f);
    }
}

/* At the terminator, 8 levels are a radiance of 0.002, which is what an exhaustive frame is held to. */
TEST(a_convex_object_does_not_shadow_itself) {
    for (int variant = 0; variant < 4; variant++) {
        fixture *f = create_sphere_on_floor(200, 150, variant % 2 ? 12 : 64);
        f->scene.object_count = 1;
        f->objects[0].material = NULL;
        if (variant / 2)
            set_soft_light(f, false, (vec3){5, 2, 1}, 1, 16);
        brdf_image *unshadowed = NULL;
        for (int shadows = 0; shadows < 2; shadows++) {
            for (size_t k = 0; k < f->scene.light_count; k++)
                f->scene.lights[k].shadows = shadows;
            unshadowed = shadows ? unshadowed : draw_exhaustively(f, 1);
        }
        ASSERT_BETWEEN(worst_levels_against(unshadowed, draw_adaptively(f, 1, NULL)), 0, 8);
        brdf_image_free(unshadowed);
        free_fixture(f);
    }
}

/* The error of one frame is the most by which it can flicker. */
TEST(no_frame_of_a_turntable_strays) {
    fixture *f = create_sphere_on_floor(160, 120, 32);
    const brdf_camera start = f->scene.camera;
    for (size_t k = 0; k < f->scene.light_count; k++)
        f->lights[k].shadows = true;
    for (int frame = 0; frame < 24; frame++) {
        f->scene.camera = brdf_camera_orbit(&start, frame / 24.0);
        brdf_image *truth = draw_exhaustively(f, 4);
        ASSERT_BETWEEN(psnr_against(truth, draw_adaptively(f, 4, NULL)), 52, 199);
        ASSERT_BETWEEN(worst_levels_against(truth, draw_adaptively(f, 4, NULL)), 0, 20);
        brdf_image_free(truth);
    }
    free_fixture(f);
}

TEST(lights_past_the_last_slot_cast_shadows_too) {
    fixture *f = create_floor_under_square(120, 20, (vec3){-1, 3, 0});
    for (int k = 0; k < BRDF_SHADOW_SLOTS + 4; k++)
        add_light(f, true, (vec3){0.016f * (float)(k - 17), 1, 0}, 0.1f)->shadows = true;
    check_every_pixel(f, 4, 1);
    free_fixture(f);
}

TEST(a_soft_light_that_a_surface_cuts_is_left_to_its_rays) {
    fixture *f = create_sphere_on_floor(80, 60, 24);
    set_soft_light(f, false, (vec3){3, -0.8f, 1}, 2, 16);
    brdf_image *truth = draw_exhaustively(f, 1);
    ASSERT_BETWEEN(worst_levels_against(truth, draw_adaptively(f, 1, NULL)), 0, 1);
    brdf_image_free(truth);
    free_fixture(f);
}

TEST(soft_shadows_depend_on_no_thread_count_and_no_earlier_frame) {
    fixture *f = create_busy_scene(150, 130);
    const brdf_camera elsewhere = brdf_camera_orbit(&f->scene.camera, 0.4);
    set_soft_light(f, false, (vec3){3, 4, 3}, 1.5f, 8);
    FOR_EACH_KERNEL(kernel) {
        brdf_render_options options = {
            .size = sizeof options, .samples = 4, .linear = true, .threads = 1, .kernel = (*kernel)->name};
        brdf_image *alone = draw(f, options);
        options.threads = 5;
        brdf_renderer *renderer = brdf_renderer_create(&f->scene, &options, NULL);
        REQUIRE(renderer && brdf_renderer_draw(renderer, &elsewhere, NULL));
        const brdf_image *again = brdf_renderer_draw(renderer, &f->scene.camera, NULL);
        REQUIRE(again);
        assert_memory_equal(again->linear, alone->linear, 4 * sizeof(float) * 150 * 130);
        brdf_renderer_free(renderer);
        brdf_image_free(alone);
    }
    free_fixture(f);
}

TEST(pictures_of_any_shape_are_drawn) {
    static const int sizes[][2] = {
        {1, 1}, {2, 35}, {33, 17}, {34, 15}, {BRDF_MAX_IMAGE_SIDE, 1}, {1, BRDF_MAX_IMAGE_SIDE}};
    for (size_t k = 0; k < BRDF_COUNT(sizes); k++) {
        fixture *f = create_busy_scene(sizes[k][0], sizes[k][1]);
        brdf_image *truth = draw_exhaustively(f, 2);
        FOR_EACH_KERNEL(kernel) {
            ASSERT_BETWEEN(psnr_against(truth, draw_adaptively(f, 2, *kernel)), 45, 200);
        }
        brdf_image_free(truth);
        free_fixture(f);
    }
}

TEST(automatic_normals_are_within_70_db_of_exact_ones) {
    for (int columns = 4; columns <= 256; columns *= 4)
        for (int exhaustive = 0; exhaustive < 2; exhaustive++) {
            fixture *f = create_sphere_on_floor(400, 300, columns);
            f->lights[0].shadows = true;
            brdf_image *exact =
                draw(f, (brdf_render_options){.linear = true, .normals = "exact", .exhaustive = exhaustive});
            ASSERT_BETWEEN(
                psnr_against(exact, draw(f, (brdf_render_options){.linear = true, .exhaustive = exhaustive})),
                70, 200);
            brdf_image_free(exact);
            free_fixture(f);
        }
}

int main(void) {
    const struct CMUnitTest cases[] = {
        cmocka_unit_test(a_smooth_picture_is_shaded_at_few_points),
        cmocka_unit_test(textures_normal_maps_and_shadows_are_as_near_to_the_truth),
        cmocka_unit_test(no_highlight_hides_between_shaded_pixels),
        cmocka_unit_test(a_thin_wire_casts_its_whole_shadow),
        cmocka_unit_test(no_light_passes_a_single_sheet),
        cmocka_unit_test(a_penumbra_has_no_steps),
        cmocka_unit_test(soft_shadows_are_nearer_to_the_truth_than_their_rays),
        cmocka_unit_test(overlapping_blockers_hide_a_soft_light_once),
        cmocka_unit_test(a_softbox_on_gloss_is_one_shape),
        cmocka_unit_test(a_convex_object_does_not_shadow_itself),
        cmocka_unit_test(no_frame_of_a_turntable_strays),
        cmocka_unit_test(lights_past_the_last_slot_cast_shadows_too),
        cmocka_unit_test(a_soft_light_that_a_surface_cuts_is_left_to_its_rays),
        cmocka_unit_test(soft_shadows_depend_on_no_thread_count_and_no_earlier_frame),
        cmocka_unit_test(pictures_of_any_shape_are_drawn),
        cmocka_unit_test(automatic_normals_are_within_70_db_of_exact_ones),
    };
    return RUN_TESTS(cases);
}
