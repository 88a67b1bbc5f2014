/* The two sums of render/environment/light.h, and the environment as a background. */
#include "render/pipeline/kernel/environment.h"

#include "common/clock.h"
#include "render/environment/light.h"
#include "render/pipeline/kernel/sky_shadows.h"

/* An adaptive frame casts this many rays for a highlight that is all of a pixel's light, and fewer for one
 * that is a part. */
enum { MOST_LOBE_RAYS = 32, FEWEST_LOBE_RAYS = 2 };

typedef struct lighting {
    workspace *work;
    const brdf_instance *instance;
    const brdf_environment_light *light;
    const brdf_lobe *lobe;
    int serial;                     /* of the patch or half vector */
    float power[3], to_world[3][4]; /* from the picture's space */
    v3 tangent[BLOCK_VECTORS], bitangent[BLOCK_VECTORS], normal[BLOCK_VECTORS]; /* in the picture's space */
    bool has_shadows;
    v3 shifts[BLOCK_VECTORS]; /* of each pixel's dither, at random */
    sky_points points;        /* if there are maps */
} lighting;

/* The share of a full turn, from -1/2 to 1/2, within 2e-6 (Abramowitz and Stegun 4.4.47). */
LANE_FUNCTION vf turns_of(vf y, vf x) {
    vf rise = v_abs(y), run = v_abs(x), r = v_min(rise, run) / (v_max(rise, run) + 1e-30f), s = r * r;
    vf turns = r * (0.9998660f + s * (-0.3302995f + s * (0.1801410f + s * (-0.0851330f + s * 0.0208351f)))) *
               (0.5f / BRDF_PI_F);
    turns = v_select(v_less(run, rise), 0.25f - turns, turns);
    turns = v_select(v_negative(x), 0.5f - turns, turns);
    return v_select(v_negative(y), -turns, turns);
}

/* From 0 to 1, rightward and downward. */
typedef struct place {
    vf u, v;
} place;

LANE_FUNCTION place place_of(v3 d) {
    vf flat = d.x * d.x + d.z * d.z + TINY_SQUARE;
    return (place){v_clamp(0.5f + turns_of(d.x, -d.z), 0, 1),
                   2.0f * turns_of(flat * v_inverse_root(flat), d.y)};
}

/* The four texels of a bilinear look-up. */
typedef struct footprint {
    uint32_t texels[4][LANES];
    vf weights[4];
} footprint;

/* In the picture of that size that starts at texel `first`. */
LANE_FUNCTION void find_footprint(vu first, vf width, vf height, place at, vf weight, footprint *out) {
    vf x = at.u * width - 0.5f, y = v_min(v_max(at.v * height - 0.5f, v_splat(0)), height - 1.0f);
    vf x0 = v_floor(x), row = v_floor(y), s = x - x0, lower = weight * (y - row), upper = weight - lower;
    vu left = v_to_int(v_select(v_negative(x0), width - 1.0f, x0));
    vu right = v_to_int(v_select(v_less(x0 + 1.0f, width), x0 + 1.0f, v_splat(0)));
    vu top = first + v_to_int(row) * v_to_int(width);
    vu bottom = top + v_to_int(v_select(v_less(row + 1.0f, height), width, v_splat(0)));
    const vu texels[4] = {top + left, top + right, bottom + left, bottom + right};
    const vf weights[4] = {upper - upper * s, upper * s, lower - lower * s, lower * s};
    UNROLLED
    for (int k = 0; k < 4; k++) {
        vu_store(out->texels[k], texels[k]);
        out->weights[k] = weights[k];
    }
}

/* Each level has a quarter of the texels of the one before: level k starts at 4/3 (1 - 4^-k) of the first. */
LANE_FUNCTION void find_level_footprint(vf level, place at, vf weight, footprint *out) {
    vf width = v_scale(v_splat(BRDF_LEVEL_WIDTH), -level);
    vu first = v_to_int((BRDF_LEVEL_WIDTH * BRDF_LEVEL_WIDTH - width * width) * (2.0f / 3) + 0.5f);
    find_footprint(first, width, 0.5f * width, at, weight, out);
}

LANE_FUNCTION void add_texels(const brdf_radiance *picture, const footprint *at, vf sum[3]) {
    UNROLLED
    for (int k = 0; k < 4; k++) {
        vf texel[4];
        v_load_rows(picture->texels, sizeof *picture->texels, at->texels[k], 1, texel);
        UNROLLED
        for (int c = 0; c < 3; c++)
            sum[c] += at->weights[k] * texel[c];
    }
}

/* Half vectors a spacing apart reflect to directions twice that apart in the plane of incidence, and
 * cos(theta_d) times as far across it. The level is that of the geometric mean. A float's bits are nearly its
 * logarithm, and both sums use the same near value. */
