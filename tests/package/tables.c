/* The tables for optical tools, read back; and their totals where a peak is sharp. */
#include "common/memory.h"
#include "common/path.h"
#include "common/random.h"
#include "factorize/analysis/measures.h"
#include "factorize/source/source.h"
#include "tests/light/materials.h"

#define EXPORT "brdf-factorize export "

static brdf_source *open_source(const char *name) {
    brdf_error error;
    brdf_source *source = brdf_source_open(name, NULL, &error);
    REQUIRE_OK(source, error);
    return source;
}

/* For cosine-distributed pairs, or for lights at `incidence` degrees unless that is NaN. */
static double error_as_read(const char *folder, const char *file, double incidence, bool as_luminance) {
    enum { PAIRS = 3000 };
    brdf_source *material = open_source(folder), *table = open_source(file);
    CHECK(!table->warning_count, "%s: %s", file, table->warnings[0]);
    uint64_t state = 7;
    double squares = 0;
    for (int k = 0; k < PAIRS; k++) {
        vec3 w[2];
        for (int j = 0; j < 2; j++) {
            double theta = asinf(sqrtf(0.99f * random_float(&state)));
            w[j] = vec3_from_angles(j || isnan(incidence) ? theta : incidence * BRDF_RADIANS_PER_DEGREE,
                                    2 * BRDF_PI * random_float(&state));
        }
        float wanted[3], read[3];
        brdf_source_value(material, w[0], w[1], wanted);
        brdf_source_value(table, w[0], w[1], read);
        float luminance = 0.2126f * wanted[0] + 0.7152f * wanted[1] + 0.0722f * wanted[2];
        for (int c = 0; c < 3; c++)
            squares +=
                pow(brdf_log_ratio(read[c], as_luminance ? luminance : wanted[c], BRDF_USUAL_FLOOR), 2);
    }
    brdf_source_free(material);
    brdf_source_free(table);
    return sqrt(squares / (3 * PAIRS));
}

/* Returns whether there was a warning. */
static bool export_within_bounds(const char *arguments) {
    json_t *summary = run_json(EXPORT "%s --json", arguments);
    ASSERT_BETWEEN(number_at(summary, "log_rms"), 0, 0.1);
    ASSERT_BETWEEN(number_at(summary, "tis_error"), 0, 0.03);
    bool warned = json_object_get(summary, "warnings");
    json_decref(summary);
    return warned;
}

TEST(a_glossy_paint_reads_back_from_each) {
    save_material(make_paint(), "paint");
    REQUIRE(!export_within_bounds("paint --to csv -o paint.csv"));
    REQUIRE(!export_within_bounds("paint --to speos -o paint.brdf"));
    REQUIRE(!export_within_bounds("paint --to radiance -o paint.xml"));
    REQUIRE(export_within_bounds("paint --to fred -o paint.txt")); /* it has no colour */
    const char *files[] = {"paint.csv", "paint.brdf", "paint.xml", "paint.txt"};
    for (size_t k = 0; k < BRDF_COUNT(files); k++)
        ASSERT_BETWEEN(error_as_read("paint", files[k], NAN, k == 3), 0, 0.05);
    assert_string_equal(run_command("head -n 1 paint.csv").out, "theta_i,phi_i,theta_o,phi_o,r,g,b\n");
    ASSERT_CONTAINS(run_command(EXPORT "paint --to speos -o p.anisotropicbsdf --incidence 30").err,
                    "one colour for all directions; a .brdf file would keep");
}

