/* The normal equations are sums over the samples, so a fold is left out by subtracting its terms. */
#include "factorize/completion/held_out.h"

#include <stdlib.h>
#include <string.h>

/* More would not change a fold's error. */
enum { MOST_JUDGES = 5000 };

static double incidence_degrees(const brdf_sample *sample) {
    return acosf(clamp_float(sample->wi[2], 0, 1)) / BRDF_RADIANS_PER_DEGREE;
}

int brdf_incidence_fold(const brdf_sample *sample, bool isotropic) {
    (void)isotropic;
    /* Off the multiples of 5, where instruments stop, so that rounding never splits an incidence. */
    return (int)((incidence_degrees(sample) + 5.3) / 10);
}

double brdf_log_rms_of_folds(const brdf_fold_error *errors, int count) {
    double squares = 0, weight = 0;
    for (int k = 0; k < count; k++) {
        squares += errors[k].squares;
        weight += errors[k].weight;
    }
    return weight > 0 ? sqrt(squares / weight) : NAN;
}

static void judge_sample(const brdf_completion *completion, const brdf_posterior *without,
                         brdf_evaluator maps, const brdf_sample *sample, brdf_fold_error *sum) {
    const vec3 wi = vec3_load(sample->wi), wo = vec3_load(sample->wo);
    brdf_basis_row row;
    float whole[3], part[3], fitted[3];
    brdf_basis_evaluate(&completion->basis, wi, wo, &row);
    brdf_basis_value(&completion->basis, &row, completion->posterior.coefficients, whole);
    brdf_basis_value(&completion->basis, &row, without->coefficients, part);
    maps.value(maps.context, wi, wo, fitted);
    const float floor = completion->basis.lobes.floor;
    const double of_brightness =
        brdf_log_ratio(brdf_brightness(fitted), brdf_clipped_brightness(sample->value), floor) +
        brdf_log_ratio(brdf_brightness(part), brdf_brightness(whole), floor);
    for (int c = 0; c < 3; c++) {
        double miss =
            brdf_log_ratio(fitted[c], sample->value[c], floor) + brdf_log_ratio(part[c], whole[c], floor);
        sum->brightness_squares += sample->weight * brdf_tempered_square(of_brightness);
        sum->squares += sample->weight * miss * miss;
        sum->degrees += sample->weight * incidence_degrees(sample);
        sum->weight += sample->weight;
    }
}

bool brdf_hold_out(const brdf_completion *completion, const brdf_holding_out *plan, brdf_fold_error *errors,
                   brdf_pool *pool, brdf_error *error) {
    const brdf_basis *basis = &completion->basis;
    const brdf_observations *observations = &completion->observations;
    const brdf_sample *samples = plan->judges, *end = samples + plan->judge_count;
    const brdf_fold_rule fold_of = plan->fold_of;
    memset(errors, 0, (size_t)plan->fold_count * sizeof *errors);
    for (const brdf_sample *sample = samples; sample < end; sample++)
        errors[fold_of(sample, basis->lobes.isotropic)].samples++;
    brdf_normal_equations rest;
    brdf_posterior without = {0};
    bool ready = brdf_equations_create(&rest, basis, error) && brdf_posterior_create(&without, basis, error);
    for (size_t fold = 0, judged = 0; ready && fold < (size_t)plan->fold_count && judged < plan->enough;
         fold++) {
        if (!errors[fold].samples || errors[fold].samples == plan->judge_count)
            continue;
        brdf_equations_copy(&rest, &completion->equations, basis);
        brdf_observe(observations, (brdf_selection){fold_of, (int)fold}, -1, &rest, pool);
        for (int a = 0; a < BRDF_ASPECTS; a++)
            without.aspects[a].variances = completion->posterior.aspects[a].variances;
        brdf_posterior_solve(&without, basis, &rest, BRDF_COEFFICIENTS_ONLY, pool);
        const size_t most = judged + MOST_JUDGES;
        for (const brdf_sample *sample = samples; sample < end && judged < most; sample++)
            if (fold_of(sample, basis->lobes.isotropic) == (int)fold) {
                judge_sample(completion, &without, plan->maps, sample, &errors[fold]);
                judged++;
            }
    }
    free(rest.gram);
    free(without.coefficients);
    return ready;
}
