/* brdf-factorize batch, end to end, and the naming of its materials. */
#include "tests/support/support.h"

#include "common/buffer.h"
#include "common/memory.h"
#include "common/path.h"
#include "common/png_codec.h"
#include "programs/batch/naming.h"

/* Small fits: their quality is not the subject here. */
#define BATCH "brdf-factorize batch --layout half:8 --samples 2000 "

/* A table of a constant BRDF. */
static void write_table(const char *path, double value) {
    brdf_buffer table = {0};
    brdf_buffer_print(&table, "theta_i,phi_i,theta_o,phi_o,value\n");
    for (int k = 0; k < 600; k++)
        brdf_buffer_print(&table, "%d,0,%d,%d,%.3f\n", 10 + k % 6 * 12, 5 + k / 6 % 10 * 8, k / 60 * 36,
                          value);
    write_text(path, table.bytes);
    brdf_buffer_release(&table);
}

static void check_counts(const char *arguments, int fitted, int up_to_date, int failed) {
    json_t *result = run_json(BATCH "--json %s; test $? = %d", arguments, failed > 0);
    assert_int_equal(number_at(result, "fitted"), fitted);
    assert_int_equal(number_at(result, "up_to_date"), up_to_date);
    assert_int_equal(number_at(result, "failed"), failed);
    json_decref(result);
}

static void shell(const char *command) {
    command_result result = run_command("%s", command);
    CHECK(!result.status, "%s\n%s%s", command, result.out, result.err);
}

static void check_value(const char *material, double expected) {
    ASSERT_NEAR(strtod(run_command("echo 0.6 0 0.8 0 0.6 0.8 | brdf-factorize eval %s", material).out, NULL),
                expected, 0.02 * expected);
}

TEST(a_bad_file_is_reported_and_the_rest_is_fitted) {
    write_table("mixed/a.csv", 0.1);
    write_text("mixed/broken.bsdf", "nonsense");
    write_table("mixed/deeper/z.txt", 0.2);
    shell(
        "cd mixed && touch README.txt photo.JPG .DS_Store && mkfifo pipe && ln -s . loop && ln -s gone lost");
    command_result result = run_command(BATCH "mixed sheen -o out");
    assert_int_equal(result.status, 1);
    ASSERT_CONTAINS(result.err, "mixed/broken.bsdf");
    ASSERT_CONTAINS(result.err, "mixed/lost");
    ASSERT_CONTAINS(result.out, "3 fitted, 0 up to date, 2 failed");
    REQUIRE(!strchr(result.err, '\r'));
    check_value("out/a", 0.1);
    check_value("out/z", 0.2);
    assert_string_equal(run_command("cut -d, -f1-3 out/summary.csv").out,
                        "name,source,status\na,mixed/a.csv,ok\nbroken,mixed/broken.bsdf,failed\n"
                        "lost,mixed/lost,failed\nsheen,sheen,ok\nz,mixed/deeper/z.txt,ok\n");
    const char *page = run_command("cat out/index.html").out;
    ASSERT_CONTAINS(page, "src=\"thumbnails/z.png\"");
    ASSERT_CONTAINS(page, "<b>broken</b> failed");
    brdf_png dark, light;
    REQUIRE(brdf_png_load("out/thumbnails/a.png", &dark, NULL) &&
            brdf_png_load("out/thumbnails/z.png", &light, NULL));
    int centre = 3 * (dark.height / 2 * dark.width + dark.width / 2);
    REQUIRE(light.rgb[centre] > 1.1 * dark.rgb[centre]);
    free(dark.rgb);
    free(light.rgb);
}

