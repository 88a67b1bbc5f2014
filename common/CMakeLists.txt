target_sources(brdf_objects PRIVATE
    buffer.c checksum.c cpu_quota.c error.c escape.c file.c inputs.c json.c memory.c names.c on_demand.c options.c
    output.c output_folder.c path.c png_codec.c pool.c template.c text.c version.c)
set_source_files_properties(version.c TARGET_DIRECTORY brdf_objects
    PROPERTIES COMPILE_DEFINITIONS BRDF_VERSION="${PROJECT_VERSION}")

# Each program links this itself: nothing calls it, so it would be left out of an archive.
add_library(brdf_startup OBJECT startup.c)
target_link_libraries(brdf_startup PRIVATE brdf_internal)
