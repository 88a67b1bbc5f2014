#include "common/error.h"

#include "common/buffer.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

void brdf_set_error(brdf_error *error, brdf_status status, const char *file, size_t line, const char *format,
                    ...) {
    if (!error)
        return;
    /* Built aside, because the arguments may point into `error`. */
    brdf_error filled = {.status = status, .line = line};
    snprintf(filled.file, sizeof filled.file, "%s", file ? file : "");
    va_list arguments;
    va_start(arguments, format);
    brdf_vformat(filled.cause, sizeof filled.cause, format, arguments);
    va_end(arguments);
    *error = filled;
}

void brdf_set_system_error(brdf_error *error, const char *file, const char *action) {
    char text[128];
    brdf_status status = errno == ENOMEM ? BRDF_ERROR_MEMORY : BRDF_ERROR_SYSTEM;
    brdf_set_error(error, status, file, 0, "cannot %s: %s", action, strerror_r(errno, text, sizeof text));
}

void brdf_blame_file(brdf_error *error, const char *file) {
    if (error && file && !error->file[0])
        snprintf(error->file, sizeof error->file, "%s", file);
}

const char *brdf_error_text(const brdf_error *error, char *text, size_t capacity) {
    if (error->file[0] && error->line)
        brdf_format(text, capacity, "%s:%zu: %s", error->file, error->line, error->cause);
    else if (error->file[0])
        brdf_format(text, capacity, "%s: %s", error->file, error->cause);
    else
        brdf_format(text, capacity, "%s", error->cause);
    return text;
}

void brdf_append(char *text, size_t capacity, const char *format, ...) {
    size_t length = strlen(text);
    va_list arguments;
    va_start(arguments, format);
    if (length + 1 < capacity)
        brdf_vformat(text + length, capacity - length, format, arguments);
    va_end(arguments);
}

void brdf_append_option(char *text, size_t capacity, const char *flag, const char *value) {
    brdf_append(text, capacity, "%s%s", *text ? " " : "", flag);
    if (!value)
        return;
    bool is_plain = *value;
    for (const char *at = value; *at; at++)
        is_plain &= *at & 0x80 || (*at > ' ' && !strchr("!\"#$&'()*;<>?[\\]^`{|}~", *at));
    brdf_append(text, capacity, " %s", is_plain ? "" : "'");
    for (const char *at = value; *at; at++)
        brdf_append(text, capacity, *at == '\'' ? "'\\'%c" : "%c", *at);
    brdf_append(text, capacity, "%s", is_plain ? "" : "'");
}

void brdf_suggest(char *message, size_t capacity, const char *arguments) {
    if (strlen(message) + strlen(BRDF_SUGGESTION_MARK) + strlen(arguments) < capacity &&
        !strchr(arguments, '\n'))
        brdf_append(message, capacity, BRDF_SUGGESTION_MARK "%s", arguments);
}

/* Only the last lines count, since a file's own words may stand in the others. */
const char *brdf_first_suggestion(const char *message) {
    const char *first = NULL;
    for (const char *line = strchr(message, '\n'); line; line = strchr(line + 1, '\n'))
        if (!strncmp(line, BRDF_SUGGESTION_MARK, strlen(BRDF_SUGGESTION_MARK)))
            first = first ? first : line + strlen(BRDF_SUGGESTION_MARK);
        else if (strncmp(line, BRDF_COMMAND_MARK, strlen(BRDF_COMMAND_MARK)) != 0)
            first = NULL;
    return first;
}

bool brdf_report_progress(brdf_progress progress, void *user, double fraction, const char *stage,
                          brdf_error *error) {
    if (progress && !progress(user, fraction, stage))
        return BRDF_FAIL(error, BRDF_ERROR_CANCELLED, NULL, 0, "cancelled");
    return true;
}
