/* A scatter plot of error against cost, as SVG. */
#ifndef BRDF_TESTS_PIPELINE_PLOT_H
#define BRDF_TESTS_PIPELINE_PLOT_H

#include "common/buffer.h"

typedef struct plot_point {
    const char *name;
    double nanoseconds, decibels;
} plot_point;

typedef struct plot_panel {
    const char *title;
    const plot_point *points;
    size_t count;
} plot_panel;

/* Panels side by side, each with a dashed line at `bar` decibels. */
void draw_plot(brdf_buffer *svg, const plot_panel *panels, size_t count, double bar);

#endif
