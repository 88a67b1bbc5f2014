/* Timing frames for the benchmarks. */
#ifndef BRDF_TESTS_PIPELINE_TIMING_H
#define BRDF_TESTS_PIPELINE_TIMING_H

#include "tests/pipeline/fixtures.h"

typedef struct frame_timing {
    const fixture *scene;
    brdf_render_options options;

    /* Of the quickest frame, which other work on the machine disturbed least. */
    double ms;
    brdf_frame_statistics stages;
    double megabytes; /* that the renderer allocated, with its image */
} frame_timing;

/* Draws the frames turn about, so that their times can be compared. */
void time_frames(frame_timing *frames, size_t count);

/* Prints the error and ends the program if it cannot. */
brdf_material *fit_or_exit(const char *source, const char *layout);

#define BENCHMARK_SOURCE "ggx:ax=0.05,ay=0.3,f0=0.95/0.64/0.54"

#endif
