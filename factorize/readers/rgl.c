/* Materials of the RGL database: RGB or spectral, isotropic or not. */
#include "common/limits.h"
#include "common/memory.h"
#include "factorize/parsing/bytes.h"
#include "factorize/parsing/colour.h"
#include "factorize/readers/rgl_table.h"
#include "factorize/readers/tensor_file.h"

typedef struct rgl_fields {
    brdf_tensor theta, phi, ndf, sigma, vndf, colour, wavelengths, description, jacobian;
} rgl_fields;

static void release(void *state) {
    brdf_rgl_table *table = state;
    free(table->theta);
    free(table->phi);
    free(table->ndf.values);
    free(table->sigma.values);
    free(table->density.values);
    free(table->rows);
    free(table->colour.values);
    free(table);
}

static bool require_angles(brdf_input *input, const char *name, brdf_tensor *angles) {
    if (!brdf_tensor_require_floats(input, name, 1, angles))
        return false;
    for (size_t k = 0; k < angles->count; k++) {
        float angle = load_f32(angles->bytes + 4 * k);
        bool rises = !k || angles->count <= 2 || angle > load_f32(angles->bytes + 4 * (k - 1));
        if (!rises || fabsf(angle) > 7 || k >= BRDF_MAX_AXIS_ANGLES)
            return BRDF_REFUSE(input, "%s: expected at most %d rising angles in radians", name,
                               BRDF_MAX_AXIS_ANGLES);
    }
    return true;
}

/* A grid of two dimensions, or one per incident direction. */
static bool require_grid(brdf_input *input, const rgl_fields *fields, const char *name, int rank,
                         brdf_tensor *grid) {
    if (!brdf_tensor_require_floats(input, name, rank, grid))
        return false;
    if (grid->shape[rank - 1] < 2 || grid->shape[rank - 2] < 2)
        return BRDF_REFUSE(input, "%s: a table needs at least 2 x 2 values", name);
    if (grid->count / (rank == 5 ? grid->shape[2] : 1) > BRDF_MAX_SAMPLES)
        return BRDF_REFUSE(input, "%s: past the limit of %d samples", name, BRDF_MAX_SAMPLES);
    if (rank > 2 && (grid->shape[0] != fields->phi.count || grid->shape[1] != fields->theta.count))
        return BRDF_REFUSE(input, "%s: its shape disagrees with phi_i and theta_i", name);
    return true;
}

static bool find_fields(brdf_input *input, rgl_fields *f) {
    brdf_tensor spectra;
    if (!brdf_tensor_find(input, "description", &f->description) ||
        !brdf_tensor_find(input, "jacobian", &f->jacobian) || !brdf_tensor_find(input, "spectra", &spectra))
        return false;
    const char *colour = spectra.bytes ? "spectra" : "rgb";
    if (!require_angles(input, "theta_i", &f->theta) || !require_angles(input, "phi_i", &f->phi) ||
        !require_grid(input, f, "ndf", 2, &f->ndf) || !require_grid(input, f, "sigma", 2, &f->sigma) ||
        !require_grid(input, f, "vndf", 4, &f->vndf) || !require_grid(input, f, colour, 5, &f->colour) ||
        (spectra.bytes && !brdf_tensor_require_floats(input, "wavelengths", 1, &f->wavelengths)))
        return false;
    size_t channels = spectra.bytes ? f->wavelengths.count : 3;
    if (channels > BRDF_MAX_CHANNELS)
        return BRDF_REFUSE(input, "wavelengths: past the limit of %d channels", BRDF_MAX_CHANNELS);
    return f->colour.shape[2] == channels ||
           BRDF_REFUSE(input, "%s: expected %zu channels, not %zu", colour, channels, f->colour.shape[2]);
}

static float *copy_floats(const brdf_tensor *tensor, brdf_error *error) {
    float *values = brdf_allocate(tensor->count, sizeof *values, error);
    for (size_t k = 0; values && k < tensor->count; k++)
        values[k] = load_f32(tensor->bytes + 4 * k);
    return values;
}

static bool set_grid(brdf_rgl_grid *grid, const brdf_tensor *tensor, float *values) {
    *grid =
        (brdf_rgl_grid){(int)tensor->shape[tensor->rank - 1], (int)tensor->shape[tensor->rank - 2], values};
    return values;
}

static bool fill_grid(brdf_rgl_grid *grid, float value, brdf_error *error) {
    *grid = (brdf_rgl_grid){2, 2, brdf_allocate(4, sizeof(float), error)};
    for (int k = 0; grid->values && k < 4; k++)
        grid->values[k] = value;
    return grid->values;
}

/* The colours are multiplied by ndf / (4 sigma), unless the file's `jacobian` is 0, as in Mitsuba. */
static bool read_scale(brdf_rgl_table *table, const rgl_fields *fields, brdf_error *error) {
    if (fields->jacobian.count && !fields->jacobian.bytes[0])
        return fill_grid(&table->ndf, 4, error) && fill_grid(&table->sigma, 1, error);
    return set_grid(&table->ndf, &fields->ndf, copy_floats(&fields->ndf, error)) &&
           set_grid(&table->sigma, &fields->sigma, copy_floats(&fields->sigma, error));
}

