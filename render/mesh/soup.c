/* Welds a soup's positions into points, settles the ring of each point, and gathers the vertices. Points go
 * in blocks of a fixed size, so the mesh does not depend on the thread count. */
#include "render/mesh/vertex_normals.h"

#include "common/memory.h"
#include "common/random.h"

#include <string.h>

enum { BLOCK_POINTS = 4096, WELD_BITS = 22, PREFETCH_AHEAD = 16 };

typedef struct vertex {
    vec3 position, normal, tangent;
    float uv[2], handedness;
    uint32_t corner;
} vertex;

typedef struct block {
    vertex *vertices;
    size_t count, capacity, first;
    bool failed;
} block;

typedef struct builder {
    brdf_soup soup;
    float crease_cosine;
    uint32_t *points;
    uint32_t *ring_starts, *ring_corners; /* point p has the corners from ring_starts[p] to the next start */
    block *blocks;
    brdf_mesh *mesh;
} builder;

/* Hashes the cell of a grid as fine as float rounding at the mesh's size, so that copies of a vertex that
 * differ only by that (sin(2 pi) for 0) are one point. Welding moves nothing: it only joins normals. */
static uint64_t hash_cell(vec3 p, double cells_per_unit) {
    const float coordinates[] = {p.x, p.y, p.z};
    uint64_t hash = 0;
    for (int axis = 0; axis < 3; axis++) {
        hash ^= (uint64_t)(int64_t)(coordinates[axis] * cells_per_unit + (double)(1LL << 50) + 0.5);
        hash = random_bits(&hash);
    }
    return hash;
}

static double weld_resolution(const brdf_soup *soup) {
    brdf_mesh box = {.vertex_count = soup->position_count, .positions = soup->positions};
    brdf_mesh_find_bounds(&box);
    vec3 size = vec3_sub(box.high, box.low);
    float extent = max_float(max_float(size.x, size.y), size.z);
    float reach = max_float(max_float(fabsf(box.low.x), fabsf(box.low.y)), fabsf(box.low.z));
    return ldexp(1, WELD_BITS - ilogbf(max_float(max_float(extent, reach * 1e-6f), 1e-30f)));
}

static bool weld(builder *b, brdf_error *error) {
    size_t count = b->soup.position_count, slots = 2;
    while (slots < 2 * count)
        slots *= 2;
    uint32_t *table = brdf_allocate(slots, sizeof *table, error); /* a position + 1, or 0 */
    uint64_t *hashes = brdf_allocate(count + PREFETCH_AHEAD, sizeof *hashes, error);
    b->points = brdf_allocate(count, sizeof *b->points, error);
    bool allocated = table && hashes && b->points;
    double resolution = weld_resolution(&b->soup);
    for (size_t k = 0; allocated && k < count; k++)
        hashes[k] = hash_cell(b->soup.positions[k], resolution);
    for (uint32_t k = 0; allocated && k < count; k++) {
        __builtin_prefetch(&table[hashes[k + PREFETCH_AHEAD] & (slots - 1)]);
        size_t slot = hashes[k] & (slots - 1);
        while (table[slot] && hashes[table[slot] - 1] != hashes[k])
            slot = (slot + 1) & (slots - 1);
        if (!table[slot])
            table[slot] = k + 1;
        b->points[k] = table[slot] - 1;
    }
    free(table);
    free(hashes);
    return allocated;
}

/* A counting sort of the corners by point. */
static bool list_rings(builder *b, brdf_error *error) {
    size_t corners = 3 * b->soup.triangle_count;
    uint32_t *starts = b->ring_starts = brdf_allocate(b->soup.position_count + 2, sizeof *starts, error);
    b->ring_corners = brdf_allocate(corners, sizeof *b->ring_corners, error);
    if (!starts || !b->ring_corners)
        return false;
    for (size_t k = 0; k < corners; k++)
        starts[b->points[b->soup.corner_positions[k]] + 2]++;
    for (size_t p = 0; p < b->soup.position_count; p++)
        starts[p + 2] += starts[p + 1];
    for (uint32_t k = 0; k < corners; k++)
        b->ring_corners[starts[b->points[b->soup.corner_positions[k]] + 1]++] = k;
    return true;
}

static size_t block_end(const builder *b, size_t index) {
    size_t end = (index + 1) * BLOCK_POINTS;
    return end < b->soup.position_count ? end : b->soup.position_count;
}

/* The triangles get indices into the block's own vertices for now. */
static bool add_vertices(const builder *b, const brdf_one_ring *ring, block *out) {
    uint32_t *indices = (uint32_t *)b->mesh->triangles;
    size_t needed = out->count + ring->count;
    if (!brdf_reserve(&out->vertices, &out->capacity, needed > BLOCK_POINTS ? needed : BLOCK_POINTS,
                      sizeof *out->vertices, NULL))
        return false;
    for (uint32_t k = 0; k < ring->count; k++) {
        const brdf_corner *c = &ring->corners[k];
        indices[c->index] = c->leader == k ? (uint32_t)out->count : indices[ring->corners[c->leader].index];
        if (c->leader == k)
            out->vertices[out->count++] =
                (vertex){c->position, c->normal, c->tangent, {c->uv[0], c->uv[1]}, c->handedness, c->index};
    }
    return true;
}

