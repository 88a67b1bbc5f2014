target_sources(brdf_objects PRIVATE
    buffer.c error.c file.c json.c material.c material_folder.c memory.c names.c options.c output.c path.c
    png_codec.c pool.c projection.c text.c version.c)
set_source_files_properties(version.c TARGET_DIRECTORY brdf_objects
    PROPERTIES COMPILE_DEFINITIONS BRDF_VERSION="${PROJECT_VERSION}")

add_library(brdf_cli STATIC cli.c)
target_link_libraries(brdf_cli PUBLIC brdf_internal)
