/* The steps of an adaptive band, which shades few of its pixels and fewer of its samples. In order: */
#ifndef BRDF_PIPELINE_KERNEL_ADAPTIVE_H
#define BRDF_PIPELINE_KERNEL_ADAPTIVE_H

#include "render/pipeline/kernel/stages.h"

/* Finds the triangle, depth and normal at each pixel's centre, and where the surface is not smooth. Returns
 * the share of the covered pixels where it is not. */
float KERNEL(survey_centres)(workspace *work);

/* A part of that, for one block: sets `lit` and `dark`, and `seen` where a pixel is both. */
void KERNEL(survey_hard_shadows)(workspace *work, const brdf_instance *instance);

/* Keeps gaps from being filled in across the edges of those shadows. */
void KERNEL(mark_hard_shadows)(workspace *work);

/* Marks the pixels that a penumbra may cross. */
void KERNEL(mark_penumbrae)(workspace *work);

/* Gives each centre its radiance, by shading it or from its neighbours. */
void KERNEL(shade_centres)(workspace *work);

/* Sums the samples of each pixel, and shades those for which its centre cannot stand. */
void KERNEL(gather_samples)(workspace *work);

/* Adds the `lanes` of a vector of pixels to the `count` runs that are to be shaded, and returns the new
 * count. */
LANE_FUNCTION uint32_t ask_for(const workspace *work, uint32_t count, int pixel, vu triangles,
                               unsigned lanes) {
    uint32_t x = (uint32_t)pixel / COLUMN;
    vu_store_chosen(work->found.triangles + count, lanes, triangles);
    vu_store_chosen(work->found.places + count, lanes,
                    rows_at(pixel) << 2 * COLUMN_BITS | (x << COLUMN_BITS | x));
    return count + (uint32_t)__builtin_popcount(lanes);
}

LANE_FUNCTION void add_bits(uint32_t *plane, vmask lanes, uint32_t bits) {
    vu_store(plane, vu_load(plane) | vu_select(lanes, vu_splat(bits), vu_splat(0)));
}

LANE_FUNCTION void roughen(float *plane, vmask lanes, float roughness) {
    v_store(plane, v_max(v_select(lanes, v_splat(roughness), v_splat(0)), v_load(plane)));
}

LANE_FUNCTION vmask is_covered(vu triangles) {
    return vu_differ(triangles, vu_splat(NO_TRIANGLE));
}

/* The lanes in which two triangles are of different objects, or only one is there. */
LANE_FUNCTION vmask objects_differ(const workspace *work, vu a, vu b) {
    const brdf_chunk *chunks = work->frame->stage.chunks;
    vmask differ = vu_differ(a >> BRDF_CHUNK_BITS, b >> BRDF_CHUNK_BITS);
    unsigned lanes = v_mask_bits(differ);
    if (!lanes)
        return differ;
    for (unsigned left = v_mask_bits(differ & is_covered(a) & is_covered(b)); left; left &= left - 1) {
        int k = __builtin_ctz(left);
        lanes ^= (unsigned)(chunks[LANE(a, k) >> BRDF_CHUNK_BITS].instance ==
                            chunks[LANE(b, k) >> BRDF_CHUNK_BITS].instance)
                 << k;
    }
    return v_mask_of(lanes);
}

#endif
