/* Levenberg (1944) and Marquardt (1963): each step solves (J^T J + damping diag(J^T J)) step = -J^T r, where
 * J holds the residuals' derivatives. An unknown that presses against its bound sits the step out. */
#include "factorize/solver/least_squares.h"

#include "common/quad.h"
#include "common/vector.h"
#include "factorize/solver/lapack.h"

#include <string.h>

enum { MOST = BRDF_MAX_BOUNDED_UNKNOWNS, MOST_RETRIES = 10, LANES = 8 };

/* Near the root of a float's precision, where rounding and curvature spoil a difference equally. */
#define DIFFERENCE_STEP 5e-4f

typedef struct linearization {
    const brdf_bounded_problem *problem;
    const float *x;
    double gradient[MOST], curvature[MOST][MOST]; /* J^T r, and J^T J up to the diagonal of each row */
} linearization;

/* In separate sums, so that it vectorizes. */
BRDF_ALSO_FOR_AVX2 static double dot(const float *a, const float *b, size_t count) {
    float sums[LANES] = {0};
    double total = 0;
    size_t k = 0;
    for (; k + LANES <= count; k += LANES)
        for (size_t lane = 0; lane < LANES; lane++)
            sums[lane] += a[k + lane] * b[k + lane];
    for (size_t lane = 0; lane < LANES; lane++)
        total += sums[lane] + (k + lane < count ? a[k + lane] * b[k + lane] : 0);
    return total;
}

/* The residuals come first in the workspace, and then J. */
static float *column_of(const brdf_bounded_problem *problem, size_t unknown) {
    return problem->workspace + (unknown + 1) * problem->residual_count;
}

static void differentiate(void *context, size_t unknown, int worker) {
    (void)worker;
    const linearization *at = context;
    const brdf_bounded_problem *problem = at->problem;
    float x[MOST], *column = column_of(problem, unknown);
    if (problem->least[unknown] == problem->most[unknown])
        return;
    memcpy(x, at->x, (size_t)problem->unknown_count * sizeof *x);
    float step = x[unknown] + DIFFERENCE_STEP > problem->most[unknown] ? -DIFFERENCE_STEP : DIFFERENCE_STEP;
    x[unknown] += step;
    problem->find_residuals(problem->context, x, column);
    for (size_t k = 0; k < problem->residual_count; k++)
        column[k] = (column[k] - problem->workspace[k]) / step;
}

/* Leaves a gradient of 0 for each unknown that is not to move. */
static void linearize(linearization *at) {
    const brdf_bounded_problem *problem = at->problem;
    if (problem->find_jacobian)
        problem->find_jacobian(problem->context, at->x, column_of(problem, 0));
    else
        brdf_pool_run(problem->pool, (size_t)problem->unknown_count, differentiate, at);
    for (size_t i = 0; i < (size_t)problem->unknown_count; i++) {
        const bool is_held = problem->least[i] == problem->most[i];
        at->gradient[i] =
            is_held ? 0 : dot(column_of(problem, i), problem->workspace, problem->residual_count);
        if (at->x[i] == (at->gradient[i] > 0 ? problem->least[i] : problem->most[i]))
            at->gradient[i] = 0;
        for (size_t j = 0; j <= i; j++)
            at->curvature[i][j] =
                at->gradient[i] != 0 && at->gradient[j] != 0
                    ? dot(column_of(problem, i), column_of(problem, j), problem->residual_count)
                    : i == j;
    }
}

static double cost_within_bounds(const brdf_bounded_problem *problem, float *x) {
    for (int i = 0; i < problem->unknown_count; i++)
        x[i] = clamp_float(x[i], problem->least[i], problem->most[i]);
    problem->find_residuals(problem->context, x, problem->workspace);
    return dot(problem->workspace, problem->workspace, problem->residual_count);
}

/* Returns the cost at `next`. */
static double try_step(const linearization *at, double damping, float *next) {
    int count = at->problem->unknown_count;
    double system[MOST * MOST], step[MOST];
    for (int i = 0; i < count; i++) {
        for (int j = 0; j <= i; j++)
            system[i + j * count] = at->curvature[i][j] * (i == j ? 1 + damping : 1);
        step[i] = -at->gradient[i];
    }
    if (!brdf_cholesky(brdf_matrix_of(system, count, count)))
        return INFINITY;
    brdf_cholesky_solve(brdf_matrix_of(system, count, count), brdf_matrix_of(step, count, 1));
    for (int i = 0; i < count; i++)
        next[i] = (float)(at->x[i] + step[i]);
    return cost_within_bounds(at->problem, next);
}

double brdf_minimize_squares(const brdf_bounded_problem *problem, float *x) {
    linearization at = {.problem = problem, .x = x};
    double cost = cost_within_bounds(problem, x), damping = 0.01;
    for (int step = 0; step < problem->most_steps; step++, damping /= 5) {
        float next[MOST];
        linearize(&at);
        double before = cost;
        for (int retry = 0; !((cost = try_step(&at, damping, next)) < before); retry++, damping *= 4)
            if (retry == MOST_RETRIES)
                return before;
        memcpy(x, next, (size_t)problem->unknown_count * sizeof *x);
        if (before - cost < problem->settled * before)
            break;
    }
    return cost;
}
