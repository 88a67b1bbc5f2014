#include "render/mesh/content.h"

#include <string.h>

enum { SNIFFED_BYTES = 1 << 16, SAMPLED_CORNERS = 255 };

/* A mesh more than this many times its own size from the origin gets an origin of its own. Up to here
 * rounding to float costs at most 5 of the 24 bits. */
#define FAR_RATIO 32

static const struct format {
    const char *extension;
    brdf_mesh_reader *read;
} FORMATS[] = {{".obj", brdf_read_obj},
               {".gltf", brdf_read_gltf},
               {".glb", brdf_read_gltf},
               {".ply", brdf_read_ply},
               {".stl", brdf_read_stl}};

static brdf_mesh_reader *reader_by_name(const char *name) {
    const char *dot = name ? strrchr(name, '.') : NULL;
    for (size_t k = 0; dot && k < BRDF_COUNT(FORMATS); k++)
        if (brdf_slice_is(brdf_slice_of(dot), FORMATS[k].extension))
            return FORMATS[k].read;
    return NULL;
}

static bool holds(brdf_slice text, const char *part) {
    return memmem(text.at, (size_t)(text.end - text.at), part, strlen(part));
}

static bool starts_as_ply(brdf_slice text) {
    return brdf_slice_skip(&text, "ply\n") || brdf_slice_skip(&text, "ply\r");
}

/* `whole` is the file's bytes: a glTF may open with a long buffer. */
static brdf_mesh_reader *reader_of_text(brdf_text text, brdf_slice whole) {
    brdf_slice start = brdf_slice_trim(text.rest);
    if (starts_as_ply(start))
        return brdf_read_ply;
    if (brdf_slice_skip(&start, "{"))
        return holds(whole, "\"asset\"") && holds(whole, "\"accessors\"") ? brdf_read_gltf : NULL;
    if (brdf_slice_skip(&start, "solid") && (holds(start, "facet") || holds(start, "FACET")))
        return brdf_read_stl;
    double number;
    for (brdf_slice line, word; brdf_text_line(&text, &line);)
        if (brdf_slice_word(&line, &word) && word.end - word.at == 1 && *word.at == 'v' &&
            brdf_slice_word(&line, &word) && brdf_slice_number(word, &number))
            return brdf_read_obj;
    return NULL;
}

static brdf_mesh_reader *reader_by_content(const brdf_file *file) {
    if (!file->size)
        return NULL;
    brdf_slice whole = {(const char *)file->bytes, (const char *)file->bytes + file->size};
    if (brdf_is_glb(file))
        return brdf_read_gltf;
    if (brdf_is_binary_stl(file))
        return brdf_read_stl;
    if (starts_as_ply(whole))
        return brdf_read_ply;
    brdf_file head = {file->name, file->bytes, file->size < SNIFFED_BYTES ? file->size : SNIFFED_BYTES,
                      false};
    brdf_text text;
    if (!brdf_text_open(&text, &head, NULL))
        return NULL;
    brdf_mesh_reader *read = reader_of_text(text, whole);
    brdf_text_close(&text);
    return read;
}

bool brdf_is_mesh_name(const char *name) {
    return reader_by_name(name);
}

bool brdf_is_mesh_content(const brdf_file *file) {
    return reader_by_content(file);
}

static int compare_floats(const void *a, const void *b) {
    float x = *(const float *)a, y = *(const float *)b;
    return (x > y) - (x < y);
}

static float median(float *values, size_t count) {
    qsort(values, count, sizeof *values, compare_floats);
    return values[count / 2];
}

/* Medians over some corners give the mesh's place and size, whatever stray vertices or ground it has. */
static bool lies_far_away(const brdf_soup *soup, double centre[3]) {
    size_t corners = 3 * soup->triangle_count, count = corners < SAMPLED_CORNERS ? corners : SAMPLED_CORNERS;
    float coordinates[SAMPLED_CORNERS], distances[SAMPLED_CORNERS] = {0}, points[SAMPLED_CORNERS][3];
    for (size_t k = 0; k < count; k++)
        vec3_store(points[k], soup->positions[soup->corner_positions[k * corners / count]]);
    double reach = 0;
    for (int axis = 0; count && axis < 3; axis++) {
        for (size_t k = 0; k < count; k++)
            coordinates[k] = points[k][axis];
        float middle = median(coordinates, count);
        for (size_t k = 0; k < count; k++)
            distances[k] = max_float(distances[k], fabsf(points[k][axis] - middle));
        centre[axis] = middle;
        reach = fmax(reach, fabsf(middle));
    }
    return count && reach > FAR_RATIO * median(distances, count);
}

bool brdf_read_mesh_content(const brdf_file *file, const brdf_mesh_options *options,
                            brdf_mesh_content *content, brdf_error *error) {
    brdf_mesh_reader *read = reader_by_content(file);
    read = read ? read : reader_by_name(file->name);
    read = read ? read : brdf_read_obj;
    double centre[3];
    if (!read(file, options, content, error))
        return false;
    if (!lies_far_away(&content->soup, centre))
        return true;
    /* Reading such a mesh twice spares every other one the memory for positions in double. */
    brdf_mesh_content_release(content);
    memcpy(content->origin, centre, sizeof centre);
    return read(file, options, content, error);
}

bool brdf_mesh_parse(const brdf_file *file, const brdf_mesh_options *options, brdf_parted_mesh *parted,
                     brdf_error *error) {
    static const brdf_mesh_options defaults = {.crease = BRDF_CREASE_FROM_FILE};
    options = options ? options : &defaults;
    *parted = (brdf_parted_mesh){0};
    brdf_mesh_content content = {0};
    bool parsed = brdf_read_mesh_content(file, options, &content, error) &&
                  brdf_buffer_check(&content.warnings, error) &&
                  brdf_build_parts(&content, options, parted, error);
    if (parsed) {
        memcpy(parted->origin, content.origin, sizeof content.origin);
        parted->materials = content.materials;
        parted->warnings = content.warnings;
        content.materials = (brdf_file_materials){0};
        content.warnings = (brdf_buffer){0};
    } else {
        brdf_parted_mesh_release(parted);
        brdf_blame_file(error, file->name);
    }
    brdf_mesh_content_release(&content);
    return parsed;
}
