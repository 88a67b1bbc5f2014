#include "factorize/completion/profile.h"

#include "common/memory.h"
#include "factorize/analysis/evaluator.h"
#include "factorize/analysis/floor.h"

/* A knot stands for a few samples, and for more in a large table, so that there are about so many candidates.
 */
enum { SAMPLES_PER_KNOT = 3, CANDIDATES = 1500 };

/* In u. Closer knots would make the prior's matrix singular. Where samples lie further apart than the second
 * figure, each gets a knot of its own. */
#define LEAST_SPACING 2e-3f
#define LONELY_SPACING 0.1f

/* A smaller distance is the rounding of an angle that was meant to be 0. */
#define LEAST_DISTANCE 2e-5f

/* When knots are chosen, a gap of 1 in u counts as an error of this much in the logarithm. */
#define ERROR_OF_A_GAP 0.5f

/* A slope that wanders less than this is straight to the eye. */
#define LEAST_RATE 1e-3

/* Each rate is learned from the bends so many knots to each side, and from a fraction of an imagined one that
 * has the profile's mean rate. Both were chosen on the surfaces of `scripts/bench optical`. */
enum { NEIGHBOURS = 2 };
#define IMAGINED_BENDS 0.3

/* Of the profile's middle. The backward one is pinned, since a constant can move between the two. */
#define FREE_LEVEL 5.0
#define PINNED_LEVEL 0.1

float brdf_find_distance(brdf_distance distance, vec3 wi, vec3 wo) {
    const vec3 sum = vec3_add(wi, wo);
    if (distance == BRDF_BY_PHASE)
        return 2 * atan2f(vec3_length(vec3_sub(wi, wo)), vec3_length(sum));
    const float beta = sqrtf(sum.x * sum.x + sum.y * sum.y);
    return distance == BRDF_BY_BETA ? beta : atan2f(beta, sum.z);
}

static float warp(const brdf_profile *profile, float distance) {
    return logf(distance * distance + profile->core * profile->core) / 2;
}

typedef struct point {
    float u, logarithm;
    bool is_knot;
} point;

static int compare_points(const void *a, const void *b) {
    const point *first = a, *second = b;
    if (first->u != second->u)
        return first->u < second->u ? -1 : 1;
    return (first->logarithm > second->logarithm) - (first->logarithm < second->logarithm);
}

/* Replaces each run of sorted points by its mean, and returns how many are left. */
static size_t merge_points(point *points, size_t count) {
    const size_t run = SAMPLES_PER_KNOT + count / CANDIDATES;
    size_t merged = 0;
    for (size_t first = 0, next; first < count; first = next) {
        double u = 0, logarithm = 0;
        for (next = first; next < count; next++) {
            const float reach = points[next].u - points[first].u;
            if (next - first < run ? reach > LONELY_SPACING : reach > LEAST_SPACING)
                break;
            u += points[next].u;
            logarithm += points[next].logarithm;
        }
        points[merged++] =
            (point){(float)(u / (double)(next - first)), (float)(logarithm / (double)(next - first)), false};
    }
    return merged;
}

/* The point furthest from the line between the knots beside it (Douglas and Peucker 1973); NULL if no point
 * has room. */
static point *worst_point(point *points, size_t count) {
    point *worst = NULL;
    float greatest = 0;
    for (point *left = points, *right; left + 1 < points + count; left = right) {
        for (right = left + 1; !right->is_knot;)
            right++;
        for (point *p = left + 1; p < right; p++) {
            const float gap = min_float(p->u - left->u, right->u - p->u);
            const float line =
                mix_float(left->logarithm, right->logarithm, (p->u - left->u) / (right->u - left->u));
            const float error =
                (fabsf(p->logarithm - line) + ERROR_OF_A_GAP * gap) * sqrtf(right->u - left->u);
            if (gap >= LEAST_SPACING && error > greatest) {
                greatest = error;
                worst = p;
            }
        }
    }
    return worst;
}

static void choose_knots(brdf_profile *profile, point *points, size_t count) {
    /* The tail of a peak at the mirror direction goes on falling. Backscatter ends in a diffuse base. */
    const float end = profile->distance == BRDF_BY_PHASE
                          ? points[count - 1].u + 2 * LEAST_SPACING
                          : warp(profile, profile->distance == BRDF_BY_BETA ? 2 : BRDF_PI_F / 2);
    points[0].is_knot = points[count - 1].is_knot = true;
    point *worst;
    for (int knots = 4; knots < BRDF_MAX_KNOTS && (worst = worst_point(points, count)); knots++)
        worst->is_knot = true;
    profile->knots[profile->count++] = warp(profile, 0);
    for (const point *p = points; p < points + count; p++)
        if (p->is_knot && p->u - profile->knots[profile->count - 1] >= LEAST_SPACING &&
            end - p->u >= LEAST_SPACING)
            profile->knots[profile->count++] = p->u;
    profile->knots[profile->count++] = end;
}

