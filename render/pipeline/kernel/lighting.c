/* Radiance: the sum over lights of f x cos(theta_i) x (intensity / r^2, or irradiance). */
#include "render/pipeline/kernel/lighting.h"
#include "common/clock.h"
#include "render/pipeline/kernel/beams.h"
#include "render/pipeline/kernel/environment.h"
#include "render/pipeline/kernel/pbr.h"

/* Within a highlight, shaded normals are at most this many of its narrow angles apart. */
#define HIGHLIGHT_STEP 2.0f

LANE_FUNCTION void find_lit(const pixel_block *block, vec3 light, bool directional, lit_vectors *lit) {
    int count = 0;
    for (int v = 0; v < block->vectors; v++)
        count = list_if_facing(block, v,
                               directional ? v3_splat(light) : v3_sub(v3_splat(light), block->position[v]),
                               directional, lit, count);
    lit->count = count;
}

static void reflect_by_reference(const brdf_object *object, const pixel_block *block, const lit_vectors *lit,
                                 const float power[3], vf (*radiance)[3]) {
    for (int j = 0; j < lit->count; j++) {
        int v = lit->index[j];
        for (unsigned lanes = v_mask_bits(v_positive(lit->weight[j])) & first_lanes(block->count - v * LANES);
             lanes; lanes &= lanes - 1) {
            int k = __builtin_ctz(lanes);
            float f[3];
            object->reference(object->reference_context, v3_lane(&lit->wi[j], k), v3_lane(&block->wo[v], k),
                              f);
            for (int c = 0; c < 3; c++)
                LANE(radiance[v][c], k) += f[c] * power[c] * LANE(lit->weight[j], k);
        }
    }
}

void KERNEL(reflect)(const brdf_instance *instance, const pixel_block *block, const lit_vectors *lit,
                     const float power[3], vf (*radiance)[3]) {
    if (instance->material)
        KERNEL(reflect_by_maps)(instance->material, block, lit, power, radiance);
    else if (instance->object->pbr)
        KERNEL(reflect_by_pbr)(instance->object->pbr, block, lit, power, radiance);
    else
        reflect_by_reference(instance->object, block, lit, power, radiance);
}

void KERNEL(shine)(const pixel_block *block, const brdf_view_light *light, lit_vectors *lit) {
    if (light->source->directional)
        find_lit(block, light->vector, true, lit);
    else
        find_lit(block, light->vector, false, lit);
}

static void add_light(workspace *work, const brdf_instance *instance, const brdf_view_light *light,
                      const brdf_light_map *map, const vf *seen) {
    lit_vectors lit;
    KERNEL(shine)(&work->block, light, &lit);
    if (light->source->shadows && lit.count && work->frame->stage.occluders.count) {
        double start = clock_seconds();
        KERNEL(cast_shadows)(work, light->source, map, seen, &lit);
        work->tally.shadow_seconds += clock_seconds() - start;
    }
    KERNEL(reflect)(instance, &work->block, &lit, light->power, work->block.radiance);
}

/* What the planes know of a block's points. */
typedef struct recollection {
    shadow_source source;
    uint32_t pixels[BLOCK_PIXELS];                  /* whose centres stand for them */
    uint32_t known[BLOCK_PIXELS];                   /* the emitters for which they do */
    uint32_t lit[BLOCK_PIXELS], dark[BLOCK_PIXELS]; /* among those */
} recollection;

static void recollect(const workspace *work, shadow_source source, recollection *out) {
    const pixel_block *block = &work->block;
    const band_planes planes = work->planes;
    out->source = work->frame->stage.slot_count ? source : SHADOWS_AFRESH;
    for (int k = 0; out->source != SHADOWS_AFRESH && k < block->vectors * LANES; k++) {
        const uint32_t host = source == SHADOWS_OF_HOSTS ? planes.hosts[block->pixels[k]] : block->pixels[k],
                       pixel = host & ~OFF_PLANE;
        uint32_t known = source == SHADOWS_OF_CENTRES ? ~0U : host == NO_HOST ? 0 : ~planes.crossed[pixel];
        known &= host & OFF_PLANE ? work->frame->stage.soft_slots : ~0U;
        out->pixels[k] = pixel;
        out->known[k] = known;
        out->lit[k] = known ? planes.lit[pixel] & known : 0;
        out->dark[k] = known ? planes.dark[pixel] & known : 0;
    }
}

static void forget_shadows(const pixel_block *block, vf *seen) {
    for (int v = 0; v < block->vectors; v++)
        seen[v] = v_splat(UNKNOWN);
}

