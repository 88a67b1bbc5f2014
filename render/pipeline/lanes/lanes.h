/* The vectors that a kernel is written in: vf holds LANES floats, vu as many integers and v3 as many points.
 * Arithmetic uses C's operators. The build picks the instruction set by defining BRDF_KERNEL_*. */
#ifndef BRDF_PIPELINE_LANES_LANES_H
#define BRDF_PIPELINE_LANES_LANES_H

#include "render/pipeline/packed_material.h"
#include "render/pipeline/packed_mesh.h"

#include <string.h>

/* Not for a function that is passed by pointer, which -Og would refuse. */
#define LANE_FUNCTION static inline __attribute__((always_inline))

/* For a short loop over vectors that must stay in registers. */
#define UNROLLED _Pragma("GCC unroll 16")

LANE_FUNCTION const float *row_at(const void *rows, size_t pitch, uint32_t index) {
    return (const float *)((const char *)rows + index * pitch);
}

#if defined(BRDF_KERNEL_AVX512)
#include "render/pipeline/lanes/avx512.h"
#elif defined(BRDF_KERNEL_AVX2)
#include "render/pipeline/lanes/avx2.h"
#elif defined(BRDF_KERNEL_NEON)
#include "render/pipeline/lanes/neon.h"
#else
#include "render/pipeline/lanes/scalar.h"
#endif

#if LANES == 1
#define LANE(vector, k) ((&(vector))[0 * (k)])
#else
#define LANE(vector, k) ((vector)[k])
#endif

/* Added to a square length, so that a zero vector stays zero when it is normalized. */
#define TINY_SQUARE 1e-30f

typedef vf unaligned_vf __attribute__((aligned(4)));
typedef vu unaligned_vu __attribute__((aligned(4)));

LANE_FUNCTION vf v_load(const float *from) {
    return *(const unaligned_vf *)from;
}
LANE_FUNCTION vu vu_load(const uint32_t *from) {
    return *(const unaligned_vu *)from;
}
LANE_FUNCTION void v_store(float *to, vf x) {
    *(unaligned_vf *)to = x;
}
LANE_FUNCTION void vu_store(uint32_t *to, vu x) {
    *(unaligned_vu *)to = x;
}

LANE_FUNCTION vu v_bits(vf x) {
    vu bits;
    memcpy(&bits, &x, sizeof bits);
    return bits;
}

LANE_FUNCTION vf v_from_bits(vu bits) {
    vf x;
    memcpy(&x, &bits, sizeof x);
    return x;
}

/* For indices that were just stored. The compiler would pick each out of the vector, which is slower. */
LANE_FUNCTION const uint32_t *in_memory(const uint32_t *indices) {
    __asm__("" : "+r"(indices) : : "memory");
    return indices;
}

