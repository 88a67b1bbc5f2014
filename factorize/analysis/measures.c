#include "factorize/analysis/measures.h"

#include "common/memory.h"
#include "common/srgb.h"
#include "factorize/analysis/pairs.h"
#include "factorize/source/source.h"
#include "material/material.h"

enum { SPHERE_SIDE = 192, PAIR_BATCHES = 96, PAIRS_PER_BATCH = 512, MOST_PAIR_ROUNDS = 8 };

/* The relative standard error at which a log-RMS is known well enough. */
#define SETTLED 0.02

static bool source_value(const void *source, vec3 wi, vec3 wo, float rgb[3]) {
    return brdf_source_value(source, wi, wo, rgb);
}

static bool material_value(const void *material, vec3 wi, vec3 wo, float rgb[3]) {
    brdf_material_value(material, wi, wo, rgb);
    return true;
}

brdf_evaluator brdf_source_evaluator(const brdf_source *source) {
    return (brdf_evaluator){source_value, source};
}

brdf_evaluator brdf_material_evaluator(const brdf_material *material) {
    return (brdf_evaluator){material_value, material};
}

/* Each task has its own sum, and they are added in order: the same bits at any thread count. */
typedef struct comparison {
    brdf_evaluator fitted, truth;
    float floor;
    bool crowds_backscatter;
    size_t first_batch;
    struct {
        double squares, count;
    } parts[SPHERE_SIDE];
} comparison;

typedef struct totals {
    double squares, count, parts, squared_parts;
} totals;

/* Adds the tasks' sums to `sum`, and returns its mean square. */
static double mean_square(comparison *job, size_t tasks, brdf_task task, brdf_pool *pool, totals *sum) {
    brdf_pool_run(pool, tasks, task, job);
    for (size_t k = 0; k < tasks; k++, sum->parts++) {
        sum->squares += job->parts[k].squares;
        sum->count += job->parts[k].count;
        sum->squared_parts += job->parts[k].squares * job->parts[k].squares;
    }
    return sum->count > 0 ? sum->squares / sum->count : NAN;
}

/* A sum of n parts x has the variance sum(x^2) - sum(x)^2 / n, and a root halves a relative error. */
static bool is_settled(const totals *sum) {
    double variance = sum->squared_parts - sum->squares * sum->squares / sum->parts;
    return variance <= pow(2 * SETTLED * sum->squares, 2);
}

/* Sets each value, and each weight to whether that is a measurement. A source is faster in bulk. */
static void fill(brdf_evaluator function, brdf_sample *samples, size_t count) {
    if (function.value == source_value) {
        brdf_source_fill(function.context, samples, count);
        return;
    }
    for (brdf_sample *s = samples; s < samples + count; s++)
        s->weight = function.value(function.context, vec3_load(s->wi), vec3_load(s->wo), s->value);
}

/* For a sample that holds the truth. False if either function is unmeasured there. */
static bool fitted_beside(const comparison *job, const brdf_sample *truth, float fitted[3]) {
    return truth->weight > 0 &&
           job->fitted.value(job->fitted.context, vec3_load(truth->wi), vec3_load(truth->wo), fitted);
}

static void compare_pairs(void *context, size_t batch, int worker) {
    (void)worker;
    comparison *job = context;
    brdf_sample pairs[PAIRS_PER_BATCH];
    float weights[PAIRS_PER_BATCH];
    const size_t first = (job->first_batch + batch) * PAIRS_PER_BATCH;
    brdf_direction_pairs(BRDF_PAIRS_TO_JUDGE, first, PAIRS_PER_BATCH, pairs);
    if (job->crowds_backscatter)
        brdf_crowd_backscatter(BRDF_PAIRS_TO_JUDGE, first, PAIRS_PER_BATCH, pairs);
    for (size_t k = 0; k < PAIRS_PER_BATCH; k++)
        weights[k] = pairs[k].weight;
    fill(job->truth, pairs, PAIRS_PER_BATCH);
    double squares = 0, count = 0;
    for (size_t k = 0; k < PAIRS_PER_BATCH; k++) {
        float fitted[3];
        if (!fitted_beside(job, &pairs[k], fitted))
            continue;
        for (int c = 0; c < 3; c++, count += weights[k]) {
            double difference = brdf_log_ratio(fitted[c], pairs[k].value[c], job->floor);
            squares += weights[k] * difference * difference;
        }
    }
    job->parts[batch].squares = squares;
    job->parts[batch].count = count;
}

