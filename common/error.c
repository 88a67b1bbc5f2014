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

bool brdf_report_progress(brdf_progress progress, void *user, double fraction, const char *stage,
                          brdf_error *error) {
    if (progress && !progress(user, fraction, stage))
        return BRDF_FAIL(error, BRDF_ERROR_CANCELLED, NULL, 0, "cancelled");
    return true;
}
