/* Finds the pixels in which a soft shadow may change, by sweeping beams from the surface toward each soft
 * emitter. Elsewhere a pixel is lit or dark as its neighbours are, and needs no ray. However thin an object
 * is, its shadow is found.
 *
 * One beam stands for all of a surface within a tile. Where it meets an edge whose shadow is sharp, each
 * pixel's own beam is tried against that edge, unless there are many such. */
#include "render/environment/light.h"
#include "render/pipeline/kernel/adaptive.h"
#include "render/pipeline/kernel/beams.h"

#include <float.h>

enum { TILE = 8, MOST_SHARP_EDGES = 24 };

/* In tiles' widths. A tile that is deeper is taken as a near surface and a far one. */
#define DEEPEST_TILE 2.0f

/* In pixels. An edge lower than this over the tangent plane is the surface's own horizon, where the light
 * fades anyway. */
#define LOWEST_EDGE 0.25f

/* A penumbra is shaded at this many pixels across its width at least. A narrower one is sharp. */
#define PENUMBRA_POINTS 2.0f

/* A penumbra that is not sharp is looked at in every fourth pixel, and between them only where it bends. */
#define ROUGHEST_PENUMBRA 0.3f

/* Gaps are halved, so an edge that is not this much nearer than another seldom changes which are shaded. */
#define NOTABLY_NEARER 0.8f

/* The pixels of a tile whose nearness is in a range. */
typedef struct patch {
    int first; /* the tile's top left pixel */
    float least, most, steepest;
} patch;

/* In world space: balls that hold some pixels' surface, and the tangent plane at one of them. */
typedef struct balls {
    v3 centre, point, normal;
    vf radius, pixel_width;
} balls;

typedef struct patch_list {
    int count;
    patch patches[BLOCK_PIXELS];
    balls balls[BLOCK_VECTORS];
} patch_list;

/* Edges whose shadows are sharp wait for each other, so that a patch's pixels set up their beams once. */
typedef struct sharp_edges {
    int count;
    const brdf_edge *edges[MOST_SHARP_EDGES];
} sharp_edges;

/* Beams from patches, and what they meet. */
typedef struct edge_search {
    const workspace *work;
    const brdf_emitter *emitter;
    const patch_list *from;
    beams beams[BLOCK_VECTORS];
    vf widening[BLOCK_VECTORS];
    vf nearest[BLOCK_VECTORS];           /* edge that is not the horizon */
    unsigned met[BLOCK_VECTORS];         /* a broad penumbra */
    unsigned turned_away[BLOCK_VECTORS]; /* from all of the emitter, so that no penumbra shows */
    sharp_edges sharp[BLOCK_PIXELS];
} edge_search;

/* Visits each vector of pixels that has a part of the patch's tile. */
#define FOR_EACH_VECTOR(pixel, patch)                                                                        \
    for (int row_ = (patch)->first / LANES * LANES; row_ < (patch)->first + TILE; row_ += LANES)             \
        for (int(pixel) = row_; (pixel) < row_ + TILE * COLUMN; (pixel) += COLUMN)

LANE_FUNCTION vmask is_in_patch(const patch *p, int pixel, vf nearness) {
    return vu_equal(rows_at(pixel) / TILE, vu_splat((uint32_t)p->first % COLUMN / TILE)) &
           v_at_most(v_splat(p->least), nearness) & v_at_most(nearness, v_splat(p->most));
}

LANE_FUNCTION vf steepness(const band_planes *planes, int pixel) {
    return v_abs(v_load(planes->slopes[0] + pixel)) + v_abs(v_load(planes->slopes[1] + pixel));
}

/* Narrows the range to the pixels that are in it. If there are none, `most` is 0. */
static patch fit_patch(const band_planes *planes, patch p) {
    vf least = v_splat(INFINITY), most = v_splat(0), steepest = v_splat(0);
    FOR_EACH_VECTOR(pixel, &p) {
        vf nearness = v_load(planes->nearness + pixel);
        vmask inside = is_in_patch(&p, pixel, nearness);
        least = v_select(inside, v_min(nearness, least), least);
        most = v_select(inside, v_max(nearness, most), most);
        steepest = v_select(inside, v_max(steepness(planes, pixel), steepest), steepest);
    }
    return (patch){p.first, least_lane(least), -least_lane(-most), -least_lane(-steepest)};
}

