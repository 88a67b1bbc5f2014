/* How much of a soft light a point sees, from the silhouette's edges and a single ray.
 *
 * The number of surfaces between the point and the light changes over the light only across an edge's image.
 * One ray counts them at a corner, and the edges give the rest (Laine and others 2005, Soft shadow volumes
 * for ray tracing). The count is kept at 16 x 32 points of the light, so blockers may overlap in any way. A
 * row's 32 counters lie across the bits of a few words, and an edge changes all those to its right at once.
 * Each row climbs by nearly one row over its length, and each starts at another offset, so an edge along
 * either side of the light passes the points one by one. */
#include "render/pipeline/kernel/beams.h"
#include "render/pipeline/kernel/rays.h"

/* Counts wrap round at 64 surfaces. */
enum { ROWS = 16, ROW_POINTS = 32, COUNTER_BITS = 6, ROWS_PER_CELL = ROWS / BRDF_CELL_ROWS };

_Static_assert(ROW_POINTS == 8 * BRDF_CELL_ROWS, "a byte of a row is one cell's");

/* In rows: how far each starts above its own foot, and ends below its top. */
#define ROW_INSET (0.5f / ROW_POINTS)

/* All of a point's light is seen from one origin, which is lifted as for a ray this far from the light's
 * centre to its lowest corner. */
#define LIFT_ANGLE 0.25f

/* A vector of points, as the apex of a pyramid on the light. */
typedef struct pyramid {
    vf foot[2];    /* the apex's own place, in cells */
    vf per_height; /* 1 over its distance to the light's plane, along the light's normal */
    vf handedness; /* -1 where the light is seen from behind, else 1 */
    /* Both are set once an edge is seen. */
    vf starts[ROWS];                 /* the count at each row's left end, less the corner's */
    vu counters[ROWS][COUNTER_BITS]; /* and along it, less that */
} pyramid;

typedef struct penumbra {
    const brdf_emitter *emitter;
    beams beams[BLOCK_VECTORS];
    rays corner_rays[BLOCK_VECTORS];
    pyramid pyramids[BLOCK_VECTORS];
} penumbra;

/* The image on the light is at (x, y) / z cells, and z is 1 in the light's plane. */
LANE_FUNCTION v3 project_on_light(const brdf_emitter *emitter, const pyramid *p, v3 from_apex) {
    vf z = v3_dot(from_apex, v3_splat(emitter->normal)) * p->per_height;
    return (v3){z * p->foot[0] + v3_dot(from_apex, v3_splat(emitter->to_cells[0])),
                z * p->foot[1] + v3_dot(from_apex, v3_splat(emitter->to_cells[1])), z};
}

LANE_FUNCTION void find_clearances(v3 p, vf inside[4]) {
    inside[0] = p.x;
    inside[1] = p.y;
    inside[2] = (float)BRDF_CELL_ROWS * p.z - p.x;
    inside[3] = (float)BRDF_CELL_ROWS * p.z - p.y;
}

/* An edge's image within the light. */
typedef struct outline {
    vf x[2], y[2];
    vf entering; /* 1 if it comes in through the left side, -1 if it leaves there, else 0 */
    vf entry_y;
} outline;

LANE_FUNCTION vf in_cells(vf coordinate, vf z) {
    return v_clamp(coordinate / z, 0, BRDF_CELL_ROWS);
}

/* Cuts the edge to the pyramid (Liang and Barsky 1984), and returns the lanes in which it shows. Whether it
 * meets the left side above the corner is decided by the very test that the corner's ray makes, so the two
 * agree. */
LANE_FUNCTION unsigned find_outline(const brdf_emitter *emitter, const pyramid *p, const rays *corner,
                                    const brdf_edge *edge, vmask wanted, outline *out) {
    v3 from = v3_sub(v3_splat(edge->from), corner->origin), to = v3_sub(v3_splat(edge->to), corner->origin);
    v3 a = project_on_light(emitter, p, from), b = project_on_light(emitter, p, to), along = v3_sub(b, a);
    vf first[4], last[4], cuts[4], enter = v_splat(0), leave = v_splat(1);
    find_clearances(a, first);
    find_clearances(b, last);
    UNROLLED
    for (int k = 0; k < 4; k++)
        wanted &= v_at_most(v_splat(0), v_max(first[k], last[k]));
    if (!v_mask_bits(wanted))
        return 0;
    UNROLLED
    for (int k = 0; k < 4; k++) {
        cuts[k] = first[k] / (first[k] - last[k]);
        enter = v_select(v_negative(first[k]), v_max(cuts[k], enter), enter);
        leave = v_select(v_negative(last[k]), v_min(cuts[k], leave), leave);
    }
    const v3 ends[2] = {v3_add_scaled(a, along, enter), v3_add_scaled(a, along, leave)},
             side = v3_add_scaled(a, along, cuts[0]);
    vf reach = v_splat(corner->reach), entering = v_one_where(v_negative(a.x)) - v_one_where(v_negative(b.x));
    vmask shows = wanted & v_less(enter, leave) & v_less(0.5f * (ends[0].z + ends[1].z), reach);
    vmask crosses = wanted & v_positive(side_of(corner, from, to) * p->handedness * entering) &
                    v_positive(side.z) & v_less(side.z, reach) &
                    v_less(side.y, (float)BRDF_CELL_ROWS * side.z);
    UNROLLED
    for (int k = 0; k < 2; k++) {
        out->x[k] = v_select(shows, in_cells(ends[k].x, ends[k].z), v_splat(0));
        out->y[k] = v_select(shows, in_cells(ends[k].y, ends[k].z), v_splat(0));
    }
    out->entering = v_select(crosses, entering, v_splat(0));
    out->entry_y = in_cells(side.y, side.z);
    return v_mask_bits(shows | crosses);
}

