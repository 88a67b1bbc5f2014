/* glTF 2.0's material (appendix B) at each pixel. It is the formula of factorize/standard/standard.c, with
 * the metal and the dielectric gathered under one Fresnel term, as both are linear in w = (1 - wo . h)^5:
 *
 *     f = diffuse (1 - dielectric F) + (f0 + (f90 - f0) w) D V,
 *
 * and then the sheen and the clear coat over that. */
#include "render/pipeline/kernel/pbr.h"

#include "render/pipeline/kernel/powers.h"
#include "render/pipeline/kernel/texture.h"

enum { RED, GREEN, BLUE, ALPHA };

LANE_FUNCTION float largest(const float rgb[3]) {
    return max_float(rgb[0], max_float(rgb[1], rgb[2]));
}

LANE_FUNCTION vf schlick_weight(vf cosine) {
    vf rest = v_max(1.0f - cosine, v_splat(0)), square = rest * rest;
    return square * square * rest;
}

LANE_FUNCTION vf dielectric_fresnel(const brdf_file_material *m, vf weight) {
    const float f0 = largest(m->specular);
    return m->specular_weight * f0 + m->specular_weight * (1 - f0) * weight;
}

LANE_FUNCTION vf coat_share(const brdf_file_material *m, v3 wo) {
    return m->clearcoat * (BRDF_DIELECTRIC_F0 + (1 - BRDF_DIELECTRIC_F0) * schlick_weight(wo.z));
}

/* |diag(ax, ay, 1) w| */
LANE_FUNCTION vf stretched_length(vf ax, vf ay, v3 w) {
    vf x = ax * w.x, y = ay * w.y;
    return v_rough_root(x * x + y * y + w.z * w.z + TINY_SQUARE);
}

LANE_FUNCTION ggx_lobe make_lobe(vf ax, vf ay, v3 wo, vf strength) {
    vf per_ax = 1.0f / ax, per_ay = 1.0f / ay;
    return (ggx_lobe){ax,
                      ay,
                      per_ax,
                      per_ay,
                      stretched_length(ax, ay, wo),
                      strength * per_ax * per_ay * (0.5f / BRDF_PI_F)};
}

/* D V, with the height-correlated V (Heitz 2014). */
LANE_FUNCTION vf lobe_value(const ggx_lobe *lobe, v3 wi, v3 wo, v3 h) {
    vf x = h.x * lobe->per_ax, y = h.y * lobe->per_ay, spread = x * x + y * y + h.z * h.z;
    vf masking = wi.z * lobe->wo_length + wo.z * stretched_length(lobe->ax, lobe->ay, wi);
    return v_rough_ratio(lobe->scale, spread * spread * masking + 1e-12f);
}

LANE_FUNCTION vf sheen_albedo(const brdf_pbr *pbr, vf cosine) {
    vf position = v_clamp(cosine, 0, 1) * (float)(BRDF_PBR_SHEEN_COSINES - 1), row[4];
    uint32_t index[LANES];
    vu_store(index, v_to_int(position));
    v_load_rows(pbr->sheen_albedo, sizeof *pbr->sheen_albedo, index, 1, row);
    return row[0] + (position - v_floor(position)) * row[1];
}

/* No map is white. */
LANE_FUNCTION void look_up(const workspace *work, const brdf_pbr *pbr, brdf_file_map map, int v,
                           vf texel[4]) {
    if (pbr_map(pbr, map))
        KERNEL(sample_texture)(work, &pbr->maps[map], v, texel);
    else
        texel[RED] = texel[GREEN] = texel[BLUE] = texel[ALPHA] = v_splat(1);
}

LANE_FUNCTION vf look_up_channel(const workspace *work, const brdf_pbr *pbr, brdf_file_map map, int v,
                                 int c) {
    vf texel[4];
    look_up(work, pbr, map, v, texel);
    return texel[c];
}

LANE_FUNCTION vf vertex_colour(const workspace *work, const brdf_pbr *pbr, int v, int c) {
    if (!pbr->factors.has_vertex_colours)
        return v_splat(1);
    int pixel = work->block.first + v * LANES;
    return interpolate(work->details.colour_first[c], work->details.colour_change[c],
                       spans_at(&work->spans, pixel), v_load(work->spans.parameters + pixel));
}

