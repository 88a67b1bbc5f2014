/* PLY and STL, as text and binary. */
#include "tests/mesh/parsing.h"

#include "common/memory.h"

#include <endian.h>

#define PLY "ply\nformat ascii 1.0\n"
#define XYZ "property float x\nproperty float y\nproperty float z\n"
#define VERTICES "element vertex 4\n" XYZ
#define FACE "element face 1\nproperty list uchar int vertex_indices\n"
#define END "end_header\n"
#define CORNERS "0 0 0\n1.5 0 0\n1.5 1 0\n0 1 0\n"
#define HEADER PLY VERTICES FACE END
#define RECTANGLE HEADER CORNERS "4 0 1 2 3\n"

#define LOOP "outer loop\nvertex 0 0 0\nvertex 1.5 0 0\nvertex 0 1 0\n"
#define FACET "facet normal 0 0 0\n" LOOP "endloop\nendfacet\n"

static const brdf_mesh_options OWN = {
    .crease = BRDF_CREASE_FROM_FILE, .own_materials = true, .open_files = true};

TEST(every_spelling_of_a_ply_rectangle_gives_the_rectangle) {
    static const char *const texts[] = {
        RECTANGLE,
        "\xef\xbb\xbf" RECTANGLE,
        HEADER "\n0 0 0\r\n\r\n1,5 0 0\r1.5e0\t1 0 \n0 1 0\n\n4 0 1 2 3",
        PLY "obj_info a\nelement vertex 4\nproperty float32 x\ncomment b\nproperty double y\nproperty int "
            "z\n" FACE END CORNERS "4 0 1 2 3\n",
        PLY VERTICES "element camera 2\nproperty int a\n" FACE END CORNERS "7\n8\n4 0 1 2 3\n",
        PLY FACE VERTICES END "4 0 1 2 3\n" CORNERS,
        PLY VERTICES "element tristrips 1\nproperty list int int vertex_indices\n" END CORNERS
                     "5 0 1 3 2 -1\n",
        PLY VERTICES "property float nx\nproperty float ny\nproperty float nz\n" FACE END
                     "0 0 0 nan nan nan\n1.5 0 0 0 0 2\n1.5 1 0 0 0 0\n0 1 0 -1.#IND 0 0\n4 0 1 2 3\n",
        PLY "element vertex 4\nproperty double x\nproperty double y\nproperty double z\n" FACE END
            "500000.1 5400000.1 0\n500001.6 5400000.1 0\n500001.6 5400001.1 0\n500000.1 5400001.1 0\n4 0 1 2 "
            "3\n"};
    for (size_t k = 0; k < BRDF_COUNT(texts); k++)
        check_figure(text_file(k % 2 ? "a.PLY" : "no extension", texts[k]), 2, 1.5);
    check_figure(text_file("a.ply", HEADER "2 0 0\n0.5 0.5 0\n0 2 0\n0 0 0\n4 0 1 2 3\n"), 2, 1);
}

static void add_word(brdf_buffer *out, const void *value, bool big_endian) {
    uint32_t word;
    memcpy(&word, value, sizeof word);
    brdf_buffer_add(out, &(uint32_t){big_endian ? htobe32(word) : htole32(word)}, sizeof word);
}

/* In little-endian order the first byte of its data is a line feed. */
static brdf_buffer binary_ply(bool big_endian, const char *line_end) {
    static const float corners[] = {0x1.000014p0f, 0, 0, 2.5f, 0, 0, 2.5f, 1, 0, 1, 1, 0};
    brdf_buffer ply = {0};
    brdf_buffer_print(&ply, "ply%sformat binary_%s_endian 1.0\n" VERTICES FACE "end_header%s", line_end,
                      big_endian ? "big" : "little", line_end);
    for (size_t k = 0; k < BRDF_COUNT(corners); k++)
        add_word(&ply, &corners[k], big_endian);
    brdf_buffer_add(&ply, "\4", 1);
    for (uint32_t k = 0; k < 4; k++)
        add_word(&ply, &k, big_endian);
    return ply;
}