LANE_FUNCTION vf level_of(vf spacing_squared, vf cosine) {
    vf square = spacing_squared * cosine * (4 / (BRDF_FINEST_SPACING * BRDF_FINEST_SPACING));
    return v_to_float(v_bits(v_max(square, v_splat(1)))) * 0x1p-24f - 63.5f;
}

static void find_rotation(const brdf_environment *environment, float to_world[3][4]) {
    float cosine = cosf(environment->rotation), sine = sinf(environment->rotation);
    memcpy(to_world, (float[3][4]){{cosine, 0, sine}, {0, 1, 0}, {-sine, 0, cosine}}, sizeof(float[3][4]));
}

LANE_FUNCTION v3 view_to_picture(const brdf_frame *frame, const float to_world[3][4], v3 d) {
    v3 world = v3_turn(frame->view.to_world, d);
    return (v3){to_world[0][0] * world.x + to_world[2][0] * world.z, world.y,
                to_world[0][2] * world.x + to_world[2][2] * world.z};
}

LANE_FUNCTION v3 in_picture(const lighting *by, int v, v3 w) {
    return v3_add_scaled(v3_add_scaled(v3_scale(by->normal[v], w.z), by->tangent[v], w.x), by->bitangent[v],
                         w.y);
}

LANE_FUNCTION void list_if_lit(lit_vectors *lit, int v, v3 wi, vf weight) {
    lit->index[lit->count] = v;
    lit->wi[lit->count] = (v3){wi.x, wi.y, v_max(wi.z, v_splat(0))};
    lit->weight[lit->count] = weight;
    lit->count += v_mask_bits(v_positive(weight)) != 0;
}

LANE_FUNCTION vf centred_fraction(vf x) {
    return x - v_floor(x) - 0.5f;
}

/* Wellons's lowbias32. */
LANE_FUNCTION vu mix_bits(vu x) {
    x = (x ^ x >> 16) * 0x7feb352dU;
    x = (x ^ x >> 15) * 0x846ca68bU;
    return x ^ x >> 16;
}

/* Any pattern over the pixels would show as stripes. The lens tells a pixel's samples apart. */
static void prepare_shadows(lighting *by) {
    const workspace *work = by->work;
    const vu seed = mix_bits(mix_bits(v_bits(v_splat(work->lens.centre_x)) + (uint32_t)work->top) +
                             v_bits(v_splat(work->lens.centre_y)));
    for (int v = 0; v < work->block.vectors; v++) {
        const vu bits = mix_bits(seed + vu_load(work->block.pixels + v * LANES));
        by->shifts[v] =
            v3_scale((v3){v_to_float(bits & 0x3ff), v_to_float(bits >> 10 & 0x3ff), v_to_float(bits >> 22)},
                     v_splat(1.0f / 0x400));
    }
    if (work->frame->stage.sky.side)
        KERNEL(find_sky_points)(work, &by->points);
}

/* Moves a direction within a cube of side `spread`, and keeps it above the surface. From one ray to the next,
 * the offsets are Roberts's additive recurrence (2018). */
LANE_FUNCTION v3 dither(const lighting *by, int v, v3 wi, vf spread) {
    const v3 shift = by->shifts[v];
    const float k = (float)by->serial;
    return (v3){wi.x + spread * centred_fraction(shift.x + 0.819173f * k),
                wi.y + spread * centred_fraction(shift.y + 0.671044f * k),
                v_abs(wi.z + spread * centred_fraction(shift.z + 0.549700f * k))};
}

/* One ray stands for all the directions within `spread`. If every pixel cast the same one, a soft shadow
 * would be a stack of sharp ones. */
static void cast_dithered(lighting *by, const brdf_occluders *tree, const vf *spreads, lit_vectors *lit) {
    v3 directions[BLOCK_VECTORS];
    for (int j = 0; j < lit->count; j++) {
        int v = lit->index[j];
        directions[j] = v3_turn(by->to_world, in_picture(by, v, dither(by, v, lit->wi[j], spreads[j])));
    }
    KERNEL(cast_rays)(by->work, tree, directions, true, lit);
}

/* `map` is NULL for rays alone. */
static void shadow(lighting *by, const brdf_sky_map *map, float spread, lit_vectors *lit) {
    const brdf_stage *stage = &by->work->frame->stage;
    const brdf_occluders *tree = map ? &stage->sky.outskirts : &stage->occluders;
    vf spreads[BLOCK_VECTORS];
    by->serial++;
    if (!lit->count)
        return;
    double start = clock_seconds();
    if (map)
        KERNEL(shade_by_sky_map)(&stage->sky, map, &by->points, lit);
    for (int j = 0; j < lit->count; j++)
        spreads[j] = v_splat(spread);
    if (tree->count)
        cast_dithered(by, tree, spreads, lit);
    by->work->tally.shadow_seconds += clock_seconds() - start;
}

