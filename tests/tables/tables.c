/* Text as it is really saved, the sample table, colours, and what lies between samples. */
#include "tests/source/helpers.h"

#include "common/limits.h"
#include "factorize/parsing/colour.h"
#include "factorize/source/point_tree.h"
#include "tests/source/fixtures.h"

#include <stdio.h>

#define HEADER "theta_i,phi_i,theta_o,phi_o,r,g,b\n"
#define ROWS "10,0,20.5,180,0.5,0.25,0\n30,0,40,90,1.5,-0.125,2\n"

static void check_same_samples(const brdf_source *clean, const void *bytes, size_t size) {
    brdf_error error;
    brdf_source *source = try_bytes(bytes, size, NULL, &error);
    CHECK(source, "%.200s: line %zu: %s", (const char *)bytes, error.line, error.cause);
    CHECK(source->sample_count == clean->sample_count, "%.200s: other samples", (const char *)bytes);
    for (size_t k = 0; k < source->sample_count; k++)
        for (int c = 0; c < 3; c++) {
            const brdf_sample *a = &source->samples[k], *b = &clean->samples[k];
            float difference =
                fabsf(a->wi[c] - b->wi[c]) + fabsf(a->wo[c] - b->wo[c]) + fabsf(a->value[c] - b->value[c]);
            CHECK(difference < 1e-6f && a->weight == b->weight, "%.200s: other numbers", (const char *)bytes);
        }
    brdf_source_free(source);
}

TEST(a_table_may_be_laid_out_in_many_ways) {
    static const char *const layouts[] = {
        "Paint 7, theta_i, phi_i, theta_o, phi_o in degrees\n\n,,,\n" HEADER "\n,,,,,,\n" ROWS "\n\n",
        "# " HEADER "-,-,-,-,1/sr,1/sr,1/sr\n# a remark\n#5,0,5,0,1,1,1\n" ROWS,
        HEADER "10,0,20.5,180,0.5,0.25,0\n\xef\xbb\xbf" HEADER "30,0,40,90,1.5,-0.125,2,,\n",
        "B,G,R,PHI_O,Theta O,phi-i,ThetaI\n0,0.25,0.5,180,20.5,0,10\n2,-0.125,1.5,90,40,0,30\n",
        "\"theta_i\",\"phi_i\",\"theta_o\",\"phi_o\",\"r\",\"g\",\"b\"\n\"10\",\"0\",\"20,5\",\"180\",\"0,"
        "5\",\"0,25\",\"0\"\n"
        "\"30\",\"0\",\"40\",\"90\",\"1,5\",\"-0,125\",\"2\"\n",
        "sep=;\ntheta_i (deg);phi_i [\xb0];theta_o/deg;phi_o_deg;r (1/sr);g "
        "[sr^-1];b\n10;0;20,5;180;0,5;0,25;0\n"
        "30\xb0;0;40;90;1,5;-0,125;2\n",
        "id,x,y,z,theta_i,phi_i,theta_s,phi_s,note,red,green,blue,late\n#1,7,7,7,10,0,20.5,180,\"a, "
        "\"\"b\"\"\nc\",.5,.25,0\n"
        "#2,7,7,7,30,0,40,90,5\" disc,+1.5,\xe2\x88\x92"
        "1.25E-1,2.,x\n",
        "#  theta_i (deg) phi_i theta_o phi_o r g b\n  10 0 20.5\t180   0.5 0.25 0 # first\n30 0 40 90 1.5 "
        "-0.125 2\n",
        "\xce\xb8i, \xcf\x86i, \xce\xb8o, \xcf\x86o, r, g, b\n10, 0, 20.5, -180, 0.5\xc2\xa0, 0.25, 0\n30, "
        "360, -40, 270, 1.5, -0.125, 2\n",
        HEADER
        "rad,rad,deg,deg,1/sr,1/sr,1/sr\n0.17453293,0,20.5,180,0.5,0.25,0\n0.52359878,0,40,90,1.5,-0.125,2\n",
        "theta_i,phi_i,theta_o,phi_o,r,g,b,weight\n10,0,20.5,180,0.5,0.25,0,\n1,0,1,0,nan,1,1,0\n5,0,5,0,,,,"
        "1\n"
        "30,0,90,0,1,1,1,1\n30,0,40,90,1.5,-0.125,2,1\n"};
    brdf_source *clean = parse_text(HEADER ROWS);
    REQUIRE(clean->sample_count == 2 && clean->samples[0].value[2] == 0 &&
            clean->samples[1].value[1] == -0.125f);
    for (size_t k = 0; k < BRDF_COUNT(layouts); k++)
        check_same_samples(clean, layouts[k], strlen(layouts[k]));
    brdf_source_free(clean);
}

