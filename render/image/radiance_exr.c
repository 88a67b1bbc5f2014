/* OpenEXR pictures. The picture is the display window, and is black where the file has no data. */
#include "common/on_demand.h"
#include "render/image/exr_layer.h"

#ifdef BRDF_OPENEXR_SONAME

#include "common/memory.h"
#include "common/vector.h"

#include <ImfCRgbaFile.h>

/* clang-format off */
#define RGBA_FUNCTIONS(X) \
    X(ImfOpenInputFile) X(ImfCloseInputFile) X(ImfInputHeader) X(ImfHeaderDataWindow) X(ImfHeaderDisplayWindow) \
    X(ImfInputChannels) X(ImfInputSetFrameBuffer) X(ImfInputReadPixels) X(ImfHalfToFloat) X(ImfErrorMessage)
/* clang-format on */
BRDF_ON_DEMAND(rgba, "OpenEXR", BRDF_OPENEXR_SONAME, RGBA_FUNCTIONS);

/* Before memory is taken for more pixels than this, rows from the top to the bottom are tried. */
enum { TRUSTED_PIXELS = 1 << 21, TRIED_ROWS = 3 };

#define LARGEST_HALF 65504.0f

typedef struct exr_file {
    brdf_exr_layer layer;
    ImfInputFile *input; /* NULL where the core reads */
    ImfRgba *row;
    bool has_overflowed;
} exr_file;

static bool refuse(const brdf_exr_layer *layer) {
    return BRDF_BAD_INPUT(layer->error, layer->path, 0, "OpenEXR cannot read it: %s", rgba.ImfErrorMessage());
}

static bool read_rows(exr_file *file, int first, int last) {
    const brdf_exr_layer *layer = &file->layer;
    if (!file->input)
        return brdf_exr_read_floats(layer, first, last, false);
    for (int64_t y = first; y <= last; y++) {
        if (!rgba.ImfInputReadPixels(file->input, (int)y, (int)y))
            return refuse(layer);
        for (int64_t x = layer->data.left; x <= layer->data.right; x++) {
            const ImfRgba *pixel = &file->row[x - layer->data.left];
            const ImfHalf halves[3] = {pixel->r, pixel->g, pixel->b};
            float *texel = exr_texel(layer, x, y);
            for (int c = 0; texel && c < 3; c++) {
                texel[c] = rgba.ImfHalfToFloat(halves[c]);
                file->has_overflowed |= texel[c] == INFINITY;
            }
        }
    }
    return true;
}

static double width_of(const brdf_exr_window *window) {
    return 1.0 + window->right - window->left;
}

static double height_of(const brdf_exr_window *window) {
    return 1.0 + window->bottom - window->top;
}

static bool check_windows(const brdf_exr_layer *layer) {
    return brdf_check_picture_size(width_of(&layer->display), height_of(&layer->display), layer->path,
                                   layer->error) &&
           brdf_check_picture_size(width_of(&layer->data), height_of(&layer->data), layer->path,
                                   layer->error);
}

/* With a stride of 0 between rows, each lands in the same buffer. */
static bool open_halves(exr_file *file) {
    brdf_exr_layer *layer = &file->layer;
    brdf_exr_window *data = &layer->data, *display = &layer->display;
    if (!brdf_load_library(&rgba.library, layer->path, BRDF_EXR_KIND, layer->error))
        return false;
    if (!(file->input = rgba.ImfOpenInputFile(layer->path)))
        return refuse(layer);
    const ImfHeader *header = rgba.ImfInputHeader(file->input);
    rgba.ImfHeaderDataWindow(header, &data->left, &data->top, &data->right, &data->bottom);
    rgba.ImfHeaderDisplayWindow(header, &display->left, &display->top, &display->right, &display->bottom);
    if (!(rgba.ImfInputChannels(file->input) & (IMF_WRITE_RGB | IMF_WRITE_Y)))
        return BRDF_BAD_INPUT(layer->error, layer->path, 0,
                              "it has no channel named R, G, B or Y, in any layer");
    return check_windows(layer) &&
           (file->row = brdf_allocate((size_t)width_of(data), sizeof *file->row, layer->error)) &&
           (rgba.ImfInputSetFrameBuffer(file->input, file->row - data->left, 1, 0) || refuse(layer));
}

static bool try_rows(exr_file *file) {
    const brdf_exr_window *data = &file->layer.data, *display = &file->layer.display;
    for (int k = 0; width_of(display) * height_of(display) > TRUSTED_PIXELS && k < TRIED_ROWS; k++) {
        int y = data->top + (data->bottom - data->top) * k / (TRIED_ROWS - 1);
        if (!read_rows(file, y, y))
            return false;
    }
    return true;
}

/* Lossy compression leaves values under 0, and a half float that overflowed when it was saved is infinite. */
static void settle_texels(const brdf_exr_layer *layer) {
    float matrix[3][3];
    const bool converts = brdf_matrix_to_srgb(&layer->primaries, matrix);
    for (int64_t y = layer->data.top; y <= layer->data.bottom; y++)
        for (int64_t x = layer->data.left; x <= layer->data.right; x++) {
            float *texel = exr_texel(layer, x, y);
            if (!texel)
                continue;
            for (int c = 0; c < 3; c++)
                texel[c] = isfinite(texel[c]) ? texel[c] : texel[c] > 0 ? LARGEST_HALF : 0;
            brdf_settle_texel(converts ? (const float(*)[3])matrix : NULL, texel);
        }
}

static bool read_picture(exr_file *file) {
    brdf_exr_layer *layer = &file->layer;
    if (!brdf_exr_find_layer(layer) || (layer->context && !check_windows(layer)))
        return false;
    const bool by_core = layer->channels[0] && !layer->is_plain;
    return (by_core || open_halves(file)) && try_rows(file) &&
           brdf_radiance_allocate(layer->picture, width_of(&layer->display), height_of(&layer->display),
                                  layer->path, layer->error) &&
           read_rows(file, layer->data.top, layer->data.bottom) &&
           (!file->has_overflowed || !layer->is_plain ||
            brdf_exr_read_floats(layer, layer->data.top, layer->data.bottom, true));
}

bool brdf_radiance_load_exr(const char *path, brdf_radiance *picture, brdf_error *error) {
    exr_file file = {.layer = {.path = path, .picture = picture, .error = error}};
    bool read = read_picture(&file);
    if (read)
        settle_texels(&file.layer);
    if (file.input)
        rgba.ImfCloseInputFile(file.input);
    free(file.row);
    brdf_exr_close(&file.layer);
    return read;
}

#else

bool brdf_radiance_load_exr(const char *path, brdf_radiance *picture, brdf_error *error) {
    (void)picture;
    return BRDF_BUILT_WITHOUT("OpenEXR", path, BRDF_EXR_KIND, error);
}

#endif
