#include "factorize/export/bundle.h"

#include "common/inputs.h"
#include "common/json.h"
#include "common/path.h"

#include <string.h>
#include <sys/stat.h>

enum { PATH_SIZE = PATH_MAX + 2 * NAME_MAX };

brdf_buffer *brdf_bundle_add(brdf_bundle *bundle, const char *suffix) {
    char *name = bundle->names[bundle->count];
    brdf_format(name, sizeof bundle->names[0], "%s%s", bundle->stem, suffix);
    bundle->files[bundle->count].name = name;
    return &bundle->files[bundle->count++].content;
}

void brdf_bundle_release(brdf_bundle *bundle) {
    for (size_t k = 0; k < bundle->count; k++)
        brdf_buffer_release(&bundle->files[k].content);
}

static const char *in_folder(char path[PATH_SIZE], const char *folder, const char *name) {
    brdf_format(path, PATH_SIZE, "%s%s%s", folder, *brdf_path_name(folder) ? "/" : "", name);
    return path;
}

static bool lists(const json_t *names, const char *name) {
    json_t *as_listed = brdf_json_text(name);
    bool found = false;
    for (size_t k = 0; k < json_array_size(names); k++)
        found |= json_equal(json_array_get(names, k), as_listed);
    json_decref(as_listed);
    return found;
}

static bool check_replaceable(const brdf_bundle *bundle, const char *folder, bool first_is_named,
                              const json_t *earlier, brdf_error *error) {
    for (size_t k = 0; k < bundle->count; k++) {
        char path[PATH_SIZE];
        struct stat status;
        if (lstat(in_folder(path, folder, bundle->names[k]), &status))
            continue;
        bool is_ours = (k == 0 && first_is_named) || lists(earlier, bundle->names[k]);
        if (!is_ours || !(S_ISREG(status.st_mode) || S_ISLNK(status.st_mode)))
            return BRDF_BAD_INPUT(error, path, 0,
                                  "this is not from an earlier export, so it is not replaced; move it, or "
                                  "export under another name");
    }
    return true;
}

typedef struct earlier_export {
    const char *stem;
    const json_t *names;
} earlier_export;

/* A list can be edited, so only names that an export of this stem could have made count. */
static bool is_outdated(const void *context, const char *name) {
    const earlier_export *earlier = context;
    return !strncmp(name, earlier->stem, strlen(earlier->stem)) && lists(earlier->names, name);
}

static bool replace_earlier(const brdf_bundle *bundle, const char *folder, bool first_is_named,
                            brdf_error *error) {
    char path[PATH_SIZE];
    brdf_inputs passing;
    brdf_inputs_begin(&passing);
    json_t *description = brdf_json_load(in_folder(path, folder, bundle->names[bundle->count - 1]), NULL);
    brdf_inputs_end(&passing);
    const json_t *earlier = json_object_get(description, "files");
    bool written = check_replaceable(bundle, folder, first_is_named, earlier, error);
    /* Named by a dot, the folder is updated in place, not swapped: other programs may be writing into it. */
    if (written && !brdf_write_folder(in_folder(path, folder, "."), bundle->files, bundle->count, is_outdated,
                                      &(earlier_export){bundle->stem, earlier}, error)) {
        if (error && error->status != BRDF_ERROR_INPUT)
            brdf_format(error->file, sizeof error->file, "%s", in_folder(path, folder, bundle->names[0]));
        written = false;
    }
    json_decref(description);
    return written;
}

bool brdf_bundle_write(brdf_bundle *bundle, const char *folder, bool first_is_named, json_t *summary,
                       brdf_error *error) {
    brdf_buffer *list = brdf_bundle_add(bundle, bundle->list_suffix);
    json_t *names = json_array();
    for (size_t k = 0; k < bundle->count; k++) {
        if (json_array_append_new(names, brdf_json_text(bundle->names[k])))
            list->failed = true;
    }
    if (json_object_set_new(summary, "files", names))
        return BRDF_OUT_OF_MEMORY(error);
    brdf_json_print(list, summary);
    brdf_buffer_add(list, "\n", 1);
    if (!brdf_buffer_check(list, error))
        return false;
    bool is_new = !brdf_path_is_folder(folder);
    if (is_new && brdf_write_new_folder(folder, bundle->files, bundle->count, error))
        return true;
    /* Another export may have made the folder meanwhile. */
    if (!brdf_path_is_folder(folder))
        return false;
    int lock = brdf_lock_folder(folder);
    bool written = replace_earlier(bundle, folder, first_is_named, error);
    brdf_unlock_folder(lock);
    return written;
}
