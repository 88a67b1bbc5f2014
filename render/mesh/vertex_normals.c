#include "render/mesh/vertex_normals.h"

#include <stdlib.h>

/* How far searches look in a ring. Past these a vertex is repeated, or a tangent left unblended. */
enum { RECENT_VERTICES = 16, FACES_PER_EDGE = 4 };

/* Tangent lines within 35 degrees across a texture seam are one field; others differ by design. */
#define SAME_TANGENT_COSINE 0.82f
#define SAME_NORMAL_COSINE 0.98f
/* Back-to-back faces never join, whatever their smoothing group. */
#define OPPOSITE_COSINE (-0.9999f)

static const vec3 ZERO = {0, 0, 0}, UP = {0, 1, 0};

static bool is_zero(vec3 v) {
    return v.x == 0 && v.y == 0 && v.z == 0;
}

static bool same(vec3 a, vec3 b) {
    return a.x == b.x && a.y == b.y && a.z == b.z;
}

static vec3 add_scaled(vec3 sum, vec3 v, float k) {
    return vec3_add(sum, vec3_scale(v, k));
}

/* As vec3_unit, in float where that cannot under- or overflow. */
static inline vec3 unit(vec3 v) {
    float square = vec3_dot(v, v);
    return square > 1e-30f && square < 1e30f ? vec3_scale(v, 1 / sqrtf(square)) : vec3_unit(v);
}

static inline vec3 unit_across(vec3 v, vec3 normal) {
    vec3 across = add_scaled(v, normal, -vec3_dot(v, normal));
    return vec3_dot(across, across) > 1e-8f * vec3_dot(v, v) ? unit(across) : ZERO;
}

/* The corner `steps` further round the same triangle. */
static uint32_t turn(uint32_t index, uint32_t steps) {
    return index - index % 3 + (index + steps) % 3;
}

static uint32_t point_at(const brdf_one_ring *ring, uint32_t index) {
    return ring->points[ring->soup->corner_positions[index]];
}

/* The angle between unit vectors, within 0.01% (Abramowitz and Stegun 4.4.45). The chord gives 1 - |cos|
 * without cancellation. */
static float angle_between(vec3 a, vec3 b) {
    float cosine = vec3_dot(a, b), x = fabsf(cosine);
    float chord = vec3_length(add_scaled(a, b, cosine > 0 ? -1 : 1));
    float acute = chord * 0.70710678f * (1.5707288f + x * (-0.2121144f + x * (0.0742610f - 0.0187293f * x)));
    return cosine > 0 ? acute : BRDF_PI_F - acute;
}

/* With edges e1, e2 and their steps in texture space, dP/du = (e1 dv2 - e2 dv1) / (du1 dv2 - du2 dv1). */
static void find_face_tangent(const brdf_soup *soup, brdf_corner *corner, vec3 e1, vec3 e2) {
    uint32_t own = soup->corner_uvs[corner->index], next = soup->corner_uvs[turn(corner->index, 1)],
             last = soup->corner_uvs[turn(corner->index, 2)];
    if (own == BRDF_NO_INDEX || next == BRDF_NO_INDEX || last == BRDF_NO_INDEX)
        return;
    float u = corner->uv[0] = soup->uvs[own][0], v = corner->uv[1] = soup->uvs[own][1];
    float dv1 = soup->uvs[next][1] - v, dv2 = soup->uvs[last][1] - v;
    double area = (double)(soup->uvs[next][0] - u) * dv2 - (double)(soup->uvs[last][0] - u) * dv1;
    corner->handedness = area < 0 ? -1 : 1;
    if (area != 0)
        corner->face_tangent =
            unit(add_scaled(vec3_scale(e1, dv2 * corner->handedness), e2, -dv1 * corner->handedness));
}

static vec3 stored_normal(const brdf_soup *soup, uint32_t index) {
    uint32_t normal = soup->corner_normals[index];
    return normal == BRDF_NO_INDEX ? ZERO : soup->normals[normal];
}

