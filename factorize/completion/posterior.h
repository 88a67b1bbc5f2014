/* Bayesian linear regression on a basis: from the sums of the samples to the coefficients, their covariance,
 * and the variance of each part. */
#ifndef BRDF_COMPLETION_POSTERIOR_H
#define BRDF_COMPLETION_POSTERIOR_H

#include "common/pool.h"
#include "factorize/completion/basis.h"

/* The deviation of the logarithm of a reading, in a usual instrument. */
#define BRDF_USUAL_NOISE 0.04

/* With a row a, a weight w and three targets t for each sample: the aspects of its departure from the lobes.
 */
typedef struct brdf_normal_equations {
    double *gram;      /* sum of w a a^T */
    double *moments;   /* sum of w a t, a column for each target; it follows `gram` in one block */
    double squares[3]; /* sum of w t^2 */
    double count;      /* how many independent samples they are worth */
} brdf_normal_equations;

typedef struct brdf_posterior {
    double *coefficients; /* a column for each target */
    struct brdf_aspect_posterior {
        struct {
            double parts[BRDF_PART_COUNT], noise; /* the noise is that of a sample of weight 1 */
            brdf_bending profiles[2];
        } variances;
        double
            determined; /* how many coefficients the samples decide, when the variances were last learned */
        double *covariance; /* of a column of coefficients; both triangles */
    } aspects[BRDF_ASPECTS];
} brdf_posterior;

/* Those of no samples. Free `gram`. */
bool brdf_equations_create(brdf_normal_equations *equations, const brdf_basis *basis, brdf_error *error);
void brdf_equations_copy(brdf_normal_equations *to, const brdf_normal_equations *from,
                         const brdf_basis *basis);
void brdf_equations_clear(brdf_normal_equations *equations, const brdf_basis *basis);

/* With the usual variances and coefficients of 0. Free `coefficients`. */
bool brdf_posterior_create(brdf_posterior *posterior, const brdf_basis *basis, brdf_error *error);

typedef enum brdf_posterior_work {
    BRDF_COEFFICIENTS_ONLY, /* leaves no covariance */
    BRDF_WITH_COVARIANCE,
    BRDF_LEARN_VARIANCES /* leaves none either, but moves the variances a step toward the greatest marginal
                            likelihood */
} brdf_posterior_work;

void brdf_posterior_solve(brdf_posterior *posterior, const brdf_basis *basis,
                          const brdf_normal_equations *equations, brdf_posterior_work work, brdf_pool *pool);

/* Of one channel's logarithm, in the mean of the three. */
double brdf_posterior_variance(const brdf_posterior *posterior, const brdf_basis *basis,
                               const brdf_basis_row *row);

#endif
