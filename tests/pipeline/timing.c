#include "tests/pipeline/timing.h"

#include "common/clock.h"

#include <malloc.h>
#include <stdio.h>

enum { ROUNDS = 9, FRAMES_PER_ROUND = 5 };

static _Noreturn void exit_with(const brdf_error *error) {
    char text[sizeof *error];
    fprintf(stderr, "%s\n", brdf_error_text(error, text, sizeof text));
    exit(1);
}

static double allocated_megabytes(void) {
    struct mallinfo2 heap = mallinfo2();
    return (double)(heap.uordblks + heap.hblkhd) / 1e6;
}

static void time_round(frame_timing *frame) {
    brdf_error error;
    const brdf_scene *scene = &frame->scene->scene;
    double before = allocated_megabytes();
    frame->options.size = sizeof frame->options;
    brdf_renderer *renderer = brdf_renderer_create(scene, &frame->options, &error);
    for (int k = 0; k < FRAMES_PER_ROUND; k++) {
        double start = clock_seconds();
        if (!renderer || !brdf_renderer_draw(renderer, &scene->camera, &error))
            exit_with(&error);
        double ms = 1000 * (clock_seconds() - start);
        if (frame->ms == 0 || ms < frame->ms) {
            frame->ms = ms;
            frame->stages = brdf_renderer_statistics(renderer);
        }
    }
    frame->megabytes = allocated_megabytes() - before;
    brdf_renderer_free(renderer);
}

void time_frames(frame_timing *frames, size_t count) {
    for (size_t k = 0; k < ROUNDS * count; k++)
        time_round(&frames[k % count]);
}

brdf_material *fit_or_exit(const char *source, const char *layout) {
    brdf_error error;
    brdf_source *opened = brdf_source_open(source, NULL, &error);
    brdf_material *material =
        opened ? brdf_fit(opened, &(brdf_fit_options){.size = sizeof(brdf_fit_options), .layout = layout},
                          &error)
               : NULL;
    brdf_source_free(opened);
    if (!material)
        exit_with(&error);
    return material;
}
