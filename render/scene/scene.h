/* A loaded scene: what scene_file builds and render/pipeline draws. World space is right-handed. */
#ifndef BRDF_SCENE_SCENE_H
#define BRDF_SCENE_SCENE_H

#include "common/limits.h"
#include "render/mesh/mesh.h"
#include "render/scene/pbr.h"

#define BRDF_MAX_LIGHT_POWER 1e30f

/* Gives f for unit directions in the surface's frame; it is called from many threads. */
typedef void (*brdf_reflectance)(const void *context, vec3 wi, vec3 wo, float rgb[3]);

/* A run of one mesh's triangles with one appearance. The scene owns what it points to. */
typedef struct brdf_object {
    const brdf_mesh *mesh;
    size_t first_triangle, triangle_count;
    float transform[3][4]; /* to world space; invertible. If it mirrors, the front stays the outside. */

    size_t whole;              /* which of the scene's objects, as brdf.h counts them, it is a part of */
    const char *name;          /* its key in that object's "materials", or NULL */
    const double *mesh_origin; /* which `transform` has taken up */

    const brdf_material *material; /* NULL where `reference` shades */
    brdf_reflectance reference;
    const void *reference_context;
    /* A mesh file's own material, or NULL. It shades in place of `reference`, which is then its glossiest
     * spot. */
    const brdf_pbr *pbr;
    brdf_cutout cutout;   /* of its shadow */
    bool is_see_through;  /* drawn in layers, over the opaque objects; it needs `pbr` */
    bool casts_no_shadow; /* as clear glass does */

    const brdf_texture *texture;    /* multiplies f; NULL for none. Set only where the mesh has uvs. */
    const brdf_texture *normal_map; /* likewise */
    const brdf_texture
        *tangent_map;      /* likewise; red and green are (d + 1) / 2 for a tangent d along u and v */
    bool use_tangent_axis; /* the tangent is axis x n at each pixel; always set without uvs */
    vec3 tangent_axis;     /* unit, in object space */
    float tangent_angle;   /* radians about the normal */
    bool cull;
} brdf_object;

/* What a soft light's `count` lights are spread over. That of a distant one is at distance 1. */
typedef struct brdf_rectangle {
    int count;
    vec3 centre, axes[2]; /* unit; the first x the second points away from what is lit */
    float size[2];
} brdf_rectangle;

typedef struct brdf_light {
    bool directional, shadows;
    vec3 vector;              /* the position, or the unit direction toward the light */
    float power[3];           /* intensity, or irradiance */
    brdf_rectangle rectangle; /* in the first light of a soft light; else zero */
} brdf_light;

typedef struct brdf_camera {
    vec3 eye, target, up; /* `up` is not along the line of sight */
    float fov;            /* vertical, in radians */
} brdf_camera;

typedef enum brdf_tone { BRDF_TONE_NONE, BRDF_TONE_FILMIC } brdf_tone;

typedef struct brdf_film {
    int width, height;
    int samples;         /* per pixel, 1 to BRDF_MAX_PIXEL_SAMPLES */
    float exposure;      /* in stops */
    brdf_tone tone;      /* for 8-bit pictures only */
    float background[3]; /* linear radiance */
    bool transparent;
    bool shows_environment; /* in place of `background` */
} brdf_film;

/* How often each has changed. */
typedef struct brdf_revisions {
    uint64_t lights; /* in more than their power */
    uint64_t occluders, materials;
} brdf_revisions;

/* How far from 0 a mesh reaches along one row of a matrix. */
static inline double brdf_mesh_reach(const brdf_mesh *mesh, const double row[3]) {
    return fabs(row[0]) * max_float(-mesh->low.x, mesh->high.x) +
           fabs(row[1]) * max_float(-mesh->low.y, mesh->high.y) +
           fabs(row[2]) * max_float(-mesh->low.z, mesh->high.z);
}

struct brdf_scene {
    brdf_film film;
    brdf_camera camera;
    brdf_lamp *lamps;   /* as the user gave them, but for the scene's origin */
    brdf_light *lights; /* that stand for them */
    size_t lamp_count, lamp_capacity, light_count, light_capacity;
    struct brdf_environment *environment; /* NULL for none */
    brdf_object *objects;
    size_t object_count, whole_count;
    brdf_revisions revisions;
    struct brdf_assets *assets; /* the meshes, textures, materials and sources behind the objects */
};

#endif
