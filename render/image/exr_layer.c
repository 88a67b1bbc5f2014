/* An OpenEXR file through the library's core: its parts, layers and primaries, and its values in whole
 * floats.
 */
#include "render/image/exr_layer.h"

#ifdef BRDF_OPENEXR_SONAME

#include "common/buffer.h"
#include "common/memory.h"
#include "common/on_demand.h"

#include <math.h>
#include <openexr.h>
#include <string.h>
#include <strings.h>

/* clang-format off */
#define CORE_FUNCTIONS(X) \
    X(exr_start_read) X(exr_finish) X(exr_get_count) X(exr_get_storage) X(exr_get_channels) \
    X(exr_get_data_window) X(exr_get_display_window) X(exr_attr_get_chromaticities) X(exr_get_tile_sizes) \
    X(exr_get_scanlines_per_chunk) X(exr_read_scanline_chunk_info) X(exr_read_tile_chunk_info) \
    X(exr_decoding_initialize) X(exr_decoding_choose_default_routines) X(exr_decoding_run) \
    X(exr_decoding_destroy)
/* clang-format on */
BRDF_ON_DEMAND(core, "OpenEXR", BRDF_OPENEXR_CORE_SONAME, CORE_FUNCTIONS);

/* Only the first few layers are named in a refusal, and a file of over this many channels is not searched. */
enum { MOST_CHANNELS = 1024, LISTED_BYTES = 120 };

/* From worst to best. */
typedef enum layer_rank {
    NO_LAYER,
    GREY_LAYER,
    COLOUR_LAYER,
    MAIN_LAYER,
    FINAL_LAYER,
    UNNAMED_LAYER
} layer_rank;

typedef struct layer_search {
    layer_rank rank;
    int rivals; /* of that rank, beside the first */
    brdf_buffer names;
} layer_search;

/* With its last dot. */
static size_t prefix_length(const char *channel) {
    const char *dot = strrchr(channel, '.');
    return dot ? (size_t)(dot + 1 - channel) : 0;
}

/* The channel of the same layer that is called by that word or its first letter, in any case. */
static const char *find_sibling(const exr_attr_chlist_t *list, const char *channel, const char *word) {
    const size_t length = prefix_length(channel);
    for (int k = 0; k < list->num_channels; k++) {
        const exr_attr_chlist_entry_t *entry = &list->entries[k];
        const char *name = entry->name.str;
        if (prefix_length(name) == length && !strncmp(name, channel, length) && entry->x_sampling == 1 &&
            entry->y_sampling == 1 &&
            (!strcasecmp(name + length, word) || !strcasecmp(name + length, (char[]){*word, 0})))
            return name;
    }
    return NULL;
}

/* Of the layer that `channel` leads, as its red or its grey. Renderers keep the finished picture beside its
 * passes under these names. */
static layer_rank rank_layer(const exr_attr_chlist_t *list, const char *channel, const char *channels[3]) {
    static const char *const colours[] = {"red", "green", "blue"}, *const main_names[] = {"combined",
                                                                                          "beauty", "rgb"};
    for (int c = 0; c < 3; c++)
        channels[c] = find_sibling(list, channel, colours[c]);
    if (channels[0] != channel || !channels[1] || !channels[2]) {
        bool is_grey =
            !channels[0] && channel == find_sibling(list, channel, "Y") && !find_sibling(list, channel, "X");
        channels[0] = channels[1] = channels[2] = channel;
        return !is_grey ? NO_LAYER : prefix_length(channel) ? GREY_LAYER : UNNAMED_LAYER;
    }
    if (!prefix_length(channel))
        return UNNAMED_LAYER;
    for (size_t k = 0; k < BRDF_COUNT(main_names); k++)
        if (strcasestr(channel, main_names[k]))
            return strcasestr(channel, "composite") ? FINAL_LAYER : MAIN_LAYER;
    return COLOUR_LAYER;
}

