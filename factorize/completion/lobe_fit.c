/* Least squares on the error in the logarithm and on the parameters' priors, from a few starts. */
#include "factorize/completion/lobe_fit.h"

#include "common/memory.h"
#include "factorize/analysis/evaluator.h"
#include "factorize/analysis/floor.h"
#include "factorize/completion/place.h"

#include <string.h>

/* Every start takes the first steps, and the best one the rest. */
enum { FIRST_STEPS = 10, FURTHER_STEPS = 40, SAMPLES_PER_CELL = 3, HUES = 2 };
#define WORTHWHILE_GAIN 2e-4

/* The geometric mean of the readings is over the first figure for all the materials of the calibration, and
 * near the second for most, in 1/sr. */
#define DIMMEST_LEVEL 1e-3
#define USUAL_LEVEL 0.03

/* About the noise of an instrument. */
#define LEAST_CONTRAST 0.05

/* So that exact samples leave the priors some weight. */
#define LEAST_MISSES 0.002

/* Of the base and of a lobe. They only keep the formulas finite. */
static const float bounds[2][BRDF_LOBE_PARAMETERS][2] = {
    {{-14, 14}, {-14, 14}, {-14, 14}, [BRDF_LOBE_MASKING] = {-1, 1}, [BRDF_LOBE_FRESNEL] = {-2, 3}},
    {{-14, 14},
     {-14, 14},
     {-14, 14},
     [BRDF_LOBE_MASKING] = {0, 2},
     [BRDF_LOBE_FRESNEL] = {-9, 3},
     [BRDF_LOBE_STEEPNESS] = {0, 3},
     [BRDF_LOBE_ROUGHNESS] = {-6.5f, -0.01f},
     [BRDF_LOBE_TAIL] = {-0.3f, 3},
     [BRDF_LOBE_HORIZON] = {-6, 0.5f},
     [BRDF_LOBE_NARROWING] = {-2, 2},
     [BRDF_LOBE_ELONGATION] = {-2.5f, 2.5f},
     [BRDF_LOBE_ANGLE] = {-20, 20}}};

/* Of each lobe: roughness, elongation, and angle in degrees. */
typedef float start[BRDF_MAX_TERMS - 1][3];
static const start isotropic_starts[] = {
    {{0.01f}, {0.1f}}, {{0.04f}, {0.3f}}, {{0.12f}, {0.5f}}, {{0.35f}, {0.8f}}};
static const start anisotropic_starts[] = {{{0.04f}, {0.2f, 0.5f, 0}, {0.3f, 0.5f, 90}},
                                           {{0.04f}, {0.2f, 0.5f, 45}, {0.3f, 0.5f, 135}},
                                           {{0.15f, 0.5f, 20}, {0.3f, 0.5f, 80}, {0.3f, 0.5f, 140}},
                                           {{0.15f, 0.5f, 110}, {0.3f, 0.5f, 170}, {0.3f, 0.5f, 50}}};
enum { STARTS = BRDF_COUNT(isotropic_starts) };

static brdf_lobes lobes_at(const brdf_lobe_problem *fit, const float *x) {
    brdf_lobes lobes = fit->lobes;
    for (int t = 0; t < lobes.term_count; x += brdf_lobes_parameter_count(&lobes, t++))
        memcpy(lobes.terms[t].x, x, (size_t)brdf_lobes_parameter_count(&lobes, t) * sizeof *x);
    brdf_lobes_prepare(&lobes);
    return lobes;
}

/* Fills the residuals or the Jacobian, whichever is not NULL, a row at a time. */
typedef struct writer {
    const brdf_bounded_problem *problem;
    float *residuals, *columns;
    size_t row;
    float freedom;
} writer;

/* `slopes` has one for each unknown. */
static void write_row(writer *out, float residual, const float *slopes) {
    if (out->residuals)
        out->residuals[out->row] = residual;
    for (size_t k = 0; out->columns && k < (size_t)out->problem->unknown_count; k++)
        out->columns[out->row + k * out->problem->residual_count] = slopes[k];
    out->row++;
}

