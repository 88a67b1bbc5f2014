target_sources(brdf_objects PRIVATE albedo.c floor.c measures.c pairs.c stated_totals.c survey.c)
