brdf_add_test(eval)
brdf_add_test(tables ../light/materials.c)
brdf_add_test(batch)
target_link_libraries(package_batch PRIVATE brdf_batch)

find_program(BRDF_BROWSER_PYTHON python3 HINTS /usr/bin)
if(BRDF_BROWSER_PYTHON AND NOT BRDF_SANITIZE)
    foreach(name index_page radiance)
        add_test(NAME package.${name}
            COMMAND "${BRDF_BROWSER_PYTHON}" -B "${CMAKE_CURRENT_SOURCE_DIR}/${name}.py" "${PROJECT_BINARY_DIR}/bin")
        set_tests_properties(package.${name} PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 600
            ENVIRONMENT "PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/support")
    endforeach()
endif()

# These use the release build as a user would, and a sanitizer's runtime would be in the way of that.
if(BRDF_INSTALL AND NOT BRDF_SANITIZE)
    foreach(name installed debian fetched manuals documented readme)
        add_test(NAME package.${name} COMMAND bash "${CMAKE_CURRENT_SOURCE_DIR}/${name}.sh")
        set_tests_properties(package.${name} PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 600
            ENVIRONMENT "PROJECT=${PROJECT_SOURCE_DIR};BUILD=${PROJECT_BINARY_DIR};CC=${CMAKE_C_COMPILER}")
    endforeach()
    set_tests_properties(package.fetched PROPERTIES COST 100) # the longest: start it first
    set_tests_properties(package.readme PROPERTIES RUN_SERIAL ON) # scripts/demo configures this build again
endif()
