#include "factorize/tables/title.h"

#include "common/memory.h"
#include "factorize/parsing/words.h"

#include <string.h>

enum { LONGEST_KEY = 48, LONGEST_TITLE = 400 };

static const double SHORTEST_LIGHT = 100, LONGEST_LIGHT = 1e5; /* in nanometres */

static bool starts_word(const char *at, const char *start) {
    return brdf_is_letter(*at) && (at == start || !brdf_is_letter(at[-1]));
}

static brdf_slice skip_any(brdf_slice text, const char *characters) {
    while (text.at < text.end && strchr(characters, *text.at))
        text.at++;
    return text;
}

static brdf_slice first_word(brdf_slice text) {
    brdf_slice word = text = skip_any(text, " _-,;\t\"([");
    for (word.end = word.at; word.end < text.end && brdf_is_letter(*word.end);)
        word.end++;
    return word;
}

brdf_titles brdf_no_titles(void) {
    const brdf_stated nothing = {.number = NAN};
    return (brdf_titles){.angles = {nothing, nothing, nothing, nothing},
                         .nanometres = nothing,
                         .unnamed_angle = nothing,
                         .fill = NAN};
}

void brdf_age_titles(brdf_titles *titles) {
    for (int k = 0; k < BRDF_ANGLE_COUNT; k++)
        titles->angles[k].fresh = false;
    titles->nanometres.fresh = titles->unnamed_angle.fresh = false;
}

static void state(brdf_stated *stated, double number, brdf_terms terms) {
    *stated = (brdf_stated){stated->fresh && stated->number != number ? NAN : number, terms, true};
}

/* The role that the most words at the end of `before` name. "Light at 30" needs its unit to be an angle. */
static int read_key(brdf_slice before, brdf_terms unit, brdf_terms *terms) {
    for (const char *at = before.end - before.at > LONGEST_KEY ? before.end - LONGEST_KEY : before.at;
         at < before.end; at++) {
        if (!starts_word(at, before.at))
            continue;
        brdf_phrase key = brdf_read_phrase((brdf_slice){at, before.end});
        int role = key.terms == TERM(I) || (key.terms == TERM(LIGHT) && unit & ANGLE_UNIT_TERMS)
                       ? BRDF_THETA_I
                       : brdf_meaning_of(&key).role;
        *terms = key.terms;
        if (role < BRDF_ANGLE_COUNT || (role == BRDF_ROLE_WAVELENGTH && key.terms & TERM(WAVELENGTH)))
            return role;
    }
    *terms = 0;
    return BRDF_ROLE_NONE;
}

/* "AOI 10, 30, 50" and "400 to 700 nm" say nothing of one row. */
static bool list_goes_on(brdf_slice after, double least, double greatest) {
    double next;
    after = skip_any(after, " ,;/-\t");
    if (brdf_slice_skip(&after, "to ") || brdf_slice_skip(&after, "and "))
        after = skip_any(after, " ");
    if (!brdf_slice_take_number(&after, '.', &next) || next < least || next > greatest)
        return false;
    brdf_slice word = first_word(after); /* "23 C" and "45%" are something else */
    return brdf_slice_is(word, "and") ||
           !(brdf_read_phrase((brdf_slice){after.at, word.end}).terms & (TERM(UNKNOWN) | TERM(LENGTH)));
}

/* "paint, 550 nm" and "at 550 nm" are of the light, and "thickness 550 nm" is not. */
static bool names_nothing_else(brdf_slice before) {
    before = brdf_slice_trim(before);
    while (before.at < before.end && strchr(":= ", before.end[-1]))
        before.end--;
    brdf_slice word = {before.end, before.end};
    while (word.at > before.at && brdf_is_letter(word.at[-1]))
        word.at--;
    return !(brdf_read_phrase(word).terms & TERM(UNKNOWN));
}

/* The role that the first words name, as after the number in "30 deg angle of incidence". Takes them off. */
static int take_key_after(brdf_slice *after, brdf_terms *terms) {
    brdf_slice words = {first_word(*after).at, after->at};
    int most = brdf_slice_is(first_word(*after), "angle") ? 3 : 1, role = BRDF_ROLE_NONE;
    for (int k = 0; k < most && role == BRDF_ROLE_NONE; k++) {
        words.end = first_word((brdf_slice){words.end, after->end}).end;
        role = read_key(words, 0, terms);
    }
    after->at = role == BRDF_ROLE_NONE ? after->at : words.end;
    return role;
}

