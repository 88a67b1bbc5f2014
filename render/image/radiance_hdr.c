/* Radiance HDR (Ward 1991): lines of text, a blank line, the size, and scanlines of pixels whose three bytes
 * share a fourth as their exponent. */
#include "render/image/radiance.h"

#include "common/error.h"
#include "common/limits.h"
#include "common/text.h"
#include "common/vector.h"
#include "render/image/primaries.h"

#include <string.h>

typedef unsigned char rgbe[4];

/* "-Y 512" */
typedef struct axis {
    bool is_y, is_reversed; /* reversed: from the bottom, or from the right */
    double size;
} axis;

typedef struct hdr_file {
    const char *name;
    brdf_slice rest;
    brdf_error *error;
    double gain[3]; /* what the pixels have been multiplied by since they were radiance */
    bool converts;
    float to_srgb[3][3];            /* from its primaries */
    axis across, along;             /* the scanlines */
    float scales[UINT8_MAX + 1][3]; /* by exponent */
} hdr_file;

#define REFUSE(file, ...) BRDF_BAD_INPUT((file)->error, (file)->name, 0, __VA_ARGS__)

static bool next_line(hdr_file *file, brdf_slice *line) {
    const char *end = memchr(file->rest.at, '\n', (size_t)(file->rest.end - file->rest.at));
    if (!end)
        return REFUSE(file, "the file is cut short: it ends in its header");
    *line = (brdf_slice){file->rest.at, end - (end > file->rest.at && end[-1] == '\r')};
    file->rest.at = end + 1;
    return true;
}

static bool read_gain(hdr_file *file, const char *key, brdf_slice values, bool per_channel) {
    double gain = 1;
    for (int c = 0; c < 3; c++) {
        brdf_slice word;
        if ((per_channel || !c) && !(brdf_slice_word(&values, &word) && brdf_slice_number(word, &gain)))
            gain = 0;
        file->gain[c] *= gain;
        if (!(file->gain[c] > 1e-30 && file->gain[c] < 1e30))
            return REFUSE(file, "%s: expected %s from 1e-30 to 1e30", key,
                          per_channel ? "three numbers" : "a number");
    }
    return true;
}

/* A number that is missing stays 0, and the primaries then mean nothing. */
static void read_primaries(hdr_file *file, brdf_slice values) {
    brdf_primaries primaries = {0};
    brdf_slice word;
    for (int k = 0; k < 8 && brdf_slice_word(&values, &word); k++)
        brdf_slice_number(word, &primaries.xy[k / 2][k % 2]);
    file->converts = brdf_matrix_to_srgb(&primaries, file->to_srgb);
}

/* Radiance's programs copy the headers of their inputs, indented, as history. Those lines set nothing. */
static bool read_setting(hdr_file *file, brdf_slice line) {
    if (brdf_slice_skip(&line, "PRIMARIES=")) {
        read_primaries(file, line);
        return true;
    }
    if (brdf_slice_skip(&line, "EXPOSURE="))
        return read_gain(file, "EXPOSURE", line, false);
    if (brdf_slice_skip(&line, "COLORCORR="))
        return read_gain(file, "COLORCORR", line, true);
    return !brdf_slice_skip(&line, "FORMAT=") || brdf_slice_is(brdf_slice_trim(line), "32-bit_rle_rgbe") ||
           REFUSE(file, "FORMAT: only 32-bit_rle_rgbe is read; Radiance's 'ra_xyze -r' converts XYZ to that");
}

static bool take_axis(brdf_slice *line, axis *out) {
    brdf_slice name, size;
    if (!brdf_slice_word(line, &name) || !brdf_slice_word(line, &size) ||
        !brdf_slice_number(size, &out->size))
        return false;
    out->is_y = brdf_slice_is(name, "-Y") || brdf_slice_is(name, "+Y");
    out->is_reversed = brdf_slice_is(name, "+Y") || brdf_slice_is(name, "-X");
    return out->size == floor(out->size) && (out->is_y || out->is_reversed || brdf_slice_is(name, "+X"));
}

/* A tab alone is a line of history. */
static bool is_blank(brdf_slice line) {
    brdf_slice trimmed = brdf_slice_trim(line);
    return trimmed.at == trimmed.end && (line.at == line.end || *line.at != '\t');
}

static bool read_header(hdr_file *file) {
    brdf_slice line;
    if (!brdf_slice_skip(&file->rest, "#?"))
        return REFUSE(file, "this is not a Radiance HDR or OpenEXR picture");
    if (!next_line(file, &line))
        return false;
    do {
        if (!next_line(file, &line) || !read_setting(file, line))
            return false;
    } while (!is_blank(line));
    if (!next_line(file, &line))
        return false;
    return (take_axis(&line, &file->across) && take_axis(&line, &file->along) &&
            file->across.is_y != file->along.is_y) ||
           REFUSE(file, "expected a size such as '-Y 512 +X 1024' after the header");
}

