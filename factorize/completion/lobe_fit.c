/* Levenberg-Marquardt (Marquardt 1963) on the error in the logarithm and on the parameters' priors, from a
 * few starts. */
#include "factorize/completion/lobes.h"

#include "common/memory.h"
#include "factorize/analysis/measures.h"
#include "factorize/completion/place.h"
#include "factorize/solver/lapack.h"

#include <string.h>

/* These are calibrated (completion.h), and all are in the logarithm. */

/* How far a real material is from its lobes in one cell. It sets the samples against the priors. */
#define MISFIT 0.69f

/* A reading further below or above the lobes counts less than its square, so that a dropout does not bend
 * them. */
#define OUTLYING_BELOW 0.48
#define OUTLYING_ABOVE 2.34

/* The deviation of a term's channels from their mean. */
#define BASE_HUE_DEVIATION 3.2f
#define LOBE_HUE_DEVIATION 0.7f

/* Every start takes the first steps, and the best one the rest. */
enum { FIRST_STEPS = 12, FURTHER_STEPS = 40, SAMPLES_PER_CELL = 3, BLOCK = 64 };
#define WORTHWHILE_GAIN 2e-4

/* Of each lobe: roughness, elongation, and angle in degrees. */
typedef float start[BRDF_MAX_TERMS - 1][3];
static const start isotropic_starts[] = {
    {{0.01f}, {0.1f}}, {{0.04f}, {0.3f}}, {{0.12f}, {0.5f}}, {{0.35f}, {0.8f}}};
static const start anisotropic_starts[] = {{{0.04f}, {0.2f, 0.5f, 0}, {0.3f, 0.5f, 90}},
                                           {{0.04f}, {0.2f, 0.5f, 45}, {0.3f, 0.5f, 135}},
                                           {{0.15f, 0.5f, 20}, {0.3f, 0.5f, 80}, {0.3f, 0.5f, 140}},
                                           {{0.15f, 0.5f, 110}, {0.3f, 0.5f, 170}, {0.3f, 0.5f, 50}}};
enum { STARTS = BRDF_COUNT(isotropic_starts) };

/* The cost at some lobes, with its gradient and its Gauss-Newton Hessian. */
typedef struct state {
    brdf_lobes lobes;
    int unknowns;
    double cost, gradient[BRDF_MAX_UNKNOWNS], hessian[BRDF_MAX_UNKNOWNS * BRDF_MAX_UNKNOWNS];
} state;

typedef struct lobe_fit {
    brdf_sample *samples;
    size_t count;
    state states[STARTS];
} lobe_fit;

/* Adds the square of (`row` . x - `mean`) / `deviation`, where the row starts at unknown `first`. */
static void add_prior(state *s, int first, const float *x, const float *row, int length, float mean,
                      float deviation) {
    double miss = -mean, precision = 1 / ((double)deviation * deviation);
    for (int a = 0; a < length; a++)
        miss += row[a] * x[a];
    s->cost += precision * miss * miss;
    for (int a = 0; a < length; a++) {
        s->gradient[first + a] += precision * miss * row[a];
        for (int b = 0; b <= a; b++)
            s->hessian[first + a + (first + b) * s->unknowns] += precision * row[a] * row[b];
    }
}

static void add_priors(state *s) {
    static const float hues[2][3] = {
        {0.408f, 0, -0.408f}, {0.236f, -0.472f, 0.236f}}; /* perpendicular, and as long as a mean's row */
    for (int t = 0, first = 0; t < brdf_lobes_term_count(&s->lobes); t++) {
        const float *x = s->lobes.terms[t].x, usual_roughness = brdf_lobes_prior(t, BRDF_LOBE_ROUGHNESS).mean;
        const int count = brdf_lobes_parameter_count(&s->lobes, t);
        for (int hue = 0; hue < 2; hue++)
            add_prior(s, first, x, hues[hue], 3, 0, t ? LOBE_HUE_DEVIATION : BASE_HUE_DEVIATION);
        /* The three channels have one prior, for their mean. */
        for (int p = BRDF_LOBE_BLUE; p < count; p++) {
            const brdf_lobe_prior prior = brdf_lobes_prior(t, p);
            float row[BRDF_LOBE_PARAMETERS] = {[BRDF_LOBE_ROUGHNESS] = -prior.per_roughness};
            if (p == BRDF_LOBE_BLUE)
                row[BRDF_LOBE_RED] = row[BRDF_LOBE_GREEN] = row[BRDF_LOBE_BLUE] = 1 / 3.0f;
            else
                row[p] = 1;
            add_prior(s, first, x, row, count, prior.mean - prior.per_roughness * usual_roughness,
                      prior.deviation);
        }
        first += count;
    }
}

