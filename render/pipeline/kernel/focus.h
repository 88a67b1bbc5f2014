/* Where on a soft light a surface's highlight lies, and points that crowd there.
 *
 * A highlight narrower than the spacing of a light's fixed points would show them as dots. Each pixel then
 * adds points of its own. Let u run from -1 to 1 along each side of the light, and let s(u) be the half
 * vector's slope over the roughness, taken as linear in u. GGX falls as (1 + |s|^2)^-2. The points follow
 * that roughly, one side after the other, each by the density (1 + z^2)^-3/2, whose integral is z / sqrt(1 +
 * z^2). They move smoothly with the pixel, so there is no noise. */
#ifndef BRDF_PIPELINE_KERNEL_FOCUS_H
#define BRDF_PIPELINE_KERNEL_FOCUS_H

#include "render/pipeline/kernel/stages.h"

/* In roughnesses. Fixed points that are this far apart ripple by 2%, and at twice that they are dots. */
#define SMOOTH_SPACING 1.0f

/* Of the second side's density to the first's, for the nearest match to GGX. */
#define SECOND_WIDTH 0.7f

/* Added to the curvature of |s|^2 in u. It keeps a broad highlight's points spread over the whole light. */
#define LEAST_CURVATURE 0.25f

/* |s|^2 = rest + (u - peak)^T [xx xy; xy yy] (u - peak) */
typedef struct slope_form {
    vf xx, xy, yy, peak[2], rest;
} slope_form;

/* The density along one side: z = (u - centre) / width, and the integral runs from `start` over `range`. */
typedef struct crowding {
    vf centre, width, start, range;
} crowding;

typedef struct focus {
    vf strength; /* of the added points: 0 where the fixed ones do, up to 1 */
    crowding first;
    vf second_centre, shear, second_width; /* the second's centre moves with the first's u */
} focus;

LANE_FUNCTION v3 in_frame(const pixel_block *block, int v, v3 w) {
    return (v3){v3_dot(w, block->tangent[v]), v3_dot(w, block->bitangent[v]), v3_dot(w, block->normal[v])};
}

LANE_FUNCTION vf in_roughnesses(const brdf_lobe_shape *shape, const vf a[2], const vf b[2]) {
    return shape->xx * a[0] * b[0] + 0.5f * shape->xy * (a[0] * b[1] + a[1] * b[0]) + shape->yy * a[1] * b[1];
}

/* The light in a pixel's frame: toward its centre, and from there to the middles of two sides. */
typedef struct framed_light {
    v3 centre, halves[2];
} framed_light;

LANE_FUNCTION slope_form linearize(const brdf_lobe_shape *shape, const framed_light *light, v3 wo,
                                   const vf u[2]) {
    const v3 to_light =
        v3_add_scaled(v3_add_scaled(light->centre, light->halves[0], u[0]), light->halves[1], u[1]);
    const vf nearness = v3_inverse_length(to_light);
    const v3 wi = v3_scale(to_light, nearness);
    const vf per_height = v_rough_inverse(v_max(wi.z, v_splat(0)) + wo.z);
    const vf slope[2] = {(wi.x + wo.x) * per_height, (wi.y + wo.y) * per_height};
    vf changes[2][2];
    UNROLLED
    for (int k = 0; k < 2; k++) {
        const v3 turn = v3_scale(v3_add_scaled(light->halves[k], wi, -v3_dot(wi, light->halves[k])),
                                 nearness * per_height);
        changes[k][0] = turn.x - slope[0] * turn.z;
        changes[k][1] = turn.y - slope[1] * turn.z;
    }
    const vf xx = in_roughnesses(shape, changes[0], changes[0]),
             yy = in_roughnesses(shape, changes[1], changes[1]);
    /* The share keeps the determinant above its own rounding. */
    const vf least = LEAST_CURVATURE + 1e-5f * (xx + yy);
    slope_form form = {
        .xx = xx + least, .xy = in_roughnesses(shape, changes[0], changes[1]), .yy = yy + least};
    const vf along[2] = {in_roughnesses(shape, changes[0], slope), in_roughnesses(shape, changes[1], slope)};
    const vf per_determinant = 1.0f / (form.xx * form.yy - form.xy * form.xy);
    const vf step[2] = {(form.xy * along[1] - form.yy * along[0]) * per_determinant,
                        (form.xy * along[0] - form.xx * along[1]) * per_determinant};
    form.peak[0] = u[0] + step[0];
    form.peak[1] = u[1] + step[1];
    form.rest =
        v_max(in_roughnesses(shape, slope, slope) + along[0] * step[0] + along[1] * step[1], v_splat(0));
    return form;
}

