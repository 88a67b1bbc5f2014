/* The nearest standard material, by least squares. A material is seen under lamps and under the sky, so the
 * residuals are the difference in brightness under one lamp, for many pairs of directions, and the difference
 * in albedo, for each view. All parameters are fitted first, and then what adds little is taken away.
 *
 * The constants were chosen on 22 files of the RGL database, whose median sphere changes little with them. */
#include "common/memory.h"
#include "factorize/solver/lapack.h"
#include "factorize/solver/least_squares.h"
#include "factorize/standard/hemisphere.h"
#include "factorize/standard/standard.h"

#include <string.h>

enum {
    VIEWS = 12,
    LAMPS = 192,
    MOST_STEPS = 40,
    COUNT = BRDF_STANDARD_PARAMETERS,
    SPECULAR_COUNT = 4, /* the strength and the colour */
    MOST_RESIDUALS = 3 * VIEWS * (LAMPS + 1) + SPECULAR_COUNT
};

/* The light from elsewhere, beside which a lamp of irradiance 1 is seen. */
#define FILL_LIGHT 0.03f
/* The weight that all lamps share evenly, beside that of their solid angles: a sharp highlight is small, and
 * still catches the eye. */
#define HIGHLIGHT_WEIGHT 0.03f
#define ALBEDO_WEIGHT 0.4f
/* A specular colour can imitate a metal. This pulls it toward white, just enough to prefer the metal. */
#define SPECULAR_PULL 0.001f
/* A simpler material may cost this share more, and the square of this difference in brightness. */
#define SLACK 0.1
#define UNSEEN_DIFFERENCE 0.01
/* As in brdf_bounded_problem. */
#define SETTLED 2e-3

/* glTF's ranges, less roughnesses that are too small for the lamps to resolve. A specular colour of 25
 * reflects everything. */
static const float LEAST[COUNT] = {[BRDF_ROUGHNESS] = 0.02f,
                                   [BRDF_ANISOTROPY_ROTATION] = -2 * BRDF_PI_F,
                                   [BRDF_CLEARCOAT_ROUGHNESS] = 0.02f,
                                   [BRDF_SHEEN_ROUGHNESS] = 0.2f};
static const float MOST[COUNT] = {1, 1, 1, 1, 1, 1, 25, 25, 25, 1, 2 * BRDF_PI_F, 1, 1, 1, 1, 1, 1};

/* Each holds `count` parameters from `first`. They are tried in this order. */
static const struct simplification {
    int first, count;
    float values[6];
} simplifications[] = {
    {BRDF_ANISOTROPY, 2, {0, 0}},
    {BRDF_SHEEN_COLOUR, 4, {0, 0, 0, 1}},
    {BRDF_CLEARCOAT, 2, {0, 1}},
    {BRDF_METALLIC, 6, {0, 1, 0, 1, 1, 1}}, /* matte */
    {BRDF_SPECULAR, SPECULAR_COUNT, {1, 1, 1, 1}},
    {BRDF_METALLIC, 1, {0}},
    {BRDF_METALLIC, 1, {1}},
};

typedef struct lamp {
    vec3 wi;
    float irradiance; /* from its part of an even sky */
    float weight, brightness[3];
} lamp;

typedef struct view {
    vec3 wo;
    int lamp_count;
    lamp lamps[LAMPS];
    float albedo[3];
} view;

typedef struct observations {
    view views[VIEWS];
    float rotation; /* the direction in which the highlight is longest */
    float workspace[(COUNT + 1) * MOST_RESIDUALS];
} observations;

typedef struct candidate {
    float x[COUNT], least[COUNT], most[COUNT];
    double cost;
} candidate;

static float brightness(float radiance) {
    return logf(radiance + FILL_LIGHT);
}

/* A lamp counts less the farther it is behind the object, where pictures rarely have one. */
static float lamp_weight(vec3 wi, vec3 wo, float solid_angle) {
    float share = solid_angle / (2 * BRDF_PI_F) + HIGHLIGHT_WEIGHT / LAMPS;
    return (1 + vec3_dot(wi, wo)) * sqrtf(share / (3 * VIEWS));
}

/* The views are spread as a sphere's pixels are. */
static void observe(brdf_evaluator target, observations *seen) {
    double elongation[2] = {0};
    for (int v = 0; v < VIEWS; v++) {
        view *own = &seen->views[v];
        own->wo = vec3_from_angles(asin(sqrt((v + 0.5) / VIEWS)), BRDF_GOLDEN_ANGLE * v);
        for (int k = 0; k < LAMPS; k++) {
            vec3 wi;
            float f[3], solid_angle = brdf_hemisphere_point(own->wo, k, LAMPS, &wi);
            if (!(solid_angle > 0) || !target.value(target.context, wi, own->wo, f))
                continue;
            lamp *next = &own->lamps[own->lamp_count++];
            *next = (lamp){wi, wi.z * solid_angle, .weight = lamp_weight(wi, own->wo, solid_angle)};
            double half_azimuth = atan2f(wi.y + own->wo.y, wi.x + own->wo.x);
            for (int c = 0; c < 3; c++) {
                next->brightness[c] = brightness(f[c] * wi.z);
                own->albedo[c] += f[c] * next->irradiance;
                elongation[0] += f[c] * next->irradiance * cos(2 * half_azimuth);
                elongation[1] += f[c] * next->irradiance * sin(2 * half_azimuth);
            }
        }
    }
    seen->rotation = (float)atan2(elongation[1], elongation[0]) / 2;
}

