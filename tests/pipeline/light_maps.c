/* Hard shadows from the lights' maps, against a ray from every sample, on scenes that strain a map. */
#include "common/random.h"
#include "tests/pipeline/fixtures.h"
#include "tests/support/support.h"

static vec3 random_point(uint64_t *state, float reach) {
    float p[3];
    for (int k = 0; k < 3; k++)
        p[k] = reach * ((float)(random_bits(state) >> 40) * 0x1p-23f - 1);
    return vec3_load(p);
}

/* Loose triangles in a cube of side 2, over a floor. */
static fixture *create_thicket(size_t count, float leaf, float floor) {
    fixture *f = create_fixture(160, 120, (vec3){1, 2.5f, 5});
    brdf_mesh *mesh = make_mesh(f, 3 * count, count);
    uint64_t state = 7;
    for (uint32_t t = 0; t < count; t++) {
        const vec3 centre = random_point(&state, 1);
        vec3 *p = mesh->positions + 3 * t;
        for (uint32_t k = 0; k < 3; k++) {
            p[k] = vec3_add(centre, random_point(&state, leaf));
            mesh->triangles[t][k] = 3 * t + k;
        }
        for (uint32_t k = 0; k < 3; k++)
            mesh->normals[3 * t + k] = vec3_unit(vec3_cross(vec3_sub(p[1], p[0]), vec3_sub(p[2], p[0])));
    }
    add_object(f, mesh, 1, (vec3){0, 0, 0})->use_tangent_axis = true;
    add_object(f, make_square(f, 1), floor, (vec3){0, -1.3f, 0});
    return f;
}

/* The shadows must also matter: without them the picture is far off. */
static void check_against_rays(fixture *f, int samples, double decibels) {
    brdf_image *truth =
        draw(f, (brdf_render_options){.linear = true, .samples = samples, .exhaustive = true});
    FOR_EACH_KERNEL(kernel) {
        const brdf_render_options options = {.linear = true, .samples = samples, .kernel = (*kernel)->name};
        ASSERT_BETWEEN(psnr_against(truth, draw(f, options)), decibels, 200);
    }
    for (size_t k = 0; k < f->scene.light_count; k++)
        f->lights[k].shadows = false;
    ASSERT_BETWEEN(psnr_against(truth, draw(f, (brdf_render_options){.linear = true, .samples = samples})), 0,
                   30);
    brdf_image_free(truth);
    free_fixture(f);
}

TEST(loose_triangles_cast_the_shadows_of_their_rays_from_any_place) {
    static const vec3 places[] = {{3, 4, 2}, {0.1f, 0.2f, 0}, {2000, 3000, 1000}, {2, -1.29f, 2}};
    for (size_t k = 0; k <= BRDF_COUNT(places); k++) {
        fixture *f = create_thicket(500, 0.2f, k == 1 ? 400 : 4);
        const bool is_distant = k == BRDF_COUNT(places);
        const vec3 place = is_distant ? (vec3){0, 1, 0} : places[k];
        add_light(f, is_distant, place, 2 + 2 * vec3_dot(place, place))->shadows = true;
        check_against_rays(f, k == 3 ? 1 : 4, 48);
    }
}

TEST(triangles_smaller_than_a_pixel_cast_the_shadows_of_their_rays) {
    fixture *f = create_thicket(20000, 0.025f, 4);
    add_light(f, false, (vec3){3, 4, 2}, 90)->shadows = true;
    check_against_rays(f, 3, 42);
}

/* A sheet of small triangles covers cells, but not where one of them is missing. */
TEST(light_passes_a_hole_of_one_triangle) {
    fixture *f = create_fixture(120, 120, (vec3){0, 2, 0.01f});
    brdf_mesh *ball = make_sphere(f, 96);
    add_object(f, make_square(f, 1), 3, (vec3){0, 0, 0});
    add_object(f, ball, 3, (vec3){0, 0, 0});
    add_light(f, true, (vec3){0.02f, 1, 0.01f}, 3)->shadows = true;
    for (size_t t = 0; t < ball->triangle_count; t += 7)
        ball->triangles[t][0] = ball->triangles[t][1];
    check_against_rays(f, 4, 50);
}

static vec3 white(int x, int y) {
    (void)x, (void)y;
    return (vec3){1, 1, 1};
}

/* The floor is lit under the half of a square that its alpha cuts out, and under a square of glass. */
TEST(cut_out_and_clear_parts_let_light_through) {
    for (int exhaustive = 0; exhaustive < 2; exhaustive++) {
        fixture *f = create_fixture(64, 8, (vec3){0, 2, 0});
        f->scene.camera.up = (vec3){0, 0, -1};
        f->scene.camera.fov = 2 * atanf(0.5f / 8);
        add_object(f, make_square(f, 1), 3, (vec3){0, 0, 0});
        brdf_texture *alpha = make_texture(f, 16, white);
        for (int k = 0; k < 16 * 16; k++)
            alpha->texels[k][3] = k % 16 < 8 ? UINT16_MAX : 0;
        add_object(f, f->objects[0].mesh, 1, (vec3){0, 3, 0})->cutout = (brdf_cutout){alpha, 0.5f};
        add_object(f, f->objects[0].mesh, 2, (vec3){0, 4, 0})->casts_no_shadow = true;
        add_light(f, true, (vec3){0, 1, 0}, 3)->shadows = true;
        FOR_EACH_KERNEL(kernel) {
            brdf_image *image = draw(
                f, (brdf_render_options){
                       .linear = true, .samples = 4, .exhaustive = exhaustive, .kernel = (*kernel)->name});
            for (int x = 1; x < 63; x++)
                ASSERT_NEAR(image->linear[4 * (4 * 64 + x)], x < 32 ? 0 : 3 * 0.8 / BRDF_PI, 0.002);
            brdf_image_free(image);
        }
        free_fixture(f);
    }
}

int main(void) {
    const struct CMUnitTest cases[] = {
        cmocka_unit_test(loose_triangles_cast_the_shadows_of_their_rays_from_any_place),
        cmocka_unit_test(triangles_smaller_than_a_pixel_cast_the_shadows_of_their_rays),
        cmocka_unit_test(light_passes_a_hole_of_one_triangle),
        cmocka_unit_test(cut_out_and_clear_parts_let_light_through),
    };
    return RUN_TESTS(cases);
}
