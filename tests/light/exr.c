/* OpenEXR files, which the library itself writes here. */
#include "common/memory.h"
#include "render/image/radiance.h"
#include "tests/support/support.h"

#include <ImfCRgbaFile.h>
#include <openexr.h>

enum { WIDTH = 16, HEIGHT = 40, LEFT = -3, TOP = 5 };

static float expected_at(int index, int channel) {
    return 1 + (float)index / 64 + (float)channel;
}

/* The display window lies `shift` to the right of the data, and as far below. */
static void write_halves(const char *path, int compression, int channels, int shift) {
    ImfRgba pixels[WIDTH * HEIGHT] = {{0}};
    for (int k = 0; k < WIDTH * HEIGHT; k++) {
        ImfFloatToHalf(expected_at(k, 0), &pixels[k].r);
        ImfFloatToHalf(expected_at(k, 1), &pixels[k].g);
        ImfFloatToHalf(expected_at(k, 2), &pixels[k].b);
    }
    ImfHeader *header = ImfNewHeader();
    ImfHeaderSetDataWindow(header, LEFT, TOP, LEFT + WIDTH - 1, TOP + HEIGHT - 1);
    ImfHeaderSetDisplayWindow(header, LEFT + shift, TOP + shift, LEFT + WIDTH - 1 + shift,
                              TOP + HEIGHT - 1 + shift);
    ImfHeaderSetCompression(header, compression);
    ImfOutputFile *file = ImfOpenOutputFile(path, header, channels);
    uintptr_t origin = (uintptr_t)pixels - (TOP * WIDTH + LEFT) * sizeof *pixels;
    /* NOLINTNEXTLINE(performance-no-int-to-ptr) */
    REQUIRE(file && ImfOutputSetFrameBuffer(file, (ImfRgba *)origin, 1, WIDTH));
    REQUIRE(ImfOutputWritePixels(file, HEIGHT) && ImfCloseOutputFile(file));
    ImfDeleteHeader(header);
}

/* Uncompressed scanlines or tiles of 2 x 1 whole floats. `values` has blue, green and red for each. */
static void write_floats(const char *path, exr_storage_t storage, const float values[4][3][2]) {
    exr_context_t file;
    int part;
    bool tiled = storage == EXR_STORAGE_TILED;
    REQUIRE(!exr_start_write(&file, path, EXR_WRITE_FILE_DIRECTLY, NULL) &&
            !exr_add_part(file, "", storage, &part));
    REQUIRE(
        !exr_initialize_required_attr_simple(file, part, tiled ? 4 : 2, tiled ? 2 : 4, EXR_COMPRESSION_NONE));
    REQUIRE(!tiled || !exr_set_tile_descriptor(file, part, 2, 1, EXR_TILE_ONE_LEVEL, EXR_TILE_ROUND_DOWN));
    for (int c = 0; c < 3; c++)
        REQUIRE(!exr_add_channel(file, part, (char[]){"BGR"[c], 0}, EXR_PIXEL_FLOAT, EXR_PERCEPTUALLY_LINEAR,
                                 1, 1));
    REQUIRE(!exr_write_header(file));
    for (int k = 0; k < 4; k++)
        REQUIRE(!(tiled ? exr_write_tile_chunk(file, part, k % 2, k / 2, 0, 0, values[k], sizeof *values)
                        : exr_write_scanline_chunk(file, part, k, values[k], sizeof *values)));
    REQUIRE(!exr_finish(&file));
}

static bool load(void *path, brdf_error *error) {
    brdf_radiance picture = {0};
    bool loaded = brdf_radiance_load(path, &picture, error);
    free(picture.texels);
    return loaded;
}

TEST(each_compression_is_read) {
    static const int compressions[] = {IMF_NO_COMPRESSION, IMF_ZIP_COMPRESSION, IMF_PIZ_COMPRESSION,
                                       IMF_DWAB_COMPRESSION};
    for (size_t k = 0; k < BRDF_COUNT(compressions); k++) {
        brdf_error error;
        brdf_radiance picture = {0};
        write_halves("sky", compressions[k], IMF_WRITE_RGB, 0);
        REQUIRE_OK(brdf_radiance_load("sky", &picture, &error), error);
        REQUIRE(picture.width == WIDTH && picture.height == HEIGHT);
        for (int j = 0; j < 3 * WIDTH * HEIGHT; j++)
            ASSERT_NEAR(picture.texels[j / 3][j % 3] / expected_at(j / 3, j % 3), 1,
                        compressions[k] == IMF_DWAB_COMPRESSION ? 0.03 : 0.001);
        free(picture.texels);
    }
}

