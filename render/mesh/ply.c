/* PLY, text and binary: vertices, faces and triangle strips. */
#include "render/mesh/content.h"
#include "render/mesh/ply_header.h"

typedef struct list {
    double *values;
    size_t count, capacity;
} list;

/* The triangles of a face with more than three corners. */
typedef struct fan {
    size_t first, count;
} fan;

typedef struct reader {
    brdf_mesh_content *content;
    brdf_error *error;
    ply_header header;
    const ply_element *vertices, *element;
    brdf_text text;
    brdf_slice line; /* in a text file, what is left of the current element */
    size_t index;    /* of the current element, among those of its kind */
    double values[PLY_OTHER + 1];
    list corners, corner_uvs;
    brdf_buffer triangles, uvs, fans; /* of vertex indices; of pairs for each corner; of `fan` */
} reader;

#define BAD_ELEMENT(r, cause, ...)                                                                           \
    BRDF_BAD_INPUT((r)->error, NULL, (r)->header.format == PLY_TEXT ? (r)->text.line : 0,                    \
                   "%.*s %zu of %zu: " cause, BRDF_SHOW((r)->element->name), (r)->index + 1,                 \
                   (r)->element->count, __VA_ARGS__)

static bool has_roles(const ply_element *element, int first, int count) {
    unsigned wanted = ((1U << count) - 1) << first;
    return (element->roles & wanted) == wanted;
}

static size_t bytes_left(const reader *r) {
    return (size_t)(r->text.rest.end - r->text.rest.at);
}

static bool cut_short(const reader *r) {
    return BAD_ELEMENT(r, "%s",
                       bytes_left(r) && r->header.format == PLY_TEXT
                           ? "the line has fewer numbers than the header lists"
                           : "the file is cut short");
}

static bool take_value(reader *r, brdf_number_type type, double *value) {
    brdf_slice word;
    if (r->header.format == PLY_TEXT) {
        if (!brdf_slice_word(&r->line, &word))
            return cut_short(r);
        return brdf_mesh_number(word, value) || BAD_ELEMENT(r, "'%.*s' is not a number", BRDF_SHOW(word));
    }
    if (bytes_left(r) < number_size(type))
        return cut_short(r);
    *value = load_number((const unsigned char *)r->text.rest.at, type, r->header.format == PLY_BIG_ENDIAN);
    r->text.rest.at += number_size(type);
    return true;
}

/* `out` may be NULL. It grows with what is read, never by the count that the file declares. */
static bool take_list(reader *r, const ply_property *property, list *out) {
    double count = 0, value = 0;
    if (!take_value(r, property->count_type, &count))
        return false;
    if (!(count >= 0 && count <= BRDF_MAX_VERTICES && count == floor(count)))
        return BAD_ELEMENT(r, "a list cannot have %.10g entries; the limit is %d", count, BRDF_MAX_VERTICES);
    for (size_t k = 0; k < (size_t)count; k++) {
        if (!take_value(r, property->type, &value) ||
            (out && !brdf_reserve(&out->values, &out->capacity, k + 1, sizeof value, r->error)))
            return false;
        if (out)
            out->values[out->count++] = value;
    }
    return true;
}

static bool take_element(reader *r) {
    r->corners.count = r->corner_uvs.count = 0;
    while (r->header.format == PLY_TEXT && r->line.at == r->line.end && brdf_text_line(&r->text, &r->line))
        r->line = brdf_slice_trim(r->line);
    const ply_property *first = r->header.properties + r->element->first_property;
    for (const ply_property *p = first; p < first + r->element->property_count; p++) {
        list *out = p->role == PLY_CORNERS ? &r->corners : p->role == PLY_CORNER_UVS ? &r->corner_uvs : NULL;
        if (!(p->is_list ? take_list(r, p, out) : take_value(r, p->type, &r->values[p->role])))
            return false;
    }
    return r->line.at == r->line.end ||
           BAD_ELEMENT(r, "%s", "the line has more numbers than the header lists");
}

static bool add_vertex(reader *r) {
    brdf_soup *soup = &r->content->soup;
    if (soup->normals)
        soup->normals[r->index] = brdf_direction_or_zero(r->values + PLY_NX);
    for (int k = 0; soup->uvs && k < 2; k++)
        soup->uvs[r->index][k] = brdf_uv_or_zero(r->values[PLY_U + k]);
    return brdf_place_position(r->content, r->values + PLY_X, &soup->positions[r->index], r->error) ||
           (r->header.format == PLY_TEXT && brdf_blame_line(&r->text, r->error));
}