LANE_FUNCTION void find_base_colour(const workspace *work, const brdf_pbr *pbr, int v, vf base[4]) {
    look_up(work, pbr, BRDF_MAP_COLOUR, v, base);
    for (int c = 0; c < 3; c++)
        base[c] *= pbr->factors.colour[c] * vertex_colour(work, pbr, v, c);
}

static void find_point(const workspace *work, const brdf_pbr *pbr, int v, pbr_point *point) {
    const brdf_file_material *m = &pbr->factors;
    const v3 wo = work->block.wo[v];
    vf base[4], finish[4];
    find_base_colour(work, pbr, v, base);
    look_up(work, pbr, BRDF_MAP_ROUGHNESS, v, finish);
    vf roughness = v_max(m->roughness * finish[GREEN], v_splat(BRDF_LEAST_ROUGHNESS)),
       alpha = roughness * roughness;
    vf metal =
        m->metallic * (pbr->is_metal_with_roughness ? finish[BLUE]
                                                    : look_up_channel(work, pbr, BRDF_MAP_METALLIC, v, BLUE));
    vf glass = m->transmission * look_up_channel(work, pbr, BRDF_MAP_TRANSMISSION, v, RED);
    vf stretch = m->anisotropy > 0 ? m->anisotropy * look_up_channel(work, pbr, BRDF_MAP_TANGENT, v, BLUE)
                                   : v_splat(0);
    vf coat = coat_share(m, wo), uncoated = 1.0f - coat, dielectric = 1.0f - metal;
    point->lobe = make_lobe(alpha + (1.0f - alpha) * stretch * stretch, alpha, wo, uncoated);
    point->f90 = dielectric * m->specular_weight + metal;
    for (int c = 0; c < 3; c++) {
        vf entering = base[c] * dielectric * uncoated;
        point->f0[c] = dielectric * (m->specular_weight * m->specular[c]) + metal * base[c];
        point->diffuse[c] = entering * (1.0f - glass) * (1 / BRDF_PI_F);
        point->transmitted[c] = entering * glass;
    }
    if (m->clearcoat > 0) {
        vf coat_alpha = v_splat(m->clearcoat_roughness * m->clearcoat_roughness);
        point->coat = make_lobe(coat_alpha, coat_alpha, wo, coat);
    }
    if (largest(m->sheen) > 0) {
        vf sheen[4];
        look_up(work, pbr, BRDF_MAP_SHEEN, v, sheen);
        for (int c = 0; c < 3; c++) {
            sheen[c] *= m->sheen[c];
            point->sheen[c] = sheen[c] * uncoated;
        }
        point->sheen_strength = v_max3(sheen);
        point->sheen_albedo = sheen_albedo(pbr, wo.z);
    }
}

void KERNEL(find_pbr)(workspace *work, const brdf_pbr *pbr) {
    for (int v = 0; v < work->block.vectors; v++)
        find_point(work, pbr, v, &work->block.pbr[v]);
}

/* D = (2 + 1 / a) sin(theta_h)^(1 / a) / (2 pi) and V = 1 / (4 (wi.z + wo.z - wi.z wo.z)). The base keeps
 * what the sheen does not reflect. */
LANE_FUNCTION void add_sheen(const brdf_pbr *pbr, const pbr_point *point, v3 wi, v3 wo, v3 h, vf f[3]) {
    const float power = 1 / (pbr->factors.sheen_roughness * pbr->factors.sheen_roughness);
    vf exponent = v_max(0.5f * power * fine_log2(h.x * h.x + h.y * h.y + TINY_SQUARE), v_splat(-100));
    vf lobe =
        v_rough_ratio(power_of_two(exponent) * ((2 + power) / (8 * BRDF_PI_F)), wi.z + wo.z - wi.z * wo.z);
    vf kept = 1.0f - point->sheen_strength * v_max(sheen_albedo(pbr, wi.z), point->sheen_albedo);
    UNROLLED
    for (int c = 0; c < 3; c++)
        f[c] = kept * f[c] + point->sheen[c] * lobe;
}

