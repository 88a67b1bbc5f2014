/* The papers' fitted polynomials, apart from the loops that use them so that their errors can be measured.
 * arcs.h names the papers. */
#ifndef BRDF_PIPELINE_KERNEL_PAPER_FORMULAS_H
#define BRDF_PIPELINE_KERNEL_PAPER_FORMULAS_H

#include "render/pipeline/lanes/lanes.h"

/* Survey, equation 9, with the digits that its stated error needs: 1 / sqrt(2 + z) for z from sqrt(2) to 2.
 */
LANE_FUNCTION float halving_factor(float z) {
    return 0.68075622f + z * (-0.11881066f + z * 0.01422097f);
}

/* Spherical, equation 1: 1 - cos(psi / m), from 1 - cos(psi). */
LANE_FUNCTION float step_versine(float versine, float m) {
    return versine / (m * m);
}

/* Combined: cos(psi / m), from c = cos(psi) between a span's ends, for m from 3 to 12. */
LANE_FUNCTION float criterion_d1(float c, float m) {
    return 0.06f * c + 0.007f * m + 0.894f;
}

/* Combined: cos(psi / 2), the length of the mean of two unit normals with c = cos(psi) between them. */
LANE_FUNCTION vf criterion_d2(vf c) {
    return v_select(v_less(v_splat((float)M_SQRT1_2), c), 0.25f * c + 0.75f, 0.305f * c + 0.712f);
}

/* Combined: 1 / sqrt(2 (1 + c)), which brings the sum of those two to unit length. */
static inline vf inv_c1(vf c) {
    return 0.683f - 0.191f * c;
}

static inline vf inv_c2(vf c) {
    return 0.703f + c * (-0.3f + 0.098f * c);
}

#endif
