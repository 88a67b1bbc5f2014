/* The stages of a kernel, in the order in which a band passes through them, and the memory that they share.
 * Every file of this folder is compiled once for each instruction set, and KERNEL() keeps the names apart. */
#ifndef BRDF_PIPELINE_KERNEL_STAGES_H
#define BRDF_PIPELINE_KERNEL_STAGES_H

#include "render/pipeline/kernel/planes.h"

#define NO_TRIANGLE UINT32_MAX

/* In pixels. A light's map may overlook a blocker that is lower than this over the surface, as it must the
 * surface itself. */
#define LOWEST_BLOCKER 0.1f

enum {
    STRIPS = BRDF_BAND_ROWS / LANES,
    COLUMN_GROUP = LANES > 1 ? 4 : 1, /* columns are filled this many at a time */
    COLUMN_BITS = 14,
    COLUMN_MASK = (1 << COLUMN_BITS) - 1,
    BLOCK_PIXELS = 256, /* are shaded together, so that all that they need stays in the nearest cache */
    BLOCK_VECTORS = BLOCK_PIXELS / LANES
};

_Static_assert(BRDF_MAX_IMAGE_SIDE <= 1 << COLUMN_BITS, "a run's place holds two columns and a row");

/* One column of a strip of LANES rows: a lane is a scanline. */
typedef struct column {
    vf nearness; /* 1 / z */
    vu triangle;
} column;

/* Visible spans before they have attributes. From its low bits, a place has the first column, the last and
 * the row in the band. */
typedef struct run_list {
    uint32_t *triangles, *places;
} run_list;

/* The runs of one instance in a band. */
typedef struct run_group {
    const brdf_instance *instance;
    uint32_t first, count;
} run_group;

enum { OF_NEARNESS = 4 }; /* in per_column and per_row */

/* What shading needs of each span, beyond what the methods do. Each part is set only for objects that use it.
 */
typedef struct span_details {
    brdf_span_vector tangent;
    brdf_per_span pixel; /* the first one's number in the band */

    /* Textures: (u, v) and then a second pair; and the change per pixel, to the right and down, of each over
     * z and of 1 / z. */
    brdf_per_span uv_first[4], uv_change[4], per_column[5], per_row[5];
    brdf_per_span facing, handedness;
    brdf_per_span colour_first[4], colour_change[4];

    /* Shadows: where rays start in world space, and the height of the smooth surface as a parabola in w. */
    brdf_span_vector origin;
    brdf_per_span bulge[3];
    brdf_per_span face[3]; /* the triangle's unit normal in world space, on the eye's side */
} span_details;

/* Of GGX, for one wo: the widths, and what else of D V does not depend on wi. */
typedef struct ggx_lobe {
    vf ax, ay, per_ax, per_ay, wo_length, scale;
} ggx_lobe;

/* A mesh file's own material at a vector of pixels, in the terms of pbr.c. */
typedef struct pbr_point {
    ggx_lobe lobe;
    vf diffuse[3], f0[3], f90, transmitted[3];
    ggx_lobe coat;
    vf sheen[3], sheen_strength, sheen_albedo;
} pbr_point;

/* Up to BLOCK_PIXELS pixels of a batch, from `first` on. */
typedef struct pixel_block {
    int first, count, vectors;
    v3 position[BLOCK_VECTORS], tangent[BLOCK_VECTORS], bitangent[BLOCK_VECTORS], normal[BLOCK_VECTORS];
    v3 wo[BLOCK_VECTORS];
    vf radiance[BLOCK_VECTORS][3];
    vu wo_sums[BRDF_PACKED_PRODUCTS][BLOCK_VECTORS][3]; /* the look-ups at wo, which serve every light */
    uint32_t pixels[BLOCK_PIXELS];
    pbr_point pbr[BLOCK_VECTORS];
} pixel_block;

/* What is known of shadows before a block is lit. */
typedef enum shadow_source {
    SHADOWS_AFRESH,     /* nothing */
    SHADOWS_OF_CENTRES, /* what the planes hold for its pixels; what is found is added there */
    SHADOWS_OF_HOSTS    /* what they hold for its samples' hosts */
} shadow_source;

/* The lanes of each vector of a block that are in a soft emitter's penumbra, and the share that they see of
 * each cell. */
typedef struct soft_shadow {
    unsigned partly_lit[BLOCK_VECTORS];
    vf cells[BLOCK_VECTORS][BRDF_CELLS];
} soft_shadow;

/* The vectors of a block that one light reaches. */
typedef struct lit_vectors {
    int count;
    int index[BLOCK_VECTORS];
    v3 wi[BLOCK_VECTORS];
    vf weight[BLOCK_VECTORS]; /* cos(theta_i) / r^2, or 0 where the light does not reach */
} lit_vectors;

