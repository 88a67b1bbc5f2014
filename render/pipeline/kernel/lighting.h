/* What the lights' stages share. */
#ifndef BRDF_PIPELINE_KERNEL_LIGHTING_H
#define BRDF_PIPELINE_KERNEL_LIGHTING_H

#include "render/pipeline/kernel/stages.h"

/* Lists the vector if some pixel of it faces the light; the others cost nothing more. `to_light` is in view
 * space, and a unit vector for a distant light. */
LANE_FUNCTION int list_if_facing(const pixel_block *block, int v, v3 to_light, bool directional,
                                 lit_vectors *lit, int count) {
    vf height = v3_dot(to_light, block->normal[v]),
       nearness = directional ? v_splat(1) : v3_inverse_length(to_light);
    v3 wi = v3_scale((v3){v3_dot(to_light, block->tangent[v]), v3_dot(to_light, block->bitangent[v]),
                          v_max(height, v_splat(0))},
                     nearness);
    lit->index[count] = v;
    lit->wi[count] = wi;
    lit->weight[count] = wi.z * nearness * nearness;
    return count + (v_mask_bits(v_positive(height)) != 0);
}

/* Lists the vectors that face one light. */
void KERNEL(shine)(const pixel_block *block, const brdf_view_light *light, lit_vectors *lit);

/* Adds a soft emitter's light. With a silhouette, `seen` is the share of it that no shadow takes, and is
 * found where it is unknown. */
void KERNEL(add_softbox)(workspace *work, const brdf_instance *instance, const brdf_view_emitter *view,
                         vf *seen);

#endif
