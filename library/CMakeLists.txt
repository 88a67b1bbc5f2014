target_sources(brdf_objects PRIVATE
    export.c export_with.c json_text.c material.c renderer.c scene_changes.c scene_from_meshes.c scene_info.c
    source.c)
