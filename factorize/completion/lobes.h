/* What a material is expected to look like before its details are known: a diffuse base and a few microfacet
 * lobes. It carries a measurement's trends across its gaps. */
#ifndef BRDF_COMPLETION_LOBES_H
#define BRDF_COMPLETION_LOBES_H

#include "common/vector.h"
#include "factorize/completion/input.h"
#include "factorize/completion/prior.h"

enum { BRDF_MAX_TERMS = 4, BRDF_MAX_UNKNOWNS = BRDF_MAX_TERMS * BRDF_LOBE_PARAMETERS };

typedef struct brdf_lobe {
    float x[BRDF_LOBE_PARAMETERS];
    float value[BRDF_LOBE_PARAMETERS], ax, ay, cosine, sine; /* e^x and so on, from brdf_lobes_prepare */
} brdf_lobe;

typedef struct brdf_lobes {
    const brdf_prior *prior;
    bool isotropic;
    float floor;
    float
        gain; /* on all terms: 1, or less for a table that is dimmer than any material that the prior knows */
    int darkest;    /* the channel, over the samples that they were fitted to */
    float contrast; /* the deviation of the logarithms of those samples; 1 where there were none */
    int term_count;
    brdf_lobe terms[BRDF_MAX_TERMS]; /* the base, then the lobes from narrow to wide */
} brdf_lobes;

static inline int brdf_lobes_parameter_count(const brdf_lobes *lobes, int term) {
    return !term ? BRDF_LOBE_STEEPNESS : lobes->isotropic ? BRDF_LOBE_ELONGATION : BRDF_LOBE_PARAMETERS;
}

static inline const brdf_term_prior *brdf_prior_of_term(const brdf_prior *prior, int term) {
    return term == 0 ? &prior->base : term == 1 ? &prior->narrow : &prior->wide;
}

/* Every parameter at its mean. */
brdf_lobes brdf_typical_lobes(const brdf_prior *prior, const brdf_completion_input *input);

/* A base alone, as bright and of the same colour as the samples are in the mean of their logarithms. */
brdf_lobes brdf_constant_lobes(const brdf_prior *prior, const brdf_completion_input *input);

/* Call after changing any parameter. */
void brdf_lobes_prepare(brdf_lobes *lobes);

typedef struct brdf_lobes_value {
    float logarithm[3];                                   /* ln(f + floor) */
    float slope[BRDF_MAX_TERMS][BRDF_LOBE_PARAMETERS][3]; /* its derivative by each parameter */
    float share[BRDF_MAX_TERMS];                          /* of f + floor, in the mean of the channels */
    float steepness; /* roughly, how fast the logarithm changes with the half angle */
} brdf_lobes_value;

void brdf_lobes_evaluate(const brdf_lobes *lobes, vec3 wi, vec3 wo, brdf_lobes_value *value);

#endif
