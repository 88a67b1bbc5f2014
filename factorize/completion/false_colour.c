/* Toward grazing, a surface's reflection tends to white (Fresnel). Interference can shift its hue instead,
 * but that grows with the square of the sine of theta_d, and so is half done by 45 degrees. So where the hue
 * holds still up to there, a highlight beyond it lies between white and the hues seen so far, and any other
 * colour is the instrument's. */
#include "factorize/completion/false_colour.h"

#include "common/memory.h"
#include "factorize/analysis/evaluator.h"
#include "factorize/analysis/floor.h"
#include "factorize/completion/profile.h"

#include <string.h>

/* Colours are averaged in cells, so that noise and colour fringes at a highlight's edge cancel. A cell spans
 * 5 degrees of theta_d, the angle between the light and the half vector, and a band of distance from the
 * mirror direction. */
enum { STEP_DEGREES = 5, STEEP_STEPS = 5, MIDDLE_STEPS = 9, BANDS = 8, LEAST_IN_A_CELL = 4, DIRECTIONS = 16 };

/* In the logarithm of a ratio of channels. Highlights of the RGL and MERL materials stray by less than the
 * first figure, or by less than the second times what they drift within the steeper zones. */
#define FALSE_HUE 0.35f
#define TIMES_THE_DRIFT 5

/* Once some readings are false, all that are moved by this much are counted. */
#define VISIBLE_HUE 0.15f

/* The floor of a hue is this share of the brightness, so that a channel near 0 does not decide it. */
#define HUE_FLOOR 0.15f

/* In times the usual reading: a highlight, and one that may be clipped. */
#define HIGHLIGHT_BRIGHTNESS 1.4f
#define CLIPPING_BRIGHTNESS 4

/* Darker readings, in floors, are noisy in hue. */
#define LEAST_BRIGHTNESS 3

/* Logarithms, with a mean of 0. */
static vec3 hue_of(const float rgb[3]) {
    float logs[3];
    for (int c = 0; c < 3; c++)
        logs[c] = brdf_floored_log(rgb[c] / brdf_brightness(rgb), HUE_FLOOR);
    const float mean = brdf_brightness(logs);
    return (vec3){logs[0] - mean, logs[1] - mean, logs[2] - mean};
}

static vec3 direction(int index) {
    const float angle = 2 * BRDF_PI_F * (float)index / DIRECTIONS, third = 2 * BRDF_PI_F / 3;
    return vec3_scale((vec3){cosf(angle), cosf(angle - third), cosf(angle + third)}, sqrtf(2 / 3.0f));
}

static int step_of(const brdf_sample *sample) {
    const float phase = brdf_find_distance(BRDF_BY_PHASE, vec3_load(sample->wi), vec3_load(sample->wo));
    return (int)(phase / (2 * STEP_DEGREES * BRDF_RADIANS_PER_DEGREE));
}

static int band_of(const brdf_sample *sample) {
    const float half = brdf_find_distance(BRDF_BY_HALF_ANGLE, vec3_load(sample->wi), vec3_load(sample->wo));
    return (int)min_float(BANDS * sqrtf(half / (BRDF_PI_F / 2)), BANDS - 1);
}

typedef struct survey {
    vec3 directions[DIRECTIONS];
    /* The convex hull of white and the hues seen, by how far it reaches in each direction: at steep angles,
     * and up to the middle ones. */
    float steep[DIRECTIONS], middle[DIRECTIONS];
    bool has_steep_highlight, has_middle_highlight;
    float usual; /* the geometric mean of the readings */
} survey;

typedef struct cell {
    vec3 sum;
    size_t count;
} cell;

