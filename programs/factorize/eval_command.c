#include "common/json.h"
#include "common/text.h"
#include "programs/cli/cli.h"
#include "programs/factorize/commands.h"
#include "programs/result.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define INPUT_NAME "standard input"

static const char help[] =
    "usage: brdf-factorize eval SOURCE [options] < PAIRS\n"
    "\n"
    "Reads lines of \"wi.x wi.y wi.z wo.x wo.y wo.z\" and prints a line of \"r g b\" for each: f in 1/sr, "
    "with no\n"
    "cosine. The normal is +z and the tangent +x. Empty lines and comments after # are passed over.\n"
    "\n"
    "Options:\n" SOURCE_OPTION_HELP COMMON_OPTION_HELP "\n"
    "Examples:\n"
    "  echo 0 0 1  0.6 0 0.8 | brdf-factorize eval ggx:ax=0.1,ay=0.3,f0=0.9\n";

/* Commas part numbers too, but only where blanks do not give six: "0,5" may be a half. */
static size_t split_numbers(brdf_slice line, bool at_commas, brdf_slice words[6]) {
    size_t count = 0;
    for (brdf_slice word; brdf_slice_word(&line, &word);)
        for (const char *at = word.at, *start = at; at <= word.end; at++) {
            if (at < word.end && *at != ';' && !(at_commas && *at == ','))
                continue;
            if (at > start && count++ < 6)
                words[count - 1] = (brdf_slice){start, at};
            start = at + 1;
        }
    return count;
}

static bool read_number(brdf_slice word, double *number) {
    char pointed[64];
    if (brdf_slice_number(word, number))
        return true;
    if (word.end - word.at >= (ptrdiff_t)sizeof pointed)
        return false;
    char *end = pointed;
    for (const char *at = word.at; at < word.end; at++)
        *end++ = *at == ',' ? '.' : *at;
    return brdf_slice_number((brdf_slice){pointed, end}, number);
}

/* Scaled in double, since a direction's components may be beyond a float's range. */
static bool read_direction(const brdf_slice words[3], size_t line, float w[3], brdf_error *error) {
    double v[3];
    for (int k = 0; k < 3; k++)
        if (!read_number(words[k], &v[k]))
            return BRDF_BAD_INPUT(error, INPUT_NAME, line, "'%.*s' is not a finite number",
                                  BRDF_SHOW(words[k]));
    double largest = fmax(fabs(v[0]), fmax(fabs(v[1]), fabs(v[2])));
    if (largest == 0)
        return BRDF_BAD_INPUT(error, INPUT_NAME, line, "0 0 0 is not a direction");
    for (int k = 0; k < 3; k++)
        w[k] = (float)(largest > 1e-3 && largest < 1e3 ? v[k] : v[k] / largest);
    return true;
}

static brdf_slice without_comment(brdf_slice line) {
    const char *at = line.at;
    while (at < line.end && *at != '#')
        at++;
    return (brdf_slice){line.at, at};
}

typedef struct scaled_source {
    brdf_source *source;
    double scale; /* what is left to multiply its values by */
} scaled_source;

static bool evaluate_lines(const scaled_source *f, brdf_text *text, bool json, brdf_buffer *output,
                           brdf_error *error) {
    size_t printed = 0;
    for (brdf_slice line; brdf_text_line(text, &line);) {
        brdf_slice words[6];
        line = without_comment(line);
        size_t count = split_numbers(line, false, words);
        bool ends_in_comma = count == 6 && words[0].end[-1] == ',';
        if (count != 6 || ends_in_comma)
            count = split_numbers(line, true, words);
        if (!count)
            continue;
        if (count != 6)
            return BRDF_BAD_INPUT(error, INPUT_NAME, text->line,
                                  "expected six numbers, wi.x wi.y wi.z wo.x wo.y wo.z, and found %zu",
                                  count);
        float wi[3], wo[3], rgb[3];
        if (!read_direction(words, text->line, wi, error) ||
            !read_direction(words + 3, text->line, wo, error))
            return false;
        brdf_source_eval(f->source, 1, wi, wo, rgb);
        brdf_buffer_print(output, json ? "%s[%.7g, %.7g, %.7g]" : "%s%.7g %.7g %.7g\n",
                          json && printed++ ? ", " : "", f->scale * rgb[0], f->scale * rgb[1],
                          f->scale * rgb[2]);
    }
    return brdf_buffer_check(output, error);
}

static bool evaluate_input(const scaled_source *f, bool json, brdf_error *error) {
    brdf_file file;
    brdf_text text;
    brdf_buffer output = {0};
    if (isatty(STDIN_FILENO))
        cli_say("Type lines of \"wi.x wi.y wi.z wo.x wo.y wo.z\", then Ctrl-D.");
    if (!brdf_file_open_descriptor(&file, STDIN_FILENO, INPUT_NAME, error))
        return false;
    bool done = brdf_text_open(&text, &file, error);
    if (done) {
        done = evaluate_lines(f, &text, json, &output, error);
        brdf_text_close(&text);
    }
    if (done)
        printf(json ? "{\"values\": [%s]}\n" : "%s", output.bytes ? output.bytes : "");
    brdf_buffer_release(&output);
    brdf_file_close(&file);
    return done;
}

/* The library leaves a model or a material as it is, since a scene gives one set of options to all its
 * sources, and notes each option that it passed over. Here they can be meant for nothing else. */
static void heed_options(scaled_source *f, const json_t *info, const char *scale) {
    if (strcmp(text_at(info, "format"), "model") != 0 && strcmp(text_at(info, "format"), "material") != 0)
        return;
    double factor;
    bool scales = scale && brdf_slice_number(brdf_slice_of(scale), &factor);
    f->scale = scales ? factor : 1;
    const json_t *notes = json_object_get(info, "notes");
    for (size_t k = 0; k < json_array_size(notes); k++) {
        const char *note = json_string_value(json_array_get(notes, k));
        if (!strncmp(note, "--", 2) && !(scales && !strncmp(note, "--scale ", 8)))
            cli_say("warning: %s", note);
    }
}

int eval_command(int argc, char **argv) {
    cli_arguments arguments;
    cli_parse(argc, argv, NULL, 0, help, &arguments);
    if (arguments.operand_count != 1)
        cli_usage_error("eval takes one SOURCE, and direction pairs on standard input");
    brdf_error error;
    scaled_source f = {open_and_warn(arguments.operands[0], &arguments.source, false, &error), 1};
    json_t *info = f.source ? parse_result(brdf_source_info(f.source, &error), &error) : NULL;
    if (info)
        heed_options(&f, info, arguments.source.scale);
    bool done = info && evaluate_input(&f, arguments.json, &error);
    json_decref(info);
    brdf_source_free(f.source);
    return done ? cli_finish() : cli_fail(&error);
}
