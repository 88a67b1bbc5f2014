/* brdf-factorize eval: nothing that it is given is passed over in silence. */
#include "tests/support/support.h"

#define EVAL "echo 0 0 1 0 0.6 0.8 | brdf-factorize eval "

TEST(scale_multiplies_every_kind_of_source_once) {
    write_text("table.csv",
               "theta_i,phi_i,theta_o,phi_o,value\n0,0,36.87,90,0.1\n0,0,10,90,0.1\n30,0,50,9,0.1\n");
    REQUIRE(!run_command("brdf-factorize lambert:kd=0.31416 -o m --layout half:4 --samples 500").status);
    const char *sources[] = {"lambert:kd=0.31416", "m", "table.csv"};
    for (int k = 0; k < 3; k++) {
        command_result result = run_command(EVAL "%s --scale 2.5", sources[k]);
        ASSERT_NEAR(strtod(result.out, NULL), 0.25, 0.002);
        REQUIRE(!strstr(result.err, "--scale"));
    }
    ASSERT_CONTAINS(run_command(EVAL "m --scale tis").err, "warning: --scale tis does not apply");
    ASSERT_CONTAINS(run_command(EVAL "ggx --unit percent --scale 2").err, "warning: --unit does not apply");
}

#define PAB(stated)                                                                                          \
    "#intheta 30\n#inphi 0\n#datapoints_in_file\t" stated                                                    \
    "\n#format: theta phi BSDF\n10 0 0.1\n20 90 0.1\n40 180 0.1\n"

TEST(a_pab_file_that_was_cut_short_gets_a_warning) {
    write_text("whole.txt", PAB("3") PAB("3"));
    write_text("short.txt", PAB("3") PAB("5"));
    command_result result = run_command(EVAL "whole.txt");
    REQUIRE(!result.status && !strstr(result.err, "cut short"));
    ASSERT_CONTAINS(run_command(EVAL "short.txt").err,
                    "states 8 rows (#datapoints_in_file), and the file has 6");
}

int main(void) {
    const struct CMUnitTest cases[] = {cmocka_unit_test(scale_multiplies_every_kind_of_source_once),
                                       cmocka_unit_test(a_pab_file_that_was_cut_short_gets_a_warning)};
    return RUN_TESTS(cases);
}
