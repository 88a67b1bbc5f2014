#include "factorize/tables/names.h"

#include "common/memory.h"

#define LIGHT_LETTERS (TERM(I) | TERM(L))
#define VIEW_LETTERS (TERM(O) | TERM(S) | TERM(R) | TERM(V))
#define POLARIZATION_TERMS (TERM(S) | TERM(P) | TERM(SP) | TERM(PS) | TERM(UNPOLARIZED))
#define FROM_MIRROR (TERM(RELATIVE) | TERM(MIRROR))
#define WAVELENGTH_UNIT_TERMS (TERM(NANOMETRES) | TERM(MICROMETRES) | TERM(ANGSTROMS))

static const brdf_meaning NOTHING = {BRDF_ROLE_NONE, BRDF_RANK_GUESS, BRDF_ROLE_NONE};

/* A bare number in this range, in place of a name, is a wavelength in nanometres; or in micrometres, with
 * decimals. */
static const double SHORTEST_BARE_BAND = 300, LONGEST_BARE_BAND = 2600;

/* Most names are put together from terms, below. These are fixed, and written as a phrase's keys. */
static const struct {
    const char *ours, *fixed, *guessed;
} NAMES[BRDF_ROLE_NONE + 1] = {
    [BRDF_THETA_I] = {.ours = "theta_i",
                      NULL,
                      "i ti theta0 theta1 tts inc incident source light illumination"},
    [BRDF_PHI_I] = {.ours = "phi_i", NULL, "pi phi0 phi1"},
    [BRDF_THETA_O] = {.ours = "theta_o",
                      NULL,
                      "e to tr ts tv theta2 thetae thetad tto scatter detector view observation receiver"},
    [BRDF_PHI_O] = {.ours = "phi_o", NULL, "po pr ps pv phi2 phie phid psi"},
    [BRDF_ROLE_DELTA_PHI] = {.ours = "delta_phi"},
    [BRDF_ROLE_PHASE] = {.ours = "phase", "phase pha phs solarphase phaseangleg bistatic", "g alpha"},
    [BRDF_ROLE_ASPECULAR] = {.ours = "aspecular"},
    [BRDF_ROLE_OFF_SPECULAR] = {.ours = "off_specular"},
    [BRDF_ROLE_BETA] = {.ours = "beta",
                        "beta betabeta0 betabetao bb0 brfbrf0 deltabeta deltabrf dbeta betaminusbeta0 "
                        "sinthetassinthetai sinthetassintheta0 sinthetaosinthetai"},
    [BRDF_ROLE_FROM_BEAM] = {.ours = "from_beam", "frombeam anglefrombeam anglefromsource anglefromlight"},
    [BRDF_ROLE_BOTH_THETAS] = {.ours = "theta_i and theta_o"},
    [BRDF_ROLE_THETA_H] = {.ours = "theta_h", "thetah thetahalf halftheta half halfway"},
    [BRDF_ROLE_PHI_H] = {.ours = "phi_h", "phih phihalf halfphi halfazimuth"},
    [BRDF_ROLE_THETA_D] = {.ours = "theta_d", "thetad thetadiff thetadifference difftheta difference diff"},
    [BRDF_ROLE_PHI_D] = {.ours = "phi_d", "phid"},
    [BRDF_ROLE_THETA] = {.ours = "theta"},
    [BRDF_ROLE_PHI] = {.ours = "phi"},
    [BRDF_ROLE_GEOMETRY] = {.ours = "geometry", "geometry viewinggeometry measurementgeometry"},
    [BRDF_ROLE_WEIGHT] = {.ours = "weight"},
    [BRDF_ROLE_WAVELENGTH] = {.ours = "wavelength"},
    [BRDF_ROLE_POLARIZATION] = {.ours = "polarization"},
    [BRDF_ROLE_ANALYSER] = {.ours = "analyser"},
    [BRDF_ROLE_UNIT] = {.ours = "unit"},
    [BRDF_ROLE_DEVIATION] = {.ours = "deviation"},
    [BRDF_ROLE_RED] = {.ours = "r"},
    [BRDF_ROLE_GREEN] = {.ours = "g"},
    [BRDF_ROLE_BLUE] = {.ours = "b"},
    [BRDF_ROLE_X] = {.ours = "X"},
    [BRDF_ROLE_Y] = {.ours = "Y"},
    [BRDF_ROLE_Z] = {.ours = "Z"},
    [BRDF_ROLE_L_STAR] = {.ours = "L", "l l* lstar ciel ciel* labl lightness"},
    [BRDF_ROLE_A_STAR] = {.ours = "a*", "a a* astar ciea ciea* laba"},
    [BRDF_ROLE_B_STAR] = {.ours = "b*", "b* bstar cieb cieb* labb"},
    [BRDF_ROLE_VALUE] = {.ours = "value"},
    [BRDF_ROLE_BAND] = {.ours = "value"},
    [BRDF_ROLE_SERIES] = {.ours = "value"},
    [BRDF_ROLE_NONE] = {.ours = "ignore"}};

