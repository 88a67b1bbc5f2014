/* Shading a mesh file's own material. In the order in which a block passes through them: */
#ifndef BRDF_PIPELINE_KERNEL_PBR_H
#define BRDF_PIPELINE_KERNEL_PBR_H

#include "render/pipeline/kernel/stages.h"

/* Looks up the maps, and works out all that does not depend on the light. */
void KERNEL(find_pbr)(workspace *work, const brdf_pbr *pbr);

/* As KERNEL(reflect). */
void KERNEL(reflect_by_pbr)(const brdf_pbr *pbr, const pixel_block *block, const lit_vectors *lit,
                            const float power[3], vf (*radiance)[3]);

/* From now on the block reflects only what its occlusion map lets through, which is for an environment. */
void KERNEL(occlude)(workspace *work, const brdf_pbr *pbr);

void KERNEL(add_emission)(workspace *work, const brdf_pbr *pbr);

/* Of vector `v`: the share of each pixel that the surface covers, and the share of what lies behind that
 * still shows. */
vf KERNEL(find_opacity)(const workspace *work, const brdf_pbr *pbr, int v, vf shown[3]);

#endif
