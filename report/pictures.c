#include "common/png_codec.h"
#include "common/srgb.h"
#include "factorize/analysis/pairs.h"
#include "factorize/export/half_difference.h"
#include "report/report_parts.h"

#include <string.h>

enum {
    SPHERE_SIDE = 384,
    SLICE_SIDE = 256,
    DOUBT_SIDE = 96,
    GAPS_SIDE = 128,
    METER_SIDE = 24,
    MOST_STOPS = 5,
    RANGE_PAIRS = 4096
};

/* Seen from +z. The first is the one that the live view lets the reader drag. */
static const struct light {
    vec3 direction;
    float irradiance;
} lights[] = {{{-0.5f, 0.6f, 0.62f}, 2.3f}, {{0.85f, 0.25f, 0.1f}, 0.8f}, {{0.2f, -0.7f, 0.68f}, 0.35f}};

/* In sRGB: too dark, right, too bright. */
static const float difference_colours[3][3] = {{84, 168, 255}, {52, 55, 62}, {255, 146, 66}};
/* In sRGB, for expected errors of 0, half of MOST_DOUBT, and that or more. */
static const float doubt_colours[3][3] = {{40, 46, 62}, {178, 74, 110}, {255, 224, 138}};
#define MOST_DOUBT 0.693f /* a factor of 2 */

static const unsigned char gap_colour[3] = {232, 163, 61};

typedef struct pixel {
    float fit[3], source[3];
    float error;   /* of the worst channel, over what was measured; NaN if nothing was */
    float opacity; /* 0: outside the figure */
} pixel;

/* What a pixel shows: the sum of f x weight over these pairs. */
typedef struct pairs {
    size_t count;
    vec3 wi[BRDF_COUNT(lights)], wo;
    float weight[BRDF_COUNT(lights)];
    float opacity;
} pairs;

/* x and y run from 0 to 1, y upward, and `step` is a pixel. */
typedef pairs (*figure)(float x, float y, float step);

typedef struct comparison {
    const brdf_subject *subject;
    int side;
    figure pairs_at;
    void (*tone)(const float value[3], float gain, float srgb[3]);
    float gain;
    pixel *pixels;
} comparison;

static unsigned char to_byte(float fraction) {
    return (unsigned char)(255 * clamp_float(fraction, 0, 1) + 0.5f);
}

static json_t *picture(const unsigned char *rgba, int width, int height) {
    brdf_buffer png = {0};
    brdf_png_encode(&png, rgba, width, height, 4, 8);
    json_t *url = brdf_report_base64("data:image/png;base64,", &png);
    brdf_buffer_release(&png);
    return url;
}

static void shade(const brdf_subject *subject, const pairs *seen, pixel *out) {
    const vec3 *wi = seen->wi, wo = seen->wo;
    const float *weight = seen->weight;
    float measured[2][3] = {{0}}, total = 0;
    for (size_t k = 0; k < seen->count; k++) {
        float fit[3], source[3] = {0};
        brdf_material_value(subject->material, wi[k], wo, fit);
        float share =
            subject->source && brdf_source_value(subject->source, wi[k], wo, source) ? weight[k] : 0;
        total += share;
        for (int c = 0; c < 3; c++) {
            out->fit[c] += fit[c] * weight[k];
            out->source[c] += source[c] * weight[k];
            measured[0][c] += fit[c] * share;
            measured[1][c] += source[c] * share;
        }
    }
    out->error = total > 0 ? 0 : NAN;
    for (int c = 0; c < 3 && total > 0; c++) {
        float error = brdf_log_ratio(measured[0][c] / total, measured[1][c] / total, subject->floor);
        out->error = fabsf(error) > fabsf(out->error) ? error : out->error;
    }
}

/* Outside the sphere, the pairs are those of its rim. */
static pairs on_sphere(float x, float y, float step) {
    float u = 2 * x - 1, v = 2 * y - 1, radius = hypotf(u, v), inward = min_float(0.9995f / radius, 1);
    vec3 normal = {u * inward, v * inward, sqrtf(1 - radius * radius * inward * inward)};
    vec3 tangent = vec3_unit((vec3){normal.z, 0, -normal.x}), bitangent = vec3_cross(normal, tangent);
    pairs seen = {.wo = {tangent.z, bitangent.z, normal.z},
                  .opacity = clamp_float((1 - radius) / (2 * step) + 0.5f, 0, 1)};
    for (size_t k = 0; k < BRDF_COUNT(lights); k++) {
        vec3 light = vec3_unit(lights[k].direction);
        vec3 wi = {vec3_dot(light, tangent), vec3_dot(light, bitangent), vec3_dot(light, normal)};
        seen.wi[seen.count] = wi;
        seen.weight[seen.count] = wi.z * lights[k].irradiance;
        seen.count += wi.z > 0;
    }
    return seen;
}

