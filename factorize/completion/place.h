/* Where a pair of directions lies, in coordinates along which the logarithm of a real BRDF changes about
 * evenly. Swapping the directions changes none but the skew, and each is continuous at the mirror direction.
 */
#ifndef BRDF_COMPLETION_PLACE_H
#define BRDF_COMPLETION_PLACE_H

#include "brdf.h"
#include "common/vector.h"
#include "factorize/completion/prior.h"

typedef enum brdf_place_axis {
    BRDF_PLACE_HALF,    /* from the mirror direction; logarithmic near it */
    BRDF_PLACE_FRESNEL, /* between the two directions; widest where they face each other */
    BRDF_PLACE_RETRO,   /* the same, but logarithmic near retroreflection */
    BRDF_PLACE_GRAZING, /* how low both directions are */
    BRDF_PLACE_LOWEST,  /* how low the lower one is */
    BRDF_PLACE_APART,   /* how much lower it is than the other */
    BRDF_PLACE_HALF_X,  /* the half vector, magnified around the normal */
    BRDF_PLACE_HALF_Y,
    BRDF_PLACE_SPREAD_X, /* the line between the two directions, seen from above, with its angle doubled */
    BRDF_PLACE_SPREAD_Y,
    BRDF_PLACE_SKEW,    /* how much lower the light is than the detector, if it is */
    BRDF_PLACE_FORWARD, /* along the knots of the two profiles, which only a basis can tell */
    BRDF_PLACE_BACKWARD,
    BRDF_PLACE_AXES
} brdf_place_axis;

typedef struct brdf_place {
    float at[BRDF_PLACE_AXES]; /* from 0 to 1 */
} brdf_place;

/* The prior's offsets, made ready. */
typedef struct brdf_warps {
    struct brdf_warp {
        float inverse_offset, scale;
    } half, fresnel, grazing, retro;
    float logarithmic_share_of_half;
    bool isotropic; /* the axes of the half vector are not needed */
} brdf_warps;

/* `highlight_width` is in radians of the half angle, or 0 if it is not known. */
brdf_warps brdf_prepare_warps(const brdf_prior *prior, bool isotropic, float highlight_width);

/* For unit directions above the horizon. */
brdf_place brdf_find_place(const brdf_warps *warps, vec3 wi, vec3 wo);

/* A coarse grid. The samples of one cell say much the same, however many they are. */
enum { BRDF_CELL_COUNT = 16 * 8 * 5 * 6 };
int brdf_sample_cell(const brdf_warps *warps, const brdf_sample *sample);

#endif