/* 0, 1, 2, ... */
LANE_FUNCTION vu vu_lanes(void) {
    static const uint32_t numbers[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return vu_load(numbers);
}

LANE_FUNCTION vf v_count_from(int first) {
    return v_to_float(vu_lanes() + (uint32_t)first);
}

/* The mask bits of the first `count` lanes, or of all. */
LANE_FUNCTION unsigned first_lanes(int count) {
    return (1U << (count < LANES ? count : LANES)) - 1;
}

/* NaN gives `low`. */
LANE_FUNCTION vf v_clamp(vf x, float low, float high) {
    return v_min(v_max(x, v_splat(low)), v_splat(high));
}
LANE_FUNCTION vf v_ceil(vf x) {
    return -v_floor(-x);
}
LANE_FUNCTION vf v_min3(const vf x[3]) {
    return v_min(v_min(x[0], x[1]), x[2]);
}
LANE_FUNCTION vf v_max3(const vf x[3]) {
    return v_max(v_max(x[0], x[1]), x[2]);
}
LANE_FUNCTION vmask v_positive(vf x) {
    return v_less(v_splat(0), x);
}
LANE_FUNCTION vmask v_negative(vf x) {
    return v_less(x, v_splat(0));
}

/* The least of the lanes. */
LANE_FUNCTION float least_lane(vf x) {
    UNROLLED
    for (uint32_t distance = LANES / 2; distance > 0; distance /= 2)
        x = v_min(x, v_permute(x, vu_lanes() ^ distance));
    return LANE(x, 0);
}

LANE_FUNCTION vf v_one_where(vmask mask) {
    return v_select(mask, v_splat(1), v_splat(0));
}

/* The opposite of v_mask_bits. */
LANE_FUNCTION vmask v_mask_of(unsigned bits) {
#ifdef MASKS_ARE_BITS
    return (vmask)bits;
#else
    static const uint32_t lane_bits[] = {1,   2,   4,    8,    16,   32,   64,    128,
                                         256, 512, 1024, 2048, 4096, 8192, 16384, 32768};
    return vu_equal(vu_load(lane_bits) & bits, vu_load(lane_bits));
#endif
}

/* The mask bits of the lanes that have any of `bits`. */
LANE_FUNCTION unsigned lanes_with(vu x, uint32_t bits) {
    return v_mask_bits(vu_differ(x & bits, vu_splat(0)));
}

typedef struct v3 {
    vf x, y, z;
} v3;

LANE_FUNCTION v3 v3_splat(vec3 v) {
    return (v3){v_splat(v.x), v_splat(v.y), v_splat(v.z)};
}
LANE_FUNCTION vec3 v3_lane(const v3 *v, int k __attribute__((unused))) {
    return (vec3){LANE(v->x, k), LANE(v->y, k), LANE(v->z, k)};
}
LANE_FUNCTION v3 v3_add(v3 a, v3 b) {
    return (v3){a.x + b.x, a.y + b.y, a.z + b.z};
}
LANE_FUNCTION v3 v3_sub(v3 a, v3 b) {
    return (v3){a.x - b.x, a.y - b.y, a.z - b.z};
}
LANE_FUNCTION v3 v3_scale(v3 v, vf k) {
    return (v3){v.x * k, v.y * k, v.z * k};
}

/* a + k b */
LANE_FUNCTION v3 v3_add_scaled(v3 a, v3 b, vf k) {
    return v3_add(a, v3_scale(b, k));
}
LANE_FUNCTION vf v3_dot(v3 a, v3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}
LANE_FUNCTION v3 v3_cross(v3 a, v3 b) {
    return (v3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
LANE_FUNCTION vf v3_inverse_length(v3 v) {
    return v_inverse_root(TINY_SQUARE + v.x * v.x + v.y * v.y + v.z * v.z);
}
LANE_FUNCTION v3 v3_unit(v3 v) {
    return v3_scale(v, v3_inverse_length(v));
}
LANE_FUNCTION v3 v3_abs(v3 v) {
    return (v3){v_abs(v.x), v_abs(v.y), v_abs(v.z)};
}

LANE_FUNCTION v3 v3_select(vmask mask, v3 then, v3 otherwise) {
    return (v3){v_select(mask, then.x, otherwise.x), v_select(mask, then.y, otherwise.y),
                v_select(mask, then.z, otherwise.z)};
}

/* The matrix's linear part times v. */
LANE_FUNCTION v3 v3_turn(const float m[3][4], v3 v) {
    return (v3){m[0][0] * v.x + m[0][1] * v.y + m[0][2] * v.z, m[1][0] * v.x + m[1][1] * v.y + m[1][2] * v.z,
                m[2][0] * v.x + m[2][1] * v.y + m[2][2] * v.z};
}

LANE_FUNCTION v3 v3_transform(const float m[3][4], v3 point) {
    return v3_add(v3_turn(m, point), v3_splat((vec3){m[0][3], m[1][3], m[2][3]}));
}

/* The first three columns of the rows that v_load_rows picks; the fourth goes to `spare`, if that is given.
 */
LANE_FUNCTION v3 v3_load_rows(const brdf_row *rows, const uint32_t *index, int stride, vf *spare) {
    vf columns[4];
    v_load_rows(rows, sizeof *rows, index, stride, columns);
    if (spare)
        *spare = columns[3];
    return (v3){columns[0], columns[1], columns[2]};
}

#endif
