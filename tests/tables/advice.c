/* Suggestions work, the likeliest comes first, and a sound table gets none. */
#include "tests/tables/paint.h"

TEST(the_first_suggestion_cures_every_doubt) {
    check_first_suggestion(table_of("SZA,VZA,RAA,BRDF", "{i*100},{o*100},{p*100},{f}"), "--angle-scale 0.01",
                           ALL_ROWS);
    check_first_suggestion(table_of("", "{i} {o} {p} {f}"), "--columns theta_i=1,theta_o=2,phi_o=3,value=4",
                           ALL_ROWS);
    check_first_suggestion(scans_of("AOI,Detector angle,BRDF", "{i},{d*-1},{f}", PLANE),
                           "--columns aspecular=2", INCIDENCES * PLANE);
    check_first_suggestion(table_of(ANGLES "DSF", ANGLE_CELLS "{O}"), "--cosine scattered", ALL_ROWS);
    check_first_suggestion(table_of(ANGLES "BRDF (cosine corrected)", ANGLE_CELLS "{I}"), "--cosine incident",
                           ALL_ROWS);
    check_first_suggestion(table_of(ANGLES "BRDF (cosine corrected)", ANGLE_CELLS "{f}"), "--cosine none",
                           ALL_ROWS);
    check_first_suggestion(table_of("AOI,VZA,RAA,value", "{i},{o},{p*-1+180},{f*314.15927}"),
                           "--azimuth-from mirror --unit percent", ALL_ROWS);
}

TEST(even_a_matte_table_that_reaches_90_degrees_and_not_0_may_have_elevations) {
    ASSERT_CONTAINS(advice_on(table_of(ANGLES "BRDF", "{i},0,{o*-1+90},{p},0.2")), "Try: --elevation");
}

TEST(where_nothing_works_nothing_is_suggested) {
    static const char *const tables[][2] = {{ANGLES "value (counts)", ANGLE_CELLS "{f*700}"},
                                            {"theta_s,phi_s,BRDF", "{o},{p},{f}"}};
    for (size_t k = 0; k < BRDF_COUNT(tables); k++) {
        const char *message = advice_on(table_of(tables[k][0], tables[k][1]));
        REQUIRE(!brdf_first_suggestion(message));
        ASSERT_CONTAINS(message, "The columns are: 1 'theta_");
        ASSERT_CONTAINS(message, "No option that was tried");
    }
}

TEST(a_column_that_follows_or_drifts_is_no_specimen) {
    check_paint(table_of("Sample temperature,Humidity,n.l," ANGLES "BRDF",
                         "{o*0.01+21},{i*0.1+40},{i}," ANGLE_CELLS "{f}\n"
                         "{o*0.01+21.5},{i*0.1+41},{i}," ANGLE_CELLS "{f}"),
                NULL, 2 * ALL_ROWS);
}

/* Steps of 0.003 degrees at the peak, eight decades, and noise that takes the tails below 0. */
static size_t write_mirror(brdf_buffer *text, double brightness, bool has_fine_peak_only) {
    uint64_t seed = 3;
    size_t rows = 0;
    brdf_buffer_print(text, "AOI,Scatter angle,Filter,BSDF\n");
    for (int theta_i = 5; theta_i < 70; theta_i += 27)
        for (int k = -150; k <= 150; k++) {
            double far = has_fine_peak_only ? fmax(abs(k) - 100, 0) * 2.5 : 0.05 * (pow(1.05, abs(k)) - 1);
            double theta_o = theta_i + 0.003 * k + copysign(far, k),
                   beta = sin(theta_o * BRDF_RADIANS_PER_DEGREE) - sin(theta_i * BRDF_RADIANS_PER_DEGREE);
            double f = 1e-2 * pow(1 + beta * beta / 1e-7, -1.15) * (0.97 + 0.06 * random_float(&seed)) +
                       2e-9 * (random_float(&seed) - 0.5);
            if (fabs(theta_o) < 85) {
                brdf_buffer_print(text, "%d,%.5f,ND%d,%.5g\n", theta_i, theta_o, f > 1e-3 ? 3 : 0,
                                  brightness * f);
                rows++;
            }
        }
    return rows;
}

TEST(a_fine_scan_of_a_mirror_raises_no_alarm_at_any_brightness) {
    for (int k = 0; k < 4; k++) {
        brdf_buffer text = {0};
        size_t rows = write_mirror(&text, k % 2 ? 1e-6 : 1e4, k / 2), negative = 0;
        brdf_source *source = parse_text(text.bytes);
        for (size_t j = 0; j < source->sample_count; j++)
            negative += source->samples[j].value[0] < 0;
        CHECK(source->sample_count == rows && negative && !source->warning_count,
              "%zu of %zu rows, %zu negative: %s", source->sample_count, rows, negative, source->warnings[0]);
        brdf_source_free(source);
        brdf_buffer_release(&text);
    }
}

typedef struct peak_at_light {
    double degrees, cosine_power; /* its width, and how its height goes with the cosines */
    double gap;                   /* in the scan, about the mirror direction */
    int turn;                     /* of phi_i, from one incidence to the next */
    bool is_doubtful;
} peak_at_light;

