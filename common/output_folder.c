/* Writing a folder. Each static function that returns false leaves the cause in errno. */
#include "common/output.h"

#include "common/clock.h"
#include "common/draft.h"
#include "common/inputs.h"
#include "common/path.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

/* A writer holds the lock for milliseconds. Whoever holds it longer is another program, and may well be
 * waiting for us, as in `flock DIR brdf-factorize ...`. */
#define LOCK_PATIENCE_SECONDS 10
enum { LOCK_RETRY_MICROSECONDS = 2000 };

typedef struct folder_content {
    const brdf_folder_entry *entries;
    size_t count;
    brdf_is_outdated is_outdated;
    const void *context;
    bool is_indexed, must_be_new;
} folder_content;

/* NULL at the end, where errno is 0, and on failure. */
static const char *next_name(DIR *folder) {
    const struct dirent *entry;
    errno = 0;
    do
        entry = readdir(folder);
    while (entry && (!strcmp(entry->d_name, ".") || !strcmp(entry->d_name, "..")));
    return entry ? entry->d_name : NULL;
}

static bool is_entry(const folder_content *content, const char *name) {
    for (size_t k = 0; k < content->count; k++)
        if (!strcmp(content->entries[k].name, name))
            return true;
    return false;
}

static bool is_dropped(const folder_content *content, const char *name) {
    return !is_entry(content, name) && content->is_outdated && content->is_outdated(content->context, name);
}

static DIR *make_draft(const char *path) {
    return mkdir(path, 0777) ? NULL : opendir(path);
}

static bool store_entry(DIR *folder, const char *name, const brdf_buffer *content) {
    return brdf_store_draft(dirfd(folder), name, content->bytes, content->size);
}

static bool fill_draft(DIR *draft, const folder_content *content) {
    for (size_t k = 0; k < content->count; k++)
        if (!store_entry(draft, content->entries[k].name, &content->entries[k].content))
            return false;
    return true;
}

static void remove_files(DIR *folder) {
    rewinddir(folder);
    for (const char *name; (name = next_name(folder));)
        unlinkat(dirfd(folder), name, 0);
}

/* Empties `folder`, which may be NULL, and removes it under the name `path`. Keeps errno. */
static void discard(DIR *folder, const char *path) {
    int cause = errno;
    if (folder) {
        remove_files(folder);
        closedir(folder);
    }
    rmdir(path);
    errno = cause;
}

static bool create_folder(const brdf_destination *place, const folder_content *content) {
    char path[BRDF_DRAFT_SIZE];
    brdf_name_draft(path, place->target);
    DIR *draft = make_draft(path);
    if (!draft || !fill_draft(draft, content) || !brdf_sync(dirfd(draft)) || rename(path, place->target)) {
        discard(draft, path);
        return false;
    }
    closedir(draft);
    return brdf_sync_parent(place->target);
}

/* The user's own files get a second name in the draft, so that they are in place at every moment. */
static bool carry_over(DIR *old, DIR *draft, const folder_content *content) {
    rewinddir(old);
    for (const char *name; (name = next_name(old));)
        if (!is_entry(content, name) && !is_dropped(content, name) &&
            linkat(dirfd(old), name, dirfd(draft), name, 0) && errno != EEXIST)
            return false;
    return !errno;
}

/* Returns whether the folders changed places, and only then sets `synced`. */
static bool swap_folder(const brdf_destination *place, DIR *old, const folder_content *content,
                        bool *synced) {
    char path[BRDF_DRAFT_SIZE];
    brdf_name_draft(path, place->target);
    DIR *draft = make_draft(path);
    if (draft)
        brdf_keep_permissions(path, place);
    if (!draft || !fill_draft(draft, content) || !carry_over(old, draft, content) ||
        !brdf_sync(dirfd(draft)) || renameat2(AT_FDCWD, path, AT_FDCWD, place->target, RENAME_EXCHANGE)) {
        discard(draft, path);
        return false;
    }
    *synced = brdf_sync_parent(place->target);
    int cause = errno;
    /* Once more, for a file that another program has added meanwhile. */
    if (*synced && carry_over(old, draft, content)) {
        remove_files(old);
        rmdir(path);
    }
    closedir(draft);
    errno = cause;
    return true;
}