/* The patch's pixel that is nearest to the middle of its tile, by columns and then by rows. */
static int middle_pixel(const band_planes *planes, const patch *p) {
    static const int outward[TILE] = {4, 3, 5, 2, 6, 1, 7, 0};
    for (int k = 0; k < TILE * TILE; k++) {
        int pixel = p->first + outward[k / TILE] * COLUMN + outward[k % TILE];
        if (planes->nearness[pixel] >= p->least && planes->nearness[pixel] <= p->most)
            return pixel;
    }
    return p->first;
}

/* `spread` is how far the surface reaches from `ray`, in pixels. */
LANE_FUNCTION balls enclose(const workspace *work, v3 ray, float spread, vf least, vf most, vf steepest) {
    vf back = 1.0f / least, front = 1.0f / most, width = back * (1 / work->lens.focal);
    v3 centre = v3_transform(work->frame->view.to_world, v3_scale(ray, 0.5f * (front + back))),
       size = v3_abs(centre);
    vf depth =
        0.5f * (back - front + v_min(steepest * back, v_splat(1)) * back) * v_rough_root(v3_dot(ray, ray));
    return (balls){.centre = centre,
                   .radius = spread * width + depth + 1e-6f * (size.x + size.y + size.z),
                   .pixel_width = width};
}

LANE_FUNCTION v3 world_normals(const workspace *work, vu packed) {
    return v3_turn(work->frame->view.to_world, unpack_normals(packed));
}

LANE_FUNCTION balls enclose_pixels(const workspace *work, int pixel) {
    vf nearness = v_load(work->planes.nearness + pixel);
    balls own = enclose(work, rays_through(&work->lens, work->top, vu_lanes() + (uint32_t)pixel, 0),
                        work->frame->sample_reach, nearness, nearness, steepness(&work->planes, pixel));
    own.point = own.centre;
    own.normal = world_normals(work, vu_load(work->planes.normal + pixel));
    return own;
}

static balls enclose_patches(const workspace *work, const patch *patches, int count) {
    float least[LANES], most[LANES], steepest[LANES], nearness[LANES];
    uint32_t firsts[LANES], middles[LANES], normals[LANES];
    for (int k = 0; k < LANES; k++) {
        const patch *p = &patches[k < count ? k : 0];
        least[k] = p->least;
        most[k] = p->most;
        steepest[k] = p->steepest;
        firsts[k] = (uint32_t)p->first;
        middles[k] = (uint32_t)middle_pixel(&work->planes, p);
        nearness[k] = work->planes.nearness[middles[k]];
        normals[k] = work->planes.normal[middles[k]];
    }
    balls all = enclose(work, rays_through(&work->lens, work->top, vu_load(firsts), 0.5f * (TILE - 1)),
                        0.75f * TILE, v_load(least), v_load(most), v_load(steepest));
    all.point = v3_transform(
        work->frame->view.to_world,
        v3_scale(rays_through(&work->lens, work->top, vu_load(middles), 0), 1.0f / v_load(nearness)));
    all.normal = world_normals(work, vu_load(normals));
    return all;
}

/* Where an edge comes closest to the beams' axes. */
typedef struct encounter {
    vmask meets, is_raised;
    vf distance; /* along the axis */
} encounter;

LANE_FUNCTION encounter approach(const beams *b, const balls *surface, const brdf_edge *edge) {
    v3 from = v3_sub(v3_splat(edge->from), b->origin), along = v3_splat(vec3_sub(edge->to, edge->from));
    vf start = v3_dot(from, b->axis), gain = v3_dot(along, b->axis),
       furthest = start + v_max(gain, v_splat(0)) + b->radius;
    v3 aside = v3_add_scaled(from, b->axis, -start), drift = v3_add_scaled(along, b->axis, -gain);
    vf closest = v_clamp(-v3_dot(aside, drift) / v3_dot(drift, drift), 0, 1),
       reach = b->radius + b->spread * furthest;
    aside = v3_add_scaled(aside, drift, closest);
    vmask meets = v_mask_of(b->lanes) & v_at_most(v3_dot(aside, aside), reach * reach) &
                  v_positive(furthest) & v_less(start + v_min(gain, v_splat(0)) - b->radius, b->length);
    if (!v_mask_bits(meets))
        return (encounter){meets, meets, start};
    vf height =
        v3_dot(v3_add_scaled(v3_sub(v3_splat(edge->from), surface->point), along, closest), surface->normal);
    return (encounter){meets, meets & v_less(LOWEST_EDGE * surface->pixel_width, height),
                       v_max(start + closest * gain, v_splat(0))};
}