/* With r = (`weights` . x - `mean`) / `deviation`, for the term whose unknowns start at `first`, the loss is
 * v ln(1 + r^2 / v) for v degrees of freedom. */
static void write_prior(writer *out, int first, const float *x, const float weights[BRDF_LOBE_PARAMETERS],
                        int count, float mean, float deviation) {
    float slopes[BRDF_MAX_UNKNOWNS] = {0}, residual = -mean / deviation;
    for (int p = 0; p < count; p++) {
        slopes[first + p] = weights[p] / deviation;
        residual += slopes[first + p] * x[p];
    }
    const float ratio = residual * residual / out->freedom + 1e-12f, shrinking = sqrtf(log1pf(ratio) / ratio);
    for (int p = 0; p < count; p++)
        slopes[first + p] /= (1 + ratio) * shrinking;
    write_row(out, residual * shrinking, slopes);
}

static void write_priors(writer *out, const brdf_lobes *lobes) {
    /* Perpendicular, and as long as a mean's row. */
    static const float hues[HUES][BRDF_LOBE_PARAMETERS] = {{0.408f, 0, -0.408f}, {0.236f, -0.472f, 0.236f}};
    for (int t = 0, first = 0; t < lobes->term_count; first += brdf_lobes_parameter_count(lobes, t++)) {
        const brdf_term_prior *term = brdf_prior_of_term(lobes->prior, t);
        const int count = brdf_lobes_parameter_count(lobes, t);
        for (int hue = 0; hue < HUES; hue++)
            write_prior(out, first, lobes->terms[t].x, hues[hue], count, 0, term->hue_deviation);
        for (int p = BRDF_LOBE_COLOUR; p < count; p++) {
            const brdf_lobe_prior prior = term->of[p];
            float weights[BRDF_LOBE_PARAMETERS] = {[BRDF_LOBE_ROUGHNESS] = -prior.per_roughness};
            if (p == BRDF_LOBE_COLOUR)
                weights[BRDF_LOBE_RED] = weights[BRDF_LOBE_GREEN] = weights[BRDF_LOBE_BLUE] = 1 / 3.0f;
            else
                weights[p] = 1;
            write_prior(out, first, lobes->terms[t].x, weights, count,
                        prior.mean - prior.per_roughness * term->of[BRDF_LOBE_ROUGHNESS].mean,
                        prior.deviation);
        }
    }
}

/* For a miss r the loss is 2 k^2 (s - 1), with s = sqrt(1 + r^2 / k^2) (Charbonnier et al. 1994). That is the
 * square of r sqrt(2 / (1 + s)), whose derivative is sqrt((1 + s) / 2) / s. */
static void write_sample(writer *out, const brdf_lobes *lobes, const brdf_sample *sample) {
    brdf_lobes_value value;
    brdf_lobes_evaluate(lobes, vec3_load(sample->wi), vec3_load(sample->wo), &value);
    for (int c = 0; c < 3; c++) {
        const float miss = value.logarithm[c] - sample->value[c],
                    k = miss > 0 ? lobes->prior->outlying_below : lobes->prior->outlying_above;
        const float s = sqrtf(1 + miss * miss / (k * k)), root = sqrtf((1 + s) / 2);
        float slopes[BRDF_MAX_UNKNOWNS] = {0};
        for (int t = 0, at = 0; out->columns && t < lobes->term_count; t++)
            for (int p = 0; p < brdf_lobes_parameter_count(lobes, t); p++)
                slopes[at++] = sample->weight * root / s * value.slope[t][p][c];
        write_row(out, sample->weight * miss / root, slopes);
    }
}

static void write_rows(const brdf_lobe_problem *fit, const float *x, writer out) {
    const brdf_lobes lobes = lobes_at(fit, x);
    out.problem = &fit->problem;
    out.freedom = lobes.prior->lobe_freedom;
    write_priors(&out, &lobes);
    for (size_t k = 0; k < fit->count; k++)
        write_sample(&out, &lobes, &fit->samples[k]);
}

static void find_residuals(const void *context, const float *x, float *residuals) {
    write_rows(context, x, (writer){.residuals = residuals});
}

