/* What the span walker works on, and the seam for its methods. A span is the visible part of one triangle in
 * one row. A batch holds spans of one object, and lays their pixels end to end so that vectors are full. */
#ifndef BRDF_PIPELINE_SPANS_H
#define BRDF_PIPELINE_SPANS_H

#include "common/limits.h"
#include "common/vector.h"

#include <stdalign.h>
#include <stdint.h>

enum {
    BRDF_MAX_LANES = 16,
    BRDF_BATCH_SPANS = 128,
    BRDF_BATCH_PIXELS = 1024, /* a batch takes no further span once it has this many */
    BRDF_OWNER_STRIDE = 32,   /* owners are written this many at a time */
    /* Whole vectors are read and written past the last span and the last pixel. */
    BRDF_SPAN_ROOM = BRDF_BATCH_SPANS + BRDF_MAX_LANES,
    BRDF_PIXEL_ROOM = BRDF_BATCH_PIXELS + BRDF_MAX_IMAGE_SIDE + 5 * BRDF_MAX_LANES
};

typedef float brdf_per_span[BRDF_SPAN_ROOM];
typedef float brdf_per_pixel[BRDF_PIXEL_ROOM];

/* At surface parameter w, from 0 at a span's first pixel to 1 at its last, an attribute is first + w change.
 */
typedef struct brdf_span_vector {
    brdf_per_span first[3], change[3];
} brdf_span_vector;

typedef struct brdf_spans {
    alignas(64) uint32_t start[BRDF_SPAN_ROOM]; /* among the batch's pixels */
    brdf_per_span steps;                        /* one less than its pixels: the papers' m */
    brdf_per_span first_depth, last_depth;
    brdf_span_vector position, normal; /* in view space; unit normals at the corners, interpolated linearly */

    /* Only for a method that asks for triangles: which one, and its corners by [corner][axis]. */
    uint32_t triangle[BRDF_SPAN_ROOM];
    brdf_per_span corner_positions[3][3], corner_normals[3][3];

    brdf_per_pixel parameters;       /* w, which a perspective method writes */
    brdf_per_pixel normals[3];       /* which a normal method writes */
    uint8_t owners[BRDF_PIXEL_ROOM]; /* each pixel's span; past the last pixel, the last span */

    int count, pixel_count;
    float focal; /* of the lens */
} brdf_spans;

typedef struct brdf_span_method {
    const char *name;
    void (*walk)(brdf_spans *spans);
    int needs_triangles;
} brdf_span_method;

#endif
