/* An albedo over the limit is met with an imagined measurement of the albedo, at the limit. With the
 * gradients G of the logarithms of such albedos and their excesses e, the brightness's coefficients move by
 * -C G (G^T C G + tolerance^2)^-1 e. That takes the energy out where the covariance C is large: in the gaps.
 */
#include "factorize/completion/energy.h"

#include "common/memory.h"

#include <string.h>

static const int degrees[] = {0, 4, 10, 20, 30, 42, 55, 65, 72, 78, 82, 85, 88};
enum { ANGLES = BRDF_COUNT(degrees), MOST_ROUNDS = 6 };

/* In the logarithm: how closely the limit is met, and the room that is left under it for the maps' own error.
 */
#define TOLERANCE 0.003
#define HEADROOM 0.01

/* A white that is up to this much too bright under steep light is so by the instrument's calibration. It is
 * scaled as a whole, since taking the light out of the gaps would dent it. */
#define UNSURE_SCALE 0.03

/* An albedo at a measured incidence is the samples' own if it is over 1 by this many deviations. */
#define CONVINCING_DEVIATIONS 3

/* Most materials are far under the limit, which a rough integral is enough to show. */
#define ROUGH_QUADRATURE ((brdf_quadrature){24, 8, 1})
#define SAFE_ALBEDO 0.8f

typedef struct albedos {
    const brdf_completion *completion;
    double logarithms[ANGLES]; /* of the brightest channel's albedo */
    double *gradients; /* for each angle, three columns: of each channel's albedo; then only the first */
    double *pulls;     /* C times those first columns */
} albedos;

typedef struct integral {
    const brdf_completion *completion;
    double albedo[3], *gradients;
} integral;

static void add_direction(void *context, vec3 wi, vec3 wo, double weight) {
    integral *sum = context;
    const brdf_basis *basis = &sum->completion->basis;
    brdf_basis_row row;
    float rgb[3];
    brdf_basis_evaluate(basis, wi, wo, &row);
    brdf_basis_value(basis, &row, sum->completion->posterior.coefficients, rgb);
    for (int c = 0; c < 3; c++) {
        const double slope = weight * rgb[c] * row.colours.response[c];
        sum->albedo[c] += weight * rgb[c];
        for (int k = 0; k < basis->entries; k++)
            sum->gradients[row.index[k] + c * basis->size] += slope * row.value[k];
    }
}

static void integrate(void *context, size_t angle, int worker) {
    (void)worker;
    albedos *job = context;
    const size_t n = (size_t)job->completion->basis.size;
    integral sum = {.completion = job->completion, .gradients = job->gradients + 3 * angle * n};
    memset(sum.gradients, 0, 3 * n * sizeof(double));
    brdf_quadrature quadrature = BRDF_QUICK_QUADRATURE;
    if (job->completion->basis.lobes.isotropic)
        quadrature.azimuths = 1;
    brdf_visit_reflections((float)(degrees[angle] * BRDF_RADIANS_PER_DEGREE), quadrature, add_direction,
                           &sum);
    size_t brightest = 0;
    for (size_t c = 1; c < 3; c++)
        brightest = sum.albedo[c] > sum.albedo[brightest] ? c : brightest;
    const double albedo = sum.albedo[brightest] + 1e-30;
    job->logarithms[angle] = log(albedo);
    for (size_t k = 0; k < n; k++)
        sum.gradients[k] = sum.gradients[k + brightest * n] / albedo;
}

/* Gives G^T C G for all the angles. */
static void linearize(albedos *job, double covariance[ANGLES * ANGLES], brdf_pool *pool) {
    const int n = job->completion->basis.size;
    const brdf_matrix gradients = {job->gradients, n, ANGLES, 3 * n},
                      pulls = brdf_matrix_of(job->pulls, n, ANGLES);
    brdf_pool_run(pool, ANGLES, integrate, job);
    brdf_matrix_product(1,
                        brdf_matrix_of(job->completion->posterior.aspects[BRDF_BRIGHTNESS].covariance, n, n),
                        BRDF_AS_IS, gradients, BRDF_AS_IS, 0, pulls);
    brdf_matrix_product(1, gradients, BRDF_TRANSPOSED, pulls, BRDF_AS_IS, 0,
                        brdf_matrix_of(covariance, ANGLES, ANGLES));
}

