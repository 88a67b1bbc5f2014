/* usage: bench_obj [TRIANGLES]
 * Time and memory from OBJ text to a mesh with normals and tangents, at TRIANGLES (default 2,000,000) and at
 * a tenth of that. The peer is a loop that only converts the same numbers with strtod, on one thread. */
#include "common/clock.h"
#include "render/mesh/mesh_file.h"
#include "tests/mesh/grid_text.h"

#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { REPEATS = 5, PEER_REPEATS = 2 };

typedef struct cost {
    double seconds, megabytes;
} cost;

static double peak_megabytes(void) {
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return (double)usage.ru_maxrss / 1024;
}

static cost parse(const brdf_buffer *text, int threads) {
    brdf_mesh_options options = {.crease = BRDF_CREASE_FROM_FILE, .pool = brdf_pool_create(threads, NULL)};
    /* strlen brings the text into this process's page tables before the clock starts. */
    brdf_file file = {"grid", (const unsigned char *)text->bytes, strlen(text->bytes), false};
    brdf_parted_mesh parted;
    double before = peak_megabytes(), start = clock_seconds();
    if (!brdf_mesh_parse(&file, &options, &parted, NULL))
        exit(1);
    return (cost){clock_seconds() - start, peak_megabytes() - before};
}

/* Each run is a new process, which pays for its memory as a command does. */
static cost best_parse(const brdf_buffer *text, int threads) {
    cost best = {INFINITY, 0}, run;
    for (int k = 0, ends[2]; k < REPEATS; k++) {
        if (pipe(ends))
            exit(1);
        if (!fork()) {
            run = parse(text, threads);
            _exit(write(ends[1], &run, sizeof run) != sizeof run);
        }
        close(ends[1]);
        if (read(ends[0], &run, sizeof run) != sizeof run)
            exit(1);
        close(ends[0]);
        wait(NULL);
        best = run.seconds < best.seconds ? run : best;
    }
    return best;
}

static double strtod_seconds(const brdf_buffer *text) {
    double best = INFINITY;
    for (int k = 0; k < PEER_REPEATS; k++) {
        double start = clock_seconds(), sum = 0;
        for (char *at = text->bytes; (at = strpbrk(at, "0123456789"));)
            sum += strtod(at, &at);
        best = sum > 0 ? fmin(best, clock_seconds() - start) : NAN;
    }
    return best;
}

int main(int argc, char **argv) {
    double triangles = argc > 1 ? strtod(argv[1], NULL) : 2e6;
    printf("%-8s %10s %7s %10s %10s %7s %10s %8s\n", "faces", "triangles", "MB", "1 thread", "all", "MB/s",
           "v. strtod", "memory");
    for (int complete = 0; complete < 2; complete++) {
        cost costs[2];
        for (int large = 0; large < 2; large++) {
            int side = (int)lround(sqrt(triangles / (large ? 2 : 20)));
            brdf_buffer text = {0};
            print_grid(&text, side, complete);
            if (!text.bytes || text.failed)
                return 1;
            malloc_trim(0);
            cost one = best_parse(&text, 1), all = costs[large] = best_parse(&text, 0);
            printf("%-8s %10d %7.1f %7.1f ms %7.1f ms %7.0f %8.1f x %5.0f MB\n", complete ? "v/vt/vn" : "v",
                   2 * side * side, (double)text.size / 1e6, 1e3 * one.seconds, 1e3 * all.seconds,
                   (double)text.size / 1e6 / all.seconds, strtod_seconds(&text) / all.seconds, all.megabytes);
            fflush(stdout);
            brdf_buffer_release(&text);
        }
        printf("ten times the triangles: %.1f times the time, %.1f times the memory\n",
               costs[1].seconds / costs[0].seconds, costs[1].megabytes / costs[0].megabytes);
    }
    return 0;
}
