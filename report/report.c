#include "report/report.h"

#include "common/escape.h"
#include "common/memory.h"
#include "factorize/analysis/survey.h"
#include "factorize/export/code.h"
#include "factorize/export/job.h"
#include "factorize/solver/lapack.h"
#include "report/report_parts.h"

#include <string.h>

json_t *brdf_report_base64(const char *prefix, const brdf_buffer *bytes) {
    brdf_buffer text = {0};
    brdf_buffer_print(&text, "%s", prefix);
    brdf_escape_base64(&text, bytes->bytes, bytes->size);
    json_t *string = bytes->failed || text.failed ? NULL : json_stringn_nocheck(text.bytes, text.size);
    brdf_buffer_release(&text);
    return string;
}

extern const char brdf_load_ktx_js[];
extern const char brdf_report_html[], brdf_report_css[], brdf_print_css[], brdf_axes_js[], brdf_chart_js[],
    brdf_curves_js[], brdf_discs_js[], brdf_elements_js[], brdf_lobe_choice_js[], brdf_lobes_js[],
    brdf_page_js[], brdf_plot_js[], brdf_saving_js[], brdf_view_js[];

/* A copy, since other threads may share the material. It has no names of folders. */
static json_t *public_report(const brdf_material *material) {
    const char *text = brdf_material_report(material);
    json_t *report =
        brdf_json_parse(&(brdf_file){.bytes = (const unsigned char *)text, .size = strlen(text)}, NULL);
    json_t *source = json_object_get(report, "source");
    json_object_del(source, "path");
    json_object_del(source, "name");
    json_object_del(source, "files");
    return report;
}

static json_t *describe_shader(const brdf_material *material) {
    brdf_buffer shader = {0}, texture = {0};
    brdf_make_glsl(material, "material", &shader, &texture);
    json_t *description = json_pack("{ss so}", "text", shader.failed ? NULL : shader.bytes, "texture",
                                    brdf_report_base64("", &texture));
    brdf_buffer_release(&shader);
    brdf_buffer_release(&texture);
    return description;
}

static json_t *describe_bands(const brdf_source *source) {
    const brdf_bands *bands = source ? &source->bands : &(brdf_bands){0};
    json_t *nanometres = json_array();
    for (size_t b = 0; b < bands->count; b++)
        append_item(&nanometres, json_real(bands->nanometres[b]));
    return json_pack("{so sI}", "nanometres", nanometres, "wavelengths", (json_int_t)bands->wavelengths);
}

/* `remark` says why there is no source, or what is wrong with it. */
static json_t *describe(const brdf_subject *subject, const char *remark) {
    const brdf_material *material = subject->material;
    const brdf_source *source = subject->source;
    /* clang-format off */
    return json_pack("{so ss sf so sb sb so sI so so so so so so so}",
        "fit", public_report(material),
        "source", !source ? "absent" : source->samples ? "samples" : "function",
        "floor", (double)subject->floor,
        "bands", describe_bands(source),
        "isotropic", subject->isotropic,
        "mirrored", source && source->one_sided,
        "reciprocity", brdf_json_figure(source ? brdf_nonreciprocity(source) : NAN),
        "bytes", (json_int_t)brdf_material_bytes(material),
        "offset", brdf_json_triple(material->offset),
        "remark", brdf_json_text(remark),
        "shader", describe_shader(material),
        "pictures", brdf_report_pictures(subject),
        "planes", brdf_report_planes(subject),
        "errors", brdf_report_errors(subject),
        "albedo", brdf_report_albedo(subject));
    /* clang-format on */
}

/* A material does not store its completion, so the samples that the fit used are completed again. */
static bool complete_again(brdf_measurement *measurement, const brdf_subject *subject, brdf_error *error) {
    const json_int_t used = json_integer_value(json_object_get(subject->material->report, "samples_used"));
    return brdf_measurement_collect(measurement, subject->source, used > 0 ? (size_t)used : BRDF_MAX_SAMPLES,
                                    subject->floor, subject->pool, error) &&
           brdf_measurement_complete(measurement, subject->pool, error);
}