void KERNEL(reflect_by_pbr)(const brdf_pbr *pbr, const pixel_block *block, const lit_vectors *lit,
                            const float power[3], vf (*radiance)[3]) {
    const brdf_file_material *m = &pbr->factors;
    const bool has_sheen = largest(m->sheen) > 0, has_coat = m->clearcoat > 0;
    const vf entering_straight = 1.0f - dielectric_fresnel(m, v_splat(0)),
             entering_fall = 1.0f - dielectric_fresnel(m, v_splat(1)) - entering_straight;
    const vf strength[3] = {v_splat(power[0]), v_splat(power[1]), v_splat(power[2])};
    for (int j = 0, count = m->is_unlit ? 0 : lit->count; j < count; j++) {
        const int v = lit->index[j];
        const pbr_point *point = &block->pbr[v];
        const v3 wi = lit->wi[j], wo = block->wo[v], h = v3_unit(v3_add(wi, wo));
        vf grazing = schlick_weight(v3_dot(wo, h)), lobe = lobe_value(&point->lobe, wi, wo, h), f[3];
        vf entering = entering_straight + entering_fall * grazing, white = grazing * lobe,
           tinted = lobe - white;
        UNROLLED
        for (int c = 0; c < 3; c++)
            f[c] = point->diffuse[c] * entering + point->f0[c] * tinted + point->f90 * white;
        if (has_sheen)
            add_sheen(pbr, point, wi, wo, h, f);
        vf coat = has_coat ? lobe_value(&point->coat, wi, wo, h) : v_splat(0);
        UNROLLED
        for (int c = 0; c < 3; c++)
            radiance[v][c] += (f[c] + coat) * (lit->weight[j] * strength[c]);
    }
}

void KERNEL(occlude)(workspace *work, const brdf_pbr *pbr) {
    for (int v = 0; pbr_map(pbr, BRDF_MAP_OCCLUSION) && v < work->block.vectors; v++) {
        pbr_point *point = &work->block.pbr[v];
        vf share = 1.0f + pbr->factors.occlusion_strength *
                              (look_up_channel(work, pbr, BRDF_MAP_OCCLUSION, v, RED) - 1.0f);
        point->lobe.scale *= share;
        point->coat.scale *= share;
        for (int c = 0; c < 3; c++) {
            point->diffuse[c] *= share;
            point->sheen[c] *= share;
        }
    }
}

/* An unlit material shows its base colour, and nothing else. */
void KERNEL(add_emission)(workspace *work, const brdf_pbr *pbr) {
    const brdf_file_material *m = &pbr->factors;
    if (!m->is_unlit && largest(m->emission) == 0)
        return;
    const float exposure = exp2f(work->frame->film.exposure);
    for (int v = 0; v < work->block.vectors; v++) {
        vf colour[4], share = exposure * (1.0f - coat_share(m, work->block.wo[v]));
        if (m->is_unlit)
            find_base_colour(work, pbr, v, colour);
        else
            look_up(work, pbr, BRDF_MAP_EMISSION, v, colour);
        for (int c = 0; c < 3; c++)
            work->block.radiance[v][c] += colour[c] * (m->is_unlit ? 1 : m->emission[c]) * share;
    }
}

/* Thin glass passes straight on what its surface does not reflect. */
vf KERNEL(find_opacity)(const workspace *work, const brdf_pbr *pbr, int v, vf shown[3]) {
    const brdf_file_material *m = &pbr->factors;
    vf opacity = v_splat(1), entering = 1.0f - dielectric_fresnel(m, schlick_weight(work->block.wo[v].z));
    if (m->alpha_mode == BRDF_BLEND)
        opacity = v_clamp(m->opacity * look_up_channel(work, pbr, BRDF_MAP_OPACITY, v, ALPHA) *
                              vertex_colour(work, pbr, v, ALPHA),
                          0, 1);
    for (int c = 0; c < 3; c++)
        shown[c] = 1.0f - opacity + opacity * entering * work->block.pbr[v].transmitted[c];
    return opacity;
}
