target_sources(brdf_objects PRIVATE
    content.c file_material.c mesh.c mesh_file.c part_list.c parts.c shapes.c soup.c triangulate.c vertex_normals.c
    gltf/accessor.c gltf/document.c gltf/draco.c gltf/gltf.c gltf/maps.c gltf/materials.c gltf/nodes.c
    gltf/placing.c gltf/primitive.c mtl.c obj.c obj_chunk.c obj_statements.c ply.c ply_header.c stl.c)

# What is loaded on demand is not Draco itself, but the bridge to it.
if(BRDF_DRACO_SONAME)
    add_library(brdf_draco SHARED gltf/draco_bridge.cc)
    set_target_properties(brdf_draco PROPERTIES OUTPUT_NAME brdf-draco-${PROJECT_VERSION}
        COMPILE_OPTIONS "" LINK_OPTIONS "")
    target_compile_options(brdf_draco PRIVATE -Wall -Wextra $<$<BOOL:${BRDF_WERROR}>:-Werror>)
    target_include_directories(brdf_draco PRIVATE "${PROJECT_SOURCE_DIR}")
    target_include_directories(brdf_draco SYSTEM PRIVATE ${BRDF_DRACO_INCLUDE_DIRS})
    target_link_libraries(brdf_draco PRIVATE ${BRDF_DRACO_LDFLAGS})
    add_dependencies(brdf_objects brdf_draco)
    set(BRDF_DRACO_SONAME libbrdf-draco-${PROJECT_VERSION}.so)
    brdf_use_on_demand(DRACO gltf/draco.c)

    include(GNUInstallDirs)
    file(RELATIVE_PATH lib_from_bin "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_LIBDIR}")
    set_property(SOURCE "${PROJECT_SOURCE_DIR}/common/on_demand.c" TARGET_DIRECTORY brdf_objects APPEND
        PROPERTY COMPILE_DEFINITIONS BRDF_LIB_FROM_BIN="${lib_from_bin}/")
endif()
