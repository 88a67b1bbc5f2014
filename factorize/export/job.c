#include "factorize/export/job.h"

#include "common/json.h"

bool brdf_export_note(brdf_export_job *job, const char *key, json_t *value) {
    return !json_object_set_new(job->summary, key, value) || BRDF_OUT_OF_MEMORY(job->error);
}

bool brdf_export_warn(brdf_export_job *job, const char *format, ...) {
    char line[512];
    va_list arguments;
    va_start(arguments, format);
    brdf_vformat(line, sizeof line, format, arguments);
    va_end(arguments);
    json_t *text = brdf_json_text(line), *earlier = json_object_get(job->summary, "warnings");
    if (earlier)
        return !json_array_append_new(earlier, text) || BRDF_OUT_OF_MEMORY(job->error);
    return brdf_export_note(job, "warning", text) &&
           brdf_export_note(job, "warnings", json_pack("[O]", text));
}

bool brdf_export_note_difference(brdf_export_job *job, brdf_evaluator exported, brdf_evaluator material) {
    double log_rms = brdf_log_rms(exported, material, brdf_material_floor(job->material), job->pool);
    return brdf_export_note(job, "log_rms", brdf_json_figure(log_rms)) &&
           brdf_export_note(job, "sphere_psnr",
                            brdf_json_figure(brdf_sphere_psnr(exported, material, job->pool)));
}

bool brdf_export_note_cost(brdf_export_job *job, brdf_evaluator exported) {
    return brdf_export_note_difference(job, exported, brdf_material_evaluator(job->material));
}

double brdf_material_wavelength(const brdf_material *material) {
    return json_number_value(json_object_get(material->report, "wavelength"));
}

double brdf_export_wavelength(const brdf_export_job *job) {
    return brdf_material_wavelength(job->material);
}
