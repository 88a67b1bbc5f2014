target_sources(brdf_objects PRIVATE
    lamps.c studio.c)
