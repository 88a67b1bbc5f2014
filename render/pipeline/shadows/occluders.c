/* Builds the tree from the top, splitting where the surface area heuristic is least among a few evenly spaced
 * planes (Wald 2007). */
#include "render/pipeline/shadows/occluders.h"

#include "common/memory.h"

#include <string.h>

enum {
    POLLED_TRIANGLES = 255,
    BINS = 16,
    LEAF_TRIANGLES = 4,
    SHARED_DEPTH = 6,  /* the subtrees at this depth are built in parallel */
    HALVING_DEPTH = 48 /* from here on splits are even, which bounds the depth */
};

/* A node yet to be split. A subtree of n triangles has at most 2 n - 2 nodes below its root, and owns as many
 * from `free_node` on, so subtrees are independent. */
typedef struct subtree {
    uint32_t node, free_node, first, count;
} subtree;

typedef struct builder {
    brdf_occluders *tree;
    subtree pending[1 << SHARED_DEPTH];
    size_t pending_count;
} builder;

typedef struct bin {
    brdf_box box;
    uint32_t count;
} bin;

static const brdf_box empty_box = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};

static void enclose(brdf_box *box, const float low[3], const float high[3]) {
    for (int k = 0; k < 3; k++) {
        box->low[k] = min_float(low[k], box->low[k]);
        box->high[k] = max_float(high[k], box->high[k]);
    }
}

static inline brdf_box box_of(const brdf_occluder *triangle) {
    vec3 a = triangle->corners[0], b = triangle->corners[1], c = triangle->corners[2];
    return (brdf_box){{min_float(min_float(a.x, b.x), c.x), min_float(min_float(a.y, b.y), c.y),
                       min_float(min_float(a.z, b.z), c.z)},
                      {max_float(max_float(a.x, b.x), c.x), max_float(max_float(a.y, b.y), c.y),
                       max_float(max_float(a.z, b.z), c.z)}};
}

static float cost_of(const bin *side) {
    const brdf_box *box = &side->box;
    float x = box->high[0] - box->low[0], y = box->high[1] - box->low[1], z = box->high[2] - box->low[2];
    return side->count ? (x * y + y * z + z * x) * (float)side->count : INFINITY;
}

static void merge(bin *into, const bin *other) {
    enclose(&into->box, other->box.low, other->box.high);
    into->count += other->count;
}

/* How many bins go to the left side; 0 if every plane leaves a side empty. */
static int cheapest_plane(const bin bins[BINS]) {
    float right_costs[BINS], least = INFINITY;
    bin left = {empty_box, 0}, right = left;
    for (int k = BINS - 1; k > 0; k--) {
        merge(&right, &bins[k]);
        right_costs[k] = cost_of(&right);
    }
    int plane = 0;
    for (int k = 1; k < BINS; k++) {
        merge(&left, &bins[k - 1]);
        float cost = cost_of(&left) + right_costs[k];
        plane = cost < least ? k : plane;
        least = min_float(cost, least);
    }
    return plane;
}

static int bin_of(const brdf_box *box, int axis, float start, float scale) {
    return (int)clamp_float((box->low[axis] + box->high[axis] - start) * scale, 0, BINS - 1);
}

/* Moves the left side's triangles to the front and counts them. `centres` bounds twice each box's centre. */
static uint32_t partition(brdf_occluder *triangles, uint32_t count, const brdf_box *centres) {
    int axis = 0;
    for (int k = 1; k < 3; k++)
        if (centres->high[k] - centres->low[k] > centres->high[axis] - centres->low[axis])
            axis = k;
    float start = centres->low[axis], scale = BINS / (centres->high[axis] - start);
    bin bins[BINS];
    for (int k = 0; k < BINS; k++)
        bins[k] = (bin){empty_box, 0};
    for (uint32_t k = 0; k < count; k++) {
        bin one = {box_of(&triangles[k]), 1};
        merge(&bins[bin_of(&one.box, axis, start, scale)], &one);
    }
    int plane = cheapest_plane(bins);
    uint32_t left = 0;
    for (uint32_t k = 0; k < count; k++) {
        brdf_occluder triangle = triangles[k];
        brdf_box box = box_of(&triangle);
        if (bin_of(&box, axis, start, scale) < plane) {
            triangles[k] = triangles[left];
            triangles[left++] = triangle;
        }
    }
    return left;
}

