/* The ways in which ln f can depart from a first guess at it. prior.h names them, and says how much each
 * does. */
#ifndef BRDF_COMPLETION_PARTS_H
#define BRDF_COMPLETION_PARTS_H

#include "factorize/completion/place.h"

typedef enum brdf_part_form {
    BRDF_SPLINE,       /* over one to three axes of a place */
    BRDF_LOBE_CHANGES, /* the lobes' derivatives by their parameters */
    BRDF_COSINES,      /* powers of the cosines, as scattering theories have them */
    BRDF_PROFILE       /* of profile.h; its one axis says which */
} brdf_part_form;

/* What a spline scales: all of f, its lobes alone, or only an
 * instrument's readings. A low light spills over the specimen's edge, which makes readings break reciprocity;
 * a part of the material could follow that only by folding wildly. So of two swapped readings, the one with
 * the higher light is believed. */
typedef enum brdf_part_reach { BRDF_ALL_OF_F, BRDF_LOBES_ONLY, BRDF_READINGS_ONLY } brdf_part_reach;

typedef enum brdf_surface {
    BRDF_ROUGH_ISOTROPIC = 1,
    BRDF_ROUGH_ANISOTROPIC = 2,
    BRDF_POLISHED = 4, /* or shaped: it has any curve about the mirror direction, and any about the light */
    BRDF_RETROREFLECTIVE = 8 /* it has nothing about the mirror direction */
} brdf_surface;

typedef struct brdf_part_kind {
    unsigned surfaces; /* that have it */
    brdf_part_form form;
    brdf_part_reach reach;
    bool is_detail; /* and not a trend (brdf_learning) */
    struct brdf_spline_axis {
        brdf_place_axis axis;
        int knots;
    } axes[BRDF_MAX_PART_AXES];
} brdf_part_kind;

extern const brdf_part_kind brdf_part_kinds[BRDF_PART_COUNT];

#endif
