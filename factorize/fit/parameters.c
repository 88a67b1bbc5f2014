/* The nearest model of a given name, by least squares on the log-RMS. A model's shape has local minima, so
 * many starts take a few steps on some of the samples, and the best of them go on with all. */
#include "factorize/fit/parameters.h"

#include "common/buffer.h"
#include "common/memory.h"
#include "factorize/analysis/measures.h"
#include "factorize/fit/isotropy.h"
#include "factorize/fit/training.h"
#include "factorize/solver/lapack.h"
#include "factorize/solver/least_squares.h"

enum { MOST = BRDF_MAX_BOUNDED_UNKNOWNS, STARTS = 24, FINALISTS = 3, DIGITS = 5 };

static const struct round {
    size_t samples;
    int steps;
    double settled;
} first_round = {400, 15, 2e-3}, last_round = {6000, 100, 1e-6};

/* The least that a colour or another quantity that is sought by factors can be. Such a colour counts as 0. */
#define LEAST_FACTOR 1e-30

/* One number that is sought, and the values of the model that it sets. */
typedef struct unknown {
    const brdf_model_key *key;
    int channel;       /* of a colour; EVERY_CHANNEL where the source is grey */
    bool sets_twin;    /* the source is isotropic */
    bool is_logarithm; /* of the value */
} unknown;
enum { EVERY_CHANNEL = -1 };

typedef struct search {
    brdf_model model;
    brdf_samples samples;
    float floor;
    int count;
    unknown unknowns[MOST];
    float least[MOST], most[MOST];
} search;

typedef struct candidate {
    float x[MOST];
    double cost;
} candidate;

static bool is_colour(const brdf_model_key *key) {
    return key->count == 3;
}

/* A key's twin follows it in the model's list. */
static void list_unknowns(search *s, bool isotropic, bool grey) {
    for (size_t k = 0; k < s->model.key_count; k++) {
        const brdf_model_key *key = s->model.keys[k];
        const bool sets_twin = key->twin && isotropic, apart = is_colour(key) && !grey;
        const bool is_logarithm = is_colour(key) || key->usual[0] > 0;
        for (int c = 0; c < (apart ? 3 : 1); c++, s->count++) {
            s->unknowns[s->count] = (unknown){key, apart ? c : EVERY_CHANNEL, sets_twin, is_logarithm};
            s->least[s->count] = (float)(is_logarithm ? log(fmax(key->low, LEAST_FACTOR)) : key->low);
            s->most[s->count] = (float)(is_logarithm ? log(key->high) : key->high);
        }
        k += sets_twin;
    }
}

static brdf_model model_at(const search *s, const float *x) {
    brdf_model model = s->model;
    for (int k = 0; k < s->count; k++) {
        const unknown *u = &s->unknowns[k];
        const double value =
            fmin(fmax(u->is_logarithm ? exp((double)x[k]) : x[k], u->key->low), u->key->high);
        for (int c = 0; c < (int)u->key->count; c++)
            if (u->channel == c || u->channel == EVERY_CHANNEL)
                brdf_values_of(&model, u->key)[c] = value;
        if (u->sets_twin)
            *brdf_values_of(&model, brdf_twin_key(u->key)) = value;
    }
    return model;
}

static void find_residuals(const void *context, const float *x, float *residuals) {
    const search *s = context;
    const brdf_model model = model_at(s, x);
    for (const brdf_sample *sample = s->samples.at; sample < s->samples.at + s->samples.count; sample++) {
        float rgb[3];
        brdf_model_value(&model, vec3_load(sample->wi), vec3_load(sample->wo), rgb);
        for (int c = 0; c < 3; c++)
            *residuals++ = sqrtf(sample->weight) * brdf_log_ratio(rgb[c], sample->value[c], s->floor);
    }
}

/* Shapes are spread over their usual ranges by an additive recurrence (Weyl 1916), and colours start at the
 * samples' own level. */
static candidate starting_point(const search *s, int number) {
    double level = 0;
    for (size_t k = 0; k < s->samples.count; k++)
        level +=
            brdf_floored_log(brdf_brightness(s->samples.at[k].value), s->floor) / (double)s->samples.count;
    candidate start = {.cost = INFINITY};
    for (int k = 0, shapes = 0; k < s->count; k++) {
        static const double primes[BRDF_MAX_MODEL_KEYS] = {2, 3, 5, 7, 11, 13, 17, 19};
        const unknown *u = &s->unknowns[k];
        const double *usual = u->key->usual;
        const double t = is_colour(u->key) ? 0 : fmod(0.5 + number * sqrt(primes[shapes++]), 1);
        start.x[k] = (float)(is_colour(u->key) ? level
                             : u->is_logarithm ? log(usual[0]) + t * log(usual[1] / usual[0])
                                               : usual[0] + t * (usual[1] - usual[0]));
    }
    return start;
}

