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

/* Adds to a text, which is cut at its capacity. */
BRDF_PRINTF(3) void brdf_append(char *text, size_t capacity, const char *format, ...);

/* Adds a flag and its value, which may be NULL, as words that a shell passes on as they are. */
void brdf_append_option(char *text, size_t capacity, const char *flag, const char *value);

/* A refusal or a warning may end in lines that each suggest arguments, the likeliest first, and then in one
 * with a whole command. The programs list the former under --json. */
#define BRDF_SUGGESTION_MARK "\nTry: "
#define BRDF_COMMAND_MARK "\nTo edit: "

/* Adds such a line, if all of it fits. */
void brdf_suggest(char *message, size_t capacity, const char *arguments);

/* The arguments of the first such line, up to its end; or NULL. */
const char *brdf_first_suggestion(const char *message);

/* Reports progress to `progress`, which may be NULL, and fails if it cancels. */
bool brdf_report_progress(brdf_progress progress, void *user, double fraction, const char *stage,
                          brdf_error *error);

#endif