enum {
    BOM = 1,
    CR_LF = 2,
    CR = 4,
    CUT_NEWLINE = 8,
    TABS = 16,
    DECIMAL_COMMAS = 32,
    UTF16 = 64,
    BIG_ENDIAN_UTF16 = 128,
    HABITS = 256
};

static void add_character(brdf_buffer *file, unsigned code, int habits) {
    const unsigned char pair[] = {(unsigned char)code, (unsigned char)(code >> 8), (unsigned char)code};
    brdf_buffer_add(file, pair + (habits & UTF16 && habits & BIG_ENDIAN_UTF16), habits & UTF16 ? 2 : 1);
}

static brdf_buffer save_with_habits(const brdf_buffer *clean, int habits) {
    brdf_buffer file = {0};
    if (habits & BOM && habits & UTF16)
        add_character(&file, 0xfeff, habits);
    else if (habits & BOM)
        brdf_buffer_print(&file, "\xef\xbb\xbf");
    for (size_t k = 0; k < clean->size - (habits & CUT_NEWLINE ? 1 : 0); k++) {
        char c = clean->bytes[k];
        if (c == '\n' && habits & (CR | CR_LF))
            add_character(&file, '\r', habits);
        if (c == ',' && habits & (TABS | DECIMAL_COMMAS))
            c = habits & TABS ? '\t' : ';';
        else if (c == '.' && habits & DECIMAL_COMMAS)
            c = ',';
        if (c != '\n' || !(habits & CR))
            add_character(&file, (unsigned char)c, habits);
    }
    return file;
}

TEST(every_text_format_survives_every_way_of_saving) {
    for (const fixture *f = FIXTURES; f < FIXTURES + FIXTURE_COUNT; f++) {
        brdf_buffer file = write_fixture(f, 2, 1);
        brdf_source *clean = parse_bytes(file.bytes, file.size, NULL);
        for (int habits = 0; habits < HABITS && f->is_text; habits++) {
            if (strchr("<{", *file.bytes) && habits & (TABS | DECIMAL_COMMAS))
                continue; /* no spreadsheet saves XML or JSON so */
            brdf_buffer saved = save_with_habits(&file, habits);
            check_same_samples(clean, saved.bytes, saved.size);
            brdf_buffer_release(&saved);
        }
        brdf_source_free(clean);
        brdf_buffer_release(&file);
    }
}

TEST(titles_in_code_pages_become_utf8) {
    brdf_source *source = parse_text("Caf\xe9 \x80 \x81,,,\n" HEADER ROWS);
    assert_string_equal(source->description, "Caf\xc3\xa9 \xe2\x82\xac ?");
    brdf_source_free(source);
}