/* Takes the words that belong to the number off `rest`. */
static bool read_condition(brdf_titles *titles, brdf_slice before, double number, brdf_slice *rest) {
    brdf_slice word = first_word(*rest);
    brdf_terms terms, unit = brdf_read_phrase(word).terms;
    unit = unit & ~(ANGLE_UNIT_TERMS | TERM(NANOMETRES) | TERM(MICROMETRES)) ? 0 : unit;
    rest->at = unit ? word.end : rest->at;
    brdf_slice after = *rest;
    int role = read_key(before, unit, &terms);
    if (role == BRDF_ROLE_NONE && unit & ANGLE_UNIT_TERMS)
        role = take_key_after(rest, &terms);
    if (role == BRDF_ROLE_NONE && !unit && brdf_read_phrase(before).terms & TERM(FILL))
        titles->fill = number;
    terms |= unit;
    if (role == BRDF_ROLE_WAVELENGTH || (unit & TERM(NANOMETRES) && names_nothing_else(before))) {
        number *= terms & TERM(MICROMETRES) ? 1000 : 1;
        if (number >= SHORTEST_LIGHT && number <= LONGEST_LIGHT)
            state(&titles->nanometres, list_goes_on(after, SHORTEST_LIGHT, 1900) ? NAN : number, terms);
        return true;
    }
    if ((fabs(number) > 360 && !(terms & TERM(MILLIRADIANS))) ||
        unit & (TERM(NANOMETRES) | TERM(MICROMETRES))) /* "normal incidence, 2021" */
        return false;
    if (role < BRDF_ANGLE_COUNT)
        state(&titles->angles[role], list_goes_on(after, 0, 90) ? NAN : number, terms);
    else if (unit == TERM(DEGREES) && number >= 0 && number < 90 && !brdf_slice_is(first_word(after), "C"))
        state(&titles->unnamed_angle, list_goes_on(after, 0, 90) ? NAN : number, unit | TERM(UNKNOWN));
    return role < BRDF_ANGLE_COUNT;
}

bool brdf_read_conditions(brdf_titles *titles, brdf_slice line, char delimiter) {
    bool found = false;
    if (line.end - line.at > LONGEST_TITLE)
        line.end = line.at + LONGEST_TITLE;
    for (const char *key = line.at, *at = line.at; at < line.end;) {
        bool has_sign = *at == '-' && (at == line.at || strchr(" =:,;\t", at[-1]));
        brdf_slice after = {at, line.end},
                   whole = skip_any((brdf_slice){at + has_sign, line.end}, "0123456789");
        bool comma =
            delimiter != ',' && whole.end - whole.at > 1 && *whole.at == ',' && brdf_is_digit(whole.at[1]);
        double number;
        if (whole.at == at + has_sign || !brdf_slice_take_number(&after, comma ? ',' : '.', &number)) {
            at++;
            continue;
        }
        found |= read_condition(titles, (brdf_slice){key, at}, number, &after);
        key = at = after.at;
    }
    for (const char *at = line.at; !found && at < line.end; at++)
        if ((found = starts_word(at, line.at) &&
                     brdf_slice_skip(&(brdf_slice){at, line.end}, "normal incidence")))
            state(&titles->angles[BRDF_THETA_I], 0, TERM(DEGREES));
    return found;
}

/* What follows one of the keys and then one of the `marks`, up to the end of its cell; or nothing. */
static brdf_slice find_field(brdf_slice line, const char *const *keys, const char *marks) {
    for (const char *at = line.at; at < line.end; at++)
        for (const char *const *key = keys; *key && starts_word(at, line.at); key++) {
            brdf_slice rest = {at, line.end};
            if (!brdf_slice_skip(&rest, *key))
                continue;
            if (!strchr(marks, ' '))
                rest = skip_any(rest, " \"");
            if (rest.at == rest.end || !strchr(marks, *rest.at))
                continue;
            brdf_slice field = rest = skip_any(rest, ":=,;\t\" ");
            for (field.end = field.at; field.end < rest.end && !strchr(";\t|\"", *field.end);)
                field.end++;
            while (field.end > field.at && strchr(", ", field.end[-1]))
                field.end--;
            return field;
        }
    return (brdf_slice){line.end, line.end};
}

/* The end of the first year in the text, or NULL. */
static const char *find_year(brdf_slice text) {
    for (const char *at = text.at; text.end - at >= 4; at++)
        if ((!memcmp(at, "19", 2) || !memcmp(at, "20", 2)) && (at == text.at || !brdf_is_digit(at[-1])) &&
            skip_any((brdf_slice){at, text.end}, "0123456789").at == at + 4)
            return at + 4;
    return NULL;
}

