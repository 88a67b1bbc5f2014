/* The list holds three texts for each name, each ended by a NUL, since a file name may hold any other byte:
 * the name, the place of its source, and the way there from the output folder. The name of one of a source's
 * bands is followed by a slash and the wavelength. */
#include "programs/batch/claims.h"

#include "common/inputs.h"
#include "common/json.h"
#include "common/output.h"
#include "common/path.h"
#include "programs/batch/bands.h"
#include "programs/batch/naming.h"
#include "programs/batch/record.h"
#include "programs/result.h"

#include <dirent.h>
#include <string.h>

#define LIST_FILE BRDF_BATCH_RECORDS "/names"

typedef struct claim {
    char *name;
    char *place; /* as brdf_batch_place gives it; empty where no one source is known */
    char *way;   /* leads to the source if it and the output folder were moved together; or empty */
    char band[sizeof((brdf_batch_item *)0)->band];
    bool is_listed;
    bool is_single_fit; /* no batch made it, so none takes over a name that it would not have given */
    bool is_met;        /* by an item of this batch */
} claim;

typedef struct claims {
    claim *all;
    size_t count, capacity;
    char output[PATH_MAX]; /* resolved */
    brdf_error *error;
} claims;

static bool add_claim(claims *list, const char *name, const char *band, const char *place, const char *way) {
    if (!brdf_reserve(&list->all, &list->capacity, list->count + 1, sizeof *list->all, list->error))
        return false;
    claim *added = &list->all[list->count++];
    *added = (claim){brdf_copy_string(name, list->error), brdf_copy_string(place, list->error),
                     brdf_copy_string(way, list->error), .is_listed = false};
    brdf_format(added->band, sizeof added->band, "%s", band);
    return added->name && added->place && added->way;
}

static void release_claims(claims *list) {
    for (claim *c = list->all; c < list->all + list->count; c++) {
        free(c->name);
        free(c->place);
        free(c->way);
    }
    free(list->all);
}

static const char *in_output(char path[PATH_MAX], const claims *list, const char *name) {
    brdf_format(path, PATH_MAX, "%s/%s", list->output, name);
    return path;
}

static bool is_gone(const char *place) {
    return place[0] == '/' && !brdf_path_exists(place);
}

/* NULL once no whole text is left. */
static const char *next_text(brdf_file *rest) {
    const unsigned char *text = rest->bytes, *end = rest->size ? memchr(text, '\0', rest->size) : NULL;
    if (!end)
        return NULL;
    rest->size -= (size_t)(end + 1 - text);
    rest->bytes = end + 1;
    return (const char *)text;
}

/* A name is free again once both its source and its material are gone. */
static bool read_list(claims *list) {
    char path[PATH_MAX];
    brdf_file file;
    if (!brdf_path_exists(in_output(path, list, LIST_FILE)))
        return true;
    if (!brdf_file_open(&file, path, list->error))
        return false;
    brdf_file rest = file;
    bool read = true;
    for (const char *title, *place, *way;
         read && (title = next_text(&rest)) && (place = next_text(&rest)) && (way = next_text(&rest));) {
        char name[NAME_MAX + 1];
        const char *slash = strchr(title, '/');
        brdf_format(name, sizeof name, "%.*s", (int)strcspn(title, "/"), title);
        if (brdf_batch_is_usable_name(name) &&
            (!is_gone(place) || brdf_path_exists(in_output(path, list, name))))
            read = add_claim(list, name, slash ? slash + 1 : "", place, way);
    }
    for (size_t k = 0; k < list->count; k++)
        list->all[k].is_listed = true;
    brdf_file_close(&file);
    return read;
}

static int compare_claims(const void *a, const void *b) {
    return strcmp(((const claim *)a)->name, ((const claim *)b)->name);
}

