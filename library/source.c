/* What brdf.h tells of a source without fitting it. */
#include "common/options.h"
#include "factorize/analysis/measures.h"
#include "factorize/analysis/survey.h"
#include "factorize/fit/isotropy.h"
#include "factorize/fit/parameters.h"
#include "factorize/source/builder.h"
#include "library/json_text.h"
#include "material/material.h"

static const int albedo_degrees[] = {0, 15, 30, 45, 60, 75};

brdf_source *brdf_source_from_material(const brdf_material *material, brdf_error *error) {
    if (!material) {
        brdf_set_error(error, BRDF_ERROR_ARGUMENT, NULL, 0, "the material is NULL");
        return NULL;
    }
    brdf_source *source = brdf_source_begin("material", NULL, error);
    if (!source)
        return NULL;
    return brdf_source_finish(source, brdf_source_adopt_material(source, brdf_material_copy(material, error)),
                              error);
}

void brdf_source_albedo(const brdf_source *source, float theta, float rgb[3]) {
    const brdf_quadrature to_three_digits = {160, 16, 4};
    brdf_integrate_scatter(brdf_source_evaluator(source), theta, 0, to_three_digits, rgb);
}

static bool check_source(const brdf_source *source, brdf_error *error) {
    return source || BRDF_BAD_ARGUMENT(error, "the source is NULL");
}

/* A spectrum can have thousands of wavelengths, so a material's report goes without their list. */
static json_t *describe_with_bands(const brdf_source *source) {
    json_t *description = brdf_describe_source(source), *list = json_array();
    bool failed = false;
    for (size_t k = 0; k < source->wavelength_count; k++)
        failed |= json_array_append_new(list, brdf_json_figure(source->wavelengths[k])) != 0;
    if (!json_object_set_new(description, "wavelengths", list) && !failed)
        return description;
    json_decref(description);
    return NULL;
}

char *brdf_source_info(const brdf_source *source, brdf_error *error) {
    return check_source(source, error) ? brdf_json_release_as_text(describe_with_bands(source), error) : NULL;
}

static json_t *figures(const float rgb[3]) {
    return json_pack("[ooo]", brdf_json_figure(rgb[0]), brdf_json_figure(rgb[1]), brdf_json_figure(rgb[2]));
}

static json_t *describe_albedo(const brdf_source *source) {
    json_t *list = json_array();
    for (size_t k = 0; k < BRDF_COUNT(albedo_degrees); k++) {
        float rgb[3];
        brdf_source_albedo(source, (float)(albedo_degrees[k] * BRDF_RADIANS_PER_DEGREE), rgb);
        if (json_array_append_new(list,
                                  json_pack("{si so}", "theta", albedo_degrees[k], "rgb", figures(rgb)))) {
            json_decref(list);
            return NULL;
        }
    }
    return list;
}

static json_t *describe_findings(const brdf_source *source, bool isotropic) {
    const brdf_material *material = source->material;
    float least[3], greatest[3];
    brdf_value_range(source, least, greatest);
    /* clang-format off */
    return json_pack("{sb so sI s{so so} so so so so so so so}",
        "isotropic", isotropic,
        "samples", source->samples ? json_integer((json_int_t)source->sample_count) : json_null(),
        "samples_skipped", (json_int_t)brdf_skipped_total(source),
        "range", "min", figures(least), "max", figures(greatest),
        "floor", brdf_json_figure(brdf_find_floor(source)),
        "coverage", brdf_json_figure(1 - brdf_unmeasured_share(source)),
        "albedo", describe_albedo(source),
        "reciprocity", brdf_json_figure(brdf_nonreciprocity(source)),
        "maps", material ? json_integer(material->map_count) : json_null(),
        "bytes", material ? json_integer((json_int_t)brdf_material_bytes(material)) : json_null(),
        "fit", material ? brdf_material_copy_report(material) : json_null());
    /* clang-format on */
}

char *brdf_source_survey(const brdf_source *source, int threads, brdf_error *error) {
    bool isotropic = false;
    brdf_pool *pool = check_source(source, error) ? brdf_pool_create(threads, error) : NULL;
    bool examined = pool && brdf_find_isotropy(source, pool, &isotropic, error);
    brdf_pool_free(pool);
    if (!examined)
        return NULL;
    json_t *survey = describe_with_bands(source);
    if (json_object_update_new(survey, describe_findings(source, isotropic))) {
        json_decref(survey);
        survey = NULL;
    }
    return brdf_json_release_as_text(survey, error);
}

double brdf_source_floor(const brdf_source *source) {
    return brdf_find_floor(source);
}

bool brdf_source_compare(const brdf_source *first, const brdf_source *second, int threads, double *log_rms,
                         double *sphere_psnr, brdf_error *error) {
    return brdf_source_compare_above(first, second, 0, threads, log_rms, sphere_psnr, error);
}

bool brdf_source_compare_above(const brdf_source *first, const brdf_source *second, double floor, int threads,
                               double *log_rms, double *sphere_psnr, brdf_error *error) {
    brdf_pool *pool =
        check_source(first, error) && check_source(second, error) && brdf_check_floor(floor, error)
            ? brdf_pool_create(threads, error)
            : NULL;
    if (!pool)
        return false;
    const brdf_source *truth = first->samples && !second->samples ? first : second;
    const float used = floor > 0 ? (float)floor : min_float(brdf_find_floor(first), brdf_find_floor(second));
    brdf_evaluator other = brdf_source_evaluator(truth == first ? second : first);
    *log_rms = truth->samples ? brdf_log_rms_at_samples(other, truth->samples, truth->sample_count, used)
                              : brdf_log_rms(other, brdf_source_evaluator(truth), used, pool);
    *sphere_psnr = truth->samples ? NAN : brdf_sphere_psnr(other, brdf_source_evaluator(truth), pool);
    brdf_pool_free(pool);
    return !isnan(*log_rms) ||
           BRDF_BAD_INPUT(error, first->name, 0, "no direction pair is measured in %s too", second->name);
}

char *brdf_source_parameters(const brdf_source *source, const char *model,
                             const brdf_parameters_options *given, brdf_error *error) {
    brdf_parameters_options options;
    if (!check_source(source, error) || !brdf_copy_options(&options, sizeof options, given, error) ||
        !brdf_check_floor(options.floor, error))
        return NULL;
    const float floor = options.floor > 0 ? (float)options.floor : brdf_find_floor(source);
    char text[BRDF_MODEL_TEXT_SIZE];
    brdf_pool *pool = brdf_pool_create(options.threads, error);
    const bool found = pool && brdf_nearest_model(source, model ? model : "", floor, text, pool, error);
    brdf_pool_free(pool);
    /* The error is that of the text, with its rounded numbers. */
    brdf_source *nearest = found ? brdf_source_open(text, NULL, error) : NULL;
    double log_rms, psnr;
    const bool compared =
        nearest && brdf_source_compare_above(nearest, source, floor, options.threads, &log_rms, &psnr, error);
    brdf_source_free(nearest);
    return compared ? brdf_json_release_as_text(json_pack("{ss so so}", "model", text, "log_rms",
                                                          brdf_json_figure(log_rms), "floor",
                                                          brdf_json_figure(floor)),
                                                error)
                    : NULL;
}
