#include "factorize/readers/lenient_json.h"

#include <string.h>

static bool skip_comment(brdf_slice *rest) {
    if (brdf_slice_skip(rest, "/*")) {
        const char *end = memmem(rest->at, (size_t)(rest->end - rest->at), "*/", 2);
        rest->at = end ? end + 2 : rest->end;
        return true;
    }
    if (!brdf_slice_skip(rest, "//") && !brdf_slice_skip(rest, "#"))
        return false;
    while (rest->at < rest->end && *rest->at != '\n' && *rest->at != '\r')
        rest->at++;
    return true;
}

static bool skip_gap(brdf_slice *rest) {
    return brdf_slice_skip(rest, "NaN") || brdf_slice_skip(rest, "Infinity") ||
           brdf_slice_skip(rest, "-Infinity");
}

bool brdf_starts_as_json(const brdf_input *input) {
    brdf_slice rest = brdf_slice_trim(input->text.rest);
    while (skip_comment(&rest))
        rest = brdf_slice_trim(rest);
    bool is_object = brdf_slice_skip(&rest, "{");
    if (!is_object && !brdf_slice_skip(&rest, "["))
        return false;
    /* "[Header]" starts a table's titles. */
    rest = brdf_slice_trim(rest);
    return is_object || rest.at == rest.end || *rest.at == '{' || *rest.at == '[';
}

bool brdf_json_mentions(const brdf_input *input, const char *key) {
    brdf_slice text = input->text.rest;
    return brdf_starts_as_json(input) && memmem(text.at, (size_t)(text.end - text.at), key, strlen(key));
}

/* A comment leaves its line breaks, so that an error names the right line. */
static void copy_strictly(brdf_slice rest, brdf_buffer *text) {
    bool in_string = false;
    const char *copied = rest.at;
    while (rest.at < rest.end) {
        const char *at = rest.at;
        bool is_gap = !in_string && (*at == 'N' || *at == 'I' || *at == '-') && skip_gap(&rest);
        bool is_comment = !in_string && (*at == '/' || *at == '#') && skip_comment(&rest);
        if (!is_gap && !is_comment) {
            in_string ^= *at == '"';
            rest.at += *at == '\\' && rest.end - at > 1 ? 2 : 1;
            continue;
        }
        brdf_buffer_add(text, copied, (size_t)(at - copied));
        brdf_buffer_print(text, "%s", is_gap ? "null" : " ");
        for (; at < rest.at; at++)
            if (*at == '\n' || *at == '\r')
                brdf_buffer_add(text, at, 1);
        copied = rest.at;
    }
    brdf_buffer_add(text, copied, (size_t)(rest.end - copied));
}

json_t *brdf_parse_lenient_json(const brdf_input *input) {
    brdf_buffer text = {0};
    copy_strictly(input->text.rest, &text);
    brdf_file file = {.name = input->file->name, .bytes = (unsigned char *)text.bytes, .size = text.size};
    json_t *document = brdf_buffer_check(&text, input->error) ? brdf_json_parse(&file, input->error) : NULL;
    brdf_buffer_release(&text);
    return document;
}
