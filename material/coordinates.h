/* The coordinates that a map's axes can have: the one definition behind the solver, eval, the render kernels
 * and the exported shaders.
 *
 * A formula is arithmetic that is valid for floats, for GCC vectors and, as text, in GLSL. Whoever expands
 * one supplies its inputs and the operations ROOT(x), INVERSE(b), RATIO(a, b), LEAST(a, b), MOST(a, b) and
 * MAGNITUDE(x); a divisor b is always positive.
 * Terms are shared subexpressions, in order: TERM(name, formula). A coordinate is
 * COORDINATE(ID, "name", is_signed, formula), and lies in [-1, 1] if it is signed and else in [0, 1].
 *
 * Angles enter as tan(angle / 2), the radius on a parabolic map (Heidrich and Seidel 1998), which needs no
 * trigonometry. The 1e-20 and 1e-6 keep a ratio finite where its angle is undefined. */
#ifndef BRDF_MATERIAL_COORDINATES_H
#define BRDF_MATERIAL_COORDINATES_H

/* clang-format off */

/* Of one unit direction (wx, wy, wz). A map over these is looked up twice: at wi and at wo. */
#define BRDF_DIRECTION_TERMS(TERM) \
    TERM(w_scale, INVERSE(1.0f + wz)) \
    TERM(w_sine, ROOT(wx * wx + wy * wy))

#define BRDF_DIRECTION_COORDINATES(COORDINATE) \
    COORDINATE(X, "x", true, wx * w_scale) \
    COORDINATE(Y, "y", true, wy * w_scale) \
    COORDINATE(RADIUS, "radius", false, w_sine * w_scale) \
    COORDINATE(BEARING, "bearing", false, RATIO(MAGNITUDE(wy), MAGNITUDE(wx) + w_sine + 1e-20f))

/* Of the pair wi = (ix, iy, iz), wo = (ox, oy, oz), and unchanged when the two are swapped.
 * s = wi + wo lies along the half vector, and |s| = 2 cos(theta_d), |wi - wo| = 2 sin(theta_d).
 * Seen from above, s is as long as the |beta - beta0| of optical scatter (Harvey 1976).
 * The azimuth has no value at the mirror direction, so the orbit fades it to 0 there: to half at 0.1 degrees. */
#define BRDF_PAIR_TERMS(TERM) \
    TERM(sx, ix + ox) \
    TERM(sy, iy + oy) \
    TERM(sz, iz + oz) \
    TERM(s_flat2, sx * sx + sy * sy) \
    TERM(s_length, ROOT(s_flat2 + sz * sz)) \
    TERM(h_scale, INVERSE(s_length + sz + 1e-20f)) \
    TERM(s_flat, ROOT(s_flat2)) \
    TERM(i_flat2, ix * ix + iy * iy) \
    TERM(o_flat2, ox * ox + oy * oy) \
    TERM(low_sine, ROOT(MOST(i_flat2, o_flat2))) \
    TERM(flat_dot, ix * ox + iy * oy) \
    TERM(flat_cross, MAGNITUDE(ix * oy - iy * ox)) \
    TERM(half_azimuth, RATIO(flat_cross, low_sine * s_flat + MOST(i_flat2, o_flat2) + flat_dot + 1e-6f))

#define BRDF_PAIR_COORDINATES(COORDINATE) \
    COORDINATE(HX, "hx", true, sx * h_scale) \
    COORDINATE(HY, "hy", true, sy * h_scale) \
    COORDINATE(ALONG, "along", false, MAGNITUDE(sx) * h_scale) \
    COORDINATE(ACROSS, "across", false, MAGNITUDE(sy) * h_scale) \
    COORDINATE(HALF, "half", false, s_flat * h_scale) \
    COORDINATE(DIFFERENCE, "difference", false, \
               RATIO(ROOT((ix - ox) * (ix - ox) + (iy - oy) * (iy - oy) + (iz - oz) * (iz - oz)), \
                     2.0f + s_length)) \
    COORDINATE(LOW, "low", false, RATIO(low_sine, 1.0f + LEAST(iz, oz))) \
    COORDINATE(HIGH, "high", false, RATIO(ROOT(LEAST(i_flat2, o_flat2)), 1.0f + MOST(iz, oz))) \
    COORDINATE(AZIMUTH, "azimuth", false, half_azimuth) \
    COORDINATE(ORBIT, "orbit", false, half_azimuth * RATIO(s_flat2, s_flat2 + 4e-6f)) \
    COORDINATE(BETA, "beta", false, 0.5f * s_flat)

/* An axis's stretch k > -1 moves texels toward 0 when it is positive, and toward the ends when negative. */
#define BRDF_STRETCH(c, k) RATIO((c) * (1.0f + (k)), 1.0f + (k) * MAGNITUDE(c))

/* clang-format on */

#endif
