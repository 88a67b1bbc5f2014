/* Textures: trilinear look-ups in a mipmap pyramid (Williams 1983). */
#include "render/pipeline/kernel/texture.h"

#include "render/pipeline/kernel/powers.h"

/* The two texels around a coordinate, and the second one's weight. */
LANE_FUNCTION vf find_texels(vf coordinate, vf size, brdf_wrap wrap, vu texels[2]) {
    if (wrap == BRDF_REPEAT)
        coordinate -= v_floor(coordinate);
    else if (wrap == BRDF_MIRROR)
        coordinate = v_abs(coordinate - 2.0f * v_floor(0.5f * coordinate + 0.5f));
    vf at = v_clamp(coordinate, 0, 1) * size - 0.5f, before = v_floor(at), after = before + 1.0f,
       last = size - 1.0f;
    texels[0] = v_to_int(v_select(v_negative(before), wrap == BRDF_REPEAT ? last : v_splat(0), before));
    texels[1] = v_to_int(v_select(v_less(after, size), after, wrap == BRDF_REPEAT ? v_splat(0) : last));
    return at - before;
}

/* The 32-bit words of two texels, which have `size` words each. Neighbours in memory come in one load. */
LANE_FUNCTION void load_texel_pairs(const void *texels, int size, vu left, vu right, vu words[4]) {
    const size_t pitch = (size_t)size * sizeof(uint32_t);
    uint32_t index[2][LANES];
    vu_store(index[0], left);
    if (!v_mask_bits(vu_differ(left + 1, right))) {
        vf columns[4];
        v_load_rows(texels, pitch, index[0], 1, columns);
        for (int c = 0; c < 2 * size; c++)
            words[c] = v_bits(columns[c]);
        return;
    }
    uint32_t lanes[4][LANES];
    vu_store(index[1], right);
    for (int c = 0; c < 2 * size; c++) {
        for (int k = 0; k < LANES; k++)
            memcpy(&lanes[c][k], row_at(texels, pitch, index[c / size][k]) + c % size, sizeof **lanes);
        words[c] = vu_load(lanes[c]);
    }
}

typedef enum texel_form { WIDE_TEXELS, PACKED_TEXELS, PACKED_ROOTS } texel_form;

/* In the texels' own units. */
LANE_FUNCTION void add_texel(texel_form form, const vu *words, vf weight, vf sum[4]) {
    if (form == WIDE_TEXELS) {
        UNROLLED
        for (int c = 0; c < 4; c++)
            sum[c] += weight * v_to_float(c % 2 ? words[c / 2] >> 16 : words[c / 2] & 0xffff);
        return;
    }
    UNROLLED
    for (int c = 0; c < 3; c++) {
        vf value = v_to_float(*words >> c * BRDF_PACKED_BITS & BRDF_PACKED_MASK);
        sum[c] += weight * (form == PACKED_ROOTS ? value * value : value);
    }
}

/* Adds `weight` times a bilinear look-up in each lane's own level. */
LANE_FUNCTION void add_level(const brdf_texture *texture, texel_form form, vu level, const vf uv[2],
                             vf weight, vf sum[4]) {
    const int size = form == WIDE_TEXELS ? 2 : 1;
    const void *texels = form == WIDE_TEXELS ? (const void *)texture->texels : texture->packed;
    uint32_t levels[LANES];
    vf fields[4];
    vu_store(levels, level);
    v_load_rows(texture->levels, sizeof *texture->levels, levels, 1, fields); /* width, height and first */
    vu columns[2], rows[2], width = v_bits(fields[0]);
    vf s = find_texels(uv[0], v_to_float(width), texture->place.wraps[0], columns),
       t = find_texels(uv[1], v_to_float(v_bits(fields[1])), texture->place.wraps[1], rows);
    UNROLLED
    for (int row = 0; row < 2; row++) {
        vu start = v_bits(fields[2]) + rows[row] * width, words[4];
        load_texel_pairs(texels, size, start + columns[0], start + columns[1], words);
        vf share = weight * (row ? t : 1.0f - t);
        add_texel(form, words, share - share * s, sum);
        add_texel(form, words + size, share * s, sum);
    }
}

LANE_FUNCTION void blend_levels(const brdf_texture *texture, texel_form form, vf level, const vf uv[2],
                                vf texel[4]) {
    vf blend = level - v_floor(level), sum[4] = {0};
    add_level(texture, form, v_to_int(level), uv, 1.0f - blend, sum);
    if (v_mask_bits(v_positive(blend)))
        add_level(texture, form, v_to_int(v_ceil(level)), uv, blend, sum);
    UNROLLED
    for (int c = 0; c < 4; c++) {
        const float full = form == WIDE_TEXELS ? UINT16_MAX
                           : c == 2            ? BRDF_PACKED_FULL_BLUE
                                               : BRDF_PACKED_FULL;
        texel[c] = form != WIDE_TEXELS && c == 3 ? v_splat(1)
                                                 : sum[c] * (1 / (form == PACKED_ROOTS ? full * full : full));
    }
}

