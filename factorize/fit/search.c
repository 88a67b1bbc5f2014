#include "factorize/fit/search.h"

#include "common/memory.h"
#include "factorize/fit/layout_mutation.h"
#include "factorize/fit/layout_refinement.h"
#include "factorize/fit/starting_layouts.h"

/* Layouts on a small budget differ by a texel or two, and only solves that are nearer their end can rank
 * them.
 */
#define TRIAL_TOLERANCE 3e-3f
#define SMALL_TRIAL_TOLERANCE 1e-3f

/* Where the smoothness starts, and the least that scattered samples get: held-out samples lie on the same
 * grid as the others, and cannot vouch for what is between its lines. */
#define SMOOTHNESS_OF_A_FUNCTION 0.003f
#define SMOOTHNESS_OF_SAMPLES 0.02f
#define LEAST_SMOOTHNESS_OF_SAMPLES 0.002f

/* An error this small cannot be seen, and is not worth more trials. */
#define NEGLIGIBLE_ERROR 1e-3

/* One more map must bring the error down to this share. */
#define WORTH_OF_A_MAP 0.98

/* A second product takes longer to draw, and must bring the error down to this share. It needs up to so many
 * steps to part from the first. */
#define WORTH_OF_A_SUM 0.8
enum { SUM_REFINEMENTS = 10 };

/* A layout for optical surfaces may need a newer material format, and must bring the error down to this
 * share. */
#define WORTH_OF_OPTICAL_MAPS 0.7

/* An offset takes further steps to fit, a smoothness is a coarse step, and a random change need only beat
 * rounding. */
#define WORTH_OF_AN_OFFSET 0.95
#define WORTH_OF_A_SMOOTHNESS 0.99
#define WORTH_OF_A_MUTATION 0.9995

/* A start that gets this close before it has adapted has the source's own form. */
#define CONVINCING_ERROR 0.008

/* A start's sizes suit no material in particular, so a first move away from them is worth a small loss. */
#define FIRST_PROPOSAL_BAR 1.05

/* Without an offset, one plain solve does unless this share of the values is under the error's floor. */
#define MOSTLY_DARK 0.25

enum {
    SMALL_TEXELS = 1200,
    PILOT_SAMPLES = 20000,
    SAMPLES_PER_TEXEL = 8, /* what it takes to read from residuals where texels are lacking */
    PILOT_TEXELS = PILOT_SAMPLES / SAMPLES_PER_TEXEL,
    PILOT_ROUNDS = 6,
    WANDERING_TRIALS = 80,
    ALL_SAMPLES = BRDF_MAX_SAMPLES
};

typedef struct search {
    brdf_validation *validation;
    const brdf_fit_settings *plan;
    const brdf_training *training;
    brdf_symmetry symmetry;
} search;

brdf_recipe brdf_first_recipe(const brdf_fit_settings *plan, const brdf_training *training) {
    float smoothness = training->scattered ? SMOOTHNESS_OF_SAMPLES : SMOOTHNESS_OF_A_FUNCTION;
    bool plain = !plan->has_offset && (double)training->dark < MOSTLY_DARK * 3 * (double)training->count;
    return (brdf_recipe){
        .layout = plan->layout,
        .offset = rgb4_all(plan->has_offset ? -training->floor : 0),
        .floor = training->floor,
        .regression = {.smoothness = plan->smoothness > 0 ? plan->smoothness : smoothness,
                       .tolerance = plan->texels <= SMALL_TEXELS ? SMALL_TRIAL_TOLERANCE : TRIAL_TOLERANCE,
                       .plain = plain,
                       .refinements = 2}};
}

static bool is_settled(const brdf_validation *validation) {
    return validation->failed || validation->log_rms < NEGLIGIBLE_ERROR;
}

/* If the guess helps, the refinements fit it. */
static bool try_offset(brdf_validation *validation, rgb4 guess) {
    brdf_recipe recipe = validation->best;
    recipe.offset = guess;
    recipe.regression.moves_offset = true;
    recipe.regression.refinements = 0;
    if (is_settled(validation) ||
        !brdf_validation_try(validation, &recipe, BRDF_FROM_SCRATCH, WORTH_OF_AN_OFFSET))
        return false;
    recipe.regression.refinements = 5;
    brdf_validation_try(validation, &recipe, BRDF_FROM_BEST, 1);
    validation->best.regression.refinements = 2;
    return true;
}

/* A lobe over a diffuse base is a product only once the base is taken out. The least value is a guess at it.
 */
static rgb4 guess_base(const brdf_validation *validation) {
    brdf_samples samples = brdf_validation_samples(validation);
    rgb4 least = rgb4_all(INFINITY);
    for (size_t k = 0; k < samples.count; k++)
        least = quad_min(0.999f * brdf_sample_value(&samples.at[k]), least);
    return least;
}

static bool try_base(brdf_validation *validation) {
    return try_offset(validation, guess_base(validation));
}