/* Of a penumbra, in pixels for each unit of distance behind its edge. */
LANE_FUNCTION vf widening_of(const brdf_emitter *emitter, const balls *from, const beams *b) {
    return emitter->width / (emitter->directional ? from->pixel_width : from->pixel_width * b->length);
}

/* A pixel that faces away from the emitter is dark on both sides of an edge. */
static void mark_sharp_edges(edge_search *search, int index) {
    const patch *p = &search->from->patches[index];
    const sharp_edges *sharp = &search->sharp[index];
    const workspace *work = search->work;
    const band_planes *planes = &work->planes;
    FOR_EACH_VECTOR(pixel, p) {
        unsigned marked = lanes_with(vu_load(planes->sharp + pixel), search->emitter->bit);
        unsigned lanes = v_mask_bits(is_in_patch(p, pixel, v_load(planes->nearness + pixel))) & ~marked;
        if (!lanes)
            continue;
        balls own = enclose_pixels(work, pixel);
        beams b = aim_beams(search->emitter, own.centre, own.radius, lanes);
        vmask facing = v_positive(v3_dot(own.normal, b.axis) + b.spread), met = v_mask_of(0), raised = met;
        for (int k = 0; k < sharp->count; k++) {
            encounter with = approach(&b, &own, sharp->edges[k]);
            met |= with.meets;
            raised |= with.is_raised & facing;
        }
        add_bits(planes->crossed + pixel, met, search->emitter->bit);
        add_bits(planes->sharp + pixel, raised, search->emitter->bit | SOME_EMITTER);
        roughen(planes->roughness + pixel, raised, SHARP_ROUGHNESS);
    }
}

LANE_FUNCTION void add_sharp_edge(edge_search *search, int index, const brdf_edge *edge) {
    sharp_edges *sharp = &search->sharp[index];
    sharp->edges[sharp->count++] = edge;
    if (sharp->count == MOST_SHARP_EDGES)
        search->beams[index / LANES].lanes &= ~(1U << index % LANES);
}

/* Once a beam has met a broad penumbra, only a nearer edge, whose penumbra is narrower, can add anything. */
static void meet_edges(void *context, const brdf_edge *edges, uint32_t edge_count, const uint16_t *listed,
                       int count) {
    edge_search *search = context;
    for (int k = 0; k < count; k++) {
        int j = listed[k];
        beams *b = &search->beams[j];
        const balls *from = &search->from->balls[j];
        vf widening = search->widening[j];
        for (const brdf_edge *edge = edges; edge < edges + edge_count; edge++) {
            encounter with = approach(b, from, edge);
            if (!v_mask_bits(with.meets))
                continue;
            vmask is_broad =
                with.meets & v_less(v_splat(PENUMBRA_POINTS), (with.distance + from->radius) * widening);
            unsigned sharp = v_mask_bits(with.is_raised) & ~v_mask_bits(is_broad);
            for (unsigned lanes = sharp; lanes; lanes &= lanes - 1)
                add_sharp_edge(search, j * LANES + __builtin_ctz(lanes), edge);
            search->met[j] |= v_mask_bits(with.meets) & ~sharp;
            b->lanes &= ~(search->met[j] & search->turned_away[j]);
            search->nearest[j] = v_select(is_broad & with.is_raised, v_min(with.distance, search->nearest[j]),
                                          search->nearest[j]);
            vf enough = v_min(NOTABLY_NEARER * search->nearest[j], PENUMBRA_POINTS * WIDEST_GAP / widening);
            b->length = v_select(is_broad, v_min(enough - from->radius, b->length), b->length);
            b->lanes &= ~v_mask_bits(
                v_less(search->nearest[j] * widening, v_splat(PENUMBRA_POINTS / ROUGHEST_PENUMBRA)));
        }
    }
}

