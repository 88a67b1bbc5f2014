#include "factorize/fit/isotropy.h"

#include "common/memory.h"
#include "factorize/analysis/floor.h"
#include "factorize/analysis/survey.h"
#include "factorize/fit/search.h"
#include "factorize/solver/lapack.h"

/* A function that changes by less than this when turned is isotropic, up to rounding and interpolation. */
#define ISOTROPIC_LOG_RMS 0.003

/* Samples are anisotropic if maps that depend on the azimuth lower the held-out error to this share. */
#define ANISOTROPIC_GAIN 0.9

#define ISOTROPIC_FACTORS "half:64@10,half-difference:16@10/0,half-low:16@10/0,half-high:16@10/0"

enum { MOST_SAMPLES = 30000 };

static bool compare_fits(brdf_validation *validation, const brdf_training *training, bool *isotropic) {
    brdf_fit_settings plan = {.has_offset = true};
    brdf_layout with_azimuth;
    if (!brdf_layout_parse(ISOTROPIC_FACTORS, &plan.layout, validation->error) ||
        !brdf_layout_parse(ISOTROPIC_FACTORS ",q:13@10,p:7", &with_azimuth, validation->error))
        return false;
    brdf_recipe recipe = brdf_first_recipe(&plan, training);
    brdf_validation_try(validation, &recipe, BRDF_FROM_SCRATCH, 1);
    recipe.layout = with_azimuth;
    *isotropic = validation->log_rms < ISOTROPIC_LOG_RMS ||
                 !brdf_validation_try(validation, &recipe, BRDF_FROM_BEST, ANISOTROPIC_GAIN);
    return !validation->failed;
}

static bool test_samples(const brdf_source *source, brdf_pool *pool, bool *isotropic, brdf_error *error) {
    brdf_training training;
    brdf_folds folds = {0};
    brdf_validation validation = {
        .folds = &folds, .sample_limit = MOST_SAMPLES, .pool = pool, .error = error};
    if (!brdf_lapack_open(error))
        return false;
    bool done =
        brdf_training_collect(&training, source, MOST_SAMPLES, brdf_find_floor(source), pool, error) &&
        brdf_folds_create(&folds, &training, false, (brdf_copies){.turns = 1}, error) &&
        compare_fits(&validation, &training, isotropic);
    brdf_lapack_close();
    brdf_validation_release(&validation);
    free(folds.storage);
    free(training.samples);
    return done;
}

bool brdf_find_isotropy(const brdf_source *source, brdf_pool *pool, bool *isotropic, brdf_error *error) {
    *isotropic = source->isotropy != BRDF_ANISOTROPIC;
    if (source->isotropy != BRDF_ISOTROPY_UNKNOWN)
        return true;
    if (source->samples)
        return source->sample_count < BRDF_LEAST_SAMPLES || test_samples(source, pool, isotropic, error);
    *isotropic = !(brdf_anisotropy(source) > ISOTROPIC_LOG_RMS);
    return true;
}
