target_sources(brdf_objects PRIVATE
    axis.c cross_validation.c final_solve.c fit.c fit_errors.c fit_report.c fit_settings.c fit_warnings.c folds.c
    isotropy.c layout_mutation.c layout_refinement.c measurement.c parameters.c plan.c search.c starting_layouts.c
    strategy.c tis.c training.c)
