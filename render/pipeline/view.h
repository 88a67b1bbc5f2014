/* View space has the eye at the origin, x to the right, y down and z ahead. On the screen, the point (x, y,
 * z) is at centre + focal (x, y) / z, and samples are at whole numbers. */
#ifndef BRDF_PIPELINE_VIEW_H
#define BRDF_PIPELINE_VIEW_H

#include "render/pipeline/stage.h"

typedef struct brdf_lens {
    float focal, centre_x, centre_y;
    float near;  /* nothing is drawn at a smaller z */
    float guard; /* triangles are clipped where |x| or |y| passes guard x z, well outside the picture */
} brdf_lens;

typedef struct brdf_view_light {
    const brdf_light *source;
    vec3 vector;           /* in view space */
    float power[3];        /* with the exposure */
    brdf_cell_blend blend; /* if it is part of a soft emitter */
} brdf_view_light;

typedef struct brdf_view_emitter {
    const brdf_emitter *emitter;
    const brdf_silhouette *silhouette;
    const brdf_light_map *map; /* NULL for none */
    vec3 centre, halves[2];    /* in view space; the halves of a soft one's sides */
} brdf_view_emitter;

typedef struct brdf_view {
    brdf_lens lens;
    float to_world[3][4];
    brdf_view_light *lights;     /* room for the scene's */
    brdf_view_emitter *emitters; /* likewise */
} brdf_view;

/* Sets the view, and places the stage's instances in it. */
void brdf_aim_view(const brdf_scene *scene, const brdf_film *film, const brdf_camera *camera, brdf_view *view,
                   brdf_stage *stage);

#endif
