#include "render/pipeline/renderer.h"

#include "common/clock.h"
#include "common/error.h"
#include "common/options.h"
#include "render/pipeline/frame.h"
#include "render/pipeline/sample_pattern.h"
#include "render/pipeline/shadows/casting.h"

#include <string.h>

/* Up to this many look-ups in maps, shading a pixel is quicker than choosing whether to. On the benchmark's
 * spheres, adapting takes 1.5 times as long at 8 look-ups, and half as long at 28. A file's own material
 * costs about as much as three, and any other formula far more. */
enum { CHEAP_LOOK_UPS = 12, PBR_LOOK_UPS = 3, FORMULA_LOOK_UPS = 100 };

typedef struct worker_state {
    void *workspace; /* made when the worker first gets a band */
    bool out_of_memory;
    brdf_band_tally tally;
} worker_state;

struct brdf_renderer {
    const brdf_scene *scene;
    const brdf_kernel *kernel;
    bool linear, exhaustive;
    bool is_prepared; /* for the scene as it was at these */
    brdf_revisions revisions;
    brdf_pool *pool;
    worker_state *workers;
    brdf_frame frame;
    brdf_frame_statistics statistics;
};

static bool choose_film(const brdf_scene *scene, const brdf_render_options *options, brdf_film *film,
                        brdf_error *error) {
    *film = scene->film;
    film->width = options->width ? options->width : film->width;
    film->height = options->height ? options->height : film->height;
    film->samples = options->samples ? options->samples : film->samples;
    if (film->width < 1 || film->width > BRDF_MAX_IMAGE_SIDE || film->height < 1 ||
        film->height > BRDF_MAX_IMAGE_SIDE)
        return BRDF_BAD_ARGUMENT(error, "a picture of %d x %d is outside the limits, 1 to %d a side",
                                 film->width, film->height, BRDF_MAX_IMAGE_SIDE);
    if (film->samples < 1 || film->samples > BRDF_MAX_PIXEL_SAMPLES)
        return BRDF_BAD_ARGUMENT(error, "%d samples a pixel is outside the limits, 1 to %d", film->samples,
                                 BRDF_MAX_PIXEL_SAMPLES);
    return true;
}

static bool choose_methods(brdf_renderer *renderer, const brdf_render_options *options, brdf_error *error) {
    brdf_frame *frame = &renderer->frame;
    const brdf_kernel *kernel = renderer->kernel = brdf_find_kernel(options->kernel, error);
    if (!kernel)
        return false;
    frame->normals = brdf_find_span_method(kernel->normal_methods, options->normals, "normal method", error);
    if (frame->normals)
        frame->perspective = brdf_find_span_method(kernel->perspective_methods, options->perspective,
                                                   "perspective method", error);
    return frame->perspective;
}

/* An object with a map of normals or tangents counts for nothing, since all its pixels are shaded either way.
 */
static bool is_dear_to_shade(const brdf_scene *scene) {
    size_t look_ups = 0;
    for (const brdf_object *object = scene->objects; object < scene->objects + scene->object_count; object++)
        if (!object->normal_map && !object->tangent_map)
            look_ups += object->material ? (size_t)object->material->map_count
                        : object->pbr    ? PBR_LOOK_UPS
                                         : FORMULA_LOOK_UPS;
    return scene->environment || look_ups * scene->light_count > CHEAP_LOOK_UPS * scene->object_count;
}

/* An approximate method is named so as to see what it does to whole spans, which an adaptive frame does not
 * shade. */
static bool is_adaptive(const brdf_scene *scene, const brdf_frame *frame, bool exhaustive) {
    bool is_exact = !strcmp(frame->perspective->name, "exact") &&
                    (!strcmp(frame->normals->name, "auto") || !strcmp(frame->normals->name, "exact"));
    return !exhaustive && is_exact &&
           (frame->film.samples > 1 || brdf_casts_shadows(scene) || is_dear_to_shade(scene));
}

static bool start_workers(brdf_renderer *renderer, int threads, brdf_error *error) {
    renderer->pool = brdf_pool_create(threads, error);
    if (renderer->pool)
        renderer->workers =
            brdf_allocate((size_t)brdf_pool_size(renderer->pool), sizeof *renderer->workers, error);
    return renderer->workers;
}

/* Their layout depends on the lights and the materials. */
static void release_workspaces(brdf_renderer *renderer) {
    for (int k = 0; renderer->workers && k < brdf_pool_size(renderer->pool); k++) {
        free(renderer->workers[k].workspace);
        renderer->workers[k].workspace = NULL;
    }
}

