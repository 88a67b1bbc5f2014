brdf_add_test(test_scene_file)
brdf_add_test(program)
add_dependencies(scene_program brdf-render brdf-factorize)
brdf_add_test(changes)
add_dependencies(scene_changes brdf-render)

add_executable(bench_png bench_png.c)
target_link_libraries(bench_png PRIVATE brdf_internal)