LANE_FUNCTION vf level_toward(const brdf_lobe *lobe, v3 wi, v3 wo) {
    v3 sum = v3_add(wi, wo);
    vf length = v_rough_root(v3_dot(sum, sum) + TINY_SQUARE),
       scale = 2.0f * v_rough_inverse(length + v_abs(sum.z));
    vf x = sum.x * scale, y = sum.y * scale;
    return level_of(lobe->cell + x * (lobe->xx * x + lobe->xy * y) + lobe->yy * y * y, 0.5f * length);
}

static void add_patch(lighting *by, const brdf_patch *patch, float patch_level, const brdf_sky_map *map) {
    pixel_block *block = &by->work->block;
    const v3 direction = v3_splat(patch->direction);
    const float whole_level = floorf(patch_level), late = patch_level - whole_level;
    lit_vectors lit;
    lit.count = 0;
    for (int v = 0; v < block->vectors; v++) {
        vf height = v3_dot(direction, by->normal[v]);
        if (!v_mask_bits(v_positive(height)))
            continue;
        v3 wi = {v3_dot(direction, by->tangent[v]), v3_dot(direction, by->bitangent[v]), height};
        vf above = level_toward(by->lobe, wi, block->wo[v]) - whole_level;
        vf share = (1 - late) * v_clamp(above, 0, 1) + late * v_clamp(above - 1.0f, 0, 1);
        list_if_lit(&lit, v, wi, share * v_max(height, v_splat(0)));
    }
    float power[3];
    for (int c = 0; c < 3; c++)
        power[c] = by->power[c] * patch->irradiance[c];
    if (by->has_shadows)
        shadow(by, map->texels ? map : NULL, patch->extent, &lit);
    if (lit.count)
        KERNEL(reflect)(by->instance, block, &lit, power, block->radiance);
}

/* A solid angle of half vectors reflects to 4 cos(theta_d) times as much. */
static void add_lobe_sample(lighting *by, const brdf_lobe_sample *sample, bool casts_rays,
                            vf (*radiance)[3]) {
    pixel_block *block = &by->work->block;
    const v3 half = v3_splat(sample->half);
    const vf last = v_splat((float)by->light->last_level);
    vf levels[BLOCK_VECTORS], reflected[BLOCK_VECTORS][3];
    lit_vectors lit;
    lit.count = 0;
    for (int v = 0; v < block->vectors; v++) {
        vf cosine = v3_dot(half, block->wo[v]);
        v3 wi = v3_sub(v3_scale(half, 2.0f * cosine), block->wo[v]);
        levels[v] = v_min(level_of(v_splat(sample->spacing_squared), cosine), last);
        reflected[v][0] = reflected[v][1] = reflected[v][2] = v_splat(0);
        list_if_lit(&lit, v, wi,
                    v_select(v_positive(wi.z) & v_less(levels[v], last),
                             4 * sample->solid_angle * cosine * wi.z, v_splat(0)));
    }
    if (casts_rays)
        shadow(by, NULL, 2 * sqrtf(sample->spacing_squared), &lit);
    if (lit.count)
        KERNEL(reflect)(by->instance, block, &lit, by->power, reflected);
    /* In two loops, or the compiler would pick each texel's number out of a vector, which is slower. */
    footprint finer[BLOCK_VECTORS], coarser[BLOCK_VECTORS];
    for (int j = 0; j < lit.count; j++) {
        int v = lit.index[j];
        place at = place_of(in_picture(by, v, lit.wi[j]));
        vf level = v_min(v_floor(levels[v]), last - 1.0f), blend = levels[v] - level;
        find_level_footprint(level, at, 1.0f - blend, &finer[j]);
        find_level_footprint(level + 1.0f, at, blend, &coarser[j]);
    }
    for (int j = 0; j < lit.count; j++) {
        vf seen[3] = {0};
        add_texels(&by->light->levels, &finer[j], seen);
        add_texels(&by->light->levels, &coarser[j], seen);
        UNROLLED
        for (int c = 0; c < 3; c++)
            radiance[lit.index[j]][c] += reflected[lit.index[j]][c] * seen[c];
    }
}

LANE_FUNCTION vf sum_of(const vf rgb[3]) {
    return rgb[0] + rgb[1] + rgb[2];
}

/* Lists the direction of the half vector at which the running sum `sums` passes `level`. */
LANE_FUNCTION void list_drawn(const lighting *by, int v, const vf *sums, vf level, lit_vectors *lit,
                              vf *spreads) {
    vf number = v_splat(0), columns[4];
    uint32_t numbers[LANES];
    for (int k = 0; k + 1 < by->lobe->count; k++)
        number += v_one_where(v_less(sums[k], level));
    vu_store(numbers, v_to_int(number));
    v_load_rows(by->lobe->samples, sizeof *by->lobe->samples, numbers, 1, columns);
    const v3 half = {columns[0], columns[1], columns[2]}, wo = by->work->block.wo[v];
    spreads[lit->count] = 2.0f * v_rough_root(columns[3]);
    list_if_lit(lit, v, v3_sub(v3_scale(half, 2.0f * v3_dot(half, wo)), wo), v_one_where(v_positive(level)));
}

