add_executable(brdf-factorize batch_command.c compare_command.c eval_command.c export_command.c fit_arguments.c
    fit_command.c info_command.c main.c numbers.c parameters_command.c plan_command.c summary.c tis_command.c)
target_link_libraries(brdf-factorize PRIVATE brdf_batch brdf_startup)
