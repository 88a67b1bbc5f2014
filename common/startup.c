/* Linked into our programs, never into the library: has their inputs remembered, and keeps OpenBLAS from
 * harming their start.
 *
 * While it is being loaded, OpenBLAS starts a thread for each CPU and maps a workspace for each. Where a
 * mapping fails, as under `ulimit -v`, it tries again for ever. We use none of those threads. */
#include "common/inputs.h"
#include "common/memory.h"

#include <cblas.h>
#include <stdio.h>
#include <string.h>
#include <sys/auxv.h>
#include <unistd.h>

/* The last keeps the C library from reserving 64 MiB of the address space for each of our own threads. */
static char *const THRIFTY[] = {"OPENBLAS_NUM_THREADS=1", "OMP_NUM_THREADS=1", "MALLOC_ARENA_MAX=1"};

static bool sets_same_variable(const char *a, const char *b) {
    return !strncmp(a, b, strcspn(a, "=") + 1);
}

/* Only the environment reaches OpenBLAS so early, and the C library has yet to adopt it: setenv would be
 * undone. So the program starts afresh. Returns if the settings are there already. */
static void restart_thriftily(char **arguments, char **environment) {
    size_t count = 0, present = 0;
    while (environment[count])
        count++;
    char *changed[count + BRDF_COUNT(THRIFTY) + 1], **end = mempcpy(changed, THRIFTY, sizeof THRIFTY);
    for (char **variable = environment; *variable; variable++) {
        bool replaced = false;
        for (size_t k = 0; k < BRDF_COUNT(THRIFTY); k++) {
            replaced |= sets_same_variable(THRIFTY[k], *variable);
            present += !strcmp(THRIFTY[k], *variable);
        }
        if (!replaced)
            *end++ = *variable;
    }
    *end = NULL;
    const char *program = (const char *)getauxval(AT_EXECFN); /* NOLINT(performance-no-int-to-ptr) */
    if (present < BRDF_COUNT(THRIFTY))
        execve(program, arguments, changed);
}

static void before_libraries_start(int count, char **arguments, char **environment) {
    (void)count;
    if (!brdf_memory_limit())
        return;
    restart_thriftily(arguments, environment);
    /* The OpenMP build maps a workspace even for one thread. */
    brdf_error error;
    if (openblas_get_parallel() == OPENBLAS_OPENMP && !brdf_check_room_for_blas(&error)) {
        dprintf(STDERR_FILENO, "%s: %s\n", arguments[0], error.cause);
        _exit(1);
    }
}

__attribute__((section(".preinit_array"), used)) static void (*const hook)(int, char **,
                                                                           char **) = before_libraries_start;

__attribute__((constructor)) static void remember_inputs(void) {
    brdf_inputs_begin_command();
}

/* OpenBLAS's own fork handler; absent from its serial build. */
extern int blas_thread_shutdown_(void) __attribute__((weak));

/* Idle, the threads would spin for a while beside ours. */
__attribute__((constructor)) static void after_libraries_start(void) {
    openblas_set_num_threads(1);
    if (blas_thread_shutdown_ && openblas_get_parallel() == OPENBLAS_THREAD)
        blas_thread_shutdown_();
}
