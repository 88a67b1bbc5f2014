/* The options of a source: checked, owned, recorded in reports, and answered for when nothing heeds them. */
#ifndef BRDF_SOURCE_OPTIONS_H
#define BRDF_SOURCE_OPTIONS_H

#include "brdf.h"

#include <jansson.h>
#include <math.h>

/* Which cosines a file's values hold: a bit for that of the light, and one for that of the view. */
typedef enum brdf_cosine {
    BRDF_COSINE_BY_OPTION, /* the file states none */
    BRDF_COSINE_OF_LIGHT,
    BRDF_COSINE_OF_VIEW,
    BRDF_COSINE_OF_BOTH
} brdf_cosine;

/* f = factor x number, or factor x 10^(number / per_decade) for a logarithm. */
typedef struct brdf_unit {
    double factor, per_decade;
} brdf_unit;

static inline double brdf_from_unit(brdf_unit unit, double number) {
    return unit.factor * (unit.per_decade > 0 ? pow(10, number / unit.per_decade) : number);
}

/* The options that apply to some sources only. */
enum {
    BRDF_OPTION_COLUMNS = 1 << 0,
    BRDF_OPTION_WHERE = 1 << 1,
    BRDF_OPTION_UNIT = 1 << 2,
    BRDF_OPTION_COSINE = 1 << 3,
    BRDF_OPTION_AZIMUTH = 1 << 4,
    BRDF_OPTION_ELEVATION = 1 << 5,
    BRDF_OPTION_SCALE = 1 << 6,
    BRDF_OPTION_TIS = 1 << 7,
    BRDF_OPTION_SIDE = 1 << 8,
    BRDF_OPTION_SHEET = 1 << 9,
    BRDF_OPTION_ANGLE_SCALE = 1 << 10,
    BRDF_OPTION_WAVELENGTH = 1 << 11
};

enum { BRDF_MAX_CONDITIONS = 64 };

/* What the options' words mean. */
typedef struct brdf_settings {
    unsigned given, heeded; /* BRDF_OPTION_ bits */
    brdf_unit unit;
    brdf_cosine cosine;
    double scale;       /* 1 unless a number is given */
    double angle_scale; /* 0 unless it is given */
    double nanometres;  /* of --wavelength; likewise */
    bool from_mirror;
} brdf_settings;

/* Checks `given`, which may be NULL, and copies it and its strings. Release `own` even after a failure. */
bool brdf_source_options_copy(brdf_source_options *own, brdf_settings *settings,
                              const brdf_source_options *given, brdf_error *error);
void brdf_source_options_release(brdf_source_options *own);

/* The flag of the option with this bit, such as "--side". */
const char *brdf_option_flag(unsigned bit);

/* Sets the option of a flag other than --where to borrowed text, which a flag without a value ignores. */
void brdf_set_source_option(brdf_source_options *options, const char *flag, const char *value);
/* Adds them to a command line. */
void brdf_append_source_options(char *text, size_t capacity, const brdf_source_options *options);

/* Every option that is set, and the first release's four in any case. NULL if memory ran out. */
json_t *brdf_source_options_to_json(const brdf_source_options *options);
/* The strings stay the record's. The caller frees `options->where`. */
bool brdf_source_options_from_json(brdf_source_options *options, const json_t *record, brdf_error *error);

/* The strings of a JSON array, which stay the array's; "" for anything else. The caller frees the list. */
const char **brdf_list_strings(const json_t *array, brdf_error *error);

#endif
