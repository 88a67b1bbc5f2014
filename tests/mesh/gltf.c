/* glTF: containers, accessors, nodes and materials. Each case changes a few members of one small file. */
#include "tests/mesh/parsing.h"

#include "common/memory.h"
#include "render/mesh/content.h"

#include <endian.h>

/* A unit square that faces z. Its tangents run along y, against its texture coordinates. */
static const struct {
    float positions[4][3], normals[4][3], tangents[4][4];
    uint16_t uvs[4][2], indices[6], strip[4], bad_indices[6];
    int16_t whole_positions[4][4];
} DATA = {{{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}},
          {{0, 0, 1}, {0, 0, 1}, {0, 0, 1}, {0, 0, 1}},
          {{0, 1, 0, -1}, {0, 1, 0, -1}, {0, 1, 0, -1}, {0, 1, 0, -1}},
          {{0, 65535}, {65535, 65535}, {65535, 0}, {0, 0}},
          {0, 1, 2, 0, 2, 3},
          {0, 1, 3, 2},
          {0, 1, 2, 0, 2, 4},
          {{-9, -9, 0}, {9, -9, 0}, {9, 9, 0}, {-9, 9, 0}}};

#define VIEWS                                                                                                \
    "{'buffer': 0, 'byteLength': 208}, {'buffer': 0, 'byteOffset': 208, 'byteLength': 32, 'byteStride': 8}"
#define FLOATS "{'bufferView': 0, 'componentType': 5126, 'count': 4, "
#define SHORTS "{'bufferView': 0, 'componentType': 5123, "
#define PRIMITIVE(members) "'meshes': [{'name': 'tile', 'primitives': [{" members "}]}]"
#define BARE "'attributes': {'POSITION': 0}"
#define WHOLE "'attributes': {'POSITION': 0, 'NORMAL': 1, 'TANGENT': 2, 'TEXCOORD_0': 3}, 'indices': 4"
#define PAINTED PRIMITIVE(WHOLE ", 'material': 0")

static const char SQUARE[] =
    "{'asset': {'version': '2.0'}, 'scenes': [{'nodes': [0]}], 'nodes': [{'mesh': 0}],"
    "'buffers': [{'uri': 'the%20square.bin'}], 'bufferViews': [" VIEWS "], 'accessors': [" FLOATS
    "'type': 'VEC3'}," FLOATS "'type': 'VEC3', 'byteOffset': 48}," FLOATS
    "'type': 'VEC4', 'byteOffset': 96}," SHORTS
    "'type': 'VEC2', 'count': 4, 'byteOffset': 160, 'normalized': true}," SHORTS
    "'type': 'SCALAR', 'count': 6, 'byteOffset': 176}," SHORTS
    "'type': 'SCALAR', 'count': 4, 'byteOffset': 188}," SHORTS
    "'type': 'SCALAR', 'count': 6, 'byteOffset': 196},"
    "{'bufferView': 1, 'componentType': 5122, 'count': 4, 'type': 'VEC3'}," FLOATS
    "'type': 'VEC3', 'sparse': {'count': 1, 'indices': {'bufferView': 0, 'byteOffset': 178, 'componentType': "
    "5123}, 'values': {'bufferView': 0, 'byteOffset': 48}}}]," PRIMITIVE(WHOLE) "}";

static const brdf_mesh_options OWN = {
    .crease = BRDF_CREASE_FROM_FILE, .own_materials = true, .open_files = true};

/* Takes ' for ". */
static json_t *json_of(const char *format, const char *text) {
    brdf_buffer json = {0};
    brdf_buffer_print(&json, format, text);
    for (char *at = json.bytes; (at = strchr(at, '\''));)
        *at = '"';
    brdf_error error;
    brdf_file file = buffer_file("test", &json);
    json_t *value = brdf_json_parse(&file, &error);
    REQUIRE_OK(value, error);
    brdf_buffer_release(&json);
    return value;
}

/* The square with these members in place of its own. It lasts until the next call. */
static brdf_file gltf_with(const char *members) {
    static brdf_buffer text;
    json_t *document = json_of("%s", SQUARE), *changes = json_of("{%s}", members);
    REQUIRE(!json_object_update(document, changes));
    char *json = json_dumps(document, 0);
    brdf_buffer_release(&text);
    brdf_buffer_print(&text, "%s", json);
    free(json);
    json_decref(document);
    json_decref(changes);
    write_bytes("the square.bin", &DATA, sizeof DATA);
    return buffer_file("a.gltf", &text);
}

