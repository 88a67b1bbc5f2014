target_sources(brdf_objects PRIVATE blas_threads.c block.c ceiling.c contest.c design.c detail.c factors.c fit.c folds.c
    isotropy.c layout.c mutation.c plan.c product.c regression.c roughness.c search.c solver.c starts.c training.c verdict.c)
