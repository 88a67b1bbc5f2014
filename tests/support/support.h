/* What every test includes: cmocka, scratch files, running the programs, and failing allocations. */
#ifndef BRDF_TESTS_SUPPORT_H
#define BRDF_TESTS_SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "common/error.h"

#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* TEST(name) { ... } defines a case, for cmocka_unit_test(name). */
#define TEST(name) static void name(void **state __attribute__((unused)))

/* Runs the cases in a fresh scratch folder, which is the working folder and is removed afterwards.
 * The programs are on PATH. */
#define RUN_TESTS(cases) cmocka_run_group_tests(cases, enter_scratch_folder, leave_scratch_folder)
int enter_scratch_folder(void **state);
int leave_scratch_folder(void **state);

/* Call first in main() of a test that reads TEST_DATA_DIR: without that folder CTest reports a skip. */
void require_shared_data(void);

/* Unlike cmocka's own assertions, these tell static analysis that a failure does not return. */
BRDF_PRINTF(3) _Noreturn void fail_at(const char *file, int line, const char *format, ...);
#define CHECK(condition, ...) ((condition) ? (void)0 : fail_at(__FILE__, __LINE__, __VA_ARGS__))
#define REQUIRE(condition) CHECK(condition, "%s", #condition)
/* For a call that reports into `error`, a brdf_error. */
#define REQUIRE_OK(result, error) CHECK(result, "%s:%zu: %s", (error).file, (error).line, (error).cause)

void check_between(double value, double low, double high, const char *what, const char *file, int line);
#define ASSERT_BETWEEN(value, low, high) check_between(value, low, high, #value, __FILE__, __LINE__)
#define ASSERT_NEAR(value, expected, tolerance)                                                              \
    ASSERT_BETWEEN(value, (expected) - (tolerance), (expected) + (tolerance))
void check_contains(const char *text, const char *part, const char *file, int line);
#define ASSERT_CONTAINS(text, part) check_contains(text, part, __FILE__, __LINE__)

/* Tests would spend their time waiting for the disk, so in their own process fsync does nothing unless this
 * is set. */
extern bool syncs_are_real;

/* As rm -r does; 0 on success. */
int remove_tree(const char *path);
void write_bytes(const char *path, const void *bytes, size_t size);
void write_text(const char *path, const char *text);
/* A measured file of a constant BRDF. Unlike a table of samples, it is fitted in an instant. */
void write_matte_file(const char *path, double value);
/* NUL-terminated; the caller frees it. `size` may be NULL. */
char *read_bytes(const char *path, size_t *size);

/* The strings last until the next command. */
typedef struct command_result {
    int status;
    const char *out, *err;
} command_result;

/* Runs a shell command. A sanitizer's report gives status 99, never a program's own 1. */
BRDF_PRINTF(1) command_result run_command(const char *format, ...);

/* Runs a command that must succeed and print one JSON object, which the caller releases. */
BRDF_PRINTF(1) json_t *run_json(const char *format, ...);

/* Fails if the key is missing or not a number. */
double number_at(const json_t *object, const char *key);

/* Calls `attempt` with its first allocation failing, then its second, and so on until none fails. Each failed
 * attempt must explain itself and the last must succeed; leaks show under AddressSanitizer. */
void fail_each_allocation(bool (*attempt)(void *context, brdf_error *error), void *context);

#endif