/* Returns the first node that the subtree left unused. With a `queue`, it stops at SHARED_DEPTH. */
static uint32_t build(brdf_occluders *tree, subtree part, int depth, builder *queue) {
    if (queue && depth == SHARED_DEPTH) {
        queue->pending[queue->pending_count++] = part;
        return part.free_node + 2 * part.count - 2;
    }
    brdf_occluder *triangles = tree->triangles + part.first;
    brdf_box bounds = empty_box, centres = empty_box;
    for (uint32_t k = 0; k < part.count; k++) {
        brdf_box box = box_of(&triangles[k]);
        const float centre[3] = {box.low[0] + box.high[0], box.low[1] + box.high[1],
                                 box.low[2] + box.high[2]};
        enclose(&bounds, box.low, box.high);
        enclose(&centres, centre, centre);
    }
    if (part.count <= LEAF_TRIANGLES) {
        tree->nodes[part.node] = (brdf_tree_node){bounds, part.first, part.count};
        return part.free_node;
    }
    uint32_t left = depth < HALVING_DEPTH ? partition(triangles, part.count, &centres) : 0,
             child = part.free_node;
    if (!left)
        left = part.count / 2;
    tree->nodes[part.node] = (brdf_tree_node){bounds, child, 0};
    uint32_t free_node = build(tree, (subtree){child, child + 2, part.first, left}, depth + 1, queue);
    return build(tree, (subtree){child + 1, free_node, part.first + left, part.count - left}, depth + 1,
                 queue);
}

static void build_pending(void *context, size_t index, int worker) {
    (void)worker;
    const builder *queue = context;
    build(queue->tree, queue->pending[index], SHARED_DEPTH, NULL);
}

static vec3 to_world(const float m[3][4], vec3 p) {
    return (vec3){vec3_dot(vec3_load(m[0]), p) + m[0][3], vec3_dot(vec3_load(m[1]), p) + m[1][3],
                  vec3_dot(vec3_load(m[2]), p) + m[2][3]};
}

bool brdf_is_there(const brdf_occluders *occluders, uint32_t cutout, const float weights[3]) {
    const brdf_occluder_cutout *own = &occluders->cutouts[cutout - 1];
    const float sum = weights[0] + weights[1] + weights[2];
    if (sum == 0)
        return false;
    const float second = weights[1] / sum, third = weights[2] / sum;
    float uv[2];
    for (int k = 0; k < 2; k++)
        uv[k] = own->uvs[0][k] + second * (own->uvs[1][k] - own->uvs[0][k]) +
                third * (own->uvs[2][k] - own->uvs[0][k]);
    return brdf_cutout_covers(own->cutout, uv[0], uv[1]);
}

void brdf_add_occluder(brdf_occluders *occluders, brdf_occluder triangle) {
    const brdf_box box = box_of(&triangle);
    enclose(&occluders->bounds, box.low, box.high);
    occluders->triangles[occluders->count++] = triangle;
}

bool brdf_start_subset(const brdf_occluders *all, size_t count, brdf_occluders *subset, brdf_error *error) {
    *subset = (brdf_occluders){.bounds = empty_box, .cutouts = all->cutouts};
    subset->triangles = brdf_allocate_aligned(count, sizeof *subset->triangles, error);
    return subset->triangles;
}

