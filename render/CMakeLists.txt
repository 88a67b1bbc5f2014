add_subdirectory(scene)
add_subdirectory(pipeline)
add_subdirectory(program)
