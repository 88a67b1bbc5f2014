/* brdf-factorize from the outside: fit, eval, info and compare. */
#include "tests/fit/fixtures.h"

#define QUICK " --layout classic --smoothness 0.03 --samples 5000"
#define WARD "ward:ax=0.15,ay=0.4,ks=0.3,kd=0.2/0.1/0.05"

static void check_failure(command_result result, int status, const char *message) {
    CHECK(result.status == status, "status %d: %s", result.status, result.err);
    ASSERT_CONTAINS(result.err, message);
    assert_string_equal(result.out, "");
}

TEST(a_fit_reports_the_errors_that_compare_finds) {
    json_t *fit = run_json("brdf-factorize " WARD QUICK " --json");
    json_t *compared = run_json("brdf-factorize compare ward " WARD " --json");
    json_t *folder = run_json("brdf-factorize compare ./ward " WARD " --json");
    ASSERT_NEAR(number_at(fit, "bytes"), (32 * 32 + 64 * 64) * 6, 0);
    ASSERT_NEAR(number_at(fit, "samples_used"), 5000, 0);
    ASSERT_NEAR(number_at(fit, "samples_skipped"), 0, 0);
    ASSERT_BETWEEN(number_at(fit, "seconds"), number_at(json_object_get(fit, "stage_seconds"), "solve"),
                   INFINITY);
    ASSERT_NEAR(number_at(folder, "log_rms"), number_at(fit, "log_rms"), 0);
    ASSERT_NEAR(number_at(folder, "sphere_psnr"), number_at(fit, "sphere_psnr"), 0);
    ASSERT_NEAR(number_at(compared, "log_rms"), number_at(fit, "log_rms"), 0);
    json_decref(fit);
    json_decref(compared);
    json_decref(folder);
}

TEST(the_chosen_factors_can_be_typed_back) {
    json_t *chosen = run_json("brdf-factorize " WARD " --max-bytes 900 --samples 3000 -o chosen --json");
    const char *factors = json_string_value(json_object_get(chosen, "factors"));
    json_t *typed = run_json("brdf-factorize " WARD " --layout %s --samples 3000 -o typed --json", factors);
    assert_string_equal(json_string_value(json_object_get(typed, "factors")), factors);
    ASSERT_NEAR(number_at(typed, "log_rms") / number_at(chosen, "log_rms"), 1, 0.25);
    json_decref(chosen);
    json_decref(typed);
}

TEST(a_fit_that_gains_energy_or_loses_anisotropy_warns) {
    command_result result =
        run_command("brdf-factorize ggx:ax=0.02,ay=0.1,f0=0.04,kd=0.2 --layout half:3 --samples 3000");
    REQUIRE(result.status == 0);
    ASSERT_CONTAINS(result.err, "more energy than its source");
    ASSERT_CONTAINS(result.err, "anisotropic");
    assert_string_equal(run_command("brdf-factorize lambert" QUICK).err, "");
}

TEST(only_a_material_is_replaced_and_only_by_a_whole_one) {
    REQUIRE(!run_command("mkdir notes && echo mine > notes/a.txt").status);
    check_failure(run_command("brdf-factorize lambert -o notes" QUICK), 1, "not a material folder");
    assert_string_equal(run_command("cat notes/*").out, "mine\n");

    REQUIRE(!run_command("brdf-factorize lambert -o kept --report" QUICK
                         " && echo mine > kept/a.txt && cp -r kept before")
                 .status);
    check_failure(run_command("ulimit -f 4; brdf-factorize " WARD " -o kept" QUICK), 1, "kept");
    check_failure(run_command("brdf-factorize missing.bsdf -o kept"), 1, "missing.bsdf");
    REQUIRE(!run_command("diff -r kept before").status);

    REQUIRE(!run_command("brdf-factorize lambert -o kept --layout half:4 --samples 100").status);
    assert_string_equal(run_command("ls kept").out, "a.txt\nhalf.png\nmaterial.json\n");
}