static void find_residuals(const void *context, const float *x, float *residuals) {
    const observations *seen = context;
    brdf_standard standard;
    memcpy(standard.x, x, sizeof standard.x);
    brdf_standard_prepare(&standard);
    for (const view *own = seen->views; own < seen->views + VIEWS; own++) {
        float albedo[3] = {0};
        for (const lamp *at = own->lamps; at < own->lamps + own->lamp_count; at++) {
            float f[3];
            brdf_standard_value(&standard, at->wi, own->wo, f);
            for (int c = 0; c < 3; c++) {
                *residuals++ = at->weight * (brightness(f[c] * at->wi.z) - at->brightness[c]);
                albedo[c] += f[c] * at->irradiance;
            }
        }
        for (int c = 0; c < 3; c++)
            *residuals++ =
                ALBEDO_WEIGHT / sqrtf(3 * VIEWS) * (brightness(albedo[c]) - brightness(own->albedo[c]));
    }
    for (int k = 0; k < SPECULAR_COUNT; k++)
        *residuals++ = SPECULAR_PULL * (x[BRDF_SPECULAR + k] - 1);
}

/* A dielectric or a metal, with the sharper highlight in the coat or the base. */
static const struct start {
    float metallic, roughness, clearcoat_roughness;
} starts[] = {{0, 0.6f, 0.15f}, {1, 0.5f, 0.1f}, {0, 0.2f, 0.5f}, {1, 0.15f, 0.4f}};

static void set_start(const observations *seen, const struct start *start, float *x) {
    for (int c = 0; c < 3; c++) {
        x[BRDF_BASE_COLOUR + c] = seen->views[0].albedo[c];
        x[BRDF_SPECULAR_COLOUR + c] = 1;
        x[BRDF_SHEEN_COLOUR + c] = 0.05f;
    }
    x[BRDF_METALLIC] = start->metallic;
    x[BRDF_ROUGHNESS] = start->roughness;
    x[BRDF_SPECULAR] = 1;
    x[BRDF_ANISOTROPY] = 0.2f;
    x[BRDF_ANISOTROPY_ROTATION] = seen->rotation;
    x[BRDF_CLEARCOAT] = 0.5f;
    x[BRDF_CLEARCOAT_ROUGHNESS] = start->clearcoat_roughness;
    x[BRDF_SHEEN_ROUGHNESS] = 0.6f;
}

/* Fits within the bounds of `own`: from where it is, and then from each start until the cost is `enough`. */
static candidate fit(brdf_bounded_problem problem, candidate own, size_t first_start, double enough) {
    problem.least = own.least;
    problem.most = own.most;
    own.cost = brdf_minimize_squares(&problem, own.x);
    candidate best = own;
    for (size_t k = first_start; k < BRDF_COUNT(starts) && best.cost > enough; k++) {
        set_start(problem.context, &starts[k], own.x);
        own.cost = brdf_minimize_squares(&problem, own.x);
        if (own.cost < best.cost)
            best = own;
    }
    return best;
}

/* False if that would undo an earlier simplification. */
static bool hold(candidate *own, const struct simplification *simplification) {
    for (int k = 0, at = simplification->first; k < simplification->count; k++, at++) {
        if (own->least[at] == own->most[at])
            return false;
        own->least[at] = own->most[at] = simplification->values[k];
    }
    return true;
}

static candidate search(brdf_bounded_problem problem) {
    candidate best;
    memcpy(best.least, LEAST, sizeof LEAST);
    memcpy(best.most, MOST, sizeof MOST);
    set_start(problem.context, &starts[0], best.x);
    best = fit(problem, best, 1, 0);
    double allowed = best.cost * (1 + SLACK) + UNSEEN_DIFFERENCE * UNSEEN_DIFFERENCE;
    for (size_t k = 0; k < BRDF_COUNT(simplifications); k++) {
        candidate simpler = best;
        if (hold(&simpler, &simplifications[k]) &&
            (simpler = fit(problem, simpler, 0, allowed)).cost <= allowed)
            best = simpler;
    }
    return best;
}

bool brdf_nearest_standard(brdf_evaluator target, brdf_standard *nearest, brdf_pool *pool,
                           brdf_error *error) {
    observations *seen = brdf_allocate(1, sizeof *seen, error);
    if (!seen || !brdf_lapack_open(error)) {
        free(seen);
        return false;
    }
    observe(target, seen);
    size_t residual_count = SPECULAR_COUNT;
    for (int v = 0; v < VIEWS; v++)
        residual_count += 3 * ((size_t)seen->views[v].lamp_count + 1);
    candidate best = search((brdf_bounded_problem){.find_residuals = find_residuals,
                                                   .context = seen,
                                                   .residual_count = residual_count,
                                                   .unknown_count = COUNT,
                                                   .most_steps = MOST_STEPS,
                                                   .settled = SETTLED,
                                                   .workspace = seen->workspace,
                                                   .pool = pool});
    brdf_lapack_close();
    free(seen);
    memcpy(nearest->x, best.x, sizeof best.x);
    nearest->x[BRDF_ANISOTROPY_ROTATION] = remainderf(best.x[BRDF_ANISOTROPY_ROTATION], BRDF_PI_F);
    brdf_standard_prepare(nearest);
    return true;
}
