# Debian's NumPy and Selenium are for Debian's Python, whichever comes first on PATH.
find_program(BRDF_BROWSER_PYTHON python3 HINTS /usr/bin)
if(BRDF_BROWSER_PYTHON)
    add_test(NAME report.figures
        COMMAND "${BRDF_BROWSER_PYTHON}" -B "${CMAKE_CURRENT_SOURCE_DIR}/figures.py" "${PROJECT_BINARY_DIR}/bin")
    set_tests_properties(report.figures PROPERTIES TIMEOUT 600)
endif()

# Sanitizers see nothing of a page.
if(BRDF_BROWSER_PYTHON AND NOT BRDF_SANITIZE)
    add_test(NAME report.page
        COMMAND "${BRDF_BROWSER_PYTHON}" -B "${CMAKE_CURRENT_SOURCE_DIR}/report.py" "${PROJECT_BINARY_DIR}/bin")
    add_test(NAME report.charts
        COMMAND "${BRDF_BROWSER_PYTHON}" -B "${CMAKE_CURRENT_SOURCE_DIR}/charts.py" "${PROJECT_BINARY_DIR}/bin")
    add_test(NAME report.printed
        COMMAND "${BRDF_BROWSER_PYTHON}" -B "${CMAKE_CURRENT_SOURCE_DIR}/printed.py" "${PROJECT_BINARY_DIR}/bin")
    set_tests_properties(report.page report.charts report.printed PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 600
        ENVIRONMENT "PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/support")
endif()