static int compare_costs(const void *a, const void *b) {
    const double first = ((const candidate *)a)->cost, second = ((const candidate *)b)->cost;
    return (first > second) - (first < second);
}

/* Leaves the best first. */
static void descend(search *s, const brdf_training *training, const struct round *round,
                    brdf_bounded_problem problem, candidate *candidates, size_t count) {
    s->samples.count = training->count < round->samples ? training->count : round->samples;
    problem.residual_count = 3 * s->samples.count;
    problem.most_steps = round->steps;
    problem.settled = round->settled;
    for (size_t k = 0; k < count; k++)
        candidates[k].cost = brdf_minimize_squares(&problem, candidates[k].x);
    qsort(candidates, count, sizeof *candidates, compare_costs);
}

/* A colour that adds less than this to the log-RMS when it is left out is printed as 0. */
static void drop_idle_colours(const search *s, candidate *best, float *residuals) {
    const double negligible = 1e-4;
    for (int k = 0; k < s->count; k++) {
        if (!is_colour(s->unknowns[k].key))
            continue;
        candidate without = *best;
        without.x[k] = -INFINITY;
        without.cost = 0;
        find_residuals(s, without.x, residuals);
        for (size_t r = 0; r < 3 * s->samples.count; r++)
            without.cost += (double)residuals[r] * residuals[r];
        if (sqrt(without.cost) <= sqrt(best->cost) + negligible * sqrt(3.0 * (double)s->samples.count))
            *best = without;
    }
}

static void print_model(brdf_model model, char text[BRDF_MODEL_TEXT_SIZE]) {
    char *at = text, *const end = text + BRDF_MODEL_TEXT_SIZE;
    at += brdf_format(at, (size_t)(end - at), "%s", model.kind->name);
    for (size_t k = 0; k < model.key_count; k++) {
        const double *values = brdf_values_of(&model, model.keys[k]);
        at += brdf_format(at, (size_t)(end - at), "%c%s=%.*g", k ? ',' : ':', model.keys[k]->name, DIGITS,
                          values[0]);
        if (is_colour(model.keys[k]) && (values[1] != values[0] || values[2] != values[0]))
            at += brdf_format(at, (size_t)(end - at), "/%.*g/%.*g", DIGITS, values[1], DIGITS, values[2]);
    }
}

static bool find_nearest(search *s, const brdf_training *training, char text[BRDF_MODEL_TEXT_SIZE],
                         brdf_pool *pool, brdf_error *error) {
    float *workspace = brdf_allocate(3 * training->count, (size_t)(s->count + 1) * sizeof(float), error);
    if (!workspace || !brdf_lapack_open(error)) {
        free(workspace);
        return false;
    }
    const brdf_bounded_problem problem = {.find_residuals = find_residuals,
                                          .context = s,
                                          .unknown_count = s->count,
                                          .least = s->least,
                                          .most = s->most,
                                          .workspace = workspace,
                                          .pool = pool};
    candidate candidates[STARTS];
    s->samples = (brdf_samples){training->samples, training->count};
    for (int k = 0; k < STARTS; k++)
        candidates[k] = starting_point(s, k);
    descend(s, training, &first_round, problem, candidates, STARTS);
    descend(s, training, &last_round, problem, candidates, FINALISTS);
    drop_idle_colours(s, &candidates[0], workspace);
    print_model(model_at(s, candidates[0].x), text);
    brdf_lapack_close();
    free(workspace);
    return true;
}

bool brdf_nearest_model(const brdf_source *source, const char *name, float floor,
                        char text[BRDF_MODEL_TEXT_SIZE], brdf_pool *pool, brdf_error *error) {
    search s = {.floor = floor};
    brdf_error problem;
    if (brdf_find_name(brdf_models(), name, "model", &problem) < 0)
        return BRDF_BAD_ARGUMENT(error, "%s", problem.cause);
    brdf_training training = {0};
    bool isotropic = true;
    bool done = brdf_model_parse(&s.model, name, error) &&
                brdf_find_isotropy(source, pool, &isotropic, error) &&
                brdf_training_collect(&training, source, last_round.samples, floor, pool, error) &&
                (training.count || BRDF_BAD_INPUT(error, source->name, 0, "no direction pair is measured"));
    if (done) {
        list_unknowns(&s, isotropic, brdf_are_grey(training.samples, training.count));
        done = find_nearest(&s, &training, text, pool, error);
    }
    free(training.samples);
    return done;
}
