#include "tests/support/support.h"

#include "common/buffer.h"
#include "common/file.h"
#include "common/output.h"
#include "common/path.h"

#include <ftw.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

enum { CTEST_SKIP = 77, COMMAND_SIZE = 8192 };

static char scratch[1024];
static char *last_out, *last_err;

bool syncs_are_real;

int real_fsync(int descriptor) __asm__("__real_fsync");
int optional_fsync(int descriptor) __asm__("__wrap_fsync");

int optional_fsync(int descriptor) {
    return syncs_are_real ? real_fsync(descriptor) : 0;
}

int enter_scratch_folder(void **state) {
    (void)state;
    const char *temporary = getenv("TMPDIR"), *path = getenv("PATH");
    brdf_format(scratch, sizeof scratch, "%s/brdf-test-XXXXXX", temporary ? temporary : "/tmp");
    char programs[COMMAND_SIZE];
    brdf_format(programs, sizeof programs, "%s/bin:%s", TEST_BINARY_DIR, path ? path : "/usr/bin:/bin");
    return !mkdtemp(scratch) || chdir(scratch) || setenv("PATH", programs, 1) ||
           setenv("ASAN_OPTIONS", "exitcode=99:allocator_may_return_null=1", 0) ||
           setenv("UBSAN_OPTIONS", "exitcode=99", 0);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status;
    (void)kind;
    (void)place;
    return remove(path);
}

int remove_tree(const char *path) {
    return nftw(path, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

int leave_scratch_folder(void **state) {
    (void)state;
    return chdir("/") || remove_tree(scratch);
}

void require_shared_data(void) {
    if (brdf_path_is_folder(TEST_DATA_DIR))
        return;
    puts("skipped: there is no measured data in " TEST_DATA_DIR "; see docs/benchmarks.md");
    exit(CTEST_SKIP);
}

void fail_at(const char *file, int line, const char *format, ...) {
    char message[COMMAND_SIZE];
    va_list arguments;
    va_start(arguments, format);
    brdf_vformat(message, sizeof message, format, arguments);
    va_end(arguments);
    fprintf(stderr, "%s\n", message);
    _fail(file, line);
    abort();
}

void check_between(double value, double low, double high, const char *what, const char *file, int line) {
    if (!(value >= low && value <= high))
        fail_at(file, line, "%s is %.9g, outside [%.9g, %.9g]", what, value, low, high);
}

void check_contains(const char *text, const char *part, const char *file, int line) {
    if (!text || !strstr(text, part))
        fail_at(file, line, "'%s' is not in: %s", part, text ? text : "(null)");
}

void write_bytes(const char *path, const void *bytes, size_t size) {
    brdf_error error;
    REQUIRE_OK(brdf_write_file(path, bytes, size, &error), error);
}

void write_text(const char *path, const char *text) {
    write_bytes(path, text, strlen(text));
}

void write_matte_file(const char *path, double value) {
    char text[512];
    snprintf(text, sizeof text,
             "<WindowElement><IncidentDataStructure>TensorTree3</IncidentDataStructure>"
             "<Wavelength>Visible</Wavelength><WavelengthDataDirection>Reflection Back"
             "</WavelengthDataDirection><ScatteringData>{ %.3f }</ScatteringData></WindowElement>\n",
             value);
    write_text(path, text);
}

char *read_bytes(const char *path, size_t *size) {
    brdf_error error;
    brdf_file file;
    brdf_buffer copy = {0};
    REQUIRE_OK(brdf_file_open(&file, path, &error), error);
    brdf_buffer_add(&copy, file.bytes, file.size);
    brdf_file_close(&file);
    REQUIRE(!copy.failed);
    if (size)
        *size = copy.size;
    return copy.bytes;
}

static command_result run_formatted(const char *format, va_list arguments) {
    char command[COMMAND_SIZE], out[sizeof scratch + 8], err[sizeof scratch + 8], line[2 * COMMAND_SIZE];
    REQUIRE(brdf_vformat(command, sizeof command, format, arguments) < COMMAND_SIZE);
    brdf_format(out, sizeof out, "%s/.out", scratch);
    brdf_format(err, sizeof err, "%s/.err", scratch);
    brdf_format(line, sizeof line, "(%s\n) </dev/null >'%s' 2>'%s'", command, out, err);
    int status = system(line);
    free(last_out);
    free(last_err);
    last_out = read_bytes(out, NULL);
    last_err = read_bytes(err, NULL);
    return (command_result){WIFEXITED(status) ? WEXITSTATUS(status) : -1, last_out, last_err};
}

command_result run_command(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    command_result result = run_formatted(format, arguments);
    va_end(arguments);
    return result;
}

json_t *run_json(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    command_result result = run_formatted(format, arguments);
    va_end(arguments);
    CHECK(result.status == 0, "exit status %d: %s", result.status, result.err);
    json_t *object = json_loads(result.out, 0, NULL);
    CHECK(json_is_object(object), "not one JSON object: %s", result.out);
    return object;
}

double number_at(const json_t *object, const char *key) {
    const json_t *value = json_object_get(object, key);
    CHECK(json_is_number(value), "there is no number '%s'", key);
    return json_number_value(value);
}
