#include "common/clock.h"
#include "common/error.h"
#include "common/material.h"
#include "common/memory.h"
#include "common/options.h"
#include "factorize/fit/blas_threads.h"
#include "factorize/fit/isotropy.h"
#include "factorize/fit/regression.h"
#include "factorize/fit/verdict.h"

brdf_material *brdf_fit(const brdf_source *source, const brdf_fit_options *given, brdf_error *error) {
    brdf_fit_options options;
    if (!brdf_copy_options(&options, sizeof options, given, error))
        return NULL;
    const char *name = options.layout ? options.layout : "auto", *text = name;
    brdf_pool *pool = brdf_pool_create(options.threads, error);
    bool isotropic = false, classic = !strcmp(name, "classic");
    brdf_find_isotropy(source, pool, &isotropic, error);
    if (classic)
        text = "p:32,q:64";
    else if (!strcmp(name, "compact"))
        text = isotropic ? "half:32@12,half-difference:12@12/0,half-low:12@12/0,low-high:11" : "q:17@5,p:11";
    else if (!strcmp(name, "auto") || !strcmp(name, "fine"))
        text = isotropic ? "half-low:64x32@10/0,half-difference:32@10/0,half-azimuth:32@10/0,low-azimuth:24"
                         : "q:63@5,p:32,half-difference:16@10/0";
    brdf_factors factors = {.offset = rgb4_all(classic ? 0 : -0.001f)};
    brdf_training training = {0};
    brdf_material *material = NULL;
    brdf_regression settings = {{0.03f, 0.01f}, 1e-3f, 0, false, false};
    brdf_blas_threads_hold();
    if (pool && brdf_layout_parse(text, &factors.layout, error) &&
        brdf_training_collect(&training, source, options.samples ? options.samples : 100000, pool, error) &&
        brdf_regress(&settings, (brdf_samples){training.samples, training.count}, &factors, pool, error))
        material = brdf_factors_to_material(&factors, error);
    brdf_blas_threads_release();
    brdf_fit_record record = {source, &training, &factors.layout, name, isotropic, 0.03f, NAN};
    if (material && !brdf_attach_verdict(material, &record, pool, error)) {
        brdf_material_free(material);
        material = NULL;
    }
    brdf_factors_release(&factors);
    free(training.samples);
    brdf_pool_free(pool);
    return material;
}
