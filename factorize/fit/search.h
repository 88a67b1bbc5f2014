/* Chooses what a plan leaves open: maps, sizes, stretches, offset and smoothness (docs/method.md). */
#ifndef BRDF_FIT_SEARCH_H
#define BRDF_FIT_SEARCH_H

#include "factorize/fit/contest.h"
#include "factorize/fit/plan.h"

/* The plan's recipe before anything is chosen. */
brdf_recipe brdf_first_recipe(const brdf_plan *plan, const brdf_training *training);

/* Leaves the choice in the contest, whose folds hold samples of `training`. */
bool brdf_search(brdf_contest *contest, const brdf_plan *plan, const brdf_training *training, bool isotropic);

#endif
