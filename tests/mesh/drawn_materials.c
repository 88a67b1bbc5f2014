/* glTF's materials as they are drawn, by every kernel, adaptively and exhaustively. Each scene is a few cards
 * that face the camera, with pictures whose left and right halves differ. */
#include "tests/support/support.h"

#include "common/memory.h"
#include "common/png_codec.h"
#include "common/srgb.h"
#include "factorize/standard/standard.h"
#include "render/pipeline/frame.h"

#include <endian.h>
#include <zlib.h>

enum { SIDE = 41, LEFT = 10, RIGHT = 30, MIDDLE = 20, PICTURE_WIDTH = 16 };

/* From here a card of side 2 fills the picture. */
#define EYE 10.0f
#define CAMERA "'camera': {'eye': [0, 0, 10], 'target': [0, 0, 0], 'fov': 11.421186}"
#define LAMP "{'direction': [0.3, 0.2, 1], 'irradiance': 1}"
#define SKY "{'environment': 'white.hdr'}"
static const vec3 TO_LAMP = {0.3f, 0.2f, 1};

/* The second set of texture coordinates runs from right to left. */
static const struct {
    float positions[4][3], uvs[4][2], second_uvs[4][2];
    uint8_t colours[4][4];
} CARD = {{{-1, -1, 0}, {1, -1, 0}, {1, 1, 0}, {-1, 1, 0}},
          {{0, 1}, {1, 1}, {1, 0}, {0, 0}},
          {{1, 1}, {0, 1}, {0, 0}, {1, 0}},
          {{255, 0, 51, 255}, {0, 255, 51, 0}, {0, 255, 51, 0}, {255, 0, 51, 255}}};

/* Takes ' for ". */
static void write_json(const char *path, brdf_buffer *text) {
    for (char *at = text->bytes; (at = strchr(at, '\''));)
        *at = '"';
    write_text(path, text->bytes);
    brdf_buffer_release(text);
}

/* Texture 0 repeats, 1 is clamped and 2 mirrored. */
static void write_picture(const uint8_t left[4], const uint8_t right[4]) {
    uint8_t pixels[PICTURE_WIDTH][4];
    for (int x = 0; x < PICTURE_WIDTH; x++)
        memcpy(pixels[x], x < PICTURE_WIDTH / 2 ? left : right, sizeof *pixels);
    brdf_buffer png = {0};
    brdf_png_encode(&png, pixels, PICTURE_WIDTH, 1, 4, 8);
    write_bytes("halves.png", png.bytes, png.size);
    brdf_buffer_release(&png);
}

typedef struct card {
    const char *material, *node, *attributes; /* members; the last two may be NULL, and start with a comma */
} card;

static void write_cards(const card *cards, size_t count) {
    brdf_buffer text = {0};
    write_bytes("card.bin", &CARD, sizeof CARD);
    brdf_buffer_print(
        &text,
        "{'asset': {'version': '2.0'}, 'buffers': [{'uri': 'card.bin'}], 'bufferViews': [{'buffer': 0, "
        "'byteLength': 128}], 'images': [{'uri': 'halves.png'}], 'samplers': [{'wrapS': 33071}, {'wrapS': "
        "33648}], "
        "'textures': [{'source': 0}, {'source': 0, 'sampler': 0}, {'source': 0, 'sampler': 1}], 'accessors': "
        "["
        "{'bufferView': 0, 'count': 4, 'componentType': 5126, 'type': 'VEC3'},"
        "{'bufferView': 0, 'count': 4, 'componentType': 5126, 'type': 'VEC2', 'byteOffset': 48},"
        "{'bufferView': 0, 'count': 4, 'componentType': 5126, 'type': 'VEC2', 'byteOffset': 80},"
        "{'bufferView': 0, 'count': 4, 'componentType': 5121, 'type': 'VEC4', 'byteOffset': 112, "
        "'normalized': true}");
    brdf_buffer_print(&text, "], 'materials': [");
    for (size_t k = 0; k < count; k++)
        brdf_buffer_print(&text, "%s{%s}", k ? "," : "", cards[k].material);
    brdf_buffer_print(&text, "], 'meshes': [");
    for (size_t k = 0; k < count; k++)
        brdf_buffer_print(&text,
                          "%s{'primitives': [{'mode': 6, 'material': %zu, 'attributes': {'POSITION': 0, "
                          "'TEXCOORD_0': 1, 'TEXCOORD_1': 2 %s}}]}",
                          k ? "," : "", k, cards[k].attributes ? cards[k].attributes : "");
    brdf_buffer_print(&text, "], 'nodes': [");
    for (size_t k = 0; k < count; k++)
        brdf_buffer_print(&text, "%s{'mesh': %zu %s}", k ? "," : "", k, cards[k].node ? cards[k].node : "");
    brdf_buffer_print(&text, "], 'scenes': [{'nodes': [0");
    for (size_t k = 1; k < count; k++)
        brdf_buffer_print(&text, ",%zu", k);
    brdf_buffer_print(&text, "]}]}");
    write_json("cards.gltf", &text);
}

