#include "common/json.h"

#include "common/limits.h"
#include "common/text.h"

#include <math.h>
#include <string.h>

/* Jansson's own limit is deep enough to exhaust a small thread stack. */
static bool check_depth(brdf_text text, brdf_error *error) {
    int depth = 0;
    for (brdf_slice line; brdf_text_line(&text, &line);) {
        bool quoted = false;
        for (const char *at = line.at; at < line.end; at++) {
            if (quoted && *at == '\\' && line.end - at > 1)
                at++;
            else if (*at == '"')
                quoted = !quoted;
            else if (!quoted)
                depth += (*at == '[' || *at == '{') - (*at == ']' || *at == '}');
            if (depth > BRDF_MAX_JSON_DEPTH)
                return BRDF_BAD_INPUT(error, text.name, text.line, "JSON nests deeper than the limit of %d",
                                      BRDF_MAX_JSON_DEPTH);
        }
    }
    return true;
}

/* Jansson counts only LF as the end of a line. */
static size_t line_at(brdf_text text, int position) {
    const char *place = text.rest.at + position;
    for (brdf_slice line; brdf_text_line(&text, &line) && line.end < place;)
        continue;
    return text.line;
}

/* Jansson stops just after the first slash. */
static bool stopped_at_comment(brdf_slice text, int position) {
    const char *next = text.at + position;
    return position > 0 && next < text.end && next[-1] == '/' && (*next == '/' || *next == '*');
}

json_t *brdf_json_parse(const brdf_file *file, brdf_error *error) {
    if (file->size > BRDF_MAX_JSON_BYTES) {
        brdf_set_error(error, BRDF_ERROR_INPUT, file->name, 0, "larger than the limit of %zu MiB for JSON",
                       BRDF_MAX_JSON_BYTES >> 20);
        return NULL;
    }
    brdf_text text;
    if (!brdf_text_open_unbroken(&text, file, error))
        return NULL;
    json_t *document = NULL;
    if (text.rest.at == text.rest.end) {
        brdf_set_error(error, BRDF_ERROR_INPUT, file->name, 0, "the file is empty, and JSON was expected");
    } else if (check_depth(text, error)) {
        json_error_t problem;
        locale_t previous = uselocale(brdf_c_locale());
        document = json_loadb(text.rest.at, (size_t)(text.rest.end - text.rest.at), JSON_REJECT_DUPLICATES,
                              &problem);
        /* JSON sets no limit on a whole number, and Jansson's is 64 bits with a sign. */
        if (!document && json_error_code(&problem) == json_error_numeric_overflow)
            document = json_loadb(text.rest.at, (size_t)(text.rest.end - text.rest.at),
                                  JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL, &problem);
        uselocale(previous);
        if (!document)
            brdf_set_error(error, BRDF_ERROR_INPUT, file->name, line_at(text, problem.position),
                           "not valid JSON: %s",
                           stopped_at_comment(text.rest, problem.position)
                               ? "a comment starts here, and JSON allows none"
                               : problem.text);
    }
    brdf_text_close(&text);
    return document;
}

json_t *brdf_json_load(const char *path, brdf_error *error) {
    brdf_file file;
    if (!brdf_file_open(&file, path, error))
        return NULL;
    json_t *document = brdf_json_parse(&file, error);
    brdf_file_close(&file);
    return document;
}

static int append(const char *bytes, size_t size, void *buffer) {
    brdf_buffer_add(buffer, bytes, size);
    return 0;
}

void brdf_json_print(brdf_buffer *buffer, const json_t *value) {
    locale_t previous = uselocale(brdf_c_locale());
    if (json_dump_callback(value, append, buffer, JSON_INDENT(2) | JSON_REAL_PRECISION(9) | JSON_ENCODE_ANY))
        buffer->failed = true;
    uselocale(previous);
}

json_t *brdf_json_text(const char *text) {
    if (!text)
        return json_null();
    char *clean = brdf_copy_as_utf8(text, strlen(text), NULL);
    json_t *string = json_string(clean);
    free(clean);
    return string;
}

json_t *brdf_json_figure(double value) {
    char digits[32];
    brdf_format(digits, sizeof digits, "%.6g", value);
    return brdf_slice_number(brdf_slice_of(digits), &value) ? json_real(value) : json_null();
}

json_t *brdf_json_triple(const float values[3]) {
    return json_pack("[fff]", (double)values[0], (double)values[1], (double)values[2]);
}

brdf_field brdf_field_root(json_t *document, const char *file, brdf_error *error) {
    return (brdf_field){.value = document, .file = file, .error = error};
}

brdf_field brdf_field_member(const brdf_field *object, const char *key) {
    brdf_field member = brdf_field_root(json_object_get(object->value, key), object->file, object->error);
    brdf_format(member.path, sizeof member.path, "%s%s%s", object->path, object->path[0] ? "." : "", key);
    return member;
}

