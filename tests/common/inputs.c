/* No output replaces an input, under any name, and writers of one name take turns. */
#include "tests/support/support.h"

#include "common/buffer.h"
#include "common/inputs.h"
#include "common/memory.h"
#include "common/output.h"
#include "common/path.h"
#include "common/pool.h"

#define FIT "brdf-factorize --layout half:8 --samples 2000 "

static void shell(const char *command) {
    command_result result = run_command("%s", command);
    CHECK(!result.status, "%s\n%s%s", command, result.out, result.err);
}

static void write_table(const char *path, int theta_i) {
    brdf_buffer table = {0};
    brdf_buffer_print(&table, "theta_i,phi_i,theta_o,phi_o,value\n");
    for (int k = 0; k < 100; k++)
        brdf_buffer_print(&table, "%d,0,%d,%d,0.1\n", theta_i, 5 + k % 10 * 8, k / 10 * 36);
    write_text(path, table.bytes);
    brdf_buffer_release(&table);
}

/* Runs the command in `folder`, in which no file may change. */
static void refuse(const char *folder, const char *command, const char *reason) {
    command_result result = run_command("cd %s && sums() { find . -type f | sort | xargs cksum; } && "
                                        "before=$(sums) && { %s; test $? = 1; } && "
                                        "test \"$before\" = \"$(sums)\"",
                                        folder, command);
    CHECK(!result.status, "%s was not refused, or changed a file\n%s", command, result.err);
    ASSERT_CONTAINS(result.err, reason);
}

TEST(every_source_of_a_material_is_spared_under_every_name) {
    write_table("lab/a.csv", 20);
    write_table("lab/b.glsl", 50);
    shell("cd lab && " FIT "a.csv b.glsl -o m && ln -s b.glsl soft && ln b.glsl hard && ln -s . here");
    const char *commands[] = {"brdf-factorize export m --to c -o a.csv",
                              "brdf-factorize export m --to zemax -o b.glsl",
                              "brdf-factorize export m --to glsl -o b.glsl",
                              "brdf-factorize export m --to c -o soft",
                              "brdf-factorize export m --to c -o hard",
                              "brdf-factorize export m --to c -o here/b.glsl",
                              "brdf-factorize export m --to c -o new/../b.glsl",
                              "brdf-factorize export m --to glsl -o newer/../b.glsl",
                              "brdf-factorize export m --to c -o /dev/stdout >>b.glsl",
                              "ln -s b.glsl b.png; brdf-render m --size 8x8 -o b.png"};
    for (size_t k = 0; k < BRDF_COUNT(commands); k++)
        refuse("lab", commands[k], "this is the material's source");
    shell(
        "cd lab && for n in 1 2; do brdf-factorize export m --to c -o m/m.h && "
        "brdf-factorize export m --to glsl -o m && brdf-render m --size 8x8 -o m/preview.png || exit; done");
    shell("mv lab moved");
    refuse("moved", "brdf-factorize export m --to zemax -o b.glsl", "the material's source or a copy of it");
}

TEST(a_report_tells_of_the_least_change_to_its_source) {
    write_matte_file("matte.xml", 0.2);
    shell(FIT "matte.xml -o matte");
    REQUIRE(!strstr(run_command("brdf-factorize export matte --to html -o m.html").err, "changed"));
    write_matte_file("matte.xml", 0.201);
    ASSERT_CONTAINS(run_command("brdf-factorize export matte --to html -o m.html").err, "has changed since");
}

TEST(a_picture_replaces_nothing_that_it_was_drawn_from) {
    write_text("set/quad.obj",
               "mtllib quad.mtl\nusemtl q\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n");
    write_text("set/quad.mtl", "newmtl q\nmap_Kd wood1.png\n");
    write_text("set/scene.json",
               "{\"objects\": [{\"shape\": \"sphere\", \"material\": \"m\", \"texture\": \"wood1.png\"}]}");
    shell("cd set && " FIT "ggx -o m && brdf-render m --size 8x8 -o wood1.png");
    refuse("set", "brdf-render m --size 8x8 -o m/half.png", "so it is not replaced");
    refuse("set", "brdf-render ggx --size 8x8 -o m/half.png", "part of a material");
    refuse("set", "brdf-render quad.obj --size 8x8 -o wood1.png", "an input of this command");
    refuse("set", "brdf-render scene.json --size 8x8 -o ./wood1.png", "an input of this command (wood1.png)");
}

TEST(a_folder_is_not_replaced_by_what_was_made_from_it) {
    shell("mkdir again && cd again && " FIT "ggx -o m && ln -s m link && " FIT "m -o second");
    refuse("again", FIT "m -o m", "m/material.json: this is an input of this command");
    refuse("again", FIT "m/material.json -o link/", "an input of this command");
    refuse("again", FIT "m -o new/../m", "an input of this command");
    refuse("again", FIT "second -o m", "the material's source");
    refuse("again", "brdf-factorize export second --to c -o link/half.png", "part of a material");
    write_matte_file("again/m/report.html", 0.1);
    shell("cp again/m/report.html table");
    REQUIRE(run_command(FIT "again/m/report.html -o again/m --report").status == 1);
    shell("cmp again/m/report.html table");
}