#define WRITE_CARDS(...) write_cards((const card[]){__VA_ARGS__}, BRDF_COUNT(((const card[]){__VA_ARGS__})))

typedef struct setting {
    const char *lights, *image, *object; /* the last two may be NULL, and start with a comma */
} setting;

static brdf_scene *open_cards(setting s) {
    static const char white[] = "#?RADIANCE\n\n-Y 1 +X 2\n\x80\x80\x80\x81\x80\x80\x80\x81";
    write_bytes("white.hdr", white, sizeof white - 1);
    brdf_buffer text = {0};
    brdf_buffer_print(&text,
                      "{'image': {'width': %d, 'height': %d %s}, " CAMERA ", 'lights': [%s], "
                      "'objects': [{'mesh': 'cards.gltf' %s}]}",
                      SIDE, SIDE, s.image ? s.image : "", s.lights, s.object ? s.object : "");
    write_json("scene.json", &text);
    brdf_error error;
    brdf_scene *scene = brdf_scene_open(
        "scene.json", &(brdf_scene_options){.size = sizeof(brdf_scene_options), .threads = 1}, &error);
    REQUIRE_OK(scene, error);
    return scene;
}

static brdf_image *draw(const brdf_scene *scene, const char *kernel, int samples, bool exhaustive) {
    brdf_error error;
    brdf_render_options options = {.size = sizeof options,
                                   .samples = samples,
                                   .linear = 1,
                                   .threads = 1,
                                   .kernel = kernel,
                                   .exhaustive = exhaustive};
    brdf_image *image = brdf_render(scene, &options, &error);
    REQUIRE_OK(image, error);
    return image;
}

static const float *pixel_at(const brdf_image *image, int column) {
    return brdf_image_linear(image) + 4 * (ptrdiff_t)(MIDDLE * SIDE + column);
}

/* Of a pixel in the middle row. */
typedef struct probe {
    int column;
    float rgb[3], clearness; /* 1 - alpha */
} probe;

/* `tolerance` is a share of the value. */
static void check_probes(setting s, const probe *probes, size_t count, float tolerance) {
    static const char *const kernels[] = {"scalar", "avx2", "avx512", "neon"};
    brdf_scene *scene = open_cards(s);
    for (size_t k = 0; k < 4 * BRDF_COUNT(kernels); k++) {
        const char *kernel = kernels[k / 4];
        const int samples = k % 2 ? 4 : 1;
        const bool exhaustive = k / 2 % 2;
        /* One lane takes long over an environment. */
        if (!brdf_find_kernel(kernel, NULL) || (k < 4 && samples > 1 && strstr(s.lights, SKY)))
            continue;
        brdf_image *image = draw(scene, kernel, samples, exhaustive);
        for (const probe *p = probes; p < probes + count; p++)
            for (int c = 0; c < 4; c++) {
                float drawn = pixel_at(image, p->column)[c], wanted = c < 3 ? p->rgb[c] : 1 - p->clearness;
                CHECK(fabsf(drawn - wanted) <= tolerance * wanted + 1e-4f,
                      "%s, %d samples, exhaustive %d: column %d, channel %d is %g, not %g", kernel, samples,
                      exhaustive, p->column, c, drawn, wanted);
            }
        brdf_image_free(image);
    }
    brdf_scene_free(scene);
}

#define CHECK_PROBES(s, tolerance, ...)                                                                      \
    check_probes(s, (const probe[]){__VA_ARGS__}, BRDF_COUNT(((const probe[]){__VA_ARGS__})), tolerance)