/* It is turned and has no mirror symmetry, so any azimuth that ran the wrong way would show. */
TEST(an_anisotropic_metal_keeps_its_direction) {
    save_material(make_brushed_metal(0.7f), "metal");
    export_within_bounds("metal --to csv -o metal.csv --incidence 40");
    ASSERT_BETWEEN(error_as_read("metal", "metal.csv", 40, false), 0, 0.1);
    REQUIRE(!run_command(EXPORT "metal --to speos -o metal.anisotropicbsdf --incidence 40").status);
    brdf_source *material = open_source("metal"), *table = open_source("metal.anisotropicbsdf");
    double worst = 0;
    for (const brdf_sample *s = table->samples; s < table->samples + table->sample_count; s++) {
        float wanted[3];
        brdf_source_value(material, vec3_load(s->wi), vec3_load(s->wo), wanted);
        worst = fmax(worst, fabs(log((double)s->value[1] / wanted[1])));
    }
    ASSERT_BETWEEN(worst, 0, 0.05);
    brdf_source_free(material);
    brdf_source_free(table);
    ASSERT_CONTAINS(run_command(EXPORT "metal --to fred -o refused").err, "this material is anisotropic");
    ASSERT_CONTAINS(run_command(EXPORT "metal --to speos -o refused.brdf").err, ".anisotropicbsdf");
    REQUIRE(!brdf_path_exists("refused") && !brdf_path_exists("refused.brdf"));
}

TEST(the_incidences_are_those_that_were_asked_for) {
    save_material(make_paint(), "paint");
    assert_string_equal(
        run_command(EXPORT
                    "paint --to csv -o /dev/stdout --incidence 60,10,22.5,10 | cut -d, -f1 | uniq | xargs")
            .out,
        "theta_i 10 22.5 60\n");
    const char *mistakes[] = {"csv --incidence 90", "csv --incidence -1", "csv --incidence ten",
                              "glsl --incidence 10"};
    for (size_t k = 0; k < BRDF_COUNT(mistakes); k++)
        assert_int_equal(run_command(EXPORT "paint -o refused --to %s", mistakes[k]).status, 2);
    REQUIRE(!brdf_path_exists("refused"));
}

/* A peak of 500/sr, half a degree wide, back at the light. */
static bool retroreflector(void *user, const float wi[3], const float wo[3], float rgb[3]) {
    (void)user;
    float chord = vec3_length(vec3_sub(vec3_load(wi), vec3_load(wo))) / 0.01f;
    rgb[0] = rgb[1] = rgb[2] = 0.01f + 500 / powf(1 + chord * chord, 2);
    return true;
}

static void fit_and_save(brdf_source *source, const char *layout, const char *folder) {
    brdf_error error;
    brdf_fit_options options = {
        .size = sizeof options, .layout = layout, .samples = 20000, .smoothness = 1e-4};
    brdf_material *material = brdf_fit(source, &options, &error);
    REQUIRE_OK(material && brdf_material_save(material, folder, &error), error);
    brdf_material_free(material);
    brdf_source_free(source);
}

static size_t read_axis(char *text, const char *name, double *radians) {
    char *at = strstr(text, name) + strlen(name);
    size_t count = strtoul(at, &at, 10);
    for (size_t k = 0; k < count; k++)
        radians[k] = strtod(at, &at) * BRDF_RADIANS_PER_DEGREE;
    return count;
}

static double trapezoid_weight(const double *axis, size_t count, size_t k) {
    return (axis[k + (k + 1 < count)] - axis[k - (k > 0)]) / 2;
}

/* Both the TIS that each block of a grey, plane-symmetrical file states, and what its values add up to. */
static void check_zemax_totals(const char *path, double (*truth)(double incidence)) {
    static double incidences[1024], azimuths[1024], radials[1024];
    char *text = read_bytes(path, NULL), *at = text;
    size_t blocks = read_axis(text, "AngleOfIncidence", incidences),
           spokes = read_axis(text, "ScatterAzimuth", azimuths),
           rings = read_axis(text, "ScatterRadial", radials);
    REQUIRE(blocks == 4);
    for (const double *i = incidences; i < incidences + blocks; i++) {
        double stated = strtod(strstr(at, "TIS ") + 4, &at), sum = 0;
        for (size_t a = 0; a < spokes; a++)
            for (size_t r = 0; r < rings; r++)
                sum += 2 * strtod(at, &at) * sin(radials[r]) *
                       (cos(radials[r]) * cos(*i) + sin(radials[r]) * cos(azimuths[a]) * sin(*i)) *
                       trapezoid_weight(azimuths, spokes, a) * trapezoid_weight(radials, rings, r);
        ASSERT_NEAR(stated / truth(*i), 1, 0.03);
        ASSERT_NEAR(sum / truth(*i), 1, 0.03);
    }
    free(text);
}

