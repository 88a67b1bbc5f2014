/* Each reader, on files written from a known function and on small ones written by hand. */
#include "tests/source/helpers.h"

#include "tests/source/fixtures.h"

TEST(every_format_gives_back_the_known_function) {
    for (const fixture *f = FIXTURES; f < FIXTURES + FIXTURE_COUNT; f++) {
        brdf_buffer file = write_fixture(f, f->steps, 1);
        brdf_source *source = parse_bytes(file.bytes, file.size, NULL);
        brdf_buffer_release(&file);
        assert_string_equal(source->format, f->format);
        REQUIRE(source->cosine && (source->isotropy == BRDF_ISOTROPIC) == (f->material.ax == f->material.ay));
        double squares = 0, measured = 0, expected[3];
        uint64_t seed = 3;
        for (int k = 0; k < 1000; k++) {
            vec3 wi = random_direction(&seed), wo = random_direction(&seed);
            float rgb[3];
            measured += brdf_source_value(source, wi, wo, rgb);
            known_value(&f->material, wi, wo, expected);
            for (int c = 0; c < 3; c++)
                squares += pow(log(rgb[c] / expected[c]), 2) / 3000;
        }
        print_message("%-13s log-RMS %.4f, measured %.0f of 1000\n", f->name, sqrt(squares), measured);
        CHECK(sqrt(squares) < f->tolerance && measured > 900, "%s is misread", f->name);
        check_edges(source);
        brdf_source_free(source);
    }
}

TEST(many_values_at_once_are_the_same_values) {
    for (const fixture *f = FIXTURES; f < FIXTURES + FIXTURE_COUNT; f++) {
        brdf_buffer file = write_fixture(f, 4, 1);
        brdf_source *source = parse_bytes(file.bytes, file.size, NULL);
        brdf_sample samples[77];
        uint64_t seed = 9;
        for (size_t k = 0; k < BRDF_COUNT(samples); k++) {
            vec3_store(samples[k].wi, random_direction(&seed));
            vec3_store(samples[k].wo, vec3_scale(random_direction(&seed), k % 9 ? 1 : -1));
        }
        brdf_source_fill(source, samples, BRDF_COUNT(samples));
        for (const brdf_sample *s = samples; s < samples + BRDF_COUNT(samples); s++) {
            float rgb[3];
            REQUIRE(s->weight == (float)brdf_source_value(source, vec3_load(s->wi), vec3_load(s->wo), rgb));
            assert_memory_equal(rgb, s->value, sizeof rgb);
        }
        brdf_source_free(source);
        brdf_buffer_release(&file);
    }
}

/* Each prefix is in a block of its own size, so that a sanitizer sees any read past its end. */
TEST(a_cut_file_is_refused_or_gives_fewer_samples) {
    for (const fixture *f = FIXTURES; f < FIXTURES + FIXTURE_COUNT; f++) {
        brdf_buffer file = write_fixture(f, 2, 1);
        brdf_source *whole = parse_bytes(file.bytes, file.size, NULL);
        for (size_t size = 0; size < file.size; size += size < 4096 ? 1 : 199999) {
            char *prefix = malloc(size + !size);
            REQUIRE(prefix);
            brdf_error error = {0};
            brdf_source *source = try_bytes(memcpy(prefix, file.bytes, size), size, NULL, &error);
            CHECK(source ? f->is_text && source->sample_count <= whole->sample_count
                         : error.status == BRDF_ERROR_INPUT && error.cause[0] && error.file[0],
                  "%s, cut to %zu bytes", f->name, size);
            brdf_source_free(source);
            free(prefix);
        }
        brdf_source_free(whole);
        brdf_buffer_release(&file);
    }
}

static bool open_with_cosine(void *name, brdf_error *error) {
    brdf_source *source = brdf_source_open(
        name, &(brdf_source_options){sizeof(brdf_source_options), .cosine_weighted = 1}, error);
    brdf_source_free(source);
    return source;
}

TEST(any_allocation_may_fail) {
    for (const fixture *f = FIXTURES; f < FIXTURES + FIXTURE_COUNT; f++) {
        brdf_buffer file = write_fixture(f, 4, 1);
        write_bytes("input", file.bytes, file.size);
        brdf_buffer_release(&file);
        fail_each_allocation(open_with_cosine, "input");
    }
    write_text("input", "A title\ntheta_i \xb0,phi_i,theta_o,phi_o,500nm,600nm\n10,0,20,180,1,2\n");
    fail_each_allocation(open_with_cosine, "input");
    fail_each_allocation(open_with_cosine, "ggx");
}

