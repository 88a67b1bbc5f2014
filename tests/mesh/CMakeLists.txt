add_compile_definitions(HAS_DRACO=$<BOOL:${BRDF_DRACO_SONAME}> HAS_JPEG=$<BOOL:${BRDF_JPEG_SONAME}>)

brdf_add_test(obj)
brdf_add_test(ply_stl)
brdf_add_test(gltf)
add_dependencies(mesh_gltf brdf-render)
if(TARGET brdf_draco)
    # A test is not where a program is, so it would not find the bridge by itself.
    target_link_libraries(mesh_gltf PRIVATE -Wl,--push-state,--no-as-needed brdf_draco -Wl,--pop-state)
endif()
brdf_add_test(own_materials)
add_dependencies(mesh_own_materials brdf-render)
brdf_add_test(drawn_materials)
brdf_add_test(surfaces)
brdf_add_test(real_meshes)

add_executable(bench_obj bench_obj.c)
target_link_libraries(bench_obj PRIVATE brdf_internal)