/* Of three places in the list of corners. */
static bool add_triangle(reader *r, const size_t places[3]) {
    bool has_uvs = r->corner_uvs.count == 2 * r->corners.count;
    for (int k = 0; k < 3; k++) {
        double index = r->corners.values[places[k]];
        if (!(index >= 0 && index < (double)r->vertices->count && index == floor(index)))
            return BAD_ELEMENT(r, "there is no vertex %.10g: there are %zu, counted from 0", index,
                               r->vertices->count);
        brdf_buffer_add(&r->triangles, &(uint32_t){(uint32_t)index}, sizeof(uint32_t));
        for (size_t c = 0; has_roles(r->element, PLY_CORNER_UVS, 1) && c < 2; c++)
            brdf_buffer_add(&r->uvs,
                            &(float){has_uvs ? brdf_uv_or_zero(r->corner_uvs.values[2 * places[k] + c]) : 0},
                            sizeof(float));
    }
    return brdf_check_mesh_size((double)++r->content->soup.triangle_count, 0, r->error);
}

static bool add_face(reader *r) {
    if (r->corners.count > 3)
        brdf_buffer_add(&r->fans, &(fan){r->content->soup.triangle_count, r->corners.count - 2}, sizeof(fan));
    for (size_t k = 2; k < r->corners.count; k++)
        if (!add_triangle(r, (size_t[]){0, k - 1, k}))
            return false;
    return true;
}

/* An index of -1 starts a new strip. */
static bool add_strips(reader *r) {
    for (size_t k = 0, start = 0; k < r->corners.count; k++) {
        size_t odd = (k - start) % 2;
        if (r->corners.values[k] == -1)
            start = k + 1;
        else if (k >= start + 2 && !add_triangle(r, (size_t[]){k - 2 + odd, k - 1 - odd, k}))
            return false;
    }
    return true;
}

/* Before any data is read: a cloud of points is often large. */
static bool check_faces(const reader *r) {
    double faces = 0;
    for (const ply_element *e = r->header.elements; e < r->header.elements + r->header.element_count; e++)
        if (brdf_slice_is(e->name, "face") || brdf_slice_is(e->name, "tristrips"))
            faces += (double)e->count;
    return faces > 0 ? brdf_check_mesh_size(faces, 0, r->error)
                     : BRDF_BAD_INPUT(r->error, NULL, 0,
                                      "it has no faces; a cloud of points must be made into a mesh first");
}

static bool allocate_vertices(reader *r) {
    brdf_soup *soup = &r->content->soup;
    for (size_t k = r->header.element_count; k-- > 0;)
        if (brdf_slice_is(r->header.elements[k].name, "vertex"))
            r->vertices = &r->header.elements[k];
    if (!r->vertices || !has_roles(r->vertices, PLY_X, 3))
        return BRDF_BAD_INPUT(r->error, NULL, 0, "it has no element 'vertex' with the properties x, y and z");
    size_t count = soup->position_count = r->vertices->count;
    if (!brdf_check_mesh_size(0, (double)count, r->error))
        return false;
    if (count * r->vertices->property_count > bytes_left(r))
        return BRDF_BAD_INPUT(r->error, NULL, 0, "it is cut short: %zu vertices do not fit in %zu bytes",
                              count, bytes_left(r));
    soup->uv_count = has_roles(r->vertices, PLY_U, 2) ? count : 0;
    return (soup->positions = brdf_allocate(count, sizeof *soup->positions, r->error)) &&
           (!has_roles(r->vertices, PLY_NX, 3) ||
            (soup->normals = brdf_allocate(count, sizeof *soup->normals, r->error))) &&
           (!soup->uv_count || (soup->uvs = brdf_allocate(count, sizeof *soup->uvs, r->error)));
}

