#include "factorize/tables/attempt.h"

/* Each block of a table raises the same doubts again. */
static void add_doubt(brdf_attempt *attempt, brdf_doubt doubt, const char *format, va_list arguments) {
    brdf_vformat(doubt.text, sizeof doubt.text, format, arguments);
    for (size_t k = 0; k < attempt->doubt_count; k++)
        if (!strcmp(attempt->doubts[k].text, doubt.text))
            return;
    if (attempt->doubt_count < BRDF_MAX_DOUBTS)
        attempt->doubts[attempt->doubt_count++] = doubt;
    else if (doubt.is_grave)
        attempt->doubts[BRDF_MAX_DOUBTS - 1] = doubt;
}

void brdf_raise_doubt(brdf_attempt *attempt, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    add_doubt(attempt, (brdf_doubt){0}, format, arguments);
    va_end(arguments);
}

void brdf_raise_grave_doubt(brdf_attempt *attempt, size_t line, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    add_doubt(attempt, (brdf_doubt){.line = line, .is_grave = true}, format, arguments);
    va_end(arguments);
}

const brdf_doubt *brdf_grave_doubt(const brdf_attempt *attempt) {
    for (size_t k = 0; k < attempt->doubt_count; k++)
        if (attempt->doubts[k].is_grave)
            return &attempt->doubts[k];
    return NULL;
}

void brdf_offer(brdf_attempt *attempt, double cost, const char *flag, const char *format, ...) {
    brdf_cure cure = {flag, .cost = cost};
    va_list arguments;
    va_start(arguments, format);
    brdf_vformat(cure.value, sizeof cure.value, format, arguments);
    va_end(arguments);
    for (size_t k = 0; k < attempt->cure_count; k++)
        if (!strcmp(attempt->cures[k].flag, flag) && !strcmp(attempt->cures[k].value, cure.value))
            return;
    if (attempt->cure_count < BRDF_MAX_CURES && !strpbrk(cure.value, "\r\n"))
        attempt->cures[attempt->cure_count++] = cure;
}