static void settle_block(void *context, size_t index, int worker) {
    (void)worker;
    const builder *b = context;
    block out = {0};
    brdf_one_ring ring = {.soup = &b->soup, .points = b->points, .crease_cosine = b->crease_cosine};
    size_t corner_capacity = 0, edge_capacity = 0;
    for (size_t point = index * BLOCK_POINTS; point < block_end(b, index) && !out.failed; point++) {
        ring.count = b->ring_starts[point + 1] - b->ring_starts[point];
        out.failed = !brdf_reserve(&ring.corners, &corner_capacity, ring.count, sizeof *ring.corners, NULL) ||
                     !brdf_reserve(&ring.edges, &edge_capacity, ring.count, 2 * sizeof *ring.edges, NULL);
        if (out.failed || !ring.corners)
            continue;
        for (uint32_t k = 0; k < ring.count; k++)
            ring.corners[k].index = b->ring_corners[b->ring_starts[point] + k];
        brdf_find_vertex_normals(&ring);
        out.failed = !add_vertices(b, &ring, &out);
    }
    free(ring.corners);
    free(ring.edges);
    b->blocks[index] = out;
}

static void gather_block(void *context, size_t index, int worker) {
    (void)worker;
    const builder *b = context;
    const block *from = &b->blocks[index];
    brdf_mesh *mesh = b->mesh;
    for (size_t k = 0, to = from->first; k < from->count; k++, to++) {
        const vertex *v = &from->vertices[k];
        mesh->positions[to] = v->position;
        mesh->normals[to] = v->normal;
        if (mesh->extras)
            mesh->extras[to] = b->soup.extras[b->soup.corner_positions[v->corner]];
        if (mesh->uvs) {
            memcpy(mesh->uvs[to], v->uv, sizeof v->uv);
            mesh->tangents[to] = v->tangent;
            mesh->handedness[to] = v->handedness;
        }
    }
    uint32_t *indices = (uint32_t *)mesh->triangles;
    for (uint32_t k = b->ring_starts[index * BLOCK_POINTS]; k < b->ring_starts[block_end(b, index)]; k++)
        indices[b->ring_corners[k]] += (uint32_t)from->first;
}

static bool build_vertices(builder *b, size_t block_count, brdf_pool *pool, brdf_error *error) {
    brdf_pool_run(pool, block_count, settle_block, b);
    size_t total = 0;
    for (size_t k = 0; k < block_count; k++) {
        if (b->blocks[k].failed)
            return BRDF_OUT_OF_MEMORY(error);
        b->blocks[k].first = total;
        total += b->blocks[k].count;
    }
    if (!brdf_mesh_allocate_vertices(b->mesh, total, b->soup.corner_uvs, error) ||
        (b->soup.extras && !(b->mesh->extras = brdf_allocate(total, sizeof *b->mesh->extras, error))))
        return false;
    brdf_pool_run(pool, block_count, gather_block, b);
    brdf_mesh_find_bounds(b->mesh);
    return true;
}

bool brdf_mesh_from_soup(const brdf_soup *soup, float crease, brdf_pool *pool, brdf_mesh *mesh,
                         brdf_error *error) {
    builder b = {.soup = *soup, .mesh = mesh};
    if (crease == BRDF_CREASE_FROM_FILE)
        crease = BRDF_DEFAULT_CREASE;
    else
        b.soup.corner_normals = b.soup.smoothing = NULL;
    /* The margin keeps rounding from deciding an edge that is bent by exactly the crease angle. */
    b.crease_cosine = max_float((float)cos(crease * BRDF_RADIANS_PER_DEGREE) - 1e-6f, -1);
    size_t block_count = (soup->position_count + BLOCK_POINTS - 1) / BLOCK_POINTS;
    *mesh = (brdf_mesh){.triangle_count = soup->triangle_count};
    mesh->triangles = brdf_allocate(soup->triangle_count, sizeof *mesh->triangles, error);
    b.blocks = brdf_allocate(block_count, sizeof *b.blocks, error);
    bool built = mesh->triangles && b.blocks && weld(&b, error) && list_rings(&b, error) &&
                 build_vertices(&b, block_count, pool, error);
    for (size_t k = 0; b.blocks && k < block_count; k++)
        free(b.blocks[k].vertices);
    free(b.blocks);
    free(b.points);
    free(b.ring_starts);
    free(b.ring_corners);
    if (!built)
        brdf_mesh_release(mesh);
    return built;
}
