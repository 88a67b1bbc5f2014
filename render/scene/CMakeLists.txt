target_sources(brdf_objects PRIVATE
    assets.c deflate.c frame_png.c loader.c mesh.c obj.c obj_chunk.c obj_statements.c objects.c pictures.c
    scene.c settings.c shape_fields.c shapes.c soup.c star.c studio.c texture.c triangulate.c)
