target_sources(brdf_objects PRIVATE measures.c pairs.c survey.c)
