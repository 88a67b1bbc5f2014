#include "report/lobe_rows.h"

#include "common/memory.h"

/* The samples of all lobes take about 8 bytes a number in the page, so 25 MB at most. */
enum { MOST_NUMBERS = 3000000, COLUMNS_BEFORE_BANDS = 11, MOST_DIRECTIONS = 1500 };

/* The samples of a scan share its incidence if they are this near, as in brdf_find_incidences. */
#define SAME_INCIDENCE 1.0

/* A curve's step is this share of its distance from the nearer peak, which is even on a logarithmic axis. */
typedef struct stepping {
    double share, finest, widest;
} stepping;

static const stepping steps_of_fit = {0.2, 0.004, 0.75}, steps_of_source = {0.5, 0.02, 5};

/* Gives wo with the light toward +x. False if the sample's light is not the lobe's; an isotropic sample can
 * always be turned into the plane. */
static bool place_sample(const brdf_plane *cut, const brdf_incidence *incidence, const brdf_sample *sample,
                         vec3 *wo) {
    const vec3 light = vec3_load(sample->wi);
    const float azimuth = cut->subject->isotropic ? azimuth_of(light) : (float)radians(cut->azimuth);
    const vec3 wi = on_disc(seen_from_azimuth(light, azimuth));
    *wo = seen_from_azimuth(vec3_load(sample->wo), azimuth);
    const double reach = incidence->most - incidence->least <= SAME_INCIDENCE
                             ? fmax(cut->tolerance, SAME_INCIDENCE)
                             : cut->tolerance;
    return fabs(wi.x - incidence->degrees) <= reach && fabsf(wi.y) <= cut->tolerance;
}

bool brdf_place_in_plane(const brdf_plane *cut, const brdf_incidence *incidence, const brdf_sample *sample,
                         vec3 *wo) {
    return place_sample(cut, incidence, sample, wo) && fabsf(wo->y) <= sin(radians(cut->tolerance));
}

typedef bool (*placement)(const brdf_plane *, const brdf_incidence *, const brdf_sample *, vec3 *wo);

static size_t count_placed(const brdf_plane *cut, const brdf_incidence *incidence, placement place) {
    size_t count = 0;
    vec3 wo;
    for (size_t k = 0; incidence && k < incidence->count; k++)
        count += place(cut, incidence, incidence->samples[k], &wo);
    return count;
}

size_t brdf_count_lit(const brdf_plane *cut, const brdf_incidence *incidence) {
    return count_placed(cut, incidence, place_sample);
}

size_t brdf_count_in_plane(const brdf_plane *cut, const brdf_incidence *incidence) {
    return count_placed(cut, incidence, brdf_place_in_plane);
}

/* To what a direction of floats holds, so that 29.999998 is 30 again. */
static double rounded(double degrees) {
    return rint(1e4 * degrees) / 1e4;
}

double brdf_angle_in_plane(vec3 placed) {
    return rounded(atan2f(-placed.x, placed.z) / BRDF_RADIANS_PER_DEGREE);
}

double brdf_azimuth_in_degrees(vec3 w) {
    return fmod(rounded(azimuth_of(w) / BRDF_RADIANS_PER_DEGREE + 360), 360);
}

/* The steps land on the mirror direction and on the way back to the light. */
static double next_view(double theta_o, double theta_i, const stepping *steps) {
    const double to_peak = fabs(fabs(theta_o) - theta_i),
                 stop = theta_o < -theta_i  ? -theta_i
                        : theta_o < theta_i ? theta_i
                                            : BRDF_LAST_VIEW,
                 next = rounded(theta_o + fmin(fmax(steps->share * to_peak, steps->finest), steps->widest));
    return theta_o < stop && next > stop - steps->finest / 2 ? stop : next;
}

static vec3 direction_in_plane(const brdf_plane *cut, double toward_light) {
    return vec3_from_angles(radians(toward_light), radians(cut->azimuth));
}

json_t *brdf_trace_fit(const brdf_plane *cut, double theta_i) {
    const brdf_subject *subject = cut->subject;
    const vec3 wi = direction_in_plane(cut, theta_i);
    json_t *rows = json_array();
    for (double view = -BRDF_LAST_VIEW; view <= BRDF_LAST_VIEW;) {
        const vec3 wo = direction_in_plane(cut, -view);
        float rgb[3];
        brdf_material_value(subject->material, wi, wo, rgb);
        const double error =
            subject->expectation ? sqrt(brdf_expected_square(subject->expectation, wi, wo)) : NAN;
        append_item(&rows, list_of_figures((double[]){view, rgb[0], rgb[1], rgb[2], error}, 5));
        view = next_view(view, theta_i, &steps_of_fit);
    }
    return rows;
}

typedef struct placed_sample {
    double angle;
    const brdf_sample *sample;
} placed_sample;

