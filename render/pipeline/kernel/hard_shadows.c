/* Finds, before any shading, how much of each pixel each mapped light reaches. One look at the map settles
 * most pixels whole. In the others each sample is tried, on the plane of the centre's triangle. So a shadow's
 * edge is anti-aliased although only the centre is shaded, and no wire is too thin to be found. */
#include "render/pipeline/kernel/adaptive.h"
#include "render/pipeline/kernel/map_reading.h"
#include "render/pipeline/kernel/rays.h"

/* A surface that is seen more nearly edge on than this cosine is taken to be seen at it. */
#define MOST_GRAZING 0.02f

/* A vector of a block's pixels, in world space. */
typedef struct footing {
    v3 origin, lift, face, normal;
    v3 steps[2];      /* along the face, to the next column and the next row */
    vf approaches[2]; /* the change of 1 / z over each step, as a share of it */
    vf width, radius; /* of a pixel across the line of sight, and of its samples along the face */
} footing;

/* The pixels that one light's map did not settle: an origin, two steps and their approaches, and the
 * leniency. */
enum { ORIGIN = 0, STEPS = 3, APPROACHES = 9, LENIENCY = 11, DOUBT_FIELDS };

typedef struct doubts {
    int count;
    uint32_t indices[BLOCK_PIXELS + LANES]; /* in the block */
    uint32_t fields[DOUBT_FIELDS][BLOCK_PIXELS + LANES];
} doubts;

typedef struct survey {
    footing footings[BLOCK_VECTORS];
    uint32_t lit[BLOCK_PIXELS], dark[BLOCK_PIXELS];
    doubts doubts;
} survey;

LANE_FUNCTION v3 view_axis(const brdf_view *view, int k) {
    return v3_splat((vec3){view->to_world[0][k], view->to_world[1][k], view->to_world[2][k]});
}

static void find_footing(const workspace *work, int v, bool is_mapped, footing *out) {
    const brdf_view *view = &work->frame->view;
    const ray_start start = find_ray_start(work, v);
    const v3 sight = v3_sub(start.origin, view_axis(view, 3));
    const vf distance = v_rough_root(v3_dot(sight, sight));
    const vf per_approach = v_rough_inverse(v_min(v3_dot(sight, start.face), -MOST_GRAZING * distance));
    vf square = v_splat(0);
    out->origin = start.origin;
    out->face = start.face;
    out->lift = v3_scale(start.normal, start.bulge);
    out->normal = is_mapped ? v3_turn(view->to_world, work->block.normal[v]) : start.normal;
    out->width = v_abs(v3_dot(sight, view_axis(view, 2))) * (1 / work->lens.focal);
    UNROLLED
    for (int k = 0; k < 2; k++) {
        const v3 axis = view_axis(view, k);
        out->approaches[k] = v3_dot(axis, start.face) * per_approach * out->width;
        out->steps[k] = v3_add_scaled(v3_scale(axis, out->width), sight, -out->approaches[k]);
        square += v3_dot(out->steps[k], out->steps[k]);
    }
    /* A disc's image is an ellipse, whose shorter axis is about a pixel. */
    out->radius =
        work->frame->sample_reach * v_rough_root(v_max(square - out->width * out->width, v_splat(0)));
}

LANE_FUNCTION void add_doubts(doubts *list, int v, const footing *own, v3 origin, vf leniency,
                              unsigned lanes) {
    const vf fields[DOUBT_FIELDS] = {origin.x,        origin.y,           origin.z,           own->steps[0].x,
                                     own->steps[0].y, own->steps[0].z,    own->steps[1].x,    own->steps[1].y,
                                     own->steps[1].z, own->approaches[0], own->approaches[1], leniency};
    UNROLLED
    for (int k = 0; k < DOUBT_FIELDS; k++)
        vu_store_chosen(list->fields[k] + list->count, lanes, v_bits(fields[k]));
    vu_store_chosen(list->indices + list->count, lanes, vu_lanes() + (uint32_t)(v * LANES));
    list->count += __builtin_popcount(lanes);
}

