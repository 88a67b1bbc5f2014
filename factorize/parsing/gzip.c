#include "factorize/parsing/gzip.h"

#include "common/error.h"
#include "common/limits.h"
#include "common/memory.h"
#include "common/text.h"

#define ZLIB_CONST
#include <zlib.h>

enum { STEP = 1 << 16, GZIP_WRAPPER = 16 };

/* A file that unpacks to more is first run through without being kept, to hold it against the limits. */
static const size_t KEPT_UNSEEN = (size_t)32 << 20;

typedef struct unpacking {
    z_stream stream;
    const brdf_file *packed;
    size_t size; /* so far */
    bool has_ended;
    brdf_error *error;
} unpacking;

static bool starts_member(const unsigned char *at, size_t size) {
    return size >= 3 && at[0] == 0x1f && at[1] == 0x8b && at[2] == Z_DEFLATED;
}

bool brdf_is_gzip(const brdf_file *file) {
    return starts_member(file->bytes, file->size);
}

static void *allocate(void *unused, uInt count, uInt size) {
    (void)unused;
    return brdf_allocate(count, size, NULL);
}

static void release(void *unused, void *block) {
    (void)unused;
    free(block);
}

static size_t bytes_left(const unpacking *u) {
    return u->packed->size - (size_t)(u->stream.next_in - u->packed->bytes);
}

/* Writes up to STEP bytes. Files that were packed one by one and then joined have several members, which
 * unpack as one text. */
static bool unpack_step(unpacking *u, unsigned char *out) {
    u->stream.avail_in = bytes_left(u) < STEP ? (uInt)bytes_left(u) : STEP;
    u->stream.next_out = out;
    u->stream.avail_out = STEP;
    int status = inflate(&u->stream, Z_NO_FLUSH);
    u->size += STEP - u->stream.avail_out;
    if (status == Z_STREAM_END) {
        u->has_ended = !starts_member(u->stream.next_in, bytes_left(u));
        status = inflateReset(&u->stream);
    }
    if (status == Z_MEM_ERROR)
        return BRDF_OUT_OF_MEMORY(u->error);
    return status == Z_OK || BRDF_BAD_INPUT(u->error, u->packed->name, 0, "the gzip file is %s",
                                            status == Z_BUF_ERROR ? "cut short" : "damaged");
}

static bool check_rest(unpacking *rest, size_t lines) {
    /* A step's bytes follow the last byte of the step before, so that a line across both counts once. */
    char window[1 + STEP] = "x";
    while (!rest->has_ended) {
        size_t before = rest->size;
        if (!unpack_step(rest, (unsigned char *)window + 1))
            return false;
        const char *end = window + 1 + (rest->size - before);
        lines += brdf_count_filled_lines((brdf_slice){window, end}) -
                 brdf_count_filled_lines((brdf_slice){window, window + 1});
        window[0] = end[-1];
        if (lines > BRDF_MAX_SAMPLES)
            return BRDF_BAD_INPUT(rest->error, rest->packed->name, 0,
                                  "it unpacks to more than the limit of %d rows", BRDF_MAX_SAMPLES);
        if (rest->size > BRDF_MAX_UNPACKED_BYTES)
            return BRDF_BAD_INPUT(rest->error, rest->packed->name, 0,
                                  "it unpacks to more than the limit of %zu GiB; run gunzip first",
                                  BRDF_MAX_UNPACKED_BYTES >> 30);
    }
    return true;
}

static bool check_limits(unpacking *u, const brdf_file *kept) {
    unpacking rest = *u;
    if (inflateCopy(&rest.stream, &u->stream) != Z_OK)
        return BRDF_OUT_OF_MEMORY(u->error);
    const char *text = (const char *)kept->bytes;
    bool is_within = check_rest(&rest, brdf_count_filled_lines((brdf_slice){text, text + kept->size}));
    inflateEnd(&rest.stream);
    return is_within;
}

static bool unpack_up_to(unpacking *u, size_t size, brdf_file *unpacked, size_t *capacity) {
    for (; !u->has_ended && u->size < size; unpacked->size = u->size)
        if (!brdf_reserve(&unpacked->bytes, capacity, u->size + STEP, 1, u->error) ||
            !unpack_step(u, (unsigned char *)unpacked->bytes + u->size))
            return false;
    return true;
}

bool brdf_gunzip(brdf_file *unpacked, const brdf_file *packed, brdf_error *error) {
    *unpacked = (brdf_file){.name = packed->name};
    unpacking u = {{.next_in = packed->bytes, .zalloc = allocate, .zfree = release}, packed, .error = error};
    if (inflateInit2(&u.stream, MAX_WBITS + GZIP_WRAPPER) != Z_OK)
        return BRDF_OUT_OF_MEMORY(error);
    size_t capacity = 0;
    bool done = unpack_up_to(&u, KEPT_UNSEEN, unpacked, &capacity) &&
                (u.has_ended || check_limits(&u, unpacked)) &&
                unpack_up_to(&u, SIZE_MAX, unpacked, &capacity);
    inflateEnd(&u.stream);
    return done;
}
