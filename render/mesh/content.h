/* What the reader of each mesh format fills, and what the readers share. */
#ifndef BRDF_MESH_CONTENT_H
#define BRDF_MESH_CONTENT_H

#include "common/json.h"
#include "common/limits.h"
#include "render/mesh/mesh_file.h"

enum { BRDF_MAX_VERTICES = 3 * BRDF_MAX_TRIANGLES };

/* The first three name faces, in order of precedence. The last two are OBJ's `s` and `mtllib`. */
typedef enum brdf_label_kind {
    BRDF_LABEL_MATERIAL,
    BRDF_LABEL_GROUP,
    BRDF_LABEL_OBJECT,
    BRDF_LABEL_SMOOTHING,
    BRDF_LABEL_LIBRARY
} brdf_label_kind;

/* Holds from `triangle` to the next label of its kind. */
typedef struct brdf_label {
    brdf_label_kind kind;
    brdf_slice text; /* in the file, or in the content's `text` or `document` */
    size_t triangle;
    size_t material; /* of a material's label: its index + 1 in the content, or 0 */
    bool is_list;    /* each word of the text is a name too */
} brdf_label;

typedef struct brdf_mesh_content {
    double origin[3]; /* given to the reader, which subtracts it from each position before rounding */
    brdf_soup soup;
    float crease; /* degrees, where the format has a better one than the default; else 0 */
    brdf_label *labels;
    size_t label_count, label_capacity;
    brdf_file_materials materials;
    brdf_buffer warnings;
    brdf_text text;
    json_t *document;
} brdf_mesh_content;

/* The caller releases the content, after a failure too. */
typedef bool brdf_mesh_reader(const brdf_file *file, const brdf_mesh_options *options,
                              brdf_mesh_content *content, brdf_error *error);
brdf_mesh_reader brdf_read_obj, brdf_read_gltf, brdf_read_ply, brdf_read_stl;

/* Picks the reader, and the origin. */
brdf_mesh_reader brdf_read_mesh_content;

bool brdf_is_glb(const brdf_file *file);
bool brdf_is_binary_stl(const brdf_file *file);

void brdf_mesh_content_release(brdf_mesh_content *content);

bool brdf_add_label(brdf_mesh_content *content, brdf_label label, brdf_error *error);

/* The triangle at which the next label of any kind starts. */
size_t brdf_label_end(const brdf_mesh_content *content, size_t label);

BRDF_PRINTF(2) void brdf_mesh_warn(brdf_mesh_content *content, const char *format, ...);

/* For an array of a soup that was gathered in a buffer, which is left empty. */
static inline void *brdf_take_array(brdf_buffer *buffer) {
    void *array = buffer->bytes;
    *buffer = (brdf_buffer){0};
    return array;
}

/* Errors name no file. */
bool brdf_check_mesh_size(double triangles, double vertices, brdf_error *error);
bool brdf_place_position(const brdf_mesh_content *content, const double xyz[3], vec3 *position,
                         brdf_error *error);

/* Places the error at the line last read, and gives false. */
static inline bool brdf_blame_line(const brdf_text *text, brdf_error *error) {
    if (error)
        error->line = text->line;
    return false;
}

/* Zero, which stands for none, if it is not finite. */
vec3 brdf_direction_or_zero(const double xyz[3]);
float brdf_uv_or_zero(double coordinate);

/* A number as exporters write it, with a decimal comma too. Every spelling of NaN or infinity gives NaN. */
bool brdf_mesh_number(brdf_slice word, double *value);

/* Builds the mesh, with its triangles sorted into parts. */
bool brdf_build_parts(brdf_mesh_content *content, const brdf_mesh_options *options, brdf_parted_mesh *parted,
                      brdf_error *error);

#endif
