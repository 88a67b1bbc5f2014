add_library(pipeline_fixtures STATIC fixtures.c ray_caster.c span_batch.c)
target_link_libraries(pipeline_fixtures PUBLIC brdf_internal)

foreach(name adaptive frames light_maps methods shading)
    brdf_add_test(${name})
    target_link_libraries(pipeline_${name} PRIVATE pipeline_fixtures)
endforeach()

# On ARM the tests above already run NEON. The target is there for the lint, which needs its compile command.
add_executable(neon_check EXCLUDE_FROM_ALL neon_check.c)
target_link_libraries(neon_check PRIVATE pipeline_fixtures)
if(NOT BRDF_TARGETS_AARCH64 AND NOT BRDF_SANITIZE)
    add_test(NAME pipeline.neon COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/neon/run" "${CMAKE_CURRENT_BINARY_DIR}/neon")
    set_tests_properties(pipeline.neon PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 600)
endif()

add_executable(bench_frame bench_frame.c timing.c)
add_executable(bench_interpolation bench_interpolation.c plot.c timing.c)
foreach(name bench_frame bench_interpolation)
    target_link_libraries(${name} PRIVATE pipeline_fixtures)
endforeach()
