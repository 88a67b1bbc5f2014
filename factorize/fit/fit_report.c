#include "factorize/fit/fit_report.h"

#include "common/json.h"
#include "factorize/analysis/stated_totals.h"
#include "factorize/analysis/survey.h"
#include "factorize/fit/fit_warnings.h"
#include "material/material.h"

static json_t *describe_incidences(const brdf_fold_error folds[BRDF_INCIDENCE_FOLDS]) {
    json_t *list = json_array();
    for (int k = 0; k < BRDF_INCIDENCE_FOLDS; k++)
        if (folds[k].weight > 0 &&
            json_array_append_new(list, json_pack("{so sI so}", "theta_i",
                                                  brdf_json_figure(folds[k].degrees / folds[k].weight),
                                                  "samples", (json_int_t)folds[k].samples, "log_rms",
                                                  brdf_json_figure(brdf_log_rms_of_folds(&folds[k], 1))))) {
            json_decref(list);
            return NULL;
        }
    return list;
}

bool brdf_attach_fit_report(brdf_material *material, const brdf_fit_record *record, brdf_pool *pool,
                            brdf_error *error) {
    const brdf_source *source = record->measurement->source;
    const brdf_training *training = &record->measurement->training;
    const brdf_fit_errors *errors = &record->errors;
    const brdf_completion *completion = record->measurement->completion;
    char factors[BRDF_LAYOUT_TEXT_SIZE];
    brdf_layout_print(record->layout, factors);
    /* clang-format off */
    json_t *report = json_pack("{ss ss sI so so so so so sI sI so sb so sb ss? so sI sI s[] s[] so}",
        "layout", record->layout_name,
        "factors", factors,
        "bytes", (json_int_t)brdf_material_bytes(material),
        "expected_log_rms", brdf_json_figure(errors->expected_log_rms),
        "log_rms", brdf_json_figure(errors->log_rms),
        "sphere_psnr", brdf_json_figure(errors->sphere_psnr),
        "floor", brdf_json_figure(training->floor),
        "left_out_incidences", describe_incidences(errors->incidences),
        "samples_used", (json_int_t)training->count,
        "samples_skipped", (json_int_t)brdf_skipped_total(source) + (json_int_t)training->unmeasured,
        "smoothness", brdf_json_figure(record->smoothness),
        "isotropic", record->measurement->isotropic,
        "anisotropy_axis", brdf_json_figure(record->measurement->isotropic ? NAN : record->grain / BRDF_RADIANS_PER_DEGREE),
        "completed", record->completed,
        "explanation", completion ? completion->basis.explanation->name : NULL,
        "unmeasured", brdf_json_figure(record->measurement->unmeasured),
        "values_zero", (json_int_t)training->zeros,
        "values_negative", (json_int_t)training->negatives + (json_int_t)source->negative_cells,
        "overruled",
        "warnings",
        "source", brdf_describe_source(source));
    /* clang-format on */
    json_t *warnings = json_object_get(report, "warnings");
    bool listed = report && !brdf_add_fitted_totals(json_object_get(report, "source"), material);
    if (source->settings.given & source->settings.heeded & BRDF_OPTION_WAVELENGTH)
        listed = listed &&
                 !json_object_set_new(report, "wavelength", brdf_json_figure(source->settings.nanometres));
    for (int k = 0; k < source->warning_count; k++)
        listed = listed && !json_array_append_new(warnings, brdf_json_text(source->warnings[k]));
    if (listed && brdf_add_fit_warnings(report, material, record, pool))
        return brdf_material_set_report(material, report, error);
    json_decref(report);
    return BRDF_OUT_OF_MEMORY(error);
}
