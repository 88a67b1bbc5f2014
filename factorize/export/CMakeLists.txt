target_sources(brdf_objects PRIVATE
    bundle.c code.c formula.c job.c merl.c polar_axes.c polar_grid.c polar_lights.c polar_lookup.c
    radiance.c sample_lists.c self_contained.c speos.c table_checks.c tensor_tree.c)
brdf_embed(brdf_objects templates/explorer.brdf templates/header.inc)
add_subdirectory(realtime)
