/* With the noise n, and for part k the variance v_k and the precision Q_k, the coefficients x have
 *
 *   covariance C = (gram / n + diagonal(Q_k / v_k))^-1,   mean x = C moments / n.
 *
 * The samples determine g_k = size_k - trace(C_kk Q_k) / v_k of a part's coefficients. The marginal
 * likelihood is greatest where v_k = x_k^T Q_k x_k / g_k and n = residual squares / (count - sum of g_k)
 * (MacKay 1992). Each ratio also counts a few imagined samples of the usual variance, which decide where real
 * ones cannot. */
#include "factorize/completion/posterior.h"

#include "common/memory.h"

#include <string.h>

/* Deviations of a sample's logarithm: usual in an instrument, and the least that is believed. */
static const double usual_noise[BRDF_ASPECTS] = {BRDF_USUAL_NOISE, 0.015, 0.015};
#define LEAST_NOISE 0.002

static size_t equations_size(const brdf_basis *basis) {
    return (size_t)basis->size * (size_t)(basis->size + 3);
}

bool brdf_equations_create(brdf_normal_equations *equations, const brdf_basis *basis, brdf_error *error) {
    *equations = (brdf_normal_equations){.gram = brdf_allocate(equations_size(basis), sizeof(double), error)};
    equations->moments = equations->gram ? equations->gram + basis->size * basis->size : NULL;
    return equations->gram;
}

void brdf_equations_copy(brdf_normal_equations *to, const brdf_normal_equations *from,
                         const brdf_basis *basis) {
    memcpy(to->gram, from->gram, equations_size(basis) * sizeof(double));
    memcpy(to->squares, from->squares, sizeof to->squares);
    to->count = from->count;
}

void brdf_equations_clear(brdf_normal_equations *equations, const brdf_basis *basis) {
    memset(equations->gram, 0, equations_size(basis) * sizeof(double));
    *equations = (brdf_normal_equations){.gram = equations->gram, .moments = equations->moments};
}

bool brdf_posterior_create(brdf_posterior *posterior, const brdf_basis *basis, brdf_error *error) {
    const size_t size = (size_t)basis->size;
    if (!(posterior->coefficients = brdf_allocate(size * (3 + BRDF_ASPECTS * size), sizeof(double), error)))
        return false;
    for (size_t a = 0; a < BRDF_ASPECTS; a++) {
        struct brdf_aspect_posterior *aspect = &posterior->aspects[a];
        aspect->covariance = posterior->coefficients + size * (3 + a * size);
        aspect->variances.noise = usual_noise[a] * usual_noise[a];
        for (int k = 0; k < basis->part_count; k++) {
            const brdf_basis_part *part = &basis->parts[k];
            aspect->variances.parts[k] = part->usual_variance[a];
            for (int knot = 0; part->profile && knot < part->size; knot++)
                aspect->variances.profiles[part->profile - basis->profiles].rates[knot] =
                    part->usual_variance[a];
        }
    }
    return true;
}

typedef struct solving {
    brdf_posterior *posterior;
    const brdf_basis *basis;
    const brdf_normal_equations *equations;
    brdf_posterior_work work;
} solving;

/* x^T M x, and trace(A B), from the lower triangles of symmetric matrices. */
static double quadratic(brdf_matrix m, const double *x) {
    double sum = 0;
    for (int j = 0; j < m.columns; j++)
        for (int i = j; i < m.rows; i++)
            sum += (i == j ? 1 : 2) * x[i] * x[j] * m.entries[i + j * m.stride];
    return sum;
}

static double trace_of_product(brdf_matrix a, brdf_matrix b) {
    double sum = 0;
    for (int j = 0; j < a.columns; j++)
        for (int i = j; i < a.rows; i++)
            sum += (i == j ? 1 : 2) * a.entries[i + j * a.stride] * b.entries[i + j * b.stride];
    return sum;
}

static brdf_matrix block_of(const brdf_basis *basis, const brdf_basis_part *part, double *matrix) {
    return (brdf_matrix){matrix + part->first * (basis->size + 1), part->size, part->size, basis->size};
}

static void learn_parts(const brdf_basis *basis, size_t which, struct brdf_aspect_posterior *aspect,
                        const double *x) {
    const double imagined = basis->learning->imagined_samples;
    double own[BRDF_PART_COUNT] = {0}, squares[BRDF_PART_COUNT] = {0}, log_scale = 0, votes = imagined;
    aspect->determined = 0;
    for (int k = 0; k < basis->extents[which].parts; k++) {
        const brdf_basis_part *part = &basis->parts[k];
        const brdf_matrix block = block_of(basis, part, aspect->covariance);
        if (part->profile) {
            aspect->determined += brdf_profile_learn(
                part->profile, &aspect->variances.profiles[part->profile - basis->profiles], x + part->first,
                block);
            continue;
        }
        const brdf_matrix precision = brdf_matrix_of(part->precision, part->size, part->size);
        own[k] = fmax(part->size - trace_of_product(block, precision) / aspect->variances.parts[k], 0);
        squares[k] = quadratic(precision, x + part->first);
        aspect->determined += own[k];
        double vote = own[k] / (own[k] + imagined);
        log_scale += vote * log((squares[k] / part->usual_variance[which] + 0.01) / (own[k] + 0.01));
        votes += vote;
    }
    const double scale = exp(basis->learning->pooling[which != BRDF_BRIGHTNESS] * log_scale / votes);
    for (int k = 0; k < basis->extents[which].parts; k++)
        aspect->variances.parts[k] = fmin(
            (squares[k] + imagined * scale * basis->parts[k].usual_variance[which]) / (own[k] + imagined),
            basis->parts[k].most_variance[which]);
}

