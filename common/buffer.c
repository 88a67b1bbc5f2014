#include "common/buffer.h"

#include "common/memory.h"

#include <pthread.h>
#include <stdio.h>
#include <string.h>

static locale_t c_locale;

static void create_c_locale(void) {
    c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
}

locale_t brdf_c_locale(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, create_c_locale);
    return c_locale;
}

int brdf_vformat(char *text, size_t capacity, const char *format, va_list arguments) {
    locale_t previous = uselocale(brdf_c_locale());
    int length = vsnprintf(text, capacity, format, arguments);
    uselocale(previous);
    return length;
}

int brdf_format(char *text, size_t capacity, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int length = brdf_vformat(text, capacity, format, arguments);
    va_end(arguments);
    return length;
}

static bool make_room(brdf_buffer *buffer, size_t size) {
    if (!buffer->failed)
        buffer->failed = !brdf_reserve(&buffer->bytes, &buffer->capacity, buffer->size + size + 1, 1, NULL);
    return !buffer->failed;
}

void brdf_buffer_add(brdf_buffer *buffer, const void *bytes, size_t size) {
    if (!make_room(buffer, size))
        return;
    if (size)
        memcpy(buffer->bytes + buffer->size, bytes, size);
    buffer->size += size;
    buffer->bytes[buffer->size] = '\0';
}

void brdf_buffer_print(brdf_buffer *buffer, const char *format, ...) {
    va_list arguments, again;
    va_start(arguments, format);
    va_copy(again, arguments);
    char usual[256]; /* most text fits, and is then formatted only once */
    int length = brdf_vformat(usual, sizeof usual, format, arguments);
    if (length < 0)
        buffer->failed = true;
    else if ((size_t)length < sizeof usual)
        brdf_buffer_add(buffer, usual, (size_t)length);
    else if (make_room(buffer, (size_t)length))
        buffer->size += (size_t)brdf_vformat(buffer->bytes + buffer->size, (size_t)length + 1, format, again);
    va_end(again);
    va_end(arguments);
}

bool brdf_buffer_check(const brdf_buffer *buffer, brdf_error *error) {
    return !buffer->failed || BRDF_OUT_OF_MEMORY(error);
}

void brdf_buffer_release(brdf_buffer *buffer) {
    free(buffer->bytes);
    *buffer = (brdf_buffer){0};
}