TEST(only_what_has_changed_is_fitted_again) {
    write_matte_file("lab/a.csv", 0.1);
    write_matte_file("lab/b.csv", 0.2);
    check_counts("lab -o lab/out", 2, 0, 0);
    shell("touch lab/a.csv && cp lab/out/summary.csv before && echo mine >lab/out/a/notes");
    check_counts("lab -o lab/out --threads 3", 0, 2, 0);
    shell("cmp before lab/out/summary.csv");

    write_matte_file("edited", 0.3); /* of the same size and, next, the same date */
    shell("touch -r lab/a.csv edited && mv edited lab/a.csv");
    check_counts("lab -o lab/out", 1, 1, 0);
    check_value("lab/out/a", 0.3);
    const char *damage[] = {"rm lab/out/b/half.png", "echo >>lab/out/b/material.json",
                            "rm lab/out/thumbnails/b.png", "echo [ >lab/out/.batch/b.json",
                            "sed -i 's/\"version\": \"/&0/' lab/out/.batch/b.json"};
    for (size_t k = 0; k < sizeof damage / sizeof *damage; k++) {
        shell(damage[k]);
        check_counts("lab -o lab/out", 1, 1, 0);
    }
    check_counts("lab -o lab/out --force", 2, 0, 0);
    check_counts("lab -o lab/out --floor 0.01", 2, 0, 0);
    check_counts("lab -o lab/out --smoothness 0.5", 2, 0, 0);
    check_counts("lab -o lab/out --smoothness 0.5 --cosine-weighted", 2, 0, 0);

    shell("cp -r lab/out/a earlier && echo nonsense >lab/a.csv");
    check_counts("lab -o lab/out --smoothness 0.5 --cosine-weighted", 0, 1, 1);
    shell("diff -r earlier lab/out/a && grep mine earlier/notes");
}

TEST(shards_together_equal_one_run) {
    shell("set -e; sources='ggx sheen ward lambert:kd=0.2 lambert:kd=0.7'\n" BATCH
          "$sources -o whole --threads 3\n"
          "for i in 1 2 3; do " BATCH
          "$(echo $sources | xargs -n1 | tac) -o shared --shard $i/3 --threads 1 & done\n"
          "wait; diff -r -x .batch -x summary.csv whole shared\n"
          "cut -d, -f1-13 whole/summary.csv >rows; cut -d, -f1-13 shared/summary.csv | cmp - rows\n"
          "test $(wc -l <rows) = 6\n" BATCH
          "$sources -o apart --shard 2/3; test $(wc -l <apart/summary.csv) = 3\n" BATCH
          "$sources -o apart --shard 7/7\n"
          "brdf-factorize ward --layout half:8 --samples 2000 -o alone; diff -r alone whole/ward");
}

TEST(file_names_stay_text) {
    write_matte_file("odd/=1+1,\"<i>&\xff #?.csv", 0.1);
    check_counts("odd -o texts", 1, 0, 0);
    const char *page = run_command("cat texts/index.html").out;
    REQUIRE(!strstr(page, "<i>"));
    ASSERT_CONTAINS(page, "thumbnails/%3D1%2B1%2C%22%3Ci%3E%26%FF%20%23%3F.png");
    ASSERT_CONTAINS(run_command("cat texts/summary.csv").out, "\n\"'=1+1,\"\"<i>&\xc3\xbf #?\",");
    check_counts("odd -o texts", 0, 1, 0);
}

TEST(the_users_files_are_never_replaced) {
    write_text("site/index.html", "mine");
    command_result result = run_command(BATCH "ggx -o site");
    assert_int_equal(result.status, 1);
    ASSERT_CONTAINS(result.err, "site/index.html");
    shell("test \"$(ls -A site)\" = index.html && grep mine site/index.html");

    write_matte_file("same/a.csv", 0.1);
    write_text("same/sheen/README", "mine");
    check_counts("same sheen -o same", 1, 0, 1);
    check_counts("same -o same", 0, 1, 0);
    check_counts("same/a -o same", 0, 0, 1);
    shell("rm same/a.csv");
    check_counts("same -o smaller --report", 1, 0, 0);
    shell("grep mine same/sheen/README && grep a/report.html smaller/index.html");
}

