/* The two text formats of Ansys Speos, as factorize/readers/speos.c describes them. A .brdf is isotropic, and
 * has a table for each wavelength. An .anisotropicbsdf has rotations, but one spectrum for all directions. */
#include "common/escape.h"
#include "common/text.h"
#include "factorize/export/code.h"
#include "factorize/export/colours.h"
#include "factorize/export/table_checks.h"

#include <float.h>
#include <string.h>

/* The light's azimuth is 180 degrees less the rotation. */
static const brdf_grid_shape shape = {.first_light = 180, .sense = -1};

/* The incidence whose colour stands for all in an .anisotropicbsdf: that of a paint meter. */
#define SPECTRUM_INCIDENCE 45

typedef struct spectrum {
    size_t count;
    double nanometres[BRDF_FLAT_BAND_ENDS];
    vec3 weights[BRDF_FLAT_BAND_ENDS]; /* of red, green and blue */
} spectrum;

/* Grey is flat from end to end, unless it is one band of its source. */
static spectrum choose_spectrum(const brdf_export_job *job, bool grey) {
    const vec3 luminance = brdf_xyz_weights[1];
    if (brdf_export_wavelength(job) > 0)
        return (spectrum){1, {brdf_export_wavelength(job)}, {luminance}};
    if (grey)
        return (spectrum){2,
                          {brdf_flat_band_ends[0], brdf_flat_band_ends[BRDF_FLAT_BAND_ENDS - 1]},
                          {luminance, luminance}};
    spectrum bands = {.count = BRDF_FLAT_BAND_ENDS};
    for (size_t k = 0; k < bands.count; k++) {
        bands.nanometres[k] = brdf_flat_band_ends[k];
        bands.weights[k] = brdf_flat_band_weights[k / 2];
    }
    return bands;
}

static void print_list(brdf_buffer *out, const double *numbers, size_t count) {
    for (size_t k = 0; k < count; k++)
        brdf_buffer_print(out, "%.9g%s", numbers[k], k + 1 < count ? "\t" : "\r\n");
}

/* A title, 0 for text, a comment, and a description after its length. */
static void print_preamble(brdf_buffer *out, const brdf_export_job *job, const char *kind) {
    char description[64];
    brdf_buffer_print(out, "OPTIS - %s surface file v8.0\r\n0\r\nSource: ", kind);
    brdf_escape_comment(out, brdf_source_title(job->material));
    int length = brdf_format(description, sizeof description, "A factored BRDF, written by libbrdf %s.",
                             brdf_version());
    brdf_buffer_print(out, "\r\n%d\r\n%s\r\n", length, description);
}

/* Reflection, no transmission, and values that are f itself. */
#define FLAGS "1\t0\r\n1\r\n"

/* The thetas must reach 90 degrees, so the last ring is repeated there. */
static void print_table(brdf_buffer *out, const brdf_polar_table *table, vec3 channel) {
    brdf_buffer_print(out, "%zu\t%zu\r\n\t", table->polar_count + 1, table->azimuth_count);
    print_list(out, table->azimuths, table->azimuth_count);
    for (size_t row = 0; row <= table->polar_count; row++) {
        size_t ring = row < table->polar_count ? row : row - 1;
        brdf_buffer_print(out, "%.9g", row == ring ? table->polars[ring] : 90);
        for (size_t azimuth = 0; azimuth < table->azimuth_count; azimuth++)
            brdf_buffer_print(out, "\t%.6g", vec3_dot(channel, brdf_grid_cell(table, azimuth, ring)));
        brdf_buffer_print(out, "\r\n");
    }
}

static double percent_of(const brdf_grid_block *block, vec3 channel) {
    return 100 * (double)vec3_dot(channel, vec3_load(block->tis));
}

static void print_spectral(brdf_buffer *out, const brdf_polar_grid *grid, const spectrum *bands) {
    brdf_buffer_print(out, FLAGS "%zu\t%zu\r\n", grid->incidences.count, bands->count);
    print_list(out, grid->incidences.degrees, grid->incidences.count);
    print_list(out, bands->nanometres, bands->count);
    for (const brdf_grid_block *block = grid->blocks; block < grid->blocks + grid->block_count; block++)
        for (size_t k = 0; k < bands->count; k++) {
            brdf_buffer_print(out, "%.6g\r\n", percent_of(block, bands->weights[k]));
            print_table(out, &block->table, bands->weights[k]);
        }
}

