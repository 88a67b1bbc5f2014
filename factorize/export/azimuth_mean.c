#include "factorize/export/azimuth_mean.h"

#include "factorize/analysis/pairs.h"
#include "factorize/readers/formats.h"

/* The log-RMS that averaging over azimuths may cost. */
#define ANISOTROPY_TOLERANCE 0.02
/* A table that is further than these from the material is refined, and is warned of. */
#define SMALL_LOSS 0.03
#define NOTABLE_LOSS 0.05

enum { TURNS = 5 };

/* The geometric mean, as the maps multiply. */
bool brdf_azimuth_mean_value(const void *context, vec3 wi, vec3 wo, float rgb[3]) {
    const brdf_azimuth_mean *mean = context;
    if (mean->turns == 1) {
        brdf_material_value(mean->material, wi, wo, rgb);
        return true;
    }
    double product[3] = {1, 1, 1};
    for (int k = 0; k < mean->turns; k++) {
        float angle = BRDF_PI_F * ((float)k + 0.25f) / (float)mean->turns, cosine = cosf(angle),
              sine = sinf(angle);
        brdf_material_value(mean->material, turn_about_normal(wi, cosine, sine),
                            turn_about_normal(wo, cosine, sine), rgb);
        for (int c = 0; c < 3; c++)
            product[c] *= rgb[c] + mean->floor;
    }
    for (int c = 0; c < 3; c++)
        rgb[c] = max_float((float)pow(product[c], 1.0 / mean->turns) - mean->floor, 0);
    return true;
}

brdf_azimuth_mean brdf_find_azimuth_mean(const brdf_export_job *job) {
    const brdf_material *material = job->material;
    const float floor = brdf_material_floor(material);
    brdf_azimuth_mean mean = {.material = material,
                              .is_isotropic = true,
                              .turns = brdf_material_is_isotropic(material) ? 1 : TURNS,
                              .floor = floor,
                              .has_backscatter_peak =
                                  brdf_has_backscatter_peak(brdf_material_evaluator(material), floor)};
    if (mean.turns > 1 && !json_is_true(json_object_get(material->report, "isotropic")))
        mean.anisotropy = brdf_log_rms((brdf_evaluator){brdf_azimuth_mean_value, &mean},
                                       brdf_material_evaluator(material), mean.floor, job->pool);
    mean.is_isotropic = mean.anisotropy <= ANISOTROPY_TOLERANCE;
    mean.turns = mean.is_isotropic ? mean.turns : 1;
    return mean;
}

bool brdf_require_isotropy(brdf_export_job *job, const brdf_azimuth_mean *mean, const char *table,
                           const char *advice) {
    return mean->is_isotropic ||
           BRDF_BAD_INPUT(job->error, NULL, 0,
                          "this material is anisotropic: it changes by log-RMS %.2g as it turns about the "
                          "normal, and %s has no axis for that; export it to %s",
                          mean->anisotropy, table, advice);
}

brdf_source *brdf_read_back(brdf_export_job *job, const brdf_buffer *content) {
    brdf_file file = {.name = "table", .bytes = (const unsigned char *)content->bytes, .size = content->size};
    return brdf_buffer_check(content, job->error) ? brdf_source_parse(&file, NULL, job->error) : NULL;
}

bool brdf_note_cost_as_read(brdf_export_job *job, const brdf_buffer *content) {
    brdf_source *source = brdf_read_back(job, content);
    bool noted = source && brdf_export_note_cost(job, brdf_source_evaluator(source));
    brdf_source_free(source);
    return noted;
}

static double noted_loss(const brdf_export_job *job) {
    return json_number_value(json_object_get(job->summary, "log_rms"));
}

bool brdf_needs_refining(const brdf_export_job *job, const brdf_azimuth_mean *mean) {
    return mean->turns == 1 && noted_loss(job) > SMALL_LOSS;
}

bool brdf_loses_much(const brdf_export_job *job) {
    return noted_loss(job) > NOTABLE_LOSS;
}

bool brdf_warn_of_loss(brdf_export_job *job, const brdf_azimuth_mean *mean, const char *table) {
    if (!brdf_loses_much(job))
        return true;
    if (mean->turns > 1)
        return brdf_export_warn(job,
                                "the table averages out the square grid of this material's maps; a fit with "
                                "the default layout would lose less");
    return brdf_export_warn(job, "this material has finer detail than %s's cells can hold", table);
}
