target_sources(brdf_objects PRIVATE
    bundle.c classic8.c code.c escape.c export.c formula.c glsl.c ktx.c merl.c self_contained.c template.c
    report.c report_pictures.c report_plots.c)

# Each file becomes a string that template.h declares: page/report.css is brdf_report_css.
set(embedded_sources)
foreach(file ../batch/index.html
        templates/classic8.glsl templates/explorer.brdf templates/header.inc templates/load_ktx.h
        templates/load_ktx.js templates/material.glsl
        page/charts.js page/page.js page/report.css page/report.html page/view.js)
    get_filename_component(name ${file} NAME)
    string(MAKE_C_IDENTIFIER brdf_${name} symbol)
    set(source "${CMAKE_CURRENT_BINARY_DIR}/${symbol}.c")
    add_custom_command(OUTPUT "${source}" DEPENDS ${file} embed.cmake VERBATIM
        COMMAND "${CMAKE_COMMAND}" "-DINPUT=${CMAKE_CURRENT_SOURCE_DIR}/${file}" "-DOUTPUT=${source}"
            -DSYMBOL=${symbol} -P "${CMAKE_CURRENT_SOURCE_DIR}/embed.cmake")
    list(APPEND embedded_sources "${source}")
endforeach()

# CMake knows the rules above only in this folder, so a target here runs them for brdf_objects.
add_custom_target(brdf_embedded DEPENDS ${embedded_sources})
add_dependencies(brdf_objects brdf_embedded)
set_source_files_properties(${embedded_sources} TARGET_DIRECTORY brdf_objects PROPERTIES GENERATED TRUE)
target_sources(brdf_objects PRIVATE ${embedded_sources})
