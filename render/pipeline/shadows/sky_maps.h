/* The shadows of an environment's patches. There are too many for rays or exact maps, and each is faint, so
 * each gets a small map of depth. Together they make soft shadows without grain.
 *
 * The maps hold the crowd: the part of the scene where most triangles are. A wide floor or backdrop would
 * waste their texels, so the few triangles outside the crowd are left to rays. */
#ifndef BRDF_PIPELINE_SHADOWS_SKY_MAPS_H
#define BRDF_PIPELINE_SHADOWS_SKY_MAPS_H

#include "render/environment/light.h"
#include "render/pipeline/shadows/light_map.h"

/* to_map (p - centre, 1) is a point's column and row, with texels at whole numbers, and its nearness. */
typedef struct brdf_sky_map {
    float to_map[3][4];
    uint16_t *texels; /* the nearness of what is nearest, or 0; NULL if the patch is left to rays */
} brdf_sky_map;

typedef struct brdf_sky_maps {
    int side; /* 0 if there are no maps. The outermost texels are empty. */
    vec3 centre;
    float texel_width, nearness_per_texel;
    brdf_occluders crowd, outskirts; /* they borrow the scene's cutouts; the first lasts only while drawing */
    brdf_sky_map maps[BRDF_PATCHES];
    uint16_t *texels;
} brdf_sky_maps;

/* `scratch` has room for side x side floats, and a vector to spare. */
typedef void (*brdf_sky_painter)(const brdf_sky_maps *sky, const brdf_sky_map *map, float *scratch);

/* Start from zero, and release the maps even after a failure. Makes none if they would be too coarse. */
bool brdf_draw_sky_maps(const brdf_occluders *occluders, const brdf_environment_light *light,
                        brdf_onlooker onlooker, brdf_sky_painter paint, brdf_pool *pool, brdf_sky_maps *sky,
                        brdf_error *error);
void brdf_sky_maps_release(brdf_sky_maps *sky);

#endif
