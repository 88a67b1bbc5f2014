# ../export embeds index.html with the other templates.
target_sources(brdf_objects PRIVATE batch.c index_page.c listing.c naming.c record.c summary.c)
