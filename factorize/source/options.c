#include "factorize/source/options.h"

#include "common/json.h"
#include "common/options.h"
#include "common/text.h"
#include "common/vector.h"

#include <string.h>

typedef struct text_option {
    const char *key, *flag; /* in a report, and in a command */
    size_t offset;
} text_option;

#define TEXT_OPTION(field, flag)                                                                             \
    { #field, flag, offsetof(brdf_source_options, field) }
static const text_option TEXT_OPTIONS[] = {TEXT_OPTION(utia, "--utia"),
                                           TEXT_OPTION(columns, "--columns"),
                                           TEXT_OPTION(unit, "--unit"),
                                           TEXT_OPTION(cosine, "--cosine"),
                                           TEXT_OPTION(azimuth_from, "--azimuth-from"),
                                           TEXT_OPTION(scale, "--scale"),
                                           TEXT_OPTION(side, "--side"),
                                           TEXT_OPTION(sheet, "--sheet"),
                                           TEXT_OPTION(angle_scale, "--angle-scale"),
                                           TEXT_OPTION(wavelength, "--wavelength")};

static const char **text_of(const brdf_source_options *options, size_t k) {
    return (const char **)((const char *)options + TEXT_OPTIONS[k].offset);
}

const char *brdf_option_flag(unsigned bit) {
    static const char *const flags[] = {"--columns",      "--where",     "--unit",        "--cosine",
                                        "--azimuth-from", "--elevation", "--scale",       "--scale tis",
                                        "--side",         "--sheet",     "--angle-scale", "--wavelength"};
    return flags[__builtin_ctz(bit)];
}

void brdf_set_source_option(brdf_source_options *options, const char *flag, const char *value) {
    options->radians |= !strcmp(flag, "--radians");
    options->elevation |= !strcmp(flag, "--elevation");
    for (size_t k = 0; k < BRDF_COUNT(TEXT_OPTIONS); k++)
        if (!strcmp(flag, TEXT_OPTIONS[k].flag))
            *text_of(options, k) = value;
}

void brdf_append_source_options(char *text, size_t capacity, const brdf_source_options *options) {
    for (size_t k = 0; k < BRDF_COUNT(TEXT_OPTIONS); k++)
        if (*text_of(options, k))
            brdf_append_option(text, capacity, TEXT_OPTIONS[k].flag, *text_of(options, k));
    for (size_t k = 0; k < options->where_count; k++)
        brdf_append_option(text, capacity, "--where", options->where[k]);
    brdf_append(text, capacity, "%s%s%s", options->radians ? " --radians" : "",
                options->elevation ? " --elevation" : "",
                options->cosine_weighted ? " --cosine-weighted" : "");
}

/* The row of `word`, 0 if it is NULL, or -1. */
static int choose(brdf_names names, const char *word, const char *what, brdf_error *error) {
    int row = word ? brdf_find_name(names, word, what, error) : 0;
    if (row < 0 && error)
        error->status = BRDF_ERROR_ARGUMENT;
    return row;
}

static bool read_words(brdf_settings *settings, const brdf_source_options *options, brdf_error *error) {
    static const char *const utia[] = {"linear", "srgb", "plain-srgb"};
    static const char *const cosines[] = {"none", "incident", "scattered", "both"};
    static const char *const origins[] = {"light", "mirror"}, *const sides[] = {"front", "back"};
    static const struct {
        const char *name;
        brdf_unit unit;
    } units[] = {{"1/sr", {1, 0}}, {"factor", {M_1_PI, 0}}, {"percent", {M_1_PI / 100, 0}},
                 {"db", {1, 10}},  {"log10", {1, 1}},       {"dB", {1, 10}}};
    int unit = choose(BRDF_NAMES(units), options->unit, "unit", error);
    int cosine = unit < 0 ? -1 : choose(BRDF_NAMES(cosines), options->cosine, "cosine", error);
    int origin =
        cosine < 0 ? -1 : choose(BRDF_NAMES(origins), options->azimuth_from, "origin of azimuths", error);
    if (origin < 0 || choose(BRDF_NAMES(sides), options->side, "side", error) < 0 ||
        choose(BRDF_NAMES(utia), options->utia, "UTIA meaning", error) < 0)
        return false;
    if (options->cosine_weighted && options->cosine && cosine != BRDF_COSINE_OF_LIGHT)
        return BRDF_BAD_ARGUMENT(error, "--cosine-weighted means --cosine incident, not --cosine %s",
                                 options->cosine);
    settings->unit = units[unit].unit;
    settings->cosine = options->cosine_weighted ? BRDF_COSINE_OF_LIGHT : (brdf_cosine)cosine;
    settings->from_mirror = origin;
    return true;
}

static bool is_pair(brdf_slice text) {
    const char *sign = memchr(text.at, '=', (size_t)(text.end - text.at));
    return sign && brdf_slice_trim(text).at < sign;
}

static bool is_within(const char *text, double least, double greatest, double *number) {
    return brdf_slice_number(brdf_slice_of(text), number) && *number >= least && *number <= greatest;
}

static bool read_settings(brdf_settings *settings, const brdf_source_options *options, brdf_error *error) {
    bool tis = options->scale && !strcmp(options->scale, "tis");
    *settings = (brdf_settings){.scale = 1};
    if (options->scale && !tis && !is_within(options->scale, 1e-30, 1e30, &settings->scale))
        return BRDF_BAD_ARGUMENT(error, "--scale takes tis or a number from 1e-30 to 1e30, not '%s'",
                                 options->scale);
    if (options->angle_scale && !is_within(options->angle_scale, 1e-9, 1e3, &settings->angle_scale))
        return BRDF_BAD_ARGUMENT(error, "--angle-scale takes a number from 1e-9 to 1000, not '%s'",
                                 options->angle_scale);
    if (options->wavelength && !is_within(options->wavelength, 10, 1e6, &settings->nanometres))
        return BRDF_BAD_ARGUMENT(error, "--wavelength takes nanometres from 10 to 1e6, not '%s'",
                                 options->wavelength);
    if (options->columns && !is_pair(brdf_slice_of(options->columns)))
        return BRDF_BAD_ARGUMENT(error, "--columns takes pairs such as theta_i=AOI,value=3, not '%s'",
                                 options->columns);
    if (options->where_count > BRDF_MAX_CONDITIONS)
        return BRDF_BAD_ARGUMENT(error, "--where is given more often than the limit of %d",
                                 BRDF_MAX_CONDITIONS);
    for (size_t k = 0; k < options->where_count; k++) {
        const char *condition = options->where && options->where[k] ? options->where[k] : "";
        if (!is_pair(brdf_slice_of(condition)))
            return BRDF_BAD_ARGUMENT(error, "--where takes COLUMN=VALUE, not '%s'", condition);
    }
    if (!read_words(settings, options, error))
        return false;
    settings->given =
        (options->columns ? BRDF_OPTION_COLUMNS : 0U) | (options->where_count ? BRDF_OPTION_WHERE : 0U) |
        (options->unit ? BRDF_OPTION_UNIT : 0U) |
        (options->cosine || options->cosine_weighted ? BRDF_OPTION_COSINE : 0U) |
        (settings->from_mirror ? BRDF_OPTION_AZIMUTH : 0U) |
        (options->elevation ? BRDF_OPTION_ELEVATION : 0U) | (tis ? BRDF_OPTION_TIS : 0U) |
        (options->scale && !tis ? BRDF_OPTION_SCALE : 0U) | (options->side ? BRDF_OPTION_SIDE : 0U) |
        (options->sheet ? BRDF_OPTION_SHEET : 0U) | (options->angle_scale ? BRDF_OPTION_ANGLE_SCALE : 0U) |
        (options->wavelength ? BRDF_OPTION_WAVELENGTH : 0U);
    return true;
}

bool brdf_source_options_copy(brdf_source_options *own, brdf_settings *settings,
                              const brdf_source_options *given, brdf_error *error) {
    brdf_source_options lent;
    *own = (brdf_source_options){.size = sizeof *own};
    if (!brdf_copy_options(&lent, sizeof lent, given, error) || !read_settings(settings, &lent, error))
        return false;
    own->radians = lent.radians;
    own->cosine_weighted = lent.cosine_weighted;
    own->isotropic = lent.isotropic;
    own->elevation = lent.elevation;
    for (size_t k = 0; k < BRDF_COUNT(TEXT_OPTIONS); k++)
        if (*text_of(&lent, k) && !(*text_of(own, k) = brdf_copy_string(*text_of(&lent, k), error)))
            return false;
    if (!lent.where_count)
        return true;
    const char **where = brdf_allocate(lent.where_count, sizeof *where, error);
    own->where = where;
    while (where && own->where_count < lent.where_count &&
           (where[own->where_count] = brdf_copy_string(lent.where[own->where_count], error)))
        own->where_count++;
    return own->where_count == lent.where_count;
}

void brdf_source_options_release(brdf_source_options *own) {
    for (size_t k = 0; k < BRDF_COUNT(TEXT_OPTIONS); k++)
        free((void *)*text_of(own, k));
    for (size_t k = 0; k < own->where_count; k++)
        free((void *)own->where[k]);
    free((void *)own->where);
}

json_t *brdf_source_options_to_json(const brdf_source_options *options) {
    json_t *record = json_pack("{sb sb sb sn}", "radians", options->radians, "cosine_weighted",
                               options->cosine_weighted, "isotropic", options->isotropic, "utia");
    int failed = options->elevation && json_object_set_new(record, "elevation", json_true());
    for (size_t k = 0; k < BRDF_COUNT(TEXT_OPTIONS); k++)
        if (*text_of(options, k))
            failed |= json_object_set_new(record, TEXT_OPTIONS[k].key, brdf_json_text(*text_of(options, k)));
    failed |= options->where_count && json_object_set_new(record, "where", json_array());
    for (size_t k = 0; k < options->where_count; k++)
        failed |= json_array_append_new(json_object_get(record, "where"), brdf_json_text(options->where[k]));
    if (failed)
        json_decref(record);
    return failed ? NULL : record;
}

const char **brdf_list_strings(const json_t *array, brdf_error *error) {
    const char **list = brdf_allocate(json_array_size(array), sizeof *list, error);
    for (size_t k = 0; list && k < json_array_size(array); k++) {
        const char *text = json_string_value(json_array_get(array, k));
        list[k] = text ? text : "";
    }
    return list;
}

bool brdf_source_options_from_json(brdf_source_options *options, const json_t *record, brdf_error *error) {
    const json_t *where = json_object_get(record, "where");
    *options =
        (brdf_source_options){.size = sizeof *options,
                              .radians = json_is_true(json_object_get(record, "radians")),
                              .cosine_weighted = json_is_true(json_object_get(record, "cosine_weighted")),
                              .isotropic = json_is_true(json_object_get(record, "isotropic")),
                              .elevation = json_is_true(json_object_get(record, "elevation")),
                              .where = brdf_list_strings(where, error),
                              .where_count = json_array_size(where)};
    for (size_t k = 0; k < BRDF_COUNT(TEXT_OPTIONS); k++)
        *text_of(options, k) = json_string_value(json_object_get(record, TEXT_OPTIONS[k].key));
    return options->where;
}
