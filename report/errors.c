/* The log-RMS by the angle of incidence. */
#include "factorize/analysis/pairs.h"
#include "report/report_parts.h"

/* At each angle. An expected error is smooth and slow to find; a function's is neither. */
enum { PAIRS_TO_EXPECT = 384, PAIRS_TO_COMPARE = 4096 };

/* pi (3 - sqrt 5), which spreads a spiral's points evenly, and 2 pi (sqrt 2 - 1), which is unrelated to it.
 */
#define GOLDEN_ANGLE 2.3999632297
#define SILVER_ANGLE 2.6025805691

typedef struct error_job {
    const brdf_subject *subject;
    double everywhere[BRDF_CURVE_ANGLES + BRDF_MOST_INCIDENCES]; /* the steps, then the incidences */
    double at_samples[BRDF_MOST_INCIDENCES];
} error_job;

static double mean_square(const float fitted[3], const float truth[3], float floor) {
    double squares = 0;
    for (int c = 0; c < 3; c++)
        squares += pow(brdf_log_ratio(fitted[c], truth[c], floor), 2);
    return squares / 3;
}

/* NaN where a function is not measured. */
static double square_at(const brdf_subject *subject, vec3 wi, vec3 wo) {
    if (subject->expectation)
        return brdf_expected_square(subject->expectation, wi, wo);
    float fitted[3], truth[3];
    brdf_material_value(subject->material, wi, wo, fitted);
    return !subject->source->samples && brdf_source_value(subject->source, wi, wo, truth)
               ? mean_square(fitted, truth, subject->floor)
               : NAN;
}

/* The views are spread as in brdf_direction_pair: half by their cosine, and half around the mirror direction
 * with theta_h = u^2 pi / 2. */
static double over_all_views(const brdf_subject *subject, double degrees) {
    const int count = (subject->expectation ? PAIRS_TO_EXPECT : PAIRS_TO_COMPARE) / 2;
    double squares[2] = {0}, terms[2] = {0};
    for (int k = 0; k < count; k++) {
        const double u = (k + 0.5) / count, azimuth = k * GOLDEN_ANGLE;
        const vec3 wi = vec3_from_angles(radians(degrees), k * SILVER_ANGLE);
        const vec3 views[] = {vec3_from_angles(asin(sqrt(u)), azimuth),
                              vec3_reflect(wi, vec3_from_angles(BRDF_PI / 2 * u * u, azimuth))};
        for (int half = 0; half < 2; half++) {
            const double square =
                views[half].z > BRDF_JUDGED_COSINE ? square_at(subject, wi, views[half]) : NAN;
            squares[half] += isnan(square) ? 0 : square;
            terms[half] += !isnan(square);
        }
    }
    return terms[0] > 0 && terms[1] > 0 ? sqrt((squares[0] / terms[0] + squares[1] / terms[1]) / 2) : NAN;
}

static double at_samples(const brdf_subject *subject, const brdf_incidence *incidence) {
    double squares = 0, weights = 0;
    for (size_t k = 0; k < incidence->count; k++) {
        const brdf_sample *sample = incidence->samples[k];
        float fitted[3];
        brdf_material_value(subject->material, vec3_load(sample->wi), vec3_load(sample->wo), fitted);
        squares += sample->weight * mean_square(fitted, sample->value, subject->floor);
        weights += sample->weight;
    }
    return sqrt(squares / weights);
}

/* What the fit recorded for the fold that holds this incidence; NaN if nothing. */
static double left_out(const brdf_subject *subject, const brdf_incidence *incidence) {
    const json_t *folds = json_object_get(subject->material->report, "left_out_incidences");
    const int own = brdf_incidence_fold(incidence->samples[incidence->count / 2], subject->isotropic);
    for (size_t k = 0; k < json_array_size(folds); k++) {
        const json_t *fold = json_array_get(folds, k), *error = json_object_get(fold, "log_rms");
        brdf_sample middle = {0};
        vec3_store(middle.wi,
                   vec3_from_angles(radians(json_number_value(json_object_get(fold, "theta_i"))), 0));
        if (json_is_number(error) && brdf_incidence_fold(&middle, subject->isotropic) == own)
            return json_number_value(error);
    }
    return NAN;
}

static void find_error(void *context, size_t index, int worker) {
    (void)worker;
    error_job *job = context;
    double degrees = (double)index * BRDF_CURVE_STEP;
    if (index >= BRDF_CURVE_ANGLES) {
        const brdf_incidence *incidence = &job->subject->incidences.at[index - BRDF_CURVE_ANGLES];
        job->at_samples[index - BRDF_CURVE_ANGLES] = at_samples(job->subject, incidence);
        degrees = incidence->degrees;
    }
    job->everywhere[index] = over_all_views(job->subject, degrees);
}

json_t *brdf_report_errors(const brdf_subject *subject) {
    const brdf_incidences *incidences = &subject->incidences;
    error_job job = {.subject = subject};
    json_t *curve = json_array(), *measured = json_array();
    if (subject->source)
        brdf_pool_run(subject->pool, BRDF_CURVE_ANGLES + (size_t)incidences->count, find_error, &job);
    for (int k = 0; subject->source && k < BRDF_CURVE_ANGLES; k++)
        if (!isnan(job.everywhere[k]))
            append_item(&curve, list_of_figures((double[]){k * BRDF_CURVE_STEP, job.everywhere[k]}, 2));
    for (int k = 0; k < incidences->count; k++) {
        const brdf_incidence *at = &incidences->at[k];
        append_item(&measured, json_pack("{sf sf sf sI so so so}", "theta", at->degrees, "least", at->least,
                                         "most", at->most, "samples", (json_int_t)at->count, "residual",
                                         brdf_json_figure(job.at_samples[k]), "left_out",
                                         brdf_json_figure(left_out(subject, at)), "expected",
                                         brdf_json_figure(job.everywhere[BRDF_CURVE_ANGLES + k])));
    }
    return json_pack("{so so}", "curve", curve, "incidences", measured);
}