/* Counted from the first row, so that rows are at whole numbers. */
LANE_FUNCTION vf row_at_place(vf x, vf y) {
    return (float)ROWS_PER_CELL * y - ROW_INSET - x * ((1 - 2 * ROW_INSET) / BRDF_CELL_ROWS);
}

/* A point is reached from the corner up the left side and then along its row. Crossing an edge to its left is
 * entering a triangle that is counter-clockwise in the image. `weight` is 1 or -1 for each triangle on the
 * edge. */
LANE_FUNCTION void add_crossings(const outline *o, vf weight, bool is_border, pyramid *p) {
    if (v_mask_bits(v_positive(v_abs(o->entering)))) {
        const vf entry = row_at_place(v_splat(0), o->entry_y), change = weight * o->entering;
        for (int row = 0; row < ROWS; row++)
            p->starts[row] += v_select(v_less(entry, v_splat((float)row)), change, v_splat(0));
    }
    const vf from = row_at_place(o->x[0], o->y[0]), to = row_at_place(o->x[1], o->y[1]);
    const vmask shows = v_less(v_min(from, to), v_max(from, to));
    const vf low = v_select(shows, v_min(from, to), v_splat(ROWS)),
             high = v_select(shows, v_max(from, to), v_splat(-1));
    const vf start = o->x[0] * (ROW_POINTS / (float)BRDF_CELL_ROWS),
             slope = (o->x[1] - o->x[0]) * (ROW_POINTS / (float)BRDF_CELL_ROWS) * safe_inverse(to - from);
    const vu borrows = vu_select(v_positive(weight * (to - from)), vu_splat(~0U), vu_splat(0));
    const int last = (int)min_float(1 - least_lane(-high), ROWS) - 1;
    for (int row = (int)(least_lane(low) + 1); row <= last; row++) {
        const float offset = ((float)(row * 7 % ROWS) + 0.5f) / ROWS;
        const vf passed = start + ((float)row - from) * slope + offset;
        const vmask crosses = v_less(low, v_splat((float)row)) & v_at_most(v_splat((float)row), high) &
                              v_less(passed, v_splat(ROW_POINTS));
        vu carry = vu_select(crosses, vu_splat(~0U) << v_to_index(passed, ROW_POINTS - 1), vu_splat(0));
        UNROLLED
        for (int bit = 0; bit < COUNTER_BITS; bit++) {
            if (!bit && !is_border)
                continue;
            const vu before = p->counters[row][bit];
            p->counters[row][bit] = before ^ carry;
            carry &= before ^ borrows;
        }
    }
}

/* A point is seen where the count is 0. */
static void count_seen(const pyramid *p, vf corner_count, vf cells[BRDF_CELLS]) {
    for (int cell_row = 0; cell_row < BRDF_CELL_ROWS; cell_row++) {
        vu sums = vu_splat(0);
        for (int row = cell_row * ROWS_PER_CELL; row < (cell_row + 1) * ROWS_PER_CELL; row++) {
            const vu wanted = v_to_int(-(corner_count + p->starts[row]));
            vu seen = vu_splat(~0U);
            UNROLLED
            for (int bit = 0; bit < COUNTER_BITS; bit++)
                seen &= p->counters[row][bit] ^ ((wanted >> bit & 1) - 1);
            seen -= seen >> 1 & 0x55555555;
            seen = (seen & 0x33333333) + (seen >> 2 & 0x33333333);
            sums += (seen + (seen >> 4)) & 0x0f0f0f0f;
        }
        for (int k = 0; k < BRDF_CELL_ROWS; k++)
            cells[cell_row * BRDF_CELL_ROWS + k] =
                v_to_float(sums >> 8 * k & 0xff) * (1.0f / (8 * ROWS_PER_CELL));
    }
}

LANE_FUNCTION vf is_behind(const brdf_plane *face, v3 point) {
    return v_one_where(v_less(v3_dot(v3_splat(face->normal), point), v_splat(face->distance)));
}

