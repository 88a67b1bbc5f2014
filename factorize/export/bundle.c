#include "factorize/export/bundle.h"

#include "common/json.h"
#include "common/path.h"

#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define LIST_SUFFIX "_export.json"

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

static bool lists(const json_t *names, const json_t *name) {
    for (size_t k = 0; k < json_array_size(names); k++)
        if (json_equal(json_array_get(names, k), name))
            return true;
    return false;
}

static bool check_replaceable(const brdf_bundle *bundle, const char *folder, bool first_is_named,
                              const json_t *earlier, const json_t *names, brdf_error *error) {
    for (size_t k = 0; k < bundle->count; k++) {
        char path[PATH_SIZE];
        struct stat status;
        if (lstat(in_folder(path, folder, bundle->names[k]), &status))
            continue;
        bool is_ours = (k == 0 && first_is_named) || lists(earlier, json_array_get(names, k));
        if (!is_ours || !(S_ISREG(status.st_mode) || S_ISLNK(status.st_mode)))
            return BRDF_BAD_INPUT(error, path, 0,
                                  "this is not from an earlier export, so it is not replaced; move it, or "
                                  "export under another name");
    }
    return true;
}

/* All files are on the disk under hidden names before the first takes its own. The list goes first, so that
 * a run that is killed among the renames can be repeated. */
static bool replace_files(const brdf_bundle *bundle, const char *folder, brdf_error *error) {
    static atomic_uint serial;
    char drafts[BRDF_MAX_BUNDLE_FILES][48], draft[PATH_SIZE], path[PATH_SIZE];
    size_t made = 0;
    bool written = true;
    for (; written && made < bundle->count; made++) {
        brdf_format(drafts[made], sizeof drafts[0], ".export.%ld-%u.part", (long)getpid(),
                    atomic_fetch_add(&serial, 1));
        written =
            brdf_write_buffer(in_folder(draft, folder, drafts[made]), &bundle->files[made].content, error);
        if (!written && error)
            brdf_format(error->file, sizeof error->file, "%s", in_folder(path, folder, bundle->names[made]));
    }
    while (made--) {
        in_folder(draft, folder, drafts[made]);
        if (written && rename(draft, in_folder(path, folder, bundle->names[made])))
            written = BRDF_SYSTEM_FAIL(error, path, "write");
        if (!written)
            unlink(draft);
    }
    return written;
}

/* A list can be edited, so only names that an export of this stem could have made are removed. */
static void remove_outdated(const char *folder, const char *stem, const json_t *earlier,
                            const json_t *names) {
    for (size_t k = 0; k < json_array_size(earlier); k++) {
        const char *name = json_string_value(json_array_get(earlier, k));
        char path[PATH_SIZE];
        if (name && !strncmp(name, stem, strlen(stem)) && !strchr(name, '/') &&
            !lists(names, json_array_get(earlier, k)))
            unlink(in_folder(path, folder, name));
    }
}

bool brdf_bundle_write(brdf_bundle *bundle, const char *folder, bool first_is_named, json_t *summary,
                       brdf_error *error) {
    brdf_buffer *list = brdf_bundle_add(bundle, LIST_SUFFIX);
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
    if (!brdf_path_is_folder(folder))
        return brdf_write_folder(folder, bundle->files, bundle->count, NULL, NULL, error);

    char path[PATH_SIZE];
    json_t *description = brdf_json_load(in_folder(path, folder, bundle->names[bundle->count - 1]), NULL);
    const json_t *earlier = json_object_get(description, "files");
    bool written = check_replaceable(bundle, folder, first_is_named, earlier, names, error) &&
                   replace_files(bundle, folder, error);
    if (written)
        remove_outdated(folder, bundle->stem, earlier, names);
    json_decref(description);
    return written;
}
