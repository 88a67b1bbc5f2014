add_executable(brdf-factorize compare_command.c eval_command.c fit_arguments.c fit_command.c info_command.c
    main.c summary.c)
target_link_libraries(brdf-factorize PRIVATE brdf_cli)
foreach(command export batch)
    if(EXISTS "${CMAKE_CURRENT_SOURCE_DIR}/${command}_command.c")
        target_sources(brdf-factorize PRIVATE ${command}_command.c)
        target_compile_definitions(brdf-factorize PRIVATE HAS_${command})
    endif()
endforeach()
