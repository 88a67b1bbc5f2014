/* A mesh file's own materials, from an MTL to the scene's objects; JPEG textures; and map coordinates. */
#include "tests/support/support.h"

#include "common/memory.h"
#include "common/png_codec.h"
#include "render/scene/scene.h"

#include <sys/stat.h>

#define SAMPLE TEST_PROJECT_DIR "/tests/mesh/sample/"
#define TRIANGLE "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 0 1\n"
#define FACE "f 1/1 2/2 3/3\n"

static brdf_scene *open_scene(const char *name, const char *material) {
    brdf_error error;
    brdf_scene_options options = {
        .size = sizeof options, .material = material, .reference = !!material, .threads = 1};
    brdf_scene *scene = brdf_scene_open(name, &options, &error);
    REQUIRE_OK(scene, error);
    return scene;
}

static void write_mesh(const char *statements) {
    char text[1024];
    brdf_format(text, sizeof text, "newmtl other\nKd 0 0 1\nnewmtl my paint\n%s", statements);
    write_text("a b.mtl", text);
    write_text("a.obj", "mtllib a b.mtl\n" TRIANGLE "usemtl my paint\n" FACE);
}

static brdf_scene *open_with(const char *statements) {
    write_mesh(statements);
    return open_scene("a.obj", NULL);
}

static void write_png(const char *path, uint8_t red, uint8_t green, uint8_t blue) {
    brdf_buffer png = {0};
    brdf_png_encode(&png, (uint8_t[]){red, green, blue}, 1, 1, 3, 8);
    write_bytes(path, png.bytes, png.size);
    brdf_buffer_release(&png);
}

/* NULL for no warning at all. */
static void check_warning(const brdf_scene *scene, const char *part) {
    char *text = brdf_scene_info(scene, NULL);
    json_t *info = json_loads(text, 0, NULL);
    CHECK(info && !part == !json_array_size(json_object_get(info, "warnings")), "%s", text);
    ASSERT_CONTAINS(text, part ? part : "");
    json_decref(info);
    brdf_free(text);
}

/* In red. A file's own material is drawn by this formula, as tests/mesh/drawn_materials.c checks. */
static double value_of(const brdf_object *object, vec3 wi, vec3 wo) {
    float rgb[3];
    object->reference(object->reference_context, wi, wo, rgb);
    return rgb[0];
}

/* Straight on, f = kd / pi + f0 / (4 pi ax ay). */
TEST(an_mtl_becomes_the_nearest_model) {
    static const struct {
        const char *statements;
        double pi_times_f;
    } cases[] = {{"", 0.8},
                 {"Kd 0,5 0,1 0,1\r\nKs 1 1 1\r\nillum 1", 0.5},
                 {"\tkd 0.5\nKs 0.3 0.3 0.3\nNs 998", 0.5 + 0.3},
                 {"Kd 0 0 0\nKs 0.9 0.9 0.9\nNs 198\nillum 3", 0.9 / (4 * 0.01)},
                 {"Kd 0.5 0 0\nPr 0.5", 0.5 * 0.96 + 0.04 / (4 * 0.0625)},
                 {"Kd 0.5 0 0\nPr 0.5\nPm 1", 0.5 / (4 * 0.0625)},
                 {"Kd 0.5 0 0\nPr 0.5\nPm 1\naniso 1", 0.5 / (4 * 0.25)},
                 {"Kd 0.5 0 0\nPr 0.5\nPm 1\nPc 1\nPcr 0.2", 0.96 * 2 + 0.04 / (4 * 0.0016)}};
    for (size_t k = 0; k < BRDF_COUNT(cases); k++) {
        brdf_scene *scene = open_with(cases[k].statements);
        ASSERT_NEAR(BRDF_PI * value_of(scene->objects, (vec3){0, 0, 1}, (vec3){0, 0, 1}) /
                        cases[k].pi_times_f,
                    1, 0.01);
        check_warning(scene, NULL);
        brdf_scene_free(scene);
    }
}

