#include "factorize/readers/polar_table.h"

#include "common/limits.h"

#define DEGREE BRDF_RADIANS_PER_DEGREE

/* Instruments stop short of the horizon, at about 70 degrees, and the rest is filled with zeros. */
static const double PADDING_COSINE = 0.35;

/* Rounded angles of 90 degrees land within this of the horizon. */
static const double HORIZON_COSINE = 1e-5;

/* Rings may be 20 degrees apart, and the cosine's kink at the horizon lies between them. */
static const double QUADRATURE_DEGREES = 2;
enum { MOST_QUADRATURE_STEPS = 45 };

/* The directions at one azimuth are cos p `pole` + sin p `outward`. */
typedef struct meridian {
    double pole[3], outward[3];
} meridian;

static meridian meridian_at(const brdf_polar_table *table, size_t azimuth) {
    double t = table->tilt * DEGREE, a = table->azimuths[azimuth] * DEGREE;
    return (meridian){{-sin(t), 0, cos(t)}, {cos(a) * cos(t), sin(a), cos(a) * sin(t)}};
}

static double component(const meridian *line, int axis, double polar_degrees) {
    return cos(polar_degrees * DEGREE) * line->pole[axis] + sin(polar_degrees * DEGREE) * line->outward[axis];
}

/* f is linear between rings, and holds its last value over gaps and toward the horizon. */
static double integrate_meridian(const brdf_polar_table *table, size_t azimuth, const float *values) {
    meridian line = meridian_at(table, azimuth);
    float of_light = (float)cos(table->incidence * DEGREE);
    double sum = 0, before = 0, from = 0;
    for (size_t ring = 0; ring < table->polar_count; ring++) {
        double to = table->polars[ring];
        double z = component(&line, 2, to), divisor = brdf_cosine_divisor(table->cosine, of_light, (float)z);
        double value =
            isfinite(values[ring]) && fmin(z, divisor) > HORIZON_COSINE ? values[ring] / divisor : before;
        before = ring ? before : value;
        int steps = (int)fmin(ceil(fabs(to - from) / QUADRATURE_DEGREES), MOST_QUADRATURE_STEPS);
        for (int k = 0; k < steps; k++) {
            double along = (k + 0.5) / steps, polar = from + along * (to - from);
            sum += (before + along * (value - before)) * fmax(component(&line, 2, polar), 0) *
                   fabs(sin(polar * DEGREE) * (to - from)) * DEGREE / steps;
        }
        before = value;
        from = to;
    }
    return sum;
}

double brdf_polar_albedo(const brdf_polar_table *table, size_t channel) {
    const double *azimuths = table->azimuths;
    size_t last = table->azimuth_count - 1;
    double span = fabs(azimuths[last] - azimuths[0]), closing = span > 180 ? fmax(360 - span, 0) : 0;
    double sum = 0, total = 0;
    for (size_t k = 0; k <= last; k++) {
        double weight = !last ? 1
                              : (k ? fabs(azimuths[k] - azimuths[k - 1]) : closing) +
                                    (k < last ? fabs(azimuths[k + 1] - azimuths[k]) : closing);
        const float *values = table->values + channel * table->channel_stride + k * table->polar_count;
        sum += weight * integrate_meridian(table, k, values);
        total += weight;
    }
    return total > 0 ? 2 * BRDF_PI * sum / total : 0;
}

static bool is_lit(const brdf_polar_table *table, size_t channels, size_t cell) {
    for (size_t c = 0; c < channels; c++)
        if (fabsf(table->values[c * table->channel_stride + cell]) > 0)
            return true;
    return false;
}

/* Whether the cell copies another with the same direction: every azimuth meets at the pole, and 360 is 0. */
static bool repeats(const brdf_polar_table *table, size_t channels, size_t azimuth, size_t ring) {
    if (!azimuth || (table->polars[ring] != 0 && table->azimuths[azimuth] != table->azimuths[0] + 360))
        return false;
    for (size_t c = 0; c < channels; c++) {
        const float *first = table->values + c * table->channel_stride + ring;
        if (first[azimuth * table->polar_count] != *first)
            return false;
    }
    return true;
}