static double find_limit(const albedos *job, const double covariance[ANGLES * ANGLES]) {
    const brdf_observations *observations = &job->completion->observations;
    float lowest = 1;
    for (size_t k = 0; k < observations->count; k++)
        lowest = min_float(observations->samples[k].wi[2], lowest);
    double limit = -HEADROOM;
    for (int k = 0; k < ANGLES && cos((degrees[k] - 1) * BRDF_RADIANS_PER_DEGREE) >= lowest - 1e-3; k++)
        if (job->logarithms[k] >
            CONVINCING_DEVIATIONS * sqrt(job->completion->doubt_scale * covariance[k * (ANGLES + 1)]))
            limit = fmax(limit, job->logarithms[k] + HEADROOM);
    return limit;
}

/* The pulls may only lower an albedo, so they are found by projected Gauss-Seidel (Hildreth 1957). */
static bool find_strengths(const albedos *job, const double covariance[ANGLES * ANGLES], double limit,
                           double strengths[ANGLES]) {
    enum { SWEEPS = 500 };
    bool any = false;
    for (int k = 0; k < ANGLES; k++)
        any |= job->logarithms[k] > limit + HEADROOM / 2;
    for (int sweep = 0; any && sweep < SWEEPS; sweep++)
        for (int k = 0; k < ANGLES; k++) {
            double excess = job->logarithms[k] - limit - TOLERANCE * TOLERANCE * strengths[k];
            for (int j = 0; j < ANGLES; j++)
                excess -= covariance[k + j * ANGLES] * strengths[j];
            strengths[k] =
                fmax(strengths[k] + excess / (covariance[k * (ANGLES + 1)] + TOLERANCE * TOLERANCE), 0);
        }
    return any;
}

static bool comes_near_the_limit(const brdf_completion *completion) {
    for (int k = 0; k < ANGLES; k++) {
        float rgb[3];
        brdf_integrate_scatter(brdf_completion_evaluator(completion),
                               (float)(degrees[k] * BRDF_RADIANS_PER_DEGREE), 0, ROUGH_QUADRATURE, rgb);
        if (max_float(max_float(rgb[0], rgb[1]), rgb[2]) > SAFE_ALBEDO)
            return true;
    }
    return false;
}

bool brdf_conserve_energy(brdf_completion *completion, brdf_pool *pool, brdf_error *error) {
    if (completion->basis.lobes.isotropic && !comes_near_the_limit(completion))
        return true;
    const int n = completion->basis.size;
    albedos job = {.completion = completion,
                   .gradients = brdf_allocate((size_t)n * 4 * ANGLES, sizeof(double), error)};
    if (!job.gradients)
        return false;
    job.pulls = job.gradients + 3 * ANGLES * n;
    double limit = 0;
    for (int round = 0; round < MOST_ROUNDS; round++) {
        double covariance[ANGLES * ANGLES], strengths[ANGLES] = {0};
        linearize(&job, covariance, pool);
        if (!round)
            limit = find_limit(&job, covariance);
        const double excess = job.logarithms[0] - limit;
        if (!round && excess > 0 && excess < UNSURE_SCALE) {
            completion->basis.lift -= (float)excess;
            continue;
        }
        if (!find_strengths(&job, covariance, limit, strengths))
            break;
        brdf_matrix_product(-1, brdf_matrix_of(job.pulls, n, ANGLES), BRDF_AS_IS,
                            brdf_matrix_of(strengths, ANGLES, 1), BRDF_AS_IS, 1,
                            brdf_matrix_of(completion->posterior.coefficients, n, 1));
    }
    free(job.gradients);
    return true;
}
