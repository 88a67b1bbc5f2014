target_sources(brdf_objects PRIVATE
    appearance.c assets.c file_appearance.c loader.c objects.c open.c origin.c settings.c shape_fields.c
    own_material.c textures.c)