static void find_jacobian(const void *context, const float *x, float *columns) {
    write_rows(context, x, (writer){.columns = columns});
}

/* Keeps a few samples of each cell, which share its weight, so that a crowded region does not outvote the
 * rest. */
static void thin_out(brdf_lobe_problem *fit, const brdf_completion_input *input) {
    const brdf_warps warps = brdf_prepare_warps(fit->lobes.prior, input->isotropic, 0);
    int kept[BRDF_CELL_COUNT] = {0};
    for (const brdf_sample *sample = input->samples; sample < input->samples + input->count; sample++) {
        int *in_cell = &kept[brdf_sample_cell(&warps, sample)];
        if (*in_cell < (input->isotropic ? SAMPLES_PER_CELL : 1)) {
            ++*in_cell;
            fit->samples[fit->count++] = *sample;
        }
    }
    for (brdf_sample *sample = fit->samples; sample < fit->samples + fit->count; sample++)
        sample->weight = sqrtf(min_float(sample->weight, 1) / (float)kept[brdf_sample_cell(&warps, sample)]);
}

/* The base starts at the mean of the logarithms, which the highlight hardly moves. */
static void set_level(brdf_lobe_problem *fit, const brdf_completion_input *input) {
    const brdf_lobes constant = brdf_constant_lobes(
        fit->lobes.prior, &(brdf_completion_input){fit->samples, fit->count, input->floor, input->isotropic});
    const double level = brdf_brightness(constant.terms[0].value) / BRDF_PI;
    fit->lobes.gain = level < DIMMEST_LEVEL ? (float)(level / USUAL_LEVEL) : 1;
    fit->lobes.darkest = constant.darkest;
    for (int c = 0; c < 3; c++)
        fit->lobes.terms[0].x[c] = constant.terms[0].x[c] - logf(BRDF_PI_F * fit->lobes.gain);
}

/* For samples that hold logarithms. */
static float find_contrast(const brdf_lobe_problem *fit) {
    double sum = 0, squares = 0, weight = 1e-30;
    for (const brdf_sample *sample = fit->samples; sample < fit->samples + fit->count; sample++) {
        const double own = (double)sample->weight * sample->weight,
                     logarithm = brdf_brightness(sample->value);
        weight += own;
        sum += own * logarithm;
        squares += own * logarithm * logarithm;
    }
    return (float)sqrt(fmax(squares / weight - pow(sum / weight, 2), 0) + LEAST_CONTRAST * LEAST_CONTRAST);
}

void brdf_lobe_problem_create(brdf_lobe_problem *fit, const brdf_prior *prior,
                              const brdf_completion_input *input) {
    fit->lobes = brdf_typical_lobes(prior, input);
    fit->count = 0;
    thin_out(fit, input);
    set_level(fit, input);
    for (brdf_sample *sample = fit->samples; sample < fit->samples + fit->count; sample++)
        for (int c = 0; c < 3; c++)
            sample->value[c] = brdf_floored_log(sample->value[c], input->floor);
    const float contrast = fit->lobes.contrast = find_contrast(fit);
    fit->misfit = prior->misfit * powf(contrast, prior->misfit_per_contrast) /
                  (1 + powf(prior->flat_contrast / contrast, 2));
    for (brdf_sample *sample = fit->samples; sample < fit->samples + fit->count; sample++)
        sample->weight /= fit->misfit;
    int unknowns = 0;
    for (int t = 0; t < fit->lobes.term_count; t++)
        for (int p = 0; p < brdf_lobes_parameter_count(&fit->lobes, t); p++, unknowns++) {
            fit->least[unknowns] = bounds[t > 0][p][0];
            fit->most[unknowns] = bounds[t > 0][p][1];
        }
    fit->problem = (brdf_bounded_problem){.find_residuals = find_residuals,
                                          .find_jacobian = find_jacobian,
                                          .context = fit,
                                          .residual_count = (size_t)unknowns + 3 * fit->count,
                                          .unknown_count = unknowns,
                                          .least = fit->least,
                                          .most = fit->most,
                                          .settled = WORTHWHILE_GAIN};
}

