add_library(fit_fixtures STATIC fixtures.c instruments.c)
target_link_libraries(fit_fixtures PUBLIC test_support)

foreach(name accuracy commands completion library material measured optical plan scattered sparse)
    brdf_add_test(${name})
    target_link_libraries(fit_${name} PRIVATE fit_fixtures)
endforeach()

foreach(name bench_accuracy bench_fit bench_svd)
    add_executable(${name} ${name}.c)
    target_link_libraries(${name} PRIVATE brdf_internal)
endforeach()
