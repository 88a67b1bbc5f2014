/* Pictures of linear radiance, from Radiance HDR and OpenEXR files. */
#ifndef BRDF_IMAGE_RADIANCE_H
#define BRDF_IMAGE_RADIANCE_H

#include "common/file.h"

/* Brighter texels are cut to this, so that sums over a picture stay finite. */
#define BRDF_MAX_RADIANCE 1e20f

typedef struct brdf_radiance {
    int width, height;
    float (*texels)[4]; /* red, green, blue and padding, top row first; from 0 to BRDF_MAX_RADIANCE */
} brdf_radiance;

/* Each takes a zeroed picture, whose texels the caller frees even after a failure. */
bool brdf_radiance_load(const char *path, brdf_radiance *picture, brdf_error *error);
bool brdf_radiance_parse_hdr(const brdf_file *file, brdf_radiance *picture, brdf_error *error);
bool brdf_radiance_load_exr(const char *path, brdf_radiance *picture, brdf_error *error);

/* `path` is for the refusal. */
bool brdf_check_picture_size(double width, double height, const char *path, brdf_error *error);

/* A black picture, if that size is within the limits. */
bool brdf_radiance_allocate(brdf_radiance *picture, double width, double height, const char *path,
                            brdf_error *error);

#endif
