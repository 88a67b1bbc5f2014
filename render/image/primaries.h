/* Bringing a picture from the primaries that its file names to those of sRGB. */
#ifndef BRDF_IMAGE_PRIMARIES_H
#define BRDF_IMAGE_PRIMARIES_H

#include <stdbool.h>

/* CIE x and y of red, green, blue and white. */
typedef struct brdf_primaries {
    double xy[4][2];
} brdf_primaries;

/* Fails where there is nothing to do: for sRGB's own, and for numbers that span no colours, such as the zeros
 * that some programs write. */
bool brdf_matrix_to_srgb(const brdf_primaries *primaries, float matrix[3][3]);

/* Converts, if there is a matrix, and brings each value within 0 to BRDF_MAX_RADIANCE. */
void brdf_settle_texel(const float (*matrix)[3], float texel[3]);

#endif
