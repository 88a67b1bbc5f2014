#include "factorize/fit/fit_warnings.h"

#include "common/buffer.h"
#include "common/memory.h"
#include "factorize/completion/overruled.h"
#include "material/material.h"

/* A fit may reflect factor x its source's albedo + slack without a warning. Between scattered samples the
 * source is interpolated, which makes its own albedo a rough figure. */
typedef struct allowance {
    float factor, slack;
} allowance;
static const allowance of_a_function = {1.05f, 0.005f}, of_samples = {1.2f, 0.08f};

#define MOSTLY_UNMEASURED 0.5

/* About what two GGX lobes leave of a real material: a fit that is no surer has little to offer over them. */
#define LARGE_EXPECTED_ERROR 0.3

static const int albedo_degrees[] = {10, 35, 55, 75};

enum { ANGLES = BRDF_COUNT(albedo_degrees), FITTED = 0, MEASURED = 1 };

/* Energy is compared only where the source is measured; elsewhere its values are a guess too. */
static bool measured_value(const void *source, vec3 wi, vec3 wo, float rgb[3]) {
    if (!brdf_source_value(source, wi, wo, rgb))
        rgb[0] = rgb[1] = rgb[2] = 0;
    return true;
}

typedef struct albedos {
    const brdf_material *material;
    const brdf_source *source;
    bool has_gaps;
    float rgb[2][ANGLES][3];
} albedos;

static bool fitted_value(const void *context, vec3 wi, vec3 wo, float rgb[3]) {
    const albedos *job = context;
    if (job->has_gaps && !brdf_source_value(job->source, wi, wo, rgb))
        rgb[0] = rgb[1] = rgb[2] = 0;
    else
        brdf_material_value(job->material, wi, wo, rgb);
    return true;
}

static void find_albedo(void *context, size_t index, int worker) {
    (void)worker;
    albedos *job = context;
    const brdf_evaluator of[] = {[FITTED] = {fitted_value, job}, [MEASURED] = {measured_value, job->source}};
    size_t which = index % 2, angle = index / 2;
    brdf_albedo(of[which], (float)(albedo_degrees[angle] * BRDF_RADIANS_PER_DEGREE), job->rgb[which][angle]);
}

/* Whether there are incidences on both sides of it, or nearly. */
static bool is_measured_at(const brdf_training *training, int degrees) {
    enum { NEAR_DEGREES = 2 };
    const double above = cos((degrees + NEAR_DEGREES) * BRDF_RADIANS_PER_DEGREE),
                 below = cos((degrees - NEAR_DEGREES) * BRDF_RADIANS_PER_DEGREE);
    bool has_higher = false, has_lower = false;
    for (size_t k = 0; k < training->count; k++) {
        has_higher |= training->samples[k].wi[2] >= above;
        has_lower |= training->samples[k].wi[2] <= below;
    }
    return has_higher && has_lower;
}

static bool warn_of_energy(json_t *warnings, const brdf_material *material, const brdf_fit_record *record,
                           brdf_pool *pool) {
    static const char *const colours[] = {"red", "green", "blue"};
    const brdf_source *source = record->measurement->source;
    albedos job = {.material = material,
                   .source = source,
                   .has_gaps = source->samples || record->measurement->training.unmeasured};
    brdf_pool_run(pool, 2 * (size_t)ANGLES, find_albedo, &job);
    const allowance allowed = source->samples ? of_samples : of_a_function;
    float worst = 0;
    char text[200];
    for (int k = 0; k < ANGLES; k++) {
        if (source->samples && !is_measured_at(&record->measurement->training, albedo_degrees[k]))
            continue;
        for (int c = 0; c < 3; c++) {
            float fitted = job.rgb[FITTED][k][c], measured = job.rgb[MEASURED][k][c];
            float excess = fitted - (measured * allowed.factor + allowed.slack);
            if (excess <= worst)
                continue;
            worst = excess;
            brdf_format(
                text, sizeof text,
                "the fit reflects more energy than its source: an albedo of %.3g against %.3g, for %s "
                "light at %d degrees",
                (double)fitted, (double)measured, colours[c], albedo_degrees[k]);
        }
    }
    return worst == 0 || !json_array_append_new(warnings, json_string(text));
}

