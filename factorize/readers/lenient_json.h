/* JSON as scripts and people write it: with comments, and with Python's NaN and Infinity for a gap. */
#ifndef BRDF_READERS_LENIENT_JSON_H
#define BRDF_READERS_LENIENT_JSON_H

#include "common/json.h"
#include "factorize/parsing/reader.h"

/* Whether an object or a list starts the text, after any comments. */
bool brdf_starts_as_json(const brdf_input *input);

/* Whether it does, and `key`, which has its quotes, stands somewhere in it. */
bool brdf_json_mentions(const brdf_input *input, const char *key);

/* Gaps become null. */
json_t *brdf_parse_lenient_json(const brdf_input *input);

#endif
