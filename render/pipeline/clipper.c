/* Sutherland and Hodgman 1974, in double: a floor may be a million times wider than the near plane is far. */
#include "render/pipeline/clipper.h"

#include "common/memory.h"

typedef struct outline {
    int count;
    double corners[BRDF_MAX_POLYGON_CORNERS][3];
} outline;

static double height_above(const double plane[4], const double point[3]) {
    return plane[0] * point[0] + plane[1] * point[1] + plane[2] * point[2] + plane[3];
}

static void add_between(outline *out, const double from[3], const double to[3], double t) {
    if (out->count == BRDF_MAX_POLYGON_CORNERS)
        return;
    for (int k = 0; k < 3; k++)
        out->corners[out->count][k] = from[k] + t * (to[k] - from[k]);
    out->count++;
}

/* A cut is always measured from the end that is kept, whichever way the edge runs. */
static outline keep_above(const outline *in, const double plane[4]) {
    outline out = {0};
    for (int k = 0; k < in->count; k++) {
        const double *a = in->corners[k], *b = in->corners[(k + 1) % in->count];
        double height_a = height_above(plane, a), height_b = height_above(plane, b);
        if (height_a >= 0)
            add_between(&out, a, a, 0);
        if (height_a >= 0 && height_b < 0)
            add_between(&out, a, b, height_a / (height_a - height_b));
        if (height_a < 0 && height_b >= 0)
            add_between(&out, b, a, height_b / (height_b - height_a));
    }
    return out;
}

void brdf_clip_triangle(const brdf_lens *lens, const vec3 triangle[3], brdf_polygon *polygon) {
    /* A little outside the lens's own limits, so that no corner that passed those is moved. */
    double guard = 1.01 * lens->guard, near = 0.99 * lens->near;
    const double planes[][4] = {
        {0, 0, 1, -near}, {1, 0, guard, 0}, {-1, 0, guard, 0}, {0, 1, guard, 0}, {0, -1, guard, 0}};
    outline shape = {0};
    for (int k = 0; k < 3; k++) {
        const double corner[3] = {triangle[k].x, triangle[k].y, triangle[k].z};
        add_between(&shape, corner, corner, 0);
    }
    for (size_t k = 0; k < BRDF_COUNT(planes); k++)
        shape = keep_above(&shape, planes[k]);
    polygon->count = shape.count < 3 ? 0 : shape.count;
    for (int k = 0; k < polygon->count; k++)
        polygon->corners[k] =
            (vec3){(float)shape.corners[k][0], (float)shape.corners[k][1], (float)shape.corners[k][2]};
}
