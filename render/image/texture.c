/* A picture is decoded straight into level 0 and converted there, so it takes no memory beside its texture.
 */
#include "render/image/texture.h"

#include "common/memory.h"
#include "common/quad.h"
#include "common/srgb.h"
#include "render/image/picture.h"

/* The kernels load four packed texels at a time. */
enum { FULL = UINT16_MAX, SPARE_TEXELS = 3 };

static const quad PACKED_FULL = {BRDF_PACKED_FULL, BRDF_PACKED_FULL, BRDF_PACKED_FULL_BLUE, 1};

typedef struct job {
    brdf_texture_kind kind;
    float bump_height;
    brdf_texture *texture;
    size_t bytes;
    bool is_packed, takes_alpha_from_grey;
    uint16_t *linear;                       /* of every 16-bit sRGB code */
    uint32_t packed_bits[3][UINT8_MAX + 1]; /* of every byte, in each channel's place */
    int level;
} job;

static inline quad load_texel(const brdf_texture *texture, size_t index) {
    if (texture->texels) {
        const uint16_t *texel = texture->texels[index];
        return __builtin_convertvector(((quad_bits){texel[0], texel[1], texel[2], texel[3]}), quad) *
               (1.0f / FULL);
    }
    uint32_t bits = texture->packed[index];
    quad_bits fields = {(int32_t)(bits & BRDF_PACKED_MASK),
                        (int32_t)(bits >> BRDF_PACKED_BITS & BRDF_PACKED_MASK),
                        (int32_t)(bits >> 2 * BRDF_PACKED_BITS), 1};
    quad values = __builtin_convertvector(fields, quad) / PACKED_FULL;
    return texture->holds_roots ? values * values : values;
}

static inline uint32_t pack(quad values, bool as_roots) {
    if (as_roots)
        values = (quad){sqrtf(values[0]), sqrtf(values[1]), sqrtf(values[2]), 1};
    quad_bits fields = __builtin_convertvector(values * PACKED_FULL + 0.5f, quad_bits);
    return (uint32_t)fields[0] | (uint32_t)fields[1] << BRDF_PACKED_BITS |
           (uint32_t)fields[2] << 2 * BRDF_PACKED_BITS;
}

static uint16_t quantize(float unit) {
    return (uint16_t)(int32_t)(clamp_float(unit, 0, 1) * FULL + 0.5f);
}

static bool holds_colours(brdf_texture_kind kind) {
    return kind == BRDF_COLOUR_MAP || kind == BRDF_COLOUR_AND_ALPHA_MAP || kind == BRDF_OPACITY_MAP;
}

static bool may_hold_heights(brdf_texture_kind kind) {
    return kind == BRDF_BUMP_MAP || kind == BRDF_RELIEF_MAP;
}

static void pack_row(void *context, size_t row, int worker) {
    (void)worker;
    const job *j = context;
    const size_t width = (size_t)j->texture->levels[0].width;
    for (uint32_t *texel = j->texture->packed + row * width, *end = texel + width; texel < end; texel++) {
        const uint8_t *bytes = (const uint8_t *)texel;
        *texel = j->packed_bits[0][bytes[0]] | j->packed_bits[1][bytes[1]] | j->packed_bits[2][bytes[2]];
    }
}

static void convert_row(void *context, size_t row, int worker) {
    (void)worker;
    const job *j = context;
    const size_t width = (size_t)j->texture->levels[0].width;
    for (size_t k = row * width; k < (row + 1) * width; k++) {
        uint16_t *texel = j->texture->texels[k];
        if (j->takes_alpha_from_grey)
            texel[3] = (uint16_t)((texel[0] + texel[1] + texel[2] + 1) / 3);
        for (int c = 0; j->linear && c < 3; c++)
            texel[c] = j->linear[texel[c]];
    }
}

/* The picture repeats. */
static float height_at(const brdf_texture *texture, int x, int y) {
    int width = texture->levels[0].width, height = texture->levels[0].height;
    return (float)texture
               ->texels[(size_t)((y + height) % height) * (size_t)width + (size_t)((x + width) % width)][3] /
           FULL;
}

/* The surface z = h(x, y) has the normal (-dh/dx, -dh/dy, 1) (Blinn 1978); the differences are central. The
 * heights lie where alpha would. */
