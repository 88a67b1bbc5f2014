/* A glTF 2.0 file being read: its JSON, its buffers, and the stages that make a mesh of them. */
#ifndef BRDF_MESH_GLTF_DOCUMENT_H
#define BRDF_MESH_GLTF_DOCUMENT_H

#include "render/mesh/content.h"

#define GLTF_DRACO "KHR_draco_mesh_compression"
#define GLTF_INSTANCING "EXT_mesh_gpu_instancing"

/* The constants of the specification. */
enum { GLTF_BYTE = 5120, GLTF_FLOAT = 5126, GLTF_CLAMP_TO_EDGE = 33071, GLTF_MIRRORED_REPEAT = 33648 };
enum { GLB_HEADER_BYTES = 12, GLB_CHUNK_HEADER_BYTES = 8 };
enum { GLTF_TRIANGLES = 4, GLTF_TRIANGLE_STRIP, GLTF_TRIANGLE_FAN };

typedef struct gltf_bytes {
    const unsigned char *at;
    size_t size;
} gltf_bytes;

typedef struct gltf_document {
    brdf_field root, scene; /* the default scene, or the first */
    const brdf_mesh_options *options;
    brdf_mesh_content *content;
    gltf_bytes binary;               /* a GLB's own buffer */
    brdf_file *buffers;              /* the others, each loaded when it is first needed */
    struct gltf_accessor *accessors; /* each is opened when it is first needed */
    void **unpacked;                 /* the numbers of sparse and compressed accessors */
    size_t unpacked_count, unpacked_capacity, copied_bytes;
    size_t white_material; /* for vertex colours alone: its index + 1, or 0 */
} gltf_document;

/* Parses the JSON into the content's `document`. Close it after a failure too. */
bool brdf_gltf_open(gltf_document *gltf, const brdf_file *file, brdf_error *error);
void brdf_gltf_close(gltf_document *gltf);

/* After a fault in something that the file can be drawn without: makes a warning of it, and gives true unless
 * memory ran out. */
bool brdf_gltf_forgive(const gltf_document *gltf);

/* Follows `reference`, an index into the root's list of that name. `index` may be NULL. */
bool brdf_gltf_follow(const gltf_document *gltf, const brdf_field *reference, const char *list,
                      brdf_field *item, size_t *index);

/* A count or an offset. An absent one leaves `size` as it is. */
bool brdf_gltf_size(const brdf_field *object, const char *key, size_t *size);

/* An absent list leaves `numbers` as they are. */
bool brdf_gltf_numbers(const brdf_field *object, const char *key, size_t count, double *numbers);

/* An extension of `object`, absent or not. */
brdf_field brdf_gltf_extension(const brdf_field *object, const char *name);

/* An object's name, which may be empty. */
brdf_slice brdf_gltf_name(const brdf_field *object);

/* The bytes of the buffer view that `object` refers to. `stride` may be NULL. */
bool brdf_gltf_view(gltf_document *gltf, const brdf_field *object, gltf_bytes *bytes, size_t *stride);

/* Call before unpacking or copying what a view holds: many objects may name the same few bytes. */
bool brdf_gltf_count_copy(gltf_document *gltf, const brdf_field *object, size_t bytes);

/* Gives the content of a `data:` URI, or else the path of the file that the URI names, as a picture holds
 * them. */
bool brdf_gltf_uri(const brdf_field *uri, brdf_file_picture *named);

/* Fills the content's materials. */
bool brdf_gltf_read_materials(gltf_document *gltf);

/* Fills the content's soup and labels. */
bool brdf_gltf_read_scene(gltf_document *gltf);

#endif