static bool warn_of_gaps(json_t *warnings, const brdf_fit_record *record) {
    const char *guesswork = "most of the domain is unmeasured, and there the fit is an extrapolation";
    const char *averaged = "the source is anisotropic, and these factors cannot show that";
    return (record->measurement->unmeasured <= MOSTLY_UNMEASURED ||
            !json_array_append_new(warnings, json_string(guesswork))) &&
           (record->measurement->isotropic || !brdf_layout_is_isotropic(record->layout) ||
            !json_array_append_new(warnings, json_string(averaged)));
}

static bool warn_of_doubt(json_t *warnings, const brdf_fit_record *record) {
    const double expected = record->errors.expected_log_rms;
    if (record->measurement->coverage == BRDF_WHOLE || expected <= LARGE_EXPECTED_ERROR)
        return true;
    char text[200];
    brdf_format(text, sizeof text, "expect the fit to be off by a factor of about %.1f (log-RMS %.2f)%s",
                exp(expected), expected,
                record->measurement->training.scattered
                    ? "; 'brdf-factorize plan' lists the geometries that would help most"
                    : "");
    return !json_array_append_new(warnings, json_string(text));
}

static bool warn_of_blackness(json_t *warnings, const brdf_training *training) {
    return training->zeros + training->negatives < 3 * training->count ||
           !json_array_append_new(warnings, json_string("no value of the source is above 0, so the material "
                                                        "is black; check that the right column was read"));
}

static const struct {
    const char *name, *reason;
} objections[BRDF_OBJECTIONS] = {
    [BRDF_NOT_RECIPROCAL] = {"reciprocity", "they break reciprocity, as when a low light spills over the "
                                            "specimen's edge, and those with the higher light are believed"},
    [BRDF_FAR_BELOW] =
        {"far_below", "they lie far below those around them, as dropouts and the instrument's own shadow do"},
    [BRDF_FAR_ABOVE] =
        {"far_above",
         "they lie far above those around them, as stray light, a misaligned peak or very fine detail do"},
    [BRDF_FALSE_COLOUR] = {"false_colour",
                           "they hold false colour, a hue in the grazing highlight that nothing at steeper "
                           "angles has, so only their brightness is kept"}};

static bool warn_of_objection(json_t *report, brdf_objection objection, brdf_overruled own, size_t total) {
    char where[64] = "", text[400];
    if (roundf(own.least_incidence) == roundf(own.most_incidence))
        brdf_format(where, sizeof where, ", with the light at %.0f degrees,", (double)own.most_incidence);
    else if (own.least_incidence < own.most_incidence)
        brdf_format(where, sizeof where, ", with the light at %.0f to %.0f degrees,",
                    (double)own.least_incidence, (double)own.most_incidence);
    brdf_format(text, sizeof text, "%zu of %zu readings%s %s overruled: %s", own.readings, total, where,
                own.readings == 1 ? "is" : "are", objections[objection].reason);
    return !json_array_append_new(json_object_get(report, "warnings"), json_string(text)) &&
           !json_array_append_new(json_object_get(report, "overruled"),
                                  json_pack("{ss sI}", "reason", objections[objection].name, "readings",
                                            (json_int_t)own.readings));
}

static bool warn_of_overruled(json_t *report, const brdf_fit_record *record) {
    if (record->strategy->filling != BRDF_FILL_EVERYWHERE)
        return true;
    brdf_overruled counts[BRDF_OBJECTIONS];
    brdf_count_overruled(record->measurement->completion, counts);
    for (brdf_objection k = 0; k < BRDF_OBJECTIONS; k++)
        if (counts[k].readings &&
            !warn_of_objection(report, k, counts[k], record->measurement->training.count))
            return false;
    return true;
}

bool brdf_add_fit_warnings(json_t *report, const brdf_material *material, const brdf_fit_record *record,
                           brdf_pool *pool) {
    json_t *warnings = json_object_get(report, "warnings");
    return warn_of_blackness(warnings, &record->measurement->training) && warn_of_overruled(report, record) &&
           warn_of_energy(warnings, material, record, pool) && warn_of_doubt(warnings, record) &&
           warn_of_gaps(warnings, record);
}
