#include "render/image/radiance.h"

#include "common/error.h"
#include "common/limits.h"
#include "common/memory.h"

#include <string.h>

bool brdf_check_picture_size(double width, double height, const char *path, brdf_error *error) {
    return (width >= 1 && width <= BRDF_MAX_IMAGE_SIDE && height >= 1 && height <= BRDF_MAX_IMAGE_SIDE) ||
           BRDF_BAD_INPUT(error, path, 0, "a picture of %.0f x %.0f is outside the limits, 1 to %d a side",
                          width, height, BRDF_MAX_IMAGE_SIDE);
}

bool brdf_radiance_allocate(brdf_radiance *picture, double width, double height, const char *path,
                            brdf_error *error) {
    if (!brdf_check_picture_size(width, height, path, error))
        return false;
    picture->width = (int)width;
    picture->height = (int)height;
    picture->texels = brdf_allocate((size_t)width * (size_t)height, sizeof *picture->texels, error);
    return picture->texels;
}

static bool starts_with(const brdf_file *file, const char *signature) {
    return file->size >= strlen(signature) && !memcmp(file->bytes, signature, strlen(signature));
}

bool brdf_radiance_load(const char *path, brdf_radiance *picture, brdf_error *error) {
    brdf_file file;
    if (!brdf_file_open(&file, path, error))
        return false;
    bool loaded = starts_with(&file, "\x76\x2f\x31\x01") ? brdf_radiance_load_exr(path, picture, error)
                                                         : brdf_radiance_parse_hdr(&file, picture, error);
    brdf_file_close(&file);
    return loaded;
}
