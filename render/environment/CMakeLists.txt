target_sources(brdf_objects PRIVATE environment.c filter.c light.c lobe.c patches.c)

set(readers ../image/radiance.c ../image/radiance_exr.c ../image/radiance_hdr.c)
target_sources(brdf_objects PRIVATE ${readers} ../../scene_file/environment.c)
brdf_use_on_demand(OPENEXR ../image/radiance_exr.c)