/* A highlight counts even if one reading shows it. */
static void add_cell(survey *s, const cell *own, bool is_steep) {
    float rgb[3];
    vec3_store(rgb, own->sum);
    const bool is_highlight = brdf_brightness(rgb) > HIGHLIGHT_BRIGHTNESS * (float)own->count * s->usual;
    if (own->count < LEAST_IN_A_CELL && !is_highlight)
        return;
    *(is_steep ? &s->has_steep_highlight : &s->has_middle_highlight) |= is_highlight;
    for (int d = 0; d < DIRECTIONS; d++) {
        const float reach = vec3_dot(hue_of(rgb), s->directions[d]);
        s->steep[d] = is_steep ? max_float(reach, s->steep[d]) : s->steep[d];
        s->middle[d] = max_float(reach, s->middle[d]);
    }
}

static void take_survey(const brdf_completion_input *input, survey *s) {
    cell cells[MIDDLE_STEPS][BANDS] = {0};
    double logarithms = 0;
    for (const brdf_sample *sample = input->samples; sample < input->samples + input->count; sample++) {
        const float brightness = brdf_brightness(sample->value);
        logarithms += brdf_floored_log(brightness, input->floor) / (double)input->count;
        if (brightness < LEAST_BRIGHTNESS * input->floor || step_of(sample) >= MIDDLE_STEPS)
            continue;
        cell *own = &cells[step_of(sample)][band_of(sample)];
        *own = (cell){vec3_add(own->sum, vec3_load(sample->value)), own->count + 1};
    }
    *s = (survey){.usual = max_float((float)exp(logarithms), LEAST_BRIGHTNESS * input->floor)};
    for (int d = 0; d < DIRECTIONS; d++)
        s->directions[d] = direction(d);
    for (int step = 0; step < MIDDLE_STEPS; step++)
        for (int band = 0; band < BANDS; band++)
            add_cell(s, &cells[step][band], step < STEEP_STEPS);
}

/* Returns how far a grazing highlight's hue is outside those seen, and moves `rgb` to the nearest of them. */
static float pull_in(const survey *s, const brdf_sample *sample, float rgb[3]) {
    const float brightness = brdf_brightness(sample->value);
    if (brightness < s->usual || step_of(sample) < MIDDLE_STEPS)
        return 0;
    const vec3 own = hue_of(sample->value);
    vec3 moved = own;
    for (int sweep = 0; sweep < DIRECTIONS; sweep++)
        for (int d = 0; d < DIRECTIONS; d++)
            moved = vec3_sub(moved,
                             vec3_scale(s->directions[d],
                                        max_float(vec3_dot(moved, s->directions[d]) - s->middle[d], 0) / 2));
    const float distance = vec3_length(vec3_sub(moved, own)),
                raised[3] = {expf(moved.x), expf(moved.y), expf(moved.z)};
    for (int c = 0; c < 3 && distance > 0; c++)
        rgb[c] = brightness * (raised[c] / brdf_brightness(raised) * (1 + HUE_FLOOR) - HUE_FLOOR);
    return distance;
}

bool brdf_mend_false_colour(const brdf_completion_input *input, brdf_sample **mended, size_t *count,
                            brdf_error *error) {
    survey s;
    take_survey(input, &s);
    if (!s.has_steep_highlight || !s.has_middle_highlight)
        return true;
    float drift = 0;
    for (int d = 0; d < DIRECTIONS; d++)
        drift = max_float(s.middle[d] - s.steep[d], drift);
    size_t found = 0;
    for (size_t k = 0; k < input->count; k++) {
        found +=
            pull_in(&s, &input->samples[k], (float[3]){0}) > max_float(TIMES_THE_DRIFT * drift, FALSE_HUE) &&
            brdf_brightness(input->samples[k].value) > CLIPPING_BRIGHTNESS * s.usual;
    }
    if (found < LEAST_IN_A_CELL)
        return true;
    if (!(*mended = brdf_allocate_aligned(input->count, sizeof **mended, error)))
        return false;
    *count = 0;
    memcpy(*mended, input->samples, input->count * sizeof **mended);
    for (size_t k = 0; k < input->count; k++)
        *count += pull_in(&s, &input->samples[k], (*mended)[k].value) > VISIBLE_HUE;
    return true;
}
