/* The tables that have a line for each pair of directions: plain CSV, and FRED's tabulated scatter. */
#include "factorize/export/colours.h"
#include "factorize/export/table_checks.h"

static const brdf_grid_shape shape = {.first_light = 0, .sense = 1};

/* The last azimuth, 360, repeats the first. */
static size_t distinct_azimuths(const brdf_polar_table *table) {
    return table->azimuth_count - 1;
}

/* Each ring starts on the light's side. */
static void print_csv_block(brdf_buffer *out, const brdf_polar_table *table) {
    size_t count = distinct_azimuths(table), first = 0;
    while (table->azimuths[first] < 180)
        first++;
    for (size_t ring = 0; ring < table->polar_count; ring++)
        for (size_t k = 0; k < count; k++) {
            size_t azimuth = (first + k) % count;
            vec3 f = brdf_grid_cell(table, azimuth, ring);
            brdf_buffer_print(out, "%.9g,%.9g,%.9g,%.9g,%.6g,%.6g,%.6g\n", table->incidence,
                              table->light_azimuth, table->polars[ring],
                              fmod(table->light_azimuth + 180 + table->azimuths[azimuth], 360), f.x, f.y,
                              f.z);
        }
}

static bool write_csv(brdf_export_job *job, const brdf_polar_grid *grid) {
    static const vec3 rgb[3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    brdf_buffer *out = brdf_bundle_add(&job->bundle, ".csv");
    brdf_buffer_print(out, "theta_i,phi_i,theta_o,phi_o,r,g,b\n");
    for (size_t k = 0; k < grid->block_count; k++)
        print_csv_block(out, &grid->blocks[k].table);
    return brdf_note_grid_cost(job, grid, NULL, false) &&
           brdf_warn_of_loss(job, &grid->mean, "a CSV table") && brdf_note_grid_totals(job, grid, rgb, 3);
}

bool brdf_export_csv(brdf_export_job *job) {
    brdf_polar_grid grid;
    bool written = brdf_sample_grid(&grid, job, brdf_find_azimuth_mean(job), shape) && write_csv(job, &grid);
    brdf_release_grid(&grid);
    return written;
}

/* It opens with the specular direction. FRED interpolates among neighbours, so no direction comes twice. */
static void print_fred_block(brdf_buffer *out, const brdf_polar_table *table) {
    brdf_buffer_print(out, "%.9g\t0\r\n", table->incidence);
    for (size_t ring = 0; ring < table->polar_count; ring++)
        for (size_t azimuth = 0; azimuth < (ring ? distinct_azimuths(table) : 1); azimuth++)
            brdf_buffer_print(out, "%.9g\t%.9g\t%.6g\r\n", table->polars[ring], table->azimuths[azimuth],
                              vec3_dot(brdf_xyz_weights[1], brdf_grid_cell(table, azimuth, ring)));
}

static bool write_fred(brdf_export_job *job, const brdf_polar_grid *grid) {
    brdf_buffer *out = brdf_bundle_add(&job->bundle, ".txt");
    brdf_buffer_print(out, "type bsdf_data\r\nformat angles=deg bsdf=value scale=1\r\n");
    for (size_t k = 0; k < grid->block_count; k++)
        print_fred_block(out, &grid->blocks[k].table);
    return (brdf_grid_is_grey(grid) ||
            brdf_export_warn(job, "a FRED table has no colour, so this is the material's luminance; for one "
                                  "band, fit the source with --wavelength")) &&
           brdf_note_grid_cost(job, grid, &(vec3){1, 1, 1}, true) &&
           brdf_warn_of_loss(job, &grid->mean, "a FRED table") &&
           brdf_note_grid_totals(job, grid, &brdf_xyz_weights[1], 1);
}

bool brdf_export_fred(brdf_export_job *job) {
    brdf_azimuth_mean mean = brdf_find_azimuth_mean(job);
    if (!brdf_require_isotropy(job, &mean, "a FRED table", "zemax, speos, radiance or csv"))
        return false;
    brdf_polar_grid grid;
    bool written = brdf_sample_grid(&grid, job, mean, shape) && write_fred(job, &grid);
    brdf_release_grid(&grid);
    return written;
}
