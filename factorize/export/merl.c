/* The table of the MERL database (Matusik et al. 2003), over Rusinkiewicz's half and difference angles:
 * three int32 sizes, then float64 [channel][theta_h][theta_d][phi_d], little-endian. */
#include "common/json.h"
#include "factorize/analysis/pairs.h"
#include "factorize/export/export.h"
#include "factorize/export/half_difference.h"
#include "factorize/source/reader.h"

#include <endian.h>
#include <string.h>

enum {
    HALF_STEPS = 90,
    DIFFERENCE_STEPS = 90,
    AZIMUTH_STEPS = 180,
    HEADER_BYTES = 12,
    TURNS = 5,
    SWEEPS = 3
};
enum { CELLS = HALF_STEPS * DIFFERENCE_STEPS * AZIMUTH_STEPS };

/* What a stored number is multiplied by. */
static const double channel_scales[3] = {1 / 1500.0, 1.15 / 1500, 1.66 / 1500};
static const float gauss_points[2] = {0.2113249f, 0.7886751f};

/* A cell this near the horizon is partly above it, or is interpolated with one that is. */
#define HORIZON_MARGIN 0.06f
#define LEAST_HEIGHT 1e-3f
#define STEEP_RATIO 1.6f
#define UNDER_THE_HORIZON (-1.0)
/* The log-RMS that averaging over azimuths may cost. */
#define ANISOTROPY_TOLERANCE 0.02
#define NOTABLE_LOSS 0.05

typedef struct table {
    const brdf_material *material;
    int turns; /* how many azimuths are averaged */
    char *bytes;
    vec3 centres[HALF_STEPS], between[HALF_STEPS][2]; /* half vectors */
} table;

/* The geometric mean over turns about the normal, which irons out the grid of two-dimensional maps. */
static bool mean_value(const void *context, vec3 wi, vec3 wo, float rgb[3]) {
    const table *merl = context;
    if (merl->turns == 1) {
        brdf_material_value(merl->material, wi, wo, rgb);
        return true;
    }
    double product[3] = {1, 1, 1};
    for (int k = 0; k < merl->turns; k++) {
        float angle = BRDF_PI_F * ((float)k + 0.25f) / (float)merl->turns, cosine = cosf(angle),
              sine = sinf(angle);
        brdf_material_value(merl->material, turn_about_normal(wi, cosine, sine),
                            turn_about_normal(wo, cosine, sine), rgb);
        for (int c = 0; c < 3; c++)
            product[c] *= rgb[c] + BRDF_LOG_FLOOR;
    }
    for (int c = 0; c < 3; c++)
        rgb[c] = max_float((float)pow(product[c], 1.0 / merl->turns) - BRDF_LOG_FLOOR, 0);
    return true;
}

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

static bool value_at(const table *merl, vec3 half, vec3 difference, float rgb[3]) {
    vec3 wi, wo;
    pair_from_half_difference(half, difference, &wi, &wo);
    return min_float(wi.z, wo.z) > -HORIZON_MARGIN && mean_value(merl, lifted(wi), lifted(wo), rgb);
}

/* The cells of one theta_d and phi_d, up to the horizon. */
typedef struct column {
    int count;
    float cells[HALF_STEPS][3];
} column;

static bool is_steep(const float a[3], const float b[3]) {
    return max_float(a[1], b[1]) + BRDF_LOG_FLOOR > STEEP_RATIO * (min_float(a[1], b[1]) + BRDF_LOG_FLOOR);
}

/* On the flank of a sharp highlight, a straight line between two cells runs far above the material. There the
 * cells move to lower the squared log error at two Gauss points of each interval: a cell's logarithm drops by
 * the mean of the errors about it, each weighted by that cell's share of the interpolated value. */
