/* Anti-aliasing. Coverage is resolved at every sample, but few samples are shaded. A sample's host is the
 * centre of its own pixel or of the next, if that is on the same surface. The sample takes its host's
 * radiance unless that varies too much within the pixel, and even then it takes the shadows that do not.
 * Textures are looked up at every sample. */
#include "render/pipeline/kernel/adaptive.h"

/* A pixel is uneven if its second difference of radiance passes this many tolerances. The centre is a 24th of
 * that from the mean where radiance is smooth, and up to half at a step. */
#define UNEVEN_TOLERANCES 24.0f

/* A shadow is sharp where the share of an emitter that is seen changes by this much from one pixel to the
 * next. */
#define SHADOW_STEP 0.25f

/* In the units of distance_from_plane. Within the first, a point is on a centre's surface. Within the second
 * it is lit alike too: that notices a crease of 10 degrees a quarter of a pixel away. */
#define SAME_SURFACE 1.0f
#define SAME_PLANE 0.04f

typedef struct direction {
    int right, down;
} direction;

static const direction around[4] = {{-1, 0}, {1, 0}, {0, -1}, {0, 1}};

LANE_FUNCTION int step_of(direction to) {
    return to.right * COLUMN + to.down;
}

LANE_FUNCTION vmask is_in_band(int pixel, direction to) {
    return to.down ? has_row(pixel, to.down) : v_mask_of(~0U);
}

/* Of points that lie `right` and `down` from the centres, in widths of a pixel plus slopes. Infinite on
 * another object. */
LANE_FUNCTION vf distance_from_plane(const workspace *work, int pixel, float right, float down,
                                     column points) {
    const band_planes *planes = &work->planes;
    vf nearness = v_load(planes->nearness + pixel), across = v_load(planes->slopes[0] + pixel),
       along = v_load(planes->slopes[1] + pixel);
    vf distance = v_rough_ratio(v_abs(nearness + right * across + down * along - points.nearness),
                                nearness * (1 / work->lens.focal) + v_abs(across) + v_abs(along));
    return v_select(objects_differ(work, points.triangle, vu_load(planes->triangle + pixel)),
                    v_splat(INFINITY), distance);
}

LANE_FUNCTION vmask bends(vf centre, vf sideways, vf upright) {
    return v_less(UNEVEN_TOLERANCES * UNEVEN_TOLERANCES * square_tolerance(v_max(centre, v_splat(0.01f))),
                  v_max(sideways * sideways, upright * upright));
}

LANE_FUNCTION vmask radiance_bends(const band_planes *planes, int pixel) {
    vmask uneven = v_mask_of(0);
    UNROLLED
    for (int c = 0; c < 3; c++) {
        const float *radiance = planes->radiance[c];
        vf centre = v_load(radiance + pixel);
        uneven |= bends(centre,
                        v_load(radiance + pixel - COLUMN) + v_load(radiance + pixel + COLUMN) - 2.0f * centre,
                        next_row(radiance, pixel, -1) + next_row(radiance, pixel, 1) - 2.0f * centre);
    }
    return uneven;
}

/* Where the surface ends on one side, this tests the first difference on the other. */
LANE_FUNCTION vmask radiance_bends_on_surface(const band_planes *planes, int pixel, const vmask joined[4]) {
    vmask uneven = v_mask_of(~v_mask_bits((joined[0] | joined[1]) & (joined[2] | joined[3])));
    for (int c = 0; c < 3; c++) {
        vf centre = v_load(planes->radiance[c] + pixel), changes[4];
        UNROLLED
        for (int k = 0; k < 4; k++)
            changes[k] = v_select(
                joined[k], v_load(planes->radiance[c] + pixel + step_of(around[k])) - centre, v_splat(0));
        uneven |= bends(centre, changes[0] + changes[1], changes[2] + changes[3]);
    }
    return uneven;
}

LANE_FUNCTION vmask may_hide_highlight(const band_planes *planes, int pixel) {
    const uint32_t *normals = planes->normal + pixel;
    flat_normal own = flatten(vu_load(normals));
    vu above = vu_select(has_row(pixel, -1), vu_load(normals - 1), vu_load(normals + 1)),
       below = vu_select(has_row(pixel, 1), vu_load(normals + 1), vu_load(normals - 1));
    vf across = v_min(v_load(planes->turn + pixel - COLUMN), v_load(planes->turn + pixel)),
       down = v_min(turn_between(own, flatten(above)), turn_between(own, flatten(below)));
    return v_less(v_load(planes->leeway + pixel), v_max(across, down));
}

