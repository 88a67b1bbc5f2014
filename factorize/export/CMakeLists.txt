target_sources(brdf_objects PRIVATE escape.c report.c)
