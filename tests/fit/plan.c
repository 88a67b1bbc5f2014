/* Planning a measurement, and the completion that plans and fits stand on. */
#include "tests/fit/instruments.h"

#include "factorize/completion/next_geometries.h"
#include "factorize/fit/fit_errors.h"

enum { COUNT = 24 };

static blend paint = {.models = {"cook-torrance", "oren-nayar:sigma=0.3,albedo=0.3/0.15/0.05"}};

static void must_plan(const brdf_source *source, brdf_plan_options options, brdf_planned_sample plan[COUNT]) {
    brdf_error error;
    options.size = sizeof options;
    REQUIRE_OK(brdf_plan(source, COUNT, &options, plan, &error), error);
    for (const brdf_planned_sample *s = plan; s < plan + COUNT; s++) {
        const double limit = options.max_angle > 0 ? options.max_angle : 80, unit = BRDF_RADIANS_PER_DEGREE;
        ASSERT_BETWEEN(s->theta_i, 0, limit);
        ASSERT_BETWEEN(s->theta_o, 0, limit);
        ASSERT_BETWEEN(vec3_dot(vec3_from_angles(s->theta_i * unit, s->phi_i * unit),
                                vec3_from_angles(s->theta_o * unit, s->phi_o * unit)),
                       -1, cos(BRDF_BLIND_DEGREES * unit));
        REQUIRE(s == plan || s->expected_log_rms < s[-1].expected_log_rms);
    }
}

static double error_of(const instrument *device) {
    brdf_material *material = fit_instrument(device, (brdf_fit_options){.max_bytes = 6000});
    const double error = independent_log_rms(material, device->truth);
    brdf_material_free(material);
    return error;
}

TEST(planned_samples_lower_the_true_error) {
    brdf_source *truth = open_blend(&paint);
    instrument device = {.truth = truth, .noise = 0.03f};
    measure_by_hand(&device);
    const double before = error_of(&device);
    brdf_source *source = source_of_instrument(&device);
    brdf_planned_sample plan[COUNT], again[COUNT];
    must_plan(source, (brdf_plan_options){.threads = 1}, plan);
    must_plan(source, (brdf_plan_options){.threads = 3}, again);
    assert_memory_equal(plan, again, sizeof plan);
    for (int k = 0; k < COUNT; k++)
        measure_at(&device, plan[k].theta_i, plan[k].phi_i, plan[k].theta_o, plan[k].phi_o);
    ASSERT_BETWEEN(error_of(&device), 0, 0.65 * before);
    brdf_source_free(source);
    free(device.samples);
    close_blend(&paint, truth);
}

TEST(a_first_measurement_keeps_to_the_instruments_reach_and_turns_the_specimen_if_asked) {
    for (int anisotropic = 0; anisotropic < 2; anisotropic++) {
        brdf_planned_sample plan[COUNT];
        must_plan(NULL, (brdf_plan_options){.max_angle = 62.55, .anisotropic = anisotropic}, plan);
        int turned = 0;
        for (int k = 0; k < COUNT; k++)
            turned += plan[k].phi_i != 0;
        ASSERT_BETWEEN(turned, anisotropic ? COUNT / 2.0 : 0, anisotropic ? COUNT : 0);
    }
}

TEST(what_cannot_be_planned_is_refused) {
    brdf_planned_sample plan[1];
    brdf_error error;
    REQUIRE(!brdf_plan(NULL, 0, NULL, plan, &error) && error.status == BRDF_ERROR_ARGUMENT);
    REQUIRE(
        !brdf_plan(NULL, 1, &(brdf_plan_options){sizeof(brdf_plan_options), .max_angle = 90}, plan, &error));
    ASSERT_CONTAINS(error.cause, "under 90");
    brdf_source *model = must_open("lambert");
    REQUIRE(!brdf_plan(model, 1, NULL, plan, &error));
    ASSERT_CONTAINS(error.cause, "scattered samples");
    brdf_source_free(model);
}

static bool plan_one(void *source, brdf_error *error) {
    brdf_planned_sample plan[1];
    return brdf_plan(source, 1, &(brdf_plan_options){sizeof(brdf_plan_options), .threads = 1}, plan, error);
}

static bool hold_out_incidences(void *completion, brdf_error *error) {
    brdf_fold_error folds[BRDF_INCIDENCE_FOLDS];
    const brdf_observations *all = &((const brdf_completion *)completion)->observations;
    const brdf_holding_out plan = {brdf_incidence_fold,
                                   BRDF_INCIDENCE_FOLDS,
                                   all->samples,
                                   all->count,
                                   SIZE_MAX,
                                   brdf_completion_evaluator(completion)};
    return brdf_hold_out(completion, &plan, folds, NULL, error);
}

TEST(every_failed_allocation_is_reported) {
    brdf_source *truth = must_open("cook-torrance");
    instrument device = {.truth = truth};
    measure_by_hand(&device);
    brdf_source *source = source_of_instrument(&device);
    fail_each_allocation(plan_one, source);
    REQUIRE(brdf_lapack_open(NULL));
    brdf_completion *completion =
        brdf_complete(&(brdf_completion_input){source->samples, source->sample_count, BRDF_USUAL_FLOOR, true},
                      &brdf_calibrated_prior, NULL, NULL);
    REQUIRE(completion);
    fail_each_allocation(hold_out_incidences, completion);
    brdf_completion_free(completion);
    brdf_lapack_close();
    brdf_source_free(source);
    free(device.samples);
    brdf_source_free(truth);
}

int main(void) {
    const struct CMUnitTest cases[] = {
        cmocka_unit_test(planned_samples_lower_the_true_error),
        cmocka_unit_test(a_first_measurement_keeps_to_the_instruments_reach_and_turns_the_specimen_if_asked),
        cmocka_unit_test(what_cannot_be_planned_is_refused),
        cmocka_unit_test(every_failed_allocation_is_reported)};
    return RUN_TESTS(cases);
}
