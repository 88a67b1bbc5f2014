/* What a table's values mean: units, cosines, gaps, deviations, polarizations and wavelengths. */
#include "tests/tables/paint.h"

#define FACTOR "{f*3.1415927}"
#define PERCENT "{f*314.15927}"

/* The four angles, and then these names and cells. */
static const char *with_values(const char *names, const char *cells) {
    char header[200], row[200];
    brdf_format(header, sizeof header, ANGLES "%s", names);
    brdf_format(row, sizeof row, ANGLE_CELLS "%s", cells);
    return table_of(header, row);
}

TEST(a_unit_in_the_name_is_applied) {
    FOR_EACH (name, "BRDF (1/sr)", "BSDF [sr-1]", "f_r", "brdf_per_sr", "BRDF (sr⁻¹)", "Measured BRDF")
        check_paint(with_values(name, "{f}"), NULL, ALL_ROWS);
    FOR_EACH (name, "BRF", "value (BRF)", "Reflectance factor", "HCRF", "Radiance factor", "pi*BRDF")
        check_paint(with_values(name, FACTOR), NULL, ALL_ROWS);
    FOR_EACH (name, "value (%)", "BRF [%]", "Reflectance (%)", "%R", "refl_pct", "value (% of white)")
        check_paint(with_values(name, PERCENT), NULL, ALL_ROWS);
    FOR_EACH (name, "BRDF (dB)", "BRDF_dB", "10*log10(BRDF)", "BRDF (dB re 1/sr)")
        check_paint(with_values(name, "{l*10}"), NULL, ALL_ROWS);
    FOR_EACH (name, "log10(BRDF)", "BRDF (log10)", "lg(BRDF)", "log₁₀ f")
        check_paint(with_values(name, "{l}"), NULL, ALL_ROWS);
    FOR_EACH (name, "BRDF (1e-3/sr)", "BRDF (×10⁻³ sr⁻¹)", "BRDF [0.001/sr]", "BRDF (1/ksr)",
              "BRDF (milli/sr)")
        check_paint(with_values(name, "{f*1000}"), NULL, ALL_ROWS);
    check_paint(with_values("BRDF (ppm/sr)", "{f*1e6}"), NULL, ALL_ROWS);
    check_paint(with_values("BRDF (%/sr)", "{f*100}"), NULL, ALL_ROWS);
    check_paint(with_values("R (%),G (%),B (%)", PERCENT "," PERCENT "," PERCENT), NULL, ALL_ROWS);
}

TEST(a_unit_may_stand_in_a_row_a_title_a_column_or_the_cells) {
    FOR_EACH (header, ANGLES "value\ndeg,deg,deg,deg,%", ANGLES "value\n,,,,[%]",
              "# Units: percent\n" ANGLES "value",
              "All values in percent of a white standard\n" ANGLES "value")
        check_paint(table_of(header, ANGLE_CELLS PERCENT), NULL, ALL_ROWS);
    check_paint(with_values("value,unit", "{l*10},dB"), NULL, ALL_ROWS);
    check_paint(with_values("value", PERCENT "%"), NULL, ALL_ROWS);
    FOR_EACH (header, "# By Muñoz, humidity 45%\n" ANGLES "value",
              "Spectralon 99% reflectance standard\n" ANGLES "value",
              "# SNR 40 dB\n# scale = 1\n" ANGLES "value")
        check_paint(table_of(header, ANGLE_CELLS "{f}"), NULL, ALL_ROWS);
}

TEST(options_give_the_unit_and_the_scale) {
    static const char *const units[][2] = {
        {"1/sr", "{f}"}, {"factor", FACTOR}, {"percent", PERCENT}, {"db", "{l*10}"}, {"log10", "{l}"}};
    for (size_t k = 0; k < BRDF_COUNT(units); k++)
        FOR_EACH (name, "value", "BRF (%)", "value (a.u.)")
            check_paint(with_values(name, units[k][1]), OPTIONS(.unit = units[k][0]), ALL_ROWS);
    check_paint(with_values("value (mV)", "{f*40}"), OPTIONS(.scale = "0.025"), ALL_ROWS);
}

TEST(an_unknown_unit_is_never_taken_in_silence) {
    FOR_EACH (name, "value (counts)", "BRDF (a.u.)", "BRDF x 1000", "BRDF (1000/sr)", "ln(BRDF)", "log BRDF",
              "value (ppm)", "value (0-255)", "BRDF (1/msr)")
        check_refused_with(with_values(name, "{f}"), NULL, "--unit");
    FOR_EACH (name, "BRDF (furlongs)", "value (sRGB)", "sqrt(BRDF)", "Reflectance")
        check_warned(with_values(name, "{f}"), NULL, "--unit");
    check_paint_source(parse_text(with_values("R450,R550", FACTOR "," FACTOR)), ALL_ROWS, "--unit", "R450");
    FOR_EACH (header, "# values multiplied by 1000\n" ANGLES "value", "# log10 of the BRDF\n" ANGLES "value")
        check_warned(table_of(header, ANGLE_CELLS "{f}"), NULL, "--unit");
}