/* theta_h runs across as a square, to open up the highlight, and theta_d up, at phi_d = 90 degrees. */
static pairs on_slice(float x, float y, float step) {
    (void)step;
    pairs seen = {.weight = {1}, .opacity = 1};
    pair_from_half_difference(vec3_from_angles(BRDF_PI / 2 * x * x, 0),
                              vec3_from_angles(BRDF_PI / 2 * y, BRDF_PI / 2), seen.wi, &seen.wo);
    seen.count = seen.wi[0].z > 0;
    return seen;
}

static pairs pairs_of_pixel(figure pairs_at, int side, size_t row, size_t column) {
    float step = 1 / (float)side;
    return pairs_at(((float)column + 0.5f) * step, 1 - ((float)row + 0.5f) * step, step);
}

static float brightest(const float rgb[3]) {
    return max_float(rgb[0], max_float(rgb[1], rgb[2]));
}

static void tone_as_camera(const float value[3], float gain, float srgb[3]) {
    for (int c = 0; c < 3; c++)
        srgb[c] = srgb_encode(value[c] * gain);
}

/* Brightness by the logarithm of f, over four decades, with the hue kept. */
static void tone_as_logarithm(const float value[3], float gain, float srgb[3]) {
    const float darkest = 0.002f, lightest = 20;
    float most = max_float(brightest(value), 1e-12f);
    float level = min_float(log1pf(most * gain / darkest) / log1pf(lightest / darkest), 1);
    for (int c = 0; c < 3; c++)
        srgb[c] = level * srgb_encode(value[c] / most);
}

static void shade_row(void *context, size_t row, int worker) {
    (void)worker;
    const comparison *job = context;
    pixel *out = job->pixels + row * (size_t)job->side;
    for (size_t column = 0; column < (size_t)job->side; column++, out++) {
        const pairs seen = pairs_of_pixel(job->pairs_at, job->side, row, column);
        out->opacity = seen.opacity;
        if (seen.opacity > 0)
            shade(job->subject, &seen, out);
    }
}

/* The fewest whole stops that make a tenth of the sphere reasonably bright, so that a black paint shows. */
static int choose_exposure(const brdf_material *material) {
    pixel pixels[METER_SIDE * METER_SIDE] = {0};
    comparison job = {&(brdf_subject){.material = material}, METER_SIDE, on_sphere, .pixels = pixels};
    brdf_pool_run(NULL, METER_SIDE, shade_row, &job);
    int stops = 0;
    for (; stops < MOST_STOPS; stops++) {
        size_t bright = 0;
        for (size_t k = 0; k < BRDF_COUNT(pixels); k++)
            bright += ldexpf(brightest(pixels[k].fit), stops) > 0.2f;
        if (bright > BRDF_COUNT(pixels) / 12)
            break;
    }
    return stops;
}

/* The ratio at the ends of the colour scale: the least round one that holds all but the worst 4%. */
static float choose_range(const pixel *pixels, size_t count) {
    static const float ratios[] = {1.005f, 1.02f, 1.05f, 1.1f, 1.25f, 1.5f, 2, 4, 10};
    size_t choice = 0;
    for (; choice + 1 < BRDF_COUNT(ratios); choice++) {
        size_t outside = 0;
        float limit = logf(ratios[choice]);
        for (size_t k = 0; k < count; k++)
            outside += fabsf(pixels[k].error) > limit;
        if (outside < count / 25)
            break;
    }
    return ratios[choice];
}

/* `position` runs from -1 to 1 over the three colours. */
static void tone_on_scale(const float colours[3][3], float position, float srgb[3]) {
    const float *end = colours[position < 0 ? 0 : 2];
    for (int c = 0; c < 3; c++)
        srgb[c] = mix_float(colours[1][c], end[c], min_float(fabsf(position), 1)) / 255;
}

static void tone_as_hatching(size_t diagonal, float srgb[3]) {
    srgb[0] = srgb[1] = srgb[2] = diagonal % 10 < 2 ? 0.42f : 0.13f;
}