/* Running trapezoid sums along each row and then down the rows, scaled so that the whole is 1. */
static void integrate_slice(const unsigned char *vndf, size_t width, size_t height, float *cells,
                            float *rows) {
    double whole = 0, previous_total = 0;
    for (size_t r = 0; r < height; r++) {
        double total = 0, previous = 0;
        for (size_t k = r * width; k < (r + 1) * width; k++) {
            float density = clamp_float(load_f32(vndf + 4 * k), 0, 1e25f);
            total += k > r * width ? (previous + density) / 2 : 0;
            previous = cells[2 * k] = density;
            cells[2 * k + 1] = (float)total;
        }
        whole += r ? (previous_total + total) / 2 : 0;
        previous_total = total;
        rows[2 * r] = (float)total;
        rows[2 * r + 1] = (float)whole;
    }
    float scale = whole > 1e-30 ? (float)(1 / whole) : 0;
    for (size_t k = 0; k < 2 * width * height; k++)
        cells[k] *= scale;
    for (size_t k = 0; k < 2 * height; k++)
        rows[k] *= scale;
}

static bool read_density(brdf_rgl_table *table, const brdf_tensor *vndf, size_t slices, brdf_error *error) {
    size_t height = vndf->shape[2], width = vndf->shape[3], cells = width * height;
    if (!set_grid(&table->density, vndf, brdf_allocate_aligned(slices * cells, 2 * sizeof(float), error)) ||
        !(table->rows = brdf_allocate_aligned(slices * height, 2 * sizeof(float), error)))
        return false;
    for (size_t k = 0; k < slices; k++)
        integrate_slice(vndf->bytes + 4 * k * cells, width, height, table->density.values + 2 * k * cells,
                        table->rows + 2 * k * height);
    return true;
}

static bool choose_channels(brdf_source *source, brdf_input *input, const brdf_tensor *wavelengths,
                            brdf_channels *channels) {
    if (!wavelengths->bytes)
        return brdf_channels_of_kind(channels, BRDF_CHANNELS_RGB, source, input->error);
    double nanometres[BRDF_MAX_CHANNELS];
    for (size_t k = 0; k < wavelengths->count; k++)
        nanometres[k] = load_f32(wavelengths->bytes + 4 * k);
    return brdf_channels_of_spectrum(channels, nanometres, wavelengths->count, source, input->error);
}

static bool read_colour(brdf_source *source, brdf_input *input, const rgl_fields *fields, size_t slices) {
    brdf_rgl_table *table = source->state;
    size_t cells = fields->colour.shape[3] * fields->colour.shape[4];
    brdf_channels channels;
    if (!set_grid(&table->colour, &fields->colour,
                  brdf_allocate(slices * cells, 4 * sizeof(float), input->error)) ||
        !choose_channels(source, input, &fields->wavelengths, &channels))
        return false;
    for (size_t plane = 0; plane < slices * channels.count; plane++) {
        const double *weight = channels.weights[plane % channels.count];
        const float red = (float)weight[0], green = (float)weight[1], blue = (float)weight[2];
        float *colour = table->colour.values + 4 * (plane / channels.count) * cells;
        for (size_t k = 0; k < cells; k++, colour += 4) {
            float value = load_f32(fields->colour.bytes + 4 * (plane * cells + k));
            colour[0] += red * value;
            colour[1] += green * value;
            colour[2] += blue * value;
        }
    }
    for (size_t k = 0; k < slices * cells; k++) {
        const float *colour = table->colour.values + 4 * k;
        source->negative_cells += min_float(min_float(colour[0], colour[1]), colour[2]) < 0;
    }
    brdf_channels_release(&channels);
    return true;
}

static bool find_symmetry(brdf_source *source, brdf_input *input) {
    brdf_rgl_table *table = source->state;
    float first = table->phi[0], last = table->phi[table->phi_count - 1];
    table->symmetry = (int)min_float(2 * BRDF_PI_F / (last - first) + 0.5f, 5);
    table->middle_x = cosf((first + last) / 2);
    table->middle_y = sinf((first + last) / 2);
    if (table->symmetry == 2)
        brdf_source_note(source, "Half of the azimuths were measured; the rest follow by a half turn.");
    else if (table->symmetry == 4)
        brdf_source_note(source,
                         "A quarter of the azimuths were measured; the rest are their mirror images.");
    else if (table->symmetry != 1)
        return BRDF_REFUSE(input, "phi_i: it spans %.0f degrees, not 90, 180 or 360",
                           (last - first) / BRDF_RADIANS_PER_DEGREE);
    return true;
}

static bool read_rgl(brdf_source *source, brdf_input *input) {
    brdf_error *error = input->error;
    rgl_fields fields = {0};
    brdf_rgl_table *table = find_fields(input, &fields) ? brdf_allocate(1, sizeof *table, error) : NULL;
    if (!table)
        return false;
    source->evaluate = brdf_rgl_evaluate;
    source->evaluate_many = brdf_rgl_evaluate_many;
    source->state = table;
    source->release = release;
    source->made_reciprocal = true;
    source->isotropy = fields.phi.count <= 2 ? BRDF_ISOTROPIC : BRDF_ANISOTROPIC;
    brdf_source_state_cosine(source, "the file holds f x cosine, which was divided out");
    table->theta_count = (int)fields.theta.count;
    table->phi_count = source->isotropy == BRDF_ISOTROPIC ? 1 : (int)fields.phi.count;
    size_t slices = (size_t)table->theta_count * (size_t)table->phi_count;
    const char *words = fields.description.bytes ? (const char *)fields.description.bytes : "";
    return (table->theta = copy_floats(&fields.theta, error)) &&
           (table->phi = copy_floats(&fields.phi, error)) &&
           (table->phi_count == 1 || find_symmetry(source, input)) && read_scale(table, &fields, error) &&
           read_density(table, &fields.vndf, slices, error) && read_colour(source, input, &fields, slices) &&
           brdf_source_describe(source, (brdf_slice){words, words + fields.description.count}, error);
}

const brdf_reader brdf_rgl_reader = {"rgl", brdf_is_tensor_file, read_rgl};