/* A mapped emitter's plane is set only where a pixel is partly lit. */
static void recall_shadows(const workspace *work, const brdf_view_emitter *view, const recollection *from,
                           vf *seen) {
    const uint32_t bit = view->emitter->bit;
    const float *plane = seen_plane(&work->planes, __builtin_ctz(bit));
    for (int v = 0; v < work->block.vectors; v++) {
        unsigned stored = lanes_with(vu_load(from->known + v * LANES), bit);
        seen[v] = v_splat(UNKNOWN);
        if (view->map) {
            const unsigned lit = lanes_with(vu_load(from->lit + v * LANES), bit),
                           dark = lanes_with(vu_load(from->dark + v * LANES), bit);
            seen[v] = v_select(v_mask_of(lit | dark), v_one_where(v_mask_of(lit)), seen[v]);
            stored = lit & dark;
        }
        for (; stored; stored &= stored - 1)
            LANE(seen[v], __builtin_ctz(stored)) = plane[from->pixels[v * LANES + __builtin_ctz(stored)]];
    }
}

static void record_shadows(const workspace *work, const brdf_emitter *emitter, const vf *seen) {
    float *plane = seen_plane(&work->planes, __builtin_ctz(emitter->bit));
    for (int k = 0; k < work->block.count; k++)
        plane[work->block.pixels[k]] = LANE(seen[k / LANES], k % LANES);
}

static void add_emitter(workspace *work, const brdf_instance *instance, const brdf_view_emitter *view,
                        const recollection *known) {
    const brdf_emitter *emitter = view->emitter;
    const bool is_kept =
        known->source != SHADOWS_AFRESH && emitter->bit && (view->map || view->silhouette->is_complete);
    vf seen[BLOCK_VECTORS];
    if (is_kept)
        recall_shadows(work, view, known, seen);
    else
        forget_shadows(&work->block, seen);
    if (!emitter->is_soft) {
        add_light(work, instance, &work->frame->view.lights[emitter->first_light], view->map, seen);
        return;
    }
    KERNEL(add_softbox)(work, instance, view, seen);
    if (is_kept && known->source == SHADOWS_OF_CENTRES)
        record_shadows(work, emitter, seen);
}

void KERNEL(light_block)(workspace *work, const brdf_instance *instance, shadow_source source) {
    const brdf_frame *frame = work->frame;
    pixel_block *block = &work->block;
    for (int v = 0; v < block->vectors; v++)
        block->radiance[v][0] = block->radiance[v][1] = block->radiance[v][2] = v_splat(0);
    if (instance->material)
        KERNEL(look_up_wo)(instance->material, block);
    const brdf_pbr *pbr = instance->object->pbr;
    if (pbr)
        KERNEL(find_pbr)(work, pbr);
    recollection known;
    recollect(work, source, &known);
    for (size_t k = 0; k < frame->stage.emitter_count; k++)
        add_emitter(work, instance, &frame->view.emitters[k], &known);
    if (frame->stage.environment && pbr)
        KERNEL(occlude)(work, pbr);
    if (frame->stage.environment)
        KERNEL(add_environment)(work, instance);
    if (pbr)
        KERNEL(add_emission)(work, pbr);
    work->tally.shaded += (size_t)block->count;
}

/* The further the nearest half vector is from the normal, the more the normal can turn before a highlight
 * shows. An environment has a highlight everywhere. */
void KERNEL(find_leeway)(const workspace *work, const brdf_instance *instance, vf *leeway) {
    const brdf_frame *frame = work->frame;
    const pixel_block *block = &work->block;
    const brdf_highlight highlight = instance->highlight;
    for (int v = 0; v < block->vectors; v++) {
        v3 from_eye = v3_unit(block->position[v]);
        vf nearest = v_splat(frame->stage.environment ? 0 : 1);
        for (size_t k = 0; k < frame->stage.emitter_count; k++) {
            vf sine;
            v3 half = v3_sub(face_emitter(&frame->view.emitters[k], block->position[v], &sine), from_eye);
            vf height = v_max(v3_dot(half, block->normal[v]), v_splat(0));
            nearest = v_min(
                v_rough_root(v_max(1.0f - v_rough_ratio(height * height, v3_dot(half, half) + TINY_SQUARE),
                                   v_splat(0))) -
                    0.5f * sine,
                nearest);
        }
        leeway[v] =
            v_max(nearest * (highlight.narrow / highlight.wide), v_splat(HIGHLIGHT_STEP * highlight.narrow));
    }
}
