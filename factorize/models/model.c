/* Parsing "NAME:KEY=VALUE,...", and evaluating the model that it names. */
#include "factorize/models/model.h"

#include "common/buffer.h"
#include "factorize/source/builder.h"

#include <string.h>

typedef brdf_model_key key;

#define KEY(name, ...)                                                                                       \
    { #name, offsetof(brdf_model_keys, name), __VA_ARGS__ }

static const key KEYS[] = {KEY(kd, 3, 0, 1e3, {0}, NULL),
                           KEY(ks, 3, 0, 1e3, {0}, NULL),
                           KEY(f0, 3, 0, 1, {0}, NULL),
                           KEY(albedo, 3, 0, 1e3, {0}, NULL),
                           KEY(a, 3, 0, 1e12, {0}, NULL),
                           KEY(peak, 3, 0, 1e15, {0}, NULL),
                           KEY(ax, 1, 1e-4, 10, {0.003, 1}, "ay"),
                           KEY(ay, 1, 1e-4, 10, {0.003, 1}, "ax"),
                           KEY(nu, 1, 0, 1e7, {1, 1e5}, "nv"),
                           KEY(nv, 1, 0, 1e7, {1, 1e5}, "nu"),
                           KEY(n, 1, 0, 1e7, {1, 1e5}, NULL),
                           KEY(m, 1, 1e-4, 10, {0.003, 1}, NULL),
                           KEY(sigma, 1, 0, 90, {0, 60}, NULL),
                           KEY(roughness, 1, 0.01, 1, {0.05, 1}, NULL),
                           KEY(cx, 1, -10, 10, {-1.2, 1}, "cy"),
                           KEY(cy, 1, -10, 10, {-1.2, 1}, "cx"),
                           KEY(cz, 1, -10, 10, {0, 1.2}, NULL),
                           KEY(floor, 1, 0, 1, {0, 0.8}, NULL),
                           KEY(spacing, 1, 1e-3, 1e3, {0.3, 3}, NULL),
                           KEY(b, 1, 1e-30, 1e6, {1e-9, 1}, NULL),
                           KEY(g, 1, 0, 100, {0.8, 4}, NULL),
                           KEY(knee, 1, 1e-9, 1e3, {1e-4, 0.5}, NULL),
                           KEY(slope, 1, -100, 0, {-4, -0.8}, NULL)};

enum { KEY_COUNT = BRDF_COUNT(KEYS), NAME_SIZE = 64 };

/* The keys that one list has set, in its order. */
typedef struct key_list {
    const char *names[KEY_COUNT];
    size_t count;
} key_list;

static bool holds(const key_list *list, const char *name) {
    for (size_t k = 0; k < list->count; k++)
        if (!strcmp(list->names[k], name))
            return true;
    return false;
}

static const key *key_named(const char *name) {
    return &KEYS[brdf_find_name(BRDF_NAMES(KEYS), name, "key", NULL)];
}

const key *brdf_twin_key(const key *which) {
    return key_named(which->twin);
}

static bool set_value(brdf_model *model, const key *which, brdf_slice text, brdf_error *error) {
    double *values = brdf_values_of(model, which);
    size_t count = 0;
    bool valid = true;
    for (brdf_slice rest = text, part; valid && brdf_slice_split(&rest, '/', &part); count++)
        valid = count < which->count && brdf_slice_number(brdf_slice_trim(part), &values[count]);
    if (!valid || (count != 1 && count != which->count))
        return BRDF_BAD_INPUT(error, NULL, 0, "%s: '%.*s' is not a number%s", which->name, BRDF_SHOW(text),
                              which->count == 3 ? " or a colour R/G/B" : "");
    for (size_t c = 0; c < which->count; c++) {
        values[c] = values[c < count ? c : 0];
        if (values[c] < which->low || values[c] > which->high)
            return BRDF_BAD_INPUT(error, NULL, 0, "%s: %g is outside the range %g to %g", which->name,
                                  values[c], which->low, which->high);
    }
    return true;
}

static bool set_keys(brdf_model *model, const char *text, brdf_names allowed, key_list *given,
                     brdf_error *error) {
    for (brdf_slice rest = brdf_slice_of(text), item, word; brdf_slice_split(&rest, ',', &item);) {
        brdf_slice whole = item = brdf_slice_trim(item);
        if (item.at == item.end)
            continue;
        if (!memchr(item.at, '=', (size_t)(item.end - item.at)))
            return BRDF_BAD_INPUT(error, NULL, 0, "'%.*s' is not KEY=VALUE; a colour is written kd=R/G/B",
                                  BRDF_SHOW(whole));
        brdf_slice_split(&item, '=', &word);
        word = brdf_slice_trim(word);
        char name[NAME_SIZE];
        brdf_format(name, sizeof name, "%.*s", BRDF_SHOW(word));
        if (brdf_find_name(allowed, name, "key", error) < 0)
            return false;
        if (holds(given, name))
            return BRDF_BAD_INPUT(error, NULL, 0, "%s: the key is given twice", name);
        const key *which = key_named(name);
        given->names[given->count++] = which->name;
        if (!set_value(model, which, item, error))
            return false;
    }
    return true;
}

bool brdf_model_value(const void *model, vec3 wi, vec3 wo, float rgb[3]) {
    const brdf_model *chosen = model;
    /* Most models diverge at the horizon. */
    const float least_cosine = 1e-7f;
    brdf_geometry g = {.i = {wi.x, wi.y, max_float(wi.z, least_cosine)},
                       .o = {wo.x, wo.y, max_float(wo.z, least_cosine)}};
    double x = g.i.x + g.o.x, y = g.i.y + g.o.y, z = g.i.z + g.o.z;
    double length = sqrt(x * x + y * y + z * z), scale = 1 / length, f[3];
    g.h = (struct brdf_direction){x * scale, y * scale, z * scale};
    g.cos_difference = length < 2 ? length / 2 : 1;
    g.beta = sqrt(x * x + y * y);
    chosen->kind->formula(&chosen->values, &g, f);
    for (int c = 0; c < 3; c++)
        rgb[c] = f[c] < BRDF_MAX_VALUE ? (float)f[c] : BRDF_MAX_VALUE;
    return true;
}

/* Copies what comes before the colon, and returns what follows it. */
static const char *split_name(const char *specification, char name[NAME_SIZE]) {
    const char *colon = strchrnul(specification, ':');
    brdf_slice word = brdf_slice_trim((brdf_slice){specification, colon});
    brdf_format(name, NAME_SIZE, "%.*s", BRDF_SHOW(word));
    return *colon ? colon + 1 : colon;
}

bool brdf_is_model_name(const char *name) {
    char model[NAME_SIZE];
    split_name(name, model);
    return brdf_find_name(brdf_models(), model, "model", NULL) >= 0;
}

bool brdf_looks_like_model(const char *name) {
    size_t length = strcspn(name, ":/.\\");
    return !name[length] || (name[length] == ':' && (strchr(name, '=') || brdf_is_model_name(name)));
}

bool brdf_model_parse(brdf_model *model, const char *specification, brdf_error *error) {
    char name[NAME_SIZE];
    const char *text = split_name(specification, name);
    int row = brdf_find_name(brdf_models(), name, "model", error);
    if (row < 0)
        return false;
    *model = (brdf_model){.kind = (const brdf_analytic_model *)brdf_models().rows + row};
    key_list taken = {0}, given = {0};
    if (!set_keys(model, model->kind->defaults, BRDF_NAMES(KEYS), &taken, error))
        return false;
    for (; model->key_count < taken.count; model->key_count++)
        model->keys[model->key_count] = key_named(taken.names[model->key_count]);
    brdf_names allowed = {taken.names, taken.count, sizeof taken.names[0]};
    if (!set_keys(model, text, allowed, &given, error) ||
        (!given.count && !set_keys(model, model->kind->bare, allowed, &given, error)))
        return false;
    model->anisotropic = model->kind->traits & BRDF_ALWAYS_ANISOTROPIC;
    for (size_t k = 0; k < given.count; k++) {
        const key *which = key_named(given.names[k]);
        if (!which->twin)
            continue;
        double value = *brdf_values_of(model, which), *twin = brdf_values_of(model, brdf_twin_key(which));
        if (!holds(&given, which->twin))
            *twin = value;
        model->anisotropic |= *twin != value;
    }
    return true;
}

bool brdf_read_model(brdf_source *source, const char *specification, brdf_error *error) {
    brdf_model *model = brdf_allocate(1, sizeof *model, error);
    if (!model)
        return false;
    source->format = "model";
    source->evaluate = brdf_model_value;
    source->state = model;
    source->release = free;
    if (!brdf_model_parse(model, specification, error))
        return error && !strchr(specification, ':') &&
               BRDF_BAD_INPUT(error, NULL, 0, "no such file or folder, and an %s", error->cause);
    source->isotropy = model->anisotropic ? BRDF_ANISOTROPIC : BRDF_ISOTROPIC;
    source->has_true_tails = model->kind->traits & BRDF_OPTICAL_SCATTER;
    return true;
}