static bool read_elements(reader *r, bool own_materials) {
    bool coloured = false;
    for (r->element = r->header.elements; r->element < r->header.elements + r->header.element_count;
         r->element++) {
        brdf_slice name = r->element->name;
        bool (*add)(reader *) = r->element == r->vertices          ? add_vertex
                                : brdf_slice_is(name, "face")      ? add_face
                                : brdf_slice_is(name, "tristrips") ? add_strips
                                                                   : NULL;
        for (r->index = 0; r->element->property_count && r->index < r->element->count; r->index++)
            if (!take_element(r) || (add && !add(r)))
                return false;
        coloured |= add && has_roles(r->element, PLY_RED, 1);
        if (!add && r->element->count)
            brdf_mesh_warn(r->content, "its elements '%.*s' are ignored", BRDF_SHOW(name));
    }
    if (coloured && own_materials)
        brdf_mesh_warn(r->content, "the colours of its vertices or faces are ignored");
    if (brdf_slice_word(&r->text.rest, &r->line))
        brdf_mesh_warn(r->content, "it holds more than its header declares, and the rest is ignored");
    return r->content->soup.triangle_count ||
           BRDF_BAD_INPUT(r->error, NULL, 0, "no face has a list 'vertex_indices' of three or more corners");
}

/* Texture coordinates of the faces come before those of the vertices. */
static bool finish_soup(reader *r) {
    brdf_soup *soup = &r->content->soup;
    size_t corners = 3 * soup->triangle_count;
    if (!brdf_buffer_check(&r->triangles, r->error) || !brdf_buffer_check(&r->uvs, r->error) ||
        !brdf_buffer_check(&r->fans, r->error))
        return false;
    soup->corner_positions = brdf_take_array(&r->triangles);
    bool by_corner = r->uvs.size == corners * sizeof *soup->uvs;
    if (by_corner) {
        free(soup->uvs);
        soup->uvs = brdf_take_array(&r->uvs);
        soup->uv_count = corners;
    }
    if ((soup->uvs && !(soup->corner_uvs = brdf_allocate(corners, sizeof(uint32_t), r->error))) ||
        (soup->normals && !(soup->corner_normals = brdf_allocate(corners, sizeof(uint32_t), r->error))))
        return false;
    for (uint32_t k = 0; k < corners; k++) {
        if (soup->uvs)
            soup->corner_uvs[k] = by_corner ? k : soup->corner_positions[k];
        if (soup->normals)
            soup->corner_normals[k] = soup->corner_positions[k];
    }
    const fan *fans = (const fan *)r->fans.bytes;
    for (size_t k = 0; k < r->fans.size / sizeof *fans; k++)
        if (!brdf_triangulate_fan(soup, fans[k].first, fans[k].count, r->error))
            return false;
    return true;
}

static bool add_texture(reader *r) {
    brdf_file_materials *materials = &r->content->materials;
    if (r->header.texture_count > 1)
        brdf_mesh_warn(r->content, "its %zu textures are ignored: a PLY file may have one",
                       r->header.texture_count);
    if (r->header.texture_count != 1)
        return true;
    brdf_file_material *material = brdf_add_file_material(materials, r->header.texture, r->error);
    if (!material)
        return false;
    brdf_file_picture picture = {.name = brdf_find_companion(r->text.name, r->header.texture, r->error)};
    return (material->maps[BRDF_MAP_COLOUR] = brdf_add_file_picture(materials, picture, r->error)) &&
           brdf_add_label(r->content, (brdf_label){.text = r->header.texture, .material = 1}, r->error);
}

bool brdf_read_ply(const brdf_file *file, const brdf_mesh_options *options, brdf_mesh_content *content,
                   brdf_error *error) {
    reader *r = brdf_allocate(1, sizeof *r, error);
    if (!r)
        return false;
    r->content = content;
    r->error = error;
    /* Binary numbers must not be decoded as text, so only a file that starts in another encoding is. */
    const char *bytes = file->size ? (const char *)file->bytes : "";
    brdf_slice start = {bytes, bytes + file->size};
    r->text = (brdf_text){.name = file->name, .rest = start};
    if (!brdf_slice_skip(&start, "ply") && brdf_text_open(&content->text, file, NULL))
        r->text = content->text;
    bool read = (brdf_ply_read_header(&r->text, &r->header, error) || brdf_blame_line(&r->text, error)) &&
                check_faces(r) && allocate_vertices(r) && read_elements(r, options->own_materials) &&
                finish_soup(r) && (!options->own_materials || !options->open_files || add_texture(r));
    free(r->corners.values);
    free(r->corner_uvs.values);
    brdf_buffer_release(&r->triangles);
    brdf_buffer_release(&r->uvs);
    brdf_buffer_release(&r->fans);
    free(r);
    return read;
}
