/* Works out the cells of a node of a light's map. A lane is a cell, and triangles come nearest first.
 *
 * A cell is covered by one large triangle, or by a sheet of small ones. Sheets are found without knowing
 * which triangles are neighbours: each edge that crosses the cell adds a hash whose sign is the edge's
 * direction. All images are counter-clockwise, so an edge inside a sheet comes once each way, and an outline
 * does not. When the sum returns to 0, the triangles so far have no outline in the cell. If one of them holds
 * its centre, they cover it, and all that lies behind them is dropped. */
#include "render/pipeline/kernel/map_drawing.h"

/* In pixels. A covered cell whose triangles lie this near to a plane settles its own surface, and is not
 * split. */
#define FLATNESS (0.8f * LOWEST_BLOCKER)

/* Of a nearness. */
#define DEPTH_ROUNDING 1e-6f

/* A cell of the wanted width is still split if it lists more triangles than this that are smaller than it.
 * Few rays start in a flat one. */
enum { LONGEST_LIST = 24, LONGEST_FLAT_LIST = 96 };

/* Splitting a cell would only copy this many triangles that are larger than it. */
enum { MOST_LARGE = 64 };

enum { FEW_TO_SORT = 24, DIGIT_BITS = 8, DIGITS = 1 << DIGIT_BITS };

/* Relative to the corner of the top node. */
typedef struct map_shape {
    float x[3], y[3], nearness[3];
    float slopes[2], play; /* of its plane, and how far rounding may have moved that */
    float nearest, farthest, width;
    uint32_t edge_hashes[3], triangle;
    bool is_solid;
} map_shape;

/* The cells whose margins a shape reaches, and those that it reaches itself. */
typedef struct listed_shape {
    uint32_t shape;
    uint16_t near_cells, cells;
} listed_shape;

typedef struct node {
    float left, top, width; /* of its first cell, in top cells */
    size_t first, count;    /* in the stack of lists */
} node;

/* LANES cells of a node. */
typedef struct cell_group {
    int first;
    vf x, y;             /* of their centres */
    float half, reach;   /* from there to their sides, and to the ends of their margins */
    vf back, front, low; /* `low` is as `front`, for the plane that nothing listed is behind */
    vf slopes[2];
    vf count, small_count; /* of the listed shapes, and of those that splitting would part */
} cell_group;

LANE_FUNCTION uint32_t bits_of(float x) {
    uint32_t bits;
    memcpy(&bits, &x, sizeof bits);
    return bits;
}

LANE_FUNCTION float greatest(const float x[3]) {
    return max_float(max_float(x[0], x[1]), x[2]);
}

LANE_FUNCTION float least(const float x[3]) {
    return min_float(min_float(x[0], x[1]), x[2]);
}

/* With two hashes (g, h) of each corner, g(a) h(b) - g(b) h(a) changes sign with the edge's direction. */
LANE_FUNCTION void hash_edges(const map_image *image, uint32_t hashes[3]) {
    uint32_t g[3], h[3];
    UNROLLED
    for (int k = 0; k < 3; k++) {
        uint64_t mixed = ((uint64_t)bits_of(image->x[k]) << 32 | bits_of(image->y[k])) * 0x9e3779b97f4a7c15U;
        mixed = ((mixed ^ mixed >> 32) + bits_of(image->nearness[k])) * 0xbf58476d1ce4e5b9U;
        g[k] = (uint32_t)(mixed >> 32);
        h[k] = (uint32_t)(mixed >> 16);
    }
    UNROLLED
    for (int k = 0; k < 3; k++)
        hashes[k] = g[k] * h[(k + 1) % 3] - g[(k + 1) % 3] * h[k];
}

/* The plane of a triangle that is seen nearly edge on says nothing, so only its corners bound it. */
LANE_FUNCTION void shape_image(const map_image *image, float left, float top, float rounding, map_shape *s) {
    UNROLLED
    for (int k = 0; k < 3; k++)
        s->x[k] = image->x[k] - left, s->y[k] = image->y[k] - top, s->nearness[k] = image->nearness[k];
    const float x1 = s->x[1] - s->x[0], y1 = s->y[1] - s->y[0], near1 = s->nearness[1] - s->nearness[0];
    const float x2 = s->x[2] - s->x[0], y2 = s->y[2] - s->y[0], near2 = s->nearness[2] - s->nearness[0];
    const float area = x1 * y2 - x2 * y1;
    s->nearest = greatest(s->nearness);
    s->farthest = least(s->nearness);
    s->width = max_float(greatest(s->x) - least(s->x), greatest(s->y) - least(s->y));
    const bool is_edge_on = area <= 8 * rounding * s->width;
    const float per_area = is_edge_on ? 0 : 1 / area;
    s->slopes[0] = (near1 * y2 - near2 * y1) * per_area;
    s->slopes[1] = (near2 * x1 - near1 * x2) * per_area;
    s->play = is_edge_on ? s->nearest - s->farthest : DEPTH_ROUNDING * s->nearest;
    s->triangle = image->triangle;
    hash_edges(image, s->edge_hashes);
}