static bool relight(brdf_renderer *renderer, brdf_error *error) {
    brdf_frame *frame = &renderer->frame;
    brdf_unlight_stage(&frame->stage);
    free(frame->view.lights);
    free(frame->view.emitters);
    frame->view.lights = brdf_allocate(renderer->scene->light_count, sizeof *frame->view.lights, error);
    frame->view.emitters = brdf_allocate(renderer->scene->light_count, sizeof *frame->view.emitters, error);
    return frame->view.lights && frame->view.emitters &&
           brdf_prepare_shadows(renderer->scene, renderer->kernel, renderer->pool, frame, error);
}

/* Prepares again what the scene's changes have outdated. After a failure, that is everything. */
static bool follow_scene(brdf_renderer *renderer, brdf_error *error) {
    const brdf_scene *scene = renderer->scene;
    const brdf_revisions was = renderer->revisions, now = scene->revisions;
    brdf_frame *frame = &renderer->frame;
    const bool adaptive = is_adaptive(scene, frame, renderer->exhaustive),
               is_new = !renderer->is_prepared || adaptive != frame->is_adaptive;
    const bool is_dressed = !is_new && now.materials == was.materials,
               is_placed = !is_new && now.occluders == was.occluders;
    const bool is_lit = is_placed && now.lights == was.lights;
    const int slots = frame->stage.slot_count;
    frame->is_adaptive = adaptive;
    if (!is_placed) {
        brdf_sky_maps_release(&frame->stage.sky);
        brdf_occluders_release(&frame->stage.occluders);
    }
    renderer->revisions = now;
    renderer->is_prepared =
        (is_dressed || brdf_dress_stage(scene, &frame->stage, error)) && (is_lit || relight(renderer, error));
    if (renderer->is_prepared)
        brdf_shape_highlights(&frame->stage);
    if (!is_dressed || slots != frame->stage.slot_count)
        release_workspaces(renderer);
    return renderer->is_prepared;
}

static bool prepare(brdf_renderer *renderer, const brdf_render_options *options, brdf_error *error) {
    brdf_frame *frame = &renderer->frame;
    if (!choose_film(renderer->scene, options, &frame->film, error) ||
        !choose_methods(renderer, options, error) || !start_workers(renderer, options->threads, error))
        return false;
    if (!brdf_set_stage(renderer->scene, &frame->stage, error))
        return false;
    renderer->exhaustive = options->exhaustive;
    renderer->linear = options->linear;
    brdf_place_samples(frame->film.samples, frame->sample_offsets);
    for (size_t k = 0; k < BRDF_COUNT(frame->repeated_offsets[0]); k++)
        for (int axis = 0; axis < 2; axis++)
            frame->repeated_offsets[axis][k] = frame->sample_offsets[k % (size_t)frame->film.samples][axis];
    frame->sample_reach = 0.5f;
    for (int k = 0; k < frame->film.samples; k++)
        frame->sample_reach =
            max_float(hypotf(frame->sample_offsets[k][0], frame->sample_offsets[k][1]), frame->sample_reach);
    frame->image = (brdf_image){
        .width = frame->film.width, .height = frame->film.height, .transparent = frame->film.transparent};
    renderer->statistics = (brdf_frame_statistics){.kernel = renderer->kernel->name,
                                                   .normals = frame->normals->name,
                                                   .perspective = frame->perspective->name,
                                                   .threads = brdf_pool_size(renderer->pool),
                                                   .samples = frame->film.samples,
                                                   .triangles = frame->stage.triangle_count};
    return follow_scene(renderer, error);
}

brdf_renderer *brdf_renderer_create(const brdf_scene *scene, const brdf_render_options *options,
                                    brdf_error *error) {
    if (!scene) {
        (void)BRDF_BAD_ARGUMENT(error, "the scene is NULL");
        return NULL;
    }
    brdf_render_options own;
    brdf_renderer *renderer = brdf_copy_options(&own, sizeof own, options, error)
                                  ? brdf_allocate(1, sizeof *renderer, error)
                                  : NULL;
    if (!renderer)
        return NULL;
    renderer->scene = scene;
    if (prepare(renderer, &own, error))
        return renderer;
    brdf_renderer_free(renderer);
    return NULL;
}

static bool provide_image(brdf_renderer *renderer, brdf_error *error) {
    brdf_image *image = &renderer->frame.image;
    size_t values = 4 * (size_t)image->width * (size_t)image->height;
    if (renderer->linear && !image->linear)
        image->linear = brdf_allocate_aligned(values, sizeof *image->linear, error);
    if (!renderer->linear && !image->srgb)
        image->srgb = brdf_allocate_aligned(values, sizeof *image->srgb, error);
    return image->linear || image->srgb;
}