/* Finds the light's point that is nearest to the peak, and returns 1 + |s|^2 there. */
LANE_FUNCTION vf find_nearest(const slope_form *form, vf u[2]) {
    u[1] = v_clamp(form->peak[1] -
                       v_rough_ratio(form->xy, form->yy) * (v_clamp(form->peak[0], -1, 1) - form->peak[0]),
                   -1, 1);
    const vf y = u[1] - form->peak[1];
    u[0] = v_clamp(form->peak[0] - v_rough_ratio(form->xy, form->xx) * y, -1, 1);
    const vf x = u[0] - form->peak[0];
    return 1.0f + form->rest +
           v_max(form->xx * x * x + 2.0f * form->xy * x * y + form->yy * y * y, v_splat(0));
}

LANE_FUNCTION vf integral_to(vf z) {
    return z * v_inverse_root(1.0f + z * z);
}

/* A centre beside the light widens the density, whose far tail would be lost to rounding. */
LANE_FUNCTION crowding crowd(vf centre, vf width) {
    width = v_max(0.25f * (v_abs(centre) - 1.0f), width);
    const vf per_width = 1.0f / width, start = integral_to((-1.0f - centre) * per_width);
    return (crowding){centre, width, start,
                      v_max(integral_to((1.0f - centre) * per_width) - start, v_splat(1e-6f))};
}

/* Over that of an even spread. */
LANE_FUNCTION vf density_at(const crowding *c, vf u) {
    const vf z = (u - c->centre) / c->width, root = v_inverse_root(1.0f + z * z);
    return 2.0f * root * root * root / (c->width * c->range);
}

LANE_FUNCTION vf place_at(const crowding *c, float share) {
    const vf integral = c->start + share * c->range;
    return v_clamp(c->centre + c->width * integral *
                                   v_inverse_root(v_max(1.0f - integral * integral, v_splat(1e-7f))),
                   -1, 1);
}

LANE_FUNCTION crowding second_crowding(const focus *f, vf u) {
    const vf z = (u - f->first.centre) / f->first.width;
    return crowd(f->second_centre + f->shear * u, f->second_width * v_rough_root(1.0f + z * z));
}

/* Of the fixed points, in roughnesses at the peak, or in distances from it. */
LANE_FUNCTION vf spacing_of(const brdf_emitter *emitter, const slope_form *form, vf fall) {
    const vf square = v_max((form->xx - LEAST_CURVATURE) * (emitter->spacing[0] * emitter->spacing[0]),
                            (form->yy - LEAST_CURVATURE) * (emitter->spacing[1] * emitter->spacing[1]));
    return v_rough_root(v_rough_ratio(v_max(square, v_splat(0)), fall));
}

/* Returns whether any lane needs the added points. Nothing is set otherwise. */
LANE_FUNCTION bool find_focus(const pixel_block *block, int v, const brdf_lobe_shape *shape,
                              const brdf_view_emitter *view, focus *out) {
    const brdf_emitter *emitter = view->emitter;
    const v3 centre =
        emitter->directional ? v3_splat(view->centre) : v3_sub(v3_splat(view->centre), block->position[v]);
    const framed_light light = {
        in_frame(block, v, centre),
        {in_frame(block, v, v3_splat(view->halves[0])), in_frame(block, v, v3_splat(view->halves[1]))}};
    vf u[2] = {v_splat(0), v_splat(0)};
    slope_form form = linearize(shape, &light, block->wo[v], u);
    if (!v_mask_bits(
            v_less(v_splat(0.5f * SMOOTH_SPACING), spacing_of(emitter, &form, find_nearest(&form, u)))))
        return false;
    form = linearize(shape, &light, block->wo[v], u);
    const vf fall = find_nearest(&form, u);
    out->strength = v_clamp(spacing_of(emitter, &form, fall) * (1 / SMOOTH_SPACING) - 1.0f, 0, 1);
    if (!v_mask_bits(v_positive(out->strength)))
        return false;
    out->shear = -form.xy / form.yy;
    out->first = crowd(u[0], v_rough_root(fall / (form.xx + out->shear * form.xy)));
    out->second_centre = form.peak[1] - out->shear * form.peak[0];
    out->second_width = SECOND_WIDTH * v_rough_root(fall / form.yy);
    return true;
}

#endif