static void find_bump_normals(void *context, size_t row, int worker) {
    (void)worker;
    const job *j = context;
    const brdf_texture *t = j->texture;
    const float scale = j->bump_height * (j->kind == BRDF_RELIEF_MAP ? 1 : (float)t->levels[0].width) / 2;
    for (int x = 0, y = (int)row; x < t->levels[0].width; x++) {
        float normal[3];
        vec3_store(normal, vec3_unit((vec3){scale * (height_at(t, x - 1, y) - height_at(t, x + 1, y)),
                                            scale * (height_at(t, x, y - 1) - height_at(t, x, y + 1)), 1}));
        for (int c = 0; c < 3; c++)
            t->texels[row * (size_t)t->levels[0].width + (size_t)x][c] = quantize((normal[c] + 1) / 2);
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
    const int width = t->levels[j->level].width, above_width = t->levels[j->level - 1].width;
    size_t above = t->levels[j->level - 1].first + 2 * row * (size_t)above_width,
           out = t->levels[j->level].first + row * (size_t)width;
    float down[3], across[3];
    int rows = box_weights(t->levels[j->level - 1].height, (int)row, down);
    for (int x = 0; x < width; x++, out++) {
        int columns = box_weights(above_width, x, across);
        quad sum = {0};
        for (int r = 0; r < rows; r++)
            for (int k = 0; k < columns; k++)
                sum += down[r] * across[k] * load_texel(t, above + (size_t)(r * above_width + 2 * x + k));
        if (t->packed)
            t->packed[out] = pack(sum, t->holds_roots);
        else
            for (int c = 0; c < 4; c++)
                t->texels[out][c] = quantize(sum[c]);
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

/* Finds the texture's form and size, and stops the decoder. */
static bool plan_texture(void *context, brdf_pixels *pixels, brdf_error *error) {
    (void)error;
    job *j = context;
    brdf_texture *t = j->texture;
    size_t count = lay_out_levels(pixels->width, pixels->height, t);
    t->has_alpha = j->kind == BRDF_OPACITY_MAP || (j->kind == BRDF_COLOUR_AND_ALPHA_MAP && pixels->has_alpha);
    j->takes_alpha_from_grey = may_hold_heights(j->kind) || (t->has_alpha && !pixels->has_alpha);
    j->is_packed = pixels->file_depth <= 8 && !t->has_alpha && !may_hold_heights(j->kind);
    t->holds_roots = j->is_packed && holds_colours(j->kind);
    j->bytes = j->is_packed ? (count + SPARE_TEXELS) * sizeof *t->packed : count * sizeof *t->texels;
    return false;
}

static bool place_texture(void *context, brdf_pixels *pixels, brdf_error *error) {
    job *j = context;
    plan_texture(j, pixels, error);
    void *memory = brdf_allocate(j->bytes, 1, error);
    if (!memory)
        return false;
    if (j->is_packed)
        j->texture->packed = memory;
    else
        j->texture->texels = memory;
    pixels->channels = 4;
    pixels->depth = j->is_packed ? 8 : 16;
    ptrdiff_t row_bytes = (ptrdiff_t)pixels->width * pixels->channels * (pixels->depth / 8);
    pixels->top_row = (char *)memory + (pixels->height - 1) * row_bytes;
    pixels->row_step = -row_bytes;
    return true;
}

bool brdf_texture_measure(const brdf_file *file, brdf_texture_kind kind, size_t *bytes, brdf_error *error) {
    job j = {.kind = kind, .texture = &(brdf_texture){0}};
    brdf_picture_read(file, plan_texture, &j, error);
    *bytes = j.bytes;
    return j.bytes;
}

static void pack_level(job *j, brdf_pool *pool) {
    for (int byte = 0; byte <= UINT8_MAX; byte++)
        for (int c = 0; c < 3; c++) {
            quad values = {0};
            values[c] =
                holds_colours(j->kind) ? srgb_decode((float)byte / UINT8_MAX) : (float)byte / UINT8_MAX;
            j->packed_bits[c][byte] = pack(values, j->texture->holds_roots);
        }
    brdf_pool_run(pool, (size_t)j->texture->levels[0].height, pack_row, j);
}

/* Normals average to about (1/2, 1/2, 1), and heights are grey. */
static bool holds_normals(const brdf_texture *texture) {
    size_t count = (size_t)texture->levels[0].width * (size_t)texture->levels[0].height;
    double mean[3] = {0};
    for (size_t k = 0; k < count; k++)
        for (int c = 0; c < 3; c++)
            mean[c] += texture->texels[k][c] * (1 / ((double)count * FULL));
    return mean[2] > 0.75 && fabs(mean[0] - 0.5) < 0.15 && fabs(mean[1] - 0.5) < 0.15;
}

static bool convert_level(job *j, brdf_pool *pool, brdf_error *error) {
    if (holds_colours(j->kind) && !(j->linear = brdf_allocate(FULL + 1, sizeof *j->linear, error)))
        return false;
    for (int code = 0; j->linear && code <= FULL; code++)
        j->linear[code] = quantize(srgb_decode((float)code / FULL));
    brdf_pool_run(pool, (size_t)j->texture->levels[0].height, convert_row, j);
    free(j->linear);
    if (j->kind == BRDF_BUMP_MAP || (j->kind == BRDF_RELIEF_MAP && !holds_normals(j->texture)))
        brdf_pool_run(pool, (size_t)j->texture->levels[0].height, find_bump_normals, j);
    return true;
}

bool brdf_texture_load(const brdf_file *file, brdf_texture_kind kind, float bump_height, brdf_pool *pool,
                       brdf_texture *texture, brdf_error *error) {
    job j = {.kind = kind, .bump_height = bump_height, .texture = texture};
    *texture = (brdf_texture){0};
    if (!brdf_picture_read(file, place_texture, &j, error) ||
        (!j.is_packed && !convert_level(&j, pool, error))) {
        brdf_texture_release(texture);
        return false;
    }
    if (j.is_packed)
        pack_level(&j, pool);
    for (j.level = 1; j.level < texture->level_count; j.level++)
        brdf_pool_run(pool, (size_t)texture->levels[j.level].height, shrink_row, &j);
    return true;
}

void brdf_texture_release(brdf_texture *texture) {
    free(texture->texels);
    free(texture->packed);
    *texture = (brdf_texture){0};
}

void brdf_texel_values(const brdf_texture *texture, size_t index, float values[4]) {
    quad texel = load_texel(texture, index);
    memcpy(values, &texel, sizeof texel);
}

void brdf_texture_mean(const brdf_texture *texture, float mean[4]) {
    brdf_texel_values(texture, texture->levels[texture->level_count - 1].first, mean);
}

void brdf_texture_least(const brdf_texture *texture, float least[4]) {
    quad low = {1, 1, 1, 1};
    for (size_t k = 0, count = (size_t)texture->levels[0].width * (size_t)texture->levels[0].height;
         k < count; k++)
        low = quad_min(low, load_texel(texture, k));
    memcpy(least, &low, sizeof low);
}
