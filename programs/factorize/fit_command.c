#include "common/clock.h"
#include "common/json.h"
#include "common/path.h"
#include "programs/batch/bands.h"
#include "programs/factorize/commands.h"
#include "programs/factorize/fit_arguments.h"
#include "programs/factorize/summary.h"

#include <math.h>
#include <string.h>

static const char help[] =
    "usage: brdf-factorize SOURCE... [-o DIR]            fit one material and write its folder\n"
    "       brdf-factorize eval SOURCE                   print f at the direction pairs on standard input\n"
    "       brdf-factorize info SOURCE...                describe a source\n"
    "       brdf-factorize compare SOURCE SOURCE         measure how far two sources differ\n"
    "       brdf-factorize tis SOURCE...                 print the total integrated scatter\n"
    "       brdf-factorize parameters SOURCE --model M   find the nearest model of the kind M\n"
    "       brdf-factorize plan [SOURCE...]              list the directions to measure next\n"
    "       brdf-factorize batch SOURCE... -o DIR        fit many sources\n"
    "       brdf-factorize export DIR --to KIND -o PATH  write a material for another tool\n"
    "\n"
    "Fits a BRDF with a product of a few small positive maps. A SOURCE is a measured file, a CSV table of\n"
    "samples, a material folder or a model such as ggx:ax=0.05,ay=0.3,f0=0.95/0.64/0.54.\n"
    "Several files of samples are fitted as one material. Each command has its own --help.\n"
    "\n"
    "Options:\n"
    "  -o, --output DIR    the material folder (default: the source's name, in the current folder)\n"
    "  --wavelength all    fit every band, each into a folder of its own: DIR-633nm and so on\n"
    "  --report            also write DIR/report.html, which shows the fit beside its "
    "source\n" FIT_OPTION_HELP SOURCE_OPTION_HELP COMMON_OPTION_HELP "\n"
    "Examples:\n"
    "  brdf-factorize paint.bsdf --report\n"
    "  brdf-factorize ward:ax=0.15,ay=0.4,ks=0.3 -o brushed --layout classic\n"
    "  brdf-factorize samples.csv -o paint --max-bytes 4096\n"
    "  brdf-factorize scan-*.csv -o paint --columns theta_i=AOI --unit percent\n";

enum { STAGE_READ, STAGE_FIT, STAGE_WRITE, STAGE_COUNT };

typedef struct fit_request {
    cli_arguments arguments;
    brdf_fit_options options;
    const char *output;
    int wants_page;
} fit_request;

typedef struct fit_run {
    brdf_source *source;
    brdf_material *material;
    brdf_material_facts facts;
    json_t *report;
    char *folder, *page;
    double seconds[STAGE_COUNT];
} fit_run;

/* The source's own name, with "-fit" where that would be the source itself. */
static char *default_folder(const brdf_source *source, const char *typed, brdf_error *error) {
    json_t *info = parse_result(brdf_source_info(source, error), error);
    if (!info)
        return NULL;
    bool is_file = *text_at(info, "path"), is_material = !strcmp(text_at(info, "format"), "material");
    json_decref(info);
    char resolved[PATH_MAX];
    char *stem = is_file && realpath(typed, resolved) ? brdf_path_stem(resolved, error)
                                                      : brdf_copy_string(typed, error);
    if (!stem)
        return NULL;
    if (!is_file)
        stem[strcspn(stem, ":")] = '\0';
    brdf_buffer name = {0};
    bool taken = is_material || (brdf_path_exists(stem) && !brdf_path_is_folder(stem));
    brdf_buffer_print(&name, "%s%s", stem, taken ? "-fit" : "");
    free(stem);
    if (!brdf_buffer_check(&name, error))
        brdf_buffer_release(&name);
    return name.bytes;
}

static void end_stage(fit_run *run, int stage, double *start) {
    double now = clock_seconds();
    run->seconds[stage] = now - *start;
    *start = now;
}

/* `band` is NULL but for one of several. */
static char *choose_folder(const fit_request *request, const brdf_source *source, const char *band,
                           brdf_error *error) {
    char *whole = request->output ? brdf_copy_string(request->output, error)
                                  : default_folder(source, request->arguments.operands[0], error);
    if (!whole || !band)
        return whole;
    const char *last = brdf_path_name(whole);
    brdf_buffer name = {0};
    if (last[strspn(last, ".")])
        brdf_buffer_print(&name, "%s" BRDF_BAND_SUFFIX, whole, band);
    else /* "out/" and "." have no name to add to, so the bands go inside */
        brdf_buffer_print(&name, "%s%s%snm", whole, *last ? "/" : "", band);
    free(whole);
    if (!brdf_buffer_check(&name, error))
        brdf_buffer_release(&name);
    return name.bytes;
}

