#include "factorize/fit/roughness.h"

#include "common/memory.h"

/* A row of L, placed wherever it fits in the map. */
typedef struct stencil {
    int width, height, tap_count;
    struct {
        int x, y;
        float value;
    } taps[4];
    float bending, tension;
} stencil;

/* The thin plate's energy f_xx^2 + 2 f_xy^2 + f_yy^2 (Duchon 1977), under tension (Franke 1985). */
static const stencil stencils[] = {
    {3, 1, 3, {{0, 0, 1}, {1, 0, -2}, {2, 0, 1}}, .bending = 1},
    {1, 3, 3, {{0, 0, 1}, {0, 1, -2}, {0, 2, 1}}, .bending = 1},
    {2, 2, 4, {{0, 0, 1}, {1, 0, -1}, {0, 1, -1}, {1, 1, 1}}, .bending = 2},
    {2, 1, 2, {{0, 0, -1}, {1, 0, 1}}, .tension = 1},
    {1, 2, 2, {{0, 0, -1}, {0, 1, 1}}, .tension = 1},
};

static float stencil_weight(const stencil *row, brdf_smoothing smoothing) {
    return smoothing.bending * (row->bending + row->tension * smoothing.tension);
}

/* Inlined for each stencil in turn, whose taps then are constants. */
static inline void apply_stencil(const stencil *row, int width, int height, float weight,
                                 const rgb4 *restrict x, rgb4 *restrict sum) {
    for (int top = 0; top + row->height <= height; top++)
        for (int at = top * width; at + row->width <= (top + 1) * width; at++) {
            rgb4 difference = {0};
            for (int k = 0; k < row->tap_count; k++)
                difference += row->taps[k].value * x[at + row->taps[k].y * width + row->taps[k].x];
            for (int k = 0; k < row->tap_count; k++)
                sum[at + row->taps[k].y * width + row->taps[k].x] +=
                    row->taps[k].value * (weight * difference);
        }
}

void brdf_roughness_apply(const brdf_projection *map, brdf_smoothing smoothing, const rgb4 *x, rgb4 *sum) {
#pragma GCC unroll 5
    for (size_t k = 0; k < BRDF_COUNT(stencils); k++)
        apply_stencil(&stencils[k], map->axes[0].size, map->axes[1].size,
                      stencil_weight(&stencils[k], smoothing), x, sum);
}

void brdf_roughness_add_to_band(const brdf_projection *map, brdf_smoothing smoothing, const brdf_band *band) {
    for (const stencil *row = stencils; row < stencils + BRDF_COUNT(stencils); row++)
        for (int a = 0; a < row->tap_count; a++)
            for (int b = 0; b <= a; b++) {
                double value =
                    (double)stencil_weight(row, smoothing) * row->taps[a].value * row->taps[b].value;
                int first = row->taps[a].x * band->step[0] + row->taps[a].y * band->step[1];
                int second = row->taps[b].x * band->step[0] + row->taps[b].y * band->step[1];
                for (int y = 0; y + row->height <= map->axes[1].size; y++)
                    for (int x = 0; x + row->width <= map->axes[0].size; x++) {
                        int at = x * band->step[0] + y * band->step[1];
                        brdf_band_add(band, at + first, at + second, value);
                    }
            }
}
