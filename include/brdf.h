/* libbrdf: factors reflectance into a few small positive maps, and renders with them.
 *
 * Units. Directions are in the surface's frame (tangent, bitangent, normal), with the normal along +z, and
 * point away from the surface: wi to the light, wo to the eye. They need not be unit vectors. A value f is in
 * 1/sr and linear sRGB, holds no cosine, and is 0 when either direction is at or below the horizon. Angles
 * are in radians, unless a comment says degrees.
 *
 * Errors. A call that can fail returns false or NULL and fills `error`, which may be NULL. The library never
 * prints and never exits.
 *
 * Ownership. Release each object with its own _free function, which accepts NULL. Arguments are copied or
 * only borrowed for the call, unless a comment says otherwise. A returned pointer to const belongs to its
 * object. A returned `char *` or `void *` is yours, to release with brdf_free.
 *
 * Threads. Any number of threads may use one object at once through pointers to const. Results are the same
 * bytes at any thread count.
 *
 * Options. Pass NULL for the defaults, or start from `= {sizeof options}`: zero is the default of every other
 * field, and `size` lets later releases add fields without breaking compiled programs. Set it too in a struct
 * that a call fills. */
#ifndef BRDF_H
#define BRDF_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#define BRDF_API __attribute__((visibility("default")))
#else
#define BRDF_API
#endif

/* The release that this header is from. */
#define BRDF_VERSION_MAJOR 0
#define BRDF_VERSION_MINOR 3
#define BRDF_VERSION_PATCH 0

/* "MAJOR.MINOR.PATCH" of the library that is running. */
BRDF_API const char *brdf_version(void);

BRDF_API void brdf_free(void *memory);

/* ---- Errors ---- */

typedef enum brdf_status {
    BRDF_OK,
    BRDF_ERROR_INPUT,    /* a file or a description is malformed, or past a limit */
    BRDF_ERROR_SYSTEM,   /* reading or writing failed */
    BRDF_ERROR_MEMORY,   /* out of memory */
    BRDF_ERROR_ARGUMENT, /* an argument or option is not valid */
    BRDF_ERROR_CANCELLED /* the progress callback returned false */
} brdf_status;

typedef struct brdf_error {
    brdf_status status;
    size_t line;      /* from 1; 0 where no line applies */
    char file[1024];  /* empty where no file applies */
    char cause[1024]; /* starts with the field, where one applies */
} brdf_error;

/* Writes "file:line: cause" into `text`, cut to `capacity` bytes, and returns `text`. */
BRDF_API const char *brdf_error_text(const brdf_error *error, char *text, size_t capacity);

/* Called on the calling thread as work advances from 0 to 1. Return false to cancel. */
typedef bool (*brdf_progress)(void *user, double fraction, const char *stage);

/* ---- Sources: what there is to fit ---- */

typedef struct brdf_source brdf_source;

typedef struct brdf_source_options {
    size_t size;
    int radians;         /* nonzero: a sample table's angles are radians */
    int cosine_weighted; /* nonzero: the values are f x cos(theta_i) */
    int isotropic;       /* nonzero: turning both directions about the normal changes nothing */
    const char *utia;    /* what a UTIA file's numbers mean: "linear" (the default), "srgb" or "plain-srgb" */

    /* What a file cannot say. NULL leaves each to the file; docs/tables.md has examples. */
    const char *columns;      /* "theta_i=AOI,value=3": our name, then the file's name or column number */
    const char *const *where; /* `where_count` of "COLUMN=VALUE": only such rows are kept */
    size_t where_count;
    const char *unit;         /* "1/sr", "factor", "percent", "db" or "log10" */
    const char *cosine;       /* which cosines the values hold: "none", "incident", "scattered" or "both" */
    const char *azimuth_from; /* where a relative azimuth of 0 lies: "light" or "mirror" */
    const char *scale;        /* "tis", for the file's stated totals, or a number to multiply by */
    const char *side;         /* of a two-sided file: "front" or "back" */
    const char *sheet;        /* of a workbook: a name, or "all" */
    int elevation;            /* nonzero: theta is measured from the surface */
    const char *angle_scale;  /* a number: the degrees in one unit of a table's angles, such as "0.01" */
    const char *wavelength;   /* a number of nanometres: that band of a spectral source, as a grey material */
} brdf_source_options;

