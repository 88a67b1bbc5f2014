#include "factorize/tables/vocabulary.h"

#include "common/memory.h"

#include <math.h>
#include <pthread.h>
#include <string.h>

enum { PHRASE_SIZE = 256, MOST_PARTS = 5, LONGEST_WORD = 16 /* longer than any below */, INDEX_SIZE = 1021 };

#define ZENITH (TERM(THETA) | TERM(ANGLE))
#define AZIMUTH (TERM(PHI) | TERM(ANGLE))

#define BRF (TERM(REFLECTANCE) | TERM(FACTOR))
#define I_OVER_F (BRF | TERM(I_OVER_F))

typedef struct sense {
    const char *words;
    brdf_terms terms;
} sense;

static const sense LEXICON[] = {
    {"theta th vartheta", TERM(THETA)},
    {"zenith zenithal zen polar inclination", ZENITH},
    {"phi ph varphi", TERM(PHI)},
    {"azimuth azimuthal azimut azim azi azm az", AZIMUTH},
    {"elevation elev el altitude", TERM(ELEVATION)},
    {"angle angles ang winkel", TERM(ANGLE)},
    {"aspecular aspec", TERM(ASPECULAR)},
    {"incident inc incoming ingoing input source src light illumination illum ill illuminant irradiation "
     "entrance lamp solar sol sun wi einfall einfalls",
     TERM(LIGHT)},
    {"incidence", TERM(LIGHT) | TERM(ANGLE)},
    {"aoi sza iza szen", TERM(LIGHT) | ZENITH},
    {"saa iaa", TERM(LIGHT) | AZIMUTH},
    {"in", TERM(IN)},
    {"out outgoing output scatter scattered scattering scat scatt sca detector detection det view viewing "
     "viewer observer observation obs reflected reflection refl receiver sensor camera cam exit exitant "
     "collection reception receiving eye wo sc sat satellite streu ausfalls beobachtungs",
     TERM(VIEW)},
    {"emission emergence emergent emittance emi ema", TERM(VIEW) | TERM(ANGLE)},
    {"vza vzen oza aor aos aov aod", TERM(VIEW) | ZENITH},
    {"vaa oaa", TERM(VIEW) | AZIMUTH},
    {"relative rel delta diff difference", TERM(RELATIVE)},
    {"raa raz dphi", TERM(RELATIVE) | AZIMUTH},
    {"specular mirror forward", TERM(MIRROR)},
    {"deg degs degree degrees", TERM(DEGREES)},
    {"rad rads radian radians", TERM(RADIANS)},
    {"mrad", TERM(MILLIRADIANS)},
    {"value values", TERM(VALUE)},
    {"brdf bsdf", TERM(BRDF)},
    {"fr", TERM(F) | TERM(R)},
    {"fs", TERM(F) | TERM(S)},
    {"fp", TERM(F) | TERM(P)},
    {"brf brfs hcrf hdrf bcrf rf reff", BRF},
    {"radf iof ioverf", I_OVER_F},
    {"btdf transmittance transmission transmitted", TERM(TRANSMISSION) | TERM(UNKNOWN)},
    {"factor factors pi", TERM(FACTOR)},
    {"rs", TERM(REFLECTANCE) | TERM(S)},
    {"rp", TERM(REFLECTANCE) | TERM(P)},
    {"reflectance reflectivity rho", TERM(REFLECTANCE)},
    {"signal intensity power reading", TERM(SIGNAL)},
    {"percent percentage pct", TERM(PERCENT)},
    {"sr str ster steradian steradians ksr", TERM(PER_SR)},
    {"db dbsr decibel decibels", TERM(DB)},
    {"lg", TERM(LOG10)},
    {"log", TERM(LOG10) | TERM(ODD_UNIT)}, /* to which base? */
    {"ln au arb arbitrary count counts cts cps dn adu raw volt volts mv uv ma ua na amp amps w mw uw nw "
     "dbm cd lux lx msr norm normalized normalised permille gu peak max maximum radiance "
     "luminance",
     TERM(ODD_UNIT)},
    {"cos cosine cosines cosi coso cosw xcos mu ndotl", TERM(COSINE)},
    {"dsf ars fcos ccbrdf ccbsdf", TERM(BRDF) | TERM(COSINE)},
    {"no not non without", TERM(NO)},
    {"std stdev stddev sd sigma dev deviation uncertainty uncert unc error errors err stderr sem dbrdf",
     TERM(DEVIATION)},
    {"rsd cv", TERM(DEVIATION) | TERM(RELATIVE)},
    {"weight weights", TERM(WEIGHT)},
    {"wavelength wavelengths wavelen wlen wave lambda lam wl wvl wv laser wellenlange", TERM(WAVELENGTH)},
    {"channel band bandpass colour color", TERM(CHANNEL)},
    {"unit units", TERM(UNIT)},
    {"nm nanometer nanometers nanometre nanometres", TERM(NANOMETRES)},
    {"um micron microns micrometer micrometers micrometre micrometres", TERM(MICROMETRES)},
    {"angstrom angstroms", TERM(ANGSTROMS)},
    {"mm cm m inch inches px pixel pixels pos position stage", TERM(LENGTH)},
    {"pol polarization polarisation polarized polarised polarizer polariser", TERM(POLARIZATION)},
    {"analyser analyzer", TERM(POLARIZATION) | TERM(VIEW)},
    {"ss te hh co perpendicular perp", TERM(S)},
    {"pp tm vv parallel par", TERM(P)},
    {"spol", TERM(S) | TERM(POLARIZATION)},
    {"ppol", TERM(P) | TERM(POLARIZATION)},
    {"sp hv cross", TERM(SP)},
    {"ps vh", TERM(PS)},
    {"unpol unpolarized unpolarised uu none random", TERM(UNPOLARIZED)},
    {"sample specimen material coupon coating paint", TERM(SPECIMEN) | TERM(UNKNOWN)},
    {"fill fillvalue missing nodata invalid", TERM(FILL) | TERM(UNKNOWN)},
    {"scale scaled scaling multiplied multiplier divided", TERM(SCALE) | TERM(UNKNOWN)},
    {"srgb", TERM(UNKNOWN_UNIT)}, /* it may be encoded */
    {"red", TERM(R)},
    {"green", TERM(G)},
    {"blue", TERM(B)},
    {"of at the from to per for is was set given re normal nominal actual measured meas mean average avg "
     "total absolute abs linear cie data standard state length inverse inv bidirectional directional "
     "distribution function corrected calibrated weighted times dimensionless unitless beam arm line center "
     "centre central lambertian diffuser milli micro ppm",
     0}};

