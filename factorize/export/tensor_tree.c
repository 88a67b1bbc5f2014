/* Growing a tensor tree (Ward et al. 2012). Its cells are constant, so a node loses the variance of ln f
 * among its cells times its share of all pairs of directions. The nodes that lose most are halved first, and
 * those near the highlight or on another peak count for more. */
#include "factorize/export/tensor_tree.h"

#include "common/memory.h"
#include "factorize/analysis/albedo.h"

/* Growth ends at this estimate of the log-RMS, which falls short by a third, or at this many cells, which are
 * about 80 MB of text in colour. */
#define WANTED_LOG_RMS 0.02
enum { MOST_CELLS = 4000000 };

/* All nodes are halved down to the first depth. At the second, a cell is 0.007 degrees wide. */
enum { EVEN_DEPTH = 3, MOST_DEPTH = 13 };

/* A square is quartered toward a peak that is this much brighter than its centre, this many times at most. */
#define PEAK_RATIO 1.3f
enum { MOST_QUARTERINGS = 12 };

/* The inverse of the concentric map (Shirley and Chiu 1997), which keeps projected solid angle. */
static vec3 direction_of(double u, double v) {
    const double a = 2 * u - 1, b = 2 * v - 1;
    const bool wide = fabs(a) > fabs(b);
    const double radius = wide ? a : b;
    const float angle = radius != 0 ? (float)(BRDF_PI / 4 * (wide ? b : a) / radius) : 0;
    const float along = (float)radius * cosf(angle), across = (float)radius * sinf(angle);
    return (vec3){wide ? along : across, wide ? across : along, (float)sqrt(1 - radius * radius)};
}

/* A light, and the places in the square of its mirror direction and of its own. */
typedef struct light {
    const brdf_azimuth_mean *mean;
    vec3 wi;
    double peaks[2][2];
} light;

static light light_at(const brdf_tensor_tree *tree, const double *point) {
    const double u = tree->dimensions == 3 ? 1 - point[0] : point[0],
                 v = tree->dimensions == 3 ? 0.5 : point[1];
    return (light){&tree->mean, direction_of(1 - u, 1 - v), {{u, v}, {1 - u, 1 - v}}};
}

static vec3 value_at(const light *from, const double point[2]) {
    float rgb[3];
    brdf_azimuth_mean_value(from->mean, from->wi, direction_of(point[0], point[1]), rgb);
    return vec3_load(rgb);
}

static float brightness(vec3 f) {
    return (f.x + f.y + f.z) / 3;
}

/* A peak that is narrower than the square keeps its light in this way. The square's own centre may be the
 * very peak, so a corner shows whether there is one. */
static vec3 mean_over_square(const light *from, const double centre[2], double side, int quarterings) {
    bool is_peaked = false;
    for (int k = 0; k < 2 && quarterings < MOST_QUARTERINGS; k++) {
        const double *peak = from->peaks[k];
        if (is_peaked || fmax(fabs(peak[0] - centre[0]), fabs(peak[1] - centre[1])) > 1.01 * side)
            continue;
        const double aside[2] = {centre[0] + copysign(side, centre[0] - peak[0]) / 4,
                                 centre[1] + copysign(side, centre[1] - peak[1]) / 4};
        is_peaked = brightness(value_at(from, peak)) > PEAK_RATIO * brightness(value_at(from, aside));
    }
    if (!is_peaked)
        return value_at(from, centre);
    vec3 sum = {0};
    for (int k = 0; k < 4; k++) {
        const double quarter[2] = {centre[0] + (k & 1 ? side : -side) / 4,
                                   centre[1] + (k & 2 ? side : -side) / 4};
        sum = vec3_add(sum, mean_over_square(from, quarter, side / 2, quarterings + 1));
    }
    return vec3_scale(sum, 0.25f);
}

/* Of three dimensions, the upper half of axis 0 stands for no light. */
static bool is_unused(const brdf_tensor_tree *tree, const brdf_tree_node *node) {
    return tree->dimensions == 3 && node->depth && node->corner[0] >> (node->depth - 1);
}

/* Among cosine-distributed pairs. Of three dimensions, axis 0 is (1 - sin theta_i) / 2, and light near the
 * normal counts as it would at 30 degrees: it is rare in the sky, but not in a lab. */
static double share_of(const brdf_tensor_tree *tree, const brdf_tree_node *node) {
    const double side = ldexp(1, -node->depth), volume = pow(side, tree->dimensions);
    return tree->dimensions == 3 ? volume * 4 * fmax(1 - 2 * (node->corner[0] + 0.5) * side, 0.5) : volume;
}

static double log_variance(const brdf_tensor_tree *tree, const vec3 *cells) {
    double sums[3] = {0}, squares = 0, count = (double)tree->halves;
    for (size_t k = 0; k < tree->halves; k++) {
        float rgb[3];
        vec3_store(rgb, cells[k]);
        for (int c = 0; c < 3; c++) {
            double logarithm = brdf_floored_log(rgb[c], tree->mean.floor);
            sums[c] += logarithm;
            squares += logarithm * logarithm;
        }
    }
    return fmax(squares - (sums[0] * sums[0] + sums[1] * sums[1] + sums[2] * sums[2]) / count, 0) /
           (3 * count);
}

/* The rim of the square is the horizon. The centres of wide cells are far from it in degrees, and would miss
 * all that happens there. So a cell at the rim is also tried near it, for about this share of its volume. */
#define RIM_SHARE 0.0625