static void bin_chunk(void *context, size_t index, int worker) {
    (void)worker;
    brdf_renderer *renderer = context;
    renderer->kernel->bin_chunk(&renderer->frame, &renderer->frame.stage.chunks[index]);
}

static void draw_band(void *context, size_t index, int worker) {
    brdf_renderer *renderer = context;
    worker_state *own = &renderer->workers[worker];
    if (!own->workspace)
        own->workspace = renderer->kernel->create_workspace(&renderer->frame);
    if (own->workspace)
        renderer->kernel->draw_band(&renderer->frame, (int)index, own->workspace, &own->tally);
    else
        own->out_of_memory = true;
}

static bool bin_chunks(brdf_renderer *renderer, brdf_error *error) {
    const brdf_stage *stage = &renderer->frame.stage;
    brdf_pool_run(renderer->pool, stage->chunk_count, bin_chunk, renderer);
    for (size_t k = 0; k < stage->chunk_count; k++)
        if (stage->chunks[k].out_of_memory)
            return BRDF_OUT_OF_MEMORY(error);
    return true;
}

static bool draw_bands(brdf_renderer *renderer, brdf_error *error) {
    for (int k = 0; k < brdf_pool_size(renderer->pool); k++)
        renderer->workers[k] = (worker_state){.workspace = renderer->workers[k].workspace};
    brdf_pool_run(renderer->pool, (size_t)(renderer->frame.film.height + BRDF_BAND_ROWS - 1) / BRDF_BAND_ROWS,
                  draw_band, renderer);
    for (int k = 0; k < brdf_pool_size(renderer->pool); k++)
        if (renderer->workers[k].out_of_memory)
            return BRDF_OUT_OF_MEMORY(error);
    return true;
}

/* Bands interleave their stages, so the time that they took is shared out as the threads spent it. */
static void share_out(brdf_renderer *renderer, double band_seconds) {
    brdf_band_tally sum = {0};
    for (int k = 0; k < brdf_pool_size(renderer->pool); k++) {
        const brdf_band_tally *own = &renderer->workers[k].tally;
        sum.seconds += own->seconds;
        sum.raster_seconds += own->raster_seconds;
        sum.shadow_seconds += own->shadow_seconds;
        sum.shaded += own->shaded;
    }
    double scale = 1000 * band_seconds / fmax(sum.seconds, 1e-12);
    renderer->statistics.raster_ms = scale * sum.raster_seconds;
    renderer->statistics.shadows_ms = scale * sum.shadow_seconds;
    renderer->statistics.shading_ms = scale * (sum.seconds - sum.raster_seconds - sum.shadow_seconds);
    renderer->statistics.shaded = sum.shaded;
}

const brdf_image *brdf_renderer_draw(brdf_renderer *renderer, const brdf_camera *camera, brdf_error *error) {
    brdf_frame *frame = &renderer->frame;
    double asked = clock_seconds();
    if (!follow_scene(renderer, error))
        return NULL;
    double start = clock_seconds();
    if (!provide_image(renderer, error))
        return NULL;
    brdf_aim_view(renderer->scene, &frame->film, camera, &frame->view, &frame->stage);
    if (!bin_chunks(renderer, error))
        return NULL;
    double binned = clock_seconds();
    if (!draw_bands(renderer, error))
        return NULL;
    renderer->statistics.geometry_ms = 1000 * (binned - start);
    share_out(renderer, clock_seconds() - binned);
    renderer->statistics.shadows_ms += 1000 * (start - asked);
    return &frame->image;
}

brdf_image *brdf_renderer_take_image(brdf_renderer *renderer, brdf_error *error) {
    brdf_image *image = brdf_allocate(1, sizeof *image, error), *own = &renderer->frame.image;
    if (!image)
        return NULL;
    *image = *own;
    own->srgb = NULL;
    own->linear = NULL;
    return image;
}

brdf_frame_statistics brdf_renderer_statistics(const brdf_renderer *renderer) {
    return renderer->statistics;
}

const brdf_scene *brdf_renderer_scene(const brdf_renderer *renderer) {
    return renderer->scene;
}

void brdf_renderer_free(brdf_renderer *renderer) {
    if (!renderer)
        return;
    release_workspaces(renderer);
    free(renderer->workers);
    brdf_pool_free(renderer->pool);
    brdf_stage_release(&renderer->frame.stage);
    free(renderer->frame.view.lights);
    free(renderer->frame.view.emitters);
    free(renderer->frame.image.srgb);
    free(renderer->frame.image.linear);
    free(renderer);
}
