#include "factorize/analysis/survey.h"

#include "common/json.h"
#include "factorize/analysis/measures.h"
#include "factorize/analysis/pairs.h"
#include "factorize/analysis/stated_totals.h"

#include <stdint.h>
#include <stdlib.h>

enum { PROBES = 2048, RANGE_PROBES = 65536 };

/* The log-RMS between f and f with its directions swapped, or else turned about the normal. */
static double probe_symmetry(const brdf_source *source, bool swapped) {
    const float floor = brdf_find_floor(source);
    double squares = 0, terms = 0;
    for (size_t k = 0; k < PROBES; k++) {
        vec3 wi, wo;
        float own[3], image[3], cosine = cosf((float)k), sine = sinf((float)k);
        float weight = brdf_direction_pair(BRDF_PAIRS_TO_JUDGE, k, &wi, &wo);
        if (!brdf_source_value(source, wi, wo, own) ||
            !brdf_source_value(source, swapped ? wo : turn_about_normal(wi, cosine, sine),
                               swapped ? wi : turn_about_normal(wo, cosine, sine), image))
            continue;
        for (int c = 0; c < 3; c++, terms += weight)
            squares += weight * pow(brdf_log_ratio(image[c], own[c], floor), 2);
    }
    return terms > 0 ? sqrt(squares / terms) : NAN;
}

double brdf_anisotropy(const brdf_source *source) {
    return probe_symmetry(source, false);
}

typedef struct keyed_sample {
    uint64_t key;
    const brdf_sample *sample;
} keyed_sample;

enum { KEY_BITS = 12 };

static uint64_t quantize(float quantity) {
    return (uint64_t)lroundf(quantity * 1021 + 1024.3f);
}

/* Equal for pairs within about 0.05 degrees, but for the few that straddle a rounding. Unless the surface is
 * isotropic, the two sides of the plane of incidence differ. */
static uint64_t pair_key(const float first[3], const float second[3], bool isotropic) {
    const float quantities[] = {first[2], second[2], vec3_dot(vec3_load(first), vec3_load(second)), first[0],
                                first[1]};
    uint64_t key = !isotropic && quantize(first[0] * second[1] - first[1] * second[0]) > quantize(0);
    for (int k = 0; k < (isotropic ? 3 : 5); k++)
        key = key << KEY_BITS | quantize(quantities[k]);
    return key;
}

static int compare_keys(const void *a, const void *b) {
    uint64_t first = ((const keyed_sample *)a)->key, second = ((const keyed_sample *)b)->key;
    return (first > second) - (first < second);
}

/* At most PROBES of the samples whose detector stands as high as some light did, keyed as if swapped. Only
 * those can have a twin, and they may be few among many. */
static size_t list_swapped(const brdf_source *source, bool isotropic, keyed_sample swapped[PROBES]) {
    const brdf_sample *const end = source->samples + source->sample_count;
    bool is_lit[1 << KEY_BITS] = {0};
    size_t candidates = 0, count = 0;
    for (const brdf_sample *sample = source->samples; sample < end; sample++)
        is_lit[quantize(sample->wi[2])] = true;
    for (const brdf_sample *sample = source->samples; sample < end; sample++)
        candidates += is_lit[quantize(sample->wo[2])];
    size_t seen = 0;
    for (const brdf_sample *sample = source->samples; sample < end; sample++)
        if (is_lit[quantize(sample->wo[2])] && count * candidates <= seen++ * PROBES)
            swapped[count++] = (keyed_sample){pair_key(sample->wo, sample->wi, isotropic), sample};
    return count;
}

/* Only pairs that were measured both ways count: interpolation would add an error of its own. */
static double nonreciprocity_of_samples(const brdf_source *source) {
    const bool isotropic = source->isotropy == BRDF_ISOTROPIC;
    keyed_sample swapped[PROBES];
    const size_t count = list_swapped(source, isotropic, swapped);
    qsort(swapped, count, sizeof *swapped, compare_keys);
    const float floor = brdf_find_floor(source);
    double squares = 0, terms = 0;
    for (const brdf_sample *sample = source->samples; sample < source->samples + source->sample_count;
         sample++) {
        const keyed_sample own = {pair_key(sample->wi, sample->wo, isotropic), sample};
        const keyed_sample *twin = bsearch(&own, swapped, count, sizeof own, compare_keys);
        if (!twin || own.key == pair_key(sample->wo, sample->wi, isotropic))
            continue;
        for (int c = 0; c < 3; c++, terms++)
            squares += pow(brdf_log_ratio(max_float(twin->sample->value[c], 0), sample->value[c], floor), 2);
    }
    return terms > 0 ? sqrt(squares / terms) : NAN;
}