/* A normal map can turn a sample to a light that its pixel's centre faces away from. */
static void settle_pixels(const workspace *work, const brdf_light_map *map, bool is_mapped, survey *all) {
    const pixel_block *block = &work->block;
    const uint32_t bit = map->emitter->bit;
    map_probe probes[BLOCK_VECTORS];
    v3 origins[BLOCK_VECTORS];
    vf leniencies[BLOCK_VECTORS];
    unsigned facing[BLOCK_VECTORS];
    int vectors[BLOCK_VECTORS], count = 0;
    for (int v = 0; v < block->vectors; v++) {
        const footing *own = &all->footings[v];
        const light_path path = path_to(map->emitter, own->origin);
        const vf cosine = v3_dot(path.direction, own->normal);
        facing[v] =
            first_lanes(block->count - v * LANES) &
            v_mask_bits(v_positive(is_mapped ? v_max(cosine, v3_dot(path.direction, own->face)) : cosine));
        origins[v] = v3_add_scaled(own->origin, own->lift, share_of_lift(cosine));
        leniencies[v] = find_leniency(path, own->face, own->width);
        vectors[count] = v;
        count += facing[v] != 0;
    }
    for (int j = 0; j < count; j++) {
        const int v = vectors[j];
        start_probe(map, origins[v], leniencies[v], all->footings[v].radius, facing[v], &probes[j]);
    }
    KERNEL(consult_cells)(map, probes, count);
    all->doubts.count = 0;
    for (int j = 0; j < count; j++) {
        const int v = vectors[j];
        const unsigned unsettled = facing[v] & ~(probes[j].lit | probes[j].dark);
        add_bits(all->lit + v * LANES, v_mask_of(probes[j].lit), bit);
        add_bits(all->dark + v * LANES, v_mask_of(probes[j].dark), bit);
        if (unsettled)
            add_doubts(&all->doubts, v, &all->footings[v], origins[v], leniencies[v], unsettled);
    }
    vu_store(all->doubts.indices + all->doubts.count, vu_splat(0));
    for (int k = 0; k < DOUBT_FIELDS; k++)
        vu_store(all->doubts.fields[k] + all->doubts.count, vu_splat(0));
}

/* The samples of all the pixels are laid end to end. Those that lie past their triangle may be a little under
 * the next one, which must not shadow them. */
static void count_blocked(const workspace *work, const brdf_light_map *map, const doubts *list,
                          uint8_t *counts) {
    const brdf_frame *frame = work->frame;
    const int samples = frame->film.samples, total = list->count * samples;
    map_rays all[BLOCK_VECTORS];
    map_probe probes[BLOCK_VECTORS];
    uint32_t blocked[BLOCK_PIXELS + LANES];
    int count = 0;
    for (int first = 0; first < total; first += LANES) {
        const int pixel = first / samples, phase = first % samples;
        const vu owners = v_to_int((v_count_from(phase) + 0.5f) * (1 / (float)samples));
        vf fields[DOUBT_FIELDS];
        UNROLLED
        for (int k = 0; k < DOUBT_FIELDS; k++)
            fields[k] = v_permute(v_from_bits(vu_load(list->fields[k] + pixel)), owners);
        const vf offsets[2] = {v_load(frame->repeated_offsets[0] + phase),
                               v_load(frame->repeated_offsets[1] + phase)};
        const vf perspective = v_rough_inverse(v_max(
            1.0f + offsets[0] * fields[APPROACHES] + offsets[1] * fields[APPROACHES + 1], v_splat(0.5f)));
        v3 points = {fields[ORIGIN], fields[ORIGIN + 1], fields[ORIGIN + 2]};
        UNROLLED
        for (int k = 0; k < 2; k++) {
            const vf *step = fields + STEPS + 3 * k;
            points = v3_add_scaled(points, (v3){step[0], step[1], step[2]}, offsets[k] * perspective);
        }
        all[count] =
            (map_rays){points, samples > 1 ? fields[LENIENCY] : v_splat(0), owners + (uint32_t)pixel};
        start_probe(map, points, fields[LENIENCY], v_splat(0), first_lanes(total - first), &probes[count++]);
        if (first + LANES < total && count < BLOCK_VECTORS)
            continue;
        for (int k = KERNEL(find_blocked)(&frame->stage.occluders, map, all, probes, count, blocked);
             k-- > 0;)
            counts[blocked[k]]++;
        count = 0;
    }
}