static bool move(DIR *from, const char *name, DIR *to, const char *new_name) {
    return !renameat(dirfd(from), name, dirfd(to), new_name);
}

static const char *interim_name(char name[PATH_MAX], const char *prefix, const brdf_folder_entry *entry) {
    brdf_format(name, PATH_MAX, "%s-%s", prefix, entry->name);
    return name;
}

static bool starts_with_name(const char *at, const char *end, const char *name) {
    size_t length = strlen(name);
    return (size_t)(end - at) > length && !memcmp(at, name, length) && at[length] == '"';
}

static void print_interim_index(brdf_buffer *index, const folder_content *content, const char *prefix) {
    const brdf_buffer *final = &content->entries[0].content;
    for (const char *at = final->bytes, *end = at + final->size; at < end; at++) {
        brdf_buffer_add(index, at, 1);
        for (size_t k = 1; *at == '"' && k < content->count; k++)
            if (starts_with_name(at + 1, end, content->entries[k].name))
                brdf_buffer_print(index, "%s-", prefix);
    }
}

static void remove_interim_files(DIR *folder, const folder_content *content, const char *prefix) {
    int cause = errno;
    char name[PATH_MAX];
    for (size_t k = 1; k < content->count; k++)
        unlinkat(dirfd(folder), interim_name(name, prefix, &content->entries[k]), 0);
    errno = cause;
}

/* Frees the entries' own names: one rename turns the folder to an index of copies under other names. */
static bool turn_to_interim_files(DIR *folder, DIR *draft, const folder_content *content,
                                  const char *prefix) {
    char name[PATH_MAX];
    brdf_buffer index = {0};
    print_interim_index(&index, content, prefix);
    errno = ENOMEM;
    bool ready = !index.failed && store_entry(draft, prefix, &index);
    brdf_buffer_release(&index);
    for (size_t k = 1; ready && k < content->count; k++)
        ready = store_entry(folder, interim_name(name, prefix, &content->entries[k]),
                            &content->entries[k].content);
    if (ready && brdf_sync(dirfd(folder)) && move(draft, prefix, folder, content->entries[0].name))
        return brdf_sync(dirfd(folder));
    remove_interim_files(folder, content, prefix);
    return false;
}

/* The first entry goes last, once the others are sure to be there. */
static bool move_entries(DIR *draft, DIR *folder, const folder_content *content) {
    for (size_t k = content->count; k-- > 0;)
        if (!move(draft, content->entries[k].name, folder, content->entries[k].name) ||
            (k < 2 && !brdf_sync(dirfd(folder))))
            return false;
    return true;
}

static bool update_folder(const brdf_destination *place, DIR *old, const folder_content *content) {
    char inside[PATH_MAX + 1], path[BRDF_DRAFT_SIZE];
    brdf_format(inside, sizeof inside, "%s/", place->target);
    brdf_name_draft(path, inside);
    const char *prefix = brdf_path_name(path) + 1; /* not hidden, since these files may have to serve */
    DIR *draft = make_draft(path);
    bool updated = draft && fill_draft(draft, content);
    if (updated && content->is_indexed)
        updated = turn_to_interim_files(old, draft, content, prefix);
    else if (updated && content->count > 1)
        unlinkat(dirfd(old), content->entries[0].name, 0);
    updated = updated && move_entries(draft, old, content);
    discard(draft, path);
    if (!updated)
        return false;
    if (content->is_indexed)
        remove_interim_files(old, content, prefix);
    rewinddir(old);
    for (const char *name; (name = next_name(old));)
        if (is_dropped(content, name))
            unlinkat(dirfd(old), name, 0);
    return true;
}

/* Swapping it would leave the user's shell in a folder that is gone. */
static bool is_working_folder(const struct stat *status) {
    struct stat here;
    return !stat(".", &here) && here.st_dev == status->st_dev && here.st_ino == status->st_ino;
}

static bool can_replace_entries(DIR *old, const folder_content *content) {
    struct stat status;
    for (size_t k = 0; k < content->count; k++)
        if (!fstatat(dirfd(old), content->entries[k].name, &status, AT_SYMLINK_NOFOLLOW) &&
            S_ISDIR(status.st_mode)) {
            errno = EISDIR;
            return false;
        }
    return true;
}

