/* Filling, evaluating and freeing any source. */
#include "factorize/source/source.h"

#include "common/memory.h"
#include "factorize/source/sample_set.h"
#include "material/material.h"

#include <string.h>

enum { LONGEST_DESCRIPTION = 400 };

/* Joined files often have the same thing said of them, and one saying is enough. */
static void remark(char list[BRDF_MAX_NOTES][BRDF_NOTE_SIZE], int *count, const char *format,
                   va_list arguments) {
    if (*count == BRDF_MAX_NOTES)
        return;
    brdf_vformat(list[*count], BRDF_NOTE_SIZE, format, arguments);
    for (int k = 0; k < *count; k++)
        if (!strcmp(list[k], list[*count]))
            return;
    ++*count;
}

void brdf_source_note(brdf_source *source, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    remark(source->notes, &source->note_count, format, arguments);
    va_end(arguments);
}

void brdf_source_warn(brdf_source *source, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    remark(source->warnings, &source->warning_count, format, arguments);
    va_end(arguments);
}

bool brdf_source_describe(brdf_source *source, brdf_slice words, brdf_error *error) {
    words = brdf_slice_trim(words);
    const char *before = source->description ? source->description : "";
    if (words.at == words.end || strlen(before) >= LONGEST_DESCRIPTION)
        return true;
    if (words.end - words.at > LONGEST_DESCRIPTION)
        for (words.end = words.at + LONGEST_DESCRIPTION; words.end > words.at && (*words.end & 0xc0) == 0x80;)
            words.end--;
    char joined[3 * LONGEST_DESCRIPTION];
    brdf_format(joined, sizeof joined, "%s%s%.*s", before, *before ? "; " : "", (int)(words.end - words.at),
                words.at);
    for (char *c = joined; *c; c++)
        if ((unsigned char)*c < ' ')
            *c = ' ';
    free(source->description);
    source->description = brdf_copy_as_utf8(joined, strlen(joined), error);
    return source->description;
}

bool brdf_source_heeds(brdf_source *source, unsigned option) {
    source->settings.heeded |= option;
    return source->settings.given & option;
}

static bool evaluate_material(const void *state, vec3 wi, vec3 wo, float rgb[3]) {
    brdf_material_value(state, wi, wo, rgb);
    return true;
}

bool brdf_source_adopt_material(brdf_source *source, brdf_material *material) {
    source->state = source->material = material;
    source->format = "material";
    source->evaluate = evaluate_material;
    source->isotropy =
        material && brdf_material_is_isotropic(material) ? BRDF_ISOTROPIC : BRDF_ISOTROPY_UNKNOWN;
    return material;
}

brdf_source *brdf_source_begin(const char *name, const brdf_source_options *given, brdf_error *error) {
    brdf_source *source = brdf_allocate(1, sizeof *source, error);
    if (!source || !brdf_source_options_copy(&source->options, &source->settings, given, error) ||
        !(source->name = brdf_copy_string(name, error))) {
        brdf_source_free(source);
        return NULL;
    }
    source->isotropy = source->options.isotropic ? BRDF_ISOTROPIC : BRDF_ISOTROPY_UNKNOWN;
    return source;
}

/* A scene or a comparison gives one set of options to all its sources. They are meant for its measurements,
 * so a model or a material stays as it is, and that is no cause for doubt. */
static bool is_measurement(const brdf_source *source) {
    return !source->material && strcmp(source->format, "model") != 0;
}

static void report_ignored_options(brdf_source *source) {
    for (unsigned left = source->settings.given & ~source->settings.heeded; left; left &= left - 1)
        (is_measurement(source) ? brdf_source_warn : brdf_source_note)(
            source, "%s does not apply to this source (%s), and is ignored", brdf_option_flag(left),
            source->format);
}

