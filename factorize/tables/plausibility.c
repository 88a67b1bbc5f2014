/* The readings are fitted with a surface that can only be a physical one:
 *
 *     ln f = c + lobe(theta_h) + a G + b F + (a' G + b' F) lobe(theta_h) + backscatter(phase)
 *
 * where G = -ln(cos(theta_i) cos(theta_o)) is foreshortening and F = (1 - cos(theta_d))^2 stands for
 * Fresnel's rise. Every term is reciprocal. The lobe is a sum of falling ramps with weights that are not
 * negative, so it peaks at the mirror direction, and it may only grow toward grazing. With the right angles
 * little is left over; with wrong ones the values look scattered, or peak where no term can. */
#include "factorize/tables/plausibility.h"

#include "common/memory.h"
#include "common/random.h"

#include <string.h>

/* The ramps lie between these quantiles of their angle, which crowd toward the peak. */
static const double LOBE_KNOTS[] = {0, 0.015, 0.04, 0.09, 0.17, 0.28, 0.42, 0.6, 0.8, 1};
static const double BACK_KNOTS[] = {0, 0.02, 0.07, 0.2, 0.5, 1};

enum { LOBE_RAMPS = BRDF_COUNT(LOBE_KNOTS) - 1, BACK_RAMPS = BRDF_COUNT(BACK_KNOTS) - 1, CORE_RAMPS = 5 };
enum {
    FORESHORTENING = LOBE_RAMPS,
    LAYER,
    FRESNEL,
    CORE_G,
    CORE_F,
    SKIRT_G,
    SKIRT_F,
    FIRST_BACK,
    BACK_G = FIRST_BACK + BACK_RAMPS,
    TERM_COUNT,
    TARGET = TERM_COUNT
};
enum { SWEEPS = 150, RINGS = 16, SPOKES = 16 };

/* These were set on the tables of tests/tables and on the real files that docs/tables.md lists. */
static const double NOISE = 0.03;           /* in ln f: a smaller misfit is no evidence */
static const double MILD_BACKSCATTER = 0.1; /* of each ramp, in ln f: any rough surface has that */
static const double RETROREFLECTOR_COST = 0.6, LOST_COST = 3, COSINE_COST = 0.15;
/* Of a table with a row for each wavelength, those within this factor of one are looked at. */
static const double NEAR_WAVELENGTH = 1.08;

typedef struct point {
    vec3 wi, wo;
    double value, half, phase;
} point;

typedef struct probe {
    point points[BRDF_JUDGED_READINGS];
    size_t count, lost, negative;
    double floor;
    double written_sum,
        written_squares; /* of ln(value) before any cosine is divided out, with the lost ones */
    double lost_sum, lost_squares;
    double gram[TERM_COUNT + 1][TERM_COUNT + 1]; /* the covariances of the terms and of ln f */
} probe;

static double angle_between(vec3 a, vec3 b) {
    return atan2((double)vec3_length(vec3_cross(a, b)), (double)vec3_dot(a, b));
}

static bool is_judged(const brdf_readings *readings, size_t k) {
    const float *own = brdf_reading(readings, k), *middle = brdf_reading(readings, readings->count / 2);
    double ratio = (fabsf(own[BRDF_SLOT_WAVELENGTH]) + 1e-9) / (fabsf(middle[BRDF_SLOT_WAVELENGTH]) + 1e-9);
    return own[BRDF_SLOT_WEIGHT] > 0 && own[BRDF_SLOT_POLARIZATION] == middle[BRDF_SLOT_POLARIZATION] &&
           ratio < NEAR_WAVELENGTH && ratio > 1 / NEAR_WAVELENGTH;
}

