/* A material's maps: their pictures, and their places on the mesh. */
#ifndef BRDF_MESH_GLTF_MAPS_H
#define BRDF_MESH_GLTF_MAPS_H

#include "render/mesh/gltf/document.h"

typedef struct gltf_material_reader {
    gltf_document *gltf;
    brdf_file_material *material;
    int set_count;                /* of the material's `uv_sets` that are taken */
    size_t *of_images, *of_views; /* the number of each among the content's pictures, once it has one */
} gltf_material_reader;

/* Reads `object`'s member `key`, if it has one, as that map. */
bool brdf_gltf_read_map(gltf_material_reader *r, const brdf_field *object, const char *key,
                        brdf_file_map map);

static inline float number_in(const brdf_field *object, const char *key, float otherwise) {
    const json_t *value = json_object_get(object->value, key);
    return json_is_number(value)
               ? (float)fmin(fmax(json_number_value(value), -BRDF_MAX_COORDINATE), BRDF_MAX_COORDINATE)
               : otherwise;
}

static inline void lose_if(const gltf_material_reader *r, bool condition, brdf_lost_feature feature) {
    r->material->lost |= (unsigned)condition << feature;
}

static inline bool has(const brdf_field *object, const char *key) {
    return json_object_get(object->value, key);
}

#endif
