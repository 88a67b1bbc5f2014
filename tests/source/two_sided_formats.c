/* What is particular to the XML of WINDOW and Radiance, and to Fourier tables. */
#include "tests/source/helpers.h"

#include "tests/source/fixtures.h"

#define WINDOW(structure, basis, blocks)                                                                     \
    "<WindowElement><IncidentDataStructure>" structure "</IncidentDataStructure>" basis blocks               \
    "</WindowElement>"
#define RING(patches, lower, upper)                                                                          \
    "<AngleBasisBlock><nPhis>" #patches "</nPhis><LowerTheta>" #lower "</LowerTheta><UpperTheta>" #upper     \
    "</UpperTheta></AngleBasisBlock>"
#define BASIS "<AngleBasis>" RING(1, 0, 30) RING(3, 30, 90) "</AngleBasis>"
#define BLOCK(band, direction, numbers)                                                                      \
    "<Wavelength>" band "</Wavelength><WavelengthDataDirection>" direction                                   \
    "</WavelengthDataDirection><ScatteringData>" numbers "</ScatteringData>"
#define COUNTING "1,2,3,4,\n5 6 7 8\n9, 10, 11, 12\t13 14 15 16"
#define FRONT(numbers) BLOCK("Visible", "Reflection Front", numbers)

/* The front is mirrored in y. */
TEST(klems_columns_or_rows_are_the_travel_of_the_light) {
    brdf_source *columns = parse_text(WINDOW("Columns", BASIS, FRONT(COUNTING))),
                *rows = parse_text(WINDOW("Rows", BASIS, FRONT(COUNTING)));
    check_red(columns, 60, 180, 0, 0, 2);
    check_red(columns, 60, 180, 60, 0, 6);
    check_red(columns, 60, 180, 60, -120, 10);
    check_red(rows, 60, 180, 0, 0, 5);
    check_red(rows, 60, 180, 60, -120, 7);
    brdf_source_free(columns);
    brdf_source_free(rows);
}

TEST(a_basis_that_radiance_has_built_in_needs_only_its_name) {
    static const struct {
        const char *name;
        int patches;
        double last_theta;
    } bases[] = {{"Full", 145, 82.5}, {"Half", 73, 83.25}, {"Half", 77, 80.75}, {"Quarter", 41, 78}};
    for (size_t k = 0; k < BRDF_COUNT(bases); k++) {
        brdf_buffer numbers = {0}, text = {0};
        for (int cell = 0; cell < bases[k].patches * bases[k].patches; cell++)
            brdf_buffer_print(&numbers, "0.1 ");
        brdf_buffer_print(&text,
                          WINDOW("Columns",
                                 "<AngleBasis><AngleBasisName>LBNL/Klems %s</AngleBasisName></AngleBasis>",
                                 FRONT("%s")),
                          bases[k].name, numbers.bytes);
        brdf_source *source = parse_text(text.bytes);
        assert_int_equal(source->sample_count, bases[k].patches * bases[k].patches);
        ASSERT_NEAR(source->samples[source->sample_count - 1].wo[2], at_degrees(bases[k].last_theta, 0).z,
                    1e-6);
        brdf_source_free(source);
        brdf_buffer_release(&numbers);
        brdf_buffer_release(&text);
    }
}

TEST(the_side_and_the_visible_band_are_chosen) {
    static const char text[] =
        "Recover using: genBSDF\n<?xml version=\"1.0\"?><!-- genBSDF --fast -->" WINDOW(
            "TensorTree3", "",
            BLOCK("Solar", "Reflection Front", "{1}") BLOCK("Visible", "Transmission Front", "{2}")
                BLOCK("visible", "Reflection Front", "{3}") BLOCK("Solar", "Reflection Back", "{4}"));
    brdf_source *front = parse_text(text), *back = parse_with(text, OPTIONS(.side = "back"));
    check_red(front, 10, 0, 20, 0, 3);
    check_red(back, 10, 0, 20, 0, 4);
    REQUIRE(has_note(front, "--side back") && has_note(back, "'Solar'") && !back->warning_count);
    brdf_source_free(front);
    brdf_source_free(back);
    static const char one_side[] = WINDOW("TensorTree3", "", FRONT("{1}"));
    brdf_error error;
    REQUIRE(!try_bytes(one_side, strlen(one_side), OPTIONS(.side = "back"), &error));
    ASSERT_CONTAINS(error.cause, "try --side front");
}

/* The steepest light is in the half with axis 0 low, and in the last cells of that axis. */
TEST(halves_and_grids_of_a_tree_have_opposite_orders) {
    brdf_source *source = parse_text(
        WINDOW("TensorTree3", "",
               BLOCK("Visible", "Reflection Back", "{{1}{0}{2}{0}{3},{0},{10 11 12 13 14 15 16 17}{0}}")));
    check_red(source, 40, 180, 40, 225, 1);
    check_red(source, 40, 180, 40, 315, 2);
    check_red(source, 40, 180, 40, 135, 3);
    check_red(source, 60, 180, 10, 45, 10);
    check_red(source, 60, 180, 70, 85, 11);
    check_red(source, 0, 0, 70, 5, 16);
    check_red(source, 10, 270, 70, 95, 16);
    brdf_source_free(source);
}

