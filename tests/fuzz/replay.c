/* Every saved input, and every prefix of it, through its target. Those named ok-* must be accepted, and those
 * named bad-* refused. */
#include "tests/support/support.h"

#include "common/buffer.h"
#include "common/path.h"
#include "tests/fuzz/targets.h"

#include <glob.h>

/* From a block of the exact size, so that a sanitizer sees any read past the end. */
static bool run_prefix(const fuzz_target *target, const char *bytes, size_t size) {
    unsigned char *copy = malloc(size + !size);
    REQUIRE(copy);
    memcpy(copy, bytes, size);
    bool accepted = target->run(&(brdf_file){"input", copy, size, false});
    free(copy);
    return accepted;
}

TEST(saved_inputs_and_their_prefixes) {
    REQUIRE(fuzz_prepare_material());
    size_t replayed = 0;
    for (size_t t = 0; t < FUZZ_TARGET_COUNT; t++) {
        char pattern[1024];
        brdf_format(pattern, sizeof pattern, TEST_PROJECT_DIR "/tests/fuzz/inputs/%s/*",
                    FUZZ_TARGETS[t].name);
        glob_t found = {0};
        glob(pattern, 0, NULL, &found);
        for (size_t k = 0; k < found.gl_pathc; k++, replayed++) {
            size_t size;
            char *bytes = read_bytes(found.gl_pathv[k], &size);
            for (size_t length = 0; length < size; length++)
                run_prefix(&FUZZ_TARGETS[t], bytes, length);
            bool accepted = run_prefix(&FUZZ_TARGETS[t], bytes, size);
            CHECK(accepted == !strncmp(brdf_path_name(found.gl_pathv[k]), "ok-", 3), "%s was %s",
                  found.gl_pathv[k], accepted ? "accepted" : "refused");
            free(bytes);
        }
        globfree(&found);
    }
    glob_t all;
    REQUIRE(!glob(TEST_PROJECT_DIR "/tests/fuzz/inputs/*/*", 0, NULL, &all));
    CHECK(replayed == all.gl_pathc, "some inputs are in a folder that names no target");
    globfree(&all);
}

int main(void) {
    const struct CMUnitTest cases[] = {cmocka_unit_test(saved_inputs_and_their_prefixes)};
    return RUN_TESTS(cases);
}