/* NAME=SOURCE for each row of a run that has no failure. */
static void check_names(const char *command, const char *output, const char *expected) {
    command_result result = run_command(
        "(%s) >/dev/null && printf %%s \"$(echo $(tail -n +2 %s/summary.csv | cut -d, -f1,2 | tr , =))\"",
        command, output);
    CHECK(!result.status, "%s\n%s", command, result.err);
    assert_string_equal(result.out, expected);
}

TEST(a_name_stays_with_its_source) {
    write_matte_file("w/june/s.csv", 0.1);
    write_matte_file("w/july/s.csv", 0.2);
    check_names(BATCH "w/june -o w/lib", "w/lib", "s=w/june/s.csv");
    check_names(BATCH "w/july -o w/lib", "w/lib", "july-s=w/july/s.csv");
    check_value("w/lib/s", 0.1);
    check_value("w/lib/july-s", 0.2);

    write_matte_file("w/june/S.txt", 0.3);
    check_names("cd w && " BATCH "july june -o lib", "w/lib",
                "july-s=july/s.csv s=june/s.csv S-txt=june/S.txt");
    shell("rm w/june/s.csv");
    check_names(BATCH "w/june -o w/lib", "w/lib", "S-txt=w/june/S.txt");
    check_value("w/lib/s", 0.1);
    shell("rm -r w/lib/s");
    write_matte_file("w/may/s.csv", 0.1);
    check_names(BATCH "w/may -o w/lib", "w/lib", "s=w/may/s.csv");

    check_names(BATCH "lambert:kd=0.2 -o w/lib", "w/lib", "lambert=lambert:kd=0.2");
    check_names(BATCH "lambert:kd=0.4 -o w/lib", "w/lib", "lambert-kd=0.4=lambert:kd=0.4");
    shell("brdf-factorize ggx --layout half:8 --samples 2000 -o w/lib/own && cp -r w/lib/own own");
    write_matte_file("w/own.csv", 0.1);
    check_names(BATCH "w/own.csv -o w/lib", "w/lib", "own-csv=w/own.csv");
    shell("diff -r own w/lib/own");
    write_matte_file("w/twice.csv", 0.1);
    shell("brdf-factorize w/twice.csv --layout half:4 -o w/lib/mine");
    check_names(BATCH "w/twice.csv -o w/lib", "w/lib", "twice=w/twice.csv");
}

TEST(a_source_that_moves_keeps_its_name) {
    write_matte_file("p/a/s\xe9.csv", 0.1);
    write_matte_file("p/b/s\xe9.csv", 0.2);
    check_counts("p/a p/b -o p/lib", 2, 0, 0);
    shell("cp -r p copy");
    write_matte_file("copy/b/s\xe9.csv", 0.3);
    check_counts("copy/b -o copy/lib", 1, 0, 0);
    check_value("copy/lib/b-s\xe9", 0.3);
    shell("mv p/a archive");
    check_counts("archive -o p/lib", 0, 1, 0);
    shell("rm p/lib/.batch/names"); /* as an earlier release left the folder */
    check_counts("p/b -o p/lib", 0, 1, 0);
    shell("test $(ls -d p/lib/*/material.json copy/lib/*/material.json | wc -l) = 4");
}

TEST(two_batches_at_once_share_no_name) {
    write_matte_file("x/s.csv", 0.1);
    write_matte_file("y/s.csv", 0.2);
    shell(BATCH "x -o both --threads 1 & " BATCH "y -o both --threads 1; wait");
    check_counts("x y -o both", 0, 2, 0);
}

TEST(reports_are_kept) {
    write_matte_file("paged/a.csv", 0.1);
    check_counts("paged -o pages --report", 1, 0, 0);
    shell("cp pages/a/report.html first.html");
    write_matte_file("paged/b.csv", 0.2);
    check_counts("paged -o pages", 1, 1, 0);
    shell("cmp first.html pages/a/report.html && grep a/report.html pages/index.html && "
          "grep b/material.json pages/index.html");
    write_matte_file("paged/a.csv", 0.3);
    check_counts("paged -o pages", 1, 1, 0);
    shell("test -f pages/a/report.html && ! cmp first.html pages/a/report.html");
}