TEST(a_cosine_is_asked_about_and_divided_out) {
    FOR_EACH (name, "BRDF (cosine corrected)", "BRDF x cos(theta_s)", "f*cos(θo)", "DSF", "CCBRDF", "fcos") {
        check_refused_with(with_values(name, "{O}"), NULL, "--cosine");
        check_paint(with_values(name, "{O}"), OPTIONS(.cosine = "scattered"), ALL_ROWS);
    }
    check_warned(table_of("# cosine-weighted\n" ANGLES "value", ANGLE_CELLS "{I}"), NULL, "--cosine");
    check_paint(with_values("value", "{I}"), OPTIONS(.cosine = "incident"), ALL_ROWS);
    check_paint(with_values("value", "{B}"), OPTIONS(.cosine = "both"), ALL_ROWS);
    check_paint(with_values("BRDF (cosine corrected)", "{f}"), OPTIONS(.cosine = "none"), ALL_ROWS);
    check_paint(with_values("BRDF*cos,BRDF", "{O},{f}"), NULL, ALL_ROWS);
}

static void check_gaps(const char *text) {
    brdf_source *source = parse_text(text);
    assert_int_equal(source->skipped[BRDF_SKIP_INVALID], INCIDENCES);
    check_paint_source(source, ALL_ROWS - INCIDENCES, NULL, text);
}

TEST(gaps_and_fill_values_are_left_out_and_counted) {
    FOR_EACH (cell, "{?NaN}", "{?}", "{?#N/A}", "{?-}", "{?inf}", "{?-9999}", "{?-999.9}", "{?-1}", "{?9999}",
              "{?65535}", "{?9.96921e36}", "{?-8888}", "{?0}")
        check_gaps(with_values("value", cell));
    check_gaps(table_of("# Missing value: 7\n" ANGLES "value", ANGLE_CELLS "{?7}"));
    /* Noise about 0 is a measurement, and so is a highlight that happens to be 999. */
    FOR_EACH (text, ANGLES "value\n10,0,20,0,-0.002\n10,0,30,0,0.1\n",
              ANGLES "value\n10,0,10,180,999\n10,0,11,180,800\n") {
        brdf_source *source = parse_text(text);
        assert_int_equal(source->sample_count, 2);
        brdf_source_free(source);
    }
}

TEST(deviations_become_weights) {
    FOR_EACH (names, "BRDF,BRDF (std)", "BRDF,sigma", "BRDF,u(BRDF)", "BRDF,Std. Dev.", "BRDF,BRDF_err")
        check_paint(with_values(names, "{f},{f*0.03}"), NULL, ALL_ROWS);
    FOR_EACH (text, ANGLES "BRDF,sd\n10,0,20,0,0.5,0.01\n10,0,30,0,0.25,0.01\n",
              ANGLES "BRDF,sd (%)\n10,0,20,0,0.5,2\n10,0,30,0,0.25,4\n") {
        brdf_source *source = parse_text(text);
        ASSERT_NEAR(source->samples[0].weight, 1, 1e-5);
        ASSERT_NEAR(source->samples[1].weight, 0.25, 1e-5);
        brdf_source_free(source);
    }
}

TEST(polarizations_are_averaged) {
    FOR_EACH (names, "BRDF_s,BRDF_p", "s,p", "TE,TM", "BRDF (s-pol),BRDF (p-pol)")
        check_paint(with_values(names, "{f*1.4},{f*0.6}"), NULL, ALL_ROWS);
    check_paint(with_values("ss,pp,sp,ps", "{f},{f*0.5},{f*0.3},{f*0.2}"), NULL, ALL_ROWS);
    check_paint(with_values("Pol.,BRDF", "s,{f*1.4}\n" ANGLE_CELLS "p,{f*0.6}"), NULL, ALL_ROWS);
    check_paint(with_values("Polarizer (deg),BRDF", "0,{f*1.4}\n" ANGLE_CELLS "90,{f*0.6}"), NULL, ALL_ROWS);
    check_paint(with_values("pol,BRDF", "s,{f}\n" ANGLE_CELLS "p,{f*0.6}"), OPTIONS(WHERE("pol=s")),
                ALL_ROWS);
}

#define RED_ROWS(blue, green, red) blue ",{f*0.2}\n" ANGLE_CELLS red ",{f}\n" ANGLE_CELLS green ",{f*0.3}"

