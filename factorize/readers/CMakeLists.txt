target_sources(brdf_objects PRIVATE
    alta.c astm.c bird.c cornell.c foreign.c formats.c fourier.c fred.c klems.c lenient_json.c mbsdf.c merl.c open.c openmaterial.c pab.c
    polar_table.c rgl.c rgl_table.c speos.c speos_table.c tensor_file.c tensor_tree.c utia.c window.c zemax.c)