LANE_FUNCTION vf plane_at(const map_shape *s, const cell_group *cells) {
    return s->nearness[0] + s->slopes[0] * (cells->x - s->x[0]) + s->slopes[1] * (cells->y - s->y[0]);
}

/* How far the shape's plane can be from its value at a centre, within `reach` of it. */
LANE_FUNCTION float plane_spread(const map_shape *s, float reach) {
    return (fabsf(s->slopes[0]) + fabsf(s->slopes[1])) * reach + s->play;
}

/* Positive on the shape's side of the edge from corner `k`. */
LANE_FUNCTION vf side_of_edge(const map_shape *s, int k, const cell_group *cells, float *run, float *rise) {
    *run = s->x[(k + 1) % 3] - s->x[k];
    *rise = s->y[(k + 1) % 3] - s->y[k];
    return *run * (cells->y - s->y[k]) - *rise * (cells->x - s->x[k]);
}

/* Finds how near each cell is covered, and takes the slopes of its nearest shape. */
static void find_cover(const map_shape *shapes, listed_shape *list, size_t count, cell_group *out) {
    cell_group cells = *out;
    const float reach = cells.reach;
    vu sum = vu_splat(0);
    vf sheet_back = v_splat(INFINITY), nearest = v_splat(0);
    vmask holds_centre = v_mask_of(0);
    for (listed_shape *listed = list; listed < list + count; listed++) {
        const map_shape *s = &shapes[listed->shape];
        if (!v_mask_bits(v_at_most(cells.back, v_splat(s->nearest))))
            continue;
        vmask inside = v_mask_of(~0U), crossed = v_mask_of(0);
        vu hash = vu_splat(0);
        UNROLLED
        for (int k = 0; k < 3; k++) {
            float run, rise;
            vf side = side_of_edge(s, k, &cells, &run, &rise);
            vmask crosses =
                v_at_most(v_abs(side), v_splat(reach * (fabsf(run) + fabsf(rise)))) &
                v_at_most(v_abs(cells.x - (s->x[k] + 0.5f * run)), v_splat(reach + 0.5f * fabsf(run))) &
                v_at_most(v_abs(cells.y - (s->y[k] + 0.5f * rise)), v_splat(reach + 0.5f * fabsf(rise)));
            hash += vu_select(crosses, vu_splat(s->edge_hashes[k]), vu_splat(0));
            inside &= v_at_most(v_splat(0), side);
            crossed |= crosses;
        }
        listed->near_cells |= (uint16_t)(v_mask_bits(inside | crossed) << cells.first);
        const vf middle = plane_at(s, &cells),
                 back = v_max(middle - plane_spread(s, reach), v_splat(s->farthest));
        const vf rank = v_select(inside, v_min(middle, v_splat(s->nearest)), 0.5f * back);
        const vmask is_nearest = (inside | crossed) & v_less(nearest, rank);
        nearest = v_select(is_nearest, rank, nearest);
        cells.slopes[0] = v_select(is_nearest, v_splat(s->slopes[0]), cells.slopes[0]);
        cells.slopes[1] = v_select(is_nearest, v_splat(s->slopes[1]), cells.slopes[1]);
        if (!s->is_solid)
            continue;
        sum += hash;
        holds_centre |= inside & crossed;
        sheet_back = v_select(crossed, v_min(back, sheet_back), sheet_back);
        const vmask closes = holds_centre & vu_equal(sum, vu_splat(0));
        cells.back = v_max(
            v_select(crossed, v_select(closes, sheet_back, v_splat(0)), v_select(inside, back, v_splat(0))),
            cells.back);
        sheet_back = v_select(closes, v_splat(INFINITY), sheet_back);
        holds_centre &= vu_differ(sum, vu_splat(0));
    }
    *out = cells;
}