static json_t *compare(comparison job) {
    enum { FIT, SOURCE, DIFFERENCE, PANELS };
    size_t side = (size_t)job.side, count = side * side;
    job.pixels = brdf_allocate(count, sizeof *job.pixels, NULL);
    unsigned char *rgba = job.pixels ? brdf_allocate(count, 4, NULL) : NULL;
    if (!rgba) {
        free(job.pixels);
        return NULL;
    }
    brdf_pool_run(job.subject->pool, side, shade_row, &job);
    float range = choose_range(job.pixels, count), per_range = 1 / logf(range);
    json_t *panels[PANELS] = {json_null(), json_null(), json_null()};
    bool has_gaps = false;
    for (int panel = 0; panel < (job.subject->source ? PANELS : 1); panel++) {
        for (size_t k = 0; k < count; k++) {
            const pixel *at = &job.pixels[k];
            float srgb[3] = {0};
            has_gaps |= isnan(at->error);
            if (panel != FIT && isnan(at->error))
                tone_as_hatching(k % side + k / side, srgb);
            else if (at->opacity > 0 && panel == DIFFERENCE)
                tone_on_scale(difference_colours, at->error * per_range, srgb);
            else if (at->opacity > 0)
                job.tone(panel == FIT ? at->fit : at->source, job.gain, srgb);
            for (size_t c = 0; c < 4; c++)
                rgba[4 * k + c] = to_byte(c < 3 ? srgb[c] : at->opacity);
        }
        panels[panel] = picture(rgba, job.side, job.side);
    }
    free(rgba);
    free(job.pixels);
    return json_pack("{so so so sf sb}", "fit", panels[FIT], "source", panels[SOURCE], "difference",
                     panels[DIFFERENCE], "range", (double)range, "gaps", has_gaps);
}

typedef struct doubt_job {
    const brdf_subject *subject;
    figure pairs_at;
    unsigned char *rgba;
} doubt_job;

/* Each pair's expected error counts by the light that it adds to the pixel. */
static void shade_doubt_row(void *context, size_t row, int worker) {
    (void)worker;
    const doubt_job *job = context;
    for (size_t column = 0; column < DOUBT_SIDE; column++) {
        const pairs seen = pairs_of_pixel(job->pairs_at, DOUBT_SIDE, row, column);
        float errors = 0, total = 1e-30f, rgb[3];
        for (size_t k = 0; k < seen.count; k++) {
            brdf_material_value(job->subject->material, seen.wi[k], seen.wo, rgb);
            const float light = seen.weight[k] * (brightest(rgb) + job->subject->floor);
            errors +=
                light * (float)sqrt(brdf_expected_square(job->subject->expectation, seen.wi[k], seen.wo));
            total += light;
        }
        tone_on_scale(doubt_colours, 2 * errors / total / MOST_DOUBT - 1, rgb);
        for (size_t c = 0; c < 4; c++)
            job->rgba[4 * (row * DOUBT_SIDE + column) + c] = c < 3 ? to_byte(rgb[c]) : 255;
    }
}

static json_t *draw_doubt(const brdf_subject *subject, figure pairs_at) {
    doubt_job job = {subject, pairs_at, brdf_allocate((size_t)DOUBT_SIDE * DOUBT_SIDE, 4, NULL)};
    if (!job.rgba)
        return NULL;
    brdf_pool_run(subject->pool, DOUBT_SIDE, shade_doubt_row, &job);
    json_t *url = picture(job.rgba, DOUBT_SIDE, DOUBT_SIDE);
    free(job.rgba);
    return url;
}

/* Almost no pixel of a sparse source was measured, so the expected error takes the place of its picture. */
static json_t *describe_panels(comparison job) {
    const brdf_subject *subject = job.subject;
    if (!subject->expectation || subject->expectation->measurement->coverage != BRDF_SPARSE)
        return compare(job);
    job.subject = &(brdf_subject){.material = subject->material, .pool = subject->pool};
    json_t *panels = compare(job);
    if (!json_object_set_new(panels, "doubt", draw_doubt(subject, job.pairs_at)))
        return panels;
    json_decref(panels);
    return NULL;
}

static json_t *describe_colours(const float colours[3][3]) {
    return json_pack("[ooo]", brdf_json_triple(colours[0]), brdf_json_triple(colours[1]),
                     brdf_json_triple(colours[2]));
}

/* The least and the greatest logarithm that pairs of directions find. The map's own bounds come from its
 * corners, which few directions or none reach. */
static void find_range(const brdf_map *map, float *low, float *high) {
    const brdf_axis *axes = map->projection.axes;
    *low = INFINITY;
    *high = -INFINITY;
    for (size_t k = 0; k < RANGE_PAIRS; k++) {
        vec3 wi, wo;
        brdf_coordinates found;
        float rgb[3] = {0};
        brdf_direction_pair(BRDF_PAIRS_TO_JUDGE, k, &wi, &wo);
        brdf_find_coordinates(wi, wo, &found);
        brdf_map_add_lookup(map, brdf_axis_position(&axes[0], found.at[0][axes[0].coordinate]),
                            brdf_axis_position(&axes[1], found.at[0][axes[1].coordinate]), rgb);
        *low = min_float(min_float(rgb[0], rgb[1]), min_float(rgb[2], *low));
        *high = max_float(brightest(rgb), *high);
    }
}

