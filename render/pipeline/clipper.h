/* Clipping the few triangles that pass the near plane or reach far outside the picture. Only the outline is
 * clipped: attributes always come from the whole triangle. */
#ifndef BRDF_PIPELINE_CLIPPER_H
#define BRDF_PIPELINE_CLIPPER_H

#include "render/pipeline/view.h"

/* Five planes add a corner each, and rounding may add as many again to a sliver. */
enum { BRDF_MAX_POLYGON_CORNERS = 16 };

typedef struct brdf_polygon {
    int count; /* 0, or at least 3 */
    vec3 corners[BRDF_MAX_POLYGON_CORNERS];
} brdf_polygon;

/* In view space. Two triangles that share an edge cut it at the same bits. */
void brdf_clip_triangle(const brdf_lens *lens, const vec3 triangle[3], brdf_polygon *polygon);

#endif
