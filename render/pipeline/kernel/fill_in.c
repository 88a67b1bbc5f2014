/* The combined method (arcs.h names the paper), carried from the normal to shading and shadows. Every 32nd
 * pixel of a scanline is shaded. The pixel halfway between two known ones is filled in where the criteria
 * allow, and shaded otherwise; then the pixels halfway between those, until none is left.
 *
 * A gap is filled in if the surface is smooth across it, no sharp shadow crosses it, the normal turns too
 * little to pass a highlight, and the radiance bends little at its ends. */
#include "render/pipeline/kernel/adaptive.h"

/* A parabola is an eighth of its second difference from its chord. */
#define BEND_TOLERANCES 8.0f

/* A penumbra is interpolated if the second difference of the share that is seen is under this times the
 * share's root. That keeps a surface of radiance 0.25 within one level. */
#define SHADOW_BEND 0.12f

/* A single pixel takes the mean of its neighbours' shares, even on a crease, if they differ by less than
 * this. */
#define SHADOW_DIFFERENCE 0.1f

/* Between two known pixels. */
typedef struct gap {
    vmask is_smooth, is_unbroken; /* the second allows creases and penumbrae */
    vf turn;
    vu crossed[2]; /* from each end to the middle */
} gap;

LANE_FUNCTION gap measure_gap(const band_planes *planes, int middle, int half) {
    vf roughness = v_load(planes->roughness + middle),
       turn = v_load(planes->turn + middle - half) + v_load(planes->turn + middle);
    vu own = vu_load(planes->crossed + middle),
       left = vu_load(planes->crossed + middle - half) | (own & ~CUT),
       right = own | (vu_load(planes->crossed + middle + half) & ~CUT);
    for (int step = COLUMN; step < half; step += COLUMN) {
        roughness += v_load(planes->roughness + middle - step) + v_load(planes->roughness + middle + step);
        turn += v_load(planes->turn + middle - step) + v_load(planes->turn + middle + step);
        left |= vu_load(planes->crossed + middle - step);
        right |= vu_load(planes->crossed + middle + step);
    }
    vf at_ends = v_max(v_load(planes->roughness + middle - half), v_load(planes->roughness + middle + half));
    vmask is_unbroken = vu_equal((left | right) & CUT, vu_splat(0)) &
                        v_less(v_max(at_ends, roughness), v_splat(SHARP_ROUGHNESS));
    return (gap){is_unbroken & v_less(roughness, v_splat(1)), is_unbroken, turn, {left, right}};
}

/* The gaps before and after one, where they are smooth. */
typedef struct flanks {
    vmask before, after;
} flanks;

/* The cubic through the four known pixels around `at`, or the parabola through three where the surface ends,
 * with the square of the larger second difference. */
LANE_FUNCTION vf interpolate_gap(const float *at, int half, flanks has, vf *square_bend) {
    vf a = v_load(at - half), b = v_load(at + half);
    vf first = v_load(at - 3 * half) - a + (b - a), last = v_load(at + 3 * half) - b - (b - a);
    first = v_select(has.before, first, last);
    last = v_select(has.after, last, first);
    *square_bend = v_max(first * first, last * last);
    return 0.5f * (a + b) - (first + last) * (1.0f / 16);
}

/* Returns the lanes in which the radiance can be trusted. */
LANE_FUNCTION vmask fill_radiance(const band_planes *planes, int pixel, int half, flanks has) {
    vmask trusted = has.before | has.after;
    UNROLLED
    for (int c = 0; c < 3; c++) {
        vf square_bend,
            radiance =
                v_max(interpolate_gap(planes->radiance[c] + pixel, half, has, &square_bend), v_splat(0));
        trusted &= v_at_most(square_bend, BEND_TOLERANCES * BEND_TOLERANCES * square_tolerance(radiance));
        v_store(planes->radiance[c] + pixel, radiance);
    }
    return trusted;
}

/* Where no edge of its shadow crosses the gap, an emitter is as the ends on the same surface see it. In a
 * penumbra the share is interpolated, even if the radiance cannot be. */