TEST(a_sun_past_half_floats_keeps_its_power) {
    static const float values[4][3][2] = {{{-1, NAN}}, {{INFINITY}}, {{0}}, {{0, 1e5f}, {0, 2e6f}, {0, 3}}};
    for (int tiled = 0; tiled < 2; tiled++) {
        brdf_error error;
        brdf_radiance picture = {0};
        write_floats("sun.exr", tiled ? EXR_STORAGE_TILED : EXR_STORAGE_SCANLINE, values);
        REQUIRE_OK(brdf_radiance_load("sun.exr", &picture, &error), error);
        REQUIRE(picture.texels[7][0] == 3 && picture.texels[7][1] == 2e6f && picture.texels[7][2] == 1e5f);
        REQUIRE(picture.texels[0][2] == 0 && picture.texels[1][2] == 0 && picture.texels[2][2] == 65504);
        free(picture.texels);
    }
    fail_each_allocation(load, "sun.exr");
}

TEST(the_picture_is_the_display_window) {
    enum { SHIFT = 4 };
    brdf_radiance picture = {0};
    write_halves("moved.exr", IMF_ZIP_COMPRESSION, IMF_WRITE_RGB, SHIFT);
    REQUIRE(brdf_radiance_load("moved.exr", &picture, NULL) && picture.width == WIDTH &&
            picture.height == HEIGHT);
    for (int k = 0; k < WIDTH * HEIGHT; k++) {
        bool has_data = k % WIDTH < WIDTH - SHIFT && k / WIDTH < HEIGHT - SHIFT;
        ASSERT_NEAR(picture.texels[k][0], has_data ? expected_at(k + SHIFT * WIDTH + SHIFT, 0) : 0, 0.01);
    }
    free(picture.texels);
}

/* Each part lists its channels in alphabetical order. They hold 1, 2, 3 and so on, through all the parts. */
static void write_layers(const char *const parts[2][8], const exr_attr_chromaticities_t *primaries) {
    exr_context_t file;
    int counts[2] = {0}, part;
    REQUIRE(!exr_start_write(&file, "layers.exr", EXR_WRITE_FILE_DIRECTLY, NULL));
    for (int p = 0; p < 2 && parts[p][0]; p++) {
        REQUIRE(!exr_add_part(file, p ? "second" : "first", EXR_STORAGE_SCANLINE, &part) &&
                !exr_initialize_required_attr_simple(file, part, 1, 1, EXR_COMPRESSION_NONE));
        REQUIRE(!primaries || !exr_attr_set_chromaticities(file, part, "chromaticities", primaries));
        for (; parts[p][counts[p]]; counts[p]++)
            REQUIRE(!exr_add_channel(file, part, parts[p][counts[p]], EXR_PIXEL_FLOAT,
                                     EXR_PERCEPTUALLY_LINEAR, 1, 1));
    }
    REQUIRE(!exr_write_header(file));
    static const float values[] = {1, 2, 3, 4, 5, 6, 7, 8};
    for (int p = 0; p < 2 && parts[p][0]; p++)
        REQUIRE(!exr_write_scanline_chunk(file, p, 0, values + (p ? counts[0] : 0),
                                          (size_t)counts[p] * sizeof *values));
    REQUIRE(!exr_finish(&file));
}

static void check_only_texel(float red, float green, float blue) {
    brdf_error error;
    brdf_radiance picture = {0};
    REQUIRE_OK(brdf_radiance_load("layers.exr", &picture, &error), error);
    ASSERT_NEAR(picture.texels[0][0], red, 2e-3);
    ASSERT_NEAR(picture.texels[0][1], green, 2e-3);
    ASSERT_NEAR(picture.texels[0][2], blue, 2e-3);
    free(picture.texels);
}