static void add_point(probe *p, const float *angles, double value, bool from_mirror, brdf_cosine cosine) {
    const double written = log(value + p->floor);
    vec3 wi = brdf_light_of(angles), wo = brdf_view_of(angles, from_mirror);
    p->written_sum += written;
    p->written_squares += written * written;
    if (!(wi.z > 1e-5f && wo.z > 1e-5f)) {
        p->lost++;
        p->lost_sum += written;
        p->lost_squares += written * written;
        return;
    }
    value /= brdf_cosine_divisor(cosine, max_float(wi.z, BRDF_LEAST_DIVISOR_COSINE),
                                 max_float(wo.z, BRDF_LEAST_DIVISOR_COSINE));
    p->points[p->count++] =
        (point){wi, wo, value, angle_between(vec3_add(wi, wo), (vec3){0, 0, 1}), angle_between(wi, wo)};
}

static void take_points(probe *p, const brdf_readings *readings, const brdf_settings *settings,
                        brdf_cosine cosine) {
    size_t judged = 0, chosen[BRDF_JUDGED_READINGS], count = 0;
    for (size_t k = 0; k < readings->count; k++)
        judged += is_judged(readings, k);
    double negative[BRDF_JUDGED_READINGS];
    uint64_t seed = 1;
    for (size_t k = 0; judged && count < BRDF_JUDGED_READINGS; k++) { /* Knuth's selection sampling */
        if (!is_judged(readings, k) || random_bits(&seed) % judged-- >= BRDF_JUDGED_READINGS - count)
            continue;
        chosen[count++] = k;
        if (brdf_brightness(readings, k) < 0)
            negative[p->negative++] = -brdf_brightness(readings, k) * settings->scale;
    }
    p->floor = p->negative ? 4 * brdf_median(negative, p->negative) : 0;
    for (size_t k = 0; k < count; k++) {
        double value = brdf_brightness(readings, chosen[k]) * settings->scale;
        if (value > 0)
            add_point(p, brdf_reading(readings, chosen[k]), value, settings->from_mirror, cosine);
    }
}

static void find_knots(const probe *p, bool of_phase, const double *quantiles, size_t count, double *knots) {
    double angles[BRDF_JUDGED_READINGS];
    for (size_t k = 0; k < p->count; k++)
        angles[k] = of_phase ? p->points[k].phase : p->points[k].half;
    brdf_median(angles, p->count);
    for (size_t k = 0; k < count; k++)
        knots[k] = angles[(size_t)ceil(quantiles[k] * (double)(p->count - 1))];
}

/* From 1 at one knot to 0 at the next. It is no steeper than a float's angles can follow. */
static double ramp(const double *knots, double angle) {
    return fmax(0, fmin(1, 1 - (angle - knots[0]) / fmax(knots[1] - knots[0], 1e-5)));
}

static void find_covariances(probe *p) {
    double lobe_knots[LOBE_RAMPS + 1], back_knots[BACK_RAMPS + 1], means[TERM_COUNT + 1] = {0},
                                                                                      n = (double)p->count;
    find_knots(p, false, LOBE_KNOTS, LOBE_RAMPS + 1, lobe_knots);
    find_knots(p, true, BACK_KNOTS, BACK_RAMPS + 1, back_knots);
    for (const point *at = p->points; at < p->points + p->count; at++) {
        double of_light = fmax(at->wi.z, 0.05), of_view = fmax(at->wo.z, 0.05), core = 0, skirt = 0, back = 0;
        double g = -log(of_light * of_view), f = 4 * pow(1 - cos(at->phase / 2), 2);
        double x[TERM_COUNT + 1] = {[FORESHORTENING] = g,
                                    [LAYER] = -log(of_light + of_view),
                                    [FRESNEL] = f,
                                    [TARGET] = log(at->value + p->floor)};
        for (int k = 0; k < LOBE_RAMPS; k++)
            *(k < CORE_RAMPS ? &core : &skirt) += x[k] = ramp(lobe_knots + k, at->half);
        for (int k = 0; k < BACK_RAMPS; k++)
            back += x[FIRST_BACK + k] = ramp(back_knots + k, at->phase);
        x[CORE_G] = core * g;
        x[CORE_F] = core * f;
        x[SKIRT_G] = skirt * g;
        x[SKIRT_F] = skirt * f;
        x[BACK_G] = back * g;
        for (int i = 0; i <= TERM_COUNT; i++) {
            means[i] += x[i] / n;
            for (int j = 0; j <= TERM_COUNT; j++)
                p->gram[i][j] += x[i] * x[j];
        }
    }
    for (int i = 0; i <= TERM_COUNT; i++)
        for (int j = 0; j <= TERM_COUNT; j++)
            p->gram[i][j] = p->gram[i][j] / n - means[i] * means[j];
}

