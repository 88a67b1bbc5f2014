/* Scan conversion: finds which triangle is nearest at each sample of a band, and reads the result as runs.
 *
 * A lane is a scanline. A triangle covers the samples with top <= y < bottom and left <= x < right, and an
 * edge's x is always worked out from its upper end, so both triangles on an edge get the same bits and
 * exactly one of them covers a sample (the top-left rule). */
#include "common/clock.h"
#include "render/pipeline/kernel/sieve.h"

/* A triangle wider than this is worth finding the exact columns for in each strip. */
enum { NARROW = 2 * LANES - 2 };

/* LANES triangles, with corners from top to bottom. */
typedef struct scan_triangles {
    vf top_x, top_y, middle_x, middle_y, bottom_y;
    vf long_slope, upper_slope, lower_slope;
    vf nearness, per_column, per_row,
        nearest; /* 1 / z at the top corner, its gradient, and its greatest value */
    vu left, right, first_strip, last_strip;
} scan_triangles;

LANE_FUNCTION void swap_where(vmask mask, vf values[3], int a, int b) {
    vf first = values[a];
    values[a] = v_select(mask, values[b], first);
    values[b] = v_select(mask, first, values[b]);
}

LANE_FUNCTION void order_corners(screen_triangles *screen, int a, int b) {
    vmask swapped = v_less(screen->y[b], screen->y[a]);
    swap_where(swapped, screen->x, a, b);
    swap_where(swapped, screen->y, a, b);
    swap_where(swapped, screen->nearness, a, b);
}

LANE_FUNCTION vf slope(const screen_triangles *screen, int from, int to) {
    return (screen->x[to] - screen->x[from]) / v_max(screen->y[to] - screen->y[from], v_splat(1e-20f));
}

/* Returns the lanes that may cover a sample of the band. */
LANE_FUNCTION unsigned set_up(const workspace *work, screen_triangles screen, scan_triangles *scan) {
    order_corners(&screen, 0, 1);
    order_corners(&screen, 1, 2);
    order_corners(&screen, 0, 1);
    vf x1 = screen.x[1] - screen.x[0], y1 = screen.y[1] - screen.y[0],
       near1 = screen.nearness[1] - screen.nearness[0];
    vf x2 = screen.x[2] - screen.x[0], y2 = screen.y[2] - screen.y[0],
       near2 = screen.nearness[2] - screen.nearness[0];
    vf area = x1 * y2 - x2 * y1,
       per_area = v_select(v_less(v_splat(1e-20f), v_abs(area)), 1.0f / area, v_splat(0));
    vf left, right;
    find_range(screen.x, EDGE_SLACK, work->frame->film.width, &left, &right);
    vf top = v_clamp(v_ceil(screen.y[0]) - (float)work->top, 0, BRDF_BAND_ROWS);
    vf bottom = v_clamp(v_ceil(screen.y[2]) - (float)(work->top + 1), -1, (float)(work->rows - 1));
    *scan = (scan_triangles){.top_x = screen.x[0],
                             .top_y = screen.y[0],
                             .middle_x = screen.x[1],
                             .middle_y = screen.y[1],
                             .bottom_y = v_min(screen.y[2], v_splat((float)work->frame->film.height)),
                             .long_slope = slope(&screen, 0, 2),
                             .upper_slope = slope(&screen, 0, 1),
                             .lower_slope = slope(&screen, 1, 2),
                             .nearness = screen.nearness[0],
                             .per_column = (near1 * y2 - near2 * y1) * per_area,
                             .per_row = (near2 * x1 - near1 * x2) * per_area,
                             .nearest = v_max3(screen.nearness),
                             .left = v_to_int(left),
                             .right = v_to_int(right),
                             .first_strip = v_to_int(top) / LANES,
                             .last_strip = v_to_int(bottom) / LANES};
    return v_mask_bits(v_at_most(left, right) & v_at_most(top, bottom));
}

