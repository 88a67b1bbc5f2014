/* Small nonlinear least-squares problems with bounds. */
#ifndef BRDF_SOLVER_LEAST_SQUARES_H
#define BRDF_SOLVER_LEAST_SQUARES_H

#include "common/pool.h"

enum { BRDF_MAX_BOUNDED_UNKNOWNS = 48 };

typedef struct brdf_bounded_problem {
    void (*find_residuals)(const void *context, const float *x, float *residuals); /* from many threads */
    /* The derivatives of all residuals by each unknown in turn. NULL leaves them to finite differences. */
    void (*find_jacobian)(const void *context, const float *x, float *columns);
    const void *context;
    size_t residual_count;
    int unknown_count;         /* each of a size near 1 */
    const float *least, *most; /* an unknown whose bounds are equal is held there */
    int most_steps;
    double settled;   /* a step that gains less than this share of the cost is the last */
    float *workspace; /* for (unknown_count + 1) residual_count floats */
    brdf_pool *pool;
} brdf_bounded_problem;

/* Moves `x` into its bounds and downhill, and returns the sum of squared residuals. LAPACK must be open. */
double brdf_minimize_squares(const brdf_bounded_problem *problem, float *x);

#endif