typedef struct brdf_sample {
    float wi[3], wo[3];
    float value[3];
    float weight; /* of the sample's squared error, relative to the others; 0 leaves it out */
} brdf_sample;

/* Gets unit directions above the horizon, from several threads at once. Returns false where f is unknown. */
typedef bool (*brdf_function)(void *user, const float wi[3], const float wo[3], float rgb[3]);

/* Opens a model ("ggx:ax=0.1,ay=0.3"), a measured file, a sample table or a material folder. */
BRDF_API brdf_source *brdf_source_open(const char *name, const brdf_source_options *options,
                                       brdf_error *error);
/* Opens several files of samples as one material. */
BRDF_API brdf_source *brdf_source_open_many(const char *const *names, size_t count,
                                            const brdf_source_options *options, brdf_error *error);
/* `user` must outlive the source. */
BRDF_API brdf_source *brdf_source_from_function(brdf_function function, void *user,
                                                const brdf_source_options *options, brdf_error *error);
BRDF_API brdf_source *brdf_source_from_samples(const brdf_sample *samples, size_t count,
                                               const brdf_source_options *options, brdf_error *error);
/* `wi`, `wo` and `rgb` each hold 3 x `count` floats. Scattered samples are interpolated. */
BRDF_API void brdf_source_eval(const brdf_source *source, size_t count, const float *wi, const float *wo,
                               float *rgb);
/* The share of the light from `theta` off the normal that is reflected, averaged over the light's azimuth. */
BRDF_API void brdf_source_albedo(const brdf_source *source, float theta, float rgb[3]);
/* A JSON object: the source's format, how it was understood, and warnings. */
BRDF_API char *brdf_source_info(const brdf_source *source, brdf_error *error);
/* The same with isotropy, range, coverage, albedo and reciprocity, as `brdf-factorize info --json` prints. */
BRDF_API char *brdf_source_survey(const brdf_source *source, int threads, brdf_error *error);
/* How far two sources differ. Scattered samples are compared where they were measured, and their PSNR is NaN.
 */
BRDF_API bool brdf_source_compare(const brdf_source *first, const brdf_source *second, int threads,
                                  double *log_rms, double *sphere_psnr, brdf_error *error);
/* The same with the `floor` e of ln(f + e), in 1/sr. That of brdf_source_compare is the lower of the two
 * sources' own, which 0 asks for. */
BRDF_API bool brdf_source_compare_above(const brdf_source *first, const brdf_source *second, double floor,
                                        int threads, double *log_rms, double *sphere_psnr, brdf_error *error);
/* The floor that suits the source: 0.001, or less where it is good below that. */
BRDF_API double brdf_source_floor(const brdf_source *source);

typedef struct brdf_tis_options {
    size_t size;
    double exclude; /* the half angle, in degrees, of a cone about the mirror direction that is left out */
    int threads;    /* 0: one per CPU that the process may use */
} brdf_tis_options;

/* The total integrated scatter for light from each of `count` angles of incidence, in degrees: a finer
 * albedo, for which scattered samples are completed first. `rgb` holds 3 x `count` floats. */
BRDF_API bool brdf_source_tis(const brdf_source *source, size_t count, const double *incidences,
                              const brdf_tis_options *options, float *rgb, brdf_error *error);

typedef struct brdf_parameters_options {
    size_t size;
    double floor; /* 0: the source's own */
    int threads;  /* 0: one per CPU that the process may use */
} brdf_parameters_options;