TEST(textures_are_found_as_another_machine_named_them) {
    static const char *const statements[] = {"map_Kd maps/red one.png",
                                             "Kd 0 0 0\nmap_Kd .\\maps\\RED ONE.PNG",
                                             "map_Kd -blendu on -s 2 3 1 \"C:\\work\\maps\\red one.png\""};
    REQUIRE(!mkdir("maps", 0700));
    write_png("maps/red one.png", 255, 0, 0);
    for (size_t k = 0; k < BRDF_COUNT(statements); k++) {
        brdf_scene *scene = open_with(statements[k]);
        const brdf_object *object = scene->objects;
        float colour[4];
        REQUIRE(pbr_map(object->pbr, BRDF_MAP_COLOUR));
        brdf_texture_mean(pbr_map(object->pbr, BRDF_MAP_COLOUR), colour);
        REQUIRE(colour[0] == 1 && colour[1] == 0);
        REQUIRE(value_of(object, (vec3){0, 0, 1}, (vec3){0, 0, 1}) > 0.25);
        REQUIRE(object->mesh->uvs[object->mesh->triangles[0][2]][1] == (k == 2 ? 3 : 1));
        check_warning(scene, NULL);
        brdf_scene_free(scene);
    }
}

TEST(a_bump_map_may_hold_heights_or_normals) {
    write_png("heights.png", 160, 160, 160);
    write_png("normals.png", 160, 128, 250);
    brdf_scene *flat = open_with("bump heights.png"), *leaning = open_with("map_Bump -bm 1 normals.png");
    ASSERT_NEAR(flat->objects->normal_map->texels[0][0] / 257.0, 127.5, 0.5);
    ASSERT_NEAR(leaning->objects->normal_map->texels[0][0] / 257.0, 160, 1);
    brdf_scene_free(flat);
    brdf_scene_free(leaning);
}

TEST(an_mtl_may_glow_and_be_see_through) {
    write_png("grey.png", 51, 51, 51);
    brdf_scene *faint = open_with("Ke 2 0 0\nd 0.25\nTr 0.25"), *other_sense = open_with("Tr 0.25"),
               *mapped = open_with("map_d grey.png\nmap_Ke grey.png");
    const brdf_object *a = faint->objects, *b = other_sense->objects, *c = mapped->objects;
    REQUIRE(a->is_see_through && a->casts_no_shadow && !a->cull && a->pbr->factors.opacity == 0.25f &&
            a->pbr->factors.emission[0] == 2);
    REQUIRE(b->is_see_through && !b->casts_no_shadow && b->pbr->factors.opacity == 0.75f);
    REQUIRE(c->is_see_through && c->pbr->factors.emission[2] == 1 && !brdf_cutout_covers(&c->cutout, 0, 0));
    REQUIRE(brdf_cutout_covers(&(brdf_cutout){c->cutout.texture, 0.2f}, 0, 0));
    brdf_scene_free(faint);
    brdf_scene_free(other_sense);
    brdf_scene_free(mapped);
}

TEST(anisotropy_turns_from_u_toward_v) {
    write_mesh("Pr 0.5\naniso 1\nanisor 0.125");
    write_text("b.obj", "mtllib a b.mtl\n" TRIANGLE "usemtl my paint\nf 1/1 2/3 3/2\n");
    brdf_scene *plain = open_scene("a.obj", NULL), *mirrored = open_scene("b.obj", NULL);
    ASSERT_NEAR(plain->objects->tangent_angle, BRDF_PI / 4, 1e-6);
    ASSERT_NEAR(mirrored->objects->tangent_angle, -BRDF_PI / 4, 1e-6);
    brdf_scene_free(plain);
    brdf_scene_free(mirrored);
}

TEST(what_is_ignored_is_said) {
    static const char *const cases[][2] = {{"Tr 1", "invisible is drawn opaque"},
                                           {"disp a.png", "displacement"},

                                           {"map_Kd gone.png", "gone.png: cannot open"},
                                           {"map_Kd a.obj", "not a valid PNG or JPEG"},
                                           {"Kd spectral a.rfl", "a b.mtl:4: this Kd is ignored"}};
    static const char *const meshes[][2] = {
        {"mtllib gone.mtl\n" TRIANGLE "usemtl a\n" FACE, "gone.mtl: cannot open"},
        {"mtllib a b.mtl\n" TRIANGLE "usemtl a\n" FACE, "defines the material 'a'"}};
    write_png("grey.png", 99, 99, 99);
    for (size_t k = 0; k < BRDF_COUNT(cases); k++) {
        brdf_scene *own = open_with(cases[k][0]), *replaced = open_scene("a.obj", "lambert");
        check_warning(own, cases[k][1]);
        check_warning(replaced, NULL);
        brdf_scene_free(own);
        brdf_scene_free(replaced);
    }
    for (size_t k = 0; k < BRDF_COUNT(meshes); k++) {
        write_text("a.obj", meshes[k][0]);
        brdf_scene *scene = open_scene("a.obj", NULL);
        check_warning(scene, meshes[k][1]);
        brdf_scene_free(scene);
    }
    ASSERT_CONTAINS(run_command("brdf-render a.obj --size 8x8").err, "warning: a.obj: no MTL file");
}

