/* The tensor files of RGL's material database, which Mitsuba 3 and pbrt-v4 read. Mitsuba takes a file with
 * "wavelengths" for spectral and refuses it in an RGB variant, and pbrt-v4 takes no other: hence two kinds.
 */
#include "common/memory.h"
#include "factorize/export/code.h"
#include "factorize/export/colours.h"
#include "factorize/export/rgl_tables.h"

#include <string.h>

enum { BYTES = 1, FLOATS = 10, ALIGNMENT = 8, WAVELENGTHS = BRDF_FLAT_BAND_ENDS };

typedef struct field {
    const char *name;
    const void *values;
    int type;
    int shape[6]; /* ends with 0 */
} field;

static void add_number(brdf_buffer *out, uint64_t number, int bytes) {
    for (int k = 0; k < bytes; k++)
        brdf_buffer_add(out, &(unsigned char){(unsigned char)(number >> 8 * k)}, 1);
}

static size_t rank_of(const field *f) {
    size_t rank = 0;
    while (f->shape[rank])
        rank++;
    return rank;
}

static size_t size_of(const field *f) {
    size_t size = f->type == FLOATS ? sizeof(float) : 1;
    for (const int *extent = f->shape; *extent; extent++)
        size *= (size_t)*extent;
    return size;
}

static size_t aligned(size_t offset) {
    return (offset + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
}

static void write_fields(brdf_buffer *out, const field *fields, size_t count) {
    _Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "floats are written as they are in memory");
    brdf_buffer_add(out, "tensor_file\0\1\0", 14);
    add_number(out, count, 4);
    size_t offset = out->size;
    for (const field *f = fields; f < fields + count; f++)
        offset += 2 + strlen(f->name) + 2 + 1 + 8 + 8 * rank_of(f);
    for (const field *f = fields; f < fields + count; offset = aligned(offset) + size_of(f++)) {
        add_number(out, strlen(f->name), 2);
        brdf_buffer_print(out, "%s", f->name);
        add_number(out, rank_of(f), 2);
        add_number(out, (uint64_t)f->type, 1);
        add_number(out, aligned(offset), 8);
        for (const int *extent = f->shape; *extent; extent++)
            add_number(out, (uint64_t)*extent, 8);
    }
    for (const field *f = fields; f < fields + count; f++) {
        add_number(out, 0, (int)(aligned(out->size) - out->size));
        brdf_buffer_add(out, f->values, size_of(f));
    }
}

/* A material of one band has its `wavelength` alone, which both renderers take to hold at every other. */
static int band_count(float wavelength) {
    return wavelength > 0 ? 1 : WAVELENGTHS;
}

static float *make_spectra(const brdf_rgl_tables *tables, size_t bands, brdf_error *error) {
    size_t cells = (size_t)tables->colour.width * (size_t)tables->colour.height;
    size_t planes = (size_t)(tables->phi_count * tables->theta_count) * bands;
    float *spectra = brdf_allocate(planes * cells, sizeof *spectra, error);
    for (size_t plane = 0; spectra && plane < planes; plane++) {
        const vec3 levels = brdf_flat_band_weights[plane % bands / 2];
        const float *colour = tables->colour.values + plane / bands * 3 * cells;
        for (size_t k = 0; k < cells; k++)
            spectra[plane * cells + k] =
                levels.x * colour[k] + levels.y * colour[cells + k] + levels.z * colour[2 * cells + k];
    }
    return spectra;
}

/* Of RGB if `spectra` is NULL. */
static void write_file(brdf_buffer *out, const brdf_rgl_tables *t, const float *spectra, float wavelength,
                       const char *description) {
    const int bands = band_count(wavelength);
    const int phis = t->phi_count, thetas = t->theta_count, side = t->colour.width;
    const field fields[] = {
        {"description", description, BYTES, {(int)strlen(description)}},
        {"jacobian", "\1", BYTES, {1}},
        {"phi_i", t->phi, FLOATS, {phis}},
        {"theta_i", t->theta, FLOATS, {thetas}},
        {"ndf", t->ndf.values, FLOATS, {t->ndf.height, t->ndf.width}},
        {"sigma", t->sigma.values, FLOATS, {t->sigma.height, t->sigma.width}},
        {"vndf", t->vndf.values, FLOATS, {phis, thetas, t->vndf.height, t->vndf.width}},
        {"luminance", t->luminance.values, FLOATS, {phis, thetas, side, side}},
        {spectra ? "spectra" : "rgb",
         spectra ? spectra : t->colour.values,
         FLOATS,
         {phis, thetas, spectra ? bands : 3, side, side}},
        {"wavelengths", wavelength > 0 ? &wavelength : brdf_flat_band_ends, FLOATS, {bands}}};
    write_fields(out, fields, BRDF_COUNT(fields) - !spectra);
}

static const char *description_of(const brdf_material *material) {
    const char *stated = brdf_source_fact(material, "description"), *title = brdf_source_title(material);
    return stated && *stated ? stated : title && *title ? title : "A factored BRDF";
}

static bool make_file(brdf_export_job *job, const brdf_azimuth_mean *mean, int detail, bool spectral,
                      brdf_buffer *out) {
    brdf_rgl_tables tables;
    float *spectra = NULL, wavelength = (float)brdf_export_wavelength(job);
    bool made = brdf_make_rgl_tables(mean, detail, job->pool, &tables, job->error) &&
                (!spectral || (spectra = make_spectra(&tables, (size_t)band_count(wavelength), job->error)));
    brdf_buffer_release(out);
    brdf_buffer description = {0};
    brdf_buffer_print(&description, wavelength > 0 ? "%s at %g nm" : "%s", description_of(job->material),
                      wavelength);
    made = made && brdf_buffer_check(&description, job->error);
    if (made)
        write_file(out, &tables, spectra, wavelength, description.bytes);
    brdf_buffer_release(&description);
    free(spectra);
    brdf_rgl_tables_release(&tables);
    return made && brdf_note_cost_as_read(job, out);
}

static bool export_rgl(brdf_export_job *job, bool spectral) {
    brdf_azimuth_mean mean = brdf_find_azimuth_mean(job);
    brdf_buffer *out = brdf_bundle_add(&job->bundle, ".bsdf");
    for (int detail = 0;
         detail < brdf_rgl_detail_levels(&mean) && (!detail || brdf_needs_refining(job, &mean)); detail++)
        if (!make_file(job, &mean, detail, spectral, out))
            return false;
    return brdf_warn_of_loss(job, &mean, "an RGL table");
}

bool brdf_export_rgl(brdf_export_job *job) {
    return export_rgl(job, false);
}

bool brdf_export_rgl_spectral(brdf_export_job *job) {
    return export_rgl(job, true);
}
