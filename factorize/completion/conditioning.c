#include "factorize/completion/conditioning.h"

#include "common/memory.h"

/* Each round weighs the samples by the last one's fit, and then steps toward the variances. A profile's start
 * far from those of any one surface, and the others near the calibrated ones. */
static const struct schedule { int rounds, steps; } of_rough = {2, 1}, of_optical = {3, 4};

/* No instrument scatters by more than this, in the logarithm. What does is detail too fine for the basis,
 * such as orders of diffraction. */
#define MOST_NOISE 0.2

/* One wild reading counts as no more than so many times the fit. */
#define MOST_RATIO 100

static bool completed_value(const void *context, vec3 wi, vec3 wo, float rgb[3]) {
    const brdf_completion *completion = context;
    brdf_basis_row row;
    brdf_basis_evaluate(&completion->basis, wi, wo, &row);
    brdf_basis_value(&completion->basis, &row, completion->posterior.coefficients, rgb);
    return true;
}

/* A mean of logarithms loses the light of such detail. The mean ratio of reading to fit restores it (Duan
 * 1983). */
static void spread_unresolved_light(brdf_completion *completion) {
    const brdf_observations *all = &completion->observations;
    const double scatter = completion->posterior.aspects[BRDF_BRIGHTNESS].variances.noise,
                 detail = scatter - MOST_NOISE * MOST_NOISE;
    if (detail <= 0)
        return;
    double ratios = 0, weight = 0;
    for (const brdf_sample *sample = all->samples; sample < all->samples + all->count; sample++) {
        float fitted[3];
        completed_value(completion, vec3_load(sample->wi), vec3_load(sample->wo), fitted);
        for (int c = 0; c < 3; c++, weight += sample->weight)
            ratios += sample->weight *
                      fmin(expf(-brdf_log_ratio(fitted[c], sample->value[c], completion->basis.lobes.floor)),
                           MOST_RATIO);
    }
    completion->basis.lift = (float)(detail / scatter * fmax(log(ratios / weight), 0));
    completion->unresolved = detail + pow(completion->basis.lift, 2);
}

/* Past the last sample a profile keeps its slope, which is safe only if that falls. */
static void level_rising_tails(brdf_completion *completion) {
    const brdf_basis *basis = &completion->basis;
    for (const brdf_basis_part *part = basis->parts; part < basis->parts + basis->part_count; part++) {
        double *end = completion->posterior.coefficients + part->first + part->size - 1;
        if (part->profile)
            *end = fmin(*end, end[-1]);
    }
}

static void regress(brdf_completion *completion, brdf_pool *pool) {
    const brdf_basis *basis = &completion->basis;
    const struct schedule schedule = brdf_is_optical(basis->explanation) ? of_optical : of_rough;
    for (int round = 0; round < schedule.rounds && completion->observations.count; round++) {
        if (round)
            brdf_observations_adopt(&completion->observations, &completion->posterior, pool);
        brdf_equations_clear(&completion->equations, basis);
        brdf_observe(&completion->observations, (brdf_selection){0}, 1, &completion->equations, pool);
        for (int step = 0; step < schedule.steps; step++)
            brdf_posterior_solve(&completion->posterior, basis, &completion->equations, BRDF_LEARN_VARIANCES,
                                 pool);
    }
    brdf_posterior_solve(&completion->posterior, basis, &completion->equations, BRDF_WITH_COVARIANCE, pool);
    completion->doubt_scale = pow(basis->learning->doubt, 2);
    level_rising_tails(completion);
    spread_unresolved_light(completion);
}

brdf_completion *brdf_condition(const brdf_explanation *explanation, const brdf_lobes *lobes,
                                const brdf_completion_input *input, brdf_pool *pool, brdf_error *error) {
    brdf_completion *completion = brdf_allocate(1, sizeof *completion, error);
    if (completion && brdf_basis_create(&completion->basis, explanation, lobes, input, error) &&
        brdf_equations_create(&completion->equations, &completion->basis, error) &&
        brdf_posterior_create(&completion->posterior, &completion->basis, error) &&
        brdf_observations_create(&completion->observations, input, &completion->basis, &completion->posterior,
                                 pool, error)) {
        regress(completion, pool);
        return completion;
    }
    brdf_completion_free(completion);
    return NULL;
}

void brdf_completion_free(brdf_completion *completion) {
    if (!completion)
        return;
    brdf_basis_release(&completion->basis);
    brdf_observations_release(&completion->observations);
    free(completion->equations.gram);
    free(completion->posterior.coefficients);
    free(completion->recoloured);
    free(completion);
}

brdf_evaluator brdf_completion_evaluator(const brdf_completion *completion) {
    return (brdf_evaluator){completed_value, completion};
}

float brdf_completion_deviation(const brdf_completion *completion, vec3 wi, vec3 wo) {
    brdf_basis_row row;
    brdf_basis_evaluate(&completion->basis, wi, wo, &row);
    const brdf_prior *prior = completion->basis.lobes.prior;
    const double beyond = max_float(completion->basis.lowest_cosine - min_float(wi.z, wo.z), 0),
                 unforeseen = prior->horizon_doubt * beyond / (beyond + prior->horizon_onset);
    const double variance =
        fmax(brdf_posterior_variance(&completion->posterior, &completion->basis, &row), 0);
    return (float)sqrt(completion->unresolved + unforeseen * unforeseen + completion->doubt_scale * variance);
}
