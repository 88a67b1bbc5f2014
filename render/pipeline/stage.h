/* A scene made ready for drawing from any camera: packed meshes and materials, and work cut into chunks. */
#ifndef BRDF_PIPELINE_STAGE_H
#define BRDF_PIPELINE_STAGE_H

#include "render/environment/lobe.h"
#include "render/pipeline/highlight.h"
#include "render/pipeline/packed_material.h"
#include "render/pipeline/packed_mesh.h"
#include "render/pipeline/shadows/light_map.h"
#include "render/pipeline/shadows/silhouette.h"
#include "render/pipeline/shadows/sky_maps.h"

/* A triangle's number is its chunk's, followed by BRDF_CHUNK_BITS of its place in the chunk. */
enum { BRDF_CHUNK_BITS = 11, BRDF_CHUNK_TRIANGLES = 1 << BRDF_CHUNK_BITS, BRDF_MAX_CHUNKS = 1 << 20 };

/* An object and, set for each frame, its place in view space. */
typedef struct brdf_instance {
    const brdf_object *object;
    const brdf_packed_mesh *mesh;
    const brdf_packed_material *material; /* NULL where the object's reference shades */
    brdf_lobe_shape shape;                /* only under a soft light; zero for a matte material */
    brdf_highlight highlight;
    float to_view[3][4];
    float normal_to_view[3][4], tangent_to_view[3][4]; /* scaled to be near 1 */
    vec3 tangent_axis;
    float tangent_cosine, tangent_sine; /* of the object's tangent angle plus the material's turn */
    float orientation;                  /* -1 if the transform mirrors, else 1 */
} brdf_instance;

/* A run of one instance's triangles and, set for each frame, which of them reach each band of rows. */
typedef struct brdf_chunk {
    const brdf_instance *instance;
    uint32_t (*triangles)[3];
    int count;
    int first_band, band_count;
    uint32_t
        *bins; /* the triangles of band first_band + k are listed from bins[bins[k]] to bins[bins[k + 1]] */
    size_t bin_capacity;
    bool out_of_memory;
} brdf_chunk;

typedef struct brdf_stage {
    brdf_packed_mesh *meshes;
    brdf_packed_material *materials;
    brdf_instance *instances;
    brdf_chunk *chunks;
    brdf_emitter *emitters;
    brdf_silhouette *silhouettes; /* one for each emitter; only a soft one has edges */
    brdf_light_map *maps;         /* likewise; only a hard one has cells */
    bool has_maps, has_silhouettes, has_shapes;
    size_t mesh_count, material_count, instance_count, chunk_count, triangle_count, emitter_count;
    int slot_count;
    uint32_t soft_slots;      /* the bits of soft emitters */
    brdf_occluders occluders; /* empty unless a light casts shadows */
    brdf_sky_maps sky;
    struct brdf_environment_light *environment; /* NULL for none */
} brdf_stage;

bool brdf_casts_shadows(const brdf_scene *scene);

/* Start from a zeroed stage, and release it even after a failure. It has no materials or lights yet. */
bool brdf_set_stage(const brdf_scene *scene, brdf_stage *stage, brdf_error *error);

/* Gives the instances their objects' materials, in place of any that they had. */
bool brdf_dress_stage(const brdf_scene *scene, brdf_stage *stage, brdf_error *error);

/* Gives them their shapes, if a soft light needs those. */
void brdf_shape_highlights(brdf_stage *stage);

/* Releases all that depends on the lights' places. */
void brdf_unlight_stage(brdf_stage *stage);
void brdf_stage_release(brdf_stage *stage);

#endif
