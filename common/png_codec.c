#include "common/png_codec.h"

#include "common/limits.h"
#include "common/memory.h"

#include <png.h>
#include <string.h>

enum { DEFLATE_BEST_RATIO = 1032 };

typedef struct decoder {
    const brdf_file *file;
    size_t at;
    brdf_error *error;
} decoder;

static void on_error(png_structp codec, png_const_charp message) {
    const decoder *input = png_get_error_ptr(codec);
    if (input)
        brdf_set_error(input->error, BRDF_ERROR_INPUT, input->file->name, 0, "not a valid PNG file: %s",
                       message);
    png_longjmp(codec, 1);
}

static void on_warning(png_structp codec, png_const_charp message) {
    (void)codec;
    (void)message;
}

static void read_bytes(png_structp codec, png_bytep out, size_t size) {
    decoder *input = png_get_io_ptr(codec);
    if (size > input->file->size - input->at)
        png_error(codec, "it is cut short");
    memcpy(out, input->file->bytes + input->at, size);
    input->at += size;
}

static void use_host_byte_order(png_structp codec) {
    if (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__)
        png_set_swap(codec);
}

static void choose_layout(png_structp codec, const brdf_pixels *pixels) {
    if (pixels->depth == 16) {
        png_set_expand_16(codec);
        use_host_byte_order(codec);
    } else {
        png_set_expand(codec);
        png_set_scale_16(codec);
    }
    png_set_gray_to_rgb(codec);
    if (pixels->channels == 4)
        png_set_add_alpha(codec, UINT16_MAX, PNG_FILLER_AFTER);
    else
        png_set_strip_alpha(codec);
}

static bool read_pixels(png_structp codec, png_infop info, decoder *input, brdf_pixel_placer *place,
                        void *context) {
    if (setjmp(png_jmpbuf(codec)))
        return false;
    png_set_read_fn(codec, input, read_bytes);
    png_set_user_limits(codec, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_keep_unknown_chunks(codec, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
    png_read_info(codec, info);
    size_t width = png_get_image_width(codec, info), height = png_get_image_height(codec, info);
    if (width > BRDF_MAX_IMAGE_SIDE || height > BRDF_MAX_IMAGE_SIDE)
        return BRDF_BAD_INPUT(input->error, input->file->name, 0,
                              "%zu x %zu pixels are past the limit of %d a side", width, height,
                              BRDF_MAX_IMAGE_SIDE);
    if (height * png_get_rowbytes(codec, info) / DEFLATE_BEST_RATIO > input->file->size)
        png_error(codec, "its header promises more pixels than the file can hold");
    brdf_pixels pixels = {.width = (int)width,
                          .height = (int)height,
                          .file_depth = png_get_bit_depth(codec, info),
                          .has_alpha = png_get_color_type(codec, info) & PNG_COLOR_MASK_ALPHA ||
                                       png_get_valid(codec, info, PNG_INFO_tRNS)};
    if (!place(context, &pixels, input->error))
        return false;
    choose_layout(codec, &pixels);
    int passes = png_set_interlace_handling(codec);
    png_read_update_info(codec, info);
    for (int pass = 0; pass < passes; pass++)
        for (int row = 0; row < pixels.height; row++)
            png_read_row(codec, (png_bytep)pixels.top_row + row * pixels.row_step, NULL);
    png_read_end(codec, NULL);
    return true;
}

bool brdf_png_read(const brdf_file *file, brdf_pixel_placer *place, void *context, brdf_error *error) {
    decoder input = {file, 0, error};
    png_structp codec = png_create_read_struct(PNG_LIBPNG_VER_STRING, &input, on_error, on_warning);
    png_infop info = png_create_info_struct(codec);
    bool decoded = info ? read_pixels(codec, info, &input, place, context) : BRDF_OUT_OF_MEMORY(error);
    png_destroy_read_struct(&codec, &info, NULL);
    if (!decoded)
        brdf_blame_file(error, file->name);
    return decoded;
}

static bool place_rgb(void *context, brdf_pixels *pixels, brdf_error *error) {
    brdf_png *png = context;
    size_t row_bytes = 3 * sizeof *png->rgb * (size_t)pixels->width;
    *png = (brdf_png){pixels->width, pixels->height, pixels->file_depth,
                      brdf_allocate((size_t)pixels->height, row_bytes, error)};
    pixels->channels = 3;
    pixels->depth = 16;
    pixels->top_row = png->rgb;
    pixels->row_step = (ptrdiff_t)row_bytes;
    return png->rgb;
}

bool brdf_png_decode(const brdf_file *file, brdf_png *png, brdf_error *error) {
    *png = (brdf_png){0};
    if (brdf_png_read(file, place_rgb, png, error))
        return true;
    free(png->rgb);
    *png = (brdf_png){0};
    return false;
}

bool brdf_png_load(const char *path, brdf_png *png, brdf_error *error) {
    brdf_file file;
    *png = (brdf_png){0};
    bool loaded = brdf_file_open(&file, path, error) && brdf_png_decode(&file, png, error);
    brdf_file_close(&file);
    return loaded;
}

static void write_bytes(png_structp codec, png_bytep bytes, size_t size) {
    brdf_buffer_add(png_get_io_ptr(codec), bytes, size);
}

static void flush_nothing(png_structp codec) {
    (void)codec;
}

static void write_rows(png_structp codec, png_infop info, const png_byte *pixels) {
    png_write_info(codec, info);
    use_host_byte_order(codec);
    for (size_t row = 0; row < png_get_image_height(codec, info); row++)
        png_write_row(codec, pixels + row * png_get_rowbytes(codec, info));
    png_write_end(codec, NULL);
}

void brdf_png_encode(brdf_buffer *buffer, const void *pixels, int width, int height, int channels,
                     int depth) {
    png_structp codec = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, on_error, on_warning);
    png_infop info = png_create_info_struct(codec);
    if (!info || setjmp(png_jmpbuf(codec))) {
        buffer->failed = true;
    } else {
        png_set_write_fn(codec, buffer, write_bytes, flush_nothing);
        png_set_IHDR(codec, info, (png_uint_32)width, (png_uint_32)height, depth,
                     channels == 4 ? PNG_COLOR_TYPE_RGB_ALPHA : PNG_COLOR_TYPE_RGB, PNG_INTERLACE_NONE,
                     PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
        write_rows(codec, info, pixels);
    }
    png_destroy_write_struct(&codec, &info);
}