double brdf_nonreciprocity(const brdf_source *source) {
    if (source->made_reciprocal)
        return NAN;
    return source->samples ? nonreciprocity_of_samples(source) : probe_symmetry(source, true);
}

double brdf_unmeasured_share(const brdf_source *source) {
    double unmeasured = 0, total = 0;
    for (size_t k = 0; k < PROBES; k++) {
        vec3 wi, wo;
        float rgb[3];
        double weight = brdf_direction_pair(BRDF_PAIRS_TO_JUDGE, 2 * k, &wi, &wo);
        unmeasured += brdf_source_value(source, wi, wo, rgb) ? 0 : weight;
        total += weight;
    }
    return unmeasured / total;
}

void brdf_value_range(const brdf_source *source, float least[3], float greatest[3]) {
    for (int c = 0; c < 3; c++) {
        least[c] = INFINITY;
        greatest[c] = -INFINITY;
    }
    for (size_t k = 0; k < (source->samples ? source->sample_count : RANGE_PROBES); k++) {
        float probed[3];
        const float *rgb = source->samples ? source->samples[k].value : probed;
        if (!source->samples) {
            vec3 wi, wo;
            brdf_direction_pair(BRDF_PAIRS_TO_JUDGE, k, &wi, &wo);
            if (!brdf_source_value(source, wi, wo, probed))
                continue;
        }
        for (int c = 0; c < 3; c++) {
            least[c] = min_float(rgb[c], least[c]);
            greatest[c] = max_float(rgb[c], greatest[c]);
        }
    }
}

size_t brdf_skipped_total(const brdf_source *source) {
    size_t total = 0;
    for (int reason = 0; reason < BRDF_SKIP_REASON_COUNT; reason++)
        total += source->skipped[reason];
    return total;
}

static json_t *describe_skipped(const size_t skipped[BRDF_SKIP_REASON_COUNT]) {
    return json_pack("{sI sI sI sI}", "horizon", (json_int_t)skipped[BRDF_SKIP_HORIZON], "padding",
                     (json_int_t)skipped[BRDF_SKIP_PADDING], "invalid",
                     (json_int_t)skipped[BRDF_SKIP_INVALID], "unweighted",
                     (json_int_t)skipped[BRDF_SKIP_UNWEIGHTED]);
}

/* Each of these two returns nonzero if memory ran out, as Jansson does. */
static int append_text(json_t *description, const char *key, const char *text) {
    return json_array_append_new(json_object_get(description, key), brdf_json_text(text));
}

static int add_files_and_columns(json_t *description, const brdf_source *source) {
    int failed = (source->file_count && json_object_set_new(description, "files", json_array())) ||
                 (source->column_count && json_object_set_new(description, "columns", json_array()));
    for (size_t k = 0; k < source->file_count; k++)
        failed |= append_text(description, "files", source->files[k]);
    failed |= source->checksum_count && json_object_set_new(description, "checksums", json_array());
    for (size_t k = 0; k < source->checksum_count; k++)
        failed |= append_text(description, "checksums", source->checksums[k].text);
    for (size_t k = 0; k < source->column_count; k++)
        failed |= json_array_append_new(json_object_get(description, "columns"),
                                        json_pack("{sI so so}", "number", (json_int_t)k + 1, "name",
                                                  brdf_json_text(source->columns[k].name), "meaning",
                                                  brdf_json_text(source->columns[k].meaning)));
    return failed;
}

json_t *brdf_describe_source(const brdf_source *source) {
    json_t *description =
        json_pack("{so ss so so s[] s[] so so sI}", "name", brdf_json_text(source->name), "format",
                  source->format, "description", brdf_json_text(source->description), "cosine",
                  brdf_json_text(source->cosine), "notes", "warnings", "skipped",
                  describe_skipped(source->skipped), "options", brdf_source_options_to_json(&source->options),
                  "negative_by_conversion", (json_int_t)source->negative_by_conversion);
    const char *const facts[][2] = {
        {"path", source->path}, {"instrument", source->instrument}, {"date", source->date}};
    int failed = add_files_and_columns(description, source) | brdf_add_stated_totals(description, source);
    for (size_t k = 0; k < BRDF_COUNT(facts); k++)
        if (facts[k][1] && *facts[k][1])
            failed |= json_object_set_new(description, facts[k][0], brdf_json_text(facts[k][1]));
    for (int k = 0; k < source->note_count; k++)
        failed |= append_text(description, "notes", source->notes[k]);
    for (int k = 0; k < source->warning_count; k++)
        failed |= append_text(description, "warnings", source->warnings[k]);
    if (failed)
        json_decref(description);
    return failed ? NULL : description;
}
