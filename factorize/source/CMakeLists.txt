target_sources(brdf_objects PRIVATE
    alta.c astm.c cells.c colour.c columns.c cornell.c dense.c foreign.c formats.c formulas.c mbsdf.c merl.c
    model.c point_tree.c poulin_fournier.c rgl.c rgl_table.c rows.c samples.c scatter.c source.c table.c
    tensor_file.c utia.c words.c zemax.c)
