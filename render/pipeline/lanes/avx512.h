/* Sixteen lanes of AVX-512 (F, BW, DQ and VL). scalar.h says what each operation means. */
#ifndef BRDF_PIPELINE_LANES_AVX512_H
#define BRDF_PIPELINE_LANES_AVX512_H

#include <immintrin.h>

#define KERNEL_NAME "avx512"
#define KERNEL(name) brdf_avx512_##name
#define LANES 16

typedef float vf __attribute__((vector_size(64)));
typedef uint32_t vu __attribute__((vector_size(64)));
typedef __mmask16 vmask;
#define MASKS_ARE_BITS

LANE_FUNCTION vf v_splat(float x) {
    return _mm512_set1_ps(x);
}
LANE_FUNCTION vu vu_splat(uint32_t x) {
    return (vu)_mm512_set1_epi32((int)x);
}
LANE_FUNCTION vu vu_load_bytes(const uint8_t *bytes) {
    return (vu)_mm512_cvtepu8_epi32(_mm_loadu_si128((const void *)bytes));
}
LANE_FUNCTION vf v_to_float(vu x) {
    return _mm512_cvtepi32_ps((__m512i)x);
}
LANE_FUNCTION vu v_to_int(vf x) {
    return (vu)_mm512_cvttps_epi32(x);
}
LANE_FUNCTION vu v_to_index(vf x, uint32_t last) {
    return (vu)_mm512_min_epu32((__m512i)v_to_int(x), (__m512i)vu_splat(last));
}
LANE_FUNCTION vf v_min(vf a, vf b) {
    return _mm512_min_ps(a, b);
}
LANE_FUNCTION vf v_max(vf a, vf b) {
    return _mm512_max_ps(a, b);
}
LANE_FUNCTION vf v_abs(vf x) {
    return _mm512_abs_ps(x);
}
LANE_FUNCTION vf v_floor(vf x) {
    return _mm512_floor_ps(x);
}
LANE_FUNCTION vf v_rough_root(vf x) {
    return x * _mm512_rsqrt14_ps(x + 1e-30f);
}
LANE_FUNCTION vf v_rough_inverse(vf x) {
    return _mm512_rcp14_ps(x);
}
LANE_FUNCTION vf v_rough_ratio(vf a, vf b) {
    return a * _mm512_rcp14_ps(b);
}

LANE_FUNCTION vf v_inverse_root(vf x) {
    vf estimate = _mm512_rsqrt14_ps(x);
    return estimate * (1.5f - 0.5f * x * estimate * estimate);
}

LANE_FUNCTION vf v_scale(vf x, vf power) {
    return _mm512_scalef_ps(x, power);
}
LANE_FUNCTION vmask v_less(vf a, vf b) {
    return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ);
}
LANE_FUNCTION vmask v_at_most(vf a, vf b) {
    return _mm512_cmp_ps_mask(a, b, _CMP_LE_OQ);
}
LANE_FUNCTION vmask vu_equal(vu a, vu b) {
    return _mm512_cmpeq_epi32_mask((__m512i)a, (__m512i)b);
}
LANE_FUNCTION vmask vu_differ(vu a, vu b) {
    return _mm512_cmpneq_epi32_mask((__m512i)a, (__m512i)b);
}
LANE_FUNCTION unsigned v_mask_bits(vmask mask) {
    return mask;
}
LANE_FUNCTION vf v_select(vmask mask, vf then, vf otherwise) {
    return _mm512_mask_blend_ps(mask, otherwise, then);
}
LANE_FUNCTION vu vu_select(vmask mask, vu then, vu otherwise) {
    return (vu)_mm512_mask_blend_epi32(mask, (__m512i)otherwise, (__m512i)then);
}
LANE_FUNCTION vf v_permute(vf x, vu from) {
    return _mm512_permutexvar_ps((__m512i)from, x);
}

/* Compressing straight to memory is microcoded on some processors. */
LANE_FUNCTION void vu_store_chosen(uint32_t *out, unsigned bits, vu x) {
    _mm512_storeu_si512(out, _mm512_mask_compress_epi32((__m512i)x, (__mmask16)bits, (__m512i)x));
}

/* Transposes the 4 x 4 block in each 128 bits. */
LANE_FUNCTION void transpose_quads(const vf in[4], vf out[4]) {
    vf low01 = _mm512_unpacklo_ps(in[0], in[1]), high01 = _mm512_unpackhi_ps(in[0], in[1]);
    vf low23 = _mm512_unpacklo_ps(in[2], in[3]), high23 = _mm512_unpackhi_ps(in[2], in[3]);
    out[0] = _mm512_shuffle_ps(low01, low23, 0x44);
    out[1] = _mm512_shuffle_ps(low01, low23, 0xee);
    out[2] = _mm512_shuffle_ps(high01, high23, 0x44);
    out[3] = _mm512_shuffle_ps(high01, high23, 0xee);
}

