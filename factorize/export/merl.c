/* The table of the MERL database (Matusik et al. 2003), over Rusinkiewicz's half and difference angles:
 * three int32 sizes, then float64 [channel][theta_h][theta_d][phi_d], little-endian. */
#include "common/json.h"
#include "factorize/analysis/pairs.h"
#include "factorize/export/azimuth_mean.h"
#include "factorize/export/half_difference.h"

#include <endian.h>
#include <string.h>

enum { HALF_STEPS = 90, DIFFERENCE_STEPS = 90, AZIMUTH_STEPS = 180, HEADER_BYTES = 12 };
enum { CELLS = HALF_STEPS * DIFFERENCE_STEPS * AZIMUTH_STEPS, FILE_BYTES = HEADER_BYTES + 3 * 8 * CELLS };
enum { POINTS_BETWEEN = 6, SWEEPS = 3 };

/* What a stored number is multiplied by. */
static const double channel_scales[3] = {1 / 1500.0, 1.15 / 1500, 1.66 / 1500};

/* A cell this near the horizon is partly above it, or is interpolated with one that is. */
#define HORIZON_MARGIN 0.06f
#define LEAST_HEIGHT 1e-3f
#define UNDER_THE_HORIZON (-1.0)

typedef struct table {
    brdf_azimuth_mean mean;
    bool refines;
    char *bytes;
    vec3 centres[HALF_STEPS], between[HALF_STEPS][POINTS_BETWEEN]; /* half vectors */
} table;

static char *cell_bytes(const table *merl, int channel, size_t cell) {
    return merl->bytes + HEADER_BYTES + sizeof(double) * ((size_t)channel * CELLS + cell);
}

static vec3 lifted(vec3 w) {
    return w.z < LEAST_HEIGHT ? vec3_unit((vec3){w.x, w.y, LEAST_HEIGHT}) : w;
}

static vec3 half_at(double position) {
    double root = (position + 0.5) / HALF_STEPS;
    return vec3_from_angles(BRDF_PI / 2 * root * root, 0);
}

/* Returns whether the pair is above the horizon, or near enough. */
static bool value_at(const table *merl, vec3 half, vec3 difference, float rgb[3]) {
    vec3 wi, wo;
    pair_from_half_difference(half, difference, &wi, &wo);
    brdf_azimuth_mean_value(&merl->mean, lifted(wi), lifted(wo), rgb);
    return min_float(wi.z, wo.z) > -HORIZON_MARGIN;
}

/* The cells of one theta_d and phi_d, up to the horizon. */
typedef struct column {
    int count;
    float cells[HALF_STEPS][3];
} column;

static float place_between(int point) {
    return ((float)point + 0.5f) / POINTS_BETWEEN;
}

/* Values at the centres alias detail in theta_h that is finer than a cell, and on the flank of a sharp
 * highlight the straight line between them runs far above the material. This lowers the squared log error
 * between the centres: a cell's logarithm drops by the mean of the errors about it, each weighted by that
 * cell's share of the interpolated value. */
static void refine(const table *merl, vec3 difference, column *own) {
    const float floor = merl->mean.floor;
    float wanted[HALF_STEPS][POINTS_BETWEEN][3];
    for (int h = 0; h + 1 < own->count; h++)
        for (int g = 0; g < POINTS_BETWEEN; g++)
            value_at(merl, merl->between[h][g], difference, wanted[h][g]);
    for (int sweep = 0; sweep < SWEEPS && own->count > 1; sweep++)
        for (int c = 0; c < 3; c++) {
            float errors[HALF_STEPS] = {0}, shares[HALF_STEPS] = {0};
            for (int h = 0; h + 1 < own->count; h++)
                for (int g = 0; g < POINTS_BETWEEN; g++) {
                    float t = place_between(g), near = (1 - t) * own->cells[h][c];
                    float value = near + t * own->cells[h + 1][c];
                    float share = (near + (1 - t) * floor) / (value + floor);
                    float error = brdf_log_ratio(value, wanted[h][g][c], floor);
                    errors[h] += share * error;
                    shares[h] += share;
                    errors[h + 1] += (1 - share) * error;
                    shares[h + 1] += 1 - share;
                }
            for (int h = 0; h < own->count; h++) {
                float factor = expf(clamp_float(-errors[h] / max_float(shares[h], 1e-6f), -1, 1));
                own->cells[h][c] = max_float((own->cells[h][c] + floor) * factor - floor, 0);
            }
        }
}

