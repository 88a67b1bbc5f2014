#include "factorize/tables/angle_systems.h"

#define DEGREE BRDF_RADIANS_PER_DEGREE

/* In degrees: a phase angle may be rounded to whole ones. */
static const double PHASE_TOLERANCE = 1.01;

static double sine(double degrees) {
    return sin(degrees * DEGREE);
}

static double cosine(double degrees) {
    return cos(degrees * DEGREE);
}

/* The direction at `polar` from a pole that leans by `tilt` toward +x, and at `azimuth` about that pole from
 * the side away from the normal. */
static void about_pole(double tilt, double polar, double azimuth, double *theta, double *phi) {
    double outward = sine(polar) * cosine(azimuth), y = sine(polar) * sine(azimuth);
    double x = cosine(polar) * sine(tilt) + outward * cosine(tilt),
           z = cosine(polar) * cosine(tilt) - outward * sine(tilt);
    *theta = atan2(hypot(x, y), z) / DEGREE;
    *phi = atan2(y, x) / DEGREE;
}

static brdf_directions spherical(const double *a) {
    return (brdf_directions){a[BRDF_THETA_I], a[BRDF_PHI_I], a[BRDF_THETA_O], a[BRDF_PHI_O]};
}

static brdf_directions from_light(const double *a, double theta_o, double delta_phi) {
    return (brdf_directions){fabs(a[BRDF_THETA_I]), a[BRDF_PHI_I], theta_o, a[BRDF_PHI_I] + delta_phi};
}

static brdf_directions relative(const double *a) {
    return from_light(a, a[BRDF_THETA_O], a[BRDF_ROLE_DELTA_PHI]);
}

bool brdf_is_possible_phase(double theta_i, double theta_o, double phase) {
    return fabs(phase) > fabs(fabs(theta_i) - fabs(theta_o)) - PHASE_TOLERANCE &&
           fabs(phase) < fabs(theta_i) + fabs(theta_o) + PHASE_TOLERANCE;
}

/* cos(phase) = cos(theta_i) cos(theta_o) + sin(theta_i) sin(theta_o) cos(delta_phi) (Hapke 2012). */
static brdf_directions by_phase(const double *a) {
    double theta_i = fabs(a[BRDF_THETA_I]), theta_o = fabs(a[BRDF_THETA_O]),
           sines = sine(theta_i) * sine(theta_o);
    if (!brdf_is_possible_phase(theta_i, theta_o, a[BRDF_ROLE_PHASE]))
        return from_light(a, NAN, 0);
    double turn = sines > 0 ? (cosine(a[BRDF_ROLE_PHASE]) - cosine(theta_i) * cosine(theta_o)) / sines : 1;
    return from_light(a, theta_o, acos(fmax(-1, fmin(turn, 1))) / DEGREE);
}

/* The light may swing through the normal too. */
static brdf_directions in_plane(const double *a) {
    return (brdf_directions){a[BRDF_THETA_I], a[BRDF_PHI_I], a[BRDF_THETA_O], a[BRDF_PHI_I] + 180};
}

static brdf_directions aspecular(const double *a) {
    return from_light(a, fabs(a[BRDF_THETA_I]) - a[BRDF_ROLE_ASPECULAR], 180);
}

/* An azimuth of 0 leads from the mirror direction toward the normal. */
static brdf_directions about_mirror(const double *a) {
    double theta_o, phi;
    about_pole(fabs(a[BRDF_THETA_I]), a[BRDF_ROLE_ASPECULAR], 180 - a[BRDF_PHI_O], &theta_o, &phi);
    return from_light(a, theta_o, 180 + phi);
}

static brdf_directions off_specular(const double *a) {
    return from_light(a, fabs(a[BRDF_THETA_I]) + a[BRDF_ROLE_OFF_SPECULAR], 180);
}

static brdf_directions off_specular_turned(const double *a) {
    brdf_directions directions = off_specular(a);
    directions.phi_o = a[BRDF_PHI_O] + a[BRDF_ROLE_DELTA_PHI];
    return directions;
}

/* beta - beta0 = sin(theta_o) - sin(theta_i) (Harvey and Shack). */
static brdf_directions by_beta(const double *a) {
    return from_light(a, asin(sine(fabs(a[BRDF_THETA_I])) + a[BRDF_ROLE_BETA]) / DEGREE, 180);
}

