/* to sRGB = M(sRGB)^-1 A M(file). M takes RGB to XYZ: its columns are the primaries, scaled to add up to the
 * white. A takes the file's white to sRGB's by scaling the Bradford responses (Lam 1985), so grey stays grey.
 */
#include "render/image/primaries.h"

#include "common/vector.h"
#include "render/image/radiance.h"

typedef struct matrix3 {
    double at[3][3];
} matrix3;

enum { WHITE = 3 };

static const brdf_primaries SRGB = {{{0.64, 0.33}, {0.30, 0.60}, {0.15, 0.06}, {0.3127, 0.3290}}};
static const brdf_primaries XYZ = {{{1, 0}, {0, 1}, {0, 0}, {1.0 / 3, 1.0 / 3}}};
static const matrix3 BRADFORD = {
    {{0.8951, 0.2664, -0.1614}, {-0.7502, 1.7135, 0.0367}, {0.0389, -0.0685, 1.0296}}};

/* Files give three or four digits. */
#define SAME_CHROMATICITY 6e-4

/* No real set of primaries needs a factor near this. */
#define LARGEST_FACTOR 100

static bool are_same(const brdf_primaries *a, const brdf_primaries *b) {
    for (int k = 0; k < 8; k++)
        if (!(fabs(a->xy[k / 2][k % 2] - b->xy[k / 2][k % 2]) < SAME_CHROMATICITY))
            return false;
    return true;
}

static matrix3 product(matrix3 a, matrix3 b) {
    matrix3 out = {0};
    for (int k = 0; k < 27; k++)
        out.at[k / 9][k / 3 % 3] += a.at[k / 9][k % 3] * b.at[k % 3][k / 3 % 3];
    return out;
}

/* Not finite for a singular one. */
static matrix3 inverse(matrix3 m) {
    matrix3 out;
    for (int r = 0; r < 3; r++)
        for (int c = 0; c < 3; c++)
            out.at[c][r] = m.at[(r + 1) % 3][(c + 1) % 3] * m.at[(r + 2) % 3][(c + 2) % 3] -
                           m.at[(r + 1) % 3][(c + 2) % 3] * m.at[(r + 2) % 3][(c + 1) % 3];
    double determinant = m.at[0][0] * out.at[0][0] + m.at[0][1] * out.at[1][0] + m.at[0][2] * out.at[2][0];
    for (int k = 0; k < 9; k++)
        out.at[k / 3][k % 3] /= determinant;
    return out;
}

/* The diagonal matrix of `m` times the white whose Y is 1. */
static matrix3 of_white(matrix3 m, const brdf_primaries *p) {
    const double x = p->xy[WHITE][0], y = p->xy[WHITE][1];
    matrix3 out = {0};
    for (int r = 0; r < 3; r++)
        out.at[r][r] = (m.at[r][0] * x + m.at[r][1] * y + m.at[r][2] * (1 - x - y)) / y;
    return out;
}

static matrix3 to_xyz(const brdf_primaries *p) {
    matrix3 columns;
    for (int c = 0; c < 3; c++) {
        columns.at[0][c] = p->xy[c][0];
        columns.at[1][c] = p->xy[c][1];
        columns.at[2][c] = 1 - p->xy[c][0] - p->xy[c][1];
    }
    return product(columns, of_white(inverse(columns), p));
}

/* XYZ is a measure of the light itself, and has no white to adapt from. */
bool brdf_matrix_to_srgb(const brdf_primaries *primaries, float matrix[3][3]) {
    matrix3 m = to_xyz(primaries);
    if (!are_same(primaries, &XYZ)) {
        matrix3 gains = product(of_white(BRADFORD, &SRGB), inverse(of_white(BRADFORD, primaries)));
        m = product(product(inverse(BRADFORD), product(gains, BRADFORD)), m);
    }
    m = product(inverse(to_xyz(&SRGB)), m);
    for (int k = 0; k < 9; k++) {
        if (!(fabs(m.at[k / 3][k % 3]) < LARGEST_FACTOR))
            return false;
        matrix[k / 3][k % 3] = (float)m.at[k / 3][k % 3];
    }
    return !are_same(primaries, &SRGB);
}

void brdf_settle_texel(const float (*matrix)[3], float texel[3]) {
    const vec3 own = vec3_load(texel);
    for (int c = 0; c < 3; c++)
        texel[c] = clamp_float(matrix ? vec3_dot(vec3_load(matrix[c]), own) : texel[c], 0, BRDF_MAX_RADIANCE);
}
