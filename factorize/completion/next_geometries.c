/* Greedy reduction of the variance over the whole domain (Cohn, Ghahramani and Jordan 1996). With M the mean
 * of a a^T over the domain's rows a, that variance is trace(M C). A sample at the row a, with u = C a, lowers
 * it by u^T M u / (a^T u + noise), and turns C into C - u u^T / (a^T u + noise). No measured value enters, so
 * a whole plan can be made ahead. Hue varies where brightness does, so brightness alone is followed.
 *
 * Each candidate keeps its a^T u and u^T M u up to date, and one that is taken makes room for a new one. So
 * every geometry of a plan costs the same. */
#include "factorize/completion/next_geometries.h"

#include "common/error.h"
#include "common/memory.h"
#include "common/quad.h"
#include "factorize/analysis/pairs.h"

#include <string.h>

enum { PROBES = 4096, CANDIDATES = 2000, DRAWS_PER_CANDIDATE = 100 };

/* The detail that the basis cannot hold is noise to it. Without this the plan crowds the highlight. */
#define UNRESOLVED_DEVIATION 0.1

typedef struct candidate {
    brdf_planned_sample angles;
    brdf_basis_row row;
    double variance, reduction; /* a^T u and u^T M u */
} candidate;

typedef struct planning {
    const brdf_basis *basis;
    float max_degrees;
    double noise;
    brdf_matrix covariance, moments;
    double *u, *mu, *cmu; /* of one candidate: u, M u and C M u */

    candidate *candidates;
    size_t count, draws;
    brdf_planned_sample *advice;
    size_t planned;
} planning;

static float tenths_of_degrees(float radians) {
    return roundf(radians * (float)(10 / BRDF_RADIANS_PER_DEGREE)) / 10 + 0.0f;
}

static vec3 direction(float theta, float phi) {
    return vec3_from_angles(theta * BRDF_RADIANS_PER_DEGREE, phi * BRDF_RADIANS_PER_DEGREE);
}

/* The candidates are the domain's own pairs, with their thetas spread over the range that the instrument has.
 * Most of what is unknown lies past that range, so the spread reaches a little further and is cut off at its
 * end. */
static bool draw_candidate(size_t index, float max_degrees, const brdf_basis *basis, candidate *c) {
    vec3 pair[2];
    float theta[2], phi[2];
    brdf_direction_pair(BRDF_PAIRS_TO_FIT, index, &pair[0], &pair[1]);
    for (int k = 0; k < 2; k++) {
        theta[k] = min_float(tenths_of_degrees(acosf(min_float(pair[k].z, 1)) * max_degrees / 84),
                             floorf(10 * max_degrees) / 10);
        phi[k] = atan2f(pair[k].y, pair[k].x);
    }
    if (basis->lobes.isotropic) {
        phi[1] = acosf(cosf(phi[1] - phi[0]));
        phi[0] = 0;
    }
    for (int k = 0; k < 2; k++)
        phi[k] = fmodf(tenths_of_degrees(phi[k] + (phi[k] < 0 ? 2 * BRDF_PI_F : 0)), 360);
    const vec3 wi = direction(theta[0], phi[0]), wo = direction(theta[1], phi[1]);
    if (vec3_dot(wi, wo) > cos((BRDF_BLIND_DEGREES + 0.05) * BRDF_RADIANS_PER_DEGREE))
        return false;
    c->angles = (brdf_planned_sample){theta[0], phi[0], theta[1], phi[1], 0};
    brdf_basis_evaluate(basis, wi, wo, &c->row);
    return true;
}

static bool is_same(const brdf_planned_sample *a, const brdf_planned_sample *b) {
    return a->theta_i == b->theta_i && a->theta_o == b->theta_o && a->phi_i == b->phi_i &&
           a->phi_o == b->phi_o;
}

static bool is_new(const planning *job, const candidate *c) {
    for (size_t k = 0; k < job->count; k++)
        if (is_same(&job->candidates[k].angles, &c->angles))
            return false;
    for (size_t k = 0; k < job->planned; k++)
        if (is_same(&job->advice[k], &c->angles))
            return false;
    return true;
}

/* NULL if the instrument seems to have no more geometries. */
static candidate *add_candidate(planning *job) {
    candidate *c = &job->candidates[job->count];
    for (int attempt = 0; attempt < DRAWS_PER_CANDIDATE; attempt++)
        if (draw_candidate(job->draws++, job->max_degrees, job->basis, c) && is_new(job, c))
            return &job->candidates[job->count++];
    return NULL;
}

/* Returns the mean squared error that the completion expects now. */
static double find_domain_moments(const brdf_completion *completion, double *moments) {
    const brdf_basis *basis = &completion->basis;
    double squares = 0;
    for (size_t k = 0; k < PROBES; k++) {
        vec3 wi, wo;
        brdf_basis_row row;
        const double weight = brdf_direction_pair(BRDF_PAIRS_TO_JUDGE, k, &wi, &wo) / PROBES;
        brdf_basis_evaluate(basis, wi, wo, &row);
        for (int a = 0; a < basis->entries; a++)
            for (int b = 0; b < basis->entries; b++)
                moments[row.index[b] + row.index[a] * basis->size] += weight * row.value[a] * row.value[b];
        squares += weight * pow(brdf_completion_deviation(completion, wi, wo), 2);
    }
    return squares;
}

