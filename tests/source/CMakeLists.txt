add_library(source_fixtures STATIC fixtures.c rgl_fixture.c)
target_link_libraries(source_fixtures PUBLIC brdf_internal)
