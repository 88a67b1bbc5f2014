/* An emitter is one of the scene's lights, or all those that stand for one soft light. */
#ifndef BRDF_PIPELINE_EMITTER_H
#define BRDF_PIPELINE_EMITTER_H

#include "render/scene/scene.h"

#include <stdint.h>

/* How much of a soft light is hidden is found for each cell of a square grid over it. */
enum { BRDF_CELL_ROWS = 4, BRDF_CELLS = BRDF_CELL_ROWS * BRDF_CELL_ROWS };

/* What pixels see of an emitter is kept, for their neighbours' use, for the first so many that cast shadows.
 */
enum { BRDF_SHADOW_SLOTS = 31 };

/* In world space. A distant emitter's points are directions, on the plane at distance 1. */
typedef struct brdf_emitter {
    size_t first_light, light_count;
    bool directional, shadows, is_soft;
    uint32_t bit; /* 1 << its slot; 0 if it has none */
    vec3 centre;
    float radius, width; /* half its diagonal, and its shorter side */

    /* Of a soft one. Its point p lies (p - corner) . to_cells[k] cells along sides[k]. */
    vec3 corner, sides[2], to_cells[2], normal;
    float spacing[2];              /* of its lights along each side, which is 2 long */
    float cell_shares[BRDF_CELLS]; /* the mean of its lights' weights */
} brdf_emitter;

/* The four cells around one of a soft emitter's lights, with their bilinear weights. */
typedef struct brdf_cell_blend {
    int cells[4];
    float weights[4];
    float place[2]; /* from -1 to 1 along each side */
} brdf_cell_blend;

/* There must be room for one for each light. Returns how many there are. */
size_t brdf_find_emitters(const brdf_scene *scene, brdf_emitter *emitters);

brdf_cell_blend brdf_blend_cells(const brdf_emitter *emitter, const brdf_light *light);

#endif
