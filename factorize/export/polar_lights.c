/* Placing a table's lights. Tools interpolate between them at fixed angles about the mirror direction, so a
 * round highlight needs few. A retroreflector's peak, or a long highlight that turns, needs more. */
#include "factorize/export/polar_grid.h"

/* A light is added where interpolation would miss it by this log-RMS, down to these steps in degrees. */
#define TOLERANCE 0.06
#define LEAST_INCIDENCE_STEP 0.6
#define USUAL_TURN 15
#define LEAST_TURN 7.5

#define GOLDEN_ANGLE 2.399963229728653

typedef struct light {
    double incidence, azimuth;
} light;

/* As in a log-RMS, some directions are cosine-distributed, some crowd the mirror direction, and some the
 * light. */
static vec3 probe_direction(const brdf_grid_frame *frame, int k, double u) {
    if (k % 3 == 0)
        return vec3_from_angles(asin(sqrt(u)), k * GOLDEN_ANGLE);
    const vec3 w = brdf_grid_direction(frame, vec3_from_angles(u * u * BRDF_PI / 2, k * GOLDEN_ANGLE));
    return k % 3 == 1 ? w : brdf_across_normal(w);
}

static double loss_between(const brdf_azimuth_mean *mean, light a, light b) {
    enum { DIRECTIONS = 1000 };
    const brdf_grid_frame frames[3] = {
        brdf_grid_frame_at(true, a.incidence, a.azimuth), brdf_grid_frame_at(true, b.incidence, b.azimuth),
        brdf_grid_frame_at(true, (a.incidence + b.incidence) / 2, (a.azimuth + b.azimuth) / 2)};
    double squares = 0;
    for (int k = 0; k < DIRECTIONS; k++) {
        const vec3 local =
            brdf_grid_coordinates(&frames[2], probe_direction(&frames[2], k, (k + 0.5) / DIRECTIONS));
        float f[3];
        bool is_above = true;
        for (int j = 0; j < 3; j++) {
            const vec3 wo = brdf_grid_direction(&frames[j], local);
            float rgb[3];
            is_above &= wo.z > BRDF_GRID_LEAST_HEIGHT;
            brdf_azimuth_mean_value(mean, frames[j].wi, wo, rgb);
            f[j] = brdf_brightness(rgb);
        }
        squares += is_above ? pow(brdf_log_ratio((f[0] + f[1]) / 2, f[2], mean->floor), 2) : 0;
    }
    return sqrt(squares / DIRECTIONS);
}

static void refine_incidences(brdf_polar_grid *grid) {
    brdf_angles *incidences = &grid->incidences;
    for (size_t k = 0; k + 1 < incidences->count;) {
        const double low = incidences->degrees[k], high = incidences->degrees[k + 1];
        if (high - low >= 2 * LEAST_INCIDENCE_STEP &&
            loss_between(&grid->mean, (light){low, 0}, (light){high, 0}) > TOLERANCE)
            brdf_add_angle(incidences, (low + high) / 2);
        else
            k++;
    }
}

/* Closer toward grazing, where Fresnel's term and the highlight change fastest. */
static void choose_incidences(brdf_polar_grid *grid) {
    brdf_angles *incidences = &grid->incidences;
    if (!grid->mean.is_isotropic) {
        brdf_add_even_angles(incidences, 0, 10, 70);
        brdf_add_even_angles(incidences, 75, 5, 85);
        return;
    }
    if (grid->shape.about_mirror) {
        brdf_add_even_angles(incidences, 0, 2.5, 70);
        brdf_add_even_angles(incidences, 71, 1, 89);
    } else {
        brdf_add_even_angles(incidences, 0, 5, 60);
        brdf_add_even_angles(incidences, 62.5, 2.5, 87.5);
        brdf_add_angle(incidences, 89);
    }
    refine_incidences(grid);
}

static double choose_turn(const brdf_azimuth_mean *mean) {
    const int count = 180 / USUAL_TURN;
    const double incidence = 45;
    double squares = 0;
    for (int k = 0; k < count; k++)
        squares += pow(
            loss_between(mean, (light){incidence, k * USUAL_TURN}, (light){incidence, (k + 1) * USUAL_TURN}),
            2);
    return sqrt(squares / count) > 2 * TOLERANCE ? LEAST_TURN : USUAL_TURN;
}

void brdf_choose_lights(brdf_polar_grid *grid, const brdf_export_job *job) {
    for (size_t k = 0; k < job->incidence_count; k++)
        brdf_add_angle(&grid->incidences, job->incidences[k]);
    if (!job->incidence_count)
        choose_incidences(grid);
    brdf_add_angle(&grid->rotations, 0);
    if (!grid->mean.is_isotropic)
        brdf_add_even_angles(&grid->rotations, 0, choose_turn(&grid->mean), 360);
    grid->turns = grid->rotations.count - !grid->mean.is_isotropic;
}
