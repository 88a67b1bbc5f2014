/* libFuzzer's entry points. BRDF_FUZZ_TARGET names the parser; scripts/fuzz runs this in a scratch folder. */
#include "common/names.h"
#include "tests/fuzz/targets.h"

#include <stdint.h>
#include <stdio.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static const fuzz_target *choose_target(void) {
    const char *name = getenv("BRDF_FUZZ_TARGET");
    brdf_error error = {.cause = "cannot write " FUZZ_MATERIAL_FOLDER};
    int row = brdf_find_name((brdf_names){FUZZ_TARGETS, FUZZ_TARGET_COUNT, sizeof(fuzz_target)},
                             name ? name : "", "BRDF_FUZZ_TARGET", &error);
    if (row < 0 || !fuzz_prepare_material()) {
        fprintf(stderr, "%s\n", error.cause);
        exit(2);
    }
    return &FUZZ_TARGETS[row];
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    static const fuzz_target *target;
    if (!target)
        target = choose_target();
    target->run(&(brdf_file){"input", bytes, size, false});
    return 0;
}
