/* Shepard interpolation of logarithms among the nearest samples (Franke and Nielson 1980). Distances are
 * between half and difference vectors (Rusinkiewicz 1998), so that a highlight follows the mirror direction
 * from one measured incidence to the next instead of fading between them. */
#include "factorize/source/interpolation.h"

#include "common/memory.h"
#include "common/random.h"
#include "factorize/source/point_tree.h"

/* Distances are about the radians that wo moves. A place is measured if a sample lies within a few times the
 * usual distance to one, kept between these bounds. */
static const float LEAST_REACH = 0.04f, GREATEST_REACH = 0.2f, COINCIDENT = 1e-5f;
static const float HALF_SCALE = 4, DIFFERENCE_SCALE = 1.4f, LOG_FLOOR = 1e-3f;

typedef struct scatter {
    const brdf_sample *samples;
    brdf_point_tree tree;
    bool isotropic, mirrored;
    float reach2;
} scatter;

/* H is the half vector on a parabolic map. D is wi on another, after the shortest turn that takes the half
 * vector to the normal. Without a tangent, only their lengths and the angle between them remain, and that
 * angle matters as much as the shorter of the two is long. */
static quad position(const scatter *set, vec3 wi, vec3 wo) {
    vec3 sum = vec3_add(wi, wo), across = vec3_scale(vec3_sub(wi, wo), 0.5f);
    float length = vec3_length(sum), to_map = 1 / (length + sum.z + 1e-15f);
    float hx = sum.x * to_map, hy = sum.y * to_map, scale = DIFFERENCE_SCALE / (1 + length / 2);
    float dx = (across.x - hx * across.z) * scale, dy = (across.y - hy * across.z) * scale;
    hx *= HALF_SCALE;
    hy *= HALF_SCALE;
    if (!set->isotropic)
        return (quad){hx, hy, dx, dy};
    float h2 = hx * hx + hy * hy, d2 = dx * dx + dy * dy, lever = 1 / sqrtf(h2 + d2 + 1e-20f);
    float side = (hx * dy - hy * dx) * lever;
    return (quad){sqrtf(h2), sqrtf(d2), (hx * dx + hy * dy) * lever, set->mirrored ? fabsf(side) : side};
}

static void average_coincident(const scatter *set, const brdf_neighbours *nearest, float rgb[3]) {
    double sum[3] = {0}, total = 0;
    for (int k = 0; k < nearest->count && nearest->distance2[k] < COINCIDENT * COINCIDENT; k++) {
        const brdf_sample *sample = &set->samples[nearest->id[k]];
        total += sample->weight;
        for (int c = 0; c < 3; c++)
            sum[c] += (double)sample->weight * sample->value[c];
    }
    for (int c = 0; c < 3; c++)
        rgb[c] = max_float((float)(sum[c] / total), 0);
}

/* The weights (1 / d - 1 / R)^2 fall to zero at the farthest neighbour, so the result is continuous. */
static void blend(const scatter *set, const brdf_neighbours *nearest, float rgb[3]) {
    float beyond = nearest->count ? 0.99f / sqrtf(nearest->distance2[nearest->count - 1]) : 0;
    double sum[3] = {0}, total = 1e-300;
    for (int k = 0; k < nearest->count; k++) {
        const brdf_sample *sample = &set->samples[nearest->id[k]];
        double closeness = 1 / sqrtf(nearest->distance2[k]) - beyond,
               weight = closeness * closeness * sample->weight;
        total += weight;
        for (int c = 0; c < 3; c++)
            sum[c] += weight * log1pf(max_float(sample->value[c], 0) * (1 / LOG_FLOOR));
    }
    for (int c = 0; c < 3; c++)
        rgb[c] = LOG_FLOOR * expm1f((float)(sum[c] / total));
}

static bool evaluate(const void *state, vec3 wi, vec3 wo, float rgb[3]) {
    const scatter *set = state;
    brdf_neighbours nearest, swapped;
    brdf_point_tree_search(&set->tree, position(set, wi, wo), &nearest);
    if (nearest.distance2[0] > set->reach2) {
        brdf_point_tree_search(&set->tree, position(set, wo, wi), &swapped);
        if (swapped.distance2[0] < nearest.distance2[0])
            nearest = swapped;
    }
    if (nearest.distance2[0] < COINCIDENT * COINCIDENT)
        average_coincident(set, &nearest, rgb);
    else
        blend(set, &nearest, rgb);
    return nearest.distance2[0] <= set->reach2;
}

void brdf_nearest_other_samples(const brdf_source *source, size_t index, const brdf_sample *others[2]) {
    const scatter *set = source->state;
    const brdf_sample *own = others[0] = others[1] = &set->samples[index];
    brdf_neighbours nearest;
    brdf_point_tree_search(&set->tree, position(set, vec3_load(own->wi), vec3_load(own->wo)), &nearest);
    for (int k = 0, found = 0; k < nearest.count && found < 2; k++)
        if (nearest.id[k] != index)
            others[found++] = &set->samples[nearest.id[k]];
}

static vec3 cosine_direction(uint64_t *seed) {
    float theta = asinf(sqrtf(random_float(seed)));
    return vec3_from_angles(theta, 2 * BRDF_PI * random_float(seed));
}

static int compare_floats(const void *a, const void *b) {
    return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

static float measure_reach(const scatter *set) {
    float distance2[101];
    uint64_t seed = 1;
    for (size_t k = 0; k < BRDF_COUNT(distance2); k++) {
        vec3 wi = cosine_direction(&seed), wo = cosine_direction(&seed);
        brdf_neighbours nearest;
        brdf_point_tree_search(&set->tree, position(set, wi, wo), &nearest);
        distance2[k] = nearest.distance2[0];
    }
    qsort(distance2, BRDF_COUNT(distance2), sizeof *distance2, compare_floats);
    return clamp_float(3 * sqrtf(distance2[BRDF_COUNT(distance2) / 2]), LEAST_REACH, GREATEST_REACH);
}

static void release(void *state) {
    brdf_point_tree_release(&((scatter *)state)->tree);
    free(state);
}

bool brdf_interpolate_samples(brdf_source *source, brdf_error *error) {
    scatter *set = brdf_allocate(1, sizeof *set, error);
    if (!set)
        return false;
    source->evaluate = evaluate;
    source->state = set;
    source->release = release;
    *set = (scatter){source->samples,
                     {.point_count = source->sample_count},
                     source->isotropy == BRDF_ISOTROPIC,
                     source->one_sided,
                     0};
    if (!(set->tree.points = brdf_allocate_aligned(source->sample_count, sizeof(brdf_point), error)))
        return false;
    for (uint32_t k = 0; k < source->sample_count; k++) {
        quad at = position(set, vec3_load(source->samples[k].wi), vec3_load(source->samples[k].wo));
        set->tree.points[k] = (brdf_point){{at[0], at[1], at[2], at[3]}, k};
    }
    if (!brdf_point_tree_build(&set->tree, error))
        return false;
    float reach = measure_reach(set);
    set->reach2 = reach * reach;
    return true;
}
