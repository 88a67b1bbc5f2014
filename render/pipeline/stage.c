#include "render/pipeline/stage.h"

#include "common/error.h"
#include "common/memory.h"
#include "common/random.h"
#include "render/environment/light.h"

/* A hash table from a mesh or a material to its packed form, never more than half full. */
typedef struct packed_index {
    struct packed_entry {
        const void *source, *packed;
    } * entries;
    size_t size;
} packed_index;

/* Where the packed form is kept, which is NULL for a new source. */
static const void **find_packed(packed_index index, const void *source) {
    size_t k = (size_t)(random_bits(&(uint64_t){(uintptr_t)source}) % index.size);
    while (index.entries[k].source && index.entries[k].source != source)
        k = (k + 1) % index.size;
    index.entries[k].source = source;
    return &index.entries[k].packed;
}

static const brdf_packed_mesh *find_or_pack_mesh(brdf_stage *stage, packed_index index, const brdf_mesh *mesh,
                                                 brdf_error *error) {
    const void **packed = find_packed(index, mesh);
    if (!*packed && brdf_pack_mesh(mesh, &stage->meshes[stage->mesh_count], error))
        *packed = &stage->meshes[stage->mesh_count++];
    return *packed;
}

static const brdf_packed_material *find_or_pack_material(brdf_stage *stage, packed_index index,
                                                         const brdf_material *material, brdf_error *error) {
    const void **packed = find_packed(index, material);
    if (!*packed && brdf_pack_material(material, &stage->materials[stage->material_count], error))
        *packed = &stage->materials[stage->material_count++];
    return *packed;
}

static bool add_instance(brdf_stage *stage, packed_index index, const brdf_object *object,
                         brdf_error *error) {
    brdf_instance *instance = &stage->instances[stage->instance_count++];
    instance->object = object;
    instance->mesh = find_or_pack_mesh(stage, index, object->mesh, error);
    for (size_t first = 0; first < object->triangle_count; first += BRDF_CHUNK_TRIANGLES) {
        size_t left = object->triangle_count - first;
        stage->chunks[stage->chunk_count++] =
            (brdf_chunk){.instance = instance,
                         .triangles = object->mesh->triangles + object->first_triangle + first,
                         .count = left < BRDF_CHUNK_TRIANGLES ? (int)left : BRDF_CHUNK_TRIANGLES};
    }
    stage->triangle_count += object->triangle_count;
    return instance->mesh;
}

static bool add_instances(brdf_stage *stage, const brdf_scene *scene, brdf_error *error) {
    packed_index index = {.size = 2 * scene->object_count};
    index.entries = brdf_allocate(index.size, sizeof *index.entries, error);
    bool added = index.entries;
    for (size_t k = 0; added && k < scene->object_count; k++)
        added = add_instance(stage, index, &scene->objects[k], error);
    free(index.entries);
    return added;
}

bool brdf_casts_shadows(const brdf_scene *scene) {
    for (size_t k = 0; k < scene->light_count; k++)
        if (scene->lights[k].shadows)
            return true;
    return scene->environment && scene->environment->shadows;
}

/* The parts of a mesh, and copies of it, often follow each other with one material. */
static bool reflects_as_last(const brdf_stage *stage, size_t k) {
    return k && brdf_reflect_alike(stage->instances[k].object, stage->instances[k - 1].object);
}

static void measure_highlights(brdf_stage *stage) {
    brdf_instance *all = stage->instances;
    for (size_t k = 0; k < stage->instance_count; k++)
        all[k].highlight =
            reflects_as_last(stage, k) ? all[k - 1].highlight : brdf_measure_highlight(all[k].object);
}

void brdf_shape_highlights(brdf_stage *stage) {
    brdf_instance *all = stage->instances;
    bool is_needed = false;
    for (size_t k = 0; k < stage->emitter_count; k++)
        is_needed |= stage->emitters[k].is_soft;
    for (size_t k = 0; is_needed && !stage->has_shapes && k < stage->instance_count; k++)
        all[k].shape = reflects_as_last(stage, k) ? all[k - 1].shape : brdf_find_lobe_shape(all[k].object);
    stage->has_shapes |= is_needed;
}

bool brdf_set_stage(const brdf_scene *scene, brdf_stage *stage, brdf_error *error) {
    size_t chunks = 0;
    for (size_t k = 0; k < scene->object_count; k++)
        chunks += (scene->objects[k].triangle_count + BRDF_CHUNK_TRIANGLES - 1) / BRDF_CHUNK_TRIANGLES;
    if (chunks >= BRDF_MAX_CHUNKS)
        return BRDF_BAD_INPUT(error, NULL, 0,
                              "the objects make %zu runs of up to %d triangles; the limit is %d", chunks,
                              BRDF_CHUNK_TRIANGLES, BRDF_MAX_CHUNKS - 1);
    stage->meshes = brdf_allocate(scene->object_count, sizeof *stage->meshes, error);
    stage->materials = brdf_allocate(scene->object_count, sizeof *stage->materials, error);
    stage->instances = brdf_allocate(scene->object_count, sizeof *stage->instances, error);
    stage->chunks = brdf_allocate(chunks, sizeof *stage->chunks, error);
    if (!stage->meshes || !stage->materials || !stage->instances || !stage->chunks ||
        !add_instances(stage, scene, error))
        return false;
    if (scene->environment)
        stage->environment = brdf_prepare_environment(scene, error);
    return stage->environment || !scene->environment;
}

static void release_materials(brdf_stage *stage) {
    for (size_t k = 0; k < stage->material_count; k++)
        brdf_packed_material_release(&stage->materials[k]);
    stage->material_count = 0;
}

bool brdf_dress_stage(const brdf_scene *scene, brdf_stage *stage, brdf_error *error) {
    packed_index index = {.size = 2 * scene->object_count};
    index.entries = brdf_allocate(index.size, sizeof *index.entries, error);
    bool packed = index.entries;
    release_materials(stage);
    for (size_t k = 0; packed && k < stage->instance_count; k++) {
        const brdf_material *material = scene->objects[k].material;
        stage->instances[k].material = material ? find_or_pack_material(stage, index, material, error) : NULL;
        packed = !material || stage->instances[k].material;
    }
    free(index.entries);
    measure_highlights(stage);
    stage->has_shapes = false;
    return packed && (!stage->environment || brdf_find_lobes(stage->environment, error));
}

void brdf_unlight_stage(brdf_stage *stage) {
    for (size_t k = 0; k < stage->emitter_count; k++) {
        brdf_silhouette_release(&stage->silhouettes[k]);
        brdf_light_map_release(&stage->maps[k]);
    }
    free(stage->emitters);
    free(stage->silhouettes);
    free(stage->maps);
    stage->emitters = NULL;
    stage->silhouettes = NULL;
    stage->maps = NULL;
    stage->emitter_count = stage->soft_slots = 0;
    stage->slot_count = 0;
    stage->has_maps = stage->has_silhouettes = false;
}

void brdf_stage_release(brdf_stage *stage) {
    for (size_t k = 0; k < stage->mesh_count; k++)
        brdf_packed_mesh_release(&stage->meshes[k]);
    release_materials(stage);
    for (size_t k = 0; k < stage->chunk_count; k++)
        free(stage->chunks[k].bins);
    brdf_unlight_stage(stage);
    brdf_sky_maps_release(&stage->sky);
    brdf_occluders_release(&stage->occluders);
    brdf_environment_light_free(stage->environment);
    free(stage->meshes);
    free(stage->materials);
    free(stage->instances);
    free(stage->chunks);
}