/* Normals that all contradict the winding are turned round, since back faces are shaded like front faces. */
static vec3 file_normal(const brdf_soup *soup, const brdf_corner *corner) {
    vec3 normal = stored_normal(soup, corner->index);
    for (uint32_t k = 0; k < 3; k++)
        if (vec3_dot(stored_normal(soup, turn(corner->index, k)), corner->face_normal) >= 0)
            return normal;
    return vec3_scale(normal, -1);
}

static void describe_corner(const brdf_one_ring *ring, uint32_t k) {
    const brdf_soup *soup = ring->soup;
    brdf_corner *corner = &ring->corners[k];
    uint32_t index = corner->index, next = turn(index, 1), last = turn(index, 2);
    vec3 position = soup->positions[soup->corner_positions[index]];
    *corner = (brdf_corner){.index = index, .leader = k, .position = position, .handedness = 1};
    vec3 e1 = vec3_sub(soup->positions[soup->corner_positions[next]], position);
    vec3 e2 = vec3_sub(soup->positions[soup->corner_positions[last]], position);
    vec3 a = unit(e1), b = unit(e2), cross = vec3_cross(a, b);
    float sine = vec3_length(cross);
    if (sine > 1e-6f) {
        corner->face_normal = vec3_scale(cross, 1 / sine);
        corner->angle = angle_between(a, b);
    }
    if (soup->corner_uvs)
        find_face_tangent(soup, corner, e1, e2);
    if (soup->corner_normals)
        corner->normal = file_normal(soup, corner);
    const float *tangent = soup->tangents ? soup->tangents[soup->corner_positions[index]] : NULL;
    if (tangent && !is_zero(vec3_load(tangent))) {
        corner->tangent = vec3_load(tangent);
        corner->handedness = tangent[3];
    }
}

static uint32_t group_of(const brdf_one_ring *ring, const brdf_corner *corner) {
    return ring->soup->smoothing ? ring->soup->smoothing[corner->index / 3] : 0;
}

static bool join_smoothly(const brdf_one_ring *ring, const brdf_corner *a, const brdf_corner *b) {
    uint32_t group = group_of(ring, a);
    return group == group_of(ring, b) &&
           vec3_dot(a->face_normal, b->face_normal) >= (group ? OPPOSITE_COSINE : ring->crease_cosine);
}

static uint32_t find_leader(brdf_corner *corners, uint32_t k) {
    while (corners[k].leader != k)
        k = corners[k].leader = corners[corners[k].leader].leader;
    return k;
}

static int compare_edges(const void *a, const void *b) {
    uint64_t x = *(const uint64_t *)a, y = *(const uint64_t *)b;
    return (x > y) - (x < y);
}

/* Gathers the corners into fans that creases separate, by union-find over the edges that they share. */
static void join_fans(const brdf_one_ring *ring) {
    brdf_corner *corners = ring->corners;
    size_t count = 0;
    for (uint32_t k = 0; k < ring->count; k++)
        for (uint32_t steps = 1; steps <= 2 && corners[k].angle > 0; steps++)
            ring->edges[count++] = (uint64_t)point_at(ring, turn(corners[k].index, steps)) << 32 | k;
    qsort(ring->edges, count, sizeof *ring->edges, compare_edges);
    for (size_t i = 0; i < count; i++)
        for (size_t j = i + 1; j < count && j < i + FACES_PER_EDGE; j++) {
            uint32_t a = (uint32_t)ring->edges[i], b = (uint32_t)ring->edges[j];
            if (ring->edges[i] >> 32 == ring->edges[j] >> 32 && join_smoothly(ring, &corners[a], &corners[b]))
                corners[find_leader(corners, b)].leader = find_leader(corners, a);
        }
}

