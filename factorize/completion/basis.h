/* The departure of ln f from a first guess is a Gaussian process (Rasmussen and Williams 2006), written as a
 * sum of parts whose coefficients have a Gaussian prior. */
#ifndef BRDF_COMPLETION_BASIS_H
#define BRDF_COMPLETION_BASIS_H

#include "factorize/completion/aspects.h"
#include "factorize/completion/lobes.h"
#include "factorize/completion/parts.h"
#include "factorize/completion/profile.h"

enum { BRDF_MAX_ROW_ENTRIES = 320 };

/* What kind of surface a completion takes the samples to be of. */
typedef struct brdf_explanation {
    const char *name;
    brdf_surface surface;
    brdf_distance forward; /* of the profile about the mirror direction, if it has one */
} brdf_explanation;

/* Its first guess is a constant, and it has profiles. */
static inline bool brdf_is_optical(const brdf_explanation *explanation) {
    return explanation->surface & (BRDF_POLISHED | BRDF_RETROREFLECTIVE);
}

typedef struct brdf_basis_part {
    const brdf_part_kind *kind;
    int first, size;             /* among all coefficients */
    int first_entry, entries;    /* in a row */
    const brdf_profile *profile; /* NULL for any other form */
    double *precision; /* of those, size x size: the inverse of the prior's covariance, for a variance of 1 */
    float usual_variance[BRDF_ASPECTS]; /* what materials have where nothing else is known */
    float most_variance[BRDF_ASPECTS];
} brdf_basis_part;

/* How much of a basis an aspect uses. The parts that have a hue come first. */
typedef struct brdf_extent {
    int parts, size, entries;
} brdf_extent;

typedef struct brdf_basis {
    const brdf_explanation *explanation;
    const brdf_learning *learning;
    brdf_lobes lobes;
    brdf_warps warps;
    brdf_profile profiles[2]; /* forward and backward, of an optical explanation */
    float measured_depth; /* how low the higher direction of any sample is, as BRDF_PLACE_GRAZING counts */
    float lowest_cosine;  /* of either direction of any sample */
    float nearest_retro;  /* of any sample, as BRDF_PLACE_RETRO counts */
    float lift;           /* added to the brightness everywhere */
    int part_count, size, entries;
    brdf_extent extents[BRDF_ASPECTS];
    brdf_basis_part parts[BRDF_PART_COUNT];
} brdf_basis;

/* The functions that are not 0 at one pair of directions, by rising index. */
typedef struct brdf_basis_row {
    float mean[3];   /* the lobes' ln(f + floor) */
    float steepness; /* and their slope, as in brdf_lobes_value */
    brdf_colour_frame colours;
    float hue_kept; /* the share of the hues' departures that counts here */
    int index[BRDF_MAX_ROW_ENTRIES];
    float value[BRDF_MAX_ROW_ENTRIES];
} brdf_basis_row;

/* For grey samples, only the brightness departs from the lobes. It must stay where it is made. Release it
 * even after a failure. */
bool brdf_basis_create(brdf_basis *basis, const brdf_explanation *explanation, const brdf_lobes *lobes,
                       const brdf_completion_input *input, brdf_error *error);
void brdf_basis_release(brdf_basis *basis);

void brdf_basis_evaluate(const brdf_basis *basis, vec3 wi, vec3 wo, brdf_basis_row *row);

/* The same, with the instrument's own error. */
void brdf_basis_evaluate_reading(const brdf_basis *basis, const brdf_sample *sample, brdf_basis_row *row);

/* f at a row, given a column of coefficients for each aspect. */
void brdf_basis_value(const brdf_basis *basis, const brdf_basis_row *row, const double *coefficients,
                      float rgb[3]);

/* Over the row's first `entries`. */
double brdf_row_dot(const brdf_basis_row *row, int entries, const double *coefficients);

/* row^T M row, for a symmetric M with the basis's size. */
double brdf_row_quadratic(const brdf_basis *basis, const brdf_basis_row *row, int entries,
                          const double *matrix);

#endif