/* A close fit can have most of its error in one pair of ten thousand, and then needs more rounds. */
double brdf_log_rms(brdf_evaluator fitted, brdf_evaluator truth, float floor, brdf_pool *pool) {
    comparison job = {.fitted = fitted,
                      .truth = truth,
                      .floor = floor,
                      .crowds_backscatter = brdf_has_backscatter_peak(truth, floor) ||
                                            brdf_has_backscatter_peak(fitted, floor)};
    totals sum = {0};
    for (int round = 1;; round++, job.first_batch += PAIR_BATCHES) {
        double square = mean_square(&job, PAIR_BATCHES, compare_pairs, pool, &sum);
        if (round == MOST_PAIR_ROUNDS || is_settled(&sum))
            return sqrt(square);
    }
}

double brdf_log_rms_at_samples(brdf_evaluator fitted, const brdf_sample *samples, size_t count, float floor) {
    double squares = 0, weights = 0;
    for (const brdf_sample *sample = samples; sample < samples + count; sample++) {
        float rgb[3];
        if (!fitted.value(fitted.context, vec3_load(sample->wi), vec3_load(sample->wo), rgb))
            continue;
        for (int c = 0; c < 3; c++) {
            double difference = brdf_log_ratio(rgb[c], sample->value[c], floor);
            squares += sample->weight * difference * difference;
            weights += sample->weight;
        }
    }
    return weights > 0 ? sqrt(squares / weights) : NAN;
}

static const vec3 LIGHTS[] = {{6, 6, 8}, {-7, 3, 7}, {0, -6, 9}, {2, 8, 3}};

/* Writes a pair for each light that reaches a point seen along +z, and returns their number. */
static size_t light_point(vec3 normal, brdf_sample *pairs) {
    vec3 tangent = vec3_unit((vec3){normal.z, 0, -normal.x}), bitangent = vec3_cross(normal, tangent);
    size_t count = 0;
    for (size_t k = 0; k < BRDF_COUNT(LIGHTS); k++) {
        vec3 light = vec3_scale(LIGHTS[k], 1 / vec3_length(LIGHTS[k]));
        pairs[count] = (brdf_sample){
            .wi = {vec3_dot(light, tangent), vec3_dot(light, bitangent), vec3_dot(light, normal)},
            .wo = {tangent.z, bitangent.z, normal.z}};
        count += pairs[count].wi[2] > 1e-4f;
    }
    return count;
}

/* Adds f cos(theta_i) for each pair. False if either function is unmeasured for one. */
static bool shade_both(const comparison *job, const brdf_sample *pair, const brdf_sample *end,
                       float fitted[3], float truth[3]) {
    for (float f[3]; pair < end; pair++) {
        if (!fitted_beside(job, pair, f))
            return false;
        for (int c = 0; c < 3; c++) {
            fitted[c] += f[c] * pair->wi[2];
            truth[c] += pair->value[c] * pair->wi[2];
        }
    }
    return true;
}

static void compare_sphere_row(void *context, size_t row, int worker) {
    (void)worker;
    comparison *job = context;
    brdf_sample pairs[SPHERE_SIDE * BRDF_COUNT(LIGHTS)];
    size_t first_pair[SPHERE_SIDE + 1] = {0}, points = 0;
    for (int column = 0; column < SPHERE_SIDE; column++) {
        float x = ((float)column + 0.5f) * 2 / SPHERE_SIDE - 1, y = ((float)row + 0.5f) * 2 / SPHERE_SIDE - 1;
        float flat = x * x + y * y;
        if (flat >= 0.998f)
            continue;
        size_t first = first_pair[points++];
        first_pair[points] = first + light_point((vec3){x, y, sqrtf(1 - flat)}, pairs + first);
    }
    fill(job->truth, pairs, first_pair[points]);
    double squares = 0, count = 0;
    for (size_t k = 0; k < points; k++) {
        float fitted[3] = {0}, truth[3] = {0};
        if (!shade_both(job, pairs + first_pair[k], pairs + first_pair[k + 1], fitted, truth))
            continue;
        for (int c = 0; c < 3; c++, count++) {
            double difference = srgb_encode(fitted[c]) - srgb_encode(truth[c]);
            squares += difference * difference;
        }
    }
    job->parts[row].squares = squares;
    job->parts[row].count = count;
}

double brdf_sphere_psnr(brdf_evaluator fitted, brdf_evaluator truth, brdf_pool *pool) {
    comparison job = {.fitted = fitted, .truth = truth};
    double square = mean_square(&job, SPHERE_SIDE, compare_sphere_row, pool, &(totals){0});
    return -10 * log10(square < 1e-12 ? 1e-12 : square);
}