/* Words that mean something else together than apart. A blank stands for any punctuation, or none. */
static const sense IDIOMS[] = {{"reflectance distribution", TERM(BRDF)},
                               {"luminance coefficient", TERM(BRDF)},
                               {"radiance coefficient", TERM(BRDF)},
                               {"cd/m2/lx", TERM(PER_SR)},
                               {"angle resolved", TERM(BRDF) | TERM(COSINE)},
                               {"i/f", I_OVER_F},
                               {"i over f", I_OVER_F},
                               {"n l", TERM(COSINE)},
                               {"radiance factor", BRF | TERM(RADIANCE_FACTOR)},
                               {"luminance factor", BRF},
                               {"/ pi", TERM(ODD_UNIT)},
                               {"per cent", TERM(PERCENT)},
                               {"10 log 10", TERM(DB)},
                               {"10 log", TERM(DB)},
                               {"square deg", TERM(ODD_UNIT)},
                               {"square degree", TERM(ODD_UNIT)},
                               {"deg c", TERM(UNKNOWN_UNIT)},
                               {"a o i", TERM(LIGHT) | ZENITH},
                               {"theta ref", TERM(THETA) | TERM(VIEW)},
                               {"phi ref", TERM(PHI) | TERM(VIEW)},
                               {"from surface", TERM(ELEVATION)},
                               {"from horizon", TERM(ELEVATION)},
                               {"from below", TERM(FROM_BELOW)},
                               {"grazing angle", TERM(ELEVATION) | TERM(LIGHT)},
                               {"from specular", TERM(RELATIVE) | TERM(MIRROR)},
                               {"from mirror", TERM(RELATIVE) | TERM(MIRROR)},
                               {"off specular", TERM(RELATIVE) | TERM(MIRROR) | TERM(ANGLE)},
                               {"0 specular", TERM(MIRROR)},
                               {"180 specular", 0},
                               {"in plane", 0},
                               {"out of plane", 0},
                               {"linear srgb", 0},
                               {"of white", 0},
                               {"of a white", 0},
                               {"of a perfect white", 0},
                               {"d'", 0},
                               {"longueur d'onde", TERM(WAVELENGTH)},
                               {"s d", TERM(DEVIATION)},
                               {"u k 2", TERM(DEVIATION)},
                               {"delta brdf", TERM(DEVIATION)},
                               {"no data", TERM(FILL) | TERM(UNKNOWN)}};

