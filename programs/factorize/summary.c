#include "programs/factorize/summary.h"

#include "common/buffer.h"

#include <math.h>
#include <stdio.h>

void print_fact(const char *label, const char *format, ...) {
    char text[2048];
    va_list arguments;
    va_start(arguments, format);
    brdf_vformat(text, sizeof text, format, arguments);
    va_end(arguments);
    for (char *at = text; *at; at++)
        if ((unsigned char)*at < ' ' || *at == 0x7f)
            *at = ' ';
    printf("%-12s %s\n", label, text);
}

static void print_stated_totals(const json_t *totals) {
    enum { MOST_SHOWN = 12 };
    size_t count = json_array_size(totals);
    for (size_t k = 0; k < count && k < MOST_SHOWN; k++) {
        const json_t *total = json_array_get(totals, k);
        char fitted[32] = "";
        if (!isnan(figure_at(total, "fitted")))
            brdf_format(fitted, sizeof fitted, ", fitted %#.3g", figure_at(total, "fitted"));
        print_fact(k ? "" : "TIS", "at %2g degrees: stated %#.3g, integrated %#.3g%s",
                   figure_at(total, "theta_i"), figure_at(total, "stated"), figure_at(total, "integrated"),
                   fitted);
    }
    if (count > MOST_SHOWN)
        print_fact("", "and %zu more, which --json lists", count - MOST_SHOWN);
}

void print_source(const json_t *info) {
    static const struct {
        const char *key, *words;
    } reasons[] = {{"horizon", "at or under the horizon"},
                   {"padding", "of padding"},
                   {"invalid", "marked invalid"},
                   {"unweighted", "with no weight"}};
    print_fact("source", "%s (%s)", text_at(info, "name"), text_at(info, "format"));
    const json_t *files = json_object_get(info, "files");
    for (size_t k = 0; k < json_array_size(files); k++)
        print_fact(k ? "" : "files", "%s", json_string_value(json_array_get(files, k)));
    static const char *const texts[] = {"description", "instrument", "date", "cosine"};
    for (size_t k = 0; k < sizeof texts / sizeof *texts; k++)
        if (*text_at(info, texts[k]))
            print_fact(texts[k], "%s", text_at(info, texts[k]));
    const json_t *notes = json_object_get(info, "notes");
    for (size_t k = 0; k < json_array_size(notes); k++)
        print_fact("note", "%s", json_string_value(json_array_get(notes, k)));
    for (size_t k = 0; k < sizeof reasons / sizeof *reasons; k++) {
        double count = figure_at(json_object_get(info, "skipped"), reasons[k].key);
        if (count > 0)
            print_fact("left out", "%.0f values %s", count, reasons[k].words);
    }
    print_stated_totals(json_object_get(info, "stated_tis"));
}

brdf_source *open_operands(const cli_arguments *arguments, brdf_error *error) {
    brdf_source *source = brdf_source_open_many((const char *const *)arguments->operands,
                                                (size_t)arguments->operand_count, &arguments->source, error);
    json_t *info = source ? parse_result(brdf_source_info(source, error), error) : NULL;
    if (!info) {
        brdf_source_free(source);
        return NULL;
    }
    say_warnings(info, NULL);
    json_decref(info);
    return source;
}
