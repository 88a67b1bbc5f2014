/* Paint and cloth are near a few lobes, and much is known of how they depart from them. A mirror, a shaped
 * diffuser or a retroreflector is near a curve over one angle instead, of which little is known. Each of
 * these explanations is tried, and the one that predicts the samples best is kept. */
#include "factorize/completion/choice.h"

#include "common/memory.h"
#include "factorize/completion/conditioning.h"
#include "factorize/completion/held_out.h"

static const brdf_explanation optical[] = {{"beta", BRDF_POLISHED, BRDF_BY_BETA},
                                           {"half", BRDF_POLISHED, BRDF_BY_HALF_ANGLE},
                                           {"phase", BRDF_RETROREFLECTIVE, BRDF_BY_PHASE}};

/* The calibrated prior knows more of the gaps than a trial can show, so an optical explanation must bring the
 * error of the lobes down to this share. It lies between what the surfaces of `scripts/bench optical` and
 * real paints give. */
#define WORTH_LEAVING_THE_LOBES 0.65

/* The prior knows no material whose brightest reading is back toward the light, and so many times its usual
 * one. */
#define RETROREFLECTIVE_PEAK 8

/* A curve about the mirror direction can invent rings, so the explanation with none wins a close result. */
#define WORTH_OF_A_FORWARD_PROFILE 0.95

/* A trial takes at most so many from each band of distance from either peak. */
enum { BANDS = 48, SAMPLES_PER_BAND = 24, MOST_TRIED = 2 * BANDS * SAMPLES_PER_BAND };

/* The error at incidences that were left out has this weight beside that near the samples. Differences under
 * the second figure are not worth another explanation. */
#define WEIGHT_OF_INCIDENCES 0.75
#define SMALL_ERROR 0.02

/* The bars are for readings with this much noise. What there is beyond it, no explanation can predict. */
#define USUAL_SCATTER 0.04

/* How well a completion predicts brightness. */
typedef struct trial {
    double near, between; /* near the samples, and at incidences that it did not see */
    brdf_error failure;
} trial;

typedef struct choice {
    const brdf_completion_input *input;
    brdf_completion_input tried; /* some of its samples, in grey */
    brdf_sample samples[MOST_TRIED];
    const brdf_prior *prior;
    trial trials[BRDF_COUNT(optical)];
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

static void judge(const brdf_completion *completion, const brdf_completion_input *judges, trial *result,
                  brdf_pool *pool) {
    const brdf_holding_out plan = {brdf_incidence_fold,
                                   BRDF_INCIDENCE_FOLDS,
                                   judges->samples,
                                   judges->count,
                                   SIZE_MAX,
                                   brdf_completion_evaluator(completion)};
    brdf_fold_error folds[BRDF_INCIDENCE_FOLDS];
    if (!brdf_hold_out(completion, &plan, folds, pool, &result->failure))
        return;
    double squares = 0, weight = 0;
    for (int k = 0; k < BRDF_INCIDENCE_FOLDS; k++) {
        squares += folds[k].brightness_squares;
        weight += folds[k].weight;
    }
    result->near = error_near_samples(completion, judges);
    result->between = weight > 0 ? sqrt(squares / weight) : result->near;
}

/* `noise` is the least error near the samples of any trial. */
static double score(const trial *of, double noise) {
    const double unpredictable = fmax(noise * noise - USUAL_SCATTER * USUAL_SCATTER, 0),
                 small = SMALL_ERROR * SMALL_ERROR;
    const double near = fmax(of->near * of->near - unpredictable, 0) + small,
                 between = fmax(of->between * of->between - unpredictable, 0) + small;
    return sqrt(pow(near, 1 - WEIGHT_OF_INCIDENCES) * pow(between, WEIGHT_OF_INCIDENCES));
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
    brdf_completion *completion =
        condition_optically(&optical[index], c->prior, &c->tried, NULL, &c->trials[index].failure);
    if (completion)
        judge(completion, &c->tried, &c->trials[index], NULL);
    brdf_completion_free(completion);
}

static bool peaks_at_the_light(const brdf_completion_input *grey) {
    const brdf_sample *brightest = grey->samples;
    double usual = 0;
    for (const brdf_sample *sample = grey->samples; sample < grey->samples + grey->count; sample++) {
        brightest = sample->value[0] > brightest->value[0] ? sample : brightest;
        usual += brdf_floored_log(sample->value[0], grey->floor) / (double)grey->count;
    }
    const vec3 wi = vec3_load(brightest->wi), wo = vec3_load(brightest->wo);
    return brightest->value[0] > RETROREFLECTIVE_PEAK * exp(usual) &&
           brdf_find_distance(BRDF_BY_PHASE, wi, wo) < brdf_find_distance(BRDF_BY_HALF_ANGLE, wi, wo);
}

/* Leaves `best` NULL if the lobes are. */
static bool find_best(choice *c, const brdf_completion *as_rough, const brdf_explanation **best,
                      brdf_pool *pool, brdf_error *error) {
    take_trial_samples(c);
    brdf_pool_run(pool, BRDF_COUNT(optical), try_explanation, c);
    trial of_lobes = {0};
    judge(as_rough, &c->tried, &of_lobes, pool);
    const brdf_error *failure = &of_lobes.failure;
    double noise = of_lobes.near, least = INFINITY;
    for (const trial *own = c->trials; own < c->trials + BRDF_COUNT(optical); own++) {
        failure = own->failure.status ? &own->failure : failure;
        noise = fmin(own->near, noise);
    }
    const double bar =
        score(&of_lobes, noise) * (peaks_at_the_light(&c->tried) ? 1 : WORTH_LEAVING_THE_LOBES);
    for (size_t k = 0; k < BRDF_COUNT(optical); k++) {
        const double own = score(&c->trials[k], noise),
                     ranked = own / (optical[k].surface == BRDF_POLISHED ? WORTH_OF_A_FORWARD_PROFILE : 1);
        if (ranked < least && own < bar) {
            least = ranked;
            *best = &optical[k];
        }
    }
    if (failure->status && error)
        *error = *failure;
    return !failure->status;
}

brdf_completion *brdf_choose_explanation(brdf_completion *as_rough, const brdf_completion_input *input,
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
