#include "factorize/completion/observations.h"

#include "common/memory.h"
#include "factorize/analysis/measures.h"

#include <string.h>

enum { BATCH = 512, ROWS_PER_TASK = 64 };

/* The next five are calibrated (completion.h). */

/* Neighbouring samples share part of their error, from stray light, alignment or calibration, and no number
 * of them averages that away. This is its variance, as a share of the noise's. */
#define SHARED_ERROR 0.075

/* Student's t (Lange, Little and Taylor 1989) with these degrees of freedom gives outliers little weight. A
 * reading far below the fit is most often a dropout or a shadow, and one far above it the top of a highlight,
 * which is real. */
#define FREEDOM_BELOW 2.3
#define FREEDOM_ABOVE 17

/* Errors under these are no outliers however clean the rest is: from the lobes alone, and from a full fit. */
#define LOBES_ERROR 0.28
#define SPLINE_ERROR 0.1

/* A reading under this many deviations of the noise says only that f is about that small. */
#define BOUND_IN_DEVIATIONS 2

/* Only in a crowded cell can an instrument's aim be told from the material's detail, and not by an outlier.
 * Most of its error is common to the cell, and so is hidden in the fit: the last figure restores that. It is
 * the least that kept the highlights of real imaging instruments from ringing between their incidences. */
#define LEAST_CROWDING_FOR_AIM 8
#define MOST_SQUARED_MISS 0.1
#define SHARED_AIM 40

typedef struct brdf_observation {
    brdf_basis_row row;
    const brdf_sample *sample;
    float weight, worth, targets[3];
} observation;

static float brightness_of(const float rgb[3]) {
    return (rgb[0] + rgb[1] + rgb[2]) / 3;
}

/* Only noise makes all of a reading negative; a colour outside sRGB keeps a positive brightness. A few wild
 * readings must not set the floor, so it comes from the geometric mean, which for Gaussian noise is 0.53
 * deviations, and is never over the usual reading. */
static float find_noise_floor(const brdf_sample *samples, size_t count) {
    double logs[2] = {0}, counts[2] = {0};
    for (size_t k = 0; k < count; k++) {
        float brightness = brightness_of(samples[k].value);
        logs[brightness < 0] += brightness != 0 ? logf(fabsf(brightness)) : 0;
        counts[brightness < 0] += brightness != 0;
    }
    return counts[0] > 0 && counts[1] > 0
               ? (float)fmin(exp(logs[1] / counts[1]) / 0.53, exp(logs[0] / counts[0]) / BOUND_IN_DEVIATIONS)
               : 0;
}

bool brdf_observations_create(brdf_observations *observations, const brdf_sample *samples, size_t count,
                              const brdf_basis *basis, brdf_error *error) {
    *observations =
        (brdf_observations){.samples = samples,
                            .count = count,
                            .basis = basis,
                            .noise_floor = find_noise_floor(samples, count),
                            .coefficients = brdf_allocate(3 * (size_t)basis->size, sizeof(double), error),
                            .noise = BRDF_USUAL_NOISE * BRDF_USUAL_NOISE,
                            .usual_error = LOBES_ERROR,
                            .batch = brdf_allocate_aligned(BATCH, sizeof(observation), error)};
    for (size_t k = 0; k < count; k++)
        observations->crowding[brdf_sample_cell(&samples[k], basis->lobes.isotropic)]++;
    return observations->coefficients && observations->batch;
}

void brdf_observations_release(brdf_observations *observations) {
    free(observations->coefficients);
    free(observations->batch);
}

/* Of the logarithm of a reading, where f is `expected`. */
static double noise_variance(const brdf_observations *all, const brdf_sample *sample,
                             const float expected[3]) {
    return all->noise / max_float(sample->weight, 1e-20f) +
           pow(all->noise_floor / (brightness_of(expected) + BRDF_LOG_FLOOR), 2);
}

/* An instrument that is out of line, or blurs, errs where f is steep: by its error of angle times the slope.
 * This regresses the squared misses that noise leaves unexplained on the squared slopes. */
static double find_aim(const brdf_observations *all) {
    double covariance = 0, variance = 1e7 /* one sample on a sharp highlight, with no miss */;
    for (const brdf_sample *sample = all->samples; sample < all->samples + all->count; sample++) {
        if (all->crowding[brdf_sample_cell(sample, all->basis->lobes.isotropic)] < LEAST_CROWDING_FOR_AIM)
            continue;
        brdf_basis_row row;
        float expected[3];
        brdf_basis_evaluate_reading(all->basis, sample, &row);
        brdf_basis_value(all->basis, &row, all->coefficients, expected);
        const double miss = brdf_log_error(brightness_of(expected), brightness_of(sample->value));
        if (miss > 0) /* which may be a dropout */
            continue;
        const double noise = noise_variance(all, sample, expected), trust = pow(all->noise / noise, 2);
        covariance += trust * (fmin(miss * miss, MOST_SQUARED_MISS) - noise) * pow(row.steepness, 2);
        variance += trust * pow(row.steepness, 4);
    }
    return SHARED_AIM * fmax(covariance, 0) / variance;
}