/* Least squares within bounds, by coordinate descent. Returns the variance that is left. */
static double fit(const probe *p, bool is_retroreflector, double weights[TERM_COUNT]) {
    double least[TERM_COUNT] = {[FORESHORTENING] = -0.3, [BACK_G] = is_retroreflector ? -INFINITY : 0},
           greatest[TERM_COUNT];
    for (int k = 0; k < TERM_COUNT; k++)
        greatest[k] = k < FIRST_BACK || is_retroreflector ? INFINITY : k == BACK_G ? 0 : MILD_BACKSCATTER;
    greatest[FORESHORTENING] = 0.8;
    greatest[LAYER] = 1.5;
    double rest[TERM_COUNT + 1]; /* the covariance of each term with what is left */
    memcpy(rest, p->gram[TARGET], sizeof rest);
    memset(weights, 0, TERM_COUNT * sizeof *weights);
    for (int step = 0; step < SWEEPS * TERM_COUNT; step++) {
        int k = step % TERM_COUNT;
        double change =
            fmin(fmax(weights[k] + rest[k] / (p->gram[k][k] + 1e-6), least[k]), greatest[k]) - weights[k];
        weights[k] += change;
        for (int j = 0; j <= TERM_COUNT; j++)
            rest[j] -= change * p->gram[k][j];
    }
    double variance = rest[TARGET];
    for (int k = 0; k < TERM_COUNT; k++)
        variance -= weights[k] * rest[k];
    return fmax(variance, 0);
}

/* Within 15 degrees of each, under a light that is at least 20 from the normal. */
static bool peaks_at_light(const probe *p) {
    const double near = 0.966, oblique = 0.94, brighter = 1.5;
    double at_light = 0, at_mirror = 0;
    for (const point *at = p->points; at < p->points + p->count; at++) {
        double along = at->wi.x * at->wo.x + at->wi.y * at->wo.y, up = at->wi.z * at->wo.z;
        at_light = fmax(at_light, at->wi.z < oblique && up + along > near ? at->value : 0);
        at_mirror = fmax(at_mirror, at->wi.z < oblique && up - along > near ? at->value : 0);
    }
    return at_mirror > 0 && at_light > brighter * at_mirror;
}

/* By least squares over the pairs of points that lie equally far from the top of the peak, and near it. */
static double find_back_growth(const probe *p) {
    const double near = 2 * BRDF_RADIANS_PER_DEGREE, alike = 0.1;
    const point *end = p->points + p->count, *top = p->points;
    for (const point *at = p->points; at < end; at++)
        top = at->value > top->value ? at : top;
    double products = 0, squares = 0;
    for (const point *a = p->points; a < end; a++)
        for (const point *b = a + 1; a->phase < top->phase + near && b < end; b++)
            if (fabs(a->phase - b->phase) <= alike * a->phase + 1e-5) {
                double foreshortening = logf(b->wi.z * b->wo.z / (a->wi.z * a->wo.z));
                products += foreshortening * log(a->value / b->value);
                squares += foreshortening * foreshortening;
            }
    return squares > 1 ? products / squares : NAN; /* one incidence says nothing */
}

/* Were the scan turned round, the detector would have hidden the lamp where the mirror direction is now. */
static bool is_spike_at_light(const probe *p) {
    const double top = 1 * BRDF_RADIANS_PER_DEGREE, foot = 5 * BRDF_RADIANS_PER_DEGREE, height = 10;
    double at_top = 0, past_foot = 0;
    bool has_mirror_direction = false;
    for (const point *at = p->points; at < p->points + p->count; at++) {
        at_top = fmax(at_top, at->phase < top ? at->value : 0);
        past_foot = fmax(past_foot, at->phase > foot ? at->value : 0);
        has_mirror_direction |= at->phase > foot && at->half < top / 2;
    }
    return has_mirror_direction && at_top > height * past_foot;
}

