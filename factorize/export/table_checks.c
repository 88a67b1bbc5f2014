#include "factorize/export/table_checks.h"

#include "common/json.h"
#include "factorize/analysis/pairs.h"
#include "factorize/export/colours.h"

/* What stray-light work can bear; a good scatterometer is no better. */
#define TIS_TOLERANCE 0.03

bool brdf_grid_is_grey(const brdf_polar_grid *grid) {
    for (const brdf_grid_block *block = grid->blocks; block < grid->blocks + grid->block_count; block++)
        for (size_t cell = 0; cell < block->table.channel_stride; cell++)
            if (!brdf_is_grey(brdf_grid_cell(&block->table, 0, cell), grid->mean.floor))
                return false;
    return true;
}

void brdf_check_tis(brdf_tis_check *check, double incidence, double of_material, double of_table) {
    double miss = of_material > 0 ? fabs(of_table / of_material - 1) : 0;
    if (miss > check->worst_miss) {
        check->worst_miss = miss;
        check->worst_incidence = incidence;
    }
    if (of_material > check->greatest) {
        check->greatest = of_material;
        check->greatest_incidence = incidence;
    }
}

bool brdf_note_tis_check(brdf_export_job *job, const brdf_tis_check *check) {
    return brdf_export_note(job, "tis_error", brdf_json_figure(check->worst_miss)) &&
           (check->greatest <= 1 ||
            brdf_export_warn(
                job,
                "the TIS is above 1, up to %.4g at %g degrees: the surface would give back more "
                "light than it gets; check the source's unit and scale, or leave such angles out "
                "of the work",
                check->greatest, check->greatest_incidence)) &&
           (check->worst_miss <= TIS_TOLERANCE ||
            brdf_export_warn(job,
                             "at %g degrees the table's values integrate to a TIS that is %.0f%% off the "
                             "material's: a peak is narrower than its cells",
                             check->worst_incidence, 100 * check->worst_miss));
}

static json_t *describe_totals(const brdf_polar_grid *grid) {
    json_t *list = json_array();
    for (size_t k = 0; k < grid->incidences.count; k++) {
        float rgb[3] = {0};
        for (size_t block = k; block < grid->block_count; block += grid->incidences.count)
            for (int c = 0; c < 3; c++)
                rgb[c] += grid->blocks[block].tis[c] / (float)grid->turns;
        if (json_array_append_new(list, json_pack("{sf so}", "theta_i", grid->incidences.degrees[k], "rgb",
                                                  brdf_json_triple(rgb)))) {
            json_decref(list);
            return NULL;
        }
    }
    return list;
}

bool brdf_note_grid_totals(brdf_export_job *job, const brdf_polar_grid *grid, const vec3 *channels,
                           size_t count) {
    brdf_tis_check check = {0};
    for (const brdf_grid_block *block = grid->blocks; block < grid->blocks + grid->block_count; block++) {
        float integrals[3];
        for (size_t c = 0; c < 3; c++)
            integrals[c] = (float)brdf_polar_albedo(&block->table, c);
        for (size_t k = 0; k < count; k++)
            brdf_check_tis(&check, block->table.incidence, vec3_dot(channels[k], vec3_load(block->tis)),
                           vec3_dot(channels[k], vec3_load(integrals)));
    }
    return brdf_export_note(job, "tis", describe_totals(grid)) && brdf_note_tis_check(job, &check);
}

typedef struct as_tabulated {
    const brdf_export_job *job;
    brdf_evaluator function;
    const vec3 *colour; /* of a luminance of 1; NULL: the function's own */
} as_tabulated;

/* The view keeps its place about the mirror direction, or about the light if that is nearer. */
static void move_to_chosen_incidence(const brdf_export_job *job, vec3 *wi, vec3 *wo) {
    const double own = brdf_polar_degrees(*wi), azimuth = brdf_azimuth_degrees(*wi);
    double nearest = job->incidences[0];
    for (size_t k = 1; k < job->incidence_count; k++)
        nearest = fabs(job->incidences[k] - own) < fabs(nearest - own) ? job->incidences[k] : nearest;
    const brdf_grid_frame from = brdf_grid_frame_at(true, own, azimuth),
                          to = brdf_grid_frame_at(true, nearest, azimuth);
    const bool is_back = wi->x * wo->x + wi->y * wo->y > 0;
    const vec3 moved =
        brdf_grid_direction(&to, brdf_grid_coordinates(&from, is_back ? brdf_across_normal(*wo) : *wo));
    *wi = to.wi;
    *wo = is_back ? brdf_across_normal(moved) : moved;
}

static bool tabulated_value(const void *context, vec3 wi, vec3 wo, float rgb[3]) {
    const as_tabulated *view = context;
    const float height = wo.z;
    if (view->job->incidence_count)
        move_to_chosen_incidence(view->job, &wi, &wo);
    const bool known = view->function.value(view->function.context, wi, wo, rgb) &&
                       wo.z >= min_float(height, BRDF_JUDGED_COSINE);
    if (view->colour)
        vec3_store(rgb, vec3_scale(*view->colour, vec3_dot(brdf_xyz_weights[1], vec3_load(rgb))));
    return known;
}

bool brdf_note_grid_cost(brdf_export_job *job, const brdf_polar_grid *grid, const vec3 *colour,
                         bool ignores_colour) {
    const as_tabulated written = {job, {brdf_grid_value, grid}, colour},
                       wanted = {job, brdf_material_evaluator(job->material), ignores_colour ? colour : NULL};
    return brdf_export_note_difference(job, (brdf_evaluator){tabulated_value, &written},
                                       (brdf_evaluator){tabulated_value, &wanted});
}