typedef struct workspace {
    const brdf_frame *frame;
    brdf_lens lens; /* shifted for the current sample */
    int top, rows;  /* of the band */
    int strip_length;
    brdf_band_tally tally;

    column *strips; /* STRIPS of strip_length columns, which are empty between bands */
    run_list found, sorted;
    run_group *groups;
    size_t group_count;
    uint32_t *group_of_chunk;
    band_planes planes;          /* all NULL if pixels go straight to the image */
    layer_planes layers;         /* all NULL unless an object is see-through */
    float column_step, row_step; /* of a pixel's number, in the planes or else in the image */

    pixel_block block;
    span_details details;
    brdf_spans spans;
} workspace;

void KERNEL(paint_light_map)(const brdf_occluders *occluders, brdf_map_share *share);
void KERNEL(paint_sky_map)(const brdf_sky_maps *sky, const brdf_sky_map *map, float *scratch);
void KERNEL(bin_chunk)(const brdf_frame *frame, brdf_chunk *chunk);

/* Finds the nearest opaque triangle at `offset` from each pixel's centre, and leaves it in the strips. */
void KERNEL(fill_band)(workspace *work, const float offset[2]);

/* Likewise the nearest see-through one that lies behind the layers' ceiling. */
void KERNEL(fill_layer)(workspace *work, const float offset[2]);

/* Empties the strips into `found`, and returns the count of runs. */
uint32_t KERNEL(read_runs)(workspace *work);

/* Takes `count` runs from `found` to `sorted`, by group. */
void KERNEL(sort_runs)(workspace *work, uint32_t count);

/* What spans are set up for. */
typedef enum span_detail { SPAN_SURVEY, SPAN_TEXTURES, SPAN_EVERYTHING } span_detail;

/* Makes a batch of the first few runs; spans.count tells how many. */
void KERNEL(set_up_spans)(workspace *work, const brdf_instance *instance, run_list runs, uint32_t count,
                          span_detail detail);

/* Makes `count` runs of `found` into spans, and those into blocks, and takes a step with each block. */
typedef void (*block_step)(workspace *work, const brdf_instance *instance);
void KERNEL(walk_runs)(workspace *work, uint32_t count, span_detail detail, block_step step);

/* Takes a block through the stages below, until it has its radiance. */
void KERNEL(shade_block)(workspace *work, const brdf_instance *instance, shadow_source source);

/* And on to the film. */
void KERNEL(shade_samples)(workspace *work, const brdf_instance *instance, shadow_source source);

extern const brdf_names KERNEL(perspective_methods), KERNEL(normal_methods);

/* Gives the block's pixels their numbers. */
void KERNEL(find_pixels)(workspace *work);

/* Gives them their positions, frames and wo as well. */
void KERNEL(find_surface)(workspace *work, const brdf_instance *instance);
void KERNEL(perturb_normals)(workspace *work, const brdf_texture *normal_map, float slope_scale);
void KERNEL(steer_tangents)(workspace *work, const brdf_texture *tangent_map);

/* Sums the block's radiance over the lights. */
void KERNEL(light_block)(workspace *work, const brdf_instance *instance, shadow_source source);
void KERNEL(find_leeway)(const workspace *work, const brdf_instance *instance, vf *leeway);

/* Both look at the emitter from the lanes that face it and for which `seen` is unknown. This one sets `seen`
 * to 0 in full shadow, and to 1 elsewhere. */
void KERNEL(find_soft_shadow)(workspace *work, const brdf_view_emitter *view, vf *seen, soft_shadow *shadow);
void KERNEL(cast_shadows)(workspace *work, const brdf_light *light, const brdf_light_map *map, const vf *seen,
                          lit_vectors *lit);

void KERNEL(look_up_wo)(const brdf_packed_material *material, pixel_block *block);
void KERNEL(reflect_by_maps)(const brdf_packed_material *material, const pixel_block *block,
                             const lit_vectors *lit, const float power[3], vf (*radiance)[3]);

/* Adds f(wi, wo) x weight x power to the radiance of each lit vector, by the maps or by the reference. */
void KERNEL(reflect)(const brdf_instance *instance, const pixel_block *block, const lit_vectors *lit,
                     const float power[3], vf (*radiance)[3]);

/* Takes the light from the pixels whose rays meet something. `targets` are points or directions in world
 * space, one for each lit vector. */
void KERNEL(cast_rays)(workspace *work, const brdf_occluders *tree, const v3 *targets, bool directional,
                       lit_vectors *lit);
void KERNEL(tint_block)(workspace *work, const brdf_texture *texture);

/* Both are for a band that has been filled. The second lays its see-through objects over the sums. */
bool KERNEL(has_layers)(const workspace *work);
void KERNEL(add_layers)(workspace *work);

/* The radiance where nothing is drawn, for a vector of pixels. */
void KERNEL(find_background)(const workspace *work, int pixel, vf background[3]);

void KERNEL(clear_film)(workspace *work);
void KERNEL(expose_block)(workspace *work);

/* Writes the band to the image. Without `covered`, each pixel is one sample, at its centre. */
void KERNEL(develop_film)(workspace *work, float *const radiance[3], const float *covered);

#endif
