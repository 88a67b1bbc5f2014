/* The kinds of export, and what each is given. */
#ifndef BRDF_EXPORT_JOB_H
#define BRDF_EXPORT_JOB_H

#include "factorize/analysis/measures.h"
#include "factorize/export/bundle.h"
#include "material/material.h"

/* What a kind works on. It adds its files to `bundle`, the main one first, and its facts to `summary`. */
typedef struct brdf_export_job {
    const brdf_material *material;
    const char *path; /* as the user gave it */
    const char *name; /* starts every identifier */
    brdf_bundle bundle;
    json_t *summary;
    brdf_pool *pool;
    brdf_error *error;
    const double *incidences; /* of a table, in degrees, if the user chose them */
    size_t incidence_count;
} brdf_export_job;

bool brdf_export_glsl(brdf_export_job *job);
bool brdf_export_wgsl(brdf_export_job *job);
bool brdf_export_hlsl(brdf_export_job *job);
bool brdf_export_three(brdf_export_job *job);
bool brdf_export_gltf(brdf_export_job *job);
bool brdf_export_textures8(brdf_export_job *job);
bool brdf_export_cubemap(brdf_export_job *job);
bool brdf_export_c(brdf_export_job *job);
bool brdf_export_explorer(brdf_export_job *job);
bool brdf_export_merl(brdf_export_job *job);
bool brdf_export_rgl(brdf_export_job *job);
bool brdf_export_rgl_spectral(brdf_export_job *job);
bool brdf_export_zemax(brdf_export_job *job);
bool brdf_export_csv(brdf_export_job *job);
bool brdf_export_fred(brdf_export_job *job);
bool brdf_export_speos(brdf_export_job *job);
bool brdf_export_radiance(brdf_export_job *job);

/* Takes the reference to `value`; NULL counts as a failed allocation. */
bool brdf_export_note(brdf_export_job *job, const char *key, json_t *value);

/* Adds to the summary's "warnings". The first is also its "warning", which scripts for release 0.1 read. */
BRDF_PRINTF(2) bool brdf_export_warn(brdf_export_job *job, const char *format, ...);

/* Notes the errors of the exported form against the material. */
bool brdf_export_note_cost(brdf_export_job *job, brdf_evaluator exported);
bool brdf_export_note_difference(brdf_export_job *job, brdf_evaluator exported, brdf_evaluator material);

/* In nanometres, of a material that is one band of its source; otherwise 0. */
double brdf_material_wavelength(const brdf_material *material);
double brdf_export_wavelength(const brdf_export_job *job);

/* Adds the loaders of KTX files for OpenGL and WebGL. */
void brdf_add_gl_loaders(brdf_bundle *bundle);

/* The shader of the glsl export, and its texture as a KTX file. */
void brdf_make_glsl(const brdf_material *material, const char *name, brdf_buffer *shader,
                    brdf_buffer *texture);

#endif
