/* A profile is a curve of ln f over the distance from a peak. Its knots follow the samples, and it bends
 * sharply only where they show that, so it keeps a ring, an edge or a peak and still smooths noise. */
#ifndef BRDF_COMPLETION_PROFILE_H
#define BRDF_COMPLETION_PROFILE_H

#include "common/vector.h"
#include "factorize/completion/input.h"
#include "factorize/solver/lapack.h"

typedef enum brdf_distance {
    BRDF_BY_BETA,       /* from the mirror direction, seen from above: polished surfaces (Harvey 1976) */
    BRDF_BY_HALF_ANGLE, /* from the mirror direction, as the tilt of a facet */
    BRDF_BY_PHASE       /* from the light */
} brdf_distance;

float brdf_find_distance(brdf_distance distance, vec3 wi, vec3 wo);

enum { BRDF_MAX_KNOTS = 128 };

/* Straight between its knots, over u = ln sqrt(distance^2 + core^2). A power law is straight in u, and levels
 * off within the core, where nothing was measured. */
typedef struct brdf_profile {
    brdf_distance distance;
    float core;
    int count;
    float knots[BRDF_MAX_KNOTS];
} brdf_profile;

bool brdf_profile_create(brdf_profile *profile, brdf_distance distance, const brdf_completion_input *input,
                         brdf_error *error);

/* In knots, from 0 to just under count - 1. */
float brdf_profile_position(const brdf_profile *profile, vec3 wi, vec3 wo);

/* The prior is that the slope wanders as a Brownian motion does, from 0 at the peak. `rates` holds the
 * variance that it gains in a unit of u, at each knot. */
typedef struct brdf_bending {
    double rates[BRDF_MAX_KNOTS];
} brdf_bending;

/* Adds the inverse of the prior's covariance to the lower triangle of the profile's own block. */
void brdf_profile_add_precision(const brdf_profile *profile, const brdf_bending *bending, brdf_matrix block);

/* Moves the rates a step toward the greatest marginal likelihood, given the posterior of the knots' values.
 * Returns how many of those the samples determine. */
double brdf_profile_learn(const brdf_profile *profile, brdf_bending *bending, const double *values,
                          brdf_matrix covariance);

#endif