static void fit_flanks(const table *merl, vec3 difference, column *own) {
    column wanted[2];
    bool steep[HALF_STEPS], any = false;
    for (int h = 0; h + 1 < own->count; h++) {
        steep[h] = is_steep(own->cells[h], own->cells[h + 1]);
        for (int g = 0; g < 2 && steep[h]; g++)
            steep[h] = value_at(merl, merl->between[h][g], difference, wanted[g].cells[h]);
        any |= steep[h];
    }
    for (int sweep = 0; any && sweep < SWEEPS; sweep++)
        for (int c = 0; c < 3; c++) {
            float errors[HALF_STEPS] = {0}, shares[HALF_STEPS] = {0};
            for (int h = 0; h + 1 < own->count; h++)
                for (int g = 0; g < 2; g++) {
                    float near = (1 - gauss_points[g]) * own->cells[h][c];
                    float value = near + gauss_points[g] * own->cells[h + 1][c];
                    float share = (near + 0.5f * BRDF_LOG_FLOOR) / (value + BRDF_LOG_FLOOR);
                    float error = steep[h] ? brdf_log_error(value, wanted[g].cells[h][c]) : 0;
                    errors[h] += share * error;
                    shares[h] += share;
                    errors[h + 1] += (1 - share) * error;
                    shares[h + 1] += 1 - share;
                }
            for (int h = 0; h < own->count; h++)
                if (errors[h] != 0)
                    own->cells[h][c] *= expf(clamp_float(-errors[h] / shares[h], -1, 1));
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
        fit_flanks(merl, difference, &own);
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

static bool note_costs(brdf_export_job *job, const table *merl, size_t size) {
    double nearest = brdf_log_rms((brdf_evaluator){nearest_value, merl},
                                  brdf_material_evaluator(job->material), job->pool);
    brdf_file file = {.name = "table", .bytes = (const unsigned char *)merl->bytes, .size = size};
    brdf_source *read_back = brdf_source_parse(&file, NULL, job->error);
    bool noted = read_back && brdf_export_note_cost(job, brdf_source_evaluator(read_back)) &&
                 brdf_export_note(job, "log_rms_nearest", brdf_json_figure(nearest));
    brdf_source_free(read_back);
    if (!noted || json_number_value(json_object_get(job->summary, "log_rms")) <= NOTABLE_LOSS)
        return noted;
    return brdf_export_note(
        job, "warning",
        json_string(merl->turns > 1 ? "the table averages out the square grid of this material's maps; a fit "
                                      "with the default layout would lose less"
                                    : "this material has finer detail than a MERL table's cells can hold"));
}

bool brdf_export_merl(brdf_export_job *job) {
    const brdf_material *material = job->material;
    table merl = {.material = material, .turns = brdf_material_is_isotropic(material) ? 1 : TURNS};
    if (merl.turns > 1 && !json_is_true(json_object_get(material->report, "isotropic"))) {
        double loss =
            brdf_log_rms((brdf_evaluator){mean_value, &merl}, brdf_material_evaluator(material), job->pool);
        if (!(loss <= ANISOTROPY_TOLERANCE))
            return BRDF_BAD_INPUT(
                job->error, NULL, 0,
                "this material is anisotropic: it changes by log-RMS %.2g as it turns about the "
                "normal, and a MERL table has no axis for that; export it to glsl, c or explorer",
                loss);
    }
    size_t size = HEADER_BYTES + 3 * sizeof(double) * CELLS;
    merl.bytes = brdf_allocate(size + 1, 1, job->error);
    if (!merl.bytes)
        return false;
    *brdf_bundle_add(&job->bundle, ".binary") =
        (brdf_buffer){.bytes = merl.bytes, .size = size, .capacity = size + 1};
    const uint32_t sizes[3] = {htole32(HALF_STEPS), htole32(DIFFERENCE_STEPS), htole32(AZIMUTH_STEPS)};
    memcpy(merl.bytes, sizes, sizeof sizes);
    for (int h = 0; h < HALF_STEPS; h++) {
        merl.centres[h] = half_at(h);
        for (int g = 0; g < 2; g++)
            merl.between[h][g] = half_at(h + (double)gauss_points[g]);
    }
    brdf_pool_run(job->pool, DIFFERENCE_STEPS, fill_columns, &merl);
    return note_costs(job, &merl, size);
}
