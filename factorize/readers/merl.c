/* MERL tables (Matusik et al. 2003): three planes of float64 over theta_h, theta_d and phi_d. theta_h is
 * stored by its square root, and phi_d over half a turn, which reciprocity completes; or, in tables with 360
 * cells of it, over a whole turn. */
#include "common/limits.h"
#include "factorize/parsing/bytes.h"
#include "factorize/parsing/dense.h"
#include "factorize/parsing/reader.h"

enum { HEADER_BYTES = 12, CELL_BYTES = 24, WHOLE_TURN_CELLS = 360 };

static double promised_cells(const brdf_file *file) {
    return (double)load_u32(file->bytes) * load_u32(file->bytes + 4) * load_u32(file->bytes + 8);
}

/* There is no signature: the sizes explain the file's length, or some are the usual ones, or all are small
 * numbers, as no text begins. */
static bool recognizes(const brdf_input *input) {
    const brdf_file *file = input->file;
    if (file->size < HEADER_BYTES)
        return false;
    uint32_t half = load_u32(file->bytes), difference = load_u32(file->bytes + 4),
             phi = load_u32(file->bytes + 8);
    bool small =
        half <= BRDF_MAX_AXIS_ANGLES && difference <= BRDF_MAX_AXIS_ANGLES && phi <= BRDF_MAX_AXIS_ANGLES;
    bool explain = HEADER_BYTES + CELL_BYTES * promised_cells(file) == (double)file->size;
    return (promised_cells(file) > 0 && (small || explain)) || half == 90 || difference == 90 || phi == 180;
}

static float span_of_phi(const brdf_dense *table) {
    return table->sizes[2] == WHOLE_TURN_CELLS ? 2 * BRDF_PI_F : BRDF_PI_F;
}

/* With s = wi + wo and d = wi - wo, tan(phi_d) = (s x d).z |s| / (s.z (s.x d.x + s.y d.y) - (s.x^2 + s.y^2)
 * d.z). */
static bool evaluate(const void *state, vec3 wi, vec3 wo, float rgb[3]) {
    const brdf_dense *table = state;
    vec3 s = vec3_add(wi, wo), d = vec3_sub(wi, wo);
    float flat2 = s.x * s.x + s.y * s.y, length = vec3_length(s);
    quad angles = quad_atan2((quad){sqrtf(flat2), vec3_length(d), (s.x * d.y - s.y * d.x) * length, 0},
                             (quad){s.z, length, s.z * (s.x * d.x + s.y * d.y) - flat2 * d.z, 1});
    float span = span_of_phi(table), phi = angles[2] < 0 ? angles[2] + span : angles[2];
    const float position[BRDF_DENSE_MAX_AXES] = {sqrtf(angles[0] * (2 / BRDF_PI_F)) * (float)table->sizes[0] -
                                                     0.5f,
                                                 angles[1] * (2 / BRDF_PI_F) * (float)table->sizes[1] - 0.5f,
                                                 phi / span * (float)table->sizes[2] - 0.5f};
    return brdf_dense_value(table, position, rgb);
}

/* The lower direction has z = cos(theta_h) cos(theta_d) - sin(theta_h) sin(theta_d) |cos(phi_d)|. */
static void read_row(brdf_source *source, const brdf_file *file, size_t row, size_t cells) {
    const int *sizes = ((const brdf_dense *)source->state)->sizes;
    size_t half = row / (size_t)sizes[1], difference = row % (size_t)sizes[1];
    double root = ((double)half + 0.5) / sizes[0], theta_h = root * root * BRDF_PI / 2;
    double theta_d = ((double)difference + 0.5) / sizes[1] * BRDF_PI / 2;
    double least_phi = acos(fmin(1, 1 / (tan(theta_h) * tan(theta_d))));
    for (int k = 0; k < sizes[2]; k++) {
        size_t cell = row * (size_t)sizes[2] + (size_t)k;
        const unsigned char *at = file->bytes + HEADER_BYTES + 8 * cell;
        double red = load_f64(at), green = load_f64(at + 8 * cells), blue = load_f64(at + 16 * cells);
        double phi = (k + 0.5) / sizes[2] * span_of_phi(source->state);
        phi -= phi > BRDF_PI ? BRDF_PI : 0;
        bool negative = red < 0 || green < 0 || blue < 0,
             under = phi < least_phi || phi > BRDF_PI - least_phi;
        if (under && (negative || !(red + green + blue > 0)))
            source->skipped[BRDF_SKIP_HORIZON]++;
        else if (negative)
            source->skipped[BRDF_SKIP_INVALID]++;
        else
            brdf_dense_store(source, cell, red * (1.0 / 1500), green * (1.15 / 1500), blue * (1.66 / 1500));
    }
}

static bool read_merl(brdf_source *source, brdf_input *input) {
    const brdf_file *file = input->file;
    double promised = promised_cells(file);
    if (promised < 1 || promised > BRDF_MAX_SAMPLES)
        return BRDF_REFUSE(input, "the MERL header promises %.0f cells, outside the limit of 1 to %d samples",
                           promised, BRDF_MAX_SAMPLES);
    size_t cells = (size_t)promised, bytes = HEADER_BYTES + CELL_BYTES * cells;
    if (bytes != file->size)
        return BRDF_REFUSE(input, "the MERL header promises %zu bytes, and the file holds %zu%s", bytes,
                           file->size, bytes > file->size ? "; is it cut short?" : "");
    brdf_dense shape = {.axes = 3, .periodic[2] = true};
    for (int axis = 0; axis < 3; axis++)
        shape.sizes[axis] = (int)load_u32(file->bytes + 4 * axis);
    if (!brdf_dense_create(source, shape, input->error))
        return false;
    for (size_t row = 0; row < cells / (size_t)shape.sizes[2]; row++)
        read_row(source, file, row, cells);
    if (source->skipped[BRDF_SKIP_HORIZON] + source->skipped[BRDF_SKIP_INVALID] == cells)
        return BRDF_REFUSE(input, "every cell of the MERL table is negative, NaN or past the limit of %g",
                           BRDF_MAX_VALUE);
    source->evaluate = evaluate;
    source->isotropy = BRDF_ISOTROPIC;
    source->made_reciprocal = shape.sizes[2] != WHOLE_TURN_CELLS;
    return brdf_source_apply_cosine_option(source, input->error);
}

const brdf_reader brdf_merl_reader = {"merl", recognizes, read_merl};