static brdf_directions from_beam(const double *a) {
    return from_light(a, a[BRDF_ROLE_FROM_BEAM] - fabs(a[BRDF_THETA_I]), 180);
}

static brdf_directions at_light(const double *a) {
    double theta = a[BRDF_ROLE_BOTH_THETAS], phi = a[BRDF_PHI_I] + a[BRDF_PHI_O];
    return (brdf_directions){theta, phi, theta, phi};
}

/* The light and the detector lie on opposite sides of the half vector (Rusinkiewicz 1998). */
static brdf_directions half_and_difference(const double *a) {
    brdf_directions d;
    about_pole(a[BRDF_ROLE_THETA_H], a[BRDF_ROLE_THETA_D], a[BRDF_ROLE_PHI_D], &d.theta_i, &d.phi_i);
    about_pole(a[BRDF_ROLE_THETA_H], a[BRDF_ROLE_THETA_D], a[BRDF_ROLE_PHI_D] + 180, &d.theta_o, &d.phi_o);
    return (brdf_directions){d.theta_i, d.phi_i + a[BRDF_ROLE_PHI_H], d.theta_o,
                             d.phi_o + a[BRDF_ROLE_PHI_H]};
}

/* With no phi_h the material is isotropic, which one azimuth of the light says. */
static brdf_directions isotropic_half_and_difference(const double *a) {
    brdf_directions d = half_and_difference(a);
    return (brdf_directions){d.theta_i, 0, d.theta_o, d.phi_o - d.phi_i};
}

#define THETAS (ANGLE(THETA_I) | ANGLE(THETA_O))
#define HALF_ANGLES (ROLE(THETA_H) | ROLE(THETA_D) | ROLE(PHI_D))

const brdf_angle_system brdf_angle_systems[] = {
    {THETAS | ANGLE(PHI_O), ANGLE(PHI_I), spherical, 0, NULL},
    {THETAS | ROLE(DELTA_PHI), ANGLE(PHI_I), relative, 0, NULL},
    {THETAS | ROLE(PHASE), ANGLE(PHI_I), by_phase, 0.05,
     "The azimuths were worked out from the phase angle."},
    {HALF_ANGLES | ROLE(PHI_H), 0, half_and_difference, 0.3, NULL},
    {HALF_ANGLES, 0, isotropic_half_and_difference, 0.15, NULL},
    {THETAS, ANGLE(PHI_I), in_plane, 0,
     "There are no azimuths, so a positive theta_o lies on the mirror side of a positive theta_i."},
    {ANGLE(THETA_I) | ROLE(ASPECULAR) | ANGLE(PHI_O), ANGLE(PHI_I), about_mirror, 0.3, NULL},
    {ANGLE(THETA_I) | ROLE(ASPECULAR), ANGLE(PHI_I), aspecular, 0.12, NULL},
    {ANGLE(THETA_I) | ROLE(OFF_SPECULAR) | ANGLE(PHI_O), ANGLE(PHI_I), off_specular_turned, 0.3, NULL},
    {ANGLE(THETA_I) | ROLE(OFF_SPECULAR) | ROLE(DELTA_PHI), 0, off_specular_turned, 0.3, NULL},
    {ANGLE(THETA_I) | ROLE(OFF_SPECULAR), ANGLE(PHI_I), off_specular, 0.1, NULL},
    {ANGLE(THETA_I) | ROLE(BETA), ANGLE(PHI_I), by_beta, 0.05,
     "A positive beta - beta0 leads away from the normal."},
    {ANGLE(THETA_I) | ROLE(FROM_BEAM), ANGLE(PHI_I), from_beam, 0.1,
     "The detector's angle counts from the light, toward the normal."},
    {ROLE(BOTH_THETAS), ANGLE(PHI_I) | ANGLE(PHI_O), at_light, 0.1, "The detector is at the light."},
    {0}};

unsigned brdf_group_of(int role) {
    unsigned bit = 1U << role;
    if (role == BRDF_ROLE_BOTH_THETAS)
        return (LIGHT_ROLES & ~bit) | VIEW_ROLES;
    return bit & LIGHT_ROLES  ? LIGHT_ROLES
           : bit & VIEW_ROLES ? VIEW_ROLES
           : bit & TURN_ROLES ? TURN_ROLES
                              : bit;
}
