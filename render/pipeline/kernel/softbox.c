/* A soft light is a sum over its fixed points and, near a sharp highlight, over the points of focus.h. The
 * balance heuristic weighs the two sets (Veach and Guibas 1995), and the weights are rescaled to add up to
 * the light's power, so that a matte base stays even. */
#include "common/clock.h"
#include "render/pipeline/kernel/focus.h"
#include "render/pipeline/kernel/lighting.h"

/* Of what is seen of a soft light, this much is shared by all its lights, lest none of them be near the cells
 * that are seen. */
#define SHARED_LIGHT 0.05f

/* A Fibonacci lattice, shifted to have its middle point in the middle. */
enum { FOCUSED_POINTS = 13, LATTICE_STEP = 8, LATTICE_SHIFT = 10 };

typedef struct softbox_sum {
    workspace *work;
    const brdf_instance *instance;
    const brdf_view_emitter *view;
    bool casts_rays;
    unsigned shown[BLOCK_VECTORS]; /* the lanes that are not known to be dark */
    bool is_focused[BLOCK_VECTORS];
    focus foci[BLOCK_VECTORS];
    vf weights[BLOCK_VECTORS];     /* of the points so far, where it is focused */
    vf radiance[BLOCK_VECTORS][3]; /* without the penumbra */
    vf whole[BLOCK_VECTORS],
        left[BLOCK_VECTORS]; /* its channels' sum, and what the penumbra leaves of that */
    soft_shadow shadow;
} softbox_sum;

/* The surface hides the part of the light that is below its horizon, which shading leaves out already. So a
 * cell keeps the share that is seen of its part above, and one that has none takes the others' mean. */
static void overlook_horizon(const pixel_block *block, int v, const brdf_view_emitter *view,
                             vf cells[BRDF_CELLS]) {
    const v3 normal = block->normal[v];
    const vf middle = v3_dot(view->emitter->directional ? v3_splat(view->centre)
                                                        : v3_sub(v3_splat(view->centre), block->position[v]),
                             normal);
    const vf rises[2] = {v3_dot(v3_splat(view->halves[0]), normal),
                         v3_dot(v3_splat(view->halves[1]), normal)};
    const vf reach = v_abs(rises[0]) + v_abs(rises[1]);
    if (!v_mask_bits(v_less(middle, reach)))
        return;
    const vf per_cell = (0.5f * BRDF_CELL_ROWS) / (reach + 1e-20f);
    vf above[BRDF_CELLS], all_above = v_splat(1e-20f), all_seen = v_splat(0);
    for (int c = 0; c < BRDF_CELLS; c++) {
        const int x = 2 * (c % BRDF_CELL_ROWS) + 1 - BRDF_CELL_ROWS,
                  y = 2 * (c / BRDF_CELL_ROWS) + 1 - BRDF_CELL_ROWS;
        above[c] =
            v_clamp(0.5f + (middle + ((float)x * rises[0] + (float)y * rises[1]) * (1.0f / BRDF_CELL_ROWS)) *
                               per_cell,
                    0, 1);
        cells[c] = v_min(cells[c], above[c]);
        all_above += above[c];
        all_seen += cells[c];
    }
    const vf mean = all_seen / all_above;
    for (int c = 0; c < BRDF_CELLS; c++)
        cells[c] += (1.0f - above[c]) * mean;
}

/* Each of an emitter's lights is dimmed by the cells around it. The lights are not spread evenly over the
 * cells, so the cells are rescaled for the lights to keep, together, just the share that is seen. */
static void even_out_cells(const brdf_emitter *emitter, vf cells[BRDF_CELLS]) {
    vf seen = v_splat(0), kept = v_splat(0);
    for (int c = 0; c < BRDF_CELLS; c++) {
        seen += cells[c] * (1.0f / BRDF_CELLS);
        kept += cells[c] * emitter->cell_shares[c];
    }
    vf scale = seen / (kept + SHARED_LIGHT * seen + 1e-20f);
    for (int c = 0; c < BRDF_CELLS; c++)
        cells[c] = (cells[c] + SHARED_LIGHT * seen) * scale;
}

LANE_FUNCTION vf share_of_light(const vf cells[BRDF_CELLS], const brdf_cell_blend *blend) {
    vf share = v_splat(0);
    UNROLLED
    for (int k = 0; k < 4; k++)
        share += blend->weights[k] * cells[blend->cells[k]];
    return share;
}