/* Writes three columns of the weighted Jacobian. The loss is 2 k^2 (sqrt(1 + r^2 / k^2) - 1). */
static void add_sample(state *s, const brdf_sample *sample, double *columns) {
    brdf_lobes_value value;
    brdf_lobes_evaluate(&s->lobes, vec3_load(sample->wi), vec3_load(sample->wo), &value);
    for (int c = 0; c < 3; c++, columns += s->unknowns) {
        double miss = value.logarithm[c] - sample->value[c],
               k2 = pow(miss > 0 ? OUTLYING_BELOW : OUTLYING_ABOVE, 2);
        double softening = sqrt(1 + miss * miss / k2), root = sqrt(sample->weight / softening);
        s->cost += sample->weight * 2 * k2 * (softening - 1);
        for (int t = 0, at = 0; t < brdf_lobes_term_count(&s->lobes); t++)
            for (int p = 0; p < brdf_lobes_parameter_count(&s->lobes, t); p++, at++) {
                columns[at] = root * value.slope[t][p][c];
                s->gradient[at] += root * miss * columns[at];
            }
    }
}

static void linearize(const lobe_fit *fit, brdf_lobes lobes, state *s) {
    *s = (state){.lobes = lobes};
    brdf_lobes_prepare(&s->lobes);
    for (int t = 0; t < brdf_lobes_term_count(&lobes); t++)
        s->unknowns += brdf_lobes_parameter_count(&lobes, t);
    add_priors(s);
    double jacobian[BRDF_MAX_UNKNOWNS * 3 * BLOCK];
    for (size_t first = 0; first < fit->count; first += BLOCK) {
        int count = fit->count - first < BLOCK ? (int)(fit->count - first) : BLOCK;
        for (int k = 0; k < count; k++)
            add_sample(s, &fit->samples[first + (size_t)k], jacobian + 3 * k * s->unknowns);
        brdf_symmetric_product(1, brdf_matrix_of(jacobian, s->unknowns, 3 * count), BRDF_AS_IS, 1,
                               brdf_matrix_of(s->hessian, s->unknowns, s->unknowns));
    }
}

/* A parameter that is pressed against a bound is held there. */
static brdf_lobes damped_step(state s, double damping) {
    const int n = s.unknowns, terms = brdf_lobes_term_count(&s.lobes);
    for (int t = 0, at = 0; t < terms; t++)
        for (int p = 0; p < brdf_lobes_parameter_count(&s.lobes, t); p++, at++) {
            const brdf_lobe_prior prior = brdf_lobes_prior(t, p);
            bool held = s.gradient[at] > 0 ? s.lobes.terms[t].x[p] <= prior.least
                                           : s.lobes.terms[t].x[p] >= prior.most;
            s.hessian[at + at * n] += held ? 1e12 : damping;
        }
    if (!brdf_cholesky(brdf_matrix_of(s.hessian, n, n)))
        return s.lobes;
    brdf_cholesky_solve(brdf_matrix_of(s.hessian, n, n), brdf_matrix_of(s.gradient, n, 1));
    for (int t = 0, at = 0; t < terms; t++)
        for (int p = 0; p < brdf_lobes_parameter_count(&s.lobes, t); p++, at++) {
            const brdf_lobe_prior prior = brdf_lobes_prior(t, p);
            float *x = &s.lobes.terms[t].x[p];
            *x = clamp_float(*x - (float)s.gradient[at], prior.least, prior.most);
        }
    return s.lobes;
}