TEST(bad_usage_stops_before_anything_is_written) {
    const char *mistakes[] = {"ggx", "-o none", "ggx ward -o none --layout clasic", "ggx -o none --shard 3/2",
                              "ggx -o none --utia what"};
    for (size_t k = 0; k < sizeof mistakes / sizeof *mistakes; k++)
        assert_int_equal(run_command(BATCH "%s", mistakes[k]).status, 2);
    assert_int_equal(run_command("mkdir empty && " BATCH "empty -o none").status, 1);
    REQUIRE(!brdf_path_exists("none"));
}

TEST(a_terminal_shows_the_time_left) {
    /* The second source is a pipe, which holds the batch up until progress is due. */
    write_matte_file("table", 0.1);
    ASSERT_CONTAINS(run_command("mkfifo slow; (sleep 0.5; cat table) >slow &\n"
                                "script -qec '" BATCH "ggx slow -o timed --threads 1' /dev/null")
                        .out,
                    "1 of 2 done, about ");
}

static bool list_colliding_names(void *context, brdf_error *error) {
    (void)context;
    char *operands[] = {"n", "./n/one.csv", "ggx:ax=0.1,f0=1/0/0", "ggx", "ggx", "ward:ax=0.2"};
    brdf_batch batch;
    bool listed = brdf_batch_list(&batch, operands, sizeof operands / sizeof *operands, "out", error) &&
                  brdf_batch_name_items(&batch, error);
    char names[512] = "";
    for (size_t k = 0, used = 0; listed && k < batch.count; k++)
        used += (size_t)brdf_format(names + used, sizeof names - used, "%s ", batch.items[k].name);
    brdf_batch_release(&batch);
    if (listed)
        assert_string_equal(names,
                            "a-x b-x Case case-2 case-3 ggx ggx-ax=0.1,f0=1_0_0 index.html-2 one paint-astm "
                            "paint-brdf thumbnails-2 ward ");
    return listed;
}

TEST(sources_with_one_name_get_distinct_folders) {
    shell("mkdir -p n/a n/b && cd n && touch one.csv paint.astm paint.brdf a/x.csv b/x.csv Case.csv case.csv "
          "case-2.csv index.html.csv thumbnails.csv");
    fail_each_allocation(list_colliding_names, NULL);
}

/* 0.05 at 632.8 nm, and `infrared` at 1550 nm. */
static void write_two_bands(const char *path, double infrared) {
    brdf_buffer table = {0};
    brdf_buffer_print(&table, "theta_i,phi_i,theta_o,phi_o,632.8nm,1550nm\n");
    for (int k = 0; k < 120; k++)
        brdf_buffer_print(&table, "%d,0,%d,%d,0.05,%g\n", 10 + k % 4 * 20, 5 + k / 4 % 5 * 16, k / 20 * 36,
                          infrared);
    write_text(path, table.bytes);
    brdf_buffer_release(&table);
}

TEST(each_band_is_a_material_that_keeps_its_name) {
    write_two_bands("june/black.csv", 0.2);
    write_two_bands("july/black.csv", 0.1);
    check_counts("june sheen -o bands --wavelength all", 3, 0, 0);
    check_value("bands/black-632.8nm", 0.05);
    assert_string_equal(run_command("sed 's/,.*,/,/' bands/summary.csv").out,
                        "name,wavelength\nblack-1550nm,1550\nblack-632.8nm,632.8\nsheen,\n");
    check_counts("july -o bands --wavelength all", 2, 0, 0);
    shell("mv june may");
    check_counts("may july -o bands --wavelength all", 0, 4, 0);
    check_value("bands/black-1550nm", 0.2);
    check_value("bands/july-black-1550nm", 0.1);
}

