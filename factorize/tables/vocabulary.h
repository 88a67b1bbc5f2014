/* The words in which people name columns and units, reduced to a set of terms. */
#ifndef BRDF_TABLES_VOCABULARY_H
#define BRDF_TABLES_VOCABULARY_H

#include "common/text.h"

#include <stdint.h>

/* clang-format off */
enum {
    /* Single letters, whose sense depends on their company: r is red, or reflected. */
    BRDF_TERM_A, BRDF_TERM_B, BRDF_TERM_F, BRDF_TERM_G, BRDF_TERM_I, BRDF_TERM_L, BRDF_TERM_O, BRDF_TERM_P,
    BRDF_TERM_R, BRDF_TERM_S, BRDF_TERM_U, BRDF_TERM_V, BRDF_TERM_X, BRDF_TERM_Y, BRDF_TERM_Z,
    /* Angles. IN is the word itself, as in "theta_in" and in "angle in degrees". */
    BRDF_TERM_THETA, BRDF_TERM_PHI, BRDF_TERM_ELEVATION, BRDF_TERM_ANGLE, BRDF_TERM_ASPECULAR, BRDF_TERM_LIGHT,
    BRDF_TERM_IN, BRDF_TERM_VIEW, BRDF_TERM_RELATIVE, BRDF_TERM_MIRROR, BRDF_TERM_FROM_BELOW,
    BRDF_TERM_DEGREES, BRDF_TERM_RADIANS, BRDF_TERM_MILLIRADIANS,
    /* Values. An ODD_UNIT is one that is known not to give a BRDF, such as volts. */
    BRDF_TERM_VALUE, BRDF_TERM_BRDF, BRDF_TERM_FACTOR, BRDF_TERM_REFLECTANCE, BRDF_TERM_SIGNAL,
    BRDF_TERM_PERCENT, BRDF_TERM_PER_SR, BRDF_TERM_DB, BRDF_TERM_LOG10, BRDF_TERM_ODD_UNIT, BRDF_TERM_COSINE,
    BRDF_TERM_NO, BRDF_TERM_RADIANCE_FACTOR, BRDF_TERM_I_OVER_F, BRDF_TERM_TRANSMISSION,
    /* Other columns. */
    BRDF_TERM_DEVIATION, BRDF_TERM_WEIGHT, BRDF_TERM_WAVELENGTH, BRDF_TERM_CHANNEL, BRDF_TERM_UNIT,
    BRDF_TERM_NANOMETRES, BRDF_TERM_MICROMETRES, BRDF_TERM_ANGSTROMS, BRDF_TERM_LENGTH,
    BRDF_TERM_POLARIZATION, BRDF_TERM_SP, BRDF_TERM_PS, BRDF_TERM_UNPOLARIZED, BRDF_TERM_SPECIMEN,
    BRDF_TERM_FILL, BRDF_TERM_SCALE,
    /* A word that is not known: before any bracket or slash, and after one. */
    BRDF_TERM_UNKNOWN, BRDF_TERM_UNKNOWN_UNIT
};
/* clang-format on */

typedef uint64_t brdf_terms;

#define TERM(name) ((brdf_terms)1 << BRDF_TERM_##name)
#define LETTER_TERMS (TERM(THETA) - 1)
#define ANGLE_TERMS (TERM(THETA) | TERM(PHI) | TERM(ELEVATION) | TERM(ANGLE) | TERM(ASPECULAR))
#define ANGLE_UNIT_TERMS (TERM(DEGREES) | TERM(RADIANS) | TERM(MILLIRADIANS))
#define QUANTITY_TERMS (TERM(VALUE) | TERM(BRDF) | TERM(REFLECTANCE) | TERM(F))
#define VALUE_UNIT_TERMS (TERM(FACTOR) | TERM(PERCENT) | TERM(PER_SR) | TERM(DB) | TERM(LOG10))

/* "BRDF at 550 nm, AOI 30 (1e-3/sr)" has some terms, a wavelength, one number and a multiple. */
typedef struct brdf_phrase {
    brdf_terms terms;
    double nanometres, multiple; /* 0 where there is none */
    double number;               /* the last of the others */
    int number_count;
    double power; /* of ten, that may multiply or divide the values, as in "BRDF x 1000"; or 0 */
    char key[24]; /* for fixed names: the letters, digits and stars, without "angle" or its unit at the end */
} brdf_phrase;

/* Letter case, punctuation and the spaces between words do not matter. */
brdf_phrase brdf_read_phrase(brdf_slice text);

/* Whether the phrase's key is one of the blank-separated `keys`, which may be NULL. */
bool brdf_is_among(const brdf_phrase *phrase, const char *keys);

/* Any byte past ASCII counts. */
static inline bool brdf_is_letter(char c) {
    return c & 0x80 || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z');
}

static inline bool brdf_is_digit(char c) {
    return c >= '0' && c <= '9';
}

#endif
