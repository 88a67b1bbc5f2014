/* Built-in shapes, textures, and PNG in both directions. */
#include "tests/support/support.h"

#include "common/png_codec.h"
#include "common/random.h"
#include "common/srgb.h"
#include "render/image/image.h"
#include "render/image/texture.h"
#include "render/mesh/soup.h"
#include "scene_file/shape_fields.h"

#include <endian.h>
#include <libdeflate.h>
#include <png.h>

static brdf_shape read_shape(const char *text) {
    brdf_error error;
    brdf_shape shape;
    brdf_field object = brdf_field_root(json_loads(text, 0, NULL), "shape", &error);
    REQUIRE(object.value);
    REQUIRE_OK(brdf_read_shape(&object, &shape), error);
    json_decref(object.value);
    return shape;
}

static const struct {
    const char *text;
    double volume; /* 0 for an open surface */
} SHAPES[] = {
    {"{\"shape\": \"sphere\", \"segments\": 96}", 4 * BRDF_PI / 3},
    {"{\"shape\": \"torus\", \"segments\": 96, \"thickness\": 0.25}", BRDF_PI *BRDF_PI / 8},
    {"{\"shape\": \"cylinder\", \"segments\": [96, 2]}", 2 * BRDF_PI},
    /* The length of this trefoil is 14.123, by numerical integration. */
    {"{\"shape\": \"knot\", \"segments\": [256, 48], \"thickness\": 0.1}", BRDF_PI * 0.01 * 14.123},
    {"{\"shape\": \"lathe\", \"segments\": [96, 3], \"profile\": "
     "[[0,0],[0,0],[1,0],[1,0],[1,0],[0,3],[0,3]]}",
     BRDF_PI},
    {"{\"shape\": \"spline\", \"patches\": [[[[0,0,0],[1,0,1],[2,0,0],[3,0,1],[4,0,0]],"
     "[[0,1,0],[1,1,2],[2,1,0],[3,1,0],[4,1,1]], [[0,2,1],[1,2,0],[2,2,1],[3,2,0],[4,2,0]],"
     "[[0,3,0],[1,3,0],[2,3,0],[3,3,1],[4,3,0]]]]}",
     0},
    {"{\"shape\": \"plane\", \"segments\": 3}", 0},
    {"{\"shape\": \"bezier\", \"patches\": [[[0,0,0],[1,0,1],[2,0,0],[3,0,1],[0,1,0],[1,1,2],[2,1,0],[3,1,0],"
     "[0,2,1],[1,2,0],[2,2,1],[3,2,0],[1,3,0],[1,3,0],[1,3,0],[1,3,0]]]}",
     0}};

TEST(derivatives_agree_with_differences_of_positions) {
    const double h = 2e-4;
    for (size_t k = 0; k < BRDF_COUNT(SHAPES); k++) {
        brdf_shape shape = read_shape(SHAPES[k].text);
        for (uint64_t seed = 0; seed < 50; seed++) {
            uint64_t random = seed;
            double u = 0.1 + 0.8 * random_float(&random), v = 0.1 + 0.8 * random_float(&random);
            brdf_surface_point p = brdf_shape_point(&shape, 0, u, v);
            vec3 du = vec3_sub(brdf_shape_point(&shape, 0, u + h, v).position,
                               brdf_shape_point(&shape, 0, u - h, v).position);
            vec3 dv = vec3_sub(brdf_shape_point(&shape, 0, u, v + h).position,
                               brdf_shape_point(&shape, 0, u, v - h).position);
            CHECK(vec3_length(vec3_sub(vec3_unit(du), vec3_unit(p.du))) < 2e-3f, "du of %s", SHAPES[k].text);
            CHECK(vec3_length(vec3_sub(vec3_unit(dv), vec3_unit(p.dv))) < 2e-3f, "dv of %s", SHAPES[k].text);
        }
        free(shape.patches);
    }
}

/* The survey's example, V = (2 s, t^2, 4 + 2 s t) at s = 2, t = 1, as a patch over s = 3 u, t = 3 v. */
TEST(a_bezier_patch_has_the_normal_worked_in_the_survey) {
    static const float t_squared[] = {0, 0, 3, 9};
    brdf_patch patch = {0};
    for (int j = 0; j < 4; j++)
        for (int i = 0; i < 4; i++)
            patch.points[4 * j + i] = (vec3){(float)(2 * i), t_squared[j], (float)(4 + 2 * i * j)};
    brdf_shape shape = {.kind = BRDF_BEZIER, .segments = {3, 3}, .patches = &patch, .patch_count = 1};
    brdf_mesh mesh;
    REQUIRE(brdf_shape_mesh(&shape, &mesh, NULL));
    ASSERT_NEAR(vec3_length(vec3_sub(mesh.positions[6], (vec3){4, 1, 8})), 0, 1e-5);
    ASSERT_NEAR(vec3_length(vec3_sub(mesh.normals[6], (vec3){-0.408f, -0.816f, 0.408f})), 0, 1e-3);
    brdf_mesh_release(&mesh);
}