TEST(doubtful_tables_are_refused_with_the_place_and_the_cause) {
    check_refused(HEADER "0.17,0,0.35,3.14,1,1,1\n", "look like radians; pass --radians");
    check_refused(HEADER "10,0,20,3.14,1,1,1\n", "phi never exceeds 3.14");
    check_refused("theta_i (rad),phi_i,theta_o,phi_o,value\n10,0,20,180,1\n", "look like degrees");
    check_refused(HEADER ROWS "10,0,20,180,1,2e15,1\n", "input:4: g: 2e+15 is past the limit of 1e+15");
    check_refused(HEADER ROWS "10,0,20,180,1,1e39,1\n", "input:4: g: ");
    check_refused(HEADER ROWS "10,0,,180,1,1,1\n", "input:4: theta_o: ");
    check_refused(HEADER ROWS "10,0,200,180,1,1,1\n", "input:4: theta_o: 200 is out of range");
    check_refused(HEADER ROWS "10,0,20,180,1,0x10,1\n", "input:4: g: '0x10' is not a number");
    check_refused(HEADER ROWS "10,0,20,180,1,\"1,234\",1\n", "input:4: g: '1,234' is ambiguous");
    check_refused(HEADER "10,0,20,180,0,5,0,5,0,5\n", "input:2: the row has more cells");
    check_refused(HEADER "10,0,20,180,1\n", "input:2: g: the row ends");
    check_refused(HEADER ROWS "#DIV/0!,0,20,180,1,1,1\n", "input:4: theta_i: '#DIV/0!' is not a number");
    check_refused(HEADER, "no usable samples");
    check_refused("theta_i,phi_i,theta_o,r,g,b\n", "input:1: the header lacks the column phi_o");
    check_refused("theta_i,phi_i,theta_o,phi_o,r,g\n", "lacks the columns of values");
    check_refused("theta_i,phi_i,theta_o,phi_o,value,Value\n", "both hold value");
    check_refused("theta_i,phi_i,theta_o,phi_o,500nm,0.5um\n10,0,20,180,1,1\n", "500 is listed twice");
    check_refused("theta_i,phi_i,theta_o,phi_o,value,weight\n10,0,20,180,1,-1\n", "input:2: weight");

    char *long_line = malloc(BRDF_MAX_LINE_BYTES + 2);
    REQUIRE(long_line);
    check_refused_bytes(memset(long_line, '1', BRDF_MAX_LINE_BYTES + 2), BRDF_MAX_LINE_BYTES + 2,
                        "limit of 16 MiB");
    free(long_line);
}

TEST(options_say_what_the_file_cannot) {
    static const char text[] =
        "theta_i,phi_i,theta_o,phi_o,value\n1.0471976,0,0.5,2,0.25\n0.5,1,0.5,-2,1\n1.57,0,1,1,1\n";
    brdf_source_options options = {sizeof options, .radians = 1};
    brdf_source *plain = parse_bytes(text, strlen(text), &options);
    options.cosine_weighted = options.isotropic = 1;
    brdf_source *told = parse_bytes(text, strlen(text), &options);
    REQUIRE(plain->isotropy == BRDF_ISOTROPY_UNKNOWN && plain->sample_count == 3 &&
            plain->samples->value[1] == 0.25f);
    REQUIRE(told->isotropy == BRDF_ISOTROPIC && !told->one_sided && told->skipped[BRDF_SKIP_HORIZON] == 1);
    ASSERT_NEAR(red_at(told, vec3_from_angles(1.0471976, 1), vec3_from_angles(0.5, 3)), 0.5, 1e-6);
    ASSERT_CONTAINS(told->cosine, "cos(theta_i)");
    brdf_source_free(plain);
    brdf_source_free(told);
}

TEST(numbers_agree_with_the_c_library) {
    uint64_t seed = 5;
    for (int k = 0; k < 50000; k++) {
        char text[400];
        double value, wanted = ldexp((double)random_bits(&seed),
                                     (int)(random_bits(&seed) % (k % 4 ? 60 : 1900)) - (k % 4 ? 70 : 1000));
        int digits = k % 23;
        snprintf(text, sizeof text, k % 3 ? "%.*e" : "%.*f", digits, k % 2 ? wanted : -wanted);
        wanted = strtod(text, NULL);
        bool usual = k % 4 && k % 3 && digits < 12;
        CHECK(brdf_slice_number(brdf_slice_of(text), &value) &&
                  fabs(value - wanted) <= (usual ? 0 : 4.5e-16) * fabs(wanted),
              "%s", text);
    }
    static const char *const others[] = {"",      "-",     ".",   "e5",  "1e",    "1e+",
                                         "1.2.3", "1e999", "nan", "inf", "0x1p3", "1 "};
    for (size_t k = 0; k < BRDF_COUNT(others); k++)
        CHECK(!brdf_slice_number(brdf_slice_of(others[k]), &(double){0}), "'%s' is no number", others[k]);
}