static bool fit_and_save(const fit_request *request, const char *band, fit_run *run, brdf_error *error) {
    const cli_arguments *arguments = &request->arguments;
    const brdf_fit_options *options = &request->options;
    brdf_source_options reading = arguments->source;
    reading.wavelength = band ? band : reading.wavelength;
    double start = clock_seconds();
    run->source = brdf_source_open_many((const char *const *)arguments->operands,
                                        (size_t)arguments->operand_count, &reading, error);
    if (!run->source)
        return false;
    run->folder = choose_folder(request, run->source, band, error);
    if (!run->folder || !brdf_material_check_destination(run->folder, error))
        return false;
    end_stage(run, STAGE_READ, &start);
    run->material = brdf_fit(run->source, options, error);
    end_stage(run, STAGE_FIT, &start);
    run->report = run->material ? parse_report(run->material, error) : NULL;
    if (!run->report || !brdf_material_describe(run->material, &run->facts, error) ||
        !brdf_material_save(run->material, run->folder, error))
        return false;
    if (request->wants_page) {
        run->page = brdf_path_join(run->folder, BRDF_REPORT_FILE, error);
        if (!run->page ||
            !brdf_material_save_report(run->material, run->source, run->page, options->threads, error))
            return false;
    }
    end_stage(run, STAGE_WRITE, &start);
    return true;
}

static double total_seconds(const fit_run *run) {
    return run->seconds[STAGE_READ] + run->seconds[STAGE_FIT] + run->seconds[STAGE_WRITE];
}

static json_t *describe_run(const fit_run *run) {
    const brdf_material_facts *fit = &run->facts;
    json_t *stages = json_pack(
        "{so so so so so so}", "read", brdf_json_figure(run->seconds[STAGE_READ]), "sample",
        brdf_json_figure(fit->sample_seconds), "search", brdf_json_figure(fit->search_seconds), "solve",
        brdf_json_figure(fit->solve_seconds), "measure", brdf_json_figure(fit->measure_seconds), "write",
        brdf_json_figure(run->seconds[STAGE_WRITE]));
    json_t *description = json_pack("{so so so so so}", "output", brdf_json_text(run->folder), "report",
                                    brdf_json_text(run->page), "offset", brdf_json_triple(fit->offset),
                                    "seconds", brdf_json_figure(total_seconds(run)), "stage_seconds", stages);
    if (!json_object_update(description, run->report))
        return description;
    json_decref(description);
    return NULL;
}

/* The error to expect also covers the gaps in a measurement. Without gaps the two are one. */
static void print_errors(const brdf_material_facts *fit) {
    const char *label = "error";
    if (fit->expected_log_rms != fit->log_rms && !isnan(fit->expected_log_rms)) {
        print_fact(label, "log-RMS %.4f expected over all directions, measured or not",
                   fit->expected_log_rms);
        label = "";
    }
    if (!isnan(fit->sphere_psnr))
        print_fact(label, "log-RMS %.4f on unseen directions; sphere PSNR %.1f dB", fit->log_rms,
                   fit->sphere_psnr);
    else if (!isnan(fit->log_rms))
        print_fact(label, "log-RMS %.4f on samples left out of the fit", fit->log_rms);
}

static void print_run(const fit_run *run) {
    const json_t *report = run->report;
    const float *offset = run->facts.offset;
    print_source(json_object_get(report, "source"));
    print_fact("samples", "%.0f, %s; %.0f%% of the domain is unmeasured", figure_at(report, "samples_used"),
               json_is_true(json_object_get(report, "isotropic")) ? "isotropic" : "anisotropic",
               100 * figure_at(report, "unmeasured"));
    if (!isnan(figure_at(report, "anisotropy_axis")))
        print_fact("anisotropy", "its axis is %.1f degrees from the tangent",
                   figure_at(report, "anisotropy_axis"));
    if (figure_at(report, "values_zero") + figure_at(report, "values_negative") > 0)
        print_fact("values", "%.0f are zero, and %.0f negative ones count as zero",
                   figure_at(report, "values_zero"), figure_at(report, "values_negative"));
    print_fact("layout", "%s: %d maps, %.0f bytes", text_at(report, "layout"), run->facts.map_count,
               figure_at(report, "bytes"));
    print_fact("factors", "%s", text_at(report, "factors"));
    print_fact("offset", "%.4g %.4g %.4g", offset[0], offset[1], offset[2]);
    print_fact("smoothness", "%.3g", figure_at(report, "smoothness"));
    print_errors(&run->facts);
    if (!isnan(figure_at(report, "floor")))
        print_fact("floor", "%g/sr", figure_at(report, "floor"));
    print_fact("wrote", "%s in %.2f s", run->folder, total_seconds(run));
    if (run->page)
        print_fact("report", "%s", run->page);
}