bool brdf_profile_create(brdf_profile *profile, brdf_distance distance, const brdf_completion_input *input,
                         brdf_error *error) {
    *profile = (brdf_profile){.distance = distance, .core = 1};
    point *points = brdf_allocate(input->count, sizeof *points, error);
    if (!points)
        return false;
    for (size_t k = 0; k < input->count; k++) {
        const brdf_sample *sample = &input->samples[k];
        points[k].u = brdf_find_distance(distance, vec3_load(sample->wi), vec3_load(sample->wo));
        points[k].logarithm = brdf_floored_log(brdf_clipped_brightness(sample->value), input->floor);
        if (points[k].u > LEAST_DISTANCE)
            profile->core = min_float(points[k].u, profile->core);
    }
    for (size_t k = 0; k < input->count; k++)
        points[k].u = warp(profile, points[k].u);
    qsort(points, input->count, sizeof *points, compare_points);
    choose_knots(profile, points, merge_points(points, input->count));
    free(points);
    return true;
}

float brdf_profile_position(const brdf_profile *profile, vec3 wi, vec3 wo) {
    const float u = warp(profile, brdf_find_distance(profile->distance, wi, wo)), *knots = profile->knots;
    int low = 0, high = profile->count - 1;
    while (high - low > 1)
        *(u < knots[(low + high) / 2] ? &high : &low) = (low + high) / 2;
    return (float)low + clamp_float((u - knots[low]) / (knots[high] - knots[low]), 0, 0.9999f);
}

/* The change of slope at a knot, as weights of up to three values from `first`. */
typedef struct bend {
    int first, count;
    double weights[3], span;
} bend;

static bend bend_at(const brdf_profile *profile, int knot) {
    const double after = (double)profile->knots[knot + 1] - profile->knots[knot];
    if (!knot) /* The slope that a power law has at the core is as free as a unit of u makes it. */
        return (bend){0, 2, {-1 / after, 1 / after}, 1};
    const double before = (double)profile->knots[knot] - profile->knots[knot - 1];
    return (bend){knot - 1, 3, {1 / before, -1 / before - 1 / after, 1 / after}, (before + after) / 2};
}

void brdf_profile_add_precision(const brdf_profile *profile, const brdf_bending *bending, brdf_matrix block) {
    const double level = profile->distance == BRDF_BY_PHASE ? PINNED_LEVEL : FREE_LEVEL;
    block.entries[profile->count / 2 * (block.stride + 1)] += 1 / (level * level);
    for (int knot = 0; knot + 1 < profile->count; knot++) {
        const bend b = bend_at(profile, knot);
        for (int j = 0; j < b.count; j++)
            for (int i = j; i < b.count; i++)
                block.entries[b.first * (block.stride + 1) + i + j * block.stride] +=
                    b.weights[i] * b.weights[j] / (bending->rates[knot] * b.span);
    }
}

/* MacKay's update, as in posterior.c, with each bend as a part of its own. */
double brdf_profile_learn(const brdf_profile *profile, brdf_bending *bending, const double *values,
                          brdf_matrix covariance) {
    const int bends = profile->count - 1;
    double squares[BRDF_MAX_KNOTS], determined[BRDF_MAX_KNOTS], total = 0;
    for (int knot = 0; knot < bends; knot++) {
        const bend b = bend_at(profile, knot);
        double mean = 0, variance = 0;
        for (int j = 0; j < b.count; j++) {
            mean += b.weights[j] * values[b.first + j];
            for (int i = j; i < b.count; i++)
                variance += (i == j ? 1 : 2) * b.weights[i] * b.weights[j] *
                            covariance.entries[b.first * (covariance.stride + 1) + i + j * covariance.stride];
        }
        squares[knot] = mean * mean / b.span;
        total += determined[knot] = fmin(fmax(1 - variance / (bending->rates[knot] * b.span), 1e-9), 1);
    }
    double near[BRDF_MAX_KNOTS][2] = {{0}}, log_mean = 0, spans = 0;
    for (int knot = 0; knot < bends; knot++) {
        for (int k = knot > NEIGHBOURS ? knot - NEIGHBOURS : 0; k <= knot + NEIGHBOURS && k < bends; k++) {
            const double closeness = 1 - abs(k - knot) / (NEIGHBOURS + 1.0);
            near[knot][0] += closeness * squares[k];
            near[knot][1] += closeness * determined[k];
        }
        const double span = bend_at(profile, knot).span;
        log_mean += span * log(near[knot][0] / near[knot][1] + LEAST_RATE);
        spans += span;
    }
    for (int knot = 0; knot < bends; knot++)
        bending->rates[knot] = LEAST_RATE + (near[knot][0] + IMAGINED_BENDS * exp(log_mean / spans)) /
                                                (near[knot][1] + IMAGINED_BENDS);
    return total + 1;
}