/* A bare lobe has no base, though its least value may be far from 0. */
static bool try_base_or_none(brdf_validation *validation) {
    bool none = try_offset(validation, rgb4_all(0));
    return try_base(validation) || none;
}

/* Every map costs a look-up at each pixel, so more of them must earn their place. */
static bool try_start(brdf_validation *validation, brdf_recipe recipe, const brdf_layout *layout) {
    int more_maps = layout->count - validation->best.layout.count;
    double bar = pow(WORTH_OF_A_MAP, more_maps);
    recipe.layout = *layout;
    return brdf_validation_try(validation, &recipe, BRDF_FROM_SCRATCH,
                               more_maps < 0 ? fmax(bar, CONVINCING_ERROR / (validation->log_rms + 1e-9))
                                             : bar);
}

/* Which start is best depends on the offset, so a new offset gives the others a second chance. The first
 * anisotropic start is a bare lobe, which shows its worth only with its own offset. */
static void choose_start_and_offset(const search *s, brdf_situation situation, size_t texels) {
    brdf_validation *validation = s->validation;
    brdf_layout layouts[BRDF_MAX_STARTS];
    int count = brdf_find_starts(s->symmetry.isotropic, situation, texels, s->plan->most_maps, layouts),
        winner = 0;
    try_start(validation, brdf_first_recipe(s->plan, s->training), &layouts[0]);
    bool has_base = !s->symmetry.isotropic && try_base_or_none(validation);
    if (!s->symmetry.isotropic && validation->log_rms < CONVINCING_ERROR)
        return;
    for (int k = 1; k < count; k++)
        if (try_start(validation, brdf_first_recipe(s->plan, s->training), &layouts[k]))
            winner = k;
    if (s->symmetry.isotropic || winner)
        has_base = try_base(validation);
    if (!has_base)
        return;
    brdf_recipe recipe = validation->best;
    recipe.offset = validation->fits[0].offset;
    for (int k = 0; k < count && !(k && validation->log_rms < CONVINCING_ERROR); k++)
        if (k != winner)
            try_start(validation, recipe, &layouts[k]);
}

static void try_optical_starts(const search *s, size_t texels) {
    brdf_layout layouts[BRDF_MAX_STARTS];
    const int count =
        brdf_find_starts(s->symmetry.isotropic, BRDF_SHARP_PROFILE, texels, s->plan->most_maps, layouts);
    bool found = false;
    for (int k = 0; k < count && s->validation->log_rms >= CONVINCING_ERROR; k++) {
        brdf_recipe recipe = brdf_first_recipe(s->plan, s->training);
        recipe.layout = layouts[k];
        found |= brdf_validation_try(s->validation, &recipe, BRDF_FROM_SCRATCH, WORTH_OF_OPTICAL_MAPS);
    }
    if (found)
        try_base(s->validation);
}

static void try_sum(const search *s, const brdf_layout *layout) {
    brdf_validation *validation = s->validation;
    brdf_recipe recipe = brdf_first_recipe(s->plan, s->training);
    const int refinements = recipe.regression.refinements;
    recipe.layout = *layout;
    recipe.offset = guess_base(validation);
    recipe.regression.moves_offset = true;
    recipe.regression.refinements = SUM_REFINEMENTS;
    if (brdf_validation_try(validation, &recipe, BRDF_FROM_SCRATCH,
                            brdf_layout_is_sum(&validation->best.layout) ? 1 : WORTH_OF_A_SUM))
        validation->best.regression.refinements = refinements;
}

static void try_sums(const search *s, size_t texels) {
    brdf_layout layouts[BRDF_MAX_STARTS];
    const int count = brdf_find_starts(s->symmetry.isotropic,
                                       s->symmetry.has_two_mirrors ? BRDF_SYMMETRIC_SUM : BRDF_ANY_SUM,
                                       texels, s->plan->most_maps, layouts);
    for (int k = 0; k < count && s->validation->log_rms >= CONVINCING_ERROR; k++)
        try_sum(s, &layouts[k]);
}

/* Raises the smoothness in steps while that lowers the error by a hundredth; failing that, lowers it. */
static void tune_smoothness(const search *s) {
    enum { MOST_STEPS = 6 };
    const bool scattered = s->training->scattered;
    const float factor = scattered ? 3 : 5;
    for (int direction = 0, steps = 0; direction < 2 && !steps && s->plan->smoothness == 0; direction++)
        for (; steps < MOST_STEPS && !is_settled(s->validation); steps++) {
            brdf_recipe recipe = s->validation->best;
            recipe.regression.smoothness *= direction ? 1 / factor : factor;
            if ((scattered && recipe.regression.smoothness < LEAST_SMOOTHNESS_OF_SAMPLES) ||
                !brdf_validation_try(s->validation, &recipe, BRDF_FROM_BEST, WORTH_OF_A_SMOOTHNESS))
                break;
        }
}

