#include "factorize/completion/observations.h"

#include "common/memory.h"
#include "factorize/analysis/evaluator.h"
#include "factorize/analysis/floor.h"

enum { BATCH = 512, ROWS_PER_TASK = 64, MOST_FOR_DARK_NOISE = 2000 };

/* Where f is under the first figure, in deviations of the noise, a reading within the second is taken as it
 * is, even if negative, so that the noise averages out. Its logarithm would be biased. */
#define DARK_DEVIATIONS 5
#define NOISE_DEVIATIONS 4

/* Only in a crowded cell can an instrument's aim be told from the material's detail, and not by an outlier.
 */
#define LEAST_CROWDING_FOR_AIM 8
#define MOST_SQUARED_MISS 0.1

/* Twice the logarithm of the likelihood that it takes to believe in noise in the dark: a chance of 1 in
 * 1,000. */
#define CONVINCING_DEVIANCE 11

/* In floors. More would have shown as negative readings, and so is some other fault of the dark ones. */
#define MOST_DARK_NOISE 0.3

typedef struct brdf_observation {
    brdf_basis_row row;
    const brdf_sample *sample;
    float weight, worth, targets[3];
} observation;

typedef struct agreeing {
    const brdf_observations *observations;
    const double *coefficients;
    brdf_agreement *agreements;
} agreeing;

static void agree(void *context, size_t task, int worker) {
    (void)worker;
    const agreeing *job = context;
    const brdf_observations *all = job->observations;
    for (size_t k = task * ROWS_PER_TASK; k < (task + 1) * ROWS_PER_TASK && k < all->count; k++) {
        brdf_agreement *own = &job->agreements[k];
        brdf_basis_row row;
        brdf_basis_evaluate_reading(all->basis, &all->samples[k], &row);
        brdf_basis_value(all->basis, &row, job->coefficients, own->expected);
        own->miss = brdf_log_ratio(brdf_brightness(own->expected),
                                   brdf_clipped_brightness(all->samples[k].value), all->basis->lobes.floor);
        own->steepness = row.steepness;
    }
}

void brdf_find_agreements(const brdf_observations *observations, const brdf_posterior *posterior,
                          brdf_agreement *agreements, brdf_pool *pool) {
    brdf_pool_run(pool, (observations->count + ROWS_PER_TASK - 1) / ROWS_PER_TASK, agree,
                  &(agreeing){observations, posterior->coefficients, agreements});
}

static void count_crowding(const brdf_observations *all) {
    int in_cell[BRDF_CELL_COUNT] = {0};
    for (size_t k = 0; k < all->count; k++)
        in_cell[all->agreements[k].crowding = brdf_sample_cell(&all->basis->warps, &all->samples[k])]++;
    for (size_t k = 0; k < all->count; k++)
        all->agreements[k].crowding = in_cell[all->agreements[k].crowding];
}

bool brdf_observations_create(brdf_observations *observations, const brdf_completion_input *input,
                              const brdf_basis *basis, const brdf_posterior *posterior, brdf_pool *pool,
                              brdf_error *error) {
    const float noise_floor = brdf_dark_noise(input->samples, input->count);
    /* An optical surface may be anywhere from its first guess, so that shows no outliers. */
    *observations = (brdf_observations){
        .samples = input->samples,
        .count = input->count,
        .basis = basis,
        .agreements = brdf_allocate(input->count + 1, sizeof(brdf_agreement), error),
        .noise_floor = noise_floor,
        .dark_noise = noise_floor,
        .noise = BRDF_USUAL_NOISE * BRDF_USUAL_NOISE,
        .usual_error = brdf_is_optical(basis->explanation) ? INFINITY : basis->lobes.prior->lobes_error,
        .batch = brdf_allocate_aligned(BATCH, sizeof(observation), error)};
    if (!observations->agreements || !observations->batch)
        return false;
    count_crowding(observations);
    brdf_find_agreements(observations, posterior, observations->agreements, pool);
    for (size_t k = 0; brdf_is_optical(basis->explanation) && k < input->count; k++)
        for (int c = 0; c < 3; c++)
            observations->agreements[k].expected[c] = max_float(input->samples[k].value[c], 0);
    return true;
}

void brdf_observations_release(brdf_observations *observations) {
    free(observations->agreements);
    free(observations->batch);
}

static double floored_brightness(const brdf_observations *all, size_t index) {
    return (double)brdf_brightness(all->agreements[index].expected) + all->basis->lobes.floor;
}

double brdf_noise_variance(const brdf_observations *all, size_t index) {
    return all->noise / max_float(all->samples[index].weight, 1e-20f) +
           pow(all->dark_noise / floored_brightness(all, index), 2);
}