static void fill_columns(void *context, size_t difference_step, int worker) {
    (void)worker;
    const table *merl = context;
    double theta_d = BRDF_PI / 2 * ((double)difference_step + 0.5) / DIFFERENCE_STEPS;
    for (size_t k = 0; k < AZIMUTH_STEPS; k++) {
        vec3 difference = vec3_from_angles(theta_d, BRDF_PI * ((double)k + 0.5) / AZIMUTH_STEPS);
        column own = {0};
        while (own.count < HALF_STEPS &&
               value_at(merl, merl->centres[own.count], difference, own.cells[own.count]))
            own.count++;
        if (merl->refines)
            refine(merl, difference, &own);
        for (size_t h = 0; h < HALF_STEPS; h++)
            for (int c = 0; c < 3; c++) {
                double stored = (int)h < own.count ? own.cells[h][c] / channel_scales[c] : UNDER_THE_HORIZON;
                uint64_t bits;
                memcpy(&bits, &stored, sizeof bits);
                bits = htole64(bits);
                memcpy(cell_bytes(merl, c, (h * DIFFERENCE_STEPS + difference_step) * AZIMUTH_STEPS + k),
                       &bits, sizeof bits);
            }
    }
}

static size_t step_of(double share, int steps) {
    return (size_t)fmin(fmax(share * steps, 0), steps - 1);
}

/* As the database's own reader does, and most renderers after it: the cell's value, not interpolated. */
static bool nearest_value(const void *context, vec3 wi, vec3 wo, float rgb[3]) {
    vec3 h = vec3_unit(vec3_add(wi, wo));
    double theta_h = atan2f(hypotf(h.x, h.y), h.z), phi_h = atan2f(h.y, h.x);
    vec3 w = turn_about_normal(wi, (float)cos(phi_h), (float)-sin(phi_h));
    double x = w.x * cos(theta_h) - w.z * sin(theta_h), z = w.x * sin(theta_h) + w.z * cos(theta_h);
    double theta_d = atan2(hypot(x, w.y), z), phi_d = fmod(atan2(w.y, x) + BRDF_PI, BRDF_PI);
    size_t row = step_of(sqrt(theta_h * 2 / BRDF_PI), HALF_STEPS) * DIFFERENCE_STEPS +
                 step_of(theta_d * 2 / BRDF_PI, DIFFERENCE_STEPS);
    for (int c = 0; c < 3; c++) {
        uint64_t bits;
        double stored;
        memcpy(&bits, cell_bytes(context, c, row * AZIMUTH_STEPS + step_of(phi_d / BRDF_PI, AZIMUTH_STEPS)),
               sizeof bits);
        bits = le64toh(bits);
        memcpy(&stored, &bits, sizeof stored);
        rgb[c] = (float)fmax(stored * channel_scales[c], 0);
    }
    return true;
}

/* Fills the table and notes its errors, as our own reader finds them. */
static bool fill(brdf_export_job *job, table *merl) {
    brdf_pool_run(job->pool, DIFFERENCE_STEPS, fill_columns, merl);
    return brdf_note_cost_as_read(job, &job->bundle.files[0].content);
}

static bool make_table(brdf_export_job *job, table *merl) {
    const uint32_t sizes[3] = {htole32(HALF_STEPS), htole32(DIFFERENCE_STEPS), htole32(AZIMUTH_STEPS)};
    memcpy(merl->bytes, sizes, sizeof sizes);
    for (int h = 0; h < HALF_STEPS; h++) {
        merl->centres[h] = half_at(h);
        for (int g = 0; g < POINTS_BETWEEN; g++)
            merl->between[h][g] = half_at(h + (double)place_between(g));
    }
    if (!fill(job, merl))
        return false;
    merl->refines = brdf_needs_refining(job, &merl->mean);
    if (merl->refines && !fill(job, merl))
        return false;
    double nearest = brdf_log_rms((brdf_evaluator){nearest_value, merl},
                                  brdf_material_evaluator(job->material), merl->mean.floor, job->pool);
    return brdf_export_note(job, "log_rms_nearest", brdf_json_figure(nearest)) &&
           brdf_warn_of_loss(job, &merl->mean, "a MERL table");
}

bool brdf_export_merl(brdf_export_job *job) {
    table merl = {.mean = brdf_find_azimuth_mean(job)};
    if (!brdf_require_isotropy(job, &merl.mean, "a MERL table", "rgl, glsl, c or explorer"))
        return false;
    merl.bytes = brdf_allocate(FILE_BYTES + 1, 1, job->error);
    if (!merl.bytes)
        return false;
    *brdf_bundle_add(&job->bundle, ".binary") =
        (brdf_buffer){.bytes = merl.bytes, .size = FILE_BYTES, .capacity = FILE_BYTES + 1};
    return make_table(job, &merl);
}
