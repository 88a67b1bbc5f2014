#include "factorize/tables/codes.h"

#include <string.h>

enum { LONGEST_CODE = 120 };

static void skip_marks(brdf_slice *rest) {
    while (brdf_slice_skip(rest, "°") || (rest->at < rest->end && strchr(" =:", *rest->at) && rest->at++))
        continue;
}

static bool take_signed(brdf_slice *rest, double *number) {
    skip_marks(rest);
    double sign = brdf_slice_skip(rest, "minus") ? -1 : 1;
    if (!brdf_slice_take_number(rest, '.', number))
        return false;
    *number *= sign;
    skip_marks(rest);
    return true;
}

/* ASTM E2539: the incidence, "as" and the aspecular angle. An azimuth about the mirror direction may follow,
 * which counts from the side away from the normal: 45as60az125.3 looks from 45 degrees. */
static bool take_meter_code(brdf_slice *rest, brdf_geometry *geometry) {
    double incidence, aspecular, azimuth = 180;
    brdf_slice_skip(rest, "r");
    if (!take_signed(rest, &incidence) || !brdf_slice_skip(rest, "as") || !take_signed(rest, &aspecular) ||
        (brdf_slice_skip(rest, "az") && !take_signed(rest, &azimuth)))
        return false;
    brdf_set_angle(geometry, BRDF_THETA_I, incidence);
    brdf_set_angle(geometry, BRDF_ROLE_ASPECULAR, aspecular);
    brdf_set_angle(geometry, BRDF_PHI_O, 180 - azimuth);
    return true;
}

static bool take_named_angle(brdf_slice *rest, brdf_geometry *geometry) {
    brdf_slice name = {rest->at, rest->at};
    while (name.end < rest->end && (brdf_is_letter(*name.end) || *name.end == '_'))
        name.end++;
    double degrees;
    rest->at = name.end;
    if (name.at == name.end || !take_signed(rest, &degrees))
        return false;
    brdf_phrase phrase = brdf_read_phrase(name);
    int role = brdf_meaning_of(&phrase).role;
    if (!brdf_is_angle(role))
        role = brdf_guess_angle(&phrase);
    role = role == BRDF_ROLE_THETA ? BRDF_THETA_O : role == BRDF_ROLE_PHI ? BRDF_PHI_O : role;
    if (role >= BRDF_ANGLE_ROLES || phrase.terms & TERM(ELEVATION))
        return false;
    brdf_set_angle(geometry, role, degrees);
    return true;
}

brdf_geometry brdf_read_code(brdf_slice text, brdf_slice *span) {
    brdf_geometry geometry = {0};
    brdf_slice found = {0};
    for (const char *at = text.at; at < text.end && text.end - text.at <= LONGEST_CODE;) {
        brdf_slice meter = {at, text.end}, named = meter;
        const char *end = take_meter_code(&meter, &geometry)    ? meter.at
                          : take_named_angle(&named, &geometry) ? named.at
                                                                : NULL;
        if (end) {
            found = (brdf_slice){found.at ? found.at : at, end};
            at = end;
            continue;
        }
        for (bool in_word = brdf_is_letter(*at++); in_word && at < text.end && brdf_is_letter(*at);)
            at++;
    }
    if (span)
        *span = found;
    return geometry;
}
