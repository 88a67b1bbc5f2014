/* Looking up textures. A texel is three values and alpha, from 0 to 1. */
#ifndef BRDF_PIPELINE_KERNEL_TEXTURE_H
#define BRDF_PIPELINE_KERNEL_TEXTURE_H

#include "render/pipeline/kernel/walker.h"

/* For vector `v` of the block, filtered over each sample's footprint. */
void KERNEL(sample_texture)(const workspace *work, const brdf_texture *texture, int v, vf texel[4]);

/* As brdf_cutout_covers. */
vmask KERNEL(cutout_covers)(const brdf_cutout *cutout, vf u, vf v);

#endif
