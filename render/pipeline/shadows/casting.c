/* Chooses how each light's shadows are found, and prepares what that needs. All of it depends on the lights
 * and the objects alone, so it serves every frame until one of those changes. */
#include "render/pipeline/shadows/casting.h"

#include "common/memory.h"
#include "render/environment/environment.h"

/* All silhouettes together, which then take 110 MB at most. Past its share of these, an emitter's rays are
 * quicker. */
enum { MOST_EDGES = 1000000 };

/* In nanoseconds, as measured on the benchmark's models: a triangle in a map and in the tree, the least that
 * a map takes, and what a map saves a pixel against a ray through the tree. */
enum { MAP_COST = 80, TREE_COST = 400, LEAST_MAP_COST = 20000, PIXEL_SAVING = 100 };

/* All maps together, which then take about 2 GB at most. */
#define MOST_MAPPED_TRIANGLES 1e8
enum { MOST_MAPS = 128 };

static bool is_hard(const brdf_emitter *emitter) {
    return emitter->shadows && !emitter->is_soft;
}

/* One tree serves every light, so it is the quicker for many lights on many triangles in a small picture. */
static bool do_maps_pay(const brdf_frame *frame) {
    const brdf_stage *stage = &frame->stage;
    double maps = 0, triangles = stage->occluders.count,
           pixels = (double)frame->film.width * frame->film.height;
    for (size_t k = 0; k < stage->emitter_count; k++)
        maps += is_hard(&stage->emitters[k]);
    return maps <= MOST_MAPS && maps * triangles <= MOST_MAPPED_TRIANGLES &&
           maps * (MAP_COST * triangles + LEAST_MAP_COST) <=
               TREE_COST * triangles + maps * PIXEL_SAVING * pixels;
}

static void find_silhouette(void *context, size_t index, int worker) {
    (void)worker;
    const brdf_stage *stage = context;
    if (stage->emitters[index].shadows && stage->emitters[index].is_soft)
        brdf_find_silhouette(&stage->occluders, &stage->emitters[index], MOST_EDGES / stage->emitter_count,
                             &stage->silhouettes[index]);
}

static bool find_silhouettes(brdf_stage *stage, brdf_pool *pool, brdf_error *error) {
    if (!stage->occluders.neighbours && !brdf_find_neighbours(&stage->occluders, error))
        return false;
    brdf_pool_run(pool, stage->emitter_count, find_silhouette, stage);
    for (size_t k = 0; k < stage->emitter_count; k++)
        if (stage->silhouettes[k].out_of_memory)
            return BRDF_OUT_OF_MEMORY(error);
    return true;
}

static bool find_emitters(const brdf_scene *scene, brdf_frame *frame, brdf_error *error) {
    brdf_stage *stage = &frame->stage;
    stage->emitters = brdf_allocate(scene->light_count, sizeof *stage->emitters, error);
    stage->silhouettes = brdf_allocate(scene->light_count, sizeof *stage->silhouettes, error);
    stage->maps = brdf_allocate(scene->light_count, sizeof *stage->maps, error);
    if (!stage->emitters || !stage->silhouettes || !stage->maps)
        return false;
    stage->emitter_count = brdf_find_emitters(scene, stage->emitters);
    for (const brdf_emitter *emitter = stage->emitters; emitter < stage->emitters + stage->emitter_count;
         emitter++) {
        stage->slot_count += emitter->bit != 0;
        stage->soft_slots |= emitter->is_soft ? emitter->bit : 0;
    }
    return true;
}

bool brdf_prepare_shadows(const brdf_scene *scene, const brdf_kernel *kernel, brdf_pool *pool,
                          brdf_frame *frame, brdf_error *error) {
    brdf_stage *stage = &frame->stage;
    if (!find_emitters(scene, frame, error))
        return false;
    if (!brdf_casts_shadows(scene))
        brdf_occluders_release(&stage->occluders);
    else if (!stage->occluders.triangles && !brdf_gather_occluders(scene, &stage->occluders, error))
        return false;
    for (size_t k = 0; !stage->occluders.count && k < stage->emitter_count; k++)
        stage->emitters[k].shadows = false;
    if (!stage->occluders.count)
        return true;
    const bool is_mapped = frame->is_adaptive && do_maps_pay(frame);
    const bool sky_casts = scene->environment && scene->environment->shadows;
    bool needs_tree = sky_casts;
    for (size_t k = 0; k < stage->emitter_count; k++) {
        const brdf_emitter *emitter = &stage->emitters[k];
        stage->maps[k].emitter = is_mapped && is_hard(emitter) ? emitter : NULL;
        stage->has_maps |= stage->maps[k].emitter != NULL;
        needs_tree |= emitter->shadows && !stage->maps[k].emitter;
        stage->has_silhouettes |=
            frame->is_adaptive && emitter->shadows && emitter->is_soft && !stage->occluders.cutout_count;
    }
    const float height = (float)frame->film.height;
    const brdf_onlooker onlooker = {scene->camera.eye, 2 * tanf(0.5f * scene->camera.fov) / height,
                                    (float)frame->film.width * height};
    /* The tree comes first, since it sorts the triangles. */
    return (!needs_tree || stage->occluders.nodes || brdf_build_tree(&stage->occluders, pool, error)) &&
           (!stage->has_silhouettes || find_silhouettes(stage, pool, error)) &&
           (!sky_casts || !frame->is_adaptive || stage->sky.side ||
            brdf_draw_sky_maps(&stage->occluders, stage->environment, onlooker, kernel->paint_sky_map, pool,
                               &stage->sky, error)) &&
           brdf_draw_light_maps(&stage->occluders, onlooker, kernel->paint_light_map, pool, stage->maps,
                                stage->emitter_count, error);
}