/* Likewise, with the data inside. */
static brdf_file glb_with(const char *members) {
    static brdf_buffer glb;
    char changes[2048];
    brdf_format(changes, sizeof changes, "'buffers': [{}]%s%s", *members ? "," : "", members);
    brdf_file json = gltf_with(changes);
    uint32_t size = (uint32_t)(json.size + 3) / 4 * 4;
    const uint32_t head[] = {htole32(2), htole32(28 + size + (uint32_t)sizeof DATA), htole32(size)};
    brdf_buffer_release(&glb);
    brdf_buffer_print(&glb, "glTF");
    brdf_buffer_add(&glb, head, sizeof head);
    brdf_buffer_print(&glb, "JSON%-*s", (int)size, json.bytes);
    brdf_buffer_add(&glb, &(uint32_t){htole32(sizeof DATA)}, 4);
    brdf_buffer_add(&glb, "BIN", 4);
    brdf_buffer_add(&glb, &DATA, sizeof DATA);
    return buffer_file("a.glb", &glb);
}

TEST(every_way_to_store_a_square_gives_the_square) {
    check_figure(glb_with(""), 2, 1);
    check_figure(glb_with(PRIMITIVE(BARE ", 'mode': 6")), 2, 1);
    check_figure(glb_with(PRIMITIVE(BARE ", 'mode': 5, 'indices': 5")), 2, 1);
    check_figure(glb_with(PRIMITIVE(BARE ", 'mode': 1}, {" WHOLE)), 2, 1);
    check_figure(glb_with("'extensionsRequired': ['KHR_mesh_quantization']," PRIMITIVE(
                     "'attributes': {'POSITION': 7}, 'indices': 4")),
                 2, 18 * 18);
    check_figure(glb_with(PRIMITIVE("'attributes': {'NORMAL': 1}}, {" WHOLE)), 2, 1);
    /* Zeros, of which the second and the third are replaced by the square's. */
    check_figure(
        glb_with(PRIMITIVE(BARE) ", 'accessors': [{'componentType': 5126, 'count': 3, 'type': 'VEC3', "
                                 "'sparse': {'count': 2, 'indices': {'bufferView': 0, 'byteOffset': 178, "
                                 "'componentType': 5123}, 'values': {'bufferView': 0, 'byteOffset': 12}}}]"),
        1, 0.5);
    brdf_parted_mesh beside = parse_file(gltf_with(""), &OWN);
    brdf_parted_mesh sparse = parse_file(glb_with(PRIMITIVE("'attributes': {'POSITION': 8}")), NULL);
    REQUIRE(area_vector(&beside.mesh, 1).z == 0.5f && !beside.warnings.size);
    REQUIRE(sparse.mesh.positions[sparse.mesh.triangles[0][1]].z == 1);
    brdf_parted_mesh_release(&beside);
    brdf_parted_mesh_release(&sparse);
}

