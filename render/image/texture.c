#include "render/image/texture.h"

#include "common/memory.h"
#include "common/srgb.h"

enum { FULL = 65535 };

typedef struct job {
    const brdf_png *png;
    brdf_texture_kind kind;
    float bump_height;
    uint16_t *linear; /* of every sRGB code */
    const brdf_texture *texture;
    int level;
} job;

static uint16_t quantize(float unit) {
    return (uint16_t)lrintf(clamp_float(unit, 0, 1) * FULL);
}

/* y counts up from the bottom, and the picture repeats. */
static const uint16_t *pixel_at(const brdf_png *png, int x, int y) {
    size_t row = (size_t)(png->height - 1 - (y + png->height) % png->height);
    return png->rgb + 3 * (row * (size_t)png->width + (size_t)((x + png->width) % png->width));
}

static float height_at(const brdf_png *png, int x, int y) {
    const uint16_t *rgb = pixel_at(png, x, y);
    return (float)(rgb[0] + rgb[1] + rgb[2]) / (3 * FULL);
}

/* The surface z = h(x, y) has the normal (-dh/dx, -dh/dy, 1) (Blinn 1978); the differences are central. */
static vec3 bump_normal(const job *j, int x, int y) {
    float scale = j->bump_height * (float)j->png->width / 2;
    return vec3_unit((vec3){scale * (height_at(j->png, x - 1, y) - height_at(j->png, x + 1, y)),
                            scale * (height_at(j->png, x, y - 1) - height_at(j->png, x, y + 1)), 1});
}

static void convert_row(void *context, size_t row, int worker) {
    (void)worker;
    const job *j = context;
    uint16_t(*out)[4] = j->texture->texels + row * (size_t)j->png->width;
    const uint16_t *in = pixel_at(j->png, 0, (int)row);
    for (int x = 0; x < j->png->width; x++, in += 3) {
        float normal[3] = {0};
        if (j->kind == BRDF_BUMP_MAP)
            vec3_store(normal, bump_normal(j, x, (int)row));
        for (int c = 0; c < 3; c++)
            out[x][c] = j->kind == BRDF_COLOUR_MAP   ? j->linear[in[c]]
                        : j->kind == BRDF_NORMAL_MAP ? in[c]
                                                     : quantize((normal[c] + 1) / 2);
    }
}

/* A box filter from `size` texels to half as many, over texels 2 i to 2 i + 2. At an odd size the boxes
 * straddle texels, so that every level keeps the picture's mean and its place. */
static int box_weights(int size, int i, float weights[3]) {
    int half = size / 2;
    if (size % 2 == 0 || size == 1) {
        weights[0] = weights[1] = size == 1 ? 1 : 0.5f;
        return size == 1 ? 1 : 2;
    }
    weights[0] = (float)(half - i) / (float)size;
    weights[1] = (float)half / (float)size;
    weights[2] = (float)(i + 1) / (float)size;
    return 3;
}

static void shrink_row(void *context, size_t row, int worker) {
    (void)worker;
    const job *j = context;
    const brdf_texture *t = j->texture;
    int width = t->levels[j->level].width, above_width = t->levels[j->level - 1].width;
    uint16_t(*above)[4] = t->texels + t->levels[j->level - 1].first + 2 * row * (size_t)above_width;
    uint16_t(*out)[4] = t->texels + t->levels[j->level].first + row * (size_t)width;
    float down[3], across[3];
    int rows = box_weights(t->levels[j->level - 1].height, (int)row, down);
    for (int x = 0; x < width; x++) {
        int columns = box_weights(above_width, x, across);
        float sum[4] = {0};
        for (int r = 0; r < rows; r++)
            for (int k = 0; k < columns; k++)
                for (int c = 0; c < 4; c++)
                    sum[c] += down[r] * across[k] * (float)above[r * above_width + 2 * x + k][c];
        for (int c = 0; c < 4; c++)
            out[x][c] = quantize(sum[c] / FULL);
    }
}

static size_t lay_out_levels(int width, int height, brdf_texture *texture) {
    *texture = (brdf_texture){0};
    for (size_t total = 0;; width = width > 1 ? width / 2 : 1, height = height > 1 ? height / 2 : 1) {
        texture->levels[texture->level_count].width = width;
        texture->levels[texture->level_count].height = height;
        texture->levels[texture->level_count++].first = total;
        total += (size_t)width * (size_t)height;
        if (width == 1 && height == 1)
            return total;
    }
}

bool brdf_texture_from_png(const brdf_png *png, brdf_texture_kind kind, float bump_height, brdf_pool *pool,
                           brdf_texture *texture, brdf_error *error) {
    size_t total = lay_out_levels(png->width, png->height, texture);
    job j = {png, kind, bump_height, brdf_allocate(FULL + 1, sizeof *j.linear, error), texture, 0};
    texture->texels = j.linear ? brdf_allocate(total, sizeof *texture->texels, error) : NULL;
    if (texture->texels) {
        for (int code = 0; kind == BRDF_COLOUR_MAP && code <= FULL; code++)
            j.linear[code] = quantize(srgb_decode((float)code / FULL));
        brdf_pool_run(pool, (size_t)png->height, convert_row, &j);
        for (j.level = 1; j.level < texture->level_count; j.level++)
            brdf_pool_run(pool, (size_t)texture->levels[j.level].height, shrink_row, &j);
    }
    free(j.linear);
    return texture->texels;
}

/* The two texels around a coordinate, and the second one's weight. */
static float find_texels(float coordinate, int size, int texels[2]) {
    float at = clamp_float(coordinate - floorf(coordinate), 0, 1) * (float)size - 0.5f, before = floorf(at);
    texels[0] = before < 0 ? size - 1 : (int)before;
    texels[1] = (int)before + 1 < size ? (int)before + 1 : 0;
    return at - before;
}

bool brdf_cutout_covers(const brdf_cutout *cutout, float u, float v) {
    const brdf_texture *texture = cutout->texture;
    int width = texture->levels[0].width, columns[2], rows[2];
    float s = find_texels(u, width, columns), t = find_texels(v, texture->levels[0].height, rows), alpha[2];
    for (int k = 0; k < 2; k++) {
        uint16_t(*row)[4] = texture->texels + (size_t)rows[k] * (size_t)width;
        alpha[k] = mix_float(row[columns[0]][3], row[columns[1]][3], s);
    }
    return mix_float(alpha[0], alpha[1], t) >= cutout->least * FULL;
}
