#include "factorize/fit/search.h"

#include "common/memory.h"
#include "factorize/analysis/measures.h"
#include "factorize/fit/detail.h"
#include <stdio.h>
#pragma GCC diagnostic ignored "-Wconversion"
#pragma GCC diagnostic ignored "-Wfloat-conversion"
#define P(name, value) (getenv(name) ? atof(getenv(name)) : (value))

#define FIRST_SMOOTHNESS P("SM", 0.02f)
#define TRIAL_TOLERANCE P("TOL", 3e-3f)

/* An error this small cannot be seen, and is not worth more trials. */
#define NEGLIGIBLE_ERROR 1e-3

enum {
    SMALL_BUDGET = 1200,   /* texels */
    LEAST_MAP_TEXELS = 12, /* on average; a smaller budget gets fewer maps */
    PILOT_SAMPLES = 20000,
    SAMPLES_PER_TEXEL = 8 /* what it takes to read from residuals where texels are lacking */
};

typedef enum budget_kind { LARGE_BUDGET = 1, SMALL = 2, FEW_SAMPLES = 4 } budget_kind;

/* Where a search starts: the maps in falling order of use, at sizes that only set their proportions. */
static const struct start {
    bool isotropic;
    unsigned kinds;
    const char *factors;
} starts[] = {
    {true, LARGE_BUDGET,
     "half-low:43x34@3/-0.4,half-difference:45x28@2/-0.2,half-high:45x24@2/-0.4,half:225@1,"
     "half-azimuth:32x20@1.3/-0.5,low-difference:24x28@-0.4/0"},
    {true, SMALL,
     "half-difference:12x13@2/-0.2,half-low:14x10@4/-0.5,half:45@1,half-high:10x7@2/-0.4,low-high:6x4@-0.5"},
    {true, FEW_SAMPLES,
     "half-difference:22x40@35/0,half-low:22x40@35/0,half-high:22x40@35/"
     "0,half:48@35,low-azimuth:24,low-difference:24"},
    /* A microfacet lobe along the tangent: D(h) G(wi) G(wo) F(theta_d). */
    {false, LARGE_BUDGET | SMALL, "along-across:62@8,radius-bearing:40x20@-0.5/0,difference:80@-0.3"},
    {false, LARGE_BUDGET | SMALL | FEW_SAMPLES, "q:63@8,p:31@-0.3,half-difference:16x24@4/0"},
    {false, LARGE_BUDGET | FEW_SAMPLES,
     "q:45@8,half-difference:24x32@8/0,p:25,half-low:24x32@8/-0.3,half-high:24x24@8/-0.3"},
    {false, LARGE_BUDGET | SMALL | FEW_SAMPLES,
     "along-across:36@8,half-difference:24x32@8/0,radius-bearing:24x12@-0.3/0,half-low:24x32@8/"
     "-0.3,half-high:24x24@8/-0.3"},
};

brdf_recipe brdf_first_recipe(const brdf_plan *plan, const brdf_layout *layout) {
    return (brdf_recipe){
        .layout = *layout,
        .offset = rgb4_all(plan->has_offset ? -BRDF_LOG_FLOOR : 0),
        .regression = {.smoothness = plan->smoothness > 0 ? plan->smoothness : FIRST_SMOOTHNESS,
                       .tolerance = TRIAL_TOLERANCE,
                       .refinements = 2}};
}

static bool is_settled(const brdf_contest *contest) {
    return contest->failed || contest->log_rms < NEGLIGIBLE_ERROR;
}

static bool try_starts(brdf_contest *contest, const brdf_recipe *model, bool isotropic, budget_kind kind,
                       size_t texels, bool skips_best) {
    brdf_recipe recipe = *model;
    brdf_layout incumbent = contest->best.layout;
    bool won = false;
    for (const struct start *start = starts; start < starts + BRDF_COUNT(starts); start++) {
        if (start->isotropic != isotropic || !(start->kinds & kind))
            continue;
        contest->failed =
            contest->failed || !brdf_layout_parse(getenv("START") ? getenv("START") : start->factors,
                                                  &recipe.layout, contest->error);
        while (recipe.layout.count > 1 && (size_t)recipe.layout.count * LEAST_MAP_TEXELS > texels)
            recipe.layout.count--;
        if (kind != FEW_SAMPLES || brdf_layout_texels(&recipe.layout) > texels)
            brdf_layout_resize(&recipe.layout, texels);
        if (!skips_best || memcmp(&incumbent, &recipe.layout, sizeof incumbent) != 0)
            won |= brdf_contest_try(contest, &recipe, BRDF_FROM_SCRATCH, 1);
    }
    return won;
}

/* A lobe over a diffuse base is a product only once the base is taken out. The least value is the first guess
 * at it, and the refinements fit it. */
static bool try_base(brdf_contest *contest) {
    brdf_samples samples = brdf_contest_samples(contest);
    brdf_recipe recipe = contest->best;
    recipe.offset = rgb4_all(INFINITY);
    for (size_t k = 0; k < samples.count; k++)
        recipe.offset = rgb4_min(rgb4_load(samples.at[k].value), recipe.offset);
    recipe.offset = rgb4_clamp(recipe.offset, 0, 1e20f) * 0.999f;
    recipe.regression.moves_offset = true;
    recipe.regression.refinements = 0;
    if (is_settled(contest) || !brdf_contest_try(contest, &recipe, BRDF_FROM_SCRATCH, 0.95))
        return false;
    recipe.regression.refinements = 5;
    brdf_contest_try(contest, &recipe, BRDF_FROM_BEST, 1);
    contest->best.regression.refinements = 2;
    return true;
}

