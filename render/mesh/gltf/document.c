/* The container, references within the JSON, and buffers. */
#include "render/mesh/gltf/document.h"
#include "render/mesh/numbers.h"

#include <ctype.h>
#include <string.h>

#define MAX_COPIED_BYTES ((size_t)4 << 30)

bool brdf_is_glb(const brdf_file *file) {
    return file->size >= 4 && !memcmp(file->bytes, "glTF", 4);
}

static bool split_chunks(const brdf_file *file, gltf_bytes *json, gltf_bytes *binary, brdf_error *error) {
    if (file->size < GLB_HEADER_BYTES)
        return BRDF_BAD_INPUT(error, NULL, 0, "it is cut short");
    size_t version = load_count(file->bytes + 4), size = load_count(file->bytes + 8);
    if (version != 2)
        return BRDF_BAD_INPUT(error, NULL, 0, "it is version %zu of glTF; only version 2 is read", version);
    if (size > file->size)
        return BRDF_BAD_INPUT(error, NULL, 0, "it is cut short: it declares %zu bytes and has %zu", size,
                              file->size);
    *json = (gltf_bytes){0};
    for (size_t at = GLB_HEADER_BYTES; at + GLB_CHUNK_HEADER_BYTES <= size;) {
        const unsigned char *type = file->bytes + at + 4;
        gltf_bytes chunk = {type + 4, load_count(file->bytes + at)};
        at += GLB_CHUNK_HEADER_BYTES + chunk.size;
        if (at > file->size)
            return BRDF_BAD_INPUT(error, NULL, 0, "a chunk of %zu bytes runs past its end", chunk.size);
        if (!memcmp(type, "JSON", 4) && !json->at)
            *json = chunk;
        else if (!memcmp(type, "BIN", 4) && !binary->at)
            *binary = chunk;
    }
    while (json->size && !json->at[json->size - 1]) /* some writers pad with zeros in place of spaces */
        json->size--;
    return json->size || BRDF_BAD_INPUT(error, NULL, 0, "it has no chunk of JSON");
}

bool brdf_gltf_open(gltf_document *gltf, const brdf_file *file, brdf_error *error) {
    gltf_bytes json = {file->bytes, file->size};
    if (brdf_is_glb(file) && !split_chunks(file, &json, &gltf->binary, error))
        return false;
    json_t *document = gltf->content->document =
        brdf_json_parse(&(brdf_file){file->name, json.at, json.size, false}, error);
    if (!document)
        return false;
    gltf->root = brdf_field_root(document, file->name, error);
    const char *version = json_string_value(json_object_get(json_object_get(document, "asset"), "version"));
    if (!version || version[0] != '2')
        return BRDF_FIELD_FAIL(&gltf->root, "this is not glTF 2: asset.version is %s",
                               version ? version : "missing");
    brdf_field chosen = brdf_field_member(&gltf->root, "scene");
    brdf_field scenes = brdf_field_member(&gltf->root, "scenes");
    gltf->scene = brdf_field_item(&scenes, 0);
    if (chosen.value && !brdf_gltf_follow(gltf, &chosen, "scenes", &gltf->scene, NULL))
        return false;
    gltf->buffers =
        brdf_allocate(json_array_size(json_object_get(document, "buffers")), sizeof *gltf->buffers, error);
    return gltf->buffers;
}

void brdf_gltf_close(gltf_document *gltf) {
    for (size_t k = 0; gltf->buffers && k < json_array_size(json_object_get(gltf->root.value, "buffers"));
         k++)
        brdf_file_close(&gltf->buffers[k]);
    for (size_t k = 0; k < gltf->unpacked_count; k++)
        free(gltf->unpacked[k]);
    free(gltf->unpacked);
    free(gltf->accessors);
    free(gltf->buffers);
}

bool brdf_gltf_forgive(const gltf_document *gltf) {
    if (gltf->root.error->status == BRDF_ERROR_MEMORY)
        return false;
    brdf_mesh_warn(gltf->content, "this is left out: %s", gltf->root.error->cause);
    return true;
}

bool brdf_gltf_follow(const gltf_document *gltf, const brdf_field *reference, const char *list,
                      brdf_field *item, size_t *index) {
    brdf_field items = brdf_field_member(&gltf->root, list);
    int number = 0;
    if (!brdf_field_require(reference) || !brdf_field_int(reference, 0, INT32_MAX, &number))
        return false;
    if (!json_is_object(json_array_get(items.value, (size_t)number)))
        return BRDF_FIELD_FAIL(reference, "there is no %s[%d]", list, number);
    *item = brdf_field_item(&items, (size_t)number);
    if (index)
        *index = (size_t)number;
    return true;
}

bool brdf_gltf_size(const brdf_field *object, const char *key, size_t *size) {
    brdf_field field = brdf_field_member(object, key);
    double number = json_number_value(field.value);
    if (!field.value)
        return true;
    if (!json_is_number(field.value) || number < 0 || number > (double)BRDF_MAX_FILE_BYTES ||
        number != floor(number))
        return BRDF_FIELD_FAIL(&field, "expected a whole number within the limits, 0 to %zu",
                               BRDF_MAX_FILE_BYTES);
    *size = (size_t)number;
    return true;
}

bool brdf_gltf_numbers(const brdf_field *object, const char *key, size_t count, double *numbers) {
    const json_t *list = json_object_get(object->value, key);
    for (size_t k = 0; list && k < count; k++) {
        if (!json_is_number(json_array_get(list, k))) {
            brdf_field field = brdf_field_member(object, key);
            return BRDF_FIELD_FAIL(&field, "expected a list of %zu numbers", count);
        }
        numbers[k] = json_number_value(json_array_get(list, k));
    }
    return true;
}

