target_sources(brdf_objects PRIVATE
    colour.c formats.c formulas.c model.c poulin_fournier.c rgl.c rgl_table.c source.c tensor_file.c)