static void search_part(brdf_exr_layer *layer, int part, layer_search *search) {
    const exr_attr_chlist_t *list;
    exr_storage_t storage;
    if (core.exr_get_storage(layer->context, part, &storage) || storage > EXR_STORAGE_TILED ||
        core.exr_get_channels(layer->context, part, &list) || list->num_channels > MOST_CHANNELS)
        return;
    for (int k = 0; k < list->num_channels; k++) {
        const char *channels[3], *name = list->entries[k].name.str;
        layer_rank rank = rank_layer(list, name, channels);
        if (rank && search->names.size < LISTED_BYTES)
            brdf_buffer_print(&search->names, "%s%.*s", search->names.size ? ", " : "",
                              (int)prefix_length(name) - 1, name);
        search->rivals += rank && rank == search->rank;
        if (rank > search->rank) {
            search->rank = rank;
            search->rivals = 0;
            layer->part = part;
            memcpy(layer->channels, channels, sizeof channels);
        }
    }
}

static brdf_exr_window window_of(exr_attr_box2i_t box) {
    return (brdf_exr_window){box.min.x, box.min.y, box.max.x, box.max.y};
}

static void describe_part(brdf_exr_layer *layer) {
    exr_attr_box2i_t data = {0}, display = {0};
    exr_attr_chromaticities_t c;
    core.exr_get_data_window(layer->context, layer->part, &data);
    core.exr_get_display_window(layer->context, layer->part, &display);
    layer->data = window_of(data);
    layer->display = window_of(display);
    if (!core.exr_attr_get_chromaticities(layer->context, layer->part, "chromaticities", &c) ||
        !core.exr_attr_get_chromaticities(layer->context, 0, "chromaticities", &c))
        layer->primaries = (brdf_primaries){
            {{c.red_x, c.red_y}, {c.green_x, c.green_y}, {c.blue_x, c.blue_y}, {c.white_x, c.white_y}}};
}

static void ignore_error(exr_const_context_t context, exr_result_t code, const char *message) {
    (void)context, (void)code, (void)message;
}

bool brdf_exr_find_layer(brdf_exr_layer *layer) {
    if (!brdf_load_library(&core.library, layer->path, BRDF_EXR_KIND, layer->error))
        return false;
    exr_context_initializer_t settings = EXR_DEFAULT_CONTEXT_INITIALIZER;
    settings.error_handler_fn = ignore_error;
    exr_context_t context = NULL;
    int parts = 0;
    if (core.exr_start_read(&context, layer->path, &settings))
        return true;
    layer->context = context;
    core.exr_get_count(context, &parts);
    layer_search search = {0};
    for (int part = 0; part < parts; part++)
        search_part(layer, part, &search);
    describe_part(layer);
    layer->is_plain =
        search.rank && !layer->part && (!strcmp(layer->channels[0], "R") || !strcmp(layer->channels[0], "Y"));
    bool is_clear = brdf_buffer_check(&search.names, layer->error) &&
                    (!search.rivals || search.rank >= MAIN_LAYER ||
                     BRDF_BAD_INPUT(layer->error, layer->path, 0,
                                    "any of its layers could be the picture (%s); save the right one alone",
                                    search.names.bytes));
    brdf_buffer_release(&search.names);
    return is_clear;
}

void brdf_exr_close(brdf_exr_layer *layer) {
    exr_context_t context = layer->context;
    if (context)
        core.exr_finish(&context);
}

/* Of a chunk whose corner is at (x, y). */
static void store_channel(const brdf_exr_layer *layer, const exr_coding_channel_info_t *channel, int64_t x,
                          int64_t y, bool only_overflows) {
    for (int c = 0; c < 3; c++) {
        if (strcmp(channel->channel_name, layer->channels[c]) != 0)
            continue;
        const float *value = (const float *)channel->decode_to_ptr;
        for (int row = 0; row < channel->height; row++)
            for (int column = 0; column < channel->width; column++, value++) {
                float *texel = exr_texel(layer, x + column, y + row);
                if (texel && (!only_overflows || texel[c] == INFINITY))
                    texel[c] = *value;
            }
    }
}