/* Brightness is the logarithm, over one range for all channels. The second axis runs upward. */
static json_t *describe_map(const brdf_map *map) {
    const brdf_axis *axes = map->projection.axes;
    size_t width = (size_t)axes[0].size, height = (size_t)axes[1].size;
    unsigned char *rgba = brdf_allocate(width * height, 4, NULL);
    if (!rgba)
        return NULL;
    const float most_shown = 16;
    float low, high;
    find_range(map, &low, &high);
    float span = clamp_float(high - low, 1, most_shown);
    for (size_t k = 0; k < width * height; k++) {
        unsigned char *out = rgba + 4 * ((height - 1 - k / width) * width + k % width);
        for (size_t c = 0; c < 3; c++) {
            float logarithm =
                mix_float(map->low[c], map->high[c], (float)map->texels[3 * k + c] / BRDF_TEXEL_MAX);
            out[c] = to_byte(0.96f + 0.9f * (logarithm - high) / span);
        }
        out[3] = 255;
    }
    char name[BRDF_PROJECTION_NAME_SIZE];
    brdf_projection_name(&map->projection, name);
    json_t *list = json_array();
    for (int k = 0; k < map->projection.axis_count; k++)
        append_item(&list, json_pack("{ss si}", "name", brdf_coordinate_kinds[axes[k].coordinate].name,
                                     "size", axes[k].size));
    json_t *description =
        json_pack("{ss si so sf so}", "name", name, "product", map->projection.product, "axes", list, "span",
                  (double)(high - low), "picture", picture(rgba, axes[0].size, axes[1].size));
    free(rgba);
    return description;
}

json_t *brdf_report_pictures(const brdf_subject *subject) {
    json_t *maps = json_array(), *lamps = json_array();
    for (int m = 0; m < subject->material->map_count; m++)
        append_item(&maps, describe_map(&subject->material->maps[m]));
    for (size_t k = 0; k < BRDF_COUNT(lights); k++) {
        float direction[3];
        vec3_store(direction, vec3_unit(lights[k].direction));
        append_item(&lamps, json_pack("{so sf}", "direction", brdf_json_triple(direction), "irradiance",
                                      (double)lights[k].irradiance));
    }
    int stops = choose_exposure(subject->material);
    float gain = ldexpf(1, stops);
    return json_pack(
        "{so so si so so so so}", "maps", maps, "lights", lamps, "exposure", stops, "colours",
        describe_colours(difference_colours), "doubtColours", describe_colours(doubt_colours), "spheres",
        describe_panels((comparison){subject, SPHERE_SIDE, on_sphere, tone_as_camera, gain, NULL}), "slices",
        describe_panels((comparison){subject, SLICE_SIDE, on_slice, tone_as_logarithm, gain, NULL}));
}

/* The distance from the centre is theta_o. The light is on the left. */
json_t *brdf_report_gaps(const brdf_subject *subject, double theta_i, double phi_i, bool in_plane) {
    unsigned char *rgba = brdf_allocate((size_t)GAPS_SIDE * GAPS_SIDE, 4, NULL), *out = rgba;
    if (!rgba)
        return NULL;
    vec3 wi = vec3_from_angles(theta_i, phi_i);
    double missing = 0, total = 0;
    for (int row = 0; row < GAPS_SIDE; row++)
        for (int column = 0; column < GAPS_SIDE; column++, out += 4) {
            double x = 1 - (2.0 * column + 1) / GAPS_SIDE, y = (2.0 * row + 1) / GAPS_SIDE - 1,
                   radius = hypot(x, y);
            double theta_o = BRDF_PI / 2 * fmin(radius, 0.995),
                   solid_angle = radius < 1 ? sin(theta_o) / radius : 0;
            float rgb[3];
            const bool is_unseen = in_plane && sin(theta_o) * fabs(y) / radius > BRDF_SINE_OFF_PLANE;
            const vec3 wo = vec3_from_angles(theta_o, phi_i + atan2(y, x));
            const bool is_gap =
                radius < 1.02 && (is_unseen || !brdf_source_value(subject->source, wi, wo, rgb));
            memcpy(out, gap_colour, sizeof gap_colour);
            out[3] = is_gap ? 255 : 0;
            missing += is_gap ? solid_angle : 0;
            total += solid_angle;
        }
    json_t *gaps =
        json_pack("{so sf}", "picture", picture(rgba, GAPS_SIDE, GAPS_SIDE), "share", missing / total);
    free(rgba);
    return gaps;
}