/* Rings of equal area about the mirror direction, seen from above. */
static size_t ring_of(vec3 wi, vec3 wo) {
    return (size_t)(RINGS * min_float((wi.x + wo.x) * (wi.x + wo.x) + (wi.y + wo.y) * (wi.y + wo.y), 0.999f));
}

/* At the steepest incidences, each ring counts with its median, or else with the next ring's. The innermost
 * holds a highlight that few readings may resolve, so it is left out. */
static double find_least_albedo(const probe *p) {
    const float incidences = 0.15f; /* in cos(theta_i) */
    vec3 steepest = p->points->wi;
    for (const point *at = p->points; at < p->points + p->count; at++)
        steepest = at->wi.z > steepest.z ? at->wi : steepest;
    double levels[RINGS + 1] = {0}, values[BRDF_JUDGED_READINGS], sum = 0;
    for (size_t ring = RINGS - 1; ring > 0; ring--) {
        size_t count = 0;
        for (const point *at = p->points; at < p->points + p->count; at++)
            if (at->wi.z > steepest.z - incidences && ring_of(at->wi, at->wo) == ring)
                values[count++] = at->value;
        levels[ring] = count ? brdf_median(values, count) : levels[ring + 1];
    }
    for (int ring = 0; ring < RINGS; ring++)
        for (int spoke = 0; spoke < SPOKES; spoke++)
            sum += levels[ring_of(steepest, vec3_from_angles(asin(sqrt((ring + 0.5) / RINGS)),
                                                             2 * M_PI * (spoke + 0.5) / SPOKES))];
    return M_PI * sum / (RINGS * SPOKES);
}

brdf_plausibility brdf_judge_readings(const brdf_readings *readings, const brdf_settings *settings,
                                      brdf_cosine cosine) {
    probe p = {0};
    take_points(&p, readings, settings, cosine);
    double all = (double)(p.count + p.lost);
    /* Noise about 0 is small, and logarithms are not. */
    brdf_plausibility found = {.lost = all > 0 ? (double)p.lost / all : 0,
                               .points = p.count,
                               .unexplained = 1,
                               .looks_logarithmic = (double)p.negative > all && p.floor > 0.2};
    found.cost = LOST_COST * found.lost;
    if (!p.count)
        return found;
    find_covariances(&p);
    found.peaks_at_light = peaks_at_light(&p);
    found.least_albedo = find_least_albedo(&p);
    /* Nothing explains a reading that is lost. */
    double mean = p.written_sum / all, spread = sqrt(fmax(p.written_squares / all - mean * mean, 0));
    double of_lost = fmax(p.lost_squares - 2 * mean * p.lost_sum + mean * mean * (double)p.lost, 0) / all;
    double least_cost = INFINITY, weights[TERM_COUNT];
    for (int is_retroreflector = 0; is_retroreflector < 2; is_retroreflector++) {
        double misfit = sqrt(fit(&p, is_retroreflector, weights) * (1 - found.lost) + of_lost);
        double unexplained = hypot(misfit, NOISE) / hypot(spread, NOISE);
        double cost = log(unexplained) + COSINE_COST * fabs(weights[FORESHORTENING] + weights[LAYER] / 2) +
                      (is_retroreflector ? RETROREFLECTOR_COST : 0);
        if (cost < least_cost) {
            least_cost = cost;
            found.misfit = misfit;
            found.unexplained = unexplained;
            found.faces_light = is_retroreflector;
        }
    }
    found.back_growth = found.faces_light ? find_back_growth(&p) : NAN;
    found.is_spike_at_light = is_spike_at_light(&p);
    found.cost += least_cost;
    found.least_cost = log(NOISE / hypot(spread, NOISE));
    return found;
}