static const brdf_grid_block *block_of_spectrum(const brdf_polar_grid *grid) {
    size_t k = 0;
    while (k + 1 < grid->incidences.count && grid->incidences.degrees[k + 1] <= SPECTRUM_INCIDENCE)
        k++;
    return &grid->blocks[k];
}

static void print_anisotropic(brdf_buffer *out, const brdf_polar_grid *grid, const spectrum *bands) {
    const brdf_angles *incidences = &grid->incidences, *rotations = &grid->rotations;
    brdf_buffer_print(out, "1\t0\t0\r\n" FLAGS "%zu\r\n", rotations->count);
    print_list(out, rotations->degrees, rotations->count);
    for (size_t k = 0; k < rotations->count; k++) {
        brdf_buffer_print(out, "%zu\r\n", incidences->count);
        print_list(out, incidences->degrees, incidences->count);
    }
    const brdf_grid_block *typical = block_of_spectrum(grid);
    brdf_buffer_print(out, "%.9g\t0\r\nReflectance\r\n%zu\r\n", typical->table.incidence, bands->count);
    for (size_t k = 0; k < bands->count; k++)
        brdf_buffer_print(out, "%.9g\t%.6g\r\n", bands->nanometres[k],
                          percent_of(typical, bands->weights[k]));
    for (size_t k = 0; k < rotations->count * incidences->count; k++)
        print_table(out, &grid->blocks[k % grid->block_count].table, brdf_xyz_weights[1]);
    brdf_buffer_print(out, "End of file\r\n");
}

static bool write_file(brdf_export_job *job, const brdf_polar_grid *grid, bool is_spectral) {
    const bool grey = brdf_grid_is_grey(grid);
    const spectrum bands = choose_spectrum(job, grey);
    brdf_buffer *out = brdf_bundle_add(&job->bundle, is_spectral ? ".brdf" : ".anisotropicbsdf");
    print_preamble(out, job, is_spectral ? "brdf" : "Anisotropic BSDF");
    (is_spectral ? print_spectral : print_anisotropic)(out, grid, &bands);
    const vec3 tis = vec3_load(block_of_spectrum(grid)->tis),
               colour = vec3_scale(tis, 1 / max_float(vec3_dot(brdf_xyz_weights[1], tis), FLT_MIN));
    if (!brdf_note_grid_cost(job, grid, is_spectral ? NULL : &colour, false))
        return false;
    bool warned =
        is_spectral || grey || !brdf_loses_much(job)
            ? brdf_warn_of_loss(job, &grid->mean, "a Speos table")
            : brdf_export_warn(job, "an .anisotropicbsdf file has one colour for all directions; %s",
                               grid->mean.is_isotropic ? "a .brdf file would keep this material's"
                                                       : "for one band, fit the source with --wavelength");
    return warned && brdf_note_grid_totals(job, grid, bands.weights, bands.count);
}

static bool has_extension(const char *path, const char *extension) {
    const char *dot = strrchr(path, '.');
    return dot && brdf_slice_is(brdf_slice_of(dot), extension);
}

/* Speos tells the two by their extensions, so the path decides if it has either. */
bool brdf_export_speos(brdf_export_job *job) {
    brdf_azimuth_mean mean = brdf_find_azimuth_mean(job);
    if (has_extension(job->path, ".brdf") &&
        !brdf_require_isotropy(job, &mean, "a .brdf file", "a name that ends in .anisotropicbsdf"))
        return false;
    bool is_spectral = mean.is_isotropic && !has_extension(job->path, ".anisotropicbsdf");
    brdf_polar_grid grid;
    bool written = brdf_sample_grid(&grid, job, mean, shape) && write_file(job, &grid, is_spectral);
    brdf_release_grid(&grid);
    return written;
}