static bool complete(brdf_source *source, brdf_error *error) {
    if (source->options.isotropic)
        source->isotropy = BRDF_ISOTROPIC;
    if (source->samples)
        return brdf_index_samples(source, error);
    return !is_measurement(source) || !brdf_source_heeds(source, BRDF_OPTION_SCALE) ||
           brdf_source_correct(source, BRDF_COSINE_BY_OPTION, source->settings.scale, error);
}

brdf_source *brdf_source_finish(brdf_source *source, bool filled, brdf_error *error) {
    if (!filled || !complete(source, error)) {
        brdf_blame_file(error, source->name);
        brdf_source_free(source);
        return NULL;
    }
    report_ignored_options(source);
    return source;
}

typedef struct callback {
    brdf_function function;
    void *user;
} callback;

static bool evaluate_callback(const void *state, vec3 wi, vec3 wo, float rgb[3]) {
    const callback *call = state;
    const float in[3] = {wi.x, wi.y, wi.z}, out[3] = {wo.x, wo.y, wo.z};
    rgb[0] = rgb[1] = rgb[2] = 0;
    if (call->function(call->user, in, out, rgb) && isfinite(rgb[0] + rgb[1] + rgb[2]))
        return true;
    rgb[0] = rgb[1] = rgb[2] = 0;
    return false;
}

brdf_source *brdf_source_from_function(brdf_function function, void *user, const brdf_source_options *options,
                                       brdf_error *error) {
    if (!function) {
        brdf_set_error(error, BRDF_ERROR_ARGUMENT, NULL, 0, "the function is NULL");
        return NULL;
    }
    brdf_source *source = brdf_source_begin("function", options, error);
    if (!source)
        return NULL;
    callback *call = brdf_allocate(1, sizeof *call, error);
    if (call)
        *call = (callback){function, user};
    source->format = "function";
    source->evaluate = evaluate_callback;
    source->state = call;
    source->release = free;
    return brdf_source_finish(source, call && brdf_source_apply_cosine_option(source, error), error);
}

bool brdf_source_value(const brdf_source *source, vec3 wi, vec3 wo, float rgb[3]) {
    if (!(wi.z > 0 && wo.z > 0)) {
        rgb[0] = rgb[1] = rgb[2] = 0;
        return false;
    }
    bool measured = source->evaluate(source->state, wi, wo, rgb);
    for (int c = 0; c < 3; c++)
        rgb[c] = clamp_float(rgb[c], 0, BRDF_MAX_VALUE);
    return measured;
}

void brdf_source_fill(const brdf_source *source, brdf_sample *samples, size_t count) {
    if (source->evaluate_many)
        source->evaluate_many(source->state, samples, count);
    for (brdf_sample *s = samples; s < samples + count; s++)
        s->weight = (source->evaluate_many && s->wi[2] > 0 && s->wo[2] > 0) ||
                    brdf_source_value(source, vec3_load(s->wi), vec3_load(s->wo), s->value);
}

void brdf_source_eval(const brdf_source *source, size_t count, const float *wi, const float *wo, float *rgb) {
    for (size_t k = 0; k < 3 * count; k += 3) {
        vec3 in = vec3_unit(vec3_load(wi + k)), out = vec3_unit(vec3_load(wo + k));
        if (isnan(vec3_dot(in, out)))
            in.z = 0;
        brdf_source_value(source, in, out, rgb + k);
    }
}

void brdf_source_free(brdf_source *source) {
    if (!source)
        return;
    if (source->release && source->state)
        source->release(source->state);
    brdf_material_free(source->material);
    brdf_source_options_release(&source->options);
    for (size_t k = 0; k < source->file_count; k++)
        free(source->files[k]);
    free(source->files);
    free(source->checksums);
    free(source->columns);
    free(source->totals);
    free(source->bands.values);
    free(source->wavelengths);
    free(source->outside_gamut);
    free(source->samples);
    free(source->description);
    free(source->path);
    free(source->name);
    free(source);
}