/* Leaves in `crossed` the emitters that a sample must look at for itself. */
LANE_FUNCTION void mark_sharp_shadows(const workspace *work, int pixel, const vmask joined[4]) {
    const band_planes *planes = &work->planes;
    const brdf_stage *stage = &work->frame->stage;
    vu crossed = vu_load(planes->sharp + pixel);
    for (uint32_t slots = stage->soft_slots; slots; slots &= slots - 1) {
        const int slot = __builtin_ctz(slots);
        const float *seen = seen_plane(planes, slot) + pixel;
        vmask steps = v_mask_of(0);
        UNROLLED
        for (int k = 0; k < 4; k++)
            steps |= joined[k] &
                     v_less(v_splat(SHADOW_STEP), v_abs(v_load(seen + step_of(around[k])) - v_load(seen)));
        crossed |= vu_select(steps, vu_splat(1U << slot), vu_splat(0));
    }
    vu_store(planes->crossed + pixel, crossed);
}

static void mark_uneven(const workspace *work) {
    const band_planes planes = work->planes;
    for (int pixel = 0, end = work->frame->film.width * COLUMN; pixel < end; pixel += LANES) {
        vu flags = vu_load(planes.flags + pixel);
        vmask is_sharp = vu_differ(vu_load(planes.sharp + pixel), vu_splat(0)),
              uneven = is_sharp | may_hide_highlight(&planes, pixel),
              bent = radiance_bends(&planes, pixel) & vu_equal(flags & SHADOW_EDGE, vu_splat(0));
        if (!v_mask_bits((uneven | bent) & is_covered(vu_load(planes.triangle + pixel)))) {
            vu_store(planes.crossed + pixel, vu_splat(0));
            continue;
        }
        vmask joined[4];
        for (int k = 0; k < 4; k++) {
            int next = pixel + step_of(around[k]);
            column other = {v_load(planes.nearness + next), vu_load(planes.triangle + next)};
            joined[k] =
                is_in_band(pixel, around[k]) &
                v_less(distance_from_plane(work, pixel, (float)around[k].right, (float)around[k].down, other),
                       v_splat(SAME_SURFACE));
        }
        uneven |= bent & radiance_bends_on_surface(&planes, pixel, joined);
        vu_store(planes.flags + pixel, flags | vu_select(uneven, vu_splat(UNEVEN), vu_splat(0)));
        mark_sharp_shadows(work, pixel, joined);
    }
}

/* A vector of samples' hosts. */
typedef struct hosts {
    vu pixels, flags;
    vf distance;
} hosts;

LANE_FUNCTION void try_host(const workspace *work, int pixel, direction to, const float offset[2],
                            column samples, hosts *best) {
    const band_planes *planes = &work->planes;
    int next = pixel + step_of(to);
    vf distance =
        distance_from_plane(work, next, offset[0] - (float)to.right, offset[1] - (float)to.down, samples);
    vmask better = is_in_band(pixel, to) & v_less(v_splat(SAME_PLANE), best->distance) &
                   v_less(distance, v_min(best->distance, v_splat(SAME_SURFACE)));
    best->pixels = vu_select(better, vu_lanes() + (uint32_t)next, best->pixels);
    best->flags = vu_select(better, vu_load(planes->flags + next) | HOSTED_NEXT_DOOR, best->flags);
    best->distance = v_select(better, distance, best->distance);
}

/* For the `strangers`, which are not on their centres' triangles. */
static hosts find_hosts(const workspace *work, int pixel, const float offset[2], column samples,
                        vmask strangers) {
    hosts best = {
        vu_lanes() + (uint32_t)pixel, vu_load(work->planes.flags + pixel),
        v_select(strangers, distance_from_plane(work, pixel, offset[0], offset[1], samples), v_splat(0))};
    if (!v_mask_bits(v_less(v_splat(SAME_PLANE), best.distance)))
        return best;
    try_host(work, pixel, around[offset[0] > 0], offset, samples, &best);
    try_host(work, pixel, around[2 + (offset[1] > 0)], offset, samples, &best);
    best.flags |= vu_select(v_less(v_splat(SAME_PLANE), best.distance), vu_splat(UNEVEN), vu_splat(0));
    best.pixels |= vu_select(v_less(v_splat(SAME_PLANE), best.distance), vu_splat(OFF_PLANE), vu_splat(0));
    best.pixels = vu_select(v_less(best.distance, v_splat(SAME_SURFACE)), best.pixels, vu_splat(NO_HOST));
    return best;
}

