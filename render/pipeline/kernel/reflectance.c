/* f = max(0, offset + 2^(sum of look-ups)) for any layout, and likewise a second product. Each step is a
 * short loop over a block's vectors: the coordinates that the material uses, then where they fall in each
 * map, then the maps. */
#include "render/pipeline/kernel/powers.h"
#include "render/pipeline/kernel/stages.h"

/* The operations of material/coordinates.h. */
#define ROOT(x) v_rough_root(x)
#define INVERSE(b) v_rough_inverse(b)
#define RATIO(a, b) v_rough_ratio(WIDE(a), WIDE(b))
#define LEAST(a, b) v_min(WIDE(a), WIDE(b))
#define MOST(a, b) v_max(WIDE(a), WIDE(b))
#define MAGNITUDE(x) v_abs(x)
#define WIDE(x) ((x)-v_splat(0)) /* a formula's operand may be a plain number */

#define BIT(id) (1U << BRDF_COORDINATE_##id)
#define DECLARE_TERM(name, formula) const vf name = formula;
#define STORE_IF_WANTED(id, name, is_signed, formula)                                                        \
    if (wanted & BIT(id))                                                                                    \
        at->coordinates[BRDF_COORDINATE_##id][j] = formula;

_Static_assert(BRDF_COORDINATE_COUNT <= 32, "a set of coordinates has 32 bits");

/* Where LANES look-ups fall in one map: their cells, and the weights (s, 1) and (s t, t). */
typedef struct cell_weights {
    uint32_t places[LANES];
    vu upper, lower;
} cell_weights;

typedef struct lookups {
    vf coordinates[BRDF_COORDINATE_COUNT][BLOCK_VECTORS];

    cell_weights weights[BLOCK_VECTORS * BRDF_MAX_MAPS]; /* by vector, then by map */
} lookups;

LANE_FUNCTION void store_direction_coordinates(unsigned wanted, const v3 *w, int count, lookups *at) {
    for (int j = 0; j < count; j++) {
        const vf wx = w[j].x, wy = w[j].y, wz = w[j].z;
        BRDF_DIRECTION_TERMS(DECLARE_TERM)
        BRDF_DIRECTION_COORDINATES(STORE_IF_WANTED)
    }
}

LANE_FUNCTION void store_pair_coordinates(unsigned wanted, const lit_vectors *lit, const v3 *wo,
                                          lookups *at) {
    for (int j = 0, count = lit->count; j < count; j++) {
        const v3 *i = &lit->wi[j], *o = &wo[lit->index[j]];
        const vf ix = i->x, iy = i->y, iz = i->z, ox = o->x, oy = o->y, oz = o->z;
        BRDF_PAIR_TERMS(DECLARE_TERM)
        BRDF_PAIR_COORDINATES(STORE_IF_WANTED)
    }
}

/* A term that two coordinates share is worked out whether they are wanted or not. So the parabolic
 * coordinates, which need few terms, get loops of their own from which the compiler drops the rest. */
#define OF_DIRECTION(id, name, is_signed, formula) | BIT(id)
#define DIRECTION_BITS (0 BRDF_DIRECTION_COORDINATES(OF_DIRECTION))

static void find_direction_coordinates(unsigned wanted, const v3 *w, int count, lookups *at) {
    wanted &= DIRECTION_BITS;
    if (wanted == (BIT(X) | BIT(Y)))
        store_direction_coordinates(BIT(X) | BIT(Y), w, count, at);
    else if (wanted)
        store_direction_coordinates(wanted, w, count, at);
}

static void find_pair_coordinates(unsigned wanted, const lit_vectors *lit, const v3 *wo, lookups *at) {
    wanted &= ~DIRECTION_BITS;
    if (wanted == (BIT(HX) | BIT(HY)))
        store_pair_coordinates(BIT(HX) | BIT(HY), lit, wo, at);
    else if (wanted)
        store_pair_coordinates(wanted, lit, wo, at);
}

/* In 2^-16 of a texel.  A signed axis needs two more operations, which do an unsigned one no harm. */
LANE_FUNCTION vu find_position(const brdf_packed_axis *axis, bool is_signed, bool is_stretched, vf c) {
    if (is_stretched)
        c = RATIO(c, 1.0f + axis->stretch * (is_signed ? MAGNITUDE(c) : c));
    return v_to_index(is_signed ? v_max(c * axis->scale + axis->shift, v_splat(0)) : c * axis->scale,
                      axis->last);
}

LANE_FUNCTION void find_map_weights(brdf_packed_map map, bool is_signed, bool is_stretched, const lookups *at,
                                    int count, cell_weights *out, int stride) {
    const vf *along = at->coordinates[map.axes[0].coordinate],
             *down = at->coordinates[map.axes[1].coordinate];
    for (int j = 0; j < count; j++, out += stride) {
        vu x = find_position(&map.axes[0], is_signed, is_stretched, along[j]);
        vu y = map.row_places ? find_position(&map.axes[1], is_signed, is_stretched, down[j]) : vu_splat(0);
        vu upper = (x & 0xffff) >> (16 - BRDF_WEIGHT_BITS) | 1U << (16 + BRDF_WEIGHT_BITS);
        vu_store(out->places, vu_weigh_high_halves(x, BRDF_PLACES_PER_CELL, y, map.row_places));
        out->upper = upper;
        out->lower = vu_scale_halves(upper, y);
    }
}

static void find_weights(const brdf_packed_product *product, int map_count, int count, lookups *at) {
    for (int m = 0; m < map_count; m++) {
        const brdf_packed_map *map = &product->maps[m];
        if (!map->is_signed)
            find_map_weights(*map, false, true, at, count, at->weights + m, map_count);
        else if (map->is_stretched)
            find_map_weights(*map, true, true, at, count, at->weights + m, map_count);
        else
            find_map_weights(*map, true, false, at, count, at->weights + m, map_count);
    }
}

/* Each lane loads its own cell whole, and lanes become channels only once, after the last map. */
static void sum_maps(const brdf_packed_product *product, int map_count, int count, const lookups *at,
                     vu (*channels)[3]) {
    const cell_weights *next = at->weights;
    for (int j = 0; j < count; j++) {
        cell_sums sums = {0};
        for (int m = 0; m < map_count; m++, next++)
            add_cells(&sums, product->maps[m].cells, next->places, next->upper, next->lower);
        total_cells(&sums, channels[j]);
    }
}

LANE_FUNCTION void add_radiance(const brdf_packed_product *product, const lit_vectors *lit,
                                const float power[3], vu (*sums)[3], const vu (*at_wo)[3], vf (*totals)[3]) {
    const float step = product->step;
    vf base[3], offset[3], strength[3];
    UNROLLED
    for (int c = 0; c < 3; c++) {
        base[c] = v_splat(product->base[c]);
        offset[c] = v_splat(product->offset[c]);
        strength[c] = v_splat(power[c]);
    }
    for (int j = 0, count = lit->count; j < count; j++) {
        const vu *wo_sums = at_wo[lit->index[j]];
        vf *radiance = totals[lit->index[j]], weight = lit->weight[j];
        UNROLLED
        for (int c = 0; c < 3; c++) {
            vf logarithm = v_clamp(v_to_float(sums[j][c] + wo_sums[c]) * step + base[c], -100,
                                   BRDF_MAX_LOGARITHM * (float)M_LOG2E);
            radiance[c] += v_max(power_of_two(logarithm) + offset[c], v_splat(0)) * (weight * strength[c]);
        }
    }
}

void KERNEL(look_up_wo)(const brdf_packed_material *material, pixel_block *block) {
    lookups at;
    find_direction_coordinates(material->coordinates, block->wo, block->vectors, &at);
    for (int k = 0; k < material->product_count; k++) {
        const brdf_packed_product *product = &material->products[k];
        find_weights(product, product->direction_map_count, block->vectors, &at);
        sum_maps(product, product->direction_map_count, block->vectors, &at, block->wo_sums[k]);
    }
}

void KERNEL(reflect_by_maps)(const brdf_packed_material *material, const pixel_block *block,
                             const lit_vectors *lit, const float power[3], vf (*radiance)[3]) {
    lookups at;
    vu sums[BLOCK_VECTORS][3];
    const int count = lit->count;
    find_direction_coordinates(material->coordinates, lit->wi, count, &at);
    find_pair_coordinates(material->coordinates, lit, block->wo, &at);
    for (int k = 0; k < material->product_count; k++) {
        const brdf_packed_product *product = &material->products[k];
        find_weights(product, product->map_count, count, &at);
        sum_maps(product, product->map_count, count, &at, sums);
        add_radiance(product, lit, power, sums, block->wo_sums[k], radiance);
    }
}
