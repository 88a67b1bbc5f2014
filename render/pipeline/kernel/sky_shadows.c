#include "render/pipeline/kernel/sky_shadows.h"

#include "render/pipeline/kernel/rays.h"

/* In texels. With its slope allowed for, this keeps a smooth surface from shadowing itself. */
#define CLEARANCE 0.35f

/* Under a light that is lower than this cosine, the slope is taken as if it were that high. */
#define GRAZING 0.1f

/* Of a corner's weight. Neighbours overlap by this much, lest a texel slip between them. */
#define OVERLAP 1e-4f

/* A triangle whose box is narrower than this many texels is drawn in a lane of its own. */
enum { SMALL_BOX = 4 };

/* At (right, down) from its box's first texel, corner k + 1 weighs first + right per_column + down per_row.
 */
typedef struct sky_triangles {
    vf left, top, width, height; /* of the box; the last two are less 1 */
    vf first[2], per_column[2], per_row[2];
    vf nearness, rises[2]; /* at corner 0, and from there to the others */
} sky_triangles;

/* Returns the lanes whose boxes hold a texel. */
LANE_FUNCTION unsigned set_up(const v3 p[3], float last, sky_triangles *t) {
    const vf x[3] = {p[0].x, p[1].x, p[2].x}, y[3] = {p[0].y, p[1].y, p[2].y};
    t->left = v_ceil(v_clamp(v_min3(x), 0, last));
    t->top = v_ceil(v_clamp(v_min3(y), 0, last));
    t->width = v_floor(v_clamp(v_max3(x), 0, last)) - t->left;
    t->height = v_floor(v_clamp(v_max3(y), 0, last)) - t->top;
    const v3 a = v3_sub(p[1], p[0]), b = v3_sub(p[2], p[0]);
    const vf area = a.x * b.y - a.y * b.x, per_area = safe_inverse(area);
    t->per_column[0] = b.y * per_area, t->per_row[0] = -b.x * per_area;
    t->per_column[1] = -a.y * per_area, t->per_row[1] = a.x * per_area;
    UNROLLED
    for (int k = 0; k < 2; k++)
        t->first[k] = (t->left - x[0]) * t->per_column[k] + (t->top - y[0]) * t->per_row[k];
    t->nearness = p[0].z, t->rises[0] = a.z, t->rises[1] = b.z;
    return v_mask_bits(v_at_most(v_splat(0), v_min(t->width, t->height)) & v_positive(v_abs(area)));
}

/* Returns the lanes whose triangles are there. */
LANE_FUNCTION unsigned sample(const brdf_occluders *crowd, const sky_triangles *t, vu cutouts, vf right,
                              vf down, unsigned lanes, vf *nearness) {
    const vf second = t->first[0] + right * t->per_column[0] + down * t->per_row[0],
             third = t->first[1] + right * t->per_column[1] + down * t->per_row[1];
    const vf sides[3] = {third, 1.0f - second - third, second};
    *nearness = t->nearness + second * t->rises[0] + third * t->rises[1];
    lanes &= v_mask_bits(v_at_most(v_splat(-OVERLAP), v_min3(sides)) & v_at_most(right, t->width) &
                         v_at_most(down, t->height));
    return miss_holes(crowd, cutouts, sides, lanes);
}

LANE_FUNCTION void draw_small(const brdf_sky_maps *sky, const sky_triangles *t, vu cutouts, unsigned lanes,
                              float *texels) {
    uint32_t firsts[LANES];
    vu_store(firsts, v_to_int(t->top * (float)sky->side + t->left));
    for (int down = 0; lanes; lanes &= v_mask_bits(v_at_most(v_splat((float)++down), t->height))) {
        unsigned in_row = lanes;
        for (int right = 0; in_row; in_row &= v_mask_bits(v_at_most(v_splat((float)++right), t->width))) {
            vf nearness;
            float values[LANES], *row = texels + down * sky->side + right;
            unsigned hits = sample(&sky->crowd, t, cutouts, v_splat((float)right), v_splat((float)down),
                                   in_row, &nearness);
            v_store(values, nearness);
            for (; hits; hits &= hits - 1) {
                const int k = __builtin_ctz(hits);
                row[firsts[k]] = max_float(values[k], row[firsts[k]]);
            }
        }
    }
}

/* Here a lane is a texel. */
static void draw_large(const brdf_sky_maps *sky, const sky_triangles *all, int k, uint32_t cutout,
                       float *texels) {
    const sky_triangles t = {
        .width = v_splat(LANE(all->width, k)),
        .height = v_splat(LANE(all->height, k)),
        .first = {v_splat(LANE(all->first[0], k)), v_splat(LANE(all->first[1], k))},
        .per_column = {v_splat(LANE(all->per_column[0], k)), v_splat(LANE(all->per_column[1], k))},
        .per_row = {v_splat(LANE(all->per_row[0], k)), v_splat(LANE(all->per_row[1], k))},
        .nearness = v_splat(LANE(all->nearness, k)),
        .rises = {v_splat(LANE(all->rises[0], k)), v_splat(LANE(all->rises[1], k))}};
    const int width = (int)LANE(all->width, k), height = (int)LANE(all->height, k);
    float *row = texels + (int)LANE(all->top, k) * sky->side + (int)LANE(all->left, k);
    for (int down = 0; down <= height; down++, row += sky->side)
        for (int right = 0; right <= width; right += LANES) {
            vf nearness;
            const unsigned hits = sample(&sky->crowd, &t, vu_splat(cutout), v_count_from(right),
                                         v_splat((float)down), first_lanes(LANES), &nearness);
            v_store(row + right, v_max(v_select(v_mask_of(hits), nearness, v_splat(0)), v_load(row + right)));
        }
}