LANE_FUNCTION void fill_strip(const workspace *work, int strip, const scan_triangles *scan,
                              int k __attribute__((unused)), uint32_t triangle, const sieve *by) {
    column *columns = work->strips + strip * work->strip_length;
    const vf y = v_count_from(work->top + strip * LANES);
    const float width = (float)work->strip_length;
    vf below_top = y - LANE(scan->top_y, k), below_middle = y - LANE(scan->middle_y, k);
    vf on_long = LANE(scan->top_x, k) + below_top * LANE(scan->long_slope, k);
    vf on_short =
        v_select(v_negative(below_middle), LANE(scan->top_x, k) + below_top * LANE(scan->upper_slope, k),
                 LANE(scan->middle_x, k) + below_middle * LANE(scan->lower_slope, k));
    vmask inside = v_at_most(v_splat(0), below_top) & v_less(y, v_splat(LANE(scan->bottom_y, k)));
    vf left = v_select(inside, v_min(on_long, on_short), v_splat(width)),
       right = v_select(inside, v_max(on_long, on_short), v_splat(0));
    int first = (int)LANE(scan->left, k), last = (int)LANE(scan->right, k);
    if (last - first >= NARROW) {
        first = (int)ceilf(clamp_float(least_lane(left), (float)first, (float)last + 1));
        last = (int)clamp_float(-least_lane(-right), -1, (float)last);
    }
    vf x = v_splat((float)first), at_top_x = LANE(scan->nearness, k) + below_top * LANE(scan->per_row, k);
    const float top_x = LANE(scan->top_x, k), per_column = LANE(scan->per_column, k),
                nearest = LANE(scan->nearest, k);
    for (column *at = columns + first; at <= columns + last;) {
        UNROLLED
        for (int step = 0; step < COLUMN_GROUP; step++, at++, x += 1.0f) {
            vf nearness = v_min(at_top_x + (x - top_x) * per_column, v_splat(nearest));
            vmask wins = v_at_most(left, x) & v_less(x, right) & v_less(at->nearness, nearness);
            if (by)
                wins =
                    sift(by, &work->lens, (int)(at - columns) * COLUMN + strip * LANES, x, y, nearness, wins);
            at->nearness = v_select(wins, nearness, at->nearness);
            at->triangle = vu_select(wins, vu_splat(triangle), at->triangle);
        }
    }
}

LANE_FUNCTION void fill(const workspace *work, const scan_triangles *scan, int lane, uint32_t triangle,
                        const sieve *by) {
    int first = STRIPS > 1 ? (int)LANE(scan->first_strip, lane) : 0,
        last = STRIPS > 1 ? (int)LANE(scan->last_strip, lane) : 0;
    for (int strip = first; strip <= last; strip++)
        fill_strip(work, strip, scan, lane, triangle, by);
}

static __attribute__((noinline)) void fill_clipped(const workspace *work, const brdf_instance *instance,
                                                   const uint32_t *indices, int lane, uint32_t triangle,
                                                   const sieve *by) {
    v3 corners[3];
    brdf_polygon polygon;
    load_view_corners(instance, indices, corners);
    clip_lane(&work->lens, corners, lane, &polygon);
    for (int k = 0; k + 2 < polygon.count; k++) {
        scan_triangles scan;
        if (set_up(work, project_fan(&work->lens, &polygon, k), &scan))
            fill(work, &scan, 0, triangle, by);
    }
}

/* A constant NULL for `by` leaves no trace of it in the loops. */
LANE_FUNCTION void fill_listed(const workspace *work, const brdf_chunk *chunk, uint32_t first_number,
                               const uint32_t *listed, int count, sieve *by) {
    for (; count > 0; count -= LANES, listed += LANES) {
        corner_indices indices;
        for (int k = 0; k < LANES; k++)
            memcpy(indices.at[k], chunk->triangles[listed[k < count ? k : 0]], sizeof indices.at[k]);
        v3 corners[3];
        scan_triangles scan;
        load_view_corners(chunk->instance, (const uint32_t *)&indices, corners);
        unsigned outliers = find_outliers(&work->lens, corners);
        unsigned lanes = (set_up(work, project(&work->lens, corners), &scan) | outliers) & first_lanes(count);
        for (; lanes; lanes &= lanes - 1) {
            int lane = __builtin_ctz(lanes);
            if (by && by->holes)
                set_sieve_triangle(by, chunk->instance, indices.at[lane]);
            if (outliers >> lane & 1)
                fill_clipped(work, chunk->instance, (const uint32_t *)&indices, lane,
                             first_number + listed[lane], by);
            else
                fill(work, &scan, lane, first_number + listed[lane], by);
        }
    }
}

static __attribute__((noinline)) void fill_sifted(const workspace *work, const brdf_chunk *chunk,
                                                  uint32_t first_number, const uint32_t *listed, int count) {
    const brdf_object *object = chunk->instance->object;
    sieve by = {.ceiling = object->is_see_through ? work->layers.ceiling : NULL,
                .holes = object->pbr->holes.texture ? &object->pbr->holes : NULL};
    fill_listed(work, chunk, first_number, listed, count, &by);
}

