/* A source is what there is to fit: a function of two directions, or a set of samples. */
#ifndef BRDF_SOURCE_SOURCE_H
#define BRDF_SOURCE_SOURCE_H

#include "brdf.h"
#include "common/checksum.h"
#include "common/vector.h"
#include "factorize/source/options.h"

typedef enum brdf_isotropy { BRDF_ISOTROPY_UNKNOWN, BRDF_ISOTROPIC, BRDF_ANISOTROPIC } brdf_isotropy;

/* Why a row or a cell of a file was left out. */
typedef enum brdf_skip_reason {
    BRDF_SKIP_HORIZON,
    BRDF_SKIP_PADDING,
    BRDF_SKIP_INVALID,
    BRDF_SKIP_UNWEIGHTED,
    BRDF_SKIP_REASON_COUNT
} brdf_skip_reason;

enum { BRDF_MAX_NOTES = 12, BRDF_NOTE_SIZE = 640, BRDF_MAX_BANDS = 32 };

/* What a spectral file of samples measured, before it became sRGB. Where the file has more wavelengths than
 * BRDF_MAX_BANDS, each band is the mean of some neighbours. */
typedef struct brdf_bands {
    size_t count;                     /* 0 for any other source, and where `values` would pass 256 MiB */
    float nanometres[BRDF_MAX_BANDS]; /* rising */
    size_t wavelengths;               /* in the file; more than `count` where the bands are means */
    float *values;                    /* f in 1/sr, of sample k in band b, at [k * count + b] */
} brdf_bands;

/* The TIS of one incidence, in luminance: as the file states it, and as its values give it. */
typedef struct brdf_stated_total {
    double degrees, stated, integrated;
} brdf_stated_total;

/* How a table's column was understood, in UTF-8. */
typedef struct brdf_column_report {
    char name[64], meaning[96];
} brdf_column_report;

struct brdf_source {
    char *name;                  /* as it was opened */
    char *path;                  /* absolute; NULL for a model, a function, an array or a pipe */
    brdf_source_options options; /* as it was opened, with copies of the strings */
    brdf_settings settings;
    char **files; /* of several that were joined, each as `path`; `name` and `path` are the first one's */
    size_t file_count;
    brdf_checksum *checksums; /* of each file that was read, or of a material's description */
    size_t checksum_count;
    const char *format; /* "rgl", "model", "table", "material", ... */
    char *description;  /* the file's own words in UTF-8, or NULL */

    /* Gets unit directions above the horizon, from many threads. Always fills `rgb`, and returns false where
     * that is no measurement: an invalid cell, padding, or a place far from every sample. */
    bool (*evaluate)(const void *state, vec3 wi, vec3 wo, float rgb[3]);
    /* Optional, for a source that is measured everywhere: the same values, faster. Any directions are safe.
     */
    void (*evaluate_many)(const void *state, brdf_sample *samples, size_t count);
    void *state;
    void (*release)(void *state);

    /* Scattered measurements, which a fit uses in place of `evaluate`; NULL for a function or a dense table.
     * Directions are unit vectors above the horizon, values are finite and may be negative, and weights are
     * positive. They are as measured: no rotated or mirrored copies are added. */
    brdf_sample *samples;
    size_t sample_count;
    brdf_bands bands;
    double *wavelengths; /* of every band that was read, in nanometres and rising; NULL if none is stated */
    size_t wavelength_count;
    /* How many of the samples' values are negative only through the conversion to sRGB: nothing that was
     * measured there is. Until the samples are finished, `outside_gamut` holds each one's count, or is NULL.
     */
    size_t negative_by_conversion;
    unsigned char *outside_gamut;
    int polarization; /* a brdf_polarization, where a table has only one */
    bool one_sided; /* only one side of the plane of incidence was measured: the other is its mirror image */
    bool in_plane;  /* every sample lies in the plane of incidence */

    bool made_reciprocal;   /* by its format or its reader, so that it says nothing of the instrument */
    bool has_true_tails;    /* it is a model of optical scatter, whose least values mean as much as any */
    brdf_isotropy isotropy; /* as far as the format or the user says */
    size_t skipped[BRDF_SKIP_REASON_COUNT];
    size_t negative_cells; /* of a dense table, whose `evaluate` hides them */
    const char *cosine;    /* the convention that was assumed, in a few words; NULL for a model */
    char notes[BRDF_MAX_NOTES][BRDF_NOTE_SIZE]; /* whatever else was assumed, a sentence each */
    int note_count;
    char warnings[BRDF_MAX_NOTES][BRDF_NOTE_SIZE]; /* doubts about the file's meaning, with what to try */
    int warning_count;
    char instrument[BRDF_NOTE_SIZE], date[BRDF_NOTE_SIZE]; /* from the file's header, in UTF-8; or empty */
    brdf_column_report *columns;                           /* of a table, in its order; otherwise NULL */
    size_t column_count;
    brdf_stated_total *totals; /* of a file that states them; otherwise NULL */
    size_t total_count;

    brdf_material *material; /* of a material folder; otherwise NULL */
};

/* For unit directions. The value is finite and not negative, and 0 at or below the horizon. Returns whether
 * it is a measurement. */
bool brdf_source_value(const brdf_source *source, vec3 wi, vec3 wo, float rgb[3]);

/* The same for the directions of each sample, and faster: sets its value, and its weight to 1 or 0. */
void brdf_source_fill(const brdf_source *source, brdf_sample *samples, size_t count);

/* Opens what brdf_describe_source described, as it was opened then. Refuses a pipe or a device. */
brdf_source *brdf_source_reopen(const json_t *description, brdf_error *error);

/* Whether a file of the reopened source differs from what was described. False if the description has
 * no checksums. */
bool brdf_source_has_changed(const brdf_source *source, const json_t *description);

#endif