static void write_peak(brdf_buffer *text, peak_at_light peak) {
    uint64_t seed = 5;
    brdf_buffer_print(text, ANGLES "BRDF\n");
    for (int theta_i = 12, phi_i = 0; theta_i < 70; theta_i += 18, phi_i += peak.turn)
        for (int k = -60; k <= 75; k++) {
            double phase = abs(k) <= 10 ? 0.3 * k : 2 * k - copysign(18, k), theta_o = phase - theta_i,
                   cosines = cos(theta_i * BRDF_RADIANS_PER_DEGREE) * cos(theta_o * BRDF_RADIANS_PER_DEGREE);
            if (!k || fabs(theta_o) > 80 || fabs(theta_o - theta_i) < peak.gap)
                continue;
            double f = 0.02 + 20 * pow(cosines, peak.cosine_power) / pow(peak.degrees, 2) /
                                  pow(1 + pow(phase / peak.degrees, 2), 1.4);
            brdf_buffer_print(text, "%d,%d,%g,%d,%g\n", theta_i, phi_i, fabs(theta_o),
                              phi_i + (theta_o > 0 ? 180 : 0), f * (0.97 + 0.06 * random_float(&seed)));
        }
}

TEST(a_retroreflector_is_told_from_a_highlight_that_was_turned_round) {
    static const peak_at_light peaks[] = {{0.7, 0.5, .is_doubtful = false},
                                          {0.4, 1, .is_doubtful = false},
                                          {8, 0, .turn = 30},
                                          {0.7, 0, .is_doubtful = true},
                                          {0.7, -1, .is_doubtful = true},
                                          {0.7, 0.5, .gap = 3, .is_doubtful = true},
                                          {8, 0.5, .is_doubtful = true},
                                          {8, -1, .turn = 30, .is_doubtful = true}};
    for (size_t k = 0; k < BRDF_COUNT(peaks); k++) {
        brdf_buffer text = {0};
        write_peak(&text, peaks[k]);
        const char *advice = advice_on(text.bytes);
        CHECK(peaks[k].is_doubtful ? strstr(advice, "Try: --azimuth-from mirror") != NULL : !*advice,
              "%zu: '%s'", k, advice);
        brdf_buffer_release(&text);
    }
}

TEST(specimens_are_told_apart_in_a_table_a_millionth_as_bright) {
    check_refused_with(table_of("lot," ANGLES "BRDF", "a," ANGLE_CELLS "{f*1e-6}\nb," ANGLE_CELLS "{f*3e-6}"),
                       NULL, "--where lot=a");
}

static void check_suggestions(const char *command, const char *expected) {
    json_t *result = json_loads(run_command("%s --json", command).out, 0, NULL);
    char *first = json_dumps(json_array_get(json_object_get(result, "suggestions"), 0), JSON_COMPACT);
    assert_string_equal(first ? first : "none", expected);
    free(first);
    json_decref(result);
}

TEST(json_lists_the_suggestions_ready_to_add) {
    write_text("turned.csv", table_of(ANGLES "Q", "{i},0,{o},{p*-1+180},{f}"));
    check_suggestions("brdf-factorize info turned.csv --columns value=Q", "[\"--azimuth-from\",\"mirror\"]");
    check_suggestions("brdf-factorize info turned.csv --columns value=Q --azimuth-from mirror", "none");
    write_text("arm.csv", scans_of("AOI,Detector angle,Q", "{i},{d},{f}", PLANE));
    check_suggestions("brdf-factorize info arm.csv --columns value=Q",
                      "[\"--columns\",\"value=Q,off_specular=2\"]");
    write_text("two.csv", table_of("Sample ID," ANGLES "BRDF",
                                   "it's red," ANGLE_CELLS "{f}\nblue," ANGLE_CELLS "{f*0.3}"));
    check_suggestions("brdf-factorize two.csv -o two", "[\"--where\",\"Sample ID=it's red\"]");
    write_text("words.csv", ANGLES "BRDF\n10,0,20,0,0.1\n10,0,30,0,\"a\nTry: --scale 2\nb\"\n");
    check_suggestions("brdf-factorize info words.csv", "none");
}

static bool open_doubtful(void *name, brdf_error *error) {
    brdf_source *source = brdf_source_open(name, NULL, error);
    bool has_advice = source && source->warning_count && brdf_first_suggestion(source->warnings[0]);
    CHECK(has_advice || !source, "the advice was lost");
    brdf_source_free(source);
    return has_advice;
}

TEST(any_allocation_of_a_search_may_fail) {
    write_text("few.csv", "AOI,Angle,Reflectance\n30,0,0.3\n30,30,0.9\n30,60,0.4\n");
    fail_each_allocation(open_doubtful, "few.csv");
}

int main(void) {
    const struct CMUnitTest cases[] = {
        cmocka_unit_test(the_first_suggestion_cures_every_doubt),
        cmocka_unit_test(even_a_matte_table_that_reaches_90_degrees_and_not_0_may_have_elevations),
        cmocka_unit_test(where_nothing_works_nothing_is_suggested),
        cmocka_unit_test(a_column_that_follows_or_drifts_is_no_specimen),
        cmocka_unit_test(a_fine_scan_of_a_mirror_raises_no_alarm_at_any_brightness),
        cmocka_unit_test(a_retroreflector_is_told_from_a_highlight_that_was_turned_round),
        cmocka_unit_test(specimens_are_told_apart_in_a_table_a_millionth_as_bright),
        cmocka_unit_test(json_lists_the_suggestions_ready_to_add),
        cmocka_unit_test(any_allocation_of_a_search_may_fail)};
    return RUN_TESTS(cases);
}