static brdf_slice find_date(brdf_slice line) {
    static const char *const keys[] = {"date", "date/time", "timestamp", NULL};
    static const char *const prose[] = {"taken on", "measured on", "recorded on", NULL};
    brdf_slice date = find_field(line, keys, ":=,;\t");
    if (date.at < date.end)
        return date;
    const char *year = find_year(line);
    if (year && line.end - year >= 6 && year[0] == '-' && year[3] == '-' && brdf_is_digit(year[5]))
        return (brdf_slice){year - 4, year + 6};
    date = find_field(line, prose, " ");
    year = find_year(date);
    return (brdf_slice){date.at, year ? year : date.at};
}

static void credit(brdf_source *source, brdf_slice line) {
    static const char *const keys[] = {"instrument",    "device",    "goniometer", "gonioreflectometer",
                                       "scatterometer", "apparatus", "equipment",  NULL};
    static const char *const prose[] = {"measured with", NULL};
    if (!*source->instrument)
        brdf_copy_credit(source->instrument, find_field(line, keys, ":=,;\t"));
    if (!*source->instrument)
        brdf_copy_credit(source->instrument, find_field(line, prose, " :"));
    if (!*source->date)
        brdf_copy_credit(source->date, find_date(line));
}

/* "Units: %", "Values are in dB" or "BRDF (1e-3/sr)", but not "uncertainty of the BRDF in %". */
static void read_unit(brdf_titles *titles, brdf_slice line) {
    static const char *const keys[] = {"unit", "units",    "values", "value",       "brdf",
                                       "bsdf", "quantity", "data",   "reflectance", NULL};
    brdf_slice said = find_field(line, keys, " :=,;\t([");
    if (!brdf_slice_skip(&said, "values ") && !brdf_slice_skip(&said, "unit"))
        brdf_slice_skip(&said, "given ");
    if (!brdf_slice_skip(&said, "are "))
        brdf_slice_skip(&said, "is ");
    brdf_phrase unit = brdf_read_phrase(said);
    brdf_terms doubts = TERM(UNKNOWN) | TERM(DEVIATION) | TERM(NO);
    bool is_formula = memchr(said.at, '/', (size_t)(said.end - said.at)) && unit.terms & TERM(FACTOR) &&
                      !(unit.terms & TERM(I_OVER_F));
    if (unit.terms & (VALUE_UNIT_TERMS | TERM(ODD_UNIT)) && !unit.number_count && !(unit.terms & doubts) &&
        !is_formula && !(brdf_read_phrase(line).terms & TERM(DEVIATION)))
        titles->unit = unit;
}

/* "Scaled by 1000" and "log10 of the BRDF", but not "99% reflectance standard". */
static bool hints_at_unit(brdf_phrase line) {
    bool has_unit = line.terms & (TERM(DB) | TERM(LOG10) | TERM(PERCENT));
    if (line.terms & (TERM(DEVIATION) | TERM(NO)))
        return false;
    if (line.terms & TERM(SCALE))
        return has_unit || line.terms & TERM(ODD_UNIT) || (line.number_count && line.number != 1);
    return has_unit && line.terms & QUANTITY_TERMS && !line.number_count;
}

void brdf_read_title(brdf_titles *titles, brdf_slice line, char delimiter, brdf_source *source) {
    if (line.end - line.at > LONGEST_TITLE)
        line.end = line.at + LONGEST_TITLE;
    brdf_phrase phrase = brdf_read_phrase(line);
    brdf_terms terms = phrase.terms;
    if (hints_at_unit(phrase)) {
        titles->hints_at_unit = true;
        titles->power = phrase.power > 0 ? phrase.power : phrase.number;
    }
    titles->mentioned |= terms & ~(terms & TERM(NO) ? TERM(COSINE) : 0);
    titles->names_factor |= terms & TERM(FACTOR) && terms & TERM(REFLECTANCE);
    if (terms & (TERM(POLARIZATION) | TERM(UNPOLARIZED)) &&
        brdf_polarization_of(terms) != BRDF_POLARIZATION_COUNT)
        titles->polarization = brdf_polarization_of(terms);
    brdf_read_conditions(titles, line, delimiter);
    read_unit(titles, line);
    credit(source, line);
}

bool brdf_describe_by_title(brdf_source *source, brdf_slice line, char delimiter, brdf_error *error) {
    while (line.at < line.end && (line.end[-1] == delimiter || line.end[-1] == '"'))
        line.end--;
    line = skip_any(line, "#\"");
    return source->description || brdf_slice_skip(&line, "sep=") || brdf_source_describe(source, line, error);
}