void brdf_observations_adopt(brdf_observations *observations, const brdf_posterior *posterior) {
    memcpy(observations->coefficients, posterior->coefficients,
           3 * (size_t)observations->basis->size * sizeof(double));
    observations->noise = posterior->aspects[BRDF_BRIGHTNESS].variances.noise;
    observations->usual_error = SPLINE_ERROR;
    observations->aim = find_aim(observations);
}

/* The mean of a reading of `expected`, given that it fell under the bound (Tobin 1958): expected - deviation
 * phi(z) / Phi(z). It pulls only on a fit that is near the bound or over it. */
static float mean_under_bound(float expected, float deviation) {
    double z = BOUND_IN_DEVIATIONS - expected / deviation;
    double ratio = z < -20 ? -z : sqrt(2 / BRDF_PI) * exp(-z * z / 2) / erfc(-z / sqrt(2));
    return (float)(expected - deviation * ratio);
}

typedef struct observing {
    const brdf_observations *observations;
    const brdf_basis *basis;
    brdf_normal_equations *equations;
    size_t count; /* in the batch */
    double sign;
} observing;

static void observe_sample(const brdf_observations *all, observation *o) {
    const brdf_sample *sample = o->sample;
    float expected[3], departure[3], distance = 0, shortfall = 0;
    brdf_basis_evaluate_reading(all->basis, sample, &o->row);
    brdf_basis_value(all->basis, &o->row, all->coefficients, expected);
    const bool is_bound =
        all->noise_floor > 0 && brightness_of(sample->value) < BOUND_IN_DEVIATIONS * all->noise_floor;
    for (int c = 0; c < 3; c++) {
        const float value = is_bound ? mean_under_bound(expected[c], all->noise_floor) : sample->value[c];
        const float miss = brdf_log_error(expected[c], value);
        departure[c] = brdf_floored_log(value, BRDF_LOG_FLOOR) - o->row.mean[c];
        distance += o->row.colours.share[c] * miss * miss;
        shortfall += o->row.colours.share[c] * miss;
    }
    brdf_to_aspects(&o->row.colours, departure, o->targets);

    const double gaussian = noise_variance(all, sample, expected);
    const double freedom = shortfall > 0 ? FREEDOM_BELOW : FREEDOM_ABOVE;
    const double own = gaussian * (1 + distance / (gaussian + all->usual_error * all->usual_error) / freedom);
    const double crowding = all->crowding[brdf_sample_cell(sample, all->basis->lobes.isotropic)];
    const double variance =
        own + (SHARED_ERROR * all->noise + all->aim * o->row.steepness * o->row.steepness) * (crowding - 1);
    o->weight = (float)(all->noise / variance);
    o->worth = (float)(own / variance);
}

static void observe_samples(void *context, size_t task, int worker) {
    (void)worker;
    const observing *job = context;
    for (size_t k = task * ROWS_PER_TASK; k < (task + 1) * ROWS_PER_TASK && k < job->count; k++)
        observe_sample(job->observations, &job->observations->batch[k]);
}

/* A task has one part's columns to itself, so every sum is taken in the samples' order. */
static void add_columns(void *context, size_t which, int worker) {
    (void)worker;
    const observing *job = context;
    const brdf_basis_part *part = &job->basis->parts[which];
    const int n = job->basis->size, entries = job->basis->entries;
    for (const observation *o = job->observations->batch; o < job->observations->batch + job->count; o++)
        for (int a = part->first_entry; a < part->first_entry + part->entries; a++) {
            const double weighted = job->sign * o->weight * o->row.value[a];
            double *column = job->equations->gram + o->row.index[a] * n;
            for (int b = a; b < entries; b++)
                column[o->row.index[b]] += weighted * o->row.value[b];
            for (int t = 0; t < 3; t++)
                job->equations->moments[o->row.index[a] + t * n] += weighted * o->targets[t];
        }
}

void brdf_observe(const brdf_observations *observations, brdf_selection selection, double sign,
                  brdf_normal_equations *equations, brdf_pool *pool) {
    const brdf_basis *basis = observations->basis;
    observing job = {observations, basis, equations, 0, sign};
    for (const brdf_sample *next = observations->samples, *end = next + observations->count; next < end;) {
        for (job.count = 0; job.count < BATCH && next < end; next++)
            if (!selection.fold_of || selection.fold_of(next, basis->lobes.isotropic) == selection.fold)
                observations->batch[job.count++].sample = next;
        brdf_pool_run(pool, (job.count + ROWS_PER_TASK - 1) / ROWS_PER_TASK, observe_samples, &job);
        brdf_pool_run(pool, (size_t)basis->part_count, add_columns, &job);
        for (const observation *o = observations->batch; o < observations->batch + job.count; o++) {
            equations->count += sign * o->worth;
            for (int t = 0; t < 3; t++)
                equations->squares[t] += sign * o->weight * o->targets[t] * o->targets[t];
        }
    }
}
