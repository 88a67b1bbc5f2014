/* The share of the light that a surface reflects, which optical engineers call its total integrated scatter.
 * Angles are radians from the normal, and results are averaged over the light's azimuth. */
#ifndef BRDF_ANALYSIS_ALBEDO_H
#define BRDF_ANALYSIS_ALBEDO_H

#include "factorize/analysis/evaluator.h"

/* How many directions the integral takes. */
typedef struct brdf_quadrature {
    int rings, spokes; /* about each of the two peaks */
    int azimuths;      /* of the light */
} brdf_quadrature;

/* Good to about 1% with 8,000 directions, and to 0.1% with 200,000. */
#define BRDF_QUICK_QUADRATURE ((brdf_quadrature){64, 16, 4})
#define BRDF_FINE_QUADRATURE ((brdf_quadrature){256, 48, 8})

/* The terms of the integral: the albedo is the sum of f(wi, wo) x `weight`. */
typedef void (*brdf_reflection_visitor)(void *context, vec3 wi, vec3 wo, double weight);
void brdf_visit_reflections(float theta, brdf_quadrature grid, brdf_reflection_visitor visit, void *context);

/* Leaves out a cone about the mirror direction, whose half angle is `excluded`. */
void brdf_integrate_scatter(brdf_evaluator function, float theta, float excluded, brdf_quadrature quadrature,
                            float rgb[3]);

static inline void brdf_albedo(brdf_evaluator function, float theta, float rgb[3]) {
    brdf_integrate_scatter(function, theta, 0, BRDF_QUICK_QUADRATURE, rgb);
}

#endif
