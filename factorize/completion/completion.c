/* Paint and cloth are near a few lobes, and much is known of how they depart from them. A mirror, a shaped
 * diffuser or a retroreflector is near a curve over one angle instead, of which little is known. Each of
 * these explanations is tried, and the one that predicts the samples best is kept. */
#include "factorize/completion/completion.h"

#include "common/memory.h"
#include "factorize/completion/conditioning.h"
#include "factorize/completion/energy.h"
#include "factorize/completion/false_colour.h"
#include "factorize/completion/held_out.h"
#include "factorize/completion/lobe_fit.h"

static const brdf_explanation rough[] = {{.name = "lobes", .surface = BRDF_ROUGH_ANISOTROPIC},
                                         {.name = "lobes", .surface = BRDF_ROUGH_ISOTROPIC}};

/* The calibrated prior knows more of the gaps than a trial can show, so an optical explanation must bring the
 * error of the lobes down to its `bar`. A curve about the mirror direction can also invent rings. The bars
 * lie between what the surfaces of `scripts/bench optical` and real paints give. */
static const struct alternative {
    brdf_explanation explanation;
    double bar;
} optical[] = {{{"beta", BRDF_POLISHED, BRDF_BY_BETA}, 0.65},
               {{"half", BRDF_POLISHED, BRDF_BY_HALF_ANGLE}, 0.65},
               {{"phase", BRDF_RETROREFLECTIVE, BRDF_BY_PHASE}, 0.8}};

/* Among those that pass, the one with no such curve wins a close result. */
#define WORTH_OF_A_FORWARD_PROFILE 0.95

/* Fewer samples show no curve. A trial takes at most so many from each band of distance from either peak. */
enum {
    LEAST_FOR_A_PROFILE = 30,
    BANDS = 48,
    SAMPLES_PER_BAND = 24,
    MOST_TRIED = 2 * BANDS * SAMPLES_PER_BAND
};

/* The error at incidences that were left out has this weight beside that near the samples. Differences under
 * the second figure are not worth another explanation. */
#define WEIGHT_OF_INCIDENCES 0.75
#define SMALL_ERROR 0.02

typedef struct choice {
    const brdf_completion_input *input;
    brdf_completion_input tried; /* some of its samples, in grey */
    brdf_sample samples[MOST_TRIED];
    const brdf_prior *prior;
    struct trial {
        double error; /* NaN after a failure */
        brdf_error failure;
    } trials[BRDF_COUNT(optical)];
} choice;

/* The bands are narrow near the peak, where a dense table has few samples. */
static int band_of(const brdf_sample *sample, brdf_distance distance) {
    const float angle = brdf_find_distance(distance, vec3_load(sample->wi), vec3_load(sample->wo));
    return (int)min_float(BANDS * cbrtf(angle / (distance == BRDF_BY_PHASE ? BRDF_PI_F : BRDF_PI_F / 2)),
                          BANDS - 1);
}

static void take_trial_samples(choice *c) {
    int forward[BANDS] = {0}, backward[BANDS] = {0};
    c->tried = *c->input;
    c->tried.samples = c->samples;
    c->tried.count = 0;
    for (const brdf_sample *sample = c->input->samples; sample < c->input->samples + c->input->count;
         sample++) {
        const bool wanted_forward = forward[band_of(sample, BRDF_BY_HALF_ANGLE)]++ < SAMPLES_PER_BAND,
                   wanted_backward = backward[band_of(sample, BRDF_BY_PHASE)]++ < SAMPLES_PER_BAND;
        if (c->input->count > MOST_TRIED && !wanted_forward && !wanted_backward)
            continue;
        brdf_sample *grey = &c->samples[c->tried.count++];
        *grey = *sample;
        grey->value[0] = grey->value[1] = grey->value[2] = brdf_brightness(sample->value) < 0
                                                               ? brdf_brightness(sample->value)
                                                               : brdf_clipped_brightness(sample->value);
    }
}

/* At samples that it did not see, by generalized cross-validation (Craven and Wahba 1979). */
static double error_near_samples(const brdf_completion *completion, const brdf_completion_input *judges) {
    double squares = 0, weight = 0;
    for (const brdf_sample *sample = judges->samples; sample < judges->samples + judges->count; sample++) {
        brdf_basis_row row;
        float expected[3];
        brdf_basis_evaluate_reading(&completion->basis, sample, &row);
        brdf_basis_value(&completion->basis, &row, completion->posterior.coefficients, expected);
        squares += sample->weight *
                   brdf_tempered_square(brdf_log_ratio(
                       brdf_brightness(expected), brdf_clipped_brightness(sample->value), judges->floor));
        weight += sample->weight;
    }
    const double used =
        completion->posterior.aspects[BRDF_BRIGHTNESS].determined / (double)completion->observations.count;
    return sqrt(squares / weight) / fmax(1 - used, 0.05);
}

/* A geometric mean of that and the error at incidences that it did not see, in brightness. NaN on failure.
 */
