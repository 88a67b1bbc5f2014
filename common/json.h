/* Reading JSON with Jansson, with errors that name the file and the field. */
#ifndef BRDF_COMMON_JSON_H
#define BRDF_COMMON_JSON_H

#include "common/buffer.h"
#include "common/file.h"
#include "common/names.h"

#include <jansson.h>

/* Release the result with json_decref. */
json_t *brdf_json_parse(const brdf_file *file, brdf_error *error);
json_t *brdf_json_load(const char *path, brdf_error *error);

/* Appends `value`, indented, with enough digits to restore a float. */
void brdf_json_print(brdf_buffer *buffer, const json_t *value);

/* A string for any bytes, a file name that is not UTF-8 included. NULL gives null. */
json_t *brdf_json_text(const char *text);

/* A number with about six digits; null if it is not finite. */
json_t *brdf_json_figure(double value);

/* Three numbers that read back as the same floats. */
json_t *brdf_json_triple(const float values[3]);

/* A place in a document. `value` is NULL where the document has nothing there. */
typedef struct brdf_field {
    json_t *value;
    const char *file;
    brdf_error *error;
    char path[96]; /* "objects[2].scale" */
} brdf_field;

brdf_field brdf_field_root(json_t *document, const char *file, brdf_error *error);
brdf_field brdf_field_member(const brdf_field *object, const char *key);
brdf_field brdf_field_item(const brdf_field *array, size_t index);

BRDF_PRINTF(2) void brdf_field_set_error(const brdf_field *field, const char *format, ...);
#define BRDF_FIELD_FAIL(...) (brdf_field_set_error(__VA_ARGS__), false)

bool brdf_field_require(const brdf_field *field);

/* Each of these accepts an absent field and leaves the result, which holds the default, as it is. */
bool brdf_field_object(const brdf_field *field, brdf_names allowed_keys);
bool brdf_field_array(const brdf_field *field, size_t limit, size_t *count);
bool brdf_field_float(const brdf_field *field, float low, float high, float *result);
bool brdf_field_int(const brdf_field *field, int low, int high, int *result);
bool brdf_field_bool(const brdf_field *field, bool *result);
bool brdf_field_string(const brdf_field *field, const char **result);
bool brdf_field_choice(const brdf_field *field, brdf_names choices, int *result);
bool brdf_field_floats(const brdf_field *field, size_t count, float low, float high, float *result);
/* Three numbers, or one for all three. */
bool brdf_field_triple(const brdf_field *field, float low, float high, float result[3]);

#endif