static bool add_claim_of_material(claims *list, const char *name) {
    char path[PATH_MAX];
    brdf_format(path, sizeof path, "%s/%s/" BRDF_MATERIAL_FILE, list->output, name);
    if (!brdf_path_exists(path))
        return true;
    json_t *description = brdf_json_load(path, NULL);
    const json_t *source = json_object_get(json_object_get(description, "fit"), "source");
    const char *place = text_at(source, json_object_get(source, "path") ? "path" : "name");
    /* A band is one of several only where the name says so. */
    const char *band = text_at(json_object_get(source, "options"), "wavelength");
    brdf_format(path, sizeof path, BRDF_BAND_SUFFIX, band);
    bool added = add_claim(list, name, strstr(name, path) ? band : "",
                           json_object_get(source, "files") ? "" : place, "");
    brdf_batch_paths paths;
    brdf_batch_find_paths(&paths, list->output, name);
    if (added)
        list->all[list->count - 1].is_single_fit = !brdf_path_exists(paths.record);
    json_decref(description);
    return added;
}

/* A material that the list lacks, from a single fit or an earlier release, names its source itself. */
static bool add_unlisted_materials(claims *list) {
    DIR *folder = opendir(list->output);
    if (!folder)
        return BRDF_SYSTEM_FAIL(list->error, list->output, "search");
    size_t listed = list->count;
    if (listed)
        qsort(list->all, listed, sizeof *list->all, compare_claims);
    bool added = true;
    for (struct dirent *entry; added && (entry = readdir(folder));)
        if (brdf_batch_is_usable_name(entry->d_name) &&
            !(listed &&
              bsearch(&(claim){.name = entry->d_name}, list->all, listed, sizeof *list->all, compare_claims)))
            added = add_claim_of_material(list, entry->d_name);
    closedir(folder);
    if (added && list->count)
        qsort(list->all + listed, list->count - listed, sizeof *list->all, compare_claims);
    return added;
}

static bool meet(claim *c, brdf_batch_item *item, brdf_error *error) {
    if (!item || item->keeps_name || (c->is_single_fit && strcmp(c->name, item->name) != 0))
        return true;
    free(item->name);
    item->name = brdf_copy_string(c->name, error);
    c->is_met = item->keeps_name = true;
    return item->name;
}

static int compare_places(const void *a, const void *b) {
    const brdf_batch_item *first = a, *second = b;
    int order = strcmp(first->place, second->place);
    return order ? order : strcmp(first->band, second->band);
}

static brdf_batch_item *item_at(const brdf_batch *batch, const char *place, const claim *c) {
    brdf_batch_item wanted = {.place = (char *)place};
    memcpy(wanted.band, c->band, sizeof wanted.band);
    return bsearch(&wanted, batch->items, batch->count, sizeof *batch->items, compare_places);
}

static brdf_batch_item *item_by_way(const brdf_batch *batch, const claims *list, const claim *c) {
    char path[PATH_MAX], place[PATH_MAX];
    return *c->way ? item_at(batch, brdf_batch_place(place, in_output(path, list, c->way)), c) : NULL;
}

/* A source that was moved alone is known by its file's name and its content. So is one that a material names
 * by the other end of a link. */
static brdf_batch_item *item_by_content(const brdf_batch *batch, const claims *list, const claim *c) {
    bool has_left = is_gone(c->place);
    if (c->is_listed && !has_left)
        return NULL;
    brdf_batch_paths paths;
    brdf_batch_find_paths(&paths, list->output, c->name);
    json_t *record = brdf_json_load(paths.record, NULL);
    const char *file_name = brdf_path_name(text_at(json_object_get(record, "row"), "source"));
    brdf_batch_item *found = NULL;
    for (brdf_batch_item *item = batch->items; record && !found && item < batch->items + batch->count;
         item++) {
        if (item->keeps_name || strcmp(item->band, c->band) != 0)
            continue;
        json_t *as_recorded = brdf_json_text(brdf_path_name(item->source));
        if (as_recorded && !strcmp(json_string_value(as_recorded), file_name) &&
            (has_left || brdf_batch_same_source(c->place, item->source)) &&
            brdf_record_is_of(record, brdf_batch_checksum(item)))
            found = item;
        json_decref(as_recorded);
    }
    json_decref(record);
    return found;
}