/* The lanes whose cells the shape overlaps, without their margins. */
LANE_FUNCTION vmask overlaps(const map_shape *s, const cell_group *cells) {
    const float half = cells->half;
    vmask all = v_at_most(v_splat(least(s->x) - half), cells->x) &
                v_at_most(cells->x, v_splat(greatest(s->x) + half)) &
                v_at_most(v_splat(least(s->y) - half), cells->y) &
                v_at_most(cells->y, v_splat(greatest(s->y) + half));
    UNROLLED
    for (int k = 0; k < 3; k++) {
        float run, rise;
        vf side = side_of_edge(s, k, cells, &run, &rise);
        all &= v_at_most(v_splat(-half * (fabsf(run) + fabsf(rise))), side);
    }
    return all;
}

/* Drops the hidden shapes, and finds the planes between which the others lie. Against a cell's plane, a shape
 * is bounded both by its own corners and by its plane at the cell's corners. */
static void find_range(const map_shape *shapes, listed_shape *list, size_t count, float width,
                       cell_group *out) {
    cell_group cells = *out;
    const float rounding = cells.half - 0.5f * width;
    for (listed_shape *listed = list; listed < list + count; listed++) {
        const unsigned lanes = (unsigned)listed->near_cells >> cells.first & first_lanes(LANES);
        if (!lanes)
            continue;
        const map_shape *s = &shapes[listed->shape];
        const vf middle = plane_at(s, &cells);
        const vmask shows =
            v_mask_of(lanes) &
            v_at_most(cells.back, v_min(middle + plane_spread(s, cells.reach), v_splat(s->nearest)));
        const vmask own = shows & overlaps(s, &cells);
        listed->near_cells ^= (uint16_t)((lanes ^ v_mask_bits(shows)) << cells.first);
        listed->cells |= (uint16_t)(v_mask_bits(own) << cells.first);
        vf corners[3];
        UNROLLED
        for (int k = 0; k < 3; k++)
            corners[k] = s->nearness[k] - cells.slopes[0] * (s->x[k] - cells.x) -
                         cells.slopes[1] * (s->y[k] - cells.y);
        const vf spread =
            (v_abs(cells.slopes[0] - s->slopes[0]) + v_abs(cells.slopes[1] - s->slopes[1])) * cells.reach +
            plane_spread(s, rounding);
        cells.front =
            v_select(shows, v_max(v_min(v_max3(corners), middle + spread), cells.front), cells.front);
        cells.low = v_select(shows, v_min(v_max(v_min3(corners), middle - spread), cells.low), cells.low);
        cells.count += v_one_where(own);
        cells.small_count += v_select(own, v_splat(s->width < width), v_splat(0));
    }
    *out = cells;
}

/* Fills LANES cells but for their links, and returns the lanes that are to be split. */
static unsigned fill_cells(const brdf_light_map *map, const node_scratch *scratch, const node *n, int first,
                           cell_group *group, brdf_map_cell *out) {
    const vu number = vu_lanes() + (uint32_t)first;
    cell_group cells = {.first = first,
                        .x = n->left + (v_to_float(number % BRDF_NODE_SIDE) + 0.5f) * n->width,
                        .y = n->top + (v_to_float(number / BRDF_NODE_SIDE) + 0.5f) * n->width,
                        .half = 0.5f * n->width + 2 * map->rounding,
                        .reach = (0.5f + BRDF_CELL_MARGIN) * n->width + 2 * map->rounding,
                        .front = v_splat(-INFINITY),
                        .low = v_splat(INFINITY)};
    find_cover(scratch->shapes, scratch->lists + n->first, n->count, &cells);
    vu kept[2];
    for (int k = 0; k < 2; k++) {
        kept[k] = (v_bits(cells.slopes[k] * n->width) + 0x8000) & 0xffff0000;
        cells.slopes[k] = v_from_bits(kept[k]) / n->width;
    }
    find_range(scratch->shapes, scratch->lists + n->first, n->count, n->width, &cells);
    *group = cells;
    const vmask is_used = v_less(v_splat(-INFINITY), cells.front);
    const vf steepness = v_abs(cells.slopes[0]) + v_abs(cells.slopes[1]),
             front = cells.front + DEPTH_ROUNDING * v_abs(cells.front) + steepness * map->rounding;
    for (unsigned lanes = v_mask_bits(is_used); lanes; lanes &= lanes - 1) {
        const int k = __builtin_ctz(lanes);
        out[first + k] = (brdf_map_cell){LANE(front, k), LANE(kept[0], k) | LANE(kept[1], k) >> 16,
                                         LANE(cells.back, k) * (1 - 2 * DEPTH_ROUNDING), 0};
    }
    const vf per_cell = (map->emitter->directional ? v_splat(1) : cells.back) / map->scale + steepness;
    const vmask is_flat =
        v_positive(cells.back) & v_less(cells.front - cells.low, FLATNESS * map->pixel * per_cell);
    unsigned split = v_mask_bits(
        v_less(v_select(is_flat, v_splat(LONGEST_FLAT_LIST), v_splat(LONGEST_LIST)), cells.small_count));
    if (n->width > 0.5f * BRDF_NODE_SIDE * map->wanted_width)
        split |= v_mask_bits(is_used & v_less(cells.count - cells.small_count, v_splat(MOST_LARGE))) &
                 ~v_mask_bits(is_flat);
    return n->width * BRDF_CELL_MARGIN > 2 * BRDF_NODE_SIDE * map->rounding ? split : 0;
}

