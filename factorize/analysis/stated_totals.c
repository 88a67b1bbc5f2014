#include "factorize/analysis/stated_totals.h"

#include "common/json.h"
#include "common/srgb.h"
#include "factorize/analysis/albedo.h"

#define KEY "stated_tis"

int brdf_add_stated_totals(json_t *description, const brdf_source *source) {
    int failed = source->total_count && json_object_set_new(description, KEY, json_array());
    for (size_t k = 0; k < source->total_count; k++) {
        const brdf_stated_total *total = &source->totals[k];
        failed |= json_array_append_new(json_object_get(description, KEY),
                                        json_pack("{so so so}", "theta_i", brdf_json_figure(total->degrees),
                                                  "stated", brdf_json_figure(total->stated), "integrated",
                                                  brdf_json_figure(total->integrated)));
    }
    return failed;
}

int brdf_add_fitted_totals(json_t *description, const brdf_material *material) {
    const json_t *totals = json_object_get(description, KEY);
    int failed = 0;
    for (size_t k = 0; k < json_array_size(totals); k++) {
        json_t *total = json_array_get(totals, k);
        const double degrees = fabs(json_number_value(json_object_get(total, "theta_i")));
        float rgb[3];
        brdf_albedo(brdf_material_evaluator(material), (float)(degrees * BRDF_RADIANS_PER_DEGREE), rgb);
        failed |= json_object_set_new(total, "fitted",
                                      brdf_json_figure(vec3_dot(brdf_xyz_weights[1], vec3_load(rgb))));
    }
    return failed;
}
