/* What a kernel is given to draw a frame, and what it offers. */
#ifndef BRDF_PIPELINE_FRAME_H
#define BRDF_PIPELINE_FRAME_H

#include "common/names.h"
#include "render/pipeline/renderer.h"
#include "render/pipeline/spans.h"
#include "render/pipeline/view.h"

enum { BRDF_BAND_ROWS = 16 };

/* Bands only read it, and write their own rows of the image. */
typedef struct brdf_frame {
    brdf_film film;
    float sample_offsets[BRDF_MAX_PIXEL_SAMPLES][2];
    float repeated_offsets[2][BRDF_MAX_PIXEL_SAMPLES + BRDF_MAX_LANES]; /* their x and y, over and over */
    float sample_reach; /* in pixels from a centre: past every sample, and halfway to the next centre */
    const brdf_span_method *normals, *perspective;
    bool is_adaptive; /* else every sample is shaded, and every shadow ray cast */
    brdf_stage stage;
    brdf_view view;
    brdf_image image;
} brdf_frame;

/* What a thread's bands have cost. */
typedef struct brdf_band_tally {
    double seconds, raster_seconds, shadow_seconds; /* the first includes the others */
    size_t shaded;                                  /* points */
} brdf_band_tally;

typedef struct brdf_kernel {
    const char *name;
    const brdf_names *normal_methods, *perspective_methods; /* of brdf_span_method; the default is first */

    /* One thread's scratch memory, which free() releases; NULL if there is too little. */
    void *(*create_workspace)(const brdf_frame *frame);

    /* A frame is every chunk sorted into bands, and then every band drawn. */
    void (*bin_chunk)(const brdf_frame *frame, brdf_chunk *chunk);
    void (*draw_band)(const brdf_frame *frame, int band, void *workspace, brdf_band_tally *tally);

    brdf_map_painter paint_light_map;
    brdf_sky_painter paint_sky_map;
} brdf_kernel;

/* NULL names the widest kernel that this processor runs. */
const brdf_kernel *brdf_find_kernel(const char *name, brdf_error *error);

/* NULL names the default. */
const brdf_span_method *brdf_find_span_method(const brdf_names *methods, const char *name, const char *what,
                                              brdf_error *error);

#endif