TEST(the_locale_changes_nothing) {
    if (run_command("localedef -i tr_TR -f ISO-8859-9 ./commas").status > 1 || setenv("LOCPATH", ".", 1))
        skip();
    brdf_source *clean = parse_text(HEADER ROWS);
    REQUIRE(setlocale(LC_ALL, "commas") && *localeconv()->decimal_point == ',');
    static const char capitals[] = "THETA_I,PHI_I,THETA_O,PHI_O,R,G,B\n" ROWS;
    check_same_samples(clean, capitals, strlen(capitals));
    brdf_source *model = open_source("lambert:kd=0.5");
    check_refused(HEADER "0.5,0,0.25,0,1,1,1\n", "never exceeds 0.5,");
    setlocale(LC_ALL, "C");
    ASSERT_NEAR(red_at(model, at_degrees(0, 0), at_degrees(0, 0)), 0.5 / BRDF_PI, 1e-7);
    brdf_source_free(model);
    brdf_source_free(clean);
}

static void colour_of(const double *nanometres, const double *values, size_t count, double rgb[3]) {
    brdf_source notes = {0};
    brdf_channels channels;
    REQUIRE(brdf_channels_of_spectrum(&channels, nanometres, count, &notes, NULL));
    brdf_channels_convert(&channels, values, rgb);
    brdf_channels_release(&channels);
    free(notes.wavelengths);
}

TEST(spectra_become_srgb) {
    double rgb[3], nanometres[40], flat[40];
    uint64_t seed = 6;
    for (size_t count = 1; count <= 40; count++) {
        nanometres[count - 1] = 300 + 700 * random_float(&seed);
        flat[count - 1] = 0.3;
        colour_of(nanometres, flat, count, rgb);
        ASSERT_NEAR(fabs(rgb[0] - 0.3) + fabs(rgb[1] - 0.3) + fabs(rgb[2] - 0.3), 0, 1e-12);
    }
    colour_of((const double[]){465, 525, 630}, (const double[]){0, 0, 1}, 3, rgb);
    CHECK(rgb[0] > 0.9 && fabs(rgb[1]) < 0.12 && fabs(rgb[2]) < 0.05, "the red band gives %g %g %g", rgb[0],
          rgb[1], rgb[2]);
    /* A line at 520 nm has the chromaticity (0.0743, 0.8338), far outside the gamut. */
    colour_of((const double[]){400, 519, 520, 521}, (const double[]){0, 0, 1, 0}, 4, rgb);
    double x = 0.4124 * rgb[0] + 0.3576 * rgb[1] + 0.1805 * rgb[2],
           y = 0.2126 * rgb[0] + 0.7152 * rgb[1] + 0.0722 * rgb[2];
    double sum = x + y + 0.0193 * rgb[0] + 0.1192 * rgb[1] + 0.9505 * rgb[2];
    ASSERT_NEAR(x / sum, 0.0743, 0.002);
    ASSERT_NEAR(y / sum, 0.8338, 0.002);
    /* Its luminance is y(520) D65(520) over the integral of y D65. */
    ASSERT_NEAR(y, 0.71 * 104.79 / 10567.1, 2e-5);
}

TEST(the_tree_finds_the_nearest_points) {
    enum { POINTS = 3000 };
    brdf_point_tree tree = {.points = calloc(POINTS, sizeof(brdf_point)), .point_count = POINTS};
    REQUIRE(tree.points);
    uint64_t seed = 7;
    for (int k = 0; k < 4 * (POINTS - 100); k++)
        tree.points[k / 4].at[k % 4] = powf(random_float(&seed), 4);
    REQUIRE(brdf_point_tree_build(&tree, NULL));
    for (int query = 0; query < 200; query++) {
        quad at = {random_float(&seed), 0.1f, (float)query / 200, 0};
        brdf_neighbours nearest;
        brdf_point_tree_search(&tree, at, &nearest);
        int nearer = 0, as_near = 0;
        for (int k = 0; k < POINTS; k++) {
            quad d = quad_load(tree.points[k].at) - at;
            float ratio = (d[0] * d[0] + d[1] * d[1] + d[2] * d[2] + d[3] * d[3]) /
                          nearest.distance2[BRDF_NEIGHBOURS - 1];
            nearer += ratio < 0.999999f;
            as_near += ratio < 1.000001f;
        }
        REQUIRE(nearer < BRDF_NEIGHBOURS && as_near >= BRDF_NEIGHBOURS);
    }
    brdf_point_tree_release(&tree);
}