static brdf_standard standard_of(float red, float green, float blue, float metallic, float roughness) {
    return (brdf_standard){.x = {[BRDF_BASE_COLOUR] = red,
                                 green,
                                 blue,
                                 [BRDF_METALLIC] = metallic,
                                 [BRDF_ROUGHNESS] = roughness,
                                 [BRDF_SPECULAR] = 1,
                                 [BRDF_SPECULAR_COLOUR] = 1,
                                 1,
                                 1}};
}

static vec3 to_eye(int column) {
    return vec3_unit((vec3){-2.0f * (float)(column - MIDDLE) / SIDE, 0, EYE});
}

static probe under_lamp(int column, brdf_standard standard) {
    probe p = {.column = column};
    vec3 wi = vec3_unit(TO_LAMP);
    brdf_standard_prepare(&standard);
    brdf_standard_value(&standard, wi, to_eye(column), p.rgb);
    for (int c = 0; c < 3; c++)
        p.rgb[c] *= wi.z;
    return p;
}

/* The albedo, summed over half vectors that crowd toward the normal. */
static probe under_sky(int column, brdf_standard standard, float share) {
    enum { RINGS = 400, SPOKES = 32 };
    probe p = {.column = column};
    const vec3 wo = to_eye(column);
    brdf_standard_prepare(&standard);
    for (int ring = 0; ring < RINGS; ring++)
        for (int spoke = 0; spoke < SPOKES; spoke++) {
            double t = (ring + 0.5) / RINGS, theta = BRDF_PI / 2 * t * t;
            vec3 h = vec3_from_angles(theta, 2 * BRDF_PI * (spoke + 0.5) / SPOKES),
                 wi = vec3_sub(vec3_scale(h, 2 * vec3_dot(h, wo)), wo);
            float f[3], weight = (float)(sin(theta) * BRDF_PI * t / RINGS * 2 * BRDF_PI / SPOKES) * 4 *
                                 vec3_dot(h, wo) * wi.z;
            brdf_standard_value(&standard, wi, wo, f);
            for (int c = 0; c < 3; c++)
                p.rgb[c] += share * weight * f[c];
        }
    return p;
}

