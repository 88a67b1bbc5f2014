#include "tests/tables/paint.h"

static float paint_value(vec3 wi, vec3 wo) {
    static brdf_source *paint;
    if (!paint)
        paint = open_source(PAINT);
    return red_at(paint, wi, wo);
}

double paint_at(double theta_i, double theta_o, double phi) {
    return paint_value(at_degrees(theta_i, 0), at_degrees(theta_o, phi));
}

void add_row(brdf_buffer *table, const char *row, double theta_i, double theta_o, double phi) {
    static const char names[] = "iopdflIOB246gs?";
    double f = paint_at(theta_i, theta_o, phi), light = at_degrees(theta_i, 0).z,
           view = at_degrees(theta_o, 0).z;
    const double numbers[] = {theta_i,
                              theta_o,
                              phi,
                              theta_o - theta_i,
                              f,
                              log10(f),
                              f * light,
                              f * view,
                              f * light * view,
                              paint_at(20, theta_o, phi),
                              paint_at(40, theta_o, phi),
                              paint_at(60, theta_o, phi),
                              acos(fmin(vec3_dot(at_degrees(theta_i, 0), at_degrees(theta_o, phi)), 1)) /
                                  BRDF_RADIANS_PER_DEGREE,
                              sin(theta_o * BRDF_RADIANS_PER_DEGREE) - sin(theta_i * BRDF_RADIANS_PER_DEGREE),
                              f};
    for (const char *open; (open = strchr(row, '{')); row = strchr(open, '}') + 1) {
        brdf_buffer_add(table, row, (size_t)(open - row));
        char *rest = NULL;
        double factor = open[2] == '*' && open[1] != '?' ? strtod(open + 3, &rest) : 1;
        double shift = rest ? strtod(rest, NULL) : 0;
        if (open[1] == '?' && theta_i == theta_o && phi == 0)
            brdf_buffer_add(table, open + 2, strcspn(open + 2, "}"));
        else
            brdf_buffer_print(table, "%.7g", numbers[strchr(names, open[1]) - names] * factor + shift);
    }
    brdf_buffer_print(table, "%s\n", row);
}

void add_scan(brdf_buffer *table, const char *row, double theta_i, int rows) {
    for (int k = 0; k < rows; k++) {
        int theta_o = rows == PLANE ? 5 * k - 80 : k / 7 * 10;
        add_row(table, row, theta_i, theta_o, rows == PLANE ? 180 : k % 7 * 30);
    }
}

static const char *write_scans(const char *title, const char *row, int rows, int count, bool titles_each) {
    static brdf_buffer table;
    table.size = 0;
    for (int k = 0; k < count; k++) {
        int theta_i = count == 1 ? 40 : 20 + 20 * k;
        if (!k || titles_each)
            add_row(&table, title, theta_i, 0, 0);
        add_scan(&table, row, theta_i, rows);
    }
    brdf_buffer_add(&table, "", 1);
    return table.bytes;
}

const char *scans_of(const char *header, const char *row, int rows) {
    return write_scans(header, row, rows, INCIDENCES, false);
}

const char *table_of(const char *header, const char *row) {
    return scans_of(header, row, HEMISPHERE);
}

const char *blocks_of(const char *title, const char *row) {
    return write_scans(title, row, HEMISPHERE, INCIDENCES, true);
}

const char *one_scan_of(const char *title, const char *row, int rows) {
    return write_scans(title, row, rows, 1, false);
}

void check_paint_source(brdf_source *source, size_t count, const char *warning, const char *what) {
    CHECK(source->sample_count == count, "%.150s: %zu samples, not %zu", what, source->sample_count, count);
    for (const brdf_sample *s = source->samples; s < source->samples + count; s++) {
        float f = paint_value(vec3_load(s->wi), vec3_load(s->wo));
        for (int c = 0; c < 3; c++)
            CHECK(fabsf(s->value[c] / f - 1) < 1e-4f, "%.150s: %g, not %g", what, s->value[c], f);
    }
    CHECK(warning ? has_warning(source, warning) : !source->warning_count, "%.150s: the warning is '%s'",
          what, source->warnings[0]);
    brdf_source_free(source);
}

static brdf_source *read_text(const char *text, const brdf_source_options *options) {
    brdf_error error;
    brdf_source *source = try_bytes(text, strlen(text), options, &error);
    CHECK(source, "%.150s: line %zu: %s", text, error.line, error.cause);
    return source;
}

void check_paint(const char *text, const brdf_source_options *options, size_t count) {
    check_paint_source(read_text(text, options), count, NULL, text);
}

void check_warned(const char *text, const brdf_source_options *options, const char *words) {
    brdf_source *source = read_text(text, options);
    CHECK(has_warning(source, words), "%.150s: no warning of '%s', but '%s'", text, words,
          source->warnings[0]);
    brdf_source_free(source);
}

void check_refused_with(const char *text, const brdf_source_options *options, const char *words) {
    brdf_error error;
    CHECK(!try_bytes(text, strlen(text), options, &error), "%.150s: accepted", text);
    CHECK(error.status == BRDF_ERROR_INPUT && strstr(error.cause, words), "%.150s: %s", text, error.cause);
}

brdf_source *follow_advice(const char *text, const char *message, brdf_error *error) {
    static char words[400];
    static const char *conditions[4];
    const char *first = brdf_first_suggestion(message);
    if (!first) {
        brdf_set_error(error, BRDF_ERROR_INPUT, NULL, 0, "no suggestion in: %s", message);
        return NULL;
    }
    brdf_format(words, sizeof words, "%.*s", (int)strcspn(first, "\n"), first);
    brdf_source_options options = {sizeof options, .where = conditions};
    for (char *rest = words, *flag; (flag = strsep(&rest, " "));) {
        char *value = rest && strncmp(rest, "--", 2) != 0 ? strsep(&rest, " ") : NULL;
        if (!strcmp(flag, "--where"))
            conditions[options.where_count++] = value;
        else
            brdf_set_source_option(&options, flag, value);
    }
    return try_bytes(text, strlen(text), &options, error);
}

const char *advice_on(const char *text) {
    static brdf_error error;
    brdf_source *source = try_bytes(text, strlen(text), NULL, &error);
    if (source)
        brdf_format(error.cause, sizeof error.cause, "%s",
                    source->warning_count ? source->warnings[source->warning_count - 1] : "");
    brdf_source_free(source);
    return error.cause;
}

void check_first_suggestion(const char *text, const char *arguments, size_t count) {
    const char *message = advice_on(text), *first = brdf_first_suggestion(message);
    CHECK(first && !strncmp(first, arguments, strlen(arguments)) && strcspn(first, "\n") == strlen(arguments),
          "%.100s: expected '%s', in: %s", text, arguments, message);
    brdf_error error;
    brdf_source *source = follow_advice(text, message, &error);
    REQUIRE_OK(source, error);
    check_paint_source(source, count, NULL, text);
}
