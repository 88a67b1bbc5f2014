/* From radiance to the image. One sample a pixel in 8 bits goes straight out; anything else is summed for the
 * band in linear light, and developed when its last sample is in. */
#include "render/pipeline/kernel/environment.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "a pixel is packed with red in its low byte");

/* Narkowicz's 2015 fit to the ACES curve, at the exposure of the original. */
LANE_FUNCTION vf filmic(vf radiance) {
    vf x = 0.6f * v_clamp(radiance, 0, 100);
    return x * (2.51f * x + 0.03f) / (x * (2.43f * x + 0.59f) + 0.14f);
}

/* 255 (1.055 x^(1 / 2.4) - 0.055) is within 0.009 of a quartic in the fourth root of x. */
LANE_FUNCTION vu encode_srgb(vf linear) {
    vf x = v_clamp(linear, 0, 1), s = v_rough_root(v_rough_root(x));
    vf curve = (0.5f - 16.475843f) + s * (50.014030f + s * (286.28508f + s * (-85.553902f + s * 20.739386f)));
    return v_to_int(v_select(v_less(x, v_splat(0.0031308f)), x * (255 * 12.92f) + 0.5f, curve));
}

LANE_FUNCTION vu encode_colour(brdf_tone tone, const vf radiance[3]) {
    vu colour = vu_splat(0);
    UNROLLED
    for (int c = 0; c < 3; c++)
        colour |= encode_srgb(tone == BRDF_TONE_FILMIC ? filmic(radiance[c]) : radiance[c]) << 8 * c;
    return colour;
}

static size_t first_pixel(const workspace *work) {
    return (size_t)work->top * (size_t)work->frame->film.width;
}

static uint32_t *band_bytes(const workspace *work) {
    return (uint32_t *)work->frame->image.srgb + first_pixel(work);
}

static void find_plain_background(const brdf_film *film, vf background[3]) {
    for (int c = 0; c < 3; c++)
        background[c] = v_splat(film->background[c] * exp2f(film->exposure));
}

void KERNEL(find_background)(const workspace *work, int pixel, vf background[3]) {
    if (!work->frame->film.shows_environment) {
        find_plain_background(&work->frame->film, background);
        return;
    }
    v3 rays = rays_through(&work->frame->view.lens, work->top, vu_lanes() + (uint32_t)pixel, 0);
    KERNEL(show_environment)(work->frame, &rays, background);
}

void KERNEL(clear_film)(workspace *work) {
    const brdf_film *film = &work->frame->film;
    int count = work->rows * film->width;
    if (work->planes.sums[0]) {
        for (int c = 0; c < 4; c++)
            memset(work->planes.sums[c], 0, COLUMN * (size_t)film->width * sizeof(float));
        return;
    }
    vf background[3];
    find_plain_background(film, background);
    vu colour = encode_colour(film->tone, background) | (film->transparent ? 0 : 0xff000000);
    uint32_t *out = band_bytes(work);
    int k = 0;
    for (; k + LANES <= count; k += LANES)
        vu_store(out + k, colour);
    for (; k < count; k++)
        out[k] = LANE(colour, 0);
}

void KERNEL(expose_block)(workspace *work) {
    const pixel_block *block = &work->block;
    const int count = block->count;
    float *const *sums = work->planes.sums;
    if (sums[0]) {
        for (int k = 0; k < count; k++) {
            uint32_t pixel = block->pixels[k];
            UNROLLED
            for (int c = 0; c < 3; c++)
                sums[c][pixel] += LANE(block->radiance[k / LANES][c], k % LANES);
            sums[3][pixel] += 1;
        }
        return;
    }
    uint32_t colours[BLOCK_PIXELS], *out = band_bytes(work);
    for (int k = 0; k < count; k += LANES)
        vu_store(colours + k, encode_colour(work->frame->film.tone, block->radiance[k / LANES]) | 0xff000000);
    UNROLLED
    for (int k = 0; k < count; k++)
        out[block->pixels[k]] = colours[k];
}

/* Alpha is straight, so over a transparent background a colour is the mean of the samples that hit something.
 */
LANE_FUNCTION void resolve(const brdf_film *film, const vf background[3], vf pixel[4]) {
    vf samples = v_splat((float)film->samples), covered = pixel[3];
    vf counted = film->transparent ? v_select(v_positive(covered), covered, v_splat(1)) : samples,
       share = 1.0f / counted;
    UNROLLED
    for (int c = 0; c < 3; c++)
        pixel[c] =
            (v_select(v_positive(covered), pixel[c], v_splat(0)) + (counted - covered) * background[c]) *
            share;
    pixel[3] = film->transparent ? covered / samples : v_splat(1);
}

/* Columns are developed this many at a time, and then written as rows. */
enum { TILE_COLUMNS = 16, TILE_PIXELS = TILE_COLUMNS * COLUMN };

static void write_linear(const workspace *work, vf (*tile)[4], int x, int columns) {
    const brdf_image *image = &work->frame->image;
    float *out = image->linear + 4 * (first_pixel(work) + (size_t)x);
    for (int row = 0; row < work->rows; row++, out += 4 * image->width)
        for (int k = 0; k < 4 * columns; k++)
            out[k] = LANE(tile[k / 4 * STRIPS + row / LANES][k % 4], row % LANES);
}

static void write_bytes(const workspace *work, vf (*tile)[4], int x, int columns) {
    const brdf_film *film = &work->frame->film;
    uint32_t colours[TILE_PIXELS], *out = band_bytes(work) + x;
    for (int v = 0; v < TILE_COLUMNS * STRIPS; v++)
        vu_store(colours + v * LANES,
                 encode_colour(film->tone, tile[v]) | v_to_int(tile[v][3] * 255.0f + 0.5f) << 24);
    uint32_t lanes[LANES], rows[COLUMN][TILE_COLUMNS];
    vu_store(lanes, vu_lanes());
    for (int k = 0; k < TILE_COLUMNS; k += LANES)
        for (int row = 0; row < COLUMN; row += 4) {
            vf four[4];
            v_load_rows(colours + k * COLUMN + row, COLUMN * sizeof *colours, lanes, 1, four);
            UNROLLED
            for (int j = 0; j < 4; j++)
                vu_store(rows[row + j] + k, v_bits(four[j]));
        }
    for (int row = 0; row < work->rows; row++, out += film->width)
        if (columns == TILE_COLUMNS)
            memcpy(out, rows[row], sizeof *rows);
        else
            memcpy(out, rows[row], (size_t)columns * sizeof *out);
}

void KERNEL(develop_film)(workspace *work, float *const radiance[3], const float *covered) {
    const brdf_film film = work->frame->film;
    vf background[3], tile[TILE_PIXELS / LANES][4];
    find_plain_background(&film, background);
    for (int x = 0; x < film.width; x += TILE_COLUMNS) {
        for (int v = 0, pixel = x * COLUMN; v < TILE_PIXELS / LANES; v++, pixel += LANES) {
            UNROLLED
            for (int c = 0; c < 3; c++)
                tile[v][c] = v_load(radiance[c] + pixel);
            tile[v][3] = covered ? v_load(covered + pixel)
                                 : v_one_where(v_positive(v_load(work->planes.nearness + pixel)));
            if (film.shows_environment)
                KERNEL(find_background)(work, pixel, background);
            resolve(&film, background, tile[v]);
        }
        (work->frame->image.linear ? write_linear : write_bytes)(
            work, tile, x, film.width - x < TILE_COLUMNS ? film.width - x : TILE_COLUMNS);
    }
}
