/* A loaded scene: what render/scene builds and render/pipeline draws. World space is right-handed. */
#ifndef BRDF_SCENE_SCENE_H
#define BRDF_SCENE_SCENE_H

#include "brdf.h"
#include "common/vector.h"

#include <stdint.h>

/* The length of a tangent at a pole, where it has no one direction. Interpolation then gives the smooth field
 * of the ring round the pole. */
#define BRDF_POLE_TANGENT 1e-3f

/* Indexed triangles in object space, counter-clockwise from the front. Every number is finite. */
typedef struct brdf_mesh {
    size_t vertex_count, triangle_count;
    vec3 *positions;
    vec3 *normals;     /* unit */
    float (*uvs)[2];   /* NULL without texture coordinates, and then so are the next two */
    vec3 *tangents;    /* along dP/du, perpendicular to the normal, and unit but at a pole */
    float *handedness; /* 1 where dP/dv is on the side of normal x tangent, -1 in a mirrored texture */
    uint32_t (*triangles)[3];
    vec3 low, high; /* the bounding box */
} brdf_mesh;

enum { BRDF_MAX_TEXTURE_LEVELS = 15 };

/* A mipmap pyramid that repeats. Level 0 is the picture, and each next one halves it, down to 1 x 1.
 * Row 0 is at v = 0, the bottom of the picture, and texel centres are at (i + 1/2) / width. */
typedef struct brdf_texture {
    int level_count;
    struct {
        int width, height;
        size_t first; /* index into `texels` */
    } levels[BRDF_MAX_TEXTURE_LEVELS];
    /* Three values and a spare, 0..65535 for 0..1: linear colour, or a normal (n + 1) / 2 in the frame
     * (tangent, handedness x bitangent, normal). A bump map is turned into normals on loading. */
    uint16_t (*texels)[4];
} brdf_texture;

/* Gives f for unit directions in the surface's frame; it is called from many threads. */
typedef void (*brdf_reflectance)(const void *context, vec3 wi, vec3 wo, float rgb[3]);

/* A run of one mesh's triangles with one appearance. The scene owns what it points to. */
typedef struct brdf_object {
    const brdf_mesh *mesh;
    size_t first_triangle, triangle_count;
    float transform[3][4]; /* to world space; invertible. If it mirrors, the front stays the outside. */

    const brdf_material *material; /* NULL where `reference` shades */
    brdf_reflectance reference;
    const void *reference_context;

    const brdf_texture *texture;    /* multiplies f; NULL for none. Set only where the mesh has uvs. */
    const brdf_texture *normal_map; /* likewise */
    bool use_tangent_axis;          /* the tangent is axis x n at each pixel; always set without uvs */
    vec3 tangent_axis;              /* unit, in object space */
    float tangent_angle;            /* radians about the normal */
    bool cull;
} brdf_object;

typedef struct brdf_light {
    bool directional;
    vec3 vector;    /* the position, or the unit direction toward the light */
    float power[3]; /* intensity, or irradiance */
    bool shadows;
} brdf_light;

typedef struct brdf_camera {
    vec3 eye, target, up; /* `up` is not along the line of sight */
    float fov;            /* vertical, in radians */
} brdf_camera;

typedef enum brdf_tone { BRDF_TONE_NONE, BRDF_TONE_FILMIC } brdf_tone;

enum { BRDF_MAX_PIXEL_SAMPLES = 64 };

typedef struct brdf_film {
    int width, height;
    int samples;         /* per pixel, 1 to BRDF_MAX_PIXEL_SAMPLES */
    float exposure;      /* in stops */
    brdf_tone tone;      /* for 8-bit pictures only */
    float background[3]; /* linear radiance */
    bool transparent;
} brdf_film;

struct brdf_scene {
    brdf_film film;
    brdf_camera camera;
    brdf_light *lights;
    size_t light_count;
    brdf_object *objects;
    size_t object_count;
    struct brdf_assets *assets; /* the meshes, textures, materials and sources behind the objects */
};

#endif
