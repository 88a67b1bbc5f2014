/* What lies at each pixel's centre. Every pixel gets its depth and its normal, so that no feature of the
 * geometry can hide between two shaded ones. */
#include "common/clock.h"
#include "render/pipeline/kernel/adaptive.h"
#include "render/pipeline/kernel/walker.h"

/* The surface is broken where its depth leaves a straight line by this many pixels' width, plus this share of
 * its slope. */
#define DEPTH_BREAK 0.5f

/* It is creased where its normal's turn changes by this many radians from one pixel to the next. A matte
 * surface then changes by 1% at most. */
#define CREASE 0.02f

static void record_normals(workspace *work, const brdf_instance *instance) {
    pixel_block *block = &work->block;
    bool is_mapped = instance->object->normal_map;
    uint32_t normals[BLOCK_PIXELS], *plane = work->planes.normal;
    if (is_mapped)
        KERNEL(find_surface)(work, instance);
    else
        KERNEL(find_pixels)(work);
    const int count = block->count;
    for (int v = 0; v * LANES < count; v++)
        vu_store(normals + v * LANES,
                 pack_normals(is_mapped ? block->normal[v]
                                        : load_normals(&work->spans, block->first + v * LANES)));
    UNROLLED
    for (int k = 0; k < count; k++)
        plane[block->pixels[k]] = normals[k];
    uint32_t flags = instance->object->tangent_map ? UNEVEN : instance->object->texture ? TEXTURED : 0;
    flags |= pbr_varies(instance->object->pbr) ? MOTTLED : 0;
    for (int k = 0; flags && k < count; k++)
        work->planes.flags[block->pixels[k]] = flags;
    if (work->frame->stage.has_maps) {
        double start = clock_seconds();
        KERNEL(survey_hard_shadows)(work, instance);
        work->tally.shadow_seconds += clock_seconds() - start;
    }
}

static void record_triangles(workspace *work) {
    const band_planes planes = work->planes;
    for (int x = 0, width = work->frame->film.width; x < width; x++)
        for (int strip = 0, pixel = x * COLUMN; strip < STRIPS; strip++, pixel += LANES) {
            column found = work->strips[strip * work->strip_length + x];
            vu_store(planes.triangle + pixel, found.triangle);
            v_store(planes.nearness + pixel, v_max(found.nearness, v_splat(0)));
            vu_store(planes.normal + pixel, vu_splat(0));
            vu_store(planes.flags + pixel, vu_splat(0));
            vu_store(planes.sharp + pixel, vu_splat(0));
            if (!work->frame->stage.has_maps)
                continue;
            vu_store(planes.lit + pixel, vu_splat(0));
            vu_store(planes.dark + pixel, vu_splat(0));
        }
}

/* Beside an outline, the smaller of two differences is the one that stays on the surface. */
LANE_FUNCTION vf gentler(vf a, vf b) {
    return v_select(v_less(v_abs(a), v_abs(b)), a, b);
}

static float find_breaks(workspace *work) {
    vf rough_pixels = v_splat(0), covered_pixels = v_splat(0);
    const band_planes planes = work->planes;
    const float per_pixel = 1 / work->lens.focal;
    const bool needs_slopes = work->frame->film.samples > 1 || work->frame->stage.occluders.count;
    for (int pixel = 0, end = padded_width(work->frame->film.width) * COLUMN; pixel < end; pixel += LANES) {
        vu triangle = vu_load(planes.triangle + pixel);
        vf nearness = v_load(planes.nearness + pixel);
        vf before = nearness - v_load(planes.nearness + pixel - COLUMN),
           after = v_load(planes.nearness + pixel + COLUMN) - nearness;
        vf slope = gentler(before, after);
        vf limit = DEPTH_BREAK * (nearness * per_pixel + v_abs(slope));
        vmask cut_before = v_less(limit, v_abs(before - slope)),
              cut_after = v_less(limit, v_abs(after - slope)) |
                          objects_differ(work, triangle, vu_load(planes.triangle + pixel + COLUMN));
        flat_normal left = flatten(vu_load(planes.normal + pixel - COLUMN)),
                    own = flatten(vu_load(planes.normal + pixel)),
                    right = flatten(vu_load(planes.normal + pixel + COLUMN));
        vf bend = v_max(v_abs(left.x + right.x - 2.0f * own.x), v_abs(left.y + right.y - 2.0f * own.y));
        v_store(planes.turn + pixel, turn_between(own, right));
        v_store(planes.roughness + pixel,
                v_one_where(vu_differ(vu_load(planes.flags + pixel) & (UNEVEN | MOTTLED), vu_splat(0)) |
                            v_less(v_splat(0.5f * CREASE * NORMAL_UNITS), bend)));
        vu_store(planes.crossed + pixel, vu_select(cut_after, vu_splat(CUT), vu_splat(0)));
        add_bits(planes.crossed + pixel - COLUMN, cut_before, CUT);
        covered_pixels += v_one_where(is_covered(triangle));
        rough_pixels +=
            v_select(is_covered(triangle) &
                         vu_differ(vu_load(planes.flags + pixel) & (UNEVEN | MOTTLED), vu_splat(MOTTLED)),
                     v_load(planes.roughness + pixel), v_splat(0));
        if (!needs_slopes)
            continue;
        v_store(planes.slopes[0] + pixel, slope);
        v_store(planes.slopes[1] + pixel, gentler(nearness - next_row(planes.nearness, pixel, -1),
                                                  next_row(planes.nearness, pixel, 1) - nearness));
    }
    float rough = 0, covered = 0;
    for (int k = 0; k < LANES; k++) {
        rough += LANE(rough_pixels, k);
        covered += LANE(covered_pixels, k);
    }
    return rough / max_float(covered, 1);
}

float KERNEL(survey_centres)(workspace *work) {
    KERNEL(fill_band)(work, (const float[]){0, 0});
    record_triangles(work);
    KERNEL(walk_runs)(work, KERNEL(read_runs)(work), SPAN_SURVEY, record_normals);
    return find_breaks(work);
}