#define FIT_BANDS "brdf-factorize --layout half:8 --wavelength all "

TEST(a_fit_of_every_band_records_each_in_its_exports) {
    write_two_bands("coat.csv", 0.2);
    json_t *result = run_json(FIT_BANDS "coat.csv --json"), *materials = json_object_get(result, "materials");
    assert_int_equal(json_array_size(materials), 2);
    assert_int_equal(number_at(json_array_get(materials, 1), "wavelength"), 1550);
    json_decref(result);
    check_value("coat-632.8nm", 0.05);
    check_value("coat-1550nm", 0.2);
    static const char *const kinds[][3] = {{"glsl", "x.glsl", "// Wavelength: 1550 nm"},
                                           {"c", "x.h", " * Wavelength: 1550 nm"},
                                           {"explorer", "x.brdf", "# Wavelength: 1550 nm"},
                                           {"gltf", "x.gltf", "\"wavelength\": 1550"}};
    for (size_t k = 0; k < BRDF_COUNT(kinds); k++) {
        result = run_json("brdf-factorize export coat-1550nm --to %s -o %s --json", kinds[k][0], kinds[k][1]);
        assert_int_equal(number_at(result, "wavelength"), 1550);
        json_decref(result);
        char *text = read_bytes(kinds[k][1], NULL);
        ASSERT_CONTAINS(text, kinds[k][2]);
        free(text);
    }
    static const char *const spectral[] = {"rgl-spectral", "speos", "zemax"};
    for (size_t k = 0; k < BRDF_COUNT(spectral); k++) {
        json_decref(run_json("brdf-factorize export coat-1550nm --to %s -o table --json", spectral[k]));
        result = run_json("brdf-factorize info table --json");
        const json_t *wavelengths = json_object_get(result, "wavelengths");
        REQUIRE(json_array_size(wavelengths) == 1 &&
                json_number_value(json_array_get(wavelengths, 0)) == 1550);
        json_decref(result);
        check_value("table", 0.2);
    }
}

TEST(a_band_that_fails_does_not_stop_the_others) {
    write_two_bands("foil.csv", 0.2);
    write_text("foils/632.8nm/notes.txt", "mine");
    command_result result = run_command(FIT_BANDS "foil.csv -o foils/");
    assert_int_equal(result.status, 1);
    ASSERT_CONTAINS(result.err, "632.8 nm: ");
    check_value("foils/1550nm", 0.2);
    ASSERT_CONTAINS(run_command(FIT_BANDS "sheen").err, "states no wavelength");
    assert_int_equal(run_command(FIT_BANDS "foil.csv --layout nonsense").status, 2);
}

int main(void) {
    const struct CMUnitTest cases[] = {cmocka_unit_test(a_bad_file_is_reported_and_the_rest_is_fitted),
                                       cmocka_unit_test(only_what_has_changed_is_fitted_again),
                                       cmocka_unit_test(shards_together_equal_one_run),
                                       cmocka_unit_test(file_names_stay_text),
                                       cmocka_unit_test(the_users_files_are_never_replaced),
                                       cmocka_unit_test(a_name_stays_with_its_source),
                                       cmocka_unit_test(a_source_that_moves_keeps_its_name),
                                       cmocka_unit_test(two_batches_at_once_share_no_name),
                                       cmocka_unit_test(reports_are_kept),
                                       cmocka_unit_test(each_band_is_a_material_that_keeps_its_name),
                                       cmocka_unit_test(a_fit_of_every_band_records_each_in_its_exports),
                                       cmocka_unit_test(a_band_that_fails_does_not_stop_the_others),
                                       cmocka_unit_test(bad_usage_stops_before_anything_is_written),
                                       cmocka_unit_test(a_terminal_shows_the_time_left),
                                       cmocka_unit_test(sources_with_one_name_get_distinct_folders)};
    return RUN_TESTS(cases);
}