brdf_field brdf_gltf_extension(const brdf_field *object, const char *name) {
    brdf_field extensions = brdf_field_member(object, "extensions");
    return brdf_field_member(&extensions, name);
}

brdf_slice brdf_gltf_name(const brdf_field *object) {
    const char *name = json_string_value(json_object_get(object->value, "name"));
    return brdf_slice_of(name ? name : "");
}

/* RFC 4648, in either alphabet; -1 for any other character. */
static int base64_digit(char c) {
    if (c >= 'A' && c <= 'Z')
        return c - 'A';
    if (c >= 'a' && c <= 'z')
        return c - 'a' + 26;
    if (c >= '0' && c <= '9')
        return c - '0' + 52;
    return c == '+' || c == '-' ? 62 : c == '/' || c == '_' ? 63 : -1;
}

static bool decode_base64(const char *text, unsigned char *out, size_t *size) {
    unsigned bits = 0, count = 0;
    for (; *text && *text != '='; text++) {
        if ((unsigned char)*text <= ' ')
            continue;
        int digit = base64_digit(*text);
        if (digit < 0)
            return false;
        bits = (bits & 0xff) << 6 | (unsigned)digit;
        if ((count += 6) >= 8)
            out[(*size)++] = (unsigned char)(bits >> (count -= 8));
    }
    return true;
}

/* RFC 3986: my%20model.bin. */
static size_t decode_percents(const char *text, unsigned char *out) {
    size_t size = 0;
    for (; *text; text++) {
        bool escaped = *text == '%' && isxdigit((unsigned char)text[1]) && isxdigit((unsigned char)text[2]);
        out[size++] = (unsigned char)(escaped ? strtol((char[]){text[1], text[2], 0}, NULL, 16) : *text);
        text += escaped ? 2 : 0;
    }
    return size;
}

bool brdf_gltf_uri(const brdf_field *uri, brdf_file_picture *named) {
    const char *text = "";
    *named = (brdf_file_picture){0};
    if (!brdf_field_require(uri) || !brdf_field_string(uri, &text))
        return false;
    unsigned char *bytes = brdf_allocate(strlen(text), 1, uri->error);
    if (!bytes)
        return false;
    if (strncmp(text, "data:", 5) != 0) {
        brdf_slice name = {(char *)bytes, (char *)bytes + decode_percents(text, bytes)};
        named->name = brdf_find_companion(uri->file, name, uri->error);
        free(bytes);
        return named->name;
    }
    const char *data = strstr(text, ";base64,");
    if (data && decode_base64(strchr(data, ',') + 1, bytes, &named->size)) {
        named->bytes = bytes;
        return true;
    }
    free(bytes);
    return BRDF_FIELD_FAIL(uri, "its data is not in base64");
}

static bool load_buffer(const gltf_document *gltf, const brdf_field *uri, brdf_file *file) {
    brdf_file_picture named;
    if (!brdf_gltf_uri(uri, &named))
        return false;
    *file = (brdf_file){.bytes = named.bytes, .size = named.size};
    brdf_error fault = {BRDF_ERROR_INPUT, .cause = "no file may be named here"};
    bool loaded = named.bytes || (gltf->options->open_files && brdf_open_companion(file, named.name, &fault));
    if (!loaded)
        brdf_set_error(uri->error, fault.status, uri->file, 0, "%s: %s: %s", uri->path, named.name,
                       fault.cause);
    file->name = NULL;
    free(named.name);
    return loaded;
}

bool brdf_gltf_view(gltf_document *gltf, const brdf_field *object, gltf_bytes *bytes, size_t *stride) {
    brdf_field reference = brdf_field_member(object, "bufferView"), view, buffer;
    size_t index, offset = 0, size = 0;
    if (!brdf_gltf_follow(gltf, &reference, "bufferViews", &view, NULL))
        return false;
    reference = brdf_field_member(&view, "buffer");
    if (!brdf_gltf_follow(gltf, &reference, "buffers", &buffer, &index) ||
        !brdf_gltf_size(&view, "byteOffset", &offset) || !brdf_gltf_size(&view, "byteLength", &size) ||
        (stride && !brdf_gltf_size(&view, "byteStride", stride)))
        return false;
    brdf_field uri = brdf_field_member(&buffer, "uri");
    brdf_file *file = &gltf->buffers[index];
    bool is_own = !uri.value && !index && gltf->binary.at;
    if (!is_own && !file->bytes && !load_buffer(gltf, &uri, file))
        return false;
    gltf_bytes whole = is_own ? gltf->binary : (gltf_bytes){file->bytes, file->size};
    if (offset + size > whole.size)
        return BRDF_FIELD_FAIL(&view, "it ends at byte %zu, and its buffer is cut short at %zu",
                               offset + size, whole.size);
    *bytes = (gltf_bytes){whole.at + offset, size};
    return true;
}

bool brdf_gltf_count_copy(gltf_document *gltf, const brdf_field *object, size_t bytes) {
    gltf->copied_bytes += bytes;
    return gltf->copied_bytes <= MAX_COPIED_BYTES ||
           BRDF_FIELD_FAIL(
               object,
               "with it the pictures, and the sparse and compressed shapes, are past the limit of %zu GiB",
               MAX_COPIED_BYTES >> 30);
}
