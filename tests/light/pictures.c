/* Radiance HDR files. */
#include "common/memory.h"
#include "render/image/radiance.h"
#include "tests/support/support.h"

#define HEADER "#?RADIANCE\n# a comment\nFORMAT=32-bit_rle_rgbe\n\n"
#define FILE_OF(text)                                                                                        \
    { "sky.hdr", (const unsigned char *)(text), sizeof(text) - 1, false }

/* Red counts from 1 to 6; the exponent 136 leaves a byte as it is. */
#define SIX "\1\0\0\x88\2\0\0\x88\3\0\0\x88\4\0\0\x88\5\0\0\x88\6\0\0\x88"
/* Eight pixels whose red is 9, 9, 9, 9, 9, 1, 2, 3, by channel and by pixel. */
#define CHANNEL_RUNS                                                                                         \
    "\2\2\0\x08"                                                                                             \
    "\x85\x09\3\1\2\3"                                                                                       \
    "\x88\0"                                                                                                 \
    "\x88\0"                                                                                                 \
    "\x88\x88"
#define PIXEL_RUNS "\x09\0\0\x88\1\1\1\4\1\0\0\x88\2\0\0\x88\3\0\0\x88"

static const struct example {
    brdf_file file;
    int width;
    const char *reds;
} examples[] = {
    {FILE_OF(HEADER "-Y 2 +X 3\n" SIX), 3, "123456"},
    {FILE_OF(HEADER "+Y 2 +X 3\n" SIX), 3, "456123"},
    {FILE_OF(HEADER "-Y 2 -X 3\n" SIX), 3, "321654"},
    {FILE_OF(HEADER "+X 3 -Y 2\n" SIX), 3, "135246"},
    {FILE_OF("#?RGBE\r\nEXPOSURE= 0.25\r\nEXPOSURE=4\r\nCOLORCORR=0.5 1 1\r\n\r\n-Y 1 +X 1\r\n\3\0\0\x88"), 1,
     "6"},
    {FILE_OF(
         "#?RADIANCE\nin.hdr:\n\tEXPOSURE=8\n\t\n\tFORMAT=32-bit_rle_xyze\n  COLORCORR=2 2 2\npcomb in.hdr\n"
         "PRIMARIES=0 0 0 0 0 0 0 0\n\n-Y 2 +X 3\n" SIX),
     3, "123456"},
    {FILE_OF("#?RADIANCE\nPRIMARIES= 0.640 0.330 0.300 0.600 0.150 0.060 0.313 0.329\n\n-Y 2 +X 3\n" SIX), 3,
     "123456"},
    {FILE_OF(HEADER "-Y 2 +X 8\n" CHANNEL_RUNS PIXEL_RUNS), 8, "9999912399999123"},
    {FILE_OF(HEADER "-Y 2 +X 8\n" PIXEL_RUNS CHANNEL_RUNS), 8, "9999912399999123"}};

static bool parse(void *file, brdf_error *error) {
    brdf_radiance picture = {0};
    bool parsed = brdf_radiance_parse_hdr(file, &picture, error);
    free(picture.texels);
    return parsed;
}

TEST(every_encoding_and_orientation_is_read) {
    for (const struct example *e = examples; e < examples + BRDF_COUNT(examples); e++) {
        brdf_error error;
        brdf_radiance picture = {0};
        REQUIRE_OK(brdf_radiance_parse_hdr(&e->file, &picture, &error), error);
        REQUIRE(picture.width == e->width && picture.width * picture.height == (int)strlen(e->reds));
        for (int k = 0; e->reds[k]; k++)
            REQUIRE(picture.texels[k][0] == (float)(e->reds[k] - '0') && picture.texels[k][1] == 0);
        free(picture.texels);
    }
}

/* Rec. 2020 to sRGB as ITU-R BT.2407 gives it; and Radiance's own, whose white is not sRGB's. */
TEST(primaries_become_those_of_srgb) {
    static const struct {
        brdf_file file;
        float rgb[3];
    } cases[] = {
        {FILE_OF("#?RADIANCE\nPRIMARIES=0.708 0.292 0.170 0.797 0.131 0.046 0.3127 0.3290\n\n-Y 1 +X "
                 "1\n\3\2\1\x88"),
         {3 * 1.6605f - 2 * 0.5876f - 0.0728f, -3 * 0.1246f + 2 * 1.1329f - 0.0083f,
          -3 * 0.0182f - 2 * 0.1006f + 1.1187f}},
        {FILE_OF(
             "#?RADIANCE\nPRIMARIES=0.64 0.33 0.29 0.60 0.15 0.06 0.3333 0.3333\n\n-Y 1 +X 1\n\2\2\2\x88"),
         {2, 2, 2}}};
    for (size_t k = 0; k < BRDF_COUNT(cases); k++) {
        brdf_radiance picture = {0};
        REQUIRE(brdf_radiance_parse_hdr(&cases[k].file, &picture, NULL));
        for (int c = 0; c < 3; c++)
            ASSERT_NEAR(picture.texels[0][c], cases[k].rgb[c], 1e-3);
        free(picture.texels);
    }
}

TEST(every_prefix_is_refused) {
    for (const struct example *e = examples; e < examples + BRDF_COUNT(examples); e++)
        for (size_t size = 0; size < e->file.size; size++) {
            brdf_error error = {0};
            unsigned char *bytes = malloc(size + !size);
            REQUIRE(bytes);
            memcpy(bytes, e->file.bytes, size);
            REQUIRE(!parse(&(brdf_file){"sky.hdr", bytes, size, false}, &error) &&
                    error.status == BRDF_ERROR_INPUT);
            free(bytes);
        }
}

TEST(refusals_say_why) {
    static struct {
        brdf_file file;
        const char *cause;
    } cases[] = {{FILE_OF("\x89PNG\r\n"), "not a Radiance HDR or OpenEXR picture"},
                 {FILE_OF(HEADER "-Y 2 +X 16385\n" SIX), "1 to 16384 a side"},
                 {FILE_OF(HEADER "-Y 0 +X 1e300\n"), "outside the limits"},
                 {FILE_OF(HEADER "-Y 2 +Y 3\n" SIX), "expected a size"},
                 {FILE_OF("#?RADIANCE\nFORMAT=32-bit_rle_xyze\n\n"), "ra_xyze"},
                 {FILE_OF("#?RADIANCE\nEXPOSURE=0\n\n"), "EXPOSURE"},
                 {FILE_OF(HEADER "-Y 1 +X 9\n" CHANNEL_RUNS), "scanline 1 of 1 is damaged"},
                 {FILE_OF(HEADER "-Y 1 +X 8\n\2\2\0\x08\x89\0"), "damaged"},
                 {FILE_OF(HEADER "-Y 1 +X 4\n" PIXEL_RUNS), "damaged"}};
    for (size_t k = 0; k < BRDF_COUNT(cases); k++) {
        brdf_error error;
        REQUIRE(!parse(&cases[k].file, &error));
        ASSERT_CONTAINS(error.file, "sky.hdr");
        ASSERT_CONTAINS(error.cause, cases[k].cause);
    }
}

TEST(running_out_of_memory_is_an_error) {
    brdf_file file = examples[0].file;
    fail_each_allocation(parse, &file);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_encoding_and_orientation_is_read), cmocka_unit_test(every_prefix_is_refused),
        cmocka_unit_test(primaries_become_those_of_srgb), cmocka_unit_test(refusals_say_why),
        cmocka_unit_test(running_out_of_memory_is_an_error)};
    return RUN_TESTS(tests);
}