/* Samples that say too little to be completed are drawn without an expected error. NULL if memory ran out. */
static json_t *examine(const brdf_material *material, const brdf_source *source, const char *remark,
                       brdf_pool *pool) {
    const json_t *log_rms = json_object_get(material->report, "log_rms");
    brdf_subject subject = {
        .material = material, .source = source, .floor = brdf_material_floor(material), .pool = pool};
    subject.isotropic =
        brdf_material_is_isotropic(material) || json_is_true(json_object_get(material->report, "isotropic"));
    if (!source || !source->samples)
        return describe(&subject, remark);
    if (!brdf_lapack_open(NULL))
        return NULL;
    brdf_error problem = {0};
    brdf_measurement measurement;
    const brdf_expectation expectation = {brdf_material_evaluator(material), &measurement,
                                          json_is_number(log_rms) ? json_number_value(log_rms) : NAN};
    subject.expectation = complete_again(&measurement, &subject, &problem) ? &expectation : NULL;
    json_t *data = problem.status != BRDF_ERROR_MEMORY && brdf_find_incidences(&subject.incidences, source)
                       ? describe(&subject, remark)
                       : NULL;
    free((void *)subject.incidences.storage);
    brdf_measurement_release(&measurement);
    brdf_lapack_close();
    return data;
}

static void make_page(const brdf_material *material, const brdf_source *source, const char *remark,
                      brdf_pool *pool, brdf_buffer *page) {
    const char *name = brdf_source_title(material);
    json_t *data = examine(material, source, remark, pool);
    brdf_slots slots = {0};
    brdf_escape_script_json(brdf_slot(&slots, "data"), data);
    json_decref(data);
    brdf_escape_html(brdf_slot(&slots, "name"), name && *name ? name : "Material");
    brdf_escape_html(brdf_slot(&slots, "description"), brdf_source_fact(material, "description"));
    brdf_escape_html(brdf_slot(&slots, "version"), brdf_version());
    brdf_buffer_print(brdf_slot(&slots, "style"), "%s\n%s", brdf_report_css, brdf_print_css);
    const char *const scripts[] = {brdf_load_ktx_js, brdf_elements_js,    brdf_saving_js, brdf_axes_js,
                                   brdf_plot_js,     brdf_chart_js,       brdf_discs_js,  brdf_curves_js,
                                   brdf_lobes_js,    brdf_lobe_choice_js, brdf_view_js,   brdf_page_js};
    brdf_buffer *script = brdf_slot(&slots, "script");
    for (size_t k = 0; k < BRDF_COUNT(scripts); k++)
        brdf_buffer_print(script, "%s\n", scripts[k]);
    brdf_fill_template(page, brdf_report_html, &slots);
}

bool brdf_write_report(const brdf_material *material, const brdf_source *source, const char *path,
                       int threads, brdf_error *error) {
    brdf_pool *pool = brdf_pool_create(threads, error);
    if (!pool)
        return false;
    brdf_buffer page = {0};
    make_page(material, source, source ? NULL : "The source was not at hand when this page was written.",
              pool, &page);
    brdf_pool_free(pool);
    bool written = brdf_write_buffer(path, &page, error);
    brdf_buffer_release(&page);
    return written;
}

/* For a material that records no checksums: the fit's own error, measured again, shows a large change. */
static bool seems_changed(const brdf_export_job *job, const brdf_source *source) {
    const json_t *reported = json_object_get(job->material->report, "log_rms");
    if (!json_is_number(reported))
        return false;
    brdf_evaluator fitted = brdf_material_evaluator(job->material);
    const float floor = brdf_material_floor(job->material);
    double now = source->samples
                     ? brdf_log_rms_at_samples(fitted, source->samples, source->sample_count, floor)
                     : brdf_log_rms(fitted, brdf_source_evaluator(source), floor, job->pool);
    return now > 2 * json_number_value(reported) + 0.01;
}

bool brdf_export_html(brdf_export_job *job) {
    brdf_error problem = {0};
    char remark[sizeof problem.cause + 128] = "";
    brdf_source *source = brdf_source_reopen(json_object_get(job->material->report, "source"), &problem);
    if (!source && problem.status == BRDF_ERROR_MEMORY)
        return BRDF_OUT_OF_MEMORY(job->error);
    if (!source)
        brdf_format(remark, sizeof remark, "The source could not be opened, so the fit is shown alone: %s.",
                    problem.cause);
    else if (brdf_source_has_changed(source, json_object_get(job->material->report, "source")))
        brdf_format(remark, sizeof remark,
                    "The source has changed since the fit, and is shown as it is now.");
    else if (seems_changed(job, source))
        brdf_format(
            remark, sizeof remark,
            "The source seems to have changed since the fit: it no longer gives the errors reported.");
    make_page(job->material, source, *remark ? remark : NULL, job->pool,
              brdf_bundle_add(&job->bundle, ".html"));
    brdf_source_free(source);
    return !*remark || brdf_export_warn(job, "%s", remark);
}
