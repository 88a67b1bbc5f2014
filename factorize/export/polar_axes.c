/* Placing a table's angles. The axes start coarse, but pass through the two places where a peak can be
 * arbitrarily sharp: the mirror direction and the light's own. An interval is then halved for as long as the
 * line through its middle differs from the interpolation between its ends, in the light that it carries or in
 * its logarithm. */
#include "factorize/export/polar_grid.h"

#include <string.h>

/* What one interval may misplace, as a share of a block's TIS. On measured paints, metals and
 * retroreflectors this leaves a whole block within about 1%. */
#define TIS_TOLERANCE 0.0015

/* The log-RMS along an interval's middle. An anisotropic table loses more than that between its turns. */
#define ISOTROPIC_TOLERANCE 0.03
#define ANISOTROPIC_TOLERANCE 0.08

/* A list of samples may be read by blending neighbours, which misses by about this share of the step between
 * them. */
#define BLENDING_LOSS 0.12

/* A fit of noisy data is rough at every scale. So for the logarithm's sake an interval is halved only if it
 * is wider than these degrees, or than this share of its distance from a peak. */
#define ROUGH_POLAR_DEGREES 1.5
#define ROUGH_AZIMUTH_DEGREES 3
#define ROUGH_SHARE 0.15

/* In degrees: ten times the rounding of a direction in floats. */
#define LEAST_INTERVAL 1e-4

/* Of all blocks together: about 100 MB of text in colour. */
#define MOST_CELLS 4e6

/* Once both axes are fine, each shows structure that the other had stepped over. */
enum { PASSES = 2 };

void brdf_add_angle(brdf_angles *angles, double degrees) {
    size_t place = 0;
    while (place < angles->count && angles->degrees[place] < degrees - LEAST_INTERVAL / 4)
        place++;
    if (angles->count == BRDF_MOST_GRID_ANGLES ||
        (place < angles->count && angles->degrees[place] < degrees + LEAST_INTERVAL / 4))
        return;
    double *at = angles->degrees + place;
    memmove(at + 1, at, (angles->count++ - place) * sizeof *at);
    *at = degrees;
}

void brdf_add_even_angles(brdf_angles *angles, double first, double step, double last) {
    for (int k = 0; first + k * step <= last; k++)
        brdf_add_angle(angles, first + k * step);
}

/* Near the middle, with no more digits than it needs. */
static double round_middle(const double ends[2]) {
    double unit = pow(10, floor(log10((ends[1] - ends[0]) / 4)));
    return unit * round((ends[0] + ends[1]) / 2 / unit);
}

typedef struct angle {
    float sine, cosine;
} angle;

static angle angle_of(double degrees) {
    return (angle){(float)sin(degrees * BRDF_RADIANS_PER_DEGREE),
                   (float)cos(degrees * BRDF_RADIANS_PER_DEGREE)};
}

/* The state of one axis. */
typedef struct refinement {
    const brdf_polar_grid *grid;
    const brdf_grid_block *blocks;
    size_t block_count;
    bool is_polar;
    brdf_angles *own;
    const brdf_angles *other;
    angle across[BRDF_MOST_GRID_ANGLES]; /* the other axis */
    /* Of the interval after each angle, in tolerances; NaN until it is measured. */
    float excess[BRDF_MOST_GRID_ANGLES];
} refinement;

typedef struct probe {
    float rgb[3];
    float area;  /* the projected solid angle, per square radian of the two axes; 0 under the horizon */
    float chord; /* to the nearest peak */
    bool is_above;
} probe;

static probe probe_at(const refinement *r, const brdf_grid_frame *frame, angle own, angle other) {
    angle polar = r->is_polar ? own : other, azimuth = r->is_polar ? other : own;
    vec3 wo = brdf_grid_direction(
        frame, (vec3){polar.sine * azimuth.cosine, polar.sine * azimuth.sine, polar.cosine});
    probe p = {.is_above = wo.z > BRDF_GRID_LEAST_HEIGHT};
    if (p.is_above) {
        p.area = wo.z * polar.sine;
        p.chord = brdf_chord_to_peak(&r->grid->mean, frame->wi, wo);
        brdf_azimuth_mean_value(&r->grid->mean, frame->wi, wo, p.rgb);
    }
    return p;
}

typedef struct line_errors {
    double light; /* per radian of the interval */
    double squares, area;
} line_errors;

/* A tool may interpolate f, or sum f x area at the cells by the trapezoid rule, so the worse of these counts.
 */
static void add_errors(line_errors *sum, const probe p[3], float along, double weight,
                       const brdf_polar_grid *grid) {
    const float floor = grid->mean.floor;
    float f[3], light[3];
    for (int k = 0; k < 3; k++) {
        f[k] = brdf_brightness(p[k].rgb);
        light[k] = f[k] * p[k].area;
    }
    float misplaced = fabsf(light[0] + along * (light[2] - light[0]) - light[1]);
    if (p[0].is_above && p[2].is_above) {
        misplaced = max_float(misplaced, p[1].area * fabsf(f[0] + along * (f[2] - f[0]) - f[1]));
        double area = weight * p[1].area * brdf_judged_density(p[1].chord);
        double step = grid->shape.about_mirror ? 0 : BLENDING_LOSS * brdf_log_ratio(f[0], f[2], floor);
        for (int c = 0; c < 3; c++) {
            double error =
                brdf_log_ratio(p[0].rgb[c] + along * (p[2].rgb[c] - p[0].rgb[c]), p[1].rgb[c], floor);
            sum->squares += area * (error * error + step * step);
            sum->area += area;
        }
    }
    sum->light += weight * misplaced;
}

