/* See-through objects, laid over a band whose opaque objects are already summed. At each sample their
 * surfaces are peeled off from the front, one layer at a time (Everitt 2001), so their order in the scene
 * means nothing. A sample is then the light of its layers, plus their throughput T times the opaque radiance
 * O behind.
 *
 * Only the sum of O over a pixel is known. With T1 the first sample's throughput,
 *
 *     sum T O = T1 sum O + sum (T - T1) O,
 *
 * so O is shaded again only where T is not T1. In an adaptive frame, a T near T1 is just averaged with it,
 * and the first sample's layers stand for the others' where they change evenly from pixel to pixel. */
#include "render/pipeline/kernel/adaptive.h"
#include "render/pipeline/kernel/pbr.h"

/* What lies behind more layers than this shows as if the rest were not there. */
enum { MOST_LAYERS = 64 };

/* A throughput under this hides what is behind: it is a fifth of the darkest level of 8-bit sRGB. */
#define LEAST_THROUGHPUT 6e-5f

/* The error is this times the spread of O within the pixel. */
#define NEAR_THROUGHPUT 0.03f

/* From one pixel to the next: about 6 levels of 8-bit sRGB. */
#define EVEN_TOLERANCES 12.0f

/* A decal lies in its wall, and rounding must not put it behind. A share of the nearness. */
#define DECAL_SLACK 1e-5f

LANE_FUNCTION column *sample_at(const workspace *work, int pixel) {
    return work->strips + pixel % COLUMN / LANES * work->strip_length + pixel / COLUMN;
}

LANE_FUNCTION void add_to(float *plane, vf values) {
    v_store(plane, v_load(plane) + values);
}

/* Takes the opaque surfaces out of the strips. */
static void start_sample(const workspace *work) {
    const layer_planes *layers = &work->layers;
    for (int pixel = 0, end = work->frame->film.width * COLUMN; pixel < end; pixel += LANES) {
        column *sample = sample_at(work, pixel);
        v_store(layers->floor + pixel, sample->nearness * (1 - DECAL_SLACK));
        vu_store(layers->opaque + pixel, sample->triangle);
        v_store(layers->ceiling + pixel, v_splat(INFINITY));
        for (int c = 0; c < 3; c++)
            v_store(layers->throughput[c] + pixel, v_splat(1));
        *sample = (column){v_splat(-INFINITY), vu_splat(NO_TRIANGLE)};
    }
}

/* Leaves in the strips the samples that show, and lowers the ceiling to them. */
static void keep_shown(const workspace *work) {
    const layer_planes *layers = &work->layers;
    for (int pixel = 0, end = work->frame->film.width * COLUMN; pixel < end; pixel += LANES) {
        column *sample = sample_at(work, pixel);
        const vf throughput[3] = {v_load(layers->throughput[0] + pixel),
                                  v_load(layers->throughput[1] + pixel),
                                  v_load(layers->throughput[2] + pixel)};
        vmask shows = v_less(v_load(layers->floor + pixel), sample->nearness) &
                      v_less(v_splat(LEAST_THROUGHPUT), v_max3(throughput));
        v_store(layers->ceiling + pixel, v_select(shows, sample->nearness, v_splat(-INFINITY)));
        sample->triangle = vu_select(shows, sample->triangle, vu_splat(NO_TRIANGLE));
    }
}

static void shade_layer(workspace *work, const brdf_instance *instance) {
    const layer_planes *layers = &work->layers;
    const pixel_block *block = &work->block;
    KERNEL(shade_block)(work, instance, SHADOWS_AFRESH);
    for (int v = 0; v < block->vectors; v++) {
        vf shown[3], opacity = KERNEL(find_opacity)(work, instance->object->pbr, v, shown);
        for (int k = 0; k < LANES && v * LANES + k < block->count; k++) {
            uint32_t pixel = block->pixels[v * LANES + k];
            for (int c = 0; c < 3; c++) {
                float *throughput = layers->throughput[c] + pixel;
                layers->radiance[c][pixel] += *throughput * LANE(opacity, k) * LANE(block->radiance[v][c], k);
                *throughput *= LANE(shown[c], k);
            }
        }
    }
}