/* The usual case: faces within half the crease angle of their mean have no crease between them. */
static bool is_one_fan(const brdf_one_ring *ring, vec3 mean) {
    float half_cosine = sqrtf((1 + ring->crease_cosine) / 2);
    for (const brdf_corner *corner = ring->corners; corner < ring->corners + ring->count; corner++)
        if (group_of(ring, corner) != group_of(ring, ring->corners) ||
            (corner->angle > 0 && vec3_dot(corner->face_normal, mean) <= half_cosine))
            return false;
    return true;
}

/* Each fan's normal is its faces' mean, weighted by angle (Thurmer and Wuthrich 1998), so that it does not
 * depend on how polygons were split. */
static void average_normals(const brdf_one_ring *ring) {
    brdf_corner *corners = ring->corners;
    vec3 mean = ZERO;
    for (uint32_t k = 0; k < ring->count; k++)
        mean = add_scaled(mean, corners[k].face_normal, corners[k].angle);
    mean = unit(mean);
    bool one_fan = is_one_fan(ring, mean);
    if (!one_fan) {
        join_fans(ring);
        for (uint32_t k = 0; k < ring->count; k++) {
            brdf_corner *leader = &corners[find_leader(corners, k)];
            leader->sum = add_scaled(leader->sum, corners[k].face_normal, corners[k].angle);
        }
    }
    for (uint32_t k = 0; k < ring->count; k++) {
        brdf_corner *corner = &corners[k];
        if (is_zero(corner->normal))
            corner->normal =
                one_fan || corner->angle == 0 ? mean : unit(corners[find_leader(corners, k)].sum);
        if (is_zero(corner->normal))
            corner->normal = corner->angle > 0 ? corner->face_normal : UP;
    }
}

static bool can_share(const brdf_corner *corner, const brdf_corner *leader) {
    return same(corner->position, leader->position) && same(corner->normal, leader->normal) &&
           same(corner->tangent, leader->tangent) && corner->uv[0] == leader->uv[0] &&
           corner->uv[1] == leader->uv[1] && (corner->handedness == leader->handedness || corner->angle == 0);
}

static bool have_same_extras(const brdf_soup *soup, const brdf_corner *a, const brdf_corner *b) {
    if (!soup->extras)
        return true;
    const brdf_vertex_extras *x = &soup->extras[soup->corner_positions[a->index]],
                             *y = &soup->extras[soup->corner_positions[b->index]];
    return same(vec3_load(x->colour), vec3_load(y->colour)) && x->colour[3] == y->colour[3] &&
           x->uv[0] == y->uv[0] && x->uv[1] == y->uv[1];
}

static void share_vertices(const brdf_one_ring *ring) {
    uint32_t recent[RECENT_VERTICES], count = 0;
    for (uint32_t k = 0; k < ring->count; k++) {
        brdf_corner *corner = &ring->corners[k];
        corner->leader = k;
        corner->sum = ZERO;
        for (uint32_t r = 0; r < count && r < RECENT_VERTICES && corner->leader == k; r++)
            if (can_share(corner, &ring->corners[recent[r]]) &&
                have_same_extras(ring->soup, corner, &ring->corners[recent[r]]))
                corner->leader = recent[r];
        if (corner->leader == k)
            recent[count++ % RECENT_VERTICES] = k;
    }
}

static void sum_tangents(const brdf_one_ring *ring) {
    brdf_corner *corners = ring->corners;
    for (uint32_t k = 0; k < ring->count; k++) {
        brdf_corner *leader = &corners[corners[k].leader];
        corners[k].face_tangent = unit_across(corners[k].face_tangent, corners[k].normal);
        leader->sum = add_scaled(leader->sum, corners[k].face_tangent, corners[k].angle);
        leader->tangent_weight += is_zero(corners[k].face_tangent) ? 0 : corners[k].angle;
    }
    /* Round a pole the tangents cancel, so there each corner keeps its own. Leaders come first in the ring,
     * and so are changed last. */
    for (uint32_t k = ring->count; k-- > 0;) {
        const brdf_corner *leader = &corners[corners[k].leader];
        if (vec3_length(leader->sum) < 0.5f * leader->tangent_weight) {
            corners[k].leader = k;
            corners[k].sum = vec3_scale(corners[k].face_tangent, corners[k].angle);
        }
    }
}