TEST(samples_come_back_exactly_and_holes_are_unmeasured) {
    enum { SAMPLES = 6000 };
    static brdf_sample samples[SAMPLES];
    uint64_t seed = 8;
    for (int k = 0; k < SAMPLES; k++) {
        vec3 wi = at_degrees(70 * random_float(&seed), 40),
             wo = at_degrees(70 * random_float(&seed), 40 + 180 * random_float(&seed));
        samples[k] = (brdf_sample){{2 * wi.x, 2 * wi.y, 2 * wi.z},
                                   {wo.x, wo.y, wo.z},
                                   {random_float(&seed), 0, -1},
                                   vec3_dot(wi, wo) < cos(0.35) ? 1 : 0};
    }
    brdf_source *source = brdf_source_from_samples(samples, SAMPLES, NULL, NULL);
    REQUIRE(source && source->isotropy == BRDF_ISOTROPIC && source->one_sided &&
            has_note(source, "mirrored"));
    REQUIRE(source->sample_count + source->skipped[BRDF_SKIP_UNWEIGHTED] == SAMPLES);
    for (size_t k = 0; k < source->sample_count; k++) {
        const float *i = source->samples[k].wi, *o = source->samples[k].wo;
        float f[3];
        REQUIRE(brdf_source_value(source, (vec3){i[1], i[0], i[2]}, (vec3){o[1], o[0], o[2]}, f));
        REQUIRE(f[0] == source->samples[k].value[0] && f[1] == 0 && f[2] == 0);
    }
    REQUIRE(is_measured(source, at_degrees(30, 0), at_degrees(50, -100)));
    REQUIRE(!is_measured(source, at_degrees(30, 0), at_degrees(30, 0)));
    REQUIRE(!is_measured(source, at_degrees(85, 0), at_degrees(85, 90)));
    brdf_source_free(source);
    samples[9].weight = -1;
    brdf_error error;
    REQUIRE(!brdf_source_from_samples(samples, SAMPLES, NULL, &error) && strstr(error.cause, "sample 9"));
    REQUIRE(!brdf_source_from_samples(samples, BRDF_MAX_SAMPLES + 1, NULL, &error) &&
            strstr(error.cause, "limit"));
}

TEST(repeated_samples_are_averaged_by_weight) {
    brdf_source *source =
        parse_text("theta_i,phi_i,theta_o,phi_o,value,weight\n10,0,20,180,1,3\n10,0,20,180,5,1\n");
    REQUIRE(source->in_plane && red_at(source, at_degrees(10, 0), at_degrees(20, 180)) == 2);
    brdf_source_free(source);
}

int main(void) {
    const struct CMUnitTest cases[] = {
        cmocka_unit_test(a_table_may_be_laid_out_in_many_ways),
        cmocka_unit_test(every_text_format_survives_every_way_of_saving),
        cmocka_unit_test(titles_in_code_pages_become_utf8),
        cmocka_unit_test(doubtful_tables_are_refused_with_the_place_and_the_cause),
        cmocka_unit_test(options_say_what_the_file_cannot),
        cmocka_unit_test(numbers_agree_with_the_c_library),
        cmocka_unit_test(the_locale_changes_nothing),
        cmocka_unit_test(spectra_become_srgb),
        cmocka_unit_test(the_tree_finds_the_nearest_points),
        cmocka_unit_test(samples_come_back_exactly_and_holes_are_unmeasured),
        cmocka_unit_test(repeated_samples_are_averaged_by_weight)};
    return RUN_TESTS(cases);
}