static uint64_t hash_position(vec3 p) {
    const float coordinates[] = {p.x + 0.0f, p.y + 0.0f, p.z + 0.0f};
    uint64_t state = libdeflate_crc32(0, coordinates, sizeof coordinates);
    return random_bits(&state);
}

/* In a mesh without cracks each edge is met once in each direction, at the very same positions. */
TEST(closed_shapes_are_watertight_and_face_outward) {
    for (size_t k = 0; k < BRDF_COUNT(SHAPES); k++) {
        brdf_shape shape = read_shape(SHAPES[k].text);
        brdf_mesh mesh;
        REQUIRE(brdf_shape_mesh(&shape, &mesh, NULL));
        uint64_t unmatched = 0;
        double volume = 0;
        for (size_t t = 0; t < mesh.triangle_count; t++) {
            const uint32_t *v = mesh.triangles[t];
            const vec3 p[] = {mesh.positions[v[0]], mesh.positions[v[1]], mesh.positions[v[2]]};
            vec3 cross = vec3_cross(vec3_sub(p[1], p[0]), vec3_sub(p[2], p[0]));
            volume += vec3_dot(p[0], cross) / 6;
            for (int i = 0; i < 3; i++) {
                uint64_t a = hash_position(p[i]), b = hash_position(p[(i + 1) % 3]);
                unmatched += a * b * (a - b);
                CHECK(vec3_dot(mesh.normals[v[i]], vec3_unit(cross)) > 0.9f, "%s", SHAPES[k].text);
                ASSERT_NEAR(vec3_dot(mesh.normals[v[i]], mesh.tangents[v[i]]), 0, 1e-4);
            }
        }
        CHECK(!unmatched == (SHAPES[k].volume > 0), "%s", SHAPES[k].text);
        if (SHAPES[k].volume > 0)
            ASSERT_NEAR(volume / SHAPES[k].volume, 1, 0.006);
        brdf_mesh_release(&mesh);
        free(shape.patches);
    }
}

static brdf_texture texture_of(const void *pixels, int width, int height, int depth, brdf_texture_kind kind,
                               float bump_height) {
    brdf_buffer png = {0};
    brdf_png_encode(&png, pixels, width, height, 3, depth);
    brdf_texture texture;
    REQUIRE(brdf_texture_load(&(brdf_file){"a.png", (unsigned char *)png.bytes, png.size, false}, kind,
                              bump_height, NULL, &texture, NULL));
    brdf_buffer_release(&png);
    return texture;
}

TEST(a_picture_of_8_bits_takes_4_bytes_a_texel_and_keeps_every_level) {
    uint8_t ramp[256][3];
    for (int k = 0; k < 3 * 256; k++)
        ramp[k / 3][k % 3] = (uint8_t)(k / 3);
    brdf_texture colours = texture_of(ramp, 256, 1, 8, BRDF_COLOUR_MAP, 0),
                 numbers = texture_of(ramp, 256, 1, 8, BRDF_NORMAL_MAP, 0);
    REQUIRE(colours.packed && !colours.texels && numbers.packed);
    float values[4];
    double mean = 0;
    for (size_t k = 0; k < BRDF_COUNT(ramp) * 3; k++) {
        const size_t code = k / 3;
        brdf_texel_values(&colours, code, values);
        ASSERT_NEAR(255 * srgb_encode(values[k % 3]), (double)code, 0.2);
        brdf_texel_values(&numbers, code, values);
        ASSERT_NEAR(255 * values[k % 3], (double)code, 1e-4);
        mean += srgb_decode((float)code / 255) / (3 * 256);
    }
    brdf_texture_mean(&colours, values);
    ASSERT_NEAR(values[2], mean, 1e-3);
    brdf_texture_release(&colours);
    brdf_texture_release(&numbers);
}