LANE_FUNCTION void fill_shadow(float *seen, int half, uint32_t bit, const gap *own, flanks has) {
    const vu none = vu_splat(0);
    vmask cut_left = vu_differ(own->crossed[0] & CUT, none),
          cut_right = vu_differ(own->crossed[1] & CUT, none);
    vf a = v_load(seen - half), b = v_load(seen + half);
    vu crossed = vu_select(cut_left, own->crossed[1],
                           vu_select(cut_right, own->crossed[0], own->crossed[0] | own->crossed[1]));
    a = v_select(cut_left, b, a);
    b = v_select(cut_right, a, b);
    vf share = v_select(vu_equal(crossed & (bit | CUT), none) & v_at_most(v_abs(a - b), v_splat(0)), a,
                        v_splat(UNKNOWN));
    vf square_bend, between = interpolate_gap(seen, half, has, &square_bend);
    vmask trusted = own->is_smooth & (has.before | has.after) &
                    v_at_most(square_bend, SHADOW_BEND * SHADOW_BEND * between);
    share = v_select(is_known(share), share, v_select(trusted, between, share));
    if (half == COLUMN) {
        vmask is_close = own->is_unbroken & v_less(v_abs(a - b), v_splat(SHADOW_DIFFERENCE));
        share = v_select(is_known(share), share, v_select(is_close, 0.5f * (a + b), share));
    }
    v_store(seen, share);
}

/* Fills in the middle of each gap of 2 `step` columns that allows it, and returns how many are to be shaded.
 */
LANE_FUNCTION uint32_t halve_gaps(const workspace *work, int step) {
    const band_planes planes = work->planes;
    const int half = step * COLUMN, end = (padded_width(work->frame->film.width) - 1) * COLUMN;
    const uint32_t soft_slots = work->frame->stage.soft_slots;
    const float view_turn = 2 * (float)step / work->lens.focal;
    uint32_t count = 0;
    for (int row = 0; row < COLUMN; row += LANES) {
        flanks has = {v_mask_of(0), v_mask_of(0)};
        gap own = measure_gap(&planes, row + half, half);
        for (int pixel = row + half; pixel < end; pixel += 2 * half) {
            gap next = measure_gap(&planes, pixel + 2 * half, half);
            has.after = next.is_smooth & v_mask_of(pixel + 2 * half < end ? ~0U : 0);
            vf leeway = v_min(v_load(planes.leeway + pixel - half), v_load(planes.leeway + pixel + half));
            vmask filled = own.is_smooth & v_less(own.turn + view_turn, leeway) &
                           fill_radiance(&planes, pixel, half, has);
            v_store(planes.leeway + pixel, leeway);
            for (uint32_t slots = soft_slots; slots; slots &= slots - 1)
                fill_shadow(seen_plane(&planes, __builtin_ctz(slots)) + pixel, half, slots & -slots, &own,
                            has);
            vu triangles = vu_load(planes.triangle + pixel);
            unsigned wanted = v_mask_bits(is_covered(triangles)) & ~v_mask_bits(filled);
            if (wanted)
                count = ask_for(work, count, pixel, triangles, wanted);
            has.before = own.is_smooth;
            own = next;
        }
    }
    return count;
}

static uint32_t ask_for_lattice(const workspace *work) {
    const band_planes *planes = &work->planes;
    uint32_t count = 0;
    for (int x = 0; x < padded_width(work->frame->film.width); x += WIDEST_GAP)
        for (int pixel = x * COLUMN; pixel < (x + 1) * COLUMN; pixel += LANES) {
            vu triangles = vu_load(planes->triangle + pixel);
            for (int c = 0; c < 3; c++)
                v_store(planes->radiance[c] + pixel, v_splat(0));
            v_store(planes->leeway + pixel, v_splat(0));
            for (uint32_t slots = work->frame->stage.soft_slots; slots; slots &= slots - 1)
                v_store(seen_plane(planes, __builtin_ctz(slots)) + pixel, v_splat(UNKNOWN));
            count = ask_for(work, count, pixel, triangles, v_mask_bits(is_covered(triangles)));
        }
    return count;
}

static void shade_and_record(workspace *work, const brdf_instance *instance) {
    const band_planes planes = work->planes;
    pixel_block *block = &work->block;
    vf leeway[BLOCK_VECTORS];
    KERNEL(find_surface)(work, instance);
    KERNEL(light_block)(work, instance, SHADOWS_OF_CENTRES);
    KERNEL(find_leeway)(work, instance, leeway);
    for (int k = 0, count = block->count; k < count; k++) {
        uint32_t pixel = block->pixels[k];
        UNROLLED
        for (int c = 0; c < 3; c++)
            planes.radiance[c][pixel] = LANE(block->radiance[k / LANES][c], k % LANES);
        planes.leeway[pixel] = LANE(leeway[k / LANES], k % LANES);
    }
}

void KERNEL(shade_centres)(workspace *work) {
    KERNEL(walk_runs)(work, ask_for_lattice(work), SPAN_EVERYTHING, shade_and_record);
    UNROLLED
    for (int step = WIDEST_GAP / 2; step > 0; step /= 2)
        KERNEL(walk_runs)(work, halve_gaps(work, step), SPAN_EVERYTHING, shade_and_record);
}