/* Rings may have been measured about the normal or the mirror direction, which a file may have on either
 * side. */
enum { POLES = 3 };

typedef struct reach {
    vec3 poles[POLES];
    float least_cosines[POLES]; /* of the cells that are lit */
} reach;

static vec3 direction_at(const meridian *line, double polar) {
    return (vec3){(float)component(line, 0, polar), (float)component(line, 1, polar),
                  (float)component(line, 2, polar)};
}

static reach find_reach(const brdf_polar_table *table, size_t channels) {
    double tilt = table->incidence * DEGREE;
    reach found = {{{0, 0, 1}, vec3_from_angles(tilt, 0), vec3_from_angles(-tilt, 0)}, {1, 1, 1}};
    for (size_t azimuth = 0; table->is_filled_with_zeros && azimuth < table->azimuth_count; azimuth++) {
        meridian line = meridian_at(table, azimuth);
        for (size_t ring = 0; ring < table->polar_count; ring++) {
            vec3 wo = direction_at(&line, table->polars[ring]);
            for (int k = 0; k < POLES && is_lit(table, channels, azimuth * table->polar_count + ring); k++)
                found.least_cosines[k] = min_float(vec3_dot(wo, found.poles[k]), found.least_cosines[k]);
        }
    }
    return found;
}

/* A table that is lit nowhere, or at one pole alone, has no last ring. */
static bool is_beyond(const reach *lit, vec3 wo) {
    const float rounding = 1e-6f;
    bool is_outside = false;
    for (int k = 0; k < POLES; k++) {
        if (lit->least_cosines[k] > 1 - rounding)
            return false;
        is_outside |= vec3_dot(wo, lit->poles[k]) < lit->least_cosines[k] - rounding;
    }
    return is_outside;
}

static bool collect_meridian(const brdf_polar_table *table, const reach *measured, size_t azimuth,
                             bool mirror, brdf_collector *collector) {
    size_t channels = collector->channels.count, first = azimuth * table->polar_count,
           lit = table->polar_count;
    while (lit && !is_lit(table, channels, first + lit - 1))
        lit--;
    meridian line = meridian_at(table, azimuth);
    float cosine = (float)cos(table->light_azimuth * DEGREE),
          sine = (float)sin(table->light_azimuth * DEGREE);
    vec3 wi = vec3_from_angles(table->incidence * DEGREE, table->light_azimuth * DEGREE);
    for (size_t ring = 0; ring < table->polar_count; ring++) {
        double polar = table->polars[ring], values[BRDF_MAX_CHANNELS];
        vec3 wo = direction_at(&line, polar);
        bool above = wo.z > HORIZON_COSINE;
        if (above && ((ring >= lit && wo.z < PADDING_COSINE) || is_beyond(measured, wo) ||
                      repeats(table, channels, azimuth, ring))) {
            collector->source->skipped[BRDF_SKIP_PADDING]++;
            continue;
        }
        for (size_t c = 0; c < channels; c++)
            values[c] = table->values[c * table->channel_stride + first + ring];
        if (!brdf_collect(collector, wi, turn_about_normal(wo, cosine, sine), values, 1))
            return false;
        wo.y = -wo.y;
        if (mirror && above && fabsf(wo.y) > 1e-6f &&
            !brdf_collect(collector, wi, turn_about_normal(wo, cosine, sine), values, 1))
            return false;
    }
    return true;
}

bool brdf_collect_polar(const brdf_polar_table *table, bool mirror, brdf_collector *collector) {
    const reach measured = find_reach(table, collector->channels.count);
    for (size_t azimuth = 0; azimuth < table->azimuth_count; azimuth++)
        if (!collect_meridian(table, &measured, azimuth, mirror, collector))
            return false;
    return true;
}
