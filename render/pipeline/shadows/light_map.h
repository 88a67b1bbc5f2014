/* The scene as one light sees it: a grid of cells, each of which is split 4 x 4 for as long as that helps.
 *
 * A cell has a conservative range of depth. What lies in front of that range is lit, and what lies behind it
 * is dark. For points within it, the cell lists the triangles that a ray could meet. So the map has no
 * resolution to alias: the size of its cells changes the time, and not the picture. */
#ifndef BRDF_PIPELINE_SHADOWS_LIGHT_MAP_H
#define BRDF_PIPELINE_SHADOWS_LIGHT_MAP_H

#include "render/pipeline/emitter.h"
#include "render/pipeline/shadows/occluders.h"

enum { BRDF_NODE_SIDE = 4, BRDF_NODE_CELLS = BRDF_NODE_SIDE * BRDF_NODE_SIDE, BRDF_CUBE_FACES = 6 };

/* A cell's range holds for this share of its side beyond it, so that it can settle all of a pixel. */
#define BRDF_CELL_MARGIN 0.25f

/* In a cell's link: the rest is the first of its node of smaller cells. Without it, the link is an entry. */
#define BRDF_SPLIT_CELL 0x80000000U

/* Depth is kept as a nearness, which is positive, grows toward the light, and is linear across a triangle's
 * image. A zeroed cell is empty. */
typedef struct brdf_map_cell {
    float front;     /* at the centre, of a plane that nothing is nearer than */
    uint32_t slopes; /* of that plane, per side of the cell: the upper halves of two floats, x's above y's */
    float back;      /* all of the cell is covered by something at least this near */
    uint32_t link;
} brdf_map_cell;

/* A list ends with a nearness of 0. Entry 0 is the empty list. */
typedef struct brdf_map_entry {
    float nearness; /* no later triangle of the list is nearer within the cell */
    uint32_t triangle;
} brdf_map_entry;

/* The cells below the top ones, and the lists. */
typedef struct brdf_map_store {
    brdf_map_cell *cells;
    brdf_map_entry *entries;
    size_t cell_count, cell_capacity, entry_count, entry_capacity;
} brdf_map_store;

/* With q = axes (p - origin), a point p is at scale (q.x, q.y) / q.z from the middle of the grid, with the
 * nearness 1 / q.z. For a distant light it is at scale (q.x, q.y), with the nearness 2 - q.z. A light that
 * the scene surrounds has a grid on each face of a cube, one below the other. */
typedef struct brdf_light_map {
    const brdf_emitter *emitter; /* NULL if there is no map */
    vec3 origin;
    float axes[3][4];
    float scale, unit; /* `unit` is the length of an axis */
    int faces, side;   /* `side` counts the nodes along one face */

    float near;         /* the least q.z of a triangle that is drawn */
    float rounding;     /* of a place, in top cells */
    float pixel;        /* the usual width of one, in top cells */
    float wanted_width; /* of the cells along a shadow's edge, likewise */

    brdf_map_store store; /* its first cells are the top nodes, row by row */
} brdf_light_map;

/* One thread's share of a map: every `stride`th row of the top nodes. Links lead into its own store. */
typedef struct brdf_map_share {
    brdf_light_map *map;
    int first_row, stride;
    brdf_map_store store;
    uint32_t *top_nodes; /* that are not empty. The memory of the others is never touched. */
    size_t top_count, top_capacity;
    bool out_of_memory;
} brdf_map_share;

typedef void (*brdf_map_painter)(const brdf_occluders *occluders, brdf_map_share *share);

/* Where pictures are expected to be taken from. It only chooses the size of cells. */
typedef struct brdf_onlooker {
    vec3 eye;
    float pixel_angle, pixel_count;
} brdf_onlooker;

/* Draws those of the `count` maps that have an emitter. Release each even after a failure. */
bool brdf_draw_light_maps(const brdf_occluders *occluders, brdf_onlooker onlooker, brdf_map_painter paint,
                          brdf_pool *pool, brdf_light_map *maps, size_t count, brdf_error *error);
void brdf_light_map_release(brdf_light_map *map);

/* Two unit vectors that make a right-handed frame with the unit vector `z`. */
void brdf_complete_axes(vec3 z, vec3 *x, vec3 *y);

#endif
