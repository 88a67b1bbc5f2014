#include "factorize/completion/completion.h"

#include "common/memory.h"
#include "factorize/completion/choice.h"
#include "factorize/completion/conditioning.h"
#include "factorize/completion/energy.h"
#include "factorize/completion/false_colour.h"
#include "factorize/completion/lobe_fit.h"

static const brdf_explanation rough[] = {{.name = "lobes", .surface = BRDF_ROUGH_ANISOTROPIC},
                                         {.name = "lobes", .surface = BRDF_ROUGH_ISOTROPIC}};

/* Fewer samples show no curve. */
enum { LEAST_FOR_A_PROFILE = 30 };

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
        completion = brdf_choose_explanation(completion, &input, pool, error);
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