typedef void (*adjustment)(brdf_recipe *recipe, float factor);

static void adjust_smoothness(brdf_recipe *recipe, float factor) {
    recipe->regression.smoothness *= factor;
}

static void adjust_highlight(brdf_recipe *recipe, float factor) {
    for (int m = 0; m < recipe->layout.count; m++)
        for (int k = 0; k < recipe->layout.maps[m].axis_count; k++) {
            brdf_axis *axis = &recipe->layout.maps[m].axes[k];
            if (axis->stretch > 0)
                axis->stretch = brdf_rounded_stretch(axis->stretch * factor);
        }
}

/* Multiplies by `factor` while that lowers the error to `bar` times what it was; failing that, divides. */
static void tune(brdf_contest *contest, adjustment adjust, float factor, double bar) {
    enum { MOST_STEPS = 6 };
    for (int direction = 0, steps = 0; direction < 2 && !steps; direction++)
        for (; steps < MOST_STEPS && !is_settled(contest); steps++) {
            brdf_recipe recipe = contest->best;
            adjust(&recipe, direction ? 1 / factor : factor);
            if (!brdf_contest_try(contest, &recipe, BRDF_FROM_BEST, bar))
                break;
        }
}

static bool try_proposal(brdf_contest *contest, size_t texels, float boldness, double bar) {
    brdf_recipe recipe = contest->best;
    contest->failed =
        contest->failed || !brdf_propose_layout(&contest->fits[0], brdf_contest_samples(contest), texels,
                                                boldness, &recipe.layout, contest->pool, contest->error);
    return brdf_contest_try(contest, &recipe, BRDF_FROM_BEST, bar);
}

static void adapt(brdf_contest *contest, size_t texels, int rounds, float boldness) {
    for (int round = 0; round < rounds && boldness > 0.1f && !is_settled(contest); round++)
        if (!try_proposal(contest, texels, boldness, 1))
            boldness *= 0.5f;
}

/* Every map costs a look-up at each pixel, so the smallest goes if the others do as well with its texels. */
static bool try_dropping(brdf_contest *contest, size_t texels) {
    brdf_recipe recipe = contest->best;
    brdf_projection *maps = recipe.layout.maps;
    int smallest = -1;
    for (int m = 0; m < recipe.layout.count; m++)
        if (maps[m].axis_count == 2 &&
            (smallest < 0 || brdf_projection_texels(&maps[m]) < brdf_projection_texels(&maps[smallest])))
            smallest = m;
    if (recipe.layout.count < 3 || smallest < 0 || brdf_projection_texels(&maps[smallest]) * 16 > texels)
        return false;
    memmove(&maps[smallest], &maps[smallest + 1], (size_t)(--recipe.layout.count - smallest) * sizeof *maps);
    brdf_layout_resize(&recipe.layout, texels);
    return brdf_contest_try(contest, &recipe, BRDF_FROM_SCRATCH, 1.01);
}

static void choose_start_and_offset(brdf_contest *contest, const brdf_plan *plan, bool isotropic,
                                    budget_kind kind, size_t texels) {
    brdf_recipe recipe = brdf_first_recipe(plan, &plan->layout);
    try_starts(contest, &recipe, isotropic, kind, texels, false);
    if (try_base(contest)) {
        recipe = contest->best;
        recipe.offset = contest->fits[0].offset;
        try_starts(contest, &recipe, isotropic, kind, texels, true);
    }
}

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

/* Most choices are made on a pilot: fewer samples, and fewer texels to match. */
static void search_among_many(brdf_contest *contest, const brdf_plan *plan, bool isotropic, size_t texels) {
    size_t pilot_texels = least(texels, P("PT", PILOT_SAMPLES / SAMPLES_PER_TEXEL));
    contest->sample_limit = P("PN", PILOT_SAMPLES);
    choose_start_and_offset(contest, plan, isotropic, texels <= SMALL_BUDGET ? SMALL : LARGE_BUDGET,
                            pilot_texels);
    adapt(contest, pilot_texels, P("R1", 5), 1);
    while (try_dropping(contest, pilot_texels))
        continue;
    if (P("PS", 0))
        tune(contest, adjust_smoothness, 0.2f, 0.99);
    contest->sample_limit = SIZE_MAX / 2;
    try_proposal(contest, texels, 0.3f, INFINITY);
    adapt(contest, texels, P("R2", 2), 0.5f);
}

bool brdf_search(brdf_contest *contest, const brdf_plan *plan, const brdf_training *training,
                 bool isotropic) {
    size_t supported = contest->folds->fitted[0].count / SAMPLES_PER_TEXEL;
    contest->sample_limit = SIZE_MAX / 2;
    if (plan->layout.count) {
        brdf_recipe recipe = brdf_first_recipe(plan, &plan->layout);
        brdf_contest_try(contest, &recipe, BRDF_FROM_SCRATCH, 1);
        if (plan->has_offset)
            try_base(contest);
    } else if (supported >= least(plan->texels, PILOT_SAMPLES / SAMPLES_PER_TEXEL)) {
        search_among_many(contest, plan, isotropic, plan->texels);
    } else {
        choose_start_and_offset(contest, plan, isotropic, FEW_SAMPLES, plan->texels);
        tune(contest, adjust_highlight, 0.4f, 0.98);
    }
    if (plan->smoothness == 0 && P("FS", 1))
        tune(contest, adjust_smoothness, training->scattered ? 3 : 0.2f, 0.99);
    return !contest->failed;
}