TEST(random_damage_is_refused_or_gives_sound_values) {
    uint64_t seed = 4;
    for (const fixture *f = FIXTURES; f < FIXTURES + FIXTURE_COUNT; f++) {
        brdf_buffer file = write_fixture(f, 2, 1);
        for (int trial = 0; trial < (f->steps ? 300 : 5); trial++) {
            size_t at = random_bits(&seed) % file.size;
            char before = file.bytes[at];
            file.bytes[at] =
                (char)(trial % 2 ? random_bits(&seed) : (uint64_t) "0e9-\n ,.\x7f\xff"[trial / 2 % 10]);
            brdf_error error = {0};
            brdf_source *source = try_bytes(file.bytes, file.size, NULL, &error);
            CHECK(source || error.status == BRDF_ERROR_INPUT, "%s, trial %d: %s", f->name, trial,
                  error.cause);
            if (source)
                check_edges(source);
            brdf_source_free(source);
            file.bytes[at] = before;
        }
        brdf_buffer_release(&file);
    }
}

TEST(known_formats_are_refused_by_name) {
    check_refused("analytic\n\n::begin parameters\nfloat n 1 9 2\n::end parameters\n", "BRDF Explorer");
    check_refused_bytes("SCATFUN\1\1\0\0\0\0\0\0\0", 16, "Fourier");
    check_refused("Source Measured\nSpectralContent Monochrome\nScatterType BTDF\n",
                  "input:3: this is a BTDF");
    check_refused("MEAS_NAME BTDF\nVARS theta_i,phi_i,theta_s,phi_s,R,G,B\n", "BTDF");
    static const char transmission[] =
        "NVIDIA ARC MBSDF V1\nMBSDF_DATA_TRANSMISSION=\n\0\0\0\0\1\0\0\0\1\0\0\0\0\0\0";
    check_refused_bytes(transmission, sizeof transmission, "only a BTDF");
    check_refused("#DIM 3 1\n#FUNC nonlinear_function_blinn\n", "ALTA has fitted");
    check_refused("ScatterAzimuth 1\n0\nDataBegin\nAOI 10\nPOI 0\n", "LightTools");
    check_refused("PK\x03\x04", "save the sheet as CSV");
    check_refused(" \n", "empty");
    check_refused("10,0,20,180,0.5\n", "header");
    check_refused_bytes("abc\0defghijklmn", 15, "not text");
}

static void check_binary_header(const char *start, unsigned a, unsigned b, unsigned c, const char *message) {
    brdf_buffer file = {0};
    brdf_buffer_print(&file, "%s", start);
    add_u32(&file, a);
    add_u32(&file, b);
    add_u32(&file, c);
    check_refused_bytes(file.bytes, file.size, message);
    brdf_buffer_release(&file);
}

#define ZEMAX_START "Symmetry Asymmetrical\nSpectralContent Monochrome\nScatterType BRDF\n"
#define ASTM_VARS "VARS theta_i,phi_i,theta_s,phi_s,R,G,B\n0,0,0,0,1,1,1\n"

TEST(headers_that_promise_too_much_are_refused) {
    check_binary_header("", 90, 90, 180, "promises 34992012 bytes");
    check_binary_header("", 90, 0x7fffffff, 0x7fffffff, "limit");
    check_binary_header("NVIDIA ARC MBSDF V1\nMBSDF_DATA=\n", 1, 65536, 65536, "limit");
    check_binary_header("NVIDIA ARC MBSDF V1\nMBSDF_DATA=\n", 1, 300, 300, "more than the file holds");
    check_refused(ZEMAX_START "ScatterAzimuth 2000000000\n", "limit of 4096");
    check_refused("NUM_POINTS 4000000000\n" ASTM_VARS, "limit of 50000000");
    check_refused("NUM_POINTS 40000000\n" ASTM_VARS, "more than the file holds");
    check_refused("NUM_POINTS 2\n" ASTM_VARS, "cut short");
    check_refused("2000000000 400 410", "limit of 4096");
    check_refused("#DIM 3 1\n#PARAM_IN RUSIN_TH_TD_PD\n#SAMPLE_COUNT 40000000\n#BEGIN_STREAM\n",
                  "more than the file");
    brdf_buffer file = write_fixture(fixture_named("rgl"), 2, 1);
    memset(file.bytes + 18 + 13 + strlen("theta_i"), 0x7f, 8);
    check_refused_bytes(file.bytes, file.size, "theta_i: the header promises more");
    brdf_buffer_release(&file);
}

