#include "factorize/export/polar_grid.h"

#include "common/memory.h"
#include "factorize/analysis/albedo.h"

/* One azimuth of the light, with spokes enough for a thin anisotropic highlight. */
#define BLOCK_QUADRATURE ((brdf_quadrature){160, 96, 1})

/* Its rings are wide at the horizon, where a grazing light can be reflected into a thin band. So where a
 * block's own integral is further off than this share, the material is integrated again with many more. */
#define DOUBTFUL_MISS 0.02
#define CAREFUL_QUADRATURE ((brdf_quadrature){2048, 96, 1})

brdf_grid_frame brdf_grid_frame_at(bool about_mirror, double incidence, double light_azimuth) {
    double phi = light_azimuth * BRDF_RADIANS_PER_DEGREE;
    vec3 wi = vec3_from_angles(incidence * BRDF_RADIANS_PER_DEGREE, phi);
    vec3 pole = about_mirror ? brdf_across_normal(wi) : (vec3){0, 0, 1};
    vec3 side = vec3_scale((vec3){(float)-sin(phi), (float)cos(phi), 0}, about_mirror ? 1 : -1);
    return (brdf_grid_frame){wi, pole, vec3_cross(side, pole), side};
}

/* One direction has exactly one value: at the pole, and at 360 as at 0. */
vec3 brdf_grid_cell_direction(const brdf_grid_frame *frame, const brdf_polar_table *table, size_t azimuth,
                              size_t ring) {
    const double polar = table->polars[ring], around = polar > 0 ? fmod(table->azimuths[azimuth], 360) : 0;
    return brdf_grid_direction(
        frame, vec3_from_angles(polar * BRDF_RADIANS_PER_DEGREE, around * BRDF_RADIANS_PER_DEGREE));
}

typedef struct turned_material {
    const brdf_azimuth_mean *mean;
    float azimuth; /* of the light, in radians */
} turned_material;

/* Wherever the integral puts its light, it is turned to the block's azimuth. */
static bool turned_value(const void *context, vec3 wi, vec3 wo, float rgb[3]) {
    const turned_material *turned = context;
    float angle = turned->azimuth - atan2f(wi.y, wi.x), cosine = cosf(angle), sine = sinf(angle);
    return brdf_azimuth_mean_value(turned->mean, turn_about_normal(wi, cosine, sine),
                                   turn_about_normal(wo, cosine, sine), rgb);
}

static void integrate(const brdf_polar_grid *grid, brdf_grid_block *block, brdf_quadrature quadrature) {
    turned_material turned = {&grid->mean, (float)(block->table.light_azimuth * BRDF_RADIANS_PER_DEGREE)};
    brdf_integrate_scatter((brdf_evaluator){turned_value, &turned},
                           (float)(block->table.incidence * BRDF_RADIANS_PER_DEGREE), 0, quadrature,
                           block->tis);
}

static void integrate_block(void *context, size_t index, int worker) {
    (void)worker;
    brdf_polar_grid *grid = context;
    integrate(grid, &grid->blocks[index], BLOCK_QUADRATURE);
}

static void confirm_tis(void *context, size_t index, int worker) {
    (void)worker;
    brdf_polar_grid *grid = context;
    brdf_grid_block *block = &grid->blocks[index];
    if (fabs(brdf_polar_albedo(&block->table, 1) - block->tis[1]) > DOUBTFUL_MISS * block->tis[1])
        integrate(grid, block, CAREFUL_QUADRATURE);
}

static void choose_own_axes(void *context, size_t index, int worker) {
    (void)worker;
    brdf_polar_grid *grid = context;
    brdf_choose_axes(grid, &grid->blocks[index], 1, &grid->axes[index], NULL);
}

static void fill_block(void *context, size_t index, int worker) {
    (void)worker;
    const brdf_polar_grid *grid = context;
    const brdf_polar_table *table = &grid->blocks[index].table;
    brdf_grid_frame frame =
        brdf_grid_frame_at(grid->shape.about_mirror, table->incidence, table->light_azimuth);
    for (size_t cell = 0; cell < table->channel_stride; cell++) {
        vec3 wo =
            brdf_grid_cell_direction(&frame, table, cell / table->polar_count, cell % table->polar_count);
        float rgb[3] = {0};
        if (wo.z > BRDF_GRID_LEAST_HEIGHT)
            brdf_azimuth_mean_value(&grid->mean, frame.wi, wo, rgb);
        for (size_t c = 0; c < 3; c++)
            table->values[c * table->channel_stride + cell] = rgb[c];
    }
}

static bool allocate_cells(brdf_polar_table *table, brdf_polar_axes *axes, brdf_error *error) {
    table->polars = axes->polar.degrees;
    table->polar_count = axes->polar.count;
    table->azimuths = axes->azimuth.degrees;
    table->azimuth_count = axes->azimuth.count;
    table->channel_stride = table->polar_count * table->azimuth_count;
    table->values = brdf_allocate(table->channel_stride, 3 * sizeof *table->values, error);
    return table->values;
}

bool brdf_sample_grid(brdf_polar_grid *grid, brdf_export_job *job, brdf_azimuth_mean mean,
                      brdf_grid_shape shape) {
    *grid = (brdf_polar_grid){.shape = shape, .mean = mean};
    brdf_choose_lights(grid, job);
    size_t count = grid->turns * grid->incidences.count;
    if (!(grid->blocks = brdf_allocate(count, sizeof *grid->blocks, job->error)) ||
        !(grid->axes = brdf_allocate(shape.about_mirror ? 1 : count, sizeof *grid->axes, job->error)))
        return false;
    for (size_t turn = 0; turn < grid->turns; turn++)
        for (size_t k = 0; k < grid->incidences.count; k++)
            grid->blocks[grid->block_count++].table = (brdf_polar_table){
                .incidence = grid->incidences.degrees[k],
                .light_azimuth = shape.first_light + shape.sense * grid->rotations.degrees[turn],
                .tilt = shape.about_mirror ? grid->incidences.degrees[k] : 0};
    brdf_pool_run(job->pool, count, integrate_block, grid);
    if (shape.about_mirror)
        brdf_choose_axes(grid, grid->blocks, count, grid->axes, job->pool);
    else
        brdf_pool_run(job->pool, count, choose_own_axes, grid);
    for (size_t k = 0; k < count; k++)
        if (!allocate_cells(&grid->blocks[k].table, &grid->axes[shape.about_mirror ? 0 : k], job->error))
            return false;
    brdf_pool_run(job->pool, count, fill_block, grid);
    brdf_pool_run(job->pool, count, confirm_tis, grid);
    return true;
}

void brdf_release_grid(brdf_polar_grid *grid) {
    for (size_t k = 0; k < grid->block_count; k++)
        free(grid->blocks[k].table.values);
    free(grid->blocks);
    free(grid->axes);
}
