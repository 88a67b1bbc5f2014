/* The completion by itself: its derivatives, and the readings that it overrules. */
#include "tests/fit/instruments.h"

#include "common/random.h"
#include "factorize/completion/lobe_fit.h"
#include "factorize/completion/overruled.h"

#define WHITE_PAINT "ggx:ax=0.08,f0=0.04,kd=0.7"

static brdf_completion_input input_of(const instrument *device, bool isotropic) {
    return (brdf_completion_input){device->samples, device->count, BRDF_USUAL_FLOOR, isotropic};
}

/* Each column is held to a hundredth of its own length. */
static void check_jacobian(const brdf_bounded_problem *problem, float *x) {
    const size_t rows = problem->residual_count;
    float *columns = calloc(rows * (size_t)(problem->unknown_count + 2), sizeof *columns);
    REQUIRE(columns);
    float *up = columns + rows * (size_t)problem->unknown_count, *down = up + rows;
    problem->find_jacobian(problem->context, x, columns);
    for (size_t k = 0; k < (size_t)problem->unknown_count; k++) {
        const float step = 2e-3f, middle = x[k];
        x[k] = middle + step;
        problem->find_residuals(problem->context, x, up);
        x[k] = middle - step;
        problem->find_residuals(problem->context, x, down);
        x[k] = middle;
        double misses = 0, squares = 0;
        for (size_t row = 0; row < rows; row++) {
            misses += pow((up[row] - down[row]) / (2 * step) - columns[k * rows + row], 2);
            squares += pow(columns[k * rows + row], 2);
        }
        CHECK(sqrt(misses) < 0.01 * sqrt(squares), "unknown %zu is off by %g of %g", k, sqrt(misses),
              sqrt(squares));
    }
    free(columns);
}

TEST(the_lobes_jacobian_agrees_with_finite_differences) {
    static brdf_lobe_problem fit;
    brdf_source *truth = must_open("ward");
    instrument device = {.truth = truth};
    measure_by_scatterometer(&device, 3);
    uint64_t seed = 1;
    for (size_t start = 0; start < 4; start++) {
        const brdf_completion_input input = input_of(&device, start % 2);
        float x[BRDF_MAX_UNKNOWNS];
        brdf_lobe_problem_create(&fit, &brdf_calibrated_prior, &input);
        brdf_lobe_problem_start(&fit, start, x);
        for (int k = 0; k < fit.problem.unknown_count; k++)
            x[k] += 0.4f * (random_float(&seed) - 0.5f);
        check_jacobian(&fit.problem, x);
    }
    free(device.samples);
    brdf_source_free(truth);
}

static brdf_completion *complete(const instrument *device, brdf_overruled counts[BRDF_OBJECTIONS]) {
    const brdf_completion_input input = input_of(device, true);
    REQUIRE(brdf_lapack_open(NULL));
    brdf_completion *completion = brdf_complete(&input, &brdf_calibrated_prior, NULL, NULL);
    brdf_lapack_close();
    REQUIRE(completion);
    brdf_count_overruled(completion, counts);
    return completion;
}

static instrument measure_white_paint(const brdf_source *truth) {
    instrument device = {.truth = truth, .noise = 0.02f};
    for (int incidence = 0; incidence <= 80; incidence += 20)
        for (int theta = 0; theta <= 80; theta += 5)
            for (int phi = 0; phi <= 180; phi += phi < 150 ? 30 : 10)
                measure_at(&device, incidence, 0, theta, phi);
    return device;
}

TEST(sound_readings_are_not_overruled_and_dropouts_are) {
    brdf_source *truth = must_open(WHITE_PAINT);
    instrument device = measure_white_paint(truth);
    brdf_overruled counts[BRDF_OBJECTIONS];
    brdf_completion_free(complete(&device, counts));
    for (int k = 0; k < BRDF_OBJECTIONS; k++)
        assert_int_equal(counts[k].readings, 0);
    for (size_t k = 0; k < 7; k++)
        for (int c = 0; c < 3; c++)
            device.samples[50 + 83 * k].value[c] *= k < 5 ? 0.1f : 5;
    brdf_completion_free(complete(&device, counts));
    assert_int_equal(counts[BRDF_FAR_BELOW].readings, 5);
    assert_int_equal(counts[BRDF_FAR_ABOVE].readings, 2);
    free(device.samples);
    brdf_source_free(truth);
}

