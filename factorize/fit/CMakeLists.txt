target_sources(brdf_objects PRIVATE blas_threads.c block.c ceiling.c contest.c design.c detail.c factors.c fit.c folds.c
    isotropy.c layout.c mutation.c plan.c product.c regression.c roughness.c search.c solver.c starts.c training.c verdict.c)

# A sanitized build is optimized lightly so that it compiles quickly, but its tests would wait for these loops.
if(BRDF_SANITIZE)
    set_source_files_properties(block.c product.c roughness.c TARGET_DIRECTORY brdf_objects PROPERTIES COMPILE_OPTIONS -O3)
endif()
