/* Options that take real numbers. Each function exits on bad usage. */
#ifndef BRDF_FACTORIZE_NUMBERS_H
#define BRDF_FACTORIZE_NUMBERS_H

#include <stddef.h>

/* Reads one to `most` finite numbers between commas, and returns how many. */
size_t parse_numbers(const char *option, const char *text, double *numbers, size_t most);

#define FLOOR_OPTION_HELP                                                                                    \
    "  --floor X           auto (default), or the 1/sr under which differences count for little\n"

/* 0 for NULL and for "auto". */
double parse_floor(const char *text);

#endif
