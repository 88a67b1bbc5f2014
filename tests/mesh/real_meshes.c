/* The mesh files of other people's exporters. */
#include "tests/support/support.h"

#include "common/memory.h"
#include "render/mesh/mesh_file.h"
#include "render/scene/scene.h"

#include <stdio.h>

TEST(each_has_its_triangles_and_normals_that_agree_with_them) {
    static const struct {
        const char *name;
        size_t triangles;
        bool has_uvs;
    } files[] = {
        {"obj/spot_triangulated.obj", 5856, true},
        {"obj/spot_quadrangulated.obj", 5856, true},
        {"obj/spot_control_mesh.obj", 372, true},
        {"obj/suzanne.obj", 968, false},
        {"obj/teapot.obj", 6320, false},
        {"obj/teapot_uv.obj", 6400, true},
        {"obj/stanford-bunny.obj", 69451, false},
        {"obj_mtl/kaykit/lamp_table.obj", 392, true},
        {"ply_stl/cube_binary.ply", 12, false},
        {"ply_stl/cube_uv.ply", 12, true},
        {"ply_stl/Spider_ascii.stl", 1368, false},
        {"ply_stl/3DSMaxExport.STL", 2000, false},
        {"gltf/shaderball.glb", 88264, true},
        {"gltf/SheenCloth.glb", 115200, true},
        {"gltf/AnisotropyStrengthTest.glb", 97240, true},
    };
    for (size_t k = 0; k < BRDF_COUNT(files); k++) {
        char path[1024];
        snprintf(path, sizeof path, "%s/%s", TEST_DATA_DIR, files[k].name);
        brdf_file file;
        brdf_parted_mesh parted;
        brdf_error error;
        REQUIRE_OK(brdf_file_open(&file, path, &error) && brdf_mesh_parse(&file, NULL, &parted, &error),
                   error);
        const brdf_mesh *mesh = &parted.mesh;
        assert_int_equal(mesh->triangle_count, files[k].triangles);
        REQUIRE(parted.part_count == 1 && parted.parts->has_uvs == files[k].has_uvs);
        double area = 0, facing = 0;
        for (size_t t = 0; t < mesh->triangle_count; t++) {
            const uint32_t *v = mesh->triangles[t];
            const vec3 *p = mesh->positions;
            vec3 cross = vec3_cross(vec3_sub(p[v[1]], p[v[0]]), vec3_sub(p[v[2]], p[v[0]]));
            for (int i = 0; i < 3; i++) {
                area += vec3_length(cross);
                facing += vec3_dot(cross, mesh->normals[v[i]]);
                if (mesh->uvs)
                    ASSERT_NEAR(vec3_length(vec3_cross(mesh->normals[v[i]], vec3_unit(mesh->tangents[v[i]]))),
                                1, 1e-4);
            }
        }
        /* Suzanne brings her own normals, whose mean cosine to her coarse faces NumPy puts at 0.8388. */
        CHECK(strstr(files[k].name, "suzanne") ? fabs(facing / area - 0.8388) < 1e-3 : facing / area > 0.9,
              "%s: %g", path, facing / area);
        brdf_parted_mesh_release(&parted);
        brdf_file_close(&file);
    }
}

TEST(each_finds_its_materials_and_textures) {
    static const struct {
        const char *name;
        size_t textured, see_through;
    } files[] = {
        {"obj_mtl/kaykit/armchair_pillows.obj", 1, 0},
#if HAS_JPEG
        {"obj_mtl/spider/spider.obj", 4, 0},
#endif
#if HAS_JPEG
        {"gltf/SheenCloth.glb", 1, 0},
        {"gltf/AnisotropyStrengthTest.glb", 1, 0},
        {"gltf/AnisotropyDiscTest.glb", 0, 0},
        {"gltf/SunglassesKhronos.glb", 1, 3},
#endif
    };
    for (size_t k = 0; k < BRDF_COUNT(files); k++) {
        char path[1024];
        snprintf(path, sizeof path, "%s/%s", TEST_DATA_DIR, files[k].name);
        brdf_error error;
        brdf_scene *scene = brdf_scene_open(path, NULL, &error);
        REQUIRE_OK(scene, error);
        size_t textured = 0, see_through = 0;
        for (const brdf_object *o = scene->objects; o < scene->objects + scene->object_count; o++) {
            textured += o->pbr && pbr_map(o->pbr, BRDF_MAP_COLOUR);
            see_through += o->is_see_through;
        }
        CHECK(textured == files[k].textured && see_through == files[k].see_through, "%s: %zu and %zu", path,
              textured, see_through);
        brdf_scene_free(scene);
    }
}

int main(void) {
    require_shared_data();
    const struct CMUnitTest cases[] = {
        cmocka_unit_test(each_has_its_triangles_and_normals_that_agree_with_them),
        cmocka_unit_test(each_finds_its_materials_and_textures),
    };
    return RUN_TESTS(cases);
}
