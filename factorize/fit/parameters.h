/* The few numbers that describe a source best, for tools that take a model and not a table. */
#ifndef BRDF_FIT_PARAMETERS_H
#define BRDF_FIT_PARAMETERS_H

#include "common/pool.h"
#include "factorize/models/model.h"

enum { BRDF_MODEL_TEXT_SIZE = 512 };

/* Writes the nearest model called `name` as a user would type it. */
bool brdf_nearest_model(const brdf_source *source, const char *name, float floor,
                        char text[BRDF_MODEL_TEXT_SIZE], brdf_pool *pool, brdf_error *error);

#endif