/* Where texture coordinates wrap or mirror, a point has several vertices. They get one tangent line, each
 * keeping its own sense along it. */
static vec3 blend_across_seams(const brdf_one_ring *ring, const brdf_corner *corner, const uint32_t *leaders,
                               uint32_t count) {
    vec3 own = unit(corner->sum), blend = ZERO;
    for (uint32_t k = 0; k < count; k++) {
        const brdf_corner *other = &ring->corners[leaders[k]];
        float cosine = vec3_dot(own, unit(other->sum));
        if (vec3_dot(corner->normal, other->normal) > SAME_NORMAL_COSINE &&
            (fabsf(cosine) > SAME_TANGENT_COSINE || is_zero(own)))
            blend = add_scaled(blend, other->sum, cosine < 0 ? -1 : 1);
    }
    return blend;
}

/* At a pole the tangents point every way: they cancel as arrows and, with their angles doubled, as lines. At
 * a mirror's seam or the corner of a chart they do only one of these. */
static bool is_pole(const brdf_one_ring *ring) {
    vec3 first = ZERO, arrows = ZERO;
    float weight = 0, cosines = 0, sines = 0;
    for (const brdf_corner *corner = ring->corners; corner < ring->corners + ring->count; corner++) {
        if (is_zero(corner->face_tangent) || corner->angle == 0)
            continue;
        first = is_zero(first) ? corner->face_tangent : first;
        float c = vec3_dot(corner->face_tangent, first);
        float s = vec3_dot(corner->face_tangent, vec3_cross(corner->normal, first));
        arrows = add_scaled(arrows, corner->face_tangent, corner->angle * corner->handedness);
        cosines += corner->angle * (c * c - s * s);
        sines += corner->angle * 2 * c * s;
        weight += corner->angle;
    }
    return vec3_length(arrows) < 0.25f * weight && hypotf(cosines, sines) < 0.25f * weight;
}

static void average_tangents(const brdf_one_ring *ring) {
    sum_tangents(ring);
    uint32_t leaders[RECENT_VERTICES], count = 0;
    for (uint32_t k = 0; k < ring->count; k++)
        if (ring->corners[k].leader == k)
            leaders[count++ % RECENT_VERTICES] = k;
    bool on_seam = count > 1 && count <= RECENT_VERTICES;
    float length = count > 2 && is_pole(ring) ? BRDF_POLE_TANGENT : 1;
    for (uint32_t k = 0; k < ring->count; k++) {
        brdf_corner *corner = &ring->corners[k];
        if (corner->leader != k)
            continue;
        vec3 normal = corner->normal;
        corner->tangent = unit_across(corner->tangent, normal); /* the file's, if it has one */
        if (!is_zero(corner->tangent))
            continue;
        corner->tangent =
            unit_across(on_seam ? blend_across_seams(ring, corner, leaders, count) : corner->sum, normal);
        if (is_zero(corner->tangent))
            corner->tangent = fabsf(normal.y) < 0.9999f ? unit(vec3_cross(UP, normal))
                                                        : unit_across((vec3){1, 0, 0}, normal);
        corner->tangent = vec3_scale(corner->tangent, length);
    }
}

void brdf_find_vertex_normals(const brdf_one_ring *ring) {
    bool normals_missing = false;
    for (uint32_t k = 0; k < ring->count; k++) {
        describe_corner(ring, k);
        normals_missing |= is_zero(ring->corners[k].normal);
    }
    if (normals_missing)
        average_normals(ring);
    share_vertices(ring);
    if (ring->soup->corner_uvs)
        average_tangents(ring);
}
