target_sources(brdf_objects PRIVATE
    deflate.c frame_png.c image.c image_output.c picture.c texture.c)
brdf_use_on_demand(JPEG picture.c)

target_sources(brdf_objects PRIVATE exr_layer.c primaries.c)
brdf_use_on_demand(OPENEXR exr_layer.c)
# OpenEXR's core is installed with it, under the same version.
string(REPLACE OpenEXR OpenEXRCore core "${BRDF_OPENEXR_SONAME}")
set_property(SOURCE exr_layer.c TARGET_DIRECTORY brdf_objects
    APPEND PROPERTY COMPILE_DEFINITIONS BRDF_OPENEXR_CORE_SONAME="${core}")