static bool spares_inputs(DIR *old, const char *path, const folder_content *content, brdf_error *error) {
    for (const char *name; (name = next_name(old));) {
        char inside[PATH_MAX + NAME_MAX];
        brdf_format(inside, sizeof inside, "%s%s%s", path, *brdf_path_name(path) ? "/" : "", name);
        if ((is_entry(content, name) || is_dropped(content, name)) && !brdf_check_not_input(inside, error))
            return false;
    }
    return !errno || BRDF_SYSTEM_FAIL(error, path, "write");
}

static bool replace_folder(const brdf_destination *place, DIR *old, const folder_content *content) {
    bool named_by_dots = !brdf_path_name(place->target)[strspn(brdf_path_name(place->target), ".")];
    bool swaps = !named_by_dots && !is_working_folder(&place->status);
    bool written = can_replace_entries(old, content);
    if (written && !(swaps && swap_folder(place, old, content, &written)))
        written = update_folder(place, old, content);
    return written;
}

static bool create_or_replace(const char *path, const folder_content *content, brdf_error *error) {
    brdf_destination place;
    if (!brdf_find_destination(&place, path))
        return BRDF_SYSTEM_FAIL(error, path, "write");
    if (!place.exists)
        return create_folder(&place, content) || BRDF_SYSTEM_FAIL(error, path, "write");
    errno = EEXIST;
    DIR *old = content->must_be_new ? NULL : opendir(place.target);
    if (!old)
        return BRDF_SYSTEM_FAIL(error, path, "write");
    bool written = spares_inputs(old, path, content, error) &&
                   (replace_folder(&place, old, content) || BRDF_SYSTEM_FAIL(error, path, "write"));
    closedir(old);
    return written;
}

static bool write_folder(const char *path, const folder_content *content, brdf_error *error) {
    for (size_t k = 0; k < content->count; k++)
        if (!brdf_buffer_check(&content->entries[k].content, error))
            return false;
    if (brdf_path_exists(path) && !brdf_path_is_folder(path))
        return BRDF_BAD_INPUT(error, path, 0, "this is a file, and a folder is to be written");
    bool written = brdf_begin_writing() ? create_or_replace(path, content, error)
                                        : BRDF_SYSTEM_FAIL(error, path, "write");
    brdf_end_writing();
    return written;
}

bool brdf_write_folder(const char *path, const brdf_folder_entry *entries, size_t count,
                       brdf_is_outdated is_outdated, const void *context, brdf_error *error) {
    return write_folder(path, &(folder_content){entries, count, is_outdated, context, .is_indexed = false},
                        error);
}

bool brdf_write_indexed_folder(const char *path, const brdf_folder_entry *entries, size_t count,
                               brdf_is_outdated is_outdated, const void *context, brdf_error *error) {
    return write_folder(path, &(folder_content){entries, count, is_outdated, context, .is_indexed = true},
                        error);
}

bool brdf_write_new_folder(const char *path, const brdf_folder_entry *entries, size_t count,
                           brdf_error *error) {
    return write_folder(path, &(folder_content){entries, count, .must_be_new = true}, error);
}

/* The last holder may have swapped another folder into the place of the one that was opened. */
static bool is_still_at(int folder, const char *path) {
    struct stat held, named;
    return !fstat(folder, &held) && !stat(path, &named) && held.st_dev == named.st_dev &&
           held.st_ino == named.st_ino;
}

int brdf_lock_folder(const char *path) {
    for (double start = clock_seconds(); clock_seconds() - start < LOCK_PATIENCE_SECONDS;) {
        int folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
        if (folder < 0)
            break;
        bool locked = !flock(folder, LOCK_EX | LOCK_NB), can_lock = locked || errno == EWOULDBLOCK;
        if (locked && is_still_at(folder, path))
            return folder;
        brdf_unlock_folder(folder);
        if (!can_lock)
            break;
        usleep(LOCK_RETRY_MICROSECONDS);
    }
    return -1;
}

/* Closing alone would leave the lock with any child that was forked meanwhile. */
void brdf_unlock_folder(int lock) {
    if (lock < 0)
        return;
    flock(lock, LOCK_UN);
    close(lock);
}
