/* Seen from above, wo is a point of the unit disc, whose area element is cos(theta_o) d(wo). So the albedo is
 * the integral of f over that disc.
 *
 * A peak can be arbitrarily sharp at two points: the mirror direction and the light's own. Each gets a polar
 * grid out to the rim, with radii that grow as u^4. The two grids share f by the weights d_other^2 / (d_own^2
 * + d_other^2), which add up to 1 and hide each peak from the grid that cannot resolve it (Becke 1988). */
#include "factorize/analysis/albedo.h"

#define GOLDEN_SECTION 0.6180339887498949

typedef struct spoke {
    vec3 wi;
    double centre[2], along[2];
    double angle;   /* its share of the full turn, in radians */
    double stagger; /* of its rings, from 0 to 1, so that an edge falls differently on each spoke */
} spoke;

static double ring_radius(double ring, int rings) {
    const double u = fmin(fmax(ring / rings, 0), 1);
    return u * u * u * u;
}

static void visit_spoke(const spoke *s, int rings, brdf_reflection_visitor visit, void *context) {
    const double outward = s->centre[0] * s->along[0] + s->centre[1] * s->along[1],
                 to_rim = sqrt(outward * outward + (double)s->wi.z * s->wi.z) - outward;
    for (int ring = 0; ring <= rings; ring++) {
        const double inner = to_rim * ring_radius(ring - s->stagger, rings),
                     outer = to_rim * ring_radius(ring + 1 - s->stagger, rings), r = (inner + outer) / 2;
        const double x = s->centre[0] + r * s->along[0], y = s->centre[1] + r * s->along[1];
        const double other = pow(x + s->centre[0], 2) + pow(y + s->centre[1], 2), height2 = 1 - x * x - y * y;
        if (outer > inner && height2 > 0)
            visit(context, s->wi, (vec3){(float)x, (float)y, (float)sqrt(height2)},
                  s->angle * r * (outer - inner) * other / (other + r * r));
    }
}

void brdf_visit_reflections(float theta, brdf_quadrature grid, brdf_reflection_visitor visit, void *context) {
    spoke s = {.angle = 2 * BRDF_PI / grid.spokes / grid.azimuths};
    for (int azimuth = 0; azimuth < grid.azimuths; azimuth++) {
        const double phi = BRDF_PI * (azimuth + 0.5) / grid.azimuths;
        s.wi = vec3_from_angles(theta, phi);
        for (int side = -1; side <= 1; side += 2)
            for (int k = 0; k < grid.spokes; k++) {
                /* The spokes of one azimuth lie between those of the others, to meet a thin lobe. */
                const double direction = 2 * BRDF_PI * (k + (azimuth + 0.5) / grid.azimuths) / grid.spokes;
                s.centre[0] = side * (double)s.wi.x;
                s.centre[1] = side * (double)s.wi.y;
                s.along[0] = cos(direction);
                s.along[1] = sin(direction);
                s.stagger = fmod(GOLDEN_SECTION * (k + 0.5 + grid.spokes * azimuth), 1);
                visit_spoke(&s, grid.rings, visit, context);
            }
    }
}

typedef struct scatter_sum {
    brdf_evaluator function;
    float least_chord; /* from the mirror direction */
    double rgb[3];
} scatter_sum;

static void add_reflection(void *context, vec3 wi, vec3 wo, double weight) {
    scatter_sum *sum = context;
    if (vec3_length(vec3_sub(wo, (vec3){-wi.x, -wi.y, wi.z})) < sum->least_chord)
        return;
    float f[3];
    sum->function.value(sum->function.context, wi, wo, f);
    for (int c = 0; c < 3; c++)
        sum->rgb[c] += weight * f[c];
}

void brdf_integrate_scatter(brdf_evaluator function, float theta, float excluded, brdf_quadrature quadrature,
                            float rgb[3]) {
    scatter_sum sum = {.function = function, .least_chord = 2 * sinf(excluded / 2)};
    brdf_visit_reflections(theta, quadrature, add_reflection, &sum);
    for (int c = 0; c < 3; c++)
        rgb[c] = (float)sum.rgb[c];
}