LANE_FUNCTION void v_load_rows(const void *rows, size_t pitch, const uint32_t *index, int stride,
                               vf columns[4]) {
    vf quads[4];
    UNROLLED
    for (int k = 0; k < 4; k++) {
        quads[k] = _mm512_castps128_ps512(_mm_loadu_ps(row_at(rows, pitch, index[k * stride])));
        quads[k] =
            _mm512_insertf32x4(quads[k], _mm_loadu_ps(row_at(rows, pitch, index[(k + 4) * stride])), 1);
        quads[k] =
            _mm512_insertf32x4(quads[k], _mm_loadu_ps(row_at(rows, pitch, index[(k + 8) * stride])), 2);
        quads[k] =
            _mm512_insertf32x4(quads[k], _mm_loadu_ps(row_at(rows, pitch, index[(k + 12) * stride])), 3);
    }
    transpose_quads(quads, columns);
}

LANE_FUNCTION vu vu_scale_halves(vu halves, vu fraction) {
    __m512i low_twice = _mm512_set4_epi32(0x0d0c0d0c, 0x09080908, 0x05040504, 0x01000100);
    return (vu)_mm512_mulhi_epu16((__m512i)halves, _mm512_shuffle_epi8((__m512i)fraction, low_twice));
}

LANE_FUNCTION vu vu_weigh_high_halves(vu x, uint32_t x_weight, vu y, uint32_t y_weight) {
    return (vu)_mm512_madd_epi16((__m512i)(x >> 16 | (y & 0xffff0000)),
                                 (__m512i)vu_splat(x_weight | y_weight << 16));
}

/* pairs[h][k] holds the cells of lanes 8 h + k and 8 h + k + 4. */
typedef struct cell_sums {
    vu pairs[2][4];
} cell_sums;

LANE_FUNCTION vu weigh_cells(const brdf_cell *cells, const uint32_t *places, __m512i weights) {
    __m512i first = _mm512_castsi256_si512(_mm256_load_si256((const void *)brdf_cell_at(cells, places[0])));
    __m512i both =
        _mm512_inserti64x4(first, _mm256_load_si256((const void *)brdf_cell_at(cells, places[4])), 1);
    return (vu)_mm512_madd_epi16(both, weights);
}

/* Two at a time, since loads are what a look-up waits for. The barrier keeps the compiler from splitting
 * them. */
LANE_FUNCTION void load_places(const uint32_t *from, uint32_t places[8]) {
    UNROLLED
    for (int k = 0; k < 8; k += 2) {
        uint64_t both;
        memcpy(&both, from + k, sizeof both);
        __asm__("" : "+r"(both));
        places[k] = (uint32_t)both;
        places[k + 1] = (uint32_t)(both >> 32);
    }
}

LANE_FUNCTION void add_cells(cell_sums *sums, const brdf_cell *cells, const uint32_t *all_places, vu upper,
                             vu lower) {
    __m512i order = _mm512_setr_epi64(0, 1, 8, 9, 2, 3, 10, 11);
    UNROLLED
    for (int h = 0; h < 2; h++, order += 4) {
        uint32_t places[8];
        load_places(all_places + 8 * h, places);
        __m512i weights = _mm512_permutex2var_epi64((__m512i)upper, order, (__m512i)lower);
        sums->pairs[h][0] += weigh_cells(cells, places + 0, _mm512_shuffle_epi32(weights, _MM_PERM_AAAA));
        sums->pairs[h][1] += weigh_cells(cells, places + 1, _mm512_shuffle_epi32(weights, _MM_PERM_BBBB));
        sums->pairs[h][2] += weigh_cells(cells, places + 2, _mm512_shuffle_epi32(weights, _MM_PERM_CCCC));
        sums->pairs[h][3] += weigh_cells(cells, places + 3, _mm512_shuffle_epi32(weights, _MM_PERM_DDDD));
    }
}

LANE_FUNCTION void total_cells(const cell_sums *sums, vu channels[3]) {
    vf whole[4], columns[4];
    UNROLLED
    for (int k = 0; k < 4; k++) {
        vf first = (vf)sums->pairs[0][k], second = (vf)sums->pairs[1][k];
        whole[k] = (vf)((vu)_mm512_shuffle_f32x4(first, second, 0x88) +
                        (vu)_mm512_shuffle_f32x4(first, second, 0xdd));
    }
    transpose_quads(whole, columns);
    UNROLLED
    for (int c = 0; c < 3; c++)
        channels[c] = (vu)columns[c];
}

#endif
