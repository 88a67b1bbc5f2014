/* What the exports to tables share. They store an isotropic material at one azimuth. But maps over x and y
 * have a square grid, so even their fit of an isotropic source changes a little as it turns about the normal.
 */
#ifndef BRDF_EXPORT_AZIMUTH_MEAN_H
#define BRDF_EXPORT_AZIMUTH_MEAN_H

#include "factorize/export/job.h"

typedef struct brdf_azimuth_mean {
    const brdf_material *material;
    bool is_isotropic; /* by its maps, by its source, or nearly */
    int turns;         /* how many azimuths are averaged; 1 leaves the material as it is */
    double anisotropy; /* the log-RMS that averaging would cost, where that had to be measured */
    float floor;       /* the material's */
    bool has_backscatter_peak;
} brdf_azimuth_mean;

/* An anisotropic material is left as it is. */
brdf_azimuth_mean brdf_find_azimuth_mean(const brdf_export_job *job);

/* A brdf_evaluator's function. */
bool brdf_azimuth_mean_value(const void *mean, vec3 wi, vec3 wo, float rgb[3]);

/* How much a place counts in a log-RMS, against its projected solid angle. Half of the pairs that judge crowd
 * a peak (factorize/analysis/pairs.c), by about this power of the chord from it. */
static inline float brdf_judged_density(float chord) {
    return (1 + 0.14f / (chord * sqrtf(chord) + 1e-6f)) / 2;
}

static inline vec3 brdf_across_normal(vec3 w) {
    return (vec3){-w.x, -w.y, w.z};
}

/* To the mirror direction or, if the material has a peak there too, to the light. */
static inline float brdf_chord_to_peak(const brdf_azimuth_mean *mean, vec3 wi, vec3 wo) {
    const float chord = vec3_length(vec3_sub(wo, brdf_across_normal(wi)));
    return mean->has_backscatter_peak ? min_float(chord, vec3_length(vec3_sub(wo, wi))) : chord;
}

/* Refuses an anisotropic material for `table`, such as "a MERL table", and advises other kinds. */
bool brdf_require_isotropy(brdf_export_job *job, const brdf_azimuth_mean *mean, const char *table,
                           const char *advice);

/* Our own reader's view of a file that is about to be written. */
brdf_source *brdf_read_back(brdf_export_job *job, const brdf_buffer *content);

/* brdf_export_note_cost for a file, as our own reader finds it. */
bool brdf_note_cost_as_read(brdf_export_job *job, const brdf_buffer *content);

/* Once the cost is noted: whether a finer table would be worth making. */
bool brdf_needs_refining(const brdf_export_job *job, const brdf_azimuth_mean *mean);

/* Once the cost is noted: whether the user should hear of it. */
bool brdf_loses_much(const brdf_export_job *job);

/* Once the cost is noted, warns if `table`, such as "a MERL table", lost much. */
bool brdf_warn_of_loss(brdf_export_job *job, const brdf_azimuth_mean *mean, const char *table);

#endif
