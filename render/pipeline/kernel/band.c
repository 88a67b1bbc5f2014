/* Drawing one band of rows: visibility first, and then only visible points are shaded, object by object. */
#include "common/clock.h"
#include "render/pipeline/kernel/adaptive.h"

/* A point shaded alone costs about twice one in a span. So past this share of rough pixels, only shadows
 * repay adapting. */
#define ROUGHEST_BAND 0.4f

/* Gives the offset of a part of `bytes` in a block whose size so far is `used`. */
static size_t take(size_t *used, size_t bytes) {
    size_t offset = *used;
    *used += (bytes + alignof(workspace) - 1) / alignof(workspace) * alignof(workspace);
    return offset;
}

/* Every plane has 4 bytes a pixel. The length is an odd number of cache lines, or all planes would share a
 * few. */
static size_t plane_length(const brdf_frame *frame) {
    return COLUMN * (size_t)(padded_width(frame->film.width) + 2 * MARGIN_COLUMNS + 2);
}

static void lay_out_planes(const brdf_frame *frame, float *memory, size_t count, band_planes *planes) {
    float *starts[FIXED_PLANES + 1] = {NULL};
    for (size_t k = 0; k < count && k <= FIXED_PLANES; k++)
        starts[k] = memory + k * plane_length(frame) + MARGIN_COLUMNS * COLUMN;
    memcpy(planes, starts, sizeof starts);
    planes->length = plane_length(frame);
    if (planes->triangle)
        memset(planes->triangle - MARGIN_COLUMNS * COLUMN, 0xff,
               plane_length(frame) * sizeof *planes->triangle);
}

static void lay_out_layers(const brdf_frame *frame, float *memory, layer_planes *layers) {
    float *starts[LAYER_PLANES];
    for (size_t k = 0; k < LAYER_PLANES; k++)
        starts[k] = memory + k * plane_length(frame);
    memcpy(layers, starts, sizeof starts);
}

static bool has_see_through(const brdf_stage *stage) {
    for (size_t k = 0; k < stage->instance_count; k++)
        if (stage->instances[k].object->is_see_through)
            return true;
    return false;
}

static void *create_workspace(const brdf_frame *frame) {
    size_t pixels = BRDF_BAND_ROWS * (size_t)frame->film.width + LANES, used = sizeof(workspace);
    int strip_length = frame->film.width + COLUMN_GROUP;
    bool layered = has_see_through(&frame->stage);
    bool summed = layered || frame->image.linear || frame->film.samples > 1 || frame->film.shows_environment;
    size_t plane_count = frame->is_adaptive ? FIXED_PLANES + (size_t)frame->stage.slot_count
                         : summed           ? SUM_PLANES
                                            : 0;
    size_t strips = take(&used, STRIPS * (size_t)strip_length * sizeof(column)),
           runs = take(&used, 4 * pixels * sizeof(uint32_t));
    size_t groups = take(&used, frame->stage.instance_count * sizeof(run_group)),
           chunks = take(&used, frame->stage.chunk_count * sizeof(uint32_t));
    size_t planes = take(&used, plane_count * plane_length(frame) * sizeof(float));
    size_t layers = take(&used, layered ? LAYER_PLANES * plane_length(frame) * sizeof(float) : 0);
    char *memory = brdf_allocate_aligned(used, 1, NULL);
    if (!memory)
        return NULL;
    workspace *work = memset(memory, 0, used);
    uint32_t *lists = (uint32_t *)(memory + runs);
    work->strips = (column *)(memory + strips);
    work->strip_length = strip_length;
    work->found = (run_list){lists, lists + pixels};
    work->sorted = (run_list){lists + 2 * pixels, lists + 3 * pixels};
    work->groups = (run_group *)(memory + groups);
    work->group_of_chunk = (uint32_t *)(memory + chunks);
    lay_out_planes(frame, (float *)(memory + planes), plane_count, &work->planes);
    if (layered)
        lay_out_layers(frame, (float *)(memory + layers), &work->layers);
    work->column_step = plane_count ? COLUMN : 1;
    work->row_step = plane_count ? 1 : (float)frame->film.width;
    for (int k = 0; k < STRIPS * strip_length; k++)
        work->strips[k] = (column){v_splat(-INFINITY), vu_splat(NO_TRIANGLE)};
    return work;
}

