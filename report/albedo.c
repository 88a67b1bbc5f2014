/* The albedo by the angle of incidence: the fit's, and the source's where it was measured.
 *
 * Samples do not give an integral by themselves, and interpolating them spreads a highlight. So each
 * direction takes the value v of the nearest sample at that incidence, times the ratio of the fit's
 * brightness g there and at the sample:
 *
 *     albedo = integral of v(nearest) g(wo) / g(nearest) cos(theta_o) d(wo)
 *
 * The fit gives only the shape between samples, and a factor on it cancels. The sum is linear in the values,
 * so it serves for any band of wavelengths, and noise below zero averages out. */
#include "common/memory.h"
#include "factorize/source/point_tree.h"
#include "report/report_parts.h"

/* A sample covers the directions this many degrees from it, which is a common step of instruments, unless the
 * fit is this many times brighter or darker there: then the samples have not resolved a highlight. Samples in
 * one plane cover nothing, since the highlight's width across that plane is the fit's guess. */
#define COVERED_DEGREES 10
#define COVERED_RATIO 2

/* The weight of the light's azimuth in the distance, so small that it only chooses among turns of a specimen.
 */
#define AZIMUTH_WEIGHT 0.1f

/* More samples would take long to index, and add nothing to an integral of 8,000 directions. */
enum { MOST_INDEXED = 1000000 };

typedef struct albedo {
    double degrees;
    float fitted[3];
    double measured[3 + BRDF_MAX_BANDS]; /* red, green, blue, then the bands */
    double covered, total;               /* of the light that the fit reflects */
    bool in_plane, failed;
} albedo;

typedef struct integration {
    const brdf_subject *subject;
    const brdf_incidence *incidence; /* NULL for a function */
    brdf_point_tree tree;
    albedo *sum;
} integration;

static double brightness(const brdf_subject *subject, vec3 wi, vec3 wo) {
    float rgb[3];
    brdf_material_value(subject->material, wi, wo, rgb);
    return brdf_brightness(rgb) + subject->floor;
}

/* Where wo lies from the mirror direction, in radians, with what is the same by symmetry in one place. */
static quad position(const integration *job, vec3 wi, vec3 wo) {
    const brdf_subject *subject = job->subject;
    vec3 at = on_disc(seen_from_azimuth(wo, azimuth_of(wi)));
    if (subject->isotropic && job->incidence->most < 1)
        at = (vec3){vec3_length(at), 0, 0};
    const float to_radians = (float)BRDF_RADIANS_PER_DEGREE, turn = subject->isotropic ? 0 : AZIMUTH_WEIGHT;
    return (quad){(at.x + (float)degrees_from_normal(wi)) * to_radians,
                  (subject->source->one_sided ? fabsf(at.y) : at.y) * to_radians, turn * wi.x, turn * wi.y};
}

static void add_nearest_sample(void *context, vec3 wi, vec3 wo, double weight) {
    const integration *job = context;
    const brdf_source *source = job->subject->source;
    brdf_neighbours nearest;
    brdf_point_tree_search(&job->tree, position(job, wi, wo), &nearest);
    const brdf_sample *sample = job->incidence->samples[nearest.id[0]];
    const double here = brightness(job->subject, wi, wo),
                 ratio = here / brightness(job->subject, vec3_load(sample->wi), vec3_load(sample->wo));
    for (int c = 0; c < 3; c++)
        job->sum->measured[c] += weight * ratio * sample->value[c];
    const size_t bands = source->bands.count, first = (size_t)(sample - source->samples) * bands;
    for (size_t b = 0; b < bands; b++)
        job->sum->measured[3 + b] += weight * ratio * source->bands.values[first + b];
    const bool covered = !job->incidence->in_plane &&
                         nearest.distance2[0] <= pow(radians(COVERED_DEGREES), 2) &&
                         fmax(ratio, 1 / ratio) <= COVERED_RATIO;
    job->sum->covered += covered ? weight * here : 0;
    job->sum->total += weight * here;
}

static void add_function(void *context, vec3 wi, vec3 wo, double weight) {
    const integration *job = context;
    float rgb[3];
    const bool covered = brdf_source_value(job->subject->source, wi, wo, rgb);
    const double here = brightness(job->subject, wi, wo);
    for (int c = 0; c < 3; c++)
        job->sum->measured[c] += weight * rgb[c];
    job->sum->covered += covered ? weight * here : 0;
    job->sum->total += weight * here;
}

static bool index_samples(integration *job) {
    const brdf_incidence *incidence = job->incidence;
    const uint32_t stride = (uint32_t)(job->subject->source->sample_count / MOST_INDEXED + 1);
    job->tree.point_count = (incidence->count + stride - 1) / stride;
    job->tree.points = brdf_allocate_aligned(job->tree.point_count, sizeof(brdf_point), NULL);
    for (uint32_t k = 0; job->tree.points && k < incidence->count; k += stride) {
        const brdf_sample *sample = incidence->samples[k];
        const quad at = position(job, vec3_load(sample->wi), vec3_load(sample->wo));
        job->tree.points[k / stride] = (brdf_point){{at[0], at[1], at[2], at[3]}, k};
    }
    return job->tree.points && brdf_point_tree_build(&job->tree, NULL);
}

typedef struct albedo_job {
    const brdf_subject *subject;
    albedo at[BRDF_CURVE_ANGLES + BRDF_MOST_INCIDENCES]; /* the steps, then the incidences */
} albedo_job;

static void find_albedo(void *context, size_t index, int worker) {
    (void)worker;
    const brdf_subject *subject = ((albedo_job *)context)->subject;
    albedo *sum = &((albedo_job *)context)->at[index];
    integration job = {.subject = subject, .sum = sum};
    const bool is_step = index < BRDF_CURVE_ANGLES;
    job.incidence = is_step ? NULL : &subject->incidences.at[index - BRDF_CURVE_ANGLES];
    sum->degrees = is_step ? (double)index * BRDF_CURVE_STEP : job.incidence->degrees;
    const float theta = (float)radians(sum->degrees);
    brdf_albedo(brdf_material_evaluator(subject->material), theta, sum->fitted);
    if (!is_step) {
        sum->in_plane = job.incidence->in_plane;
        sum->failed = !index_samples(&job);
        if (!sum->failed)
            brdf_visit_reflections(theta, BRDF_QUICK_QUADRATURE, add_nearest_sample, &job);
        brdf_point_tree_release(&job.tree);
    } else if (subject->source && !subject->source->samples) {
        brdf_visit_reflections(theta, BRDF_QUICK_QUADRATURE, add_function, &job);
    }
}

static json_t *describe(const albedo *at, size_t bands) {
    json_t *row = json_pack("{sf so}", "theta", at->degrees, "fit", brdf_json_triple(at->fitted));
    if (!at->failed &&
        (at->total == 0 ||
         !json_object_update_new(row, json_pack("{so so sf sb}", "source", list_of_figures(at->measured, 3),
                                                "bands", list_of_figures(at->measured + 3, bands), "covered",
                                                at->covered / at->total, "inPlane", at->in_plane))))
        return row;
    json_decref(row);
    return NULL;
}

json_t *brdf_report_albedo(const brdf_subject *subject) {
    const size_t count = BRDF_CURVE_ANGLES + (size_t)subject->incidences.count,
                 bands = subject->source ? subject->source->bands.count : 0;
    albedo_job job = {.subject = subject};
    brdf_pool_run(subject->pool, count, find_albedo, &job);
    json_t *rows = json_array();
    for (size_t k = 0; k < count; k++)
        append_item(&rows, describe(&job.at[k], bands));
    return json_pack("{so}", "rows", rows);
}