static void note_first_front(const workspace *work) {
    for (int pixel = 0, end = work->frame->film.width * COLUMN; pixel < end; pixel += LANES)
        vu_store(work->layers.first_front + pixel, sample_at(work, pixel)->triangle);
}

LANE_FUNCTION vmask changes_fast(const float *plane, int pixel) {
    vf own = v_load(plane + pixel);
    vf across =
           v_max(v_abs(v_load(plane + pixel - COLUMN) - own), v_abs(v_load(plane + pixel + COLUMN) - own)),
       down = v_max(v_abs(next_row(plane, pixel, -1) - own), v_abs(next_row(plane, pixel, 1) - own)),
       change = v_max(across, down);
    return v_less(EVEN_TOLERANCES * EVEN_TOLERANCES * square_tolerance(v_max(own, v_splat(0.01f))),
                  change * change);
}

static void note_first_light(const workspace *work) {
    const layer_planes *layers = &work->layers;
    for (int pixel = 0, end = work->frame->film.width * COLUMN; pixel < end; pixel += LANES) {
        vu front = vu_load(layers->first_front + pixel);
        for (int c = 0; c < 3; c++) {
            v_store(layers->first_radiance[c] + pixel, v_load(layers->radiance[c] + pixel));
            if (v_mask_bits(is_covered(front)))
                front = vu_select(changes_fast(layers->radiance[c], pixel) |
                                      changes_fast(layers->throughput[c], pixel),
                                  vu_splat(NO_TRIANGLE), front);
        }
        vu_store(layers->first_front + pixel, front);
    }
}

/* A plane of first samples, followed along its slope for `shift` pixels to the right and down. */
LANE_FUNCTION vf shifted(const float *plane, int pixel, const float shift[2]) {
    vf across = v_load(plane + pixel + COLUMN) - v_load(plane + pixel - COLUMN),
       down = next_row(plane, pixel, 1) - next_row(plane, pixel, -1);
    return v_max(v_load(plane + pixel) + 0.5f * (shift[0] * across + shift[1] * down), v_splat(0));
}

/* Settles the samples whose nearest layer is of the same object as the first sample's. */
static void borrow_first(const workspace *work, const float offset[2]) {
    const float *first = work->frame->sample_offsets[0],
                shift[2] = {offset[0] - first[0], offset[1] - first[1]};
    const layer_planes *layers = &work->layers;
    for (int pixel = 0, end = work->frame->film.width * COLUMN; pixel < end; pixel += LANES) {
        column *sample = sample_at(work, pixel);
        vu front = vu_load(layers->first_front + pixel);
        if (!v_mask_bits(is_covered(front)))
            continue;
        vmask borrows =
            is_covered(front) & v_mask_of(~v_mask_bits(objects_differ(work, front, sample->triangle)));
        for (int c = 0; c < 3; c++) {
            add_to(layers->radiance[c] + pixel,
                   v_select(borrows, shifted(layers->first_radiance[c], pixel, shift), v_splat(0)));
            v_store(layers->throughput[c] + pixel,
                    v_select(borrows, shifted(layers->first_throughput[c], pixel, shift), v_splat(1)));
        }
        v_store(layers->ceiling + pixel,
                v_select(borrows, v_splat(-INFINITY), v_load(layers->ceiling + pixel)));
        sample->triangle = vu_select(borrows, vu_splat(NO_TRIANGLE), sample->triangle);
    }
}

static void peel(workspace *work, int sample) {
    for (int layer = 0; layer < MOST_LAYERS; layer++) {
        KERNEL(fill_layer)(work, work->frame->sample_offsets[sample]);
        keep_shown(work);
        if (!layer && work->frame->is_adaptive && sample)
            borrow_first(work, work->frame->sample_offsets[sample]);
        else if (!layer && work->frame->is_adaptive)
            note_first_front(work);
        uint32_t count = KERNEL(read_runs)(work);
        if (!count)
            return;
        KERNEL(walk_runs)(work, count, SPAN_EVERYTHING, shade_layer);
    }
}

