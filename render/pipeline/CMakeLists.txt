target_sources(brdf_objects PRIVATE
    clipper.c emitter.c highlight.c kernels.c packed_material.c packed_mesh.c renderer.c sample_pattern.c
    shadows/adjacency.c shadows/casting.c shadows/light_map.c shadows/occluders.c shadows/silhouette.c
    shadows/sky_maps.c stage.c view.c)

# Coverage must be the same bits on both sides of an edge and on every kernel, so only shading may fuse a
# multiplication with an addition.
set(unfused_sources band binning map_binning map_reading penumbra rays shadows spans visibility)
set(fused_sources beams centres environment fill_in film hard_shadows layers lighting map_cells normals
    normals_combined normals_spherical pbr penumbra_marks perspective reflectance samples sky_shadows softbox surface texture)

foreach(name IN LISTS unfused_sources fused_sources)
    target_sources(brdf_objects PRIVATE kernel/${name}.c)
endforeach()

# Compiles the sources of kernel/ again, for the instruction set that lanes/KERNEL.h describes.
function(brdf_add_kernel kernel)
    string(TOUPPER ${kernel} macro)
    foreach(name IN LISTS unfused_sources fused_sources)
        set(copy "${CMAKE_CURRENT_BINARY_DIR}/${kernel}/${name}.c")
        file(CONFIGURE OUTPUT "${copy}"
            CONTENT "#define BRDF_KERNEL_${macro}\n#include \"render/pipeline/kernel/${name}.c\"\n")
        set(options ${ARGN})
        if(name IN_LIST fused_sources)
            list(APPEND options -ffp-contract=fast)
        endif()
        target_sources(brdf_objects PRIVATE "${copy}")
        set_source_files_properties("${copy}" TARGET_DIRECTORY brdf_objects PROPERTIES COMPILE_OPTIONS "${options}")
    endforeach()
endfunction()

include(CheckSymbolExists)
check_symbol_exists(__x86_64__ "" BRDF_TARGETS_X86_64)
check_symbol_exists(__aarch64__ "" BRDF_TARGETS_AARCH64)
if(BRDF_TARGETS_X86_64)
    brdf_add_kernel(avx2 -mavx2 -mfma -mbmi -mpopcnt)
    brdf_add_kernel(avx512 -mavx512f -mavx512bw -mavx512dq -mavx512vl -mfma -mbmi -mpopcnt)
elseif(BRDF_TARGETS_AARCH64)
    brdf_add_kernel(neon)
endif()