static exr_result_t read_chunk(const brdf_exr_layer *layer, const exr_chunk_info_t *chunk, int64_t x,
                               int64_t y, bool only_overflows) {
    exr_decode_pipeline_t decoder = EXR_DECODE_PIPELINE_INITIALIZER;
    exr_result_t result = core.exr_decoding_initialize(layer->context, layer->part, chunk, &decoder);
    size_t plane = (size_t)chunk->width * (size_t)chunk->height;
    float *planes = result ? NULL : brdf_allocate(plane, (size_t)decoder.channel_count * sizeof(float), NULL);
    if (!result && !planes)
        result = EXR_ERR_OUT_OF_MEMORY;
    for (int k = 0; planes && k < decoder.channel_count; k++) {
        exr_coding_channel_info_t *channel = &decoder.channels[k];
        channel->decode_to_ptr = (uint8_t *)(planes + (size_t)k * plane);
        channel->user_data_type = EXR_PIXEL_FLOAT;
        channel->user_pixel_stride = channel->user_bytes_per_element = sizeof(float);
        channel->user_line_stride = channel->width * (int)sizeof(float);
    }
    if (!result)
        result = core.exr_decoding_choose_default_routines(layer->context, layer->part, &decoder);
    /* A chunk that compression would not shrink is stored as it is, which version 3.1 forgets for B44. */
    if (chunk->packed_size == chunk->unpacked_size)
        decoder.decompress_fn = NULL;
    if (!result)
        result = core.exr_decoding_run(layer->context, layer->part, &decoder);
    for (int k = 0; !result && k < decoder.channel_count; k++)
        store_channel(layer, &decoder.channels[k], x, y, only_overflows);
    core.exr_decoding_destroy(layer->context, &decoder);
    free(planes);
    return result;
}

static exr_result_t read_chunks(const brdf_exr_layer *layer, int first_row, int last_row,
                                bool only_overflows) {
    const brdf_exr_window *data = &layer->data;
    exr_storage_t storage = EXR_STORAGE_SCANLINE;
    core.exr_get_storage(layer->context, layer->part, &storage);
    const bool is_tiled = storage == EXR_STORAGE_TILED;
    int32_t width = data->right - data->left + 1, height = 0;
    exr_result_t result = is_tiled
                              ? core.exr_get_tile_sizes(layer->context, layer->part, 0, 0, &width, &height)
                              : core.exr_get_scanlines_per_chunk(layer->context, layer->part, &height);
    if (result || width < 1 || height < 1)
        return EXR_ERR_FILE_BAD_HEADER;
    for (int row = (first_row - data->top) / height; !result && row <= (last_row - data->top) / height; row++)
        for (int column = 0; !result && column <= (data->right - data->left) / width; column++) {
            const int x = data->left + column * width, y = data->top + row * height;
            exr_chunk_info_t chunk = {0};
            result = is_tiled ? core.exr_read_tile_chunk_info(layer->context, layer->part, column, row, 0, 0,
                                                              &chunk)
                              : core.exr_read_scanline_chunk_info(layer->context, layer->part, y, &chunk);
            if (!result)
                result = read_chunk(layer, &chunk, x, y, only_overflows);
        }
    return result;
}

bool brdf_exr_read_floats(const brdf_exr_layer *layer, int first_row, int last_row, bool only_overflows) {
    exr_result_t result = read_chunks(layer, first_row, last_row, only_overflows);
    if (result == EXR_ERR_OUT_OF_MEMORY)
        return BRDF_OUT_OF_MEMORY(layer->error);
    if (!result || only_overflows)
        return true;
    if (result == EXR_ERR_FEATURE_NOT_IMPLEMENTED)
        return BRDF_BAD_INPUT(layer->error, layer->path, 0,
                              "this OpenEXR cannot decode the channel %s in that compression; save it with "
                              "ZIP or PIZ, or as plain R, G and B",
                              layer->channels[0]);
    return BRDF_BAD_INPUT(layer->error, layer->path, 0, "its pixels are damaged or cut short");
}

#endif
