/* Reading a batch of spans by pixel. */
#ifndef BRDF_PIPELINE_KERNEL_WALKER_H
#define BRDF_PIPELINE_KERNEL_WALKER_H

#include "render/pipeline/kernel/stages.h"

/* The spans of LANES neighbouring pixels. They are among LANES neighbouring spans, so one load and one
 * permute hand each pixel its span's value, with no gather. */
typedef struct pixel_spans {
    int first;
    vu offsets;
} pixel_spans;

LANE_FUNCTION pixel_spans spans_at(const brdf_spans *spans, int pixel) {
    return (pixel_spans){spans->owners[pixel], vu_load_bytes(spans->owners + pixel) - spans->owners[pixel]};
}

LANE_FUNCTION vf spread(const float *per_span, pixel_spans own) {
    return v_permute(v_load(per_span + own.first), own.offsets);
}

/* How far along its span each pixel is, from 0 to m. Lanes past the batch's end repeat its last pixel. */
LANE_FUNCTION vf steps_taken(const brdf_spans *spans, int pixel, pixel_spans own) {
    vf start = v_permute(v_to_float(vu_load(spans->start + own.first)), own.offsets);
    return v_min(v_count_from(pixel), v_splat((float)(spans->pixel_count - 1))) - start;
}

LANE_FUNCTION vf interpolate(const float *first, const float *change, pixel_spans own, vf w) {
    return spread(first, own) + w * spread(change, own);
}

LANE_FUNCTION v3 interpolate_vector(const brdf_span_vector *v, pixel_spans own, vf w) {
    return (v3){interpolate(v->first[0], v->change[0], own, w),
                interpolate(v->first[1], v->change[1], own, w),
                interpolate(v->first[2], v->change[2], own, w)};
}

LANE_FUNCTION v3 load_normals(const brdf_spans *spans, int pixel) {
    return (v3){v_load(spans->normals[0] + pixel), v_load(spans->normals[1] + pixel),
                v_load(spans->normals[2] + pixel)};
}

LANE_FUNCTION void store_normals(brdf_spans *spans, int pixel, v3 normal) {
    v_store(spans->normals[0] + pixel, normal.x);
    v_store(spans->normals[1] + pixel, normal.y);
    v_store(spans->normals[2] + pixel, normal.z);
}

#endif
