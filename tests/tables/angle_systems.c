/* Angles and quantities beyond theta, phi and f: those of planetary science, optics and paint meters. */
#include "tests/tables/paint.h"

enum { IN_PLANE_ROWS = INCIDENCES * PLANE };

TEST(angles_in_the_plane_may_count_from_the_mirror_direction_or_the_beam) {
    check_paint(scans_of("AOI,beta - beta0,BSDF", "{i},{s},{f}", PLANE), NULL, IN_PLANE_ROWS);
    check_paint(one_scan_of("AOI 40\nAngle,BRDF", "{o*1+40},{f}", PLANE), OPTIONS(.columns = "from_beam=1"),
                PLANE);
    FOR_EACH (row, "{i},{d*-1},0,{f}", "{i},{d*-1},180,{f}")
        check_paint(scans_of("AOI,aspecular,azimuth,BRDF", row, PLANE), NULL, IN_PLANE_ROWS);
}

TEST(a_lamp_may_swing_through_the_normal_or_carry_the_detector) {
    check_paint(scans_of("theta_i,theta_o,BRDF", "{o},{i},{f}", PLANE), NULL, IN_PLANE_ROWS);
    brdf_buffer lidar = {0};
    brdf_buffer_print(&lidar, "AOI,BRDF\n");
    for (int theta = 0; theta < 80; theta += 5)
        add_row(&lidar, "{i},{f}", theta, theta, 0);
    check_paint(lidar.bytes, OPTIONS(.columns = "theta_i=1,theta_o=AOI"), 16);
    check_first_suggestion(lidar.bytes, "--columns theta_i=1,theta_o=1", 16);
    brdf_buffer_release(&lidar);
}

TEST(a_phase_angle_gives_the_azimuth_unless_it_is_another_phase) {
    FOR_EACH (header, "incidence,emission,phase,BRDF", "i,e,g,BRDF", "SZA,VZA,Phase angle (deg),BRDF")
        check_paint(scans_of(header, "{i},{o},{g},{f}", PLANE), NULL, IN_PLANE_ROWS);
    check_paint(scans_of("AOI,Scatter angle,Phase (deg),BRDF", "{i},{o},{o*0.1+3},{f}", PLANE), NULL,
                IN_PLANE_ROWS);
    check_paint(table_of("incidence,emission,azimuth,phase,BRDF", "{i},{o},{p},{g},{f}"), NULL, ALL_ROWS);
}

TEST(half_and_difference_angles_are_those_of_rusinkiewicz) {
    char text[200];
    brdf_format(text, sizeof text, "theta_h,theta_d,phi_d,BRDF\n0,40,90,%.7g\n10,30,0,%.7g\n30,0,0,%.7g\n",
                paint_at(40, 40, 180), paint_at(40, 20, 180), paint_at(30, 30, 0));
    check_paint(text, NULL, 3);
}

TEST(a_zenith_from_below_is_the_direction_toward_the_surface) {
    check_paint(table_of("SZA,SAA,VZA,VAA,BRDF", "{i},70,{o*-1+180},{p*1+250},{f}"), NULL, ALL_ROWS);
    check_refused_with(table_of("# BTDF\nSZA,VZA,RAA,value", "{i},{o*-1+180},{p},{f}"), NULL,
                       "no usable samples");
}

TEST(i_over_f_holds_the_cosine_of_the_light) {
    FOR_EACH (header, ANGLES "I/F", ANGLES "RADF", ANGLES "I/F (550 nm)", "# Units: I/F\n" ANGLES "value")
        check_paint(table_of(header, ANGLE_CELLS "{I*3.1415927}"), NULL, ALL_ROWS);
    check_first_suggestion(table_of(ANGLES "Radiance factor", ANGLE_CELLS "{I*3.1415927}"),
                           "--cosine incident", ALL_ROWS);
}

static const int METER_ANGLES[] = {15, 25, 45, 75, 110};

static double lightness(int aspecular) {
    return 116 * cbrt(M_PI * paint_at(45, 45 - aspecular, 180)) - 16;
}

static void check_meter(const char *text) {
    brdf_source *source = parse_text(text);
    CHECK(source->sample_count == 5 && !source->warning_count, "%s: %s", text, source->warnings[0]);
    for (int k = 0; k < 5; k++)
        for (int c = 0; c < 3; c++) {
            float f[3];
            brdf_source_value(source, at_degrees(45, 0), at_degrees(45 - METER_ANGLES[k], 180), f);
            ASSERT_NEAR(f[c] / paint_at(45, 45 - METER_ANGLES[k], 180), 1, 1e-3);
        }
    brdf_source_free(source);
}

