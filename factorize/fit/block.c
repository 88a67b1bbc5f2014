#include "factorize/fit/block.h"

#include "common/error.h"
#include "common/memory.h"

#include <lapacke.h>

#define DIAGONAL_BOOST 1e-6

/* Over a cell's rows, the sums of weight x S[i] x T[j], with S = ((1-s)^2, s(1-s), s^2) and T likewise in t:
 * every product of two corners' bilinear weights is one of these. */
typedef struct cell_sums {
    rgb4 of[3][3];
} cell_sums;

/* A map that is looked up twice couples the two places too; that is not banded, and is left out. */
static void sum_cells(const brdf_system *system, int map, cell_sums *cells) {
    const brdf_design *design = system->design;
    for (int k = design->first_lookup[map]; k < design->first_lookup[map + 1]; k++)
        for (size_t row = 0; row < design->row_count; row++) {
            brdf_lookup lookup = brdf_design_row(design, row)[k];
            cell_sums *cell = &cells[lookup.texel - design->first_texel[map]];
            rgb4 s = rgb4_all(lookup.s), t = rgb4_all(lookup.t), weight = system->weights[row];
            rgb4 across[3] = {(1 - s) * (1 - s), s * (1 - s), s * s};
            rgb4 down[3] = {weight * (1 - t) * (1 - t), weight * t * (1 - t), weight * t * t};
            for (int j = 0; j < 3; j++)
                for (int i = 0; i < 3; i++)
                    cell->of[j][i] += across[i] * down[j];
        }
}

static void add_cells_to_band(const brdf_block *block, const cell_sums *cells, rgb4 mix,
                              const brdf_band *band) {
    int corners = block->map_height > 1 ? 4 : 2, rows = block->map_height > 1 ? block->map_height - 1 : 1;
    for (int y = 0; y < rows; y++)
        for (int x = 0; x + 1 < block->map_width; x++)
            for (int a = 0; a < corners; a++)
                for (int b = 0; b <= a; b++)
                    brdf_band_add(
                        band, (x + a % 2) * band->step[0] + (y + a / 2) * band->step[1],
                        (x + b % 2) * band->step[0] + (y + b / 2) * band->step[1],
                        rgb4_sum(mix * cells[y * block->map_width + x].of[a / 2 + b / 2][a % 2 + b % 2]));
}

static brdf_band band_shape(int width, int height) {
    bool by_rows = width <= height;
    int shorter = by_rows ? width : height;
    return (brdf_band){.size = width * height,
                       .width = 2 * shorter + 1,
                       .step = {by_rows ? 1 : shorter, by_rows ? shorter : 1}};
}

bool brdf_block_factor(brdf_block *block, const brdf_system *system, int map, brdf_error *error) {
    const brdf_projection *projection = &system->design->layout.maps[map];
    int width = projection->axes[0].size, height = projection->axes[1].size;
    *block =
        (brdf_block){band_shape(width, height), width, height, system->channels_alike ? 1 : 3, NULL, NULL};
    brdf_band band = block->shape;
    size_t entries = (size_t)band.size * (size_t)band.width;
    block->factors = brdf_allocate(entries * (size_t)block->factor_count, sizeof(double), error);
    block->scratch = brdf_allocate(3 * (size_t)band.size, sizeof(double), error);
    cell_sums *cells = brdf_allocate((size_t)band.size, sizeof *cells, error);
    bool done = block->factors && block->scratch && cells;
    if (done)
        sum_cells(system, map, cells);
    for (int c = 0; done && c < block->factor_count; c++) {
        rgb4 mix = rgb4_all(system->channels_alike ? 1.0f / 3 : 0);
        if (!system->channels_alike)
            mix[c] = 1;
        band.entries = block->factors + (size_t)c * entries;
        add_cells_to_band(block, cells, mix, &band);
        brdf_roughness_add_to_band(projection, system->smoothing, &band);
        for (size_t k = 0; k < entries; k += (size_t)band.width)
            band.entries[k] *= 1 + DIAGONAL_BOOST;
        if (LAPACKE_dpbtrf_work(LAPACK_COL_MAJOR, 'L', band.size, band.width - 1, band.entries, band.width))
            done =
                BRDF_BAD_INPUT(error, NULL, 0, "the samples do not determine the maps; raise the smoothness");
    }
    free(cells);
    return done;
}

void brdf_block_solve(const brdf_block *block, const rgb4 *right_side, rgb4 *solution) {
    const brdf_band *band = &block->shape;
    for (int y = 0, k = 0; y < block->map_height; y++)
        for (int x = 0; x < block->map_width; x++, k++)
            for (int c = 0; c < 3; c++)
                block->scratch[c * band->size + x * band->step[0] + y * band->step[1]] = right_side[k][c];
    for (int c = 0; c < 3; c++)
        LAPACKE_dpbtrs_work(LAPACK_COL_MAJOR, 'L', band->size, band->width - 1, 1,
                            block->factors + (c % block->factor_count) * band->size * band->width,
                            band->width, block->scratch + c * band->size, band->size);
    for (int y = 0, k = 0; y < block->map_height; y++)
        for (int x = 0; x < block->map_width; x++, k++) {
            const double *at = block->scratch + x * band->step[0] + y * band->step[1];
            solution[k] = (rgb4){(float)at[0], (float)at[band->size], (float)at[2 * band->size], 0};
        }
}

void brdf_block_release(brdf_block *block) {
    free(block->factors);
    free(block->scratch);
}
