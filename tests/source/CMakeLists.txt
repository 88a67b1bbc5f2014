add_library(source_fixtures STATIC
    fixtures.c fourier_fixture.c optics_fixtures.c rgl_fixture.c window_fixtures.c workbook_fixture.c)
target_link_libraries(source_fixtures PUBLIC brdf_internal)
target_compile_definitions(source_fixtures PUBLIC READS_WORKBOOKS=$<BOOL:${BRDF_ZIP_SONAME}>)

brdf_add_test(models)
add_dependencies(source_models brdf-factorize)
foreach(name formats measured_formats optics_formats two_sided_formats wavelengths)
    brdf_add_test(${name})
    target_link_libraries(source_${name} PRIVATE source_fixtures)
endforeach()
brdf_add_test(real_files)
target_compile_definitions(source_real_files PRIVATE MOST_FITS=$<IF:$<BOOL:${BRDF_SANITIZE}>,2,100>)

add_executable(bench_readers bench_readers.c)
target_link_libraries(bench_readers PRIVATE source_fixtures)