/* Returns how many opaque samples are to be shaded again. */
static uint32_t finish_sample(const workspace *work, bool is_first) {
    const layer_planes *layers = &work->layers;
    const vf tolerance = v_splat(work->frame->is_adaptive ? NEAR_THROUGHPUT : 0);
    uint32_t count = 0;
    for (int pixel = 0, end = work->frame->film.width * COLUMN; pixel < end; pixel += LANES) {
        vu opaque = vu_load(layers->opaque + pixel);
        vf own[3], first[3], difference[3];
        for (int c = 0; c < 3; c++) {
            own[c] = v_load(layers->throughput[c] + pixel);
            first[c] = is_first ? own[c] : v_load(layers->first_throughput[c] + pixel);
            v_store(layers->first_throughput[c] + pixel, first[c]);
            difference[c] = v_abs(own[c] - first[c]);
        }
        vmask differs = v_less(tolerance, v_max3(difference));
        for (int c = 0; c < 3; c++) {
            add_to(layers->opaque_shares[c] + pixel, v_select(differs, first[c], own[c]));
            add_to(layers->open_shares[c] + pixel, v_select(is_covered(opaque), v_splat(0), own[c]));
        }
        count = ask_for(work, count, pixel, opaque, v_mask_bits(differs & is_covered(opaque)));
    }
    return count;
}

static void shade_behind(workspace *work, const brdf_instance *instance) {
    const layer_planes *layers = &work->layers;
    const pixel_block *block = &work->block;
    KERNEL(shade_block)(work, instance, SHADOWS_AFRESH);
    for (int k = 0; k < block->count; k++)
        for (uint32_t c = 0, pixel = block->pixels[k]; c < 3; c++)
            layers->radiance[c][pixel] +=
                (layers->throughput[c][pixel] - layers->first_throughput[c][pixel]) *
                LANE(block->radiance[k / LANES][c], k % LANES);
}

/* The film has one count of covered samples for all three channels, and tinted glass needs three. So the
 * background is added here, unless it is transparent. */
static void compose(const workspace *work) {
    const brdf_film *film = &work->frame->film;
    const layer_planes *layers = &work->layers;
    float *const *sums = work->planes.sums;
    for (int pixel = 0, end = film->width * COLUMN; pixel < end; pixel += LANES) {
        vf background[3], open = v_splat(0);
        KERNEL(find_background)(work, pixel, background);
        for (int c = 0; c < 3; c++) {
            vf share = v_load(layers->open_shares[c] + pixel);
            vf sum =
                v_load(sums[c] + pixel) * v_load(layers->opaque_shares[c] + pixel) / (float)film->samples +
                v_load(layers->radiance[c] + pixel);
            v_store(sums[c] + pixel,
                    v_max(film->transparent ? sum : sum + share * background[c], v_splat(0)));
            open += share;
        }
        v_store(sums[3] + pixel,
                film->transparent ? (float)film->samples - open / 3.0f : v_splat((float)film->samples));
    }
}

bool KERNEL(has_layers)(const workspace *work) {
    for (size_t g = 0; g < work->group_count; g++)
        if (work->groups[g].instance->object->is_see_through)
            return true;
    return false;
}

void KERNEL(add_layers)(workspace *work) {
    const brdf_frame *frame = work->frame;
    const layer_planes *layers = &work->layers;
    if (!KERNEL(has_layers)(work))
        return;
    for (int c = 0; c < 3; c++) {
        float *const summed[] = {layers->radiance[c], layers->opaque_shares[c], layers->open_shares[c]};
        for (size_t k = 0; k < sizeof summed / sizeof *summed; k++)
            memset(summed[k], 0, COLUMN * (size_t)frame->film.width * sizeof(float));
    }
    for (int k = 0; k < frame->film.samples; k++) {
        KERNEL(fill_band)(work, frame->sample_offsets[k]);
        start_sample(work);
        peel(work, k);
        if (!k && frame->is_adaptive)
            note_first_light(work);
        KERNEL(walk_runs)(work, finish_sample(work, k == 0), SPAN_EVERYTHING, shade_behind);
    }
    compose(work);
}
