/* A mesh file's own material, ready to draw: glTF's metallic-roughness model, whose factors its maps multiply
 * at each pixel. */
#ifndef BRDF_SCENE_PBR_H
#define BRDF_SCENE_PBR_H

#include "render/image/cutout.h"
#include "render/mesh/file_material.h"

/* A perfect mirror would show no light at all, since lights are points. */
#define BRDF_LEAST_ROUGHNESS 0.1f

enum { BRDF_PBR_SHEEN_COSINES = 9 };

typedef struct brdf_pbr {
    brdf_file_material factors; /* each within its range */
    /* Each borrows its texels. A map of normals, tangents or relief is used as the object's own. */
    brdf_texture maps[BRDF_FILE_MAP_COUNT];
    brdf_cutout holes;
    bool has_maps;                /* other than of normals or relief */
    bool is_metal_with_roughness; /* one look-up gives both */
    /* The share of the light that a white sheen reflects, by cosine from 0 to 1, each with the step to the
     * next. */
    float sheen_albedo[BRDF_PBR_SHEEN_COSINES][4];
} brdf_pbr;

/* NULL where it has none. */
static inline const brdf_texture *pbr_map(const brdf_pbr *pbr, brdf_file_map map) {
    return pbr->maps[map].level_count ? &pbr->maps[map] : NULL;
}

/* Whether the material changes across a surface, so that no pixel can be filled in from others. */
static inline bool pbr_varies(const brdf_pbr *pbr) {
    return pbr && (pbr->has_maps || pbr->factors.has_vertex_colours);
}

#endif