static void borrow_radiance(const band_planes *planes, int first, unsigned lanes) {
    for (; lanes; lanes &= lanes - 1) {
        int pixel = first + __builtin_ctz(lanes);
        for (int c = 0; c < 3; c++)
            planes->sums[c][pixel] += planes->radiance[c][planes->hosts[pixel]];
        planes->sums[3][pixel] += 1;
    }
}

/* Gives each of the strips' samples its host's radiance, or asks for it to be shaded. Only those that
 * need no more than a tint stay in the strips. Returns how many are asked for. */
static uint32_t sort_out_samples(workspace *work, const float offset[2], bool *needs_tints) {
    const band_planes planes = work->planes;
    uint32_t count = 0;
    unsigned tinted = 0;
    for (int strip = 0; strip < STRIPS; strip++) {
        column *sample = work->strips + strip * work->strip_length;
        for (int pixel = strip * LANES, end = work->frame->film.width * COLUMN; pixel < end;
             pixel += COLUMN, sample++) {
            vu triangles = sample->triangle;
            vmask covered = is_covered(triangles),
                  strangers = covered & vu_differ(triangles, vu_load(planes.triangle + pixel));
            hosts by = {vu_lanes() + (uint32_t)pixel, vu_load(planes.flags + pixel), v_splat(0)};
            if (v_mask_bits(strangers))
                by = find_hosts(work, pixel, offset, *sample, strangers);
            vmask needs_tint = covered & vu_equal(by.flags & (UNEVEN | TEXTURED), vu_splat(TEXTURED));
            vmask stays = covered & vu_equal(by.flags & (UNEVEN | TEXTURED | HOSTED_NEXT_DOOR), vu_splat(0));
            v_store(planes.shares + pixel, v_load(planes.shares + pixel) + v_one_where(stays));
            *sample = (column){v_splat(-INFINITY), vu_select(needs_tint, triangles, vu_splat(NO_TRIANGLE))};
            unsigned others = v_mask_bits(covered) & ~v_mask_bits(stays),
                     wanted = others & lanes_with(by.flags, UNEVEN);
            if (!others)
                continue;
            vu_store(planes.hosts + pixel, by.pixels);
            tinted |= v_mask_bits(needs_tint);
            borrow_radiance(&planes, pixel, others & ~wanted & ~v_mask_bits(needs_tint));
            count = ask_for(work, count, pixel, triangles, wanted);
        }
    }
    *needs_tints = tinted;
    return count;
}

static void shade_with_hosts(workspace *work, const brdf_instance *instance) {
    KERNEL(shade_samples)(work, instance, SHADOWS_OF_HOSTS);
}

static void tint_hosts(workspace *work, const brdf_instance *instance) {
    const band_planes *planes = &work->planes;
    pixel_block *block = &work->block;
    KERNEL(find_pixels)(work);
    for (int k = 0; k < block->count; k++)
        for (int c = 0; c < 3; c++)
            LANE(block->radiance[k / LANES][c], k % LANES) =
                planes->radiance[c][planes->hosts[block->pixels[k]]];
    KERNEL(tint_block)(work, instance->object->texture);
    KERNEL(expose_block)(work);
}

void KERNEL(gather_samples)(workspace *work) {
    const brdf_frame *frame = work->frame;
    const band_planes planes = work->planes;
    const int end = frame->film.width * COLUMN;
    if (frame->film.samples > 1)
        mark_uneven(work);
    memset(planes.shares, 0, (size_t)end * sizeof *planes.shares);
    for (int k = 0; k < frame->film.samples; k++) {
        bool needs_tints;
        KERNEL(fill_band)(work, frame->sample_offsets[k]);
        KERNEL(walk_runs)
        (work, sort_out_samples(work, frame->sample_offsets[k], &needs_tints), SPAN_EVERYTHING,
         shade_with_hosts);
        if (needs_tints)
            KERNEL(walk_runs)(work, KERNEL(read_runs)(work), SPAN_TEXTURES, tint_hosts);
    }
    for (int pixel = 0; pixel < end; pixel += LANES) {
        vf share = v_load(planes.shares + pixel);
        UNROLLED
        for (int c = 0; c < 3; c++)
            v_store(planes.sums[c] + pixel,
                    v_load(planes.sums[c] + pixel) +
                        v_select(v_positive(share), share * v_load(planes.radiance[c] + pixel), v_splat(0)));
        v_store(planes.sums[3] + pixel, v_load(planes.sums[3] + pixel) + share);
    }
}
