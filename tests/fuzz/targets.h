/* One entry point per parser, for libFuzzer and for replaying saved inputs as tests. */
#ifndef BRDF_TESTS_FUZZ_TARGETS_H
#define BRDF_TESTS_FUZZ_TARGETS_H

#include "common/file.h"

typedef struct fuzz_target {
    const char *name;
    /* Returns whether the input was accepted, and aborts where a promise of the parser is broken. */
    bool (*run)(const brdf_file *input);
} fuzz_target;

extern const fuzz_target FUZZ_TARGETS[];
extern const size_t FUZZ_TARGET_COUNT;

/* The target "material" puts its input in this folder, as the description of the maps that are there. */
#define FUZZ_MATERIAL_FOLDER "fuzzed-material"

/* Writes that folder in the working folder. */
bool fuzz_prepare_material(void);

#endif
