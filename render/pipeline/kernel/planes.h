/* A band's pixels, one array for each thing that is known of them. Pixel (x, row) is number x COLUMN + row,
 * so a lane is a scanline, and a step along the scanlines needs no shuffle. */
#ifndef BRDF_PIPELINE_KERNEL_PLANES_H
#define BRDF_PIPELINE_KERNEL_PLANES_H

#include "render/pipeline/frame.h"
#include "render/pipeline/lanes/lanes.h"

#include <stddef.h>

enum {
    COLUMN = BRDF_BAND_ROWS,
    WIDEST_GAP = 32,                /* every 32nd column is shaded, whatever is there */
    MARGIN_COLUMNS = 2 * WIDEST_GAP /* of background, on both sides of each plane */
};

/* A pixel's flags. */
enum {
    UNEVEN = 1, /* its centre cannot stand for its samples */
    TEXTURED = 2,
    HOSTED_NEXT_DOOR = 4, /* is said of a sample */
    MOTTLED = 8,          /* its material has maps, so it is shaded and never filled in */
    SHADOW_EDGE = 16      /* a mapped light's shadow ends in it or beside it */
};

/* In `crossed`, beside the emitters' bits: the surface does not go on to the next pixel on the right. */
#define CUT (1U << BRDF_SHADOW_SLOTS)

/* In `sharp`, beside the emitters' bits, since not every emitter has one. */
#define SOME_EMITTER (1U << BRDF_SHADOW_SLOTS)

/* In `seen`. Every comparison with it is false. */
#define UNKNOWN NAN

/* In `seen`, of a soft emitter: as good as 0 to interpolate with, but it settles nothing for a point that
 * faces the emitter. */
#define FACING_AWAY (-1e-6f)

/* No gap that ends at a pixel this rough is filled in either. */
#define SHARP_ROUGHNESS 2.0f

#define NO_HOST UINT32_MAX

/* In `hosts`: the sample is off its host's plane, so a hard shadow may differ there. */
#define OFF_PLANE 0x80000000U

typedef struct band_planes {
    float *sums[4]; /* of the samples' radiance, and how many are covered */

    /* The rest is for adaptive frames, and is of each pixel's centre. */
    uint32_t *triangle, *flags;
    uint32_t *normal;     /* as pack_normals makes it */
    float *nearness;      /* 1 / z; 0 on the background */
    float *slopes[2];     /* of the nearness, to the right and down */
    float *turn;          /* of the normal, in radians, from here to the next pixel on the right */
    float *roughness;     /* no gap is filled in if this adds up to 1 over it */
    uint32_t *lit, *dark; /* the mapped emitters that reach some of its samples, and that miss some */
    uint32_t *crossed;    /* the soft emitters whose shadows may change here */
    uint32_t *sharp;      /* the emitters that its samples must look at for themselves */
    float *leeway;        /* how far the normal can turn from here without passing a highlight */
    float *radiance[3];   /* before the texture's tint */
    float *shares;        /* how many samples take that radiance */
    uint32_t *hosts;      /* the pixel whose centre stands for the current sample */
    float
        *seen; /* the share of an emitter's light that no shadow takes; the first of a plane for each slot */
    size_t length; /* of a plane */
} band_planes;

enum { SUM_PLANES = 4, FIXED_PLANES = offsetof(band_planes, seen) / sizeof(float *) };

/* For see-through objects. */
typedef struct layer_planes {
    /* Of the current sample. */
    uint32_t *opaque;       /* the triangle behind all layers */
    float *floor, *ceiling; /* the nearness of that, and of the last layer so far */
    float *throughput[3];   /* of the layers so far */

    /* Of the first sample. */
    float *first_throughput[3], *first_radiance[3];
    uint32_t *first_front; /* the triangle of its nearest layer, where it can stand for other samples */

    /* Sums over the samples: the layers' light, and the throughputs to opaque objects and to the background.
     */
    float *radiance[3], *opaque_shares[3], *open_shares[3];
} layer_planes;

enum { LAYER_PLANES = sizeof(layer_planes) / sizeof(float *) };

static inline float *seen_plane(const band_planes *planes, int slot) {
    return planes->seen + (size_t)slot * planes->length;
}

LANE_FUNCTION vmask is_known(vf seen) {
    return v_at_most(v_splat(0), seen);
}

/* The columns of a band, rounded up so that the last is a shaded one. */
static inline int padded_width(int width) {
    return (width + WIDEST_GAP - 2) / WIDEST_GAP * WIDEST_GAP + 1;
}

LANE_FUNCTION vu rows_at(int pixel) {
    return vu_lanes() + (uint32_t)pixel % COLUMN;
}

/* In view space, at z = 1, through points `shift` to the right of and below the pixels' centres, in the band
 * that starts at row `top`. */
LANE_FUNCTION v3 rays_through(const brdf_lens *lens, int top, vu pixels, float shift) {
    float per_pixel = 1 / lens->focal;
    return (v3){(v_to_float(pixels / COLUMN) + (shift - lens->centre_x)) * per_pixel,
                (v_to_float(pixels % COLUMN) + ((float)top + shift - lens->centre_y)) * per_pixel,
                v_splat(1)};
}

/* Whether the pixel above (-1) or below (1) is in the band. */
LANE_FUNCTION vmask has_row(int pixel, int step) {
    return vu_differ(rows_at(pixel), vu_splat(step < 0 ? 0 : COLUMN - 1));
}

/* The pixel above or below. Past the band's edge, a parabola through three rows gives it. */
LANE_FUNCTION vf next_row(const float *plane, int pixel, int step) {
    const float *at = plane + pixel;
    return v_select(has_row(pixel, step), v_load(at + step),
                    3.0f * (v_load(at) - v_load(at - step)) + v_load(at - 2 * step));
}

/* A normal is kept as 16 bits each of x / (1 - z) and y / (1 - z), from -4 to 4. That map keeps shapes, and
 * never shrinks an angle to less than half. */
#define NORMAL_UNITS 8191.0f

LANE_FUNCTION vu pack_normals(v3 n) {
    vf scale = NORMAL_UNITS * v_rough_inverse(v_max(1.0f - n.z, v_splat(0.25f)));
    return v_to_int(n.x * scale + 32768.0f) | v_to_int(n.y * scale + 32768.0f) << 16;
}

typedef struct flat_normal {
    vf x, y;
} flat_normal;

LANE_FUNCTION flat_normal flatten(vu packed) {
    return (flat_normal){v_to_float(packed & 0xffff), v_to_float(packed >> 16)};
}

/* No less than the angle between two normals. */
LANE_FUNCTION vf turn_between(flat_normal a, flat_normal b) {
    return 2 / NORMAL_UNITS * v_rough_root((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y));
}

LANE_FUNCTION v3 unpack_normals(vu packed) {
    flat_normal flat = flatten(packed);
    vf x = (flat.x - 32767.5f) * (1 / NORMAL_UNITS), y = (flat.y - 32767.5f) * (1 / NORMAL_UNITS);
    vf scale = 2.0f * v_rough_inverse(1.0f + x * x + y * y);
    return (v3){x * scale, y * scale, 1.0f - scale};
}

/* The square of the error that radiance may have: half a level of 8-bit sRGB, which is about the root of the
 * radiance over 250; but in the dark, which a float picture may show brighter, no more than a 64th. */
LANE_FUNCTION vf square_tolerance(vf radiance) {
    return radiance * v_min(radiance * (1.0f / (64 * 64)), v_splat(1.0f / (250 * 250))) + 1e-10f;
}

#endif