/* In lower case and ASCII. */
static void spell_out(brdf_slice text, char plain[PHRASE_SIZE]) {
    static const char *const symbols[][2] = {
        {"θ", "theta"},    {"Θ", "theta"},     {"ϑ", "theta"},      {"φ", "phi"},        {"ϕ", "phi"},
        {"Φ", "phi"},      {"λ", "lambda"},    {"Δ", "delta"},      {"σ", " sd "},       {"±", " sd "},
        {"π", " pi "},     {"°", " deg "},     {"º", " deg "},      {"µ", "u"},          {"μ", "u"},
        {"Å", "angstrom"}, {"%", " percent "}, {"‰", " permille "}, {"×", "*"},          {"·", "*"},
        {"−", "-"},        {"⁻", "^-"},        {"¹", "1"},          {"²", "2"},          {"³", "3"},
        {"⁶", "6"},        {"₁₀", "10"},       {"ᵢ", "i"},          {"ᵣ", "r"},          {"ₒ", "o"},
        {"ₛ", "s"},        {"a.u", " au"},     {"+/-", " sd "},     {"％", " percent "}, {"ρ", "rho"},
        {"β", "brf"},      {"⊥", " s "},       {"∥", " p "},        {"ä", "a"},          {"–", "-"},
        {"Â", ""} /* before a ° that was encoded twice */};
    char *out = plain;
    while (text.at < text.end && out < plain + PHRASE_SIZE - sizeof " permille ") {
        char c = *text.at;
        size_t k = c & 0x80 || strchr("%aA+", c) ? 0 : BRDF_COUNT(symbols);
        while (k < BRDF_COUNT(symbols) && !brdf_slice_skip(&text, symbols[k][0]))
            k++;
        if (k < BRDF_COUNT(symbols)) {
            out = stpcpy(out, symbols[k][1]);
            continue;
        }
        /* A Latin letter with an accent, or an accent, keeps its word whole and unknown. */
        if (c && strchr("\xc3\xc4\xc5\xcc", c) && text.end - text.at > 1) {
            c = 'q';
            text.at++;
        }
        *out++ = (char)(c & 0x80 ? ' ' : c >= 'A' && c <= 'Z' ? c | 0x20 : c);
        text.at++;
    }
    *out = '\0';
}

/* The lexicon and the single letters as a hash table, since every word of every title is looked up. */
static struct entry {
    const char *word;
    size_t length;
    brdf_terms terms;
} entries[INDEX_SIZE];

static struct entry *find_entry(const char *word, size_t length) {
    size_t at = 0;
    for (size_t k = 0; k < length; k++)
        at = (31 * at + (unsigned char)word[k]) % INDEX_SIZE;
    while (entries[at].word && (entries[at].length != length || memcmp(entries[at].word, word, length) != 0))
        at = (at + 1) % INDEX_SIZE;
    return &entries[at];
}

static void index_lexicon(void) {
    static const char letters[] = "abfgiloprsuvxyz";
    for (size_t k = 0; letters[k]; k++)
        *find_entry(letters + k, 1) = (struct entry){letters + k, 1, (brdf_terms)1 << k};
    for (size_t k = 0; k < BRDF_COUNT(LEXICON); k++)
        for (brdf_slice rest = brdf_slice_of(LEXICON[k].words), word; brdf_slice_word(&rest, &word);) {
            size_t length = (size_t)(word.end - word.at);
            *find_entry(word.at, length) = (struct entry){word.at, length, LEXICON[k].terms};
        }
}

static bool look_up(const char *word, size_t length, brdf_terms *terms) {
    const struct entry *entry = find_entry(word, length < LONGEST_WORD ? length : LONGEST_WORD);
    *terms = entry->terms;
    return entry->word;
}

/* Splits words that are run together, as in "thetaideg", taking the longest part each time. Half of English
 * would split, as "with" does into wi and th. So a single letter counts only after a word that has a sense,
 * and anything longer than "thi" needs a part with a sense and with three letters. */
