/* Wavefront OBJ. */
#ifndef BRDF_SCENE_OBJ_H
#define BRDF_SCENE_OBJ_H

#include "common/file.h"
#include "render/scene/soup.h"

/* A run of a mesh's triangles that share an appearance. */
typedef struct brdf_part {
    size_t first_triangle, triangle_count;
    size_t name; /* which of the names asked for, or their count for the faces that have none of them */
    bool has_uvs;
} brdf_part;

typedef struct brdf_model {
    brdf_mesh mesh;
    brdf_part *parts;
    size_t part_count;
} brdf_model;

typedef struct brdf_obj_options {
    float crease;             /* degrees, or BRDF_CREASE_FROM_FILE */
    const char *const *names; /* `usemtl`, `g` or `o` names to make parts of; the file must have each */
    size_t name_count;
    brdf_pool *pool;
} brdf_obj_options;

/* `options` may be NULL. A failure leaves nothing to release. */
bool brdf_obj_parse(const brdf_file *file, const brdf_obj_options *options, brdf_model *model,
                    brdf_error *error);
void brdf_model_release(brdf_model *model);

#endif