brdf_field brdf_field_item(const brdf_field *array, size_t index) {
    brdf_field item = brdf_field_root(json_array_get(array->value, index), array->file, array->error);
    brdf_format(item.path, sizeof item.path, "%s[%zu]", array->path, index);
    return item;
}

void brdf_field_set_error(const brdf_field *field, const char *format, ...) {
    char cause[sizeof field->error->cause];
    va_list arguments;
    va_start(arguments, format);
    brdf_vformat(cause, sizeof cause, format, arguments);
    va_end(arguments);
    brdf_set_error(field->error, BRDF_ERROR_INPUT, field->file, 0, "%s%s%s", field->path,
                   field->path[0] ? ": " : "", cause);
}

bool brdf_field_require(const brdf_field *field) {
    return field->value || BRDF_FIELD_FAIL(field, "this field is missing");
}

static bool find(const brdf_field *field, brdf_names names, const char *name, const char *what, int *row) {
    brdf_error unknown;
    *row = brdf_find_name(names, name, what, &unknown);
    return *row >= 0 || BRDF_FIELD_FAIL(field, "%s", unknown.cause);
}

bool brdf_field_object(const brdf_field *field, brdf_names allowed_keys) {
    if (field->value && !json_is_object(field->value))
        return BRDF_FIELD_FAIL(field, "expected an object, {...}");
    int row;
    for (void *at = json_object_iter(field->value); at; at = json_object_iter_next(field->value, at))
        if (!find(field, allowed_keys, json_object_iter_key(at), "field", &row))
            return false;
    return true;
}

bool brdf_field_array(const brdf_field *field, size_t limit, size_t *count) {
    if (!field->value)
        return true;
    if (!json_is_array(field->value))
        return BRDF_FIELD_FAIL(field, "expected a list, [...]");
    *count = json_array_size(field->value);
    return *count <= limit || BRDF_FIELD_FAIL(field, "%zu entries are past the limit of %zu", *count, limit);
}

static bool number_within(const brdf_field *field, double low, double high, double margin, double *number) {
    if (!json_is_number(field->value))
        return BRDF_FIELD_FAIL(field, "expected a number");
    *number = json_number_value(field->value);
    int digits = margin > 0 ? 6 : 10;
    if (*number < low - margin * fabs(low) || *number > high + margin * fabs(high))
        return BRDF_FIELD_FAIL(field, "%.10g is outside the limits, %.*g to %.*g", *number, digits, low,
                               digits, high);
    *number = fmin(fmax(*number, low), high);
    return true;
}

bool brdf_field_float(const brdf_field *field, float low, float high, float *result) {
    double number;
    if (!field->value)
        return true;
    /* The margin lets 0.001 pass a bound of 0.001f. */
    if (!number_within(field, low, high, 1e-7, &number))
        return false;
    *result = (float)number;
    return true;
}

bool brdf_field_int(const brdf_field *field, int low, int high, int *result) {
    double number;
    if (!field->value)
        return true;
    if (!number_within(field, low, high, 0, &number))
        return false;
    *result = (int)number;
    return *result == number || BRDF_FIELD_FAIL(field, "expected a whole number, not %g", number);
}

bool brdf_field_bool(const brdf_field *field, bool *result) {
    if (field->value && !json_is_boolean(field->value))
        return BRDF_FIELD_FAIL(field, "expected true or false");
    if (field->value)
        *result = json_is_true(field->value);
    return true;
}

bool brdf_field_string(const brdf_field *field, const char **result) {
    if (field->value && !json_is_string(field->value))
        return BRDF_FIELD_FAIL(field, "expected text in quotes");
    if (field->value)
        *result = json_string_value(field->value);
    return true;
}

bool brdf_field_choice(const brdf_field *field, brdf_names choices, int *result) {
    const char *name = NULL;
    return brdf_field_string(field, &name) && (!name || find(field, choices, name, "value", result));
}

bool brdf_field_floats(const brdf_field *field, size_t count, float low, float high, float *result) {
    if (field->value && json_array_size(field->value) != count)
        return BRDF_FIELD_FAIL(field, "expected a list of %zu number%s", count, count == 1 ? "" : "s");
    for (size_t k = 0; field->value && k < count; k++) {
        brdf_field item = brdf_field_item(field, k);
        if (!brdf_field_float(&item, low, high, &result[k]))
            return false;
    }
    return true;
}

bool brdf_field_triple(const brdf_field *field, float low, float high, float result[3]) {
    if (!json_is_number(field->value))
        return brdf_field_floats(field, 3, low, high, result);
    bool valid = brdf_field_float(field, low, high, result);
    result[1] = result[2] = result[0];
    return valid;
}