TEST(mipmaps_keep_the_mean_in_linear_light_at_odd_sizes) {
    enum { WIDTH = 13, HEIGHT = 6 };
    uint16_t rgb[WIDTH * HEIGHT][3];
    uint64_t random = 1;
    double mean = 0;
    for (int k = 0; k < WIDTH * HEIGHT; k++) {
        rgb[k][0] = (uint16_t)random_bits(&random);
        rgb[k][1] = k < WIDTH ? 65535 : 0;
        rgb[k][2] = 0x8080;
        mean += 65535 * srgb_decode((float)rgb[k][0] / 65535) / (WIDTH * HEIGHT);
    }
    brdf_texture t = texture_of(rgb, WIDTH, HEIGHT, 16, BRDF_COLOUR_MAP, 0);
    assert_int_equal(t.level_count, 4);
    REQUIRE(t.texels[0][1] == 0 && t.texels[WIDTH * (HEIGHT - 1)][1] == 65535);
    const uint16_t *top = t.texels[t.levels[3].first];
    ASSERT_NEAR(top[0], mean, 2);
    ASSERT_NEAR(top[1], 65535.0 / HEIGHT, 2);
    ASSERT_NEAR(top[2], 0.21586 * 65535, 2);
    free(t.texels);
}

TEST(a_bump_map_leans_normals_downhill) {
    enum { SIDE = 8 };
    uint16_t rgb[SIDE * SIDE][3];
    for (int k = 0; k < SIDE * SIDE; k++)
        rgb[k][0] = rgb[k][1] = rgb[k][2] = (uint16_t)(4096 * (k % SIDE) + 2048 * (SIDE - 1 - k / SIDE));
    brdf_texture t = texture_of(rgb, SIDE, SIDE, 16, BRDF_BUMP_MAP, 2);
    const double expected[] = {-1 / 1.5, -0.5 / 1.5, 1 / 1.5};
    for (int c = 0; c < 3; c++)
        ASSERT_NEAR(t.texels[3 * SIDE + 3][c] / 32767.5 - 1, expected[c], 1e-4);
    free(t.texels);
}

static bool decode(const void *bytes, size_t size, brdf_png *png, brdf_error *error) {
    return brdf_png_decode(&(brdf_file){"map.png", bytes, size, false}, png, error);
}

enum { AFTER_HEADER = 33, SAMPLE_VALUES = 12 };
static const uint16_t SAMPLE[SAMPLE_VALUES] = {0,     1,     255,   256,   999,   12345,
                                               32768, 40000, 50000, 65534, 65535, 7};

static void add_chunk(brdf_buffer *file, const char *type_and_data, size_t size) {
    uint32_t length = htobe32((uint32_t)size - 4), crc = htobe32(libdeflate_crc32(0, type_and_data, size));
    brdf_buffer_add(file, &length, 4);
    brdf_buffer_add(file, type_and_data, size);
    brdf_buffer_add(file, &crc, 4);
}

TEST(colour_chunks_change_no_value) {
    static const struct {
        char bytes[40];
        size_t size;
    } chunks[] = {{"gAMA\0\0\xb1\x8f", 8},  {"gAMA\0\1\x86\xa0", 8}, {"sRGB", 5},
                  {"cHRM\0\0\x7a\x26", 36}, {"iCCPbroken", 14},      {"cICP\x09\x10\0\1", 8},
                  {"sBIT\5\5\5", 7},        {"bKGD\1\2", 10},        {"tRNS\0\0\0\1\0\xff", 10}};
    brdf_buffer plain = {0};
    brdf_png_encode(&plain, SAMPLE, 2, 2, 3, 16);
    for (size_t k = 0; k < BRDF_COUNT(chunks); k++) {
        brdf_buffer file = {0};
        brdf_buffer_add(&file, plain.bytes, AFTER_HEADER);
        add_chunk(&file, chunks[k].bytes, chunks[k].size);
        brdf_buffer_add(&file, plain.bytes + AFTER_HEADER, plain.size - AFTER_HEADER);
        brdf_png png;
        brdf_error error;
        REQUIRE_OK(decode(file.bytes, file.size, &png, &error), error);
        assert_memory_equal(png.rgb, SAMPLE, sizeof SAMPLE);
        free(png.rgb);
        brdf_buffer_release(&file);
    }
    brdf_buffer_release(&plain);
}

static void check_size_refused(const brdf_buffer *plain, uint32_t side, const char *cause) {
    char header[17] = "IHDR";
    memcpy(header + 12, plain->bytes + 24, 5);
    side = htobe32(side);
    memcpy(mempcpy(header + 4, &side, 4), &side, 4);
    brdf_buffer file = {0};
    brdf_buffer_add(&file, plain->bytes, 8);
    add_chunk(&file, header, sizeof header);
    brdf_buffer_add(&file, plain->bytes + AFTER_HEADER, plain->size - AFTER_HEADER);
    brdf_png png;
    brdf_error error;
    REQUIRE(!decode(file.bytes, file.size, &png, &error));
    ASSERT_CONTAINS(error.cause, cause);
    brdf_buffer_release(&file);
}

