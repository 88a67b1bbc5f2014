/* The direction pairs that fits are made on and judged by. */
#ifndef BRDF_ANALYSIS_PAIRS_H
#define BRDF_ANALYSIS_PAIRS_H

#include "factorize/analysis/evaluator.h"

/* No pair of one sequence is in another, so errors are taken on directions that a fit has not seen. */
typedef enum brdf_pair_sequence { BRDF_PAIRS_TO_FIT = 1, BRDF_PAIRS_TO_JUDGE } brdf_pair_sequence;

/* Pairs that judge stay this cosine above the horizon. */
#define BRDF_JUDGED_COSINE 0.05f

/* At an even index the pair stands for two cosine-distributed directions; at an odd one wo lies around wi's
 * mirror image. Much of a fit's error is in a few grazing pairs, so those are drawn more often than that, and
 * the weight returned, about 1 on average, makes up for it. */
float brdf_direction_pair(brdf_pair_sequence sequence, size_t index, vec3 *wi, vec3 *wo);

/* The same for `count` indices from `first`, and faster. Sets each sample's directions and weight. */
void brdf_direction_pairs(brdf_pair_sequence sequence, size_t first, size_t count, brdf_sample *samples);

/* Whether f has a peak or rings about the light's own direction, which hardly any of those pairs would meet.
 */
bool brdf_has_backscatter_peak(brdf_evaluator function, float floor);

/* Moves wo close to wi in a quarter of the pairs that brdf_direction_pairs gave for the same arguments. */
void brdf_crowd_backscatter(brdf_pair_sequence sequence, size_t first, size_t count, brdf_sample *samples);

#endif
