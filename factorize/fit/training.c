#include "factorize/fit/training.h"

#include "common/error.h"
#include "common/memory.h"
#include "common/random.h"
#include "factorize/analysis/measures.h"
#include "factorize/analysis/pairs.h"

enum { BATCH = 2048, TURNED_SAMPLES = 48000, MOST_TURNS = 64 };

typedef struct drawing {
    const brdf_source *source;
    brdf_sample *samples;
    size_t count;
    bool crowds_backscatter;
} drawing;

/* Toward the horizon f is steep, unreliable and hardly seen, so it should shape the maps there but not bend
 * them elsewhere. */
static float grazing_weight(vec3 wi, vec3 wo) {
    float height = min_float(min_float(wi.z, wo.z) / BRDF_JUDGED_COSINE, 1);
    return height * height;
}

static void draw_batch(void *context, size_t batch, int worker) {
    (void)worker;
    const drawing *job = context;
    size_t first = batch * BATCH, count = job->count - first < BATCH ? job->count - first : BATCH;
    brdf_sample *samples = job->samples + first;
    float weights[BATCH];
    brdf_direction_pairs(BRDF_PAIRS_TO_FIT, first, count, samples);
    if (job->crowds_backscatter)
        brdf_crowd_backscatter(BRDF_PAIRS_TO_FIT, first, count, samples);
    for (size_t k = 0; k < count; k++)
        weights[k] = samples[k].weight * grazing_weight(vec3_load(samples[k].wi), vec3_load(samples[k].wo));
    brdf_source_fill(job->source, samples, count);
    for (size_t k = 0; k < count; k++)
        samples[k].weight *= weights[k];
}

static void draw(brdf_training *training, const brdf_source *source, size_t wanted, brdf_pool *pool) {
    brdf_pool_run(pool, (wanted + BATCH - 1) / BATCH, draw_batch,
                  &(drawing){source, training->samples, wanted,
                             brdf_has_backscatter_peak(brdf_source_evaluator(source), training->floor)});
    for (size_t k = 0; k < wanted; k++) {
        if (training->samples[k].weight > 0 && training->count++ < k)
            training->samples[training->count - 1] = training->samples[k];
    }
    training->unmeasured = wanted - training->count;
}

/* Reservoir sampling (Vitter 1985) that also shuffles, inside out (Fisher and Yates). */
static void take_shuffled(brdf_training *training, brdf_samples measured, size_t wanted) {
    brdf_sample *samples = training->samples;
    uint64_t state = 1;
    for (size_t k = 0; k < measured.count; k++) {
        size_t place = (size_t)(random_bits(&state) % (k + 1));
        if (place < k && k < wanted)
            samples[k] = samples[place];
        if (place < wanted)
            samples[place] = measured.at[k];
    }
    double total = 0;
    for (size_t k = 0; k < wanted; k++)
        total += samples[k].weight;
    for (size_t k = 0; k < wanted; k++)
        samples[k].weight = (float)(samples[k].weight * ((double)wanted / total));
    training->count = wanted;
}

bool brdf_training_collect(brdf_training *training, const brdf_source *source, size_t wanted, float floor,
                           brdf_pool *pool, brdf_error *error) {
    *training =
        (brdf_training){.floor = floor, .scattered = source->samples != NULL, .one_sided = source->one_sided};
    if (training->scattered && wanted > source->sample_count)
        wanted = source->sample_count;
    training->samples = brdf_allocate_aligned(wanted, sizeof(brdf_sample), error);
    if (!training->samples)
        return false;
    if (source->samples)
        take_shuffled(training, (brdf_samples){source->samples, source->sample_count}, wanted);
    else
        draw(training, source, wanted, pool);
    for (size_t k = 0; k < training->count; k++)
        for (int c = 0; c < 3; c++) {
            training->zeros += training->samples[k].value[c] == 0;
            training->dark += training->samples[k].value[c] < floor;
            training->negatives += training->samples[k].value[c] < 0;
        }
    return true;
}