static vec3 polled_centre(const brdf_occluders *occluders, size_t k) {
    const vec3 *c = occluders->triangles[k * occluders->count / POLLED_TRIANGLES].corners;
    return vec3_scale(vec3_add(vec3_add(c[0], c[1]), c[2]), 1.0f / 3);
}

static int compare_floats(const void *a, const void *b) {
    return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

static float quantile(float values[POLLED_TRIANGLES], float share) {
    qsort(values, POLLED_TRIANGLES, sizeof *values, compare_floats);
    return values[(int)(share * (POLLED_TRIANGLES - 1))];
}

vec3 brdf_usual_place(const brdf_occluders *occluders) {
    float x[POLLED_TRIANGLES], y[POLLED_TRIANGLES], z[POLLED_TRIANGLES];
    for (size_t k = 0; k < POLLED_TRIANGLES; k++) {
        const vec3 centre = polled_centre(occluders, k);
        x[k] = centre.x, y[k] = centre.y, z[k] = centre.z;
    }
    return (vec3){quantile(x, 0.5f), quantile(y, 0.5f), quantile(z, 0.5f)};
}

float brdf_polled_distance(const brdf_occluders *occluders, vec3 from, float share) {
    float distances[POLLED_TRIANGLES];
    for (size_t k = 0; k < POLLED_TRIANGLES; k++)
        distances[k] = vec3_length(vec3_sub(polled_centre(occluders, k), from));
    return max_float(quantile(distances, share), 1e-20f);
}

static void add_occluders(const brdf_object *object, brdf_occluders *occluders) {
    const brdf_mesh *mesh = object->mesh;
    for (size_t t = 0; t < object->triangle_count; t++) {
        const uint32_t *indices = mesh->triangles[object->first_triangle + t];
        brdf_occluder triangle = {0};
        for (int k = 0; k < 3; k++)
            triangle.corners[k] = to_world(object->transform, mesh->positions[indices[k]]);
        if (object->cutout.texture) {
            brdf_occluder_cutout *holes = &occluders->cutouts[occluders->cutout_count++];
            holes->cutout = &object->cutout;
            for (int k = 0; k < 3; k++)
                memcpy(holes->uvs[k], mesh->uvs[indices[k]], sizeof holes->uvs[k]);
            triangle.cutout = occluders->cutout_count;
        }
        brdf_add_occluder(occluders, triangle);
    }
}

bool brdf_gather_occluders(const brdf_scene *scene, brdf_occluders *occluders, brdf_error *error) {
    size_t count = 0, cutouts = 0;
    for (size_t k = 0; k < scene->object_count; k++) {
        count += scene->objects[k].triangle_count;
        cutouts += scene->objects[k].cutout.texture ? scene->objects[k].triangle_count : 0;
    }
    occluders->triangles = brdf_allocate_aligned(count, sizeof *occluders->triangles, error);
    occluders->cutouts = brdf_allocate(cutouts, sizeof *occluders->cutouts, error);
    if (!occluders->triangles || !occluders->cutouts)
        return false;
    occluders->bounds = empty_box;
    for (size_t k = 0; k < scene->object_count; k++)
        if (!scene->objects[k].casts_no_shadow)
            add_occluders(&scene->objects[k], occluders);
    return true;
}

bool brdf_build_tree(brdf_occluders *occluders, brdf_pool *pool, brdf_error *error) {
    occluders->nodes = brdf_allocate_aligned(2 * (size_t)occluders->count, sizeof *occluders->nodes, error);
    if (!occluders->nodes)
        return false;
    builder queue = {.tree = occluders};
    build(occluders, (subtree){0, 2, 0, occluders->count}, 0, &queue);
    brdf_pool_run(pool, queue.pending_count, build_pending, &queue);
    return true;
}

void brdf_occluders_release(brdf_occluders *occluders) {
    free(occluders->neighbours);
    free(occluders->nodes);
    free(occluders->triangles);
    free(occluders->cutouts);
    *occluders = (brdf_occluders){0};
}