/* The lobe's light without shadows, times the share of a few rays that are clear. Their half vectors are
 * drawn in proportion to the light that they bring, at even steps from a random start. */
static void add_lobe_by_few_rays(lighting *by) {
    pixel_block *block = &by->work->block;
    const int count = by->lobe->count;
    vf radiance[BLOCK_VECTORS][3] = {0}, clear[BLOCK_VECTORS] = {0},
       sums[BLOCK_VECTORS][BRDF_MAX_LOBE_SAMPLES];
    int rays[BLOCK_VECTORS] = {0};
    for (int k = 0; k < count; k++) {
        add_lobe_sample(by, &by->lobe->samples[k], false, radiance);
        for (int v = 0; v < block->vectors; v++)
            sums[v][k] = sum_of(radiance[v]);
    }
    double start = clock_seconds();
    for (int v = 0; v < block->vectors; v++) {
        const vf own = sum_of(radiance[v]), share = v_clamp(own / (own + sum_of(block->radiance[v])), 0, 1);
        rays[v] = (int)max_float(-least_lane(-share) * MOST_LOBE_RAYS, FEWEST_LOBE_RAYS);
    }
    for (int ray = 0; ray < MOST_LOBE_RAYS; ray++, by->serial++) {
        vf spreads[BLOCK_VECTORS];
        lit_vectors lit;
        lit.count = 0;
        for (int v = 0; v < block->vectors; v++)
            if (ray < rays[v])
                list_drawn(by, v, sums[v],
                           sum_of(radiance[v]) * ((float)(ray + 1) - by->shifts[v].x) / (float)rays[v], &lit,
                           spreads);
        cast_dithered(by, &by->work->frame->stage.occluders, spreads, &lit);
        for (int j = 0; j < lit.count; j++)
            clear[lit.index[j]] += lit.weight[j];
    }
    by->work->tally.shadow_seconds += clock_seconds() - start;
    for (int v = 0; v < block->vectors; v++)
        for (int c = 0; c < 3; c++)
            block->radiance[v][c] += radiance[v][c] * (clear[v] / (float)rays[v]);
}

void KERNEL(add_environment)(workspace *work, const brdf_instance *instance) {
    const brdf_frame *frame = work->frame;
    const brdf_environment_light *light = frame->stage.environment;
    const brdf_environment *environment = light->scene->environment;
    pixel_block *block = &work->block;
    lighting by = {.work = work,
                   .instance = instance,
                   .light = light,
                   .lobe = &light->lobes[light->lobe_of_object[instance->object - light->scene->objects]]};
    find_rotation(environment, by.to_world);
    for (int c = 0; c < 3; c++)
        by.power[c] = environment->intensity[c] * exp2f(frame->film.exposure);
    for (int v = 0; v < block->vectors; v++) {
        by.tangent[v] = view_to_picture(frame, by.to_world, block->tangent[v]);
        by.bitangent[v] = view_to_picture(frame, by.to_world, block->bitangent[v]);
        by.normal[v] = view_to_picture(frame, by.to_world, block->normal[v]);
    }
    by.has_shadows = environment->shadows && frame->stage.occluders.count;
    if (by.has_shadows)
        prepare_shadows(&by);
    for (int k = 0; k < BRDF_PATCHES; k++)
        add_patch(&by, &light->patches[k], light->patch_levels[k], &frame->stage.sky.maps[k]);
    if (by.has_shadows && frame->is_adaptive && by.lobe->count > MOST_LOBE_RAYS) {
        add_lobe_by_few_rays(&by);
        return;
    }
    for (int k = 0; k < by.lobe->count; k++)
        add_lobe_sample(&by, &by.lobe->samples[k], by.has_shadows, block->radiance);
}

void KERNEL(show_environment)(const brdf_frame *frame, const v3 *rays, vf radiance[3]) {
    const brdf_environment *environment = frame->stage.environment->scene->environment;
    const brdf_radiance *picture = &environment->picture;
    float to_world[3][4];
    find_rotation(environment, to_world);
    vf seen[3] = {0};
    footprint at;
    find_footprint(vu_splat(0), v_splat((float)picture->width), v_splat((float)picture->height),
                   place_of(view_to_picture(frame, to_world, *rays)), v_splat(exp2f(frame->film.exposure)),
                   &at);
    add_texels(picture, &at, seen);
    for (int c = 0; c < 3; c++)
        radiance[c] = seen[c] * environment->intensity[c];
}
