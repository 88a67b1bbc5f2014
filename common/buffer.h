/* Building text and bytes in memory. Numbers are formatted alike in every locale. */
#ifndef BRDF_COMMON_BUFFER_H
#define BRDF_COMMON_BUFFER_H

#include "common/error.h"

#include <locale.h>
#include <stdarg.h>

/* Starts zeroed. A failed allocation sticks in `failed`, so a writer checks once, at the end. */
typedef struct brdf_buffer {
    char *bytes; /* ends in a NUL that `size` does not count; NULL until something is added */
    size_t size, capacity;
    bool failed;
} brdf_buffer;

void brdf_buffer_add(brdf_buffer *buffer, const void *bytes, size_t size);
BRDF_PRINTF(2) void brdf_buffer_print(brdf_buffer *buffer, const char *format, ...);
bool brdf_buffer_check(const brdf_buffer *buffer, brdf_error *error);
void brdf_buffer_release(brdf_buffer *buffer);

/* snprintf and vsnprintf in the C locale. */
BRDF_PRINTF(3) int brdf_format(char *text, size_t capacity, const char *format, ...);
int brdf_vformat(char *text, size_t capacity, const char *format, va_list arguments);

/* For uselocale and strtod_l. It is never freed. */
locale_t brdf_c_locale(void);

#endif
