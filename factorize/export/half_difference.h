/* Rusinkiewicz's (1998) angles: the half vector is theta_h from the normal, and wi is theta_d from the half
 * vector, at the azimuth phi_d about it. */
#ifndef BRDF_EXPORT_HALF_DIFFERENCE_H
#define BRDF_EXPORT_HALF_DIFFERENCE_H

#include "common/vector.h"

/* `h` is vec3_from_angles(theta_h, 0), and `d` is vec3_from_angles(theta_d, phi_d). */
static inline void pair_from_half_difference(vec3 h, vec3 d, vec3 *wi, vec3 *wo) {
    *wi = (vec3){d.x * h.z + d.z * h.x, d.y, d.z * h.z - d.x * h.x};
    *wo = (vec3){d.z * h.x - d.x * h.z, -d.y, d.z * h.z + d.x * h.x};
}

#endif