static void walk_batch(workspace *work, const brdf_instance *instance, block_step step) {
    pixel_block *block = &work->block;
    work->frame->perspective->walk(&work->spans);
    work->frame->normals->walk(&work->spans);
    for (block->first = 0; block->first < work->spans.pixel_count; block->first += BLOCK_PIXELS) {
        int left = work->spans.pixel_count - block->first;
        block->count = left < BLOCK_PIXELS ? left : BLOCK_PIXELS;
        block->vectors = (block->count + LANES - 1) / LANES;
        step(work, instance);
    }
}

void KERNEL(walk_runs)(workspace *work, uint32_t count, span_detail detail, block_step step) {
    KERNEL(sort_runs)(work, count);
    for (const run_group *group = work->groups; group < work->groups + work->group_count; group++)
        for (uint32_t first = group->first, end = first + group->count; first < end;
             first += (uint32_t)work->spans.count) {
            const run_list runs = {work->sorted.triangles + first, work->sorted.places + first};
            KERNEL(set_up_spans)(work, group->instance, runs, end - first, detail);
            walk_batch(work, group->instance, step);
        }
}

void KERNEL(shade_block)(workspace *work, const brdf_instance *instance, shadow_source source) {
    KERNEL(find_surface)(work, instance);
    KERNEL(light_block)(work, instance, source);
    if (instance->object->texture)
        KERNEL(tint_block)(work, instance->object->texture);
}

void KERNEL(shade_samples)(workspace *work, const brdf_instance *instance, shadow_source source) {
    KERNEL(shade_block)(work, instance, source);
    KERNEL(expose_block)(work);
}

static void shade_afresh(workspace *work, const brdf_instance *instance) {
    KERNEL(shade_samples)(work, instance, SHADOWS_AFRESH);
}

static void shade_every_sample(workspace *work) {
    KERNEL(clear_film)(work);
    for (int k = 0; k < work->frame->film.samples; k++) {
        KERNEL(fill_band)(work, work->frame->sample_offsets[k]);
        KERNEL(walk_runs)(work, KERNEL(read_runs)(work), SPAN_EVERYTHING, shade_afresh);
    }
    KERNEL(add_layers)(work);
    if (work->planes.sums[0])
        KERNEL(develop_film)(work, work->planes.sums, work->planes.sums[3]);
}

static bool has_textures(const workspace *work) {
    for (size_t g = 0; g < work->group_count; g++)
        if (work->groups[g].instance->object->texture)
            return true;
    return false;
}

static void shade_adaptively(workspace *work) {
    const band_planes *planes = &work->planes;
    bool has_shadows = work->frame->stage.occluders.count;
    if (KERNEL(survey_centres)(work) > ROUGHEST_BAND && !has_shadows) {
        shade_every_sample(work);
        return;
    }
    if (has_shadows) {
        double start = clock_seconds();
        if (work->frame->stage.has_maps)
            KERNEL(mark_hard_shadows)(work);
        KERNEL(mark_penumbrae)(work);
        work->tally.shadow_seconds += clock_seconds() - start;
    }
    KERNEL(shade_centres)(work);
    if (work->frame->film.samples == 1 && !has_textures(work) && !KERNEL(has_layers)(work)) {
        KERNEL(develop_film)(work, planes->radiance, NULL);
        return;
    }
    KERNEL(clear_film)(work);
    KERNEL(gather_samples)(work);
    KERNEL(add_layers)(work);
    KERNEL(develop_film)(work, planes->sums, planes->sums[3]);
}

static void draw_band(const brdf_frame *frame, int band, void *memory, brdf_band_tally *tally) {
    workspace *work = memory;
    double start = clock_seconds();
    work->frame = frame;
    work->top = band * BRDF_BAND_ROWS;
    work->rows =
        frame->film.height - work->top < BRDF_BAND_ROWS ? frame->film.height - work->top : BRDF_BAND_ROWS;
    work->tally = *tally;
    if (frame->is_adaptive)
        shade_adaptively(work);
    else
        shade_every_sample(work);
    *tally = work->tally;
    tally->seconds += clock_seconds() - start;
}

const brdf_kernel KERNEL(kernel) = {
    KERNEL_NAME, &KERNEL(normal_methods), &KERNEL(perspective_methods), create_workspace, KERNEL(bin_chunk),
    draw_band,   KERNEL(paint_light_map), KERNEL(paint_sky_map)};
