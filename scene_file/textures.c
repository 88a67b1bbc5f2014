#include "scene_file/textures.h"

#include "common/clock.h"

/* Room for one picture of the largest size and form, or for 47 of 4,096 x 4,096. */
#define MAX_TEXTURE_BYTES ((size_t)4 << 30)

/* Close `opened` afterwards. */
static bool open_picture(const brdf_texture_source *source, brdf_file *opened, brdf_file *picture,
                         brdf_error *error) {
    const brdf_file_picture *p = source->picture;
    *opened = (brdf_file){0};
    if (!p->bytes && !(source->is_companion ? brdf_open_companion : brdf_file_open)(opened, p->name, error))
        return false;
    *picture = p->bytes ? (brdf_file){p->name, p->bytes, p->size, false} : *opened;
    return true;
}

/* A picture whose header cannot be read takes nothing, and loading it will say why. */
static brdf_asset *reserve(brdf_loader *loader, const brdf_texture_source *source, brdf_error *error) {
    brdf_assets *assets = loader->scene->assets;
    brdf_buffer key = {0};
    brdf_buffer_print(&key, "texture %d %d %a %p %s", source->is_companion, (int)source->kind,
                      source->bump_height, (void *)source->picture->bytes, source->picture->name);
    bool is_new;
    brdf_asset *asset = brdf_find_asset(loader, &key, &is_new, error);
    if (!asset || !is_new)
        return asset;
    brdf_file opened, picture;
    brdf_error fault = {0};
    size_t bytes = 0;
    if (open_picture(source, &opened, &picture, &fault))
        brdf_texture_measure(&picture, source->kind, &bytes, &fault);
    brdf_file_close(&opened);
    assets->texture_bytes += bytes;
    if (fault.status == BRDF_ERROR_MEMORY)
        brdf_set_memory_error(error);
    else if (assets->texture_bytes > MAX_TEXTURE_BYTES)
        brdf_set_error(error, BRDF_ERROR_INPUT, source->picture->name, 0,
                       "with it the scene's textures are past the limit of %zu GiB in memory",
                       MAX_TEXTURE_BYTES >> 30);
    else
        return asset;
    return NULL;
}

bool brdf_reserve_texture(brdf_loader *loader, const brdf_texture_source *source, brdf_error *error) {
    return reserve(loader, source, error);
}

brdf_asset *brdf_find_texture(brdf_loader *loader, const brdf_texture_source *source, brdf_error *fault,
                              brdf_error *error) {
    brdf_asset *asset = reserve(loader, source, error);
    if (!asset || asset->was_texture_tried)
        return asset;
    asset->was_texture_tried = true;
    double start = clock_seconds();
    brdf_file opened, picture;
    bool loaded =
        open_picture(source, &opened, &picture, fault) &&
        brdf_texture_load(&picture, source->kind, source->bump_height, loader->pool, &asset->texture, fault);
    brdf_file_close(&opened);
    loader->scene->assets->times.textures_ms += 1e3 * (clock_seconds() - start);
    if (loaded || (source->is_companion && fault->status != BRDF_ERROR_MEMORY))
        return asset;
    if (error)
        *error = *fault;
    return NULL;
}
