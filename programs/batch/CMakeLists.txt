add_library(brdf_batch STATIC bands.c batch.c claims.c index_page.c listing.c naming.c record.c summary.c)
target_link_libraries(brdf_batch PUBLIC brdf_cli)
brdf_embed(brdf_batch index.html)