void KERNEL(paint_sky_map)(const brdf_sky_maps *sky, const brdf_sky_map *map, float *scratch) {
    const size_t texels = (size_t)sky->side * (size_t)sky->side;
    memset(scratch, 0, texels * sizeof *scratch);
    for (uint32_t first = 0; first < sky->crowd.count; first += LANES) {
        unsigned lanes = first_lanes((int)(sky->crowd.count - first));
        uint32_t numbers[LANES];
        v3 corners[3];
        sky_triangles t;
        vu_store(numbers, vu_select(v_mask_of(lanes), vu_lanes() + first, vu_splat(0)));
        const vu cutouts = load_occluders(&sky->crowd, in_memory(numbers), corners);
        UNROLLED
        for (int k = 0; k < 3; k++)
            corners[k] = v3_transform(map->to_map, v3_sub(corners[k], v3_splat(sky->centre)));
        lanes &= set_up(corners, (float)(sky->side - 1), &t);
        const unsigned small = v_mask_bits(v_less(v_max(t.width, t.height), v_splat(SMALL_BOX)));
        draw_small(sky, &t, cutouts, lanes & small, scratch);
        for (lanes &= ~small; lanes; lanes &= lanes - 1)
            draw_large(sky, &t, __builtin_ctz(lanes), LANE(cutouts, __builtin_ctz(lanes)), scratch);
    }
    for (size_t k = 0; k < texels; k++)
        map->texels[k] = (uint16_t)min_float(scratch[k], UINT16_MAX);
}

void KERNEL(find_sky_points)(const workspace *work, sky_points *points) {
    const brdf_sky_maps *sky = &work->frame->stage.sky;
    for (int v = 0; v < work->block.vectors; v++) {
        const ray_start start = find_ray_start(work, v);
        points->places[v] = v3_add_scaled(v3_sub(start.origin, v3_splat(sky->centre)), start.normal,
                                          start.bulge + CLEARANCE * sky->texel_width);
        points->normals[v] = v3_scale(start.normal, v_splat(sky->texel_width));
    }
}

/* Four texels are compared and blended (Reeves, Salesin and Cook 1987), each with the tangent plane where
 * that is nearer than the point. */
void KERNEL(shade_by_sky_map)(const brdf_sky_maps *sky, const brdf_sky_map *map, const sky_points *points,
                              lit_vectors *lit) {
    const float last = (float)sky->side - 2, per_texel = sky->nearness_per_texel;
    uint32_t firsts[BLOCK_VECTORS][LANES];
    v3 places[BLOCK_VECTORS];
    for (int j = 0; j < lit->count; j++) {
        const v3 p = v3_transform(map->to_map, points->places[lit->index[j]]);
        const vf x = v_clamp(p.x, 0, last), y = v_clamp(p.y, 0, last);
        vu_store(firsts[j], v_to_int(v_floor(y) * (float)sky->side + v_floor(x)));
        places[j] = (v3){x - v_floor(x), y - v_floor(y), v_max(p.z, v_splat(0)) + 1.0f};
    }
    int count = 0;
    for (int j = 0; j < lit->count; j++) {
        const v3 p = places[j], normal = v3_turn(map->to_map, points->normals[lit->index[j]]);
        const vf scale =
                     -per_texel * per_texel * v_rough_inverse(v_max(normal.z, v_splat(GRAZING * per_texel))),
                 across = normal.x * scale, down = normal.y * scale;
        vf rows[2];
        UNROLLED
        for (int row = 0; row < 2; row++) {
            vf pair[4];
            v_load_rows(map->texels + row * sky->side, sizeof *map->texels, firsts[j], 1, pair);
            const vf rise = down * ((float)row - p.y) - across * p.x;
            const vmask left = v_less(v_to_float(v_bits(pair[0]) & 0xffff), p.z + v_max(rise, v_splat(0))),
                        right =
                            v_less(v_to_float(v_bits(pair[0]) >> 16), p.z + v_max(rise + across, v_splat(0)));
            rows[row] = v_select(left, 1.0f - p.x, v_splat(0)) + v_select(right, p.x, v_splat(0));
        }
        const vf weight = lit->weight[j] * (rows[0] + p.y * (rows[1] - rows[0]));
        lit->index[count] = lit->index[j];
        lit->wi[count] = lit->wi[j];
        lit->weight[count] = weight;
        count += v_mask_bits(v_positive(weight)) != 0;
    }
    lit->count = count;
}