TEST(a_scene_replaces_the_materials_that_it_names) {
    write_png("white.png", 255, 255, 255);
    write_mesh("Kd 0.25 0 0\nmap_Kd white.png");
    write_text("a.obj", "mtllib a b.mtl\n" TRIANGLE "usemtl other\n" FACE "usemtl my paint\n" FACE);
    write_text("s.json", "{\"objects\": [{\"mesh\": \"a.obj\", \"materials\": {\"other\": "
                         "\"lambert:kd=0.5\"}}, {\"mesh\": \"a.obj\", \"material\": \"lambert:kd=0.75\"}]}");
    brdf_error error;
    brdf_scene *scene = brdf_scene_open(
        "s.json", &(brdf_scene_options){.size = sizeof(brdf_scene_options), .reference = 1}, &error);
    REQUIRE_OK(scene && scene->object_count == 3, error);
    static const double albedos[] = {0.5, 0.25, 0.75};
    for (size_t k = 0; k < 3; k++) {
        ASSERT_NEAR(BRDF_PI * value_of(&scene->objects[k], (vec3){0, 0, 1}, (vec3){0, 0, 1}), albedos[k],
                    1e-4);
        REQUIRE(pbr_varies(scene->objects[k].pbr) == (k == 1));
    }
    brdf_scene_free(scene);
}

/* Each sample is 16 x 32, with one colour above another. */
TEST(jpeg_of_each_kind_is_read_and_refused_when_cut) {
    static const struct {
        const char *path;
        int halves[2][3];
    } samples[] = {{SAMPLE "plain.jpg", {{200, 100, 50}, {20, 60, 220}}},
                   {SAMPLE "progressive.jpg", {{200, 100, 50}, {20, 60, 220}}},
                   {SAMPLE "cmyk.jpg", {{200, 100, 50}, {20, 60, 220}}},
                   {SAMPLE "grey.jpg", {{118, 118, 118}, {63, 63, 63}}}};
    for (size_t k = 0; k < BRDF_COUNT(samples); k++) {
        brdf_file file, cut;
        brdf_texture picture;
        brdf_error error;
        REQUIRE_OK(brdf_file_open(&file, samples[k].path, &error), error);
        bool decoded = brdf_texture_load(&file, BRDF_NORMAL_MAP, 0, NULL, &picture, &error);
        CHECK(HAS_JPEG ? decoded && picture.levels[0].width == 16 && picture.levels[0].height == 32
                       : !decoded && strstr(error.cause, "needs libjpeg"),
              "%s", file.name);
        for (size_t half = 0; decoded && half < 2; half++) {
            float values[4];
            brdf_texel_values(&picture, (1 - half) * 16 * 31, values);
            for (size_t c = 0; c < 3; c++)
                ASSERT_NEAR(255 * values[c], samples[k].halves[half][c], 3);
        }
        brdf_texture_release(&picture);
        for (cut = file, cut.size -= 2; cut.size-- > 0;)
            CHECK(!brdf_texture_load(&cut, BRDF_NORMAL_MAP, 0, NULL, &picture, &error) && !picture.packed,
                  "%s at %zu", cut.name, cut.size);
        brdf_file_close(&file);
    }
}

