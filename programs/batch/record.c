#include "programs/batch/record.h"

#include "common/inputs.h"
#include "common/json.h"
#include "common/output.h"
#include "common/path.h"
#include "programs/result.h"

#include <string.h>

void brdf_batch_find_paths(brdf_batch_paths *paths, const char *output, const char *name) {
    const char *slash = brdf_path_name(output)[0] ? "/" : "";
    brdf_format(paths->material, PATH_MAX, "%s%s%s", output, slash, name);
    brdf_format(paths->report, PATH_MAX, "%s/" BRDF_REPORT_FILE, paths->material);
    brdf_format(paths->thumbnail, PATH_MAX, "%s%s" BRDF_BATCH_THUMBNAILS "/%s.png", output, slash, name);
    brdf_format(paths->record, PATH_MAX, "%s%s" BRDF_BATCH_RECORDS "/%s.json", output, slash, name);
}

brdf_checksum brdf_batch_checksum(brdf_batch_item *item) {
    if (!item->checksum.text[0])
        item->checksum = brdf_path_exists(item->source)
                             ? brdf_checksum_of_path(item->source)
                             : brdf_checksum_of_bytes(item->source, strlen(item->source));
    return item->checksum;
}

/* The description holds each map's bounds, so it differs between any two fits. */
static brdf_checksum material_checksum(const char *folder) {
    char path[PATH_MAX];
    brdf_format(path, sizeof path, "%s/" BRDF_MATERIAL_FILE, folder);
    return brdf_checksum_of_path(path);
}

/* The source options as the library records them, here of a model, which opens at once. */
static json_t *describe_source_options(const brdf_source_options *options) {
    brdf_source *source = brdf_source_open(BRDF_BATCH_PROBE, options, NULL);
    json_t *info = source ? parse_result(brdf_source_info(source, NULL), NULL) : NULL;
    json_t *described = json_incref(json_object_get(info, "options"));
    json_decref(info);
    brdf_source_free(source);
    return described;
}

/* All that decides a result, but for the source. The thread count decides nothing. */
static json_t *describe_recipe(const brdf_batch_item *item, const brdf_batch_options *options) {
    brdf_source_options reading = brdf_batch_source_options(item, options);
    char smoothness[32], floor[32];
    brdf_format(floor, sizeof floor, "%.17g", options->fit.floor);
    brdf_format(smoothness, sizeof smoothness, "%.17g", options->fit.smoothness);
    return json_pack("{ss so sI sI ss ss* so}", "version", brdf_version(), "layout",
                     brdf_json_text(options->fit.layout ? options->fit.layout : "auto"), "max_bytes",
                     (json_int_t)options->fit.max_bytes, "samples", (json_int_t)options->fit.samples,
                     "smoothness", smoothness, "floor", options->fit.floor > 0 ? floor : NULL,
                     "source_options", describe_source_options(&reading));
}

bool brdf_record_save(const brdf_batch_item *item, const brdf_batch_options *options, brdf_error *error) {
    brdf_batch_paths paths;
    brdf_batch_find_paths(&paths, options->output, item->name);
    brdf_checksum material =
        item->outcome == BRDF_BATCH_FAILED ? (brdf_checksum){""} : material_checksum(paths.material);
    json_t *record = json_pack("{so ss ss sO}", "recipe", describe_recipe(item, options), "source",
                               item->checksum.text, "material", material.text, "row", item->row);
    brdf_buffer text = {0};
    brdf_json_print(&text, record);
    json_decref(record);
    bool saved = brdf_write_buffer(paths.record, &text, error);
    brdf_buffer_release(&text);
    return saved;
}

static bool matches(const json_t *record, const char *key, brdf_checksum checksum) {
    const char *remembered = json_string_value(json_object_get(record, key));
    return remembered && checksum.text[0] && !strcmp(remembered, checksum.text);
}

bool brdf_record_is_of(const json_t *record, brdf_checksum source) {
    return matches(record, "source", source);
}

static bool is_intact(const json_t *record, const brdf_batch_paths *paths, bool with_report) {
    if (!matches(record, "material", material_checksum(paths->material)) ||
        !brdf_path_exists(paths->thumbnail) || (with_report && !brdf_path_exists(paths->report)))
        return false;
    brdf_material *material = brdf_material_load(paths->material, NULL);
    bool loads = material;
    brdf_material_free(material);
    return loads;
}

json_t *brdf_record_load(const brdf_batch_item *item, const brdf_batch_options *options,
                         const brdf_checksum *source) {
    brdf_batch_paths paths;
    brdf_batch_find_paths(&paths, options->output, item->name);
    brdf_inputs passing;
    brdf_inputs_begin(&passing);
    json_t *record = brdf_json_load(paths.record, NULL), *recipe = describe_recipe(item, options),
           *row = json_object_get(record, "row");
    json_object_del(json_object_get(record, "recipe"), "report"); /* release 0.2 had it there */
    bool usable =
        json_equal(json_object_get(record, "recipe"), recipe) &&
        (!source || (brdf_record_is_of(record, *source) && is_intact(record, &paths, options->reports))) &&
        !json_object_set_new(row, "source", brdf_json_text(item->source));
    brdf_inputs_end(&passing);
    row = usable ? json_incref(row) : NULL;
    json_decref(recipe);
    json_decref(record);
    return row;
}