static void descend(const lobe_fit *fit, state *s, int steps) {
    double damping = s->cost / 10;
    for (int step = 0; step < steps; step++) {
        state next;
        linearize(fit, damped_step(*s, damping), &next);
        double gain = s->cost - next.cost;
        damping *= gain > 0 ? 0.3 : 5;
        if (gain > 0)
            *s = next;
        if (gain > 0 && gain < WORTHWHILE_GAIN * s->cost)
            break;
    }
}

static void descend_from_start(void *context, size_t index, int worker) {
    (void)worker;
    lobe_fit *fit = context;
    state *s = &fit->states[index];
    linearize(fit, s->lobes, s);
    descend(fit, s, FIRST_STEPS);
}

/* Keeps a few samples of each cell, which share its weight, so that a crowded region does not outvote the
 * rest. Their values become logarithms. */
static void thin_out(lobe_fit *fit, const brdf_sample *samples, size_t count, bool isotropic) {
    int kept[BRDF_CELL_COUNT] = {0};
    for (const brdf_sample *sample = samples; sample < samples + count; sample++) {
        int *in_cell = &kept[brdf_sample_cell(sample, isotropic)];
        if (*in_cell < (isotropic ? SAMPLES_PER_CELL : 1)) {
            ++*in_cell;
            fit->samples[fit->count++] = *sample;
        }
    }
    for (brdf_sample *sample = fit->samples; sample < fit->samples + fit->count; sample++) {
        sample->weight = min_float(sample->weight, 1) /
                         (MISFIT * MISFIT * (float)kept[brdf_sample_cell(sample, isotropic)]);
        for (int c = 0; c < 3; c++)
            sample->value[c] = brdf_floored_log(sample->value[c], BRDF_LOG_FLOOR);
    }
}

/* The base starts at the mean of the logarithms, which the highlight hardly moves. */
static brdf_lobes starting_lobes(const lobe_fit *fit, const start shapes, bool isotropic) {
    brdf_lobes lobes = brdf_typical_lobes(isotropic);
    for (int c = 0; c < 3; c++) {
        double sum = 0;
        for (size_t k = 0; k < fit->count; k++)
            sum += fit->samples[k].value[c];
        lobes.terms[0].x[c] = (float)(sum / (double)fit->count);
        lobes.darkest = lobes.terms[0].x[c] < lobes.terms[0].x[lobes.darkest] ? c : lobes.darkest;
    }
    for (int t = 1; t < brdf_lobes_term_count(&lobes); t++) {
        lobes.terms[t].x[BRDF_LOBE_ROUGHNESS] = logf(shapes[t - 1][0]);
        lobes.terms[t].x[BRDF_LOBE_ELONGATION] = shapes[t - 1][1];
        lobes.terms[t].x[BRDF_LOBE_ANGLE] = (float)(shapes[t - 1][2] * BRDF_RADIANS_PER_DEGREE);
    }
    return lobes;
}

bool brdf_fit_lobes(brdf_lobes *lobes, const brdf_sample *samples, size_t count, bool isotropic,
                    brdf_pool *pool, brdf_error *error) {
    lobe_fit *fit = brdf_allocate(1, sizeof *fit, error);
    if (!fit || !(fit->samples = brdf_allocate(BRDF_CELL_COUNT, sizeof *samples, error))) {
        free(fit);
        return false;
    }
    thin_out(fit, samples, count, isotropic);
    for (int k = 0; k < STARTS; k++)
        fit->states[k].lobes =
            starting_lobes(fit, (isotropic ? isotropic_starts : anisotropic_starts)[k], isotropic);
    brdf_pool_run(pool, STARTS, descend_from_start, fit);
    state *best = fit->states;
    for (state *s = fit->states; s < fit->states + STARTS; s++)
        best = s->cost < best->cost ? s : best;
    descend(fit, best, FURTHER_STEPS);
    *lobes = best->lobes;
    free(fit->samples);
    free(fit);
    return true;
}