/* A JSON object: the text of the nearest model of the name `model`, such as "abg", and its error. */
BRDF_API char *brdf_source_parameters(const brdf_source *source, const char *model,
                                      const brdf_parameters_options *options, brdf_error *error);
BRDF_API void brdf_source_free(brdf_source *source);

/* ---- Planning a measurement ---- */

typedef struct brdf_plan_options {
    size_t size;
    double max_angle; /* degrees from the normal that the light and the detector can reach; 0: 80 */
    int anisotropic;  /* nonzero: also turn the sample, even if the source looks isotropic */
    int threads;      /* 0: one per CPU that the process may use */
} brdf_plan_options;

typedef struct brdf_planned_sample {
    float theta_i, phi_i, theta_o, phi_o; /* degrees; the mirror direction is at phi_o = phi_i + 180 */
    float expected_log_rms;               /* once this and those before it are measured */
} brdf_planned_sample;

/* Fills `plan` with the `count` geometries, at most 10,000, that would tell most about a measured source, the
 * most useful first. Without a source it plans a first measurement. */
BRDF_API bool brdf_plan(const brdf_source *source, size_t count, const brdf_plan_options *options,
                        brdf_planned_sample *plan, brdf_error *error);

/* ---- Materials: f = max(0, offset + product of maps), plus in some a second product of maps ---- */

typedef struct brdf_material brdf_material;

/* In a material folder: its description, and the report page if it has one. */
#define BRDF_MATERIAL_FILE "material.json"
#define BRDF_REPORT_FILE "report.html"

#define BRDF_NO_SMOOTHING (-1.0)

typedef struct brdf_fit_options {
    size_t size;
    const char *layout; /* "auto" (the default), "classic", "fine", "compact" or a list of factors */
    size_t max_bytes;   /* of all maps together; 0: the layout's own budget */
    size_t samples;     /* how many direction pairs to fit; 0: chosen for the layout */
    double smoothness;  /* 0: chosen by held-out error; BRDF_NO_SMOOTHING: none */
    int threads;        /* 0: one per CPU that the process may use */
    brdf_progress progress;
    void *user;
    double floor; /* the e of ln(f + e) in the fit and its errors, in 1/sr; 0: the source's own */
} brdf_fit_options;

typedef struct brdf_material_facts {
    size_t size;
    int map_count;
    float offset[3];
    float turn; /* about the normal, from the surface's tangent to the x axis of the maps */

    /* The errors of the fit, or NaN (docs/accuracy.md). The first is over all directions, measured or not. */
    double expected_log_rms, log_rms, sphere_psnr;
    /* What the fit's stages took; 0 unless the material comes straight from brdf_fit. */
    double sample_seconds, search_seconds, solve_seconds, measure_seconds;
} brdf_material_facts;

/* One map. docs/material-format.md defines the coordinates and the look-up. */
typedef struct brdf_map_facts {
    size_t size;
    int width, height;
    const uint16_t *texels;     /* RGB, row by row, with no padding; they belong to the material */
    float low[3], high[3];      /* the natural logarithms that texels of 0 and 65535 stand for */
    const char *coordinates[2]; /* along a row and down the rows; the second is NULL if there is one row */
    float stretch[2];
    int lookups; /* 1: at the pair of directions; 2: at wi and again at wo */
    int product; /* 0: the map is a factor of the first product; 1: of the second, whose maps come last */
} brdf_map_facts;

typedef struct brdf_export_options {
    size_t size;
    const char *name; /* for the files and identifiers, where `path` is a folder; NULL: that folder's name */
    int threads;      /* 0: one per CPU that the process may use */
    /* Of a table such as "zemax" or "csv": degrees from the normal. With none, the export chooses. */
    const double *incidences;
    size_t incidence_count;
} brdf_export_options;

BRDF_API brdf_material *brdf_fit(const brdf_source *source, const brdf_fit_options *options,
                                 brdf_error *error);
