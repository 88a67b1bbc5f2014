target_sources(brdf_objects PRIVATE
    aspects.c basis.c choice.c completion.c conditioning.c energy.c false_colour.c held_out.c lobe_fit.c lobes.c
    next_geometries.c observations.c overruled.c parts.c place.c posterior.c prior.c profile.c)

# A sanitized build is optimized lightly so that it compiles quickly, but its tests would wait for these loops.
if(BRDF_SANITIZE)
    set_source_files_properties(basis.c lobe_fit.c lobes.c observations.c place.c posterior.c TARGET_DIRECTORY brdf_objects
        PROPERTIES COMPILE_OPTIONS -O3)
endif()
