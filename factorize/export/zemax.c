/* Zemax's tabular BSDF: f for each rotation of the sample, incidence, and azimuth and radial angle about the
 * mirror direction, in the conventions of factorize/readers/zemax.c. */
#include "common/escape.h"
#include "factorize/export/code.h"
#include "factorize/export/colours.h"
#include "factorize/export/table_checks.h"

enum { AXES = 4 };

static const char *const axis_names[AXES] = {"SampleRotation", "AngleOfIncidence", "ScatterAzimuth",
                                             "ScatterRadial"};

/* The light's azimuth is 270 degrees less the rotation. */
static const brdf_grid_shape shape = {.about_mirror = true, .first_light = 270, .sense = -1};

static void print_block(brdf_buffer *out, const brdf_grid_block *block, vec3 channel) {
    const brdf_polar_table *cells = &block->table;
    brdf_buffer_print(out, "TIS %.6g\r\n", vec3_dot(channel, vec3_load(block->tis)));
    for (size_t azimuth = 0; azimuth < cells->azimuth_count; azimuth++)
        for (size_t radial = 0; radial < cells->polar_count; radial++)
            brdf_buffer_print(out, "%.6g%s", vec3_dot(channel, brdf_grid_cell(cells, azimuth, radial)),
                              radial + 1 < cells->polar_count ? "\t" : "\r\n");
}

static void print_table(brdf_buffer *out, const brdf_export_job *job, const brdf_polar_grid *grid,
                        bool grey) {
    const brdf_angles *const axes[AXES] = {&grid->rotations, &grid->incidences, &grid->axes->azimuth,
                                           &grid->axes->polar};
    brdf_buffer_print(out, "# A factored BRDF, written by libbrdf %s.\r\n", brdf_version());
    if (brdf_export_wavelength(job) > 0)
        brdf_buffer_print(out, "# Wavelength: %g nm\r\n", brdf_export_wavelength(job));
    brdf_buffer_print(out, "# Source: ");
    brdf_escape_comment(out, brdf_source_title(job->material));
    brdf_buffer_print(out, "\r\nSource Measured\r\nSymmetry %s\r\nSpectralContent %s\r\nScatterType BRDF\r\n",
                      grid->mean.is_isotropic ? "PlaneSymmetrical" : "Asymmetrical4D",
                      grey ? "Monochrome" : "XYZ");
    for (int which = 0; which < AXES; which++) {
        const brdf_angles *angles = axes[which];
        brdf_buffer_print(out, "%s %zu\r\n", axis_names[which], angles->count);
        for (size_t k = 0; k < angles->count; k++)
            brdf_buffer_print(out, "%.9g%s", angles->degrees[k], k + 1 < angles->count ? "\t" : "\r\n");
    }
    static const char *const labels[3] = {"TristimulusX", "TristimulusY", "TristimulusZ"};
    for (int c = 0; c < (grey ? 1 : 3); c++) {
        brdf_buffer_print(out, "\r\n%s\r\nDataBegin\r\n", grey ? "Monochrome" : labels[c]);
        for (size_t rotation = 0; rotation < grid->rotations.count; rotation++)
            for (size_t incidence = 0; incidence < grid->incidences.count; incidence++)
                print_block(out, brdf_grid_block_at(grid, rotation, incidence),
                            brdf_xyz_weights[grey ? 1 : c]);
        brdf_buffer_print(out, "DataEnd\r\n");
    }
}

static bool write_table(brdf_export_job *job, const brdf_polar_grid *grid) {
    bool grey = brdf_grid_is_grey(grid);
    print_table(brdf_bundle_add(&job->bundle, ".bsdf"), job, grid, grey);
    return brdf_note_grid_cost(job, grid, NULL, false) &&
           brdf_warn_of_loss(job, &grid->mean, "a Zemax table") &&
           brdf_note_grid_totals(job, grid, &brdf_xyz_weights[grey ? 1 : 0], grey ? 1 : 3);
}

bool brdf_export_zemax(brdf_export_job *job) {
    brdf_polar_grid grid;
    bool written =
        brdf_sample_grid(&grid, job, brdf_find_azimuth_mean(job), shape) && write_table(job, &grid);
    brdf_release_grid(&grid);
    return written;
}