static double squared_error_at_rim(const brdf_tensor_tree *tree, const double *centre, double side,
                                   vec3 cell) {
    double point[BRDF_TREE_MOST_DIMENSIONS] = {0};
    bool is_at_rim = false;
    for (int axis = 0; axis < tree->dimensions; axis++) {
        const bool low = centre[axis]<side, high = centre[axis]> 1 - side;
        point[axis] = low ? RIM_SHARE * side : high ? 1 - RIM_SHARE * side : centre[axis];
        is_at_rim |= low || high;
    }
    if (!is_at_rim)
        return 0;
    const light from = light_at(tree, point);
    const float f = brightness(value_at(&from, point + tree->dimensions - 2));
    return RIM_SHARE * pow(brdf_log_ratio(brightness(cell), f, tree->mean.floor), 2);
}

typedef struct growth {
    brdf_tensor_tree *tree;
    size_t first_new;
    float typical; /* the mean of f */
} growth;

/* Between neighbouring cells ln f varies three times as much as within one, where it is a linear slope. */
static void fill_node(void *context, size_t index, int worker) {
    (void)worker;
    const growth *g = context;
    const brdf_tensor_tree *tree = g->tree;
    brdf_tree_node *node = &tree->nodes[g->first_new + index];
    vec3 *cells = tree->cells + (g->first_new + index) * tree->halves;
    const double side = ldexp(0.5, -node->depth);
    float mean = 0, chord = 0;
    double at_rim = 0;
    for (size_t k = 0; k < tree->halves; k++) {
        double point[BRDF_TREE_MOST_DIMENSIONS] = {0};
        for (int axis = 0; axis < tree->dimensions; axis++)
            point[axis] = (2 * node->corner[axis] + (double)(k >> axis & 1) + 0.5) * side;
        const light from = light_at(tree, point);
        const double *view = point + tree->dimensions - 2;
        cells[k] = is_unused(tree, node) ? (vec3){0} : mean_over_square(&from, view, side, 0);
        at_rim += squared_error_at_rim(tree, point, side, cells[k]) / (double)tree->halves;
        mean += brightness(cells[k]) / (float)tree->halves;
        chord +=
            brdf_chord_to_peak(&tree->mean, from.wi, direction_of(view[0], view[1])) / (float)tree->halves;
    }
    if (is_unused(tree, node) || node->depth == MOST_DEPTH)
        return;
    const double weight = max_float(brdf_judged_density(chord), sqrtf(mean / g->typical) / 2);
    const bool is_first = !(node->corner[0] | node->corner[1] | node->corner[2] | node->corner[3]);
    node->loss = node->depth < (is_first ? BRDF_TREE_CORNER_DEPTH : EVEN_DEPTH)
                     ? INFINITY
                     : (float)(share_of(tree, node) * weight * (log_variance(tree, cells) / 3 + at_rim));
}

static bool add_nodes(brdf_tensor_tree *tree, size_t count, brdf_error *error) {
    return brdf_reserve(&tree->nodes, &tree->node_capacity, tree->count + count, sizeof *tree->nodes,
                        error) &&
           brdf_reserve(&tree->cells, &tree->cell_capacity, (tree->count + count) * tree->halves,
                        sizeof *tree->cells, error);
}

static bool halve(brdf_tensor_tree *tree, size_t index, brdf_error *error) {
    if (!add_nodes(tree, tree->halves, error))
        return false;
    brdf_tree_node *node = &tree->nodes[index];
    node->first_half = (uint32_t)tree->count;
    node->loss = 0;
    for (size_t k = 0; k < tree->halves; k++) {
        brdf_tree_node *half = &tree->nodes[tree->count++];
        *half = (brdf_tree_node){.depth = node->depth + 1};
        for (int axis = 0; axis < tree->dimensions; axis++)
            half->corner[axis] = 2 * node->corner[axis] + (k >> axis & 1);
    }
    return true;
}

/* The least loss for which a node is halved in this round, or NaN once the tree is finished. */
static float next_threshold(const brdf_tensor_tree *tree) {
    double total = 0;
    float worst = 0;
    for (size_t k = 0; k < tree->count; k++) {
        total += tree->nodes[k].loss;
        worst = max_float(worst, tree->nodes[k].loss);
    }
    const float threshold = worst / 1.5f;
    size_t count = tree->count;
    for (size_t k = 0; k < tree->count; k++)
        count += tree->nodes[k].loss >= threshold ? tree->halves : 0;
    return total > WANTED_LOG_RMS * WANTED_LOG_RMS && count * tree->halves <= MOST_CELLS ? threshold : NAN;
}

bool brdf_grow_tree(brdf_tensor_tree *tree, brdf_export_job *job) {
    *tree = (brdf_tensor_tree){.mean = brdf_find_azimuth_mean(job)};
    tree->dimensions = tree->mean.is_isotropic ? 3 : 4;
    tree->halves = (size_t)1 << tree->dimensions;
    if (!add_nodes(tree, 1, job->error))
        return false;
    tree->nodes[tree->count++] = (brdf_tree_node){.loss = INFINITY};
    float albedo[3];
    brdf_albedo(brdf_material_evaluator(job->material), BRDF_PI_F / 4, albedo);
    growth g = {tree, 0, brdf_brightness(albedo) / BRDF_PI_F + tree->mean.floor};
    for (float threshold; !isnan(threshold = next_threshold(tree));) {
        g.first_new = tree->count;
        for (size_t k = 0; k < g.first_new; k++)
            if (tree->nodes[k].loss >= threshold && !halve(tree, k, job->error))
                return false;
        brdf_pool_run(job->pool, tree->count - g.first_new, fill_node, &g);
    }
    return true;
}

void brdf_release_tree(brdf_tensor_tree *tree) {
    free(tree->nodes);
    free(tree->cells);
}
