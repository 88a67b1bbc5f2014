/* The table of the MERL database (Matusik et al. 2003), over Rusinkiewicz's half and difference angles:
 * three int32 sizes, then float64 [channel][theta_h][theta_d][phi_d], little-endian. */
#include "common/memory.h"
#include "factorize/analysis/pairs.h"
#include "factorize/export/export.h"
#include "factorize/export/half_difference.h"

#include <endian.h>
#include <string.h>

enum { HALF_STEPS = 90, DIFFERENCE_STEPS = 90, AZIMUTH_STEPS = 180, HEADER_BYTES = 12, TURNS = 6 };
enum { CELLS = HALF_STEPS * DIFFERENCE_STEPS * AZIMUTH_STEPS };

/* What a stored number is multiplied by. */
static const double channel_scales[3] = {1 / 1500.0, 1.15 / 1500, 1.66 / 1500};

/* A cell this near the horizon is partly above it, or is interpolated with one that is. */
#define HORIZON_MARGIN 0.06f
#define LEAST_HEIGHT 1e-3f
#define UNDER_THE_HORIZON (-1.0)
/* The log-RMS that averaging over azimuths may cost. */
#define ANISOTROPY_TOLERANCE 0.02

typedef struct table {
    const brdf_material *material;
    int turns; /* how many azimuths are averaged */
    char *bytes;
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

/* Each cell holds the value at its centre. */
static void fill_row(void *context, size_t row, int worker) {
    (void)worker;
    const table *merl = context;
    size_t half_step = row / DIFFERENCE_STEPS, difference_step = row % DIFFERENCE_STEPS;
    double root = ((double)half_step + 0.5) / HALF_STEPS;
    double theta_d = BRDF_PI / 2 * ((double)difference_step + 0.5) / DIFFERENCE_STEPS;
    for (size_t k = 0; k < AZIMUTH_STEPS; k++) {
        vec3 wi, wo;
        pair_from_half_difference(BRDF_PI / 2 * root * root, theta_d,
                                  BRDF_PI * ((double)k + 0.5) / AZIMUTH_STEPS, &wi, &wo);
        float rgb[3];
        bool valid = min_float(wi.z, wo.z) > -HORIZON_MARGIN && mean_value(merl, lifted(wi), lifted(wo), rgb);
        for (int c = 0; c < 3; c++) {
            double stored = valid ? rgb[c] / channel_scales[c] : UNDER_THE_HORIZON;
            uint64_t bits;
            memcpy(&bits, &stored, sizeof bits);
            bits = htole64(bits);
            memcpy(cell_bytes(merl, c, row * AZIMUTH_STEPS + k), &bits, sizeof bits);
        }
    }
}

static size_t step_of(double share, int steps) {
    return (size_t)fmin(fmax(share * steps, 0), steps - 1);
}

/* As the database's own reader does, and most renderers after it: the cell's value, not interpolated. */
static bool table_value(const void *context, vec3 wi, vec3 wo, float rgb[3]) {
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

bool brdf_export_merl(brdf_export_job *job) {
    const brdf_material *material = job->material;
    table merl = {material, brdf_material_is_isotropic(material) ? 1 : TURNS, NULL};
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
    brdf_pool_run(job->pool, (size_t)HALF_STEPS * DIFFERENCE_STEPS, fill_row, &merl);
    return brdf_export_note_cost(job, (brdf_evaluator){table_value, &merl});
}
