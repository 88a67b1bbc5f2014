#include "render/mesh/gltf/accessor.h"

#include <string.h>

enum { MAX_STRIDE = 252 };

void brdf_gltf_element(const gltf_accessor *accessor, size_t index, double *numbers) {
    const brdf_number_type type = accessor->type;
    const size_t size = number_size(type);
    for (size_t k = 0; k < accessor->width; k++) {
        const unsigned char *bytes = accessor->bytes + index * accessor->stride + k * size;
        /* The usual type is named apart so that its loop over bytes becomes one load. */
        numbers[k] =
            type == BRDF_FLOAT32 ? load_number(bytes, BRDF_FLOAT32, false) : load_number(bytes, type, false);
        if (accessor->normalized && type != BRDF_FLOAT32) { /* a share of the largest of its type */
            size_t bits = number_is_unsigned(type) ? 8 * size : 8 * size - 1;
            numbers[k] = fmax(numbers[k] / (double)((UINT64_C(1) << bits) - 1), -1);
        }
    }
}

void *brdf_gltf_unpacked(gltf_document *gltf, const brdf_field *object, size_t count, size_t size) {
    if (!brdf_gltf_count_copy(gltf, object, count * size) ||
        !brdf_reserve(&gltf->unpacked, &gltf->unpacked_capacity, gltf->unpacked_count + 1,
                      sizeof *gltf->unpacked, object->error))
        return NULL;
    return gltf->unpacked[gltf->unpacked_count++] = brdf_allocate(count, size, object->error);
}

static bool read_component_type(const brdf_field *object, gltf_accessor *accessor) {
    brdf_field type = brdf_field_member(object, "componentType");
    brdf_field normalized = brdf_field_member(object, "normalized");
    int code = GLTF_BYTE;
    bool valid = brdf_field_require(&type) && brdf_field_int(&type, GLTF_BYTE, GLTF_FLOAT, &code) &&
                 brdf_field_bool(&normalized, &accessor->normalized);
    accessor->type = (brdf_number_type)(code - GLTF_BYTE);
    accessor->stride = accessor->width * number_size(accessor->type);
    return valid && (accessor->width > 1 || (number_is_unsigned(accessor->type) && !accessor->normalized) ||
                     BRDF_FIELD_FAIL(&type, "indices must be unsigned whole numbers"));
}

bool brdf_gltf_describe_accessor(const brdf_field *object, size_t width, gltf_accessor *accessor) {
    static const char *const types[] = {"SCALAR", "VEC2", "VEC3", "VEC4"};
    const char *type = json_string_value(json_object_get(object->value, "type"));
    *accessor = (gltf_accessor){.width = width};
    return read_component_type(object, accessor) && brdf_gltf_size(object, "count", &accessor->count) &&
           ((type && !strcmp(type, types[width - 1])) ||
            BRDF_FIELD_FAIL(object, "expected the type %s", types[width - 1]));
}

/* `object` has a buffer view and an offset. */
static bool find_bytes(gltf_document *gltf, const brdf_field *object, gltf_accessor *accessor) {
    gltf_bytes view;
    size_t offset = 0, stride = 0, size = accessor->width * number_size(accessor->type);
    if (!brdf_gltf_view(gltf, object, &view, &stride) || !brdf_gltf_size(object, "byteOffset", &offset))
        return false;
    accessor->stride = stride ? stride : size;
    if (accessor->stride < size || accessor->stride > MAX_STRIDE)
        return BRDF_FIELD_FAIL(object, "its byteStride is outside the limits, %zu to %d", size, MAX_STRIDE);
    if (!accessor->count || offset + (accessor->count - 1) * accessor->stride + size > view.size)
        return BRDF_FIELD_FAIL(object, "its %zu elements do not fit in its view of %zu bytes",
                               accessor->count, view.size);
    accessor->bytes = view.at + offset;
    return true;
}

/* A sparse accessor lists the elements that differ from those of its view. */
static bool apply_sparse(gltf_document *gltf, const brdf_field *sparse, const gltf_accessor *whole,
                         unsigned char *bytes) {
    brdf_field index_field = brdf_field_member(sparse, "indices"),
               value_field = brdf_field_member(sparse, "values");
    gltf_accessor indices = {.width = 1}, values = *whole;
    if (!brdf_gltf_size(sparse, "count", &indices.count))
        return false;
    values.count = indices.count;
    if (!read_component_type(&index_field, &indices) || !find_bytes(gltf, &index_field, &indices) ||
        !find_bytes(gltf, &value_field, &values))
        return false;
    for (size_t k = 0; k < indices.count; k++) {
        size_t element = gltf_index(&indices, k);
        if (element >= whole->count)
            return BRDF_FIELD_FAIL(sparse, "it replaces element %zu, which is not there", element);
        memcpy(bytes + element * whole->stride, values.bytes + k * values.stride, whole->stride);
    }
    return true;
}

/* Without a view, the elements are zero. */
static bool find_elements(gltf_document *gltf, const brdf_field *object, gltf_accessor *accessor) {
    brdf_field sparse = brdf_field_member(object, "sparse");
    bool has_view = json_object_get(object->value, "bufferView");
    gltf_accessor base = *accessor;
    if (has_view && !sparse.value)
        return find_bytes(gltf, object, accessor);
    if (has_view && !find_bytes(gltf, object, &base))
        return false;
    unsigned char *bytes = brdf_gltf_unpacked(gltf, object, accessor->count, accessor->stride);
    if (!bytes)
        return false;
    for (size_t k = 0; has_view && k < base.count; k++)
        memcpy(bytes + k * accessor->stride, base.bytes + k * base.stride, accessor->stride);
    accessor->bytes = bytes;
    return !sparse.value || apply_sparse(gltf, &sparse, accessor, bytes);
}

bool brdf_gltf_accessor(gltf_document *gltf, const brdf_field *reference, size_t width,
                        gltf_accessor *accessor) {
    brdf_field object;
    size_t index;
    *accessor = (gltf_accessor){0};
    if (!reference->value)
        return true;
    if (!gltf->accessors)
        gltf->accessors = brdf_allocate(json_array_size(json_object_get(gltf->root.value, "accessors")),
                                        sizeof *gltf->accessors, reference->error);
    if (!gltf->accessors || !brdf_gltf_follow(gltf, reference, "accessors", &object, &index))
        return false;
    if (gltf->accessors[index].width != width) {
        gltf_accessor opened;
        if (!brdf_gltf_describe_accessor(&object, width, &opened) || !find_elements(gltf, &object, &opened))
            return false;
        gltf->accessors[index] = opened;
    }
    *accessor = gltf->accessors[index];
    return true;
}
