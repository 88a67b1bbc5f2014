/* Projects the triangles on each face of a light's map, and lists them under the top nodes that they reach.
 */
#include "render/pipeline/clipper.h"
#include "render/pipeline/kernel/map_drawing.h"
#include "render/pipeline/kernel/rays.h"

/* Triangles are clipped this far out, for a face that reaches 1: past the margins of its last cells. */
#define GUARD 1.1f

typedef struct face_bins {
    const brdf_light_map *map;
    int first_row, stride; /* of the share, on this face */
    float margin;          /* of the top cells, with rounding */
    map_image *images;
    uint32_t *ends, *listed; /* each node's list ends at its `ends`, where the next node's starts */
    size_t count, capacity, listed_capacity;
} face_bins;

/* Leaves out the lanes that are seen edge on, or reach none of the share's rows. */
LANE_FUNCTION bool add_images(face_bins *bins, const v3 q[3], vu triangles, unsigned lanes) {
    const float last = (float)bins->map->side - 1, first_row = (float)bins->first_row;
    vf x[3], y[3], nearness[3];
    UNROLLED
    for (int k = 0; k < 3; k++) {
        v3 image = project_on_face(bins->map, q[k]);
        x[k] = image.x, y[k] = image.y, nearness[k] = image.z;
    }
    vf area = (x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0]);
    vf top = v_max(v_floor((v_min3(y) - bins->margin) * (1.0f / BRDF_NODE_SIDE)), v_splat(0)),
       bottom = v_min(v_floor((v_max3(y) + bins->margin) * (1.0f / BRDF_NODE_SIDE)), v_splat(last));
    vf own_row = first_row + v_ceil((top - first_row) / (float)bins->stride) * (float)bins->stride;
    lanes &= v_mask_bits(v_positive(v_abs(area)) & v_at_most(own_row, bottom));
    if (lanes &&
        !brdf_reserve(&bins->images, &bins->capacity, bins->count + LANES, sizeof *bins->images, NULL))
        return false;
    for (; lanes; lanes &= lanes - 1) {
        const int k = __builtin_ctz(lanes), second = LANE(area, k) > 0 ? 1 : 2, third = 3 - second;
        bins->images[bins->count++] =
            (map_image){{LANE(x[0], k), LANE(x[second], k), LANE(x[third], k)},
                        {LANE(y[0], k), LANE(y[second], k), LANE(y[third], k)},
                        {LANE(nearness[0], k), LANE(nearness[second], k), LANE(nearness[third], k)},
                        LANE(triangles, k)};
    }
    return true;
}

static bool add_clipped(face_bins *bins, const brdf_lens *lens, const vec3 corners[3], uint32_t triangle) {
    brdf_polygon polygon;
    brdf_clip_triangle(lens, corners, &polygon);
    bool added = true;
    for (int k = 0; added && k + 2 < polygon.count; k++) {
        const v3 fan[3] = {v3_splat(polygon.corners[0]), v3_splat(polygon.corners[k + 1]),
                           v3_splat(polygon.corners[k + 2])};
        added = add_images(bins, fan, vu_splat(triangle), 1);
    }
    return added;
}

/* Takes from `lanes` those that lie wholly outside the lens, and returns those that lie partly outside. */
LANE_FUNCTION unsigned find_straddlers(const brdf_lens *lens, const v3 q[3], unsigned *lanes) {
    vf beyond[5][3];
    unsigned some = 0;
    UNROLLED
    for (int k = 0; k < 3; k++) {
        vf limit = lens->guard * q[k].z;
        beyond[0][k] = q[k].x - limit, beyond[1][k] = -q[k].x - limit;
        beyond[2][k] = q[k].y - limit, beyond[3][k] = -q[k].y - limit;
        beyond[4][k] = lens->near - q[k].z;
    }
    UNROLLED
    for (int side = 0; side < 5; side++) {
        *lanes &= ~v_mask_bits(v_positive(v_min3(beyond[side])));
        some |= v_mask_bits(v_positive(v_max3(beyond[side])));
    }
    return some & *lanes;
}

static bool project_triangles(const brdf_occluders *occluders, int face, face_bins *bins) {
    const brdf_light_map *map = bins->map;
    const brdf_lens lens = {.near = map->near,
                            .guard = GUARD * 0.5f * BRDF_NODE_SIDE * (float)map->side / map->scale};
    bins->count = 0;
    for (uint32_t first = 0; first < occluders->count; first += LANES) {
        unsigned lanes = first_lanes((int)(occluders->count - first));
        const vu triangles = vu_select(v_mask_of(lanes), vu_lanes() + first, vu_splat(0));
        v3 q[3];
        uint32_t numbers[LANES];
        vu_store(numbers, triangles);
        load_occluders(occluders, in_memory(numbers), q);
        UNROLLED
        for (int k = 0; k < 3; k++)
            q[k] = turn_to_face(in_light_space(map, q[k]), face);
        unsigned clipped = map->emitter->directional ? 0 : find_straddlers(&lens, q, &lanes);
        if ((lanes & ~clipped) && !add_images(bins, q, triangles, lanes & ~clipped))
            return false;
        for (; clipped; clipped &= clipped - 1) {
            const int k = __builtin_ctz(clipped);
            const vec3 corners[3] = {v3_lane(&q[0], k), v3_lane(&q[1], k), v3_lane(&q[2], k)};
            if (!add_clipped(bins, &lens, corners, first + (uint32_t)k))
                return false;
        }
    }
    return true;
}

