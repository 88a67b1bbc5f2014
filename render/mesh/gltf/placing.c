/* In the soup, a vertex has one index into all of its arrays. */
#include "render/mesh/gltf/placing.h"

/* R = I + 2 (w [v] + [v]^2) / |q|^2, where [v] is the cross product with q's first three numbers. */
gltf_transform brdf_gltf_transform_of(const gltf_pose *pose) {
    const double *q = pose->rotation, square = q[0] * q[0] + q[1] * q[1] + q[2] * q[2] + q[3] * q[3],
                 twice = square > 0 ? 2 / square : 0;
    gltf_transform t;
    for (int a = 0; a < 3; a++) {
        int b = (a + 1) % 3, c = (a + 2) % 3;
        t.rows[a][a] = (1 - twice * (q[b] * q[b] + q[c] * q[c])) * pose->scale[a];
        t.rows[a][b] = twice * (q[a] * q[b] - q[c] * q[3]) * pose->scale[b];
        t.rows[a][c] = twice * (q[a] * q[c] + q[b] * q[3]) * pose->scale[c];
        t.rows[a][3] = pose->translation[a];
    }
    return t;
}

gltf_transform brdf_gltf_compose(const gltf_transform *outer, const gltf_transform *inner) {
    gltf_transform both;
    for (int r = 0; r < 3; r++)
        for (int c = 0; c < 4; c++) {
            both.rows[r][c] = c == 3 ? outer->rows[r][3] : 0;
            for (int k = 0; k < 3; k++)
                both.rows[r][c] += outer->rows[r][k] * inner->rows[k][c];
        }
    return both;
}

/* Primitives may share one long list of vertices. One that has fewer corners than that takes a vertex for
 * each corner, and not the whole list. */
static bool goes_by_corner(const gltf_primitive *primitive) {
    return 3 * primitive->triangle_count < primitive->attributes[GLTF_POSITION].count;
}

static size_t count_vertices(const gltf_primitive *primitive) {
    return goes_by_corner(primitive) ? 3 * primitive->triangle_count
                                     : primitive->attributes[GLTF_POSITION].count;
}

static bool has_uvs(const gltf_primitive *primitive) {
    return primitive->attributes[GLTF_UV].bytes || primitive->attributes[GLTF_TANGENT].bytes;
}

void brdf_gltf_add_room(gltf_room *room, const gltf_primitive *primitive, double copies) {
    room->triangles += copies * (double)primitive->triangle_count;
    room->vertices += copies * (double)count_vertices(primitive);
    room->has_uvs |= has_uvs(primitive);
    room->has_tangents |= primitive->attributes[GLTF_TANGENT].bytes != NULL;
    room->has_extras |=
        primitive->attributes[GLTF_SECOND_UV].bytes || primitive->attributes[GLTF_COLOUR].bytes;
}

bool brdf_gltf_allocate_soup(const gltf_room *room, brdf_soup *soup, brdf_error *error) {
    size_t vertices = (size_t)room->vertices, triangles = (size_t)room->triangles;
    return (soup->positions = brdf_allocate(vertices, sizeof *soup->positions, error)) &&
           (soup->normals = brdf_allocate(vertices, sizeof *soup->normals, error)) &&
           (soup->corner_positions = brdf_allocate(triangles, sizeof(uint32_t[3]), error)) &&
           (soup->corner_normals = brdf_allocate(triangles, sizeof(uint32_t[3]), error)) &&
           (soup->smoothing = brdf_allocate(triangles, sizeof *soup->smoothing, error)) &&
           (!room->has_uvs || ((soup->uvs = brdf_allocate(vertices, sizeof *soup->uvs, error)) &&
                               (soup->corner_uvs = brdf_allocate(triangles, sizeof(uint32_t[3]), error)))) &&
           (!room->has_extras || (soup->extras = brdf_allocate(vertices, sizeof *soup->extras, error))) &&
           (!room->has_tangents || (soup->tangents = brdf_allocate(vertices, sizeof *soup->tangents, error)));
}

typedef struct placement {
    const gltf_transform *of_points;
    gltf_transform of_normals;
    bool mirrors;
} placement;