TEST(a_low_light_that_spills_is_overruled_with_a_warning) {
    brdf_source *truth = must_open(WHITE_PAINT);
    instrument device = measure_white_paint(truth);
    size_t spoiled = 0;
    for (brdf_sample *s = device.samples; s < device.samples + device.count; s++) {
        const float kept = s->wi[2] < 0.2f ? 1 - 0.6f * (s->wo[2] - s->wi[2]) : 1;
        spoiled += kept < 0.74f;
        for (int c = 0; c < 3; c++)
            s->value[c] *= kept;
    }
    brdf_material *material = fit_instrument(&device, (brdf_fit_options){.max_bytes = 3000});
    const json_t *overruled = json_array_get(json_object_get(material->report, "overruled"), 0);
    assert_string_equal(json_string_value(json_object_get(overruled, "reason")), "reciprocity");
    ASSERT_NEAR(number_at(overruled, "readings") / (double)spoiled, 1, 0.3);
    ASSERT_CONTAINS(brdf_material_report(material),
                    "with the light at 80 degrees, are overruled: they break reciprocity");
    brdf_material_free(material);
    free(device.samples);
    brdf_source_free(truth);
}

static double blue_over_red_at_grazing(const brdf_completion *completion) {
    float rgb[3];
    brdf_completion_evaluator(completion)
        .value(completion, vec3_from_angles(1.25, 0), vec3_from_angles(1.3, BRDF_PI), rgb);
    return rgb[2] / rgb[0];
}

/* The same blue at grazing is false where it sets in suddenly, and true where it grows from steep angles on.
 */
TEST(false_colour_is_not_carried_on_and_iridescence_is) {
    brdf_source *truth = must_open(WHITE_PAINT);
    for (int iridescent = 0; iridescent < 2; iridescent++) {
        instrument device = measure_white_paint(truth);
        for (brdf_sample *s = device.samples; s < device.samples + device.count; s++) {
            const float sine2 = (1 - vec3_dot(vec3_load(s->wi), vec3_load(s->wo))) / 2;
            const float shift = s->value[1] < 0.5f ? 0 : iridescent ? sine2 : sine2 > 0.75f ? 0.9f : 0;
            s->value[0] *= expf(-shift);
            s->value[2] *= expf(shift);
        }
        brdf_overruled counts[BRDF_OBJECTIONS];
        brdf_completion *completion = complete(&device, counts);
        REQUIRE((counts[BRDF_FALSE_COLOUR].readings == 0) == iridescent);
        ASSERT_BETWEEN(blue_over_red_at_grazing(completion), iridescent ? 3 : 0.9, iridescent ? 10 : 1.1);
        brdf_completion_free(completion);
        free(device.samples);
    }
    brdf_source_free(truth);
}

/* As a white standard is calibrated: by one scan, and one reading at the mirror direction. */
TEST(a_white_standard_gets_no_dimple) {
    brdf_source *truth = must_open("lambert:kd=1");
    instrument device = {.truth = truth, .noise = 0.002f};
    for (int incidence = 12; incidence <= 84; incidence += 6)
        measure_at(&device, incidence, 0, 0, 0);
    measure_at(&device, 45, 0, 45, 180);
    for (brdf_sample *s = device.samples; s < device.samples + device.count; s++)
        for (int c = 0; c < 3; c++)
            s->value[c] *= s->wo[2] < 1 ? 1.07f : 0.82f + 0.25f * s->wi[2];
    brdf_overruled counts[BRDF_OBJECTIONS];
    brdf_completion *completion = complete(&device, counts);
    float centre[3], beside[3];
    brdf_completion_evaluator(completion).value(completion, (vec3){0, 0, 1}, (vec3){0, 0, 1}, centre);
    brdf_completion_evaluator(completion)
        .value(completion, (vec3){0, 0, 1}, vec3_from_angles(0.25, 0), beside);
    ASSERT_NEAR(centre[1] / beside[1], 1, 0.015);
    brdf_completion_free(completion);
    free(device.samples);
    brdf_source_free(truth);
}

static bool complete_a_scan(void *device, brdf_error *error) {
    const brdf_completion_input input = input_of(device, true);
    brdf_completion *completion = brdf_complete(&input, &brdf_calibrated_prior, NULL, error);
    const bool done = completion;
    brdf_completion_free(completion);
    return done;
}

TEST(every_failed_allocation_of_the_choice_is_reported) {
    brdf_source *truth = must_open("abg:a=1e-3,b=1e-6,g=1.5");
    instrument device = {.truth = truth};
    for (int k = 0; k < 32; k++)
        measure_at(&device, 30, 0, 30 + 0.1 * pow(1.2, k), 180);
    REQUIRE(brdf_lapack_open(NULL));
    fail_each_allocation(complete_a_scan, &device);
    brdf_lapack_close();
    free(device.samples);
    brdf_source_free(truth);
}

int main(void) {
    const struct CMUnitTest cases[] = {cmocka_unit_test(the_lobes_jacobian_agrees_with_finite_differences),
                                       cmocka_unit_test(sound_readings_are_not_overruled_and_dropouts_are),
                                       cmocka_unit_test(a_low_light_that_spills_is_overruled_with_a_warning),
                                       cmocka_unit_test(false_colour_is_not_carried_on_and_iridescence_is),
                                       cmocka_unit_test(a_white_standard_gets_no_dimple),
                                       cmocka_unit_test(every_failed_allocation_of_the_choice_is_reported)};
    return RUN_TESTS(cases);
}