void brdf_lobe_problem_start(const brdf_lobe_problem *fit, size_t number, float *x) {
    const float(*shapes)[3] = (fit->lobes.isotropic ? isotropic_starts : anisotropic_starts)[number];
    for (int t = 0; t < fit->lobes.term_count; x += brdf_lobes_parameter_count(&fit->lobes, t++)) {
        brdf_lobe term = fit->lobes.terms[t];
        if (t) {
            term.x[BRDF_LOBE_ROUGHNESS] = logf(shapes[t - 1][0]);
            term.x[BRDF_LOBE_ELONGATION] = shapes[t - 1][1];
            term.x[BRDF_LOBE_ANGLE] = (float)(shapes[t - 1][2] * BRDF_RADIANS_PER_DEGREE);
        }
        memcpy(x, term.x, (size_t)brdf_lobes_parameter_count(&fit->lobes, t) * sizeof *x);
    }
}

typedef struct descents {
    brdf_lobe_problem fit;
    float *workspaces, x[STARTS][BRDF_MAX_UNKNOWNS];
    size_t workspace_size;
    double costs[STARTS];
} descents;

static void descend(descents *job, size_t number, int steps) {
    brdf_bounded_problem problem = job->fit.problem;
    problem.workspace = job->workspaces + number * job->workspace_size;
    problem.most_steps = steps;
    job->costs[number] = brdf_minimize_squares(&problem, job->x[number]);
}

static void descend_from_start(void *context, size_t number, int worker) {
    (void)worker;
    descents *job = context;
    brdf_lobe_problem_start(&job->fit, number, job->x[number]);
    descend(job, number, FIRST_STEPS);
}

/* Where many samples show that the lobes fit far better than they do most materials, this lowers the misfit
 * to match. */
static bool tighten(brdf_lobe_problem *fit, const float *x) {
    const brdf_lobes lobes = lobes_at(fit, x);
    const double spare = (double)fit->count - fit->problem.unknown_count;
    double squares = 0, weights = 0;
    for (const brdf_sample *sample = fit->samples; sample < fit->samples + fit->count; sample++) {
        brdf_lobes_value value;
        brdf_lobes_evaluate(&lobes, vec3_load(sample->wi), vec3_load(sample->wo), &value);
        weights += pow(sample->weight, 2);
        for (int c = 0; c < 3; c++)
            squares += pow(sample->weight * (value.logarithm[c] - sample->value[c]), 2) / 3;
    }
    const double misses = sqrt(squares / weights * (double)fit->count / fmax(spare, 1)) + LEAST_MISSES;
    const double factor = fit->misfit / (misses * lobes.prior->misfit_per_miss);
    if (spare < fit->problem.unknown_count || !(factor > 1))
        return false;
    for (brdf_sample *sample = fit->samples; sample < fit->samples + fit->count; sample++)
        sample->weight *= (float)factor;
    return true;
}

bool brdf_fit_lobes(brdf_lobes *lobes, const brdf_prior *prior, const brdf_completion_input *input,
                    brdf_pool *pool, brdf_error *error) {
    descents *job = brdf_allocate(1, sizeof *job, error);
    if (!job)
        return false;
    brdf_lobe_problem_create(&job->fit, prior, input);
    job->workspace_size = (size_t)(job->fit.problem.unknown_count + 1) * job->fit.problem.residual_count;
    job->workspaces = brdf_allocate(STARTS * job->workspace_size, sizeof(float), error);
    const bool done = job->workspaces;
    if (done) {
        brdf_pool_run(pool, STARTS, descend_from_start, job);
        size_t best = 0;
        for (size_t k = 0; k < STARTS; k++)
            best = job->costs[k] < job->costs[best] ? k : best;
        descend(job, best, FURTHER_STEPS);
        if (tighten(&job->fit, job->x[best]))
            descend(job, best, FURTHER_STEPS);
        *lobes = lobes_at(&job->fit, job->x[best]);
    }
    free(job->workspaces);
    free(job);
    return done;
}