TEST(binary_ply_is_read_in_either_order_and_refused_when_cut) {
    static const char *const line_ends[] = {"\n", "\r\n", "\r"};
    for (size_t k = 0; k < 2 * BRDF_COUNT(line_ends); k++) {
        brdf_buffer ply = binary_ply(k % 2, line_ends[k / 2]);
        check_figure(buffer_file("a.ply", &ply), 2, 1.5);
        check_prefixes_are_refused(buffer_file("a.ply", &ply), 0);
        brdf_buffer_release(&ply);
    }
    check_prefixes_are_refused(text_file("a.ply", RECTANGLE), 1);
}

#define SEAMED_PLY                                                                                           \
    PLY "comment TextureFile my skin.png\n" VERTICES                                                         \
        "property uchar red\nelement face 2\nproperty list uchar int vertex_indices\nproperty list uchar "   \
        "float texcoord\n" END                                                                               \
        "0 0 0 9\n1 0 0 9\n1 1 0 9\n0 1 0 9\n3 0 1 2 6 0 0 1 0 1 1\n3 0 2 3 6 2 0 3 1 2 1\n"

TEST(a_ply_face_has_its_own_texture_coordinates) {
    brdf_parted_mesh parted = parse_file(text_file("far/a.ply", SEAMED_PLY), &OWN);
    const brdf_mesh *mesh = &parted.mesh;
    for (size_t k = 0; k < 6; k++) {
        uint32_t v = mesh->triangles[k / 3][k % 3];
        REQUIRE(mesh->uvs[v][0] == mesh->positions[v].x + (k < 3 ? 0 : 2) &&
                mesh->uvs[v][1] == mesh->positions[v].y);
    }
    REQUIRE(parted.parts->material == 1 && has_warning(&parted, "colours of its vertices"));
    assert_string_equal(parted.materials.pictures->name, "far/my skin.png");
    brdf_parted_mesh_release(&parted);
}

TEST(faults_in_text_are_placed_and_explained) {
    static const struct {
        const char *name, *text, *cause;
        size_t line;
    } cases[] = {{"a.ply", "hello\n", "this is not PLY", 1},
                 {"a.ply", PLY VERTICES END CORNERS, "cloud of points", 0},
                 {"a.ply", PLY VERTICES FACE, "'end_header' is missing", 8},
                 {"a.ply", PLY "element vertex 4\nproperty real x\n", "'real' is not a type", 4},
                 {"a.ply", HEADER CORNERS "4 0 1 2 4\n", "there is no vertex 4", 14},
                 {"a.ply", HEADER CORNERS "4 0 1 2 3 3\n", "more numbers", 14},
                 {"a.ply", HEADER "0 0 0\n0 nan 0\n0 0 0\n", "not a finite number", 11},
                 {"a.ply", HEADER "0 0 0\n0 2e15 0\n0 0 0\n", "limit of 1e+12", 11},
                 {"a.ply", PLY "element vertex 100000000\n" XYZ FACE END CORNERS, "do not fit", 0},
                 {"a.ply", PLY "element vertex 150000001\n" XYZ FACE END, "limit of 150000000 vertices", 0},
                 {"a.ply", PLY VERTICES "element face 50000001\n" END, "limit of 50000000 triangles", 0},
                 {"a.stl", "hello\n", "no facets, or is not STL", 0},
                 {"a.stl", "solid\n" FACET, "cut short", 8},
                 {"a.stl", "solid\nfacet\nvertex 1 2\n", "three numbers", 3},
                 {"a.stl", "solid\nfacet\n" LOOP "vertex 1 1 1\nendloop\nendfacet\n", "4 vertices", 9}};
    for (size_t k = 0; k < BRDF_COUNT(cases); k++)
        check_file_refusal(text_file(cases[k].name, cases[k].text), NULL, cases[k].line, cases[k].cause);
}

