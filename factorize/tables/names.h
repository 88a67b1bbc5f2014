/* What a column holds, as far as its name alone says. */
#ifndef BRDF_TABLES_NAMES_H
#define BRDF_TABLES_NAMES_H

#include "factorize/parsing/collector.h"
#include "factorize/tables/vocabulary.h"

/* The first four are our own angles, in the collector's order. angle_systems.c defines the others. */
typedef enum brdf_role {
    BRDF_ROLE_DELTA_PHI = BRDF_ANGLE_COUNT,
    BRDF_ROLE_PHASE,
    BRDF_ROLE_ASPECULAR,
    BRDF_ROLE_OFF_SPECULAR,
    BRDF_ROLE_BETA,
    BRDF_ROLE_FROM_BEAM,
    BRDF_ROLE_BOTH_THETAS,
    BRDF_ROLE_THETA_H,
    BRDF_ROLE_PHI_H,
    BRDF_ROLE_THETA_D,
    BRDF_ROLE_PHI_D,
    BRDF_ANGLE_ROLES,
    BRDF_ROLE_THETA = BRDF_ANGLE_ROLES, /* of a direction that the name does not give */
    BRDF_ROLE_PHI,
    BRDF_ROLE_GEOMETRY, /* several angles in a code */
    BRDF_ROLE_WEIGHT,
    BRDF_ROLE_WAVELENGTH,
    BRDF_ROLE_POLARIZATION,
    BRDF_ROLE_ANALYSER, /* the polarization that the detector takes */
    BRDF_ROLE_UNIT,
    BRDF_ROLE_DEVIATION,
    BRDF_ROLE_RED,
    BRDF_ROLE_GREEN,
    BRDF_ROLE_BLUE,
    BRDF_ROLE_X,
    BRDF_ROLE_Y,
    BRDF_ROLE_Z,
    BRDF_ROLE_L_STAR,
    BRDF_ROLE_A_STAR,
    BRDF_ROLE_B_STAR,
    BRDF_ROLE_VALUE,
    BRDF_ROLE_BAND,   /* the value at one wavelength */
    BRDF_ROLE_SERIES, /* the value at one angle, or in one polarization */
    BRDF_ROLE_NONE
} brdf_role;

/* Of the light, or of the light and then the detector. S and P stand for ss and pp too. */
typedef enum brdf_polarization {
    BRDF_UNPOLARIZED,
    BRDF_S,
    BRDF_P,
    BRDF_SP,
    BRDF_PS,
    BRDF_POLARIZATION_COUNT /* not known */
} brdf_polarization;

/* Of several columns for one role, that of the highest rank is used. */
enum { BRDF_RANK_GUESS, BRDF_RANK_LOOSE, BRDF_RANK_FAIR, BRDF_RANK_USUAL, BRDF_RANK_OURS, BRDF_RANK_TOLD };

typedef struct brdf_meaning {
    int role, rank;
    int swept; /* of a series: the angle that its number is, or BRDF_ROLE_NONE if it does not say */
} brdf_meaning;

brdf_meaning brdf_meaning_of(const brdf_phrase *name);
brdf_polarization brdf_polarization_of(brdf_terms terms);
brdf_polarization brdf_polarization_in(brdf_slice cell);

/* The wavelength in a band's name, in nanometres. */
double brdf_band_of(const brdf_phrase *name);

/* The angle that a short name such as "ti" or "e" may be, or BRDF_ROLE_NONE. */
int brdf_guess_angle(const brdf_phrase *name);

/* As in --columns. */
const char *brdf_role_name(int role);

static inline bool brdf_is_angle(int role) {
    return role <= BRDF_ROLE_GEOMETRY;
}

static inline bool brdf_is_value(int role) {
    return role >= BRDF_ROLE_RED && role < BRDF_ROLE_NONE;
}

#endif
