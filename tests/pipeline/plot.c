#include "tests/pipeline/plot.h"

#include <math.h>

enum {
    PANEL = 470,
    HEIGHT = 480,
    LEFT = 55,
    TOP = 40,
    WIDE = 270,
    HIGH = 385,
    LINE = 14,
    WORST_DB = 20,
    BEST_DB = 80
};

static double y_of(double decibels) {
    return TOP + HIGH * (fmin(fmax(decibels, WORST_DB), BEST_DB) - WORST_DB) / (BEST_DB - WORST_DB);
}

static void draw_rule(brdf_buffer *svg, double x1, double y1, double x2, double y2, const char *style) {
    brdf_buffer_print(svg, "<path d=\"M%.1f %.1fL%.1f %.1f\" %s/>\n", x1, y1, x2, y2, style);
}

static void draw_text(brdf_buffer *svg, double x, double y, const char *anchor, const char *text) {
    brdf_buffer_print(svg, "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">%s</text>\n", x, y + 4, anchor,
                      text);
}

/* Cost runs from 2^least to 2^most. */
static void draw_axes(brdf_buffer *svg, int least, int most, double bar) {
    char label[32];
    for (int power = least; power <= most; power++) {
        double x = LEFT + (double)WIDE * (power - least) / (most - least);
        brdf_format(label, sizeof label, "%.2g", ldexp(1, power));
        draw_rule(svg, x, TOP, x, TOP + HIGH, "stroke=\"#e4e4e4\"");
        draw_text(svg, x, TOP + HIGH + LINE, "middle", label);
    }
    for (int decibels = WORST_DB; decibels <= BEST_DB; decibels += 10) {
        brdf_format(label, sizeof label, decibels < BEST_DB ? "%d dB" : "%d+ dB", decibels);
        draw_rule(svg, LEFT, y_of(decibels), LEFT + WIDE, y_of(decibels), "stroke=\"#e4e4e4\"");
        draw_text(svg, LEFT - 6, y_of(decibels), "end", label);
    }
    draw_rule(svg, LEFT, y_of(bar), LEFT + WIDE, y_of(bar), "stroke=\"#b3412c\" stroke-dasharray=\"5 4\"");
    draw_text(svg, LEFT + WIDE / 2.0, TOP + HIGH + 2.5 * LINE, "middle", "nanoseconds per pixel");
}

/* Names stand in a column in the order of their errors, so that none overlap. */
static void draw_panel(brdf_buffer *svg, const plot_panel *panel, double bar) {
    double least = INFINITY, most = -INFINITY;
    for (size_t k = 0; k < panel->count; k++) {
        least = fmin(least, floor(log2(panel->points[k].nanoseconds)));
        most = fmax(most, floor(log2(panel->points[k].nanoseconds)) + 1);
    }
    draw_axes(svg, (int)least, (int)most, bar);
    draw_text(svg, LEFT, TOP / 2.0, "start", panel->title);
    for (size_t k = 0; k < panel->count; k++) {
        const plot_point *point = &panel->points[k];
        double rank = 0.5;
        for (size_t j = 0; j < panel->count; j++)
            rank += panel->points[j].decibels < point->decibels ||
                    (panel->points[j].decibels == point->decibels && j < k);
        double x = LEFT + WIDE * (log2(point->nanoseconds) - least) / (most - least),
               y = y_of(point->decibels);
        double label_y = TOP + HIGH * rank / (double)panel->count;
        draw_rule(svg, x, y, LEFT + WIDE + 16, label_y, "stroke=\"#a9c0d6\" stroke-width=\".6\"");
        brdf_buffer_print(svg, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"3.5\" fill=\"#1f5c99\"/>\n", x, y);
        draw_text(svg, LEFT + WIDE + 20, label_y, "start", point->name);
    }
}

void draw_plot(brdf_buffer *svg, const plot_panel *panels, size_t count, double bar) {
    brdf_buffer_print(svg,
                      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%zu\" height=\"%d\" "
                      "font-family=\"sans-serif\" font-size=\"12\" fill=\"#222\">\n"
                      "<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n",
                      count * PANEL, HEIGHT);
    for (size_t k = 0; k < count; k++) {
        brdf_buffer_print(svg, "<g transform=\"translate(%zu)\">\n", k * PANEL);
        draw_panel(svg, &panels[k], bar);
        brdf_buffer_print(svg, "</g>\n");
    }
    brdf_buffer_print(svg, "</svg>\n");
}