/* Of one of a node's cells, as the node that it would be split into. Its list is put above its parent's. */
static bool find_child(node_scratch *scratch, const node *n, int cell, node *child) {
    const int across = cell % BRDF_NODE_SIDE, row = cell / BRDF_NODE_SIDE;
    *child = (node){n->left + (float)across * n->width, n->top + (float)row * n->width,
                    n->width / BRDF_NODE_SIDE, n->first + n->count, 0};
    if (child->first + n->count > scratch->list_capacity &&
        !brdf_reserve(&scratch->lists, &scratch->list_capacity, child->first + n->count,
                      sizeof *scratch->lists, NULL))
        return false;
    const listed_shape *from = scratch->lists + n->first, *end = from + n->count;
    listed_shape *to = scratch->lists + child->first;
    for (; from < end; from++) {
        *to = (listed_shape){.shape = from->shape};
        to += from->near_cells >> cell & 1;
    }
    child->count = (size_t)(to - scratch->lists) - child->first;
    return true;
}

/* Gives the `leaves` of a group their lists, from the back. */
static bool write_lists(brdf_map_store *store, const node_scratch *scratch, const node *n,
                        const cell_group *group, unsigned leaves, brdf_map_cell *cells) {
    uint32_t ends[LANES];
    size_t end = store->entry_count;
    leaves &= v_mask_bits(v_positive(group->count));
    for (unsigned lanes = leaves; lanes; lanes &= lanes - 1) {
        const int k = __builtin_ctz(lanes);
        cells[group->first + k].link = (uint32_t)end;
        end += (size_t)LANE(group->count, k);
        ends[k] = (uint32_t)end++;
    }
    if (end >= BRDF_SPLIT_CELL ||
        !brdf_reserve(&store->entries, &store->entry_capacity, end, sizeof *store->entries, NULL))
        return false;
    brdf_map_entry *entries = store->entries;
    store->entry_count = end;
    for (unsigned lanes = leaves; lanes; lanes &= lanes - 1)
        entries[ends[__builtin_ctz(lanes)]] = (brdf_map_entry){0};
    vf nearest = v_splat(0);
    for (const listed_shape *first = scratch->lists + n->first, *listed = first + n->count;
         leaves && listed > first;) {
        listed--;
        unsigned lanes = (unsigned)listed->cells >> group->first & leaves;
        if (!lanes)
            continue;
        const map_shape *s = &scratch->shapes[listed->shape];
        const vf in_cell = v_min(plane_at(s, group) + plane_spread(s, group->half), v_splat(s->nearest));
        float values[LANES];
        nearest = v_select(v_mask_of(lanes), v_max(in_cell * (1 + 2 * DEPTH_ROUNDING), nearest), nearest);
        v_store(values, nearest);
        for (; lanes; lanes &= lanes - 1)
            entries[--ends[__builtin_ctz(lanes)]] =
                (brdf_map_entry){values[__builtin_ctz(lanes)], s->triangle};
    }
    return true;
}

/* Ends within a dozen levels, where cells near the rounding. */
static bool fill_node(brdf_map_share *share, node_scratch *scratch, const node *n, brdf_map_cell *cells) {
    brdf_map_store *store = &share->store;
    unsigned split = 0;
    for (int first = 0; first < BRDF_NODE_CELLS; first += LANES) {
        cell_group group;
        const unsigned lanes = fill_cells(share->map, scratch, n, first, &group, cells);
        if (!write_lists(store, scratch, n, &group, ~lanes, cells))
            return false;
        split |= lanes << first;
    }
    for (; split; split &= split - 1) {
        const int cell = __builtin_ctz(split);
        node child;
        if (!find_child(scratch, n, cell, &child))
            return false;
        brdf_map_cell smaller[BRDF_NODE_CELLS] = {0};
        if (!fill_node(share, scratch, &child, smaller) ||
            !brdf_reserve(&store->cells, &store->cell_capacity, store->cell_count + BRDF_NODE_CELLS,
                          sizeof *smaller, NULL))
            return false;
        memcpy(store->cells + store->cell_count, smaller, sizeof smaller);
        cells[cell].link = BRDF_SPLIT_CELL | (uint32_t)store->cell_count;
        store->cell_count += BRDF_NODE_CELLS;
    }
    return true;
}

