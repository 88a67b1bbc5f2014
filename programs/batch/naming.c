#include "programs/batch/naming.h"

#include "common/buffer.h"
#include "common/memory.h"
#include "common/path.h"
#include "programs/batch/bands.h"

#include <limits.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

/* Leaves room for a band, a number and an extension within the 255 bytes of a file name. */
enum { LONGEST_NAME = 200 };

/* What a name is made of; each is tried in turn while names collide. */
typedef enum detail { STEM, WITH_EXTENSION, WITH_FOLDER } detail;

static int compare_names(const char *a, const char *b) {
    return strcasecmp_l(a, b, brdf_c_locale());
}

static int compare_items(const void *a, const void *b) {
    const brdf_batch_item *first = a, *second = b;
    int order = compare_names(first->name, second->name);
    order = order ? order : second->keeps_name - first->keeps_name;
    return order ? order : strcmp(first->source, second->source);
}

static void sort_items(brdf_batch *batch) {
    qsort(batch->items, batch->count, sizeof *batch->items, compare_items);
}

/* Makes `name` one visible folder name of moderate length. */
static void make_usable(char *name) {
    size_t length = strnlen(name, LONGEST_NAME);
    while (length > 1 && (name[length] & 0xc0) == 0x80)
        length--;
    name[length] = '\0';
    for (char *at = name; *at; at++)
        if (*at == '/' || (unsigned char)*at < ' ' || (*at == '.' && at == name))
            *at = '_';
}

bool brdf_batch_is_usable_name(const char *name) {
    return *name && *name != '.' && !strchr(name, '/');
}

static bool is_model(const char *source) {
    return !brdf_path_exists(source) && source[strcspn(source, ":/")] == ':';
}

const char *brdf_batch_place(char place[PATH_MAX], const char *source) {
    char folder[PATH_MAX], resolved[PATH_MAX];
    const char *name = brdf_path_name(source);
    brdf_format(folder, sizeof folder, "%.*s.", (int)(name - source), source);
    if (brdf_path_is_folder(source) && realpath(source, place))
        return place;
    /* A shell's pipe is /dev/fd/N in every run, and has another real name in each. */
    bool is_file = brdf_path_exists(source) || (strpbrk(source, "./") && !is_model(source));
    if (is_file && strncmp(source, "/dev/fd/", 8) != 0 && realpath(folder, resolved))
        brdf_format(place, PATH_MAX, "%s%s%s", resolved, resolved[1] ? "/" : "", name);
    else
        brdf_format(place, PATH_MAX, "%s", source);
    return place;
}

/* The real name of the folder that the first `length` bytes of `path` lead to. */
static const char *folder_name(const char *path, int length, char resolved[PATH_MAX]) {
    char folder[PATH_MAX];
    brdf_format(folder, sizeof folder, "%.*s", length, path);
    return realpath(folder[0] ? folder : ".", resolved) ? brdf_path_name(resolved) : "";
}

static char *make_name(const brdf_batch_item *item, detail wanted, brdf_error *error) {
    char name[2 * PATH_MAX], resolved[PATH_MAX];
    const char *source = item->source, *last = brdf_path_name(source), *dot = strrchr(last, '.');
    if (dot && !strcmp(dot, ".gz") && memrchr(last, '.', (size_t)(dot - last)))
        dot = memrchr(last, '.', (size_t)(dot - last));
    if (is_model(source)) {
        int length = (int)strcspn(source, ":");
        brdf_format(name, sizeof name, wanted == STEM ? "%.*s" : "%.*s-%s", length, source,
                    source + length + 1);
    } else if (wanted == WITH_FOLDER) {
        brdf_format(name, sizeof name, "%s-%s", folder_name(source, (int)(last - source), resolved),
                    item->name);
    } else if (!last[strspn(last, ".")]) {
        brdf_format(name, sizeof name, "%s", folder_name(source, (int)strlen(source), resolved));
    } else if (!dot || dot == last || brdf_path_is_folder(source)) {
        brdf_format(name, sizeof name, "%s", last);
    } else {
        brdf_format(name, sizeof name, wanted == STEM ? "%.*s" : "%.*s-%s", (int)(dot - last), last, dot + 1);
    }
    make_usable(name);
    if (*item->band && wanted != WITH_FOLDER)
        brdf_append(name, sizeof name, BRDF_BAND_SUFFIX, item->band);
    return brdf_copy_string(name[0] ? name : "_", error);
}