BRDF_API brdf_material *brdf_material_load(const char *folder, brdf_error *error);
/* Writes the whole folder or nothing, and replaces only a material or an empty folder. */
BRDF_API bool brdf_material_save(const brdf_material *material, const char *folder, brdf_error *error);
/* Fails if brdf_material_save would refuse the folder, so that no fit has to run to find that out. */
BRDF_API bool brdf_material_check_destination(const char *folder, brdf_error *error);
/* All that the folder holds, as one block of `size` bytes that is the same on every machine. */
BRDF_API void *brdf_material_to_memory(const brdf_material *material, size_t *size, brdf_error *error);
BRDF_API brdf_material *brdf_material_from_memory(const void *bytes, size_t size, brdf_error *error);
/* A copy of the material as a source: to survey it, compare it, take its albedo or fit it again. */
BRDF_API brdf_source *brdf_source_from_material(const brdf_material *material, brdf_error *error);
/* `wi`, `wo` and `rgb` each hold 3 x `count` floats. */
BRDF_API void brdf_material_eval(const brdf_material *material, size_t count, const float *wi,
                                 const float *wo, float *rgb);
BRDF_API bool brdf_material_describe(const brdf_material *material, brdf_material_facts *facts,
                                     brdf_error *error);
BRDF_API bool brdf_material_map(const brdf_material *material, int index, brdf_map_facts *facts,
                                brdf_error *error);
/* A JSON object: how the fit was made, and its errors. */
BRDF_API const char *brdf_material_report(const brdf_material *material);
/* Writes the material for another tool. docs/exports.md lists the kinds, such as "glsl", "c" and "html". */
BRDF_API bool brdf_material_export(const brdf_material *material, const char *kind, const char *path,
                                   brdf_error *error);
/* The same, returning a JSON object: the files written, and their error against the material. */
BRDF_API char *brdf_material_export_with(const brdf_material *material, const char *kind, const char *path,
                                         const brdf_export_options *options, brdf_error *error);
/* The "html" export beside a source that is open already, or alone if `source` is NULL. */
BRDF_API bool brdf_material_save_report(const brdf_material *material, const brdf_source *source,
                                        const char *path, int threads, brdf_error *error);
BRDF_API void brdf_material_free(brdf_material *material);

/* ---- Sampling, for path tracers: directions wi drawn nearly in proportion to f x cos(theta_i) ---- */

typedef struct brdf_sampler brdf_sampler;

/* `material` must outlive the sampler. */
BRDF_API brdf_sampler *brdf_sampler_create(const brdf_material *material, brdf_error *error);
/* Turns each `wo` and two numbers of `random`, uniform in [0, 1), into a unit `wi`, its density `pdf` in 1/sr
 * and its RGB `weight`, f x cos(theta_i) / pdf. A draw that fails has a density and a weight of 0, and still
 * counts. */
BRDF_API void brdf_sampler_draw(const brdf_sampler *sampler, size_t count, const float *wo,
                                const float *random, float *wi, float *pdf, float *weight);
/* The density with which brdf_sampler_draw gives each `wi` for its `wo`. */
BRDF_API void brdf_sampler_pdf(const brdf_sampler *sampler, size_t count, const float *wi, const float *wo,
                               float *pdf);
BRDF_API void brdf_sampler_free(brdf_sampler *sampler);

/* ---- Scenes ---- */

typedef struct brdf_scene brdf_scene;

typedef struct brdf_scene_options {
    size_t size;
    const char *material;              /* a source for the mesh of a preview */
    const brdf_source_options *source; /* for every source that the scene names */
    int reference;                     /* nonzero: shade with each source itself in place of its factors */
    int threads;                       /* 0: one per CPU that the process may use */
    brdf_progress progress;
    void *user;
    const char *environment; /* a latitude-longitude picture of radiance that lights the scene */
} brdf_scene_options;