TEST(every_spelling_of_an_stl_triangle_gives_the_triangle) {
    static const char *const texts[] = {
        "solid\n" FACET "endsolid", "\n solid vertex 1\n" FACET "end solid vertex 1\n",
        "solid a\nfacet normal -nan(ind) -1.#IND00 nan\n" LOOP "endloop\nendfacet\nendsolid\n",
        "SOLID A\r\nFACET VERTEX 0 0 0 VERTEX 1,5E+00 0 0 VERTEX 0 1 0 ENDFACET\r\nENDSOLID",
        "solid\nfacet\nvertex 5400000.1 0 0\nvertex 5400001.6 0 0\nvertex 5400000.1 1 0\nendfacet\nendsolid"};
    for (size_t k = 0; k < BRDF_COUNT(texts); k++)
        check_figure(text_file(k % 2 ? "a.STL" : "no extension", texts[k]), 1, 0.75);
    brdf_mesh_options named = {
        .crease = BRDF_CREASE_FROM_FILE, .names = (const char *[]){"the lid"}, .name_count = 1};
    brdf_parted_mesh parted = parse_file(
        text_file("a.stl", "solid pot\n" FACET FACET "endsolid\nsolid the lid\n" FACET "endsolid\n"), &named);
    REQUIRE(parted.part_count == 2 && parted.parts[0].triangle_count == 1 && parted.parts[0].name == 0);
    brdf_parted_mesh_release(&parted);
}

/* Of one facet, with the header that SolidWorks writes. */
static brdf_buffer binary_stl(uint32_t declared, size_t padding) {
    static const float facet[12] = {NAN, 0, 0, 0, 0, 0, 1.5f, 0, 0, 0, 1, 0};
    brdf_buffer stl = {0};
    brdf_buffer_print(&stl, "%-80s", "solid part");
    add_word(&stl, &declared, false);
    for (size_t k = 0; k < BRDF_COUNT(facet); k++)
        add_word(&stl, &facet[k], false);
    brdf_buffer_add(&stl, (char[8]){0}, 2 + padding);
    return stl;
}

TEST(binary_stl_is_read_with_padding_or_no_count_and_refused_when_cut) {
    for (uint32_t k = 0; k < 4; k++) {
        brdf_buffer stl = binary_stl(k % 2, k / 2);
        brdf_file file = buffer_file(k == 1 ? "no extension" : "a.stl", &stl);
        check_figure(file, 1, 0.75);
        fail_each_allocation(parse_and_release, &file);
        check_prefixes_are_refused(file, k / 2);
        brdf_buffer_release(&stl);
    }
    brdf_buffer boastful = binary_stl(0x80000001, 0);
    check_file_refusal(buffer_file("a.stl", &boastful), NULL, 0, "declares 2147483649 triangles and holds 1");
    brdf_buffer_release(&boastful);
}

TEST(any_allocation_may_fail) {
    brdf_file files[] = {text_file("a.ply", RECTANGLE), text_file("a.ply", SEAMED_PLY),
                         text_file("a.stl", "solid a\n" FACET "endsolid\n")};
    for (size_t k = 0; k < BRDF_COUNT(files); k++)
        fail_each_allocation(parse_and_release, &files[k]);
}

int main(void) {
    const struct CMUnitTest cases[] = {
        cmocka_unit_test(every_spelling_of_a_ply_rectangle_gives_the_rectangle),
        cmocka_unit_test(binary_ply_is_read_in_either_order_and_refused_when_cut),
        cmocka_unit_test(a_ply_face_has_its_own_texture_coordinates),
        cmocka_unit_test(faults_in_text_are_placed_and_explained),
        cmocka_unit_test(every_spelling_of_an_stl_triangle_gives_the_triangle),
        cmocka_unit_test(binary_stl_is_read_with_padding_or_no_count_and_refused_when_cut),
        cmocka_unit_test(any_allocation_may_fail),
    };
    return RUN_TESTS(cases);
}
