option(BRDF_INSTALL "Have `cmake --install` install libbrdf and its programs" ${BRDF_IS_TOP_LEVEL})
if(NOT BRDF_INSTALL)
    return()
endif()
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(programs brdf-factorize brdf-render)

install(TARGETS brdf brdf_static EXPORT brdf-targets INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(TARGETS ${programs})
if(TARGET brdf_draco)
    install(TARGETS brdf_draco)
endif()
install(FILES "${PROJECT_SOURCE_DIR}/include/brdf.h" TYPE INCLUDE)
install(DIRECTORY "${PROJECT_SOURCE_DIR}/data/" DESTINATION "${CMAKE_INSTALL_DATADIR}/brdf")
install(DIRECTORY "${PROJECT_SOURCE_DIR}/docs" TYPE DOC USE_SOURCE_PERMISSIONS
    PATTERN man EXCLUDE PATTERN __pycache__ EXCLUDE)
install(FILES "${PROJECT_SOURCE_DIR}/README.md" TYPE DOC OPTIONAL)

# The CMake package and brdf.pc find the rest from their own place, so the installed tree can be moved.
list(JOIN BRDF_PKG_CONFIG_MODULES " " modules)
configure_file(brdf-config.cmake.in brdf-config.cmake @ONLY)
write_basic_package_version_file(brdf-config-version.cmake COMPATIBILITY SameMajorVersion)
install(EXPORT brdf-targets NAMESPACE brdf:: DESTINATION "${CMAKE_INSTALL_LIBDIR}/cmake/brdf")
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/brdf-config.cmake" "${CMAKE_CURRENT_BINARY_DIR}/brdf-config-version.cmake"
    DESTINATION "${CMAKE_INSTALL_LIBDIR}/cmake/brdf")

# Flags in place of Requires.private, which would make users of the shared library install every -dev package.
# OpenBLAS asks for -lgfortran, which only a machine with a Fortran compiler has.
set(static_flags ${BRDF_DEPENDENCIES_STATIC_LDFLAGS})
find_library(BRDF_GFORTRAN gfortran HINTS ${CMAKE_C_IMPLICIT_LINK_DIRECTORIES})
if(NOT BRDF_GFORTRAN)
    list(REMOVE_ITEM static_flags -lgfortran)
endif()
list(JOIN static_flags " " static_flags)
file(RELATIVE_PATH prefix_from_pc "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_PREFIX}")
string(REGEX REPLACE "/$" "" prefix_from_pc "${prefix_from_pc}")
file(RELATIVE_PATH lib_from_prefix "${CMAKE_INSTALL_PREFIX}" "${CMAKE_INSTALL_FULL_LIBDIR}")
file(RELATIVE_PATH include_from_prefix "${CMAKE_INSTALL_PREFIX}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
configure_file(brdf.pc.in brdf.pc @ONLY)
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/brdf.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")

# Man pages and completions are made from each program's --help, which a cross build cannot run.
if(NOT CMAKE_CROSSCOMPILING)
    file(GLOB generators help-to-manuals *.awk "${PROJECT_SOURCE_DIR}/docs/man/*")
    foreach(program ${programs})
        set(stem "${CMAKE_CURRENT_BINARY_DIR}/${program}")
        add_custom_command(OUTPUT "${stem}.1" "${stem}.bash" "${stem}.zsh" DEPENDS ${program} ${generators} VERBATIM
            COMMAND sh "${CMAKE_CURRENT_SOURCE_DIR}/help-to-manuals" "$<TARGET_FILE:${program}>" "${stem}")
        add_custom_target(${program}-manuals ALL DEPENDS "${stem}.1")
        install(FILES "${stem}.1" DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")
        install(FILES "${stem}.bash" DESTINATION "${CMAKE_INSTALL_DATADIR}/bash-completion/completions"
            RENAME ${program})
        install(FILES "${stem}.zsh" DESTINATION "${CMAKE_INSTALL_DATADIR}/zsh/site-functions" RENAME _${program})
    endforeach()
endif()

if(BRDF_IS_TOP_LEVEL)
    set(CPACK_GENERATOR DEB)
    set(CPACK_PACKAGE_CONTACT "The libbrdf maintainers" CACHE STRING "The Maintainer field of the .deb")
    set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "factor measured BRDFs into small maps, and render with them")
    set(CPACK_PACKAGE_DESCRIPTION "brdf-factorize fits a measured or analytic BRDF with a product of a few small
positive maps, and exports it to shaders. brdf-render draws scenes with such
materials. This package also holds libbrdf and its development files.")
    set(CPACK_PACKAGE_DIRECTORY "${PROJECT_BINARY_DIR}")
    set(CPACK_STRIP_FILES ON)
    set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
        OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
    set(CPACK_PRE_BUILD_SCRIPTS "${CMAKE_CURRENT_SOURCE_DIR}/debian-layout.cmake")
    set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
    set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
    set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
    set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
    set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
    brdf_on_demand_packages(CPACK_DEBIAN_PACKAGE_RECOMMENDS)
    set(CPACK_DEBIAN_PACKAGE_SUGGESTS "parallel, python3-numpy")
    include(CPack)
endif()
