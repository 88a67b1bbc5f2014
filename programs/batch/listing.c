/* Finding the sources of a batch. */
#include "programs/batch/batch.h"

#include "common/memory.h"
#include "common/path.h"
#include "programs/batch/bands.h"
#include "programs/batch/naming.h"
#include "programs/batch/summary.h"

#include <fnmatch.h>
#include <fts.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>

/* What lies beside measurements and is plainly not one. Anything else is tried, and reported if it fails. */
static const char *const bystanders[] = {
    "readme*", "*_readme*", "licen[cs]e*", "*_licen[cs]e*", "copying*",    "*.md",  "*.pdf",
    "*.html",  "*.png",     "*.jpg",       "*.jpeg",        "*.obj",       "*.mtl", "*.gltf",
    "*.glb",   "*.ply",     "*.stl",       "thumbs.db",     "desktop.ini", "*~",    "~$*"};

static bool is_bystander(const FTSENT *entry) {
    for (size_t k = 0; k < BRDF_COUNT(bystanders); k++)
        if (!fnmatch(bystanders[k], entry->fts_name, FNM_CASEFOLD))
            return true;
    return !strcmp(entry->fts_name, BRDF_BATCH_SUMMARY) && brdf_batch_wrote(entry->fts_path);
}

static bool holds(const char *folder, const char *name) {
    char path[PATH_MAX];
    return brdf_format(path, sizeof path, "%s/%s", folder, name) < PATH_MAX && brdf_path_exists(path);
}

static bool add_source(brdf_batch *batch, const char *source, brdf_error *error) {
    if (!brdf_reserve(&batch->items, &batch->capacity, batch->count + 1, sizeof *batch->items, error))
        return false;
    char *copy = brdf_copy_string(source, error);
    if (!copy)
        return false;
    size_t length = strlen(copy);
    if (!strcmp(brdf_path_name(copy), BRDF_MATERIAL_FILE) && length > strlen(BRDF_MATERIAL_FILE))
        length -= strlen(BRDF_MATERIAL_FILE);
    while (length > 1 && copy[length - 1] == '/')
        length--;
    copy[length] = '\0';
    char place[PATH_MAX];
    brdf_batch_item *item = &batch->items[batch->count++];
    *item =
        (brdf_batch_item){.source = copy, .place = brdf_copy_string(brdf_batch_place(place, copy), error)};
    return item->place;
}

static bool is_output(const FTSENT *folder, const char *output) {
    struct stat status;
    return !stat(output, &status) && status.st_dev == folder->fts_statp->st_dev &&
           status.st_ino == folder->fts_statp->st_ino;
}

/* Takes either the files below `folder` or the materials, and counts the rest. */
static bool search(brdf_batch *batch, char *folder, const char *output, bool takes_materials,
                   brdf_error *error) {
    FTS *tree = fts_open((char *[]){folder, NULL}, FTS_LOGICAL | FTS_NOCHDIR, NULL);
    if (!tree)
        return BRDF_SYSTEM_FAIL(error, folder, "search");
    bool added = true;
    for (FTSENT *entry; added && (entry = fts_read(tree));) {
        int kind = entry->fts_info;
        if (kind == FTS_DP || kind == FTS_DC || (kind == FTS_D && entry->fts_level == FTS_ROOTLEVEL))
            continue;
        bool hidden = entry->fts_level > FTS_ROOTLEVEL && entry->fts_name[0] == '.';
        bool material = kind == FTS_D && holds(entry->fts_path, BRDF_MATERIAL_FILE);
        if (kind == FTS_D && !hidden && !material && !is_output(entry, output) &&
            !holds(entry->fts_path, BRDF_BATCH_RECORDS))
            continue;
        fts_set(tree, entry, FTS_SKIP);
        /* What cannot be read is listed too, so that it is reported. */
        bool file = kind != FTS_D && kind != FTS_DEFAULT && !is_bystander(entry);
        if (!hidden && (takes_materials ? material : file))
            added = add_source(batch, entry->fts_path, error);
        else
            batch->passed_over += !hidden;
    }
    fts_close(tree);
    return added;
}

/* Materials beside measurements are earlier results; a folder of nothing but materials is to be fitted again.
 */
static bool add_folder(brdf_batch *batch, char *folder, const char *output, brdf_error *error) {
    size_t count = batch->count, passed_over = batch->passed_over;
    if (!search(batch, folder, output, false, error))
        return false;
    if (batch->count > count)
        return true;
    batch->passed_over = passed_over;
    return search(batch, folder, output, true, error);
}

bool brdf_batch_list(brdf_batch *batch, char *const *operands, size_t count, const char *output,
                     brdf_error *error) {
    *batch = (brdf_batch){0};
    for (size_t k = 0; k < count; k++) {
        bool searched = brdf_path_is_folder(operands[k]) && !holds(operands[k], BRDF_MATERIAL_FILE);
        if (!(searched ? add_folder(batch, operands[k], output, error)
                       : add_source(batch, operands[k], error)))
            return false;
    }
    if (!batch->count)
        return BRDF_BAD_INPUT(error, count ? operands[0] : NULL, 0, "there is nothing to fit in this folder");
    return brdf_batch_propose_names(batch, error);
}

static bool add_bands(brdf_batch *batch, const char *source, const brdf_source_options *options,
                      brdf_error *error) {
    brdf_error problem; /* its fit meets it again, and reports it */
    json_t *bands = brdf_list_bands(&source, 1, options, &problem);
    size_t count = json_array_size(bands);
    bool added = count || add_source(batch, source, error);
    for (size_t k = 0; added && k < count; k++)
        if ((added = add_source(batch, source, error)))
            brdf_format(batch->items[batch->count - 1].band, sizeof batch->items->band, "%s",
                        json_string_value(json_array_get(bands, k)));
    json_decref(bands);
    return added;
}

bool brdf_batch_split_into_bands(brdf_batch *batch, const brdf_source_options *options, brdf_error *error) {
    brdf_batch whole = *batch;
    *batch = (brdf_batch){.passed_over = whole.passed_over};
    bool split = true;
    for (size_t k = 0; split && k < whole.count; k++)
        split = add_bands(batch, whole.items[k].source, options, error);
    brdf_batch_release(&whole);
    return split && brdf_batch_propose_names(batch, error);
}

void brdf_batch_release_item(brdf_batch_item *item) {
    free(item->source);
    free(item->place);
    free(item->name);
    json_decref(item->row);
}

void brdf_batch_release(brdf_batch *batch) {
    for (size_t k = 0; k < batch->count; k++)
        brdf_batch_release_item(&batch->items[k]);
    free(batch->items);
    *batch = (brdf_batch){0};
}