static line_errors measure_line(const refinement *r, const brdf_polar_table *table, const double ends[2]) {
    const double middle = round_middle(ends), *across = r->other->degrees;
    const angle lines[3] = {angle_of(ends[0]), angle_of(middle), angle_of(ends[1])};
    const brdf_grid_frame frame =
        brdf_grid_frame_at(r->grid->shape.about_mirror, table->incidence, table->light_azimuth);
    line_errors sum = {0};
    for (size_t k = 0; k < r->other->count; k++) {
        probe probes[3];
        for (int j = 0; j < 3; j++)
            probes[j] = probe_at(r, &frame, lines[j], r->across[k]);
        double weight = (across[k + (k + 1 < r->other->count)] - across[k - (k > 0)]) / 2;
        add_errors(&sum, probes, (float)((middle - ends[0]) / (ends[1] - ends[0])),
                   weight * BRDF_RADIANS_PER_DEGREE, r->grid);
    }
    return sum;
}

static bool is_within_roughness(const refinement *r, const double ends[2]) {
    const double middle = (ends[0] + ends[1]) / 2, peak = !r->is_polar ? 180 * round(middle / 180)
                                                          : r->grid->shape.about_mirror
                                                              ? 0
                                                              : r->blocks->table.incidence;
    return ends[1] - ends[0] <
           fmin(r->is_polar ? ROUGH_POLAR_DEGREES : ROUGH_AZIMUTH_DEGREES, ROUGH_SHARE * fabs(middle - peak));
}

/* The worst block decides on the light. The logarithms are pooled, each block by the light that it catches.
 */
static void measure_interval(void *context, size_t index, int worker) {
    (void)worker;
    refinement *r = context;
    const double *ends = r->own->degrees + index, width = ends[1] - ends[0];
    if (!isnan(r->excess[index]))
        return;
    const bool is_isotropic = r->grid->mean.is_isotropic;
    const double sides = is_isotropic && r->grid->shape.about_mirror ? 2 : 1;
    double share = 0, squares = 0, area = 0;
    for (size_t k = 0; k < r->block_count && width >= 2 * LEAST_INTERVAL; k++) {
        const brdf_grid_block *block = &r->blocks[k];
        line_errors line = measure_line(r, &block->table, ends);
        double tis = brdf_brightness(block->tis),
               caught = cos(block->table.incidence * BRDF_RADIANS_PER_DEGREE);
        share = tis > 0 ? fmax(share, sides * line.light * width * BRDF_RADIANS_PER_DEGREE / tis) : share;
        squares += caught * line.squares;
        area += caught * line.area;
    }
    double log_rms = area > 0 && !is_within_roughness(r, ends) ? sqrt(squares / area) : 0;
    r->excess[index] = (float)fmax(share / TIS_TOLERANCE,
                                   log_rms / (is_isotropic ? ISOTROPIC_TOLERANCE : ANISOTROPIC_TOLERANCE));
}

/* 1, or more where there is no room to halve every interval that needs it. */
static float threshold_for(const refinement *r) {
    double room = MOST_CELLS / (double)r->grid->block_count / (double)r->other->count;
    double spare = fmax(fmin(room, BRDF_MOST_GRID_ANGLES) - (double)r->own->count, 0);
    for (int doublings = 0;; doublings++) {
        float threshold = ldexpf(1, doublings);
        size_t wanted = 0;
        for (size_t k = 0; k + 1 < r->own->count; k++)
            wanted += r->excess[k] > threshold;
        if ((double)wanted <= spare)
            return threshold;
    }
}

/* Returns whether any interval was halved. */
static bool halve_intervals(refinement *r, brdf_pool *pool) {
    brdf_angles *own = r->own;
    const size_t before = own->count;
    for (size_t k = 0; k < r->other->count; k++)
        r->across[k] = angle_of(r->other->degrees[k]);
    brdf_pool_run(pool, before - 1, measure_interval, r);
    const float threshold = threshold_for(r);
    for (size_t k = before - 1; k-- > 0;)
        if (r->excess[k] > threshold) {
            memmove(r->excess + k + 1, r->excess + k, (own->count - 1 - k) * sizeof *r->excess);
            r->excess[k] = r->excess[k + 1] = NAN;
            brdf_add_angle(own, round_middle(own->degrees + k));
        }
    return own->count > before;
}

static void start_axes(const brdf_polar_grid *grid, const brdf_grid_block *first, size_t count,
                       brdf_polar_axes *axes) {
    const bool about_mirror = grid->shape.about_mirror, is_isotropic = grid->mean.is_isotropic;
    for (size_t k = 0; k < count; k++)
        brdf_add_angle(&axes->polar, first[k].table.incidence * (about_mirror ? 2 : 1));
    brdf_add_even_angles(&axes->polar, 0, 5, about_mirror ? 180 : 85);
    if (!about_mirror)
        brdf_add_angle(&axes->polar, BRDF_GRID_LAST_THETA);
    brdf_add_even_angles(&axes->azimuth, 0, 10, about_mirror && is_isotropic ? 180 : 360);
}

void brdf_choose_axes(const brdf_polar_grid *grid, const brdf_grid_block *first, size_t count,
                      brdf_polar_axes *axes, brdf_pool *pool) {
    start_axes(grid, first, count, axes);
    refinement polar = {grid, first, count, .is_polar = true, .own = &axes->polar, .other = &axes->azimuth};
    refinement azimuth = {grid, first, count, .own = &axes->azimuth, .other = &axes->polar};
    for (int pass = 0; pass < PASSES; pass++) {
        for (size_t k = 0; k < BRDF_MOST_GRID_ANGLES; k++)
            polar.excess[k] = azimuth.excess[k] = NAN;
        for (bool halved = true; halved;) {
            halved = halve_intervals(&polar, pool);
            halved |= halve_intervals(&azimuth, pool);
        }
    }
}