TEST(a_cut_or_boastful_png_is_refused) {
    brdf_buffer plain = {0};
    brdf_png_encode(&plain, SAMPLE, 2, 2, 3, 16);
    for (size_t size = 1; size < plain.size; size++) {
        brdf_png png;
        brdf_error error;
        void *prefix = malloc(size);
        REQUIRE(prefix && !decode(memcpy(prefix, plain.bytes, size), size, &png, &error));
        assert_string_equal(error.file, "map.png");
        free(prefix);
    }
    check_size_refused(&plain, 16385, "limit of 16384");
    check_size_refused(&plain, 16384, "promises more");
    brdf_buffer_release(&plain);
}

/* Flat stretches of every length, noise, or steps so uneven that plain Huffman codes would be too long. */
static brdf_image random_image(uint64_t seed) {
    uint64_t random = seed;
    int most = seed % 16 < 3 ? 700 : 40;
    brdf_image image = {1 + (int)(random_float(&random) * (float)most),
                        1 + (int)(random_float(&random) * (float)most), seed % 2, NULL, NULL};
    size_t row = 4 * (size_t)image.width, size = row * (size_t)image.height;
    image.srgb = calloc(size, 1);
    REQUIRE(image.srgb);
    for (size_t k = 0; k < size; k++) {
        uint64_t bits = random_bits(&random);
        uint64_t step = seed % 3 == 0   ? bits % 200 == 0
                        : seed % 3 == 1 ? bits
                                        : (uint64_t)__builtin_ctzll(bits);
        image.srgb[k] = (uint8_t)((k < row ? 0 : image.srgb[k - row]) + step);
    }
    return image;
}

TEST(libpng_reads_frames_back_and_threads_change_no_byte) {
    brdf_pool *pool = brdf_pool_create(3, NULL);
    for (uint64_t seed = 0; seed < 60; seed++) {
        brdf_image image = random_image(seed);
        brdf_buffer one = {0}, many = {0};
        brdf_image_encode_png(&image, NULL, &one);
        brdf_image_encode_png(&image, pool, &many);
        CHECK(one.size == many.size && !memcmp(one.bytes, many.bytes, one.size), "seed %d", (int)seed);
        size_t count = (size_t)image.width * (size_t)image.height;
        uint8_t *pixels = malloc(4 * count);
        png_image read = {.version = PNG_IMAGE_VERSION};
        REQUIRE(pixels && png_image_begin_read_from_memory(&read, one.bytes, one.size));
        read.format = PNG_FORMAT_RGBA;
        CHECK(png_image_finish_read(&read, NULL, pixels, 0, NULL) && !read.warning_or_error, "seed %d: %s",
              (int)seed, read.message);
        for (size_t k = 0; k < 4 * count; k++)
            CHECK(pixels[k] == (k % 4 == 3 && !image.transparent ? 255 : image.srgb[k]), "seed %d",
                  (int)seed);
        free(pixels);
        free(image.srgb);
        brdf_buffer_release(&one);
        brdf_buffer_release(&many);
    }
    brdf_pool_free(pool);
}

static bool save_image(void *image, brdf_error *error) {
    return brdf_image_write(image, "saved.png", 1, error);
}

TEST(any_allocation_may_fail_in_saving) {
    brdf_image image = random_image(5);
    fail_each_allocation(save_image, &image);
    free(image.srgb);
}

int main(void) {
    const struct CMUnitTest cases[] = {
        cmocka_unit_test(derivatives_agree_with_differences_of_positions),
        cmocka_unit_test(a_bezier_patch_has_the_normal_worked_in_the_survey),
        cmocka_unit_test(closed_shapes_are_watertight_and_face_outward),
        cmocka_unit_test(a_picture_of_8_bits_takes_4_bytes_a_texel_and_keeps_every_level),
        cmocka_unit_test(mipmaps_keep_the_mean_in_linear_light_at_odd_sizes),
        cmocka_unit_test(a_bump_map_leans_normals_downhill),
        cmocka_unit_test(colour_chunks_change_no_value),
        cmocka_unit_test(a_cut_or_boastful_png_is_refused),
        cmocka_unit_test(libpng_reads_frames_back_and_threads_change_no_byte),
        cmocka_unit_test(any_allocation_may_fail_in_saving),
    };
    return RUN_TESTS(cases);
}
