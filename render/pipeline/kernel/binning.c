/* Geometry: drops the triangles that cannot show, and lists the others under each band that they reach. */
#include "render/pipeline/kernel/triangles.h"

enum { MAX_BANDS = BRDF_MAX_IMAGE_SIDE / BRDF_BAND_ROWS, BAND_BITS = 10 };

_Static_assert(MAX_BANDS <= 1 << BAND_BITS && 2 * BAND_BITS + BRDF_CHUNK_BITS <= 32, "an entry has 32 bits");

/* From the high bits: a triangle's place in its chunk, its first band and its last. */
static uint32_t first_band_of(uint32_t entry) {
    return entry >> BAND_BITS & (MAX_BANDS - 1);
}

static uint32_t last_band_of(uint32_t entry) {
    return entry & (MAX_BANDS - 1);
}

/* The lanes whose bounding boxes hold a sample, and their first and last rows. */
LANE_FUNCTION unsigned find_rows(const brdf_film *film, const screen_triangles *screen, vf *top, vf *bottom) {
    float slack = EDGE_SLACK + (film->samples > 1 ? 0.5f : 0);
    vf left, right;
    find_range(screen->x, slack, film->width, &left, &right);
    find_range(screen->y, slack, film->height, top, bottom);
    return v_mask_bits(v_at_most(left, right) & v_at_most(*top, *bottom));
}

/* The eye is on the side that (b - a) x (c - a) points to. */
LANE_FUNCTION unsigned find_front_faces(const brdf_instance *instance, const v3 corners[3]) {
    v3 normal = v3_cross(v3_sub(corners[1], corners[0]), v3_sub(corners[2], corners[0]));
    return v_mask_bits(v_negative(instance->orientation * v3_dot(normal, corners[0])));
}

/* Replaces the rows of the `outliers` by those of their clipped outlines, and returns the lanes that show. */
static __attribute__((noinline)) unsigned find_clipped_rows(const brdf_frame *frame,
                                                            const brdf_instance *instance,
                                                            const uint32_t *indices, unsigned outliers,
                                                            vf rows[2]) {
    const brdf_lens *lens = &frame->view.lens;
    v3 corners[3];
    load_view_corners(instance, indices, corners);
    vf behind[3], beyond[4][3];
    for (int k = 0; k < 3; k++) {
        vf limit = lens->guard * corners[k].z;
        behind[k] = -corners[k].z;
        beyond[0][k] = corners[k].x - limit;
        beyond[1][k] = -corners[k].x - limit;
        beyond[2][k] = corners[k].y - limit;
        beyond[3][k] = -corners[k].y - limit;
    }
    outliers &= ~v_mask_bits(v_positive(v_min3(behind)));
    for (int side = 0; side < 4; side++)
        outliers &= ~v_mask_bits(v_positive(v_min3(beyond[side])));
    unsigned shown = 0;
    for (; outliers; outliers &= outliers - 1) {
        int lane = __builtin_ctz(outliers);
        brdf_polygon polygon;
        clip_lane(lens, corners, lane, &polygon);
        LANE(rows[0], lane) = (float)frame->film.height;
        LANE(rows[1], lane) = 0;
        for (int k = 0; k + 2 < polygon.count; k++) {
            screen_triangles screen = project_fan(lens, &polygon, k);
            vf top, bottom;
            if (!find_rows(&frame->film, &screen, &top, &bottom))
                continue;
            shown |= 1U << lane;
            LANE(rows[0], lane) = min_float(LANE(rows[0], lane), LANE(top, 0));
            LANE(rows[1], lane) = max_float(LANE(rows[1], lane), LANE(bottom, 0));
        }
    }
    return shown;
}

static int list_shown(const brdf_frame *frame, const brdf_chunk *chunk, uint32_t *entries) {
    const brdf_instance *instance = chunk->instance;
    int count = 0;
    for (int first = 0; first < chunk->count; first += LANES) {
        const uint32_t *indices = (const uint32_t *)(chunk->triangles + first);
        corner_indices tail;
        if (first + LANES > chunk->count) {
            memset(&tail, 0, sizeof tail);
            indices = memcpy(&tail, indices, (size_t)(chunk->count - first) * sizeof tail.at[0]);
        }
        v3 corners[3];
        load_view_corners(instance, indices, corners);
        unsigned wanted = first_lanes(chunk->count - first);
        if (instance->object->cull)
            wanted &= find_front_faces(instance, corners);
        if (!wanted)
            continue;
        screen_triangles screen = project(&frame->view.lens, corners);
        vf rows[2];
        unsigned outliers = wanted & find_outliers(&frame->view.lens, corners);
        unsigned shown = wanted & ~outliers & find_rows(&frame->film, &screen, &rows[0], &rows[1]);
        if (outliers)
            shown |= find_clipped_rows(frame, instance, indices, outliers, rows);
        vu entry = (vu_lanes() + (uint32_t)first) << 2 * BAND_BITS |
                   v_to_int(rows[0]) / BRDF_BAND_ROWS << BAND_BITS | v_to_int(rows[1]) / BRDF_BAND_ROWS;
        vu_store_chosen(entries + count, shown, entry);
        count += __builtin_popcount(shown);
    }
    return count;
}

/* A counting sort, which keeps the mesh's order within each band. */
void KERNEL(bin_chunk)(const brdf_frame *frame, brdf_chunk *chunk) {
    uint32_t entries[BRDF_CHUNK_TRIANGLES + LANES], next[MAX_BANDS + 1], low = MAX_BANDS, high = 0, total = 0;
    int count = list_shown(frame, chunk, entries);
    chunk->band_count = 0;
    chunk->out_of_memory = false;
    if (!count)
        return;
    for (int k = 0; k < count; k++) {
        uint32_t first = first_band_of(entries[k]), last = last_band_of(entries[k]);
        low = first < low ? first : low;
        high = last > high ? last : high;
        total += last - first + 1;
    }
    uint32_t bands = high - low + 1;
    chunk->out_of_memory =
        !brdf_reserve(&chunk->bins, &chunk->bin_capacity, bands + 1 + total, sizeof *chunk->bins, NULL);
    if (chunk->out_of_memory)
        return;
    /* First how many more triangles each band has than the one above it. */
    memset(next + low, 0, (bands + 1) * sizeof *next);
    for (int k = 0; k < count; k++) {
        next[first_band_of(entries[k])]++;
        next[last_band_of(entries[k]) + 1]--;
    }
    uint32_t *bins = chunk->bins;
    for (uint32_t k = 0, size = 0, start = bands + 1; k <= bands; k++, start += size) {
        size += next[low + k];
        next[low + k] = bins[k] = start;
    }
    for (int k = 0; k < count; k++)
        for (uint32_t band = first_band_of(entries[k]); band <= last_band_of(entries[k]); band++)
            bins[next[band]++] = entries[k] >> 2 * BAND_BITS;
    chunk->first_band = (int)low;
    chunk->band_count = (int)bands;
}