static bool read_word(const char *word, size_t length, brdf_terms *terms) {
    if (look_up(word, length, terms))
        return true;
    brdf_terms found = 0, part = 0;
    bool is_sure = length == 3;
    for (int parts = 0; length && parts < MOST_PARTS; parts++) {
        size_t size = length < LONGEST_WORD ? length : LONGEST_WORD, least = part & ~LETTER_TERMS ? 1 : 2;
        while (size >= least && !look_up(word, size, &part))
            size--;
        if (size < least)
            return false;
        is_sure |= size >= 3 && part;
        found |= part;
        word += size;
        length -= size;
    }
    *terms = found;
    return !length && is_sure;
}

static size_t word_length(const char *at) {
    return strspn(at, "abcdefghijklmnopqrstuvwxyz");
}

static brdf_terms next_word(const char *at) {
    brdf_terms terms;
    return read_word(at, word_length(at), &terms) ? terms : 0;
}

static const char *take_number(const char *at, double *number) {
    brdf_slice rest = brdf_slice_of(at);
    const char *mark = at + strspn(at, "-0123456789");
    if (brdf_slice_take_number(&rest, *mark == ',' && brdf_is_digit(mark[1]) ? ',' : '.', number))
        return rest.at;
    *number = INFINITY; /* it overflows, or there is none */
    return at + strspn(at, "-.0123456789");
}

/* Where the idiom ends, or NULL. */
static const char *match_idiom(const char *at, const char *idiom) {
    for (; *idiom; idiom++)
        if (*idiom == ' ')
            at += strspn(at, " _-.*=(");
        else if (*at++ != *idiom)
            return NULL;
    return (brdf_is_digit(at[-1]) ? brdf_is_digit(*at) : at[-1] != '\'' && word_length(at)) ? NULL : at;
}

static const char *read_idiom(brdf_phrase *phrase, const char *at) {
    for (const sense *idiom = IDIOMS; idiom < IDIOMS + BRDF_COUNT(IDIOMS); idiom++) {
        const char *end = *at == *idiom->words ? match_idiom(at, idiom->words) : NULL;
        if (end) {
            phrase->terms |= idiom->terms;
            return end;
        }
    }
    return NULL;
}

/* "(0-90)", "(0..1)" and "(1)" say nothing of a column's meaning, but "(0-255)" is no range of a BRDF.
 * Returns where that ends, or NULL. */
static const char *read_range(brdf_phrase *phrase, const char *at) {
    if (!strncmp(at, "(1)", 3) || !strncmp(at, "[1]", 3))
        return at + 3;
    if ((*at != '(' && *at != '[') || at[1] != '0' || (at[2] != '-' && strncmp(at + 2, "..", 2) != 0))
        return NULL;
    double top;
    const char *end = take_number(at + 2 + strspn(at + 2, "-."), &top);
    phrase->terms |= top == 100 || top == 255 || top == 65535 ? TERM(ODD_UNIT) : 0;
    return end;
}

static brdf_phrase with_power(brdf_phrase phrase, double power) {
    phrase.terms |= TERM(ODD_UNIT);
    phrase.power = power;
    return phrase;
}

/* A power of ten scales the unit if that follows, as in "1e-3/sr". In "BRDF x 1e3" it may work either way. */
static const char *read_number(brdf_phrase *phrase, const char *at, bool multiplies) {
    double number, exponent;
    const char *end = take_number(at, &number), *power = end + strspn(end, "^*({");
    if (number == 10 && brdf_is_digit(power[*power == '-']) &&
        (power > end || !strncmp(end, "-3", 2) || !strncmp(end, "-6", 2))) {
        end = take_number(power, &exponent);
        end += *end == ')' && power[-1] == '(';
        number = pow(10, exponent);
    }
    const char *unit = end + strspn(end, " _");
    brdf_terms follows = next_word(unit + (*unit == '(' || *unit == '['));
    bool is_power = number > 0 && fabs(log10(number) - round(log10(number))) < 1e-9;
    bool is_alone = !phrase->terms && !multiplies && !*unit && number >= 1; /* "1.0e+01" over a column */
    if (follows & (TERM(NANOMETRES) | TERM(MICROMETRES)))
        phrase->nanometres = follows & TERM(MICROMETRES) ? 1000 * number : number;
    else if (is_power && number <= 1 &&
             (*unit == '/' || next_word(unit + strspn(unit, "*1/ }")) & TERM(PER_SR)))
        phrase->multiple = number < 1 ? number : phrase->multiple;
    else if (is_power && !is_alone &&
             (multiplies || *unit == '*' || *unit == '/' || number < 0.1 ||
              strcspn(at, "e^") < (size_t)(end - at)))
        *phrase = with_power(*phrase, number);
    else {
        phrase->number = number;
        phrase->number_count++;
    }
    return end;
}