static bool try_proposal(brdf_validation *validation, size_t texels, float boldness, double bar) {
    brdf_recipe recipe = validation->best;
    validation->failed =
        validation->failed ||
        !brdf_propose_layout(&validation->fits[0], brdf_validation_samples(validation), texels, boldness,
                             &recipe.layout, validation->pool, validation->error);
    return brdf_validation_try(validation, &recipe, BRDF_FROM_BEST, bar);
}

static void adapt(brdf_validation *validation, size_t texels) {
    float boldness = 1;
    for (int round = 0; round < PILOT_ROUNDS && boldness > 0.2f && !is_settled(validation); round++)
        if (!try_proposal(validation, texels, boldness, round ? 1 : FIRST_PROPOSAL_BAR))
            boldness *= 0.4f;
}

static void wander(brdf_validation *validation, size_t texels) {
    uint64_t random_state = 1;
    for (int trial = 0; trial < WANDERING_TRIALS && !is_settled(validation); trial++) {
        brdf_recipe recipe = validation->best;
        brdf_mutate_layout(&recipe.layout, texels, &random_state);
        brdf_validation_try(validation, &recipe, BRDF_FROM_BEST, WORTH_OF_A_MUTATION);
    }
}

/* A map that has dwindled goes if the others do as well without. */
static bool try_dropping(brdf_validation *validation, size_t texels) {
    enum { DWINDLED = 16 /* to this fraction of the texels */ };
    brdf_recipe recipe = validation->best;
    brdf_projection *maps = recipe.layout.maps, *end = maps + recipe.layout.count, *smallest = NULL;
    for (brdf_projection *map = maps; map < end; map++)
        if (map->axis_count == 2 && brdf_projection_texels(map) * DWINDLED <= texels &&
            (!smallest || brdf_projection_texels(map) < brdf_projection_texels(smallest)))
            smallest = map;
    if (!smallest || recipe.layout.count < 3 || brdf_layout_is_sum(&recipe.layout))
        return false;
    memmove(smallest, smallest + 1, (size_t)(end - smallest - 1) * sizeof *maps);
    recipe.layout.count--;
    recipe.offset = validation->fits[0].offset;
    brdf_layout_resize(&recipe.layout, texels);
    return brdf_validation_try(validation, &recipe, BRDF_FROM_SCRATCH, 1 / WORTH_OF_A_MAP);
}

/* Most choices are made on a pilot: fewer samples, and fewer texels to match. */
static void choose_maps(const search *s) {
    brdf_validation *validation = s->validation;
    size_t texels = s->plan->texels, pilot_texels = texels < PILOT_TEXELS ? texels : PILOT_TEXELS;
    bool small = texels <= SMALL_TEXELS;
    validation->sample_limit = PILOT_SAMPLES;
    choose_start_and_offset(s, small ? BRDF_SMALL_BUDGET : BRDF_LARGE_BUDGET, pilot_texels);
    try_optical_starts(s, pilot_texels);
    try_sums(s, pilot_texels);
    adapt(validation, pilot_texels);
    while (try_dropping(validation, pilot_texels))
        continue;
    if (small)
        wander(validation, texels);
    if (!s->training->scattered)
        tune_smoothness(s);
    validation->sample_limit = ALL_SAMPLES;
    if (texels > pilot_texels) {
        try_proposal(validation, texels, 0.3f, INFINITY);
        if (!is_settled(validation))
            try_proposal(validation, texels, 0.5f, 1);
    } else if (s->training->scattered) {
        brdf_recipe same = validation->best;
        brdf_validation_try(validation, &same, BRDF_FROM_BEST, INFINITY);
    }
    if (s->training->scattered)
        tune_smoothness(s);
}

static bool is_constant(const brdf_training *training) {
    for (size_t k = 1; k < training->count; k++)
        for (int c = 0; c < 3; c++)
            if (training->samples[k].value[c] != training->samples[0].value[c])
                return false;
    return true;
}

bool brdf_search(brdf_validation *validation, const brdf_fit_settings *plan, const brdf_training *training,
                 brdf_symmetry symmetry) {
    const search s = {validation, plan, training, symmetry};
    validation->sample_limit = ALL_SAMPLES;
    if (brdf_layout_is_sum(&plan->layout)) {
        try_sum(&s, &plan->layout);
        tune_smoothness(&s);
    } else if (plan->layout.count || is_constant(training)) {
        brdf_recipe recipe = brdf_first_recipe(plan, training);
        if (!recipe.layout.count)
            brdf_layout_parse("half:2", &recipe.layout, NULL);
        brdf_validation_try(validation, &recipe, BRDF_FROM_SCRATCH, 1);
        if (plan->has_offset)
            try_base_or_none(validation);
        tune_smoothness(&s);
    } else {
        choose_maps(&s);
    }
    return !validation->failed;
}
