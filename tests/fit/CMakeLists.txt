add_library(fit_fixtures STATIC fixtures.c instruments.c)
target_link_libraries(fit_fixtures PUBLIC test_support)

# Those that only measure errors take minutes under the sanitizers, and run code that the others run too.
set(tests commands completion library material optical plan scattered)
if(NOT BRDF_SANITIZE)
    list(APPEND tests accuracy measured sparse)
endif()
foreach(name IN LISTS tests)
    brdf_add_test(${name})
    target_link_libraries(fit_${name} PRIVATE fit_fixtures)
endforeach()

foreach(name bench_accuracy bench_fit bench_svd)
    add_executable(${name} ${name}.c)
    target_link_libraries(${name} PRIVATE brdf_internal)
endforeach()