static void mark_penumbra(const band_planes *planes, const patch *p, uint32_t bit, float roughness) {
    FOR_EACH_VECTOR(pixel, p) {
        vmask inside = is_in_patch(p, pixel, v_load(planes->nearness + pixel));
        add_bits(planes->crossed + pixel, inside, bit);
        roughen(planes->roughness + pixel, inside, roughness);
    }
}

static void search_for_edges(const workspace *work, const brdf_view_emitter *view, const patch_list *from) {
    const int vectors = (from->count + LANES - 1) / LANES;
    edge_search search;
    search.work = work;
    search.emitter = view->emitter;
    search.from = from;
    for (int j = 0; j < vectors; j++) {
        const balls *own = &from->balls[j];
        search.beams[j] =
            aim_beams(view->emitter, own->centre, own->radius, first_lanes(from->count - j * LANES));
        search.widening[j] = widening_of(view->emitter, own, &search.beams[j]);
        search.nearest[j] = v_splat(INFINITY);
        search.met[j] = 0;
        search.turned_away[j] =
            v_mask_bits(v_negative(v3_dot(own->normal, search.beams[j].axis) + search.beams[j].spread));
    }
    for (int k = 0; k < from->count; k++)
        search.sharp[k].count = 0;
    KERNEL(sweep_beams)(view->silhouette, search.beams, vectors, meet_edges, &search);
    for (int k = 0; k < from->count; k++)
        if (search.sharp[k].count == MOST_SHARP_EDGES)
            mark_penumbra(&work->planes, &from->patches[k], view->emitter->bit, SHARP_ROUGHNESS);
        else if (search.sharp[k].count)
            mark_sharp_edges(&search, k);
    for (int j = 0; j < vectors; j++) {
        vf roughness =
            v_clamp(PENUMBRA_POINTS / (search.nearest[j] * search.widening[j]), 0, ROUGHEST_PENUMBRA);
        for (unsigned lanes = search.met[j]; lanes; lanes &= lanes - 1) {
            int k = __builtin_ctz(lanes);
            mark_penumbra(&work->planes, &from->patches[j * LANES + k], view->emitter->bit,
                          LANE(roughness, k));
        }
    }
}

static void add_patches(const workspace *work, int first, patch_list *list) {
    patch whole = fit_patch(&work->planes, (patch){.first = first, .least = FLT_MIN, .most = INFINITY});
    if (whole.most == 0)
        return;
    if ((whole.most - whole.least) * work->lens.focal <= DEEPEST_TILE * TILE * whole.most) {
        list->patches[list->count++] = whole;
        return;
    }
    float middle = 0.5f * (whole.least + whole.most);
    list->patches[list->count++] =
        fit_patch(&work->planes, (patch){.first = first, .least = whole.least, .most = middle});
    list->patches[list->count++] =
        fit_patch(&work->planes, (patch){.first = first, .least = middle, .most = whole.most});
}

/* Without a map or a silhouette, a shadow may be anywhere. */
static bool has_unknown_shadows(const brdf_frame *frame) {
    for (const brdf_view_emitter *view = frame->view.emitters;
         view < frame->view.emitters + frame->stage.emitter_count; view++)
        if (view->emitter->shadows && !view->map && !view->silhouette->is_complete)
            return true;
    return frame->stage.environment && frame->stage.environment->scene->environment->shadows;
}

void KERNEL(mark_penumbrae)(workspace *work) {
    const brdf_frame *frame = work->frame;
    const brdf_view_emitter *first = frame->view.emitters, *end = first + frame->stage.emitter_count;
    for (int pixel = 0, last = has_unknown_shadows(frame) ? frame->film.width * COLUMN : 0; pixel < last;
         pixel += LANES)
        roughen(work->planes.roughness + pixel, v_mask_of(~0U), 1);
    for (int x = 0; frame->stage.has_silhouettes && x < frame->film.width;) {
        patch_list list;
        for (list.count = 0; x < frame->film.width && list.count + 2 * COLUMN / TILE <= BLOCK_PIXELS;
             x += TILE)
            for (int row = 0; row < COLUMN; row += TILE)
                add_patches(work, x * COLUMN + row, &list);
        for (int k = 0; k < list.count; k += LANES)
            list.balls[k / LANES] = enclose_patches(work, list.patches + k, list.count - k);
        for (const brdf_view_emitter *view = first; view < end; view++)
            if (view->silhouette->is_complete)
                search_for_edges(work, view, &list);
    }
}