/* Also takes what belongs to the word: the 10 of log10, and the power of sr^-1. */
static const char *read_term(brdf_phrase *phrase, const char *at, bool in_unit) {
    const char *end = at + word_length(at), *tail = end + strspn(end, "_^-*{($ ");
    brdf_terms terms;
    if (!read_word(at, (size_t)(end - at), &terms))
        terms = in_unit ? TERM(UNKNOWN_UNIT) : TERM(UNKNOWN);
    if (end - at == 3 && !strncmp(at, "log", 3) && !strncmp(tail, "10", 2)) {
        terms = TERM(LOG10);
        end = tail + 2;
    } else if (terms & TERM(PER_SR) && *tail == '1') {
        end = tail + 1;
    }
    static const struct {
        const char *word;
        double multiple;
    } prefixes[] = {{"milli", 1e-3}, {"ksr", 1e-3}, {"micro", 1e-6}, {"ppm", 1e-6}};
    for (size_t k = 0; k < BRDF_COUNT(prefixes); k++)
        if (brdf_slice_is((brdf_slice){at, at + word_length(at)}, prefixes[k].word))
            phrase->multiple = prefixes[k].multiple;
    /* Alone in brackets these are volts and amperes. */
    phrase->terms |= in_unit && (terms == TERM(V) || terms == TERM(A)) ? TERM(ODD_UNIT) : terms;
    return end;
}

static void make_key(const char *plain, char *key, size_t capacity) {
    static const char *const endings[] = {"degrees", "deg", "radians", "rad", "angle"};
    char letters[PHRASE_SIZE];
    size_t length = 0;
    for (; *plain; plain++)
        if (brdf_is_digit(*plain) || (*plain >= 'a' && *plain <= 'z') || *plain == '*')
            letters[length++] = *plain;
    for (size_t k = 0; k < BRDF_COUNT(endings); k++) {
        size_t size = strlen(endings[k]);
        if (length > size && !memcmp(letters + length - size, endings[k], size))
            length -= size;
    }
    if (length < capacity)
        memcpy(key, letters, length);
}

bool brdf_is_among(const brdf_phrase *phrase, const char *keys) {
    size_t length = strlen(phrase->key);
    for (const char *at = keys; length && at && (at = strstr(at, phrase->key)); at++)
        if ((at == keys || at[-1] == ' ') && (!at[length] || at[length] == ' '))
            return true;
    return false;
}

brdf_phrase brdf_read_phrase(brdf_slice text) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, index_lexicon);
    char plain[PHRASE_SIZE];
    spell_out(text, plain);
    brdf_phrase phrase = {0};
    make_key(plain, phrase.key, sizeof phrase.key);
    bool in_unit = false, multiplies = false;
    for (const char *at = plain; *at;) {
        bool has_sign = *at == '-' && (at == plain || strchr(" =:_([", at[-1]));
        const char *past = read_idiom(&phrase, at);
        if (past || (past = read_range(&phrase, at))) {
            at = past;
        } else if (brdf_is_digit(at[has_sign]) || (*at == '.' && brdf_is_digit(at[1]))) {
            at = read_number(&phrase, at, multiplies);
            multiplies = false;
        } else if (*at == '*' || (*at == 'x' && word_length(at) == 1 &&
                                  strchr("1p", at[1 + (at[1] == ' ')]) && at[1 + (at[1] == ' ')])) {
            multiplies = true;
            at++;
        } else if (word_length(at)) {
            at = read_term(&phrase, at, in_unit);
            multiplies = false;
        } else {
            in_unit |= *at == '(' || *at == '[' || *at == '/';
            at++;
        }
    }
    if (phrase.multiple > 0 && !(phrase.terms & TERM(PER_SR))) /* of what? */
        phrase.terms |= TERM(ODD_UNIT);
    return phrase;
}
