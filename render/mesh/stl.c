/* STL, text and binary. Facet normals are passed over: many writers leave them zero. */
#include "render/mesh/content.h"
#include "render/mesh/numbers.h"

#include <string.h>

/* A binary file is 80 bytes of text, a count and the facets. */
enum { COUNT_AT = 80, HEADER_BYTES = 84, FACET_BYTES = 50 };

/* A facet is a normal, three corners and 16 spare bits. */
enum { VECTOR_BYTES = 12, SPARE_AT = 4 * VECTOR_BYTES };

/* STL comes mostly from CAD, where a chamfer of 45 degrees is meant sharp and curves are finely cut. */
#define STL_CREASE 30.0f

bool brdf_is_binary_stl(const brdf_file *file) {
    return file->size > HEADER_BYTES &&
           file->size == HEADER_BYTES + FACET_BYTES * (size_t)load_count(file->bytes + COUNT_AT);
}

static bool read_facets(const unsigned char *facets, size_t count, const brdf_mesh_options *options,
                        brdf_mesh_content *content, brdf_error *error) {
    brdf_soup *soup = &content->soup;
    bool has_colours = false;
    soup->positions = brdf_allocate(3 * count, sizeof *soup->positions, error);
    if (!soup->positions)
        return false;
    for (const unsigned char *facet = facets; facet < facets + count * FACET_BYTES; facet += FACET_BYTES) {
        for (size_t corner = 1; corner <= 3; corner++) {
            double xyz[3];
            for (size_t k = 0; k < 3; k++)
                xyz[k] = load_number(facet + corner * VECTOR_BYTES + k * sizeof(float), BRDF_FLOAT32, false);
            if (!brdf_place_position(content, xyz, &soup->positions[soup->position_count++], error))
                return false;
        }
        has_colours |= facet[SPARE_AT + 1] >= 0x80; /* the top bit marks a colour in the other 15 */
    }
    if (has_colours && options->own_materials)
        brdf_mesh_warn(content, "its facets' colours are ignored");
    return true;
}

static bool read_binary(const brdf_file *file, const brdf_mesh_options *options, brdf_mesh_content *content,
                        brdf_error *error) {
    if (file->size < HEADER_BYTES)
        return BRDF_BAD_INPUT(error, NULL, 0, "it is cut short: a binary STL file has a header of %d bytes",
                              HEADER_BYTES);
    size_t count = load_count(file->bytes + COUNT_AT), held = (file->size - HEADER_BYTES) / FACET_BYTES;
    if (count > held)
        return BRDF_BAD_INPUT(error, NULL, 0,
                              "it is cut short, or not STL: it declares %zu triangles and holds %zu", count,
                              held);
    if (count && count < held)
        brdf_mesh_warn(content, "what follows its %zu triangles is ignored", count);
    count = count ? count : held; /* a writer to a stream cannot go back to the count */
    return brdf_check_mesh_size((double)count, 0, error) &&
           read_facets(file->bytes + HEADER_BYTES, count, options, content, error);
}

static bool read_vertex(brdf_mesh_content *content, brdf_slice *line, size_t *capacity, brdf_error *error) {
    brdf_soup *soup = &content->soup;
    double xyz[3];
    brdf_slice word;
    for (int k = 0; k < 3; k++)
        if (!brdf_slice_word(line, &word) || !brdf_mesh_number(word, &xyz[k]))
            return BRDF_BAD_INPUT(error, NULL, 0, "expected three numbers after 'vertex'");
    return brdf_check_mesh_size((double)(soup->position_count + 1) / 3, 0, error) &&
           brdf_reserve(&soup->positions, capacity, soup->position_count + 1, sizeof *soup->positions,
                        error) &&
           brdf_place_position(content, xyz, &soup->positions[soup->position_count++], error);
}

/* Each solid's name is an object's. */
static bool read_text(brdf_mesh_content *content, brdf_error *error) {
    const size_t *count = &content->soup.position_count;
    size_t capacity = 0, facet_start = 0;
    bool read = true, ended = false;
    for (brdf_slice line, word; read && brdf_text_line(&content->text, &line);)
        while (read && brdf_slice_word(&line, &word)) {
            if (brdf_slice_is(word, "vertex")) {
                read = read_vertex(content, &line, &capacity, error);
                ended = false;
            } else if (brdf_slice_is(word, "endfacet")) {
                read = *count == facet_start + 3 ||
                       BRDF_BAD_INPUT(error, NULL, 0, "this facet has %zu vertices, not 3",
                                      *count - facet_start);
                facet_start = *count;
            } else if (brdf_slice_is(word, "solid") || brdf_slice_is(word, "endsolid") ||
                       brdf_slice_is(word, "end")) {
                ended = !brdf_slice_is(word, "solid");
                brdf_label name = {
                    .kind = BRDF_LABEL_OBJECT, .text = brdf_slice_trim(line), .triangle = facet_start / 3};
                read = ended || brdf_add_label(content, name, error);
                break;
            }
        }
    read = read && (!*count || (ended && *count == facet_start) ||
                    BRDF_BAD_INPUT(error, NULL, 0, "it is cut short: 'endfacet' or 'endsolid' is missing"));
    return read || brdf_blame_line(&content->text, error);
}

/* A binary file may start with "solid" too, but its count has a zero byte, which text has not. */
bool brdf_read_stl(const brdf_file *file, const brdf_mesh_options *options, brdf_mesh_content *content,
                   brdf_error *error) {
    brdf_error fault = {0};
    bool is_text = !brdf_is_binary_stl(file) && brdf_text_open(&content->text, file, &fault);
    if (fault.status == BRDF_ERROR_MEMORY)
        return BRDF_OUT_OF_MEMORY(error);
    if (!(is_text ? read_text(content, error) : read_binary(file, options, content, error)))
        return false;
    brdf_soup *soup = &content->soup;
    content->crease = STL_CREASE;
    soup->triangle_count = soup->position_count / 3;
    soup->corner_positions = brdf_allocate(soup->position_count, sizeof *soup->corner_positions, error);
    for (uint32_t k = 0; soup->corner_positions && k < soup->position_count; k++)
        soup->corner_positions[k] = k;
    return soup->corner_positions &&
           (soup->triangle_count || BRDF_BAD_INPUT(error, NULL, 0, "it has no facets, or is not STL"));
}