static double judge(const brdf_completion *completion, const brdf_completion_input *judges, brdf_pool *pool,
                    brdf_error *error) {
    const brdf_holding_out plan = {brdf_incidence_fold,
                                   BRDF_INCIDENCE_FOLDS,
                                   judges->samples,
                                   judges->count,
                                   SIZE_MAX,
                                   brdf_completion_evaluator(completion)};
    brdf_fold_error folds[BRDF_INCIDENCE_FOLDS];
    if (!brdf_hold_out(completion, &plan, folds, pool, error))
        return NAN;
    double squares = 0, weight = 0;
    for (int k = 0; k < BRDF_INCIDENCE_FOLDS; k++) {
        squares += folds[k].brightness_squares;
        weight += folds[k].weight;
    }
    const double near = error_near_samples(completion, judges);
    const double between = weight > 0 ? sqrt(squares / weight) : near;
    return pow(hypot(near, SMALL_ERROR), 1 - WEIGHT_OF_INCIDENCES) *
           pow(hypot(between, SMALL_ERROR), WEIGHT_OF_INCIDENCES);
}

static brdf_completion *condition_optically(const brdf_explanation *explanation, const brdf_prior *prior,
                                            const brdf_completion_input *input, brdf_pool *pool,
                                            brdf_error *error) {
    const brdf_lobes constant = brdf_constant_lobes(prior, input);
    return brdf_condition(explanation, &constant, input, pool, error);
}

static void try_explanation(void *context, size_t index, int worker) {
    (void)worker;
    choice *c = context;
    struct trial *trial = &c->trials[index];
    brdf_completion *completion =
        condition_optically(&optical[index].explanation, c->prior, &c->tried, NULL, &trial->failure);
    trial->error = completion ? judge(completion, &c->tried, NULL, &trial->failure) : NAN;
    brdf_completion_free(completion);
}

/* Leaves `best` NULL if the lobes are. */
static bool find_best(choice *c, const brdf_completion *as_rough, const brdf_explanation **best,
                      brdf_pool *pool, brdf_error *error) {
    take_trial_samples(c);
    brdf_pool_run(pool, BRDF_COUNT(optical), try_explanation, c);
    brdf_error failure = {0};
    const double of_lobes = judge(as_rough, &c->tried, pool, &failure);
    double least = INFINITY;
    for (size_t k = 0; k < BRDF_COUNT(optical); k++) {
        const double own = c->trials[k].error /
                           (optical[k].explanation.surface == BRDF_POLISHED ? WORTH_OF_A_FORWARD_PROFILE : 1);
        if (c->trials[k].failure.status)
            failure = c->trials[k].failure;
        if (own < least && c->trials[k].error < optical[k].bar * of_lobes) {
            least = own;
            *best = &optical[k].explanation;
        }
    }
    if (failure.status && error)
        *error = failure;
    return !failure.status;
}

/* Returns `as_rough`, or frees it. */
static brdf_completion *choose_explanation(brdf_completion *as_rough, const brdf_completion_input *input,
                                           brdf_pool *pool, brdf_error *error) {
    const brdf_prior *prior = as_rough->basis.lobes.prior;
    const brdf_explanation *best = NULL;
    choice *c = brdf_allocate(1, sizeof *c, error);
    if (c) {
        c->input = input;
        c->prior = prior;
    }
    const bool chosen = c && find_best(c, as_rough, &best, pool, error);
    free(c);
    if (chosen && !best)
        return as_rough;
    brdf_completion_free(as_rough);
    return chosen ? condition_optically(best, prior, input, pool, error) : NULL;
}

static brdf_completion *complete(brdf_completion_input input, const brdf_prior *prior, bool tries_optical,
                                 brdf_pool *pool, brdf_error *error) {
    brdf_sample *recoloured = NULL;
    size_t false_colours = 0;
    if (!brdf_mend_false_colour(&input, &recoloured, &false_colours, error))
        return NULL;
    input.samples = recoloured ? recoloured : input.samples;
    brdf_lobes lobes = brdf_typical_lobes(prior, &input);
    brdf_completion *completion = !input.count || brdf_fit_lobes(&lobes, prior, &input, pool, error)
                                      ? brdf_condition(&rough[input.isotropic], &lobes, &input, pool, error)
                                      : NULL;
    if (completion && tries_optical)
        completion = choose_explanation(completion, &input, pool, error);
    if (completion && brdf_conserve_energy(completion, pool, error)) {
        completion->recoloured = recoloured;
        completion->false_colours = false_colours;
        return completion;
    }
    brdf_completion_free(completion);
    free(recoloured);
    return NULL;
}

brdf_completion *brdf_complete(const brdf_completion_input *input, const brdf_prior *prior, brdf_pool *pool,
                               brdf_error *error) {
    return complete(*input, prior, input->isotropic && input->count >= LEAST_FOR_A_PROFILE, pool, error);
}

brdf_completion *brdf_complete_as_rough(const brdf_completion_input *input, const brdf_prior *prior,
                                        brdf_pool *pool, brdf_error *error) {
    return complete(*input, prior, false, pool, error);
}