static brdf_material *fit(const char *name) {
    brdf_error error;
    brdf_source *source = brdf_source_open(name, NULL, &error);
    brdf_fit_options options = {.size = sizeof options, .layout = "half:8", .samples = 500, .smoothness = 1};
    brdf_material *material = source ? brdf_fit(source, &options, &error) : NULL;
    brdf_source_free(source);
    REQUIRE_OK(material, error);
    return material;
}

TEST(the_library_spares_a_materials_source_and_remembers_nothing_else) {
    brdf_error error;
    write_matte_file("own.xml", 0.1);
    brdf_material *measured = fit("own.xml"), *other = fit("ggx");
    REQUIRE(!brdf_material_export(measured, "c", "own.xml", &error));
    ASSERT_CONTAINS(error.cause, "the material's source");
    REQUIRE(!brdf_material_save_report(measured, NULL, "own.xml", 1, NULL));
    REQUIRE_OK(brdf_material_export(other, "c", "own.xml", &error), error);

    REQUIRE_OK(brdf_material_save(other, "saved", &error), error);
    brdf_material *loaded = brdf_material_load("saved", &error);
    REQUIRE_OK(loaded && brdf_material_save(loaded, "saved", &error), error);
    brdf_material_free(loaded);
    brdf_material_free(measured);
    brdf_material_free(other);
}

static bool drops_old(const void *context, const char *name) {
    (void)context;
    return !strcmp(name, "old");
}

TEST(a_folder_does_not_drop_an_input) {
    write_text("pair/old", "read");
    brdf_folder_entry entry = {"index", {.bytes = (char[]){"new"}, .size = 3}};
    brdf_inputs task;
    brdf_inputs_begin(&task);
    bool refused = brdf_note_input("pair/old", BRDF_ROLE_INPUT, NULL) &&
                   !brdf_write_folder("pair", &entry, 1, drops_old, NULL, NULL);
    brdf_inputs_end(&task);
    REQUIRE(refused && brdf_path_exists("pair/old") && !brdf_path_exists("pair/index"));
    REQUIRE(brdf_write_folder("pair", &entry, 1, drops_old, NULL, NULL) && !brdf_path_exists("pair/old"));
}

typedef struct race {
    brdf_material *materials[2];
    char folder[32];
    brdf_error errors[2];
    bool written[2];
} race;

static void save_and_export(void *context, size_t k, int worker) {
    (void)worker;
    race *r = context;
    char material[64], shader[64];
    brdf_format(material, sizeof material, "%s/m", r->folder);
    brdf_format(shader, sizeof shader, "%s/e/x.glsl", r->folder);
    r->written[k] = brdf_material_check_destination(material, &r->errors[k]) &&
                    brdf_material_save(r->materials[k], material, &r->errors[k]) &&
                    brdf_material_export(r->materials[k], "glsl", shader, &r->errors[k]);
}

TEST(two_writers_of_one_name_both_succeed_and_leave_the_files_of_one) {
    race r = {.materials = {fit("ggx"), fit("sheen")}};
    for (size_t k = 0; k < 2; k++) {
        brdf_format(r.folder, sizeof r.folder, "alone%zu", k);
        save_and_export(&r, k, 0);
    }
    brdf_pool *pool = brdf_pool_create(2, NULL);
    /* The first round in each folder finds it new. */
    for (int round = 0; round < 60; round++) {
        brdf_format(r.folder, sizeof r.folder, "raced/%d", round / 2);
        brdf_pool_run(pool, 2, save_and_export, &r);
        for (int k = 0; k < 2; k++)
            REQUIRE_OK(r.written[k], r.errors[k]);
    }
    shell("for part in raced/*/*; do diff -r $part alone0/${part##*/} || diff -r $part alone1/${part##*/} || "
          "exit; done");
    brdf_pool_free(pool);
    brdf_material_free(r.materials[0]);
    brdf_material_free(r.materials[1]);
}

TEST(an_export_waits_for_the_writer_before_it) {
    shell(FIT "ggx -o waiting && mkdir busy");
    int lock = brdf_lock_folder("busy");
    command_result result =
        run_command("timeout -s KILL 0.5 brdf-factorize export waiting --to glsl -o busy");
    brdf_unlock_folder(lock);
    REQUIRE(lock >= 0 && result.status && !brdf_path_exists("busy/waiting.glsl"));
    shell("brdf-factorize export waiting --to glsl -o busy && test -f busy/waiting.glsl");
}

int main(void) {
    const struct CMUnitTest cases[] = {
        cmocka_unit_test(every_source_of_a_material_is_spared_under_every_name),
        cmocka_unit_test(a_report_tells_of_the_least_change_to_its_source),
        cmocka_unit_test(a_picture_replaces_nothing_that_it_was_drawn_from),
        cmocka_unit_test(a_folder_is_not_replaced_by_what_was_made_from_it),
        cmocka_unit_test(the_library_spares_a_materials_source_and_remembers_nothing_else),
        cmocka_unit_test(a_folder_does_not_drop_an_input),
        cmocka_unit_test(two_writers_of_one_name_both_succeed_and_leave_the_files_of_one),
        cmocka_unit_test(an_export_waits_for_the_writer_before_it)};
    return RUN_TESTS(cases);
}