TEST(a_paint_meter_may_write_codes_and_lab_in_rows_or_columns) {
    char coded[400] = "Geometry,L*,a*,b*\n", bare[400] = "Angle;L;a;b\n", percent[400] = "Code,X,Y,Z\n";
    char wide[600] = "Panel", wide_coded[600] = "Panel", wide_row[400] = "\nhood";
    for (int k = 0; k < 5; k++) {
        int angle = METER_ANGLES[k];
        double y = 100 * M_PI * paint_at(45, 45 - angle, 180);
        brdf_append(coded, sizeof coded, "r45as%d,%.5f,0,0\n", angle, lightness(angle));
        brdf_append(bare, sizeof bare, "%d;%.5f;0;0\n", angle, lightness(angle));
        brdf_append(percent, sizeof percent, "45°:as%d°,%.5f,%.5f,%.5f\n", angle, 0.95047 * y, y,
                    1.08883 * y);
        brdf_append(wide, sizeof wide, ",L* %d°,a* %d°,b* %d°", angle, angle, angle);
        brdf_append(wide_coded, sizeof wide_coded, ",45as%d L*,45as%d a*,45as%d b*", angle, angle, angle);
        brdf_append(wide_row, sizeof wide_row, ",%.5f,0,0", lightness(angle));
    }
    brdf_append(wide, sizeof wide, "%s", wide_row);
    brdf_append(wide_coded, sizeof wide_coded, "%s", wide_row);
    FOR_EACH (text, coded, bare, percent, wide, wide_coded)
        check_meter(text);
}

TEST(a_name_that_looks_like_a_code_yields_to_the_angles) {
    check_paint(one_scan_of("AOI 40\nName,Angle,BRDF", "scan i3 e7,{o},{f}", PLANE), NULL, PLANE);
}

TEST(lab_has_its_colour_and_a_code_its_azimuth) {
    /* sRGB's red; and a meter's detector at 45 degrees, a quarter turn out of the plane. */
    brdf_source *source = parse_text("Geometry,L*,a*,b*\n45as60az125.3,53.2408,80.0925,67.2032\n");
    ASSERT_NEAR(source->samples->value[0], M_1_PI, 1e-4);
    ASSERT_NEAR(fabsf(source->samples->value[1]) + fabsf(source->samples->value[2]), 0, 1e-4);
    ASSERT_NEAR(source->samples->wo[0], 0, 1e-3);
    ASSERT_NEAR(source->samples->wo[2], M_SQRT1_2, 1e-3);
    brdf_source_free(source);
}

/* Each pattern is a label, and after a bar the cell over each geometry. */
static const char *spectra_under(const char *const *patterns, const char *cell, int specimens) {
    static brdf_buffer text;
    text.size = 0;
    for (int line = 0, nanometres = 400; nanometres <= 700; line++) {
        const char *bar = *patterns ? strchr(*patterns, '|') : NULL;
        if (bar)
            brdf_buffer_print(&text, "%.*s", (int)(bar - *patterns), *patterns);
        else
            brdf_buffer_print(&text, "%d", (nanometres += 100) - 100);
        for (int k = 0; k < 14 * specimens; k++) {
            const char *own = bar ? bar + 1 : k < 14 ? cell : "{f*0.5}";
            brdf_buffer_print(&text, ",");
            add_row(&text,
                    strcmp(own, "name") ? own
                    : k < 14            ? "basalt"
                                        : "soot",
                    k % 2 ? 20 : 40, (k % 14 - k % 2) * 5 + 5, k % 14 % 3 * 90);
            text.size--;
        }
        brdf_buffer_print(&text, "\n");
        patterns += bar != NULL;
    }
    return text.bytes;
}

TEST(spectra_may_run_down_the_rows_under_their_geometries) {
    check_paint(
        spectra_under((const char *[]){"Wavelength (nm)|BRF i={i} e={o} az={p}", NULL}, "{f*3.1415927}", 1),
        NULL, 14);
    check_paint(spectra_under((const char *[]){"Incidence|{i}", "Emission|{o}", "Azimuth|{p}", "nm|%", NULL},
                              "{f*314.15927}", 1),
                NULL, 14);
    check_first_suggestion(
        spectra_under(
            (const char *[]){"Sample|name", "Viewing geometry|i={i} e={o} az={p}", "Wavelength|", NULL},
            "{f*3.1415927}", 2),
        "--unit factor --where Sample=basalt", 14);
}

/* How a program saves a table: what stands at its start, around each row and cell, and at its end. */
typedef struct saving {
    const char *start, *before_row, *between_cells, *after_row, *point, *end;
} saving;