TEST(the_finished_picture_is_found_among_layers_and_parts) {
    write_layers((const char *const[2][8]){{"V.AO.B", "V.AO.G", "V.AO.R", "V.Combined.B", "V.Combined.G",
                                            "V.Combined.R"}},
                 NULL);
    check_only_texel(6, 5, 4);
    fail_each_allocation(load, "layers.exr");
    write_layers((const char *const[2][8]){{"N.X", "N.Y", "N.Z"}, {"sky.blue", "sky.green", "sky.red"}},
                 NULL);
    check_only_texel(6, 5, 4);
    write_layers((const char *const[2][8]){{"Z"}, {"B", "G", "R"}}, NULL);
    check_only_texel(4, 3, 2);
    write_layers((const char *const[2][8]){{"N.X", "N.Y", "sky.Y"}}, NULL);
    check_only_texel(3, 3, 3);
    brdf_error error;
    write_layers((const char *const[2][8]){{"day.B", "day.G", "day.R", "night.B", "night.G", "night.R"}},
                 NULL);
    REQUIRE(!load("layers.exr", &error));
    ASSERT_CONTAINS(error.cause, "(day, night)");
}

/* The factors are the usual ones from ACEScg to sRGB, with Bradford's adaptation, and from XYZ. */
TEST(chromaticities_become_those_of_srgb) {
    static const char *const plain[2][8] = {{"A", "B", "G", "R"}};
    write_layers(plain, &(exr_attr_chromaticities_t){0.713f, 0.293f, 0.165f, 0.830f, 0.128f, 0.044f, 0.32168f,
                                                     0.33767f});
    check_only_texel(4 * 1.70505f - 3 * 0.62179f - 2 * 0.08326f, -4 * 0.13026f + 3 * 1.14080f - 2 * 0.01055f,
                     -4 * 0.02400f - 3 * 0.12897f + 2 * 1.15297f);
    write_layers(plain, &(exr_attr_chromaticities_t){1, 0, 0, 1, 0, 0, 1 / 3.0f, 1 / 3.0f});
    check_only_texel(4 * 3.24097f - 3 * 1.53738f - 2 * 0.49861f, -4 * 0.96924f + 3 * 1.87597f + 2 * 0.04156f,
                     4 * 0.05563f - 3 * 0.20398f + 2 * 1.05697f);
}

/* Its windows claim 16,384 x 8,192, and it is long enough for their table of chunks. */
TEST(a_file_that_lacks_its_pixels_is_refused_before_memory_is_taken) {
    static const char *const layouts[][2][8] = {{{"B", "G", "R"}}, {{"sky.B", "sky.G", "sky.R"}}};
    for (size_t k = 0; k < BRDF_COUNT(layouts); k++) {
        enum { PADDED_BYTES = 1 << 17 };
        size_t size;
        write_layers(layouts[k], NULL);
        char *bytes = read_bytes("layers.exr", &size), *padded = calloc(PADDED_BYTES, 1);
        REQUIRE(padded);
        memcpy(padded, bytes, size);
        for (char *at = padded; (at = memmem(at + 1, size - (size_t)(at + 1 - padded), "box2i", 6));)
            memcpy(at + 6 + sizeof(int32_t), (int32_t[]){0, 0, 16383, 8191}, sizeof(int32_t[4]));
        write_bytes("boastful.exr", padded, PADDED_BYTES);
        brdf_error error;
        brdf_radiance picture = {0};
        REQUIRE(!brdf_radiance_load("boastful.exr", &picture, &error) && error.status == BRDF_ERROR_INPUT &&
                !picture.texels);
        free(bytes);
        free(padded);
    }
}

TEST(a_picture_without_colour_and_every_prefix_are_refused) {
    brdf_error error;
    write_halves("alpha.exr", IMF_ZIP_COMPRESSION, IMF_WRITE_A, 0);
    REQUIRE(!load("alpha.exr", &error));
    ASSERT_CONTAINS(error.cause, "no channel named R");
    write_floats("whole.exr", EXR_STORAGE_SCANLINE, (const float[4][3][2]){{{1}}});
    size_t size;
    char *bytes = read_bytes("whole.exr", &size);
    while (size--) {
        write_bytes("cut.exr", bytes, size);
        REQUIRE(!load("cut.exr", &error) && error.status == BRDF_ERROR_INPUT);
    }
    free(bytes);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_compression_is_read),
        cmocka_unit_test(a_sun_past_half_floats_keeps_its_power),
        cmocka_unit_test(the_picture_is_the_display_window),
        cmocka_unit_test(the_finished_picture_is_found_among_layers_and_parts),
        cmocka_unit_test(chromaticities_become_those_of_srgb),
        cmocka_unit_test(a_file_that_lacks_its_pixels_is_refused_before_memory_is_taken),
        cmocka_unit_test(a_picture_without_colour_and_every_prefix_are_refused)};
    return RUN_TESTS(tests);
}
