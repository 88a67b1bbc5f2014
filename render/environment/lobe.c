#include "render/environment/lobe.h"

#include "material/material.h"

/* Of the points, over the highlight's width. 0.4 gains 2 dB in docs/lighting.md, for half as many again. */
#define RELATIVE_SPACING 0.5f

/* Points that would be closer than this are thinned, by up to half. A near mirror is shaded at every pixel,
 * so its preview would otherwise take 15 times as long as under lamps. */
#define MIRROR_SPACING 0.012f

#define NARROWEST 0.002f /* finer than a texel of the sharpest picture */
#define WIDEST 0.8f
#define FAINTEST 1.05f /* of a peak over its surroundings; a lower one is no highlight */
#define REACH 1.4f     /* a half vector that tilts further reflects hardly any wo above the horizon */

enum { WIDTH_STEPS = 48, AZIMUTHS = 24 };

static vec3 half_vector_at(float x, float y) {
    float square = (x * x + y * y) / 4;
    return vec3_scale((vec3){x, y, 1 - square}, 1 / (1 + square));
}

/* The two directions lie to either side of the half vector's tilt, so that they sink equally. */
static float brightness_at(const brdf_object *object, float tilt, float cosine, float sine) {
    vec3 h = half_vector_at(tilt * cosine, tilt * sine), side = {-0.6f * sine, 0.6f * cosine, 0};
    vec3 wi = vec3_add(vec3_scale(h, 0.8f), side), wo = vec3_sub(vec3_scale(h, 0.8f), side);
    float f[3];
    if (object->material) {
        float turn_cosine = cosf(object->material->turn), turn_sine = sinf(object->material->turn);
        brdf_material_value(object->material, turn_about_normal(wi, turn_cosine, turn_sine),
                            turn_about_normal(wo, turn_cosine, turn_sine), f);
    } else {
        object->reference(object->reference_context, wi, wo, f);
    }
    return max_float(f[0] + f[1] + f[2], 0);
}

/* The tilt at which f has made three quarters of its fall, which for GGX is the roughness. */
static float width_along(const brdf_object *object, float azimuth) {
    const float cosine = cosf(azimuth), sine = sinf(azimuth),
                growth = powf(WIDEST / NARROWEST, 1.0f / (WIDTH_STEPS - 1));
    float values[WIDTH_STEPS], tilt = NARROWEST, least = INFINITY;
    for (int k = 0; k < WIDTH_STEPS; k++, tilt *= growth) {
        values[k] = brightness_at(object, tilt, cosine, sine);
        least = min_float(values[k], least);
    }
    float level = least + (values[0] - least) / 4;
    if (!(values[0] > FAINTEST * least))
        return WIDEST;
    int k = 1;
    while (values[k] > level)
        k++;
    return NARROWEST * powf(growth, (float)k - (level - values[k]) / (values[k - 1] - values[k]));
}

/* A Fibonacci lattice, warped to the density 1 / (1 + u^2 + v^2) of u = p_a / a and v = p_b / b: evenly in
 * asinh v, and then in atan(u / sqrt(1 + v^2)). */
static void place_samples(float a, float b, float azimuth, float widest, brdf_lobe *lobe) {
    float most = widest * widest / lobe->cell, step = lobe->cell / (BRDF_PI_F * a * b);
    int last = (int)(asinhf(min_float(sqrtf(most), REACH / b)) / step);
    lobe->count = 0;
    for (int k = -last; k <= last; k++) {
        float v = sinhf((float)k * step);
        float u = sqrtf(1 + v * v) * (float)tan(BRDF_PI * remainder(k * (sqrt(5) - 1) / 2, 1));
        float growth = 1 + u * u + v * v, square = a * u * a * u + b * v * b * v;
        if (growth > most || square > REACH * REACH)
            continue;
        vec3 h = turn_about_normal(half_vector_at(a * u, b * v), cosf(azimuth), sinf(azimuth));
        lobe->samples[lobe->count++] = (brdf_lobe_sample){
            h, lobe->cell * growth / ((1 + square / 4) * (1 + square / 4)), lobe->cell * growth};
    }
}

/* The narrow width `a` lies along the azimuth. */
typedef struct ellipse {
    float a, b, azimuth;
} ellipse;

static ellipse measure_ellipse(const brdf_object *object) {
    /* An ellipse has 1 / width^2 = mean + swing x cos 2 (azimuth - its narrow axis). */
    float along = 0, across = 0;
    for (int k = 0; k < AZIMUTHS; k++) {
        float azimuth = BRDF_PI_F * (float)k / AZIMUTHS, width = width_along(object, azimuth);
        along += cosf(2 * azimuth) / (width * width);
        across += sinf(2 * azimuth) / (width * width);
    }
    const float azimuth = atan2f(across, along) / 2, a = width_along(object, azimuth);
    return (ellipse){a, max_float(width_along(object, azimuth + BRDF_PI_F / 2), a), azimuth};
}

static brdf_lobe_shape shape_of(ellipse e, float scale) {
    const float cosine = cosf(e.azimuth), sine = sinf(e.azimuth), narrow = scale / (e.a * e.a),
                wide = scale / (e.b * e.b);
    return (brdf_lobe_shape){narrow * cosine * cosine + wide * sine * sine,
                             2 * (narrow - wide) * cosine * sine,
                             narrow * sine * sine + wide * cosine * cosine};
}

brdf_lobe_shape brdf_find_lobe_shape(const brdf_object *object) {
    const ellipse e = measure_ellipse(object);
    return shape_of(e, e.a < WIDEST);
}

void brdf_find_lobe(const brdf_object *object, float widest, brdf_lobe *lobe) {
    const ellipse e = measure_ellipse(object);
    const float a = e.a, b = e.b;
    lobe->object = object;
    /* The blur is round, so a long highlight needs more points than a round one, as far as there is room. */
    float cell = RELATIVE_SPACING * RELATIVE_SPACING * a * sqrtf(a * b);
    lobe->cell = max_float(clamp_float(MIRROR_SPACING * MIRROR_SPACING, cell, 2 * cell),
                           2 * BRDF_PI_F * a * b * asinhf(REACH / b) / (BRDF_MAX_LOBE_SAMPLES - 2));
    const brdf_lobe_shape shape = shape_of(e, lobe->cell);
    lobe->xx = shape.xx, lobe->xy = shape.xy, lobe->yy = shape.yy;
    place_samples(a, b, e.azimuth, widest, lobe);
}
