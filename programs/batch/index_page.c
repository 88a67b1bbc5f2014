/* Filling index.html with a card for each material. */
#include "programs/batch/summary.h"

#include "common/escape.h"
#include "common/path.h"
#include "common/template.h"
#include "programs/result.h"

#include <limits.h>
#include <math.h>
#include <string.h>

extern const char brdf_index_html[];

/* The page's footer explains these bounds of log-RMS. */
#define FAIR_FROM 0.1
#define POOR_FROM 0.25

/* Appends `markup` and then the row's text under `key`. */
static void add_text(brdf_buffer *page, const char *markup, const json_t *row, const char *key) {
    brdf_buffer_print(page, "%s", markup);
    brdf_escape_html(page, brdf_row_text(row, key));
}

/* A browser ends a line at a blank or a hyphen, and now also after these. */
static void add_name(brdf_buffer *page, const char *markup, const json_t *row) {
    brdf_buffer_print(page, "%s", markup);
    for (const char *rest = text_at(row, "name"); *rest;) {
        char word[2 * NAME_MAX + 1]; /* a name's bytes may have become two each in UTF-8 */
        size_t length = strcspn(rest, "_,=+");
        length += strspn(rest + length, "_,=+");
        brdf_format(word, sizeof word, "%.*s", (int)length, rest);
        brdf_escape_html(page, word);
        rest += length;
        if (*rest)
            brdf_buffer_print(page, "<wbr>");
    }
}

static void add_warnings(brdf_buffer *page, const json_t *warnings) {
    size_t count = json_array_size(warnings);
    if (!count)
        return;
    brdf_buffer_print(page, "<details><summary>%zu warning%s</summary>", count, count == 1 ? "" : "s");
    for (size_t k = 0; k < count; k++) {
        brdf_buffer_print(page, "<p>");
        brdf_escape_html(page, json_string_value(json_array_get(warnings, k)));
        brdf_buffer_print(page, "</p>");
    }
    brdf_buffer_print(page, "</details>\n");
}

static void add_figure(brdf_buffer *page, const char *label, const char *grade, double value, int decimals,
                       const char *unit) {
    if (isnan(value))
        brdf_buffer_print(page, "%s<dd>&ndash;</dd>", label);
    else
        brdf_buffer_print(page, "%s<dd class=\"%s\">%.*f%s</dd>", label, grade, decimals, value, unit);
}

static void add_figures(brdf_buffer *page, const json_t *row) {
    double error = figure_at(row, "expected_log_rms");
    const char *grade = error < FAIR_FROM ? "good" : error < POOR_FROM ? "fair" : "poor";
    add_figure(page, "<dl><dt>Expected log-RMS</dt>", grade, error, 3, "");
    add_figure(page, "<dt>PSNR</dt>", "", figure_at(row, "sphere_psnr"), 1, " dB");
    double maps = figure_at(row, "maps");
    brdf_buffer_print(page, "<dt>%.0f map%s</dt><dd>%.1f KiB</dd></dl>\n", maps, maps == 1 ? "" : "s",
                      figure_at(row, "bytes") / 1024);
}

static void add_card(brdf_buffer *page, const brdf_batch_item *item) {
    const json_t *row = item->row;
    brdf_buffer_print(page, "<article data-error=\"%g\" data-bytes=\"%.0f\"",
                      fmax(figure_at(row, "expected_log_rms"), 0), figure_at(row, "bytes"));
    add_text(page, " data-words=\"", row, "name");
    brdf_buffer_print(page, " ");
    brdf_escape_html(page, brdf_path_name(text_at(row, "source")));
    add_text(page, " ", row, "format");
    add_text(page, " ", row, "description");
    brdf_buffer_print(page, "\">\n<img src=\"" BRDF_BATCH_THUMBNAILS "/");
    brdf_escape_url(page, item->name);
    brdf_buffer_print(page, ".png\" width=\"%d\" height=\"%d\" loading=\"lazy\" alt=\"\">\n<h2><a href=\"",
                      BRDF_THUMBNAIL_SIDE, BRDF_THUMBNAIL_SIDE);
    brdf_escape_url(page, item->name);
    brdf_buffer_print(page, "/%s", item->has_report ? BRDF_REPORT_FILE : BRDF_MATERIAL_FILE);
    add_text(page, "\" title=\"", row, "source");
    add_text(page, "\n", row, "description");
    add_name(page, "\">", row);
    add_text(page, "</a></h2>\n<p class=\"kind\">", row, "format");
    brdf_buffer_print(page, " &middot; %s</p>\n",
                      json_is_true(json_object_get(row, "isotropic")) ? "isotropic" : "anisotropic");
    add_warnings(page, json_object_get(row, "warnings"));
    add_figures(page, row);
    brdf_buffer_print(page, "</article>\n");
}

static void add_failure(brdf_buffer *page, const json_t *row) {
    add_name(page, "<li><b>", row);
    add_text(page, "</b> failed<span>", row, "error");
    brdf_buffer_print(page, "</span></li>\n");
}

void brdf_print_index(brdf_buffer *page, const brdf_batch *batch) {
    brdf_slots slots = {0};
    size_t fitted = 0, failed = 0;
    double error_sum = 0;
    for (const brdf_batch_item *item = batch->items; item < batch->items + batch->count; item++) {
        if (brdf_row_text(item->row, "error")) {
            add_failure(brdf_slot(&slots, "failures"), item->row);
            failed++;
        } else if (item->row) {
            add_card(brdf_slot(&slots, "cards"), item);
            error_sum += figure_at(item->row, "expected_log_rms");
            fitted++;
        }
    }
    brdf_buffer_print(brdf_slot(&slots, "title"), "%zu material%s", fitted, fitted == 1 ? "" : "s");
    brdf_buffer *overview = brdf_slot(&slots, "overview");
    if (fitted && !isnan(error_sum))
        brdf_buffer_print(overview, "Mean expected log-RMS %.3f &middot; ", error_sum / (double)fitted);
    if (failed)
        brdf_buffer_print(overview, "%zu failed &middot; ", failed);
    if (fitted + failed < batch->count)
        brdf_buffer_print(overview, "%zu left to other shards &middot; ", batch->count - fitted - failed);
    brdf_buffer_print(brdf_slot(&slots, "version"), "%s", brdf_version());
    brdf_buffer_print(page, BRDF_INDEX_START);
    brdf_fill_template(page, brdf_index_html, &slots);
}
