#include "common/clock.h"
#include "common/json.h"
#include "common/path.h"
#include "programs/batch/batch.h"
#include "programs/factorize/commands.h"
#include "programs/factorize/fit_arguments.h"
#include "programs/factorize/summary.h"

#include <math.h>
#include <stdio.h>

static const char help[] =
    "usage: brdf-factorize batch SOURCE... -o DIR [options]\n"
    "\n"
    "Fits each SOURCE, and every file in a SOURCE that is a folder, on all cores. Writes a material folder "
    "for\n"
    "each into DIR, with summary.csv and index.html. Skips what is up to date, and carries on past a bad "
    "file\n"
    "but then exits with 1.\n"
    "\n"
    "Options:\n"
    "  -o, --output DIR    the folder for all results\n"
    "  --shard I/N         fit only the Ith of N shares, where I counts from 1\n"
    "  --wavelength all    fit every band of each source, as NAME-633nm and so on\n"
    "  --force             also fit what is up to date\n"
    "  --report            also write report.html into each material\n" FIT_OPTION_HELP SOURCE_OPTION_HELP
        COMMON_OPTION_HELP "\n"
    "Examples:\n"
    "  brdf-factorize batch measurements -o materials\n"
    "  brdf-factorize batch *.bsdf ggx sheen -o materials --layout compact --report\n"
    "  brdf-factorize batch measurements -o materials --shard 2/8\n";

static void show_progress(double fraction, size_t finished, size_t total) {
    static double start;
    if (start == 0)
        start = clock_seconds();
    char line[96], estimate[48] = "";
    double left = ceil((clock_seconds() - start) * (1 - fraction) / fraction);
    if (finished && left < 90)
        brdf_format(estimate, sizeof estimate, ", about %.0f s left", left);
    else if (finished)
        brdf_format(estimate, sizeof estimate, ", about %.0f min left", left / 60);
    brdf_format(line, sizeof line, "%zu of %zu done%s", finished, total, estimate);
    cli_progress(NULL, finished == total ? 1 : fraction, line);
}

static void show_failure(const char *message) {
    cli_say("brdf-factorize: %s", message);
}

typedef struct batch_result {
    size_t counts[BRDF_BATCH_FAILED + 1]; /* by outcome */
    char *summary, *index;
    double seconds;
} batch_result;

static int print_as_json(const brdf_batch *batch, const batch_result *result) {
    json_t *materials = json_array();
    for (const brdf_batch_item *item = batch->items; item < batch->items + batch->count; item++)
        if (item->outcome != BRDF_BATCH_PENDING) {
            json_object_set_new(item->row, "up_to_date",
                                json_boolean(item->outcome == BRDF_BATCH_UP_TO_DATE));
            json_array_append(materials, item->row);
        }
    return cli_print_json(json_pack(
        "{sI sI sI sI so so so so}", "fitted", (json_int_t)result->counts[BRDF_BATCH_FITTED], "up_to_date",
        (json_int_t)result->counts[BRDF_BATCH_UP_TO_DATE], "failed",
        (json_int_t)result->counts[BRDF_BATCH_FAILED], "passed_over", (json_int_t)batch->passed_over,
        "seconds", brdf_json_figure(result->seconds), "summary", brdf_json_text(result->summary), "index",
        brdf_json_text(result->index), "materials", materials));
}

static int print_for_people(const brdf_batch *batch, const batch_result *result) {
    const size_t *counts = result->counts;
    for (const brdf_batch_item *item = batch->items; item < batch->items + batch->count; item++)
        if (item->outcome == BRDF_BATCH_FITTED)
            print_fact("fitted", "expected log-RMS %.4f %7.0f bytes  %s%s",
                       figure_at(item->row, "expected_log_rms"), figure_at(item->row, "bytes"), item->name,
                       json_array_size(json_object_get(item->row, "warnings")) ? " (see its warnings)" : "");
    print_fact("total", "%zu fitted, %zu up to date, %zu failed, in %.2f s", counts[BRDF_BATCH_FITTED],
               counts[BRDF_BATCH_UP_TO_DATE], counts[BRDF_BATCH_FAILED], result->seconds);
    if (counts[BRDF_BATCH_PENDING])
        print_fact("shard", "%zu more are left to the other shards", counts[BRDF_BATCH_PENDING]);
    if (batch->passed_over)
        print_fact("passed over", "%zu documents, pictures or earlier results", batch->passed_over);
    print_fact("summary", "%s", result->summary);
    print_fact("index", "%s", result->index);
    return cli_finish();
}

static int run_batch(const cli_arguments *arguments, const brdf_batch_options *options) {
    double start = clock_seconds();
    brdf_error error;
    brdf_batch batch = {0};
    batch_result result = {.summary = brdf_path_join(options->output, BRDF_BATCH_SUMMARY, &error),
                           .index = brdf_path_join(options->output, BRDF_BATCH_INDEX, &error)};
    int status;
    if (result.summary && result.index &&
        brdf_batch_list(&batch, arguments->operands, (size_t)arguments->operand_count, options->output,
                        &error) &&
        brdf_batch_run(&batch, options, &error)) {
        for (size_t k = 0; k < batch.count; k++)
            result.counts[batch.items[k].outcome]++;
        result.seconds = clock_seconds() - start;
        status = arguments->json ? print_as_json(&batch, &result) : print_for_people(&batch, &result);
    } else {
        status = cli_fail(&error);
    }
    brdf_batch_release(&batch);
    free(result.summary);
    free(result.index);
    return result.counts[BRDF_BATCH_FAILED] ? CLI_FAILED : status;
}

int batch_command(int argc, char **argv) {
    fit_arguments typed = {0};
    brdf_batch_options options = {.on_progress = show_progress, .on_failure = show_failure};
    const char *shard = "1/1";
    int force = 0, reports = 0;
    const cli_option rows[] = {{"--output", 'o', .text = &options.output},
                               {"--shard", .text = &shard},
                               {"--force", .flag = &force},
                               {"--report", .flag = &reports},
                               FIT_OPTION_ROWS(typed)};
    cli_arguments arguments;
    cli_parse(argc, argv, rows, BRDF_COUNT(rows), help, &arguments);
    if (!arguments.operand_count)
        cli_usage_error("name the sources to fit: folders, measured files, tables or models");
    if (!options.output || !options.output[0])
        cli_usage_error("batch needs -o DIR, the folder for its results");
    cli_parse_shard(shard, &options.shard, &options.shard_count);
    options.source = arguments.source;
    options.fit = fit_options_from(&typed, arguments.threads);
    options.force = force;
    options.reports = reports;
    return run_batch(&arguments, &options);
}