static int print_result(const fit_run *run, bool json) {
    say_warnings(run->report, NULL);
    if (json)
        return cli_print_json(describe_run(run));
    print_run(run);
    return cli_finish();
}

static void release_run(fit_run *run) {
    brdf_material_free(run->material);
    brdf_source_free(run->source);
    json_decref(run->report);
    free(run->folder);
    free(run->page);
}

static int fit_one(const fit_request *request) {
    brdf_error error;
    fit_run run = {.facts.size = sizeof run.facts};
    int status = fit_and_save(request, NULL, &run, &error) ? print_result(&run, request->arguments.json)
                                                           : cli_fail(&error);
    release_run(&run);
    return status;
}

/* Returns the band's result, or its error, for --json. */
static json_t *fit_band(const fit_request *request, const char *band, brdf_error *error) {
    char label[32], message[sizeof *error];
    brdf_format(label, sizeof label, "%s nm", band);
    fit_run run = {.facts.size = sizeof run.facts};
    json_t *result = NULL;
    if (fit_and_save(request, band, &run, error)) {
        say_warnings(run.report, label);
        if (!request->arguments.json)
            print_fact(label, "expected log-RMS %.4f %7.0f bytes  %s", run.facts.expected_log_rms,
                       figure_at(run.report, "bytes"), run.folder);
        result = describe_run(&run);
    } else if (error->status != BRDF_ERROR_ARGUMENT) {
        cli_say("brdf-factorize: %s: %s", label, brdf_error_text(error, message, sizeof message));
        result = json_pack("{so so}", "wavelength", brdf_json_figure(strtod(band, NULL)), "error",
                           brdf_json_text(message));
    }
    release_run(&run);
    return result;
}

/* A band that cannot be fitted does not stop the others, but a mistake in the options does. */
static int fit_every_band(const fit_request *request) {
    const cli_arguments *arguments = &request->arguments;
    brdf_error error;
    json_t *bands = brdf_list_bands((const char *const *)arguments->operands,
                                    (size_t)arguments->operand_count, &arguments->source, &error);
    json_t *results = json_array();
    bool goes_on = bands && (json_array_size(bands) ||
                             BRDF_BAD_INPUT(&error, arguments->operands[0], 0,
                                            "--wavelength all: this source states no wavelength; leave the "
                                            "option out"));
    size_t failed = 0;
    for (size_t k = 0; goes_on && k < json_array_size(bands); k++) {
        brdf_set_memory_error(&error); /* unless the fit has another */
        json_t *result = fit_band(request, json_string_value(json_array_get(bands, k)), &error);
        failed += json_object_get(result, "error") != NULL;
        goes_on = !json_array_append_new(results, result);
    }
    int status = !goes_on          ? cli_fail(&error)
                 : arguments->json ? cli_print_json(json_pack("{sO}", "materials", results))
                                   : cli_finish();
    json_decref(results);
    json_decref(bands);
    return failed ? CLI_FAILED : status;
}

int fit_command(int argc, char **argv) {
    fit_arguments typed = {0};
    fit_request request = {0};
    const cli_option rows[] = {{"--output", 'o', .text = &request.output},
                               {"--report", .flag = &request.wants_page},
                               FIT_OPTION_ROWS(typed)};
    cli_arguments arguments;
    cli_parse(argc, argv, rows, BRDF_COUNT(rows), help, &arguments);
    if (!arguments.operand_count)
        cli_usage_error("name a SOURCE to fit: a measured file, a table or a model");
    /* A misspelt command would otherwise be taken for the first of several files. */
    if (arguments.operand_count > 1 && !brdf_path_exists(arguments.operands[0]) &&
        !strpbrk(arguments.operands[0], "./"))
        cli_usage_error("'%s' is not a file of samples; the commands are eval, info, compare, tis, "
                        "parameters, plan, batch (to fit "
                        "each of many sources) and export",
                        arguments.operands[0]);
    request.arguments = arguments;
    request.options = fit_options_from(&typed, arguments.threads);
    request.options.progress = cli_progress;
    return brdf_wants_every_band(&arguments.source) ? fit_every_band(&request) : fit_one(&request);
}
