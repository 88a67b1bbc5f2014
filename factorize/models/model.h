/* Analytic models: "NAME:KEY=VALUE,...". Adding one is a formula and a row in formulas.c. */
#ifndef BRDF_MODELS_MODEL_H
#define BRDF_MODELS_MODEL_H

#include "common/names.h"
#include "factorize/source/source.h"

/* Every key of every model. */
typedef struct brdf_model_keys {
    double kd[3], ks[3], f0[3], albedo[3], a[3], peak[3];
    double ax, ay, nu, nv, n, m, sigma, roughness, cx, cy, cz, spacing, floor, b, g, knee, slope;
} brdf_model_keys;

/* Unit directions strictly above the horizon, and their half vector. */
typedef struct brdf_geometry {
    struct brdf_direction {
        double x, y, z;
    } i, o, h;
    double cos_difference; /* wi . h */
    double beta;           /* |beta - beta0|: the length of wi + wo, seen from above */
} brdf_geometry;

typedef struct brdf_analytic_model {
    const char *name;
    void (*formula)(const brdf_model_keys *keys, const brdf_geometry *g, double f[3]);
    const char *defaults; /* every key that the model takes */
    const char *bare;     /* what the name alone stands for */
    unsigned traits;
} brdf_analytic_model;

enum {
    BRDF_ALWAYS_ANISOTROPIC = 1, /* otherwise it is so where a pair of keys, such as ax and ay, differ */
    BRDF_OPTICAL_SCATTER = 2     /* its tails are what it is for, however dark they are */
};

typedef struct brdf_model_key {
    const char *name;
    size_t offset,
        count; /* in brdf_model_keys; three values make a colour, to which f is about proportional */
    double low, high;
    double usual[2];  /* the range in which to look for a shape; if it is positive, by factors */
    const char *twin; /* the same quantity along the other axis, which follows this one unless it is given */
} brdf_model_key;

enum { BRDF_MAX_MODEL_KEYS = 8 };

/* A model with its values. */
typedef struct brdf_model {
    const brdf_analytic_model *kind;
    brdf_model_keys values;
    const brdf_model_key *keys[BRDF_MAX_MODEL_KEYS]; /* those that it takes */
    size_t key_count;
    bool anisotropic;
} brdf_model;

const brdf_model_key *brdf_twin_key(const brdf_model_key *which);

bool brdf_model_parse(brdf_model *model, const char *specification, brdf_error *error);

/* For a brdf_model, at unit directions. Returns true. */
bool brdf_model_value(const void *model, vec3 wi, vec3 wo, float rgb[3]);

static inline double *brdf_values_of(brdf_model *model, const brdf_model_key *key) {
    return (double *)((char *)&model->values + key->offset);
}

/* Rows of brdf_analytic_model. */
brdf_names brdf_models(void);

void brdf_poulin_fournier(const brdf_model_keys *keys, const brdf_geometry *g, double f[3]);

/* Whether `name` is a model's name, alone or before a colon. */
bool brdf_is_model_name(const char *name);

/* Whether a name that is no file's was meant as a model, even a misspelt one. */
bool brdf_looks_like_model(const char *name);

bool brdf_read_model(brdf_source *source, const char *specification, brdf_error *error);

#endif