#define PBR(members) "'pbrMetallicRoughness': {" members "}"
#define GLOW(r, g, b, a)                                                                                     \
    "'extensions': {'KHR_materials_unlit': {}}, " PBR("'baseColorFactor': [" #r "," #g "," #b "," #a "]")
#define BLENDED(r, g, b, a) "'alphaMode': 'BLEND', " GLOW(r, g, b, a)
#define AT(z) ", 'translation': [0, 0, " #z "]"

static const setting LIT = {.lights = LAMP}, OUTDOORS = {.lights = SKY};

TEST(every_layer_follows_the_formula) {
    WRITE_CARDS({.material =
                     PBR("'baseColorFactor': [0.8, 0.4, 0.1, 1], 'metallicFactor': 0.3, 'roughnessFactor': "
                         "0.4") ", 'extensions': {"
                                "'KHR_materials_anisotropy': {'anisotropyStrength': 0.6}, "
                                "'KHR_materials_specular': {'specularFactor': 0.7, "
                                "'specularColorFactor': [3, 1, 0.5]}, 'KHR_materials_clearcoat': "
                                "{'clearcoatFactor': 0.9, 'clearcoatRoughnessFactor': 0.5}, "
                                "'KHR_materials_sheen': {'sheenColorFactor': [0.2, 0.9, 0.5], "
                                "'sheenRoughnessFactor': 0.9}}"});
    brdf_standard s = standard_of(0.8f, 0.4f, 0.1f, 0.3f, 0.4f);
    memcpy(s.x + BRDF_SPECULAR, (float[]){0.7f, 3, 1, 0.5f, 0.6f, 0, 0.9f, 0.5f, 0.2f, 0.9f, 0.5f, 0.9f},
           (BRDF_STANDARD_PARAMETERS - BRDF_SPECULAR) * sizeof *s.x);
    CHECK_PROBES(LIT, 0.003f, under_lamp(LEFT, s), under_lamp(RIGHT, s));
}

TEST(base_colour_leaves_the_highlight_white_and_a_scenes_texture_does_not) {
    write_picture((uint8_t[]){0, 0, 0, 0}, (uint8_t[]){255, 128, 0, 255});
    WRITE_CARDS(
        {.material = PBR("'baseColorTexture': {'index': 0}, 'metallicFactor': 0, 'roughnessFactor': 0.4")});
    const float half = srgb_decode(128.0f / 255);
    const brdf_standard black = standard_of(0, 0, 0, 0, 0.4f), orange = standard_of(1, half, 0, 0, 0.4f);
    CHECK_PROBES(LIT, 0.003f, under_lamp(LEFT, black), under_lamp(RIGHT, orange));
    CHECK_PROBES(OUTDOORS, 0.03f, under_sky(LEFT, black, 1), under_sky(RIGHT, orange, 1));
    probe tinted = under_lamp(RIGHT, standard_of(1, 1, 1, 0, 0.4f));
    tinted.rgb[1] *= half;
    tinted.rgb[2] = 0;
    CHECK_PROBES(((setting){LAMP, NULL, ", 'texture': 'halves.png'"}), 0.003f, {.column = LEFT}, tinted);
}

TEST(roughness_and_metal_change_from_pixel_to_pixel) {
    write_picture((uint8_t[]){0, 51, 255, 255}, (uint8_t[]){0, 204, 0, 255});
    WRITE_CARDS(
        {.material = PBR("'baseColorFactor': [0.9, 0.5, 0.2, 1], 'metallicRoughnessTexture': {'index': 0}")});
    const brdf_standard metal = standard_of(0.9f, 0.5f, 0.2f, 1, 0.2f),
                        matte = standard_of(0.9f, 0.5f, 0.2f, 0, 0.8f);
    CHECK_PROBES(LIT, 0.003f, under_lamp(LEFT, metal), under_lamp(RIGHT, matte));
    CHECK_PROBES(OUTDOORS, 0.03f, under_sky(LEFT, metal, 1), under_sky(RIGHT, matte, 1));
}

TEST(occlusion_dims_only_an_environment_and_may_have_its_own_coordinates) {
    write_picture((uint8_t[]){0, 255, 255, 255}, (uint8_t[]){255, 0, 0, 255});
    WRITE_CARDS(
        {.material = PBR(
             "'metallicFactor': 0") ", 'occlusionTexture': {'index': 0, 'texCoord': 1, 'strength': 0.75}"});
    const brdf_standard white = standard_of(1, 1, 1, 0, 1);
    probe both[] = {under_sky(LEFT, white, 1), under_sky(RIGHT, white, 0.25f)};
    for (size_t k = 0; k < 2; k++)
        for (int c = 0; c < 3; c++)
            both[k].rgb[c] += under_lamp(both[k].column, white).rgb[c];
    check_probes((setting){.lights = LAMP "," SKY}, both, 2, 0.02f);
}

#define EMITTING(texture)                                                                                    \
    PBR("'baseColorFactor': [0, 0, 0, 1], 'baseColorTexture': {'index': 0, 'extensions': "                   \
        "{'KHR_texture_transform': {'scale': [3, 2], 'rotation': 1}}}")                                      \
    ", 'emissiveFactor': [1, 0.5, 0.25], 'emissiveTexture': {" texture                                       \
    "}, 'extensions': {'KHR_materials_emissive_strength': {'emissiveStrength': 2}}"
#define SHIFTED "'extensions': {'KHR_texture_transform': {'offset': [0.5, 0]}}"

TEST(emission_follows_the_exposure_and_its_maps_own_place) {
    const setting dark = {"", ", 'exposure': 1", NULL};
    write_picture((uint8_t[]){255, 0, 0, 255}, (uint8_t[]){0, 255, 255, 255});
    WRITE_CARDS({.material = EMITTING("'index': 0")});
    CHECK_PROBES(dark, 0.001f, {LEFT, {4, 0, 0}, 0}, {RIGHT, {0, 2, 1}, 0});
    WRITE_CARDS({.material = EMITTING("'index': 0, " SHIFTED)});
    CHECK_PROBES(dark, 0.001f, {LEFT, {0, 2, 1}, 0}, {RIGHT, {4, 0, 0}, 0});
    WRITE_CARDS(
        {.material = EMITTING("'index': 1, 'extensions': {'KHR_texture_transform': {'offset': [1, 0]}}")});
    CHECK_PROBES(dark, 0.001f, {LEFT, {0, 2, 1}, 0}, {RIGHT, {0, 2, 1}, 0});
    WRITE_CARDS(
        {.material = EMITTING("'index': 2, 'extensions': {'KHR_texture_transform': {'offset': [1, 0]}}")});
    CHECK_PROBES(dark, 0.001f, {LEFT, {0, 2, 1}, 0}, {RIGHT, {4, 0, 0}, 0});
}

TEST(vertex_colours_multiply_the_base_colour_and_its_alpha) {
    const float right = (LEFT + 0.5f) / SIDE, left = 1 - right;
    WRITE_CARDS({GLOW(1, 0.5, 1, 1), NULL, ", 'COLOR_0': 3"});
    CHECK_PROBES(LIT, 0.003f, {LEFT, {left, right / 2, 0.2f}, 0});
    WRITE_CARDS({BLENDED(1, 0.5, 1, 1), NULL, ", 'COLOR_0': 3"});
    CHECK_PROBES(LIT, 0.003f, {LEFT, {left * left, left * right / 2, left * 0.2f}, 0});
}

#define LEAF(members)                                                                                        \
    "'alphaMode': 'MASK', 'extensions': {'KHR_materials_unlit': {}}, " members PBR(                          \
        "'baseColorTexture': {'index': 0}")

TEST(a_mask_cuts_holes_at_its_cutoff) {
    write_picture((uint8_t[]){0, 255, 0, 100}, (uint8_t[]){0, 255, 0, 160});
    WRITE_CARDS({LEAF(""), AT(0.1), NULL}, {.material = GLOW(1, 0, 0, 0)});
    CHECK_PROBES(LIT, 0.001f, {LEFT, {1, 0, 0}, 0}, {RIGHT, {0, 1, 0}, 0});
    WRITE_CARDS({LEAF("'alphaCutoff': 0.3, "), AT(0.1), NULL}, {.material = GLOW(1, 0, 0, 0)});
    CHECK_PROBES(LIT, 0.001f, {LEFT, {0, 1, 0}, 0}, {RIGHT, {0, 1, 0}, 0});
    WRITE_CARDS({"'alphaMode': 'MASK', " GLOW(0, 1, 0, 0.4), AT(0.1), NULL}, {.material = GLOW(1, 0, 0, 0)});
    CHECK_PROBES(LIT, 0.001f, {LEFT, {1, 0, 0}, 0});
}

TEST(layers_blend_by_depth_in_any_order) {
    const card near = {BLENDED(1, 0, 0, 0.5), AT(0.2), NULL}, far = {BLENDED(0, 1, 0, 0.25), AT(0.1), NULL},
               hidden = {BLENDED(1, 1, 1, 0.9), AT(-0.1), NULL}, wall = {.material = GLOW(0, 0, 1, 1)};
    WRITE_CARDS(near, far, wall, hidden);
    CHECK_PROBES(LIT, 0.001f, {LEFT, {0.5f, 0.125f, 0.375f}, 0});
    WRITE_CARDS(hidden, wall, far, near);
    CHECK_PROBES(LIT, 0.001f, {LEFT, {0.5f, 0.125f, 0.375f}, 0});
    WRITE_CARDS(far, near);
    CHECK_PROBES(((setting){"", ", 'background': [0, 0, 2]", NULL}), 0.001f,
                 {LEFT, {0.5f, 0.125f, 0.75f}, 0});
    CHECK_PROBES(((setting){"", ", 'background': 'transparent'", NULL}), 0.001f,
                 {LEFT, {0.8f, 0.2f, 0}, 0.375f});
    /* A decal in its wall shows, and the back of a one-sided card does not. */
    WRITE_CARDS(wall, {.material = BLENDED(1, 0, 0, 0.5)},
                {BLENDED(0, 1, 0, 0.5), AT(0.1) ", 'rotation': [0, 1, 0, 0]", NULL});
    CHECK_PROBES(LIT, 0.001f, {LEFT, {0.5f, 0, 0.5f}, 0});
}

/* The opaque card and the veil meet in the middle column, whose samples fall half on each. */
TEST(an_edge_before_a_veil_is_not_veiled) {
    WRITE_CARDS({GLOW(1, 0, 0, 1), ", 'translation': [1, 0, 0.2]", NULL},
                {BLENDED(0, 0, 0, 0.75), AT(0.1), NULL}, {.material = GLOW(0, 0, 1, 1)});
    brdf_scene *scene = open_cards(LIT);
    for (int exhaustive = 0; exhaustive < 2; exhaustive++) {
        brdf_image *image = draw(scene, NULL, 4, exhaustive);
        ASSERT_NEAR(pixel_at(image, MIDDLE)[0], 0.5, 1e-5);
        ASSERT_NEAR(pixel_at(image, MIDDLE)[2], 0.125, 1e-5);
        brdf_image_free(image);
    }
    brdf_scene_free(scene);
}

#define GLASS                                                                                                \
    PBR("'baseColorFactor': [1, 0.5, 0, 1], 'metallicFactor': 0, 'roughnessFactor': 0.25")                   \
    ", 'extensions': {'KHR_materials_transmission': {'transmissionFactor': 1}}"

TEST(thin_glass_tints_what_is_behind_and_keeps_its_reflection) {
    WRITE_CARDS({.material = GLASS});
    const brdf_standard surface = standard_of(0, 0, 0, 0, 0.25f);
    probe lit = under_lamp(RIGHT, surface), outdoors = under_sky(RIGHT, surface, 1);
    for (int c = 0; c < 2; c++) {
        lit.rgb[c] += 0.96f * (c ? 0.5f : 1) * 0.5f;
        outdoors.rgb[c] += 0.96f * (c ? 0.5f : 1);
    }
    CHECK_PROBES(((setting){LAMP, ", 'background': 0.5", NULL}), 0.003f, lit);
    CHECK_PROBES(((setting){SKY, ", 'background': 'environment'", NULL}), 0.03f, outdoors);
}

/* The first card lies toward the lamp, out of the camera's sight, and its shadow covers the second. */
TEST(shadows_have_holes_and_pass_through_what_is_mostly_clear) {
    static const setting lamps[] = {
        {.lights = "{'direction': [0.3, 0.2, 1], 'irradiance': 1, 'shadows': true}"},
        {.lights =
             "{'direction': [0.3, 0.2, 1], 'irradiance': 1, 'shadows': true, 'size': 0.5, 'count': 4}"}};
    static const struct {
        const char *material;
        bool is_left_lit, is_right_lit;
    } cases[] = {{LEAF(""), true, false},
                 {"'alphaMode': 'BLEND', " PBR("'baseColorTexture': {'index': 0}"), true, false},
                 {BLENDED(1, 1, 1, 0.8), false, false},
                 {BLENDED(1, 1, 1, 0.2), true, true},
                 {GLASS, true, true}};
    const brdf_standard white = standard_of(1, 1, 1, 0, 1);
    write_picture((uint8_t[]){0, 255, 0, 100}, (uint8_t[]){0, 255, 0, 160});
    for (size_t k = 0; k < BRDF_COUNT(cases); k++) {
        WRITE_CARDS({cases[k].material, ", 'translation': [2.4, 1.6, 8]", NULL},
                    {.material = PBR("'metallicFactor': 0")});
        for (size_t lamp = 0; lamp < BRDF_COUNT(lamps); lamp++)
            CHECK_PROBES(lamps[lamp], 0.003f,
                         cases[k].is_left_lit ? under_lamp(LEFT, white) : (probe){.column = LEFT},
                         cases[k].is_right_lit ? under_lamp(RIGHT, white) : (probe){.column = RIGHT});
    }
}

/* Two tilted veils, one with an edge in its alpha, cross each other before a lit wall. */
TEST(adaptive_layers_are_like_exhaustive_ones) {
    write_picture((uint8_t[]){255, 0, 0, 40}, (uint8_t[]){0, 0, 255, 220});
    WRITE_CARDS({GLASS, AT(0.5) ", 'rotation': [0.1, 0.2, 0.2, 1], 'scale': [0.7, 0.7, 1]", NULL},
                {"'alphaMode': 'BLEND', " PBR("'baseColorTexture': {'index': 0}, 'metallicFactor': 0"),
                 AT(0.5) ", 'rotation': [0, -0.2, 0.1, 1]", NULL},
                {.material = PBR("'metallicFactor': 0")});
    brdf_scene *scene = open_cards(LIT);
    brdf_image *quick = draw(scene, NULL, 4, false), *exact = draw(scene, NULL, 4, true);
    double squares = 0;
    for (int k = 0; k < 4 * SIDE * SIDE; k++)
        squares +=
            k % 4 == 3
                ? 0
                : pow(srgb_encode(brdf_image_linear(quick)[k]) - srgb_encode(brdf_image_linear(exact)[k]), 2);
    ASSERT_BETWEEN(-10 * log10(squares / (3 * SIDE * SIDE)), 45, 120);
    brdf_image_free(quick);
    brdf_image_free(exact);
    brdf_scene_free(scene);
}

/* A PNG file whose header claims that size, and whose length could hold it. */
static void write_boastful_picture(const char *path, uint32_t side) {
    enum { WIDTH_AT = 16, HEADER_CHUNK_AT = 12, HEADER_CHUNK_BYTES = 17, BEST_RATIO = 1000 };
    brdf_buffer png = {0};
    brdf_png_encode(&png, (uint8_t[3]){0}, 1, 1, 3, 8);
    const uint32_t size[] = {htobe32(side), htobe32(side)};
    memcpy(png.bytes + WIDTH_AT, size, sizeof size);
    uint32_t check =
        htobe32((uint32_t)crc32(0, (unsigned char *)png.bytes + HEADER_CHUNK_AT, HEADER_CHUNK_BYTES));
    memcpy(png.bytes + HEADER_CHUNK_AT + HEADER_CHUNK_BYTES, &check, sizeof check);
    brdf_buffer_print(&png, "%*s", (int)(3 * side * side / BEST_RATIO), "");
    write_bytes(path, png.bytes, png.size);
    brdf_buffer_release(&png);
}

/* No picture could be decoded, so a refusal that names the limit shows that none was tried. */
TEST(textures_past_their_total_are_refused_from_their_headers) {
    brdf_buffer mtl = {0}, obj = {0};
    brdf_buffer_print(&obj, "mtllib big.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\n");
    for (int k = 0; k < 4; k++) {
        char name[16];
        brdf_format(name, sizeof name, "%d.png", k);
        write_boastful_picture(name, 16384);
        brdf_buffer_print(&mtl, "newmtl m%d\nmap_Kd %s\n", k, name);
        brdf_buffer_print(&obj, "usemtl m%d\nf 1/1 2/1 3/1\n", k);
    }
    write_json("big.mtl", &mtl);
    write_json("big.obj", &obj);
    brdf_error error;
    REQUIRE(!brdf_scene_open("big.obj", NULL, &error));
    ASSERT_CONTAINS(error.cause, "textures are past the limit of 4 GiB");
    ASSERT_CONTAINS(error.file, "big.obj");
}

static bool open_and_draw(void *name, brdf_error *error) {
    brdf_scene *scene =
        brdf_scene_open(name, &(brdf_scene_options){.size = sizeof(brdf_scene_options), .threads = 1}, error);
    brdf_image *image =
        scene ? brdf_render(scene, &(brdf_render_options){.size = sizeof(brdf_render_options), .threads = 1},
                            error)
              : NULL;
    bool drawn = image;
    brdf_image_free(image);
    brdf_scene_free(scene);
    return drawn;
}

TEST(any_allocation_may_fail) {
    write_picture((uint8_t[]){0, 255, 0, 100}, (uint8_t[]){0, 255, 0, 160});
    WRITE_CARDS({LEAF(""), AT(0.1), ", 'COLOR_0': 3"}, {.material = GLASS});
    brdf_scene_free(open_cards(LIT));
    fail_each_allocation(open_and_draw, "scene.json");
}

int main(void) {
    const struct CMUnitTest cases[] = {
        cmocka_unit_test(every_layer_follows_the_formula),
        cmocka_unit_test(base_colour_leaves_the_highlight_white_and_a_scenes_texture_does_not),
        cmocka_unit_test(roughness_and_metal_change_from_pixel_to_pixel),
        cmocka_unit_test(occlusion_dims_only_an_environment_and_may_have_its_own_coordinates),
        cmocka_unit_test(emission_follows_the_exposure_and_its_maps_own_place),
        cmocka_unit_test(vertex_colours_multiply_the_base_colour_and_its_alpha),
        cmocka_unit_test(a_mask_cuts_holes_at_its_cutoff),
        cmocka_unit_test(layers_blend_by_depth_in_any_order),
        cmocka_unit_test(an_edge_before_a_veil_is_not_veiled),
        cmocka_unit_test(thin_glass_tints_what_is_behind_and_keeps_its_reflection),
        cmocka_unit_test(adaptive_layers_are_like_exhaustive_ones),
        cmocka_unit_test(shadows_have_holes_and_pass_through_what_is_mostly_clear),
        cmocka_unit_test(textures_past_their_total_are_refused_from_their_headers),
        cmocka_unit_test(any_allocation_may_fail),
    };
    return RUN_TESTS(cases);
}
