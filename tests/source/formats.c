/* What holds for every reader, on files written from a known function. */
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
        int of_infrared = strcmp(f->name, "rgl-spectral") ? 0 : has_warning(source, "sRGB cannot show 1 of");
        CHECK(source->warning_count == of_infrared, "%s: %s", f->name, source->warnings[0]);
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

static bool open_plainly(void *name, brdf_error *error) {
    brdf_source *source = brdf_source_open(name, NULL, error);
    brdf_source_free(source);
    return source;
}

TEST(any_allocation_may_fail) {
    for (const fixture *f = FIXTURES; f < FIXTURES + FIXTURE_COUNT; f++) {
        brdf_buffer file = write_fixture(f, 4, 1);
        write_bytes("input", file.bytes, file.size);
        brdf_buffer_release(&file);
        /* A table under the wrong cosine is read a hundred times over for advice, which tests/tables covers.
         */
        bool is_table = strstr("table xlsx bird", f->format);
        fail_each_allocation(is_table ? open_plainly : open_with_cosine, "input");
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
    check_refused_bytes("OPTIS - brdf surface file v9.0\n1\3\0\0", 35, "a binary Speos BSDF");
    check_refused("Source Measured\nSpectralContent Monochrome\nScatterType BTDF\n",
                  "input:3: this is a BTDF");
    check_refused("MEAS_NAME BTDF\nVARS theta_i,phi_i,theta_s,phi_s,R,G,B\n", "BTDF");
    static const char transmission[] =
        "NVIDIA ARC MBSDF V1\nMBSDF_DATA_TRANSMISSION=\n\0\0\0\0\1\0\0\0\1\0\0\0\0\0\0";
    check_refused_bytes(transmission, sizeof transmission, "only a BTDF");
    check_refused("#DIM 3 1\n#FUNC nonlinear_function_blinn\n", "ALTA has fitted");
    check_refused("ScatterAzimuth 1\n0\nDataBegin\nAOI 10\nPOI 0\n", "LightTools");
    check_refused("VERSION 0.2\nDATA_TYPE brdf\nPARAM_TYPE half_difference_coordinate_system\n", "SSDD");
    check_refused("TracePro Surface Property Data\nIncAngle\tAziAngle\tBRDF_A\n0\t0\t0.1\n", "TracePro");
    check_refused("Source Measured\nTypeSym DirSymmetrical\nsigma 2\n0 45\nphi 1\n0\ntheta 2\n0 90\n",
                  "Integra");
    check_refused("<?xml version='1.0'?>\n<cc:CxF xmlns:cc='http://colorexchangeformat.com/CxF3-core'/>",
                  "CxF");
    check_refused("PK\x03\x04", "save the sheet as CSV");
    check_refused(" \n", "empty");
    check_refused("10,0,20,180,0.5\n", "first 10000 lines, which is the limit");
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

#define ASTM_VARS "VARS theta_i,phi_i,theta_s,phi_s,R,G,B\n0,0,0,0,1,1,1\n"

TEST(headers_that_promise_too_much_are_refused) {
    check_binary_header("", 90, 90, 180, "promises 34992012 bytes");
    check_binary_header("", 400, 400, 400, "limit of 1 to 50000000");
    check_binary_header("", 90, 0x7fffffff, 0x7fffffff, "limit");
    check_binary_header("NVIDIA ARC MBSDF V1\nMBSDF_DATA=\n", 1, 65536, 65536, "limit");
    check_binary_header("NVIDIA ARC MBSDF V1\nMBSDF_DATA=\n", 1, 300, 300, "more than the file holds");
    check_refused("ScatterAzimuth 2000000000\n", "limit of 4096");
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

int main(void) {
    const struct CMUnitTest cases[] = {cmocka_unit_test(every_format_gives_back_the_known_function),
                                       cmocka_unit_test(many_values_at_once_are_the_same_values),
                                       cmocka_unit_test(a_cut_file_is_refused_or_gives_fewer_samples),
                                       cmocka_unit_test(any_allocation_may_fail),
                                       cmocka_unit_test(random_damage_is_refused_or_gives_sound_values),
                                       cmocka_unit_test(known_formats_are_refused_by_name),
                                       cmocka_unit_test(headers_that_promise_too_much_are_refused)};
    return RUN_TESTS(cases);
}
