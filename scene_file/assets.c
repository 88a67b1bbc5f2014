#include "scene_file/assets.h"

#include "common/clock.h"
#include "factorize/source/source.h"
#include "material/ggx.h"
#include "material/material.h"
#include "render/environment/environment.h"

#include <stdatomic.h>
#include <string.h>

brdf_asset *brdf_asset_named(brdf_assets *assets, const brdf_buffer *key, bool *is_new, brdf_error *error) {
    if (!brdf_buffer_check(key, error))
        return NULL;
    /* Jansson's objects serve as the hash table, with the bytes of a pointer as a string. */
    struct {
        brdf_asset *asset;
    } entry;
    const char *stored = json_string_value(json_object_get(assets->by_key, key->bytes));
    *is_new = !stored;
    if (stored) {
        memcpy(&entry, stored, sizeof entry);
        return entry.asset;
    }
    entry.asset = brdf_allocate(1, sizeof *entry.asset, error);
    if (!entry.asset)
        return NULL;
    entry.asset->next = assets->first;
    assets->first = entry.asset;
    if (!json_object_set_new_nocheck(assets->by_key, key->bytes,
                                     json_stringn_nocheck((const char *)&entry, sizeof entry)))
        return entry.asset;
    brdf_set_memory_error(error);
    return NULL;
}

bool brdf_scene_warn(brdf_assets *assets, brdf_error *error, const char *format, ...) {
    char text[sizeof error->file + sizeof error->cause];
    va_list arguments;
    va_start(arguments, format);
    brdf_vformat(text, sizeof text, format, arguments);
    va_end(arguments);
    assets->warnings = assets->warnings ? assets->warnings : json_object();
    json_t *sentence = brdf_json_text(text);
    return !json_object_set_new(assets->warnings, json_string_value(sentence), sentence) ||
           BRDF_OUT_OF_MEMORY(error);
}

const brdf_material *brdf_clay(brdf_assets *assets, brdf_error *error) {
    bool is_new;
    brdf_asset *asset = brdf_asset_named(assets, &(brdf_buffer){.bytes = (char[]){"clay"}}, &is_new, error);
    if (asset && is_new)
        asset->fit =
            brdf_ggx_material(0.25f, (float[]){0.04f, 0.04f, 0.04f}, (float[]){0.55f, 0.5f, 0.45f}, error);
    return asset ? asset->fit : NULL;
}

static void source_reflectance(const void *context, vec3 wi, vec3 wo, float rgb[3]) {
    const brdf_asset *asset = context;
    brdf_source_value(asset->origin ? asset->origin : asset->source, wi, wo, rgb);
}

static void shade_with_sources(brdf_scene *scene) {
    for (size_t k = 0; k < scene->object_count; k++)
        if (scene->objects[k].reference_context) {
            scene->objects[k].material = NULL;
            if (!scene->objects[k].reference)
                scene->objects[k].reference = source_reflectance;
        }
}

/* A fit has stretches that use one thread, so several side by side finish sooner than each on all threads. */
typedef struct fits {
    const brdf_scene_options *options;
    struct fit_job *jobs;
    size_t count, threads;
    atomic_size_t
        first_failed; /* `count` while none has. Only later jobs stop, so the error is always the same. */
    atomic_bool cancelled;
} fits;

typedef struct fit_job {
    fits *all;
    brdf_asset *asset;
    _Atomic double fraction;
    bool on_calling_thread;
    brdf_error error;
} fit_job;

static bool follow_fit(void *user, double fraction, const char *stage) {
    fit_job *job = user;
    fits *all = job->all;
    job->fraction = fraction;
    if (job->on_calling_thread && all->options->progress && !all->cancelled) {
        double sum = 0;
        for (size_t k = 0; k < all->count; k++)
            sum += all->jobs[k].fraction;
        all->cancelled = !all->options->progress(all->options->user, sum / (double)all->count, stage);
    }
    return !all->cancelled && (size_t)(job - all->jobs) < all->first_failed;
}

