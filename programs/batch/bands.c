#include "programs/batch/bands.h"

#include "common/buffer.h"
#include "common/error.h"
#include "common/memory.h"
#include "programs/result.h"

#include <string.h>

bool brdf_wants_every_band(const brdf_source_options *options) {
    return options->wavelength && !strcmp(options->wavelength, "all");
}

/* Bands that were measured at different angles open only one at a time, as their refusal suggests. */
static brdf_source *open_somehow(const char *const *names, size_t count, brdf_source_options options,
                                 brdf_error *error) {
    static const char flag[] = "--wavelength ";
    options.wavelength = NULL;
    brdf_source *source = brdf_source_open_many(names, count, &options, error);
    const char *suggestion = source ? NULL : brdf_first_suggestion(error->cause);
    if (!suggestion || strncmp(suggestion, flag, strlen(flag)) != 0)
        return source;
    char band[32];
    suggestion += strlen(flag);
    brdf_format(band, sizeof band, "%.*s", (int)strcspn(suggestion, " \n"), suggestion);
    options.wavelength = band;
    return brdf_source_open_many(names, count, &options, error);
}

json_t *brdf_list_bands(const char *const *names, size_t count, const brdf_source_options *options,
                        brdf_error *error) {
    brdf_source *source = open_somehow(names, count, *options, error);
    json_t *info = source ? parse_result(brdf_source_info(source, error), error) : NULL;
    brdf_source_free(source);
    if (!info)
        return NULL;
    const json_t *wavelengths = json_object_get(info, "wavelengths");
    json_t *bands = json_array();
    bool listed = bands;
    for (size_t k = 0; listed && k < json_array_size(wavelengths); k++) {
        char text[32];
        brdf_format(text, sizeof text, "%.7g", json_number_value(json_array_get(wavelengths, k)));
        listed = !json_array_append_new(bands, json_string(text));
    }
    json_decref(info);
    if (listed)
        return bands;
    json_decref(bands);
    brdf_set_memory_error(error);
    return NULL;
}
