#include "factorize/analysis/survey.h"

#include "common/json.h"
#include "factorize/analysis/measures.h"
#include "factorize/analysis/pairs.h"

enum { PROBES = 2048, RANGE_PROBES = 65536 };

/* A scattered source is probed at its own samples, where no interpolation blurs it. */
static void probe_pair(const brdf_source *source, size_t index, vec3 *wi, vec3 *wo) {
    if (!source->sample_count) {
        brdf_direction_pair(BRDF_PAIRS_TO_JUDGE, index, wi, wo);
        return;
    }
    const brdf_sample *sample = &source->samples[index * source->sample_count / PROBES];
    *wi = vec3_load(sample->wi);
    *wo = vec3_load(sample->wo);
}

double brdf_asymmetry(const brdf_source *source, brdf_symmetry symmetry) {
    double squares = 0, count = 0;
    for (size_t k = 0; k < PROBES; k++) {
        vec3 wi, wo;
        probe_pair(source, k, &wi, &wo);
        vec3 image_wi = wo, image_wo = wi;
        if (symmetry == BRDF_SYMMETRY_TURN) {
            float cosine = cosf((float)k), sine = sinf((float)k);
            image_wi = turn_about_normal(wi, cosine, sine);
            image_wo = turn_about_normal(wo, cosine, sine);
        }
        float own[3], image[3];
        if (!brdf_source_value(source, wi, wo, own) || !brdf_source_value(source, image_wi, image_wo, image))
            continue;
        for (int c = 0; c < 3; c++, count++) {
            double difference = brdf_log_error(image[c], own[c]);
            squares += difference * difference;
        }
    }
    return count > 0 ? sqrt(squares / count) : NAN;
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

static json_t *describe_options(const brdf_source_options *options) {
    return json_pack("{sb sb sb so}", "radians", options->radians, "cosine_weighted",
                     options->cosine_weighted, "isotropic", options->isotropic, "utia",
                     brdf_json_text(options->utia));
}

static json_t *describe_skipped(const size_t skipped[BRDF_SKIP_REASON_COUNT]) {
    return json_pack("{sI sI sI sI}", "horizon", (json_int_t)skipped[BRDF_SKIP_HORIZON], "padding",
                     (json_int_t)skipped[BRDF_SKIP_PADDING], "invalid",
                     (json_int_t)skipped[BRDF_SKIP_INVALID], "unweighted",
                     (json_int_t)skipped[BRDF_SKIP_UNWEIGHTED]);
}

json_t *brdf_describe_source(const brdf_source *source) {
    json_t *description = json_pack(
        "{so ss so so s[] so so}", "name", brdf_json_text(source->name), "format", source->format,
        "description", brdf_json_text(source->description), "cosine", brdf_json_text(source->cosine), "notes",
        "skipped", describe_skipped(source->skipped), "options", describe_options(&source->options));
    int failed = source->path && json_object_set_new(description, "path", brdf_json_text(source->path));
    for (int k = 0; k < source->note_count; k++)
        failed |=
            json_array_append_new(json_object_get(description, "notes"), brdf_json_text(source->notes[k]));
    if (failed)
        json_decref(description);
    return failed ? NULL : description;
}
