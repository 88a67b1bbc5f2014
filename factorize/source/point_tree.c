/* A k-d tree that halves the longest side of each node's bounding box. That needs no sorting, and the depth
 * is bounded by the range of the coordinates whatever the count of points. */
#include "factorize/source/point_tree.h"

#include "common/memory.h"

enum { LEAF_POINTS = 24, MOST_COINCIDENT_POINTS = 256 };

/* A box smaller than this holds one point, repeated. */
static const float SMALLEST_SIDE = 4e-6f;

typedef struct brdf_point_node {
    float low[4], high[4];
    uint32_t first, count; /* of a leaf's points; an inner node has count 0 and its two children at `first` */
} node;

static node enclose(const brdf_point *points, size_t first, size_t count) {
    quad low = quad_load(points[first].at), high = low;
    for (size_t k = first + 1; k < first + count; k++) {
        low = quad_min(low, quad_load(points[k].at));
        high = quad_max(high, quad_load(points[k].at));
    }
    return (node){{low[0], low[1], low[2], low[3]},
                  {high[0], high[1], high[2], high[3]},
                  (uint32_t)first,
                  (uint32_t)count};
}

/* Swaps at every step, which costs less than a branch that goes either way. */
static size_t partition(brdf_point *points, size_t count, int axis, float middle) {
    size_t below = 0;
    for (size_t k = 0; k < count; k++) {
        brdf_point point = points[k];
        points[k] = points[below];
        points[below] = point;
        below += point.at[axis] < middle;
    }
    return below;
}

static bool split(brdf_point_tree *tree, size_t index, brdf_error *error) {
    node whole = tree->nodes[index];
    int axis = 0;
    for (int j = 1; j < 4; j++)
        axis = whole.high[j] - whole.low[j] > whole.high[axis] - whole.low[axis] ? j : axis;
    if (whole.count <= LEAF_POINTS || whole.high[axis] - whole.low[axis] < SMALLEST_SIDE)
        return true;
    if (!brdf_reserve(&tree->nodes, &tree->node_capacity, tree->node_count + 2, sizeof(node), error))
        return false;
    float middle = (whole.low[axis] + whole.high[axis]) / 2;
    size_t below = partition(tree->points + whole.first, whole.count, axis, middle), child = tree->node_count;
    tree->node_count += 2;
    tree->nodes[index].first = (uint32_t)child;
    tree->nodes[index].count = 0;
    tree->nodes[child] = enclose(tree->points, whole.first, below);
    tree->nodes[child + 1] = enclose(tree->points, whole.first + below, whole.count - below);
    return split(tree, child, error) && split(tree, child + 1, error);
}

bool brdf_point_tree_build(brdf_point_tree *tree, brdf_error *error) {
    if (!brdf_reserve(&tree->nodes, &tree->node_capacity, 1, sizeof(node), error))
        return false;
    tree->nodes[tree->node_count++] = enclose(tree->points, 0, tree->point_count);
    return split(tree, 0, error);
}

static float length2(quad v) {
    v *= v;
    return (v[0] + v[2]) + (v[1] + v[3]);
}

static float distance2_to_box(const node *box, quad at) {
    return length2(at - quad_min(quad_max(at, quad_load(box->low)), quad_load(box->high)));
}

static void consider(brdf_neighbours *nearest, float distance2, uint32_t id) {
    int k = nearest->count < BRDF_NEIGHBOURS ? nearest->count++ : BRDF_NEIGHBOURS - 1;
    for (; k && nearest->distance2[k - 1] > distance2; k--) {
        nearest->distance2[k] = nearest->distance2[k - 1];
        nearest->id[k] = nearest->id[k - 1];
    }
    nearest->distance2[k] = distance2;
    nearest->id[k] = id;
}

static void search(const brdf_point_tree *tree, const node *box, quad at, brdf_neighbours *nearest) {
    const float *farthest = &nearest->distance2[BRDF_NEIGHBOURS - 1];
    for (uint32_t k = 0; k < box->count && k < MOST_COINCIDENT_POINTS; k++) {
        const brdf_point *point = &tree->points[box->first + k];
        float distance2 = length2(quad_load(point->at) - at);
        if (distance2 < *farthest)
            consider(nearest, distance2, point->id);
    }
    if (box->count)
        return;
    const node *children = &tree->nodes[box->first];
    const float distance2[2] = {distance2_to_box(children, at), distance2_to_box(children + 1, at)};
    int nearer = distance2[1] < distance2[0];
    if (distance2[nearer] < *farthest)
        search(tree, children + nearer, at, nearest);
    if (distance2[!nearer] < *farthest)
        search(tree, children + !nearer, at, nearest);
}

void brdf_point_tree_search(const brdf_point_tree *tree, quad at, brdf_neighbours *nearest) {
    *nearest = (brdf_neighbours){0};
    for (int k = 0; k < BRDF_NEIGHBOURS; k++)
        nearest->distance2[k] = INFINITY;
    search(tree, tree->nodes, at, nearest);
}

void brdf_point_tree_release(brdf_point_tree *tree) {
    free(tree->points);
    free(tree->nodes);
    *tree = (brdf_point_tree){0};
}