TEST(eval_reads_pairs_however_they_are_written) {
    static const char *const inputs[] = {
        "0 0 1 0.6 0 0.8\\n0 0 1 1 0 0\\n",
        "\\357\\273\\277# pairs\\r\\n0\\t0\\t2\\t3\\t0\\t4\\r\\n\\r\\n0 0 1 0 1 -1",
        "0,0,1,0.6,0,0.8\\n0, 0, 1, 1, 0, 0\\n", "0;0;1;0,6;0;0,8\\n0 0 1e300 1,5 0 0\\n"};
    for (size_t k = 0; k < sizeof inputs / sizeof *inputs; k++)
        assert_string_equal(
            run_command("printf '%s' | brdf-factorize eval lambert:kd=1/0.5/0", inputs[k]).out,
            "0.3183099 0.1591549 0\n0 0 0\n");
    json_t *result = run_json("printf '%s' | brdf-factorize eval lambert:kd=1 --json", inputs[0]);
    ASSERT_NEAR(json_number_value(json_array_get(json_array_get(json_object_get(result, "values"), 0), 2)),
                1 / BRDF_PI, 1e-7);
    json_decref(result);
    check_failure(run_command("printf '0 0 1 0 0 1\\n0 0 1 0 1' | brdf-factorize eval lambert"), 1,
                  "standard input:2: expected six");
    check_failure(run_command("echo 0 0 1 nan 0 1 | brdf-factorize eval lambert"), 1,
                  "'nan' is not a finite number");
    check_failure(run_command("echo 0 0 0 0 0 1 | brdf-factorize eval lambert"), 1, "not a direction");
}

TEST(info_describes_a_source) {
    json_t *matte = run_json("brdf-factorize info lambert:kd=0.25 --json"),
           *brushed = run_json("brdf-factorize info " WARD " --json");
    REQUIRE(json_is_true(json_object_get(matte, "isotropic")) &&
            json_is_false(json_object_get(brushed, "isotropic")));
    ASSERT_NEAR(number_at(matte, "coverage"), 1, 0);
    ASSERT_NEAR(number_at(brushed, "reciprocity"), 0, 1e-5);
    const json_t *at_45 = json_array_get(json_object_get(matte, "albedo"), 3);
    ASSERT_NEAR(number_at(at_45, "theta"), 45, 0);
    ASSERT_NEAR(json_number_value(json_array_get(json_object_get(at_45, "rgb"), 0)), 0.25, 0.002);
    ASSERT_CONTAINS(run_command("brdf-factorize info " WARD).out, "anisotropic");
    json_decref(matte);
    json_decref(brushed);
}

TEST(bad_usage_exits_with_2) {
    check_failure(run_command("brdf-factorize"), 2, "name a SOURCE");
    check_failure(run_command("brdf-factorize evl lambert"), 2, "eval");
    check_failure(run_command("brdf-factorize lambert --layout fnie"), 2, "did you mean 'fine'");
    check_failure(run_command("brdf-factorize lambert --smoothness -1"), 2, "--smoothness");
    check_failure(run_command("brdf-factorize compare lambert"), 2, "two SOURCEs");
}

int main(void) {
    const struct CMUnitTest cases[] = {cmocka_unit_test(a_fit_reports_the_errors_that_compare_finds),
                                       cmocka_unit_test(the_chosen_factors_can_be_typed_back),
                                       cmocka_unit_test(a_fit_that_gains_energy_or_loses_anisotropy_warns),
                                       cmocka_unit_test(only_a_material_is_replaced_and_only_by_a_whole_one),
                                       cmocka_unit_test(eval_reads_pairs_however_they_are_written),
                                       cmocka_unit_test(info_describes_a_source),
                                       cmocka_unit_test(bad_usage_exits_with_2)};
    return RUN_TESTS(cases);
}