static void run_fit(void *context, size_t index, int worker) {
    fits *all = context;
    fit_job *job = &all->jobs[index];
    job->on_calling_thread = worker == 0;
    /* Those that are too few to give each thread one share the threads out. */
    size_t last_few = all->count % all->threads;
    size_t threads = index + last_few < all->count ? 1 : (all->threads + last_few - 1) / last_few;
    brdf_fit_options options = {
        .size = sizeof options, .threads = (int)threads, .progress = follow_fit, .user = job};
    job->asset->fit = brdf_fit(job->asset->source, &options, &job->error);
    for (size_t first = all->first_failed; !job->asset->fit && index < first;)
        if (atomic_compare_exchange_weak(&all->first_failed, &first, index))
            break;
}

static bool needs_fit(const brdf_asset *asset) {
    return asset->source && !asset->source->material && !asset->fit;
}

static bool fit_sources(brdf_assets *assets, const brdf_scene_options *options, brdf_pool *pool,
                        brdf_error *error) {
    fits all = {.options = options, .threads = (size_t)brdf_pool_size(pool)};
    for (const brdf_asset *asset = assets->first; asset; asset = asset->next)
        all.count += needs_fit(asset);
    fit_job *job = all.jobs = brdf_allocate(all.count, sizeof *all.jobs, error);
    if (!all.jobs)
        return false;
    for (brdf_asset *asset = assets->first; asset; asset = asset->next)
        if (needs_fit(asset))
            *job++ = (fit_job){.all = &all, .asset = asset};
    all.first_failed = all.count;
    brdf_pool_run(pool, all.count, run_fit, &all);
    bool fitted = all.first_failed == all.count;
    if (!fitted && error)
        *error = all.jobs[all.first_failed].error;
    free(all.jobs);
    return fitted;
}

bool brdf_scene_bind_materials(brdf_scene *scene, const brdf_scene_options *options, brdf_pool *pool,
                               brdf_error *error) {
    if (options->reference) {
        shade_with_sources(scene);
        return true;
    }
    double start = clock_seconds();
    if (!fit_sources(scene->assets, options, pool, error))
        return false;
    for (size_t k = 0; k < scene->object_count; k++) {
        const brdf_asset *asset = scene->objects[k].reference_context;
        if (asset && !scene->objects[k].reference)
            scene->objects[k].material = asset->fit ? asset->fit : asset->source->material;
    }
    scene->assets->times.materials_ms += 1e3 * (clock_seconds() - start);
    return true;
}

static bool open_origin(brdf_asset *asset, brdf_error *error) {
    brdf_error cause;
    asset->origin = brdf_source_reopen(json_object_get(asset->source->material->report, "source"), &cause);
    char text[sizeof cause.cause];
    return asset->origin ||
           BRDF_BAD_INPUT(error, asset->source->name, 0, "the source that it was fitted to is needed: %s",
                          brdf_error_text(&cause, text, sizeof text));
}

bool brdf_scene_use_sources(brdf_scene *scene, brdf_error *error) {
    for (brdf_asset *asset = scene->assets->first; asset; asset = asset->next)
        if (asset->source && asset->source->material && !asset->origin && !open_origin(asset, error))
            return false;
    shade_with_sources(scene);
    return true;
}

void brdf_scene_free(brdf_scene *scene) {
    if (!scene)
        return;
    for (brdf_asset *asset = scene->assets ? scene->assets->first : NULL, *next; asset; asset = next) {
        next = asset->next;
        brdf_parted_mesh_release(&asset->parted);
        brdf_texture_release(&asset->texture);
        free(asset->pbr);
        brdf_source_free(asset->source);
        brdf_source_free(asset->origin);
        brdf_material_free(asset->fit);
        free(asset);
    }
    if (scene->assets) {
        json_decref(scene->assets->by_key);
        json_decref(scene->assets->warnings);
    }
    free(scene->assets);
    brdf_environment_free(scene->environment);
    free(scene->lamps);
    free(scene->lights);
    free(scene->objects);
    free(scene);
}