#define COMPRESSED(id)                                                                                       \
    PRIMITIVE(BARE ", 'indices': 4, 'extensions': {'KHR_draco_mesh_compression': {'bufferView': 0, "         \
                   "'attributes': {'POSITION': " #id "}}}")

/* From draco_encoder 1.5.5. */
#define DRACO_SQUARE(bytes)                                                                                  \
    "'buffers': [{'uri': 'data:;base64,RFJBQ08CAgEBAAAABAIAAgAAAR//AREB/wAAAQAJAwAAAgEBAQADAwEwARADACiCmAA"  \
    "AAAAA/wcAAAAAAAAAAAAAAAAAAAAAgD8L'}], 'bufferViews': [{'buffer': 0, 'byteLength': " #bytes "}],"

TEST(draco_is_decoded_or_refused_by_name) {
    if (!HAS_DRACO) {
        check_file_refusal(gltf_with(DRACO_SQUARE(75) COMPRESSED(0)), NULL, 0, "needs Draco");
        return;
    }
    check_file_refusal(gltf_with(DRACO_SQUARE(40) COMPRESSED(0)), NULL, 0, "Draco cannot decode it");
    check_file_refusal(gltf_with(DRACO_SQUARE(75) COMPRESSED(1)), NULL, 0, "no such attribute");
    brdf_file square = gltf_with(DRACO_SQUARE(75) COMPRESSED(0));
    check_figure(square, 2, 1);
    fail_each_allocation(parse_and_release, &square);
    write_bytes("square.gltf", square.bytes, square.size);
    assert_int_equal(run_command("brdf-render square.gltf --size 8x8").status, 0);
}

/* The sample is a grid of 257 x 256 vertices, one unit apart. */
TEST(a_draco_primitive_may_have_more_vertices_than_16_bits_count) {
    size_t size;
    char *bytes = read_bytes(TEST_PROJECT_DIR "/tests/mesh/sample/grid.drc", &size), members[512];
    write_bytes("grid.drc", bytes, size);
    free(bytes);
    brdf_format(members, sizeof members,
                "'buffers': [{'uri': 'grid.drc'}], 'bufferViews': [{'buffer': 0, 'byteLength': %zu}], %s",
                size, COMPRESSED(0));
    if (!HAS_DRACO)
        skip();
    brdf_parted_mesh grid = parse_file(gltf_with(members), &OWN);
    REQUIRE(grid.mesh.triangle_count == (size_t)2 * 256 * 255 && grid.mesh.vertex_count > UINT16_MAX);
    for (size_t t = 0; t < grid.mesh.triangle_count; t++)
        ASSERT_NEAR(area_vector(&grid.mesh, t).z, 0.5, 0.3);
    brdf_parted_mesh_release(&grid);
}

static void check_vector(vec3 value, vec3 expected) {
    CHECK(vec3_length(vec3_sub(value, expected)) < 1e-5f, "%g %g %g", value.x, value.y, value.z);
}

TEST(nodes_move_positions_normals_and_tangents) {
    static const struct {
        const char *nodes;
        vec3 far_corner, normal, tangent;
        float handedness;
    } cases[] = {{"'nodes': [{'mesh': 0}]", {1, 1, 0}, {0, 0, 1}, {0, 1, 0}, -1},
                 {"'nodes': [{'mesh': 0, 'scale': [-2, 1, 1]}]", {-2, 1, 0}, {0, 0, 1}, {0, 1, 0}, 1},
                 {"'nodes': [{'children': [1], 'rotation': [0.70710678, 0, 0, 0.70710678], 'translation': "
                  "[1, 0, 0]}, {'mesh': 0, 'scale': [2, 3, 4], 'translation': [0, 1, 0]}]",
                  {3, 0, 4},
                  {0, -1, 0},
                  {0, 0, 1},
                  -1},
                 {"'nodes': [{'mesh': 0, 'matrix': [1,0,0,0, 0,4,3,0, 0,0,1,0, 1,2,3,1]}]",
                  {2, 6, 6},
                  {0, -0.6f, 0.8f},
                  {0, 0.8f, 0.6f},
                  -1}};
    for (size_t k = 0; k < BRDF_COUNT(cases); k++) {
        brdf_parted_mesh parted = parse_file(glb_with(cases[k].nodes), NULL);
        const brdf_mesh *mesh = &parted.mesh;
        size_t v = 0;
        while (mesh->uvs[v][0] != 1 || mesh->uvs[v][1] != 1) /* glTF's v runs down, and ours up */
            REQUIRE(++v < mesh->vertex_count);
        check_vector(mesh->positions[v], cases[k].far_corner);
        check_vector(mesh->normals[v], cases[k].normal);
        check_vector(vec3_unit(area_vector(mesh, 0)), cases[k].normal);
        check_vector(mesh->tangents[v], cases[k].tangent);
        REQUIRE(mesh->handedness[v] == cases[k].handedness);
        brdf_parted_mesh_release(&parted);
    }
    brdf_parted_mesh far = parse_file(
        glb_with("'nodes': [{'mesh': 0, 'scale': [0.1, 0.1, 1], 'translation': [5400000.37, 0, 0]}]"), NULL);
    ASSERT_NEAR(far.origin[0] + far.mesh.high.x, 5400000.47, 1e-6);
    brdf_parted_mesh_release(&far);
}

#define INSTANCED(attributes)                                                                                \
    "'extensionsRequired': ['EXT_mesh_gpu_instancing'], 'nodes': [{'mesh': 0, 'scale': [2, 2, 2], "          \
    "'extensions': {'EXT_mesh_gpu_instancing': {'attributes': {" attributes "}}}}]"

/* The square's own corners serve as four translations, and its tangents as quarter turns about -y. */
TEST(instances_are_posed_within_their_node) {
    check_figure(glb_with(INSTANCED("'TRANSLATION': 0")), 8, 16);
    brdf_parted_mesh turned = parse_file(glb_with(INSTANCED("'TRANSLATION': 0, 'ROTATION': 2")), NULL);
    check_vector(turned.mesh.low, (vec3){0, 0, 0});
    check_vector(turned.mesh.high, (vec3){2, 4, 2});
    check_vector(turned.mesh.normals[0], (vec3){-1, 0, 0});
    brdf_parted_mesh_release(&turned);
    brdf_parted_mesh scaled = parse_file(glb_with(INSTANCED("'SCALE': 7")), NULL);
    check_vector(scaled.mesh.low, (vec3){-18, -18, 0});
    brdf_parted_mesh_release(&scaled);
    check_file_refusal(glb_with(INSTANCED("'ROTATION': 0")), NULL, 0, "expected the type VEC4");
}

TEST(only_what_is_drawn_counts_toward_the_limits) {
    check_figure(glb_with("'scenes': [{'nodes': [0]}, {'nodes': [1]}], 'nodes': [{'mesh': 0}, {'mesh': 1}], "
                          "'meshes': [{'primitives': [{" BARE "}]}, {'primitives': [{'attributes': "
                          "{'POSITION': 1}}]}], 'accessors': [" FLOATS "'type': 'VEC3'}," SHORTS
                          "'type': 'VEC3', 'count': 150000003}]"),
                 1, 0.5);
    enum { COUNT = 2001 };
    brdf_buffer many = {0};
    brdf_buffer_print(&many, "'scenes': [{'nodes': [0");
    for (int k = 1; k < COUNT; k++)
        brdf_buffer_print(&many, ",%d", k);
    brdf_buffer_print(&many, "]}], 'nodes': [{'mesh': 0}");
    for (int k = 1; k < COUNT; k++)
        brdf_buffer_print(&many, ",{'mesh': 0}");
    brdf_buffer_print(&many, "], 'meshes': [{'primitives': [{" BARE "}");
    for (int k = 1; k < COUNT; k++)
        brdf_buffer_print(&many, ",{" BARE "}");
    brdf_buffer_print(&many, "]}]");
    check_file_refusal(gltf_with(many.bytes), &OWN, 0, "primitives past the limit of 4000000");
    brdf_buffer_release(&many);
}

#define CORNERS_FROM(offset) SHORTS "'type': 'SCALAR', 'count': 3, 'byteOffset': " #offset "}"
#define HALVES(second)                                                                                       \
    "'accessors': [" FLOATS "'type': 'VEC3'}," CORNERS_FROM(176) "," CORNERS_FROM(second) "]," PRIMITIVE(    \
        BARE ", 'indices': 1}, {" BARE ", 'indices': 2")

TEST(primitives_take_only_their_own_of_the_vertices_that_they_share) {
    check_figure(glb_with(HALVES(182)), 2, 1);
    brdf_file file = glb_with(HALVES(182));
    brdf_mesh_content content = {0};
    brdf_error error;
    REQUIRE_OK(brdf_read_gltf(&file, &OWN, &content, &error), error);
    REQUIRE(content.soup.position_count == 6 && content.soup.positions[5].x == 0 &&
            content.soup.positions[5].y == 1);
    brdf_mesh_content_release(&content);
    fail_each_allocation(parse_and_release, &file);
    check_file_refusal(glb_with(HALVES(202)), NULL, 0, "not there: number 4 of 4");
}

TEST(materials_nodes_and_meshes_name_parts) {
    static const char *const names[] = {"gold", "left", "tile"};
    brdf_mesh_options options = {.crease = BRDF_CREASE_FROM_FILE, .names = names, .name_count = 3};
    brdf_file file = glb_with(
        "'scene': 1, 'scenes': [{}, {'nodes': [0, 1]}], 'materials': [{'name': 'gold'}], 'nodes': [{'mesh': "
        "0, 'name': 'left'}, {'mesh': 0}, {'mesh': 0}]," PRIMITIVE(BARE "}, {" WHOLE ", 'material': 0"));
    brdf_parted_mesh parted = parse_file(file, &options);
    REQUIRE(parted.part_count == 3 && has_warning(&parted, "only its default scene"));
    for (size_t k = 0; k < 3; k++)
        REQUIRE(parted.parts[k].name == k && parted.parts[k].triangle_count == (k ? 1 : 4));
    brdf_parted_mesh_release(&parted);
    options.names = (const char *[]){"gold", "left", "tiles"};
    check_file_refusal(file, &options, 0, "tiles");
}

#define RICH                                                                                                 \
    PAINTED ", 'images': [{'uri': 'a.png'}, {'bufferView': 1}], 'textures': [{'source': 0}, {'source': "     \
            "1}], 'cameras': [{}], 'extensionsUsed': ['EXT_new'], 'materials': [{'alphaMode': 'BLEND', "     \
            "'normalTexture': {'index': 1, 'scale': 2}, 'pbrMetallicRoughness': {'baseColorFactor': [0.5, "  \
            "0.25, 0, 1], 'roughnessFactor': 0.75, 'baseColorTexture': {'index': 0, 'extensions': "          \
            "{'KHR_texture_transform': {'scale': [2, 3], 'offset': [0.5, 0.25]}}}}, 'extensions': "          \
            "{'KHR_materials_ior': {'ior': 3}, 'KHR_materials_anisotropy': {'anisotropyStrength': 0.5, "     \
            "'anisotropyRotation': 1}, 'KHR_materials_clearcoat': {'clearcoatFactor': 0.25}, "               \
            "'KHR_materials_sheen': {'sheenColorFactor': [0, 1, 0]}}}]"

TEST(a_material_keeps_its_factors_and_pictures_and_the_rest_is_said) {
    brdf_parted_mesh parted = parse_file(glb_with(RICH), &OWN);
    const brdf_file_material *m = parted.materials.items;
    const brdf_file_picture *pictures = parted.materials.pictures;
    REQUIRE(m->colour[1] == 0.25f && m->metallic == 1 && m->roughness == 0.75f && m->specular[0] == 0.25f);
    REQUIRE(m->anisotropy == 0.5f && m->anisotropy_angle == 1 && m->clearcoat == 0.25f && m->sheen[1] == 1);
    REQUIRE(m->relief_scale == 2 &&
            pictures[m->maps[BRDF_MAP_NORMAL] - 1].size == sizeof DATA.whole_positions);
    assert_string_equal(pictures[m->maps[BRDF_MAP_COLOUR] - 1].name, "a.png");
    REQUIRE(m->alpha_mode == BRDF_BLEND && m->maps[BRDF_MAP_OPACITY] == m->maps[BRDF_MAP_COLOUR] && !m->lost);
    REQUIRE(!m->places[BRDF_MAP_COLOUR].is_moved && m->places[BRDF_MAP_NORMAL].transform[0][0] == 0.5f);
    REQUIRE(has_warning(&parted, "cameras") && has_warning(&parted, "EXT_new"));
    for (size_t v = 0; v < parted.mesh.vertex_count; v++) {
        vec3 p = parted.mesh.positions[v];
        REQUIRE(parted.mesh.uvs[v][0] == 2 * p.x + 0.5f &&
                1 - parted.mesh.uvs[v][1] == 3 * (1 - p.y) + 0.25f);
    }
    brdf_parted_mesh_release(&parted);
}

TEST(a_fault_in_what_only_adds_to_the_look_is_a_warning) {
    brdf_parted_mesh parted = parse_file(
        glb_with("'materials': [{'emissiveFactor': [1, 1, 1], 'emissiveTexture': {'index': 3}}]," PRIMITIVE(
            "'attributes': {'POSITION': 0, 'COLOR_0': 3}, 'material': 0")),
        &OWN);
    REQUIRE(has_warning(&parted, "there is no textures[3]") &&
            has_warning(&parted, "expected the type VEC3"));
    REQUIRE(parted.materials.items->emission[0] == 0 && !parted.mesh.extras);
    brdf_parted_mesh_release(&parted);
}

TEST(images_in_one_view_are_one_picture) {
    brdf_parted_mesh parted = parse_file(
        glb_with(
            "'images': [{'bufferView': 1}, {'bufferView': 1}], 'textures': [{'source': 0}, {'source': 1}], "
            "'materials': [{'normalTexture': {'index': 0}, 'occlusionTexture': {'index': 1}}]"),
        &OWN);
    REQUIRE(parted.materials.picture_count == 1 && parted.materials.items->maps[BRDF_MAP_OCCLUSION] == 1);
    brdf_parted_mesh_release(&parted);
}

TEST(faults_name_the_member_and_the_cause) {
    static const char *const cases[][2] = {
        {"'asset': {'version': '1.0'}", "not glTF 2"},
        {"'extensionsRequired': ['EXT_meshopt_compression']", "needs the extension EXT_meshopt_compression"},
        {"'buffers': [{'uri': 'gone.bin'}]", "buffers[0].uri: gone.bin: cannot open"},
        {"'buffers': [{'uri': '.'}]", "not an ordinary file"},
        {"'buffers': [{'uri': 'data:;base64,AAAA'}]", "cut short at 3"},
        {"'nodes': [{'mesh': 1}]", "nodes[0].mesh: there is no meshes[1]"},
        {"'nodes': [{'children': [1, 1]}, {'mesh': 0}]", "two places"},
        {"'nodes': [{'mesh': 0}, {'children': [1]}]", "form a loop"},
        {"'nodes': [{'mesh': 0, 'scale': [2e15, 1, 1]}]", "limit of 1e+12"},
        {"'scenes': [{}]", "no triangles"},
        {PRIMITIVE(BARE ", 'mode': 0"), "no triangles"},
        {PRIMITIVE(BARE ", 'indices': 6"), "primitives[0]: a triangle has a vertex that is not there"},
        {PRIMITIVE(BARE) ", 'accessors': [" FLOATS "'type': 'VEC3', 'byteOffset': 164}]", "do not fit"},
        {PRIMITIVE(BARE) ", 'accessors': [" SHORTS "'type': 'VEC3', 'count': 150000003}]",
         "limit of 50000000 triangles"}};
    for (size_t k = 0; k < BRDF_COUNT(cases); k++)
        check_file_refusal(gltf_with(cases[k][0]), &OWN, 0, cases[k][1]);
    check_prefixes_are_refused(glb_with(""), 0);

    brdf_buffer deep = {0};
    brdf_buffer_print(&deep, "'nodes': [");
    for (int k = 1; k <= 256; k++)
        brdf_buffer_print(&deep, "{'children': [%d]},", k);
    brdf_buffer_print(&deep, "{'mesh': 0}]");
    check_file_refusal(gltf_with(deep.bytes), &OWN, 0, "limit of 256 levels");
    brdf_buffer_release(&deep);
}

TEST(any_allocation_may_fail) {
    brdf_file file = gltf_with(RICH);
    fail_each_allocation(parse_and_release, &file);
}

int main(void) {
    const struct CMUnitTest cases[] = {
        cmocka_unit_test(every_way_to_store_a_square_gives_the_square),
        cmocka_unit_test(draco_is_decoded_or_refused_by_name),
        cmocka_unit_test(a_draco_primitive_may_have_more_vertices_than_16_bits_count),
        cmocka_unit_test(instances_are_posed_within_their_node),
        cmocka_unit_test(only_what_is_drawn_counts_toward_the_limits),
        cmocka_unit_test(nodes_move_positions_normals_and_tangents),
        cmocka_unit_test(primitives_take_only_their_own_of_the_vertices_that_they_share),
        cmocka_unit_test(materials_nodes_and_meshes_name_parts),
        cmocka_unit_test(a_material_keeps_its_factors_and_pictures_and_the_rest_is_said),
        cmocka_unit_test(a_fault_in_what_only_adds_to_the_look_is_a_warning),
        cmocka_unit_test(images_in_one_view_are_one_picture),
        cmocka_unit_test(faults_name_the_member_and_the_cause),
        cmocka_unit_test(any_allocation_may_fail),
    };
    return RUN_TESTS(cases);
}
