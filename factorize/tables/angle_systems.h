/* The ways in which a table may give its two directions. */
#ifndef BRDF_TABLES_ANGLE_SYSTEMS_H
#define BRDF_TABLES_ANGLE_SYSTEMS_H

#include "factorize/tables/names.h"

#define ROLE(name) (1U << BRDF_ROLE_##name)
#define ANGLE(name) (1U << BRDF_##name)

/* The roles that place the light, that place the detector, and that take it out of the plane of incidence. */
#define LIGHT_ROLES (ANGLE(THETA_I) | ROLE(BOTH_THETAS) | ROLE(THETA_H))
#define VIEW_ROLES                                                                                           \
    (ANGLE(THETA_O) | ROLE(ASPECULAR) | ROLE(OFF_SPECULAR) | ROLE(BETA) | ROLE(FROM_BEAM) |                  \
     ROLE(BOTH_THETAS) | ROLE(THETA_D))
#define TURN_ROLES (ANGLE(PHI_O) | ROLE(DELTA_PHI) | ROLE(PHASE) | ROLE(PHI_D))
#define AZIMUTH_ROLES (ANGLE(PHI_I) | ANGLE(PHI_O) | ROLE(DELTA_PHI) | ROLE(PHI_H) | ROLE(PHI_D))

/* In degrees. A negative theta lies across the normal; NaN means that there is no such geometry. */
typedef struct brdf_directions {
    double theta_i, phi_i, theta_o, phi_o;
} brdf_directions;

typedef struct brdf_angle_system {
    unsigned needed, optional;                      /* roles */
    brdf_directions (*directions)(const double *a); /* from degrees by role, with 0 for one that is absent */
    double rarity;                                  /* its cost, where it is only a guess */
    const char *note;                               /* for the user, or NULL */
} brdf_angle_system;

/* Ends with a row that needs nothing. Where the roles allow several, the first is meant. */
extern const brdf_angle_system brdf_angle_systems[];

/* Whether a detector can be that far from the light, to within the rounding of a table. */
bool brdf_is_possible_phase(double theta_i, double theta_o, double phase);

/* The group above that a role belongs to, or only itself. */
unsigned brdf_group_of(int role);

#endif
