/* What each sample tells the regression, and how far it is believed. */
#ifndef BRDF_COMPLETION_OBSERVATIONS_H
#define BRDF_COMPLETION_OBSERVATIONS_H

#include "common/pool.h"
#include "factorize/completion/posterior.h"

/* How the fit so far stands to one sample. */
typedef struct brdf_agreement {
    float expected[3]; /* what the instrument should read */
    float miss;        /* the logarithm of that over the reading, in brightness */
    float steepness;   /* as in brdf_lobes_value */
    int crowding;      /* how many samples share its cell */
} brdf_agreement;

typedef struct brdf_observations {
    const brdf_sample *samples;
    size_t count;
    const brdf_basis *basis;
    brdf_agreement *agreements;

    float noise_floor;  /* the deviation of a reading in the dark, in 1/sr, if negative readings show it */
    double dark_noise;  /* the same, or what the misses show if that is more */
    double noise;       /* the variance of the logarithm of a bright reading */
    double aim;         /* the variance of the instrument's angles, in square radians */
    double usual_error; /* a miss under this is no outlier */

    struct brdf_observation *batch;
} brdf_observations;

/* The fit so far is the basis's lobes, which `posterior` has not yet departed from. Release them even after a
 * failure. */
bool brdf_observations_create(brdf_observations *observations, const brdf_completion_input *input,
                              const brdf_basis *basis, const brdf_posterior *posterior, brdf_pool *pool,
                              brdf_error *error);
void brdf_observations_release(brdf_observations *observations);

/* Makes `posterior` the fit so far, and learns of the instrument from its misses. */
void brdf_observations_adopt(brdf_observations *observations, const brdf_posterior *posterior,
                             brdf_pool *pool);

/* Writes how `posterior` stands to each sample, and leaves the rest as it is. */
void brdf_find_agreements(const brdf_observations *observations, const brdf_posterior *posterior,
                          brdf_agreement *agreements, brdf_pool *pool);

/* Of the logarithm of a reading. */
double brdf_noise_variance(const brdf_observations *all, size_t index);

typedef int (*brdf_fold_rule)(const brdf_sample *sample, bool isotropic);

/* The samples for which `fold_of` gives `fold`; all of them where it is NULL. */
typedef struct brdf_selection {
    brdf_fold_rule fold_of;
    int fold;
} brdf_selection;

/* Adds the selected samples, times `sign`, to the equations. */
void brdf_observe(const brdf_observations *observations, brdf_selection selection, double sign,
                  brdf_normal_equations *equations, brdf_pool *pool);

#endif
