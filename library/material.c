/* What brdf.h tells of a material: its numbers, its maps and its report page. */
#include "material/material.h"
#include "common/error.h"
#include "common/inputs.h"
#include "material/material_folder.h"
#include "report/report.h"

#include <string.h>

/* Fills as much of the caller's struct, which may be from another release, as both know. */
static bool hand_over(void *given, const void *own, brdf_error *error) {
    size_t size = given ? *(size_t *)given : 0, own_size = *(const size_t *)own;
    if (size <= sizeof size)
        return BRDF_BAD_ARGUMENT(error, "facts.size is %zu: set it to sizeof facts", size);
    memcpy((size_t *)given + 1, (const size_t *)own + 1, (size < own_size ? size : own_size) - sizeof size);
    return true;
}

static bool check_material(const brdf_material *material, brdf_error *error) {
    return material || BRDF_BAD_ARGUMENT(error, "the material is NULL");
}

static double reported(const brdf_material *material, const char *key, double otherwise) {
    const json_t *value = json_object_get(material->report, key);
    return json_is_number(value) ? json_number_value(value) : otherwise;
}

bool brdf_material_describe(const brdf_material *material, brdf_material_facts *facts, brdf_error *error) {
    if (!check_material(material, error))
        return false;
    double log_rms = reported(material, "log_rms", NAN); /* all that the first release reported */
    brdf_material_facts own = {.size = sizeof own,
                               .map_count = material->map_count,
                               .turn = material->turn,
                               .expected_log_rms = reported(material, "expected_log_rms", log_rms),
                               .log_rms = log_rms,
                               .sphere_psnr = reported(material, "sphere_psnr", NAN),
                               .sample_seconds = material->seconds.sample,
                               .search_seconds = material->seconds.search,
                               .solve_seconds = material->seconds.solve,
                               .measure_seconds = material->seconds.measure};
    memcpy(own.offset, material->offset, sizeof own.offset);
    return hand_over(facts, &own, error);
}

bool brdf_material_map(const brdf_material *material, int index, brdf_map_facts *facts, brdf_error *error) {
    if (!check_material(material, error))
        return false;
    if (index < 0 || index >= material->map_count)
        return BRDF_BAD_ARGUMENT(error, "there is no map %d: the material has 0 to %d", index,
                                 material->map_count - 1);
    const brdf_map *map = &material->maps[index];
    const brdf_axis *axes = map->projection.axes;
    brdf_map_facts own = {.size = sizeof own,
                          .width = axes[0].size,
                          .height = axes[1].size,
                          .texels = map->texels,
                          .lookups = brdf_projection_lookups(&map->projection),
                          .product = map->projection.product};
    memcpy(own.low, map->low, sizeof own.low);
    memcpy(own.high, map->high, sizeof own.high);
    for (int k = 0; k < map->projection.axis_count; k++) {
        own.coordinates[k] = brdf_coordinate_kinds[axes[k].coordinate].name;
        own.stretch[k] = axes[k].stretch;
    }
    return hand_over(facts, &own, error);
}

bool brdf_material_save_report(const brdf_material *material, const brdf_source *source, const char *path,
                               int threads, brdf_error *error) {
    if (!check_material(material, error) ||
        !((path && *path) || BRDF_BAD_ARGUMENT(error, "the path is empty")))
        return false;
    brdf_inputs inputs;
    brdf_inputs_begin(&inputs);
    bool written = brdf_material_note_sources(material, error) &&
                   brdf_check_not_part_of_material(path, error) &&
                   brdf_write_report(material, source, path, threads, error);
    brdf_inputs_end(&inputs);
    return written;
}
