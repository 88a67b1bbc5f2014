#include "render/image/image.h"

#include "common/memory.h"
#include "common/output.h"
#include "common/srgb.h"
#include "material/material_folder.h"

#include <string.h>

enum { PANELS = 3 };

/* A PFM's rows go from the bottom up, and the sign of its scale gives the byte order. */
static bool write_pfm(const brdf_image *image, const char *path, brdf_error *error) {
    size_t width = (size_t)image->width, height = (size_t)image->height;
    char header[64];
    size_t length = (size_t)brdf_format(header, sizeof header, "PF\n%zu %zu\n%s\n", width, height,
                                        __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? "-1.0" : "1.0");
    size_t size = length + width * height * 3 * sizeof(float);
    char *bytes = brdf_allocate(size, 1, error);
    if (!bytes)
        return false;
    char *out = mempcpy(bytes, header, length);
    for (size_t row = height; row-- > 0;)
        for (size_t x = 0; x < width; x++)
            out = mempcpy(out, image->linear + 4 * (row * width + x), 3 * sizeof(float));
    bool written = brdf_write_file(path, bytes, size, error);
    free(bytes);
    return written;
}

static bool write_png(const brdf_image *image, const char *path, int threads, brdf_error *error) {
    brdf_pool *pool = brdf_pool_create(threads, error);
    if (!pool)
        return false;
    brdf_buffer png = {0};
    brdf_image_encode_png(image, pool, &png);
    brdf_pool_free(pool);
    bool written = brdf_write_buffer(path, &png, error);
    brdf_buffer_release(&png);
    return written;
}

bool brdf_image_write(const brdf_image *image, const char *path, int threads, brdf_error *error) {
    if (!image || !path)
        return BRDF_BAD_ARGUMENT(error, "the image or the path is NULL");
    bool written = brdf_check_not_part_of_material(path, error) &&
                   (image->linear ? write_pfm(image, path, error) : write_png(image, path, threads, error));
    if (!written)
        brdf_blame_file(error, path);
    return written;
}

bool brdf_image_save(const brdf_image *image, const char *path, brdf_error *error) {
    return brdf_image_write(image, path, 0, error);
}

static int code_at(const brdf_image *image, size_t index) {
    return image->srgb ? image->srgb[index] : (int)lrintf(255 * srgb_encode(image->linear[index]));
}

/* Fills one channel of one pixel in each panel. A linear difference is not magnified: it is for measuring. */
static void set_panels(const brdf_image *first, const brdf_image *second, size_t from, brdf_image *out,
                       size_t to) {
    size_t panel = 4 * (size_t)first->width;
    bool is_alpha = from % 4 == 3;
    if (out->linear) {
        float a = out->linear[to] = first->linear[from], b = out->linear[to + panel] = second->linear[from];
        out->linear[to + 2 * panel] = is_alpha ? 1 : fabsf(a - b);
    } else {
        int a = out->srgb[to] = first->srgb[from], b = out->srgb[to + panel] = second->srgb[from];
        int magnified = BRDF_DIFFERENCE_GAIN * abs(a - b);
        out->srgb[to + 2 * panel] = (unsigned char)(is_alpha || magnified > 255 ? 255 : magnified);
    }
}

brdf_image *brdf_image_compare(const brdf_image *first, const brdf_image *second, double *psnr,
                               brdf_error *error) {
    if (!first || !second || first->width != second->width || first->height != second->height ||
        !first->linear != !second->linear) {
        brdf_set_error(error, BRDF_ERROR_ARGUMENT, NULL, 0,
                       "only two images of one size, both linear or both 8-bit, can be compared");
        return NULL;
    }
    size_t row_size = 4 * (size_t)first->width, count = row_size * (size_t)first->height;
    brdf_image *out = brdf_allocate(1, sizeof *out, error);
    void *pixels = brdf_allocate(PANELS * count, first->linear ? sizeof(float) : 1, error);
    if (!out || !pixels) {
        free(out);
        free(pixels);
        return NULL;
    }
    *out = (brdf_image){.width = PANELS * first->width,
                        .height = first->height,
                        .transparent = first->transparent,
                        .srgb = first->linear ? NULL : pixels,
                        .linear = first->linear ? pixels : NULL};
    double squares = 0;
    for (size_t row = 0, from = 0; from < count; row++)
        for (size_t k = 0; k < row_size; k++, from++) {
            set_panels(first, second, from, out, row * PANELS * row_size + k);
            int difference = k % 4 == 3 ? 0 : code_at(first, from) - code_at(second, from);
            squares += difference * difference;
        }
    *psnr = squares > 0 ? 10 * log10(255.0 * 255 * 0.75 * (double)count / squares) : INFINITY;
    return out;
}
