#include "render/pipeline/sample_pattern.h"

#include <math.h>

static double golden_fraction(int k) {
    return fmod(k * 0.6180339887498949, 1);
}

/* A rotated grid for a square count; otherwise rows in the order of the golden-ratio sequence. */
static int row_of(int column, int count) {
    int side = (int)lround(sqrt(count)), rank = 0;
    if (side * side == count)
        return column % side * side + side - 1 - column / side;
    for (int k = 0; k < count; k++)
        rank += golden_fraction(k) < golden_fraction(column);
    return rank;
}

void brdf_place_samples(int count, float (*offsets)[2]) {
    for (int k = 0; k < count; k++) {
        offsets[k][0] = ((float)k + 0.5f) / (float)count - 0.5f;
        offsets[k][1] = ((float)row_of(k, count) + 0.5f) / (float)count - 0.5f;
    }
}