/* Indexed triangles, counter-clockwise from the front, with y up. */
typedef struct brdf_mesh_arrays {
    size_t size;
    size_t vertex_count, triangle_count;
    const float *positions;        /* 3 for each vertex */
    const float *normals;          /* 3 for each vertex; NULL: smooth, but for sharp edges */
    const float *uvs;              /* 2 for each vertex: the tangent lies along u; NULL: it goes round y */
    const uint32_t *triangles;     /* 3 vertex indices for each triangle, from 0 */
    const brdf_material *material; /* must outlive the scene; NULL: grey clay */
} brdf_mesh_arrays;

/* Opens a scene file, or makes a framed, lit preview of a source or a mesh file. */
BRDF_API brdf_scene *brdf_scene_open(const char *name, const brdf_scene_options *options, brdf_error *error);
/* The same preview, of a material in memory, which must outlive the scene. */
BRDF_API brdf_scene *brdf_scene_from_material(const brdf_material *material, brdf_error *error);
/* A scene of `count` meshes. `json` is the text of a scene file, with its image, camera, lights and any
 * further objects; NULL frames and lights the meshes like a preview. */
BRDF_API brdf_scene *brdf_scene_from_meshes(const brdf_mesh_arrays *meshes, size_t count, const char *json,
                                            const brdf_scene_options *options, brdf_error *error);
/* Makes later renderers shade with the sources in place of their factors; for a material folder, with the
 * source that it was fitted to. Earlier renderers of the scene must not draw again. */
BRDF_API bool brdf_scene_use_sources(brdf_scene *scene, brdf_error *error);
/* A JSON object: the picture's size, what loading took, and warnings. */
BRDF_API char *brdf_scene_info(const brdf_scene *scene, brdf_error *error);
BRDF_API void brdf_scene_free(brdf_scene *scene);
/* A JSON object: a mesh file's triangles and bounds, and those of each part that a scene can name. */
BRDF_API char *brdf_mesh_info(const char *path, brdf_error *error);

/* ---- Changing a scene ----
 * Renderers follow at their next frame, and keep what a change leaves valid. No frame may be under way.
 * Objects count from 0: the scene file's, and then the meshes in memory. A failure changes nothing. */

/* One of a scene file's "lights", other than an environment. */
typedef struct brdf_lamp {
    size_t size;
    double place[3];  /* its position, or the direction toward a distant one */
    double power[3];  /* its intensity, or the irradiance of a distant one */
    int distant;      /* nonzero: infinitely far away */
    int shadows;      /* nonzero: it casts them */
    double sides[2];  /* the width and height of a soft light; radians for a distant one */
    double facing[3]; /* the direction in which a soft light faces; zero: toward the camera's target */
    double up[3];     /* along its height; zero: the camera's up */
    int count;        /* of the points that share a soft light's power; 0: the default */
} brdf_lamp;

typedef struct brdf_placement {
    size_t size;
    double transform[12];   /* from the mesh's coordinates to the scene's: the three rows of [R | t] */
    double low[3], high[3]; /* the box round the object, in the scene's coordinates */
} brdf_placement;

BRDF_API size_t brdf_scene_lamp_count(const brdf_scene *scene);
/* Set `lamp->size` first. */
BRDF_API bool brdf_scene_lamp(const brdf_scene *scene, size_t index, brdf_lamp *lamp, brdf_error *error);
/* Replaces all the lamps. An environment stays. */
BRDF_API bool brdf_scene_set_lamps(brdf_scene *scene, const brdf_lamp *lamps, size_t count,
                                   brdf_error *error);
BRDF_API size_t brdf_scene_object_count(const brdf_scene *scene);
/* Set `placement->size` first. */
BRDF_API bool brdf_scene_placement(const brdf_scene *scene, size_t object, brdf_placement *placement,
                                   brdf_error *error);
BRDF_API bool brdf_scene_set_transform(brdf_scene *scene, size_t object, const double transform[12],
                                       brdf_error *error);
