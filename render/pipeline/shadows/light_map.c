/* Aims each light's map at the scene, shares its drawing among threads, and joins the shares. */
#include "render/pipeline/shadows/light_map.h"

#include "common/memory.h"

#include <string.h>

/* In pixels. From 3 to 8, a map takes half as long to draw, and a frame a third longer. */
#define WANTED_WIDTH 5.5f

/* The tangent of half the widest view that one face takes. Past it, the cells in the middle grow large. */
#define WIDEST_VIEW 2.0f

/* Of the usual distance from a light to the triangles. A lamp may lie on a surface. */
#define NEAR_SHARE 1e-4f

/* Of a float, after the few operations that project a point. */
#define ROUNDING 3e-7f

enum { FEWEST_NODES = 4, MOST_NODES = 96, SHARES_PER_THREAD = 2 };

void brdf_complete_axes(vec3 z, vec3 *x, vec3 *y) {
    *x = vec3_unit(vec3_cross(fabsf(z.y) < 0.9f ? (vec3){0, 1, 0} : (vec3){1, 0, 0}, z));
    *y = vec3_cross(z, *x);
}

static void set_axes(brdf_light_map *map, vec3 forward, float unit) {
    vec3 axes[3] = {[2] = forward};
    brdf_complete_axes(forward, &axes[0], &axes[1]);
    for (int k = 0; k < 3; k++)
        vec3_store(map->axes[k], vec3_scale(axes[k], unit));
    map->unit = unit;
}

/* How far the box's image reaches from the map's axis: infinitely if it passes behind the light. */
static float find_reach(const brdf_light_map *map, const brdf_box *box) {
    float reach = 0;
    for (int k = 0; k < 8; k++) {
        const vec3 corner = {k & 1 ? box->high[0] : box->low[0], k & 2 ? box->high[1] : box->low[1],
                             k & 4 ? box->high[2] : box->low[2]};
        vec3 p = vec3_sub(corner, map->origin);
        float aside = max_float(fabsf(vec3_dot(vec3_load(map->axes[0]), p)),
                                fabsf(vec3_dot(vec3_load(map->axes[1]), p)));
        float depth = map->emitter->directional ? 1 : vec3_dot(vec3_load(map->axes[2]), p);
        reach = max_float(depth > 0 ? aside / depth : INFINITY, reach);
    }
    return reach;
}

/* The top cells are wider than wanted by a power of four, so that one level has just that width. However
 * little of the scene a picture shows, a face has room for no more such cells than the picture has pixels. */
static void choose_grid(brdf_light_map *map, float reach, float pixel, float pixel_count) {
    const float pixels = clamp_float(2 * reach / pixel, 1, WANTED_WIDTH * sqrtf(pixel_count));
    float nodes = pixels / (WANTED_WIDTH * BRDF_NODE_CELLS);
    while (nodes > MOST_NODES)
        nodes /= BRDF_NODE_SIDE;
    map->side = (int)max_float(ceilf(nodes), FEWEST_NODES);
    map->scale = (float)(map->side * BRDF_NODE_SIDE) / (2 * reach);
    map->rounding = ROUNDING * map->scale * (1 + reach);
    map->pixel = (float)(map->side * BRDF_NODE_SIDE) / pixels;
    map->wanted_width = WANTED_WIDTH * map->pixel;
}

static void aim(brdf_light_map *map, const brdf_occluders *occluders, float pixel_width, float pixel_count) {
    const vec3 low = vec3_load(occluders->bounds.low), high = vec3_load(occluders->bounds.high);
    const vec3 middle = vec3_scale(vec3_add(low, high), 0.5f), light = map->emitter->centre;
    if (map->emitter->directional) {
        map->origin = middle;
        set_axes(map, vec3_scale(light, -1), 1 / max_float(vec3_length(vec3_sub(high, low)), 1e-20f));
        pixel_width *= map->unit;
    } else {
        vec3 forward = vec3_unit(vec3_sub(middle, light));
        float distance = brdf_polled_distance(occluders, light, 0.5f);
        map->origin = light;
        set_axes(map, vec3_length(forward) > 0 ? forward : (vec3){0, 0, 1}, 1);
        map->near = NEAR_SHARE * distance;
        pixel_width /= distance;
    }
    float reach = 1.01f * find_reach(map, &occluders->bounds) + 1e-5f;
    map->faces = reach > WIDEST_VIEW ? BRDF_CUBE_FACES : 1;
    choose_grid(map, map->faces > 1 ? 1 : reach, pixel_width, pixel_count);
}

