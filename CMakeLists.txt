cmake_minimum_required(VERSION 3.18)

file(STRINGS include/brdf.h version_lines REGEX "^#define BRDF_VERSION_(MAJOR|MINOR|PATCH) ")
string(REGEX MATCHALL "[0-9]+" version_numbers "${version_lines}")
list(JOIN version_numbers . version)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS include/brdf.h)
project(brdf VERSION ${version} LANGUAGES C
    DESCRIPTION "Homomorphic factorization of measured BRDFs, and a scanline renderer for the factors")

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" BRDF_IS_TOP_LEVEL)
option(BRDF_BUILD_TESTS "Build the tests and benchmarks where cmocka is installed" ${BRDF_IS_TOP_LEVEL})
option(BRDF_WERROR "Treat warnings as errors" OFF)
option(BRDF_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

if(BRDF_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib")
set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib")

add_compile_definitions(_GNU_SOURCE)
# Nothing reads errno or floating-point traps after arithmetic, and both would keep loops from vectorizing.
add_compile_options(-Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes
    -fno-math-errno -fno-trapping-math -ffp-contract=off)
if(BRDF_WERROR)
    add_compile_options(-Werror)
endif()
if(BRDF_SANITIZE)
    add_compile_options(-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
        -fno-omit-frame-pointer)
    # AddressSanitizer must find the C++ runtime at the start, or OpenEXR and Draco, loaded later, cannot throw.
    add_link_options(-fsanitize=address,undefined LINKER:--push-state,--no-as-needed,-l:libstdc++.so.6,--pop-state)
endif()

set(BRDF_PKG_CONFIG_MODULES lapacke openblas libpng libdeflate jansson expat zlib)
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(BRDF_DEPENDENCIES REQUIRED IMPORTED_TARGET GLOBAL ${BRDF_PKG_CONFIG_MODULES})
set(BRDF_LINK_LIBRARIES PkgConfig::BRDF_DEPENDENCIES Threads::Threads ${CMAKE_DL_LIBS} m)

include(common/on_demand.cmake)

# Each folder adds its sources to brdf_objects, which both libraries are made of.
add_library(brdf_objects OBJECT)
target_include_directories(brdf_objects PRIVATE include .)
target_link_libraries(brdf_objects PRIVATE ${BRDF_LINK_LIBRARIES})

add_library(brdf SHARED $<TARGET_OBJECTS:brdf_objects>)
add_library(brdf_static STATIC $<TARGET_OBJECTS:brdf_objects>)
set_target_properties(brdf PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0)
set_target_properties(brdf_static PROPERTIES OUTPUT_NAME brdf)
foreach(library brdf brdf_static)
    add_library(brdf::${library} ALIAS ${library})
    target_include_directories(${library} INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
    target_link_libraries(${library} PRIVATE ${BRDF_LINK_LIBRARIES})
endforeach()

# The programs and the tests also see the library's private headers.
add_library(brdf_internal INTERFACE)
target_include_directories(brdf_internal INTERFACE .)
target_link_libraries(brdf_internal INTERFACE brdf_static ${BRDF_LINK_LIBRARIES})

# Makes each file a string of TARGET: page/report.css becomes brdf_report_css.
function(brdf_embed target)
    set(script "${PROJECT_SOURCE_DIR}/scripts/embed.cmake")
    foreach(file IN LISTS ARGN)
        get_filename_component(name ${file} NAME)
        string(MAKE_C_IDENTIFIER brdf_${name} symbol)
        set(source "${CMAKE_CURRENT_BINARY_DIR}/${symbol}.c")
        add_custom_command(OUTPUT "${source}" DEPENDS ${file} "${script}" VERBATIM
            COMMAND "${CMAKE_COMMAND}" "-DINPUT=${CMAKE_CURRENT_SOURCE_DIR}/${file}" "-DOUTPUT=${source}"
                -DSYMBOL=${symbol} -P "${script}")
        # CMake knows that rule only in the calling folder, so a target there runs it.
        add_custom_target(${symbol} DEPENDS "${source}")
        add_dependencies(${target} ${symbol})
        set_source_files_properties("${source}" TARGET_DIRECTORY ${target} PROPERTIES GENERATED TRUE)
        target_sources(${target} PRIVATE "${source}")
    endforeach()
endfunction()

foreach(folder common material factorize render scene_file report library programs scripts/packaging)
    add_subdirectory(${folder})
endforeach()

if(BRDF_BUILD_TESTS)
    pkg_check_modules(CMOCKA IMPORTED_TARGET cmocka)
    if(CMOCKA_FOUND)
        enable_testing()
        add_subdirectory(tests)
    else()
        message(STATUS "cmocka is not installed, so the tests are not built; scripts/test installs it")
    endif()
endif()