/* -2 ln(likelihood) of the misses, but for a constant, if noise in the dark equals the relative noise where f
 * is `knee`. */
static double deviance(const brdf_observations *all, double knee) {
    const size_t count = all->count < MOST_FOR_DARK_NOISE ? all->count : MOST_FOR_DARK_NOISE;
    double squares = 1e-30, logarithms = 0;
    for (size_t k = 0; k < count; k++) {
        const double growth = 1 + pow(knee / floored_brightness(all, k), 2);
        squares += fmin(pow(all->agreements[k].miss, 2), MOST_SQUARED_MISS) / growth;
        logarithms += log(growth);
    }
    return (double)count * log(squares) + logarithms;
}

static double find_dark_noise(const brdf_observations *all) {
    enum { DOUBLINGS = 7 };
    double best = 0, least = deviance(all, 0) - CONVINCING_DEVIANCE;
    for (int step = 0; step < DOUBLINGS; step++) {
        const double knee = ldexp(all->basis->lobes.floor, step), own = deviance(all, knee);
        best = own < least ? knee : best;
        least = fmin(own, least);
    }
    return fmax(fmin(best * sqrt(all->noise), MOST_DARK_NOISE * all->basis->lobes.floor), all->noise_floor);
}

/* An instrument that is out of line, or blurs, errs where f is steep: by its error of angle times the slope.
 * This regresses the squared misses that noise leaves unexplained on the squared slopes. */
static double find_aim(const brdf_observations *all) {
    double covariance = 0, variance = 1e7 /* one sample on a sharp highlight, with no miss */;
    for (size_t k = 0; k < all->count; k++) {
        const brdf_agreement *own = &all->agreements[k];
        if (own->crowding < LEAST_CROWDING_FOR_AIM || own->miss > 0 /* which may be a dropout */)
            continue;
        const double noise = brdf_noise_variance(all, k), trust = pow(all->noise / noise, 2);
        covariance += trust * (fmin(pow(own->miss, 2), MOST_SQUARED_MISS) - noise) * pow(own->steepness, 2);
        variance += trust * pow(own->steepness, 4);
    }
    return all->basis->lobes.prior->shared_aim * fmax(covariance, 0) / variance;
}

void brdf_observations_adopt(brdf_observations *observations, const brdf_posterior *posterior,
                             brdf_pool *pool) {
    brdf_find_agreements(observations, posterior, observations->agreements, pool);
    observations->noise = posterior->aspects[BRDF_BRIGHTNESS].variances.noise;
    observations->usual_error = observations->basis->lobes.prior->spline_error;
    observations->dark_noise = find_dark_noise(observations);
    if (!brdf_is_optical(observations->basis->explanation))
        observations->aim = find_aim(observations);
}

typedef struct observing {
    const brdf_observations *observations;
    const brdf_basis *basis;
    brdf_normal_equations *equations;
    size_t count; /* in the batch */
    double sign;
} observing;

static void observe_sample(const brdf_observations *all, observation *o) {
    const brdf_prior *prior = all->basis->lobes.prior;
    const brdf_sample *sample = o->sample;
    const size_t index = (size_t)(sample - all->samples);
    const brdf_agreement *so_far = &all->agreements[index];
    const float floor = all->basis->lobes.floor;
    float departure[3], distance = 0, shortfall = 0;
    brdf_basis_evaluate_reading(all->basis, sample, &o->row);
    const float brightness = brdf_brightness(so_far->expected);
    const bool is_in_noise =
        brightness < DARK_DEVIATIONS * all->noise_floor &&
        fabsf(brdf_brightness(sample->value) - brightness) < NOISE_DEVIATIONS * all->noise_floor;
    for (int c = 0; c < 3; c++) {
        const float expected = so_far->expected[c];
        const float miss = is_in_noise ? (expected - sample->value[c]) / (expected + floor)
                                       : brdf_log_ratio(expected, sample->value[c], floor);
        departure[c] = brdf_floored_log(expected, floor) - miss - o->row.mean[c];
        distance += o->row.colours.share[c] * miss * miss;
        shortfall += o->row.colours.share[c] * miss;
    }
    brdf_to_aspects(&o->row.colours, departure, o->targets);

    const double gaussian = brdf_noise_variance(all, index);
    const double freedom = shortfall > 0 ? prior->freedom_below : prior->freedom_above;
    const double own = gaussian * (1 + distance / (gaussian + all->usual_error * all->usual_error) / freedom);
    /* The cells are far wider than the detail that a profile resolves. */
    const double shared = brdf_is_optical(all->basis->explanation)
                              ? 0
                              : prior->shared_error * all->noise + all->aim * pow(o->row.steepness, 2);
    const double variance = own + shared * (so_far->crowding - 1);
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
