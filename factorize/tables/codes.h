/* Several angles written as one word: a paint meter's "45as15", or "i=30 e=45 az=180". */
#ifndef BRDF_TABLES_CODES_H
#define BRDF_TABLES_CODES_H

#include "factorize/tables/names.h"

typedef struct brdf_geometry {
    unsigned roles; /* a bit for each angle that it has */
    float degrees[BRDF_ANGLE_ROLES];
} brdf_geometry;

static inline void brdf_set_angle(brdf_geometry *geometry, int role, double degrees) {
    geometry->roles |= 1U << role;
    geometry->degrees[role] = brdf_narrow(degrees);
}

/* The angles that the text names; none if it is no code. `span`, unless NULL, gets the part that they take.
 */
brdf_geometry brdf_read_code(brdf_slice text, brdf_slice *span);

#endif
