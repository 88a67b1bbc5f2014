/* The shape of a material's highlight, and a fixed pattern of half vectors that resolves it.
 *
 * A half vector h is the point p = 2 (h.x, h.y) / (1 + h.z), which near the normal is its tilt in radians.
 * With the highlight's widths a and b along its own axes, the pattern's points near p are
 *
 *     spacing^2 = cell x (1 + (p_a / a)^2 + (p_b / b)^2)
 *
 * apart: close in the core, and in proportion to the distance in the tails, whatever shape those have. */
#ifndef BRDF_ENVIRONMENT_LOBE_H
#define BRDF_ENVIRONMENT_LOBE_H

#include "render/scene/scene.h"

enum { BRDF_MAX_LOBE_SAMPLES = 256 };

typedef struct brdf_lobe_sample {
    vec3 half;
    float solid_angle, spacing_squared;
} brdf_lobe_sample;

typedef struct brdf_lobe {
    const brdf_object *object; /* the first that has it */
    float cell, xx, xy, yy;    /* spacing^2 = cell + xx p.x^2 + xy p.x p.y + yy p.y^2 */
    int count;
    brdf_lobe_sample samples[BRDF_MAX_LOBE_SAMPLES];
} brdf_lobe;

/* (p_a / a)^2 + (p_b / b)^2 = xx p.x^2 + xy p.x p.y + yy p.y^2 */
typedef struct brdf_lobe_shape {
    float xx, xy, yy;
} brdf_lobe_shape;

static inline bool brdf_reflect_alike(const brdf_object *a, const brdf_object *b) {
    return a->material == b->material &&
           (a->material || (a->reference == b->reference && a->reference_context == b->reference_context));
}

/* In the same frame as the lobe. It is zero where there is no highlight. */
brdf_lobe_shape brdf_find_lobe_shape(const brdf_object *object);

/* In the frame of the object's maps, if it has a material. The pattern ends where its spacing passes
 * `widest`. */
void brdf_find_lobe(const brdf_object *object, float widest, brdf_lobe *lobe);

#endif
