/* What the tables for optical tools are made of: for each direction of the light, a block of f on rings about
 * a pole. The rings and azimuths lie closest where the material has structure. Angles are degrees. */
#ifndef BRDF_EXPORT_POLAR_GRID_H
#define BRDF_EXPORT_POLAR_GRID_H

#include "factorize/export/azimuth_mean.h"
#include "factorize/readers/polar_table.h"

enum { BRDF_MOST_GRID_ANGLES = 1024 };

/* f is 0 at the horizon itself, so the last ring about the normal is here. */
#define BRDF_GRID_LAST_THETA 89.9

typedef struct brdf_angles {
    size_t count;
    double degrees[BRDF_MOST_GRID_ANGLES]; /* rising */
} brdf_angles;

typedef struct brdf_polar_axes {
    brdf_angles polar, azimuth;
} brdf_polar_axes;

typedef struct brdf_grid_shape {
    /* About the mirror direction, azimuth 0 is toward the normal, all blocks share their angles, and those of
     * an isotropic material end at 180. About the normal, azimuth 0 is the mirror side. */
    bool about_mirror;
    /* An anisotropic material has the light at azimuths `first_light` + `sense` x each rotation. */
    double first_light, sense;
} brdf_grid_shape;

typedef struct brdf_grid_block {
    brdf_polar_table table; /* RGB; 0 under the horizon */
    float tis[3];           /* the material's own */
} brdf_grid_block;

typedef struct brdf_polar_grid {
    brdf_grid_shape shape;
    brdf_azimuth_mean mean;
    brdf_angles incidences;
    brdf_angles rotations; /* 0 alone, or every turn and then 360, which repeats 0 */
    size_t turns, block_count;
    brdf_grid_block *blocks; /* by turn, then by incidence */
    brdf_polar_axes *axes;   /* one for each block, or one for all */
} brdf_polar_grid;

/* On the job's incidences, if it has any. Release the grid after a failure too. */
bool brdf_sample_grid(brdf_polar_grid *grid, brdf_export_job *job, brdf_azimuth_mean mean,
                      brdf_grid_shape shape);
void brdf_release_grid(brdf_polar_grid *grid);

/* A brdf_evaluator's function. */
bool brdf_grid_value(const void *grid, vec3 wi, vec3 wo, float rgb[3]);

static inline const brdf_grid_block *brdf_grid_block_at(const brdf_polar_grid *grid, size_t rotation,
                                                        size_t incidence) {
    return &grid->blocks[rotation % grid->turns * grid->incidences.count + incidence];
}

static inline vec3 brdf_grid_cell(const brdf_polar_table *table, size_t azimuth, size_t ring) {
    const float *red = table->values + azimuth * table->polar_count + ring;
    return (vec3){red[0], red[table->channel_stride], red[2 * table->channel_stride]};
}

static inline double brdf_polar_degrees(vec3 w) {
    return atan2f(hypotf(w.x, w.y), w.z) / BRDF_RADIANS_PER_DEGREE;
}

static inline double brdf_azimuth_degrees(vec3 w) {
    return atan2f(w.y, w.x) / BRDF_RADIANS_PER_DEGREE;
}

/* The light, the pole, and where the azimuths 0 and 90 point from there. */
typedef struct brdf_grid_frame {
    vec3 wi, pole, ahead, side;
} brdf_grid_frame;

brdf_grid_frame brdf_grid_frame_at(bool about_mirror, double incidence, double light_azimuth);

/* The direction that has the coordinates `local` in the frame. */
static inline vec3 brdf_grid_direction(const brdf_grid_frame *frame, vec3 local) {
    return vec3_add(vec3_add(vec3_scale(frame->ahead, local.x), vec3_scale(frame->side, local.y)),
                    vec3_scale(frame->pole, local.z));
}

static inline vec3 brdf_grid_coordinates(const brdf_grid_frame *frame, vec3 w) {
    return (vec3){vec3_dot(w, frame->ahead), vec3_dot(w, frame->side), vec3_dot(w, frame->pole)};
}

vec3 brdf_grid_cell_direction(const brdf_grid_frame *frame, const brdf_polar_table *table, size_t azimuth,
                              size_t ring);

/* What a reader counts as the horizon. */
#define BRDF_GRID_LEAST_HEIGHT 1e-6f

/* Adds an angle in its place, unless it is there already. */
void brdf_add_angle(brdf_angles *angles, double degrees);
void brdf_add_even_angles(brdf_angles *angles, double first, double step, double last);

/* Sets the incidences, the rotations and the count of turns. */
void brdf_choose_lights(brdf_polar_grid *grid, const brdf_export_job *job);

/* Chooses the axes of `count` blocks from `first`, which have their TIS. `pool` may be NULL. */
void brdf_choose_axes(const brdf_polar_grid *grid, const brdf_grid_block *first, size_t count,
                      brdf_polar_axes *axes, brdf_pool *pool);

#endif
