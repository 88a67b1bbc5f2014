#include "common/options.h"
#include "library/export.h"
#include "library/json_text.h"

char *brdf_material_export_with(const brdf_material *material, const char *kind, const char *path,
                                const brdf_export_options *options, brdf_error *error) {
    brdf_export_options own;
    if (!brdf_copy_options(&own, sizeof own, options, error))
        return NULL;
    json_t *summary = brdf_export(
        material,
        &(brdf_export_request){kind, path, own.name, own.threads, own.incidences, own.incidence_count},
        error);
    return summary ? brdf_json_release_as_text(summary, error) : NULL;
}
