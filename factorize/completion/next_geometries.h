/* Which geometries to measure next. */
#ifndef BRDF_COMPLETION_NEXT_GEOMETRIES_H
#define BRDF_COMPLETION_NEXT_GEOMETRIES_H

#include "factorize/completion/completion.h"

/* A detector nearer to the light than this would shade the sample. */
enum { BRDF_BLIND_DEGREES = 4 };

/* Fills `advice` with `count` different geometries, the most useful first, with no theta over `max_degrees`.
 */
bool brdf_next_geometries(const brdf_completion *completion, size_t count, float max_degrees,
                          brdf_planned_sample *advice, brdf_error *error);

#endif
