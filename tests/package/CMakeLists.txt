brdf_add_test(batch)
