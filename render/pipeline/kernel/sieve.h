/* The tests that a sample of a triangle must pass, beside being the nearest so far, where its object has
 * holes or is see-through. */
#ifndef BRDF_PIPELINE_KERNEL_SIEVE_H
#define BRDF_PIPELINE_KERNEL_SIEVE_H

#include "render/pipeline/kernel/texture.h"
#include "render/pipeline/kernel/triangles.h"

typedef struct sieve {
    const float *ceiling;     /* NULL, or for each pixel the nearness that a sample must lie behind */
    const brdf_cutout *holes; /* or NULL */

    /* Of the triangle, for the holes. */
    triangle_planes planes;
    vf uv[2][3];
} sieve;

static inline void set_sieve_triangle(sieve *by, const brdf_instance *instance, const uint32_t indices[3]) {
    const brdf_packed_mesh *mesh = instance->mesh;
    v3 corners[3];
    for (int k = 0; k < 3; k++) {
        corners[k] = v3_transform(instance->to_view, v3_splat(vec3_load(mesh->positions[indices[k]].at)));
        by->uv[0][k] = v_splat(mesh->normals[indices[k]].at[3]);
        by->uv[1][k] = v_splat(mesh->tangents[indices[k]].at[3]);
    }
    by->planes = find_planes(corners);
}

/* Of the `lanes` of a vector of samples at (x, y), from `pixel` on, those that pass. */
LANE_FUNCTION vmask sift(const sieve *by, const brdf_lens *lens, int pixel, vf x, vf y, vf nearness,
                         vmask lanes) {
    if (by->ceiling)
        lanes &= v_less(nearness, v_load(by->ceiling + pixel));
    if (!by->holes || !v_mask_bits(lanes))
        return lanes;
    const float per_pixel = 1 / lens->focal;
    weights at =
        find_weights(&by->planes, (x - lens->centre_x) * per_pixel, (y - lens->centre_y) * per_pixel);
    return lanes & KERNEL(cutout_covers)(by->holes, blend(by->uv[0][0], by->uv[0][1], by->uv[0][2], at),
                                         blend(by->uv[1][0], by->uv[1][1], by->uv[1][2], at));
}

#endif
