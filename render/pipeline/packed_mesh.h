/* A mesh's vertices in rows of four floats, so that one load fetches a vector and the number beside it. */
#ifndef BRDF_PIPELINE_PACKED_MESH_H
#define BRDF_PIPELINE_PACKED_MESH_H

#include "render/mesh/mesh.h"

typedef struct brdf_row {
    float at[4];
} brdf_row;

typedef struct brdf_packed_mesh {
    brdf_row *positions;            /* and the handedness */
    brdf_row *normals;              /* and u */
    brdf_row *tangents;             /* and v; NULL without texture coordinates */
    brdf_row *colours, *second_uvs; /* NULL without the mesh's extras */
} brdf_packed_mesh;

bool brdf_pack_mesh(const brdf_mesh *mesh, brdf_packed_mesh *packed, brdf_error *error);
void brdf_packed_mesh_release(brdf_packed_mesh *packed);

#endif