static double tis_of_retroreflector(double incidence) {
    return BRDF_PI * (0.01 + 500 * 0.01 * 0.01 * cos(incidence));
}

/* Harvey's lobe of slope S over the whole plane is 2 pi P L^2 / (-S - 2). */
static double tis_of_mirror(double incidence) {
    (void)incidence;
    return 2 * BRDF_PI * 100 * 1e-6 / 1.5;
}

TEST(the_totals_hold_a_sharp_peak_wherever_it_lies) {
    fit_and_save(brdf_source_from_function(retroreflector, NULL, NULL, NULL), "difference:600@20", "retro");
    fit_and_save(open_source("harvey:peak=100,knee=1e-3,slope=-3.5"), "beta:600@30", "mirror");
    REQUIRE(!export_within_bounds("retro --to zemax -o retro.bsdf --incidence 40,42.5,45,47.3"));
    check_zemax_totals("retro.bsdf", tis_of_retroreflector);
    REQUIRE(!export_within_bounds("mirror --to zemax -o mirror.bsdf --incidence 0,10,33.3,60"));
    check_zemax_totals("mirror.bsdf", tis_of_mirror);
    REQUIRE(!export_within_bounds("retro --to speos -o retro.brdf --incidence 42.5"));
    REQUIRE(!export_within_bounds("mirror --to fred -o mirror.txt --incidence 0,33.3"));
}

/* It is nearly flat until both directions graze. */
static bool felt(void *user, const float wi[3], const float wo[3], float rgb[3]) {
    (void)user;
    rgb[0] = rgb[1] = rgb[2] = 0.2f + 4 * expf(-12 * (wi[2] + wo[2]) + 1);
    return true;
}

TEST(a_tree_finds_what_happens_only_at_the_horizon) {
    fit_and_save(brdf_source_from_function(felt, NULL, NULL, NULL), "low-high:24x24", "felt");
    REQUIRE(!export_within_bounds("felt --to radiance -o felt.xml"));
}

TEST(a_total_above_one_gets_a_warning) {
    fit_and_save(open_source("lambert:kd=1.2"), "half:4", "bright");
    const char *kinds[] = {"zemax", "csv", "fred", "speos", "radiance"};
    for (size_t k = 0; k < BRDF_COUNT(kinds); k++)
        ASSERT_CONTAINS(run_command(EXPORT "bright --to %s -o table --incidence 20", kinds[k]).err,
                        "the TIS is above 1, up to 1.2 at");
}

TEST(the_thread_count_changes_no_byte) {
    save_material(make_paint(), "paint");
    REQUIRE(!run_command(
                 "for n in 1 3; do for kind in zemax speos; do " EXPORT
                 "paint --to $kind --incidence 20,70 -o threads$n/$kind --threads $n || exit; done; done; "
                 "diff -r threads1 threads3")
                 .status);
}

static bool export_once(void *material, brdf_error *error) {
    const brdf_export_options options = {
        .size = sizeof options, .threads = 1, .incidences = &(double){30}, .incidence_count = 1};
    char *summary = brdf_material_export_with(material, "csv", "starved", &options, error);
    brdf_free(summary);
    return summary;
}

TEST(running_out_of_memory_is_an_error) {
    fit_and_save(open_source("lambert:kd=0.5"), "half:4", "matte");
    brdf_material *material = brdf_material_load("matte", NULL);
    fail_each_allocation(export_once, material);
    brdf_material_free(material);
}

int main(void) {
    const struct CMUnitTest cases[] = {cmocka_unit_test(a_glossy_paint_reads_back_from_each),
                                       cmocka_unit_test(an_anisotropic_metal_keeps_its_direction),
                                       cmocka_unit_test(the_incidences_are_those_that_were_asked_for),
                                       cmocka_unit_test(the_totals_hold_a_sharp_peak_wherever_it_lies),
                                       cmocka_unit_test(a_tree_finds_what_happens_only_at_the_horizon),
                                       cmocka_unit_test(a_total_above_one_gets_a_warning),
                                       cmocka_unit_test(the_thread_count_changes_no_byte),
                                       cmocka_unit_test(running_out_of_memory_is_an_error)};
    return RUN_TESTS(cases);
}
