add_executable(brdf-render main.c parts.c request.c)
target_link_libraries(brdf-render PRIVATE brdf_cli brdf_startup)
