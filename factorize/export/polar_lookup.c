/* Reading a grid as a tool would: linear within a block, and between blocks at fixed angles about the mirror
 * direction, so that a highlight follows the light. */
#include "factorize/export/polar_grid.h"

/* Two neighbours on an axis, and their shares. */
typedef struct between {
    size_t at[2];
    float share[2];
} between;

static between locate(const double *axis, size_t count, double degrees) {
    size_t low = 0;
    for (size_t high = count - 1; high - low > 1;)
        *(axis[(low + high) / 2] <= degrees ? &low : &high) = (low + high) / 2;
    if (count == 1)
        return (between){.share = {1, 0}};
    float along = clamp_float((float)((degrees - axis[low]) / (axis[low + 1] - axis[low])), 0, 1);
    return (between){{low, low + 1}, {1 - along, along}};
}

typedef struct blend {
    vec3 sum;
    float weight;
} blend;

/* Cells under the horizon are left out. */
static void add_block(blend *total, const brdf_polar_grid *grid, const brdf_polar_table *table,
                      vec3 from_mirror, float share) {
    const bool about_mirror = grid->shape.about_mirror;
    const brdf_grid_frame mirror = brdf_grid_frame_at(true, table->incidence, 0),
                          own = brdf_grid_frame_at(about_mirror, table->incidence, 0);
    const vec3 local = brdf_grid_coordinates(&own, brdf_grid_direction(&mirror, from_mirror));
    const double azimuth = about_mirror && grid->mean.is_isotropic
                               ? fabs(brdf_azimuth_degrees(local))
                               : fmod(brdf_azimuth_degrees(local) + 360, 360);
    const between around = locate(table->azimuths, table->azimuth_count, azimuth),
                  outward = locate(table->polars, table->polar_count, brdf_polar_degrees(local));
    for (int k = 0; k < 4; k++) {
        const size_t spoke = around.at[k / 2], ring = outward.at[k % 2];
        const vec3 f = brdf_grid_cell(table, spoke, ring);
        const float weight = share * around.share[k / 2] * outward.share[k % 2];
        total->sum = vec3_add(total->sum, vec3_scale(f, weight));
        if (f.y > 0 || brdf_grid_cell_direction(&own, table, spoke, ring).z > BRDF_GRID_LEAST_HEIGHT)
            total->weight += weight;
    }
}

bool brdf_grid_value(const void *context, vec3 wi, vec3 wo, float rgb[3]) {
    const brdf_polar_grid *grid = context;
    const brdf_grid_frame frame = brdf_grid_frame_at(true, brdf_polar_degrees(wi), brdf_azimuth_degrees(wi));
    const vec3 from_mirror = brdf_grid_coordinates(&frame, wo);
    const between incidence =
                      locate(grid->incidences.degrees, grid->incidences.count, brdf_polar_degrees(wi)),
                  turn = locate(
                      grid->rotations.degrees, grid->rotations.count,
                      fmod(grid->shape.sense * (brdf_azimuth_degrees(wi) - grid->shape.first_light) + 720,
                           360));
    blend total = {.weight = 1e-30f};
    for (int k = 0; k < 4; k++) {
        const float share = turn.share[k / 2] * incidence.share[k % 2];
        if (share > 0)
            add_block(&total, grid, &brdf_grid_block_at(grid, turn.at[k / 2], incidence.at[k % 2])->table,
                      from_mirror, share);
    }
    vec3_store(rgb, vec3_scale(total.sum, 1 / total.weight));
    return true;
}