const char *brdf_role_name(int role) {
    return NAMES[role].ours;
}

int brdf_guess_angle(const brdf_phrase *name) {
    int role = 0;
    while (role < BRDF_ROLE_NONE && !brdf_is_among(name, NAMES[role].guessed))
        role++;
    return role;
}

brdf_polarization brdf_polarization_of(brdf_terms terms) {
    static const brdf_terms states[] = {TERM(UNPOLARIZED), TERM(S), TERM(P), TERM(SP), TERM(PS)};
    int state = 0;
    while (state < BRDF_POLARIZATION_COUNT && (terms & POLARIZATION_TERMS) != states[state])
        state++;
    return terms == TERM(U) ? BRDF_UNPOLARIZED : (brdf_polarization)state;
}

/* A polarizer's angle may count from either axis, since the two are averaged. */
brdf_polarization brdf_polarization_in(brdf_slice cell) {
    brdf_phrase phrase = brdf_read_phrase(cell);
    if (phrase.number_count == 1 && !(phrase.terms & ~TERM(DEGREES)))
        return phrase.number == 0 ? BRDF_P : phrase.number == 90 ? BRDF_S : BRDF_POLARIZATION_COUNT;
    return brdf_slice_is(cell, "H")   ? BRDF_S
           : brdf_slice_is(cell, "V") ? BRDF_P
                                      : brdf_polarization_of(phrase.terms);
}

double brdf_band_of(const brdf_phrase *name) {
    return name->nanometres > 0 ? name->nanometres : name->number * (name->number < 10 ? 1000 : 1);
}

static brdf_meaning meaning(int role, int rank) {
    return (brdf_meaning){role, rank, BRDF_ROLE_NONE};
}

static bool has_only(brdf_terms terms, brdf_terms allowed) {
    return !(terms & ~allowed);
}

static brdf_meaning angle_meaning(brdf_terms terms) {
    bool light = terms & (TERM(LIGHT) | LIGHT_LETTERS), view = terms & (TERM(VIEW) | VIEW_LETTERS);
    if (!(terms & (TERM(THETA) | TERM(PHI))) && (light || view)) { /* src_z and view_a */
        terms |= (terms & TERM(Z) ? TERM(THETA) : 0) | (terms & TERM(A) ? TERM(PHI) : 0);
        terms &= ~(TERM(Z) | TERM(A));
    }
    bool polar = terms & (TERM(THETA) | TERM(ELEVATION)), azimuth = terms & TERM(PHI);
    bool says_angle_in_unit = terms & ANGLE_UNIT_TERMS && terms & TERM(ANGLE);
    light |= terms & TERM(IN) && !view && !says_angle_in_unit;
    brdf_terms allowed = ANGLE_TERMS | ANGLE_UNIT_TERMS | TERM(LIGHT) | TERM(VIEW) | TERM(IN) |
                         TERM(FROM_BELOW) | LIGHT_LETTERS | VIEW_LETTERS | (azimuth ? FROM_MIRROR : 0);
    bool is_position = terms & ANGLE_UNIT_TERMS && terms & (TERM(LIGHT) | TERM(VIEW)); /* Detector (deg) */
    if (!(terms & ANGLE_TERMS || is_position))
        return NOTHING;
    if (!azimuth && !light && (terms & FROM_MIRROR) == FROM_MIRROR && has_only(terms, allowed | FROM_MIRROR))
        return meaning(BRDF_ROLE_OFF_SPECULAR, BRDF_RANK_USUAL);
    if (!has_only(terms, allowed | (is_position ? TERM(LENGTH) : 0)) ||
        (light && view && (polar || !azimuth)))
        return NOTHING;
    if (terms & TERM(ASPECULAR))
        return meaning(BRDF_ROLE_ASPECULAR, BRDF_RANK_USUAL);
    if (terms & FROM_MIRROR || (light && view)) /* phi_o - phi_i */
        return meaning(BRDF_ROLE_DELTA_PHI, BRDF_RANK_USUAL);
    int rank = !polar && !azimuth                        ? BRDF_RANK_LOOSE
               : terms & (TERM(ANGLE) | TERM(ELEVATION)) ? BRDF_RANK_FAIR
               : terms & (TERM(I) | TERM(O))             ? BRDF_RANK_OURS
                                                         : BRDF_RANK_USUAL;
    if (azimuth && !polar)
        return meaning(light ? BRDF_PHI_I : view ? BRDF_PHI_O : BRDF_ROLE_PHI, rank);
    return meaning(light ? BRDF_THETA_I : view ? BRDF_THETA_O : BRDF_ROLE_THETA, rank);
}

