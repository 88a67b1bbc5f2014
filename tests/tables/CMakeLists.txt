add_library(table_fixtures STATIC paint.c)
target_link_libraries(table_fixtures PUBLIC source_fixtures test_support)

foreach(name tables values shapes doubts angle_systems advice any_table workbooks real_tables)
    brdf_add_test(${name})
    target_link_libraries(tables_${name} PRIVATE table_fixtures)
endforeach()
add_dependencies(tables_doubts brdf-factorize)
add_dependencies(tables_advice brdf-factorize)