static void try_samples(const workspace *work, const brdf_light_map *map, survey *all) {
    const int samples = work->frame->film.samples;
    const uint32_t bit = map->emitter->bit;
    float *seen = seen_plane(&work->planes, __builtin_ctz(bit));
    uint8_t counts[BLOCK_PIXELS] = {0};
    count_blocked(work, map, &all->doubts, counts);
    for (int k = 0; k < all->doubts.count; k++) {
        const uint32_t index = all->doubts.indices[k];
        all->lit[index] |= counts[k] < samples ? bit : 0;
        all->dark[index] |= counts[k] ? bit : 0;
        seen[work->block.pixels[index]] = (float)(samples - counts[k]) / (float)samples;
    }
}

void KERNEL(survey_hard_shadows)(workspace *work, const brdf_instance *instance) {
    const brdf_stage *stage = &work->frame->stage;
    const pixel_block *block = &work->block;
    const bool is_mapped = instance->object->normal_map;
    survey all;
    memset(all.lit, 0, sizeof all.lit);
    memset(all.dark, 0, sizeof all.dark);
    for (int v = 0; v < block->vectors; v++)
        find_footing(work, v, is_mapped, &all.footings[v]);
    for (const brdf_light_map *map = stage->maps; map < stage->maps + stage->emitter_count; map++) {
        if (!map->emitter)
            continue;
        settle_pixels(work, map, is_mapped, &all);
        if (map->emitter->bit && all.doubts.count)
            try_samples(work, map, &all);
        const uint32_t bit = map->emitter->bit ? map->emitter->bit : SOME_EMITTER;
        for (int k = 0; k < all.doubts.count; k++)
            work->planes.sharp[block->pixels[all.doubts.indices[k]]] |= bit;
    }
    uint32_t *lit = work->planes.lit, *dark = work->planes.dark;
    for (int k = 0, count = block->count; k < count; k++) {
        lit[block->pixels[k]] = all.lit[k];
        dark[block->pixels[k]] = all.dark[k];
    }
}

/* Neither lit nor dark is facing away, where the light fades out by itself. */
LANE_FUNCTION vu changes_toward(const band_planes *planes, int pixel, int step) {
    return (vu_load(planes->lit + pixel) & vu_load(planes->dark + pixel + step)) |
           (vu_load(planes->dark + pixel) & vu_load(planes->lit + pixel + step));
}

/* Whether a pixel's neighbours lie so nearly in its plane that its samples do too. */
LANE_FUNCTION vmask is_flat(const workspace *work, int pixel) {
    const band_planes *planes = &work->planes;
    const float *at = planes->nearness + pixel;
    const vf own = v_load(at), sideways = v_load(at - COLUMN) + v_load(at + COLUMN) - 2.0f * own,
             upright =
                 next_row(planes->nearness, pixel, -1) + next_row(planes->nearness, pixel, 1) - 2.0f * own;
    return v_less(v_max(v_abs(sideways), v_abs(upright)),
                  2 * LOWEST_BLOCKER *
                      (own * (1 / work->lens.focal) + v_abs(v_load(planes->slopes[0] + pixel)) +
                       v_abs(v_load(planes->slopes[1] + pixel))));
}

/* The survey left in `sharp` the lights for which it tried samples. That stands where those were off the
 * surface, and for a light without a slot. */
void KERNEL(mark_hard_shadows)(workspace *work) {
    const band_planes planes = work->planes;
    const vu none = vu_splat(0);
    for (int pixel = 0, end = work->frame->film.width * COLUMN; pixel < end; pixel += LANES) {
        const vu partly = vu_load(planes.lit + pixel) & vu_load(planes.dark + pixel);
        const vu sideways = changes_toward(&planes, pixel, -COLUMN) | changes_toward(&planes, pixel, COLUMN);
        const vu upright = vu_select(has_row(pixel, -1), changes_toward(&planes, pixel, -1), none) |
                           vu_select(has_row(pixel, 1), changes_toward(&planes, pixel, 1), none);
        vu sharp = vu_load(planes.sharp + pixel);
        if (!lanes_with(partly | sideways | upright | sharp, ~0U))
            continue;
        roughen(planes.roughness + pixel, vu_differ(sideways, none), 1);
        roughen(planes.roughness + pixel, vu_differ(partly | (sharp & SOME_EMITTER), none), SHARP_ROUGHNESS);
        add_bits(planes.flags + pixel, vu_differ(partly | sideways | upright, none), SHADOW_EDGE);
        vu_store(planes.sharp + pixel,
                 vu_select(is_flat(work, pixel), sharp & SOME_EMITTER, sharp | sideways | upright));
    }
}