typedef struct node_range {
    int first, last;
} node_range;

LANE_FUNCTION node_range nodes_between(const face_bins *bins, float low, float high) {
    const float side = (float)bins->map->side;
    return (node_range){(int)clamp_float((low - bins->margin) * (1.0f / BRDF_NODE_SIDE), 0, side),
                        (int)clamp_float((high + bins->margin) * (1.0f / BRDF_NODE_SIDE) + 1, 0, side) - 1};
}

LANE_FUNCTION node_range nodes_under(const face_bins *bins, const float at[3]) {
    return nodes_between(bins, min_float(min_float(at[0], at[1]), at[2]),
                         max_float(max_float(at[0], at[1]), at[2]));
}

/* A long, slanting triangle reaches few of the nodes in its box. */
static node_range nodes_in_row(const face_bins *bins, const map_image *image, int row) {
    const float top = (float)(row * BRDF_NODE_SIDE) - bins->margin,
                bottom = (float)((row + 1) * BRDF_NODE_SIDE) + bins->margin;
    float left = INFINITY, right = -INFINITY;
    for (int from = 2, to = 0; to < 3; from = to++) {
        const float y0 = image->y[from], y1 = image->y[to];
        if (y0 == y1 || max_float(y0, y1) < top || min_float(y0, y1) > bottom)
            continue;
        for (int end = 0; end < 2; end++) {
            float along = clamp_float(((end ? bottom : top) - y0) / (y1 - y0), 0, 1),
                  x = image->x[from] + along * (image->x[to] - image->x[from]);
            left = min_float(x, left);
            right = max_float(x, right);
        }
    }
    return nodes_between(bins, left, right);
}

/* Adds 1 to `ends` for each image in each node, and with `listed`, first notes the image there. */
LANE_FUNCTION void visit_nodes(const face_bins *bins, uint32_t *listed) {
    for (uint32_t k = 0; k < bins->count; k++) {
        const map_image *image = &bins->images[k];
        const node_range rows = nodes_under(bins, image->y), box = nodes_under(bins, image->x);
        const int skipped = bins->stride > 1 ? (bins->first_row - rows.first) % bins->stride : 0;
        for (int row = rows.first + skipped + (skipped < 0 ? bins->stride : 0); row <= rows.last;
             row += bins->stride) {
            const node_range columns = box.last - box.first > 1 ? nodes_in_row(bins, image, row) : box;
            uint32_t *ends = bins->ends + row * bins->map->side;
            for (int across = columns.first; across <= columns.last; ends[across++]++)
                if (listed)
                    listed[ends[across]] = k;
        }
    }
}

/* A counting sort. */
static bool list_images(face_bins *bins) {
    const size_t nodes = (size_t)bins->map->side * (size_t)bins->map->side;
    size_t total = 0;
    memset(bins->ends, 0, nodes * sizeof *bins->ends);
    visit_nodes(bins, NULL);
    for (size_t k = 0; k < nodes; k++) {
        uint32_t count = bins->ends[k];
        bins->ends[k] = (uint32_t)total;
        total += count;
    }
    if (total > UINT32_MAX ||
        !brdf_reserve(&bins->listed, &bins->listed_capacity, total + 1, sizeof *bins->listed, NULL))
        return false;
    visit_nodes(bins, bins->listed);
    return true;
}

void KERNEL(paint_light_map)(const brdf_occluders *occluders, brdf_map_share *share) {
    const brdf_light_map *map = share->map;
    const int side = map->side;
    face_bins bins = {.map = map, .stride = share->stride, .margin = BRDF_CELL_MARGIN + 2 * map->rounding};
    node_scratch scratch = {0};
    bins.ends = brdf_allocate((size_t)side * (size_t)side, sizeof *bins.ends, NULL);
    share->store.entries = brdf_allocate(1, sizeof *share->store.entries, NULL);
    share->store.entry_count = share->store.entry_capacity = 1;
    bool drawn = bins.ends && share->store.entries;
    for (int face = 0; drawn && face < map->faces; face++) {
        bins.first_row = ((share->first_row - face * side) % share->stride + share->stride) % share->stride;
        drawn = project_triangles(occluders, face, &bins) && list_images(&bins);
        for (int node = 0; drawn && node < side * side; node++) {
            const uint32_t start = node ? bins.ends[node - 1] : 0, count = bins.ends[node] - start;
            drawn = !count || KERNEL(draw_node)(occluders, share, face, node % side, node / side, bins.images,
                                                bins.listed + start, count, &scratch);
        }
    }
    share->out_of_memory = !drawn;
    free(scratch.shapes);
    free(scratch.lists);
    free(bins.images);
    free(bins.ends);
    free(bins.listed);
}