static void learn_noise(const solving *job, size_t which, struct brdf_aspect_posterior *aspect,
                        const double *x) {
    const int n = job->basis->size, size = job->basis->extents[which].size;
    const double imagined = job->basis->learning->imagined_samples;
    double residual =
        job->equations->squares[which] + quadratic((brdf_matrix){job->equations->gram, size, size, n}, x);
    for (int k = 0; k < size; k++)
        residual -= 2 * x[k] * job->equations->moments[(int)which * n + k];
    aspect->variances.noise = fmax((residual + imagined * usual_noise[which] * usual_noise[which]) /
                                       (fmax(job->equations->count - aspect->determined, 0) + imagined),
                                   LEAST_NOISE * LEAST_NOISE);
}

static bool factor_precision(const solving *job, size_t which, brdf_matrix factor) {
    const brdf_basis *basis = job->basis;
    const struct brdf_aspect_posterior *aspect = &job->posterior->aspects[which];
    const double inverse_noise = 1 / aspect->variances.noise;
    for (int j = 0; j < factor.columns; j++)
        for (int i = j; i < factor.rows; i++)
            factor.entries[i + j * basis->size] = job->equations->gram[i + j * basis->size] * inverse_noise;
    for (int k = 0; k < basis->extents[which].parts; k++) {
        const brdf_basis_part *part = &basis->parts[k];
        const brdf_matrix block = block_of(basis, part, factor.entries);
        if (part->profile)
            brdf_profile_add_precision(part->profile,
                                       &aspect->variances.profiles[part->profile - basis->profiles], block);
        for (int j = 0; !part->profile && j < part->size; j++)
            for (int i = j; i < part->size; i++)
                block.entries[i + j * block.stride] +=
                    part->precision[i + j * part->size] / aspect->variances.parts[k];
    }
    return brdf_cholesky(factor);
}

static void solve_aspect(void *context, size_t which, int worker) {
    (void)worker;
    const solving *job = context;
    const int n = job->basis->size, size = job->basis->extents[which].size;
    if (!size)
        return;
    struct brdf_aspect_posterior *aspect = &job->posterior->aspects[which];
    const brdf_matrix factor = {aspect->covariance, size, size, n};
    /* Only rounding can defeat the factorization, and more noise leaves more of the prior, which cannot. */
    for (int attempt = 0; attempt < 30 && !factor_precision(job, which, factor); attempt++)
        aspect->variances.noise *= 10;
    double *x = job->posterior->coefficients + (int)which * n;
    for (int k = 0; k < size; k++)
        x[k] = job->equations->moments[(int)which * n + k] / aspect->variances.noise;
    brdf_cholesky_solve(factor, brdf_matrix_of(x, size, 1));
    if (job->work != BRDF_COEFFICIENTS_ONLY)
        brdf_cholesky_invert(factor);
    if (job->work == BRDF_LEARN_VARIANCES) {
        learn_parts(job->basis, which, aspect, x);
        learn_noise(job, which, aspect, x);
    }
    for (int j = 0; job->work == BRDF_WITH_COVARIANCE && j < size; j++)
        for (int i = j + 1; i < size; i++)
            aspect->covariance[j + i * n] = aspect->covariance[i + j * n];
}

void brdf_posterior_solve(brdf_posterior *posterior, const brdf_basis *basis,
                          const brdf_normal_equations *equations, brdf_posterior_work work, brdf_pool *pool) {
    brdf_pool_run(pool, BRDF_ASPECTS, solve_aspect, &(solving){posterior, basis, equations, work});
}

double brdf_posterior_variance(const brdf_posterior *posterior, const brdf_basis *basis,
                               const brdf_basis_row *row) {
    double sum = 0;
    for (int a = 0; a < BRDF_ASPECTS; a++) {
        float unit[BRDF_ASPECTS] = {0}, moved[3];
        unit[a] = 1;
        brdf_from_aspects(&row->colours, unit, moved);
        sum += vec3_dot(vec3_load(moved), vec3_load(moved)) / 3 *
               brdf_row_quadratic(basis, row, basis->extents[a].entries, posterior->aspects[a].covariance);
    }
    return sum;
}