static int rank_of_value(brdf_terms terms) {
    return terms & TERM(UNKNOWN)                                                 ? BRDF_RANK_GUESS
           : terms & (TERM(COSINE) | TERM(ODD_UNIT))                             ? BRDF_RANK_LOOSE
           : terms & TERM(VALUE)                                                 ? BRDF_RANK_OURS
           : terms & (TERM(DB) | TERM(LOG10) | TERM(FACTOR) | TERM(REFLECTANCE)) ? BRDF_RANK_FAIR
                                                                                 : BRDF_RANK_USUAL;
}

/* "30", "BRDF 30 deg", "AOI = 30" or "i=30". */
static brdf_meaning numbered_meaning(const brdf_phrase *name) {
    brdf_terms terms = name->terms;
    brdf_terms of_angle =
        terms & (ANGLE_TERMS | TERM(LIGHT) | TERM(VIEW) | TERM(IN) | TERM(RELATIVE) | TERM(I));
    bool has_prose = terms & TERM(UNKNOWN); /* "Paint A, AOI 30" */
    if (name->number_count > 1 || terms & (TERM(LENGTH) | TERM(SIGNAL)) ||
        (has_prose && !(terms & (ANGLE_TERMS | TERM(DEGREES)))))
        return NOTHING;
    if (name->number == 11 && terms & TERM(F)) /* the first element of a Mueller matrix */
        return meaning(BRDF_ROLE_VALUE, BRDF_RANK_FAIR);
    double nanometres = name->number == floor(name->number) ? name->number : brdf_band_of(name);
    if (!of_angle && !(terms & ANGLE_UNIT_TERMS) && nanometres >= SHORTEST_BARE_BAND &&
        nanometres <= LONGEST_BARE_BAND)
        return meaning(BRDF_ROLE_BAND, BRDF_RANK_LOOSE);
    brdf_terms letters = terms & ~(TERM(DEGREES) | TERM(ASPECULAR)); /* "L* 15°", of a paint meter */
    if (letters == TERM(L) || letters == TERM(A) || letters == TERM(B))
        return (brdf_meaning){letters == TERM(L)   ? BRDF_ROLE_L_STAR
                              : letters == TERM(A) ? BRDF_ROLE_A_STAR
                                                   : BRDF_ROLE_B_STAR,
                              BRDF_RANK_FAIR, BRDF_ROLE_ASPECULAR};
    if (terms & (TERM(THETA) | TERM(PHI)) && !(terms & TERM(ANGLE)))
        of_angle |= terms & VIEW_LETTERS;
    if (!has_prose && terms & LETTER_TERMS & ~(of_angle | TERM(F) | TERM(S) | TERM(P)))
        return NOTHING;
    int swept = of_angle ? angle_meaning(of_angle | TERM(ANGLE)).role : BRDF_ROLE_NONE;
    return (brdf_meaning){BRDF_ROLE_SERIES, BRDF_RANK_USUAL, swept};
}

