target_sources(brdf_objects PRIVATE blas_threads.c block.c design.c factors.c fit.c isotropy.c layout.c
    regression.c roughness.c solver.c training.c verdict.c)