TEST(a_jpeg_that_declares_too_much_is_refused_from_its_header) {
    size_t size;
    char *bytes = read_bytes(SAMPLE "plain.jpg", &size), *frame = memmem(bytes, size, "\xff\xc0", 2);
    REQUIRE(frame);
    for (int k = 0; HAS_JPEG && k < 2; k++) {
        brdf_texture picture;
        brdf_error error;
        frame[5] = frame[7] = k ? 0x41 : 0x3f; /* the high bytes of the height and the width */
        REQUIRE(!brdf_texture_load(&(brdf_file){"a.jpg", (unsigned char *)bytes, size, false},
                                   BRDF_COLOUR_MAP, 0, NULL, &picture, &error));
        ASSERT_CONTAINS(error.cause, k ? "limit of 16384" : "more pixels than the file can hold");
    }
    free(bytes);
}

/* A pyramid a few centimetres wide, with no normals that can be used. */
static brdf_png picture_at(double east, double north, bool with_camera) {
    brdf_buffer text = {0};
    for (int k = 0; k < 4; k++)
        brdf_buffer_print(&text, "v %.4f %.4f %.4f\n", east + 0.03 * sin(2 * k), k == 3 ? 0.05 : 0,
                          north + 0.03 * cos(2 * k));
    brdf_buffer_print(&text, "vn nan nan nan\nf 1//1 2//1 4//1\nf 2 3 4\nf 3 1 4\n");
    write_text("p.obj", text.bytes);
    text.size = 0;
    brdf_buffer_print(
        &text,
        "{\"objects\": [{\"mesh\": \"p.obj\"}], \"camera\": {\"eye\": [%.4f, 0.05, %.4f], \"target\": [%.4f, "
        "0, %.4f]}, \"lights\": [{\"position\": [%.4f, 0.1, %.4f], \"intensity\": 0.1}]}",
        east + 0.1, north + 0.1, east, north, east + 0.1, north + 0.05);
    write_text("p.json", text.bytes);
    brdf_buffer_release(&text);
    brdf_png picture;
    REQUIRE(!run_command("brdf-render %s --size 64x64 -o p.png", with_camera ? "p.json" : "p.obj").status &&
            brdf_png_load("p.png", &picture, NULL));
    return picture;
}

TEST(a_mesh_in_map_coordinates_looks_as_at_the_origin) {
    for (int with_camera = 0; with_camera < 2; with_camera++) {
        brdf_png near = picture_at(0, 0, with_camera), far = picture_at(500000.25, 5400000.3, with_camera);
        int lit = 0, unlike = 0;
        for (int k = 0; k < 3 * 64 * 64; k++) {
            lit += near.rgb[k] > 20000;
            unlike += abs(near.rgb[k] - far.rgb[k]) > 257;
        }
        CHECK(lit > 600 && unlike <= lit / 100, "%d lit, %d unlike", lit, unlike);
        free(near.rgb);
        free(far.rgb);
    }
}

static bool open_and_free(void *name, brdf_error *error) {
    brdf_scene *scene =
        brdf_scene_open(name, &(brdf_scene_options){.size = sizeof(brdf_scene_options), .threads = 1}, error);
    bool opened = scene;
    brdf_scene_free(scene);
    return opened;
}

TEST(any_allocation_may_fail) {
    write_png("grey.png", 99, 99, 99);
    write_mesh("d 0.5\nmap_Kd -s 2 2 " SAMPLE "plain.jpg\nbump grey.png\nmap_Pr gone.png");
    fail_each_allocation(open_and_free, "a.obj");
}

int main(void) {
    const struct CMUnitTest cases[] = {
        cmocka_unit_test(an_mtl_becomes_the_nearest_model),
        cmocka_unit_test(textures_are_found_as_another_machine_named_them),
        cmocka_unit_test(a_bump_map_may_hold_heights_or_normals),
        cmocka_unit_test(an_mtl_may_glow_and_be_see_through),
        cmocka_unit_test(anisotropy_turns_from_u_toward_v),
        cmocka_unit_test(what_is_ignored_is_said),
        cmocka_unit_test(a_scene_replaces_the_materials_that_it_names),
        cmocka_unit_test(jpeg_of_each_kind_is_read_and_refused_when_cut),
        cmocka_unit_test(a_jpeg_that_declares_too_much_is_refused_from_its_header),
        cmocka_unit_test(a_mesh_in_map_coordinates_looks_as_at_the_origin),
        cmocka_unit_test(any_allocation_may_fail),
    };
    return RUN_TESTS(cases);
}