static brdf_meaning value_meaning(const brdf_phrase *name) {
    static const brdf_terms colours[] = {TERM(R), TERM(G), TERM(B), TERM(X), TERM(Y), TERM(Z)};
    brdf_terms terms = name->terms, letters = terms & LETTER_TERMS & ~TERM(F);
    bool named = terms & QUANTITY_TERMS, polarized = brdf_polarization_of(terms) != BRDF_POLARIZATION_COUNT;
    if (terms & TERM(F) && letters != TERM(R)) /* fr_g */
        letters &= ~TERM(R);
    if (named && terms & TERM(COSINE) && name->nanometres == 0 &&
        terms & (ANGLE_TERMS | LIGHT_LETTERS | TERM(O)))
        return meaning(BRDF_ROLE_VALUE, BRDF_RANK_LOOSE);
    if (name->number_count && !(terms & TERM(UNKNOWN_UNIT) && named))
        return numbered_meaning(name);
    /* A unit may be all that marks the values: "Scatter (1/sr)", "Refl. %". */
    if (!named && !polarized && name->nanometres == 0 && terms & VALUE_UNIT_TERMS &&
        has_only(terms, VALUE_UNIT_TERMS | TERM(VIEW) | TERM(COSINE) | TERM(IN) |
                            (terms & TERM(PER_SR) ? TERM(UNKNOWN) : 0) |
                            (terms & TERM(FACTOR) ? TERM(R) : 0)))
        return meaning(BRDF_ROLE_VALUE, BRDF_RANK_GUESS);
    if (terms & (ANGLE_TERMS | TERM(LIGHT) | TERM(VIEW) | TERM(SIGNAL)) &&
        !(terms & (TERM(BRDF) | TERM(REFLECTANCE))))
        return NOTHING;
    if (terms & TERM(UNKNOWN) && !(terms & (TERM(BRDF) | TERM(REFLECTANCE))))
        return NOTHING;
    if (polarized && !(terms & TERM(UNPOLARIZED)) && (named || !(terms & TERM(UNKNOWN_UNIT))))
        return meaning(BRDF_ROLE_SERIES, BRDF_RANK_FAIR);
    if (name->nanometres > 0)
        return meaning(BRDF_ROLE_BAND, terms & TERM(UNKNOWN) ? BRDF_RANK_GUESS : BRDF_RANK_USUAL);
    for (int k = 0; k < (int)BRDF_COUNT(colours); k++)
        if (letters == colours[k])
            return meaning(BRDF_ROLE_RED + k, named ? rank_of_value(terms) : BRDF_RANK_OURS);
    return named ? meaning(BRDF_ROLE_VALUE, rank_of_value(letters ? TERM(UNKNOWN) : terms)) : NOTHING;
}

brdf_meaning brdf_meaning_of(const brdf_phrase *name) {
    for (int role = 0; role < BRDF_ROLE_NONE; role++)
        if (brdf_is_among(name, NAMES[role].fixed))
            return meaning(role, BRDF_RANK_USUAL);
    brdf_terms terms = name->terms, outside = terms & ~(TERM(UNKNOWN_UNIT) | TERM(IN));
    if (terms & TERM(DEVIATION) || (terms & TERM(U) && terms & (QUANTITY_TERMS | TERM(RELATIVE)))) {
        bool of_another = terms & (TERM(UNKNOWN) | TERM(WAVELENGTH) | TERM(LENGTH) | TERM(SIGNAL)) ||
                          (terms & (ANGLE_TERMS | ANGLE_UNIT_TERMS) && !name->number_count);
        return of_another ? NOTHING : meaning(BRDF_ROLE_DEVIATION, BRDF_RANK_USUAL);
    }
    if (!name->number_count && name->nanometres == 0) {
        brdf_meaning angle = angle_meaning(terms);
        if (angle.role != BRDF_ROLE_NONE)
            return angle;
        if (terms & TERM(WEIGHT) && has_only(outside, TERM(WEIGHT) | TERM(RELATIVE)))
            return meaning(BRDF_ROLE_WEIGHT, BRDF_RANK_OURS);
        brdf_terms of_wavelength = TERM(WAVELENGTH) | TERM(CHANNEL) | TERM(NANOMETRES);
        if (terms & of_wavelength && has_only(outside, of_wavelength | WAVELENGTH_UNIT_TERMS | TERM(LENGTH) |
                                                           TERM(LIGHT) | TERM(I) | TERM(A) | TERM(ODD_UNIT)))
            return meaning(BRDF_ROLE_WAVELENGTH, terms & TERM(WAVELENGTH) ? BRDF_RANK_OURS : BRDF_RANK_LOOSE);
        brdf_terms of_polarizer = TERM(POLARIZATION) | TERM(ANGLE) | TERM(DEGREES);
        if (terms & TERM(POLARIZATION) && has_only(outside, of_polarizer | TERM(LIGHT) | TERM(I)))
            return meaning(BRDF_ROLE_POLARIZATION, BRDF_RANK_OURS);
        if (terms & TERM(POLARIZATION) && has_only(outside, of_polarizer | TERM(VIEW) | VIEW_LETTERS) &&
            !(terms & TERM(S)))
            return meaning(BRDF_ROLE_ANALYSER, BRDF_RANK_OURS);
        if (terms & TERM(UNIT) && has_only(terms, TERM(UNIT) | QUANTITY_TERMS))
            return meaning(BRDF_ROLE_UNIT, BRDF_RANK_OURS);
    }
    return value_meaning(name);
}
