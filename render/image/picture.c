#include "render/image/picture.h"

#include "common/limits.h"
#include "common/memory.h"
#include "common/on_demand.h"

#include <string.h>

#ifndef BRDF_JPEG_SONAME

static bool decode_jpeg(const brdf_file *file, brdf_pixel_placer *place, void *context, brdf_error *error) {
    (void)place, (void)context;
    return BRDF_BUILT_WITHOUT("libjpeg", file->name, "a JPEG picture", error);
}

#else

#include <setjmp.h>
#include <stdio.h> /* jpeglib.h needs FILE */

#include <jpeglib.h>

#include <jerror.h>

/* clang-format off */
#define JPEG_FUNCTIONS(X) \
    X(jpeg_std_error) X(jpeg_CreateDecompress) X(jpeg_mem_src) X(jpeg_read_header) \
    X(jpeg_start_decompress) X(jpeg_read_scanlines) X(jpeg_destroy_decompress)
/* clang-format on */
BRDF_ON_DEMAND(libjpeg, "libjpeg", BRDF_JPEG_SONAME, JPEG_FUNCTIONS);

/* Each block of 8 x 8 pixels takes at least a bit. */
enum { MOST_PIXELS_PER_BYTE = 8 * DCTSIZE2 };

typedef struct decoder {
    struct jpeg_decompress_struct codec; /* first, so that libjpeg's pointer to it is one to the whole */
    struct jpeg_error_mgr handlers;
    jmp_buf failure;
    const brdf_file *file;
    brdf_error *error;
} decoder;

static void on_error(j_common_ptr codec) {
    decoder *d = (decoder *)codec;
    char message[JMSG_LENGTH_MAX];
    codec->err->format_message(codec, message);
    if (codec->err->msg_code == JERR_OUT_OF_MEMORY)
        brdf_set_memory_error(d->error);
    else
        brdf_set_error(d->error, BRDF_ERROR_INPUT, d->file->name, 0, "not a valid JPEG file: %s", message);
    longjmp(d->failure, 1);
}

/* libjpeg only warns of missing data, and fills it in with grey. */
static void on_message(j_common_ptr codec, int level) {
    int code = codec->err->msg_code;
    if (level < 0 && (code == JWRN_JPEG_EOF || code == JWRN_HIT_MARKER || code == JWRN_HUFF_BAD_CODE ||
                      code == JWRN_MUST_RESYNC))
        on_error(codec);
}

/* Adobe stores CMYK inverted, so that red is C x K. */
static void store_row(const JSAMPLE *row, int channels, const brdf_pixels *pixels, int y) {
    void *out = (char *)pixels->top_row + y * pixels->row_step;
    for (int x = 0; x < pixels->width; x++, row += channels)
        for (int c = 0; c < 4; c++) {
            int value = c == 3 ? UINT8_MAX : channels == 4 ? (row[c] * row[3] + 127) / UINT8_MAX : row[c];
            if (pixels->depth == 16)
                ((uint16_t *)out)[4 * x + c] = (uint16_t)(value * (UINT16_MAX / UINT8_MAX));
            else
                ((uint8_t *)out)[4 * x + c] = (uint8_t)value;
        }
}

static bool read_pixels(decoder *d, brdf_pixel_placer *place, void *context) {
    struct jpeg_decompress_struct *codec = &d->codec;
    if (setjmp(d->failure))
        return false;
    libjpeg.jpeg_CreateDecompress(codec, JPEG_LIB_VERSION, sizeof *codec);
    libjpeg.jpeg_mem_src(codec, d->file->bytes, d->file->size);
    libjpeg.jpeg_read_header(codec, TRUE);
    size_t width = codec->image_width, height = codec->image_height,
           channels = codec->num_components == 4 ? 4 : 3;
    if (width > BRDF_MAX_IMAGE_SIDE || height > BRDF_MAX_IMAGE_SIDE)
        return BRDF_BAD_INPUT(d->error, d->file->name, 0, "%zu x %zu pixels are past the limit of %d a side",
                              width, height, BRDF_MAX_IMAGE_SIDE);
    if (!codec->arith_code && width * height / MOST_PIXELS_PER_BYTE > d->file->size)
        return BRDF_BAD_INPUT(d->error, d->file->name, 0,
                              "its header promises more pixels than the file can hold");
    brdf_pixels pixels = {.width = (int)width, .height = (int)height, .file_depth = BITS_IN_JSAMPLE};
    if (!place(context, &pixels, d->error))
        return false;
    codec->out_color_space = channels == 4 ? JCS_CMYK : JCS_RGB;
    libjpeg.jpeg_start_decompress(codec);
    JSAMPARRAY row =
        codec->mem->alloc_sarray((j_common_ptr)codec, JPOOL_IMAGE, (JDIMENSION)(width * channels), 1);
    for (size_t y = 0; y < height; y++) {
        libjpeg.jpeg_read_scanlines(codec, row, 1);
        store_row(*row, (int)channels, &pixels, (int)y);
    }
    return true;
}

static bool decode_jpeg(const brdf_file *file, brdf_pixel_placer *place, void *context, brdf_error *error) {
    if (!brdf_load_library(&libjpeg.library, file->name, "a JPEG picture", error))
        return false;
    decoder d = {.file = file, .error = error};
    d.codec.err = libjpeg.jpeg_std_error(&d.handlers);
    d.handlers.error_exit = on_error;
    d.handlers.emit_message = on_message;
    bool decoded = read_pixels(&d, place, context);
    libjpeg.jpeg_destroy_decompress(&d.codec);
    return decoded;
}

#endif

static bool starts_with(const brdf_file *file, const char signature[2]) {
    return file->size >= 2 && !memcmp(file->bytes, signature, 2);
}

bool brdf_picture_read(const brdf_file *file, brdf_pixel_placer *place, void *context, brdf_error *error) {
    if (starts_with(file, "\xff\xd8"))
        return decode_jpeg(file, place, context, error);
    return starts_with(file, "\x89P") ? brdf_png_read(file, place, context, error)
                                      : BRDF_BAD_INPUT(error, file->name, 0, "not a valid PNG or JPEG file");
}