bool brdf_batch_same_source(const char *a, const char *b) {
    struct stat first, second;
    return !strcmp(a, b) || (!stat(a, &first) && !stat(b, &second) && first.st_dev == second.st_dev &&
                             first.st_ino == second.st_ino);
}

static void drop_repeats(brdf_batch *batch) {
    size_t kept = 0;
    for (size_t k = 0; k < batch->count; k++) {
        brdf_batch_item item = batch->items[k];
        bool repeated = false;
        for (size_t j = kept; !repeated && j-- > 0 && !compare_names(batch->items[j].name, item.name);)
            repeated = brdf_batch_same_source(batch->items[j].source, item.source);
        if (repeated)
            brdf_batch_release_item(&item);
        else
            batch->items[kept++] = item;
    }
    batch->count = kept;
}

/* Adds a detail to the names of items that share one, if it tells any of them apart. */
static bool refine_group(brdf_batch_item *items, size_t count, detail wanted, brdf_error *error) {
    char **names = brdf_allocate(count, sizeof *names, error);
    bool made = names, helps = false;
    for (size_t k = 0; made && k < count; k++) {
        made = (names[k] = make_name(&items[k], wanted, error));
        helps |= made && compare_names(names[k], names[0]);
    }
    for (size_t k = 0; names && k < count; k++) {
        bool changes = made && helps && !items[k].keeps_name;
        free(changes ? items[k].name : names[k]);
        if (changes)
            items[k].name = names[k];
    }
    free(names);
    return made;
}

static bool refine_names(brdf_batch *batch, detail wanted, brdf_error *error) {
    for (size_t first = 0, end; first < batch->count; first = end) {
        for (end = first + 1;
             end < batch->count && !compare_names(batch->items[first].name, batch->items[end].name);)
            end++;
        if (end - first > 1 && !refine_group(batch->items + first, end - first, wanted, error))
            return false;
    }
    sort_items(batch);
    return true;
}

static bool is_reserved(const char *name) {
    return !compare_names(name, BRDF_BATCH_SUMMARY) || !compare_names(name, BRDF_BATCH_INDEX) ||
           !compare_names(name, BRDF_BATCH_THUMBNAILS);
}

static bool is_taken(const brdf_batch *batch, const char *name) {
    for (size_t k = 0; k < batch->count; k++)
        if (!compare_names(batch->items[k].name, name))
            return true;
    return false;
}

static bool number_the_rest(brdf_batch *batch, brdf_error *error) {
    const char *previous = "";
    int number = 1;
    for (brdf_batch_item *item = batch->items; item < batch->items + batch->count; item++) {
        if (item->keeps_name || (compare_names(item->name, previous) != 0 && !is_reserved(item->name))) {
            previous = item->name;
            number = 1;
            continue;
        }
        char name[NAME_MAX + 1];
        do
            brdf_format(name, sizeof name, "%s-%d", item->name, ++number);
        while (is_taken(batch, name));
        free(item->name);
        item->name = brdf_copy_string(name, error);
        if (!item->name)
            return false;
    }
    sort_items(batch);
    return true;
}

bool brdf_batch_propose_names(brdf_batch *batch, brdf_error *error) {
    for (size_t k = 0; k < batch->count; k++) {
        batch->items[k].name = make_name(&batch->items[k], STEM, error);
        if (!batch->items[k].name)
            return false;
    }
    sort_items(batch);
    drop_repeats(batch);
    return true;
}

/* It takes part in the naming as an item that has no place. */
bool brdf_batch_hold_name(brdf_batch *batch, const char *name, const char *band, const char *place,
                          brdf_error *error) {
    if (!brdf_reserve(&batch->items, &batch->capacity, batch->count + 1, sizeof *batch->items, error))
        return false;
    brdf_batch_item *held = &batch->items[batch->count++];
    *held = (brdf_batch_item){
        .source = brdf_copy_string(place, error), .name = brdf_copy_string(name, error), .keeps_name = true};
    brdf_format(held->band, sizeof held->band, "%s", band);
    return held->source && held->name;
}

static void drop_held_names(brdf_batch *batch) {
    size_t kept = 0;
    for (size_t k = 0; k < batch->count; k++)
        if (batch->items[k].place)
            batch->items[kept++] = batch->items[k];
        else
            brdf_batch_release_item(&batch->items[k]);
    batch->count = kept;
}

bool brdf_batch_name_items(brdf_batch *batch, brdf_error *error) {
    sort_items(batch);
    bool named = refine_names(batch, WITH_EXTENSION, error) && refine_names(batch, WITH_FOLDER, error) &&
                 number_the_rest(batch, error);
    drop_held_names(batch);
    return named;
}