static void save_as(brdf_buffer *saved, const char *text, saving how) {
    brdf_buffer_print(saved, "%s%s", how.start, how.before_row);
    for (const char *at = text; *at; at++)
        if (*at == '\n')
            brdf_buffer_print(saved, "%s%s", how.after_row, at[1] ? how.before_row : how.end);
        else
            brdf_buffer_print(saved, "%s",
                              *at == ','   ? how.between_cells
                              : *at == '.' ? how.point
                                           : (char[]){*at, 0});
}

TEST(spectra_down_the_rows_read_alike_however_they_were_saved) {
    static const saving savings[] = {
        {"\xef\xbb\xbf", "", ",", "\r\n", ".", ""},
        {"sep=;\r\n", "", ";", "\r\n", ",", ";;;\r\n"},
        {"", "", "\t", "\r", ",", ""},
        {"", "\"", "\",\"", "\"\n", ",", ""},
        {"", " ", " , ", " \n\n", ".", ""},
        {"", ",", ",", ",,\n", ".", ""},
        {"Basalt, polished\n\n# 2021-03-04\n", "", ",", "\n", ".", "End of data\n"}};
    const char *const heads[][5] = {{"Wavelength (nm)|BRF i={i} e={o} az={p}"},
                                    {"Incidence|{i}", "Emission|{o}", "Azimuth|{p}", "Wavelength|BRF"},
                                    {"Incidence|{i}", "Emission|{o}", "Azimuth|{p}", "nm|BRF"}};
    for (size_t k = 0; k < BRDF_COUNT(savings); k++)
        for (size_t j = 0; j < BRDF_COUNT(heads); j++) {
            brdf_buffer saved = {0};
            save_as(&saved, spectra_under(heads[j], "{f*3.1415927}", 1), savings[k]);
            check_paint(saved.bytes, NULL, 14);
            brdf_buffer_release(&saved);
        }
}

TEST(a_bad_cell_of_such_spectra_is_named_by_its_line_and_column) {
    static const char *const tables[][2] = {
        {"nm,45as15,45as25,45as45\n\n400,9,8,7\n500,9,8,7\n600,9,oops,7\n", "600, in column 3: 'oops'"},
        {"\n\n\nEmission,0,10,20\nIncidence,30,,30\n400,1,1,1\n500,1,1,1\n",
         "theta_i, in column 3: the cell is empty"}};
    for (size_t k = 0; k < BRDF_COUNT(tables); k++) {
        brdf_error error;
        write_text("spectra.csv", tables[k][0]);
        REQUIRE(!brdf_source_open("spectra.csv", NULL, &error));
        ASSERT_CONTAINS(error.cause, tables[k][1]);
        assert_int_equal(error.line, 5);
    }
}

TEST(wavelengths_may_be_angstroms_or_the_centres_of_bands) {
    FOR_EACH (text, "wavelength (A)," ANGLES "BRDF\n4500,10,0,20,0,0.1\n6500,10,0,20,0,0.3\n",
              "bandpass_central,bandpass_FWHM," ANGLES "BRDF\n450,70,10,0,20,0,0.1\n650,25,10,0,20,0,0.3\n") {
        brdf_source *source = parse_text(text);
        REQUIRE(source->sample_count == 1 && source->bands.nanometres[0] == 450 &&
                source->bands.nanometres[1] == 650);
        brdf_source_free(source);
    }
}

int main(void) {
    const struct CMUnitTest cases[] = {
        cmocka_unit_test(angles_in_the_plane_may_count_from_the_mirror_direction_or_the_beam),
        cmocka_unit_test(a_lamp_may_swing_through_the_normal_or_carry_the_detector),
        cmocka_unit_test(a_phase_angle_gives_the_azimuth_unless_it_is_another_phase),
        cmocka_unit_test(half_and_difference_angles_are_those_of_rusinkiewicz),
        cmocka_unit_test(a_zenith_from_below_is_the_direction_toward_the_surface),
        cmocka_unit_test(i_over_f_holds_the_cosine_of_the_light),
        cmocka_unit_test(a_paint_meter_may_write_codes_and_lab_in_rows_or_columns),
        cmocka_unit_test(a_name_that_looks_like_a_code_yields_to_the_angles),
        cmocka_unit_test(lab_has_its_colour_and_a_code_its_azimuth),
        cmocka_unit_test(spectra_may_run_down_the_rows_under_their_geometries),
        cmocka_unit_test(spectra_down_the_rows_read_alike_however_they_were_saved),
        cmocka_unit_test(a_bad_cell_of_such_spectra_is_named_by_its_line_and_column),
        cmocka_unit_test(wavelengths_may_be_angstroms_or_the_centres_of_bands)};
    return RUN_TESTS(cases);
}
