brdf_add_test(test_obj)
brdf_add_test(test_surfaces)

foreach(name bench_obj bench_png)
    add_executable(${name} ${name}.c)
    target_link_libraries(${name} PRIVATE brdf_internal)
endforeach()
