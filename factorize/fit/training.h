/* The samples that a fit works on: drawn from a function, or taken from a scattered measurement. */
#ifndef BRDF_FIT_TRAINING_H
#define BRDF_FIT_TRAINING_H

#include "factorize/analysis/evaluator.h"
#include "factorize/solver/factors.h"
#include "factorize/source/source.h"

/* Fewer cannot be split into folds that each say something about three angles. */
enum { BRDF_LEAST_SAMPLES = 30 };

typedef struct brdf_training {
    brdf_sample *samples; /* in random order, so that any run of them is a fair subsample */
    size_t count;
    size_t unmeasured;             /* pairs that were drawn where the source has no measurement */
    size_t zeros, negatives, dark; /* values, three to a sample; dark ones are under the floor */
    float floor;
    bool scattered, one_sided;
} brdf_training;

/* Draws `wanted` pairs of a function, or takes at most that many scattered samples with their weights scaled
 * to a mean of 1. Free `samples` afterwards. */
bool brdf_training_collect(brdf_training *training, const brdf_source *source, size_t wanted, float floor,
                           brdf_pool *pool, brdf_error *error);

/* Moves some of the drawn pairs to where the `readings` were taken. */
void brdf_training_revisit(brdf_training *training, const brdf_training *readings, brdf_evaluator function);

/* The same for samples that must have one value: repeats and swapped pairs, and on an isotropic surface the
 * mirrored and turned ones. */
uint64_t brdf_geometry_key(const brdf_sample *sample, bool isotropic);

/* About the normal, by `angle` radians. */
void brdf_turn_samples(brdf_sample *samples, size_t count, float angle);

/* The images of a sample that are known to have its value. */
typedef struct brdf_copies {
    bool mirrored; /* in the plane of incidence */
    int turns;     /* about the normal, counting the sample itself */
} brdf_copies;

/* Those that the maps need to see. Isotropic maps cannot tell an image from the sample, and need none. */
brdf_copies brdf_copies_for(const brdf_training *training, bool isotropic, bool maps_are_isotropic);

static inline size_t brdf_copy_count(brdf_copies copies) {
    return (size_t)copies.turns * (copies.mirrored ? 2 : 1);
}

/* Writes brdf_copy_count images, which share the sample's weight. `number` varies the angles among samples.
 */
void brdf_write_copies(const brdf_sample *sample, size_t number, brdf_copies copies, brdf_sample *images);

#endif