/* The surer signs go first. */
static bool meet_claims(claims *list, brdf_batch *batch) {
    bool met = true;
    qsort(batch->items, batch->count, sizeof *batch->items, compare_places);
    for (claim *c = list->all; met && c < list->all + list->count; c++)
        met = meet(c, item_at(batch, c->place, c), list->error);
    for (claim *c = list->all; met && c < list->all + list->count; c++)
        met = c->is_met || meet(c, item_by_way(batch, list, c), list->error);
    for (claim *c = list->all; met && c < list->all + list->count; c++)
        met = c->is_met || meet(c, item_by_content(batch, list, c), list->error);
    return met;
}

static void print_way(brdf_buffer *text, const char *from, const char *to) {
    size_t shared = 0;
    for (size_t k = 0; to[k] && (to[k] == from[k] || (!from[k] && to[k] == '/')); k++) {
        shared = to[k] == '/' ? k : shared;
        if (!from[k])
            break;
    }
    for (const char *at = from + shared; *at; at++)
        if (*at == '/' && at[1])
            brdf_buffer_print(text, "../");
    brdf_buffer_print(text, "%s", to + shared + 1);
}

static void print_claim(brdf_buffer *text, const char *name, const char *band, const char *place) {
    brdf_buffer_print(text, "%s%s", name, *band ? "/" : "");
    brdf_buffer_add(text, band, strlen(band) + 1);
    brdf_buffer_add(text, place, strlen(place) + 1);
}

/* Such a material goes by its name without a claim to it, and is then refused as its own fit's input. */
static bool is_own_source(const claims *list, const brdf_batch_item *item) {
    char path[PATH_MAX];
    return !strcmp(item->place, in_output(path, list, item->name));
}

static void print_list(brdf_buffer *text, const claims *list, const brdf_batch *batch) {
    for (const brdf_batch_item *item = batch->items; item < batch->items + batch->count; item++) {
        if (is_own_source(list, item))
            continue;
        print_claim(text, item->name, item->band, item->place);
        if (item->place[0] == '/')
            print_way(text, list->output, item->place);
        brdf_buffer_add(text, "", 1);
    }
    for (const claim *c = list->all; c < list->all + list->count; c++)
        if (c->is_listed && !c->is_met) {
            print_claim(text, c->name, c->band, c->place);
            brdf_buffer_add(text, c->way, strlen(c->way) + 1);
        }
}

static bool name_the_rest(const claims *list, brdf_batch *batch) {
    for (brdf_batch_item *item = batch->items; item < batch->items + batch->count; item++)
        item->keeps_name |= is_own_source(list, item);
    bool held = true;
    for (const claim *c = list->all; held && c < list->all + list->count; c++)
        held = c->is_met || brdf_batch_hold_name(batch, c->name, c->band, c->place, list->error);
    return held && brdf_batch_name_items(batch, list->error);
}

bool brdf_batch_claim_names(brdf_batch *batch, const char *output, brdf_error *error) {
    claims list = {.error = error};
    if (!realpath(output, list.output))
        return BRDF_SYSTEM_FAIL(error, output, "open");
    brdf_inputs passing;
    brdf_inputs_begin(&passing);
    bool named = read_list(&list) && add_unlisted_materials(&list) && meet_claims(&list, batch) &&
                 name_the_rest(&list, batch);
    brdf_inputs_end(&passing);
    brdf_buffer text = {0};
    char path[PATH_MAX];
    if (named)
        print_list(&text, &list, batch);
    named = named && brdf_write_buffer(in_output(path, &list, LIST_FILE), &text, error);
    brdf_buffer_release(&text);
    release_claims(&list);
    return named;
}
