/* The shadows of an environment's patches, from the maps of shadows/sky_maps.h. */
#ifndef BRDF_PIPELINE_KERNEL_SKY_SHADOWS_H
#define BRDF_PIPELINE_KERNEL_SKY_SHADOWS_H

#include "render/pipeline/kernel/stages.h"

/* A block's points as the maps take them: from the crowd's centre, and a little off the smooth surface. */
typedef struct sky_points {
    v3 places[BLOCK_VECTORS], normals[BLOCK_VECTORS];
} sky_points;

void KERNEL(find_sky_points)(const workspace *work, sky_points *points);

/* Dims the lit vectors by what one patch's map holds, and drops those that are left dark. */
void KERNEL(shade_by_sky_map)(const brdf_sky_maps *sky, const brdf_sky_map *map, const sky_points *points,
                              lit_vectors *lit);

#endif
