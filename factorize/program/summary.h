/* Printing a command's result for people: one labelled line for each fact. */
#ifndef BRDF_PROGRAM_SUMMARY_H
#define BRDF_PROGRAM_SUMMARY_H

#include "common/error.h"

#include <jansson.h>

#define SOURCE_OPTION_HELP                                                                                   \
    "  --radians           a sample table's angles are radians\n"                                            \
    "  --cosine-weighted   the values are f x cos(theta_i)\n"                                                \
    "  --isotropic         turning both directions about the normal changes nothing\n"                       \
    "  --utia MEANING      what a UTIA file's numbers are: linear (default) or srgb\n"

#define COMMON_OPTION_HELP                                                                                   \
    "  --threads N         default: the CPUs that the process may use\n"                                     \
    "  --json              print one JSON object\n"                                                          \
    "  -h, --help          print this\n"                                                                     \
    "  --version           print the version\n"

/* Control characters in users' text become spaces. */
BRDF_PRINTF(2) void print_fact(const char *label, const char *format, ...);

/* Prints what brdf_describe_source returned. */
void print_source(const json_t *description);

/* NaN where the key is missing or null. */
double figure_at(const json_t *object, const char *key);

/* Empty where the key is missing or null. */
const char *text_at(const json_t *object, const char *key);

#endif
