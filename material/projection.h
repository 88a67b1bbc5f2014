/* A projection takes (wi, wo) to a place on a map: one or two axes, each a coordinate, a stretch and a size.
 */
#ifndef BRDF_MATERIAL_PROJECTION_H
#define BRDF_MATERIAL_PROJECTION_H

#include "brdf.h"
#include "common/vector.h"
#include "material/coordinates.h"

#define BRDF_MIN_STRETCH (-0.99f)
#define BRDF_MAX_STRETCH 10000.0f

enum { BRDF_PROJECTION_NAME_SIZE = 32 };

#define BRDF_COORDINATE_ID(id, name, is_signed, formula) BRDF_COORDINATE_##id,
typedef enum brdf_coordinate {
    BRDF_DIRECTION_COORDINATES(BRDF_COORDINATE_ID) BRDF_PAIR_COORDINATES(BRDF_COORDINATE_ID)
        BRDF_COORDINATE_COUNT
} brdf_coordinate;

#define BRDF_LAST_COORDINATE_OF_FORMAT_1 BRDF_COORDINATE_AZIMUTH
#define BRDF_LAST_COORDINATE_OF_FORMAT_2 BRDF_COORDINATE_ORBIT

typedef struct brdf_coordinate_kind {
    const char *name;
    bool is_signed;
    bool of_direction;
} brdf_coordinate_kind;

extern const brdf_coordinate_kind brdf_coordinate_kinds[BRDF_COORDINATE_COUNT];

/* Texels sit on the ends of an axis: the first at the coordinate's least value, the last at its greatest. */
typedef struct brdf_axis {
    brdf_coordinate coordinate;
    int size;
    float stretch;
} brdf_axis;

/* axes[0] runs along a row, and axes[1] down the rows. With one axis, axes[1].size is 1. Both axes are
 * coordinates of a direction, or both of the pair. */
typedef struct brdf_projection {
    int axis_count;
    brdf_axis axes[2];
    int product; /* 1 for a map of a second product, which is added to the first; those come last */
} brdf_projection;

/* Every coordinate of a pair: at[0] for the look-up at wi, at[1] for that at wo. Pair coordinates are in
 * at[0]. */
typedef struct brdf_coordinates {
    float at[2][BRDF_COORDINATE_COUNT];
} brdf_coordinates;

/* For unit directions above the horizon. */
void brdf_find_coordinates(vec3 wi, vec3 wo, brdf_coordinates *coordinates);

/* How far along the axis, from 0 to 1, a coordinate of 0 falls. */
static inline float brdf_axis_centre(const brdf_axis *axis) {
    return brdf_coordinate_kinds[axis->coordinate].is_signed ? 0.5f : 0;
}

/* brdf_axis_position, for loops that hold the axis in registers. `last` is its size less one. */
static inline float brdf_stretched_position(float coordinate, float stretch, float centre, float last) {
    float c = clamp_float(coordinate, -1, 1), stretched = c * (1 + stretch) / (1 + stretch * fabsf(c));
    return clamp_float(centre + (1 - centre) * stretched, 0, 1) * last;
}

/* Where `coordinate` falls on `axis`, in texels, from 0 to size - 1. */
float brdf_axis_position(const brdf_axis *axis, float coordinate);

/* The reverse. */
float brdf_axis_coordinate(const brdf_axis *axis, float position);

static inline int brdf_projection_lookups(const brdf_projection *projection) {
    return brdf_coordinate_kinds[projection->axes[0].coordinate].of_direction ? 2 : 1;
}

static inline size_t brdf_projection_texels(const brdf_projection *projection) {
    return (size_t)projection->axes[0].size * (size_t)projection->axes[1].size;
}

/* Whether turning both directions about the normal leaves the look-up where it is. */
bool brdf_projection_is_isotropic(const brdf_projection *projection);

/* "half", "half-low", or the paper's "p" for x-y and "q" for hx-hy. */
void brdf_projection_name(const brdf_projection *projection, char name[BRDF_PROJECTION_NAME_SIZE]);

/* Sets the coordinates from a name, with sizes of 1 and no stretch. Errors name no file. */
bool brdf_projection_parse(const char *name, brdf_projection *projection, brdf_error *error);

/* Checks sizes and stretches against the limits. Errors name no file. */
bool brdf_projection_check(const brdf_projection *projection, brdf_error *error);

#endif
