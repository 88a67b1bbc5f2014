brdf_add_test(files specimens.c)
target_compile_definitions(export_files PRIVATE TEST_C_COMPILER="${CMAKE_C_COMPILER}")

# Mesa runs in a process of its own, away from the sanitizers, which would report its leaks.
pkg_check_modules(GLES QUIET IMPORTED_TARGET egl glesv2)
brdf_add_test(shaders specimens.c)
if(GLES_FOUND)
    add_executable(run_shader run_shader.c)
    target_include_directories(run_shader PRIVATE "${PROJECT_SOURCE_DIR}")
    target_compile_options(run_shader PRIVATE -fno-sanitize=all)
    target_link_options(run_shader PRIVATE -fno-sanitize=all)
    target_link_libraries(run_shader PRIVATE PkgConfig::GLES)
    add_dependencies(export_shaders run_shader)
endif()

# Debian's Selenium is for Debian's Python, whichever comes first on PATH. Sanitizers see nothing of a page.
find_program(BRDF_BROWSER_PYTHON python3 HINTS /usr/bin)
if(BRDF_BROWSER_PYTHON AND NOT BRDF_SANITIZE)
    add_test(NAME export.report
        COMMAND "${BRDF_BROWSER_PYTHON}" -B "${CMAKE_CURRENT_SOURCE_DIR}/report.py" "${PROJECT_BINARY_DIR}/bin")
    set_tests_properties(export.report PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 600)
endif()
