target_sources(brdf_objects PRIVATE
    hemisphere.c nearest.c standard.c)