TEST(zemax_gaps_and_copies_are_counted) {
    brdf_source *source =
        parse_text(ZEMAX_START "AngleOfIncidence 1\n30\nScatterAzimuth 3\n0 180 360\n"
                               "ScatterRadial 4\n0 10 55 70\nMonochrome\nDataBegin\nTIS 0,1\n"
                               "2 0,5 NaN 0\n2 0 0 NaN\n2 0,5 0,3 0\nDataEnd\n");
    /* Padding: the mirror direction twice more, two cells of azimuth 360, and the zero at 85 degrees. */
    REQUIRE(source->skipped[BRDF_SKIP_PADDING] == 5 && source->skipped[BRDF_SKIP_INVALID] == 1);
    REQUIRE(source->skipped[BRDF_SKIP_HORIZON] == 1 && source->sample_count == 5);
    ASSERT_NEAR(red_at(source, at_degrees(30, 0), at_degrees(20, 180)), 0.5, 1e-6);
    brdf_source_free(source);
}

TEST(a_mini_diff_lacks_a_name_and_pads_its_rows) {
    brdf_source *source = parse_text("NUM_POINTS 3\r\nVARS theta_i,phi_i,theta_s,465nm,525nm,630nm\r\n\r\n"
                                     "0.349066,3.141593,0.349066,0,0.1,0.2,0.9\r\n"
                                     "0.349066,3.141593,1.308997,1,0.1,0.1,0.1\r\n"
                                     "0.349066,3.141593,1.326450,1,0.1,0.1,-3e-4\r\n");
    REQUIRE(source->sample_count == 2 && source->skipped[BRDF_SKIP_PADDING] == 1);
    float f[3];
    REQUIRE(brdf_source_value(source, at_degrees(20, 70), at_degrees(20, 250), f) && f[0] > f[1] &&
            f[1] > f[2]);
    brdf_source_free(source);
    source = parse_text("VARS theta_i,phi_i,theta_s,phi_s,X,Y,Z\n30,0,80,180,0.95047,1,1.08883\n");
    REQUIRE(has_note(source, "degrees") &&
            brdf_source_value(source, at_degrees(30, 0), at_degrees(80, 180), f));
    ASSERT_NEAR(fabsf(f[0] - 1) + fabsf(f[1] - 1) + fabsf(f[2] - 1), 0, 1e-4);
    brdf_source_free(source);
}

/* Each row is the light at (0.6, 0) and the view at (0.2, pi): theta_h = 0.2 and theta_d = 0.4. */
TEST(alta_parametrizations_agree) {
    static const char *const forms[] = {
        "4 1\n#PARAM_IN SPHERICAL_TL_PL_TV_PV\n0.6 0 0.2 3.1415927",
        "3 1\n#PARAM_IN ISOTROPIC_TV_TL_DPHI\n0.2 0.6 3.1415927",
        "3 1\n#PARAM_IN ISOTROPIC_TL_TV_PROJ_DPHI\n0.6 -0.2 0",
        "3 1\n#PARAM_IN RUSIN_TH_TD_PD\n0.2 0.4 0",
        "4 1\n#PARAM_IN RUSIN_TH_PH_TD_PD\n0.2 0 0.4 0",
        "6 1\n#PARAM_IN CARTESIAN\n-0.1986693 0 0.9800666 0.5646425 0 0.8253356"};
    for (size_t k = 0; k < BRDF_COUNT(forms); k++) {
        char text[200];
        brdf_format(text, sizeof text, "#ALTA_BEGIN_HEADER\n#VS 2\n#DIM %s 0.5 0.4 0.6\n", forms[k]);
        brdf_source *source = parse_text(text);
        ASSERT_NEAR(vec3_length(vec3_sub(vec3_load(source->samples->wi), vec3_from_angles(0.6, 0))), 0, 1e-6);
        ASSERT_NEAR(vec3_length(vec3_sub(vec3_load(source->samples->wo), vec3_from_angles(-0.2, 0))), 0,
                    1e-6);
        REQUIRE(source->samples->value[2] == 0.5f);
        brdf_source_free(source);
    }
    check_refused("#DIM 2 1\n#PARAM_IN RUSIN_TH_TD\n0 0 1\n", "RUSIN_TH_TD is a slice");
}