TEST(a_column_of_wavelengths_gives_the_colour_of_a_column_for_each) {
    brdf_source *wide = parse_text(with_values("450nm,550nm,650nm", "{f*0.2},{f*0.3},{f}"));
    REQUIRE(wide->samples->value[0] > 2 * wide->samples->value[1]);
    static const char *const layouts[][2] = {{"wavelength_nm,brdf", RED_ROWS("450", "550", "650")},
                                             {"lambda,f_r", RED_ROWS("0.45", "0.55", "0.65")},
                                             {"Wavelength (Å),BRDF", RED_ROWS("4500", "5500", "6500")},
                                             {"band,value", RED_ROWS("450 nm", "550 nm", "650 nm")},
                                             {"650,450,550", "{f},{f*0.2},{f*0.3}"}};
    for (size_t k = 0; k < BRDF_COUNT(layouts); k++) {
        brdf_source *source = parse_text(with_values(layouts[k][0], layouts[k][1]));
        REQUIRE(source->sample_count == ALL_ROWS && !source->warning_count);
        for (size_t j = 0; j < 3 * ALL_ROWS; j++)
            ASSERT_NEAR(source->samples[j / 3].value[j % 3], wide->samples[j / 3].value[j % 3], 1e-6);
        brdf_source_free(source);
    }
    brdf_source_free(wide);
}

TEST(one_wavelength_may_be_taken_as_a_grey_material) {
    static const char *const layouts[][2] = {{"633nm,1550nm,10.6 um", "{f*0.1},{f},{?}"},
                                             {"1540nm,1580nm,1620nm", "{f*0.9},{f*1.3},{f*5}"},
                                             {"wavelength,BRDF", "1550,{f}\n{i},0,{o*1+2},{p},633,{f*0.1}"}};
    for (size_t k = 0; k < BRDF_COUNT(layouts); k++)
        check_paint(with_values(layouts[k][0], layouts[k][1]), OPTIONS(.wavelength = "1550"), ALL_ROWS);
    const char *text = with_values("633nm,1550nm", "{f},{f*0.1}");
    check_first_suggestion(text, "--wavelength 633", ALL_ROWS);
    check_refused_with(text, OPTIONS(.wavelength = "1064"), "the bands are 633, 1550 nm");
    check_warned(with_values("BRDF", "{f}"), OPTIONS(.wavelength = "1064"), "--wavelength does not apply");
    const char *message = advice_on(with_values("450nm,550nm,650nm,1064nm", "{f},{f},{f},{f}"));
    ASSERT_CONTAINS(message, "sRGB cannot show 1 of the 4 bands");
    REQUIRE(!brdf_first_suggestion(message));

    brdf_source *cornell =
        parse_with("2\n500 510\n0.1 0 0.2 1 0.25 0.5\n0.1 0 0.4 1 0.25 0.5\n", OPTIONS(.wavelength = "505"));
    REQUIRE(!strcmp(cornell->format, "cornell") && cornell->samples->value[2] == 0.375f);
    brdf_source_free(cornell);
}

TEST(bands_at_different_angles_open_one_at_a_time_and_are_all_listed) {
    const char *text = "wavelength (nm),theta_i,theta_o,BRDF\n633,10,20,0.1\n633,10,40,0.1\n1064,30,25,0.2\n"
                       "1064,30,45,0.2\n1550,50,30,0.3\n1550,50,55,0.3\n";
    check_refused(text, "--wavelength all\nTry: --wavelength 633");
    brdf_source *source = parse_with(text, OPTIONS(.wavelength = "633"));
    REQUIRE(source->sample_count == 2 && source->wavelength_count == 3 && source->wavelengths[2] == 1550);
    brdf_source_free(source);
}

int main(void) {
    const struct CMUnitTest cases[] = {
        cmocka_unit_test(a_unit_in_the_name_is_applied),
        cmocka_unit_test(a_unit_may_stand_in_a_row_a_title_a_column_or_the_cells),
        cmocka_unit_test(options_give_the_unit_and_the_scale),
        cmocka_unit_test(an_unknown_unit_is_never_taken_in_silence),
        cmocka_unit_test(a_cosine_is_asked_about_and_divided_out),
        cmocka_unit_test(gaps_and_fill_values_are_left_out_and_counted),
        cmocka_unit_test(deviations_become_weights),
        cmocka_unit_test(bands_at_different_angles_open_one_at_a_time_and_are_all_listed),
        cmocka_unit_test(one_wavelength_may_be_taken_as_a_grey_material),
        cmocka_unit_test(polarizations_are_averaged),
        cmocka_unit_test(a_column_of_wavelengths_gives_the_colour_of_a_column_for_each)};
    return RUN_TESTS(cases);
}