static void move_links(brdf_map_cell *cells, size_t count, const brdf_map_store *after) {
    for (brdf_map_cell *cell = cells; cell < cells + count; cell++)
        if (cell->link)
            cell->link += (uint32_t)(cell->link & BRDF_SPLIT_CELL ? after->cell_count : after->entry_count);
}

/* Every share's first entry is an empty list, so the map's is too. */
static bool join_share(brdf_map_share *share, brdf_error *error) {
    brdf_map_store *all = &share->map->store, *own = &share->store;
    size_t cells = all->cell_count + own->cell_count, entries = all->entry_count + own->entry_count;
    if (share->out_of_memory || cells >= BRDF_SPLIT_CELL || entries >= BRDF_SPLIT_CELL)
        return BRDF_OUT_OF_MEMORY(error);
    /* A vector load reads one entry past the last. */
    if (!brdf_reserve(&all->cells, &all->cell_capacity, cells, sizeof *all->cells, error) ||
        !brdf_reserve(&all->entries, &all->entry_capacity, entries + 1, sizeof *all->entries, error))
        return false;
    for (size_t k = 0; k < share->top_count; k++)
        move_links(all->cells + share->top_nodes[k] * BRDF_NODE_CELLS, BRDF_NODE_CELLS, all);
    if (own->cell_count) {
        move_links(own->cells, own->cell_count, all);
        memcpy(all->cells + all->cell_count, own->cells, own->cell_count * sizeof *own->cells);
    }
    memcpy(all->entries + all->entry_count, own->entries, own->entry_count * sizeof *own->entries);
    all->entries[entries] = (brdf_map_entry){0};
    all->cell_count = cells;
    all->entry_count = entries;
    return true;
}

static void release_store(brdf_map_store *store) {
    free(store->cells);
    free(store->entries);
    *store = (brdf_map_store){0};
}

typedef struct painting {
    const brdf_occluders *occluders;
    brdf_map_painter paint;
    brdf_map_share *shares;
} painting;

static void paint_share(void *context, size_t index, int worker) {
    (void)worker;
    const painting *job = context;
    job->paint(job->occluders, &job->shares[index]);
}

bool brdf_draw_light_maps(const brdf_occluders *occluders, brdf_onlooker onlooker, brdf_map_painter paint,
                          brdf_pool *pool, brdf_light_map *maps, size_t count, brdf_error *error) {
    size_t wanted = 0, share_count = 0, threads = (size_t)brdf_pool_size(pool);
    for (size_t k = 0; k < count; k++)
        wanted += maps[k].emitter != NULL;
    if (!wanted)
        return true;
    const int stride = threads > 1 ? (int)((SHARES_PER_THREAD * threads + wanted - 1) / wanted) : 1;
    const float pixel_width = onlooker.pixel_angle * brdf_polled_distance(occluders, onlooker.eye, 0.5f);
    painting job = {occluders, paint, brdf_allocate(wanted * (size_t)stride, sizeof *job.shares, error)};
    bool drawn = job.shares;
    for (brdf_light_map *map = maps; drawn && map < maps + count; map++) {
        if (!map->emitter)
            continue;
        aim(map, occluders, pixel_width, onlooker.pixel_count);
        map->store.cell_count = map->store.cell_capacity =
            (size_t)(map->faces * map->side * map->side) * BRDF_NODE_CELLS;
        map->store.cells = brdf_allocate(map->store.cell_count, sizeof *map->store.cells, error);
        drawn = map->store.cells;
        for (int row = 0; row < stride && row < map->faces * map->side; row++)
            job.shares[share_count++] = (brdf_map_share){.map = map, .first_row = row, .stride = stride};
    }
    if (drawn)
        brdf_pool_run(pool, share_count, paint_share, &job);
    for (size_t k = 0; k < share_count; k++) {
        drawn = drawn && join_share(&job.shares[k], error);
        release_store(&job.shares[k].store);
        free(job.shares[k].top_nodes);
    }
    free(job.shares);
    return drawn;
}

void brdf_light_map_release(brdf_light_map *map) {
    release_store(&map->store);
}
