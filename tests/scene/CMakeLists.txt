foreach(name bench_obj)
    add_executable(${name} ${name}.c)
    target_link_libraries(${name} PRIVATE brdf_internal)
endforeach()