TEST(invalid_merl_cells_are_left_out) {
    brdf_buffer file = write_fixture(fixture_named("merl"), 6, 1);
    for (size_t k = 0; k < 12; k++)
        memcpy(file.bytes + 12 + 8 * k, &(double){k ? -1 : NAN}, 8);
    brdf_source *source = parse_bytes(file.bytes, file.size, NULL);
    REQUIRE(source->skipped[BRDF_SKIP_INVALID] == 12 && source->skipped[BRDF_SKIP_HORIZON] > 20);
    REQUIRE(!is_measured(source, at_degrees(12, 0), at_degrees(12, 180)));
    ASSERT_NEAR(red_at(source, at_degrees(18, 0), at_degrees(18, 180)), 0.74, 0.01);
    brdf_source_free(source);
    brdf_buffer_release(&file);
}

TEST(repeated_mbsdf_slices_are_padding) {
    brdf_buffer file = write_fixture(fixture_named("mbsdf-scalar"), 6, 1);
    const size_t slice = sizeof(float) * 6 * 12;
    char *last = file.bytes + file.size - slice;
    memcpy(last, last - slice, slice);
    brdf_source *source = parse_bytes(file.bytes, file.size, NULL);
    REQUIRE(source->skipped[BRDF_SKIP_PADDING] == 6 * 12 &&
            !is_measured(source, at_degrees(80, 0), at_degrees(80, 0)));
    REQUIRE(red_at(source, at_degrees(85, 0), at_degrees(30, 170)) ==
            red_at(source, at_degrees(30, 170), at_degrees(85, 0)));
    brdf_source_free(source);
    memset(last - 5 * slice, 0x3e, 6 * slice);
    source = parse_bytes(file.bytes, file.size, NULL);
    CHECK(!source->skipped[BRDF_SKIP_PADDING], "a constant table is not padding");
    brdf_source_free(source);
    brdf_buffer_release(&file);
}

TEST(utia_values_mean_what_the_option_says) {
    brdf_buffer file = write_fixture(fixture_named("utia"), 0, 1);
    for (size_t at = 0; at < file.size; at += 8)
        memcpy(file.bytes + at, &(double){14}, 8);
    brdf_source_options options = {sizeof options, .utia = "srgb"};
    brdf_source *linear = parse_bytes(file.bytes, file.size, NULL),
                *decoded = parse_bytes(file.bytes, file.size, &options);
    ASSERT_NEAR(red_at(linear, at_degrees(20, -3), at_degrees(50, 100)), 14, 1e-5);
    ASSERT_NEAR(red_at(decoded, at_degrees(20, -3), at_degrees(50, 100)), 1.002283, 1e-5);
    REQUIRE(!is_measured(linear, at_degrees(76, 0), at_degrees(10, 0)) && has_note(linear, "--utia srgb"));
    brdf_source_free(linear);
    brdf_source_free(decoded);
    options.utia = "gamma";
    REQUIRE(!try_bytes(file.bytes, file.size, &options, NULL));

    static const char table[] = "theta_i,phi_i,theta_o,phi_o,value\n10,0,20,180,1";
    memcpy(memset(file.bytes, '\n', file.size), table, strlen(table));
    brdf_source *same_size = parse_bytes(file.bytes, file.size, NULL);
    assert_string_equal(same_size->format, "table");
    brdf_source_free(same_size);
    brdf_buffer_release(&file);
}

int main(void) {
    const struct CMUnitTest cases[] = {cmocka_unit_test(every_format_gives_back_the_known_function),
                                       cmocka_unit_test(many_values_at_once_are_the_same_values),
                                       cmocka_unit_test(a_cut_file_is_refused_or_gives_fewer_samples),
                                       cmocka_unit_test(any_allocation_may_fail),
                                       cmocka_unit_test(random_damage_is_refused_or_gives_sound_values),
                                       cmocka_unit_test(known_formats_are_refused_by_name),
                                       cmocka_unit_test(headers_that_promise_too_much_are_refused),
                                       cmocka_unit_test(zemax_gaps_and_copies_are_counted),
                                       cmocka_unit_test(a_mini_diff_lacks_a_name_and_pads_its_rows),
                                       cmocka_unit_test(alta_parametrizations_agree),
                                       cmocka_unit_test(invalid_merl_cells_are_left_out),
                                       cmocka_unit_test(repeated_mbsdf_slices_are_padding),
                                       cmocka_unit_test(utia_values_mean_what_the_option_says)};
    return RUN_TESTS(cases);
}