/* The same for a place that differs between lanes. */
LANE_FUNCTION vf share_at(const vf cells[BRDF_CELLS], const vf u[2]) {
    vf tents[2][BRDF_CELL_ROWS], share = v_splat(0);
    for (int side = 0; side < 2; side++) {
        const vf at = v_clamp((u[side] + 1.0f) * (0.5f * BRDF_CELL_ROWS) - 0.5f, 0, BRDF_CELL_ROWS - 1);
        for (int k = 0; k < BRDF_CELL_ROWS; k++)
            tents[side][k] = v_max(1.0f - v_abs(at - (float)k), v_splat(0));
    }
    for (int c = 0; c < BRDF_CELLS; c++)
        share += cells[c] * tents[0][c % BRDF_CELL_ROWS] * tents[1][c / BRDF_CELL_ROWS];
    return share;
}

/* Notes that the penumbra leaves `share` of what a point has just added. */
LANE_FUNCTION void dim_addition(softbox_sum *sum, int v, vf share) {
    const vf whole = sum->radiance[v][0] + sum->radiance[v][1] + sum->radiance[v][2];
    sum->left[v] += (whole - sum->whole[v]) * share;
    sum->whole[v] = whole;
}

/* Of a fixed point at which the added ones have that density. An added point has `strength` times as much. */
LANE_FUNCTION vf balance(const softbox_sum *sum, int v, vf density) {
    const float ratio = FOCUSED_POINTS / (float)sum->view->emitter->light_count;
    return 1.0f / (1.0f + ratio * sum->foci[v].strength * density);
}

static void reflect_point(softbox_sum *sum, const v3 *targets, const float power[3], lit_vectors *lit) {
    if (sum->casts_rays && lit->count) {
        double start = clock_seconds();
        KERNEL(cast_rays)
        (sum->work, &sum->work->frame->stage.occluders, targets, sum->view->emitter->directional, lit);
        sum->work->tally.shadow_seconds += clock_seconds() - start;
    }
    if (lit->count)
        KERNEL(reflect)(sum->instance, &sum->work->block, lit, power, sum->radiance);
}

static void add_fixed_point(softbox_sum *sum, const brdf_view_light *light) {
    const pixel_block *block = &sum->work->block;
    vf weights[BLOCK_VECTORS];
    v3 targets[BLOCK_VECTORS];
    for (int v = 0; v < block->vectors; v++) {
        if (!sum->is_focused[v])
            continue;
        const vf x = v_splat(light->blend.place[0]);
        const crowding second = second_crowding(&sum->foci[v], x);
        weights[v] = balance(
            sum, v, density_at(&sum->foci[v].first, x) * density_at(&second, v_splat(light->blend.place[1])));
        sum->weights[v] += weights[v];
    }
    lit_vectors lit;
    int count = 0;
    KERNEL(shine)(block, light, &lit);
    for (int j = 0; j < lit.count; j++) {
        const int v = lit.index[j];
        lit.index[count] = v;
        lit.wi[count] = lit.wi[j];
        lit.weight[count] = sum->is_focused[v] ? lit.weight[j] * weights[v] : lit.weight[j];
        count += sum->shown[v] != 0;
    }
    lit.count = count;
    for (int j = 0; sum->casts_rays && j < count; j++)
        targets[j] = v3_splat(light->source->vector);
    reflect_point(sum, targets, light->power, &lit);
    for (int j = 0; j < lit.count; j++)
        if (sum->shadow.partly_lit[lit.index[j]])
            dim_addition(sum, lit.index[j], share_of_light(sum->shadow.cells[lit.index[j]], &light->blend));
}

LANE_FUNCTION v3 point_on(vec3 centre, vec3 first, vec3 second, vf x, vf y) {
    return v3_add_scaled(v3_add_scaled(v3_splat(centre), v3_splat(first), x), v3_splat(second), y);
}

