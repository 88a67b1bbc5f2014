target_sources(brdf_objects PRIVATE
    block.c design.c factors.c lapack.c layout.c least_squares.c product.c regression.c roughness.c solver.c)

# A sanitized build is optimized lightly so that it compiles quickly, but its tests would wait for these loops.
if(BRDF_SANITIZE)
    set_source_files_properties(block.c product.c roughness.c TARGET_DIRECTORY brdf_objects PROPERTIES COMPILE_OPTIONS -O3)
endif()
