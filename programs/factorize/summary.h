/* Printing a command's result for people: one labelled line for each fact. */
#ifndef BRDF_FACTORIZE_SUMMARY_H
#define BRDF_FACTORIZE_SUMMARY_H

#include "programs/cli/cli.h"
#include "programs/result.h"

/* Control characters in users' text become spaces. */
BRDF_PRINTF(2) void print_fact(const char *label, const char *format, ...);

/* Prints what brdf_source_info returned. */
void print_source(const json_t *info);

/* Opens the operands as one source, and prints its warnings. */
brdf_source *open_operands(const cli_arguments *arguments, brdf_error *error);

#endif