/* NULL where the file ends first. */
static const unsigned char *take_bytes(hdr_file *file, int count) {
    if (file->rest.end - file->rest.at < count)
        return NULL;
    file->rest.at += count;
    return (const unsigned char *)file->rest.at - count;
}

/* Each channel in turn, as runs: a count over 128 repeats one byte, and another is followed by its bytes. */
static bool read_channel_runs(hdr_file *file, rgbe *pixels, int length) {
    for (int c = 0; c < 4; c++)
        for (int x = 0; x < length;) {
            const unsigned char *code = take_bytes(file, 1);
            bool repeats = code && *code > 128;
            int count = code ? *code - (repeats ? 128 : 0) : 0;
            const unsigned char *bytes = take_bytes(file, repeats ? 1 : count);
            if (!count || !bytes || count > length - x)
                return false;
            for (int k = 0; k < count; k++)
                pixels[x++][c] = bytes[repeats ? 0 : k];
        }
    return true;
}

/* Whole pixels, of which (1, 1, 1, n) repeats the one before; several of those are the digits of a count. */
static bool read_pixel_runs(hdr_file *file, rgbe *pixels, int length) {
    for (int x = 0, shift = 0; x < length;) {
        const unsigned char *pixel = take_bytes(file, sizeof(rgbe));
        if (!pixel)
            return false;
        bool repeats = x && !memcmp(pixel, "\1\1\1", 3);
        int count = repeats ? pixel[3] << shift : 1;
        if (count > length - x || (repeats && shift > 8))
            return false;
        for (int k = 0; k < count; k++, x++)
            memcpy(pixels[x], repeats ? pixels[x - 1] : pixel, sizeof(rgbe));
        shift = repeats ? shift + 8 : 0;
    }
    return true;
}

static bool read_scanline(hdr_file *file, rgbe *pixels, int length) {
    const unsigned char *mark = (const unsigned char *)file->rest.at;
    if (length < 8 || file->rest.end - file->rest.at < 4 || mark[0] != 2 || mark[1] != 2 || mark[2] & 128)
        return read_pixel_runs(file, pixels, length);
    file->rest.at += 4;
    return (mark[2] << 8 | mark[3]) == length && read_channel_runs(file, pixels, length);
}

/* A byte m stands for m / 256, as in most programs, so that 1 and 0 are exact. Radiance adds a half. */
static void find_scales(hdr_file *file) {
    for (int exponent = 1; exponent <= UINT8_MAX; exponent++)
        for (int c = 0; c < 3; c++)
            file->scales[exponent][c] =
                (float)fmin(ldexp(1, exponent - 136) / file->gain[c], BRDF_MAX_RADIANCE);
}

static void decode(const hdr_file *file, const rgbe pixel, float texel[3]) {
    for (int c = 0; c < 3; c++)
        texel[c] = min_float((float)pixel[c] * file->scales[pixel[3]][c], BRDF_MAX_RADIANCE);
    if (file->converts)
        brdf_settle_texel(file->to_srgb, texel);
}

static size_t offset_on(const axis *on, int index, const brdf_radiance *picture) {
    return (size_t)(on->is_reversed ? (int)on->size - 1 - index : index) *
           (size_t)(on->is_y ? picture->width : 1);
}

bool brdf_radiance_parse_hdr(const brdf_file *source, brdf_radiance *picture, brdf_error *error) {
    const char *bytes = source->size ? (const char *)source->bytes : "";
    hdr_file file = {source->name, {bytes, bytes + source->size}, error, .gain = {1, 1, 1}};
    if (!read_header(&file))
        return false;
    const axis *x = file.along.is_y ? &file.across : &file.along,
               *y = file.along.is_y ? &file.along : &file.across;
    if ((double)(file.rest.end - file.rest.at) < sizeof(rgbe) * file.across.size)
        return REFUSE(&file, "the file is cut short: it cannot hold %.0f scanlines", file.across.size);
    if (!brdf_radiance_allocate(picture, x->size, y->size, file.name, error))
        return false;
    find_scales(&file);
    rgbe pixels[BRDF_MAX_IMAGE_SIDE];
    for (int line = 0, length = (int)file.along.size; line < (int)file.across.size; line++) {
        if (!read_scanline(&file, pixels, length))
            return REFUSE(&file, "scanline %d of %.0f is damaged or cut short", line + 1, file.across.size);
        float(*first)[4] = picture->texels + offset_on(&file.across, line, picture);
        for (int k = 0; k < length; k++)
            decode(&file, pixels[k], first[offset_on(&file.along, k, picture)]);
    }
    return true;
}
