/* Filling a brdf_error. Every function here accepts a NULL error and a NULL file. */
#ifndef BRDF_COMMON_ERROR_H
#define BRDF_COMMON_ERROR_H

#include "brdf.h"

#define BRDF_PRINTF(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

BRDF_PRINTF(5)
void brdf_set_error(brdf_error *error, brdf_status status, const char *file, size_t line, const char *format,
                    ...);

/* For `return BRDF_FAIL(...)`. Macros, so that static analysis sees the false. */
#define BRDF_FAIL(...) (brdf_set_error(__VA_ARGS__), false)
#define BRDF_BAD_INPUT(error, file, line, ...) BRDF_FAIL(error, BRDF_ERROR_INPUT, file, line, __VA_ARGS__)
#define BRDF_BAD_ARGUMENT(error, ...) BRDF_FAIL(error, BRDF_ERROR_ARGUMENT, NULL, 0, __VA_ARGS__)

/* "cannot `action`: " and the text of errno. */
void brdf_set_system_error(brdf_error *error, const char *file, const char *action);
#define BRDF_SYSTEM_FAIL(error, file, action) (brdf_set_system_error(error, file, action), false)

/* Names `file` in an error that names none yet. */
void brdf_blame_file(brdf_error *error, const char *file);

/* Reports progress to `progress`, which may be NULL, and fails if it cancels. */
bool brdf_report_progress(brdf_progress progress, void *user, double fraction, const char *stage,
                          brdf_error *error);

#endif