static void fill_bin(const workspace *work, uint32_t index, int bin) {
    const brdf_chunk *chunk = &work->frame->stage.chunks[index];
    const brdf_object *object = chunk->instance->object;
    const uint32_t *listed = chunk->bins + chunk->bins[bin];
    const int count = (int)(chunk->bins[bin + 1] - chunk->bins[bin]);
    if (object->pbr && (object->is_see_through || object->pbr->holes.texture))
        fill_sifted(work, chunk, index << BRDF_CHUNK_BITS, listed, count);
    else
        fill_listed(work, chunk, index << BRDF_CHUNK_BITS, listed, count, NULL);
}

/* Chunks are in the order of their instances, so each instance that reaches the band gets one group, whether
 * it is drawn now or not. */
static void fill_objects(workspace *work, const float offset[2], bool see_through) {
    const brdf_stage *stage = &work->frame->stage;
    double start = clock_seconds();
    work->lens = work->frame->view.lens;
    work->lens.centre_x -= offset[0];
    work->lens.centre_y -= offset[1];
    work->group_count = 0;
    for (uint32_t c = 0; c < stage->chunk_count; c++) {
        const brdf_chunk *chunk = &stage->chunks[c];
        int bin = work->top / BRDF_BAND_ROWS - chunk->first_band;
        if (bin < 0 || bin >= chunk->band_count)
            continue;
        if (!work->group_count || work->groups[work->group_count - 1].instance != chunk->instance)
            work->groups[work->group_count++] = (run_group){.instance = chunk->instance};
        work->group_of_chunk[c] = (uint32_t)work->group_count - 1;
        if (chunk->instance->object->is_see_through == see_through)
            fill_bin(work, c, bin);
    }
    work->tally.raster_seconds += clock_seconds() - start;
}

void KERNEL(fill_band)(workspace *work, const float offset[2]) {
    fill_objects(work, offset, false);
}

void KERNEL(fill_layer)(workspace *work, const float offset[2]) {
    fill_objects(work, offset, true);
}

/* Appends a strip's runs in the order in which they end, and empties the strip. */
static uint32_t read_strip(column *columns, int width, int first_row, run_list runs, uint32_t count) {
    const vu none = vu_splat(NO_TRIANGLE), row = (vu_lanes() + (uint32_t)first_row) << 2 * COLUMN_BITS;
    vu current = none, place = row;
    for (uint32_t x = 0; x <= (uint32_t)width; x++) {
        vu next = x < (uint32_t)width ? columns[x].triangle : none;
        columns[x] = (column){v_splat(-INFINITY), none};
        vmask changed = vu_differ(next, current);
        unsigned ended = v_mask_bits(changed & vu_differ(current, none));
        vu_store_chosen(runs.triangles + count, ended, current);
        vu_store_chosen(runs.places + count, ended, place | (x - 1) << COLUMN_BITS);
        count += (uint32_t)__builtin_popcount(ended);
        place = vu_select(changed, row | x, place);
        current = next;
    }
    return count;
}

void KERNEL(sort_runs)(workspace *work, uint32_t count) {
    const run_list found = work->found, sorted = work->sorted;
    for (uint32_t g = 0; g < work->group_count; g++)
        work->groups[g].count = 0;
    for (uint32_t k = 0; k < count; k++)
        work->groups[work->group_of_chunk[found.triangles[k] >> BRDF_CHUNK_BITS]].count++;
    for (uint32_t g = 0, first = 0; g < work->group_count; g++) {
        work->groups[g].first = first;
        first += work->groups[g].count;
        work->groups[g].count = 0;
    }
    for (uint32_t k = 0; k < count; k++) {
        run_group *group = &work->groups[work->group_of_chunk[found.triangles[k] >> BRDF_CHUNK_BITS]];
        uint32_t to = group->first + group->count++;
        sorted.triangles[to] = found.triangles[k];
        sorted.places[to] = found.places[k];
    }
}

uint32_t KERNEL(read_runs)(workspace *work) {
    uint32_t count = 0;
    for (int strip = 0; strip < STRIPS && work->group_count; strip++)
        count = read_strip(work->strips + strip * work->strip_length, work->frame->film.width, strip * LANES,
                           work->found, count);
    return count;
}