/* A point, with `w` 1, or a change of one, with 0. */
LANE_FUNCTION void move(const brdf_texture_place *place, float w, vf uv[2]) {
    const vf u = uv[0], v = uv[1];
    for (int c = 0; c < 2; c++)
        uv[c] = place->transform[c][0] * u + place->transform[c][1] * v + place->transform[c][2] * w;
}

/* The level is the one whose texels are as wide as the longer side of a sample's footprint. With U = u / z,
 * which is linear on the screen, du/dx = z (dU/dx - u d(1 / z)/dx). */
void KERNEL(sample_texture)(const workspace *work, const brdf_texture *texture, int v, vf texel[4]) {
    const span_details *details = &work->details;
    const int pixel = work->block.first + v * LANES, set = texture->place.on_second_uvs ? 2 : 0;
    pixel_spans own = spans_at(&work->spans, pixel);
    vf w = v_load(work->spans.parameters + pixel), uv[2], per_column[2], per_row[2];
    UNROLLED
    for (int c = 0; c < 2; c++) {
        uv[c] = interpolate(details->uv_first[set + c], details->uv_change[set + c], own, w);
        per_column[c] =
            spread(details->per_column[set + c], own) - uv[c] * spread(details->per_column[OF_NEARNESS], own);
        per_row[c] =
            spread(details->per_row[set + c], own) - uv[c] * spread(details->per_row[OF_NEARNESS], own);
    }
    if (texture->place.is_moved) {
        move(&texture->place, 1, uv);
        move(&texture->place, 0, per_column);
        move(&texture->place, 0, per_row);
    }
    vf depth = interpolate(work->spans.position.first[2], work->spans.position.change[2], own, w);
    vf across = v_splat(0), down = v_splat(0);
    UNROLLED
    for (int c = 0; c < 2; c++) {
        vf texels = depth * (float)(c ? texture->levels[0].height : texture->levels[0].width);
        across += (texels * per_column[c]) * (texels * per_column[c]);
        down += (texels * per_row[c]) * (texels * per_row[c]);
    }
    vf footprint = v_max(across, down) * (1 / (float)work->frame->film.samples);
    vf level =
        v_min(0.5f * rough_log2(v_max(footprint, v_splat(1))), v_splat((float)(texture->level_count - 1)));
    if (texture->texels)
        blend_levels(texture, WIDE_TEXELS, level, uv, texel);
    else if (texture->holds_roots)
        blend_levels(texture, PACKED_ROOTS, level, uv, texel);
    else
        blend_levels(texture, PACKED_TEXELS, level, uv, texel);
}

vmask KERNEL(cutout_covers)(const brdf_cutout *cutout, vf u, vf v) {
    vf uv[2] = {u, v}, sum[4] = {0};
    if (cutout->texture->place.is_moved)
        move(&cutout->texture->place, 1, uv);
    add_level(cutout->texture, WIDE_TEXELS, vu_splat(0), uv, v_splat(1), sum);
    return v_at_most(v_splat(cutout->least * UINT16_MAX - 0.5f),
                     sum[3]); /* rounding must not undo a whole 1 */
}

LANE_FUNCTION v3 sample(const workspace *work, const brdf_texture *texture, int v) {
    vf texel[4];
    KERNEL(sample_texture)(work, texture, v, texel);
    return (v3){texel[0], texel[1], texel[2]};
}

/* A back face has the front's perturbed normal, flipped. Its n and n x t are flipped already, and its t is
 * not. */
void KERNEL(perturb_normals)(workspace *work, const brdf_texture *normal_map, float slope_scale) {
    pixel_block *block = &work->block;
    for (int v = 0; v < block->vectors; v++) {
        pixel_spans own = spans_at(&work->spans, block->first + v * LANES);
        v3 local = v3_sub(sample(work, normal_map, v), v3_splat((vec3){0.5f, 0.5f, 0.5f}));
        local = v3_unit((v3){slope_scale * local.x, slope_scale * local.y, local.z});
        v3 normal = v3_add_scaled(v3_scale(block->normal[v], local.z), block->tangent[v],
                                  local.x * spread(work->details.facing, own));
        block->normal[v] =
            v3_add_scaled(normal, block->bitangent[v], local.y * spread(work->details.handedness, own));
    }
}

void KERNEL(steer_tangents)(workspace *work, const brdf_texture *tangent_map) {
    pixel_block *block = &work->block;
    for (int v = 0; v < block->vectors; v++) {
        pixel_spans own = spans_at(&work->spans, block->first + v * LANES);
        v3 d = sample(work, tangent_map, v);
        vf side = spread(work->details.handedness, own) * spread(work->details.facing, own);
        block->tangent[v] =
            v3_add_scaled(v3_scale(block->tangent[v], d.x - 0.5f), block->bitangent[v], (d.y - 0.5f) * side);
    }
}

void KERNEL(tint_block)(workspace *work, const brdf_texture *texture) {
    for (int v = 0; v < work->block.vectors; v++) {
        v3 colour = sample(work, texture, v);
        work->block.radiance[v][0] *= colour.x;
        work->block.radiance[v][1] *= colour.y;
        work->block.radiance[v][2] *= colour.z;
    }
}