TEST(unsound_xml_is_refused) {
    check_refused(WINDOW("Columns", BASIS, BLOCK("Visible", "Transmission Back", COUNTING)), "only a BTDF");
    check_refused(WINDOW("Columns", BASIS, FRONT("1 2 3")), "4 x 4 numbers, and there are 3");
    check_refused(WINDOW("Columns", BASIS, FRONT(COUNTING " 17")), "there are more");
    check_refused("\n" WINDOW("Columns", BASIS, FRONT("1\n2\nx")),
                  "input:4: ScatteringData: expected a number");
    check_refused(WINDOW("Columns", "", FRONT(COUNTING)), "lacks the AngleBasisBlock");
    check_refused(WINDOW("Columns", RING(4000, 0, 1) RING(4000, 1, 2), FRONT(COUNTING)), "limit of 50000000");
    check_refused(WINDOW("Diagonal", BASIS, FRONT(COUNTING)), "not 'Diagonal'");
    check_refused(WINDOW("TensorTree4", "", FRONT("{1 2 3 4 5 6 7 8}")), "8 values are no grid of 4");
    check_refused(WINDOW("TensorTree3", "", FRONT("{{1}{1}}")), "expected '{'");
    check_refused(WINDOW("TensorTree3", "", FRONT("{{{{{{{{{{{{{{{{{{{{{{{{{{{{")), "limit of 24");
    check_refused("<WindowElement>\n<a></b>", "input:2: not valid XML");
    check_refused("<WindowElement><a>", "cut short");
}

/* Entity k is `copies` of entity k - 1. */
static void check_entities(int count, int copies, const char *message) {
    brdf_buffer file = {0};
    brdf_buffer_print(&file, "<!DOCTYPE WindowElement [<!ENTITY e0 \"          \">");
    for (int k = 1; k < count; k++) {
        brdf_buffer_print(&file, "<!ENTITY e%d \"", k);
        for (int copy = 0; copy < copies; copy++)
            brdf_buffer_print(&file, "&e%d;", k - 1);
        brdf_buffer_print(&file, "\">");
    }
    brdf_buffer_print(&file, "]>" WINDOW("TensorTree3", "", FRONT("{&e%d;1}")), count - 1);
    if (message)
        check_refused(file.bytes, message);
    else
        brdf_source_free(parse_text(file.bytes));
    brdf_buffer_release(&file);
}

TEST(xml_is_held_to_its_limits) {
    check_entities(64, 1, NULL);
    check_entities(65, 1, "entities are past the limit of 64");
    check_entities(7, 10, "past the limit of 4 times");
    write_text("numbers", "{1}");
    check_refused(
        "<!DOCTYPE WindowElement [<!ENTITY e SYSTEM \"numbers\">]>" WINDOW("TensorTree3", "", FRONT("&e;")),
        "another file");
    brdf_buffer file = {0};
    for (int k = 0; k < 65; k++)
        brdf_buffer_print(&file, "<WindowElement>");
    check_refused(file.bytes, "deeper than the limit of 64");
    brdf_buffer_release(&file);
}

/* Twenty-four nodes times four make series longer than are summed at once. */
TEST(a_fourier_table_has_a_back) {
    const fixture *written = fixture_named("fourier");
    brdf_buffer file = write_fixture(written, 12, 4);
    brdf_source *back = parse_bytes(file.bytes, file.size, OPTIONS(.side = "back"));
    double f[3];
    known_value(&written->material, at_degrees(40, 0), at_degrees(30, 160), f);
    ASSERT_NEAR(red_at(back, at_degrees(40, 0), at_degrees(30, 160)), f[0] / 2, 0.003 * f[0]);
    REQUIRE(!back->warning_count);
    brdf_source_free(back);
    memcpy(file.bytes + file.size - 4 * 96 * 3 * 12 * 6, &(float){NAN}, sizeof(float));
    check_refused_bytes(file.bytes, file.size, "NaN");
    file.bytes[8] = 3;
    check_refused_bytes(file.bytes, file.size, "extrapolated");
    brdf_buffer_release(&file);
}

int main(void) {
    const struct CMUnitTest cases[] = {
        cmocka_unit_test(klems_columns_or_rows_are_the_travel_of_the_light),
        cmocka_unit_test(a_basis_that_radiance_has_built_in_needs_only_its_name),
        cmocka_unit_test(the_side_and_the_visible_band_are_chosen),
        cmocka_unit_test(halves_and_grids_of_a_tree_have_opposite_orders),
        cmocka_unit_test(unsound_xml_is_refused),
        cmocka_unit_test(xml_is_held_to_its_limits),
        cmocka_unit_test(a_fourier_table_has_a_back)};
    return RUN_TESTS(cases);
}