static void add_focused_point(softbox_sum *sum, int number, const float power[3]) {
    const pixel_block *block = &sum->work->block;
    const brdf_view_emitter *view = sum->view;
    const brdf_emitter *emitter = view->emitter;
    const int row = (number * LATTICE_STEP + LATTICE_SHIFT) % FOCUSED_POINTS;
    const float shares[2] = {((float)number + 0.5f) / FOCUSED_POINTS, ((float)row + 0.5f) / FOCUSED_POINTS};
    vf places[BLOCK_VECTORS][2];
    v3 targets[BLOCK_VECTORS];
    lit_vectors lit;
    lit.count = 0;
    for (int v = 0; v < block->vectors; v++) {
        if (!sum->is_focused[v])
            continue;
        const focus *own = &sum->foci[v];
        const vf x = places[v][0] = place_at(&own->first, shares[0]);
        const crowding second = second_crowding(own, x);
        const vf y = places[v][1] = place_at(&second, shares[1]);
        const vf weight =
            own->strength * balance(sum, v, density_at(&own->first, x) * density_at(&second, y));
        const v3 point = point_on(view->centre, view->halves[0], view->halves[1], x, y);
        const int j = lit.count;
        sum->weights[v] += weight;
        lit.count = list_if_facing(block, v,
                                   emitter->directional ? v3_unit(point) : v3_sub(point, block->position[v]),
                                   emitter->directional, &lit, j);
        lit.weight[j] *= weight;
        if (sum->casts_rays)
            targets[j] = point_on(emitter->centre, emitter->sides[0], emitter->sides[1], 0.5f * x, 0.5f * y);
    }
    reflect_point(sum, targets, power, &lit);
    for (int j = 0; j < lit.count; j++) {
        const int v = lit.index[j];
        if (sum->shadow.partly_lit[v])
            dim_addition(sum, v, share_at(sum->shadow.cells[v], places[v]));
    }
}

/* The radiance without a penumbra, times the share of it that the penumbra leaves (Heitz, Hill and McGuire
 * 2018). That share changes more slowly than the radiance, so nearby points can use it too. */
void KERNEL(add_softbox)(workspace *work, const brdf_instance *instance, const brdf_view_emitter *view,
                         vf *seen) {
    const brdf_emitter *emitter = view->emitter;
    const brdf_view_light *first = work->frame->view.lights + emitter->first_light;
    const bool is_outlined = view->silhouette->is_complete;
    pixel_block *block = &work->block;
    softbox_sum sum;
    sum.work = work, sum.instance = instance, sum.view = view;
    sum.casts_rays = emitter->shadows && !is_outlined;
    memset(sum.shadow.partly_lit, 0, sizeof sum.shadow.partly_lit);
    if (is_outlined) {
        double start = clock_seconds();
        KERNEL(find_soft_shadow)(work, view, seen, &sum.shadow);
        work->tally.shadow_seconds += clock_seconds() - start;
    }
    bool is_focused = false;
    for (int v = 0; v < block->vectors; v++) {
        sum.radiance[v][0] = sum.radiance[v][1] = sum.radiance[v][2] = sum.whole[v] = sum.left[v] =
            sum.weights[v] = v_splat(0);
        sum.shown[v] = is_outlined ? v_mask_bits(v_positive(seen[v])) : 1;
        sum.is_focused[v] = sum.shown[v] && instance->shape.xx > 0 &&
                            find_focus(block, v, &instance->shape, view, &sum.foci[v]);
        is_focused |= sum.is_focused[v];
        if (!sum.shadow.partly_lit[v])
            continue;
        overlook_horizon(block, v, view, sum.shadow.cells[v]);
        even_out_cells(emitter, sum.shadow.cells[v]);
    }
    for (size_t k = 0; k < emitter->light_count; k++)
        add_fixed_point(&sum, &first[k]);
    for (int k = 0; is_focused && k < FOCUSED_POINTS; k++)
        add_focused_point(&sum, k, first->power);
    for (int v = 0; v < block->vectors; v++) {
        vf share = v_splat(1);
        if (is_outlined) {
            seen[v] =
                v_max(v_select(v_mask_of(sum.shadow.partly_lit[v]), sum.left[v] / sum.whole[v], seen[v]),
                      v_splat(FACING_AWAY));
            share = seen[v];
        }
        if (sum.is_focused[v])
            share *= (float)emitter->light_count / sum.weights[v];
        for (int c = 0; c < 3; c++)
            block->radiance[v][c] += v_select(v_positive(share), share * sum.radiance[v][c], v_splat(0));
    }
}