/* Normals go by the inverse transpose, which is the cofactors over the determinant. */
static placement placement_of(const gltf_transform *transform) {
    placement p = {.of_points = transform};
    const double(*m)[4] = transform->rows;
    double(*out)[4] = p.of_normals.rows;
    for (int r = 0; r < 3; r++)
        for (int c = 0; c < 3; c++)
            out[r][c] = m[(r + 1) % 3][(c + 1) % 3] * m[(r + 2) % 3][(c + 2) % 3] -
                        m[(r + 1) % 3][(c + 2) % 3] * m[(r + 2) % 3][(c + 1) % 3];
    double determinant = m[0][0] * out[0][0] + m[0][1] * out[0][1] + m[0][2] * out[0][2];
    for (int k = 0; k < 9; k++)
        out[k / 3][k % 3] /= determinant != 0 ? determinant : 1;
    p.mirrors = determinant < 0;
    return p;
}

static void multiply(const gltf_transform *transform, const double v[3], double w, double out[3]) {
    for (int k = 0; k < 3; k++) {
        const double *row = transform->rows[k];
        out[k] = row[0] * v[0] + row[1] * v[1] + row[2] * v[2] + row[3] * w;
    }
}

static vec3 turned(const gltf_transform *transform, const double direction[3]) {
    double out[3];
    multiply(transform, direction, 0, out);
    return brdf_direction_or_zero(out);
}

/* glTF's v runs down the picture, and ours up. */
static void store_uv(const double uv[2], float out[2]) {
    out[0] = brdf_uv_or_zero(uv[0]);
    out[1] = brdf_uv_or_zero(1 - uv[1]);
}

static bool add_vertex(brdf_mesh_content *content, const gltf_primitive *primitive, size_t index,
                       const placement *p, brdf_error *error) {
    brdf_soup *soup = &content->soup;
    double numbers[GLTF_ATTRIBUTES][4] = {[GLTF_UV] = {0, 1}, [GLTF_COLOUR] = {1, 1, 1, 1}}, xyz[3];
    for (int k = 0; k < GLTF_ATTRIBUTES; k++)
        brdf_gltf_element(&primitive->attributes[k], index, numbers[k]);
    size_t to = soup->position_count++;
    soup->normals[to] = turned(&p->of_normals, numbers[GLTF_NORMAL]);
    if (soup->uvs)
        store_uv(numbers[GLTF_UV], soup->uvs[soup->uv_count++]);
    if (soup->tangents) {
        vec3_store(soup->tangents[to], turned(p->of_points, numbers[GLTF_TANGENT]));
        soup->tangents[to][3] = (numbers[GLTF_TANGENT][3] < 0) != p->mirrors ? -1 : 1;
    }
    if (soup->extras) {
        store_uv(numbers[GLTF_SECOND_UV], soup->extras[to].uv);
        for (int c = 0; c < 4; c++)
            soup->extras[to].colour[c] = (float)fmin(fmax(numbers[GLTF_COLOUR][c], 0), 1);
    }
    multiply(p->of_points, numbers[GLTF_POSITION], 1, xyz);
    return brdf_place_position(content, xyz, &soup->positions[to], error);
}

/* A primitive without normals is flat: each triangle is a smoothing group of its own. */
static void add_triangles(brdf_soup *soup, const gltf_primitive *primitive, bool mirrors) {
    for (size_t t = 0; t < primitive->triangle_count; t++) {
        size_t to = soup->triangle_count++;
        for (size_t k = 0; k < 3; k++) {
            size_t corner = mirrors && k ? 3 - k : k;
            size_t own = goes_by_corner(primitive) ? 3 * t + corner : brdf_gltf_corner(primitive, t, corner);
            uint32_t vertex = (uint32_t)(soup->position_count + own);
            soup->corner_positions[3 * to + k] = soup->corner_normals[3 * to + k] = vertex;
            if (soup->corner_uvs)
                soup->corner_uvs[3 * to + k] = has_uvs(primitive) ? vertex : BRDF_NO_INDEX;
        }
        soup->smoothing[to] = primitive->attributes[GLTF_NORMAL].bytes ? 0 : (uint32_t)to + 1;
    }
}

bool brdf_gltf_place(brdf_mesh_content *content, const gltf_primitive *primitive,
                     const gltf_transform *transform, brdf_error *error) {
    const placement p = placement_of(transform);
    add_triangles(&content->soup, primitive, p.mirrors);
    for (size_t k = 0, count = count_vertices(primitive); k < count; k++)
        if (!add_vertex(content, primitive,
                        goes_by_corner(primitive) ? brdf_gltf_corner(primitive, k / 3, k % 3) : k, &p, error))
            return false;
    return true;
}