/* For all of the object if `part` is NULL, or else for one key of its "materials". The material must last
 * until it is replaced or the scene is freed. */
BRDF_API bool brdf_scene_set_material(brdf_scene *scene, size_t object, const char *part,
                                      const brdf_material *material, brdf_error *error);

/* ---- Pictures ---- */

typedef struct brdf_renderer brdf_renderer;
typedef struct brdf_image brdf_image;

typedef struct brdf_render_options {
    size_t size;
    int width, height;       /* 0: the scene's */
    int samples;             /* per pixel; 0: the scene's */
    int linear;              /* nonzero: float radiance in place of 8-bit sRGB */
    int threads;             /* 0: one per CPU that the process may use */
    const char *normals;     /* a method of normal interpolation, by name */
    const char *perspective; /* a method of perspective correction, by name */
    const char *kernel;      /* "scalar", "avx2", "avx512" or "neon"; NULL: the widest that the CPU runs */
    int exhaustive;          /* nonzero: shade every sample and cast every shadow ray */
} brdf_render_options;

/* Where the camera stands, in the scene's coordinates. */
typedef struct brdf_viewpoint {
    double eye[3], target[3], up[3];
    double fov; /* the picture's vertical angle */
} brdf_viewpoint;

/* One picture from the scene's viewpoint. */
BRDF_API brdf_image *brdf_render(const brdf_scene *scene, const brdf_render_options *options,
                                 brdf_error *error);

/* The scene's camera. A scene without one is framed for a picture of `width` x `height` (0: the scene's), and
 * with `for_orbit` so that it stays in view from every side. */
BRDF_API brdf_viewpoint brdf_scene_viewpoint(const brdf_scene *scene, int width, int height, bool for_orbit);
/* Moves the eye round the target, counter-clockwise as seen from `up`. One turn is a full circle. */
BRDF_API brdf_viewpoint brdf_viewpoint_orbit(const brdf_viewpoint *viewpoint, double turns);

/* For many pictures: it keeps its threads and the prepared scene between frames. `scene` must outlive it. */
BRDF_API brdf_renderer *brdf_renderer_create(const brdf_scene *scene, const brdf_render_options *options,
                                             brdf_error *error);
/* The image lasts until the renderer's next frame. */
BRDF_API const brdf_image *brdf_renderer_frame(brdf_renderer *renderer, const brdf_viewpoint *viewpoint,
                                               brdf_error *error);
/* A JSON object: the methods in use, and where the last frame's time went. */
BRDF_API char *brdf_renderer_info(const brdf_renderer *renderer, brdf_error *error);
BRDF_API void brdf_renderer_free(brdf_renderer *renderer);

BRDF_API int brdf_image_width(const brdf_image *image);
BRDF_API int brdf_image_height(const brdf_image *image);
/* RGBA, top row first, with straight alpha. The one that `linear` did not ask for is NULL. */
BRDF_API const unsigned char *brdf_image_srgb(const brdf_image *image);
BRDF_API const float *brdf_image_linear(const brdf_image *image);
/* Two like images and their difference side by side; an 8-bit difference is magnified, or a good fit would
 * show nothing. `psnr` is in dB over the 8-bit sRGB channels, and infinite if they are the same. */
#define BRDF_DIFFERENCE_GAIN 8
BRDF_API brdf_image *brdf_image_compare(const brdf_image *first, const brdf_image *second, double *psnr,
                                        brdf_error *error);
/* Writes PNG, or PFM for a linear image, whole or not at all. */
BRDF_API bool brdf_image_save(const brdf_image *image, const char *path, brdf_error *error);
/* The same on a given number of threads. */
BRDF_API bool brdf_image_write(const brdf_image *image, const char *path, int threads, brdf_error *error);
BRDF_API void brdf_image_free(brdf_image *image);

#ifdef __cplusplus
}
#endif

#endif