/* Each item has its key, of two digits, in `cells`. `spare` has as much room as `list`. */
static void sort_by_keys(listed_shape *list, listed_shape *spare, uint32_t count) {
    if (count <= FEW_TO_SORT) {
        for (uint32_t k = 1; k < count; k++) {
            const listed_shape item = list[k];
            uint32_t to = k;
            for (; to && list[to - 1].cells > item.cells; to--)
                list[to] = list[to - 1];
            list[to] = item;
        }
        return;
    }
    for (int shift = 0; shift < 2 * DIGIT_BITS; shift += DIGIT_BITS) {
        const listed_shape *from = shift ? spare : list;
        listed_shape *to = shift ? list : spare;
        uint32_t starts[DIGITS + 1] = {0};
        for (uint32_t k = 0; k < count; k++)
            starts[(from[k].cells >> shift) % DIGITS + 1]++;
        for (int digit = 1; digit < DIGITS; digit++)
            starts[digit] += starts[digit - 1];
        for (uint32_t k = 0; k < count; k++)
            to[starts[(from[k].cells >> shift) % DIGITS]++] = from[k];
    }
}

/* The order need only be rough, for nothing but the time depends on it. Positive floats sort as their bits.
 */
static void list_nearest_first(const map_shape *shapes, uint32_t count, listed_shape *list) {
    float nearest = 0, farthest = INFINITY;
    for (uint32_t k = 0; k < count; k++) {
        nearest = max_float(shapes[k].nearest, nearest);
        farthest = min_float(shapes[k].nearest, farthest);
    }
    const float scale = UINT16_MAX / ((float)(bits_of(nearest) - bits_of(farthest)) + 1);
    for (uint32_t k = 0; k < count; k++)
        list[k] = (listed_shape){
            .shape = k, .cells = (uint16_t)((float)(bits_of(nearest) - bits_of(shapes[k].nearest)) * scale)};
    sort_by_keys(list, list + count, count);
}

LANE_FUNCTION bool are_twins(const map_shape *a, const map_shape *b) {
    const uint32_t *own = a->edge_hashes, *other = b->edge_hashes;
    return own[0] + own[1] + own[2] == other[0] + other[1] + other[2] && a->nearest == b->nearest &&
           a->width == b->width && a->is_solid && b->is_solid;
}

bool KERNEL(draw_node)(const brdf_occluders *occluders, brdf_map_share *share, int face, int across, int row,
                       const map_image *images, const uint32_t *listed, uint32_t count,
                       node_scratch *scratch) {
    const brdf_light_map *map = share->map;
    if (!brdf_reserve(&share->top_nodes, &share->top_capacity, share->top_count + 1, sizeof *share->top_nodes,
                      NULL) ||
        !brdf_reserve(&scratch->shapes, &scratch->shape_capacity, count, sizeof *scratch->shapes, NULL) ||
        !brdf_reserve(&scratch->lists, &scratch->list_capacity, 2 * (size_t)count, sizeof *scratch->lists,
                      NULL))
        return false;
    map_shape *shapes = scratch->shapes;
    for (uint32_t k = 0; k < count; k++) {
        shape_image(&images[listed[k]], (float)(across * BRDF_NODE_SIDE), (float)(row * BRDF_NODE_SIDE),
                    map->rounding, &shapes[k]);
        shapes[k].is_solid = brdf_is_solid(occluders, shapes[k].triangle);
    }
    list_nearest_first(shapes, count, scratch->lists);
    /* A model often has each leaf or sheet twice, once for each side. */
    node top = {.width = 1};
    for (uint32_t k = 0; k < count; k++) {
        const uint32_t shape = scratch->lists[k].shape;
        if (!k || !are_twins(&shapes[shape], &shapes[scratch->lists[top.count - 1].shape]))
            scratch->lists[top.count++] = (listed_shape){.shape = shape};
    }
    const int number = (face * map->side + row) * map->side + across;
    share->top_nodes[share->top_count++] = (uint32_t)number;
    return fill_node(share, scratch, &top, map->store.cells + (size_t)number * BRDF_NODE_CELLS);
}