/* Most edges are no outline from these points. They are sifted out first, with no branch to mispredict. */
static void add_edges(void *context, const brdf_edge *edges, uint32_t edge_count, const uint16_t *listed,
                      int count) {
    penumbra *all = context;
    for (int k = 0; k < count; k++) {
        rays *corner = &all->corner_rays[listed[k]];
        pyramid *p = &all->pyramids[listed[k]];
        const brdf_edge *turning[BRDF_LEAF_EDGES];
        vf behinds[BRDF_LEAF_EDGES];
        int turning_count = 0;
        for (const brdf_edge *edge = edges; edge < edges + edge_count; edge++) {
            vf behind =
                is_behind(&edge->faces[0], corner->origin) - is_behind(&edge->faces[1], corner->origin);
            turning[turning_count] = edge;
            behinds[turning_count] = behind;
            turning_count +=
                edge->is_border | ((v_mask_bits(v_positive(v_abs(behind))) & corner->clear) != 0);
        }
        for (int e = 0; e < turning_count; e++) {
            vf behind = behinds[e], in_front = behind - (float)turning[e]->is_border;
            vmask wanted = v_positive(v_abs(behind + in_front)) & v_mask_of(corner->clear);
            outline seen;
            unsigned lanes = find_outline(all->emitter, p, corner, turning[e], wanted, &seen);
            if (!lanes)
                continue;
            if (!corner->counting) {
                memset(p->starts, 0, sizeof p->starts);
                memset(p->counters, 0, sizeof p->counters);
            }
            corner->counting |= lanes;
            add_crossings(&seen, (behind + in_front) * p->handedness, turning[e]->is_border, p);
        }
    }
}

static void place_pyramid(const brdf_emitter *emitter, v3 apex, pyramid *p) {
    v3 offset = v3_sub(emitter->directional ? v3_splat((vec3){0, 0, 0}) : apex, v3_splat(emitter->corner));
    vf height = -v3_dot(offset, v3_splat(emitter->normal));
    p->per_height = safe_inverse(height);
    p->handedness = v_select(v_negative(p->per_height), v_splat(-1), v_splat(1));
    for (int k = 0; k < 2; k++)
        p->foot[k] = v3_dot(offset, v3_splat(emitter->to_cells[k]));
}

/* A beam that grazes the surface meets the most edges, and is of no use unless it brings light. */
static unsigned faces_any_light(const workspace *work, const brdf_emitter *emitter, int v) {
    const brdf_view_light *lights = work->frame->view.lights + emitter->first_light;
    const v3 normal = work->block.normal[v];
    vf highest = v_splat(-INFINITY);
    for (size_t k = 0; k < emitter->light_count; k++)
        highest = v_max(v3_dot(v3_splat(lights[k].vector), normal), highest);
    return v_mask_bits(
        v_less(emitter->directional ? v_splat(0) : v3_dot(work->block.position[v], normal), highest));
}

void KERNEL(find_soft_shadow)(workspace *work, const brdf_view_emitter *view, vf *seen, soft_shadow *shadow) {
    const pixel_block *block = &work->block;
    unsigned wanted[BLOCK_VECTORS];
    const brdf_emitter *emitter = view->emitter;
    penumbra all;
    int index[BLOCK_VECTORS], count = 0;
    all.emitter = emitter;
    for (int v = 0, left = block->count; left > 0; v++, left -= LANES) {
        wanted[v] = first_lanes(left) & ~v_mask_bits(is_known(seen[v]));
        if (wanted[v])
            wanted[v] &= faces_any_light(work, emitter, v);
        if (!wanted[v])
            continue;
        vf sine, cosine = v3_dot(face_emitter(view, block->position[v], &sine), block->normal[v]);
        v3 origin = find_ray_origins(work, v, cosine - LIFT_ANGLE * sine);
        all.beams[count] = aim_beams(emitter, origin, v_splat(0), wanted[v]);
        all.corner_rays[count] = aim_rays(origin, v3_splat(emitter->corner), emitter->directional, wanted[v]);
        place_pyramid(emitter, origin, &all.pyramids[count]);
        index[count++] = v;
    }
    if (!count)
        return;
    KERNEL(sweep_beams)(view->silhouette, all.beams, count, add_edges, &all);
    KERNEL(trace_rays)(&work->frame->stage.occluders, all.corner_rays, count);
    for (int j = 0; j < count; j++) {
        const rays *corner = &all.corner_rays[j];
        int v = index[j];
        seen[v] = v_select(v_mask_of(wanted[v]), v_one_where(v_mask_of(corner->clear)), seen[v]);
        shadow->partly_lit[v] = corner->counting;
        if (corner->counting)
            count_seen(&all.pyramids[j], corner->crossings, shadow->cells[v]);
    }
}
