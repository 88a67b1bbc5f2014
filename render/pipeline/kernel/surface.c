/* The surface at each pixel: its position, its frame, and the direction to the eye in that frame. */
#include "render/pipeline/kernel/walker.h"

/* The least cosine that wo is left with where an interpolated normal turns away from the eye. */
#define HORIZON 1e-3f

/* Where the tangent vanishes or lies along the normal, as at a pole, this small part of no special direction
 * takes over. */
static const vec3 spare_tangent = {0.53e-6f, 0.29e-6f, 0.11e-6f};

/* n x (t x n) is at right angles to n even if a method left n short. */
LANE_FUNCTION void set_frame(pixel_block *block, int v, v3 normal, v3 tangent) {
    v3 bitangent = v3_unit(v3_cross(normal, v3_add(tangent, v3_splat(spare_tangent))));
    block->normal[v] = normal;
    block->bitangent[v] = bitangent;
    block->tangent[v] = v3_cross(bitangent, normal);
}

static void turn_tangents(pixel_block *block, const brdf_instance *instance) {
    vf cosine = v_splat(instance->tangent_cosine), sine = v_splat(instance->tangent_sine);
    for (int v = 0; v < block->vectors; v++) {
        v3 t = block->tangent[v], s = block->bitangent[v];
        block->tangent[v] = v3_add_scaled(v3_scale(t, cosine), s, sine);
        block->bitangent[v] = v3_add_scaled(v3_scale(s, cosine), t, -sine);
    }
}

static void find_wo(pixel_block *block) {
    for (int v = 0; v < block->vectors; v++) {
        v3 p = block->position[v];
        v3 wo = v3_scale(
            (v3){v3_dot(p, block->tangent[v]), v3_dot(p, block->bitangent[v]), v3_dot(p, block->normal[v])},
            -v3_inverse_length(p));
        vmask hidden = v_less(wo.z, v_splat(HORIZON));
        if (v_mask_bits(hidden))
            wo = v3_select(hidden, v3_unit((v3){wo.x, wo.y, v_splat(HORIZON)}), wo);
        block->wo[v] = wo;
    }
}

LANE_FUNCTION void store_pixel_numbers(workspace *work, int v, pixel_spans own) {
    vf steps = steps_taken(&work->spans, work->block.first + v * LANES, own);
    vu_store(work->block.pixels + v * LANES,
             v_to_int(spread(work->details.pixel, own) + steps * work->column_step));
}

void KERNEL(find_pixels)(workspace *work) {
    for (int v = 0; v < work->block.vectors; v++)
        store_pixel_numbers(work, v, spans_at(&work->spans, work->block.first + v * LANES));
}

/* A normal map is in the frame of dP/du and dP/dv, which the object's tangent axis and angle do not turn. */
void KERNEL(find_surface)(workspace *work, const brdf_instance *instance) {
    const brdf_spans *spans = &work->spans;
    const span_details *details = &work->details;
    pixel_block *block = &work->block;
    for (int v = 0, pixel = block->first; v < block->vectors; v++, pixel += LANES) {
        pixel_spans own = spans_at(spans, pixel);
        vf w = v_load(spans->parameters + pixel);
        block->position[v] = interpolate_vector(&spans->position, own, w);
        set_frame(block, v, load_normals(spans, pixel), interpolate_vector(&details->tangent, own, w));
        store_pixel_numbers(work, v, own);
    }
    if (instance->object->normal_map) {
        const brdf_pbr *pbr = instance->object->pbr;
        KERNEL(perturb_normals)(work, instance->object->normal_map, pbr ? pbr->factors.relief_scale : 1);
        for (int v = 0; v < block->vectors; v++)
            set_frame(block, v, block->normal[v],
                      instance->object->use_tangent_axis
                          ? v3_cross(v3_splat(instance->tangent_axis), block->normal[v])
                          : block->tangent[v]);
    }
    if (instance->object->tangent_map) {
        KERNEL(steer_tangents)(work, instance->object->tangent_map);
        for (int v = 0; v < block->vectors; v++)
            set_frame(block, v, block->normal[v], block->tangent[v]);
    }
    if (instance->tangent_sine != 0)
        turn_tangents(block, instance);
    find_wo(block);
}