static json_t *describe_sample(const brdf_subject *subject, placed_sample at) {
    const brdf_source *source = subject->source;
    const vec3 wi = vec3_load(at.sample->wi), wo = vec3_load(at.sample->wo);
    const float *value = at.sample->value;
    float fit[3];
    brdf_material_value(subject->material, wi, wo, fit);
    /* clang-format off */
    double row[COLUMNS_BEFORE_BANDS + BRDF_MAX_BANDS] = {
        at.angle, value[0], value[1], value[2],
        rounded(degrees_from_normal(wi)), brdf_azimuth_in_degrees(wi),
        rounded(degrees_from_normal(wo)), brdf_azimuth_in_degrees(wo),
        fit[0], fit[1], fit[2]};
    /* clang-format on */
    const size_t bands = source->samples ? source->bands.count : 0;
    for (size_t b = 0; b < bands; b++)
        row[COLUMNS_BEFORE_BANDS + b] =
            source->bands.values[(size_t)(at.sample - source->samples) * bands + b];
    return list_of_figures(row, COLUMNS_BEFORE_BANDS + bands);
}

json_t *brdf_trace_source(const brdf_plane *cut, double theta_i) {
    const vec3 wi = direction_in_plane(cut, theta_i);
    json_t *rows = json_array();
    for (double view = -BRDF_LAST_VIEW; view <= BRDF_LAST_VIEW;) {
        const vec3 wo = direction_in_plane(cut, -view);
        brdf_sample sample = {0};
        vec3_store(sample.wi, wi);
        vec3_store(sample.wo, wo);
        if (brdf_source_value(cut->subject->source, wi, wo, sample.value))
            append_item(&rows, describe_sample(cut->subject, (placed_sample){view, &sample}));
        view = next_view(view, theta_i, &steps_of_source);
    }
    return rows;
}

/* Readings that were repeated stay in the file's order. */
static int compare_placed(const void *a, const void *b) {
    const placed_sample *first = a, *second = b;
    if (first->angle != second->angle)
        return first->angle > second->angle ? 1 : -1;
    return (first->sample > second->sample) - (first->sample < second->sample);
}

static float brightness_of(placed_sample at) {
    return brdf_brightness(at.sample->value);
}

static void append_extremes(json_t **rows, const brdf_subject *subject, const placed_sample *run,
                            size_t count) {
    size_t darkest = 0, brightest = 0;
    for (size_t k = 1; k < count; k++) {
        darkest = brightness_of(run[k]) < brightness_of(run[darkest]) ? k : darkest;
        brightest = brightness_of(run[k]) > brightness_of(run[brightest]) ? k : brightest;
    }
    for (size_t k = 0; k < count; k++)
        if (k == darkest || k == brightest)
            append_item(rows, describe_sample(subject, run[k]));
}

json_t *brdf_list_samples(const brdf_plane *cut, const brdf_incidence *incidence, size_t most_rows) {
    placed_sample *placed = brdf_allocate(brdf_count_in_plane(cut, incidence) + 1, sizeof *placed, NULL);
    if (!placed)
        return NULL;
    size_t count = 0;
    vec3 wo;
    for (size_t k = 0; incidence && k < incidence->count; k++)
        if (brdf_place_in_plane(cut, incidence, incidence->samples[k], &wo))
            placed[count++] = (placed_sample){brdf_angle_in_plane(wo), incidence->samples[k]};
    qsort(placed, count, sizeof *placed, compare_placed);
    const size_t run = count <= most_rows ? 1 : 2 * count / most_rows + 1;
    json_t *rows = json_array();
    for (size_t first = 0; first < count; first += run)
        append_extremes(&rows, cut->subject, placed + first, count - first < run ? count - first : run);
    free(placed);
    return rows;
}

size_t brdf_most_rows_of_a_lobe(const brdf_plane *planes, int count) {
    const brdf_subject *subject = planes->subject;
    size_t rows = 0, lobes = 0;
    for (int p = 0; p < count; p++)
        for (int k = 0; k < subject->incidences.count; k++) {
            const size_t own = brdf_count_in_plane(&planes[p], &subject->incidences.at[k]);
            rows += own;
            lobes += own > 0;
        }
    if (!lobes)
        return SIZE_MAX;
    const size_t most = MOST_NUMBERS / (COLUMNS_BEFORE_BANDS + subject->source->bands.count);
    return rows <= most ? SIZE_MAX : most / lobes;
}

json_t *brdf_list_directions(const brdf_plane *cut, const brdf_incidence *incidence) {
    json_t *rows = json_array();
    const size_t every = brdf_count_lit(cut, incidence) / MOST_DIRECTIONS + 1;
    vec3 wo;
    for (size_t k = 0, found = 0; incidence && k < incidence->count; k++)
        if (place_sample(cut, incidence, incidence->samples[k], &wo) && found++ % every == 0) {
            const vec3 at = on_disc(wo);
            append_item(&rows, json_pack("[ff]", rint(-10.0 * at.x) / 10, rint(10.0 * at.y) / 10));
        }
    return rows;
}