/* Adds `factor` times a column of the matrix to `sum`. */
BRDF_ALSO_FOR_AVX2 static void add_column(double *restrict sum, double factor, const double *restrict column,
                                          int n) {
    for (int i = 0; i < n; i++)
        sum[i] += factor * column[i];
}

static void multiply(brdf_matrix matrix, const double *x, double *product) {
    memset(product, 0, (size_t)matrix.rows * sizeof *product);
    for (int j = 0; j < matrix.columns; j++)
        add_column(product, x[j], matrix.entries + j * matrix.stride, matrix.rows);
}

/* Sets its two figures, and leaves its u and M u. */
static void examine(planning *job, candidate *c) {
    const int n = job->basis->size;
    memset(job->u, 0, (size_t)n * sizeof *job->u);
    for (int a = 0; a < job->basis->entries; a++)
        add_column(job->u, c->row.value[a], job->covariance.entries + c->row.index[a] * n, n);
    multiply(job->moments, job->u, job->mu);
    c->variance = brdf_row_dot(&c->row, job->basis->entries, job->u);
    c->reduction = 0;
    for (int i = 0; i < n; i++)
        c->reduction += job->u[i] * job->mu[i];
}

static double gain_of(const planning *job, const candidate *c) {
    return c->reduction / (c->variance + job->noise);
}

/* Takes the best candidate into the plan, and returns by how much it lowers the variance. */
static double take_best(planning *job) {
    const int n = job->basis->size, entries = job->basis->entries;
    candidate *const end = job->candidates + job->count, *best = job->candidates;
    for (candidate *c = job->candidates; c < end; c++)
        best = gain_of(job, c) > gain_of(job, best) ? c : best;
    examine(job, best);
    multiply(job->covariance, job->mu, job->cmu);
    const double gain = gain_of(job, best), spread = best->variance + job->noise, reduction = best->reduction;
    for (candidate *c = job->candidates; c < end; c++) {
        const double share = brdf_row_dot(&c->row, entries, job->u) / spread;
        c->variance -= share * share * spread;
        c->reduction += share * (share * reduction - 2 * brdf_row_dot(&c->row, entries, job->cmu));
    }
    for (int j = 0; j < n; j++)
        add_column(job->covariance.entries + j * n, -job->u[j] / spread, job->u, n);
    job->advice[job->planned++] = best->angles;
    *best = job->candidates[--job->count];
    return gain;
}

/* `scratch` has room for two matrices. */
static void draw_first_candidates(planning *job, double *scratch) {
    const int n = job->basis->size, entries = job->basis->entries;
    const brdf_matrix mc = brdf_matrix_of(scratch, n, n), cmc = brdf_matrix_of(scratch + n * n, n, n);
    brdf_matrix_product(1, job->moments, BRDF_AS_IS, job->covariance, BRDF_AS_IS, 0, mc);
    brdf_matrix_product(1, job->covariance, BRDF_AS_IS, mc, BRDF_AS_IS, 0, cmc);
    for (candidate *c; job->count < CANDIDATES && (c = add_candidate(job));) {
        c->variance = brdf_row_quadratic(job->basis, &c->row, entries, job->covariance.entries);
        c->reduction = brdf_row_quadratic(job->basis, &c->row, entries, cmc.entries);
    }
}

static void choose(planning *job, const brdf_completion *completion, size_t count, double *scratch) {
    const int n = job->basis->size;
    memcpy(job->covariance.entries, completion->posterior.aspects[BRDF_BRIGHTNESS].covariance,
           (size_t)n * (size_t)n * sizeof(double));
    const double squares = find_domain_moments(completion, job->moments.entries);
    double variance = 0;
    for (int k = 0; k < n * n; k++)
        variance += job->moments.entries[k] * job->covariance.entries[k];
    draw_first_candidates(job, scratch);
    for (double left = variance; job->planned < count && job->count;) {
        left -= take_best(job);
        job->advice[job->planned - 1].expected_log_rms = (float)sqrt(squares * fmax(left, 0) / variance);
        candidate *fresh = add_candidate(job);
        if (fresh)
            examine(job, fresh);
    }
}

bool brdf_next_geometries(const brdf_completion *completion, size_t count, float max_degrees,
                          brdf_planned_sample *advice, brdf_error *error) {
    const int n = completion->basis.size;
    double *memory = brdf_allocate((size_t)n * (3 + 4 * (size_t)n), sizeof(double), error);
    planning job = {.basis = &completion->basis,
                    .max_degrees = max_degrees,
                    .advice = advice,
                    .candidates = brdf_allocate(CANDIDATES, sizeof(candidate), error),
                    .noise = completion->posterior.aspects[BRDF_BRIGHTNESS].variances.noise +
                             UNRESOLVED_DEVIATION * UNRESOLVED_DEVIATION};
    bool done = memory && job.candidates;
    if (done) {
        job.u = memory;
        job.mu = job.u + n;
        job.cmu = job.mu + n;
        job.covariance = brdf_matrix_of(job.cmu + n, n, n);
        job.moments = brdf_matrix_of(job.covariance.entries + n * n, n, n);
        choose(&job, completion, count, job.moments.entries + n * n);
        done = job.planned == count ||
               BRDF_BAD_ARGUMENT(error, "there are not %zu geometries within %g degrees of the normal", count,
                                 (double)max_degrees);
    }
    free(job.candidates);
    free(memory);
    return done;
}