/* The completion is surest at the readings, and may have detail there that few of the drawn pairs meet. */
void brdf_training_revisit(brdf_training *training, const brdf_training *readings, brdf_evaluator function) {
    enum { ONE_IN = 8, HEAVIEST = 4 };
    const size_t room = training->count / ONE_IN, count = readings->count < room ? readings->count : room;
    for (size_t k = 0; k < count; k++) {
        brdf_sample *sample = &training->samples[k * (training->count / count)];
        *sample = readings->samples[k];
        sample->weight = min_float((float)room / (float)count, HEAVIEST);
        function.value(function.context, vec3_load(sample->wi), vec3_load(sample->wo), sample->value);
    }
}

/* Steps of about 0.015 degrees. Their number is prime and they are shifted, so that no round angle falls on
 * an edge. */
#define KEY_STEPS 4093
#define KEY_SHIFT 8192.3f

static uint64_t mix_in(uint64_t hash, float quantity) {
    uint64_t state = hash + (uint64_t)lroundf(quantity * KEY_STEPS + KEY_SHIFT);
    return random_bits(&state);
}

uint64_t brdf_geometry_key(const brdf_sample *sample, bool isotropic) {
    vec3 wi = vec3_load(sample->wi), wo = vec3_load(sample->wo);
    uint64_t hash = mix_in(mix_in(mix_in(0, wi.z + wo.z), fabsf(wi.z - wo.z)), vec3_dot(wi, wo));
    if (!isotropic)
        hash = mix_in(mix_in(hash, wi.x + wo.x), wi.y + wo.y);
    return hash;
}

void brdf_turn_samples(brdf_sample *samples, size_t count, float angle) {
    const float cosine = cosf(angle), sine = sinf(angle);
    for (brdf_sample *sample = samples; sample < samples + count; sample++) {
        vec3_store(sample->wi, turn_about_normal(vec3_load(sample->wi), cosine, sine));
        vec3_store(sample->wo, turn_about_normal(vec3_load(sample->wo), cosine, sine));
    }
}

brdf_copies brdf_copies_for(const brdf_training *training, bool isotropic, bool maps_are_isotropic) {
    brdf_copies copies = {training->scattered && training->one_sided && !maps_are_isotropic, 1};
    if (training->scattered && isotropic && !maps_are_isotropic) {
        size_t turns = 1 + TURNED_SAMPLES / (training->count * brdf_copy_count(copies));
        copies.turns = turns < 2 ? 2 : turns > MOST_TURNS ? MOST_TURNS : (int)turns;
    }
    return copies;
}

/* Along the normal wi gives no plane of incidence, and the xz plane stands in. */
static vec3 mirror_in_plane_of(vec3 wi, vec3 w) {
    vec3 across = vec3_unit((vec3){-wi.y, wi.x, 0});
    if (wi.x * wi.x + wi.y * wi.y < 1e-12f)
        across = (vec3){0, 1, 0};
    return vec3_sub(w, vec3_scale(across, 2 * vec3_dot(w, across)));
}

void brdf_write_copies(const brdf_sample *sample, size_t number, brdf_copies copies, brdf_sample *images) {
    vec3 wi = vec3_load(sample->wi), wo = vec3_load(sample->wo);
    vec3 sides[2] = {wo, copies.mirrored ? mirror_in_plane_of(wi, wo) : wo};
    uint64_t state = number;
    for (int side = 0; side <= copies.mirrored; side++) {
        float first_turn = copies.turns > 1 ? random_float(&state) : 0;
        for (int turn = 0; turn < copies.turns; turn++, images++) {
            float angle = 2 * BRDF_PI_F * ((float)turn + first_turn) / (float)copies.turns;
            *images = *sample;
            vec3_store(images->wo, sides[side]);
            brdf_turn_samples(images, 1, angle);
            images->weight /= (float)brdf_copy_count(copies);
        }
    }
}
