#include "programs/batch/summary.h"

#include "common/escape.h"
#include "common/inputs.h"
#include "common/json.h"
#include "programs/result.h"

#include <math.h>
#include <string.h>

#define SUMMARY_START "name,source,status,"

/* Scripts count on these places, so a new column goes at the end. */
static const char *const columns[] = {
    "name",        "source",      "status",       "format",           "layout",    "maps",       "bytes",
    "log_rms",     "sphere_psnr", "samples_used", "samples_skipped",  "isotropic", "unmeasured", "seconds",
    "description", "warnings",    "error",        "expected_log_rms", "wavelength"};

static json_t *start_row(const brdf_batch_item *item, const char *status) {
    return json_pack("{so so ss}", "name", brdf_json_text(item->name), "source", brdf_json_text(item->source),
                     "status", status);
}

json_t *brdf_row_of_material(const brdf_batch_item *item, const brdf_material *material, double seconds) {
    brdf_material_facts facts = {.size = sizeof facts};
    json_t *row = start_row(item, "ok"), *report = parse_report(material, NULL);
    const json_t *source = json_object_get(report, "source");
    bool failed = !report || !brdf_material_describe(material, &facts, NULL) ||
                  json_object_set_new(row, "maps", json_integer(facts.map_count)) ||
                  json_object_set_new(row, "expected_log_rms", brdf_json_figure(facts.expected_log_rms)) ||
                  json_object_set_new(row, "seconds", brdf_json_figure(round(1000 * seconds) / 1000));
    for (size_t k = 0; !failed && k < BRDF_COUNT(columns); k++) {
        json_t *value = json_object_get(report, columns[k]);
        value = value ? value : json_object_get(source, columns[k]);
        if (value && !json_object_get(row, columns[k]))
            failed = json_object_set(row, columns[k], value);
    }
    json_decref(report);
    if (!failed)
        return row;
    json_decref(row);
    return NULL;
}

json_t *brdf_row_of_failure(const brdf_batch_item *item, const char *message) {
    json_t *row = start_row(item, "failed");
    if (!json_object_set_new(row, "error", brdf_json_text(message)))
        return row;
    json_decref(row);
    return NULL;
}

const char *brdf_row_text(const json_t *row, const char *key) {
    return json_string_value(json_object_get(row, key));
}

static void print_cell(brdf_buffer *table, const json_t *value) {
    if (json_is_number(value)) {
        brdf_buffer_print(table, "%.10g", json_number_value(value));
    } else if (json_is_boolean(value)) {
        brdf_buffer_print(table, json_is_true(value) ? "true" : "false");
    } else if (json_is_string(value)) {
        brdf_escape_csv(table, json_string_value(value));
    } else if (json_array_size(value)) {
        brdf_buffer sentences = {0};
        for (size_t k = 0; json_is_string(json_array_get(value, k)); k++)
            brdf_buffer_print(&sentences, "%s%s", k ? " | " : "",
                              json_string_value(json_array_get(value, k)));
        brdf_escape_csv(table, sentences.bytes);
        table->failed |= sentences.failed;
        brdf_buffer_release(&sentences);
    }
}

void brdf_print_summary(brdf_buffer *table, const brdf_batch *batch) {
    const size_t last = BRDF_COUNT(columns) - 1;
    for (size_t k = 0; k <= last; k++)
        brdf_buffer_print(table, "%s%c", columns[k], k < last ? ',' : '\n');
    for (const brdf_batch_item *item = batch->items; item < batch->items + batch->count; item++)
        for (size_t k = 0; item->row && k <= last; k++) {
            print_cell(table, json_object_get(item->row, columns[k]));
            brdf_buffer_add(table, k < last ? "," : "\n", 1);
        }
}

static bool starts_with(const brdf_file *file, const char *start) {
    return file->size >= strlen(start) && !memcmp(file->bytes, start, strlen(start));
}

bool brdf_batch_wrote(const char *path) {
    brdf_file file;
    brdf_inputs passing;
    brdf_inputs_begin(&passing);
    bool wrote = brdf_file_open(&file, path, NULL) &&
                 (starts_with(&file, SUMMARY_START) || starts_with(&file, BRDF_INDEX_START));
    brdf_inputs_end(&passing);
    brdf_file_close(&file);
    return wrote;
}
